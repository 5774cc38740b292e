//! From a solver's answer back to validated tours and a proven bound.

use itertools::Itertools;

use super::{Arc, Body, Task};
use crate::error::{Error, Result};
use crate::external::{Answer, Assignment, Claim};
use crate::formula::linear::Column;
use crate::problem::{Cost, DEPOT, Problem, Route, Solution};

impl Task<'_> {
    /// The validated tours that `solver`'s assignment describes.
    pub fn decode(&self, assignment: &Assignment, solver: &str) -> Result<Solution> {
        let arcs = match (&self.encoding.body, assignment) {
            (Body::Clauses { decode, .. }, Assignment::Boolean(model)) => decode(self, model).ok(),
            (Body::Linear(_) | Body::Sequence, Assignment::Named(values)) => {
                Some(chosen_arcs(values))
            }
            _ => None,
        };
        arcs.ok_or_else(|| "it is not of this formula's variables".to_owned())
            .and_then(|arcs| follow(self.problem, &arcs))
            .and_then(|routes| Solution::new(self.problem, routes).map_err(|e| e.to_string()))
            .map_err(|cause| Error::Invalid(format!("{solver} gave a wrong model: {cause}")))
    }

    /// Refuses tours that exceed the `bound` written into their formula. A linear model's may, by
    /// its solver's tolerance.
    pub fn check_bound(
        &self,
        solution: &Solution,
        bound: Option<Cost>,
        solver: &str,
    ) -> Result<()> {
        let exact = !matches!(self.encoding.body, Body::Linear(_));
        if exact && bound.is_some_and(|bound| solution.cost() > bound) {
            return Err(Error::Invalid(format!(
                "{solver} gave a wrong model: it exceeds the bound"
            )));
        }
        Ok(())
    }

    /// The lower bound that `solver`'s `answer` proves, given the cost of its `best` model.
    /// [`Cost::MAX`] means that the formula has no model.
    pub fn proven_bound(&self, answer: &Answer, best: Option<Cost>, solver: &str) -> Result<Cost> {
        let wrong = |cause| Err(Error::Invalid(format!("{solver} {cause}")));
        let (unit, tolerance) = match self.encoding.body {
            // Linear models are in lengths, and their solvers work to a tolerance.
            Body::Linear(_) => (self.problem.instance().precision().length(1), 1e-6),
            Body::Clauses { .. } | Body::Sequence => (1.0, 0.0),
        };
        let slack = |value: f64| tolerance * value.abs().max(1.0);
        let differs =
            |claimed: f64, cost: Cost| (claimed - cost as f64 * unit).abs() > 10.0 * slack(claimed);
        let bound = match (answer.claim, best) {
            (Some(Claim::Optimal), Some(cost)) if answer.cost.is_some_and(|o| differs(o, cost)) => {
                return wrong("claimed an optimum that is not the cost of its model");
            }
            (Some(Claim::Optimal), Some(cost)) => cost,
            (Some(Claim::Unsatisfiable), Some(_)) => {
                return wrong("gave a model, yet claimed there is none");
            }
            (Some(Claim::Unsatisfiable), None) => Cost::MAX,
            _ => answer.bound.map_or(0, |bound| ((bound - slack(bound)) / unit).ceil() as Cost),
        };
        Ok(if self.is_exact() { bound } else { 0 })
    }
}

fn chosen_arcs(values: &[(String, f64)]) -> Vec<Arc> {
    let chosen = values.iter().filter(|&&(_, value)| value > 0.5);
    let indices = chosen.filter_map(|(name, _)| Column::indices_in(name, "x"));
    indices.filter_map(|indices| indices.into_iter().next_tuple()).collect()
}

/// The routes that leave the depot along `arcs`. A subtour's cities end up on none of them.
fn follow(problem: &Problem, arcs: &[Arc]) -> Result<Vec<Route>, String> {
    let mut successors = vec![Vec::new(); problem.node_count()];
    for &(from, to) in arcs {
        if from.max(to) >= successors.len() {
            return Err(format!("there is no node {}", from.max(to)));
        }
        successors[from].push(to);
    }
    let mut routes = Vec::new();
    for mut node in std::mem::take(&mut successors[DEPOT]) {
        let mut route = Route::new();
        while node != DEPOT {
            route.push(node);
            let Ok(next) = std::mem::take(&mut successors[node]).into_iter().exactly_one() else {
                let city = problem.instance().label(node);
                return Err(format!("city {city} is not entered and left exactly once"));
            };
            node = next;
        }
        routes.push(route);
    }
    Ok(routes)
}
