//! What the user says about a file, where the file itself leaves something open.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::number::Decimal;
pub use crate::problem::DistanceRule;

/// What a table or a JSON file holds, where its content allows several readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InputFormat {
    /// A row for each place.
    Places,
    /// A matrix, with labels if it shows any.
    Matrix,
    /// A matrix without labels.
    BareMatrix,
    /// A matrix with labels above, beside or both.
    LabelledMatrix,
    /// A row for each pair: from, to and distance.
    Pairs,
    /// The distances of a file that has durations too.
    Distances,
    /// The durations of a file that has distances too.
    Durations,
}

/// How to read an instance. The defaults trust the file.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct ReadOptions {
    /// The depot's id or name [default: the file's depot, or its first node]
    #[cfg_attr(feature = "cli", arg(long, value_name = "ID"))]
    pub depot: Option<String>,
    /// The distance rule [default: the file's own]
    #[cfg_attr(feature = "cli", arg(long, value_name = "RULE"))]
    pub distance: Option<DistanceRule>,
    /// Distances or durations for the places, matched by id, by name or in order
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub matrix: Option<PathBuf>,
    /// Use both ways the distances that a matrix gives in one direction
    #[cfg_attr(feature = "cli", arg(long))]
    pub mirror: bool,
    /// What the file holds, where its content leaves that open
    #[cfg_attr(feature = "cli", arg(long, value_name = "KIND"))]
    pub input_format: Option<InputFormat>,
    /// The sheet of a workbook [default: the one with places or a matrix]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub sheet: Option<String>,
    /// Columns by heading, as in `id=Shop,lat=North`, or all in order, as in `id,-,x,y`
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIST", allow_hyphen_values = true))]
    pub columns: Option<String>,
    /// The decimal mark, where the numbers leave it open
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK"))]
    pub decimal: Option<Decimal>,
    /// The character set of a file that is not Unicode, as in `windows-1250`
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub charset: Option<String>,
    /// Whether to read each node's demand, which the file must then have.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub demands: bool,
    /// The heading of the nodes' service times, if they are to be read. In formats without
    /// headings they are called `service`.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub service_column: Option<String>,
}
