"""Measure how long proofs take on two threads, and in parts, as Markdown tables.

Usage: bench_scale.py PROGRAM INSTANCES threads|parts
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Each is a file, or the size and seed of generated points; and the options.
PROOFS = (
    ("tsplib/eil76.tsp", "-m 3 --distance exact"),
    ("tsplib/bier127.tsp", "-m 6"),
    ("points 60 --seed 1", "-m 3 --method cuts"),
    ("points 100 --seed 1", "-m 4 --method partition"),
    ("points 100 --seed 2", "-m 4 --method partition"),
)
IN_PARTS = (
    ("tsplib/eil76.tsp", "-m 3 --distance exact"),
    ("points 100 --seed 1", "-m 4 --method partition"),
)
SEEDS = (0, 1)
PARTS = 100
PART_SECONDS = 20


def command(program: str, instances: str, folder: str, proof: tuple[str, str]) -> list[str]:
    """Return the command that solves a problem, which is generated if need be."""
    source, options = proof
    instance = Path(instances) / source
    if source.startswith("points"):
        instance = Path(folder) / "points.tsp"
        subprocess.run([program, "generate", *source.split(), "-o", instance], check=True)
    return [program, "solve", str(instance), *options.split(), "--json"]


def run(solve: list[str], *options: str) -> tuple[float, bool, list[float]]:
    """Return the seconds that a run took, whether it has a proof, and the seconds of its parts."""
    started = time.monotonic()
    ended = subprocess.run([*solve, *options], capture_output=True, check=True, text=True)
    seconds = time.monotonic() - started
    parts = [float(part) for part in re.findall(r"\.part: .* after ([\d.]+) s", ended.stderr)]
    return seconds, json.loads(ended.stdout)["status"] == "optimal", parts


def time_to_prove(solve: list[str], threads: int, seed: int) -> float:
    """Return the seconds of a run, which must end in a proof."""
    seconds, is_proven, _ = run(solve, f"--threads={threads}", f"--seed={seed}", "--time-limit=600")
    if not is_proven:
        sys.exit(f"no proof from {solve}")
    return seconds


def on_threads(program: str, instances: str, folder: str) -> None:
    """Print a row for each proof, and the mean."""
    print("# Proofs on two threads\n\nOne run at a time on two cores, by turns.", end=" ")
    print(f"Each time is the geometric mean of {len(SEEDS)} seeds.\n")
    print("| Instance | Options | One thread | Two threads | Speed-up |\n|---|---|--:|--:|--:|")
    ratios = []
    for proof in PROOFS:
        solve = command(program, instances, folder, proof)
        pairs = [[time_to_prove(solve, threads, seed) for threads in (1, 2)] for seed in SEEDS]
        one, two = map(statistics.geometric_mean, zip(*pairs, strict=True))
        ratios.append(one / two)
        figures = f"{one:.1f} s | {two:.1f} s | {one / two:.2f}"
        print(f"| {proof[0]} | `{proof[1]}` | {figures} |", flush=True)
    print(f"| geometric mean | | | | {statistics.geometric_mean(ratios):.2f} |")


def in_parts(program: str, instances: str, folder: str) -> None:
    """Print a row for each proof."""
    print(f"# Proofs in {PARTS} parts\n")
    print(f"The parts ran one after another on one thread, for at most {PART_SECONDS} s each.")
    print("The serial time is that for finding tours, cutting and merging. The estimate adds to it")
    print("the longest part of each round, as if each had a core and none had to queue.\n")
    print("| Instance | Options | Whole | Rounds | Serial | All parts | Longest |", end=" ")
    print(f"Estimate for {PARTS} cores | Speed-up |\n|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for number, proof in enumerate(IN_PARTS):
        solve = command(program, instances, folder, proof)
        whole = time_to_prove(solve, 1, 0)
        solve += [f"--checkpoint={folder}/{number}", f"--parts={PARTS}", "--threads=1"]
        rounds = [run(solve, f"--time-limit={PART_SECONDS}")]
        while not rounds[-1][1]:
            rounds.append(run(solve, f"--time-limit={PART_SECONDS}"))
        parts = sum(sum(times) for _, _, times in rounds)
        serial = sum(seconds for seconds, _, _ in rounds) - parts
        longest = sum(max(times, default=0) for _, _, times in rounds)
        times = " | ".join(f"{it:.1f} s" for it in (serial, parts, longest, serial + longest))
        figures = f"{whole:.1f} s | {len(rounds)} | {times} | {whole / (serial + longest):.1f}"
        print(f"| {proof[0]} | `{proof[1]}` | {figures} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"threads": on_threads, "parts": in_parts}[sys.argv[3]](sys.argv[1], sys.argv[2], scratch)
