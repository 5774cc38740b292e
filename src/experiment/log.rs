//! The run log: one CSV row for each run, safe to append to from many processes at once.
//!
//! A row is one line, written with one call under a lock. A last line without its line end was
//! torn by a crash: readers skip it, and the next writer removes it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Fault, Result, check_version, printable, quote};
use crate::external::memory;
use crate::input::text;
use crate::method::{Ending, Options, Status};
use crate::output::{Presentation, inert};
use crate::problem::Objective;

const FORMAT_VERSION: u32 = 1;
/// A row keeps this many of its run's improvements, the first and the last among them.
const HISTORY_POINTS: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub format: u32,
    /// Identifies a suite's run by all that can change its result. Empty outside a suite.
    pub run: String,
    /// The suite's name for the row of its table.
    pub case: String,
    /// The suite's name for the column of its table.
    pub label: String,
    pub instance: String,
    pub n: Option<usize>,
    pub m: String,
    pub objective: Objective,
    pub method: String,
    pub encoding: Option<String>,
    pub solver: Option<String>,
    pub solver_version: Option<String>,
    /// The other options of the run, as `name=value` words.
    pub settings: String,
    pub seed: u64,
    pub threads: usize,
    pub limit: f64,
    pub variables: Option<u64>,
    pub hard: Option<u64>,
    pub soft: Option<u64>,
    pub encode_seconds: f64,
    pub solve_seconds: f64,
    pub first_seconds: Option<f64>,
    pub best_seconds: Option<f64>,
    pub seconds: f64,
    pub peak_megabytes: Option<f64>,
    pub iterations: Option<u64>,
    pub start_value: Option<f64>,
    pub value: Option<f64>,
    pub bound: Option<f64>,
    pub status: Status,
    pub ending: Ending,
    pub found_by: Option<String>,
    pub proved_by: Option<String>,
    /// Improvements as `seconds:value` words.
    pub history: String,
    pub version: String,
    pub hardware: String,
}

impl Row {
    /// A run that has no result.
    pub fn blank(
        instance: &str,
        salesmen: String,
        objective: Objective,
        options: &Options,
    ) -> Self {
        Self {
            format: FORMAT_VERSION,
            run: String::new(),
            case: String::new(),
            label: String::new(),
            instance: instance.to_owned(),
            n: None,
            m: salesmen,
            objective,
            method: options.method.clone(),
            encoding: options.encoding.clone(),
            solver: options.solver.as_deref().map(|solver| crate::file::stem(Path::new(solver))),
            solver_version: None,
            settings: String::new(),
            seed: options.seed,
            threads: options.thread_count(),
            limit: options.time_limit.as_secs_f64(),
            variables: None,
            hard: None,
            soft: None,
            encode_seconds: 0.0,
            solve_seconds: 0.0,
            first_seconds: None,
            best_seconds: None,
            seconds: 0.0,
            peak_megabytes: None,
            iterations: None,
            start_value: None,
            value: None,
            bound: None,
            status: Status::Unknown,
            ending: Ending::Crash,
            found_by: None,
            proved_by: None,
            history: String::new(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            hardware: hardware(),
        }
    }

    pub fn new(shown: &Presentation, options: &Options) -> Self {
        let Presentation { problem, outcome, .. } = *shown;
        let (statistics, history) = (&outcome.statistics, &outcome.history);
        let rounded = |seconds: f64| (seconds * 1e3).round() / 1e3;
        let peak = memory::own_peak().map(|own| own + statistics.solver_memory);
        let last = history.len().saturating_sub(1);
        let kept = (0..HISTORY_POINTS).map(|point| point * last / (HISTORY_POINTS - 1)).dedup();
        let mut points = kept.filter_map(|index| history.get(index));
        let (title, salesmen) = (problem.instance().title(), problem.rules().salesmen.to_string());
        Self {
            n: Some(problem.node_count()),
            encoding: statistics.encoding.clone(),
            solver: statistics.solver.clone(),
            solver_version: statistics.solver_version.clone(),
            settings: settings(shown, options),
            variables: statistics.size.map(|size| size.variables as u64),
            hard: statistics.size.map(|size| size.hard as u64),
            soft: statistics.size.map(|size| size.soft as u64),
            encode_seconds: rounded(statistics.encode_seconds),
            solve_seconds: rounded(outcome.seconds - statistics.encode_seconds),
            first_seconds: history.first().map(|&(seconds, _)| rounded(seconds)),
            best_seconds: history.last().map(|&(seconds, _)| rounded(seconds)),
            seconds: rounded(outcome.seconds),
            peak_megabytes: peak.map(|bytes| (bytes as f64 / 1e5).round() / 10.0),
            iterations: statistics.iterations,
            start_value: statistics.start_value,
            value: outcome.solution.as_ref().map(|solution| solution.value()),
            bound: Some(outcome.lower_bound).filter(|bound| bound.is_finite()),
            status: outcome.status,
            ending: statistics.ending,
            found_by: outcome.found_by.clone(),
            proved_by: outcome.proved_by.clone(),
            history: points
                .by_ref()
                .map(|&(at, value)| format!("{at:.3}:{}", value as f32))
                .join(" "),
            ..Self::blank(title, salesmen, problem.objective(), options)
        }
    }

    /// The seconds and value of the improvements that were kept.
    pub fn improvements(&self) -> Vec<(f64, f64)> {
        let point = |word: &str| {
            let (seconds, value) = word.split_once(':')?;
            seconds.parse().ok().zip(value.parse().ok())
        };
        self.history.split_whitespace().filter_map(point).collect()
    }

    /// The numbers that tables and plots compute with.
    fn figures(&self) -> impl Iterator<Item = f64> {
        let times = [self.first_seconds, self.best_seconds, Some(self.seconds), Some(self.limit)];
        let others = [self.peak_megabytes, self.start_value, self.value, self.bound];
        let history = self.improvements().into_iter().flat_map(<[f64; 2]>::from);
        times.into_iter().chain(others).flatten().chain(history)
    }

    /// The fields that may hold users' text.
    fn texts(&mut self) -> impl Iterator<Item = &mut String> {
        let optional =
            [&mut self.encoding, &mut self.solver, &mut self.solver_version, &mut self.proved_by];
        let always = [
            &mut self.case,
            &mut self.label,
            &mut self.instance,
            &mut self.method,
            &mut self.settings,
        ];
        always.into_iter().chain(optional.into_iter().flatten())
    }

    /// The header line and the row's own line.
    fn lines(&self) -> io::Result<(Vec<u8>, Vec<u8>)> {
        let mut row = self.clone();
        row.texts().for_each(|text| *text = inert(&printable(text)).into_owned());
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.serialize(row)?;
        let mut header = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
        let line = header
            .split_off(header.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        Ok((header, line))
    }
}

fn settings(shown: &Presentation, options: &Options) -> String {
    let rules = shown.problem.rules();
    [
        shown.distance.map(|rule| format!("distance={rule:?}").to_lowercase()),
        (rules.min_stops != 1).then(|| format!("min-stops={}", rules.min_stops)),
        rules.max_stops.map(|most| format!("max-stops={most}")),
        rules.open.then(|| "open".to_owned()),
        options.heuristic.then(|| "heuristic".to_owned()),
        options.pb.map(|pb| format!("pb={}", pb.name())),
        options.neighbours.map(|count| format!("neighbours={count}")),
        options.iterations.map(|count| format!("iterations={count}")),
        options.initial.as_ref().map(|initial| format!("initial={}", initial.value())),
    ]
    .into_iter()
    .flatten()
    .join(" ")
}

fn hardware() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let memory =
        memory::installed().map(|bytes| format!("; {:.0} GiB", bytes as f64 / (1 << 30) as f64));
    format!("{model}; {cores} cores{}", memory.unwrap_or_default())
}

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
    let mut file = File::options().read(true).append(true).create(true).open(path)?;
    file.lock()?;
    let whole = length_of_whole_lines(&file)?;
    file.set_len(whole)?;
    let (header, line) = row.lines()?;
    let text = if whole == 0 { [header, line].concat() } else { line };
    // On a full disk, take back the part that fitted.
    file.write_all(&text).and_then(|()| file.sync_data()).inspect_err(|_| drop(file.set_len(whole)))
}

fn length_of_whole_lines(file: &File) -> io::Result<u64> {
    let mut length = file.metadata()?.len();
    let mut last = [0];
    while length > 0 && file.read_exact_at(&mut last, length - 1).map(|()| last != *b"\n")? {
        length -= 1;
    }
    Ok(length)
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
    use super::*;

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
