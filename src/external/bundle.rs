//! The solver descriptions, adapters and installer that are compiled into the program.

use std::path::Path;

use include_dir::{Dir, File, include_dir};

use crate::error::Result;
use crate::file;

static SOLVERS: Dir = include_dir!("$CARGO_MANIFEST_DIR/solvers");

pub fn files(extension: &str) -> impl Iterator<Item = &'static File<'static>> {
    SOLVERS.files().filter(move |entry| file::extension(entry.path()) == extension)
}

/// Writes the Python adapters and the installer into `folder`.
pub fn unpack(folder: &Path) -> Result<()> {
    for script in files("py") {
        file::write(&folder.join(script.path()), script.contents())?;
    }
    Ok(())
}
