#pragma once

#include "support/receiver_fixture.h"
#include "support/wired_frames.h"
#include "wired_slave/line.h"
#include "wmbus/records/records.h"

namespace bridge::test {

/// A master on one line to the receiver: frames in, frames out.
class LineFixture : public ReceiverFixture {
protected:
    struct Master {
        explicit Master(wired::LineContext& context, const wired::Line::LeftSelected& inherited = {})
            : line(
                  context, [this](const wired::Answer& answer) { append(inbox, answer.bytes); }, inherited)
        {
        }
        Bytes take() { return std::exchange(inbox, {}); }

        Bytes inbox;
        wired::Line line;
    };

    explicit LineFixture(std::size_t capacity = 10'000) : ReceiverFixture(capacity)
    {
        port.clock = [this] { return now; };
        port.report = [this](std::string_view, const std::string& text) { logged += text + "\n"; };
    }

    Bytes ask(Master& asking, const Bytes& request) const
    {
        asking.line.receive(request, now);
        return asking.take();
    }
    Bytes ask(const Bytes& request) { return ask(master, request); }
    Bytes write(const Bytes& records) { return ask(sndUd(251, 0x51, records)); }

    /// The records of every part of an answer.
    std::vector<Bytes> partsOf(Byte address)
    {
        ask(address == 253 ? Bytes() : sndNke(address));
        std::vector<Bytes> parts;
        for (bool bit = true;
             parts.empty() || (!parts.back().empty() && wmbus::splitRecords(parts.back()).value().moreFollow);
             bit = !bit)
            parts.push_back(recordsIn(ask(reqUd2(address, bit))));
        return parts;
    }

    wired::Slaves slaves{receiver, {}};
    wired::LineContext port{slaves, committer};
    wired::LineContext readOnlyPort{slaves, committer, nullptr, wired::Access::ReadOnly};
    Master master{port};
    std::string logged;
};

} // namespace bridge::test
