"""Check that every value in the given run logs comes from stored tours that verify.

Usage: verify_results.py PROGRAM INSTANCES RUNS.csv...
"""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path


def holds(program: str, instance: Path, tours: Path, value: float) -> bool:
    """Return whether the tours are valid and have this value."""
    command = [program, "verify", str(instance), str(tours), "--json"]
    verified = subprocess.run(command, capture_output=True, check=False)
    return verified.returncode == 0 and math.isclose(json.loads(verified.stdout)["value"], value)


def main(program: str, instances: str, *logs: str) -> None:
    """Verify each row that has a value, and fail if any does not hold."""
    faults: list[str] = []
    for log in map(Path, logs):
        folders = [*Path(instances).glob("*/"), log.parent, log.parent / "instances"]
        files = {file.stem: file for folder in folders for file in folder.glob("*.*")}
        with log.open(newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["value"]]
        for row in rows:
            tours = log.parent / "tours" / f"{row['run']}.json"
            if not holds(program, files[row["instance"]], tours, float(row["value"])):
                faults.append(f"{log}: {row['case']}, {row['label']} does not verify")
        print(f"{log}: {len(rows)} values checked")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
