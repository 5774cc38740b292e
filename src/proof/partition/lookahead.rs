//! Checks partial assignments inside the SAT solver's search, and chooses where it branches.
//!
//! Each salesman has a [`Skeleton`] of the most telling cities that he is assigned. Every city that
//! cannot fit into it is denied him at once; the conflict behind that is worked out only if the
//! solver comes to need it. The next city is always the one with the least room left anywhere.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::skeleton::{Skeleton, Skeletons};
use crate::deadline::Deadline;
use crate::encoding::partition::{Conflict, Partition};
use crate::formula::{Lit, Theory};
use crate::problem::{Cost, Matrix};

/// A city that was taken into a salesman's skeleton, and the skeleton before that.
struct Absorption {
    salesman: usize,
    city: usize,
    before: Rc<Skeleton>,
}

/// How often each city has been in a conflict, the recent ones counting most.
struct Activity {
    counts: Vec<f32>,
    step: f32,
    highest: f32,
}

impl Activity {
    fn bump(&mut self, cities: impl Iterator<Item = usize>) {
        const GROWTH: f32 = 1.0003;
        const RESCALE_AT: f32 = 1e20;
        for city in cities {
            self.counts[city] += self.step;
            self.highest = self.highest.max(self.counts[city]);
        }
        self.step *= GROWTH;
        if self.step > RESCALE_AT {
            self.counts
                .iter_mut()
                .chain([&mut self.step, &mut self.highest])
                .for_each(|count| *count /= RESCALE_AT);
        }
    }
}

/// Cities are known by their ranks throughout.
pub struct Lookahead {
    partition: Rc<Partition>,
    metric: Rc<Matrix>,
    skeletons: Skeletons,
    /// By salesman.
    current: Vec<Rc<Skeleton>>,
    absorbed: Vec<Absorption>,
    /// By city: 0, or infinity once it is in a skeleton.
    done: Vec<f32>,
    /// By salesman and city: 1, or 0 if the solver has ruled the visit out.
    possible: Vec<Vec<f32>>,
    /// By city, its salesman.
    owners: Vec<Option<usize>>,
    trail: Vec<Lit>,
    /// For each decision level, the lengths of `trail` and `absorbed` when it was opened.
    levels: Vec<(usize, usize)>,
    /// Visits that are still to be denied, and by variable the skeleton that denied each.
    denials: Vec<Lit>,
    deniers: Vec<Option<Rc<Skeleton>>>,
    /// By salesman, whether all that his skeleton denies has been queued since the last backtrack.
    queued: Vec<bool>,
    scores: Vec<f32>,
    /// The city to decide on next.
    next: Option<usize>,
    activity: Activity,
    pub deadline: Deadline,
    /// The conflicts that were given to the solver, if they are to be kept.
    pub taught: Option<FxHashSet<Conflict>>,
}

impl Lookahead {
    pub fn new(partition: Rc<Partition>, metric: Rc<Matrix>, bound: Cost) -> Self {
        let (nodes, salesmen) = (metric.size(), partition.salesmen());
        let mut skeletons = Skeletons::new(Rc::clone(&metric), bound);
        let possible = |k| {
            (0..nodes).map(|city| f32::from(partition.salesmen_of(city).contains(&k))).collect()
        };
        Self {
            current: vec![skeletons.empty(); salesmen],
            skeletons,
            absorbed: Vec::new(),
            done: (0..nodes).map(|node| if node == 0 { f32::INFINITY } else { 0.0 }).collect(),
            possible: (0..salesmen).map(possible).collect(),
            owners: vec![None; nodes],
            trail: Vec::new(),
            levels: Vec::new(),
            denials: Vec::new(),
            deniers: vec![None; partition.variable_count() + 1],
            queued: vec![false; salesmen],
            scores: Vec::new(),
            next: None,
            activity: Activity { counts: vec![0.0; nodes], step: 1.0, highest: 1.0 },
            deadline: Deadline::never(),
            taught: None,
            partition,
            metric,
        }
    }

    /// What was denied under a higher bound stays denied, so only the skeletons start afresh.
    pub fn lower_bound_to(&mut self, bound: Cost) {
        self.release(0);
        self.levels.iter_mut().for_each(|(_, absorbed)| *absorbed = 0);
        self.skeletons = Skeletons::new(Rc::clone(&self.metric), bound);
        self.current.fill(self.skeletons.empty());
        self.queued.fill(false);
    }

    /// Each salesman's skeleton as a route.
    pub fn routes(&self) -> impl Iterator<Item = &[usize]> {
        self.current.iter().map(|skeleton| &skeleton.route[..])
    }

    fn release(&mut self, kept: usize) {
        for Absorption { salesman, city, before } in self.absorbed.drain(kept..).rev() {
            self.current[salesman] = before;
            self.done[city] = 0.0;
        }
        self.denials.clear();
        self.next = None;
    }

    fn deny(&mut self, city: usize, salesman: usize) {
        let visit = self.partition.y(city, salesman);
        self.deniers[visit.variable()] = Some(Rc::clone(&self.current[salesman]));
        self.denials.push(!visit);
    }

    fn queue_denials(&mut self, salesman: usize) {
        let skeleton = Rc::clone(&self.current[salesman]);
        let mut contradiction = None;
        for city in 1..self.done.len() {
            if skeleton.room[city] == 0.0 && self.possible[salesman][city] > 0.0 {
                match self.owners[city] == Some(salesman) {
                    true => contradiction = contradiction.or(Some(city)),
                    false => self.deny(city, salesman),
                }
            }
        }
        // Denials are handed over last first, and a contradiction makes the others needless.
        contradiction.into_iter().for_each(|city| self.deny(city, salesman));
        self.queued[salesman] = true;
    }

    /// The city outside the skeletons that has the least room, summed over its possible salesmen.
    /// That sum estimates the size of the search below a branching on it.
    fn tightest_city(&mut self) -> Option<usize> {
        // Idle salesmen are alike, and value precedence only tells them apart in the order of rank.
        let idle = self.current.iter().position(|skeleton| skeleton.route.is_empty());
        let by_rank =
            (1..self.done.len()).take(2 * self.current.len()).find(|&city| self.done[city] == 0.0);
        if idle.is_some() && by_rank.is_some() {
            return by_rank;
        }
        self.scores.clone_from(&self.done);
        for (skeleton, possible) in
            self.current.iter().zip(&self.possible).take(idle.map_or(usize::MAX, |k| k + 1))
        {
            for ((score, room), possible) in
                self.scores.iter_mut().zip(&skeleton.room).zip(possible)
            {
                *score += room * possible;
            }
        }
        // A city that keeps turning up in conflicts counts as up to twice as tight.
        let Activity { counts, highest, .. } = &self.activity;
        self.scores
            .iter_mut()
            .zip(counts)
            .for_each(|(score, count)| *score /= 1.0 + count / highest);
        let mut tightest = (f32::INFINITY, None);
        for (city, &score) in self.scores.iter().enumerate() {
            if score < tightest.0 {
                tightest = (score, Some(city));
            }
        }
        tightest.1
    }

    fn absorb(&mut self, city: usize, salesman: usize) {
        match self.skeletons.extend(&self.current[salesman], city) {
            Some(extended) => {
                let before = std::mem::replace(&mut self.current[salesman], extended);
                self.absorbed.push(Absorption { salesman, city, before });
                self.done[city] = f32::INFINITY;
                self.queued[salesman] = false;
            }
            None => self.deny(city, salesman),
        }
    }
}

impl Theory for Lookahead {
    fn assign(&mut self, lit: Lit) {
        let (city, salesman) = self.partition.visit(lit);
        match lit.is_positive() {
            true => self.owners[city] = Some(salesman),
            false => self.possible[salesman][city] = 0.0,
        }
        self.trail.push(lit);
    }

    fn open_level(&mut self) {
        self.levels.push((self.trail.len(), self.absorbed.len()));
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&(assigned, absorbed)) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for lit in self.trail.drain(assigned..) {
            let (city, salesman) = self.partition.visit(lit);
            match lit.is_positive() {
                true => self.owners[city] = None,
                false => self.possible[salesman][city] = 1.0,
            }
        }
        self.release(absorbed);
        // A level is only opened once nothing is left to deny.
        self.queued.fill(true);
    }

    fn propagate(&mut self) -> Option<Lit> {
        loop {
            if let Some(denial) = self.denials.pop() {
                return Some(denial);
            }
            if let Some(salesman) = self.queued.iter().position(|&queued| !queued) {
                self.queue_denials(salesman);
                continue;
            }
            self.next = self.tightest_city();
            let city = self.next?;
            let salesman = self.owners[city].filter(|_| !self.deadline.passed())?;
            self.absorb(city, salesman);
        }
    }

    fn explain(&mut self, lit: Lit) -> Vec<Lit> {
        let (city, salesman) = self.partition.visit(lit);
        let skeleton = self.deniers[lit.variable()].as_ref().expect("only denials are explained");
        let blamed = self.skeletons.blame(skeleton, city);
        self.activity.bump(blamed.iter().copied().chain([city]));
        if let Some(taught) = &mut self.taught {
            taught.insert(Conflict::plain(blamed.iter().copied().chain([city])));
        }
        blamed.iter().map(|&member| self.partition.y(member, salesman)).collect()
    }

    fn decide(&mut self) -> Option<Lit> {
        let city = self.next.take().filter(|&city| self.owners[city].is_none())?;
        let options = self.partition.salesmen_of(city).filter(|&k| self.possible[k][city] > 0.0);
        let appeal = |k: usize| self.current[k].room[city] * self.current[k].freedom;
        let roomiest = options.rev().max_by(|&a, &b| appeal(a).total_cmp(&appeal(b)));
        roomiest.map(|salesman| self.partition.y(city, salesman))
    }
}
