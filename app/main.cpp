#include "app/cli/command_line.h"

#include <QCoreApplication>
#include <clocale>
#include <csignal>
#include <malloc.h>

int main(int argc, char** argv)
{
    // A closed socket or a full disk must come back as an error, not end the program.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    // One heap for all threads, so that what a save has freed serves the next telegrams.
    ::mallopt(M_ARENA_MAX, 1);
    // Qt's own event loop does less in each turn than GLib's.
    qputenv("QT_NO_GLIB", "1");
    int qtArgumentCount = 1;
    const QCoreApplication application(qtArgumentCount, argv);
    // Qt has taken the user's locale, and libxlsxwriter would put its decimal comma into a workbook.
    std::setlocale(LC_NUMERIC, "C"); // NOLINT(concurrency-mt-unsafe)
    return bridge::app::runCommandLine(argc, argv);
}
