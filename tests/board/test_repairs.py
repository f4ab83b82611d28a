"""The card's script for its data partition, on a loop device, so that many kinds of damage are quick to try."""
import json
import os
import random
import re
import tempfile
import unittest
from pathlib import Path

from card import BUILT, Card, tool

SCRIPT = BUILT.parents[1] / "deploy/card/root/usr/lib/card/mount-data"
PROGRAM = os.environ.get("WMBUS_BRIDGE", BUILT.parent / "bin/wmbus-bridge")
RANDOM = random.Random(27)


class Repairs(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.card = Card(cls.folder)
        for name in "boot", "data", "run":
            (cls.folder / name).mkdir()
        # A container may not grow a mounted file system, so the script's own growing is left to the boot under qemu.
        cls.start("device=$(findmnt -no SOURCE data); umount data && e2fsck -fp $device && resize2fs $device")
        # The first copy is as a power cut leaves it. The second has nothing in its journal that could mend damage.
        cls.start("wmbus-bridge meters add 12345678 --name Attic --state data/state; sync; cp card.img cut.img; "
                  f"cp {BUILT.parents[1]}/config/wmbus-bridge.toml data; umount data; cp card.img sound.img")

    @classmethod
    def start(cls, then, *loop_options):
        environment = {f"CARD_{name.upper()}": cls.folder / name for name in ("boot", "data", "run")}
        environment["PATH"] = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
        disk = tool("losetup", "--find", "--show", "--partscan", *loop_options, cls.card.path).decode().strip()
        try:
            return tool("unshare", "--mount", "bash", "-c",
                        f"partx --update {disk}; mount -t tmpfs tmpfs run; mount -t tmpfs {disk}p1 boot; "
                        f"{SCRIPT} >log 2>&1; {then}", cwd=cls.folder, env=environment).decode()
        finally:
            tool("losetup", "--detach", disk)

    def setUp(self):
        tool("cp", self.folder / "sound.img", self.card.path)

    def outcome(self, *loop_options):
        """The notices, and the names of the meters."""
        notices, meters = self.start("cat data/state/notice.*; echo @; wmbus-bridge meters list --json "
                                     "--state data/state || echo []", *loop_options).split("@")
        return notices, [meter["name"] for meter in json.loads(meters)]

    def test_a_power_cut_is_no_damage(self):
        tool("cp", self.folder / "cut.img", self.card.path)
        self.assertEqual(self.outcome(), ("", ["Attic"]))

    def test_a_clock_that_is_behind_is_no_damage(self):
        for field in "mtime", "wtime", "lastcheck":
            tool("debugfs", "-w", "-R", f"ssv {field} 20900101", f"{self.card.path}?offset={self.card.partition(2)[0]}")
        self.assertEqual(self.outcome(), ("", ["Attic"]))

    def test_no_block_of_the_file_systems_own_costs_the_meters(self):
        partition = f"{self.card.path}?offset={self.card.partition(2)[0]}"
        layout = tool("dumpe2fs", partition).decode()
        inodes = [re.search(rb"block (\d+),", tool("debugfs", "-R", f"imap {name}", partition))[1]
                  for name in ("/", "/state", "/state/store.db", "/state/store.good.db", "<8>")]
        cases = [[0], [1], *([int(block)] for block in re.findall(r"bitmap at (\d+)", layout)[:2] + inodes),
                 *(self.card.blocks_of(name)[:1] for name in ("/", "/state", "/lost+found", "<8>")),
                 [0, 1, *self.card.blocks_of("/state")], [0, 1, 32768, 32769, *self.card.blocks_of("/")]]
        for blocks in cases:
            for content in bytes(4096), RANDOM.randbytes(4096):
                with self.subTest(blocks=blocks, is_noise=any(content)):
                    self.setUp()
                    tool("debugfs", "-w", "-R", "ssv state 3", partition)  # as the kernel notes an error
                    for block in blocks:
                        self.card.overwrite_data(block, content)
                    notices, names = self.outcome()
                    self.assertEqual(names, ["Attic"], (self.folder / "log").read_text())
                    self.assertIn("is repaired. Meters in the list: 1.", notices)
                    self.assertNotIn("config file", notices)
                    self.assertIn(b"has_journal", tool("dumpe2fs", "-h", partition))

    def test_a_lost_entry_of_the_partition_table_is_made_again(self):
        with self.card.path.open("r+b") as card:
            card.seek(462)
            card.write(bytes(16))
        self.assertEqual(self.outcome(), ("", ["Attic"]))

    def test_a_loss_is_told(self):
        for megabytes in 4, 8, 32, 32, 64, 600:
            with self.subTest(megabytes=megabytes):
                self.setUp()
                for megabyte in range(megabytes):
                    self.card.overwrite_data(256 * megabyte, RANDOM.randbytes(1 << 20))
                notices, names = self.outcome()
                self.assertIn("Meters in the list: 1." if names else "Meters, keys and days are lost", notices)
                self.assertNotIn("cannot be written", notices)
        self.assertEqual(names, [])

    def test_a_card_that_cannot_be_written_is_served_from_memory(self):
        notices, names = self.outcome("--read-only")
        self.assertEqual(names, ["Attic"])
        self.assertRegex(notices, "^The card cannot be written[^\n]*\n$")
