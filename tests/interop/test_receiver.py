import json

from libmbus import LibmbusCase


class Receiver(LibmbusCase):
    def test_finds_a_hundred_meters_with_close_ids(self):
        ids = [str(55500950 + number) for number in range(100)]
        lines = (f"10447452{bytes.fromhex(id)[::-1].hex()}010778041301000000\n" for id in ids)
        (self.folder / "telegrams").write_text("".join(lines))
        self.start(f"hex:{self.folder}/telegrams")
        self.assertEqual(sorted(address[:8] for address in self.scan()), ["00012345", *ids])

    def test_reads_the_receivers_own_telegrams(self):
        self.start("demo")
        records = self.records("251")
        self.assertIn(("age", "1440"), [(unit.strip(), value) for unit, value in records if unit])
        settings, meters, end_marks = 25, 38, 9
        self.assertEqual(len(records), settings + meters + end_marks)

    def test_sets_a_primary_address(self):
        self.start("demo")
        self.tool("serial-set-address", "1", "200")
        self.assertEqual(json.loads(self.command("meters", "show", "10000001", "--json"))["primary"], 200)
        self.assertEqual(self.records("200")[1], ("Volume (m m^3)", "15679"))
