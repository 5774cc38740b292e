"""Measure the search on generated instances, as Markdown tables.

Usage: bench_search.py quick PROGRAM [EARLIER_PROGRAM]
       bench_search.py large PROGRAM

`quick` counts steps, so its values change only if the search does, and its times if its speed does.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

# Each is what to generate, and the options. They cover both plans of the search.
QUICK = (
    ("points 200", "-m 3 --iterations 1500000"),
    ("points 1000", "-m 1 --iterations 1000000"),
    ("points 1000", "-m 5 --iterations 1500000"),
    ("points 3000", "-m 20 --iterations 1500000"),
    ("points 50000", "-m 20 --iterations 1000000"),
    ("points 500", "-m 5 --objective minsum --max-stops 110 --iterations 1000000"),
    ("asymmetric 300", "-m 4 --iterations 500000"),
    ("deliveries 300", "-m any --objective minsum --capacity 500 --iterations 1000000"),
)
# The cities, the threads and the seconds.
LARGE = ((100_000, 1, 10), (100_000, 1, 17), (100_000, 2, 10), (999_999, 2, 60))


@dataclass(frozen=True)
class Run:
    """What a run found and what it took."""

    value: float
    bound: float
    seconds: float
    megabytes: float


def generate(program: str, folder: str, source: str) -> str:
    """Return the path of a new instance."""
    instance = f"{folder}/instance.{'vrp' if source.startswith('deliveries') else 'tsp'}"
    subprocess.run([program, "generate", *source.split(), "-o", instance], check=True)
    return instance


def solve(program: str, instance: str, options: str) -> Run:
    """Run the program, which validates its own tours."""
    started = time.monotonic()
    command = [program, "solve", instance, *options.split(), "--json"]
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.monotonic() - started, os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{command} has failed")
        output.seek(0)
        result = json.load(output)
    return Run(result["value"], result["lower_bound"], seconds, usage.ru_maxrss / 1024)


def quick(folder: str, program: str, earlier: str | None = None) -> None:
    """Print each value and time, and how they compare with those of an earlier program."""
    print("| Instance | Options | Value | Time |" + (" Value | Time |" if earlier else ""))
    print("|---|---|--:|--:|" + ("--:|--:|" if earlier else ""))
    ratios = []
    for source, options in QUICK:
        instance = generate(program, folder, source)
        fixed = f"{options} --method search --threads 1 --time-limit 60"
        run = solve(program, instance, fixed)
        row = f"| {source} | `{options}` | {run.value} | {run.seconds:.1f} s |"
        if earlier:
            before = solve(earlier, instance, fixed)
            ratios.append((run.value / before.value, run.seconds / before.seconds))
            row += f" {ratios[-1][0] - 1:+.2%} | {ratios[-1][1] - 1:+.0%} |"
        print(row, flush=True)
    if earlier:
        value, seconds = map(statistics.geometric_mean, zip(*ratios, strict=True))
        print(f"| geometric mean | | | | {value - 1:+.2%} | {seconds - 1:+.0%} |")


def large(folder: str, program: str) -> None:
    """Print what threads and time bring on the largest instances."""
    print("# The search on two threads\n")
    print("`auto` with 20 salesmen on `mtsp generate points`; one run at a time on two cores.\n")
    print("| Cities | Threads | Time limit | Longest tour | Bound | Time | Memory |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    for cities, threads, seconds in LARGE:
        instance = generate(program, folder, f"points {cities}")
        run = solve(program, instance, f"-m 20 --threads {threads} --time-limit {seconds}")
        figures = f"{run.value:,} | {run.bound:,} | {run.seconds:.1f} s | {run.megabytes:.0f} MB"
        print(f"| {cities:,} | {threads} | {seconds} s | {figures} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (quick if sys.argv[1] == "quick" else large)(scratch, *sys.argv[2:])
