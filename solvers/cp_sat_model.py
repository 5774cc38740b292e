"""The interval-and-sequence model of a fragment, for CP-SAT.

CP-SAT has no sequence variables. Their usual translation is a circuit over successor literals,
each of which implies its transition time. Here the machines' sequences are laid end to end in a
single circuit, so that the number of literals does not grow with the number of machines.
"""

from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python import cp_model
from sequencing import Fragment, Problem, Schedule


class Sequences:
    """The model. Its circuit has a node for each block, and then one for each machine's task 0."""

    def __init__(self, problem: Problem, fragment: Fragment, bound: int | None) -> None:
        self.problem, self.fragment, self.model = problem, fragment, cp_model.CpModel()
        self.blocks, self.machines = range(len(fragment.blocks)), range(fragment.machines)
        self.length = [problem.duration(block) for block in fragment.blocks]
        self.times = self.transitions()
        latest = bound
        if latest is None:
            latest = sum(self.length) + sum(max(row.values(), default=0) for row in self.times)
        self.start = [self.model.new_int_var(0, latest, "") for _ in self.blocks]
        self.end = [self.model.new_int_var(0, latest, "") for _ in self.machines]
        self.machine = [self.model.new_int_var(0, self.machines[-1], "") for _ in self.blocks]
        self.present = [[self.model.new_bool_var("") for _ in self.machines] for _ in self.blocks]
        self.objective = self.model.new_int_var(0, latest, "")
        self.follows = {
            (node, other): self.model.new_bool_var("")
            for node, row in enumerate(self.times)
            for other in row
        }
        self.add_sequences()
        self.add_loads()
        self.add_objective()
        if fragment.current is not None:
            self.add_hint(fragment.current)

    def opening(self, machine: int) -> int:
        """Give the node that opens a machine's sequence, and closes the one before."""
        return len(self.blocks) + machine % len(self.machines)

    def transitions(self) -> list[dict[int, int]]:
        """Give for each node the nodes that may follow it, with their transition times."""
        times, nodes = self.problem.times, self.fragment.blocks + [[0] for _ in self.machines]
        return [
            {
                other: time
                for other, tasks in enumerate(nodes)
                if tasks[0] != own[0] and (time := times[own[-1]][tasks[0]]) is not None
            }
            for own in nodes
        ]

    def add_sequences(self) -> None:
        """State first, last and noOverlap with transition times."""
        model, blocks = self.model, self.blocks
        for (node, other), follows in self.follows.items():
            ready = self.start[node] + self.length[node] if node in blocks else 0
            machine = self.machine[node] if node in blocks else node - len(blocks)
            if other in blocks:
                begins, same = self.start[other], self.machine[other] == machine
            else:
                closed = self.machines[other - len(blocks) - 1]
                begins, same = self.end[closed], self.machine[node] == closed
            model.add(begins == ready + self.times[node][other]).only_enforce_if(follows)
            model.add(same).only_enforce_if(follows)
        # The circuit constraint ignores a node without arcs; a forbidden loop makes it count.
        loops = [(node, node, False) for node in range(len(self.times))]
        model.add_circuit([(*arc, follows) for arc, follows in self.follows.items()] + loops)

    def add_loads(self) -> None:
        """State presenceOf, and the limits on its sum for each machine."""
        for own, present in zip(self.machine, self.present, strict=True):
            self.model.add_exactly_one(present)
            for machine in self.machines:
                self.model.add(own == machine).only_enforce_if(present[machine])
        sizes = [len(block) for block in self.fragment.blocks]
        for present_here in zip(*self.present, strict=True):
            load = cp_model.LinearExpr.weighted_sum(present_here, sizes)
            self.model.add_linear_constraint(load, self.problem.min_load, self.problem.max_load)

    def add_objective(self) -> None:
        """Minimise the sum or the latest of the ends."""
        times = [self.times[node][other] for node, other in self.follows]
        between_blocks = cp_model.LinearExpr.weighted_sum(list(self.follows.values()), times)
        # Implied, and what gives the solver its lower bounds.
        self.model.add(sum(self.end) == between_blocks + sum(self.length))
        if self.problem.makespan:
            self.model.add_max_equality(self.objective, self.end)
        else:
            self.model.add(self.objective == sum(self.end))
        self.model.minimize(self.objective)

    def add_hint(self, current: list[list[int]]) -> None:
        """Hint a known solution. CP-SAT starts from it only if every variable has its value."""
        hint, used, ends = self.model.add_hint, set(), []
        for machine, blocks in enumerate(current):
            now, path = 0, [self.opening(machine), *blocks, self.opening(machine + 1)]
            for node, other in pairwise(path):
                used.add((node, other))
                now += self.times[node][other]
                if other in self.blocks:
                    hint(self.start[other], now)
                    hint(self.machine[other], machine)
                    for candidate, present in enumerate(self.present[other]):
                        hint(present, candidate == machine)
                    now += self.length[other]
            hint(self.end[machine], now)
            ends.append(now)
        hint(self.objective, max(ends) if self.problem.makespan else sum(ends))
        for arc, follows in self.follows.items():
            hint(follows, arc in used)

    def schedule(self, holds: Callable[[cp_model.IntVar], bool]) -> Schedule:
        """Read the schedule from a solution."""
        following = dict(arc for arc, follows in self.follows.items() if holds(follows))
        schedule: Schedule = [[] for _ in self.machines]
        for machine, sequence in enumerate(schedule):
            node = self.opening(machine)
            while (node := following[node]) in self.blocks:
                sequence += self.fragment.blocks[node]
        return schedule
