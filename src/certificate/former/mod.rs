//! Certificates of versions 1 and 2, which hold conflicts and nothing else.
//!
//! Checking one takes a search for each conflict, and a SAT solver that must be trusted.

mod check;
mod format;
mod paths;
mod tours;

pub use format::Former;
