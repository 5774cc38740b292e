"""Solve a sequencing model with CP-SAT, and answer in the `values` dialect.

Usage: cp_sat_adapter.py MODEL.cp-json SECONDS THREADS SEED

CP-SAT has no sequence variables. Their usual translation is a circuit over successor literals,
each of which implies its transition time. Here the machines' sequences are laid end to end in a
single circuit, so that the number of literals does not grow with the number of machines.
"""

import json
import os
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


class Sequences:
    """The model. Nodes from len(tasks) on are the machines' own copies of task 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = model = cp_model.CpModel()
        self.tasks = range(1, len(problem.times))
        self.machines = range(problem.machines)
        horizon = sum(max((time or 0) for time in row) for row in problem.times)
        self.start = {task: model.new_int_var(0, horizon, "") for task in self.tasks}
        self.machine = {task: model.new_int_var(0, problem.machines - 1, "") for task in self.tasks}
        self.end = [model.new_int_var(0, horizon, "") for _ in self.machines]
        # Each successor literal with its two tasks and its transition time.
        self.successors: list[tuple[int, int, int, cp_model.IntVar]] = []
        self.add_sequences()
        self.add_loads()
        self.add_objective(horizon)

    def successor(self, task: int, following: int, duration: int) -> cp_model.IntVar:
        """Make the literal for one task directly following another."""
        literal = self.model.new_bool_var("")
        self.successors.append((task, following, duration, literal))
        return literal

    def add_sequences(self) -> None:
        """State first, last and noOverlap with transition times."""
        model, times, circuit = self.model, self.problem.times, []
        opening = [len(self.tasks) + machine for machine in self.machines]
        for task in self.tasks:
            for other in self.tasks:
                if other != task and (duration := times[task][other]) is not None:
                    follows = self.successor(task, other, duration)
                    model.add(self.start[other] == self.start[task] + duration).only_enforce_if(follows)
                    model.add(self.machine[other] == self.machine[task]).only_enforce_if(follows)
                    circuit.append((task - 1, other - 1, follows))
            for machine in self.machines:
                if (duration := times[0][task]) is not None:
                    first = self.successor(0, task, duration)
                    model.add(self.start[task] == duration).only_enforce_if(first)
                    model.add(self.machine[task] == machine).only_enforce_if(first)
                    circuit.append((opening[machine], task - 1, first))
                if (duration := times[task][0]) is not None:
                    last = self.successor(task, 0, duration)
                    model.add(self.end[machine] == self.start[task] + duration).only_enforce_if(last)
                    model.add(self.machine[task] == machine).only_enforce_if(last)
                    circuit.append((task - 1, opening[(machine + 1) % len(opening)], last))
        # The circuit constraint ignores a node without arcs; a forbidden loop makes it count.
        nodes = range(len(self.tasks) + len(opening))
        model.add_circuit(circuit + [(node, node, model.new_constant(0)) for node in nodes])

    def add_loads(self) -> None:
        """State presenceOf, and the limits on its sum for each machine."""
        present = {task: [self.model.new_bool_var("") for _ in self.machines] for task in self.tasks}
        for task in self.tasks:
            self.model.add_exactly_one(present[task])
            for machine in self.machines:
                self.model.add(self.machine[task] == machine).only_enforce_if(present[task][machine])
        for machine in self.machines:
            load = sum(present[task][machine] for task in self.tasks)
            self.model.add_linear_constraint(load, self.problem.min_load, self.problem.max_load)

    def add_objective(self, horizon: int) -> None:
        """Minimise the sum or the latest of the ends."""
        model = self.model
        literals = [literal for *_, literal in self.successors]
        durations = [duration for _, _, duration, _ in self.successors]
        # Implied, and what gives the solver its lower bounds.
        model.add(sum(self.end) == cp_model.LinearExpr.weighted_sum(literals, durations))
        objective = model.new_int_var(0, horizon * len(self.end), "")
        if self.problem.makespan:
            model.add_max_equality(objective, self.end)
        else:
            model.add(objective == sum(self.end))
        if self.problem.bound is not None:
            model.add(objective <= self.problem.bound)
        model.minimize(objective)
        # Like a sequence variable's own search, extend by the nearest task first.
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
    solver.parameters.merge_text_format(os.environ.get("CPP", ""))
    status = solver.status_name(solver.solve(sequences.model, Printer(sequences)))
    if status == "MODEL_INVALID":
        sys.exit(f"CP-SAT rejects the model: {sequences.model.validate()}")
    print(f"b {solver.best_objective_bound:.0f}\ns {CLAIMS.get(status, 'UNKNOWN')}")


if __name__ == "__main__":
    main(*sys.argv[1:])
