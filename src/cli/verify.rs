//! `mtsp verify`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::arguments::ProblemArguments;
use super::console;
use super::exit::SUCCESS;
use super::proof::ProofArguments;
use crate::error::{Error, Result};
use crate::input::Posed;
use crate::input::tours::Listing;
use crate::output::{self, Details, Report};
use crate::problem::{Solution, Status};

const EXAMPLES: &str = "\
Examples:
  mtsp verify eil51.tsp eil51.opt.tour
  mtsp verify gr24.tsp tours.json --certificate proof.json

A JSON or GeoJSON solution records how its problem was posed.
For other formats, repeat the options.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,
    /// Tours as JSON, GeoJSON, CSV, a TSPLIB tour, a VRPLIB .sol or LKH-3's listing
    #[arg(help_heading = "Arguments")]
    solution: PathBuf,
    #[command(flatten)]
    proof: ProofArguments,
    /// Print the result as one JSON object
    #[arg(long, help_heading = "Options")]
    json: bool,
}

pub fn run(mut arguments: Arguments) -> Result<u8> {
    let listing = Listing::read(&arguments.solution)?;
    let certificate = arguments.proof.read()?;
    let problem = arguments.problem.load_for(&listing, &arguments.solution)?;
    let names_salesmen = arguments.problem.names_salesmen(&problem);
    // A certificate can also show that there are no tours.
    let solution = match (&certificate, listing.is_empty()) {
        (Some(_), true) => None,
        (None, true) => {
            return Err(Error::in_file(&arguments.solution, "there are no tours in it"));
        }
        (_, false) => Some(listing.validate(&problem)?),
    };
    let proven = certificate.map(|it| arguments.proof.check(&it, &problem, solution.as_ref()));
    let (proven, size) = proven.transpose()?.unzip();
    let status = proven.map_or(Status::Feasible, |proven| proven.status);
    let bound = proven.map(|proven| proven.lower_bound).filter(|bound| bound.is_finite());
    let value = solution.as_ref().map(Solution::value);
    let lengths = solution.iter().flat_map(Solution::lengths).copied();
    if arguments.json {
        let mut report = json!({
            "status": status,
            "objective": problem.objective(),
            "value": value.and_then(Report::number),
            "lengths": lengths.map(Report::number).collect_vec(),
            "lower_bound": bound.and_then(Report::number),
            "problem": Posed::of(&problem),
        });
        let details = json!(Details::new(&problem, solution.as_ref(), names_salesmen));
        if let (Value::Object(report), Value::Object(details)) = (&mut report, details) {
            report.extend(details);
        }
        return console::print(format!("{report}\n")).map(|()| SUCCESS);
    }
    let show = |length| output::length(&problem, length);
    let mut text = format!("Problem: {}.\n", output::statement(&problem));
    text += &value.map_or_else(String::new, |value| {
        let (objective, lengths) = (problem.objective(), lengths.map(show).join(", "));
        format!(
            "The tours are valid, with {objective} value {}.\nLengths: {lengths}\n",
            show(value)
        )
    });
    if let Some(solution) = solution.as_ref().filter(|_| !problem.is_plain()) {
        for index in 0..solution.routes().len() {
            text += &format!("{}\n", output::heading(&problem, solution, index, names_salesmen));
        }
    }
    if let Some(size) = size {
        let claim = match bound.filter(|_| status != Status::Optimal) {
            Some(bound) => {
                format!("a lower bound of {}", output::bound(&problem, status, bound))
            }
            None if status == Status::Optimal => "that they are optimal".to_owned(),
            None => "that there are no tours".to_owned(),
        };
        text += &format!("The certificate's {size} {claim}.\n");
    }
    console::print(text).map(|()| SUCCESS)
}
