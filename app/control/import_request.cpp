#include "app/control/meter_json.h"
#include "app/control/requests.h"
#include "base/text.h"

namespace bridge::app {
namespace {

/// Puts a list's entries into a draft, and notes for each meter what that does.
class Import {
public:
    explicit Import(meterdb::Draft& draft) : m_draft(draft), m_receiver(draft.receiver()) {}

    Result<QJsonObject> run(const QJsonArray& entries)
    {
        // Addresses that the list gives must be taken before any is handed out.
        for (const bool withPrimary : {true, false}) {
            for (const auto value : entries) {
                const QJsonObject entry = value.toObject();
                if (entry["fields"].toObject().contains("primary") != withPrimary)
                    continue;
                if (const auto added = add(entry); !added)
                    return failure("{}: {}", textOf(entry["where"]), added.error());
            }
        }
        if (m_blankKeys > 0)
            m_warnings.append(toQt(fmt::format("{} (rows: {})", meterdb::BlankKeyNote, m_blankKeys)));
        return QJsonObject{{"meters", m_meters}, {"warnings", m_warnings}};
    }

private:
    using Handles = std::vector<meterdb::MeterHandle>;

    Result<> add(const QJsonObject& entry)
    {
        const auto name = meterdb::parseMeterName(textOf(entry["meter"]));
        auto edit = readMeterEdit(entry["fields"].toObject());
        if (!name || !edit)
            return name ? failure(edit) : failure(name);
        m_blankKeys += meterdb::isBlankKey(textOf(entry["fields"]["key"])) ? 1 : 0;
        const auto targets = targetsOf(*name, MeterId::parse(textOf(entry["other_id"])), *edit);
        if (!targets)
            return failure(targets);
        for (const meterdb::MeterHandle& target : *targets) {
            // Where several installed meters get one entry, none stands in for another.
            if (const auto* partial = std::get_if<meterdb::ExpectedId>(&*name);
                partial != nullptr && targets->size() == 1)
                edit->keyIsFor = {idOf(target), partial->manufacturer};
            if (auto done = apply(target, *edit, textOf(entry["where"])); !done)
                return done;
        }
        return {};
    }

    Result<Handles> targetsOf(const meterdb::MeterHandle& name, const Result<MeterId>& otherId,
                              const meterdb::MeterEdit& edit)
    {
        Handles names{name};
        if (const auto* partial = std::get_if<meterdb::ExpectedId>(&name); partial != nullptr && otherId)
            names.emplace_back(meterdb::ExpectedId{*otherId, partial->manufacturer});
        Handles listed;
        for (const meterdb::MeterHandle& each : names)
            std::ranges::copy(candidatesFor(each, m_receiver.meters()), std::back_inserter(listed));
        if (listed.empty() && names.size() > 1)
            m_warnings.append(
                toQt(fmt::format("{} may send as {}, so both are expected; --id-column SerialNo or MeterNo chooses",
                                 meterdb::textOf(name), otherId->text())));
        if (listed.size() <= 1)
            return listed.empty() ? names : listed;

        // Several meters have this id. The key itself tells best which is meant.
        Handles opened = listed;
        std::erase_if(opened, [&](const meterdb::MeterHandle& handle) { return keyVerdict(handle, edit) != "opens"; });
        if (opened.size() == 1)
            return opened;
        std::vector<std::string> texts;
        for (const meterdb::MeterHandle& handle : listed)
            texts.push_back(meterdb::textOf(handle));
        if (edit.primary || edit.wireId)
            return failure("the id can be any of {}; write one in full in the list", joined(texts, ", "));
        m_warnings.append(toQt(fmt::format("{} all fit one entry, and all get it", joined(texts, " and "))));
        return listed;
    }

    const meterdb::Meter* installed(const meterdb::MeterHandle& handle) const
    {
        const auto* address = std::get_if<Address>(&handle);
        return address != nullptr ? m_receiver.meters().find(*address) : nullptr;
    }

    std::string keyVerdict(const meterdb::MeterHandle& handle, const meterdb::MeterEdit& edit) const
    {
        const meterdb::Meter* meter = installed(handle);
        if (meter == nullptr || !meter->heard.last)
            return "not-heard";
        return std::string(nameOf(edit.key && *edit.key ? keyStateWith(*meter, **edit.key) : keyStateOf(*meter)));
    }

    std::optional<meterdb::MeterSetup> setupOf(const meterdb::MeterHandle& handle) const
    {
        if (const meterdb::Meter* meter = installed(handle))
            return meter->setup;
        const auto* id = std::get_if<meterdb::ExpectedId>(&handle);
        const auto& expected = m_receiver.meters().expected();
        return id != nullptr && expected.contains(*id) ? std::optional(expected.at(*id)) : std::nullopt;
    }

    Result<> apply(const meterdb::MeterHandle& handle, meterdb::MeterEdit edit, const std::string& where)
    {
        const std::string name = meterdb::textOf(handle);
        if (const auto [earlier, isFirst] = m_keys.emplace(name, std::pair(edit.key, where));
            !isFirst && edit.key && earlier->second.first && earlier->second.first != edit.key)
            return failure("meter {} has a different key than in {}", name, earlier->second.second);
        const auto before = setupOf(handle);
        const meterdb::MeterSetup after = edit.appliedTo(before.value_or(meterdb::MeterSetup()));
        const char* change = !before                                   ? "new"
                             : after == *before                        ? "unchanged"
                             : before->key && after.key != before->key ? "key-replaced"
                                                                       : "changed";
        m_meters.append(
            QJsonObject{{"meter", toQt(name)}, {"change", change}, {"key_state", toQt(keyVerdict(handle, edit))}});
        // Importing a list again must not make the meters forget their message counters.
        if (before && after.key == before->key)
            edit.key.reset();
        return m_draft.putMeter(handle, edit);
    }

    meterdb::Draft& m_draft;
    const meterdb::Receiver& m_receiver;
    QJsonArray m_meters;
    QJsonArray m_warnings;
    std::map<std::string, std::pair<std::optional<std::optional<Key>>, std::string>> m_keys;
    std::size_t m_blankKeys = 0;
};

} // namespace

void importMeters(const Request& request)
{
    const QJsonArray entries = request.body.value("entries").toArray();
    if (request.flag("dry_run")) {
        meterdb::Draft draft(request.receiver(), request.now());
        return request.reply(Import(draft).run(entries).map(
            [&](const QJsonObject& report) { return withWarnings(report, draft.warnings()); }));
    }
    const auto report = std::make_shared<QJsonObject>();
    request.commit(
        [entries, report](meterdb::Draft& draft) {
            return Import(draft).run(entries).map([&](const QJsonObject& result) { *report = result; });
        },
        [report] { return *report; });
}

} // namespace bridge::app
