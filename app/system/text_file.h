#pragma once

#include "base/bytes.h"
#include "base/result.h"

namespace bridge::app {

/// A text file as people save it, in UTF-8 with plain line ends: from UTF-8, UTF-16 or UTF-32 with or without
/// a mark, else from Windows-1252.
Result<std::string> decodeTextFile(ByteView bytes);

} // namespace bridge::app
