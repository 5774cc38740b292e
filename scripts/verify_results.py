"""Check that every value in the given run logs comes from stored tours that verify.

Usage: verify_results.py PROGRAM INSTANCES RUNS.csv...
"""

import csv
import json
import math
import subprocess
import sys
from collections import defaultdict
from pathlib import Path


def read(log: Path) -> list[dict[str, str]]:
    """Return the rows of a CSV file."""
    with log.open(newline="") as file:
        return list(csv.DictReader(file))


def stored_tours(folder: Path) -> dict[str, list[str]]:
    """Return the solutions of each run, from tours.jsonl and from the older layout's tours/."""
    solutions = defaultdict(list)
    for file in folder.glob("tours/*.json"):
        solutions[file.stem].append(file.read_text())
    if (file := folder / "tours.jsonl").exists():
        # What follows the last line end was torn by a crash.
        for line in file.read_bytes().split(b"\n")[:-1]:
            solutions[json.loads(line)["run"]].append(line.decode())
    return solutions


def holds(program: str, instance: Path, solution: str, value: float) -> bool:
    """Return whether the tours are valid and have this value."""
    command = [program, "verify", str(instance), "-", "--json"]
    verified = subprocess.run(command, input=solution.encode(), capture_output=True, check=False)
    return verified.returncode == 0 and math.isclose(json.loads(verified.stdout)["value"], value)


def main(program: str, instances: str, *logs: str) -> None:
    """Verify each row that has a value, and fail if any does not hold."""
    faults: list[str] = []
    for log in map(Path, logs):
        folders = [*Path(instances).glob("*/"), log.parent, log.parent / "instances"]
        files = {file.stem: file for folder in folders for file in folder.glob("*.*")}
        solutions = stored_tours(log.parent)
        rows = [row for row in read(log) if row["value"]]
        for row in rows:
            name, value = f"{log}: {row['case']}, {row['label']}", float(row["value"])
            if (instance := files.get(row["instance"])) is None:
                faults.append(f"{name}: the instance {row['instance']} is missing")
            elif not any(holds(program, instance, each, value) for each in solutions[row["run"]]):
                faults.append(f"{name} does not verify")
        print(f"{log}: {len(rows)} values checked")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
