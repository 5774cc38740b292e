//! The partition encoding: `y_ik`, "salesman k visits city i", and nothing about order or length.
//!
//! On its own it only shares out the cities. What makes it say "every tour is at most T" are the
//! conflicts that the partition method learns: sets of cities that cannot share a salesman. Cities
//! are known here by their rank, from 1, in an order that the method chooses.

use std::ops::Range;
use std::path::Path;

use super::{Stamp, halted};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::file;
use crate::formula::{ClauseSink, Counter, Emit, Format, Lit, Model, PbSink, Plan, Sink, Size};
use crate::input::DistanceRule;
use crate::problem::{Cost, Problem};

pub const NAME: &str = "partition";

pub struct Partition {
    salesmen: usize,
    /// By rank and salesman.
    lits: Vec<Vec<Lit>>,
    /// The rank and salesman of each variable. They are the first variables of their formula.
    visits: Vec<(usize, usize)>,
}

impl Partition {
    /// States all but the conflicts.
    pub fn encode(problem: &Problem, sink: &mut dyn PbSink) -> Emit<Self> {
        let salesmen = *problem.tour_counts().end();
        let mut partition = Self { salesmen, lits: vec![Vec::new()], visits: Vec::new() };
        problem.cities().try_for_each(|rank| partition.add_city(sink, rank))?;
        let most = if problem.has_stop_limits() { *problem.stops().end() } else { usize::MAX };
        for k in 0..salesmen {
            sink.count_within(&partition.visits_of(k), problem.rules().min_stops..=most)?;
        }
        Ok(partition)
    }

    /// A city has exactly one salesman, and `k` only if an earlier city has `k - 1`. This value
    /// precedence loses nothing, because salesmen can be renumbered.
    fn add_city(&mut self, sink: &mut dyn ClauseSink, rank: usize) -> Emit {
        let lits: Vec<Lit> = sink.variables(self.salesmen_of(rank).len())?.lits().collect();
        sink.exactly_one(&lits)?;
        (1..lits.len()).try_for_each(|k| sink.implies_any(lits[k], &self.visits_of(k - 1)))?;
        self.visits.extend(self.salesmen_of(rank).map(|k| (rank, k)));
        self.lits.push(lits);
        Ok(())
    }

    pub fn salesmen(&self) -> usize {
        self.salesmen
    }

    pub fn variable_count(&self) -> usize {
        self.visits.len()
    }

    #[inline]
    pub fn y(&self, rank: usize, k: usize) -> Lit {
        self.lits[rank][k]
    }

    /// The rank and salesman that a literal speaks of.
    #[inline]
    pub fn visit(&self, lit: Lit) -> (usize, usize) {
        self.visits[lit.variable() - 1]
    }

    /// The salesmen that value precedence leaves a city.
    pub fn salesmen_of(&self, rank: usize) -> Range<usize> {
        0..self.salesmen.min(rank)
    }

    fn ranks_of(&self, k: usize) -> Range<usize> {
        k + 1..self.lits.len()
    }

    fn visits_of(&self, k: usize) -> Vec<Lit> {
        self.ranks_of(k).map(|rank| self.y(rank, k)).collect()
    }

    /// One clause for each salesman who could have all the conflict's cities.
    pub fn forbid(&self, sink: &mut dyn ClauseSink, conflict: &Conflict) -> Emit {
        let mut clause = Vec::new();
        for k in self.salesmen_of(conflict.cities.iter().next().unwrap_or(usize::MAX)) {
            let shortcuts = conflict.unless.iter().flat_map(Ranks::iter).filter(|&rank| rank > k);
            clause.clear();
            clause.extend(conflict.cities.iter().map(|rank| !self.y(rank, k)));
            clause.extend(shortcuts.map(|rank| self.y(rank, k)));
            sink.clause(&clause)?;
        }
        Ok(())
    }

    /// Each salesman's cities in a model, by rank.
    pub fn sets(&self, model: &Model) -> Vec<Vec<usize>> {
        let visited = |k| self.ranks_of(k).filter(|&rank| model.holds(self.y(rank, k))).collect();
        (0..self.salesmen).map(visited).collect()
    }
}

/// Cities that no tour within the bound visits all of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Conflict {
    /// `None` if that holds even under shortest-path costs. Otherwise it holds under the true
    /// costs, for a tour that visits none of these cities, which might be shortcuts.
    pub unless: Option<Ranks>,
    pub cities: Ranks,
}

impl Conflict {
    pub fn plain(cities: impl IntoIterator<Item = usize>) -> Self {
        Self { unless: None, cities: Ranks::new(cities) }
    }

    pub fn unless(
        cities: impl IntoIterator<Item = usize>,
        shortcuts: impl IntoIterator<Item = usize>,
    ) -> Self {
        Self { unless: Some(Ranks::new(shortcuts)), cities: Ranks::new(cities) }
    }
}

/// A set of ranks, stored small because a proof can have millions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ranks(Box<[u16]>);

impl Ranks {
    pub const MAX: usize = u16::MAX as usize;

    fn new(ranks: impl IntoIterator<Item = usize>) -> Self {
        let mut ranks: Box<[u16]> = ranks.into_iter().map(|rank| rank as u16).collect();
        ranks.sort_unstable();
        Self(ranks)
    }

    /// In increasing order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&rank| usize::from(rank))
    }
}

/// A whole formula: the cities in the order of their ranks, and what was learnt of them.
#[derive(Clone, Debug)]
pub struct Lessons {
    pub bound: Cost,
    pub cities: Vec<usize>,
    pub conflicts: Vec<Conflict>,
}

impl Lessons {
    /// Counts the formula, and writes it as CNF if there is a `path`. `None` if time runs out.
    pub fn write(
        &self,
        problem: &Problem,
        distance: Option<DistanceRule>,
        path: Option<&Path>,
        deadline: &Deadline,
    ) -> Result<Option<Size>> {
        let formula = |sink: &mut dyn Sink| {
            let partition = Partition::encode(problem, sink)?;
            self.conflicts.iter().try_for_each(|conflict| partition.forbid(sink, conflict))
        };
        let plan = Plan { formula: &formula, format: Format::Cnf, bound: None, deadline };
        let written = plan.count().and_then(|counted| {
            let mut stamp = Stamp::new(problem, NAME, Format::Cnf, Some(self.bound));
            (stamp.variables, stamp.distance) = (counted.size().variables as usize, distance);
            stamp.order.clone_from(&self.cities);
            path.map_or(Ok(()), |path| {
                file::write_with(path, |out| plan.write(&counted, &stamp.comments(), out))
            })?;
            Ok(counted.size())
        });
        halted(written, path.unwrap_or(Path::new("-")))
    }
}

/// Each salesman's cities in a model of a written formula, whose cities were ranked in `order`.
pub fn decode(problem: &Problem, order: &[usize], model: &Model) -> Option<Vec<Vec<usize>>> {
    let sets = Partition::encode(problem, &mut Counter::default()).ok()?.sets(model);
    let city =
        |rank: usize| order.get(rank - 1).copied().filter(|city| problem.cities().contains(city));
    sets.into_iter().map(|ranks| ranks.into_iter().map(city).collect()).collect()
}
