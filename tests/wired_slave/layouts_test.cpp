#include "support/line_fixture.h"

namespace bridge::test {

class Layouts : public LineFixture {
protected:
    using Parts = std::vector<Bytes>;

    Layouts() { put(Water, {.keepsLayouts = true}); }
    void send(const char* records) { hear(from(Water).plain(hex(records))); }
};

TEST_F(Layouts, TheLatestOfEachIsServedInAnOrderThatArrivalDoesNotChange)
{
    for (const char* records : {"0265 0100 0F AA", "0113 01", "0265 0200 0F BB"})
        send(records);
    EXPECT_EQ(partsOf(1), (Parts{hex("0113 01 1F"), hex("0265 0200 0F BB")}));
    send("0413 03000000");
    send("0113 02");
    EXPECT_EQ(partsOf(1), (Parts{hex("0113 02 1F"), hex("0265 0200 1F BB"), hex("0413 03000000 0F")}));
}

TEST_F(Layouts, EachHasItsOwnAgeAndAgeLimit)
{
    set(Setting::InformationField, 2);
    send("0113 01");
    advance(1000min);
    send("0114 02");
    EXPECT_EQ(partsOf(1),
              (Parts{hex("0C78 45230100 0275 E803 0113 01 1F"), hex("0C78 45230100 0275 0000 0114 02 0F")}));
    advance(441min);
    EXPECT_EQ(partsOf(1), Parts{hex("0C78 45230100 0275 B901 0114 02 0F")});
}

TEST_F(Layouts, AFifthPushesOutTheOldestAndSwitchingOffLeavesTheNewest)
{
    for (const char* records : {"0115 01", "0111 01", "0112 01", "0114 01", "0113 01"})
        send(records);
    EXPECT_EQ(partsOf(1), (Parts{hex("0111 01 1F"), hex("0112 01 1F"), hex("0113 01 1F"), hex("0114 01 0F")}));
    put(Water, {.keepsLayouts = false});
    EXPECT_EQ(partsOf(1), Parts{hex("0113 01 0F")});
}

} // namespace bridge::test
