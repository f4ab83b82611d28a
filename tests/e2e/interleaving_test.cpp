#include "app/operations/operations.h"
#include "e2e/rig.h"
#include "support/samples.h"

#include <random>

namespace bridge::test {

/// A building in which everything happens at once. The model is simple: flat N has the name "Flat N", slot N and,
/// up to 250, primary address N. Its meters have ids that end in N, a key made of their id, and send N litres.
class BusyBuilding {
public:
    explicit BusyBuilding(unsigned seed) : m_random(seed)
    {
        m_stored->writeInBackground();
        std::vector<app::ListEntry> rows;
        for (std::uint32_t flat = 1; flat <= Flats; ++flat)
            rows.push_back(rowOf(meterdb::ExpectedId{meterOf(flat).id}, flat, keyOf(meterOf(flat))));
        import(rows);
        settle();
        for (std::uint32_t flat = 1; flat <= HeardFlats; ++flat)
            hear(meterOf(flat), flat);
        backUp();
        settle();
    }

    void doSomething()
    {
        const std::uint32_t heard = pick(1, HeardFlats);
        const std::uint32_t exchanged = pick(HeardFlats + 1, HeardFlats + ExchangedFlats);
        const std::uint32_t waiting = pick(HeardFlats + ExchangedFlats + 1, Flats);
        switch (pick(0, 11)) {
        case 0: return import({rowOf(anySpelling(meterOf(heard)), waiting, OtherKey)});
        case 1: return importInFull();
        case 2: return run(app::PutMeter{nameOf(heard), false, {.key = OtherKey}});
        case 3: return replace(exchanged, meterOf(exchanged, ++m_exchanges));
        case 4: return replace(exchanged, meterOf(waiting));
        case 5: return pick(0, 1) == 0 ? backUp() : restore();
        case 6: return hear(neighbourOf(waiting), 0);
        case 7: return startListing();
        case 8: return turnPages();
        case 9: return hear(meterOf(exchanged, pick(0, m_exchanges)), exchanged);
        default:
            for (std::uint32_t flat = waiting; flat <= std::min(waiting + 20, Flats); ++flat)
                hear(meterOf(flat), flat);
        }
    }

    void letTimePass()
    {
        for (std::uint32_t turns = pick(0, 2); turns > 0; --turns)
            QCoreApplication::processEvents();
        if (pick(0, 7) == 0)
            settle();
    }

    void finish()
    {
        settle();
        startListing();
        while (!m_readers.empty())
            turnPages();
    }

    std::string faults;
    int listings = 0;

private:
    /// More than a change applies in one turn.
    static constexpr std::uint32_t Flats = 600;
    static constexpr std::uint32_t HeardFlats = 5;
    static constexpr std::uint32_t ExchangedFlats = 5;

    struct Reader {
        std::shared_ptr<app::Operations> caller;
        std::vector<app::MeterView> meters = {};
        bool isWaiting = false;
    };

    static Address meterOf(std::uint32_t flat, std::uint32_t exchange = 0)
    {
        // Successors sort before their predecessors, and so move to pages that were read.
        return meterNumber(90'000'000 - 1000 * exchange + flat);
    }
    static Address neighbourOf(std::uint32_t flat) { return meterNumber(90'000'000 + flat, 0x06); }
    static Key keyOf(const Address& meter)
    {
        return Key(asBytes(meter.id.text() + fmt::format("{:08}", meter.medium)));
    }
    static std::string nameOf(std::uint32_t flat) { return fmt::format("Flat {}", flat); }
    static std::optional<PrimaryAddress> primaryOf(std::uint32_t flat)
    {
        return flat <= PrimaryAddress::Highest ? std::optional(PrimaryAddress{static_cast<Byte>(flat)}) : std::nullopt;
    }
    static app::ListEntry rowOf(const meterdb::MeterHandle& meter, std::uint32_t flat, const Key& key)
    {
        return {{}, meter, {}, {.key = key, .primary = primaryOf(flat), .name = nameOf(flat)}};
    }

    std::uint32_t pick(std::uint32_t lowest, std::uint32_t highest)
    {
        return lowest + static_cast<std::uint32_t>(m_random() % (highest - lowest + 1));
    }

    meterdb::MeterHandle anySpelling(const Address& meter)
    {
        return std::array<meterdb::MeterHandle, 3>{meter, meterdb::ExpectedId{meter.id},
                                                   meterdb::ExpectedId{meter.id, meter.manufacturer}}[pick(0, 2)];
    }

    std::shared_ptr<app::Operations> newCaller()
    {
        return std::make_shared<app::Operations>(app::OperationTarget{*m_stored}, app::CallerRole::Admin);
    }

    template <typename Request>
    void run(
        const Request& request, const std::shared_ptr<app::Operations>& caller = nullptr,
        const std::function<void()>& then = [] {})
    {
        ++m_underWay;
        (caller ? caller : newCaller())->run(request, [this, then](const auto&) {
            --m_underWay;
            then();
        });
    }

    void settle()
    {
        while (m_underWay > 0)
            QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }

    void hear(const Address& meter, std::uint32_t value)
    {
        m_stored->receiver().hear({from(meter, ++m_telegrams, keyOf(meter)).mode7(litres(value))},
                                  m_stored->clock().moment());
    }

    void import(const std::vector<app::ListEntry>& rows)
    {
        const auto caller = newCaller();
        run(app::AddToImport{rows}, caller);
        run(app::RunImport{{"line"}}, caller);
    }

    void importInFull()
    {
        std::vector<app::ListEntry> rows;
        for (std::uint32_t flat = HeardFlats + ExchangedFlats + 1; flat <= Flats; ++flat)
            rows.push_back(rowOf(meterOf(flat), flat, keyOf(meterOf(flat))));
        import(rows);
    }

    void replace(std::uint32_t flat, const Address& successor)
    {
        run(app::ReplaceMeter{nameOf(flat), meterdb::textOf(anySpelling(successor)), {.key = keyOf(successor)}});
    }

    void backUp()
    {
        const auto caller = newCaller();
        run(app::MakeBackup(), caller, [this, caller] {
            m_backup.clear();
            for (std::size_t before = 1; before != m_backup.size();) {
                before = m_backup.size();
                caller->run(app::TakePiece(), [&](const auto& piece) { append(m_backup, piece.value().bytes); });
            }
        });
    }

    void restore()
    {
        const auto caller = newCaller();
        run(app::AddToRestore{m_backup}, caller);
        run(app::RunRestore{pick(0, 1) == 0, true}, caller);
    }

    void startListing() { askForPage(m_readers.emplace(m_readers.end(), Reader{newCaller()})); }

    void turnPages()
    {
        for (auto next = m_readers.begin(); next != m_readers.end();)
            askForPage(next++);
    }

    void askForPage(std::list<Reader>::iterator reader)
    {
        if (std::exchange(reader->isWaiting, true))
            return;
        const auto caller = reader->caller;
        caller->run(app::ListMeters{!reader->meters.empty(), true}, [this, reader](const auto& page) {
            reader->isWaiting = false;
            std::ranges::copy(page.value().meters, std::back_inserter(reader->meters));
            if (page->hasMore)
                return;
            judge(reader->meters);
            m_readers.erase(reader);
        });
    }

    void judge(const std::vector<app::MeterView>& meters)
    {
        ++listings;
        std::set<std::uint32_t> flats;
        for (const app::MeterView& meter : meters) {
            const MeterId id = meterdb::idOf(meter.meter);
            const auto flat = static_cast<std::uint32_t>(std::stoi(id.text()) % 1000);
            const bool isRight = flats.insert(flat).second && meter.name == nameOf(flat) &&
                                 meter.primary == primaryOf(flat) && meter.slot == meterdb::Slot{flat} &&
                                 meter.key == keyOf({id, {}, 0, 0x07}) &&
                                 (meter.values.empty() || meter.values[0].text() == fmt::format("0.{:03}", flat));
            if (!isRight)
                faults += fmt::format("{} is listed as {}, in slot {}\n", meterdb::textOf(meter.meter), meter.name,
                                      meter.slot.number);
        }
        if (flats.size() != Flats)
            faults += fmt::format("a listing has {} flats\n", flats.size());
    }

    std::mt19937 m_random;
    Scratch m_folder;
    std::unique_ptr<app::StoredReceiver> m_stored = app::StoredReceiver::open(m_folder.path(), std::nullopt).value();
    std::list<Reader> m_readers;
    Bytes m_backup;
    std::uint32_t m_exchanges = 0;
    std::uint32_t m_telegrams = 0;
    int m_underWay = 0;
};

class InterleavingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void nothingReachesAnotherMeterAndEveryListingIsWhole()
    {
        for (unsigned seed = 1; seed <= 12; ++seed) {
            BusyBuilding building(seed);
            for (int step = 0; step < 120; ++step) {
                building.doSomething();
                building.letTimePass();
            }
            building.finish();
            QVERIFY2(building.faults.empty(), fmt::format("seed {}: {:.600}", seed, building.faults).c_str());
            QVERIFY(building.listings > 1);
        }
    }
};

const bool InterleavingAdded = addSuite<InterleavingTest>("interleaving");

} // namespace bridge::test

#include "interleaving_test.moc"
