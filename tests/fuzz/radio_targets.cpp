// What radios, other programs and SDR sticks deliver.
#include "fuzz/targets.h"
#include "support/modulator.h"
#include "support/radio_models.h"
#include "wmbus/radio/drivers.h"

namespace bridge::test {
namespace {

std::unique_ptr<wmbus::Driver> startDriver(const std::string& text, wmbus::ModeSet modes = wmbus::ModeSTC)
{
    const auto spec = wmbus::RadioSpec::parse(text).value();
    auto driver = spec.kind->makeDriver(spec, spec.tuning({modes}));
    driver->start({});
    return driver;
}

/// The first byte sets how the rest is cut, and how much time passes between the pieces.
void feed(wmbus::Driver& driver, ByteView input, Instant now = {})
{
    const std::size_t size = input.empty() ? 1 : 1U << input[0] % 16;
    const Duration gap = input.empty() ? 0ms : input[0] / 16 * 20ms;
    for (std::size_t start = 1; start < input.size(); start += size) {
        driver.receive(input.subspan(start, std::min(size, input.size() - start)), now += gap);
        if (isDue(driver.deadline(), now))
            driver.poll(now);
    }
    driver.poll(now += 1s);
    driver.finish(now);
    for (const wmbus::Reception& heard : driver.takeOutput().heard)
        require(heard.telegram.size() == heard.telegram.at(0) + 1U, "a telegram is as long as it says");
}

/// Lets the driver set the device up, for at most so many of its replies.
Instant converse(wmbus::Driver& driver, SimulatedRadio& device, int replies)
{
    Instant now;
    for (; !driver.status().listening && now < Instant(1min); now += 10ms) {
        if (isDue(driver.deadline(), now))
            driver.poll(now);
        const Bytes reply = device.exchange(driver.takeOutput().toSend, now);
        if (!reply.empty() && replies-- == 0)
            break;
        driver.receive(reply, now);
    }
    return now;
}

/// The first two bytes choose the model, and the moment of its set-up at which it goes mad.
FuzzTarget deviceTarget(const std::string& kind)
{
    std::vector<RadioModel> models;
    std::ranges::copy_if(RadioModels, std::back_inserter(models),
                         [&](const RadioModel& model) { return model.driver == kind; });
    const auto run = [=](ByteView input) {
        if (input.size() < 2)
            return;
        const auto driver = startDriver(kind + ":/dev/null", wmbus::ModeTC);
        feed(*driver, input.subspan(2), converse(*driver, *models[input[0] % models.size()].make(), input[1]));
    };
    const auto seeds = [=] {
        std::vector<Bytes> streams;
        for (const RadioModel& model : models) {
            const auto device = model.make();
            converse(*startDriver(kind + ":/dev/null", wmbus::ModeTC), *device, 255);
            const Bytes frame = device->frame(from(Water).plain(litres(1)), -70);
            streams.push_back(Bytes{static_cast<Byte>(streams.size()), 255, 4} + frame + frame);
        }
        return streams;
    };
    return {run, seeds};
}

std::vector<Bytes> sampleLines()
{
    const std::string telegram = toHex(from(Water).plain(litres(1)));
    std::vector<Bytes> seeds;
    for (const std::string_view form :
         {"{}\n", "T1;1;1;2030-01-01 10:00:00.125;97;148;87654321;0x{}\n", "telegram=|{}|+17\n",
          "TST;87654321;07;05;T;-70;00;{}\n",
          "{{\"model\" : \"Wireless-MBus\", \"mode\" : \"T\", \"data_length\" : 9, \"data\" : \"{}\"}}\n",
          "{{\"mode\": \"C\", \"rssi\": -97, \"frame\": \"{}\"}}\n",
          "time,model,mode,data\n@0.1s,Wireless-MBus,C,{}\n"})
        seeds.push_back(Bytes{15} + toBytes(asBytes(fmt::format(fmt::runtime(form), telegram))));
    return seeds;
}

std::vector<Bytes> sampleFromBoards()
{
    std::vector<Bytes> seeds = sampleLines();
    seeds.push_back(Bytes{2} + from(Water).plain(litres(1)));
    return seeds;
}

std::vector<Bytes> sampleInEachMode(const std::function<Bytes(ByteView, wmbus::RadioMode)>& encode)
{
    using wmbus::RadioMode;
    std::vector<Bytes> seeds;
    for (const RadioMode mode : {RadioMode::S, RadioMode::T, RadioMode::Ca, RadioMode::Cb})
        seeds.push_back(Bytes{12} + encode(from(Water).plain(litres(1)), mode));
    return seeds;
}

FuzzTarget streamTarget(const std::string& spec, std::function<std::vector<Bytes>()> seeds)
{
    return {[=](ByteView input) { feed(*startDriver(spec), input); }, std::move(seeds)};
}

} // namespace

std::map<std::string, FuzzTarget> radioTargets()
{
    const auto asChips = [](ByteView telegram, wmbus::RadioMode mode) {
        return wmbus::phy::packChips(wmbus::phy::encodeChips(telegram, mode));
    };
    const auto asSamples = [](ByteView telegram, wmbus::RadioMode mode) {
        return Recording(1e6).pause(0.001).send(telegram, {mode}).samples();
    };
    std::map<std::string, FuzzTarget> targets{
        {"text", streamTarget("hex:-", sampleLines)},
        {"board", streamTarget("tcp:127.0.0.1:9022", sampleFromBoards)},
        {"chips", streamTarget("chips:-", [=] { return sampleInEachMode(asChips); })},
        {"iq", streamTarget("iq:-,rate=1000000,centre=868625000", [=] { return sampleInEachMode(asSamples); })}};
    for (const RadioModel& model : RadioModels)
        targets[model.driver] = deviceTarget(model.driver);
    return targets;
}

} // namespace bridge::test
