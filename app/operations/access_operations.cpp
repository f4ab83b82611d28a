// The web page's password, and the API's tokens.
#include "app/operations/operations.h"

namespace bridge::app {

void Operations::perform(const SetWebPassword& request, const ReplyTo<SetWebPassword>& reply)
{
    if (m_role < CallerRole::ConfirmedAdmin)
        return reply(failure("changing a password {}", NeedsPasswordAgain));
    const auto edit = [request](meterdb::Draft& draft) -> Result<> {
        meterdb::WebAccess& access = draft.configuration().web;
        if (request.isFirst && access.password)
            return failure("a password is set already");
        if (request.password && !request.password->isSound())
            return failure("this is no password's hash");
        (request.isViewers ? access.viewersPassword : access.password) = request.password;
        return {};
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const AddToken& request, const ReplyTo<AddToken>& reply)
{
    commit([request](meterdb::Draft& draft) { return draft.configuration().web.add(request.token); }, thenReply(reply));
}

void Operations::perform(const RevokeToken& request, const ReplyTo<RevokeToken>& reply)
{
    commit([request](meterdb::Draft& draft) { return draft.configuration().web.revoke(request.name); },
           thenReply(reply));
}

void Operations::perform(const ListTokens& /*request*/, const ReplyTo<ListTokens>& reply)
{
    std::vector<TokenView> tokens;
    for (const meterdb::ApiToken& token : receiver().configuration().web.tokens)
        tokens.push_back({token.name, token.isAdmin});
    reply(tokens);
}

} // namespace bridge::app
