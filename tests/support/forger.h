#pragma once

#include "meterdb/change/committer.h"
#include "support/samples.h"
#include "wired_slave/meter_answer.h"
#include "wmbus/link/crc.h"
#include "wmbus/security/derivation.h"

namespace bridge::test {

/// The extended link layer, flagged as encrypted but in the clear.
inline Bytes claimingEncryption(const Bytes& layers)
{
    Bytes outer = hex("8D 20 01 00000020");
    appendLittleEndian(outer, wmbus::crc(layers), 2);
    return outer + layers;
}

/// What follows the link header.
inline Bytes layersOf(const Bytes& telegram)
{
    return {telegram.begin() + 10, telegram.end()};
}

inline Bytes inLongHeader(const Address& meter, const Bytes& records)
{
    return hex("72") + onWire(meter) + hex("01000000") + records;
}

/// Mode 7 with nothing encrypted, and a right MAC of 2, 4, 8, 12 or 16 bytes.
inline Bytes withMacOf(std::size_t size, const wmbus::Composer& sender, const Bytes& records)
{
    const Bytes message = hex("7A 01 00 00 07 10") + records;
    const wmbus::Afl afl{.messageControl = static_cast<Byte>(0x23 + size / 4), .messageCounter = sender.counter};
    Bytes layers{0x90, static_cast<Byte>(7 + size), 0x00, 0x2C, *afl.messageControl};
    appendLittleEndian(layers, sender.counter, 4);
    Bytes mac = wmbus::aflMac(sender.key, afl, sender.meter.id, message);
    mac.resize(size);
    return sender.telegram(layers + mac + message);
}

/// A receiver with one meter whose own key has made a MAC, and someone on the air who has every other key, has
/// overheard the meter, and is lucky enough to hit any check of two bytes. A script of any bytes says what happens.
class Siege {
public:
    explicit Siege(Byte variant) : m_isMode10((variant & 1) != 0)
    {
        m_receiver.load({{meterdb::Configuration{config::Settings({0x12345}, OtherKey)}}}, m_now);
        const auto setUp = [&](meterdb::Draft& draft) {
            const meterdb::MeterEdit victim{
                .key = RightKey, .container = (variant & 2) != 0, .keepsLayouts = (variant & 4) != 0};
            return meterdb::putMeter(draft, Water, victim)
                .and_then([&] { return meterdb::putMeter(draft, Heat, {.key = OtherKey}); })
                .and_then([&] { return draft.set(config::Setting::GlobalKey, m_globalKey); })
                .and_then([&] { return draft.set(config::Setting::AgeLimit, 0); })
                .and_then([&] { return draft.set(config::Setting::Fifo, 1); })
                .and_then([&] { return draft.startInstallation({.isContinuous = true}); });
        };
        m_committer.submit(meterdb::Origin::Local, setUp, [](const meterdb::Commit&) {});
        hear(from(Water, 0xFFFFFFFF).plain(hex("0406 01000000")));
    }

    /// Empty if the meter served its own latest reading throughout; else what went wrong.
    std::string run(ByteView script)
    {
        std::string fault = hearGenuine();
        for (Cursor in(script); fault.empty() && !in.atEnd();) {
            const Byte step = in.u8();
            m_now += (step & 0x80) != 0 ? 2h : 1s;
            if ((step & 0x70) == 0x70) {
                fault = hearGenuine();
                continue;
            }
            const Bytes before = served();
            const Bytes forged = wrapped(forge(step & 0x0F, in), step >> 4 & 7);
            hear(forged);
            if (served() != before)
                fault = "it was changed by " + toHex(forged);
        }
        return fault.empty() ? hearGenuine() : fault;
    }

private:
    void hear(const Bytes& telegram)
    {
        if (telegram.size() >= 10 && telegram.size() <= 256)
            m_receiver.hear({telegram}, {m_now += 1ms});
    }

    Bytes served() const
    {
        Bytes all;
        if (const meterdb::Meter* meter = m_receiver.meters().find(Water))
            for (const wired::Part& part : wired::meterAnswer(m_receiver, *meter, m_now).parts)
                append(all, part.records);
        return all;
    }

    std::string hearGenuine()
    {
        const wmbus::Composer sender = from(Water, ++m_counter);
        m_overheard.push_back(m_isMode10 ? sender.mode10(litres(m_counter)) : sender.mode7(litres(m_counter)));
        hear(m_overheard.back());
        const auto& readings = m_receiver.meters().find(Water)->heard.readings;
        return readings.size() == 1 && readings[0].records == litres(m_counter) ? "" : "the meter is not served";
    }

    Bytes forge(unsigned kind, Cursor& in) const
    {
        const Bytes records = litres(7);
        const std::uint32_t counter = m_counter + (in.u8() % 2 == 0 ? 1 : 0xF0000000);
        const wmbus::Composer insider = from(Water, counter, in.u8() % 2 == 0 ? OtherKey : m_globalKey);
        const wmbus::Composer lucky = from(Water, counter);
        Bytes overheard = m_overheard[in.u8() % m_overheard.size()];
        switch (kind) {
        case 0: return insider.plain(records);
        case 1: return insider.mode5(records);
        case 2: return insider.mode7(records);
        case 3: return insider.mode10(records);
        case 4: return insider.linkEncrypted(wmbus::fullFrame(records));
        case 5: return lucky.mode5(records);
        case 6: return lucky.linkEncrypted(wmbus::fullFrame(records));
        case 7: return withMacOf(2, lucky, records);
        case 8: return insider.telegram(hex("7A 0100 1005 2F2F") + records + Bytes(8, 0x2F));
        case 9: return insider.telegram(inLongHeader(Water, records));
        case 10: return overheard;
        case 11: overheard[in.u8() % overheard.size()] ^= in.u8(); return overheard;
        case 12: return insider.telegram(layersOf(overheard) + records);
        default: return insider.telegram(in.take(std::min<std::size_t>(in.u8() % 64, in.rest().size())));
        }
    }

    static Bytes wrapped(const Bytes& telegram, unsigned wrapping)
    {
        const Bytes layers = layersOf(telegram);
        Bytes relayed = hex("81 0101");
        Water.appendLink(relayed);
        switch (wrapping) {
        case 1: return from(Gas).telegram(claimingEncryption(layers));
        case 2: return from(Water).telegram(claimingEncryption(layers));
        case 3: return from(Heat, 1, OtherKey).linkEncrypted(layers);
        case 4: return from(Gas).telegram(relayed + layers);
        case 5: return wmbus::Composer{.meter = Water, .control = 0xC4}.telegram(layers);
        default: return telegram;
        }
    }

    bool m_isMode10;
    Key m_globalKey{asBytes("the global key !")};
    Instant m_now{1000h};
    std::uint32_t m_counter = 100;
    std::vector<Bytes> m_overheard;
    meterdb::Receiver m_receiver{4};
    meterdb::Committer m_committer{
        m_receiver,
        [](const meterdb::StoreJob& job, const meterdb::Committer::Finished& finished) { finished({}, job); },
        [this] { return m_now; }};
};

} // namespace bridge::test
