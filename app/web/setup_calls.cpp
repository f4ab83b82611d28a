// Connections, schedules and passwords.
#include "app/operations/report_order.h"
#include "app/operations/schedule.h"
#include "app/web/call.h"

namespace bridge::app::web {
namespace {

/// The other login's password must be another: it would hide this one, or give away what that may do.
void setPassword(const Call& call, const json::PasswordBody& body, bool isFirst)
{
    const meterdb::WebAccess& access = call.stored.receiver().configuration().web;
    const auto hash = [body,
                       other = body.isViewers ? access.password : access.viewersPassword]() -> Result<SetWebPassword> {
        if (!body.password)
            return SetWebPassword{std::nullopt, body.isViewers};
        if (other && other->matches(*body.password))
            return failure("the two logins need different passwords");
        return meterdb::PasswordHash::of(*body.password).map([&](const meterdb::PasswordHash& made) {
            return SetWebPassword{made, body.isViewers};
        });
    };
    // Moved, so that the call is let go of on the event loop.
    call.stored.runAside([kept = std::make_shared<Call>(call), hash, isFirst]() mutable -> Worker::Completion {
        return [kept = std::move(kept), request = hash(), isFirst]() mutable {
            if (kept->server == nullptr || !request)
                return request ? void() : kept->refuse(Code::Refused, request.error());
            request->isFirst = isFirst;
            // The logins of the old password have ended, this caller's too.
            kept->run(*request, [kept](const Done&) {
                if (kept->server != nullptr)
                    kept->reply(kept->doorkeeper.welcome(*kept->request));
            });
        };
    });
}

} // namespace

void putConnection(const Call& call)
{
    call.withBody(json::readConnectionBody, [&](const PutConnection& request) { call.answer(request); });
}

void deleteConnection(const Call& call)
{
    call.withBody(json::readConnectionBody, [&](const PutConnection& named) {
        call.answer(DeleteConnection{named.kind, named.entry});
    });
}

void testConnection(const Call& call)
{
    call.withBody(json::readConnectionBody, [&](const PutConnection& named) {
        call.answer(ListConnections{Connection{named.kind, named.entry}});
    });
}

void putSchedule(const Call& call)
{
    std::vector<std::string> known;
    for (const auto rows : {Schedule::options(), ReportOrder::formOptions(), MeterFilter::options()})
        for (const OptionRow& row : rows)
            known.emplace_back(row.name);
    call.withBody([&](const QJsonObject& body) { return json::readOptionsBody(body, known); },
                  [&](const Options& options) {
                      call.answer(PutSchedule{call.subject, call.request->method == "POST", options});
                  });
}

void sendSchedule(const Call& call)
{
    OptionReader given(call.request->query);
    const auto request = given.giving(SendReport{call.subject, given.date("on")});
    request ? call.answer(*request) : call.refuse(Code::BadRequest, request.error());
}

void changePassword(const Call& call)
{
    // The operation checks this too, but by then the body would have told whether it is the other login's password.
    if (!call.request->headers.contains("x-password"))
        return call.refuse(Code::Refused, fmt::format("changing a password {}", NeedsPasswordAgain));
    call.withBody(json::readPasswordBody, [&](const json::PasswordBody& body) { setPassword(call, body, false); });
}

void setFirstPassword(const Call& call, const std::string& code)
{
    const auto digitsOf = [](std::string text) {
        std::erase_if(text, [](char letter) { return letter == ' ' || letter == '-'; });
        return meterdb::hashOfSecret(text);
    };
    call.withBody(json::readPasswordBody, [&](const json::PasswordBody& body) {
        if (code.empty())
            return call.refuse(Code::Forbidden, "a password is set already");
        if (const auto refusal = call.doorkeeper.refusalOfTry(*call.request))
            return call.reply(*refusal);
        if (digitsOf(body.code) != digitsOf(code))
            return call.refuse(Code::Forbidden, "the code is wrong; it is new at each start");
        setPassword(call, {body.password.value_or("")}, true);
    });
}

} // namespace bridge::app::web
