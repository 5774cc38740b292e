//! A problem in words.

use crate::problem::{DEPOT, Metric, Objective, Problem, Salesmen};

/// Every rule of `problem`, so that a reader sees what a result is a result for.
pub fn statement(problem: &Problem) -> String {
    let (instance, rules) = (problem.instance(), problem.rules());
    let goal = match rules.objective {
        Objective::MinMax => "the longest tour",
        Objective::MinSum => "the total length",
    };
    let distances = match instance.points() {
        None => "a matrix of",
        Some((Metric::Exact, _)) => "unrounded",
        Some((Metric::Haversine, _)) => "great-circle",
        Some(_) => "rounded",
    };
    let salesmen = match rules.salesmen {
        Salesmen::Exactly(1) => "1 salesman".to_owned(),
        Salesmen::Exactly(count) if rules.min_stops == 0 => format!("at most {count} salesmen"),
        Salesmen::Exactly(count) => format!("{count} salesmen"),
        Salesmen::Any => "any number of salesmen".to_owned(),
    };
    let stops = match (rules.min_stops, rules.max_stops) {
        (..=1, None) => "no stop limits".to_owned(),
        (..=1, Some(most)) => format!("at most {most} stops each"),
        (fewest, None) => format!("at least {fewest} stops each"),
        (fewest, Some(most)) => format!("{fewest} to {most} stops each"),
    };
    format!(
        "minimise {goal} through {} cities with {distances} distances; {salesmen} from {} and {}, \
         with {stops}",
        problem.cities().len(),
        instance.label(DEPOT),
        if rules.open { "not back" } else { "back" },
    )
}
