#pragma once

#include "app/cli/commands.h"
#include "app/cli/console.h"

namespace bridge::app {

/// --key, and the ways to give one that keep it out of the process list.
class KeyOption {
public:
    void declare(CLI::App& command, const std::string& help)
    {
        auto* direct =
            command.add_option("--key", m_text, help + "; - asks for it, or reads standard input")->type_name("HEX");
        command.add_option("--key-file", m_file, "A file that holds the key")->type_name("FILE")->excludes(direct);
    }

    bool isGiven() const { return m_text || m_file; }

    Result<std::string> text() const
    {
        return m_file || m_text == "-" ? readSecret(m_file.value_or("-"), "key") : m_text.value_or("");
    }

private:
    std::optional<std::string> m_text;
    std::optional<std::string> m_file;
};

} // namespace bridge::app
