#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"

#include <unistd.h>

namespace bridge::app {
namespace {

struct WebFlags {
    std::string passwordFile = "-";
    bool removes = false;
    bool isViewers = false;
    std::string name;
    bool isAdmin = false;
    bool json = false;
};

Result<meterdb::PasswordHash> askForPassword(const std::string& file)
{
    const auto password = readSecret(file, "new password");
    auto hash = password.and_then(meterdb::PasswordHash::of);
    if (hash && file == "-" && ::isatty(STDIN_FILENO) != 0 && readSecret(file, "same again") != password)
        return failure("the two differ; nothing was changed");
    return hash;
}

Result<> runPassword(const std::string& state, const WebFlags& flags)
{
    SetWebPassword request{.isViewers = flags.isViewers};
    if (!flags.removes) {
        const auto hash = askForPassword(flags.passwordFile);
        if (!hash)
            return failure(hash);
        request.password = *hash;
    }
    return askAppliance(state, ControlClient::Need::Any, request).map([&](const Done&) {
        if (flags.isViewers)
            printLine(flags.removes ? "The login that only reads is removed."
                                    : "The login that only reads has its password.");
        else
            printLine(flags.removes ? "The web page has no password now. The code on the panel and in the log sets one."
                                    : "The web page's password is set. Whoever was logged in must log in again.");
    });
}

void printTokens(const std::vector<TokenView>& tokens)
{
    std::vector<TableRow> rows;
    rows.reserve(tokens.size());
    for (const TokenView& token : tokens)
        rows.push_back({token.name, token.isAdmin ? "admin" : "only reads"});
    printTable(rows);
    printLine(counted(tokens.size(), "token"));
}

void addTokenCommands(Commands& commands, CLI::App& web, WebFlags& flags)
{
    CLI::App* token = web.add_subcommand("token", "Add, list and revoke the tokens that scripts use for /api/v1/");
    token->require_subcommand(1);

    CLI::App* add = token->add_subcommand("add", "Make a token, and print it; it cannot be shown again");
    add->add_option("NAME", flags.name, "What it is for")->required()->type_name("");
    add->add_flag("--admin", flags.isAdmin, "It may change things too");
    commands.on(add, [&] {
        const std::string secret = meterdb::drawSecret();
        const AddToken request{{flags.name, flags.isAdmin, meterdb::hashOfSecret(secret)}};
        return askAppliance(commands.state(), ControlClient::Need::Any, request).map([&](const Done&) {
            printLine(secret);
        });
    });

    CLI::App* list = token->add_subcommand("list", "List their names");
    list->add_flag("--json", flags.json, "Print JSON");
    commands.on(list, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, ListTokens()).map([&](const auto& tokens) {
            flags.json ? printJsonArray(tokens) : printTokens(tokens);
        });
    });

    CLI::App* revoke = token->add_subcommand("revoke", "End one at once");
    revoke->add_option("NAME", flags.name, "As 'list' shows it")->required()->type_name("");
    commands.on(revoke, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, RevokeToken{flags.name})
            .map([&](const Done&) { printLine("Revoked the token " + flags.name); });
    });
}

} // namespace

void addWebCommands(Commands& commands)
{
    auto& flags = commands.make<WebFlags>();
    CLI::App* web = commands.root().add_subcommand("web", "Say who may use the web page and its API");
    web->require_subcommand(1);

    CLI::App* password =
        web->add_subcommand("password", "Set the page's password; it is asked for, or read from standard input");
    auto* file = password->add_option("--password-file", flags.passwordFile, "A file that holds it")->type_name("FILE");
    password->add_flag("--viewer", flags.isViewers, "That of the second login, which only reads");
    password->add_flag("--remove", flags.removes, "Remove it")->excludes(file);
    commands.on(password, [&] { return runPassword(commands.state(), flags); });
    addTokenCommands(commands, *web, flags);
    web->footer("'run --web tcp:HOST:PORT' opens the port.");
}

} // namespace bridge::app
