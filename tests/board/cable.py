"""The installer's end of the network cable. It needs a network namespace of its own, so nothing leads out."""
import contextlib
import socket
import struct
import subprocess
import threading

from card import tool

TAP = "cable"
OUR_ADDRESS = "192.168.77.1"


def plug_in():
    assert [name for _, name in socket.if_nameindex() if tool("ip", "addr", "show", "up", "dev", name)] == []
    tool("ip", "tuntap", "add", TAP, "mode", "tap")
    for address in f"{OUR_ADDRESS}/24", "169.254.0.1/16":
        tool("ip", "addr", "add", address, "dev", TAP)
    for link in "lo", TAP:
        tool("ip", "link", "set", link, "up")
    tool("ip", "route", "add", "224.0.0.0/4", "dev", TAP)


def look_up(name):
    """By multicast DNS; None if nobody answers."""
    question = b"".join(bytes([len(label)]) + label.encode() for label in name.split(".")) + b"\0\0\1\0\1"
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as line:
        line.settimeout(1)
        line.bind(("", 5353))
        line.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                        socket.inet_aton("224.0.0.251") + socket.inet_aton(OUR_ADDRESS))
        line.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
        line.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 255)
        line.sendto(struct.pack(">6H", 0, 0, 1, 0, 0, 0) + question, ("224.0.0.251", 5353))
        with contextlib.suppress(TimeoutError):
            while True:
                answer, (sender, _) = line.recvfrom(9000)
                if answer[2] & 0x80 and question[:-4] in answer and b"\0\4" + socket.inet_aton(sender) in answer:
                    return sender
    return None


@contextlib.contextmanager
def dhcp_server(address):
    with subprocess.Popen(["dnsmasq", "--no-daemon", "--conf-file=", "--port=0", f"--interface={TAP}", "--no-ping",
                           "--leasefile-ro", f"--dhcp-range={address},{address}"], stderr=subprocess.DEVNULL) as server:
        try:
            yield
        finally:
            server.terminate()


@contextlib.contextmanager
def time_server(now):
    def answer():
        while (request := line.recvfrom(100))[0]:
            stamp = struct.pack(">Q", int((now() + 2_208_988_800) * 2**32))
            line.sendto(b"\x24\x01\x06\xec" + bytes(8) + b"TEST" + stamp + request[0][40:48] + 2 * stamp, request[1])

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as line:
        line.bind((OUR_ADDRESS, 123))
        thread = threading.Thread(target=answer)
        thread.start()
        try:
            yield
        finally:
            line.sendto(b"", (OUR_ADDRESS, 123))
            thread.join()
