#pragma once

#include "app/lists/list.h"

/// The readers of each kind of list.
namespace bridge::app {

/// Comma, semicolon, tab, bar or spaces, whichever gives the most meters.
Result<SuppliedList> readDelimited(const std::string& name, std::string_view text, const ListOptions& options);
Result<SuppliedList> readJsonList(const std::string& name, std::string_view text, const ListOptions& options);

using PieceHandler = std::function<Result<>(ByteView)>;
/// Hands a member of an archive over in pieces, by its name in lower case; nothing, if there is none.
using MemberReader = std::function<Result<>(const std::string&, const PieceHandler&)>;
Result<SuppliedList> readWorkbook(const std::string& name, const MemberReader& readMember, const ListOptions& options);
Result<SuppliedList> readOds(const std::string& name, const MemberReader& readMember, const ListOptions& options);

bool isKamstrupXml(std::string_view xml);
Result<SuppliedList> readKamstrupXml(const std::string& name, std::string_view xml, const ListOptions& options);
Result<SuppliedList> readXmlTable(const std::string& name, std::string_view xml, const ListOptions& options);
/// For a value outside the elements that are meters: a key there would be lost, or go to the next meter.
Result<> refuseStrayKey(const std::string& name, std::string_view value);

bool isWmbusmetersFile(std::string_view text);
Result<SuppliedList> readWmbusmetersFile(const std::string& name, std::string_view text);
Result<SuppliedList> readWmbusmetersFolder(const std::string& path);

} // namespace bridge::app
