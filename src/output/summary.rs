//! The result for people to read.

use itertools::Itertools;

use super::{Presentation, walk};
use crate::error::printable;
use crate::method::{Ending, Outcome, Status};
use crate::problem::{Instance, Metric, Objective, Problem, Solution};

const LINE_WIDTH: usize = 100;
/// Longer tours are shown by their two ends; files and JSON have them whole.
const MOST_STOPS_SHOWN: usize = 200;

/// A length with its unit, to the decimals that a reader has use for.
pub fn length(instance: &Instance, length: f64) -> String {
    let precision = instance.precision();
    // Unrounded lengths keep two decimals, or three significant digits if that is more.
    let significant = (2.0 - length.max(1e-12).log10().floor()).max(2.0) as u32;
    let decimals = if precision.is_exact() {
        precision.decimals()
    } else {
        significant.min(precision.decimals())
    };
    let unit = if matches!(instance.points(), Some((Metric::Haversine, _))) { " km" } else { "" };
    format!("{length:.*}{unit}", decimals as usize)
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
    let mut figures = vec![("Status", format!("{}{}", outcome.status, remark(problem, outcome)))];
    figures.extend(outcome.statistics.start_value.map(|value| ("Started from", show(value))));
    if let Some(solution) = &outcome.solution {
        let name =
            if problem.objective() == Objective::MinMax { "Longest tour" } else { "Total length" };
        figures.push((name, show(solution.value()) + &credit(&outcome.found_by)));
    }
    if outcome.status != Status::Infeasible {
        figures.push(("Lower bound", show(outcome.lower_bound) + &credit(&outcome.proved_by)));
    }
    figures.extend(outcome.gap().map(|gap| ("Gap", format!("{:.2}%", 100.0 * gap))));
    figures.extend(outcome.statistics.iterations.map(|count| ("Iterations", count.to_string())));
    figures.push(("Time", format!("{:.2} s with {}", outcome.seconds, outcome.method)));
    figures
}

fn remark(problem: &Problem, outcome: &Outcome) -> String {
    let precision = problem.instance().precision();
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
