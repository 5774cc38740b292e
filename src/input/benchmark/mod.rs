//! The formats in which benchmark instances are published.

mod coordinates;
pub mod minmax;
pub mod tsplib;
