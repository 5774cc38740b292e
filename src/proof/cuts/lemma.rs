//! That some cities need so many tours.

use super::model::Set;
use crate::certificate::step::Name;
use crate::problem::Cost;

/// In every solution whose tours cost at most `longest`, at least `tours` of them visit the `core`.
#[derive(Debug)]
pub struct Lemma {
    pub core: Set,
    pub tours: usize,
    pub longest: Cost,
    /// Its entry in the journal.
    pub name: Name,
}
