//! Draws a line chart as SVG.

use std::error::Error;

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::{Axis, Scale};
use crate::error::printable;
use crate::output::TOUR_COLOURS;

const PLOT_SIZE: (u32, u32) = (670, 480);
const LEGEND_WIDTH: u32 = 230;
const LEGEND_TOP: u32 = 50;
const LEGEND_LINE: u32 = 18;
const FONT: (&str, u32) = ("sans-serif", 15);
/// A dash's length and the gap after it, for the second and third round of the colours.
const DASHES: [(u32, u32); 2] = [(8, 4), (2, 3)];

pub type Point = (f64, f64);

pub struct Chart {
    pub title: &'static str,
    /// The name and scale of x and of y.
    pub axes: [(&'static str, Scale); 2],
    pub series: Vec<(String, Vec<Point>)>,
}

pub fn draw(chart: &Chart) -> Result<String, Box<dyn Error>> {
    let height = PLOT_SIZE.1.max(LEGEND_TOP + LEGEND_LINE * chart.series.len() as u32);
    let mut svg = String::new();
    draw_on(SVGBackend::with_string(&mut svg, (PLOT_SIZE.0 + LEGEND_WIDTH, height)), chart)?;
    Ok(svg)
}

fn draw_on(backend: SVGBackend, chart: &Chart) -> Result<(), Box<dyn Error>> {
    let points = || chart.series.iter().flat_map(|(_, points)| points);
    let [(x_name, x_scale), (y_name, y_scale)] = chart.axes;
    let x_axis = Axis::around(points().map(|point| point.0), x_scale);
    let y_axis = Axis::around(points().map(|point| point.1), y_scale);
    let canvas = backend.into_drawing_area();
    canvas.fill(&WHITE)?;
    let (area, legend) = canvas.split_horizontally(PLOT_SIZE.0);
    let mut plot = ChartBuilder::on(&area)
        .caption(chart.title, (FONT.0, 22))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(72)
        .build_cartesian_2d(x_axis, y_axis)?;
    plot.configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(FONT)
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    // An empty series keeps its colour, so that a name has the same one in every plot.
    let shown = chart.series.iter().enumerate().filter(|(_, (_, points))| !points.is_empty());
    for ((index, (name, points)), place) in shown.zip(0..) {
        let colour = colour(index)?;
        let line = colour.stroke_width(2);
        let y = (LEGEND_TOP + LEGEND_LINE * place) as i32;
        let sample = [(0, y + 5), (22, y + 5)];
        if let Some(round) = (index / TOUR_COLOURS.len()).checked_sub(1) {
            let (dash, gap) = DASHES[round % DASHES.len()];
            plot.draw_series([DashedPathElement::new(points.clone(), dash, gap, line)])?;
            legend.draw(&DashedPathElement::new(sample, dash, gap, line))?;
        } else {
            plot.draw_series([PathElement::new(points.clone(), line)])?;
            legend.draw(&PathElement::new(sample, line))?;
        }
        plot.draw_series(points.iter().map(|&point| Circle::new(point, 2, colour.filled())))?;
        legend.draw(&Text::new(printable(name), (28, y), FONT))?;
    }
    Ok(canvas.present()?)
}

fn colour(index: usize) -> Result<RGBColor, std::num::ParseIntError> {
    let hex = TOUR_COLOURS[index % TOUR_COLOURS.len()].trim_start_matches('#');
    let [_, red, green, blue] = u32::from_str_radix(hex, 16)?.to_be_bytes();
    Ok(RGBColor(red, green, blue))
}
