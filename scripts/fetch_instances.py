"""Fetch the public instances from their publishers, a folder or a mirror, and check them.

Usage: fetch_instances.py DESTINATION [FOLDER-OR-URL]

A folder or mirror has the layout of instances.sha256, with each file plain or gzipped. A file
that is listed twice there has two published copies, and either will do.
"""

import gzip
import hashlib
import http.client
import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
import urllib.request
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from functools import cache
from pathlib import Path, PurePosixPath

TSPLIB = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95"
CITIES = "https://people.sc.fsu.edu/~jburkardt/datasets/cities"
MINMAX = "https://raw.githubusercontent.com/pengfeihe-angers/mils/main/instances.zip"
MULTIDEPOT = (
    "https://raw.githubusercontent.com/pengfeihe-angers/minmax-mTSP/HEAD/mdminmax%20mTSP.rar"
)
LKH = "http://webhotel4.ruc.dk/~keld/research/LKH-3/LKH-3.0.8.tgz"


class Fault(StrEnum):
    """Why a file is not in place."""

    NOT_FOUND = "not found"
    WRONG_CHECKSUM = "wrong checksum"


@cache
def download(url: str) -> bytes | None:
    """Return what is at the address, or None if nothing can be had from it."""
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            content: bytes = response.read()
        return gzip.decompress(content) if url.endswith(".gz") else content
    except (OSError, EOFError, http.client.HTTPException, zlib.error):
        return None


def from_rar(archive: bytes | None, name: str) -> Iterator[bytes]:
    """Yield the members of this name. Python reads no RAR, so there are none without bsdtar."""
    if archive and (bsdtar := shutil.which("bsdtar")):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([bsdtar, "-xf", "-", "-C", folder], input=archive, check=False)
            yield from (member.read_bytes() for member in Path(folder).rglob(name))


def from_tar(archive: bytes | None, name: str) -> Iterator[bytes]:
    """Yield the members of this name."""
    if archive and tarfile.is_tarfile(io.BytesIO(archive)):
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            members = (each for each in files if PurePosixPath(each.name).name == name)
            yield from (file.read() for file in map(files.extractfile, members) if file)


def from_publisher(name: PurePosixPath) -> Iterator[bytes | None]:
    """Yield the publisher's copy of a file."""
    if name.parts[0] == "tsplib":
        yield download(f"{TSPLIB}/{'atsp' if name.suffix == '.atsp' else 'tsp'}/{name.name}.gz")
    elif name.parts[0] == "matrices":
        yield download(f"{CITIES}/{name.name}")
    elif name.parts[0] == "multidepot":
        yield from from_rar(download(MULTIDEPOT), name.name)
    elif name.parts[0] == "open":
        yield from from_tar(download(LKH), name.name)
    elif (archive := download(MINMAX)) and zipfile.is_zipfile(io.BytesIO(archive)):
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            members = (each for each in files.namelist() if PurePosixPath(each).name == name.name)
            yield from map(files.read, members)


def from_mirror(name: PurePosixPath, mirror: str) -> Iterator[bytes | None]:
    """Yield a mirror's copies of a file."""
    base = mirror.rstrip("/") if "://" in mirror else Path(mirror).resolve().as_uri()
    yield download(f"{base}/{name}")
    yield download(f"{base}/{name}.gz")


def fetch(
    name: PurePosixPath, checksums: set[str], target: Path, mirror: str | None
) -> Fault | None:
    """Put one file in place, unless it is there already. Return what went wrong, if anything."""
    if target.exists() and hashlib.sha256(target.read_bytes()).hexdigest() in checksums:
        return None
    fault = Fault.NOT_FOUND
    for content in filter(None, from_mirror(name, mirror) if mirror else from_publisher(name)):
        if hashlib.sha256(content).hexdigest() in checksums:
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{target.name}")
            draft.write_bytes(content)
            draft.replace(target)
            return None
        fault = Fault.WRONG_CHECKSUM
    return fault


def listed() -> dict[PurePosixPath, set[str]]:
    """Return each file's name with the checksums of its known copies."""
    checksums = defaultdict(set)
    for line in Path(__file__).with_name("instances.sha256").read_text().splitlines():
        checksum, name = line.split()
        checksums[PurePosixPath(name)].add(checksum)
    return checksums


def main(destination: str, mirror: str | None = None) -> None:
    """Fetch all that can be fetched. A missing file is no failure, as few suites need it."""
    files, faults = listed(), []
    for name, checksums in files.items():
        if fault := fetch(name, checksums, Path(destination) / name, mirror):
            print(f"{name}: {fault}", file=sys.stderr)
            faults.append(fault)
    print(f"{len(files) - len(faults)} of {len(files)} files are in {destination}")
    if Fault.WRONG_CHECKSUM in faults or len(faults) == len(files):
        sys.exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
