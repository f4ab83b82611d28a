#include "app/web/exchange.h"

#include "base/text.h"

namespace bridge::app::web {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 7> HeadersOfEveryResponse{{
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
     "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"X-Frame-Options", "DENY"},
    {"Referrer-Policy", "same-origin"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
}};

std::optional<Response> refusalOfBody(const Request& head, std::size_t size, std::size_t largest, bool anotherUploads)
{
    if (head.headers.contains("transfer-encoding"))
        return Response::error(Code::LengthRequired, "a body needs a Content-Length, and no Transfer-Encoding");
    if (size > largest)
        return Response::error(Code::TooLarge,
                               largest >= 1U << 20
                                   ? fmt::format("the file is too large: the limit is {} MiB", largest >> 20)
                                   : fmt::format("the body is too large: the limit is {} bytes", largest));
    if (size > Exchange::SmallBody && anotherUploads)
        return Response::error(Code::Busy, "another file is being taken in; try again in a moment");
    return std::nullopt;
}

} // namespace

MHD_Result Exchange::begin(Request head, const Gate& gate, bool anotherUploads)
{
    const std::string length = textIn(head.headers, "content-length");
    const auto size = static_cast<std::size_t>(length.empty() ? 0 : parseInteger(length).value_or(-1));
    auto verdict = gate(head);
    if (auto* admission = std::get_if<Admission>(&verdict)) {
        m_response = refusalOfBody(head, size, admission->largestBody, anotherUploads);
        m_admission = std::move(*admission);
    } else {
        m_response = std::move(std::get<Response>(verdict));
    }
    // An answer at this point closes the connection, and the body is never read.
    if (m_response)
        return size > 0 || head.headers.contains("transfer-encoding") ? send() : MHD_YES;
    m_request = std::move(head);
    m_bodySize = size;
    m_request.body.reserve(size);
    return MHD_YES;
}

MHD_Result Exchange::proceed(ByteView upload)
{
    if (m_connection == nullptr || m_request.body.size() + upload.size() > m_bodySize)
        return MHD_NO;
    if (m_response)
        return send();
    if (!upload.empty()) {
        append(m_request.body, upload);
        return MHD_YES;
    }
    await([self = shared_from_this()] {
        self->m_admission.handle(std::exchange(self->m_request, {}), [self](Response response) {
            self->m_response = std::move(response);
            self->resume();
        });
    });
    return MHD_YES;
}

MHD_Result Exchange::send()
{
    constexpr std::size_t BytesInChunk = 16384;
    const auto fill = [](void* self, std::uint64_t /*position*/, char* buffer, std::size_t size) {
        return static_cast<Exchange*>(self)->fill({buffer, size});
    };
    Response& response = *m_response;
    MHD_Response* sent = MHD_create_response_from_callback(response.more ? MHD_SIZE_UNKNOWN : response.body.size(),
                                                           BytesInChunk, fill, this, nullptr);
    if (sent == nullptr)
        return MHD_NO;
    MHD_add_response_header(sent, "Content-Type", response.type.c_str());
    for (const auto& [name, value] : HeadersOfEveryResponse)
        MHD_add_response_header(sent, name, value);
    for (const auto& [name, value] : response.headers)
        MHD_add_response_header(sent, name.c_str(), value.c_str());
    if (response.more)
        resetOnClose(true);
    const MHD_Result queued = MHD_queue_response(m_connection, static_cast<unsigned>(response.code), sent);
    MHD_destroy_response(sent);
    return queued;
}

ssize_t Exchange::fill(std::span<char> buffer)
{
    if (m_connection == nullptr)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (const std::size_t count = m_response->body.copy(buffer.data(), buffer.size(), m_sentOfPiece); count > 0) {
        m_sentOfPiece += count;
        return static_cast<ssize_t>(count);
    }
    if (m_end == MHD_CONTENT_READER_END_OF_STREAM)
        resetOnClose(false);
    if (m_end || !m_response->more)
        return m_end.value_or(MHD_CONTENT_READER_END_OF_STREAM);
    await([self = shared_from_this()] {
        self->m_response->more([self](Result<std::string> piece) {
            if (!piece || piece->empty())
                self->m_end = piece ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
            self->m_response->body = std::move(piece).value_or("");
            self->m_sentOfPiece = 0;
            self->resume();
        });
    });
    return 0;
}

void Exchange::await(std::function<void()> work)
{
    m_isSuspended = true;
    MHD_suspend_connection(m_connection);
    m_turns.post(std::move(work));
}

void Exchange::resume()
{
    if (std::exchange(m_isSuspended, false)) {
        MHD_resume_connection(m_connection);
        m_wake();
    }
}

int Exchange::socket() const
{
    return MHD_get_connection_info(m_connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

void Exchange::resetOnClose(bool resets)
{
    m_resetsOnClose = resets;
    const linger option{resets ? 1 : 0, 0};
    ::setsockopt(socket(), SOL_SOCKET, SO_LINGER, &option, sizeof option);
}

void Exchange::abandon()
{
    // The option serves when we are killed. The library would first end the stream in good order, so it is cut here.
    if (const sockaddr nowhere{AF_UNSPEC}; std::exchange(m_resetsOnClose, false))
        std::ignore = ::connect(socket(), &nowhere, sizeof nowhere);
    resume();
    m_connection = nullptr;
}

} // namespace bridge::app::web
