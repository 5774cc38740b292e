//! What a table says of the runs in one cell, in the papers' own notation.

use itertools::Itertools;

use crate::experiment::log::Row;
use crate::experiment::suite::Figure;
use crate::method::{Ending, Status};

pub const NOT_RUN: &str = "not run";
const PROVEN: &str = "†";
const NEVER_IMPROVED: &str = "*";
const AT_OPTIMUM: &str = "t.o.1";
const ABOVE_OPTIMUM: &str = "t.o.2";
const TIME_OUT: &str = "t.o.";
const NO_ANSWER: &str = "n.a.y.";
const MEMORY_OUT: &str = "m.o.";
const TOO_LARGE: &str = "too large";

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    pub is_best: bool,
    /// The number shown, and what it is.
    number: Option<(Figure, f64)>,
}

/// What is known of a row's problem from outside the cell.
pub struct Context {
    pub optimum: Option<f64>,
    pub reference: Option<f64>,
}

impl Cell {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    /// The mean of the figure, if every run has it; otherwise what the first run without it lacks.
    pub fn new(figure: Figure, runs: &[&Row], context: &Context) -> Self {
        let numbers: Result<Vec<f64>, &str> =
            runs.iter().map(|run| measure(figure, run, context)).collect();
        let mean = match numbers {
            Ok(numbers) if !numbers.is_empty() => {
                numbers.iter().sum::<f64>() / numbers.len() as f64
            }
            other => return Self::plain(other.err().unwrap_or_default()),
        };
        let proven = runs.iter().all(|run| run.status == Status::Optimal);
        // A bound that meets the value is rounded like it.
        let style = if figure == Figure::Bound && proven { Figure::Value } else { figure };
        let mark = match figure {
            Figure::Value if proven => PROVEN,
            Figure::Value
                if runs
                    .iter()
                    .all(|run| run.ending != Ending::Finished && run.improvements().len() == 1) =>
            {
                NEVER_IMPROVED
            }
            _ => "",
        };
        Self { text: format(style, mean) + mark, is_best: false, number: Some((figure, mean)) }
    }
}

fn measure(figure: Figure, run: &Row, context: &Context) -> Result<f64, &'static str> {
    let lack = match run.ending {
        Ending::MemoryOut => MEMORY_OUT,
        Ending::TooLarge => TOO_LARGE,
        Ending::Refused => "refused",
        ending if ending.is_failure() => "failed",
        _ if run.status == Status::Infeasible => "infeasible",
        _ if run.value.is_none() => NO_ANSWER,
        _ => "",
    };
    let number = match figure {
        Figure::Value => run.value,
        Figure::Start => run.start_value,
        Figure::Bound => run.bound,
        Figure::Gap => run
            .value
            .zip(context.reference)
            .map(|(value, reference)| 100.0 * (value / reference - 1.0)),
        // A bound that was added afterwards does not make a time-out a proof by the method.
        Figure::Seconds if run.ending == Ending::TimeOut && lack.is_empty() => {
            return Err(match run.value.zip(context.optimum) {
                Some((value, optimum)) if value <= optimum * (1.0 + 1e-9) => AT_OPTIMUM,
                Some(_) => ABOVE_OPTIMUM,
                None => TIME_OUT,
            });
        }
        Figure::Seconds => Some(run.seconds).filter(|_| run.ending == Ending::Finished),
        Figure::FirstSeconds => run.first_seconds,
        Figure::BestSeconds => run.best_seconds,
        Figure::Clauses => run.hard.zip(run.soft).map(|(hard, soft)| (hard + soft) as f64),
        Figure::Iterations => run.iterations.map(|count| count as f64),
        Figure::Memory => run.peak_megabytes,
    };
    number.ok_or(lack)
}

fn format(figure: Figure, number: f64) -> String {
    match figure {
        Figure::Value | Figure::Start | Figure::Bound if number.fract() == 0.0 => {
            format!("{number}")
        }
        // A bound is rounded down, so that what is printed is still one.
        Figure::Bound => format!("{:.2}", (number * 100.0).floor() / 100.0),
        Figure::Value | Figure::Start => format!("{number:.2}"),
        Figure::Gap => format!("{:.2}%", (number * 100.0).round() / 100.0 + 0.0),
        Figure::Seconds | Figure::FirstSeconds | Figure::BestSeconds => {
            let decimals = [10.0, 1.0, 0.1].iter().take_while(|&&size| number < size).count();
            format!("{number:.decimals$} s")
        }
        Figure::Clauses => format!("{number:.1E}"),
        Figure::Iterations => format!("{number:.0}"),
        Figure::Memory => format!("{number:.0} MB"),
    }
}

pub fn name(figure: Figure) -> &'static str {
    match figure {
        Figure::Value => "value",
        Figure::Start => "start",
        Figure::Bound => "bound",
        Figure::Gap => "gap",
        Figure::Seconds => "time",
        Figure::FirstSeconds => "first solution",
        Figure::BestSeconds => "best found at",
        Figure::Clauses => "clauses",
        Figure::Iterations => "iterations",
        Figure::Memory => "memory",
    }
}

/// Marks a row's least value and least gap; or its least time, if it compares nothing else.
pub fn mark_best(cells: &mut [Cell]) {
    for figure in [Figure::Value, Figure::Gap, Figure::Seconds] {
        let number = |cell: &Cell| {
            cell.number.filter(|&(shown, _)| shown == figure).map(|(_, number)| number)
        };
        let numbers = cells.iter().filter_map(number).collect_vec();
        if numbers.len() > 1 {
            let least = numbers.into_iter().fold(f64::INFINITY, f64::min);
            cells.iter_mut().for_each(|cell| {
                cell.is_best =
                    number(cell).is_some_and(|n| n <= least + 1e-9 * least.abs().max(1.0))
            });
            return;
        }
    }
}

/// A last row with the mean of each column that has a gap in every row.
pub fn mean_gaps(rows: &[Vec<Cell>]) -> Option<Vec<Cell>> {
    let mean = |column: usize| {
        let gap = |row: &Vec<Cell>| {
            row[column].number.filter(|&(figure, _)| figure == Figure::Gap).map(|(_, gap)| gap)
        };
        let mean = rows.iter().map(gap).sum::<Option<f64>>()? / rows.len() as f64;
        Some(Cell {
            text: format(Figure::Gap, mean),
            is_best: false,
            number: Some((Figure::Gap, mean)),
        })
    };
    let means = (1..rows.first()?.len()).map(|column| mean(column).unwrap_or_default());
    let mut cells = [Cell::plain("mean")].into_iter().chain(means).collect_vec();
    mark_best(&mut cells);
    cells.iter().any(|cell| cell.number.is_some()).then_some(cells)
}

/// The meanings of the marks that occur.
pub fn legend(rows: &[Vec<Cell>]) -> Vec<String> {
    let occurs = |mark: &str| {
        rows.iter().flat_map(|row| &row[1..]).any(|cell| {
            cell.text.split([' ', '(', ')']).any(|word| word.ends_with(mark)) || cell.text == mark
        })
    };
    let marks = [
        (PROVEN, "proven optimal"),
        (NEVER_IMPROVED, "the first solution was never improved"),
        (AT_OPTIMUM, "time-out with the optimum found"),
        (ABOVE_OPTIMUM, "time-out without it"),
        (TIME_OUT, "time-out with the optimum unknown"),
        (NO_ANSWER, "no answer within the limit"),
        (MEMORY_OUT, "memory-out"),
        (TOO_LARGE, "the formula is beyond the size limit"),
        (NOT_RUN, "the log does not have this run yet"),
    ];
    let bold = rows
        .iter()
        .flatten()
        .any(|cell| cell.is_best)
        .then(|| "Bold: the best of the row's runs.".to_owned());
    marks
        .into_iter()
        .filter(|(mark, _)| occurs(mark))
        .map(|(mark, meaning)| format!("{mark}: {meaning}."))
        .chain(bold)
        .collect()
}
