"""Counts the demodulator's instructions on arm64, under qemu-user.

usage: sdr_arm.py PROGRAM SYSROOT RTL_433_ROOT
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from sdr import COSTED_AIR, NAME_OF_AIR, RATE, SYNTH, frames_in, rivals, synthesise

FRAMES = 100


def count(plugin: Path, root: str, command: list[str]) -> tuple[int, int]:
    """Instructions, and frames heard."""
    run = subprocess.run(["qemu-aarch64", "-L", root, "-plugin", plugin, *command], capture_output=True, check=True)
    return int(re.findall(rb"^instructions (\d+)$", run.stderr, re.MULTILINE)[-1]), frames_in(run.stdout)


def main() -> None:
    if not SYNTH.exists():
        sys.exit(f"These figures need {SYNTH}")
    roots = sys.argv[2:4]
    with tempfile.TemporaryDirectory() as folder:
        plugin, path = Path(folder) / "counter.so", Path(folder) / NAME_OF_AIR
        source = Path(__file__).with_name("instruction_counter.cpp")
        subprocess.check_call(["g++", "-O2", "-shared", "-fPIC", source, "-o", plugin])
        commands = rivals(path, f"{roots[1]}/usr/bin/rtl_433")
        path.touch()
        starts = [count(plugin, root, command)[0] for root, command in zip(roots, commands.values())]
        for snr, condition in COSTED_AIR:
            synthesise(path, "T,Ca,Cb", snr, 868950000, FRAMES, condition)
            seconds = path.stat().st_size / 2 / RATE
            print(f"On arm64 at {snr} dB {condition}")
            costs = []
            for (name, command), root, start in zip(commands.items(), roots, starts):
                instructions, heard = count(plugin, root, command)
                costs.append((instructions - start) / seconds / 1e6)
                print(f"{name}: {costs[-1]:.1f} million instructions for a second of air, "
                      f"without {start / 1e6:.1f} million to start; {heard} of {FRAMES} heard")
            print(f"Ratio {costs[0] / costs[1]:.2f}, on {seconds:.1f} s of samples")


main()
