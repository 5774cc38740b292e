"""PyVRP's iterated local search with its default parameters, for min-sum with capacities."""

import numpy as np
import pyvrp
from peer import Problem, Routes, serve
from pyvrp.stop import MaxRuntime


def solve(problem: Problem) -> tuple[Routes, bool]:
    """Search until the time limit, with as many vehicles as it likes."""
    costs = np.array(problem.costs())
    nodes = range(len(costs))
    demands = problem.demands or [0 for _ in nodes]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in problem.scaled_points()],
        clients=[pyvrp.Client(city, delivery=[demands[city]]) for city in nodes[1:]],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(len(nodes) - 1, capacity=[problem.capacity or 0])],
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
    )
    best = pyvrp.solve(data, MaxRuntime(problem.seconds), problem.seed, display=False).best
    routes = [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]
    return routes if best.is_feasible() else [], False


if __name__ == "__main__":
    serve("pyvrp", solve)
