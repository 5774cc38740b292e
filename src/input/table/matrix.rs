//! Square distance matrices, bare or with labels above, beside or both.

use crate::error::{Fault, quote};
use crate::input::content::Content;
use crate::input::number::{self, Decimal};
use crate::input::roster::Roster;
use crate::input::sheet::{OPENING, Row, Separator, Sheet};
use crate::problem::{Distances, Id, MAX_MATRIX_NODES, Nodes};

fn is_entry(cell: &str) -> bool {
    number::is_missing_arc(cell) || number::is_number(cell)
}

/// Whether a row holds distances, perhaps after a label, rather than a title or headings. One bad
/// cell must not hide the row, or the error would be blamed on the matrix's shape.
fn holds_entries(row: &Row) -> bool {
    let filled = row.cells.iter().skip(1).filter(|cell| !cell.is_empty());
    let (entries, others): (Vec<&str>, Vec<&str>) = filled.partition(|cell| is_entry(cell));
    match (entries.len(), others.len()) {
        (0, 0) => row.cells.len() > 1 && is_entry(row.cell(0)),
        (entries, others) => entries >= others.max(1),
    }
}

/// Where the distances lie in the sheet.
struct Frame {
    first_line: usize,
    size: usize,
    /// Whether each row starts with its label.
    labelled: bool,
    headings: Option<Row>,
}

impl Frame {
    fn find(sheet: Sheet) -> Result<Self, Fault> {
        let rows =
            || sheet.rows().filter(|row| !row.cell(0).starts_with('#') || holds_entries(row));
        let above = rows().take(OPENING).position(|row| holds_entries(&row)).ok_or_else(|| {
            Fault::new(
                "found neither a TSPLIB section, nor columns named x and y or latitude and \
                 longitude (name them with the option `columns`), nor a distance matrix",
            )
        })?;
        let body = || rows().skip(above);
        let count = body().take(MAX_MATRIX_NODES + 2).count();
        let mut opening = body();
        let (Some(first), Some(second)) = (opening.next(), opening.next()) else {
            return Err(Fault::new("a matrix needs at least two rows"));
        };
        let preceding = above.checked_sub(1).and_then(|index| rows().nth(index));
        let row_labels = || body().skip(1).map(|row| row.cell(0).to_owned());

        // Labels that are numbers look like distances. They show by counting up, alike along the
        // first row and the first column, from a corner that holds no number.
        let mirrored = first.cells.iter().skip(1).take(count - 1).eq(row_labels());
        let corner_is_label = !number::is_number(first.cell(0)) && counts_up(row_labels());
        if mirrored && corner_is_label {
            if first.cell(0) == second.cell(1) {
                let cause = "this row may hold labels or distances; \
                             put a heading into its first cell if labels, and 0 if distances";
                return Err(Fault::at(first.line, cause));
            }
            let size = count - 1;
            return Ok(Self {
                first_line: second.line,
                size,
                labelled: true,
                headings: Some(first),
            });
        }
        let named = |headings: &Row| {
            let names = headings.cells.iter().skip(headings.width().saturating_sub(count));
            names.take(count).eq(body().map(|row| row.cell(0).to_owned()))
        };
        let labelled = body().take(count).any(|row| !is_entry(row.cell(0)))
            || preceding.as_ref().is_some_and(named);
        let headings = preceding.filter(|row| {
            let spans = row.width() == count || labelled && row.width() == count + 1;
            // Between blanks, only the labels beside the rows tell a heading from a title.
            spans && (labelled || sheet.separator != Separator::Blanks)
        });
        Ok(Self { first_line: first.line, size: count, labelled, headings })
    }
}

/// Whether the labels are distinct whole numbers in increasing order, as ids are.
fn counts_up(labels: impl Iterator<Item = String>) -> bool {
    let ids: Option<Vec<i64>> = labels.take(MAX_MATRIX_NODES + 1).map(|l| l.parse().ok()).collect();
    ids.is_some_and(|ids| ids.is_sorted_by(|a, b| a < b))
}

pub fn parse(sheet: Sheet, decimal: Option<Decimal>) -> Result<Content, Fault> {
    let frame = Frame::find(sheet)?;
    let (size, offset) = (frame.size, usize::from(frame.labelled));
    let remark = |row: &Row| row.cell(0).starts_with('#') && !holds_entries(row);
    let rows = || sheet.rows().filter(|row| row.line >= frame.first_line && !remark(row));
    // The shape is checked first, so that nothing is allocated for a matrix that is not there.
    for row in rows() {
        if row.cells.len() < size + offset || row.width() > size + offset {
            return Err(misshapen(&row, size, offset));
        }
    }
    if size > MAX_MATRIX_NODES {
        return Err(Fault::new(format!("more rows than the limit of {MAX_MATRIX_NODES}")));
    }
    let decimal = detect_decimal(decimal, rows(), offset)?;
    let mut entries = Vec::with_capacity(size * size);
    let mut labels = Vec::new();
    for (index, row) in rows().enumerate() {
        labels.extend(frame.labelled.then(|| (row.line, row.cell(0).to_owned())));
        for column in 0..size {
            let cell = row.cell(column + offset);
            // The diagonal is never travelled, and people write anything there.
            entries.push(if column == index { 0.0 } else { decimal.weight(row.line, cell)? });
        }
    }
    if let Some(headings) = &frame.headings {
        let above = headings.cells.iter().skip(headings.width().saturating_sub(size)).take(size);
        let above: Vec<_> = above.map(|label| (headings.line, label.to_owned())).collect();
        check_labels(&labels, &above)?;
        labels = if frame.labelled { labels } else { above };
    }
    let mut roster = Roster::default();
    for (line, label) in &labels {
        roster.add(*line, Id::parse(label))?;
    }
    let ids = if labels.is_empty() { Id::counting_from_one(size) } else { roster.into_ids() };
    Ok(Content::new("a matrix", Nodes::new(ids, Distances::Matrix(entries))))
}

fn misshapen(row: &Row, size: usize, offset: usize) -> Fault {
    let found = row.width().saturating_sub(offset);
    let advice = match found {
        ..=4 => "; for a list of places, give the option `columns = x,y` or the like",
        _ => "; it must be square, without totals, units or other columns",
    };
    Fault::at(row.line, format!("{found} entries in a row of a matrix of {size} rows{advice}"))
}

/// Looks at one row at a time, to hold no copy of a large matrix.
fn detect_decimal(
    chosen: Option<Decimal>,
    rows: impl Iterator<Item = Row>,
    offset: usize,
) -> Result<Decimal, Fault> {
    let mut telling: Vec<(usize, String)> = Vec::new();
    for row in rows {
        let marked = row.cells.iter().skip(offset).filter(|cell| cell.contains(['.', ',']));
        let (doubtful, plain): (Vec<&str>, Vec<&str>) = marked
            .partition(|cell| Decimal::Point.parse(cell).zip(Decimal::Comma.parse(cell)).is_some());
        let with_comma = doubtful.into_iter().find(|cell| cell.contains(','));
        let plain = plain.into_iter().find(|cell| number::is_number(cell));
        telling.extend(plain.or(with_comma).map(|cell| (row.line, cell.to_owned())));
        if plain.is_some() {
            break;
        }
    }
    Decimal::detect(chosen, telling.iter().map(|(line, cell)| (*line, cell.as_str())))
}

fn check_labels(beside: &[(usize, String)], above: &[(usize, String)]) -> Result<(), Fault> {
    let differ = |((_, row), (_, column)): &(&(usize, String), &(usize, String))| {
        row.to_lowercase() != column.to_lowercase()
    };
    match beside.iter().zip(above).find(differ) {
        Some(((line, row), (_, column))) => Err(Fault::at(
            *line,
            format!("row {} stands where the headings have {}", quote(row), quote(column)),
        )),
        None => Ok(()),
    }
}
