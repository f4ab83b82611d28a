#pragma once

#include "app/operations/options.h"

#include <CLI/CLI.hpp>

namespace bridge::app {

/// `into` gets those that are given; of one that is from a file, that file's name.
inline void declareOptions(CLI::App& command, std::span<const OptionRow> rows, Options& into)
{
    for (const OptionRow& row : rows) {
        const std::string name(row.name);
        const std::string flag = flagFor(name) + (row.isFromFile ? "-file" : name == "manufacturer" ? ",--maker" : "");
        if (row.valueName.empty())
            command.add_flag_function(
                flag, [&into, name](std::int64_t count) { into[name] = count > 0 ? "true" : "false"; },
                std::string(row.help));
        else
            command
                .add_option_function<std::string>(
                    flag, [&into, name](const std::string& text) { into[name] = text; }, std::string(row.help))
                ->type_name(std::string(row.valueName));
    }
}

} // namespace bridge::app
