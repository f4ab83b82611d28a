"""A board under qemu, with what is plugged into it."""
import http.client
import json
import socket
import ssl
import subprocess
import time
import urllib.parse

import cable
from card import tool

PATIENCE = 600
SERIAL_NUMBER = "000000001234abcd"

GENERIC = ("-M virt -cpu cortex-a53 -m 1024 -drive {card},if=virtio -device virtio-net-pci,netdev=cable,romfile= "
           "-device qemu-xhci -device bochs-display,romfile= -device virtio-keyboard-pci")
# Only where it is tried: on a busy host, qemu starts systemd more slowly than the watchdog allows.
WITH_WATCHDOG = GENERIC + " -device i6300esb"
PI_3 = "-M raspi3b -dtb {tree} -drive {card},if=sd -device usb-net,netdev=cable"


def eventually(look, patience=PATIENCE):
    end = time.monotonic() + patience
    while True:
        try:
            if seen := look():
                return seen
        except OSError as error:
            seen = error
        assert time.monotonic() < end, f"it did not happen: {seen!r}"
        time.sleep(0.5)


class Board:
    """qemu has no Pi firmware, so it is handed the card's own kernel, tree and command line."""

    def __init__(self, card, machine=GENERIC):
        self.folder = card.folder
        self.address = None
        self.cookie = ""
        line = card.read("cmdline.txt").decode().strip()
        if machine == PI_3:
            line += " systemd.watchdog_device=/dev/absent"  # qemu's resets the board as soon as it is armed
        tree = card.copy_out("bcm2837-rpi-3-b.dtb")
        tool("fdtput", "-t", "s", tree, "/", "serial-number", SERIAL_NUMBER)  # as the firmware does
        parts = machine.format(card=f"file={card.path},format=raw", tree=tree).split()
        for name in "monitor", "bus", "radio":
            (self.folder / name).unlink(missing_ok=True)
            parts += ["-chardev", f"socket,id={name},path={self.folder / name},server=on,wait=on"]
        parts += ["-kernel", card.copy_out("vmlinuz"), "-initrd", card.copy_out("initrd.img"), "-append", line,
                  "-netdev", f"tap,id=cable,ifname={cable.TAP},script=no,downscript=no", "-mon", "monitor,mode=control",
                  "-serial", "chardev:bus", "-device", "usb-serial,chardev=radio"]
        with (self.folder / "qemu.log").open("w") as log:
            self.qemu = subprocess.Popen(["qemu-system-aarch64", "-nodefaults", "-display", "none", *parts], stderr=log)
        self.monitor, self.bus, self.radio = (eventually(lambda: self.connect(name), 30)
                                              for name in ("monitor", "bus", "radio"))
        self.replies = self.monitor.makefile()
        self.events = []
        self.tell("qmp_capabilities")

    def connect(self, name):
        line = socket.socket(socket.AF_UNIX)
        try:
            line.connect(str(self.folder / name))
        except OSError:
            line.close()
            raise
        return line

    def cut_power(self):
        self.qemu.kill()
        self.qemu.wait()
        for line in self.replies, self.monitor, self.bus, self.radio:
            line.close()

    def tell(self, command, **arguments):
        self.monitor.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        while "return" not in (reply := json.loads(self.replies.readline())):
            assert "error" not in reply, reply
            self.events.append(reply.get("event"))
        return reply

    def press(self, *keys):
        for key in keys:
            self.tell("send-key", keys=[{"type": "qcode", "data": key}])
            time.sleep(1)

    def screen(self):
        """Width, height, and three bytes for each pixel."""
        self.tell("screendump", filename=str(self.folder / "screen.ppm"))
        _, size, _, pixels = (self.folder / "screen.ppm").read_bytes().split(b"\n", 3)
        return *map(int, size.split()), pixels

    def wait_for_page(self, address):
        self.address = address
        eventually(lambda: self.call("GET", "session"))
        return self

    def certificate(self):
        return ssl.get_server_certificate((self.address, 443))

    def call(self, method, path, body=None, password="", status=200):
        tls = ssl.create_default_context()
        tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
        line = http.client.HTTPSConnection(self.address, context=tls, timeout=3)
        try:
            line.connect()
            line.sock.settimeout(60)
            line.request(method, f"/api/v1/{path}", body if body is None or type(body) is bytes else json.dumps(body), {
                "Cookie": self.cookie, "X-Requested-With": "test", "Content-Type": "application/json",
                **({"X-Password": urllib.parse.quote(password)} if password else {})})
            response = line.getresponse()
            content = response.read()
        finally:
            line.close()
        assert response.status == status, (path, response.status, content)
        self.cookie = response.getheader("Set-Cookie", self.cookie).split(";")[0]
        return json.loads(content) if "json" in response.getheader("Content-Type") else content

    def shell(self, command, check=True):
        """The host key is learnt at the first visit, and must stay the same."""
        return subprocess.run(
            ["ssh", "-F", "none", "-i", self.folder / "key", "-o", f"UserKnownHostsFile={self.folder / 'hosts'}",
             "-o", "StrictHostKeyChecking=accept-new", "-o", "BatchMode=yes", "-o", "ConnectionAttempts=30",
             "-o", "ServerAliveInterval=20", "-o", "LogLevel=ERROR", f"root@{self.address}", command],
            stdout=subprocess.PIPE, check=check).stdout
