#include "meterdb/change/restoring.h"
#include "meterdb/change/salvaging.h"
#include "meterdb/store/backup.h"
#include "support/store_fixture.h"

namespace bridge::test {

class Slots : public StoreFixture {
protected:
    std::uint32_t slotOf(const Address& address) const { return meter(address).setup.slot.number; }
    void send(const Address& address) { hear(from(address).plain(litres(1))); }
    void remove(const Address& address)
    {
        ASSERT_EQ(change([=](meterdb::Draft& draft) { return meterdb::deleteMeter(draft, address); }), "");
    }
    void restart()
    {
        disk.emplace(folder.path());
        receiver.load(disk->load().value().snapshot, now);
    }
};

TEST_F(Slots, AreGivenInTurnAndStayWithAnEntryThatIsClaimed)
{
    send(Water);
    put(meterdb::ExpectedId{Heat.id});
    send(Gas);
    send(Heat);
    put(Water, {.name = "Tap"});
    EXPECT_EQ((std::array{slotOf(Water), slotOf(Heat), slotOf(Gas)}), (std::array{1U, 2U, 3U}));
}

TEST_F(Slots, AreNotGivenAgainAfterADeletionAndARestart)
{
    send(Water);
    send(Heat);
    remove(Heat);
    restart();
    send(Gas);
    EXPECT_EQ(slotOf(Gas), 3U);
    change([](meterdb::Draft& draft) {
        draft.list().clear();
        return Result<>();
    });
    restart();
    send(Water);
    EXPECT_EQ(slotOf(Water), 4U);
    EXPECT_FALSE(receiver.meters().slots().holderOf({1}));
}

TEST_F(Slots, PassToTheMeterThatReplacesOne)
{
    send(Water);
    send(Gas);
    EXPECT_EQ(change([](meterdb::Draft& draft) { return meterdb::replaceMeter(draft, Water, Gas, {}); }), "");
    EXPECT_EQ(receiver.meters().slots().holderOf({1}), meterdb::MeterHandle(Gas));
    EXPECT_FALSE(receiver.meters().slots().holderOf({2}));
}

TEST_F(Slots, OneThatWasGivenAfterTheBackupStaysEmptyAfterARestore)
{
    send(Water);
    const meterdb::Snapshot backup = receiver.snapshot();
    send(Heat);
    EXPECT_EQ(change([&](meterdb::Draft& draft) { return meterdb::restore(draft, backup, {now}); }), "");
    send(Gas);
    EXPECT_EQ(slotOf(Gas), 3U);
}

TEST_F(Slots, OneThatIsTakenIsNotGivenTwice)
{
    send(Water);
    put(Heat, {.slot = meterdb::Slot{1}});
    put(Gas, {.slot = meterdb::Slot{70}});
    EXPECT_EQ((std::array{slotOf(Water), slotOf(Heat), slotOf(Gas)}), (std::array{1U, 2U, 70U}));
}

TEST_F(Slots, ThoseOfAnOlderStoreGoByPrimaryAddressAndAreStored)
{
    for (const char* sample : {"store-1.db", "store-2.db"}) {
        lay(folder, {{"store.db", contentOf(std::string(SOURCE_DIR "/tests/samples/") + sample)}});
        restart();
        EXPECT_EQ((std::array{slotOf(Heat), slotOf(Gas), slotOf(Water)}), (std::array{1U, 2U, 3U}));
        remove(Heat);
        restart();
        EXPECT_EQ(slotOf(Water), 3U);
        EXPECT_EQ(receiver.meters().expected().begin()->second.slot.number, 4U);
    }
}

TEST_F(Slots, ASalvagedMeterGetsItsOwnBackFromOneThatOnlyWasHeard)
{
    put(Water, {.key = RightKey});
    const meterdb::Setup before = receiver.wholeSetup();
    receiver.load({{receiver.configuration()}}, now);
    send(Gas);
    EXPECT_EQ(change([&](meterdb::Draft& draft) { return meterdb::salvage(draft, before); }), "");
    EXPECT_EQ((std::array{slotOf(Water), slotOf(Gas)}), (std::array{1U, 2U}));
}

TEST_F(Slots, ValuesOfAlternatingTelegramsSurviveARestart)
{
    hear(from(Water).plain(hex("4113 01")));
    send(Water);
    save();
    restart();
    EXPECT_EQ(receiver.serving(now).mainValuesOf(meter(Water)).values.size(), 2U);
    EXPECT_EQ(receiver.serving(now).readingsOf(meter(Water)).size(), 1U);
}

} // namespace bridge::test
