#pragma once

#include "base/bytes.h"
#include "base/result.h"

namespace bridge::app {

/// A text file as people save it, in UTF-8 with plain line ends: from UTF-8, UTF-16 or UTF-32 with or without
/// a mark, else from the Western or the Central European code page of Windows.
Result<std::string> decodeTextFile(ByteView bytes);

struct DecodedText {
    std::string text;
    /// Empty unless the file is not Unicode, and nobody has named its code page.
    std::string guessedCodePage;
};

/// The same; or from `encoding`, if that is not empty and the file has no mark.
Result<DecodedText> decodeText(ByteView bytes, const std::string& encoding);

} // namespace bridge::app
