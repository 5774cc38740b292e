//! Turns trees into an anytime prover, whose bound rises as it works.
//!
//! A tree bounds the total of the solutions within its cutoff, so at any time it proves the lesser
//! of that bound and the cutoff. Under min-max a lower cutoff gives stronger cuts. So while the gap
//! is wide, each tree aims only a little above the bound, and hands its cuts on to the next.
//!
//! Each thread has a prover. The first begins the trees and solves their roots; the others join it
//! once there are nodes to share.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::contours::contour_cuts;
use super::cut::Cut;
use super::model::Model;
use super::params::PARAMS;
use super::solver::{Solver, Task};
use super::tester::{Accounts, Tester};
use super::tree::{Stop, Tree};
use super::workshop::{Progress, Workshop};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::problem::{Cost, Costs, Objective, Route, Tour};
use crate::proof::blackboard::Blackboard;
use crate::proof::groundwork::Groundwork;
use crate::proof::journal::Prover;
use crate::proof::worker::{
    LEAST_WEIGHT, Turn, WEIGHT_WITHOUT_SOLUTION, Worker, lag_factor, wait_for_work,
};

pub const NAME: &str = "cuts";

/// It keeps every arc with its reduced cost, which for this many nodes takes about 300 MB.
pub const MAX_NODES: usize = 3000;

pub struct CutsProver<'a> {
    board: &'a dyn Blackboard,
    ground: &'a Groundwork<'a>,
    workshop: &'a Workshop<'a>,
    is_leader: bool,
    /// Early enough for a last pass over all arcs, which cannot be cut short.
    deadline: Deadline,
    /// For the tree that it last worked on.
    solver: Option<(Arc<Tree>, Solver<'a>)>,
    accounts: Accounts,
    rng: Rng,
}

impl<'a> CutsProver<'a> {
    /// For the `thread` of this number. `None` for a problem that is too large.
    pub fn new(
        board: &'a dyn Blackboard,
        ground: &'a Groundwork<'a>,
        workshop: &'a Workshop<'a>,
        thread: usize,
        seed: u64,
    ) -> Option<Self> {
        let nodes = board.problem().node_count();
        let pass = Duration::from_secs_f64(PARAMS.pass_seconds * (nodes as f64).powi(2));
        (nodes <= MAX_NODES).then(|| Self {
            board,
            ground,
            workshop,
            is_leader: thread == 0,
            deadline: ground.deadline.leaving(pass),
            solver: None,
            accounts: Accounts::default(),
            rng: Rng::with_seed(seed.wrapping_add(thread as u64)),
        })
    }

    /// Works until the tree has so many open nodes, or has ended, or time is up.
    pub fn widen(&mut self, nodes: usize, deadline: &Deadline) -> Result<()> {
        const TURN: Duration = Duration::from_millis(20);
        let is_narrow =
            |it: &Self| it.solver.as_ref().is_none_or(|it| it.0.node_counts()[0] < nodes);
        while is_narrow(self)
            && !deadline.passed()
            && self.work(&deadline.within(TURN))? == Turn::Paused
        {}
        Ok(())
    }

    fn upper(&self, progress: &Progress) -> Cost {
        self.board.upper().min(progress.pooled_upper.unwrap_or(Cost::MAX))
    }

    /// The value that a new tree should refute.
    fn aim(&self, upper: Cost) -> Cost {
        let lower = self.board.lower();
        let is_one_task = self.ground.aims_at_optimum
            || self.board.problem().objective() == Objective::MinSum
            || *self.ground.pooled.tours.end() == 1
            || upper >= self.board.problem().ceiling();
        let stride =
            (PARAMS.stride * (upper - lower) as f64).max(PARAMS.reach_ahead * upper as f64);
        if is_one_task { upper - 1 } else { (lower + stride as Cost).min(upper - 1) }
    }

    /// The tree to work on, unless there is none that could raise the bound.
    fn present_tree(&self) -> Option<Arc<Tree>> {
        let (tree, aim) = self.workshop.progress().attack.clone()?;
        (aim >= self.board.lower()).then_some(tree)
    }

    /// Begins a tree from the root of the last, or takes up that of an earlier run.
    fn begin_tree(&self, model: &Model) -> Arc<Tree> {
        let (journal, library) = (self.board.journal(), &self.workshop.library);
        let (last, upper) = {
            let progress = self.workshop.progress();
            (progress.attack.as_ref().map(|it| it.0.root_program()), self.upper(&progress))
        };
        let least_aim = if self.ground.aims_at_optimum { upper - 1 } else { self.board.lower() };
        let earlier = journal.refutation(Prover::Cuts, least_aim).filter(|_| last.is_none());
        let aim = earlier.as_ref().map_or_else(|| self.aim(upper), |it| it.aim);
        let root = earlier.as_ref().map_or_else(|| journal.root(&[]), |it| it.root);
        journal.aim(root, Prover::Cuts, aim);

        let (cutoff, last) = (model.tables.cutoff(aim), last.unwrap_or_default());
        let held = last.cuts.iter().filter(|cut| cut.holds_at(model, cutoff.longest));
        let mut cuts: Vec<Arc<Cut>> = held.cloned().collect();
        if let Some(far) = self.ground.far() {
            cuts.extend(contour_cuts(model, &far, cutoff.longest, library).map(Arc::new));
        }
        let tree = Arc::new(Tree::new(model, root, cutoff.longest, &last.columns, cuts));
        if earlier.is_some() {
            tree.resume(journal.open_cases(root, cutoff.total));
        }
        self.workshop.progress().attack = Some((Arc::clone(&tree), aim));
        tree
    }

    /// The value that `tree` is out to refute, which follows the best solution down. `None` if
    /// another tree has taken its place.
    fn aim_of(&self, tree: &Arc<Tree>) -> Option<Cost> {
        let progress = &mut *self.workshop.progress();
        let highest = self.upper(progress) - 1;
        let (_, aim) = progress.attack.as_mut().filter(|it| Arc::ptr_eq(&it.0, tree))?;
        if highest < *aim {
            *aim = highest;
            self.board.journal().aim(tree.root, Prover::Cuts, highest);
        }
        Some(*aim)
    }

    /// Works on a tree until it stops or the turn is over.
    fn pursue(
        &self,
        tree: &Arc<Tree>,
        solver: &mut Solver,
        turn: &Deadline,
        started: Instant,
    ) -> Stop {
        let (tables, deadline) = (solver.model().tables, &self.deadline);
        while let Some(aim) = self.aim_of(tree) {
            let cutoff = tables.cutoff(aim);
            let tester = Tester {
                tables,
                library: &self.workshop.library,
                longest: cutoff.longest,
                deadline,
                accounts: &self.accounts,
                turn_started: started,
                shares: PARAMS.test_shares[usize::from(tree.splits() > 0)],
            };
            let task = Task { cutoff, oracle: &tester, may_branch: true, turn, deadline };
            match tree.step(solver, &task, !self.board.has_solution()) {
                Some(Stop::Idle) => wait_for_work(),
                Some(stop) => return stop,
                None => {}
            }
            if turn.passed() {
                break;
            }
        }
        Stop::Paused
    }

    fn post_bound(&self, model: &Model, tree: &Arc<Tree>) {
        // The aim is read last, so that no node was closed under a lower one.
        let total = tree.bound().unwrap_or(Cost::MAX);
        let Some(aim) = self.aim_of(tree) else { return };
        let bound = match total <= model.tables.cutoff(aim).total {
            true => self.ground.pooled.share_of_total(total).min(aim + 1),
            false => aim + 1,
        };
        let mut progress = self.workshop.progress();
        progress.bound = progress.bound.max(bound);
        self.board.prove(bound, NAME, &|_| tree.root);
    }

    fn post_tours(&self, routes: Vec<Route>) -> Result<()> {
        let problem = self.board.problem();
        if !problem.is_mixed() {
            return self.board.offer_tours(&Tour::of_one_kind(routes), NAME);
        }
        let value =
            problem.objective().of(routes.iter().map(|it| self.ground.pooled.route_cost(it)));
        let held = &mut self.workshop.progress().pooled_upper;
        *held = Some(held.map_or(value, |held| held.min(value)));
        Ok(())
    }

    fn has_work(&self) -> bool {
        let progress = self.workshop.progress();
        self.board.lower() < self.upper(&progress) && !progress.is_over && !self.deadline.passed()
    }
}

impl Worker for CutsProver<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Turn> {
        let (started, workshop, journal) = (Instant::now(), self.workshop, self.board.journal());
        let Some(model) = self.has_work().then(|| workshop.model(self.ground, journal)).flatten()
        else {
            workshop.progress().is_over = true;
            return Ok(Turn::Exhausted);
        };
        let conflicts = self.ground.swap_conflicts(Vec::new());
        workshop.library.add_hints(conflicts.into_iter().map(|cities| model.set(cities)));
        let tree = match self.present_tree() {
            None if self.is_leader => self.begin_tree(model),
            Some(tree) if self.is_leader || tree.splits() > 0 => tree,
            _ => return Ok(Turn::Paused),
        };
        let mut solver = match self.solver.take() {
            Some((last, solver)) if Arc::ptr_eq(&last, &tree) => solver,
            _ => Solver::new(model, &workshop.library, self.rng.fork()),
        };
        let stop = self.pursue(&tree, &mut solver, turn, started);
        if !journal.is_part() {
            self.post_bound(model, &tree);
        }
        self.solver = Some((tree, solver));
        self.accounts.earlier_turns += started.elapsed();
        {
            let progress = &mut *workshop.progress();
            progress.spent += started.elapsed();
            progress.prospects.record(progress.spent, self.board.gap(progress.bound));
            progress.is_over |=
                matches!(stop, Stop::Stuck) || matches!(stop, Stop::Refuted) && journal.is_part();
        }
        if let Stop::Tours(routes) = stop {
            self.post_tours(routes)?;
        }
        Ok(Turn::Paused)
    }

    fn weight(&self) -> f64 {
        if !self.board.has_solution() {
            return WEIGHT_WITHOUT_SOLUTION;
        }
        let progress = self.workshop.progress();
        let gap =
            self.board.gap(self.ground.far().map_or(0, |far| far.bound.0).max(progress.bound));
        let weight = progress.prospects.weight(gap, self.board.problem().cities().len());
        (weight * lag_factor(gap, self.board.gap(self.board.lower()))).max(LEAST_WEIGHT)
    }

    /// About the time that the root takes to catch up with the forest bound.
    fn entry_cost(&self) -> Duration {
        let nodes = self.board.problem().node_count() as f64;
        let hardness = *self.ground.pooled.tours.end().min(&4) as f64;
        Duration::from_secs_f64(PARAMS.root_seconds * hardness * nodes * nodes)
            .saturating_sub(self.workshop.progress().spent)
    }

    fn is_ready(&self) -> bool {
        let has_nodes = |tree: Arc<Tree>| tree.splits() > 0 && tree.node_counts() != [0, 0];
        self.is_leader || !self.has_work() || self.present_tree().is_some_and(has_nodes)
    }
}
