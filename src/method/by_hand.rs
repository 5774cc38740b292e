//! The outcome of a solver that the user ran by hand on a formula of ours.

use std::path::Path;
use std::time::{Duration, Instant};

use super::{Board, Options, Outcome, Run};
use crate::deadline::Deadline;
use crate::encoding::{self, Stamp, partition};
use crate::error::{Error, Fault, Result};
use crate::external::{Answer, AnswerParser, Assignment, Claim, Dialect};
use crate::input::text;
use crate::problem::Problem;
use crate::tour;

const SOLVER: &str = "the solver";

pub fn conclude(problem: &Problem, stamp: &Stamp, output: &Path) -> Result<Outcome> {
    let board = Board::new(problem, Instant::now(), &|_, _| ());
    match stamp.encoding.as_str() {
        partition::NAME => conclude_partition(problem, stamp, output, &board)?,
        _ => conclude_published(problem, stamp, output, &board)?,
    }
    board.check()?;
    if board.best().is_some() && !board.is_settled() {
        super::add_bounds(&Run {
            problem,
            options: &Options::default(),
            board: &board,
            deadline: Deadline::never(),
        });
    }
    Ok(board.into_outcome("decode"))
}

fn conclude_published(
    problem: &Problem,
    stamp: &Stamp,
    output: &Path,
    board: &Board,
) -> Result<()> {
    let task = encoding::named(&stamp.encoding)?.of(problem)?;
    let answer = read_answer(output, stamp.variables, |assignment| {
        let solution = task.decode(&assignment, SOLVER)?;
        task.check_bound(&solution, stamp.bound, SOLVER)?;
        board.offer(solution, SOLVER);
        Ok(())
    })?;
    let best = board.best().map(|best| best.cost());
    let proven = task.proven_bound(&answer, best, stamp.bound, stamp.scale(&task), SOLVER)?;
    if !stamp.reduced {
        board.raise(proven, SOLVER);
    }
    Ok(())
}

/// A model only shares out the cities, so each share still has to be put in order.
fn conclude_partition(
    problem: &Problem,
    stamp: &Stamp,
    output: &Path,
    board: &Board,
) -> Result<()> {
    const TIME: Duration = Duration::from_secs(10);
    let deadline = Deadline::after(TIME);
    let answer = read_answer(output, stamp.variables, |assignment| {
        let sets = match assignment {
            Assignment::Boolean(model) => partition::decode(problem, &stamp.order, &model),
            Assignment::Named(_) => None,
        };
        let sets = sets.ok_or_else(|| Error::Invalid(format!("{SOLVER} gave a wrong model")))?;
        board.offer_routes(
            sets.into_iter().map(|set| tour::shortest(problem, set, &deadline)).collect(),
            SOLVER,
        )
    })?;
    if answer.claim == Some(Claim::Unsatisfiable) {
        board.raise(stamp.bound.map_or(0, |bound| bound.saturating_add(1)), SOLVER);
    }
    Ok(())
}

fn read_answer(
    path: &Path,
    variables: usize,
    mut accept: impl FnMut(Assignment) -> Result<()>,
) -> Result<Answer> {
    let content = text::read(path, None)?.content;
    let dialect = content.lines().find_map(|line| Dialect::detect(line.as_bytes()));
    let mut parser = AnswerParser::new(dialect.unwrap_or_default(), variables);
    let in_file = |fault: Fault| fault.in_file(path);
    let mut models = 0;
    let mut accept = |assignment| {
        models += 1;
        accept(assignment)
    };
    for line in content.lines() {
        parser.feed(line.as_bytes()).map_err(in_file)?.map_or(Ok(()), &mut accept)?;
    }
    let (mut answer, last) = parser.finish(true).map_err(in_file)?;
    last.map_or(Ok(()), &mut accept)?;
    // Nothing tells whether this solver had a time limit, or reached it.
    if answer.may_be_time_out {
        answer.withdraw_proof();
    }
    match models {
        0 if !answer.recognised => Err(Error::in_file(path, "there is no solver's answer in it")),
        0 if answer.promises_a_model() => {
            Err(Error::in_file(path, "the solver found a solution, but did not print it"))
        }
        _ => Ok(answer),
    }
}
