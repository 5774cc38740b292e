//! What such a certificate holds.

use std::collections::HashMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::check::{Conflicts, Proof};
use crate::certificate::claim::{ANOTHER_PROBLEM, Claim, Goal, reject};
use crate::error::{Error, Result, quote};
use crate::problem::{Cost, Id, KnownRules, Problem, Resolution, Rules};

/// Version 2 adds the optional fields. Those without a comment are the [`Claim`]'s.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Former {
    format_version: u32,
    costs_sha256: String,
    #[serde(with = "KnownRules")]
    rules: Rules,
    bound: Cost,
    decimals: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refined: Option<Resolution>,
    /// All cities, in the order by which the salesmen of a type are numbered.
    order: Vec<Id>,
    /// Those of the first type of salesman.
    conflicts: Vec<Vec<Id>>,
    shortcut_conflicts: Vec<ShortcutConflict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_types: Vec<TypeConflicts>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    most_tours: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fewer: Option<Box<Former>>,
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

impl Former {
    pub fn claim(&self) -> Claim {
        Claim {
            format_version: self.format_version.min(2),
            costs_sha256: self.costs_sha256.clone(),
            rules: self.rules,
            bound: self.bound,
            decimals: self.decimals,
            length: None,
            refined: self.refined,
            most_tours: self.most_tours,
            fewer: self.fewer.as_ref().map(|fewer| Box::new(fewer.claim())),
        }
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

    /// Proves the goals of its claim.
    pub fn check(&self, goals: &[Goal]) -> Result<()> {
        for (own, (problem, _)) in std::iter::once(self).chain(self.fewer.as_deref()).zip(goals) {
            if own.order.len() != problem.cities().len()
                || own.other_types.len() + 1 != problem.kinds().len()
            {
                return Err(reject(ANOTHER_PROBLEM));
            }
            own.proof(problem)?.check(problem).map_err(reject)?;
        }
        Ok(())
    }

    fn proof(&self, problem: &Problem) -> Result<Proof> {
        let id = |city: usize| problem.instance().id(problem.node(city));
        let cities: HashMap<&Id, usize> = problem.cities().map(|city| (id(city), city)).collect();
        let city = |id: &Id| {
            let unknown = || reject(format!("{} is no city", quote(&id.to_string())));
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
