import json
from decimal import Decimal

from libmbus import LibmbusCase


class Demo(LibmbusCase):
    def test_finds_and_reads_the_demo(self):
        self.start("demo,interval=3600")
        meters = {meter["id"] for meter in json.loads(self.command("meters", "list", "--json"))}
        found = {address[:8]: address for address in self.scan()}
        self.assertEqual(set(found), meters | {"00012345"})
        self.assertEqual(len(meters), 38)
        translated = {"51000001": ("Units for H.C.A.", "312"), "52000001": ("Volume (m m^3)", "48250"),
                      "53000001": ("Volume (m m^3)", "78250")}
        for meter, record in translated.items():
            self.assertIn(record, self.records(found[meter], "serial"))
        for meter in sorted(meters - {"60000001"} - set(translated)):
            ours = json.loads(self.command("meters", "show", meter, "--json"))["readings"][0]["records"]
            ours = [record for record in ours if record["number"] is not None]  # not the leaking meter's own flags
            theirs = self.records(found[meter], "serial")[:len(ours)]
            self.assertEqual([Decimal(value) for _, value in theirs],
                             [Decimal(record["value"].replace(".", "")) for record in ours], meter)
        self.assertIn("Volume (m m^3)", self.records(found["10000001"])[0][0])
