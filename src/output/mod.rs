//! Results as text, JSON, tour files and pictures.

mod geojson;
mod json;
mod layout;
mod plot;
mod statement;
mod summary;
pub mod svg;
mod tour_files;

use std::borrow::Cow;
use std::iter::once;
use std::path::Path;

pub use json::Report;
pub use plot::plot;
pub use statement::statement;
pub use summary::{bound, length, summary};

use crate::error::{Error, Result};
use crate::file;
use crate::input::DistanceRule;
use crate::method::Outcome;
use crate::problem::{DEPOT, Problem};

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
pub const TOUR_COLOURS: [&str; 9] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#8c564b",
    "#555555",
];

/// A result with all that is needed to present it.
pub struct Presentation<'a> {
    pub problem: &'a Problem,
    pub outcome: &'a Outcome,
    /// The rule with which the user replaced the instance's own.
    pub distance: Option<DistanceRule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolutionFormat {
    Json,
    GeoJson,
    Csv,
    Tsplib,
    Vrplib,
}

impl SolutionFormat {
    /// The format that a file's extension asks for, if `problem` can be written in it.
    pub fn of(path: &Path, problem: &Problem) -> Result<Self> {
        match file::extension(path).as_str() {
            "json" | "" => Ok(Self::Json),
            "geojson" => geojson::check(problem.instance()).map(|()| Self::GeoJson),
            "csv" => Ok(Self::Csv),
            "tour" => Ok(Self::Tsplib),
            "sol" => Ok(Self::Vrplib),
            _ => Err(Error::usage(format_args!(
                "{}: a solution file ends in .json, .geojson, .csv, .tour or .sol",
                path.display()
            ))),
        }
    }

    /// The file's content; `None` if there are no tours and the format holds nothing else.
    pub fn render(self, shown: &Presentation) -> Option<String> {
        let (problem, solution) = (shown.problem, shown.outcome.solution.as_ref());
        match self {
            Self::Json => Some(Report::new(shown).to_line()),
            Self::GeoJson => solution.map(|solution| geojson::render(shown, solution)),
            Self::Csv => solution.map(|solution| tour_files::csv(problem, solution)),
            Self::Tsplib => solution.map(|solution| tour_files::tsplib(problem, solution)),
            Self::Vrplib => solution.map(|solution| tour_files::vrplib(problem, solution)),
        }
    }
}

/// The nodes that a salesman passes: the depot, his cities, and the depot unless tours are open.
fn walk<'a>(problem: &Problem, route: &'a [usize]) -> impl Iterator<Item = usize> + use<'a> {
    once(DEPOT).chain(route.iter().copied()).chain((!problem.rules().open).then_some(DEPOT))
}

/// Text for a CSV cell, behind an apostrophe if a spreadsheet could take it for a formula. Text
/// that starts with an apostrophe gets another, so that removing one always gives the original.
pub fn inert(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        return Cow::Owned(format!("'{text}"));
    }
    Cow::Borrowed(text)
}

/// Rows of cells as CSV.
pub fn csv_text(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    // Writing to memory cannot fail.
    rows.into_iter().for_each(|row| drop(writer.write_record(row)));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
