//! What the four plots of a run log show.

use itertools::Itertools;

use super::axis::Scale;
use super::draw::{Chart, Point, draw};
use crate::error::{Error, Result};
use crate::experiment::log::Row;
use crate::method::{Ending, Status};

/// Times are logged to the millisecond, and a logarithmic axis has no zero.
const SHORTEST_TIME: f64 = 1e-3;

/// The file name and SVG of each plot that has something to show.
pub fn all(runs: &[Row]) -> Result<Vec<(&'static str, String)>> {
    let charts = [
        ("cactus.svg", cactus(runs)),
        ("progress.svg", progress(runs)),
        ("clauses.svg", clauses(runs)),
        ("salesmen.svg", salesmen(runs)),
    ];
    let drawn = |(file, chart)| match draw(&chart) {
        Ok(svg) => Ok((file, svg)),
        Err(error) => Err(Error::Crash(format!("cannot draw {file}: {error}"))),
    };
    let has_a_line = |chart: &Chart| chart.series.iter().any(|(_, points)| points.len() > 1);
    charts.into_iter().filter(|(_, chart)| has_a_line(chart)).map(drawn).collect()
}

/// A series for each name that `name` gives, in order of first appearance.
fn group(
    runs: &[Row],
    name: impl Fn(&Row) -> Option<String>,
    points: impl Fn(&[&Row]) -> Vec<Point>,
) -> Vec<(String, Vec<Point>)> {
    let series = runs.iter().filter_map(&name).unique().map(|series| {
        let points =
            points(&runs.iter().filter(|run| name(run).as_ref() == Some(&series)).collect_vec());
        (series, points)
    });
    series.collect()
}

/// One point for each x, at the mean of its ys.
fn averaged(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let sorted =
        points.sorted_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).collect_vec();
    let mean = |same: &[Point]| {
        (same[0].0, same.iter().map(|point| point.1).sum::<f64>() / same.len() as f64)
    };
    sorted.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
}

fn cactus(runs: &[Row]) -> Chart {
    let series = group(
        runs,
        |run| Some(run.label.clone()),
        |runs| {
            let proofs = runs
                .iter()
                .filter(|run| run.status == Status::Optimal && run.ending == Ending::Finished);
            let times = proofs.map(|run| run.seconds.max(SHORTEST_TIME)).sorted_by(f64::total_cmp);
            (1..).map(f64::from).zip(times).collect()
        },
    );
    Chart {
        title: "Proofs within a time",
        axes: [("runs proven optimal", Scale::Count), ("seconds", Scale::Logarithmic)],
        series,
    }
}

/// Each point is the mean over the runs that have a solution by then.
fn progress(runs: &[Row]) -> Chart {
    let best = |of: &Row| {
        runs.iter()
            .filter(|run| run.case == of.case && run.instance == of.instance)
            .filter_map(|run| run.value)
            .fold(f64::INFINITY, f64::min)
    };
    let series = group(
        runs,
        |run| Some(run.label.clone()),
        |runs| {
            let histories = runs
                .iter()
                .map(|run| (run.improvements(), best(run)))
                .filter(|&(_, best)| best > 0.0)
                .collect_vec();
            let limit = runs.iter().map(|run| run.limit).fold(0.0, f64::max);
            let times =
                (0..=12).map(|step| limit / 2_f64.powi(step)).filter(|&time| time >= SHORTEST_TIME);
            averaged(times.cartesian_product(&histories).filter_map(|(time, (history, best))| {
                history
                    .iter()
                    .rfind(|&&(found, _)| found <= time)
                    .map(|(_, value)| (time, value / best))
            }))
        },
    );
    Chart {
        title: "Value over time",
        axes: [
            ("seconds", Scale::Logarithmic),
            ("mean ratio to the best value found", Scale::Logarithmic),
        ],
        series,
    }
}

fn clauses(runs: &[Row]) -> Chart {
    let size = |run: &&Row| Some((run.n? as f64, (run.hard? + run.soft?).max(1) as f64));
    let series =
        group(runs, |run| run.encoding.clone(), |runs| averaged(runs.iter().filter_map(size)));
    Chart {
        title: "Formula size",
        axes: [("nodes", Scale::Logarithmic), ("mean clauses or constraints", Scale::Logarithmic)],
        series,
    }
}

/// A line for each column if there is one family of rows, and else one for each family.
fn salesmen(runs: &[Row]) -> Chart {
    // The rows of one family differ in a suffix for their salesmen.
    let family = |run: &Row| match run.case.rsplit_once(&format!("_{}", run.m)) {
        Some((name, rest)) => format!("{name}{rest}"),
        None => run.case.clone(),
    };
    let one_family = runs.iter().map(family).all_equal();
    let series = group(
        runs,
        |run| Some(if one_family { run.label.clone() } else { family(run) }),
        |runs| {
            let values = runs
                .iter()
                .filter_map(|run| Some(((run.m.parse::<u32>().ok()?, &run.instance), run.value?)));
            let least = values.into_grouping_map().reduce(|a, _, b| a.min(b));
            let points = least.into_iter().map(|((salesmen, _), value)| (salesmen.into(), value));
            averaged(points.filter(|&(_, value)| value > 0.0))
        },
    );
    Chart {
        title: "Cost against the number of salesmen",
        axes: [("salesmen", Scale::Count), ("best value", Scale::Logarithmic)],
        series,
    }
}
