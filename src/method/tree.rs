//! Proves bounds by branching over the forest relaxation, which limits the total length.
//!
//! Under min-max, tours of at most T have a total of at most mT. That is tight enough only where
//! the tours can be balanced at little cost, but it does not rest on the triangle inequality.

use super::worker::{Progress, Worker, gap, prover_weight};
use super::{Run, bounds};
use crate::deadline::{Deadline, OutOfTime};
use crate::error::Result;
use crate::problem::{Cost, Matrix, Objective};
use crate::tour::{Brancher, Limits};

const NAME: &str = "branch-and-bound";
/// The prover gives way when its open nodes hold this many edges, some 500 MB.
const MAX_STORED_EDGES: usize = 16_000_000;
/// It starts from all arcs, and every level of branching copies those that are left.
const MAX_ARCS: usize = MAX_STORED_EDGES / 64;

pub struct TreeProver<'a> {
    run: &'a Run<'a>,
    brancher: Option<Brancher>,
    /// The best bound of this relaxation, which may be below the board's.
    bound: Cost,
}

impl<'a> TreeProver<'a> {
    pub fn new(run: &'a Run, bound: Cost) -> Self {
        Self { run, brancher: None, bound }
    }
}

impl Worker for TreeProver<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Progress> {
        let Run { problem, board, .. } = self.run;
        if problem.node_count().pow(2) > MAX_ARCS {
            return Ok(Progress::Exhausted);
        }
        let new = || Brancher::new(&Matrix::of(problem), problem.tour_counts(), problem.stops());
        let brancher = self.brancher.get_or_insert_with(new);
        loop {
            let upper = board.upper();
            let sharers = if problem.objective() == Objective::MinMax {
                *problem.tour_counts().end()
            } else {
                1
            };
            let limits =
                Limits { total: (upper - 1).saturating_mul(sharers as Cost), longest: upper - 1 };
            match brancher.next_solution(limits, turn) {
                Ok(Some(routes)) => board.offer_routes(routes, NAME)?,
                Ok(None) => {
                    board.raise(upper, NAME);
                    return Ok(Progress::Exhausted);
                }
                Err(OutOfTime) => {
                    // What was discarded costs at least `upper`.
                    let open = brancher
                        .bound()
                        .map_or(upper, |total| bounds::share_of_total(self.run, total));
                    self.bound = self.bound.max(open.min(upper));
                    board.raise(self.bound, NAME);
                    let fits = brancher.stored_edges() < MAX_STORED_EDGES;
                    return Ok(if fits { Progress::Continuing } else { Progress::Exhausted });
                }
            }
        }
    }

    /// Branching on edges closes a gap of about one arc's cost, however many arcs there are.
    fn weight(&self) -> f64 {
        const NODES_AT_FACE_VALUE: f64 = 50.0;
        prover_weight(
            gap(self.run, self.bound) * self.run.problem.node_count() as f64 / NODES_AT_FACE_VALUE,
        )
    }
}
