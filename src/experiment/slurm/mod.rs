//! Slurm's job arrays, whatever their tasks do.

mod array;
mod query;

pub use array::{Array, Queue, own_keys, task_index};
pub use query::out_of_memory;
