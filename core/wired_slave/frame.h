#pragma once

#include "base/bytes.h"
#include "base/time.h"

namespace bridge::wired {

constexpr Byte Ack = 0xE5;
constexpr Byte ShortStart = 0x10;
constexpr Byte LongStart = 0x68;
constexpr Byte Stop = 0x16;

/// A-fields above the primary addresses.
constexpr Byte ToReceiver = 251;
constexpr Byte ToSelected = 253;
constexpr Byte ToAll = 254;
constexpr Byte ToAllSilently = 255;

namespace control {
constexpr Byte SndNke = 0x40;
constexpr Byte SndUd = 0x43;
constexpr Byte ReqUd1 = 0x4A;
constexpr Byte ReqUd2 = 0x4B;
constexpr Byte RspUd = 0x08;
constexpr Byte FrameCountBit = 0x20;
constexpr Byte FrameCountValid = 0x10;
} // namespace control

namespace ci {
constexpr Byte ApplicationReset = 0x50;
constexpr Byte Data = 0x51;
constexpr Byte Selection = 0x52;
constexpr Byte SelectionHighByteFirst = 0x56;
constexpr Byte ApplicationError = 0x70;
constexpr Byte VariableData = 0x72;
constexpr Byte FixedData = 0x73;
constexpr Byte FirstBaudRate = 0xB8;
constexpr Byte LastBaudRate = 0xBF;
} // namespace ci

/// What a USB adapter may add to the way of a byte.
constexpr Duration AdapterLatency = 20ms;

/// How long after the end of a request its answer may start.
inline Duration latestAnswerAt(BaudRate baud)
{
    return baud.bitTimes(330) + 50ms;
}

/// A short frame of EN 13757-2, or a long one if it has a CI.
struct Frame {
    enum class Kind { Reset, RequestAlarm, RequestData, Selection, Deselection, Command, Other };

    Byte control = 0;
    Byte address = 0;
    std::optional<Byte> ci;
    Bytes data;

    /// `Other` is all that a master does not send, our own echo included.
    Kind kind() const;
    Bytes encode() const;
    bool operator==(const Frame&) const = default;
};

} // namespace bridge::wired
