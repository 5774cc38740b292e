//! `mtsp solvers`

use serde_json::json;

use super::console;
use super::exit::SUCCESS;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::external::{self, Locations, Session};

const EXAMPLES: &str = "\
Examples:
  mtsp solvers
  mtsp solvers --install
  mtsp solvers --install cp-optimizer";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Install kissat, NaPS, RC2, HiGHS and CP-SAT from PyPI, without root, and any extras named
    #[arg(long, value_name = "EXTRA", num_args = 0.., value_parser = ["cp-optimizer"])]
    install: Option<Vec<String>>,
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let locations = Locations::new(&console::program());
    if let Some(extras) = &arguments.install {
        external::install(&locations, extras)?;
    }
    let deadline = Deadline::never().or_when(console::interrupt_flag()?);
    let mut table = format!("{:<15}{:<13}{:<16}About\n", "Solver", "Reads", "Version");
    let mut list = Vec::new();
    for solver in external::built_in()? {
        let version = match Session::open(solver.clone(), locations.clone(), &deadline) {
            Ok(session) => Some(session.version),
            Err(Error::Usage(_)) => None,
            Err(error) => return Err(error),
        };
        let (name, reads, install) =
            (&solver.name, solver.input().to_string(), solver.install_command());
        let remark = match (&version, install) {
            (None, Some(command)) => format!("Install with: {command}"),
            _ => solver.about().to_owned(),
        };
        table += &format!(
            "{name:<15}{reads:<13}{:<16}{remark}\n",
            version.as_deref().unwrap_or("missing")
        );
        list.push(json!({"name": name, "reads": reads, "version": version, "install": install}));
    }
    console::print(if arguments.json { format!("{}\n", json!(list)) } else { table })
        .map(|()| SUCCESS)
}
