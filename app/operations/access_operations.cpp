// The web page's password, and the API's tokens.
#include "app/operations/operations.h"

namespace bridge::app {

void Operations::perform(const SetWebPassword& request, const ReplyTo<SetWebPassword>& reply)
{
    const auto edit = [request](meterdb::Draft& draft) -> Result<> {
        if (request.password && !request.password->isSound())
            return failure("this is no password's hash");
        draft.configuration().web.password = request.password;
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
