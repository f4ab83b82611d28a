"""A card with the image on it, as a PC with a card reader sees it."""
import lzma
import mmap
import struct
import subprocess
from pathlib import Path

BUILT = Path(__file__).resolve().parents[2] / "build/card"
SIZE = 2 << 30


def tool(*words, **options):
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, **options).stdout


class Card:
    def __init__(self, folder):
        self.folder = folder
        self.path = folder / "card.img"
        with lzma.open(next(BUILT.glob("*.img.xz"))) as packed, self.path.open("wb") as card:
            while block := packed.read(1 << 20):
                card.write(block) if any(block) else card.seek(len(block), 1)
            card.truncate(SIZE)

    def partition(self, number):
        """Its start and its size, in bytes."""
        with self.path.open("rb") as card:
            return [512 * sectors for sectors in struct.unpack_from("<II", card.read(512), 438 + 16 * number)]

    def mtool(self, name, *words, **options):
        return tool(name, "-i", f"{self.path}@@{self.partition(1)[0]}", *words, **options)

    def read(self, name):
        return self.mtool("mcopy", f"::{name}", "-")

    def copy_out(self, name):
        (self.folder / name).write_bytes(self.read(name))
        return self.folder / name

    def write(self, name, content):
        self.mtool("mcopy", "-o", "-", f"::{name}", input=content)

    def holds(self, content):
        with self.path.open("rb") as card, mmap.mmap(card.fileno(), 0, prot=mmap.PROT_READ) as everything:
            return everything.find(content) >= 0

    def blocks_of(self, name):
        return [int(block) for block in
                tool("debugfs", "-R", f"blocks {name}", f"{self.path}?offset={self.partition(2)[0]}").split()]

    def overwrite_data(self, block, content):
        with self.path.open("r+b") as card:
            card.seek(self.partition(2)[0] + 4096 * block)
            card.write(content)
