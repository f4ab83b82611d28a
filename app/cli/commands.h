#pragma once

#include "base/result.h"

#include <CLI/CLI.hpp>

namespace bridge::app {

/// Each command's file declares its flags here, and says what is to happen when it is the one chosen.
class Commands {
public:
    using Action = std::function<Result<>()>;

    explicit Commands(CLI::App& root) : m_root(root) {}

    CLI::App& root() { return m_root; }
    /// The value of --state; empty if it was not given.
    std::string& state() { return m_state; }

    /// A place for flags' values that lasts until the action has run.
    template <typename Options>
    Options& make()
    {
        auto options = std::make_shared<Options>();
        m_options.push_back(options);
        return *options;
    }

    /// A subcommand's action wins over its parent's.
    void on(CLI::App* command, Action action)
    {
        command->callback([this, action = std::move(action)] { m_chosen = m_chosen ? m_chosen : action; });
    }

    Result<> runChosen() const { return m_chosen(); }

private:
    CLI::App& m_root;
    std::string m_state;
    std::vector<std::shared_ptr<void>> m_options;
    Action m_chosen;
};

constexpr auto MeterHelp = "Its id, with its manufacturer (12345678.ABC) or in full (12345678.ABC.01.07); or its name";

void addRunCommand(Commands& commands);
void addReadCommand(Commands& commands);
void addDecodeCommand(Commands& commands);
void addSniffCommand(Commands& commands);
void addRadiosCommand(Commands& commands);
void addConnectionsCommand(Commands& commands);
void addStatusCommand(Commands& commands);
void addCheckCommand(Commands& commands);
void addMetersCommands(Commands& commands);
void addMeterEditCommands(Commands& commands, CLI::App& meters);
void addModbusCommand(Commands& commands);
void addTemplateCommand(Commands& commands);
void addWebCommands(Commands& commands);
void addHistoryCommands(Commands& commands, CLI::App& meters);
void addPanelCommand(Commands& commands);
void addImportCommand(Commands& commands, CLI::App& meters);
void addExportCommand(Commands& commands, CLI::App& meters);
void addBackupCommands(Commands& commands);
void addReportCommands(Commands& commands);
void addInstallCommands(Commands& commands);
void addSettingsCommands(Commands& commands);

/// The kinds of radio, for a command's help.
std::string radioHelp();

} // namespace bridge::app
