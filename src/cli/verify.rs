//! `mtsp verify`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::json;

use super::arguments::ProblemArguments;
use super::{SUCCESS, console};
use crate::error::{Error, Result};
use crate::input::tours::Listing;
use crate::output::{self, Report};
use crate::problem::Solution;

const EXAMPLES: &str = "\
Examples:
  mtsp verify eil51.tsp eil51.opt.tour
  mtsp verify gr24.tsp tours.json --certificate proof.json

A JSON or GeoJSON solution records how its problem was posed. For other formats, repeat the options.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,
    /// Tours as JSON, GeoJSON, CSV, a TSPLIB tour, a VRPLIB .sol or LKH-3's listing
    #[arg(help_heading = "Arguments")]
    solution: PathBuf,
    /// Print the result as one JSON object
    #[arg(long, help_heading = "Options")]
    json: bool,
}

pub fn run(mut arguments: Arguments) -> Result<u8> {
    let listing = Listing::read(&arguments.solution)?;
    if let Some(posed) = &listing.posed {
        arguments.problem.default_to(posed);
    }
    let objective_as_stored = listing.posed.as_ref().map(|posed| posed.rules.objective);
    let read = arguments.problem.read()?;
    let routes = listing.routes(&read.instance)?;
    let problem =
        arguments.problem.pose(read.instance, read.salesmen.or(Some(routes.len().max(1))))?;
    let solution = Solution::new(&problem, routes)?;

    let (value, show) = (solution.value(), |length| output::length(problem.instance(), length));
    let claimed =
        listing.value.filter(|_| objective_as_stored.is_none_or(|o| o == problem.objective()));
    if let Some(claimed) = claimed.filter(|claimed| (claimed - value).abs() > 1e-6 * value) {
        return Err(Error::Invalid(format!(
            "the file claims a value of {claimed}, but its tours give {value}"
        )));
    }
    let text = if arguments.json {
        let lengths = solution.lengths().iter().map(|&length| Report::number(length)).collect_vec();
        let (objective, value) = (problem.objective(), Report::number(value));
        format!(
            "{}\n",
            json!({"valid": true, "objective": objective, "value": value, "lengths": lengths})
        )
    } else {
        let lengths = solution.lengths().iter().map(|&length| show(length)).join(", ");
        format!(
            "The tours are valid, with {} value {}.\nLengths: {lengths}\n",
            problem.objective(),
            show(value)
        )
    };
    console::print(text).map(|()| SUCCESS)
}
