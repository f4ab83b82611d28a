#pragma once

#include "base/address.h"
#include "base/time.h"
#include "wmbus/records/records.h"

#include <bitset>

namespace bridge::wmbus {

struct MakerFormat;

/// What a meter has said in one telegram, as far as values and alarms are read from it. It holds views.
struct MeterMessage {
    /// With its true medium.
    Address meter;
    RecordList list;
    Byte status = 0;
    /// The two bytes in which a maker's format tells its state, if it has such.
    ByteView state = {};
    std::optional<Date> receivedOn = {};

    static MeterMessage of(const Address& meter, RecordList list, const MakerFormat* format = nullptr,
                           ByteView telegram = {});
    /// How long before sending its values were taken.
    Duration ownAge() const;
};

/// The meters that a maker's rule is for.
class Family {
public:
    /// Each is a list with spaces, of letters or hex bytes. An empty one admits any.
    explicit Family(std::string_view makers = "", std::string_view versions = "", std::string_view media = "");

    bool has(const Address& meter) const;
    bool namesMaker() const { return !m_makers.empty(); }
    /// For the manual.
    std::string text() const;

private:
    std::array<std::string_view, 3> m_texts;
    std::vector<Manufacturer> m_makers;
    std::bitset<256> m_versions;
    std::bitset<256> m_media;
};

constexpr std::string_view WaterMedia = "06 07 15 16";
constexpr std::string_view HeatMedia = "04 0A 0B 0C 0D";

/// What a rule rests on.
enum class Basis {
    /// Only another decoder's table or a manual.
    Told,
    /// A real telegram, on which another decoder or the meter's owner agrees.
    Seen,
};

} // namespace bridge::wmbus
