"""Runs each command of a compilation database, without making code. Fails if any does."""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor


def parses(entry):
    command = entry["command"] + " -fsyntax-only"
    return subprocess.run(command, shell=True, cwd=entry["directory"]).returncode == 0


with open(sys.argv[1]) as database, ThreadPoolExecutor(os.cpu_count()) as pool:
    results = list(pool.map(parses, json.load(database)))
print(f"{sum(results)} of {len(results)} files compile alone")
sys.exit(0 if results and all(results) else 1)
