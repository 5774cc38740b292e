//! The comment at the top of every formula, from which its solver's output can be decoded.
//!
//! It holds the whole problem as JSON, so a formula needs no other file, even from a pipe.

use std::io::BufRead;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::scale::Scale;
use super::task::Task;
use crate::error::{Error, Fault, Result};
use crate::file::Lines;
use crate::formula::Format;
use crate::input::DistanceRule;
use crate::input::text::MAX_BYTES;
use crate::problem::{Cost, Instance, KnownRules, Nodes, Problem, Resolution, Rules, Terms};
use crate::stored;

/// Covers the fields below and the numbering of every encoding's variables.
const FORMAT_VERSION: u32 = 2;
const TAG: &str = crate::formula::STAMP_COMMENT;
/// Some solvers read comments into small buffers.
const CHUNK: usize = 100;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stamp {
    version: u32,
    pub encoding: String,
    pub format: Format,
    pub bound: Option<Cost>,
    pub variables: usize,
    /// Whether arcs were left out, so that a solver's proof does not hold for the user's problem.
    pub reduced: bool,
    distance: Option<DistanceRule>,
    /// For the partition encoding, the cities by rank.
    pub order: Vec<usize>,
    /// A linear model's numbers are lengths times ten to this power. Version 1 does not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) exponent: Option<i32>,
    /// The precision of the costs, unless it is the instance's own. Version 1 does not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refined: Option<Resolution>,
    #[serde(with = "KnownRules")]
    rules: Rules,
    /// Unless the rules say it all. Version 1 does not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    terms: Option<Terms>,
    nodes: Nodes,
}

impl Stamp {
    pub fn new(problem: &Problem, encoding: &str, format: Format, bound: Option<Cost>) -> Self {
        Self {
            version: FORMAT_VERSION,
            encoding: encoding.to_owned(),
            format,
            bound,
            variables: 0,
            reduced: false,
            distance: problem.instance().nodes().origin.distance,
            order: Vec::new(),
            exponent: None,
            refined: problem.refined_resolution(),
            rules: *problem.rules(),
            terms: (!problem.is_plain()).then(|| problem.terms().clone()),
            nodes: problem.instance().nodes().clone(),
        }
    }

    /// The scale in which the file states `task`, if that is a linear model.
    pub fn scale(&self, task: &Task) -> Option<Scale> {
        let problem = task.problem;
        task.is_linear().then(|| match self.exponent {
            Some(exponent) => {
                Scale::with_exponent(problem, exponent, task.largest_cost(self.bound))
            }
            None => {
                let lengths = task.arcs().map(|(from, to)| problem.leg_length(from, to));
                Scale::of_lengths(problem, lengths.fold(0.0, f64::max))
            }
        })
    }

    pub fn comments(&self) -> Vec<String> {
        // Blanks occur only inside JSON strings. Escaped, they survive the splitting into lines,
        // and no name can form a word that a solver would notice.
        let mut json = String::new();
        for c in serde_json::json!(self).to_string().chars() {
            match c {
                '!'..='~' => json.push(c),
                _ => json.extend(c.encode_utf16(&mut [0; 2]).iter().map(|u| format!("\\u{u:04x}"))),
            }
        }
        let chunks = json.as_bytes().chunks(CHUNK);
        chunks.map(|chunk| format!("{TAG} {}", String::from_utf8_lossy(chunk))).collect()
    }

    /// The stamp of a formula file, and the problem in it.
    pub fn read(formula: impl BufRead, path: &Path) -> Result<(Self, Problem)> {
        let stamp = Self::parse(Lines::new(formula)).map_err(|fault| fault.in_file(path))?;
        let mut nodes = stamp.nodes.clone();
        nodes.origin.distance = stamp.distance;
        let instance = Instance::new(nodes).map_err(|cause| Error::in_file(path, cause))?;
        let terms = stamp.terms.clone().unwrap_or_else(|| stamp.rules.into());
        let problem =
            Problem::with_terms(instance, terms).map_err(|error| Error::in_file(path, error))?;
        let problem = match stamp.refined {
            Some(resolution) => problem
                .with_resolution(resolution)
                .ok_or_else(|| Error::in_file(path, "its precision does not suit its distances"))?,
            None => problem,
        };
        Ok((stamp, problem))
    }

    fn parse(mut lines: Lines<impl BufRead>) -> Result<Self, Fault> {
        let mut json = Vec::new();
        while let Some((number, line)) = lines.next_line()? {
            match line.splitn(3, |&byte| byte == b' ').collect::<Vec<_>>()[..] {
                [_, tag, chunk] if tag == TAG.as_bytes() && json.len() < MAX_BYTES => {
                    json.extend(chunk)
                }
                // OPB has its header before any comment.
                _ if number == 1 => {}
                _ => break,
            }
        }
        if json.is_empty() {
            return Err(Fault::new(format!(
                "no `{TAG}` comment; was it written by `mtsp encode`?"
            )));
        }
        let stamp: Self = stored::from_json(&json, FORMAT_VERSION)
            .map_err(|fault| Fault::new(format!("the `{TAG}` comment: {}", fault.cause)))?;
        if stamp.variables > crate::formula::MAX_VARIABLES {
            return Err(Fault::new(format!("the `{TAG}` comment states too many variables")));
        }
        Ok(stamp)
    }
}
