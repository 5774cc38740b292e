//! The JSON object that `--json` prints and `-o FILE.json` stores.

use serde::{Deserialize, Serialize};

use super::{Presentation, walk};
use crate::input::DistanceRule;
use crate::input::tours::{FORMAT_VERSION, Posed};
use crate::method::{Ending, Status};
use crate::problem::{DEPOT, Id, Objective, Problem};

#[derive(Debug, Serialize, Deserialize)]
pub struct Report {
    pub status: Status,
    pub objective: Objective,
    pub value: Option<serde_json::Number>,
    pub lower_bound: Option<serde_json::Number>,
    pub gap: Option<f64>,
    pub tours: Vec<Vec<Id>>,
    pub lengths: Vec<serde_json::Number>,
    pub method: String,
    pub seconds: f64,
    pub found_by: Option<String>,
    pub proved_by: Option<String>,
    pub ending: Ending,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_value: Option<serde_json::Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
    /// Methods compare lengths to this many decimals.
    pub decimals: u32,
    pub instance: String,
    pub problem: Posed,
    pub format_version: u32,
}

impl Report {
    pub fn new(shown: &Presentation) -> Self {
        let Presentation { problem, outcome, distance } = *shown;
        let (instance, solution) = (problem.instance(), outcome.solution.as_ref());
        let routes = solution.map_or(&[][..], |solution| solution.routes());
        let ids = |route: &Vec<usize>| {
            walk(problem, route).map(|node| instance.id(node).clone()).collect()
        };
        Self {
            status: outcome.status,
            objective: problem.objective(),
            value: solution.and_then(|solution| Self::number(solution.value())),
            lower_bound: Self::number(outcome.lower_bound),
            gap: outcome.gap(),
            tours: routes.iter().map(ids).collect(),
            lengths: solution
                .iter()
                .flat_map(|s| s.lengths())
                .filter_map(|&l| Self::number(l))
                .collect(),
            method: outcome.method.clone(),
            seconds: (outcome.seconds * 1e4).round() / 1e4,
            found_by: outcome.found_by.clone(),
            proved_by: outcome.proved_by.clone(),
            ending: outcome.statistics.ending,
            cause: outcome.cause.clone(),
            start_value: outcome.statistics.start_value.and_then(Self::number),
            iterations: outcome.statistics.iterations,
            decimals: outcome.precision.decimals(),
            instance: instance.title().to_owned(),
            problem: Self::posed(problem, distance),
            format_version: FORMAT_VERSION,
        }
    }

    pub fn posed(problem: &Problem, distance: Option<DistanceRule>) -> Posed {
        let depot = problem.instance().id(DEPOT).clone();
        let reading = problem.instance().nodes().reading.clone();
        Posed { rules: *problem.rules(), depot, distance, reading, unknown: Default::default() }
    }

    /// A length as JSON: `426` rather than `426.0`, and nothing for infinity.
    pub fn number(length: f64) -> Option<serde_json::Number> {
        if length.fract() == 0.0 && length < i64::MAX as f64 {
            Some((length as i64).into())
        } else {
            serde_json::Number::from_f64(length)
        }
    }

    pub fn to_line(&self) -> String {
        format!("{}\n", serde_json::json!(self))
    }
}
