#include "wmbus/sdr/fourier.h"
#include "wmbus/sdr/thinning_filter.h"
#include "wmbus/sdr/tone_pair.h"

#include <gtest/gtest.h>

// A small error here would only cost sensitivity, too little for the other tests to see.
namespace bridge::wmbus::sdr {
namespace {

TEST(Demodulator, TheFourierTransformIsThatOfTheDefinition)
{
    for (std::size_t pulse = 0; pulse < FourierPart().size(); ++pulse) {
        FourierPart real{};
        FourierPart imaginary{};
        real[pulse] = 1;
        imaginary[pulse] = 2;
        fourierTransform(real, imaginary);
        for (std::size_t bin = 0; bin < real.size(); ++bin) {
            const Complex expected = Complex(1, 2) * turn(-2 * Pi * static_cast<double>(pulse * bin) / real.size());
            ASSERT_LT(size(Complex(real[bin], imaginary[bin]) - expected), 1e-5) << pulse << " " << bin;
        }
    }
}

TEST(Demodulator, TurnsOfAPairAreThoseOfTheLibrary)
{
    for (int step = -2000; step <= 2000; ++step) {
        const float angle = 0.01F * static_cast<float>(step);
        const TonePair pair = turns(angle, 1 - angle);
        ASSERT_LT(size(pair[0] - turn(angle)), 1e-5) << angle;
        ASSERT_LT(size(pair[1] - turn(1 - angle)), 1e-5) << angle;
    }
}

TEST(Demodulator, TheThinningFilterPassesItsChannelAndStopsAnother)
{
    constexpr double Channel = 0.2;
    for (std::size_t decimation = 2; decimation <= 6; ++decimation) {
        for (const auto& [frequency, gain] : {std::pair{Channel, 1.0F}, {Channel - 0.45, 0.0F}}) {
            const auto toneAt = [step = 2 * Pi * frequency](double time) { return turn(step * time); };
            std::vector<std::int16_t> input;
            for (int time = 0; time < 100; ++time)
                for (const float part : {toneAt(time).real(), toneAt(time).imag()})
                    input.push_back(static_cast<std::int16_t>(std::lround(255 * part)));
            std::array<float, 8> real{};
            std::array<float, 8> imaginary{};
            ThinningFilter(decimation, Channel).run(input, real, imaginary);
            for (std::size_t out = 0; out < real.size(); ++out) {
                const std::size_t middle = decimation * (out + ThinningFilter::TapsForEachOutput / 2);
                EXPECT_LT(size(Complex(real[out], imaginary[out]) - gain * toneAt(static_cast<double>(middle) - 0.5)),
                          0.01)
                    << decimation << " " << frequency;
            }
        }
    }
}

} // namespace
} // namespace bridge::wmbus::sdr
