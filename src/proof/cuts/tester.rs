//! Proves lemmas, each by a small tree of its own.
//!
//! Suppose that in some solution at most `k` tours visit certain cities. Let them skip all others.
//! That leaves at most `k` tours through just those cities, which keep the upper limits on stops
//! and load, and under the costs for skipping are no longer than before. A tree that refutes such
//! tours has shown that it takes `k + 1`. It may use earlier lemmas, since those count the tours
//! that visit a core, and skipping other cities does not change that.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;
use itertools::Itertools;

use super::cut::{Cut, Kind};
use super::lemma::Lemma;
use super::library::{Library, Reason};
use super::model::{Model, Set, Tables};
use super::params::PARAMS;
use super::point::Point;
use super::relaxation::Relaxation;
use super::separation::Oracle;
use super::solver::{Solver, Task};
use super::tree::{Stop, Tree};
use crate::deadline::Deadline;
use crate::problem::{Cost, Costs, Cutoff, DEPOT, Matrix, Route, legs};
use crate::tour;

/// The time that a prover has had in all, and that went into tests for one tour and for several.
#[derive(Default)]
pub struct Accounts {
    pub earlier_turns: Duration,
    pub tests: [Cell<Duration>; 2],
}

pub struct Tester<'a> {
    pub tables: &'a Tables<'a>,
    pub library: &'a Library,
    /// The cost that no tour exceeds.
    pub longest: Cost,
    pub deadline: &'a Deadline,
    pub accounts: &'a Accounts,
    pub turn_started: Instant,
    /// The shares of the time that tests for one tour and for several may take.
    pub shares: [f64; 2],
}

impl Oracle for Tester<'_> {
    fn longest(&self) -> Cost {
        self.longest
    }

    fn can_afford(&self, tours: usize) -> bool {
        let (kind, all) =
            (usize::from(tours > 1), self.accounts.earlier_turns + self.turn_started.elapsed());
        self.tables.skipping.is_some()
            && self.accounts.tests[kind].get() <= all.mul_f64(self.shares[kind])
    }

    fn test(
        &self,
        cities: &Set,
        tours: usize,
        from: &Relaxation,
        rng: &mut Rng,
    ) -> Option<Arc<Lemma>> {
        let (started, account) = (Instant::now(), &self.accounts.tests[usize::from(tours > 1)]);
        let cores = match tours {
            1 => self.likely_cores(cities, &from.point(), rng),
            _ => vec![cities.clone()],
        };
        let lemma = cores.into_iter().find_map(|core| self.prove(core, tours, from, rng));
        if lemma.is_none() {
            self.library.add_miss(cities.clone(), tours, self.longest);
        }
        account.set(account.get() + started.elapsed());
        lemma
    }
}

impl Tester<'_> {
    fn prove(
        &self,
        core: Set,
        tours: usize,
        from: &Relaxation,
        rng: &mut Rng,
    ) -> Option<Arc<Lemma>> {
        let (model, cutoff) = self.tables.part(core, tours, self.longest)?;
        let cuts = from.binding_cuts().filter_map(|cut| restricted(cut, &model));
        let cuts = cuts.fold(Vec::new(), |mut cuts: Vec<Arc<Cut>>, cut| {
            cuts.extend((!cuts.iter().any(|other| other.is_same(&cut))).then(|| Arc::new(cut)));
            cuts
        });
        let mut columns = from.columns.clone();
        columns.extend(from.point().edges.iter().flat_map(|(edge, _)| {
            let inside =
                edge.ends().into_iter().filter(|&it| edge.crosses(&model.members) && it != DEPOT);
            inside.flat_map(|city| [model.edge(DEPOT, city), model.edge(city, DEPOT)])
        }));
        let mut tree = Tree::new(&model, cutoff.longest, &columns, cuts);
        let mut solver = Solver::new(&model, self.library, rng.fork());
        let inner = Tester { shares: [self.shares[0], 0.0], ..*self };
        loop {
            let task = Task {
                cutoff,
                oracle: &inner,
                may_branch: tree.splits < PARAMS.lemma_splits[usize::from(tours > 1)],
                turn: self.deadline,
                deadline: self.deadline,
            };
            match tree.step(&mut solver, &task, true) {
                None => {}
                Some(Stop::Refuted) => break,
                Some(_) => return None,
            }
        }
        let lemma = Lemma { core: model.members.clone(), tours: tours + 1, longest: self.longest };
        Some(self.library.add(lemma, Reason::Tree(tree.record)))
    }

    /// Subsets of `cities` that seem too much for one tour, the smallest first; none if a tour turns
    /// up. The fewer cities a core has, the more sets hold it.
    fn likely_cores(&self, cities: &Set, point: &Point, rng: &mut Rng) -> Vec<Set> {
        let Some((model, Cutoff { longest, .. })) =
            self.tables.part(cities.clone(), 1, self.longest)
        else {
            return Vec::new();
        };
        let mut likely = Vec::new();
        let mut favoured =
            point.edges.iter().map(|&(edge, value)| (edge.ends(), value)).collect_vec();
        let mut kept = model.cities.clone();
        for _ in 0..=PARAMS.thinnings {
            let (mut route, cost) = good_tour(&model, &kept, &favoured, longest, rng);
            if cost <= longest {
                break;
            }
            likely.push(model.set(kept.iter().copied()));
            let margin = (PARAMS.core_margin * longest as f64) as Cost;
            thin_out(
                model.costs,
                &mut route,
                ((cost - longest - margin) as f64 * PARAMS.thinning) as Cost,
            );
            if route.len() == kept.len() {
                break;
            }
            favoured = legs(&route).map(|(from, to)| ([from, to], 1.0)).collect();
            kept = route;
        }
        // If the smallest fails, the heuristic has missed a tour, and only much more is safe.
        let (largest, smallest) = (likely.first().cloned(), likely.pop());
        smallest.into_iter().chain(largest).dedup().collect()
    }
}

/// A cut of a larger model that holds in this one, on those of its cities that are left.
fn restricted(cut: &Cut, model: &Model) -> Option<Cut> {
    let mut sets = cut.sets.iter().map(|set| {
        let mut left = set & &model.members;
        left.grow(model.size());
        left.set(DEPOT, set.contains(DEPOT));
        left
    });
    let first = sets.next().filter(|set| set.count_ones(..) > 1)?;
    match &cut.kind {
        Kind::Reach(lemma) if lemma.core.is_subset(&first) => {
            Some(Cut::reach(first, Arc::clone(lemma)))
        }
        Kind::Counting | Kind::Reach(_) => Some(Cut::counting(model, first)),
        Kind::Comb => Cut::comb(first, sets.collect()),
        _ => None,
    }
}

/// A short tour through `cities` that sets out from the `favoured` edges, and its cost.
fn good_tour(
    model: &Model,
    cities: &[usize],
    favoured: &[([usize; 2], f64)],
    goal: Cost,
    rng: &mut Rng,
) -> (Route, Cost) {
    let vertices = [&[DEPOT], cities].concat();
    let mut local = vec![None; model.size()];
    vertices.iter().enumerate().for_each(|(index, &vertex)| local[vertex] = Some(index));
    let costs = model.costs.restricted_to(&vertices);
    let mut guide = costs.clone();
    for &([from, to], value) in favoured {
        if let (Some(from), Some(to)) = (local[from], local[to]) {
            let discounted = (costs.cost(from, to) as f64 * (1.0 - value.min(1.0))) as Cost;
            guide.set(from, to, discounted);
        }
    }
    let kicks = PARAMS.kicks_per_city * cities.len();
    let (route, cost) = tour::guided(&costs, &guide, (kicks, goal), rng);
    (route.into_iter().map(|index| vertices[index]).collect(), cost)
}

/// Skips the cities that save least, until they would save more than `budget` together.
fn thin_out(costs: &Matrix, route: &mut Route, mut budget: Cost) {
    while route.len() > 1 {
        let vertex = |index: usize| route.get(index).copied().unwrap_or(DEPOT);
        let saving = |index: usize| {
            costs.detour(vertex(index.wrapping_sub(1)), route[index], vertex(index + 1))
        };
        let Some((saving, index)) = (0..route.len()).map(|index| (saving(index), index)).min()
        else {
            break;
        };
        if saving > budget {
            break;
        }
        budget -= saving;
        route.remove(index);
    }
}
