//! The run log: one CSV row for each run, safe to append to from many processes at once.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::journal::Journal;
use super::row::FORMAT_VERSION;
pub use super::row::Row;
use crate::error::{Error, Fault, Result, check_version, quote};
use crate::input::text;

/// Fails now, rather than after a long run, if rows cannot be appended to `path`.
pub fn check(path: &Path) -> Result<()> {
    crate::file::check_writable(path)?;
    let mut start = [0; 11];
    match File::open(path).and_then(|file| file.read_at(&mut start, 0)) {
        Ok(length) if !b"format,run,".starts_with(&start[..length]) => {
            Err(Error::in_file(path, "this is not a run log, so nothing is appended to it"))
        }
        _ => Ok(()),
    }
}

pub fn append(path: &Path, row: &Row) -> Result<()> {
    check(path)?;
    append_locked(path, row).map_err(|error| Error::writing(path, error))
}

/// Writes a log of one row, whole or not at all.
pub fn write(path: &Path, row: &Row) -> Result<()> {
    let (header, line) = row.lines().map_err(|error| Error::writing(path, error))?;
    crate::file::write(path, [header, line].concat())
}

fn append_locked(path: &Path, row: &Row) -> io::Result<()> {
    let journal = Journal::open(path)?;
    let (header, line) = row.lines()?;
    let text = if journal.is_empty() { [header, line].concat() } else { line };
    journal.append(&text)
}

pub fn read(path: &Path) -> Result<Vec<Row>> {
    let mut bytes = text::read_bytes(path)?;
    // A tear can fall within a character.
    if let Some(cut) = str::from_utf8(&bytes).err().filter(|error| error.error_len().is_none()) {
        bytes.truncate(cut.valid_up_to());
    }
    text::decode_unicode(&bytes).and_then(|text| parse(&text)).map_err(|fault| fault.in_file(path))
}

/// Names the column at fault, if there is one.
fn explain(error: &csv::Error, names: &csv::StringRecord) -> String {
    match error.kind() {
        csv::ErrorKind::Deserialize { err, .. } => {
            match err.field().and_then(|field| names.get(field as usize)) {
                Some(name) => format!("column {}: {}", quote(name), err.kind()),
                None => format!("not a run log's row: {}", err.kind()),
            }
        }
        csv::ErrorKind::UnequalLengths { expected_len, len, .. } => {
            format!("{len} cells, where the first line has {expected_len}")
        }
        _ => error.to_string(),
    }
}

fn parse(text: &str) -> Result<Vec<Row>, Fault> {
    let whole = &text[..text.rfind('\n').map_or(0, |end| end + 1)];
    let mut reader = csv::Reader::from_reader(whole.as_bytes());
    let names = reader.headers().map_err(Fault::new)?.clone();
    let mut rows = Vec::new();
    for (line, row) in (2..).zip(reader.deserialize::<Row>()) {
        let mut row = row.map_err(|error| Fault::at(line, explain(&error, &names)))?;
        check_version(row.format, FORMAT_VERSION).map_err(|fault| Fault::at(line, fault.cause))?;
        if !row.figures().all(f64::is_finite) {
            return Err(Fault::at(line, "a time, size or length is not a finite number"));
        }
        row.texts()
            .filter(|text| text.starts_with('\''))
            .for_each(|text| text.replace_range(..1, ""));
        rows.push(row);
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::method::Options;
    use crate::problem::Objective;

    #[test]
    fn a_log_torn_anywhere_keeps_its_whole_rows_and_takes_more() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.csv");
        let row = |name| Row::blank(name, "2".into(), Objective::MinMax, &Options::default());
        append(&path, &row("=1+1")).unwrap();
        let first_end = fs::read(&path).unwrap().len();
        append(&path, &row("second")).unwrap();
        let full = fs::read(&path).unwrap();
        assert!(String::from_utf8_lossy(&full).contains(",'=1+1,"));

        for cut in (0..full.len()).step_by(7) {
            fs::write(&path, &full[..cut]).unwrap();
            append(&path, &row("third")).unwrap();
            let kept =
                if cut >= first_end { vec![row("=1+1"), row("third")] } else { vec![row("third")] };
            assert_eq!(read(&path).unwrap(), kept);
        }
    }

    #[test]
    fn a_tear_within_a_character_spoils_no_other_row() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let row = Row::blank("Zürich", "2".into(), Objective::MinMax, &Options::default());
        let (header, line) = row.lines().unwrap();
        fs::write(file.path(), [&header, &line, &b"1,,,,Z\xC3"[..]].concat()).unwrap();
        assert_eq!(read(file.path()).unwrap(), [row]);
    }

    #[test]
    fn a_spoilt_row_is_refused_with_its_line_and_cause() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let row = Row::blank("a", "2".into(), Objective::MinMax, &Options::default());
        let (header, line) = Row { limit: 77.0, ..row }.lines().unwrap();
        let (before, after) = str::from_utf8(&line).unwrap().split_once("77.0").unwrap();
        for (limit, cause) in [
            (&b"inf"[..], ":3: a time, size or length is not a finite"),
            (b"n/a", ":3: column `limit`: invalid float"),
            (b"7,5", ":3: 37 cells, where the first line has 36"),
            (b"7\xA0", ":3: this is not UTF-8"),
        ] {
            let parts = [&header, &line, before.as_bytes(), limit, after.as_bytes()];
            fs::write(file.path(), parts.concat()).unwrap();
            let error = read(file.path()).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn another_csv_file_is_left_alone() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), "name,lat,lon").unwrap();
        let row = Row::blank("a", "2".into(), Objective::MinMax, &Options::default());
        assert!(append(file.path(), &row).is_err());
        assert_eq!(fs::read_to_string(file.path()).unwrap(), "name,lat,lon");
    }
}
