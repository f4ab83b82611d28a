"""Real meters' totals, against libmbus's reading of the same records and the values that wmbusmeters expects."""
import json
import math
import os
import re
import sys
import time
import unittest

from appliance import ROOT
from libmbus import LibmbusCase

CORPUS = ROOT.parent / "shared/corpus"
TOTALS = {"water": ("volume", "Volume"), "heat": ("energy", "Energy"), "electricity": ("energy", "Energy"),
          "allocator": ("units", "Units for H.C.A.")}
PREFIXES = {"my": 1e-6, "m": 1e-3, "deci": 0.1, "": 1, "k": 1e3, "M": 1e6, "T": 1e9, "G": 1e9}


def in_main_unit(unit, value):
    """libmbus spells a unit as in 'Energy (10 kWh)' or 'Volume (1e-2  m^3)'."""
    spelt = re.search(r"\(([\d.e-]*) *(my|m|deci|k|M|T|G|) *(Wh|J|m\^3)\)", unit)
    if not spelt:
        return float(value)
    return float(value) * float(spelt[1] or 1) * PREFIXES[spelt[2]] / {"Wh": 1e3, "J": 3.6e6, "m^3": 1}[spelt[3]]


@unittest.skipUnless(CORPUS.exists(), "the corpus is not there")
class RealTotals(LibmbusCase):
    def setUp(self):
        super().setUp()
        os.mkfifo(self.folder / "air")
        self.start(f"hex:{self.folder}/air")
        self.air = self.enterContext(open(self.folder / "air", "w", buffering=1))

    def heard_alone(self, key, telegrams):
        def heard():
            return sum(json.loads(self.command("status", "--json"))["telegrams"].values())

        self.command("meters", "delete", "--all", "--yes")
        self.command("settings", "set", "global-key", key or "none")
        before, deadline = heard(), time.monotonic() + 5
        print(*telegrams, sep="\n", file=self.air)
        while heard() < before + len(telegrams) and time.monotonic() < deadline:
            time.sleep(0.01)
        return json.loads(self.command("meters", "list", "--json"))

    def compare(self, decoder, triples):
        differing = [(name, ours, theirs) for name, ours, theirs in triples
                     if ours is None or not math.isclose(ours, theirs, rel_tol=1e-6, abs_tol=0.001)]
        print(f"{len(triples) - len(differing)} of {len(triples)} agree with {decoder}", differing, file=sys.stderr)
        self.assertGreater(len(triples), 40)
        self.assertLessEqual(len(differing), 0.05 * len(triples))

    def test_standard_records_against_libmbus(self):
        triples = []
        for entry in map(json.loads, (CORPUS / "telegrams.jsonl").read_text().splitlines()):
            for meter in self.heard_alone(entry["key"], entry["telegrams"]) if entry.get("records") else []:
                name, quantity = TOTALS.get(meter["value_layout"], (None, None))
                theirs = [in_main_unit(record.findtext("Unit"), record.findtext("Value"))
                          for record in (self.data_records(str(meter["primary"])) if name else [])
                          if (record.findtext("Unit") or "").split(" (")[0] == quantity
                          and record.findtext("Function") == "Instantaneous value"
                          and {record.findtext(tag, "0") for tag in ("StorageNumber", "Tariff", "Device")} == {"0"}]
                if theirs:
                    triples.append((entry["name"], meter["values"].get(name), theirs[0]))
        self.compare("libmbus", triples)

    def test_libmbus_reads_every_meter_by_its_mediums_template(self):
        self.command("settings", "set", "record-layout", "uniform")
        template, count = json.loads(self.command("template", "--json")), 0
        entries = [json.loads(line) for name in ("telegrams", "makers")
                   for line in (CORPUS / f"{name}.jsonl").read_text().splitlines()]
        for entry in entries:
            for meter in self.heard_alone(entry["key"], entry.get("telegrams") or [entry["telegram"]]):
                if not meter["answering"]:
                    continue
                rows = [row for row in template if row["layout"] == (meter["value_layout"] or "other")]
                records = self.data_records(str(meter["primary"]))[:-1]
                self.assertEqual(len(records), len(rows), entry["name"])
                count += 1
                for row, record in zip(rows, records):
                    if row["scale"]:
                        lowest = -2 ** (int(row["type"][3:]) - 1)
                        scaled = meter["values"].get(row["field"], math.inf) / float(row["scale"])
                        wanted = scaled if abs(scaled) < -lowest else lowest
                        self.assertAlmostEqual(int(record.findtext("Value")), wanted,
                                               delta=0.501, msg=(entry["name"], row["field"]))
        print(f"libmbus has read {count} meters in the uniform layout", file=sys.stderr)
        self.assertGreater(count, 200)

    def test_makers_formats_against_wmbusmeters(self):
        triples = []
        for entry in map(json.loads, (CORPUS / "makers.jsonl").read_text().splitlines()):
            expected = {{"hca": "units"}.get(kind, kind): value for kind, storage, value in entry["expect"] or []
                        if storage == 0}
            for meter in self.heard_alone(entry["key"], [entry["telegram"]]):
                name, _ = TOTALS.get(meter["value_layout"], (None, None))
                if name in expected:
                    triples.append((entry["name"], meter["values"].get(name), expected[name]))
        self.compare("wmbusmeters", triples)
