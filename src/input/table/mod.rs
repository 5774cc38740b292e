//! Tables: of places, of distances in a square, and of distances by pair.

pub mod matrix;
pub mod places;
