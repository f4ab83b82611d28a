"""Starts the built program for the interop tests."""
import os
import re
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("WMBUS_BRIDGE", ROOT / "build/bin/wmbus-bridge")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition):
    end = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < end, "it did not happen"
        time.sleep(0.1)


class ApplianceCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.bus = self.folder / "bus"

    def start(self, radio, *options):
        process = self.enterContext(subprocess.Popen(
            [PROGRAM, "run", "--state", self.folder / "state", "--serial-number", "00012345", "--install",
             "--radio", radio, "--slave", f"pty:{self.bus}", "--slave", "tcp:127.0.0.1:0", *options],
            stdout=subprocess.PIPE, text=True))
        self.addCleanup(process.terminate)
        self.port, *self.other_ports = re.findall(r"127.0.0.1:(\d+)", process.stdout.readline())

    def command(self, *words):
        return subprocess.check_output([PROGRAM, *words, "--state", self.folder / "state"], text=True)
