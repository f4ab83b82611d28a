#include "e2e/rig.h"

#include <csignal>

int main(int argc, char** argv)
{
    std::signal(SIGPIPE, SIG_IGN);
    const QCoreApplication application(argc, argv);
    QStringList arguments = QCoreApplication::arguments();
    const auto& suites = bridge::test::suites();
    const auto suite = suites.find(arguments.value(1).toStdString());
    if (suite == suites.end()) {
        std::puts("usage: e2e-tests SUITE [Qt Test's arguments]");
        return 2;
    }
    arguments.removeAt(1);
    return QTest::qExec(suite->second().get(), arguments);
}
