//! Proves bounds by branching over the forest relaxation, which limits the total length.
//!
//! Under min-max, tours of at most T have a total of at most mT. That is tight enough only where
//! the tours can be balanced at little cost, but it does not rest on the triangle inequality.

use super::blackboard::Blackboard;
use super::bounds::share_of_total;
use super::worker::{Turn, WEIGHT_WITHOUT_SOLUTION, Worker, prover_weight};
use crate::deadline::{Deadline, OutOfTime};
use crate::error::Result;
use crate::problem::{Cost, Matrix, Objective, Problem, Tour};
use crate::tour::{Brancher, Cutoff, TourLimits};

pub const NAME: &str = "branch-and-bound";
/// The prover gives up when its open nodes hold this many edges, some 500 MB.
const MAX_STORED_EDGES: usize = 16_000_000;
/// It starts from all arcs, and every level of branching copies those that are left.
const MAX_ARCS: usize = MAX_STORED_EDGES / 64;

pub struct TreeProver<'a> {
    board: &'a dyn Blackboard,
    brancher: Option<Brancher>,
    /// The best bound of this relaxation, which may be below the board's.
    bound: Cost,
}

impl<'a> TreeProver<'a> {
    /// `None` for a problem that is too large, or has several kinds of salesman.
    pub fn new(board: &'a dyn Blackboard, bound: Cost) -> Option<Self> {
        let problem = board.problem();
        let is_suited = !problem.is_mixed() && problem.node_count().pow(2) <= MAX_ARCS;
        is_suited.then_some(Self { board, brancher: None, bound })
    }
}

fn brancher(problem: &Problem) -> Brancher {
    let demands = (0..problem.node_count()).map(|city| problem.demand(city)).collect();
    let limits =
        TourLimits { stops: problem.stops(), demands, capacity: problem.kinds()[0].capacity };
    Brancher::new(&Matrix::of(problem), problem.tour_counts(), limits)
}

impl Worker for TreeProver<'_> {
    fn work(&mut self, turn: &Deadline) -> Result<Turn> {
        let (board, problem) = (self.board, self.board.problem());
        let brancher = self.brancher.get_or_insert_with(|| brancher(problem));
        let accepts =
            |route: &[usize]| problem.is_short_enough(&Tour { kind: 0, cities: route.to_vec() });
        loop {
            let upper = board.upper();
            let longest = (upper - 1).min(problem.kinds()[0].max_cost);
            let all = longest.saturating_mul(*problem.tour_counts().end() as Cost);
            let total =
                if problem.objective() == Objective::MinMax { all } else { all.min(upper - 1) };
            match brancher.next_solution(Cutoff { total, longest }, &accepts, turn) {
                Ok(Some(routes)) => board.offer_tours(&Tour::of_one_kind(routes), NAME)?,
                Ok(None) => {
                    board.raise(upper, NAME);
                    return Ok(Turn::Exhausted);
                }
                Err(OutOfTime) => {
                    // What was discarded costs at least `upper`, or breaks a limit.
                    let open = brancher.bound().map_or(upper, |it| share_of_total(problem, it));
                    self.bound = self.bound.max(open.min(upper));
                    board.raise(self.bound, NAME);
                    let fits = brancher.stored_edges() < MAX_STORED_EDGES;
                    return Ok(if fits { Turn::Paused } else { Turn::Exhausted });
                }
            }
        }
    }

    /// Branching on edges closes a gap of about one arc's cost, however many arcs there are.
    fn weight(&self) -> f64 {
        const NODES_AT_FACE_VALUE: f64 = 50.0;
        let size = self.board.problem().node_count() as f64 / NODES_AT_FACE_VALUE;
        match self.board.has_solution() {
            true => prover_weight(self.board.gap(self.bound) * size),
            false => WEIGHT_WITHOUT_SOLUTION / size.max(1.0),
        }
    }
}
