"""Sequencing problems, their schedules, and the fragments of a schedule that are solved anew."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

Schedule = list[list[int]]
"""Each machine's tasks in order, without task 0."""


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

    @property
    def tasks(self) -> range:
        """All tasks but task 0."""
        return range(1, len(self.times))

    def duration(self, path: Iterable[int]) -> int:
        """Add up the transitions along a path that has no forbidden one."""
        return sum(self.times[task][following] or 0 for task, following in pairwise(path))

    def cost(self, schedule: Schedule) -> int:
        """Give the latest of the machines' ends, or their sum."""
        ends = [self.duration([0, *sequence, 0]) for sequence in schedule]
        return max(ends) if self.makespan else sum(ends)

    def nearest(self, task: int, candidates: Iterable[int]) -> list[int]:
        """List the candidates that may follow the task, the earliest first."""
        row = self.times[task]
        timed = ((time, other) for other in candidates if (time := row[other]) is not None)
        return [other for _, other in sorted(timed)]

    def list_schedule(self) -> Schedule | None:
        """Give each machine an equal share, always taking the task that can start first."""
        schedule: Schedule = []
        left = set(self.tasks)
        for machines_left in range(self.machines, 0, -1):
            share, path = len(left) // machines_left, [0]
            while len(path) <= share and (options := self.nearest(path[-1], left)):
                path.append(options[0])
                left.remove(options[0])
            if not self.min_load <= len(path) - 1 <= self.max_load:
                return None
            if self.times[path[-1]][0] is None:
                return None
            schedule.append(path[1:])
        return None if left else schedule


@dataclass(frozen=True)
class Fragment:
    """Blocks of tasks to share among machines. A block's tasks stay together, and in order."""

    blocks: list[list[int]]
    machines: int
    current: list[list[int]] | None
    """The blocks on each machine in a known solution, by their positions in `blocks`."""

    @staticmethod
    def cut(schedule: Schedule, free: set[int]) -> "Fragment":
        """Make a block of each free task, and of each stretch between them."""
        blocks: list[list[int]] = []
        current: list[list[int]] = []
        for sequence in schedule:
            first = len(blocks)
            for before, task in pairwise([0, *sequence]):
                if before == 0 or before in free or task in free:
                    blocks.append([])
                blocks[-1].append(task)
            current.append(list(range(first, len(blocks))))
        return Fragment(blocks, len(schedule), current)

    @staticmethod
    def whole(problem: Problem, schedule: Schedule | None) -> "Fragment":
        """Leave every task free."""
        if schedule is None:
            return Fragment([[task] for task in problem.tasks], problem.machines, None)
        return Fragment.cut(schedule, set(problem.tasks))
