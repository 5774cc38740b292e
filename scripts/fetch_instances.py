"""Fetch the public instances from their publishers, a folder or a mirror, and check them.

Usage: fetch_instances.py DESTINATION [FOLDER-OR-URL]

A folder or mirror has the layout of instances.sha256, with each file plain or gzipped.
"""

import gzip
import hashlib
import io
import sys
import urllib.request
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

TSPLIB = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95"
CITIES = "https://people.sc.fsu.edu/~jburkardt/datasets/cities"
MINMAX = "https://raw.githubusercontent.com/pengfeihe-angers/mils/main/instances.zip"


@cache
def download(url: str) -> bytes | None:
    """Return what is at the address, or None if nothing can be had from it."""
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            content: bytes = response.read()
        return gzip.decompress(content) if url.endswith(".gz") else content
    except (OSError, EOFError):
        return None


def from_publisher(name: PurePosixPath) -> Iterator[bytes | None]:
    """Yield the publisher's copy of a file."""
    if name.parts[0] == "tsplib":
        yield download(f"{TSPLIB}/{'atsp' if name.suffix == '.atsp' else 'tsp'}/{name.name}.gz")
    elif name.parts[0] == "matrices":
        yield download(f"{CITIES}/{name.name}")
    elif archive := download(MINMAX):
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            members = (each for each in files.namelist() if PurePosixPath(each).name == name.name)
            yield from map(files.read, members)


def from_mirror(name: PurePosixPath, mirror: str) -> Iterator[bytes | None]:
    """Yield a mirror's copies of a file."""
    base = mirror.rstrip("/") if "://" in mirror else Path(mirror).resolve().as_uri()
    yield download(f"{base}/{name}")
    yield download(f"{base}/{name}.gz")


def fetch(name: PurePosixPath, checksum: str, destination: Path, mirror: str | None) -> str | None:
    """Put one file in place, unless it is there already. Return what went wrong, if anything."""
    target = destination / name
    if target.exists() and hashlib.sha256(target.read_bytes()).hexdigest() == checksum:
        return None
    fault = "not found"
    for content in filter(None, from_mirror(name, mirror) if mirror else from_publisher(name)):
        if hashlib.sha256(content).hexdigest() == checksum:
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{target.name}")
            draft.write_bytes(content)
            draft.replace(target)
            return None
        fault = "wrong checksum"
    return f"{name}: {fault}"


def main(destination: str, mirror: str | None = None) -> None:
    """Fetch all that can be fetched, and then fail if anything could not."""
    listed = map(str.split, Path(__file__).with_name("instances.sha256").read_text().splitlines())
    results = [
        fetch(PurePosixPath(name), digest, Path(destination), mirror) for digest, name in listed
    ]
    faults = list(filter(None, results))
    print(f"{len(results) - len(faults)} of {len(results)} files are in {destination}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
