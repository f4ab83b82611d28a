#pragma once

#include "app/operations/schedule.h"

#include <QProcess>

namespace bridge::app {

/// One file on its way to a server, carried by curl. All of curl's options go in by its standard input, so that no
/// process list shows a password.
class Upload {
public:
    /// `done` may be called at once, and must not destroy this.
    Upload(const Schedule& schedule, const std::filesystem::path& file, std::function<void(Result<>)> done);
    ~Upload();
    Upload(const Upload&) = delete;
    Upload& operator=(const Upload&) = delete;

private:
    void add(std::string_view option, std::string_view value);
    void addFile(std::string_view option, const std::string& content);
    void addFolderOnServer(const Schedule& schedule, const std::filesystem::path& file);
    void addMail(const Schedule& schedule, const std::filesystem::path& file);
    Result<> outcome(Schedule::Way way);

    std::string m_options;
    std::vector<std::shared_ptr<ScratchFile>> m_files;
    Result<> m_prepared;
    QProcess m_curl;
};

} // namespace bridge::app
