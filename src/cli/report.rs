//! `mtsp report`

use std::path::PathBuf;

use super::console;
use super::exit::SUCCESS;
use crate::error::Result;
use crate::experiment::report;
use crate::experiment::suite::Suite;
use crate::file;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  mtsp report results/zha-table1/runs.csv")]
pub struct Arguments {
    /// A log written by `mtsp bench` or `mtsp solve --log`
    #[arg(value_name = "RUNS.csv")]
    log: PathBuf,
    /// The suite that lays out the table [default: suite.toml beside the log, if there is one]
    #[arg(long, value_name = "SUITE.toml")]
    suite: Option<PathBuf>,
    /// Where table.md, table.tex and the plots go [default: beside the log]
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let beside = file::folder_of(&arguments.log);
    let suite =
        arguments.suite.clone().or(Some(beside.join("suite.toml")).filter(|path| path.exists()));
    let suite = suite.as_deref().map(Suite::read).transpose()?;
    let markdown = report::write(
        &arguments.log,
        suite.as_ref(),
        arguments.output.as_deref().unwrap_or(beside),
    )?;
    console::print(markdown).map(|()| SUCCESS)
}
