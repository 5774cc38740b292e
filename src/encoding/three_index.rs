//! The integer program that Zha et al. (ICTAI 2020, section 2.1) take from Necula et al., and
//! compare their encodings with as `ip`. `x_ijk`: salesman `k` goes from `i` to `j`.

use itertools::iproduct;

use super::rows::u;
use super::{Body, Encoding, Task};
use crate::formula::linear::Relation::{AtLeast, AtMost, Equal};
use crate::formula::linear::{Column, Domain, LpWriter, Term};
use crate::formula::{Emit, Size};
use crate::problem::{Cost, DEPOT, Objective};

pub const ENCODING: Encoding = Encoding {
    name: "three-index",
    check: |_| Ok(()),
    is_exact: |_| true,
    estimate,
    body: Body::Linear(write),
};

fn x(task: &Task, factor: f64, i: usize, j: usize, k: usize) -> Option<Term> {
    task.problem.has_arc(i, j).then(|| (factor, Column::new("x", &[i, j, k])))
}

fn leaving(task: &Task, factor: f64, i: usize, k: usize) -> impl Iterator<Item = Term> {
    task.nodes_but(i).filter_map(move |j| x(task, factor, i, j, k))
}

fn entering(task: &Task, j: usize, k: usize) -> impl Iterator<Item = Term> {
    task.nodes_but(j).filter_map(move |i| x(task, 1.0, i, j, k))
}

fn write(task: &Task, lp: &mut LpWriter, bound: Option<Cost>) -> Emit {
    let theta = Column::new("theta", &[]);
    // Eq. (1).
    lp.minimise([(1.0, theta)])?;
    arcs_form_tours(task, lp)?;
    potentials_rise_along_arcs(task, lp)?;
    theta_bounds_the_lengths(task, lp, theta, bound)?;
    stops_are_limited(task, lp)?;

    let arcs = iproduct!(task.arcs(), 0..task.salesmen);
    let arcs = arcs.map(|((i, j), k)| (Column::new("x", &[i, j, k]), Domain::Binary));
    let potentials =
        task.problem.cities().map(|i| (u(i), Domain::Integer(0, task.node_count() - 2)));
    lp.declare(arcs.chain(potentials).chain([(theta, Domain::Real)]))
}

/// Eqs. (2) to (6).
fn arcs_form_tours(task: &Task, lp: &mut LpWriter) -> Emit {
    let salesmen = 0..task.salesmen;
    for k in salesmen.clone() {
        lp.constrain(leaving(task, 1.0, DEPOT, k), Equal, 1.0)?;
        lp.constrain(entering(task, DEPOT, k), Equal, 1.0)?;
    }
    for city in task.problem.cities() {
        lp.constrain(salesmen.clone().flat_map(|k| entering(task, city, k)), Equal, 1.0)?;
        lp.constrain(salesmen.clone().flat_map(|k| leaving(task, 1.0, city, k)), Equal, 1.0)?;
        for k in salesmen.clone() {
            lp.constrain(entering(task, city, k).chain(leaving(task, -1.0, city, k)), Equal, 0.0)?;
        }
    }
    Ok(())
}

/// Eq. (7).
fn potentials_rise_along_arcs(task: &Task, lp: &mut LpWriter) -> Emit {
    let (n, m) = task.dimensions();
    for (i, j) in task.city_pairs() {
        let arcs = (0..task.salesmen).filter_map(|k| x(task, n - m, i, j, k));
        lp.constrain([(1.0, u(i)), (-1.0, u(j))].into_iter().chain(arcs), AtMost, n - m - 1.0)?;
    }
    Ok(())
}

/// Eq. (8); under min-sum, one such row for all salesmen together. The lengths also keep `bound`.
fn theta_bounds_the_lengths(
    task: &Task,
    lp: &mut LpWriter,
    theta: Column,
    bound: Option<Cost>,
) -> Emit {
    let scale = task.linear_scale(bound);
    let per_row = if task.problem.objective() == Objective::MinMax { 1 } else { task.salesmen };
    for first in (0..task.salesmen).step_by(per_row) {
        let costs = iproduct!(first..first + per_row, task.arcs())
            .map(|(k, (i, j))| (task.capped_cost((i, j), bound), Column::new("x", &[i, j, k])));
        let lengths = costs.clone().map(|(cost, x)| (scale.coefficient(cost), x));
        lp.constrain(lengths.chain([(-1.0, theta)]), AtMost, 0.0)?;
        if let Some(bound) = bound {
            lp.constrain_exactly(costs, bound)?;
        }
    }
    Ok(())
}

/// Not in the paper, and absent without stop limits.
fn stops_are_limited(task: &Task, lp: &mut LpWriter) -> Emit {
    let stops = task.problem.stops();
    for k in (0..task.salesmen).filter(|_| task.problem.has_stop_limits()) {
        let visits = || task.problem.cities().flat_map(|city| entering(task, city, k));
        lp.constrain(visits(), AtLeast, *stops.start() as f64)?;
        lp.constrain(visits(), AtMost, *stops.end() as f64)?;
    }
    Ok(())
}

fn estimate(task: &Task) -> Size {
    let (n, m) = task.dimensions();
    Size::variables(n * n * m) + Size::clause(m + 2.0) * (n * n) + Size::clause(6.0 * n) * (n * m)
}
