//! `post-improve`: Lima, Rocha, Arruda and Dmontier's post-improvement by a MaxSAT solver.
//!
//! A savings solution is improved by 2-opt; its arcs and those to each city's nearest neighbours
//! form a reduced graph; and a solver finds the best tours within that graph.

mod graph;
mod start;

use super::delegate::Delegation;
use crate::deadline::Deadline;
use crate::encoding;
use crate::error::{Error, Result};
use crate::external::Solver;
use crate::method::{Method, Options, Run};
use crate::problem::{Objective, Problem};

const NAME: &str = "post-improve";
const ENCODING: &str = "lima";
/// The largest number that the paper tries, and its best.
const DEFAULT_NEIGHBOURS: usize = 5;
/// The formulation is cubic in the number of cities even on the reduced graph.
const MAX_CITIES: usize = 2000;

pub struct PostImprove;

impl Method for PostImprove {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settings(&self) -> &'static [&'static str] {
        &["neighbours", "solver", "initial", "memory-limit", "size-limit", "pb"]
    }

    fn check(&self, problem: &Problem, _: &Options) -> Result<()> {
        check(problem)
    }

    fn run(&self, run: &Run) -> Result<()> {
        let Run { problem, options, board, deadline } = run;
        let solver = Solver::load(options.solver.as_deref().unwrap_or("mtsp"))?;
        let routes = options
            .initial
            .as_ref()
            .map_or_else(|| start::routes(problem, deadline), |tours| tours.routes().to_vec());
        let reduced =
            graph::reduce(problem, &routes, options.neighbours.unwrap_or(DEFAULT_NEIGHBOURS))?;
        // With missing arcs the start may be no solution, yet the reduced graph may hold one.
        if board.offer_routes(routes, "clarke-wright").is_ok() {
            let value = board.best().map(|start| start.value());
            board.record(|statistics| statistics.start_value = value);
        }
        let task = encoding::named(ENCODING)?.of(&reduced)?;
        Delegation { run, task, reduced: true, credit: NAME }.to(solver)
    }
}

fn check(problem: &Problem) -> Result<()> {
    problem.require_objective(Objective::MinSum, NAME)?;
    problem.fixed_salesmen(NAME)?;
    if problem.cities().len() > MAX_CITIES {
        return Err(Error::usage(format_args!("`{NAME}` takes at most {MAX_CITIES} cities")));
    }
    Ok(())
}

/// The problem on the reduced graph that the method would give its solver.
pub fn reduced_problem(
    problem: &Problem,
    neighbours: usize,
    deadline: &Deadline,
) -> Result<Problem> {
    check(problem)?;
    graph::reduce(problem, &start::routes(problem, deadline), neighbours)
}
