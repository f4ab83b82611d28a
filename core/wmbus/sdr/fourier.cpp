#include "wmbus/sdr/fourier.h"

#include "wmbus/sdr/samples.h"
#include "wmbus/sdr/wide_vectors.h"

#include <tuple>

namespace bridge::wmbus::sdr {
namespace {

constexpr std::size_t Points = std::tuple_size_v<FourierPart>;
constexpr std::size_t Quarter = Points / 4;

/// The four results of a butterfly, for four butterflies side by side.
using Wings = std::array<Lanes, 4>;

/// What adding and subtracting can do of a butterfly: `other` is the other part, and `sign` 1 for the real one.
Wings butterflies(const float* part, const float* other, float sign)
{
    const Lanes evenSum = lanesAt(part) + lanesAt(part + 2 * Quarter);
    const Lanes oddSum = lanesAt(part + Quarter) + lanesAt(part + 3 * Quarter);
    const Lanes even = lanesAt(part) - lanesAt(part + 2 * Quarter);
    const Lanes odd = sign * (lanesAt(other + Quarter) - lanesAt(other + 3 * Quarter));
    return {evenSum + oddSum, even + odd, evenSum - oddSum, even - odd};
}

Wings transposed(const Wings& wings)
{
    const auto front = [](Lanes one, Lanes other) { return __builtin_shufflevector(one, other, 0, 4, 1, 5); };
    const auto back = [](Lanes one, Lanes other) { return __builtin_shufflevector(one, other, 2, 6, 3, 7); };
    const Wings half{front(wings[0], wings[2]), back(wings[0], wings[2]), front(wings[1], wings[3]),
                     back(wings[1], wings[3])};
    return {front(half[0], half[2]), back(half[0], half[2]), front(half[1], half[3]), back(half[1], half[3])};
}

/// A pass of radix 4 in Stockham's form, which needs no reordering at its end. `Run` neighbours stay together.
template <std::size_t Run>
class Pass {
public:
    Pass()
    {
        for (std::size_t index = 0; index < Points; ++index) {
            const std::size_t steps = index / Quarter * (index % Quarter - index % Run);
            const Complex factor = turn(-2 * Pi * static_cast<double>(steps) / Points);
            m_cosines[index] = factor.real();
            m_sines[index] = factor.imag();
        }
    }

    void run(const FourierPart& real, const FourierPart& imaginary, FourierPart& newReal,
             FourierPart& newImaginary) const
    {
#pragma GCC unroll 8
        for (std::size_t index = 0; index < Quarter; index += LaneCount) {
            Wings along = butterflies(&real[index], &imaginary[index], 1);
            Wings across = butterflies(&imaginary[index], &real[index], -1);
            for (std::size_t wing = 1; wing < 4; ++wing) {
                const Lanes cosine = lanesAt(&m_cosines[index + wing * Quarter]);
                const Lanes sine = lanesAt(&m_sines[index + wing * Quarter]);
                const Lanes turned = along[wing] * cosine - across[wing] * sine;
                across[wing] = along[wing] * sine + across[wing] * cosine;
                along[wing] = turned;
            }
            put(along, index, newReal);
            put(across, index, newImaginary);
        }
    }

private:
    static void put(Wings wings, std::size_t index, FourierPart& part)
    {
        if (Run == 1)
            wings = transposed(wings);
        for (std::size_t wing = 0; wing < 4; ++wing)
            putLanes(&part[4 * index - 3 * (index % Run) + wing * std::max(Run, LaneCount)], wings[wing]);
    }

    FourierPart m_cosines{};
    FourierPart m_sines{};
};

void lastPass(const FourierPart& part, FourierPart& result)
{
    for (std::size_t index = 0; index < Points / 2; ++index) {
        result[index] = part[index] + part[index + Points / 2];
        result[index + Points / 2] = part[index] - part[index + Points / 2];
    }
}

} // namespace

void fourierTransform(FourierPart& real, FourierPart& imaginary)
{
    static const std::tuple<Pass<1>, Pass<4>, Pass<16>> Passes;
    runWithWidestVectors([&] {
        FourierPart otherReal;
        FourierPart otherImaginary;
        std::get<0>(Passes).run(real, imaginary, otherReal, otherImaginary);
        std::get<1>(Passes).run(otherReal, otherImaginary, real, imaginary);
        std::get<2>(Passes).run(real, imaginary, otherReal, otherImaginary);
        lastPass(otherReal, real);
        lastPass(otherImaginary, imaginary);
    });
}

} // namespace bridge::wmbus::sdr
