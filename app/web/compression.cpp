#include "app/web/compression.h"

#include "base/text.h"

#define ZLIB_CONST
#include <zlib.h>

namespace bridge::app::web {
namespace {

constexpr std::size_t BytesInSlice = 32768;

class Gzip {
public:
    Gzip()
    {
        constexpr int WindowBits = 14;
        constexpr int WithGzipHeader = 16;
        if (deflateInit2(&m_stream, 5, Z_DEFLATED, WindowBits + WithGzipHeader, 7, Z_DEFAULT_STRATEGY) != Z_OK)
            throw std::bad_alloc();
    }
    ~Gzip() { deflateEnd(&m_stream); }
    Gzip(const Gzip&) = delete;
    Gzip& operator=(const Gzip&) = delete;

    /// Never empty, which would end a body.
    std::string add(std::string_view text, bool isLast)
    {
        constexpr std::size_t RoomForFlush = 32;
        std::string packed(deflateBound(&m_stream, text.size()) + RoomForFlush, '\0');
        m_stream.next_in = asBytes(text).data();
        m_stream.avail_in = static_cast<uInt>(text.size());
        m_stream.next_out = reinterpret_cast<Bytef*>(packed.data());
        m_stream.avail_out = static_cast<uInt>(packed.size());
        deflate(&m_stream, isLast ? Z_FINISH : Z_SYNC_FLUSH);
        packed.resize(packed.size() - m_stream.avail_out);
        return packed;
    }

private:
    z_stream m_stream{};
};

struct LongBody : std::enable_shared_from_this<LongBody> {
    std::string piece;
    std::function<void(const Response::TakePiece&)> more;
    std::size_t taken = 0;
    bool hasEnded = false;
    Gzip gzip;

    void give(const Response::TakePiece& take)
    {
        if (taken < piece.size())
            return take(gzip.add(
                std::string_view(piece).substr(std::exchange(taken, taken + BytesInSlice), BytesInSlice), false));
        if (!more)
            return take(std::exchange(hasEnded, true) ? "" : gzip.add("", true));
        // A copy, because it is let go of while it runs.
        const auto fetch = more;
        fetch([self = shared_from_this(), take](Result<std::string> next) {
            if (!next)
                return take(next);
            if (next->empty())
                self->more = nullptr;
            self->piece = std::move(*next);
            self->taken = 0;
            self->give(take);
        });
    }
};

} // namespace

bool takesGzip(const Request& request)
{
    const std::string accepted = lowered(textIn(request.headers, "accept-encoding"));
    return std::ranges::any_of(split(accepted, ','), [](std::string_view coding) {
        const std::size_t weight = coding.find("q=");
        return trimmed(split(coding, ';')[0]) == "gzip" &&
               (weight == std::string_view::npos || parseDecimal(trimmed(coding.substr(weight + 2))) > 0);
    });
}

std::string gzipped(std::string_view text)
{
    return Gzip().add(text, true);
}

Response compressed(Response response)
{
    constexpr std::size_t Shortest = 512;
    const bool isText = response.type.starts_with("text/") || response.type == "application/json";
    if (!isText || (!response.more && response.body.size() < Shortest))
        return response;
    response.headers.emplace_back("Content-Encoding", "gzip");
    if (!response.more && response.body.size() <= BytesInSlice) {
        response.body = gzipped(response.body);
        return response;
    }
    const auto body = std::make_shared<LongBody>();
    body->piece = std::exchange(response.body, "");
    body->more = std::exchange(response.more, [body](const Response::TakePiece& take) { body->give(take); });
    return response;
}

} // namespace bridge::app::web
