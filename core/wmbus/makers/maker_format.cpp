// To add a format, write one file in this folder that defines a `MakerFormat`: whom it recognises, the meter's true
// address if that is another, and a function that gives standard records, or nothing if a check fails. Declare it in
// formats.h, and list it here. A sample in tests/support/maker_samples.h gets the tests with cut and random bodies, and
// seeds the fuzzer. Add its look-alikes to makers_test.cpp, and its row to docs/meters.md.
#include "wmbus/makers/formats.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

using namespace makers;

constexpr auto MakerFormats = std::to_array<const MakerFormat*>({
    &TechemAllocator,
    &TechemWater,
    &TechemWater50,
    &TechemHeat,
    &TechemSmoke,
    &QundisWalkBy,
    &Apator162,
    &ApatorNa1,
    &Apator08,
    &ApatorItn30,
    &ApatorItn40,
    &ApatorRelay,
    &DiehlRealData,
    &DiehlIzar,
    &DiehlIzarShort,
    &Bfw240,
    &ZennerEdc,
});

} // namespace

std::span<const MakerFormat* const> makerFormats()
{
    return MakerFormats;
}

const MakerFormat* recognise(const MakerTelegram& telegram)
{
    const auto* found =
        std::ranges::find_if(MakerFormats, [&](const MakerFormat* format) { return format->recognises(telegram); });
    return found != MakerFormats.end() ? *found : nullptr;
}

Identity identify(ByteView telegram)
{
    Identity identity{readHeaders(telegram)};
    Headers& headers = identity.headers;
    const MakerTelegram input{telegram, headers};
    const MakerFormat* format = identity.format = recognise(input);
    if (format != nullptr && format->trueAddress != nullptr)
        headers.trueAddress = format->trueAddress(input);
    if (format != nullptr && format->place != MakerFormat::Place::Records)
        headers.layout = Headers::Layout::MakersOwn;
    return identity;
}

const MakerFormat* formatAmong(const Address& meter, const RecordList& records)
{
    // An answer does not say which transport header the telegram had.
    for (const Byte ci : Bytes{0x78, 0x7A, 0xA1}) {
        Bytes start{0, 0x44};
        meter.appendLink(start);
        append(start, {ci, 0, 0, 0, 0});
        const MakerFormat* format = identify(start).format;
        if (format != nullptr && format->isAmong != nullptr && format->isAmong(records))
            return format;
    }
    return nullptr;
}

Byte trueMedium(const Address& meter)
{
    return techemMedium(meter).value_or(apator08Medium(meter).value_or(meter.medium));
}

} // namespace bridge::wmbus
