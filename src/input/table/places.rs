//! Tables of places: `x`/`y` or `latitude`/`longitude` columns, with optional ids and names.

use itertools::Itertools;

use crate::error::{Fault, quote};
use crate::input::content::Content;
use crate::input::degrees;
use crate::input::number::{self, Decimal};
use crate::input::options::ReadOptions;
use crate::input::roster::Roster;
use crate::input::sheet::{OPENING, Row, Separator, Sheet};
use crate::problem::{Distances, Id, MAX_NODES, Metric, Nodes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Id,
    Name,
    X,
    Y,
    Z,
    Latitude,
    Longitude,
}

/// The headings of each role, the most explicit first.
const HEADINGS: [(Role, &[&str]); 7] = [
    (Role::Id, &["id", "nodeid", "stopid", "node", "no", "nr", "number", "index"]),
    (Role::Name, &["name", "stopname", "label", "place", "city", "town", "location", "address"]),
    (Role::X, &["x", "xcoord", "xcoordinate", "easting"]),
    (Role::Y, &["y", "ycoord", "ycoordinate", "northing"]),
    (Role::Z, &["z", "zcoord", "zcoordinate"]),
    (Role::Latitude, &["latitude", "lat", "stoplat"]),
    (Role::Longitude, &["longitude", "lon", "lng", "long", "stoplon"]),
];

/// A heading in lower case, without punctuation and without a unit in brackets.
fn simplify(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Which column holds what.
struct Layout {
    headings: Vec<String>,
    id: Option<usize>,
    name: Option<usize>,
    axes: Vec<usize>,
    metric: Metric,
}

impl Layout {
    /// `None` if the headings name no pair of coordinates.
    fn of<'a>(headings: impl Iterator<Item = &'a str>) -> Option<Result<Self, String>> {
        let headings: Vec<String> = headings.map(str::to_owned).collect();
        let simple: Vec<String> = headings.iter().map(|heading| simplify(heading)).collect();
        let column = |role: Role| {
            let (_, names) = HEADINGS.iter().find(|(candidate, _)| *candidate == role)?;
            names.iter().find_map(|name| simple.iter().position(|heading| heading == name))
        };
        let globe = column(Role::Latitude).zip(column(Role::Longitude));
        let (axes, metric) = match (globe, column(Role::X).zip(column(Role::Y))) {
            (None, None) => return None,
            (Some(_), Some(_)) => {
                let cause =
                    "there are both x/y and latitude/longitude; choose with the option `columns`";
                return Some(Err(cause.into()));
            }
            (Some((latitude, longitude)), None) => (vec![latitude, longitude], Metric::Haversine),
            (None, Some((x, y))) => {
                ([x, y].into_iter().chain(column(Role::Z)).collect(), Metric::Exact)
            }
        };
        let repeated = |&&axis: &&usize| simple.iter().filter(|&h| *h == simple[axis]).count() > 1;
        if let Some(&axis) = axes.iter().find(repeated) {
            let heading = quote(&headings[axis]);
            return Some(Err(format!(
                "two columns are called {heading}; choose with the option `columns`"
            )));
        }
        Some(Ok(Self { id: column(Role::Id), name: column(Role::Name), headings, axes, metric }))
    }

    fn ignored(&self) -> impl Iterator<Item = &String> {
        let used = |column| {
            self.axes.contains(&column) || self.id == Some(column) || self.name == Some(column)
        };
        let unused = self.headings.iter().enumerate().filter(move |&(column, _)| !used(column));
        unused.map(|(_, heading)| heading).filter(|heading| !simplify(heading).is_empty())
    }

    fn has_coordinate(&self, row: &Row) -> bool {
        self.axes.iter().any(|&axis| number::is_number(without_degree_sign(row.cell(axis))))
    }
}

fn without_degree_sign(cell: &str) -> &str {
    cell.trim_end_matches(['°', ' '])
}

/// `None` if the sheet has no coordinate columns.
pub fn parse(sheet: Sheet, options: &ReadOptions) -> Option<Result<Content, Fault>> {
    let (first_line, layout) = match &options.columns {
        Some(columns) => {
            let missing =
                || Err("the option `columns` must name x and y, or lat and lon".to_owned());
            let layout = Layout::of(columns.split(',')).unwrap_or_else(missing).map_err(Fault::new);
            let data = |row: &Row| layout.as_ref().is_ok_and(|layout| layout.has_coordinate(row));
            (sheet.rows().take(OPENING).find(data).map_or(1, |row| row.line), layout)
        }
        None => sheet.rows().take(OPENING).find_map(|row| {
            let layout = Layout::of(row.cells.iter())?;
            Some((row.line + 1, layout.map_err(|cause| Fault::at(row.line, cause))))
        })?,
    };
    Some(layout.and_then(|layout| read_rows(sheet, first_line, &layout, options.decimal)))
}

fn read_rows(
    sheet: Sheet,
    first_line: usize,
    layout: &Layout,
    decimal: Option<Decimal>,
) -> Result<Content, Fault> {
    let remark = |row: &Row| row.cell(0).starts_with('#') && !layout.has_coordinate(row);
    let rows = || sheet.rows().filter(|row| row.line >= first_line && !remark(row));
    let cells = rows().take(MAX_NODES).flat_map(|row| {
        layout
            .axes
            .iter()
            .map(move |&axis| (row.line, without_degree_sign(row.cell(axis)).to_owned()))
    });
    let marked: Vec<(usize, String)> =
        cells.filter(|(_, cell)| cell.contains(['.', ','])).collect();
    // Degrees never reach a thousand, so their comma is a decimal mark.
    let in_degrees =
        layout.metric == Metric::Haversine && marked.iter().any(|(_, c)| c.contains(','));
    let decimal = decimal.or(in_degrees.then_some(Decimal::Comma));
    let decimal =
        Decimal::detect(decimal, marked.iter().map(|(line, cell)| (*line, cell.as_str())))?;

    let (mut ids, mut names, mut points) = (Roster::default(), Vec::new(), Vec::new());
    for row in rows() {
        check_width(&row, layout, sheet.separator)?;
        let id = match layout.id.map(|column| row.cell(column)) {
            Some("") => return Err(Fault::at(row.line, "the id is empty")),
            Some(id) => Id::parse(id),
            None => Id::Number(points.len() as i64 + 1),
        };
        ids.add(row.line, id)?;
        names.extend(layout.name.map(|column| row.cell(column).to_owned()));
        let mut point = [0.0; 3];
        for (coordinate, &axis) in point.iter_mut().zip(&layout.axes) {
            let cell = without_degree_sign(row.cell(axis));
            if cell.is_empty() {
                return Err(Fault::at(
                    row.line,
                    format!("{} is empty", quote(&layout.headings[axis])),
                ));
            }
            *coordinate = decimal.coordinate(row.line, cell)?;
        }
        if layout.metric == Metric::Haversine {
            degrees::check(point).map_err(|cause| Fault::at(row.line, cause))?;
        }
        points.push(point);
    }
    let distances = Distances::Points { metric: layout.metric, points };
    let mut content =
        Content::new("a table of places", Nodes { names, ..Nodes::new(ids.into_ids(), distances) });
    let ignored = layout.ignored().map(|heading| quote(heading)).join(", ");
    if !ignored.is_empty() {
        content.warnings.push(format!("columns not modelled, and so ignored: {ignored}"));
    }
    Ok(content)
}

/// A surplus cell means that some cell was split, and the coordinates may be any of the pieces.
fn check_width(row: &Row, layout: &Layout, separator: Separator) -> Result<(), Fault> {
    let (found, expected) = (row.width(), layout.headings.len());
    if found <= expected {
        return Ok(());
    }
    let advice = match separator {
        Separator::Byte(b',') => "put names with commas, and decimal commas, in quotes",
        Separator::Byte(_) => "put cells that contain the separator in quotes",
        Separator::Blanks => "separate the columns with commas or tabs",
    };
    Err(Fault::at(row.line, format!("{found} cells under {expected} headings; {advice}")))
}
