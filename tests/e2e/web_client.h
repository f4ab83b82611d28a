#pragma once

#include "base/text.h"
#include "e2e/rig.h"

namespace bridge::test {

struct WebAnswer {
    int code = 0;
    std::string head;
    std::string body;

    std::string cookie() const
    {
        const std::size_t at = head.find("Set-Cookie: ") + 4;
        return head.substr(at, head.find(';', at) - at) + "\r\n";
    }
};

/// HTTP 1.0, so that a body ends with the connection. Each of `headers` has its line end.
inline WebAnswer askWeb(int port, const std::string& methodAndPath, const std::string& headers = "",
                        const std::string& body = "")
{
    const Peer link = Peer::connectTo(port);
    link.send(
        asBytes(fmt::format("{} HTTP/1.0\r\n{}{}Content-Length: {}\r\n\r\n{}", methodAndPath,
                            contains(headers, "Host:") ? "" : "Host: 127.0.0.1\r\n", headers, body.size(), body)));
    std::string all;
    for (Bytes piece; !(piece = link.receiveSome(Patience)).empty();)
        all += asText(piece);
    const std::size_t end = all.find("\r\n\r\n");
    if (end == std::string::npos)
        return {};
    return {std::stoi(all.substr(9)), all.substr(0, end), all.substr(end + 4)};
}

inline std::string bearer(const Box& box, const Words& nameAndFlags)
{
    Words words{"web", "token", "add"};
    words.insert(words.end(), nameAndFlags.begin(), nameAndFlags.end());
    return fmt::format("Authorization: Bearer {}\r\n", trimmed(box.command(words).out));
}

} // namespace bridge::test
