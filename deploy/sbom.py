"""Writes a package's bill of materials beside it, as CycloneDX. All of it is read from the package itself."""
import hashlib
import io
import json
import re
import subprocess
import sys
import tarfile
from pathlib import Path
from urllib.parse import quote


def field(package: Path, name: str) -> str:
    return subprocess.check_output(["dpkg-deb", "--field", package, name], text=True).strip()


def hashes_of(content: bytes) -> list[dict[str, str]]:
    return [{"alg": "SHA-256", "content": hashlib.sha256(content).hexdigest()}]


def libraries_in(relations: str, use: str) -> list[dict[str, object]]:
    """One that the system supplies has no version here, only the least that will do."""
    libraries: list[dict[str, object]] = []
    for name, relation, version in re.findall(r"(?:^|,)\s*([^\s,|]+)(?: \((\S+) ([^)]+)\))?", relations):
        purl = f"pkg:deb/debian/{quote(name)}" + (f"@{quote(version)}" if relation == "=" else "")
        library: dict[str, object] = {"type": "library", "bom-ref": purl, "name": name, "purl": purl,
                                      "description": use}
        if relation == "=":
            library["version"] = version
        elif relation:
            library["description"] = f"{use}: {relation} {version}"
        libraries.append(library)
    return libraries


def files_in(package: Path) -> list[dict[str, object]]:
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["dpkg-deb", "--fsys-tarfile", package]))) as tar:
        return [{"type": "file", "name": member.name.removeprefix("."), "hashes": hashes_of(content.read())}
                for member in tar if member.isfile() and (content := tar.extractfile(member))]


def main(package: Path) -> None:
    name, version = field(package, "Package"), field(package, "Version")
    libraries = (libraries_in(field(package, "Compiled-In"), "Compiled into the program")
                 + libraries_in(field(package, "Depends"), "Needed of the system"))
    package.with_suffix(".cdx.json").write_text(json.dumps({
        "bomFormat": "CycloneDX", "specVersion": "1.5", "version": 1,
        "metadata": {"component": {"type": "application", "bom-ref": name, "name": name, "version": version,
                                   "hashes": hashes_of(package.read_bytes())}},
        "components": libraries + files_in(package),
        "dependencies": [{"ref": name, "dependsOn": [library["bom-ref"] for library in libraries]}],
    }, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
