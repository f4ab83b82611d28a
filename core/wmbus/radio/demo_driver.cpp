#include "wmbus/demo/building.h"
#include "wmbus/radio/drivers.h"

namespace bridge::wmbus {
namespace {

class DemoDriver : public Driver {
public:
    explicit DemoDriver(Duration interval) : m_building(interval) { setStatus({.device = "simulated building"}); }

    void start(Instant now) override { poll(now); }
    void receive(ByteView /*bytes*/, Instant /*now*/) override {}
    Deadline deadline() const override { return m_building.deadline(); }

    void poll(Instant now) override
    {
        for (Reception& reception : m_building.poll(now))
            output().heard.push_back(std::move(reception));
    }

private:
    DemoBuilding m_building;
};

} // namespace

std::unique_ptr<Driver> makeDemoDriver(const RadioSpec& spec, const Tuning& /*tuning*/)
{
    return std::make_unique<DemoDriver>(std::chrono::seconds(static_cast<int>(spec.number("interval").value_or(16))));
}

} // namespace bridge::wmbus
