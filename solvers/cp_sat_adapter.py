"""Solve a sequencing model with CP-SAT, and answer in the `values` dialect.

Usage: cp_sat_adapter.py MODEL.cp-json SECONDS THREADS SEED

The whole model has a literal for every pair of tasks, and beyond some 100 tasks CP-SAT hardly moves
in it. So the search goes as CP Optimizer's does: a list schedule, then large neighbourhood search,
which solves the model on one fragment after another, and then the whole model, for a proof.
"""

import random
import sys
import time
from collections.abc import Callable
from itertools import pairwise

from cp_sat_model import Sequences
from ortools.sat.python import cp_model
from sequencing import Fragment, Problem, Schedule

PROOFS = {"OPTIMAL": "OPTIMUM FOUND", "INFEASIBLE": "UNSATISFIABLE"}
FEWEST_FREE_TASKS = 3
# What a fragment may take in each round, in CP-SAT's deterministic seconds. Many small fragments
# gain faster than a few large ones, as long as they gain at all.
EFFORTS = (0.003, 0.015, 0.075)


class Listener(cp_model.CpSolverSolutionCallback):
    """Passes on the schedule of each solution."""

    def __init__(self, sequences: Sequences, found: Callable[[Schedule], None]) -> None:
        super().__init__()
        self.sequences, self.found = sequences, found

    def on_solution_callback(self) -> None:
        """Read the schedule."""
        self.found(self.sequences.schedule(self.boolean_value))


class Search:
    """The best schedule so far, and the ways to improve it."""

    def __init__(self, problem: Problem, deadline: float, threads: int, seed: int) -> None:
        self.problem, self.deadline, self.threads = problem, deadline, threads
        self.random = random.Random(seed)
        self.best: Schedule | None = None
        self.printed: int | None = None

    def accept(self, schedule: Schedule) -> None:
        """Keep a schedule, and print it at once, so that it survives whatever happens here."""
        self.best, cost = schedule, self.problem.cost(schedule)
        limit = self.problem.bound if self.printed is None else self.printed - 1
        if limit is None or cost <= limit:
            self.printed = cost
            arcs = (arc for sequence in schedule for arc in pairwise([0, *sequence, 0]))
            print(f"o {cost}\nv {' '.join(f'x_{i}_{j}=1' for i, j in arcs)}", flush=True)

    def solver(self) -> cp_model.CpSolver:
        """Make a solver for the time that is left."""
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(self.deadline - time.monotonic(), 0.01)
        solver.parameters.num_workers = self.threads
        solver.parameters.random_seed = self.random.getrandbits(31)
        # With a literal for every pair of blocks, these steps would take most of the time.
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1
        return solver

    def improve_fragments(self, effort: float) -> None:
        """Solve fragments until as many in a row as there are tasks have brought nothing."""
        tasks, size, failures = len(self.problem.tasks), FEWEST_FREE_TASKS, 0
        while self.best and max(size, failures) < tasks and time.monotonic() < self.deadline:
            improved, proven = self.improve(self.best, self.neighbourhood(size), effort)
            failures = 0 if improved else failures + 1
            # The size settles where the solver finishes about half of the fragments.
            size = size + 1 if proven else max(size - 1, FEWEST_FREE_TASKS)

    def neighbourhood(self, size: int) -> set[int]:
        """Pick a task, and some of those that can follow it soonest."""
        centre = self.random.choice(self.problem.tasks)
        near = self.problem.nearest(centre, self.problem.tasks)
        near = near[: size * self.random.choice([1, 2, 4])]
        return {centre, *self.random.sample(near, min(size - 1, len(near)))}

    def improve(self, schedule: Schedule, free: set[int], effort: float) -> tuple[bool, bool]:
        """Solve the machines that have a free task. Tell if they gained, and if that is all."""
        touched = [sequence for sequence in schedule if not free.isdisjoint(sequence)]
        others = [sequence for sequence in schedule if free.isdisjoint(sequence)]
        cost = self.problem.cost(touched)
        sequences = Sequences(self.problem, Fragment.cut(touched, free), cost)
        solver = self.solver()
        solver.parameters.max_deterministic_time = effort
        status = solve(solver, sequences)
        improved = status in ("OPTIMAL", "FEASIBLE") and solver.value(sequences.objective) < cost
        if improved:
            self.accept(others + sequences.schedule(solver.boolean_value))
        return improved, status == "OPTIMAL"

    def solve_whole(self) -> str:
        """Solve the whole model, print its lower bound, and return its status."""
        start = None if self.printed is None else self.best
        bound = self.problem.bound if self.printed is None else self.printed
        sequences = Sequences(self.problem, Fragment.whole(self.problem, start), bound)
        solver = self.solver()
        status = solve(solver, sequences, Listener(sequences, self.accept))
        print(f"b {solver.best_objective_bound:.0f}")
        return status


def solve(solver: cp_model.CpSolver, sequences: Sequences, listener: Listener | None = None) -> str:
    """Run the solver, and name its status."""
    status = solver.status_name(solver.solve(sequences.model, listener))
    if status == "MODEL_INVALID":
        sys.exit(f"CP-SAT rejects the model: {sequences.model.validate()}")
    return status


def main(path: str, seconds: str, threads: str, seed: str) -> None:
    """Search until there is a proof or no time."""
    deadline = time.monotonic() + float(seconds)
    search = Search(Problem.read(path), deadline, int(threads), int(seed))
    if start := search.problem.list_schedule():
        search.accept(start)
        for effort in EFFORTS:
            search.improve_fragments(effort)
    status = search.solve_whole() if time.monotonic() < deadline else "UNKNOWN"
    unproven = "UNKNOWN" if search.printed is None else "SATISFIABLE"
    print(f"s {PROOFS.get(status, unproven)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
