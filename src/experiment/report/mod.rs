//! Tables and plots from a run log, laid out by the suite beside it if there is one.

mod axis;
mod cell;
mod charts;
mod draw;
mod layout;
mod published;
mod render;
mod table;

use std::path::Path;

use super::log;
use super::suite::Suite;
use crate::error::{Error, Result};
use crate::file;

/// Writes `table.md`, `table.tex` and the plots that have data into `folder`. Returns the Markdown.
pub fn write(log_path: &Path, suite: Option<&Suite>, folder: &Path) -> Result<String> {
    let mut rows = table::current(log::read(log_path)?);
    if rows.is_empty() {
        return Err(Error::in_file(log_path, "there are no runs in it"));
    }
    let table = table::Table::new(&rows, suite)?;
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))?;
    let mut plots = Vec::new();
    // Runs are logged as they end; the legends follow the suite.
    let columns = suite.map(Suite::columns).unwrap_or_default();
    rows.sort_by_key(|run| columns.iter().position(|column| column.label == run.label));
    for (name, svg) in charts::all(&rows)? {
        file::write(&folder.join(name), svg)?;
        plots.push(name);
    }
    let markdown = render::markdown(&table, &plots);
    file::write(&folder.join("table.md"), &markdown)?;
    file::write(&folder.join("table.tex"), render::latex(&table))?;
    Ok(markdown)
}
