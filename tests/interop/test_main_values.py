"""libmbus reads the fixed and the uniform layout, and mbpoll the Modbus registers."""
import json
import re
import socket
import subprocess

from appliance import PROGRAM
from libmbus import LibmbusCase, units_and_values


class MainValues(LibmbusCase):
    def meters(self):
        return {meter["id"]: meter for meter in json.loads(self.command("meters", "list", "--json"))}

    def test_every_water_meter_has_the_same_six_places(self):
        self.start("demo,interval=3600")
        self.command("settings", "set", "record-layout", "fixed")
        water = [meter for meter in self.meters().values() if meter["value_layout"] == "water" and meter["values"]]
        self.assertEqual({meter["manufacturer"] for meter in water}, {"SIM", "QDS", "APA", "KAM"})
        for meter in water:
            records = units_and_values(self.data_records(str(meter["primary"])))[:-1]
            self.assertEqual([unit.split(" (")[0] for unit, _ in records],
                             ["Volume", "Volume", "Time Point", "Volume flow", "Flow temperature", "Error flags"])
            self.assertEqual([bool(value) for _, value in records],
                             [name in meter["values"] for name in
                              ("volume", "due_volume", "due_date", "flow", "flow_temperature", "error_flags")])
            self.assertEqual(int(records[0][1]) / 1000, meter["values"]["volume"])

    def test_the_template_has_the_offsets_and_read_knows_what_is_absent(self):
        self.start("demo,interval=3600")
        self.command("settings", "set", "record-layout", "uniform", "information-field", "address-age-rssi")
        meters = self.meters()
        with socket.create_connection(("127.0.0.1", self.port)) as link:
            link.sendall(bytes([0x10, 0x7B, primary := meters["30000001"]["primary"], 0x7B + primary, 0x16]))
            frame = link.recv(300)
        for row in json.loads(self.command("template", "heat", "--json")):
            self.assertTrue(frame[:row["offset"]].endswith(bytes.fromhex(row["head"])), row)
        for meter in ("10000007", "30000008", "51000001"):
            port = f"tcp:127.0.0.1:{self.port}"
            read = json.loads(subprocess.check_output([PROGRAM, "read", port, meter, "--json"]))[0]
            self.assertLessEqual(read["values"].items(), meters[meter]["values"].items())
            self.assertEqual((len(read["values"]) > 2, read["alarms"]), (True, meters[meter]["alarms"]))

    def poll(self, port, register, *kind):
        text = subprocess.check_output(
            ["mbpoll", "-1", "-0", "-p", port, "-r", str(register), "-t", *kind, "127.0.0.1"], text=True, timeout=30)
        return re.search(r"\]:\s+(\S+)", text)[1]

    def test_mbpoll_finds_each_total_where_the_map_says(self):
        self.start("demo,interval=3600", "--modbus", "tcp:127.0.0.1:0", "--modbus", "tcp:127.0.0.1:0,swap")
        usual, swapped = self.other_ports
        meters, rows = self.meters(), json.loads(self.command("modbus", "map", "--json"))
        totals = [row for row in rows if row["register"] % 64 == 10]
        self.assertEqual(len(totals), 38)
        for row in totals:
            value = meters[row["meter"][:8]]["values"].get(row["field"])
            if value is None:
                self.assertEqual(self.poll(usual, row["register"] + 4, "4:float", "-B"), "nan")
                continue
            self.assertEqual(int(self.poll(usual, row["register"] + 2, "3:int", "-B")), round(1000 * value))
            self.assertAlmostEqual(float(self.poll(swapped, row["register"] + 4, "4:float")) / value, 1, places=4)
