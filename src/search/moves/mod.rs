//! Moves that put two cities side by side. Each says only how the new routes are pieced together;
//! [`Exchanger`] evaluates that in constant time, and applies it if it is accepted.

pub mod cross;
pub mod or_opt;
pub mod tail_swap;
pub mod two_opt;

#[cfg(doc)]
use super::exchange::Exchanger;
