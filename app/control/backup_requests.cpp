#include "app/control/requests.h"

namespace bridge::app {

void makeBackup(const Request& request)
{
    meterdb::Delta snapshot = request.receiver().snapshot();
    snapshot.clock = request.target.core.clock().mark();
    request.reply(meterdb::toBackup(snapshot).map([&](const Bytes& backup) {
        return QJsonObject{{"backup", QString::fromLatin1(toByteArray(backup).toBase64())},
                           {"meters", static_cast<qint64>(snapshot.meters.size() + snapshot.expected.size())}};
    }));
}

void restoreBackup(const Request& request)
{
    const auto snapshot = std::make_shared<Result<meterdb::Delta>>(
        meterdb::fromBackup(viewOf(QByteArray::fromBase64(request.body.value("backup").toString().toLatin1()))));
    if (!*snapshot)
        return request.reply(failure(*snapshot));
    const auto edit = [snapshot, target = request.target](meterdb::Draft& draft) {
        return draft.restore(std::move(**snapshot), target.core.clock().mark(), target.appliance != nullptr);
    };
    request.commit(edit, [&receiver = request.receiver()] {
        return QJsonObject{
            {"meters", static_cast<qint64>(receiver.meters().size() + receiver.meters().expected().size())},
            {"secondary_address", toQt(receiver.settings().digits(config::Setting::SecondaryAddress).text())}};
    });
}

} // namespace bridge::app
