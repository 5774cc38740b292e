//! The four plots of a run log.

use itertools::Itertools;
use plotters::prelude::*;

use crate::error::{Error, Result, printable};
use crate::experiment::log::Row;
use crate::method::{Ending, Status};
use crate::output::TOUR_COLOURS;

const SIZE: (u32, u32) = (900, 480);
const LEGEND_WIDTH: u32 = 230;
/// Times are logged to the millisecond, and a logarithmic axis has no zero.
const SHORTEST_TIME: f64 = 1e-3;

type Point = (f64, f64);

struct Chart {
    file: &'static str,
    title: &'static str,
    /// Each axis's name, and whether it is logarithmic.
    axes: [(&'static str, bool); 2],
    series: Vec<(String, Vec<Point>)>,
}

/// The file name and SVG of each plot that has something to show.
pub fn all(runs: &[Row]) -> Result<Vec<(&'static str, String)>> {
    let charts = [cactus(runs), progress(runs), clauses(runs), salesmen(runs)];
    let worthwhile =
        charts.iter().filter(|chart| chart.series.iter().any(|(_, points)| points.len() > 1));
    let drawn = |chart: &Chart| {
        draw(chart).map_err(|error| Error::Crash(format!("cannot draw {}: {error}", chart.file)))
    };
    worthwhile.map(|chart| Ok((chart.file, drawn(chart)?))).collect()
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
    series.filter(|(_, points)| !points.is_empty()).collect()
}

/// One point for each x, at the mean of its ys.
fn averaged(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let sorted = points.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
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
        file: "cactus.svg",
        title: "Proofs within a time",
        axes: [("runs proven optimal", false), ("seconds", true)],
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
        file: "progress.svg",
        title: "Value over time",
        axes: [("seconds", true), ("mean ratio to the best value found", false)],
        series,
    }
}

fn clauses(runs: &[Row]) -> Chart {
    let size = |run: &&Row| Some((run.n? as f64, (run.hard? + run.soft?).max(1) as f64));
    let series =
        group(runs, |run| run.encoding.clone(), |runs| averaged(runs.iter().filter_map(size)));
    Chart {
        file: "clauses.svg",
        title: "Formula size",
        axes: [("nodes", true), ("mean clauses or constraints", true)],
        series,
    }
}

fn salesmen(runs: &[Row]) -> Chart {
    let one_instance = runs.iter().map(|run| &run.instance).all_equal();
    // The benchmark files of one instance differ in a suffix for their salesmen.
    let family = |run: &Row| {
        run.instance.strip_suffix(&format!("_{}", run.m)).unwrap_or(&run.instance).to_owned()
    };
    let series = group(
        runs,
        |run| Some(if one_instance { run.label.clone() } else { family(run) }),
        |runs| {
            let values =
                runs.iter().filter_map(|run| Some((run.m.parse::<u32>().ok()?, run.value?)));
            let least = values.into_grouping_map().reduce(|a, _, b| a.min(b));
            averaged(
                least
                    .into_iter()
                    .filter(|&(_, value)| value > 0.0)
                    .map(|(salesmen, value)| (salesmen.into(), value)),
            )
        },
    );
    Chart {
        file: "salesmen.svg",
        title: "Cost against the number of salesmen",
        axes: [("salesmen", false), ("best value", !one_instance)],
        series,
    }
}

fn draw(chart: &Chart) -> Result<String, Box<dyn std::error::Error>> {
    let scaled = |axis: usize, value: f64| if chart.axes[axis].1 { value.log10() } else { value };
    let place = |&(x, y): &Point| (scaled(0, x), scaled(1, y));
    let range = |pick: fn(Point) -> f64| {
        let values = chart.series.iter().flat_map(|(_, points)| points).map(place).map(pick);
        let (low, high) = values.minmax().into_option().unwrap_or_default();
        let margin = ((high - low) * 0.04).max(1e-3);
        low - margin..high + margin
    };
    let tick = |axis: usize, position: f64| match if chart.axes[axis].1 {
        10_f64.powf(position)
    } else {
        position
    } {
        value if value >= 1e5 => format!("{value:.1e}"),
        value => format!("{value:.2e}").parse::<f64>().unwrap_or(value).to_string(),
    };
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        canvas.fill(&WHITE)?;
        let (area, legend) = canvas.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let mut plot = ChartBuilder::on(&area)
            .caption(chart.title, ("sans-serif", 22))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(66)
            .build_cartesian_2d(range(|point| point.0), range(|point| point.1))?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(("sans-serif", 15))
            .x_desc(chart.axes[0].0)
            .y_desc(chart.axes[1].0)
            .x_label_formatter(&|&x| tick(0, x))
            .y_label_formatter(&|&y| tick(1, y))
            .draw()?;
        for ((name, points), index) in chart.series.iter().zip(0..) {
            let [_, red, green, blue] =
                u32::from_str_radix(&TOUR_COLOURS[index as usize % TOUR_COLOURS.len()][1..], 16)?
                    .to_be_bytes();
            let colour = RGBColor(red, green, blue);
            plot.draw_series(
                LineSeries::new(points.iter().map(place), colour.filled().stroke_width(2))
                    .point_size(2),
            )?;
            let y = 50 + 18 * index;
            legend.draw(&PathElement::new([(0, y + 5), (20, y + 5)], colour.stroke_width(4)))?;
            legend.draw(&Text::new(printable(name), (28, y), ("sans-serif", 15)))?;
        }
        canvas.present()?;
    }
    Ok(svg)
}
