//! A tree that refutes one tour through given cities: the proof of a large conflict.

use std::time::Instant;

use fastrand::Rng;

use super::library::Library;
use super::model::{Set, Tables};
use super::solver::{Solver, Task};
use super::tester::{Accounts, Tester};
use super::tree::{Stop, Tree};
use crate::deadline::Deadline;
use crate::problem::{Cost, Cutoff, Matrix};
use crate::proof::journal::Case;

/// Closes `case` in the journal of the `tables`, unless some tour through the `cities` is within the
/// `limit` under these `costs`, and a `driver` of that kind may take it. Returns whether it has.
pub fn refute_tour(
    tables: &Tables,
    case: Case,
    costs: &Matrix,
    cities: &[usize],
    limit: Cost,
    driver: Option<usize>,
) -> bool {
    let mut members = Set::with_capacity(costs.size());
    members.extend(cities.iter().copied());
    let mut model = tables.on(costs, members, 1);
    model.driver = driver;
    let (library, accounts, deadline) =
        (&Library::default(), &Accounts::default(), &Deadline::never());
    let (longest, turn_started) = (limit, Instant::now());
    let oracle =
        &Tester { tables, library, longest, deadline, accounts, turn_started, shares: [0.0; 2] };
    let cutoff = Cutoff { total: limit, longest };
    let task = Task { cutoff, oracle, may_branch: true, turn: deadline, deadline };
    let tree = Tree::new(&model, case, limit, &[], Vec::new());
    let mut solver = Solver::new(&model, library, Rng::with_seed(0));
    loop {
        if let Some(stop) = tree.step(&mut solver, &task, true) {
            return matches!(stop, Stop::Refuted);
        }
    }
}
