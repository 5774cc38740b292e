"""Measure how far runs on large instances pass their time limits, as a Markdown table.

The argument is the program. A limit covers solving; the time of the whole process, with reading
and printing, is shown beside it.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIZES = (10_000, 100_000, 1_000_000)
LIMITS = (1, 5, 20)
SALESMEN = 20


def measure(program: str, instance: Path, limit: int) -> tuple[float, float, float]:
    """Return the seconds that the process took and that it spent solving, and the value."""
    options = [f"--salesmen={SALESMEN}", f"--time-limit={limit}", "--threads=1", "--json"]
    started = time.monotonic()
    run = subprocess.run([program, "solve", instance, *options], capture_output=True, check=True)
    seconds = time.monotonic() - started
    result = json.loads(run.stdout)
    return seconds, result["seconds"], result["value"]


def main(program: str) -> None:
    """Print a row for each size and limit."""
    print(f"# Time beyond the limit\n\n`auto`, one thread, {SALESMEN} salesmen, random points.\n")
    print("| Cities | Limit | Solving | Overrun | With reading and printing | Longest tour |")
    print("|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        instance = Path(folder) / "points.tsp"
        for size in SIZES:
            # The depot counts among the million nodes that an instance may have.
            generate = [program, "generate", "points", str(size - 1), "-o", str(instance)]
            subprocess.run(generate, check=True)
            for limit in LIMITS:
                whole, solving, value = measure(program, instance, limit)
                times = (f"{seconds:.2f} s" for seconds in (solving, solving - limit, whole))
                print(f"| {size:,} | {limit} s | {' | '.join(times)} | {value:,} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
