//! Lower bounds that need no search, each as good as its deadline allows.

mod effort;
mod round_trip;
mod total;

pub use round_trip::{NAME as ROUND_TRIP, post_round_trip};
pub use total::{post_total, share_of_total};
