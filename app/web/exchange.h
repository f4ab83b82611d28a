#pragma once

#include "app/web/http.h"
#include "app/web/turns.h"

#include <microhttpd.h>

namespace bridge::app::web {

/// One request's way through the library: its head, its body, the wait for the answer, and the answer's pieces.
class Exchange : public std::enable_shared_from_this<Exchange> {
public:
    /// A larger body is taken from one caller at a time.
    static constexpr std::size_t SmallBody = 16384;

    /// `wake` has the library look at its connections again.
    Exchange(MHD_Connection* connection, Turns& turns, std::function<void()> wake)
        : m_connection(connection), m_turns(turns), m_wake(std::move(wake))
    {
    }

    MHD_Result begin(Request head, const Gate& gate, bool anotherUploads);
    MHD_Result proceed(ByteView upload);
    /// The connection has ended, or the server is stopping. What is still under way is then passed over.
    void abandon();

    bool isOfKnownCaller() const { return m_admission.isKnownCaller; }
    bool isWaiting() const { return m_isSuspended; }
    bool holdsUpload() const { return m_bodySize > SmallBody; }

private:
    MHD_Result send();
    ssize_t fill(std::span<char> buffer);
    /// Sets the connection aside until `resume`, and runs `work` in a turn of its own.
    void await(std::function<void()> work);
    void resume();
    /// Over HTTP/1.0 only a reset tells a body that was broken off from a whole one.
    void resetOnClose(bool resets);
    int socket() const;

    MHD_Connection* m_connection;
    Turns& m_turns;
    std::function<void()> m_wake;
    Request m_request;
    Admission m_admission;
    std::size_t m_bodySize = 0;
    std::optional<Response> m_response;
    std::size_t m_sentOfPiece = 0;
    std::optional<ssize_t> m_end;
    bool m_isSuspended = false;
    bool m_resetsOnClose = false;
};

} // namespace bridge::app::web
