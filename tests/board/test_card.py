"""One card's life under qemu. Each step goes on from the card that the last one left."""
import contextlib
import http.client
import io
import itertools
import json
import random
import re
import socket
import tempfile
import threading
import time
import unittest
import zipfile
from pathlib import Path

from PIL import Image

import cable
import wires
from board import GENERIC, PI_3, SERIAL_NUMBER, WITH_WATCHDOG, Board, eventually
from card import BUILT, SIZE, Card, tool

PASSWORD = "Kellertür = #7"
FIXED, LEASED = "192.168.77.50", "192.168.77.60"
POWER_CUTS = 20


class CardsLife(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cable.plug_in()
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.card = Card(cls.folder)
        cls.kept = {}
        tool("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-C", "installer", "-f", cls.folder / "key")

    def edit_setup(self, **entries):
        """As Notepad saves "Unicode"."""
        content = self.card.read("wmbus-bridge.txt")
        text = content.decode("utf-16" if content.startswith(b"\xff\xfe") else "ascii")
        for name, value in entries.items():
            text, count = re.subn(f"(?m)^({name.replace('_', '-')} =).*\r$", rf"\1 {value}\r", text)
            self.assertEqual(count, 1, name)
        self.card.write("wmbus-bridge.txt", text.encode("utf-16"))

    def power_on(self, machine=GENERIC):
        board = Board(self.card, machine)
        self.addCleanup(board.cut_power)
        wires.play_stick(board.radio)
        return board

    def boot(self, machine=GENERIC, address=FIXED):
        board = self.power_on(machine).wait_for_page(address)
        board.call("POST", "session", {"password": PASSWORD})
        return board

    def findings(self, board, kind):
        return [finding["detail"] for finding in board.call("GET", "check") if finding["kind"] == kind]

    def panel(self, board):
        return board.shell("wmbus-bridge panel --press help,esc").decode()

    def assert_meter_is_read(self, board, litres):
        eventually(lambda: board.call("GET", "status")["radios"][0]["state"] == "listening")
        wires.send(board.radio, litres)
        eventually(lambda: wires.volume_record(litres) in wires.read_slave(board.bus, 7), 60)

    def test_00_holds_nothing_of_the_builder_and_what_its_sbom_says(self):
        root = self.folder / "root"
        tool("unsquashfs", "-d", root, self.card.copy_out("root.squashfs"), "etc", "var", "root")
        files = {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*")
                 if path.is_file() and not path.is_symlink()}
        for trace in f"@{socket.gethostname()}", str(BUILT), "nameserver ", "PRIVATE KEY":
            self.assertEqual([name for name in files if trace.encode() in files[name]], [], trace)
        self.assertEqual([name for name in files if re.match("etc/apt|var/(lib/apt|log)", name)], [])
        self.assertEqual((files["etc/hostname"], files["etc/machine-id"]), (b"wmbus-bridge\n", b""))
        self.assertRegex(files["etc/shadow"], rb"^([^:]+:[*!]+:.*\n)+$")
        parts = json.loads(next(BUILT.glob("*.cdx.json")).read_text())["components"]
        self.assertLessEqual(set(re.findall("(?m)^Package: (.*)", files["var/lib/dpkg/status"].decode())),
                             {part["name"] for part in parts})

    def test_01_is_found_by_a_laptop_as_it_comes(self):
        board = self.power_on()
        board.wait_for_page(eventually(lambda: cable.look_up("wmbus-bridge.local")))
        self.assertRegex(board.address, r"^169\.254\.")
        self.assertEqual(sum(self.card.partition(2)), SIZE)
        with self.assertRaises(ConnectionRefusedError):
            socket.create_connection((board.address, 22))
        page = tool("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                    "--disable-component-update", f"--user-data-dir={self.folder / 'browser'}", "--no-proxy-server",
                    f"--host-resolver-rules=MAP wmbus-bridge.local {board.address}", "--ignore-certificate-errors",
                    "--virtual-time-budget=60000", "--dump-dom", "http://wmbus-bridge.local/")
        self.assertIn(b"Web code", page)
        self.kept["certificate"] = board.certificate()

    def test_02_is_set_up_by_its_text_file_and_its_page(self):
        self.edit_setup(password=PASSWORD, name="Cellar-7", address=f"{FIXED}/24", time_server=cable.OUR_ADDRESS,
                        display="hdmi", keypad="usb", rtc="sundial", ssh_key=(self.folder / "key.pub").read_text()[:-1])
        self.assertTrue(self.card.holds(PASSWORD.encode("utf-16-le")))
        self.enterContext(cable.time_server(time.time))
        board = self.boot()
        self.assertFalse(self.card.holds(PASSWORD.encode("utf-16-le")))
        self.assertEqual(board.certificate(), self.kept.setdefault("certificate", board.certificate()))
        self.assertEqual(eventually(lambda: cable.look_up("cellar-7.local")), FIXED)
        self.assertRegex("\n".join(self.findings(board, "card-setup")), "^[^\n]*rtc = sundial is not used[^\n]*$")
        self.assertIn("CHECK THE SETUP FILE", self.panel(board))
        eventually(lambda: board.call("GET", "status")["clock"]["basis"] == "network")

        devices = [device["device"] for device in board.call("GET", "devices")]
        self.assertIn("/dev/ttyAMA0", devices)
        stick, = (device for device in devices if "/by-id/" in device)
        board.call("POST", "connections", {"kind": "radio", "entry": f"cul:{stick}"})
        board.call("POST", "connections", {"kind": "slave", "entry": "serial:/dev/ttyAMA0"}, PASSWORD)
        board.call("POST", "meters", {"meter": wires.METER, "name": "Flat 1", "key": wires.KEY.hex(), "primary": 7})
        self.assert_meter_is_read(board, 1001)
        self.kept["backup"] = board.call("POST", "backup", {"password": PASSWORD})

        self.assertEqual(board.shell("systemctl is-system-running --wait || systemctl --failed"), b"running\n")
        self.assertEqual(board.shell("findmnt -rno TARGET -t squashfs,vfat,ext4 -O rw").split(),
                         [b"/data", b"/var/lib/wmbus-bridge"])
        self.assertGreater(int(board.shell("df -B1 --output=size /data").split()[1]), SIZE / 2)

    def test_03_has_a_display_keys_and_a_watchdog(self):
        self.edit_setup(rtc="")
        board = self.boot(WITH_WATCHDOG)
        self.assertEqual(self.findings(board, "card-setup"), [])
        board.press("ret", "ret", "3")
        self.assertIn(b"M-Bus wireless", board.shell("wmbus-bridge panel --png /tmp/panel.png"))
        drawn = Image.open(io.BytesIO(board.shell("cat /tmp/panel.png"))).convert("L").resize((128, 64), Image.NEAREST)
        width, height, pixels = board.screen()
        scale = min(width // 128, height // 64)
        left, top = (width - 128 * scale) // 2, (height - 64 * scale) // 2
        shown = Image.frombytes("RGB", (width, height), pixels).convert("L").resize(
            (128, 64), Image.NEAREST, (left, top, width - left, height - top))
        self.assertEqual(*([pixel == picture.getpixel((127, 63)) for pixel in picture.getdata()]
                           for picture in (shown, drawn)))

        board.events.clear()
        board.shell("echo 0 >/proc/sys/kernel/panic; (sleep 2; echo c >/proc/sysrq-trigger) >/dev/null 2>&1 &")
        eventually(lambda: board.tell("query-status") and "WATCHDOG" in board.events)
        board.wait_for_page(FIXED)

    def test_04_loses_no_acknowledged_change_in_power_cuts(self):
        chance = random.Random(27)
        numbers = itertools.count(70000000)
        acknowledged = {}

        def change(board):
            with contextlib.suppress(OSError, http.client.HTTPException):
                for number in numbers:
                    meter, name = str(number), f"Room {number}"
                    board.call("POST", "meters", {"meter": meter, "name": name, "key": 4 * meter})
                    acknowledged[meter] = name

        for cut in range(POWER_CUTS + 1):
            board = self.boot()
            listed = {meter["id"]: meter["name"] for meter in board.call("GET", "meters") if meter["has_key"]}
            self.assertLessEqual(acknowledged.items(), listed.items())
            self.assertEqual(self.findings(board, "data-damaged") + self.findings(board, "store-damaged"), [])
            if cut < POWER_CUTS:
                before = len(acknowledged)
                changer = threading.Thread(target=change, args=[board], daemon=True)
                changer.start()
                eventually(lambda: len(acknowledged) > before, 60)
                time.sleep(chance.uniform(0, 4))
                board.cut_power()
        print(f"{len(acknowledged)} changes", end=" ", flush=True)
        self.assert_meter_is_read(board, 1002)

    def test_05_is_updated_by_copying_files_onto_it(self):
        with zipfile.ZipFile(next(BUILT.glob("*_update.zip"))) as update:
            self.card.mtool("mdel", "::root.squashfs", "::vmlinuz", "::initrd.img")
            for name in update.namelist():
                self.card.write(name, update.read(name))
        board = self.boot()
        self.assertEqual(board.certificate(), self.kept["certificate"])
        self.assert_meter_is_read(board, 1003)
        board.shell("exec 2>/dev/null; fallocate -l 4G /data/filler; cat /dev/zero >>/data/filler; sync")

    def test_06_serves_from_a_full_data_partition(self):
        board = self.boot()
        self.assert_meter_is_read(board, 1004)
        board.call("POST", "meters", {"meter": "11112222"}, status=422)
        self.assertTrue(self.findings(board, "store-failing"))
        self.assertIn("MEMORY FAULT", self.panel(board))
        board.shell("rm /data/filler")
        eventually(lambda: not self.findings(board, "store-failing"), 60)
        board.call("POST", "meters", {"meter": "11112222"})
        board.shell("echo 'radios = [' >>/data/wmbus-bridge.toml; systemctl stop wmbus-bridge; sync; fsfreeze -f /data")

    def test_07_repairs_its_data_partition(self):
        for block in 0, 1, *self.card.blocks_of("/state"):
            self.card.overwrite_data(block, bytes(4096))
        board = self.boot()
        self.assertIn("is repaired. Meters in the list", "".join(self.findings(board, "data-damaged")))
        self.assertRegex(self.findings(board, "card-setup")[0], "factory's config file is used.*line")
        self.assertIn("DATA WAS DAMAGED", self.panel(board))
        self.assertEqual(board.certificate(), self.kept["certificate"])
        board.call("GET", "meters/11112222")
        self.assert_meter_is_read(board, 1005)

    def test_08_starts_empty_on_a_ruined_one_and_takes_a_backup(self):
        noise = random.Random(8).randbytes(1 << 20)
        for megabyte in range(self.card.partition(2)[1] >> 20):
            self.card.overwrite_data(256 * megabyte, noise)
        (self.folder / "hosts").unlink()
        self.edit_setup(password=PASSWORD)
        board = self.boot()
        self.assertIn("made anew. Meters, keys and days are lost", "".join(self.findings(board, "data-damaged")))
        self.assertIn("DATA WAS DAMAGED", self.panel(board))
        board.call("POST", "restore", self.kept["backup"], PASSWORD)
        self.assert_meter_is_read(board, 1006)
        board.shell("systemctl stop wmbus-bridge")

    def test_09_boots_as_a_pi_3_without_a_clock(self):
        self.edit_setup(address="", time_server="", display="", keypad="")
        self.enterContext(cable.dhcp_server(LEASED))
        board = self.boot(PI_3, LEASED)
        self.assertTrue(self.findings(board, "clock"))
        self.assertEqual(wires.read_slave(board.bus, 7), b"", "a reading of unknown age")
        self.assertTrue(self.findings(board, "data-damaged"), "until someone has seen it")
        board.call("POST", "damage/dismiss")
        self.assertEqual(self.findings(board, "data-damaged"), [])

        stick, = (device["device"] for device in board.call("GET", "devices") if "/by-id/" in device["device"])
        old, = (one["entry"] for one in board.call("GET", "connections") if one["kind"] == "radio")
        board.call("POST", "connections", {"kind": "radio", "entry": f"cul:{stick}", "replaces": old})
        self.assert_meter_is_read(board, 1007)
        board.call("POST", "clock/confirm", {"time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())})
        self.assertEqual(self.findings(board, "clock"), [])
        self.assertAlmostEqual(int(board.shell("date +%s")), time.time(), delta=120)
        self.assertEqual(board.shell("ls /dev/i2c-1"), b"/dev/i2c-1\n")
        self.assertIn(SERIAL_NUMBER, board.shell("cat /etc/machine-id").decode())
