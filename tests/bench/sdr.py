"""Measures the demodulator, and draws docs/sensitivity.svg. usage: sdr.py PROGRAM"""
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SYNTH = ROOT.parent / "shared/acceptance/synth_iq.py"
HARD = SYNTH.with_name("hard_iq.py")
BOTH_CHANNELS = 868625000
RATE = 1600000
LEVELS = (-2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 20)
NEIGHBOURS = (("T", "cw:3:150"), ("Ca,Cb", "cw:3:-150"), ("S", "cw:0:150"), ("S", "fsk:868.42:3"),
              ("S", "lora:868.5:6"), ("T", "fsk:869.2:30"), ("T", "cw:20:130"), ("S", "lora:868.5:20"),
              ("T,Ca,Cb", "cw:6"), ("Ca,Cb", "fsk:868.95:3"))
COSTED_AIR = ((25, ""), (8, ""), (20, "cw:3:150"))
NAME_OF_AIR = "air_1600k.cu8"  # rtl_433 takes the rate from the name
CURVES = {"S": ("S", 868300000, "#1b9e77"), "T": ("T", 868950000, "#d95f02"), "C": ("Ca,Cb", 868950000, "#7570b3")}


def sniff(path: object, centre: int) -> list[str]:
    return [sys.argv[1], "sniff", "--radio", f"iq:{path},rate={RATE},centre={centre}"]


def synthesise(path: Path, modes: str, snr: float, centre: int, count: int, condition: str = "") -> set[str]:
    options = (f"--modes {modes} --snr {snr} --rate {RATE} --centre {centre} --count {count} "
               f"--seed {round(100 + 10 * snr)}").split()
    generator = [HARD, "--condition", condition] if condition else [SYNTH]
    return set(subprocess.check_output([sys.executable, "-B", *generator, path, *options], text=True).split())


def share_heard(path: Path, modes: str, snr: float, centre: int, count: int, condition: str = "") -> float:
    sent = synthesise(path, modes, snr, centre, count, condition)
    printed = subprocess.check_output(sniff(path, centre), text=True)
    heard = [line.split(";")[7].lower() for line in printed.splitlines()]
    if wrong := len(heard) - len(set(heard) & sent):
        print(f"{modes} at {snr} dB {condition}: {wrong} came twice, or were never sent")
    return len(set(heard) & sent) / len(sent)


def half_heard_at(path: Path, modes: str) -> float:
    levels = np.arange(3, 6.1, 0.5)
    return float(np.interp(0.5, [share_heard(path, modes, snr, BOTH_CHANNELS, 400, "plain") for snr in levels], levels))


def plot(shares: dict[str, list[float]]) -> str:
    def x(level: float) -> float:
        return 104 + 22 * level

    def y(share: float) -> float:
        return round(250 - 230 * share, 1)

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" width="560" height="300" '
             'font-family="sans-serif" font-size="12">',
             '<rect width="560" height="300" fill="white"/>',
             '<text x="300" y="290" text-anchor="middle">'
             'carrier over the noise in 200 kHz (dB)</text>']
    for level in range(-2, 21, 2):
        parts.append(f'<path d="M{x(level)} 20V250" stroke="#ddd"/>'
                     f'<text x="{x(level)}" y="267" text-anchor="middle">{level}</text>')
    for percent in range(0, 101, 25):
        height = y(percent / 100)
        parts.append(f'<path d="M60 {height}H544" stroke="#ddd"/>'
                     f'<text x="54" y="{height + 4}" text-anchor="end">{percent}%</text>')
    for row, (name, curve) in enumerate(shares.items()):
        colour = CURVES[name][2]
        points = " ".join(f"{x(level)},{y(share)}" for level, share in zip(LEVELS, curve))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
                     f'<text x="450" y="{170 + 18 * row}" fill="{colour}">mode {name} heard</text>')
    return "\n".join([*parts, "</svg>\n"])


def rivals(path: Path, rtl_433: str = "rtl_433") -> dict[str, list[str]]:
    return {"wmbus-bridge": sniff(path, 868950000), "rtl_433": [rtl_433, "-R", "104", "-Y", "minmax", "-r", str(path)]}


def frames_in(output: bytes) -> int:
    return output.count(b"model") or output.count(b"\n")


def cpu_and_lines(command: list[str]) -> tuple[float, float, int]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(command, stderr=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    user = after.ru_utime - before.ru_utime
    return user + after.ru_stime - before.ru_stime, user, frames_in(output)


def compare_cpu(path: Path, snr: int, condition: str = "") -> None:
    synthesise(path, "T,Ca,Cb", snr, 868950000, 1000, condition)
    print(f"At {snr} dB {condition}")
    commands = rivals(path)
    runs = [[cpu_and_lines(command) for command in commands.values()] for _ in range(9)]
    medians = [[statistics.median(column) for column in zip(*results)] for results in zip(*runs)]
    for name, (total, user, heard) in zip(commands, medians):
        print(f"{name}: {total:.2f} s of CPU, {user:.2f} s in user mode, {heard} of 1000 heard")
    ours, theirs = medians
    print(f"CPU ratio {ours[0] / theirs[0]:.2f}, or {ours[1] / theirs[1]:.2f} in user mode alone, "
          f"on {path.stat().st_size / 2 / RATE:.0f} s of samples")


def listen_to_noise() -> None:
    """Each second has another offset into one pool of noise, and another pattern of sign flips, so none repeats."""
    random = np.random.default_rng(1)
    pool = np.clip(np.rint(random.normal(127.5, 8, 32 * RATE)), 0, 255).astype(np.uint8)
    flips = random.integers(2, size=32 * RATE, dtype=np.uint8) * np.uint8(255)
    with tempfile.TemporaryFile() as output:
        command = sniff("-", BOTH_CHANNELS)
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output) as program:
            for first, second in random.integers(30 * RATE, size=(3600, 2)):
                program.stdin.write((pool[first:first + 2 * RATE] ^ flips[second:second + 2 * RATE]).data)
        output.seek(0)
        print(f"An hour of noise: {len(output.readlines())} telegrams or complaints, exit code {program.returncode}")


def main() -> None:
    listen_to_noise()
    if not SYNTH.exists():
        sys.exit(f"The other figures need {SYNTH}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / NAME_OF_AIR
        for snr, condition in COSTED_AIR:
            compare_cpu(path, snr, condition)
        for modes, condition in NEIGHBOURS:
            print(f"{modes} beside {condition}: {share_heard(path, modes, 20, BOTH_CHANNELS, 200, condition):.1%}")
        print(f"Half heard: T at {half_heard_at(path, 'T'):.1f} dB, C at {half_heard_at(path, 'Ca,Cb'):.1f} dB")
        shares = {name: [share_heard(path, modes, snr, centre, 400) for snr in LEVELS]
                  for name, (modes, centre, _) in CURVES.items()}
    print("dB" + "".join(f"{level:7}" for level in LEVELS))
    for name, curve in shares.items():
        print(f"{name} " + "".join(f"{share:7.1%}" for share in curve))
    (ROOT / "docs/sensitivity.svg").write_text(plot(shares))


if __name__ == "__main__":
    main()
