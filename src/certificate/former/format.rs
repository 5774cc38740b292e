//! What a certificate holds, and which problem and claim it is held to.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::check::{Conflicts, Proof};
use crate::encoding::partition::{LearntFormula, Ranks};
use crate::error::{Error, Result, quote};
use crate::problem::{
    Assessment, Bound, Cost, Dispatch, Id, KnownRules, MAX_MATRIX_NODES, Objective, Problem,
    Resolution, Rules, Solution, Status,
};
use crate::{file, input, stored};

/// Version 2 adds the optional fields. A certificate has the lowest version that holds it.
const FORMAT_VERSION: u32 = 2;

/// A proof of a lower bound on the longest tour, or that there are no tours.
///
/// [`Options::certificate`](crate::Options::certificate) asks for one.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format_version: u32,
    /// SHA-256 of the costs and the fleet's limits, which ties the certificate to its problem.
    costs_sha256: String,
    #[serde(with = "KnownRules")]
    rules: Rules,
    /// The claim: in every solution some tour costs more than this.
    bound: Cost,
    decimals: u32,
    /// The precision of the costs, unless it is the problem's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refined: Option<Resolution>,
    /// All cities, in the order by which the salesmen of a type are numbered.
    order: Vec<Id>,
    /// Those of the first type of salesman.
    conflicts: Vec<Vec<Id>>,
    shortcut_conflicts: Vec<ShortcutConflict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_types: Vec<TypeConflicts>,
    /// For the fewest salesmen: the claim is only of solutions with at most this many tours.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    most_tours: Option<usize>,
    /// For the fewest salesmen: the proof that there is no solution with fewer tours.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fewer: Option<Box<Certificate>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TypeConflicts {
    /// Sets that are too heavy for one tour, or too long even by shortest paths.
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
    pub(crate) const MAX_VERTICES: usize = MAX_MATRIX_NODES;

    pub(crate) fn new(problem: &Problem, formula: &LearntFormula) -> Self {
        let id = |city: usize| problem.instance().id(problem.node(city)).clone();
        let ids = |ranks: &Ranks| ranks.iter().map(|rank| id(formula.cities[rank - 1])).collect();
        let mut types = vec![TypeConflicts::default(); problem.kinds().len()];
        for conflict in &formula.conflicts {
            let (own, cities) = (&mut types[conflict.kind], ids(&conflict.cities));
            match &conflict.unless {
                None => own.conflicts.push(cities),
                Some(unless) => {
                    own.shortcut_conflicts.push(ShortcutConflict { cities, unless: ids(unless) })
                }
            }
        }
        let TypeConflicts { conflicts, shortcut_conflicts } = types.remove(0);
        let refined = problem.refined_resolution();
        Self {
            format_version: if problem.is_plain() && refined.is_none() { 1 } else { 2 },
            costs_sha256: fingerprint(problem),
            rules: *problem.rules(),
            bound: formula.bound,
            decimals: problem.precision().decimals(),
            refined,
            order: formula.cities.iter().map(|&city| id(city)).collect(),
            conflicts,
            shortcut_conflicts,
            other_types: types,
            most_tours: problem.most_tours(),
            fewer: None,
        }
    }

    /// Adds the proof that fewer salesmen cannot do.
    pub(crate) fn with_fewer(self, fewer: Option<Self>) -> Self {
        Self { fewer: fewer.map(Box::new), ..self }
    }

    /// Writes it as one line of JSON.
    pub fn write_to(&self, mut out: impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut out, self)?;
        writeln!(out)
    }

    /// Writes a file whole or not at all, compressed if its name ends in `.gz` or `.xz`.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        file::write_with(path, |out| self.write_to(out))
            .map_err(|error| Error::writing(path, error))
    }

    /// Reads a file of any release so far.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&input::text::read_bytes(path.as_ref())?, path.as_ref())
    }

    /// [`Certificate::read`] from any reader.
    pub fn read_from(reader: impl Read) -> Result<Self> {
        let name = Path::new("the certificate");
        Self::parse(&input::text::read_all(reader, name)?, name)
    }

    fn parse(bytes: &[u8], name: &Path) -> Result<Self> {
        let text = input::text::decode(bytes, None);
        let parsed =
            text.and_then(|text| stored::from_json(text.content.as_bytes(), FORMAT_VERSION));
        parsed.map_err(|fault| fault.in_file(name))
    }

    /// How many sets of cities it shows to be too much for one salesman.
    pub fn conflict_count(&self) -> usize {
        let own: usize = self.by_type().map(|(plain, shortcut)| plain.len() + shortcut.len()).sum();
        own + self.fewer.as_ref().map_or(0, |fewer| fewer.conflict_count())
    }

    fn by_type(&self) -> impl Iterator<Item = (&Vec<Vec<Id>>, &Vec<ShortcutConflict>)> {
        let others = self.other_types.iter().map(|it| (&it.conflicts, &it.shortcut_conflicts));
        [(&self.conflicts, &self.shortcut_conflicts)].into_iter().chain(others)
    }

    /// Checks the whole proof, and says what it makes of `solution`, or of there being none.
    pub fn verify(&self, problem: &Problem, solution: Option<&Solution>) -> Result<Assessment> {
        let solution = solution.map(|solution| solution.again(problem)).transpose()?;
        // Only with such tours at hand is the optimum known to be among those of the claim.
        let count = solution.as_ref().map_or(usize::MAX, |solution| solution.routes().len());
        if let Some(most) = self.most_tours.filter(|&most| most < count) {
            return Err(reject(&format!("it needs a solution with at most {most} tours")));
        }
        let tours = match &self.fewer {
            Some(fewer) => fewer.fewest_tours(problem)?,
            None => 0,
        };
        self.assess(problem, solution.as_ref(), tours)
    }

    /// The number of tours that every solution has at least, if this refutes any fewer.
    fn fewest_tours(&self, problem: &Problem) -> Result<usize> {
        match (self.most_tours, self.assess(problem, None, 0)?.status) {
            (Some(most), Status::Infeasible) => Ok(most.saturating_add(1)),
            _ => Err(reject("its part on fewer salesmen does not rule them out")),
        }
    }

    fn assess(
        &self,
        problem: &Problem,
        solution: Option<&Solution>,
        tours: usize,
    ) -> Result<Assessment> {
        let problem = &self.restate(problem)?;
        let solution = solution.map(|solution| solution.again(problem)).transpose()?;
        // Valid tours refute a claim far sooner than its conflicts can be checked.
        let claim = Bound { tours, ..Bound::of(problem, self.bound.saturating_add(1)) };
        let assessment = Assessment::of(problem, solution.as_ref(), claim)
            .ok_or_else(|| reject("valid tours are within the bound that it excludes"))?;
        self.proof(problem)?.check(problem).map_err(|cause| reject(&cause))?;
        Ok(assessment)
    }

    /// `problem` as the proof has it, if it is the problem that the proof is about.
    fn restate(&self, problem: &Problem) -> Result<Problem> {
        if problem.objective() != Objective::MinMax {
            return Err(reject("conflicts bound the longest tour, and say nothing of the total"));
        }
        let counts_tours = self.most_tours.is_some() || self.fewer.is_some();
        if self.rules != *problem.rules()
            || counts_tours && problem.terms().dispatch != Dispatch::Fewest
        {
            return Err(reject("it is for other salesmen, stop limits or objective"));
        }
        let problem = problem.with_most_tours(self.most_tours.unwrap_or(usize::MAX));
        let restated = match self.refined {
            Some(resolution) => problem.with_resolution(resolution),
            None => Some(problem),
        };
        let is_ours = |problem: &Problem| {
            problem.vertex_count() <= Self::MAX_VERTICES
                && self.order.len() == problem.cities().len()
                && self.other_types.len() + 1 == problem.kinds().len()
                && self.decimals == problem.precision().decimals()
                && self.costs_sha256 == fingerprint(problem)
        };
        restated
            .filter(is_ours)
            .ok_or_else(|| reject("it is for another instance, fleet or distance rule"))
    }

    fn proof(&self, problem: &Problem) -> Result<Proof> {
        let id = |city: usize| problem.instance().id(problem.node(city));
        let cities: HashMap<&Id, usize> = problem.cities().map(|city| (id(city), city)).collect();
        let city = |id: &Id| {
            let unknown = || reject(&format!("{} is no city", quote(&id.to_string())));
            cities.get(id).copied().ok_or_else(unknown)
        };
        let set = |ids: &Vec<Id>| {
            let set: Vec<usize> = ids.iter().map(city).try_collect()?;
            if set.iter().all_unique() { Ok(set) } else { Err(reject("a list names a city twice")) }
        };
        let pair = |it: &ShortcutConflict| Ok::<_, Error>((set(&it.cities)?, set(&it.unless)?));
        let mut conflicts = Vec::new();
        for (plain, shortcut) in self.by_type() {
            let plain = plain.iter().map(set).try_collect()?;
            conflicts.push(Conflicts {
                plain,
                without_shortcuts: shortcut.iter().map(pair).try_collect()?,
            });
        }
        Ok(Proof { bound: self.bound, order: set(&self.order)?, conflicts })
    }
}

fn reject(cause: &str) -> Error {
    Error::Invalid(format!("the certificate does not hold: {cause}"))
}

fn fingerprint(problem: &Problem) -> String {
    let (mut hash, vertices) = (Sha256::new(), 0..problem.vertex_count());
    for (from, to) in vertices.clone().cartesian_product(vertices) {
        hash.update(problem.cost(from, to).to_le_bytes());
    }
    if !problem.is_plain() {
        let demands = problem.cities().map(|city| problem.demand(city));
        let limits = problem.kinds().iter().flat_map(|kind| {
            let counts =
                [kind.count.start(), kind.count.end(), kind.stops.start(), kind.stops.end()];
            counts.map(|&count| count as i64).into_iter().chain([kind.max_cost, kind.capacity])
        });
        for number in demands.chain(limits) {
            hash.update(number.to_le_bytes());
        }
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
