//! Lower bounds and provers.

pub mod bounds;
pub mod partition;
