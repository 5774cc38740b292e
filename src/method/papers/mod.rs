//! The methods of the five papers, each as its paper describes it.

mod delegate;
pub mod formulated;
pub mod post_improve;
pub mod savings;
