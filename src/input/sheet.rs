//! Rows and cells of a delimited file, whichever separator it was saved with.

use super::text;
use crate::error::Fault;
use crate::problem::MAX_MATRIX_NODES;

/// How many lines are looked at to find the separator, and a header.
pub const OPENING: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    Blanks,
}

/// A row that holds something, with trimmed cells.
pub struct Row {
    pub line: usize,
    pub cells: csv::StringRecord,
}

impl Row {
    /// The cell in a column; a short row has empty cells at its end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// The number of cells without the empty ones at the end.
    pub fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }
}

/// The text of a delimited file. Rows are parsed on demand, so memory stays near the text's size.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    text: &'a str,
    pub separator: Separator,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str) -> Result<Self, Fault> {
        let sheet = Self { text, separator: sniff(text) };
        let columns = |line: &str| match sheet.separator {
            Separator::Byte(separator) => line.bytes().filter(|&byte| byte == separator).count(),
            Separator::Blanks => line.split_whitespace().count(),
        };
        // Cells cost far more memory than their text, so count them before splitting any.
        let limit = 2 * MAX_MATRIX_NODES;
        match text::lines(text).find(|(_, line)| line.len() > limit && columns(line) > limit) {
            Some((line, _)) => Err(Fault::at(line, format!("more than {limit} columns"))),
            None => Ok(sheet),
        }
    }

    pub fn rows(&self) -> Box<dyn Iterator<Item = Row> + 'a> {
        let text = self.text;
        let rows: Box<dyn Iterator<Item = Row>> = match self.separator {
            Separator::Blanks => Box::new(text::lines(text).map(|(line, content)| Row {
                line,
                cells: content.split_whitespace().map(|word| word.trim_matches('"')).collect(),
            })),
            Separator::Byte(separator) => {
                let reader = csv::ReaderBuilder::new()
                    .delimiter(separator)
                    .has_headers(false)
                    .flexible(true)
                    .trim(csv::Trim::All)
                    .from_reader(text.as_bytes());
                // Valid UTF-8 in memory, read flexibly, gives no errors.
                Box::new(reader.into_records().flatten().map(move |cells| {
                    // The reader's position lies before any empty lines that it skipped.
                    let (line, byte) = cells.position().map_or((1, 0), |p| (p.line(), p.byte()));
                    let skipped = text.bytes().skip(byte as usize).take_while(|&b| b == b'\n');
                    Row { line: line as usize + skipped.count(), cells }
                }))
            }
        };
        Box::new(rows.filter(|row| row.width() > 0))
    }
}

/// The first separator that occurs, outside quotes, on most of the opening lines.
///
/// The comma comes last because it is also a decimal mark; for the same reason it yields to blanks
/// when every word of the file is a number of its own.
fn sniff(text: &str) -> Separator {
    let content = text::lines(text).map(|(_, line)| line).filter(|line| !line.starts_with('#'));
    let opening: Vec<&str> = content.take(OPENING).collect();
    let mostly = |test: &dyn Fn(&str) -> bool| {
        2 * opening.iter().filter(|line| test(line)).count() > opening.len()
    };
    let has = |separator: u8, line: &str| {
        line.split('"').step_by(2).any(|unquoted| unquoted.contains(char::from(separator)))
    };
    let decimal_commas = |line: &str| {
        let mut words = line.split_whitespace();
        line.contains(' ')
            && words.all(|w| !w.contains(',') || super::number::is_number(w) && !w.ends_with(','))
    };
    [b'\t', b';', b'|', b',']
        .into_iter()
        .find(|&separator| mostly(&|line| has(separator, line)))
        .filter(|&separator| separator != b',' || !mostly(&decimal_commas))
        .map_or(Separator::Blanks, Separator::Byte)
}
