//! The TOML files of the program's own kinds.

use crate::error::Fault;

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
