//! Certificates: the conflicts from which it follows that some tour exceeds a bound.
//!
//! Every prover stands below this module, so the checker cannot lean on one.

mod check;
mod digest;
mod former;
pub mod step;

pub use former::Certificate;
pub use digest::digest;
