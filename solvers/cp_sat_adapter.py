"""Solve a sequencing model with CP-SAT, and answer in the `values` dialect.

Usage: cp_sat_adapter.py MODEL.cp-json SECONDS THREADS SEED

CP-SAT has no sequence variables. Their usual translation is a circuit over successor literals,
each of which implies its transition time. Here the machines' sequences are laid end to end in a
single circuit, so that the number of literals does not grow with the number of machines.
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from ortools.sat.python import cp_model

CLAIMS = {"OPTIMAL": "OPTIMUM FOUND", "FEASIBLE": "SATISFIABLE", "INFEASIBLE": "UNSATISFIABLE"}


@dataclass(frozen=True)
class Problem:
    """Task 0 opens and closes every sequence. A transition of None is forbidden."""

    times: list[list[int | None]]
    machines: int
    min_load: int
    max_load: int
    makespan: bool
    bound: int | None

    @staticmethod
    def read(path: str) -> "Problem":
        """Read a line of parameters and then the rows of transition times."""
        with Path(path).open(encoding="ascii") as file:
            parameters, *times = (json.loads(line) for line in file if not line.startswith("//"))
        return Problem(times, **parameters)


class Hint:
    """The tasks in their own order, in equal blocks, without regard to their times.

    Without a complete hint, CP-SAT finds no circuit within the load limits beyond some 100 tasks.
    """

    def __init__(self, problem: Problem) -> None:
        tasks = len(problem.times) - 1
        self.machine: dict[int, int] = {}
        self.start: dict[int, int] = {}
        self.end = [0] * problem.machines
        self.last = [0] * problem.machines
        self.previous: dict[int, int] = {}
        for task in range(1, tasks + 1):
            machine = self.machine[task] = (task - 1) * problem.machines // tasks
            self.previous[task], self.last[machine] = self.last[machine], task
            before = self.previous[task]
            self.start[task] = self.start.get(before, 0) + (problem.times[before][task] or 0)
            self.end[machine] = self.start[task] + (problem.times[task][0] or 0)


class Sequences:
    """The model. In its circuit, each machine has a node of its own for task 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.hint, self.model = problem, Hint(problem), cp_model.CpModel()
        self.tasks, self.machines = range(1, len(problem.times)), range(problem.machines)
        horizon = sum(max((time or 0) for time in row) for row in problem.times)
        self.start = {task: self.integer(horizon, self.hint.start[task]) for task in self.tasks}
        self.machine = {
            task: self.integer(self.machines[-1], self.hint.machine[task]) for task in self.tasks
        }
        self.end = [self.integer(horizon, end) for end in self.hint.end]
        # Each successor literal with its two tasks and its transition time.
        self.successors: list[tuple[int, int, int, cp_model.IntVar]] = []
        self.add_sequences()
        self.add_loads()
        self.add_objective(horizon)

    def integer(self, highest: int, hint: int) -> cp_model.IntVar:
        """Make a variable from 0 to `highest`."""
        variable = self.model.new_int_var(0, highest, "")
        self.model.add_hint(variable, hint)
        return variable

    def successor(self, task: int, following: int, duration: int, *, hint: bool) -> cp_model.IntVar:
        """Make the literal for one task directly following another."""
        literal = self.integer(1, int(hint))
        self.successors.append((task, following, duration, literal))
        return literal

    def add_sequences(self) -> None:
        """State first, last and noOverlap with transition times."""
        model, times, hint, circuit = self.model, self.problem.times, self.hint, []
        opening = [len(self.tasks) + machine for machine in self.machines]
        for task in self.tasks:
            start, own = self.start[task], self.machine[task]
            for other in self.tasks:
                if other != task and (duration := times[task][other]) is not None:
                    follows = self.successor(
                        task, other, duration, hint=hint.previous[other] == task
                    )
                    model.add(self.start[other] == start + duration).only_enforce_if(follows)
                    model.add(self.machine[other] == own).only_enforce_if(follows)
                    circuit.append((task - 1, other - 1, follows))
            for machine in self.machines:
                if (duration := times[0][task]) is not None:
                    opens = hint.previous[task] == 0 and hint.machine[task] == machine
                    first = self.successor(0, task, duration, hint=opens)
                    model.add(start == duration).only_enforce_if(first)
                    model.add(own == machine).only_enforce_if(first)
                    circuit.append((opening[machine], task - 1, first))
                if (duration := times[task][0]) is not None:
                    last = self.successor(task, 0, duration, hint=hint.last[machine] == task)
                    model.add(self.end[machine] == start + duration).only_enforce_if(last)
                    model.add(own == machine).only_enforce_if(last)
                    circuit.append((task - 1, opening[(machine + 1) % len(opening)], last))
        # The circuit constraint ignores a node without arcs; a forbidden loop makes it count.
        never = self.integer(0, 0)
        model.add_circuit(circuit + [(node, node, never) for node in range(opening[-1] + 1)])

    def add_loads(self) -> None:
        """State presenceOf, and the limits on its sum for each machine."""
        loads: list[list[cp_model.IntVar]] = [[] for _ in self.machines]
        for task in self.tasks:
            for machine, load in enumerate(loads):
                load.append(self.integer(1, int(self.hint.machine[task] == machine)))
                self.model.add(self.machine[task] == machine).only_enforce_if(load[-1])
            self.model.add_exactly_one(load[-1] for load in loads)
        for load in loads:
            self.model.add_linear_constraint(
                sum(load), self.problem.min_load, self.problem.max_load
            )

    def add_objective(self, horizon: int) -> None:
        """Minimise the sum or the latest of the ends."""
        model, makespan = self.model, self.problem.makespan
        literals = [literal for *_, literal in self.successors]
        durations = [duration for _, _, duration, _ in self.successors]
        # Implied, and what gives the solver its lower bounds.
        model.add(sum(self.end) == cp_model.LinearExpr.weighted_sum(literals, durations))
        hinted = max(self.hint.end) if makespan else sum(self.hint.end)
        objective = self.integer(horizon * len(self.end), hinted)
        if makespan:
            model.add_max_equality(objective, self.end)
        else:
            model.add(objective == sum(self.end))
        if self.problem.bound is not None:
            model.add(objective <= self.problem.bound)
        model.minimize(objective)
        by_duration = sorted(self.successors, key=lambda successor: successor[2])
        nearest_first = [literal for *_, literal in by_duration]
        model.add_decision_strategy(nearest_first, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)


class Printer(cp_model.CpSolverSolutionCallback):
    """Prints each solution at once, so that it survives whatever happens to this process."""

    def __init__(self, sequences: Sequences) -> None:
        super().__init__()
        self.successors = sequences.successors

    def on_solution_callback(self) -> None:
        """Print the successors that hold."""
        chosen = (f"x_{i}_{j}=1" for i, j, _, literal in self.successors if self.value(literal))
        print(f"o {self.objective_value:.0f}\nv {' '.join(chosen)}", flush=True)


def main(path: str, seconds: str, threads: str, seed: str) -> None:
    """Build the model and solve it in the time that is left."""
    deadline = time.monotonic() + float(seconds)
    sequences = Sequences(Problem.read(path))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0.01)
    solver.parameters.num_workers = int(threads)
    solver.parameters.random_seed = int(seed)
    # With a literal for every pair of tasks, these steps would take the whole time limit.
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.max_presolve_iterations = 1
    status = solver.status_name(solver.solve(sequences.model, Printer(sequences)))
    if status == "MODEL_INVALID":
        sys.exit(f"CP-SAT rejects the model: {sequences.model.validate()}")
    print(f"b {solver.best_objective_bound:.0f}\ns {CLAIMS.get(status, 'UNKNOWN')}")


if __name__ == "__main__":
    main(*sys.argv[1:])
