//! Certificates: the conflicts from which it follows that some tour exceeds a bound.

mod check;
mod paths;
mod tours;

use std::collections::HashMap;
use std::path::Path;

use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::encoding::partition::{Lessons, Ranks};
use crate::error::{Error, Result, quote};
use crate::problem::{
    Assessment, Bound, Cost, Id, KnownRules, MAX_MATRIX_NODES, Objective, Problem, Resolution,
    Rules, Solution,
};
use crate::{file, input, stored};

/// Version 2 adds `refined`. A certificate has the lowest version that holds it.
const FORMAT_VERSION: u32 = 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format_version: u32,
    /// SHA-256 of the costs, which ties the certificate to its instance, depot and distance rule.
    costs_sha256: String,
    #[serde(with = "KnownRules")]
    rules: Rules,
    /// The claim: in every solution some tour costs more than this, in units of `10^-decimals`.
    bound: Cost,
    decimals: u32,
    /// The precision of the costs, unless it is the instance's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refined: Option<Resolution>,
    /// All cities, in the order by which the salesmen are numbered.
    order: Vec<Id>,
    /// Sets that no tour within the bound includes, even by shortest paths.
    conflicts: Vec<Vec<Id>>,
    shortcut_conflicts: Vec<ShortcutConflict>,
}

/// No tour within the bound includes all `cities`, unless it also has one of the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ShortcutConflict {
    cities: Vec<Id>,
    unless: Vec<Id>,
}

impl Certificate {
    /// Making and checking one looks at every arc.
    pub const MAX_NODES: usize = MAX_MATRIX_NODES;

    pub fn new(problem: &Problem, lessons: &Lessons) -> Self {
        let id = |city: usize| problem.instance().id(city).clone();
        let ids = |ranks: &Ranks| ranks.iter().map(|rank| id(lessons.cities[rank - 1])).collect();
        let (conflicts, shortcut_conflicts) =
            lessons.conflicts.iter().partition_map(|conflict| match &conflict.unless {
                None => Either::Left(ids(&conflict.cities)),
                Some(unless) => Either::Right(ShortcutConflict {
                    cities: ids(&conflict.cities),
                    unless: ids(unless),
                }),
            });
        Self {
            format_version: if problem.refined_resolution().is_some() { 2 } else { 1 },
            costs_sha256: fingerprint(problem),
            rules: *problem.rules(),
            bound: lessons.bound,
            decimals: problem.precision().decimals(),
            refined: problem.refined_resolution(),
            order: lessons.cities.iter().map(|&city| id(city)).collect(),
            conflicts,
            shortcut_conflicts,
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        file::write_with(path, |out| {
            serde_json::to_writer(&mut *out, self)
                .map_err(std::io::Error::from)
                .and_then(|()| writeln!(out))
        })
        .map_err(|error| Error::writing(path, error))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = input::text::read(path, None)?.content;
        stored::from_json(text.as_bytes(), FORMAT_VERSION).map_err(|fault| fault.in_file(path))
    }

    pub fn conflict_count(&self) -> usize {
        self.conflicts.len() + self.shortcut_conflicts.len()
    }

    /// Checks the whole proof, and says what it makes of `solution`, or of there being none.
    pub fn verify(&self, problem: &Problem, solution: Option<&Solution>) -> Result<Assessment> {
        let problem = &self.restate(problem)?;
        let solution = solution.map(|tours| Solution::new(problem, tours.routes().to_vec()));
        let solution = solution.transpose()?;
        // Valid tours refute a claim far sooner than its conflicts can be checked.
        let claim = Bound::of(problem, self.bound.saturating_add(1));
        let assessment = Assessment::of(problem, solution.as_ref(), claim)
            .ok_or_else(|| reject("valid tours are within the bound that it excludes"))?;
        self.proof(problem)?.check(problem).map_err(|cause| reject(&cause))?;
        Ok(assessment)
    }

    /// `problem` at the certificate's precision, if it is the problem that the proof is about.
    fn restate(&self, problem: &Problem) -> Result<Problem> {
        if problem.objective() != Objective::MinMax {
            return Err(reject("conflicts bound the longest tour, and say nothing of the total"));
        }
        if self.rules != *problem.rules() {
            return Err(reject("it is for other salesmen, stop limits or objective"));
        }
        let restated = match self.refined {
            Some(resolution) => problem.with_resolution(resolution),
            None => Some(problem.clone()),
        };
        let is_ours = |problem: &Problem| {
            problem.node_count() <= Self::MAX_NODES
                && self.order.len() == problem.cities().len()
                && self.decimals == problem.precision().decimals()
                && self.costs_sha256 == fingerprint(problem)
        };
        restated
            .filter(is_ours)
            .ok_or_else(|| reject("it is for another instance, depot or distance rule"))
    }

    fn proof(&self, problem: &Problem) -> Result<check::Proof> {
        let instance = problem.instance();
        let cities: HashMap<&Id, usize> =
            problem.cities().map(|city| (instance.id(city), city)).collect();
        let set = |ids: &Vec<Id>| {
            let city = |id: &Id| {
                cities
                    .get(id)
                    .copied()
                    .ok_or_else(|| reject(&format!("{} is no city", quote(&id.to_string()))))
            };
            let set: Vec<usize> = ids.iter().map(city).try_collect()?;
            if set.iter().all_unique() { Ok(set) } else { Err(reject("a list names a city twice")) }
        };
        Ok(check::Proof {
            bound: self.bound,
            order: set(&self.order)?,
            conflicts: self.conflicts.iter().map(set).try_collect()?,
            shortcut_conflicts: self
                .shortcut_conflicts
                .iter()
                .map(|conflict| Ok::<_, Error>((set(&conflict.cities)?, set(&conflict.unless)?)))
                .try_collect()?,
        })
    }
}

fn reject(cause: &str) -> Error {
    Error::Invalid(format!("the certificate does not hold: {cause}"))
}

fn fingerprint(problem: &Problem) -> String {
    let mut hash = Sha256::new();
    for (from, to) in (0..problem.node_count()).cartesian_product(0..problem.node_count()) {
        hash.update(problem.cost(from, to).to_le_bytes());
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
