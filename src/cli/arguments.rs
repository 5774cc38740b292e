//! The arguments that several subcommands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::console;
use crate::error::{Error, Result};
use crate::file;
use crate::input::tours::{Listing, Posed};
use crate::input::{InstanceFile, ReadOptions, read_instance, read_instance_for};
use crate::output::{self, Presentation, Report, SolutionFormat};
use crate::problem::{Instance, Objective, Problem, Rules, Salesmen};

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemArguments {
    /// Places, a distance matrix or a benchmark instance; `-` for standard input
    #[arg(help_heading = "Arguments")]
    pub file: PathBuf,
    /// The number of salesmen, or `any` under minsum [default: what the file states]
    #[arg(short = 'm', long, value_name = "M")]
    salesmen: Option<Salesmen>,
    /// What to minimise [default: minmax]
    #[arg(long)]
    objective: Option<Objective>,
    /// The fewest cities on a tour; 0 lets salesmen stay at the depot [default: 1]
    #[arg(long, value_name = "K")]
    min_stops: Option<usize>,
    /// The most cities on a tour
    #[arg(long, value_name = "L")]
    max_stops: Option<usize>,
    /// End each tour at its last city
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    pub reading: ReadOptions,
}

impl ProblemArguments {
    /// Takes whatever the user left open from the way a stored solution's problem was posed.
    pub fn default_to(&mut self, posed: &Posed) {
        self.salesmen.get_or_insert(posed.rules.salesmen);
        self.objective.get_or_insert(posed.rules.objective);
        self.min_stops.get_or_insert(posed.rules.min_stops);
        self.max_stops = self.max_stops.or(posed.rules.max_stops);
        self.open |= posed.rules.open;
        self.reading.depot.get_or_insert_with(|| posed.depot.to_string());
        self.reading.distance = self.reading.distance.or(posed.distance);
    }

    pub fn read(&self) -> Result<InstanceFile> {
        self.announce(read_instance(&self.file, &self.reading)?)
    }

    /// Reads the instance as it was read for the tours in `listing`, from the file `source`.
    pub fn read_for(&self, listing: &Listing, source: &Path) -> Result<InstanceFile> {
        self.announce(read_instance_for(listing, source, &self.file, &self.reading)?)
    }

    fn announce(&self, read: InstanceFile) -> Result<InstanceFile> {
        if read.depots.len() > 1 {
            return Err(Error::in_file(&self.file, "several depots are not supported"));
        }
        console::note(format_args!("read {}: {}", self.file.display(), read.description));
        read.warnings.iter().for_each(|warning| console::warn(&self.file, warning));
        Ok(read)
    }

    /// The problem on `instance`, with `salesmen` unless the user gave a number.
    pub fn pose(&self, instance: Instance, salesmen: Option<usize>) -> Result<Problem> {
        let salesmen = self.salesmen.or(salesmen.map(Salesmen::Exactly));
        let missing =
            || Error::usage("the file does not say how many salesmen there are; give `-m`");
        let rules = Rules {
            salesmen: salesmen.ok_or_else(missing)?,
            objective: self.objective.unwrap_or_default(),
            min_stops: self.min_stops.unwrap_or(1),
            max_stops: self.max_stops,
            open: self.open,
        };
        Problem::new(instance, rules)
    }

    pub fn load(&self) -> Result<Problem> {
        let read = self.read()?;
        self.pose(read.instance, read.salesmen)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Store the tours as .json, .geojson, .csv, .tour or .sol; may be repeated
    #[arg(short, long, value_name = "SOLUTION")]
    output: Vec<PathBuf>,
    /// Draw the tours
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl OutputArguments {
    /// Refuses, before any time is spent, what could not be written afterwards.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        for path in &self.output {
            SolutionFormat::of(path, problem)?;
            file::check_writable(path)?;
        }
        match &self.plot {
            Some(path) if file::extension(path) != "svg" => {
                Err(Error::usage("`--plot` writes SVG, so its file ends in .svg"))
            }
            Some(path) => file::check_writable(path),
            None => Ok(()),
        }
    }

    /// Writes everything that can be written, even if one file fails.
    pub fn present(&self, shown: &Presentation) -> Result<()> {
        let store = |path: &PathBuf| {
            let content = SolutionFormat::of(path, shown.problem)?.render(shown);
            content.map_or(Ok(()), |content| file::write(path, content))
        };
        let mut results: Vec<Result<()>> = self.output.iter().map(store).collect();
        let drawing = self.plot.as_ref().zip(shown.outcome.solution.as_ref());
        results.extend(
            drawing.map(|(path, solution)| file::write(path, output::plot(shown, solution))),
        );
        if !self.output.iter().any(|path| file::is_standard_stream(path)) {
            results.push(console::print(if self.json {
                Report::new(shown).to_line()
            } else {
                output::summary(shown)
            }));
        }
        results.into_iter().collect()
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err("expected a positive number of seconds"),
    }
}

/// A count of things that each cost real resources, such as threads.
pub fn small_count(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected a number from 1 to 1024")
}
