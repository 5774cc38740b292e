//! `mtsp encode`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;

use super::arguments::{self, ProblemArguments};
use super::{SUCCESS, console};
use crate::deadline::Deadline;
use crate::encoding::{self, Export, partition};
use crate::error::{Error, Result};
use crate::formula::{ByteSize, Format, Size};
use crate::problem::{Cost, Problem};
use crate::{file, method};

const EXAMPLES: &str = "\
Examples:
  mtsp encode burma14.tsp -m 3 --encoding guide -o burma14.gwcnf
  mtsp encode gr24.tsp -m 2 --encoding relative --format cnf --bound 800 -o gr24.cnf.gz
  mtsp encode eil76.tsp -m 16 --encoding relative --stats";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The formulation
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = PossibleValuesParser::new(encoding::names().chain([partition::NAME])))]
    encoding: String,
    /// The file format [default: by the output's extension, or the encoding's own]
    #[arg(long)]
    format: Option<Format>,
    /// Ask for a longest tour, or a total, of at most this
    #[arg(long, value_name = "T", value_parser = length)]
    bound: Option<f64>,
    /// The file to write, compressed if it ends in .gz or .xz [default: standard output]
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
    /// For lima: keep only the reduced graph of post-improve, with this many neighbours
    #[arg(long, value_name = "K")]
    neighbours: Option<usize>,
    /// For partition: the seconds in which to decide the bound [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::seconds)]
    time_limit: Option<Duration>,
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
        self.bound.map(|length| problem.precision().cost_at_most(length).min(Cost::MAX / 4))
    }
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let mut problem = arguments.problem.load()?;
    file::check_writable(arguments.path())?;
    if let Some(cause) = problem.miscount() {
        return Err(Error::Usage(cause));
    }
    for (option, given, applies) in [
        ("neighbours", arguments.neighbours.is_some(), arguments.encoding == "lima"),
        ("time-limit", arguments.time_limit.is_some(), arguments.encoding == partition::NAME),
        ("heuristic", arguments.heuristic, arguments.encoding != partition::NAME),
    ] {
        if given && !applies {
            return Err(Error::usage(format_args!(
                "`{}` has no use for `--{option}`",
                arguments.encoding
            )));
        }
    }
    problem = method::at_fitting_precision(&problem)?;
    let deadline = Deadline::never().or_when(console::interrupt_flag()?);
    if arguments.encoding == partition::NAME {
        return write_partition(arguments, &problem, &deadline);
    }
    if let Some(neighbours) = arguments.neighbours {
        problem = method::papers::post_improve::reduced_problem(&problem, neighbours, &deadline)?;
    }
    let encoding = encoding::named(&arguments.encoding)?;
    let export = Export {
        task: encoding.of(&problem)?,
        format: arguments.format(encoding.formats()[0])?,
        bound: arguments.bound(&problem),
        balanced: arguments.heuristic,
        reduced: arguments.neighbours.is_some(),
        distance: arguments.problem.reading.distance,
        size_limit: arguments.size_limit,
        deadline: &deadline,
    };
    export.check()?;
    if !arguments.stats {
        return export.write(arguments.path(), drop)?.map(|_| SUCCESS).ok_or_else(interrupted);
    }
    let (size, exact) = match export.count() {
        Err(Error::TooLarge(_)) => (export.task.estimate(), false),
        counted => (counted?.ok_or_else(interrupted)?, true),
    };
    console::print(statistics(size, exact, export.format, arguments.json)).map(|()| SUCCESS)
}

/// This formula is only known once the partition method has decided the bound.
fn write_partition(arguments: &Arguments, problem: &Problem, deadline: &Deadline) -> Result<u8> {
    let (Format::Cnf, Some(bound)) = (arguments.format(Format::Cnf)?, arguments.bound(problem))
    else {
        return Err(Error::usage("`partition` is written as cnf, for a `--bound`"));
    };
    let limit = arguments.time_limit.unwrap_or(Duration::MAX);
    let (lessons, refuted) = method::partition::lessons(problem, bound, &deadline.within(limit))?;
    if !refuted {
        console::note("note: there are tours within the bound, so the formula is satisfiable");
    }
    let path = (!arguments.stats).then(|| arguments.path());
    let size = lessons
        .write(problem, arguments.problem.reading.distance, path, deadline)?
        .ok_or_else(interrupted)?;
    let text = if arguments.stats {
        statistics(size, true, Format::Cnf, arguments.json)
    } else {
        String::new()
    };
    console::print(text).map(|()| SUCCESS)
}

fn interrupted() -> Error {
    Error::io("nothing was written", std::io::ErrorKind::Interrupted.into())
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
