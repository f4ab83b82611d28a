#include "app/control/requests.h"
#include "meterdb/store/backup.h"

namespace bridge::app {

void makeBackup(const Request& request)
{
    meterdb::Snapshot snapshot = request.receiver().snapshot();
    snapshot.clock = request.target.core.clock().toSave();
    request.reply(meterdb::toBackup(snapshot).map([&](const Bytes& backup) {
        return QJsonObject{{"backup", QString::fromLatin1(toByteArray(backup).toBase64())},
                           {"meters", static_cast<qint64>(snapshot.setup.meterCount())}};
    }));
}

void restoreBackup(const Request& request)
{
    auto read = meterdb::fromBackup(viewOf(QByteArray::fromBase64(request.body.value("backup").toString().toLatin1())));
    if (!read)
        return request.reply(failure(read));
    const meterdb::Setup& setup = read->snapshot.setup;
    if (!read->setupIsWhole && !request.flag("salvage"))
        return request.reply(failure("this is not a usable backup: it is damaged, and may lack meters or settings; "
                                     "--salvage takes over what can be read of it (meters: {})",
                                     setup.meterCount()));
    // Into an empty list, a whole file's readings can come too.
    const bool fillsIn =
        !read->setupIsWhole || (request.flag("salvage") && request.receiver().meters().sizeWithExpected() > 0);
    const QJsonObject report{{"meters", static_cast<qint64>(setup.meterCount())},
                             {"is_salvaged", fillsIn},
                             {"is_whole", read->setupIsWhole},
                             {"has_settings", setup.configuration.has_value()},
                             {"lost_readings", read->lostReadings}};
    const auto edit = [fillsIn, content = std::make_shared<meterdb::Recovered>(std::move(*read)),
                       target = request.target](meterdb::Draft& draft) {
        const bool isRunning = target.appliance != nullptr;
        return !fillsIn ? draft.restore(std::move(content->snapshot), target.core.clock().mark(), isRunning)
                        : draft.salvage(content->snapshot.setup, isRunning);
    };
    request.commit(edit, [report, &receiver = request.receiver()] {
        QJsonObject reply = report;
        reply["secondary_address"] = toQt(receiver.settings().digits(config::Setting::SecondaryAddress).text());
        return reply;
    });
}

} // namespace bridge::app
