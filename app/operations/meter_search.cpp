#include "app/operations/meter_search.h"

#include "app/system/qt_text.h"
#include "meterdb/ledger/report.h"
#include "wmbus/medium.h"

#include <QRegularExpression>

namespace bridge::app {
namespace {

using meterdb::ValueState;

bool needsKey(const MeterView& meter)
{
    return meter.keyState == meterdb::KeyState::Missing || meter.keyState == meterdb::KeyState::Wrong;
}

/// The worst first.
int urgencyOf(const MeterView& meter)
{
    if (!meter.alarms.empty() || needsKey(meter))
        return meter.alarms.empty() ? 1 : 0;
    if (meter.valueState != ValueState::Good)
        return 2 + static_cast<int>(meter.valueState);
    return meter.droppedAs ? 10 : meter.isWeakerThan(WeakSignal) ? 11 : 12;
}

constexpr auto ShowNames = "all attention alarm alarm-log values no-values key not-heard too-old not-readable weak";
constexpr auto Shows = std::to_array<bool (*)(const MeterView&)>({
    [](const MeterView&) { return true; },
    [](const MeterView& meter) { return urgencyOf(meter) < 12; },
    [](const MeterView& meter) { return !meter.alarms.empty(); },
    [](const MeterView& meter) { return !meter.alarmLog.empty(); },
    [](const MeterView& meter) { return meter.valueState == ValueState::Good; },
    [](const MeterView& meter) { return meter.valueState != ValueState::Good && meter.address() != nullptr; },
    needsKey,
    [](const MeterView& meter) { return meter.valueState == ValueState::NotHeard; },
    [](const MeterView& meter) { return meter.valueState == ValueState::TooOld; },
    [](const MeterView& meter) { return meter.valueState == ValueState::NotReadable; },
    [](const MeterView& meter) { return meter.isWeakerThan(WeakSignal); },
});

constexpr auto SortNames = "meter medium value age signal state alarm";
enum class SortBy { Name, Medium, Value, Age, Signal, State, Alarm };

std::string mediumOf(const MeterView& meter)
{
    return meter.address() != nullptr ? wmbus::mediumNameOf(*meter.address()) : "";
}

/// 2 is in "Flat 02", and not in "Flat 12" or "Flat 20".
bool hasNumber(const QString& name, const QString& digits)
{
    static const QRegularExpression Number("[0-9]+");
    for (auto found = Number.globalMatch(name); found.hasNext();)
        if (found.next().capturedView().toULongLong() == digits.toULongLong())
            return true;
    return false;
}

} // namespace

Result<MeterSearch> MeterSearch::read(const Options& options)
{
    constexpr qsizetype MostWords = 8;
    OptionReader given(options);
    MeterSearch search;
    search.m_words =
        toQt(given.text("search")).split(QRegularExpression("[\\s,;]+"), Qt::SkipEmptyParts).mid(0, MostWords);
    search.m_show = given.choice("show", ShowNames).value_or(0);
    search.m_sort = given.choice("sort", SortNames).value_or(0);
    search.m_medium = given.text("medium");
    search.m_radio = given.text("radio");
    search.m_descends = given.flag("descending");
    search.m_most = given.number("most", 0, INT32_MAX);
    return given.giving(search);
}

/// A few digits are in most ids, so they only count as an id's start, and only if they are all that was typed.
bool MeterSearch::fitsWords(const MeterView& meter) const
{
    constexpr qsizetype TellingDigits = 4;
    const QString name = toQt(meter.name);
    const QString address = toQt(meterdb::textOf(meter.meter));
    const QString maker = toQt(meter.manufacturer() ? meter.manufacturer()->letters() : "");
    return std::ranges::all_of(m_words, [&](const QString& word) {
        const bool isNumber = isDigits(word.toStdString());
        return (isNumber ? hasNumber(name, word) : name.contains(word, Qt::CaseInsensitive)) ||
               word.compare(maker, Qt::CaseInsensitive) == 0 ||
               (word.size() >= TellingDigits ? address.contains(word, Qt::CaseInsensitive)
                                             : m_words.size() == 1 && address.startsWith(word, Qt::CaseInsensitive));
    });
}

MeterSearch::SortKey MeterSearch::keyOf(const MeterView& meter) const
{
    const std::string name = meter.name.empty() ? "\xFF" : meterdb::sortingTextOf(meter.name);
    const auto by = [&](const auto& value, const auto& number) {
        return value ? SortKey({number(*value), name}) : SortKey();
    };
    const auto seconds = [](Duration age) { return static_cast<double>(age / 1s); };
    switch (static_cast<SortBy>(m_sort)) {
    case SortBy::Name: return meter.name.empty() ? SortKey() : SortKey({0, name});
    case SortBy::Medium: return meter.address() != nullptr ? SortKey({0, mediumOf(meter) + '\0' + name}) : SortKey();
    case SortBy::Value: return by(meter.total(), [](const ValueView& total) { return total.number()->approximate(); });
    case SortBy::Age: return by(meter.valueAge ? meter.valueAge : meter.age, seconds);
    case SortBy::Signal: {
        const auto link = std::ranges::find(meter.heardBy, m_radio, &HeardBy::radio);
        const auto best = meter.heardBy.empty() ? meter.rssi : meter.heardBy[0].rssi;
        return by(link != meter.heardBy.end() ? link->rssi : best, [](wmbus::Rssi rssi) { return 1.0 * rssi.dBm; });
    }
    case SortBy::State: return SortKey({urgencyOf(meter), name});
    default: return meter.alarmLog.empty() ? SortKey() : by(meter.alarmLog[0].sinceStart, seconds);
    }
}

void MeterSearch::take(const MeterView& meter)
{
    ++m_found.total;
    if (meter.address() != nullptr)
        m_found.media.insert(mediumOf(meter));
    for (const HeardBy& link : meter.heardBy) {
        RadioCount& count = m_radios.try_emplace(link.radio, RadioCount{link.radio}).first->second;
        ++count.hears;
        count.hearsBest += &link == meter.heardBy.data() ? 1 : 0;
        count.hearsAlone += meter.heardBy.size() == 1 ? 1 : 0;
    }
    if (Shows.at(m_show)(meter) && (m_medium.empty() || mediumOf(meter) == m_medium) &&
        (m_radio.empty() || std::ranges::count(meter.heardBy, m_radio, &HeardBy::radio) > 0) &&
        (m_words.empty() || fitsWords(meter)))
        m_matching.emplace_back(keyOf(meter), meter.meter);
}

MeterSearch::Found MeterSearch::finish()
{
    std::ranges::sort(m_matching, [&](const auto& one, const auto& other) {
        if (one.first.has_value() != other.first.has_value())
            return one.first.has_value();
        return m_descends ? other < one : one < other;
    });
    m_found.matching = m_matching.size();
    m_matching.resize(std::min<std::size_t>(m_matching.size(), m_most.value_or(INT32_MAX)));
    for (const auto& [key, meter] : std::exchange(m_matching, {}))
        m_found.meters.push_back(meter);
    for (const auto& [name, count] : m_radios)
        m_found.radios.push_back(count);
    return std::move(m_found);
}

} // namespace bridge::app
