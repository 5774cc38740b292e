"""Helsgaun's LKH-3, through the elkai package. Its licence is for research use only."""

from itertools import groupby

from elkai import _elkai
from peer import Problem, Routes, serve


def instance_text(problem: Problem) -> str:
    """Write the problem in TSPLIB's format."""
    if problem.matrix is not None:
        rows = [" ".join(map(str, row)) for row in problem.matrix]
        kind = [
            "EDGE_WEIGHT_TYPE: EXPLICIT",
            "EDGE_WEIGHT_FORMAT: FULL_MATRIX",
            "EDGE_WEIGHT_SECTION",
        ]
    else:
        rows = [f"{node} {x} {y}" for node, (x, y) in enumerate(problem.scaled_points(), 1)]
        kind = [
            f"EDGE_WEIGHT_TYPE: {'ATT' if problem.metric == 'att' else 'EUC_2D'}",
            "NODE_COORD_SECTION",
        ]
    return "\n".join(["TYPE: TSP", f"DIMENSION: {len(rows)}", *kind, *rows, "EOF", ""])


def solve(problem: Problem) -> tuple[Routes, bool]:
    """Run LKH until the time limit."""
    nodes = len(problem.matrix or problem.points or [])
    lines = [
        "PROBLEM_FILE = :stdin:",
        "RUNS = 1",
        f"MAX_TRIALS = {10**9}",
        f"TIME_LIMIT = {problem.seconds}",
        f"SEED = {problem.seed + 1}",
        "PRECISION = 10",
        "TRACE_LEVEL = 0",
    ]
    if problem.salesman_count() > 1:
        # Its special moves matter greatly for routing problems, and only for those.
        lines += [
            "SPECIAL",
            f"SALESMEN = {problem.salesman_count()}",
            f"MTSP_OBJECTIVE = {problem.objective.upper()}",
            "MTSP_MIN_SIZE = 1",
            f"MTSP_MAX_SIZE = {problem.max_stops or nodes - 1}",
            "INITIAL_TOUR_ALGORITHM = MTSP",
        ]
    text = "\n".join([*lines, ""])
    tour: list[int] = _elkai.solve_problem(text, instance_text(problem))
    # It is one tour, in which the ids beyond the last node are copies of the depot.
    start = tour.index(1)
    stretches = groupby(tour[start:] + tour[:start], key=lambda node: 1 < node <= nodes)
    return [[node - 1 for node in stretch] for is_route, stretch in stretches if is_route], False


if __name__ == "__main__":
    serve("elkai", solve, "in elkai {}")
