"""Writes a bill of materials as CycloneDX, beside what it describes. All of it is read from the thing itself.

usage: sbom.py PACKAGE.deb | sbom.py IMAGE.img.xz ITS_ROOT ITS_BOOT_PARTITION
"""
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


def installed_in(root: Path) -> list[dict[str, object]]:
    """With its source package, under which Debian lists what is wrong with it."""
    rows = subprocess.check_output(["dpkg-query", f"--root={root}", "--show", "--showformat",
                                    "${Package} ${Version} ${Architecture} ${source:Package}\n"], text=True)
    packages: list[dict[str, object]] = []
    for name, version, architecture, source in (row.split() for row in rows.splitlines()):
        purl = (f"pkg:deb/debian/{quote(name)}@{quote(version)}"
                f"?arch={architecture}&distro=bookworm&upstream={quote(source)}")
        packages.append({"type": "library", "bom-ref": purl, "name": name, "version": version, "purl": purl})
    return packages


def write(artefact: Path, kind: str, version: str, parts: list[dict[str, object]]) -> None:
    name = artefact.name.split("_")[0]
    artefact.with_suffix(".cdx.json").write_text(json.dumps({
        "bomFormat": "CycloneDX", "specVersion": "1.5", "version": 1,
        "metadata": {"component": {"type": kind, "bom-ref": name, "name": name, "version": version,
                                   "hashes": hashes_of(artefact.read_bytes())}},
        "components": parts,
        "dependencies": [{"ref": name, "dependsOn": [part["bom-ref"] for part in parts if "bom-ref" in part]}],
    }, indent=1) + "\n")


def describe_package(package: Path) -> None:
    write(package, "application", field(package, "Version"),
          libraries_in(field(package, "Compiled-In"), "Compiled into the program")
          + libraries_in(field(package, "Depends"), "Needed of the system") + files_in(package))


def describe_image(image: Path, root: Path, boot: Path) -> None:
    def ours(name: str) -> str:
        return subprocess.check_output(["dpkg-query", f"--root={root}", "--show", f"--showformat=${{{name}}}",
                                        "wmbus-bridge"], text=True)

    files: list[dict[str, object]] = [{"type": "file", "name": file.name, "hashes": hashes_of(file.read_bytes())}
                                      for file in sorted(boot.iterdir())]
    write(image, "firmware", ours("Version"),
          installed_in(root) + libraries_in(ours("Compiled-In"), "Compiled into the program") + files)


if __name__ == "__main__":
    paths = [Path(argument) for argument in sys.argv[1:]]
    describe_package(*paths) if len(paths) == 1 else describe_image(*paths)
