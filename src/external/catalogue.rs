//! The solver descriptions, adapters and installer that are compiled into the program.

use std::path::Path;
use std::process::Command;

use include_dir::{Dir, include_dir};
use itertools::Itertools;

use super::{Locations, Solver};
use crate::error::{Error, Result, quote};
use crate::file;

static SOLVERS: Dir = include_dir!("$CARGO_MANIFEST_DIR/solvers");

/// All built-in solvers, by name.
pub fn built_in() -> Result<Vec<Solver>> {
    let descriptions = SOLVERS.files().filter(|entry| file::extension(entry.path()) == "toml");
    descriptions
        .sorted_by_key(|entry| entry.path())
        .map(|entry| {
            Solver::parse(file::stem(entry.path()), entry.contents_utf8().unwrap_or_default())
                .map_err(|fault| fault.in_file(entry.path()))
        })
        .collect()
}

pub(super) fn named(name: &str) -> Result<Solver> {
    let solvers = built_in()?;
    solvers.iter().find(|solver| solver.name == name).cloned().ok_or_else(|| {
        let known = solvers.iter().map(|solver| &solver.name).join(", ");
        Error::usage(format_args!(
            "unknown solver {}; give a .toml file or one of {known}",
            quote(name)
        ))
    })
}

/// Writes the Python adapters and the installer into `folder`.
pub(super) fn unpack(folder: &Path) -> Result<()> {
    let mut scripts = SOLVERS.files().filter(|entry| file::extension(entry.path()) == "py");
    scripts.try_for_each(|script| file::write(&folder.join(script.path()), script.contents()))
}

/// Installs the pinned solvers from PyPI, and the `extras` that are only installed on request.
pub fn install(locations: &Locations, extras: &[String]) -> Result<()> {
    let scratch = file::scratch_folder()?;
    unpack(scratch.path())?;
    let status = Command::new("python3")
        .arg(scratch.path().join("install.py"))
        .arg(&locations.home)
        .args(extras)
        .status()
        .map_err(|error| Error::io("cannot run python3", error))?;
    if status.success() {
        Ok(())
    } else {
        Err(Error::Crash(format!("the installer failed ({status})")))
    }
}
