#include "app/radios/stick_support.h"

#include "base/files.h"
#include "base/text.h"

#include <QProcess>
#include <QRegularExpression>
#include <QStandardPaths>

namespace bridge::app {
namespace {

QString libraryOf(const QString& program)
{
    QProcess ldd;
    ldd.start("ldd", {program});
    ldd.waitForFinished(5000);
    return QRegularExpression(R"(librtlsdr\S* => (/\S+))").match(QString::fromUtf8(ldd.readAll())).captured(1);
}

/// rtl_sdr does not tell its version, but a library that can tune the stick looks for its name.
bool knowsBlogV4(const QString& program)
{
    constexpr std::size_t LargestProgram = 16U << 20;
    const QString library = libraryOf(program);
    const auto code = readFile((library.isEmpty() ? program : library).toStdString(), LargestProgram);
    return code && contains(asText(*code), "Blog V4");
}

} // namespace

std::string stickWarning(const AttachedDevice& device)
{
    if (device.driver != "rtlsdr")
        return "";
    const QString program = QStandardPaths::findExecutable("rtl_sdr");
    if (program.isEmpty())
        return device.isBlogV4 ? "rtl_sdr is not installed; an RTL-SDR Blog V4 needs rtl-sdr 2.0 or later"
                               : "rtl_sdr is not installed; it is in the package rtl-sdr";
    if (device.isBlogV4 && !knowsBlogV4(program))
        return "this system's rtl_sdr cannot tune an RTL-SDR Blog V4, and would hear nothing; install rtl-sdr 2.0 or "
               "later";
    return "";
}

} // namespace bridge::app
