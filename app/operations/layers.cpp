#include "app/operations/layers.h"

#include "wmbus/medium.h"
#include "wmbus/security/transport_ciphers.h"
#include "wmbus/status_byte.h"

namespace bridge::app {
namespace {

std::string describeAddress(const Address& address)
{
    return fmt::format("{} ({})", address.text(), wmbus::mediumNameOf(address));
}

std::string describeCipher(const wmbus::Decoded& decoded)
{
    const wmbus::Headers& headers = decoded.headers;
    std::string cipher = fmt::format("mode {}", headers.encryptionMethod());
    if (decoded.maker != nullptr && decoded.maker->cipher)
        cipher = decoded.maker->cipher->name;
    else if (const wmbus::TransportCipher* known = wmbus::findCipher(headers.encryptionMethod()))
        cipher += fmt::format(", {}", known->name);
    else if (headers.isLinkEncrypted())
        cipher = "AES-CTR of the extended link layer";
    switch (decoded.protection) {
    case wmbus::Protection::None: return "none";
    case wmbus::Protection::Unknown: return "cannot be told";
    case wmbus::Protection::Locked: return cipher + "; not opened";
    case wmbus::Protection::RemovedByRadio: return cipher + "; already decrypted by the radio";
    default: return cipher + "; opened with the key";
    }
}

} // namespace

std::vector<Layer> layersOf(const wmbus::Reception& reception, const wmbus::Decoded& decoded)
{
    const wmbus::Headers& headers = decoded.headers;
    // Where a maker reorders its address, the byte in the medium's place is no medium.
    const std::string sender = headers.trueAddress ? headers.link.text() : describeAddress(headers.link);
    std::vector<Layer> layers{
        {"meter", describeAddress(headers.meter())},
        {"link", fmt::format("{} bytes, C {:02X}, from {}", reception.telegram.size(), headers.control, sender)}};
    if (reception.rssi)
        layers.push_back({"radio", fmt::format("mode {}, {} dBm", nameOf(reception.mode), reception.rssi->dBm)});
    if (headers.relayOrigin)
        layers.push_back({"relay", "CI 81, for " + describeAddress(*headers.relayOrigin)});
    if (const auto& link = headers.extendedLink)
        layers.push_back(
            {"extended link",
             fmt::format("CI {:02X}, control {:02X}, access number {}{}", link->ci, link->communicationControl,
                         link->accessNumber,
                         link->sessionNumber ? fmt::format(", session {:08X}", *link->sessionNumber) : "")});
    if (const auto& afl = headers.afl)
        layers.push_back({"AFL", fmt::format("message counter {}, MAC of {} bytes{}",
                                             afl->messageCounter ? std::to_string(*afl->messageCounter) : "absent",
                                             afl->mac.size(), afl->isFragment ? ", a fragment" : "")});
    if (const auto& transport = headers.transport)
        layers.push_back(
            {"transport", fmt::format("CI {:02X}, {} header, access number {}, status {:02X}, configuration {:04X}",
                                      *headers.ci, headers.longHeaderAddress ? "long" : "short",
                                      transport->accessNumber, transport->status, transport->configuration)});
    else if (headers.ci)
        layers.push_back({"transport", fmt::format("CI {:02X}, no header", *headers.ci)});
    if (headers.status() != 0)
        layers.push_back({"status", wmbus::describeStatusByte(headers.status())});
    if (decoded.maker != nullptr)
        layers.push_back(
            {"maker's format",
             std::string(decoded.maker->name) +
                 (headers.layout == wmbus::Headers::Layout::MakersRelay ? ", through the maker's relay" : "")});
    layers.push_back({"encryption", describeCipher(decoded)});
    if (decoded.signature)
        layers.push_back({"compact frame", fmt::format("format signature {:04X}", decoded.signature->value)});
    if (!decoded.format.empty())
        layers.push_back({"format", fmt::format("{}, signature {:04X}", toHex(decoded.format),
                                                wmbus::signatureOf(decoded.format).value)});
    layers.push_back({"result", explain(decoded.verdict, decoded.maker)});
    return layers;
}

} // namespace bridge::app
