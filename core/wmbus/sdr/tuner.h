#pragma once

#include "wmbus/sdr/samples.h"
#include "wmbus/sdr/thinning_filter.h"

namespace bridge::wmbus::sdr {

/// Cuts one channel out of the stick's band: filters it, thins it to about 400,000 samples a second, takes the
/// stick's DC spike out, and moves it to 0 Hz.
class Tuner {
public:
    Tuner(double inputRate, double offsetHz);

    double outputRate() const { return m_outputRate; }
    /// I and Q in turn, around zero. It may end between the two.
    void process(std::span<const std::int16_t> input, Baseband& output);

private:
    void removeDcAndShift(std::span<float> real, std::span<float> imaginary);

    std::size_t m_decimation;
    ThinningFilter m_filter;
    double m_outputRate;
    std::vector<std::int16_t> m_input;
    double m_shiftInSample;
    double m_phase = 0;
    std::vector<float> m_shiftReal;
    std::vector<float> m_shiftImaginary;
    Complex m_dc;
    float m_dcWeight = 0;
};

} // namespace bridge::wmbus::sdr
