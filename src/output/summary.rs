//! The result for people to read.

use itertools::Itertools;

use super::{Presentation, walk};
use crate::error::printable;
use crate::method::{Ending, Outcome, Status};
use crate::problem::{Instance, Metric, Objective, Problem, Solution};

const LINE_WIDTH: usize = 100;
/// Longer tours are shown by their two ends; files and JSON have them whole.
const MOST_STOPS_SHOWN: usize = 200;

/// A length with its unit, and with the decimals that the distances were given with.
pub fn length(instance: &Instance, length: f64) -> String {
    let unit = if matches!(instance.points(), Some((Metric::Haversine, _))) { " km" } else { "" };
    format!("{length:.*}{unit}", decimals(instance, length))
}

/// A lower bound as a [`length`]. Short of the optimum it is rounded down, so that it stays true.
pub fn bound(instance: &Instance, status: Status, bound: f64) -> String {
    let units = 10_f64.powi(decimals(instance, bound) as i32);
    let down = (bound * units * (1.0 + 4.0 * f64::EPSILON)).floor() / units;
    length(instance, if status == Status::Optimal || !down.is_finite() { bound } else { down })
}

fn decimals(instance: &Instance, length: f64) -> usize {
    let magnitude = if length > 0.0 { length.log10().floor() } else { 0.0 };
    let significant = |digits: f64| (digits - 1.0 - magnitude).max(0.0) as usize;
    match (instance.written_decimals(), instance.points()) {
        (Some(written), _) => written as usize,
        // Of a distance that we computed, a reader has use for a few digits.
        (None, Some(_)) => significant(3.0).max(2),
        (None, None) => significant(f64::DIGITS.into()),
    }
}

pub fn summary(shown: &Presentation) -> String {
    let Presentation { problem, outcome, .. } = *shown;
    let mut lines =
        outcome.solution.as_ref().map_or_else(Vec::new, |solution| tours(problem, solution));
    lines.extend(
        figures(problem, outcome).into_iter().map(|(name, text)| format!("{name:<14}{text}")),
    );
    lines.iter().map(|line| format!("{line}\n")).join("")
}

fn tours(problem: &Problem, solution: &Solution) -> Vec<String> {
    let instance = problem.instance();
    let mut lines = Vec::new();
    for (index, (route, &tour_length)) in
        solution.routes().iter().zip(solution.lengths()).enumerate()
    {
        let stops =
            if route.len() == 1 { "1 stop".to_owned() } else { format!("{} stops", route.len()) };
        lines.push(format!("Tour {}: {}, {stops}", index + 1, length(instance, tour_length)));
        let mut labels: Vec<String> =
            walk(problem, route).map(|node| instance.label(node)).collect();
        if route.len() > MOST_STOPS_SHOWN {
            labels.splice(5..labels.len() - 5, ["...".to_owned()]);
        }
        let mut line = " ".to_owned();
        for (position, label) in labels.iter().enumerate() {
            if line.len() > 1 && line.chars().count() + label.chars().count() + 3 > LINE_WIDTH {
                lines.push(std::mem::replace(&mut line, " ".to_owned()));
            }
            line.extend([if position == 0 { " " } else { " > " }, label]);
        }
        lines.push(line);
    }
    lines.push(String::new());
    lines
}

fn figures(problem: &Problem, outcome: &Outcome) -> Vec<(&'static str, String)> {
    let show = |value| length(problem.instance(), value);
    let credit = |by: &Option<String>| {
        by.as_ref().map(|by| format!(" ({})", printable(by))).unwrap_or_default()
    };
    let mut figures = vec![("Status", format!("{}{}", outcome.status, remark(outcome)))];
    figures.extend(outcome.statistics.start_value.map(|value| ("Started from", show(value))));
    if let Some(solution) = &outcome.solution {
        let name =
            if problem.objective() == Objective::MinMax { "Longest tour" } else { "Total length" };
        figures.push((name, show(solution.value()) + &credit(&outcome.found_by)));
    }
    if outcome.status != Status::Infeasible {
        let bound = bound(problem.instance(), outcome.status, outcome.lower_bound);
        figures.push(("Lower bound", bound + &credit(&outcome.proved_by)));
    }
    figures.extend(outcome.gap().map(|gap| ("Gap", format!("{:.2}%", 100.0 * gap))));
    figures.extend(outcome.statistics.iterations.map(|count| ("Iterations", count.to_string())));
    figures.push(("Time", format!("{:.2} s with {}", outcome.seconds, outcome.method)));
    figures
}

fn remark(outcome: &Outcome) -> String {
    let precision = outcome.precision;
    match (outcome.status, outcome.statistics.ending) {
        (Status::Infeasible, _) => format!(": {}", outcome.cause.as_deref().unwrap_or_default()),
        (Status::Optimal, _) if precision.is_exact() => String::new(),
        (Status::Optimal, _) => {
            format!(", with distances taken to {} decimals", precision.decimals())
        }
        (_, Ending::TimeOut) => " at the time limit".to_owned(),
        (_, Ending::MemoryOut) => " when the solver ran out of memory".to_owned(),
        (_, Ending::Interrupted) => " when interrupted".to_owned(),
        _ => String::new(),
    }
}
