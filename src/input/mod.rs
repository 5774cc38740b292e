//! Files that users bring, into an instance or a solution. The format is found from the content.

mod benchmark;
mod content;
mod degrees;
mod instance;
mod keywords;
mod number;
mod options;
mod roster;
pub mod sheet;
mod stored;
mod table;
pub mod text;
pub mod tours;

#[cfg(test)]
mod tests;

#[cfg(test)]
pub use instance::parse;
pub use instance::{InstanceFile, read_instance};
pub use number::Decimal;
pub use options::{DistanceRule, ReadOptions};
pub use stored::{parse_toml, read_json};
