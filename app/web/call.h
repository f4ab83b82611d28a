#pragma once

#include "app/json/api_bodies.h"
#include "app/json/message_codes.h"
#include "app/web/doorkeeper.h"
#include "app/web/turns.h"

#include <QPointer>

namespace bridge::app::web {

/// One call of the API by a caller who is known. Copies of it share the caller's operations.
struct Call {
    std::shared_ptr<Request> request;
    Reply reply;
    std::shared_ptr<Operations> operations;
    /// The meter or schedule that the path names.
    std::string subject;
    StoredReceiver& stored;
    Doorkeeper& doorkeeper;
    Turns& turns;
    /// Null once the server has gone, and with it those two.
    QPointer<QObject> server;

    std::string parameter(std::string_view name) const { return textIn(request->query, name); }
    /// Its spelling was checked when the call was let in.
    bool isSet(std::string_view flag) const { return readFlag(*request, flag).value_or(false); }
    /// A secret is in a header, so that it is in no proxy's log.
    std::string secretIn(std::string_view header) const
    {
        return QByteArray::fromPercentEncoding(QByteArray::fromStdString(textIn(request->headers, header)))
            .toStdString();
    }
    void refuse(Code code, const std::string& cause) const { reply(Response::error(code, cause)); }

    /// Runs an operation, and hands its result to `then`. A failure is the answer.
    template <typename Operation, typename Then>
    void run(const Operation& operation, Then then) const
    {
        operations->run(operation, [*this, then](Result<typename Operation::Reply> result) {
            result ? then(std::move(*result)) : refuse(Code::Refused, result.error());
        });
    }

    /// Answers with the operation's result as JSON.
    template <typename Operation>
    void answer(const Operation& operation) const
    {
        run(operation, [reply = reply](const auto& result) {
            reply(Response::json(json::withCodes(json::Fields::spell(result))));
        });
    }

    /// Hands what `read` makes of the JSON body to `then`.
    template <typename Read, typename Then>
    void withBody(Read read, Then then) const
    {
        const auto body = json::parseBody(request->body).and_then(read);
        body ? then(*body) : refuse(Code::BadRequest, body.error());
    }

    void later(std::function<void()> step) const
    {
        if (server != nullptr)
            turns.post(std::move(step));
    }

    /// For an answer that takes too long to make on the event loop.
    void answerAside(std::function<Response()> make) const
    {
        stored.runAside([make = std::move(make), reply = reply] {
            return [reply, response = make()]() mutable { reply(std::move(response)); };
        });
    }
};

// One for each route that has more to do than to run an operation.
void listMeters(const Call& call);
void orderMeters(const Call& call);
void exportMeters(const Call& call);
void listFindings(const Call& call);
void mapRegisters(const Call& call);
void sendTemplate(const Call& call);
void importList(const Call& call);
void sendReport(const Call& call);
void sendBackup(const Call& call);
void takeBackup(const Call& call);
void putConnection(const Call& call);
void deleteConnection(const Call& call);
void testConnection(const Call& call);
void putSchedule(const Call& call);
void sendSchedule(const Call& call);
void changePassword(const Call& call);
/// The caller is not known yet: it must have the `code`.
void setFirstPassword(const Call& call, const std::string& code);

/// So that a browser saves it under a name that tells the receiver.
std::pair<std::string, std::string> asDownload(const Call& call, std::string_view endOfName);

} // namespace bridge::app::web
