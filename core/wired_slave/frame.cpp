#include "wired_slave/frame.h"

#include <numeric>

namespace bridge::wired {

Frame::Kind Frame::kind() const
{
    const int function = control & ~(control::FrameCountBit | control::FrameCountValid);
    // No slave of ours speaks the other byte order, so such a selection matches none. jMBus deselects this way.
    if (ci == ci::SelectionHighByteFirst && function == control::SndUd && address == ToSelected)
        return Kind::Deselection;
    if (ci && function == control::SndUd)
        return ci == ci::Selection ? Kind::Selection : Kind::Command;
    if (ci)
        return Kind::Other;
    switch (function) {
    case control::SndNke: return address == ToSelected ? Kind::Deselection : Kind::Reset;
    case control::ReqUd1: return Kind::RequestAlarm;
    case control::ReqUd2: return Kind::RequestData;
    default: return Kind::Other;
    }
}

Bytes Frame::encode() const
{
    if (!ci)
        return {ShortStart, control, address, static_cast<Byte>(control + address), Stop};
    const auto length = static_cast<Byte>(3 + data.size());
    Bytes bytes{LongStart, length, length, LongStart, control, address, *ci};
    append(bytes, data);
    append(bytes, {static_cast<Byte>(std::accumulate(bytes.begin() + 4, bytes.end(), 0)), Stop});
    return bytes;
}

} // namespace bridge::wired
