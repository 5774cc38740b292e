//! The outcome of a solver that the user ran by hand on a formula of ours.

use std::path::Path;
use std::time::Instant;

use super::{Board, Outcome};
use crate::encoding::{self, Stamp};
use crate::error::{Error, Fault, Result};
use crate::external::{Answer, AnswerParser, Assignment, Dialect};
use crate::input::text;
use crate::problem::{Cost, Problem};

const SOLVER: &str = "the solver";

pub fn conclude(problem: &Problem, stamp: &Stamp, output: &Path) -> Result<Outcome> {
    let board = Board::new(problem, Instant::now(), &|_, _| ());
    let task = encoding::named(&stamp.encoding)?.of(problem)?;
    let answer = read_answer(output, stamp.variables, |assignment| {
        let solution = task.decode(&assignment, SOLVER)?;
        task.check_bound(&solution, stamp.bound, SOLVER)?;
        board.offer(solution, SOLVER);
        Ok(())
    })?;
    let proven = task.proven_bound(&answer, board.best().map(|best| best.cost()), SOLVER)?;
    if !stamp.reduced {
        board.raise(
            proven.min(stamp.bound.map_or(Cost::MAX, |bound| bound.saturating_add(1))),
            SOLVER,
        );
    }
    board.check()?;
    Ok(board.into_outcome("decode"))
}

fn read_answer(
    path: &Path,
    variables: usize,
    mut accept: impl FnMut(Assignment) -> Result<()>,
) -> Result<Answer> {
    let content = text::read(path, None)?.content;
    let dialect = content.lines().find_map(|line| Dialect::betrayed_by(line.as_bytes()));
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
    let (answer, last) = parser.finish(true).map_err(in_file)?;
    last.map_or(Ok(()), &mut accept)?;
    match models {
        0 if answer.claim.is_none() => {
            Err(Error::in_file(path, "there is no solver's answer in it"))
        }
        0 if answer.promises_a_model() => {
            Err(Error::in_file(path, "the solver found a solution, but did not print it"))
        }
        _ => Ok(answer),
    }
}
