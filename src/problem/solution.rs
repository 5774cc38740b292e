//! Solutions, and the one validator through which every tour passes.

use super::{Cost, Costs, DEPOT, Objective, Problem, Route, Salesmen, legs};
use crate::error::{Error, Result};

/// Tours that are known to obey a problem's rules, with lengths computed from its instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    routes: Vec<Route>,
    lengths: Vec<f64>,
    value: f64,
    cost: Cost,
    total_cost: Cost,
}

impl Solution {
    /// Validates and measures `routes`, which list each salesman's cities without the depot.
    /// Salesmen who stay at the depot are left out of the solution.
    pub fn new(problem: &Problem, mut routes: Vec<Vec<usize>>) -> Result<Self> {
        routes.retain(|route| !route.is_empty());
        check_visits(problem, &routes)
            .and_then(|()| check_counts(problem, &routes))
            .and_then(|()| check_arcs(problem, &routes))
            .map_err(Error::Invalid)?;

        let (objective, instance) = (problem.objective(), problem.instance());
        let costs: Vec<Cost> = routes.iter().map(|route| problem.route_cost(route)).collect();
        let cost = objective.of(costs.iter().copied());
        let length = |route: &Route| instance.sum(legs(route).map(|(i, j)| problem.distance(i, j)));
        let lengths: Vec<f64> = routes.iter().map(length).collect();
        let value = match objective {
            Objective::MinMax => objective.of(lengths.iter().copied()),
            Objective::MinSum => instance.sum(lengths.iter().copied()),
        };
        Ok(Self { routes, lengths, value, cost, total_cost: costs.iter().sum() })
    }

    /// Each tour's cities in visiting order, without the depot.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// Each tour's length.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// The longest tour or the total, as the problem's objective asks.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// [`Self::value`] in cost units.
    pub(crate) fn cost(&self) -> Cost {
        self.cost
    }

    /// Orders solutions: by the objective, and then by the total length.
    pub(crate) fn rank(&self) -> (Cost, Cost) {
        (self.cost, self.total_cost)
    }
}

fn check_visits(problem: &Problem, routes: &[Route]) -> Result<(), String> {
    let label = |city| problem.instance().label(city);
    let mut visited = vec![false; problem.node_count()];
    for &city in routes.iter().flatten() {
        match visited.get_mut(city) {
            None => return Err(format!("there is no node {city}")),
            Some(_) if city == DEPOT => return Err("a tour passes through the depot".into()),
            Some(true) => return Err(format!("city {} is visited twice", label(city))),
            Some(seen) => *seen = true,
        }
    }
    match problem.cities().find(|&city| !visited[city]) {
        Some(city) => Err(format!("city {} is not visited", label(city))),
        None => Ok(()),
    }
}

fn check_counts(problem: &Problem, routes: &[Route]) -> Result<(), String> {
    let rules = problem.rules();
    if let Salesmen::Exactly(salesmen) = rules.salesmen
        && (routes.len() > salesmen || routes.len() < salesmen && rules.min_stops > 0)
    {
        return Err(format!("there are {} tours for {salesmen} salesmen", routes.len()));
    }
    let stops = problem.stops();
    match routes.iter().position(|route| !stops.contains(&route.len())) {
        Some(index) => Err(format!(
            "tour {} has {} stops, but must have {} to {}",
            index + 1,
            routes[index].len(),
            stops.start(),
            stops.end()
        )),
        None => Ok(()),
    }
}

fn check_arcs(problem: &Problem, routes: &[Route]) -> Result<(), String> {
    let label = |node| problem.instance().label(node);
    match routes
        .iter()
        .flat_map(|route| legs(route))
        .find(|&(i, j)| problem.distance(i, j).is_infinite())
    {
        Some((from, to)) => Err(format!("there is no arc from {} to {}", label(from), label(to))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Instance, Rules};

    fn problem(adjust: impl FnOnce(&mut Rules)) -> Problem {
        let rows = [
            vec![0.0, 0.1, 2.0, 3.0],
            vec![0.2, 0.0, f64::INFINITY, 4.0],
            vec![2.5, 1.0, 0.0, 5.0],
            vec![3.0, 4.0, 6.0, 0.0],
        ];
        let mut rules = Rules::new(Salesmen::Exactly(2));
        adjust(&mut rules);
        Problem::new(Instance::from_matrix(&rows).unwrap(), rules).unwrap()
    }

    #[test]
    fn lengths_follow_the_direction_of_travel() {
        let routes = vec![vec![1], vec![2, 3]];
        let closed = Solution::new(&problem(|_| ()), routes.clone()).unwrap();
        assert_eq!((closed.lengths(), closed.value()), (&[0.3, 10.0][..], 10.0));
        let open = Solution::new(&problem(|rules| rules.open = true), routes).unwrap();
        assert_eq!(open.lengths(), [0.1, 7.0]);
    }

    #[test]
    fn every_violation_is_named() {
        let cause = |problem: &Problem, routes| Solution::new(problem, routes).unwrap_err();
        for (routes, expected) in [
            (vec![vec![1], vec![2]], "city 4 is not visited"),
            (vec![vec![1, 3], vec![2, 3]], "city 4 is visited twice"),
            (vec![vec![1, 0, 3], vec![2]], "a tour passes through the depot"),
            (vec![vec![1, 9], vec![2, 3]], "there is no node 9"),
            (vec![vec![3, 2, 1], vec![]], "there are 1 tours for 2 salesmen"),
            (vec![vec![1, 2], vec![3]], "there is no arc from 2 to 3"),
        ] {
            assert_eq!(cause(&problem(|_| ()), routes).to_string(), expected);
        }
        let short = cause(&problem(|rules| rules.min_stops = 2), vec![vec![1], vec![2, 3]]);
        assert_eq!(short.to_string(), "tour 1 has 1 stops, but must have 2 to 3");
    }
}
