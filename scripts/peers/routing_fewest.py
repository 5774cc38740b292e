"""OR-Tools' routing library with a length limit, and a fixed cost that makes vehicles few."""

from ortools.constraint_solver import pywrapcp
from peer import Problem, Routes, serve
from routing import search

SPARE_VEHICLES = 3


def greedy_tour_count(costs: list[list[int]], limit: int) -> int:
    """Count the tours that it takes to go to the nearest city that still fits, again and again."""
    left, tours = set(range(1, len(costs))), 0
    while left and tours < len(costs):
        here, length, tours = 0, 0, tours + 1
        while fitting := [to for to in left if length + costs[here][to] + costs[to][0] <= limit]:
            nearest = min(fitting, key=costs[here].__getitem__)
            here, length = nearest, length + costs[here][nearest]
            left.remove(nearest)
    return tours


def solve(problem: Problem) -> tuple[Routes, bool]:
    """Offer just enough vehicles, since idle ones slow the library down."""
    costs = problem.costs()
    limit = problem.max_cost or sum(map(max, costs))
    vehicles = greedy_tour_count(costs, limit) + SPARE_VEHICLES
    manager = pywrapcp.RoutingIndexManager(len(costs), vehicles, 0)
    routing = pywrapcp.RoutingModel(manager)
    transit = routing.RegisterTransitMatrix(costs)
    routing.SetArcCostEvaluatorOfAllVehicles(transit)
    routing.AddDimension(transit, 0, limit, True, "length")
    routing.SetFixedCostOfAllVehicles(vehicles * limit)
    return [route for route in search(manager, routing, problem.seconds) if route], False


if __name__ == "__main__":
    serve("ortools", solve)
