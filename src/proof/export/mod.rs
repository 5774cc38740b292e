//! From a journal to a certificate: only what the bound rests on, and a proof for each conflict.

mod conflicts;
mod insertion;
mod plan;
mod steps;

pub use steps::certificate;
