//! What a table says of the runs in one cell, in the papers' own notation.

use itertools::Itertools;

use crate::experiment::log::Row;
use crate::experiment::suite::Figure;
use crate::method::Ending;
use crate::problem::Status;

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
    pub rank: Option<Rank>,
    /// What the cell shows of its runs, if it has any.
    figure: Option<Figure>,
    number: Option<f64>,
    is_auto: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    Best,
    BestButAuto,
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

    /// Whether it is text, rather than a number from the runs.
    pub fn is_plain(&self) -> bool {
        self.number.is_none()
    }

    /// The mean of the figure, if every run has it; otherwise what the first run without it lacks.
    pub fn new(figure: Figure, runs: &[&Row], context: &Context) -> Self {
        let Some(first) = runs.first() else { return Self::default() };
        let is_auto = first.method == "auto";
        let blank = Self { figure: Some(figure), is_auto, ..Self::default() };
        let mean = match runs.iter().map(|run| measure(figure, run, context)).sum() {
            Ok::<f64, _>(sum) => sum / runs.len() as f64,
            Err(lack) => return Self { text: lack.to_owned(), ..blank },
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
        Self { text: format(style, mean) + mark, number: Some(mean), ..blank }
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
        Figure::Start => run.start_value.or_else(|| Some(run.improvements().first()?.1)),
        Figure::Bound => run.bound,
        Figure::Tours => run.tours.map(|count| count as f64),
        Figure::Gap => run
            .value
            .zip(context.reference)
            .map(|(value, reference)| 100.0 * (value / reference - 1.0)),
        Figure::Unproven => run.value.zip(run.bound).map(|(value, bound)| match run.status {
            Status::Optimal => 0.0,
            _ => 100.0 * (1.0 - bound / value),
        }),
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
        Figure::Value | Figure::Start | Figure::Bound | Figure::Tours if number.fract() == 0.0 => {
            format!("{number}")
        }
        // A bound is rounded down, so that what is printed is still one.
        Figure::Bound => format!("{:.2}", (number * 100.0).floor() / 100.0),
        Figure::Value | Figure::Start | Figure::Tours => format!("{number:.2}"),
        Figure::Gap | Figure::Unproven => format!("{:.2}%", (number * 100.0).round() / 100.0 + 0.0),
        // The log has times to the millisecond.
        Figure::Seconds | Figure::FirstSeconds | Figure::BestSeconds if number < 0.0005 => {
            "<0.001 s".to_owned()
        }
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
        Figure::Unproven => "unproven",
        Figure::Tours => "tours",
        Figure::Seconds => "time",
        Figure::FirstSeconds => "first solution",
        Figure::BestSeconds => "best found at",
        Figure::Clauses => "clauses",
        Figure::Iterations => "iterations",
        Figure::Memory => "memory",
    }
}

/// Ranks a row by its numbers of tours, its values or its gaps; or by its times, if it compares nothing else.
pub fn rank(cells: &mut [Cell]) {
    let is_compared =
        |&figure: &Figure| cells.iter().filter(|cell| cell.figure == Some(figure)).count() > 1;
    let Some(figure) =
        [Figure::Tours, Figure::Value, Figure::Gap, Figure::Seconds].into_iter().find(is_compared)
    else {
        return;
    };
    let mut rivals = cells.iter_mut().filter(|cell| cell.figure == Some(figure)).collect_vec();
    award(&mut rivals, Rank::Best);
    // `auto` wins nearly every row, which would hide how a paper's methods compare.
    rivals.retain(|cell| !cell.is_auto);
    if rivals.len() > 1 {
        award(&mut rivals, Rank::BestButAuto);
    }
}

/// Gives the rank to the cells with the least number, unless they have one.
fn award(rivals: &mut [&mut Cell], rank: Rank) {
    let least = rivals.iter().filter_map(|cell| cell.number).fold(f64::INFINITY, f64::min);
    let is_least = |number: f64| number <= least + 1e-9 * least.abs().max(1.0);
    for cell in rivals.iter_mut().filter(|cell| cell.number.is_some_and(is_least)) {
        cell.rank.get_or_insert(rank);
    }
}

/// A last row with the mean of each column that has a gap in every row.
pub fn mean_gaps(rows: &[Vec<Cell>]) -> Option<Vec<Cell>> {
    let mean = |column: usize| {
        let is_gap = |figure| matches!(figure, Figure::Gap | Figure::Unproven);
        let gap = |cell: &Cell| cell.number.filter(|_| cell.figure.is_some_and(is_gap));
        let sum = rows.iter().map(|row| gap(&row[column])).sum::<Option<f64>>()?;
        let mean = sum / rows.len() as f64;
        let text = format(Figure::Gap, mean);
        Some(Cell { text, rank: None, number: Some(mean), ..rows[0][column] })
    };
    let means = (1..rows.first()?.len()).map(|column| mean(column).unwrap_or_default());
    let mut cells = [Cell::plain("mean")].into_iter().chain(means).collect_vec();
    rank(&mut cells);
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
    let ranks = [
        (Rank::Best, ("Bold", "the best of the row's runs")),
        (Rank::BestButAuto, ("Italic", "the best of them but auto")),
    ];
    let is_given = |rank| rows.iter().flatten().any(|cell| cell.rank == Some(rank));
    marks
        .into_iter()
        .filter(|(mark, _)| occurs(mark))
        .chain(ranks.into_iter().filter_map(|(rank, entry)| is_given(rank).then_some(entry)))
        .map(|(mark, meaning)| format!("{mark}: {meaning}."))
        .collect()
}
