//! The formulations of the problem, one to a file, each with its encoder and its decoder.
//!
//! Node 0 is the depot, so the papers' city `i` is node `i - 1` here.

mod acyclic;
mod arcs;
mod arithmetic;
mod catalogue;
mod compact;
mod decode;
mod destination;
mod export;
mod guide;
mod intervals;
mod kara_bektas;
pub mod lima;
mod mtz;
mod name;
pub mod partition;
mod potentials;
mod relative;
mod rows;
mod scale;
mod stamp;
mod task;
mod three_index;

pub use catalogue::{formulation, task};
pub use destination::{Destination, halted};
pub use export::Export;
pub use name::Encoding;
pub use stamp::Stamp;
pub use task::Task;
