//! Each prover alone against the brute force, from no solution and from a poor one.
//!
//! In a whole method the search finds the optimum first, and would hide an unsound prover.

use std::cell::{Cell, RefCell};

use super::partition::PartitionProver;
use super::tree::TreeProver;
use super::{Blackboard, Turn, Worker, bounds, subsets};
use crate::brute_force::{Case, FleetCase, close};
use crate::certificate::Certificate;
use crate::deadline::Deadline;
use crate::encoding::partition::LearntFormula;
use crate::error::Result;
use crate::graph::Neighbours;
use crate::problem::{Bound, Cost, Problem, Solution, Tour};
use crate::search::quick_tours;

/// A problem with its optimum.
type Known = (Problem, Option<f64>);

fn plain(seeds: u64, adjust: fn(Case) -> Case) -> impl Iterator<Item = Known> {
    let cases = (0..seeds).map(move |seed| adjust(Case::of_any_kind(seed, 7)));
    cases.map(|case| (case.problem(), case.optimum()))
}

/// A problem of the fewest salesmen becomes two: with that many, and with one too few.
fn fleets(seeds: u64, adjust: fn(FleetCase) -> FleetCase) -> impl Iterator<Item = Known> {
    (0..seeds).map(move |seed| adjust(FleetCase::random(seed, 8))).flat_map(|case| {
        let problem = case.problem();
        match case.optimum() {
            None => vec![(problem, None)],
            Some((0, lengths)) => vec![(problem, Some(lengths[0]))],
            Some((tours, lengths)) => vec![
                (problem.with_most_tours(tours), Some(lengths[0])),
                (problem.with_most_tours(tours - 1), None),
            ],
        }
    })
}

struct Notes<'a> {
    problem: &'a Problem,
    best: RefCell<Option<Solution>>,
    lower: Cell<Bound>,
    formula: RefCell<Option<LearntFormula>>,
    /// How many solutions the prover has supplied.
    supplied: Cell<usize>,
}

impl<'a> Notes<'a> {
    fn new(problem: &'a Problem, best: Option<Solution>) -> Self {
        let (lower, formula, supplied) = Default::default();
        Self { problem, best: RefCell::new(best), lower, formula, supplied }
    }

    fn assert_bound_holds(&self, optimum: Option<f64>) {
        let (bound, problem) = (self.lower.get().length, self.problem);
        assert!(
            bound
                <= optimum.unwrap_or(f64::INFINITY) * (1.0 + 1e-9)
                    + 1e-9 * f64::from(!problem.is_plain()),
            "{bound} {optimum:?} {problem:?}"
        );
    }
}

impl Blackboard for Notes<'_> {
    fn problem(&self) -> &Problem {
        self.problem
    }

    fn upper(&self) -> Cost {
        self.best.borrow().as_ref().map_or(self.problem.ceiling(), Solution::cost)
    }

    fn lower(&self) -> Cost {
        self.lower.get().cost
    }

    fn offer_tours(&self, tours: &[Tour], _: &str) -> Result<()> {
        let solution = Solution::of_tours(self.problem, tours)?;
        if solution.cost() < self.upper() {
            self.supplied.set(self.supplied.get() + 1);
            self.best.replace(Some(solution));
        }
        Ok(())
    }

    fn raise_to(&self, bound: Bound, _: &str) {
        self.lower.set(self.lower.get().and(bound));
    }

    fn refute(&self, _: String, by: &str) {
        self.raise(Cost::MAX, by);
    }

    fn keep_formula(&self, formula: LearntFormula) {
        self.formula.replace(Some(formula));
    }
}

fn exhaust(mut worker: impl Worker, notes: &Notes) {
    while notes.lower() < notes.upper() && worker.work(&Deadline::never()).unwrap() == Turn::Paused
    {
    }
}

/// Asserts that `prove` settles every problem rightly, and that it had work to do.
fn assert_proves(known: impl Iterator<Item = Known>, prove: impl Fn(&Notes)) {
    let (mut problems, mut refuted, mut improved) = (0, 0, 0);
    for (problem, optimum) in known {
        if problem.miscount().is_some() {
            assert_eq!(optimum, None, "{problem:?}");
            continue;
        }
        let poor = Solution::of_tours(&problem, &quick_tours(&problem, &Deadline::never())).ok();
        for mut start in [None].into_iter().chain(poor.map(Some)) {
            let (mut problem, had_start) = (problem.clone(), start.is_some());
            let found = loop {
                let notes = Notes::new(&problem, start);
                prove(&notes);
                assert!(notes.lower() >= notes.upper(), "unsettled: {problem:?}");
                notes.assert_bound_holds(optimum);
                improved += usize::from(had_start && notes.supplied.get() > 0);
                match notes.best.take() {
                    Some(best) if problem.is_too_coarse_for(best.value()) => {
                        problem = problem.refined(best.value());
                        start = Some(best.again(&problem).unwrap());
                    }
                    best => break best.map(|best| best.value()),
                }
            };
            let is_right = found.zip(optimum).map_or(found == optimum, |(a, b)| close(a, b));
            assert!(is_right, "{found:?} {optimum:?} {problem:?}");
        }
        (problems, refuted) = (problems + 1, refuted + usize::from(optimum.is_none()));
    }
    assert!(refuted * 50 > problems && improved * 10 > problems, "{problems} {refuted} {improved}");
}

fn partition(notes: &Notes) {
    exhaust(PartitionProver::new(notes, &Deadline::never(), 1.0, true), notes);
    let (problem, best) = (notes.problem, notes.best.borrow());
    // A problem that is capped and has no tours is a part of another's certificate.
    if let Some(formula) =
        notes.formula.take().filter(|_| best.is_some() || problem.most_tours().is_none())
    {
        let verified = Certificate::new(problem, &formula).verify(problem, best.as_ref()).unwrap();
        assert_eq!(verified.lower_bound.is_finite(), best.is_some());
    }
}

fn tree(notes: &Notes) {
    exhaust(TreeProver::new(notes, 0).unwrap(), notes);
}

#[test]
fn the_partition_prover_alone_agrees_with_brute_force() {
    assert_proves(plain(1200, Case::minmax), partition);
}

#[test]
fn the_partition_prover_alone_agrees_on_fleets() {
    assert_proves(fleets(2000, FleetCase::minmax), partition);
}

#[test]
fn branch_and_bound_alone_agrees_with_brute_force() {
    assert_proves(plain(600, Case::minmax), tree);
    assert_proves(plain(600, Case::minsum), tree);
}

#[test]
fn branch_and_bound_alone_agrees_on_fleets_of_one_type() {
    assert_proves(fleets(2000, FleetCase::of_one_type), tree);
}

#[test]
fn the_recursion_over_subsets_alone_agrees_with_brute_force() {
    let known = plain(600, |case| case).chain(fleets(2000, |case| case));
    assert_proves(known, |notes| subsets::prove(notes, &Deadline::never()).unwrap());
}

#[test]
fn the_simple_bounds_hold_and_are_often_tight() {
    let (never, mut tight) = (&Deadline::never(), [0; 2]);
    for (problem, optimum) in plain(1200, |case| case).chain(fleets(2000, |case| case)) {
        if problem.miscount().is_none() {
            let notes = [(); 2].map(|()| Notes::new(&problem, None));
            bounds::post_round_trip(&notes[0], never);
            let target = problem.cost_at_most(optimum.unwrap_or(100.0) * 3.0);
            bounds::post_total(
                &notes[1],
                &Neighbours::new(&problem, never).unwrap(),
                target,
                never,
            );
            for (notes, tight) in notes.iter().zip(&mut tight) {
                notes.assert_bound_holds(optimum);
                *tight +=
                    usize::from(optimum.is_some_and(|it| close(notes.lower.get().length, it)));
            }
        }
    }
    assert!(tight.iter().all(|&count| count > 200), "{tight:?}");
}
