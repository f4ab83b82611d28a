"""Has the compiler parse each source file of a compilation database by itself. Fails if one does not compile."""
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def commands_of(entry):
    unit = entry["file"]
    if "/headers-" in unit:
        return []
    files = re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]
    compiler = entry["command"].rpartition(" -o ")[0]
    return [f"{compiler} -fsyntax-only '{file}'" for file in files]


commands = [command for entry in json.loads(Path(sys.argv[1]).read_text()) for command in commands_of(entry)]
with ThreadPoolExecutor(os.cpu_count()) as pool:
    results = list(pool.map(lambda command: subprocess.run(command, shell=True).returncode == 0, commands))
print(f"{sum(results)} of {len(results)} files compile alone")
sys.exit(0 if results and all(results) else 1)
