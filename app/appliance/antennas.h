#pragma once

#include "app/appliance/stored_receiver.h"
#include "app/radios/forwarder.h"
#include "app/radios/network_radio.h"

namespace bridge::app {

/// All radios together: what several of them bring is heard once, with the best signal.
class Antennas {
public:
    struct Handlers {
        /// Each telegram, once.
        std::function<meterdb::Hearing(wmbus::Reception, const meterdb::Moment&)> hear;
        /// A copy had this better signal.
        std::function<void(const meterdb::CopyFilter::Original&, wmbus::Rssi)> strengthened;
        std::function<void()> changed;
    };

    Antennas(StoredReceiver& stored, Handlers handlers) : m_stored(stored), m_handlers(std::move(handlers)) {}

    /// It hears nothing before `startNewRadios`.
    void addRadio(wmbus::RadioSpec spec);
    void startNewRadios();
    void addForwarder(const config::PortSpec& peer);
    /// By its entry.
    void removeRadio(const std::string& text);
    void removeForwarder(const std::string& text);
    void close();
    void restart();
    void followChange();
    /// It also forgets the radios on the network that have fallen silent.
    void clearCounters();

    const std::vector<std::unique_ptr<Radio>>& radios() const { return m_radios; }
    const std::vector<std::unique_ptr<Forwarder>>& forwarders() const { return m_forwarders; }
    template <typename Kind>
    std::vector<Kind*> radiosOf() const
    {
        std::vector<Kind*> found;
        for (const auto& radio : m_radios)
            if (auto* one = dynamic_cast<Kind*>(radio.get()))
                found.push_back(one);
        return found;
    }

private:
    wmbus::Tuning tuning() const;
    /// `number` tells attached radios apart, and those on the network have none.
    void hear(std::optional<std::size_t> number, wmbus::Reception reception, const std::string& radio);
    std::size_t numberOf(const std::string& sender);
    void rememberSenders();

    StoredReceiver& m_stored;
    Handlers m_handlers;
    meterdb::CopyFilter m_copies;
    std::uint64_t m_revision = 0;
    std::size_t m_radiosAdded = 0;
    std::map<std::string, std::size_t> m_senderNumbers;
    std::vector<std::unique_ptr<Forwarder>> m_forwarders;
    std::vector<std::unique_ptr<Radio>> m_radios;
};

} // namespace bridge::app
