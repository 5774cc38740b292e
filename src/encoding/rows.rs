//! The variables and rows that the two-index linear models share.

use super::Task;
use crate::formula::linear::{Column, Domain, LpWriter, Relation, Term};
use crate::formula::{Emit, Size};
use crate::problem::{Cost, DEPOT};

pub(super) fn u(city: usize) -> Column {
    Column::new("u", &[city])
}

impl Task<'_> {
    /// A cost as a length. Solvers' tolerances suit lengths better than nine-digit integers.
    pub(super) fn length(&self, cost: Cost) -> f64 {
        self.problem.instance().precision().length(cost)
    }

    /// `factor * x_ij`, or nothing if the arc is missing.
    pub(super) fn x(&self, factor: f64, i: usize, j: usize) -> Option<Term> {
        self.problem.has_arc(i, j).then(|| (factor, Column::new("x", &[i, j])))
    }

    /// Minimises the total length over arcs that leave and enter the depot `m` times, and each
    /// city once.
    pub(super) fn assignment_rows(&self, lp: &mut LpWriter, bound: Option<Cost>) -> Emit {
        let total =
            self.arcs().filter_map(|(i, j)| self.x(self.length(self.problem.cost(i, j)), i, j));
        lp.minimise(total.clone())?;
        if let Some(bound) = bound {
            lp.constrain(total, Relation::AtMost, self.length(bound))?;
        }
        for node in 0..self.node_count() {
            let degree = if node == DEPOT { self.salesmen as f64 } else { 1.0 };
            let others = self.nodes_but(node);
            lp.constrain(
                others.clone().filter_map(|j| self.x(1.0, node, j)),
                Relation::Equal,
                degree,
            )?;
            lp.constrain(others.filter_map(|i| self.x(1.0, i, node)), Relation::Equal, degree)?;
        }
        Ok(())
    }

    /// Declares the `x_ij`, and the `u_i` with their `domain`.
    pub(super) fn declare_two_index(&self, lp: &mut LpWriter, domain: Domain) -> Emit {
        let arcs = self.arcs().map(|(i, j)| (Column::new("x", &[i, j]), Domain::Binary));
        lp.declare(arcs.chain(self.problem.cities().map(move |i| (u(i), domain))))
    }
}

pub(super) fn two_index_estimate(task: &Task) -> Size {
    let (n, _) = task.dimensions();
    (Size::variables(1.0) + Size::soft_clause(1.0) + Size::clause(4.0)) * (n * n)
        + Size::clause(n) * (2.0 * n)
}
