//! A file and the user's options, into an instance.

use std::path::Path;

use super::benchmark::{minmax, tsplib};
use super::content::Content;
use super::options::{DistanceRule, ReadOptions};
use super::table::{matrix, places};
use super::{degrees, sheet, text};
use crate::error::{Fault, Result, quote};
use crate::file;
use crate::problem::{Distances, Id, Instance, Metric, Nodes};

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

pub fn parse(text: &str, title: String, options: &ReadOptions) -> Result<InstanceFile, Fault> {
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
                degrees::check(*point)?;
            }
            *metric = Metric::Haversine;
        }
    }
    Ok(())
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
