//! Turns trees into an anytime prover, whose bound rises as it works.
//!
//! A tree bounds the total of the solutions within its cutoff, so at any time it proves the lesser
//! of that bound and the cutoff. Under min-max a lower cutoff gives stronger cuts. So while the gap
//! is wide, each tree aims only a little above the bound, and hands its cuts on to the next.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::contours::contour_cuts;
use super::cut::Cut;
use super::library::Library;
use super::model::{Model, Tables};
use super::params::PARAMS;
use super::prospects::Prospects;
use super::relaxation::Snapshot;
use super::solver::{Solver, Task};
use super::tester::{Accounts, Tester};
use super::tree::{Stop, Tree};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::problem::{Cost, Costs, Objective, Route, Tour};
use crate::proof::blackboard::Blackboard;
use crate::proof::groundwork::Groundwork;
use crate::proof::worker::{LEAST_WEIGHT, Turn, WEIGHT_WITHOUT_SOLUTION, Worker, lag_factor};

const NAME: &str = "cuts";

/// It keeps every arc with its reduced cost, which for this many nodes takes about 300 MB.
pub const MAX_NODES: usize = 3000;

/// What the prover builds once, when it is first given time, and then borrows.
#[derive(Default)]
pub struct Workshop<'a> {
    tables: OnceLock<Option<Tables<'a>>>,
    whole: OnceLock<Option<Model<'a>>>,
    library: Library,
}

/// A tree, and the value of the objective that it is out to refute.
struct Attack<'a> {
    aim: Cost,
    tree: Tree,
    solver: Solver<'a>,
}

pub struct CutsProver<'a> {
    board: &'a dyn Blackboard,
    ground: &'a Groundwork<'a>,
    workshop: &'a Workshop<'a>,
    /// Early enough for a last pass over all arcs, which cannot be cut short.
    deadline: Deadline,
    attack: Option<Attack<'a>>,
    /// The root's program in the last tree.
    last_root: Arc<Snapshot>,
    /// Its own best bound or the forest's, which may be below the board's.
    bound: Cost,
    /// With several types of salesman, the value of the best tours of the pooled problem. No bound
    /// from here can pass it.
    pooled_upper: Cost,
    accounts: Accounts,
    prospects: Prospects,
    rng: Rng,
}

impl<'a> CutsProver<'a> {
    /// `None` for a problem that is too large.
    pub fn new(
        board: &'a dyn Blackboard,
        ground: &'a Groundwork<'a>,
        workshop: &'a Workshop<'a>,
        seed: u64,
    ) -> Option<Self> {
        let (attack, last_root, accounts, prospects) = Default::default();
        let pass = Duration::from_secs_f64(
            PARAMS.pass_seconds * (board.problem().node_count() as f64).powi(2),
        );
        let deadline = ground.deadline.leaving(pass);
        let (pooled_upper, rng) = (Cost::MAX, Rng::with_seed(seed));
        let prover = Self {
            board,
            ground,
            workshop,
            deadline,
            attack,
            last_root,
            bound: 0,
            pooled_upper,
            accounts,
            prospects,
            rng,
        };
        (board.problem().node_count() <= MAX_NODES).then_some(prover)
    }

    fn model(&self) -> Option<&'a Model<'a>> {
        let (Workshop { tables, whole, .. }, ground) = (self.workshop, self.ground);
        let tables = tables
            .get_or_init(|| Tables::new(&ground.pooled, ground.skipping(), &ground.deadline).ok());
        whole.get_or_init(|| tables.as_ref().map(Tables::whole)).as_ref()
    }

    fn upper(&self) -> Cost {
        self.board.upper().min(self.pooled_upper)
    }

    fn own_bound(&self) -> Cost {
        self.ground.far().map_or(0, |far| far.bound().0).max(self.bound)
    }

    /// The value that the next tree should refute.
    fn aim(&self) -> Cost {
        let (lower, upper) = (self.board.lower(), self.upper());
        let is_one_task = self.board.problem().objective() == Objective::MinSum
            || *self.ground.pooled.tours.end() == 1
            || upper >= self.board.problem().ceiling();
        let stride =
            (PARAMS.stride * (upper - lower) as f64).max(PARAMS.reach_ahead * upper as f64);
        if is_one_task { upper - 1 } else { (lower + stride as Cost).min(upper - 1) }
    }

    fn new_attack(&mut self, model: &'a Model) -> Attack<'a> {
        let (aim, library) = (self.aim(), &self.workshop.library);
        let longest = model.tables.cutoff(aim).longest;
        let held = self.last_root.cuts.iter().filter(|cut| cut.holds_at(model, longest));
        let mut cuts: Vec<Arc<Cut>> = held.cloned().collect();
        if let Some(far) = self.ground.far() {
            cuts.extend(contour_cuts(model, &far, longest, library).map(Arc::new));
        }
        let tree = Tree::new(model, longest, &self.last_root.columns, cuts);
        Attack { aim, tree, solver: Solver::new(model, library, self.rng.fork()) }
    }

    /// Works on a tree until it stops or the turn is over.
    fn pursue(
        &self,
        model: &Model,
        attack: &mut Attack,
        turn: &Deadline,
        started: Instant,
    ) -> Stop {
        loop {
            attack.aim = attack.aim.min(self.upper() - 1);
            let (cutoff, deadline) = (model.tables.cutoff(attack.aim), &self.deadline);
            let tester = Tester {
                tables: model.tables,
                library: &self.workshop.library,
                longest: cutoff.longest,
                deadline,
                accounts: &self.accounts,
                turn_started: started,
                shares: PARAMS.test_shares[usize::from(attack.tree.splits > 0)],
            };
            let task = Task { cutoff, oracle: &tester, may_branch: true, turn, deadline };
            match attack.tree.step(&mut attack.solver, &task, !self.board.has_solution()) {
                Some(stop) => return stop,
                None if turn.passed() => return Stop::Paused,
                None => {}
            }
        }
    }

    fn post_bound(&mut self, model: &Model, attack: &Attack) {
        let cutoff = model.tables.cutoff(attack.aim);
        let proven = |total: Cost| match total <= cutoff.total {
            true => self.ground.pooled.share_of_total(total).min(attack.aim + 1),
            false => attack.aim + 1,
        };
        let bound = proven(attack.tree.bound().unwrap_or(Cost::MAX));
        if bound > self.bound {
            debug_assert!(self.workshop.library.audit(model.tables));
            debug_assert!(
                proven(attack.tree.record.replay(model, cutoff, cutoff.longest)) >= bound
            );
            self.bound = bound;
            self.board.raise(bound, NAME);
        }
    }

    fn post_tours(&mut self, routes: Vec<Route>) -> Result<()> {
        let problem = self.board.problem();
        if !problem.is_mixed() {
            return self.board.offer_tours(&Tour::of_one_kind(routes), NAME);
        }
        self.pooled_upper =
            problem.objective().of(routes.iter().map(|it| self.ground.pooled.route_cost(it)));
        Ok(())
    }
}

impl Worker for CutsProver<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Turn> {
        let started = Instant::now();
        let has_work = self.board.lower() < self.upper() && !self.deadline.passed();
        let Some(model) = has_work.then(|| self.model()).flatten() else {
            return Ok(Turn::Exhausted);
        };
        let conflicts = self.ground.swap_conflicts(Vec::new());
        self.workshop.library.add_hints(conflicts.into_iter().map(|cities| model.set(cities)));
        let mut attack = match self.attack.take() {
            Some(attack) if attack.aim >= self.board.lower() => attack,
            _ => self.new_attack(model),
        };
        let stop = self.pursue(model, &mut attack, turn, started);
        self.post_bound(model, &attack);
        self.accounts.earlier_turns += started.elapsed();
        self.prospects.record(self.accounts.earlier_turns, self.board.gap(self.bound));
        self.last_root = Arc::clone(&attack.tree.root);
        match stop {
            Stop::Refuted => return Ok(Turn::Paused),
            Stop::Stuck => return Ok(Turn::Exhausted),
            Stop::Tours(routes) => self.post_tours(routes)?,
            Stop::Paused => {}
        }
        self.attack = Some(attack);
        Ok(Turn::Paused)
    }

    fn weight(&self) -> f64 {
        if !self.board.has_solution() {
            return WEIGHT_WITHOUT_SOLUTION;
        }
        let gap = self.board.gap(self.own_bound());
        let weight = self.prospects.weight(gap, self.board.problem().cities().len());
        (weight * lag_factor(gap, self.board.gap(self.board.lower()))).max(LEAST_WEIGHT)
    }

    /// About the time that the root takes to catch up with the forest bound.
    fn entry_cost(&self) -> Duration {
        let nodes = self.board.problem().node_count() as f64;
        let hardness = *self.ground.pooled.tours.end().min(&4) as f64;
        Duration::from_secs_f64(PARAMS.root_seconds * hardness * nodes * nodes)
            .saturating_sub(self.accounts.earlier_turns)
    }
}
