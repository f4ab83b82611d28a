"""A water meter behind a stand-in CUL stick, and a wired master."""
import contextlib
import threading

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

METER = "24681357"
KEY = b"a key for a card"


def volume_record(litres):
    return bytes.fromhex("0413") + litres.to_bytes(4, "little")


def with_crc(block):
    crc = 0
    for byte in block:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x3D65 if crc & 0x8000 else 0)) & 0xFFFF
    return block + (crc ^ 0xFFFF).to_bytes(2, "big")


def frame(litres):
    """In security mode 5 and frame format A."""
    address, access = bytes.fromhex("7452") + bytes.fromhex(METER)[::-1] + bytes([1, 7]), bytes([litres % 256])
    secret = Cipher(algorithms.AES(KEY), modes.CBC(address + 8 * access)).encryptor().update(
        (b"\x2f\x2f" + volume_record(litres)).ljust(16, b"\x2f"))
    rest = b"\x7a" + access + bytes.fromhex("001005") + secret
    return with_crc(bytes([9 + len(rest), 0x44]) + address) + with_crc(rest[:16]) + with_crc(rest[16:])


def play_stick(line):
    def answer():
        with contextlib.suppress(OSError):
            heard = b""
            while more := line.recv(100):
                *requests, heard = (heard + more).split(b"\n")
                for request in requests:
                    line.sendall({b"V": b"V 1.67 CUL868\r\n", b"brt": b"TMODE\r\n", b"brc": b"CMODE\r\n"}
                                 .get(request.strip(), b""))

    threading.Thread(target=answer, daemon=True).start()


def send(line, litres):
    line.sendall(b"b" + frame(litres).hex().upper().encode() + b"8020\r\n")


def read_slave(line, primary):
    """The answer to REQ_UD2, or nothing."""
    line.sendall(bytes([0x10, 0x5B, primary, 0x5B + primary, 0x16]))
    line.settimeout(3)
    answer = b""
    with contextlib.suppress(TimeoutError):
        while len(answer) < 2 or len(answer) < answer[1] + 6:
            answer += line.recv(300)
    return answer if answer and sum(answer[4:-2]) % 256 == answer[-2] else b""
