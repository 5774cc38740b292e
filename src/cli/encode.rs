//! `mtsp encode`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;

use super::arguments::ProblemArguments;
use super::{SUCCESS, console};
use crate::deadline::Deadline;
use crate::encoding::{self, Export};
use crate::error::{Error, Result};
use crate::file;
use crate::formula::{ByteSize, Format, Size};
use crate::problem::{Cost, Problem};

const EXAMPLES: &str = "\
Examples:
  mtsp encode burma14.tsp -m 3 --encoding guide -o burma14.gwcnf
  mtsp encode gr24.tsp -m 2 --encoding relative --format cnf --bound 800 -o gr24.cnf.gz
  mtsp encode eil76.tsp -m 16 --encoding relative --stats";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The formulation
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(encoding::ALL.map(|e| e.name)))]
    encoding: String,
    /// The file format [default: by the output's extension, or the encoding's own]
    #[arg(long)]
    format: Option<Format>,
    /// Ask for a longest tour, or a total, of at most this
    #[arg(long, value_name = "T", value_parser = length)]
    bound: Option<f64>,
    /// The file to write, compressed if it ends in .gz [default: standard output]
    #[arg(short, long, value_name = "OUT", conflicts_with = "stats")]
    output: Option<PathBuf>,
    /// Print the numbers of variables and clauses, and write nothing
    #[arg(long)]
    stats: bool,
    /// Print the statistics as JSON
    #[arg(long, requires = "stats")]
    json: bool,
    /// Ask `mtsp maxsat` for a first model in which all salesmen have equally many cities
    #[arg(long)]
    heuristic: bool,
    /// The largest formula to write
    #[arg(long, value_name = "SIZE", default_value = "10GB")]
    size_limit: ByteSize,
    #[command(flatten)]
    problem: ProblemArguments,
}

fn length(text: &str) -> Result<f64, &'static str> {
    let length = text.parse().ok().filter(|length: &f64| length.is_finite() && *length >= 0.0);
    length.ok_or("expected a length of 0 or more")
}

impl Arguments {
    fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    fn format(&self, own: Format) -> Result<Format> {
        let by_extension = Format::from_str(&file::extension(self.path()), true).ok();
        match self.format.or(by_extension).unwrap_or(own) {
            Format::Cnf if self.bound.is_none() => {
                Err(Error::usage("CNF has no objective, so it needs `--bound`"))
            }
            format => Ok(format),
        }
    }

    fn bound(&self, problem: &Problem) -> Option<Cost> {
        self.bound
            .map(|length| problem.instance().precision().cost_at_most(length).min(Cost::MAX / 4))
    }
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let problem = arguments.problem.load()?;
    file::check_writable(arguments.path())?;
    let deadline = Deadline::never().or_when(console::interrupt_flag()?);
    let encoding = encoding::named(&arguments.encoding)?;
    let export = Export {
        task: encoding.of(&problem)?,
        format: arguments.format(encoding.formats()[0])?,
        bound: arguments.bound(&problem),
        balanced: arguments.heuristic,
        reduced: false,
        distance: arguments.problem.reading.distance,
        size_limit: arguments.size_limit,
        deadline: &deadline,
    };
    export.check()?;
    if let Some(cause) = problem.miscount() {
        return Err(Error::Usage(cause));
    }
    let interrupted = || Error::io("interrupted", std::io::ErrorKind::Interrupted.into());
    if !arguments.stats {
        return export.write(arguments.path())?.map(|_| SUCCESS).ok_or_else(interrupted);
    }
    let (size, exact) = match export.count() {
        Err(Error::TooLarge(_)) => (export.task.estimate(), false),
        counted => (counted?.ok_or_else(interrupted)?, true),
    };
    console::print(statistics(size, exact, export.format, arguments.json)).map(|()| SUCCESS)
}

fn statistics(size: Size, exact: bool, format: Format, json: bool) -> String {
    let Size { variables, hard, soft, .. } = size;
    let bytes = size.bytes(format);
    if json {
        let counts = format!(r#""variables":{variables:.0},"hard":{hard:.0},"soft":{soft:.0}"#);
        return format!("{{{counts},\"bytes\":{:.0},\"counted\":{exact}}}\n", bytes.0);
    }
    let remark =
        if exact { "" } else { "These come from closed forms: it is past the size limit.\n" };
    format!(
        "variables {variables:.0}\nhard      {hard:.0}\nsoft      {soft:.0}\nsize      about {bytes}\n{remark}"
    )
}
