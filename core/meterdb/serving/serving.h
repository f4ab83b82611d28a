#pragma once

#include "config/settings.h"
#include "meterdb/serving/key_state.h"
#include "wmbus/values/main_values.h"

/// The one view of what may be served. Every outlet asks here, and only formats the answer.
namespace bridge::meterdb {

/// What a master gets from a meter.
enum class Service { NoTelegram, AgeUnknown, TooOld, Container, Records };

/// Whether a meter's main values can be had. The numbers are those of the Modbus map.
enum class ValueState : Byte { NoMeter, Good, TooOld, NotReadable, NotHeard, Count };

/// A meter's main values at one moment. They point into its readings.
struct MainValues {
    struct Served : wmbus::MainValue {
        wmbus::Record record;
        const Reading* from = nullptr;
    };

    ValueState state = ValueState::NotHeard;
    wmbus::MainLayout layout = wmbus::MainLayout::Other;
    /// In the layout's order. One that is unknown or too old is left out.
    std::vector<Served> values;
    /// The telegram that one age must be told of: the oldest that gives a value without a date, or else the newest.
    const Reading* dating = nullptr;

    const Served* find(wmbus::MainQuantity quantity) const;
};

class Serving {
public:
    /// What was heard until `ageUnknownUntil` is from before a start at which the calendar could not be believed.
    Serving(const config::Settings& settings, Instant now, Deadline ageUnknownUntil);

    Instant now() const { return m_now; }
    /// The time of the oldest telegram that may be served.
    Instant oldest() const { return m_oldest; }
    bool isFresh(Instant heardAt) const { return heardAt >= m_oldest; }
    /// Nothing, while it cannot be told.
    std::optional<Duration> ageOf(Instant heardAt) const;

    /// In the order in which a master gets them.
    std::vector<const Reading*> readingsOf(const Meter& meter) const;
    wmbus::Form formOf(const Meter& meter, const Reading& reading) const;
    Service serviceOf(const Meter& meter) const;
    bool isAnswering(const Meter& meter) const { return serviceOf(meter) >= Service::Container; }
    /// It answers, and its telegram has values in it.
    bool isReadable(const Meter& meter) const;
    MainValues mainValuesOf(const Meter& meter) const;
    /// With what the meter itself says of it.
    std::optional<Duration> ageOfValues(const Reading& reading) const;
    /// Its telegram is fresh, but says that its values are past the age limit.
    bool isTooOldByItsOwnWord(const Meter& meter) const;
    /// None for a meter that was not heard within the age limit.
    wmbus::AlarmSet alarmsOf(const Meter& meter) const;
    /// When what may be served of the meter next changes without a telegram.
    Deadline nextExpiryOf(const Meter& meter) const;

private:
    const config::Settings& m_settings;
    Instant m_now;
    Deadline m_ageUnknownUntil;
    Instant m_oldest;
};

/// However old they are: for what describes a meter, never for what is served.
MainValues keptMainValuesOf(const Meter& meter);

bool wantsContainers(const Meter& meter, const config::Settings& settings);

/// The maker's own format that the meter's kept telegram is in, if any.
const wmbus::MakerFormat* makerFormatOf(const Meter& meter);

std::string_view nameOf(ValueState state);

} // namespace bridge::meterdb
