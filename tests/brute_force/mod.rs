//! Seeded random problems, and their optima by methods that use nothing of the library.
//!
//! The tests from outside share this with those of single provers inside the crate.

#![allow(dead_code, reason = "each of the two uses a part")]

mod case;
mod fleet;

pub use case::{Case, close};
pub use fleet::FleetCase;
