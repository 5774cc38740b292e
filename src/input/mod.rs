//! Files that users bring, into an instance or a solution. The format is found from the content.

mod benchmark;
mod content;
mod degrees;
#[allow(dead_code)]
pub mod fleet;
mod instance;
mod keywords;
mod lookup;
mod number;
mod options;
mod recognise;
mod roster;
mod rule;
pub mod sheet;
mod stored;
mod table;
pub mod text;
pub mod tours;

#[cfg(test)]
mod tests;

pub use instance::{InstanceFile, read_instance, read_instance_from};
pub use number::Decimal;
pub use options::{DistanceRule, ReadOptions};
pub use stored::parse_toml;
#[allow(unused_imports)]
pub use {content::StatedDepot, lookup::find_node};
