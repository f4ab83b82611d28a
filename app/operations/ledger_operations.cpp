// All that reads the ledger. The meters' latest totals are gathered here, and the rest is done on its thread.
#include "app/operations/operations.h"
#include "app/operations/report_order.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::app {
namespace {

using meterdb::Course;
using meterdb::Day;
using meterdb::LedgerReader;
using meterdb::Listed;
using meterdb::Stay;

Result<> checkIsKept(Day first, Day last, const meterdb::Span& span)
{
    if (span.kept.count() == 0)
        return failure("no daily readings are kept, because the setting history-days is 0");
    if (span.today && first > *span.today)
        return failure("{} has not come yet; today is {}", isoText(Date(first)), isoText(Date(*span.today)));
    if (span.hasExpired(last))
        return failure("{} is further back than history-days, which is {}", isoText(Date(last)), span.kept.count());
    return {};
}

/// Nothing of the present may stand beside a total of the past.
void showTotalsInstead(MeterView& meter, const std::vector<Course>& courses, Day day, meterdb::Days within)
{
    meter.values.clear();
    meter.alarms.clear();
    meter.rssi.reset();
    meter.valueAge.reset();
    for (const Course& course : courses) {
        if (const auto closing = course.closing(day, within)) {
            const meterdb::Entry reading = closing->reading();
            meter.values.push_back({reading.value(), timeTaken(reading)});
        }
    }
    meter.valueState = meter.values.empty() ? meterdb::ValueState::NotHeard : meterdb::ValueState::Good;
}

MeterHistory historyOf(const Course& course)
{
    MeterHistory history;
    const Course::Point* before = nullptr;
    for (const Course::Point& point : course.points()) {
        const bool follows = before != nullptr && point.reading.day <= before->reading.day + meterdb::Days(1);
        if (follows && point.reading.day == before->reading.day)
            history.days.pop_back();
        history.days.push_back(
            {point.reading,
             follows ? Course::between(Course::Closing{before}, Course::Closing{&point}).amount : std::nullopt});
        history.days.back().reading.time = timeTaken(point.reading);
        before = &point;
    }
    return history;
}

/// The whole list, a few meters in a turn. It starts again if a user changes the list meanwhile.
struct Gathering {
    StoredReceiver& stored;
    MeterFilter filter;
    std::function<void(const std::shared_ptr<const Gathering>&)> then;
    std::vector<Listed> list = {};
    /// Of those that the filter asks about their state.
    std::set<Address> passing = {};
    std::optional<meterdb::MeterHandle> next = Address();
    std::uint64_t revision = 0;

    void takeStep()
    {
        constexpr std::size_t MetersInStep = 200;
        if (std::exchange(revision, stored.committer().listRevision()) != stored.committer().listRevision()) {
            list.clear();
            passing.clear();
            next = Address();
        }
        const meterdb::MeterList::Page page = stored.receiver().meters().page(*next, MetersInStep);
        for (const meterdb::MeterHandle& meter : page.meters) {
            list.push_back(stored.ledger().bookkeeper().listed(meter));
            if (filter.asksState() && filter.passes(viewOf(meter, stored.receiver(), stored.clock().mark(), false)))
                passing.insert(list.back().meter);
        }
        next = page.next;
    }

    bool passes(const Stay& stay) const
    {
        const bool isOnlyId = meterdb::isOnlyId(stay.meter);
        return filter.asksState()
                   ? !stay.end && passing.contains(stay.meter)
                   : filter.passesName(isOnlyId ? meterdb::MeterHandle(meterdb::ExpectedId{stay.meter.id}) : stay.meter,
                                       stay.name);
    }
};

void gather(const std::shared_ptr<Gathering>& gathering)
{
    gathering->stored.committer().whenListIsWhole([gathering] {
        do
            gathering->takeStep();
        while (gathering->next && !gathering->stored.committer().later);
        gathering->next ? gathering->stored.committer().later([gathering] { gather(gathering); })
                        : gathering->then(gathering);
    });
}

std::vector<std::string> wordsFor(const meterdb::ReportSummary& summary, const meterdb::ReportPlan& plan)
{
    using meterdb::Note;
    constexpr std::size_t MostNamed = 5;
    const std::string near = fmt::format("no reading within {} days of", plan.within.count());
    const std::map<Note, std::string> causes{
        {Note::NoStart, near + " the period's start, or an allocator's restart was not seen"},
        {Note::NoEnd, near + " the period's end"},
        {Note::WentBack, "the total fell, so the meter was perhaps reset or exchanged"},
        {Note::Partial,
         near + " an exchange, so some days are not counted; 'meters replace' takes --final and --initial later too"}};
    std::uint64_t incomplete = 0;
    std::vector<std::string> lines(1);
    for (const auto& [note, count] : summary.incomplete) {
        incomplete += count;
        lines.push_back(fmt::format("  {} {}: {}", count, nameOf(note), causes.at(note)));
    }
    lines[0] = fmt::format("Rows: {}; incomplete: {}", summary.rows, incomplete);
    std::vector<std::string> names;
    for (const Stay* stay : summary.withoutRows)
        if (names.size() < MostNamed)
            names.push_back(stay->meter.id.text() + (stay->name.empty() ? "" : " " + stay->name));
    if (!names.empty())
        lines.push_back(fmt::format("Meters without a row, because they are not yet heard or no total of "
                                    "theirs is kept: {} ({}{})",
                                    summary.withoutRows.size(), joined(names, ", "),
                                    summary.withoutRows.size() > MostNamed ? ", ..." : ""));
    return lines;
}

/// All under one name, so that they are summed.
std::vector<Stay> lineOfMeter(std::vector<Stay> all, const Gathering& meters)
{
    std::vector<Stay> line = withPredecessors(std::move(all), std::bind_front(&Gathering::passes, &meters));
    for (Stay& stay : line)
        stay.name = meterdb::textOf(meters.filter.only.value());
    return line;
}

struct WrittenReport {
    ReportMade made;
    std::shared_ptr<ScratchFile> file;
};

Result<WrittenReport> writeReport(LedgerReader& ledger, const ReportOrder& order, const Gathering& meters,
                                  MeterId receiver)
{
    return ScratchFile::make().and_then([&](const std::shared_ptr<ScratchFile>& file) {
        const bool followsMeter = order.style.rows == ReportStyle::Rows::Names && order.filter.only;
        const std::vector<Stay> stays =
            followsMeter ? lineOfMeter(ledger.allStays(meters.list), meters) : ledger.allStays(meters.list);
        const auto writer = ReportWriter::open(*file, order.style, order.plan, receiver);
        const meterdb::ReportSummary summary = makeReport(
            ledger, stays, order.plan, [&](const Stay& stay) { return followsMeter || meters.passes(stay); },
            [&](const meterdb::ReportRow& row) { row.isMissing ? writer->noteMissing(row) : writer->add(row); });
        return writer->finish().map([&] {
            return WrittenReport{{nameOf(order.plan.whole), wordsFor(summary, order.plan),
                                  summary.incomplete.empty() && summary.withoutRows.empty()},
                                 file};
        });
    });
}

} // namespace

void Operations::replyWithTotalsOn(const ListMeters& request, StoredReceiver& stored, MeterPage page,
                                   const ReplyTo<ListMeters>& reply)
{
    const Day day = request.at.value();
    if (const auto isKept = checkIsKept(day, day, stored.ledger().bookkeeper().span()); !isKept)
        return reply(failure(isKept));
    std::vector<Listed> list;
    for (const MeterView& meter : page.meters)
        list.push_back(stored.receiver().meters().contains(meter.meter)
                           ? stored.ledger().bookkeeper().listed(meter.meter)
                           : Listed{meterdb::ledgerAddressOf(meter.meter), meter.name, meter.predecessor});
    const auto look = [page = std::move(page), list, day,
                       within = meterdb::Days(request.within)](LedgerReader& ledger) {
        MeterPage past = page;
        for (std::size_t index = 0; index < list.size(); ++index) {
            std::vector<Course> courses;
            for (const Stay& stay : ledger.staysOf(list[index]))
                if ((!stay.begin || stay.begin->day <= day) &&
                    (!stay.end ||
                     (day <= stay.end->day && (list[index].name.empty() || stay.name == list[index].name))))
                    courses = ledger.coursesOf(stay);
            showTotalsInstead(past.meters[index], courses, day, within);
        }
        return past;
    };
    stored.ledger().read(look, reply);
}

void Operations::perform(const GetHistory& request, const ReplyTo<GetHistory>& reply)
{
    LedgerKeeper& keeper = m_target.stored.ledger();
    const auto meter = listedMeter(request.meter, receiver().meters());
    const auto former = meterdb::parseMeterName(request.meter);
    if (!meter && !(former && candidatesFor(*former, receiver().meters()).empty()))
        return reply(failure(meter));
    if (const auto isKept = checkIsKept({}, {}, {keeper.bookkeeper().span().kept}); !isKept)
        return reply(failure(isKept));
    const auto look = [listed = meter.map(std::bind_front(&meterdb::Bookkeeper::listed, &keeper.bookkeeper())),
                       former](LedgerReader& ledger) -> Result<MeterHistory> {
        const std::vector<Stay> stays = listed ? ledger.staysOf(*listed) : ledger.staysOfFormer(*former);
        if (!listed && stays.empty())
            return failure(listed);
        const std::vector<Course> courses = stays.empty() ? std::vector<Course>() : ledger.coursesOf(stays.back());
        return courses.empty() ? MeterHistory() : historyOf(courses[0]);
    };
    keeper.read(look, [reply](const Result<Result<MeterHistory>>& found) { reply(found ? *found : failure(found)); });
}

void Operations::perform(const FindPatterns& /*request*/, const ReplyTo<FindPatterns>& reply)
{
    LedgerKeeper& keeper = m_target.stored.ledger();
    if (keeper.patternsExpire > now())
        return reply(keeper.patterns);
    const Minutes ageLimit = receiver().settings().minutes(config::Setting::AgeLimit);
    const auto look = [minds = ageLimit > 0min && ageLimit < meterdb::LongestRest](
                          const std::shared_ptr<const Gathering>& meters, LedgerReader& ledger) {
        std::vector<MetersPattern> all;
        for (const Stay& stay : ledger.span().today ? ledger.allStays(meters->list) : std::vector<Stay>()) {
            const std::vector<Course> courses = stay.end ? std::vector<Course>() : ledger.coursesOf(stay);
            for (const auto& found : courses.empty() ? std::vector<meterdb::FoundPattern>()
                                                     : patternsIn(courses[0], stay.meter, *ledger.span().today))
                if (minds || found.pattern != meterdb::Pattern::RestsAtWeekends)
                    all.push_back({found, stay.meter});
        }
        return all;
    };
    // A ledger that cannot be read must not hide the other findings, one of which says why.
    const auto done = [reply, &keeper, until = now() + static_cast<int>(receiver().meters().size() / 200) * 20s](
                          const Result<std::vector<MetersPattern>>& found) {
        keeper.patternsExpire = until;
        reply(keeper.patterns = found.value_or(std::vector<MetersPattern>()));
    };
    gather(std::make_shared<Gathering>(
        Gathering{m_target.stored, {}, [look, done](const std::shared_ptr<const Gathering>& meters) {
                      meters->stored.ledger().read(std::bind_front(look, meters), done, meterdb::PatternDays);
                  }}));
}

void Operations::perform(const MakeReport& request, const ReplyTo<MakeReport>& reply)
{
    auto order = ReportOrder::read(request.options);
    const meterdb::Span span = m_target.stored.ledger().bookkeeper().span();
    if (const auto isKept = order ? checkIsKept(order->plan.whole.from, order->plan.whole.to, span) : failure(order);
        !isKept)
        return reply(failure(isKept));
    // A day that has not come has no reading, and today's must not pass for it.
    order->plan.whole.to = std::min(order->plan.whole.to, span.today.value_or(order->plan.whole.to));
    if (!span.today && order->plan.whole.to - order->plan.whole.from > span.kept)
        return reply(
            failure("the clock cannot tell which day it is; name a period of at most history-days, with its last day"));

    const auto done = [reply, transfers = m_transfers](const Result<Result<WrittenReport>>& found) {
        if (!found || !*found)
            return reply(found ? failure(*found) : failure(found));
        transfers->takePiece = [file = (*found)->file, taken = std::size_t{0}](const ReplyTo<TakePiece>& give) mutable {
            give(file->read(std::exchange(taken, taken + BytesInPiece), BytesInPiece).map([](Bytes bytes) {
                return Piece{std::move(bytes)};
            }));
        };
        reply((*found)->made);
    };
    const auto write = [order = *order, done, serial = receiver().settings().digits(config::Setting::SerialNumber)](
                           const std::shared_ptr<const Gathering>& meters) {
        meters->stored.ledger().read([=](LedgerReader& ledger) { return writeReport(ledger, order, *meters, serial); },
                                     done);
    };
    gather(std::make_shared<Gathering>(Gathering{m_target.stored, order->filter, write}));
}

} // namespace bridge::app
