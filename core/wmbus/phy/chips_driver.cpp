#include "wmbus/phy/frame_assembler.h"
#include "wmbus/radio/drivers.h"

namespace bridge::wmbus {
namespace {

/// Packed chips from a plain FSK transceiver. The sync word may stand anywhere in a byte.
class ChipsDriver : public Driver {
public:
    ChipsDriver(bool inverted, const Tuning& tuning) : m_inverted(inverted) { ChipsDriver::retune(tuning); }

    bool retune(const Tuning& tuning) override
    {
        m_modes = tuning.modes & (ModeSTC | ModeR);
        if (m_modes == ModeSet())
            m_modes = ModeTC;
        setStatus({.modes = m_modes});
        return true;
    }

    void receive(ByteView bytes, Instant /*now*/) override
    {
        for (const Byte byte : bytes) {
            for (int bit = 7; bit >= 0; --bit)
                m_chips.push_back(((byte >> bit & 1) != 0) != m_inverted);
            work();
        }
    }

    /// A frame that was cut off may hide a whole one.
    void finish(Instant /*now*/) override
    {
        while (m_frame) {
            end(RadioFault::Unfinished);
            work();
        }
    }

private:
    bool endsWith(phy::ChipPattern pattern) const
    {
        return (m_recent & ((1ULL << pattern.count) - 1)) == pattern.chips;
    }

    void work()
    {
        while (m_next < m_chips.size()) {
            const bool chip = m_chips[m_next++];
            if (!m_frame)
                search(chip);
            else if (auto ending = m_frame->push(chip ? 1.0F : -1.0F))
                end(std::move(*ending));
        }
        if (!m_frame)
            forgetRead();
    }

    void search(bool chip)
    {
        // A transceiver that has found the preamble itself passes on only its last three pairs.
        constexpr int FewestPairs = 3;
        constexpr int PairsOfARealFrame = 7;
        m_recent = m_recent << 1 | (chip ? 1 : 0);
        const bool hearsManchester = m_modes.has(RadioMode::S) || m_modes.has(RadioMode::R);
        const bool isManchester = hearsManchester && endsWith(phy::ManchesterSync.afterPreamble(FewestPairs));
        if (!isManchester && !endsWith(phy::FastSync.afterPreamble(FewestPairs)))
            return;
        m_faultsCount = isManchester || endsWith(phy::FastSync.afterPreamble(PairsOfARealFrame));
        m_frame.emplace(!isManchester               ? RadioMode::T
                        : m_modes.has(RadioMode::S) ? RadioMode::S
                                                    : RadioMode::R,
                        phy::FrameAssembler::Decisions::Hard);
        forgetRead();
    }

    void end(phy::FrameAssembler::End ending)
    {
        m_frame.reset();
        if (auto* reception = std::get_if<Reception>(&ending)) {
            if (m_modes.has(reception->mode))
                output().heard.push_back(std::move(*reception));
            return;
        }
        if (m_faultsCount)
            skip(std::get<RadioFault>(ending));
        m_next = 0; // the next frame may have begun inside this one
    }

    void forgetRead()
    {
        m_chips.erase(m_chips.begin(), m_chips.begin() + static_cast<std::ptrdiff_t>(std::exchange(m_next, 0)));
    }

    bool m_inverted;
    ModeSet m_modes;
    /// From the end of the sync word on, while a frame is open.
    phy::Chips m_chips;
    std::size_t m_next = 0;
    std::uint64_t m_recent = 0;
    std::optional<phy::FrameAssembler> m_frame;
    /// Noise imitates a short sync word too often to count what follows as damage.
    bool m_faultsCount = false;
};

} // namespace

std::unique_ptr<Driver> makeChipsDriver(const RadioSpec& spec, const Tuning& tuning)
{
    return std::make_unique<ChipsDriver>(spec.number("invert") == 1, tuning);
}

} // namespace bridge::wmbus
