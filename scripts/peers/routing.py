"""OR-Tools' routing library with guided local search, and a span cost for min-max."""

from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from peer import Problem, Routes, serve

SPAN_COEFFICIENT = 100


def search(
    manager: pywrapcp.RoutingIndexManager, routing: pywrapcp.RoutingModel, seconds: float
) -> Routes:
    """Return a route for each vehicle, or none if there is no solution. There is no seed."""
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(int(seconds * 1000))
    solution = routing.SolveWithParameters(parameters)

    routes: Routes = [[] for _ in range(routing.vehicles() if solution else 0)]
    for salesman, route in enumerate(routes):
        index = solution.Value(routing.NextVar(routing.Start(salesman)))
        while not routing.IsEnd(index):
            route.append(manager.IndexToNode(index))
            index = solution.Value(routing.NextVar(index))
    return routes


def solve(problem: Problem) -> tuple[Routes, bool]:
    """Search until the time limit."""
    costs = problem.costs()
    manager = pywrapcp.RoutingIndexManager(len(costs), problem.salesman_count(), 0)
    routing = pywrapcp.RoutingModel(manager)
    transit = routing.RegisterTransitMatrix(costs)
    routing.SetArcCostEvaluatorOfAllVehicles(transit)
    if problem.objective == "minmax":
        routing.AddDimension(transit, 0, sum(map(max, costs)), True, "length")
        routing.GetDimensionOrDie("length").SetGlobalSpanCostCoefficient(SPAN_COEFFICIENT)
    routing.AddConstantDimension(1, (problem.max_stops or len(costs)) + 1, True, "stops")

    routes = search(manager, routing, problem.seconds)
    # Told to use every vehicle, the library often finds no start, so idle ones get a city now.
    for route in routes:
        if not route:
            route.append(max(routes, key=len).pop())
    return routes, False


if __name__ == "__main__":
    serve("ortools", solve)
