//! Files that users bring, into an instance or a solution. The format is found from the content.

mod coordinates;
mod keywords;
mod matrix;
mod minmax;
mod number;
mod places;
pub mod sheet;
pub mod text;
pub mod tours;
mod tsplib;

#[cfg(test)]
mod tests;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use number::Decimal;

use crate::error::{Error, Fault, Result, quote};
use crate::file;
use crate::problem::{Distances, Id, Instance, Metric, Nodes, Point};

/// A distance rule that replaces the file's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DistanceRule {
    /// The integer rule that the file names; rounded Euclidean if it names none.
    Tsplib,
    /// Unrounded Euclidean distances; a matrix as it is written.
    Exact,
    /// Euclidean distances, or matrix entries, rounded to the nearest integer.
    Rounded,
    /// Great-circle kilometres, taking the coordinates as latitude and longitude.
    Haversine,
}

/// How to read an instance. The defaults trust the file.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The depot's id or name [default: the file's depot, or its first node]
    #[arg(long, value_name = "ID")]
    pub depot: Option<String>,
    /// The distance rule [default: the file's own]
    #[arg(long, value_name = "RULE")]
    pub distance: Option<DistanceRule>,
    /// What a table's columns hold, as in `name,lat,lon` or `id,-,x,y`
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub columns: Option<String>,
    /// The decimal mark, where the numbers leave it open
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The character set of a file that is not Unicode, as in `windows-1250`
    #[arg(long, value_name = "NAME")]
    pub charset: Option<String>,
}

/// What an instance file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InstanceFile {
    /// The nodes and distances, the depot first.
    pub instance: Instance,
    /// The number of salesmen, if the file states one.
    pub salesmen: Option<usize>,
    /// What the user should know, such as data that was ignored.
    pub warnings: Vec<String>,
}

/// What a format's parser found, before the user's options are applied.
struct Content {
    nodes: Nodes,
    salesmen: Option<usize>,
    depot: Option<usize>,
    warnings: Vec<String>,
}

impl Content {
    fn new(nodes: Nodes) -> Self {
        Self { nodes, salesmen: None, depot: None, warnings: Vec::new() }
    }
}

/// Reads a TSPLIB file, a min-max benchmark file, a table of places or a distance matrix.
///
/// The file may be compressed with gzip, and `-` is standard input.
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<InstanceFile> {
    let path = path.as_ref();
    let text = text::read(path, options.charset.as_deref())?;
    let title = if file::is_standard_stream(path) { "stdin".to_owned() } else { file::stem(path) };
    let mut read = parse(&text.content, title, options).map_err(|fault| fault.in_file(path))?;
    read.warnings.extend(text.warning);
    Ok(read)
}

pub(crate) fn parse(
    text: &str,
    title: String,
    options: &ReadOptions,
) -> Result<InstanceFile, Fault> {
    let Content { mut nodes, salesmen, depot, warnings } = parse_any_format(text, options)?;
    nodes.title = title;
    if let Some(rule) = options.distance {
        apply_rule(&mut nodes.distances, rule).map_err(Fault::new)?;
    }
    let named = options.depot.as_deref().map(|wanted| find_depot(&nodes, wanted)).transpose()?;
    if let Some(depot) = named.or(depot) {
        nodes.move_to_front(depot);
    }
    Ok(InstanceFile { instance: Instance::new(nodes).map_err(Fault::new)?, salesmen, warnings })
}

fn parse_any_format(text: &str, options: &ReadOptions) -> Result<Content, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    if options.columns.is_none() {
        if tsplib::recognises(text) {
            return tsplib::parse(text, options.decimal);
        }
        if let Some(content) = minmax::parse(text, options.decimal) {
            return content;
        }
    }
    let sheet = sheet::Sheet::new(text)?;
    places::parse(sheet, options).unwrap_or_else(|| matrix::parse(sheet, options.decimal))
}

fn apply_rule(distances: &mut Distances, rule: DistanceRule) -> Result<(), String> {
    match (distances, rule) {
        (Distances::Matrix(_), DistanceRule::Tsplib | DistanceRule::Exact) => {}
        (Distances::Matrix(entries), DistanceRule::Rounded) => {
            entries.iter_mut().for_each(|entry| *entry = entry.round());
        }
        (Distances::Matrix(_), DistanceRule::Haversine) => {
            return Err("`--distance haversine` needs coordinates, but this is a matrix".into());
        }
        (Distances::Points { metric: Metric::Haversine, .. }, DistanceRule::Tsplib) => {
            return Err("TSPLIB has no rule for decimal degrees; leave out `--distance`".into());
        }
        (Distances::Points { metric, .. }, DistanceRule::Tsplib) if metric.is_integral() => {}
        (Distances::Points { metric, .. }, DistanceRule::Tsplib | DistanceRule::Rounded) => {
            *metric = Metric::Rounded;
        }
        (Distances::Points { metric, .. }, DistanceRule::Exact) => *metric = Metric::Exact,
        (Distances::Points { metric, points }, DistanceRule::Haversine) => {
            for point in points {
                let [latitude, longitude] = metric.degrees(*point).unwrap_or([point[0], point[1]]);
                *point = [latitude, longitude, 0.0];
                check_degrees(*point)?;
            }
            *metric = Metric::Haversine;
        }
    }
    Ok(())
}

fn check_degrees([latitude, longitude, _]: Point) -> Result<(), String> {
    if latitude.abs() > 90.0 {
        Err(format!("the latitude {latitude} is beyond 90 degrees; are the columns swapped?"))
    } else if longitude.abs() > 360.0 {
        Err(format!("the longitude {longitude} is beyond 360 degrees"))
    } else {
        Ok(())
    }
}

/// An id as written wins; otherwise a name or id in any letter case, if only one node has it.
fn find_depot(nodes: &Nodes, wanted: &str) -> Result<usize, Fault> {
    let id = Id::parse(wanted);
    if let Some(node) = nodes.ids.iter().position(|candidate| *candidate == id) {
        return Ok(node);
    }
    let folded = wanted.trim().to_lowercase();
    let is_called = |&node: &usize| {
        nodes.names.get(node).is_some_and(|name| name.to_lowercase() == folded)
            || nodes.ids[node].to_string().to_lowercase() == folded
    };
    let mut matches = (0..nodes.ids.len()).filter(is_called);
    match (matches.next(), matches.next()) {
        (Some(node), None) => Ok(node),
        (None, _) => Err(Fault::new(format!("`--depot`: no node is called {}", quote(wanted)))),
        (Some(first), Some(second)) => Err(Fault::new(format!(
            "`--depot`: several nodes are called {}; give an id, such as {} or {}",
            quote(wanted),
            quote(&nodes.ids[first].to_string()),
            quote(&nodes.ids[second].to_string())
        ))),
    }
}

/// Reads a JSON file that this program wrote.
pub(crate) fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let text = text::read(path, None)?;
    serde_json::from_str(&text.content).map_err(|error| Error::in_file(path, error))
}

/// Parses a TOML file, naming the line of any fault.
pub(crate) fn parse_toml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Fault> {
    toml::from_str(text).map_err(|error| Fault {
        line: error
            .span()
            .map(|span| text.bytes().take(span.start).filter(|&b| b == b'\n').count() + 1),
        cause: error.message().to_owned(),
    })
}
