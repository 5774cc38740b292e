"""Prove again each row that some logs mark as proven, check its certificate, and make a table.

Usage: certify.py PROGRAM INSTANCES FOLDER RUNS.csv...

The measurements go into FOLDER/measured.csv, and rows that it already has are skipped.
"""

import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from verify_results import read, stored_tours

TIMES = ("plain", "certifying", "checking")
FIELDS = ("suite", "case", "method", "proved_by", "value", "bytes", *TIMES)
# Runs under a second are repeated, by turns, and the median counts.
REPEATS = 5

Row = dict[str, str]


def timed(command: list[str]) -> tuple[float, dict[str, Any]]:
    """Return the seconds that the whole process took, and its result, which must be a proof."""
    started = time.monotonic()
    run = subprocess.run([*command, "--json"], capture_output=True, check=False, text=True)
    seconds = time.monotonic() - started
    if run.returncode != 0 or (result := json.loads(run.stdout))["status"] != "optimal":
        sys.exit(f"no proof from {command}:\n{run.stdout}{run.stderr}")
    return seconds, result


def measure(program: str, instance: Path, row: Row, problem: dict[str, Any]) -> Row:
    """Run a logged row without and with a certificate, and check that."""
    options = {name: problem[name] for name in ("salesmen", "objective", "max_stops", "distance")}
    options |= {"method": row["method"], "time_limit": row["limit"], "threads": 1}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value]
    with tempfile.TemporaryDirectory() as folder:
        tours, proof = f"{folder}/tours.json", f"{folder}/proof.json.gz"
        solve = [program, "solve", str(instance), *flags, "-o", tours]
        verify = [program, "verify", str(instance), tours, "--certificate", proof]
        rounds: list[list[float]] = []
        while len(rounds) < (REPEATS if float(row["seconds"]) < 1 else 1):
            runs = [timed(solve), timed([*solve, "--certificate", proof]), timed(verify)]
            if not math.isclose(runs[2][1]["value"], float(row["value"]), rel_tol=1e-6):
                sys.exit(f"{row['case']}: the certificate is for another value than the log's")
            rounds.append([seconds for seconds, _ in runs])
        size = Path(proof).stat().st_size
    medians = (f"{statistics.median(times):.4f}" for times in zip(*rounds, strict=True))
    found = {"proved_by": runs[1][1]["proved_by"], "bytes": str(size)}
    return row | found | dict(zip(TIMES, medians, strict=True))


def render(rows: list[Row]) -> str:
    """Return the table, with its summary first."""

    def summary(name: str, chosen: list[Row]) -> str:
        overhead = statistics.median(float(r["certifying"]) / float(r["plain"]) for r in chosen)
        checking = statistics.median(float(r["checking"]) / float(r["plain"]) for r in chosen)
        return f"| {name} | {len(chosen)} | {overhead - 1:+.0%} | {checking:.0%} |"

    def line(row: Row) -> str:
        words = [row[name] for name in ("suite", "case", "method", "proved_by")]
        times = [f"{float(row[name]):.3f} s" for name in TIMES]
        return f"| {' | '.join([*words, *times])} | {int(row['bytes']) / 1000:,.1f} kB |"

    long = [row for row in rows if float(row["plain"]) >= 1]
    return "\n".join([
        "# Certificates\n",
        "Every row that is marked as proven in these suites, proven again on one thread with a",
        "certificate, which `mtsp verify` has accepted. Times are of whole processes; under a",
        f"second they are medians of {REPEATS}. Certificates are compressed with gzip. How a run",
        "shares its time depends on the clock, so two runs of one row can differ by half.\n",
        "| Rows | Number | Median time that certifying adds | Median of checking over proving |",
        "|---|--:|--:|--:|",
        summary("All", rows),
        *([summary("Of a second or more", long)] if long else []),
        "\n| Suite | instance_m | Method | Proved by | Proving | Certifying | Checking | Size |",
        "|---|---|---|---|--:|--:|--:|--:|",
        *map(line, rows),
        "",
    ])  # fmt: skip


def main(program: str, instances: str, folder: str, *logs: str) -> None:
    """Measure the rows that are missing, and render all."""
    files = {file.stem: file for file in Path(instances).glob("*/*.*")}
    measured = Path(folder) / "measured.csv"
    if not measured.exists():
        measured.write_text(",".join(FIELDS) + "\n")
    done = {(row["suite"], row["case"], row["method"]) for row in read(measured)}
    for log in map(Path, logs):
        suite, solutions = log.parent.name, stored_tours(log.parent)
        for row in read(log):
            if row["status"] == "optimal" and (suite, row["case"], row["method"]) not in done:
                problem = json.loads(solutions[row["run"]][-1])["problem"]
                result = measure(program, files[row["instance"]], row | {"suite": suite}, problem)
                with measured.open("a", newline="") as file:
                    csv.writer(file, lineterminator="\n").writerow(result[name] for name in FIELDS)
    (Path(folder) / "table.md").write_text(render(read(measured)))


if __name__ == "__main__":
    main(*sys.argv[1:])
