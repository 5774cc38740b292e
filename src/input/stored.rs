//! The JSON and TOML files of the program's own kinds.

use std::path::Path;

use super::text;
use crate::error::{Error, Fault, Result};

/// Reads a JSON file that this program wrote.
pub fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let text = text::read(path, None)?;
    serde_json::from_str(&text.content).map_err(|error| Error::in_file(path, error))
}

/// Parses a TOML file of a format version up to `newest`, naming the line of any fault.
pub fn parse_toml<T: serde::de::DeserializeOwned>(text: &str, newest: u32) -> Result<T, Fault> {
    #[derive(serde::Deserialize)]
    struct Header {
        version: u32,
    }
    let fault = |error: toml::de::Error| Fault {
        line: error
            .span()
            .map(|span| text.bytes().take(span.start).filter(|&b| b == b'\n').count() + 1),
        cause: error.message().to_owned(),
    };
    // The version comes first, since a later one explains whatever else is not understood.
    crate::error::check_version(toml::from_str::<Header>(text).map_err(fault)?.version, newest)?;
    toml::from_str(text).map_err(fault)
}
