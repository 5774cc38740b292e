//! The methods of the five papers, each as its paper describes it.

mod delegate;
pub(super) mod formulated;
pub(super) mod post_improve;
pub(super) mod savings;
