//! Certificates: proofs that no solution is within a bound, their format and their checker.
//!
//! Every prover stands below this module, so the checker cannot lean on one.

mod check;
mod claim;
mod clausal;
mod digest;
mod document;
mod format;
mod former;
mod replay;
mod source;
pub mod step;

pub use clausal::{Clauses, Notation};
pub use digest::digest;
pub use format::Certificate;
pub use replay::Audience;
pub use source::Source;
