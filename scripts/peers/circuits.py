"""CP-SAT on the natural min-max model: one circuit for each salesman, on one worker."""

from itertools import permutations

from ortools.sat.python import cp_model
from peer import Problem, Routes, serve


def solve(problem: Problem) -> tuple[Routes, bool]:
    """A city that a salesman skips has a loop in his circuit."""
    costs = problem.costs()
    cities, pairs = range(1, len(costs)), list(permutations(range(len(costs)), 2))
    model = cp_model.CpModel()
    longest = model.new_int_var(0, sum(map(max, costs)), "")
    takes = [
        {pair: model.new_bool_var("") for pair in pairs} for _ in range(problem.salesman_count())
    ]
    visits = [{city: model.new_bool_var("") for city in cities} for _ in takes]
    for arcs, visited in zip(takes, visits, strict=True):
        loops = [(city, city, ~visit) for city, visit in visited.items()]
        model.add_circuit([(i, j, arc) for (i, j), arc in arcs.items()] + loops)
        model.add(sum(costs[i][j] * arc for (i, j), arc in arcs.items()) <= longest)
    for city in cities:
        model.add_exactly_one(visited[city] for visited in visits)
    # Salesmen are alike, so the first can have the city farthest from the depot.
    model.add(visits[0][max(cities, key=costs[0].__getitem__)] == 1)
    model.minimize(longest)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = problem.seconds
    solver.parameters.num_workers = 1
    # Its subtour cuts, which one worker does not use by default, make it many times faster here.
    solver.parameters.linearization_level = 2
    solver.parameters.random_seed = problem.seed
    status = solver.status_name(solver.solve(model))

    routes: Routes = []
    for arcs in takes if status in ("OPTIMAL", "FEASIBLE") else []:
        successor = dict(pair for pair, arc in arcs.items() if solver.value(arc))
        routes.append([successor[0]])
        while city := successor[routes[-1][-1]]:
            routes[-1].append(city)
    return routes, status == "OPTIMAL"


if __name__ == "__main__":
    serve("ortools", solve)
