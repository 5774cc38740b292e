//! The Miller-Tucker-Zemlin inequalities, each through a totalizer.
//!
//! Zha, Gao, Chang, Koshimura and Noda, "CNF encodings for the min-max multiple traveling salesmen
//! problem" (ICTAI 2020), section 3.1.

use super::arcs::{self, Arcs};
use super::name::Encoding;
use super::task::{Formulation, Task};
use crate::formula::pb::unary;
use crate::formula::{Emit, Sink, Size};
use crate::problem::Feature;

pub const FORMULATION: Formulation = Formulation {
    encoding: Encoding::Arithmetic,
    features: &[Feature::MinMax, Feature::MinSum, Feature::StopLimits, Feature::LimitOnLongest],
    is_exact: |_| true,
    estimate,
    body: arcs::body(encode),
};

/// Eq. (11): potentials rise along every arc between cities. City `i` has the potential
/// `sum of t * mu_it`, for `t` from 1 to `n - 2`.
///
/// The paper has a variable for each value of a potential, but does not print that at most one
/// holds. Without that a potential is any subset sum, and even a first model is hard to find.
fn encode(task: &Task, sink: &mut dyn Sink) -> Emit {
    let x = Arcs::encode(task, sink)?;
    let n = task.node_count();
    let block = sink.variables((n - 1) * (n - 2))?;
    let mu = |i: usize| (0..n - 2).map(move |t| block.at((i - 1) * (n - 2) + t));
    task.problem.cities().try_for_each(|i| sink.at_most_one(&mu(i).collect::<Vec<_>>()))?;
    for (i, j) in task.city_pairs() {
        let lits = mu(i).chain(mu(j).map(|lit| !lit)).chain(x.by_anyone(i, j));
        unary::at_most(sink, &lits.zip(weights(task)).collect::<Vec<_>>(), bound(task))?;
    }
    Ok(())
}

fn weights(task: &Task) -> impl Iterator<Item = usize> {
    let (n, m) = (task.node_count(), task.salesmen);
    (1..n - 1).chain(1..n - 1).chain(std::iter::repeat_n(n.saturating_sub(m), m))
}

fn bound(task: &Task) -> usize {
    let n = task.node_count();
    ((n * n - n) / 2).saturating_sub(task.salesmen)
}

fn estimate(task: &Task) -> Size {
    let (n, _) = task.dimensions();
    let inequality = unary::size(&weights(task).collect::<Vec<_>>(), bound(task));
    let one_value = Size::clause(2.0) * ((n - 3.0) / 2.0);
    arcs::estimate(task) + (Size::variables(1.0) + one_value + inequality) * ((n - 1.0) * (n - 2.0))
}
