//! The ids of a file, as they are read.

use std::collections::HashMap;

use crate::error::{Fault, quote};
use crate::problem::{Id, MAX_NODES};

/// Collects the ids of a file, and refuses repeats and excess where they occur.
#[derive(Default)]
pub struct Roster {
    ids: Vec<Id>,
    lines: HashMap<Id, usize>,
}

impl Roster {
    pub fn add(&mut self, line: usize, id: Id) -> Result<(), Fault> {
        if self.ids.len() == MAX_NODES {
            return Err(too_many(line));
        }
        if let Some(first) = self.lines.insert(id.clone(), line) {
            let cause =
                format!("the id {} is already used on line {first}", quote(&id.to_string()));
            return Err(Fault::at(line, cause));
        }
        self.ids.push(id);
        Ok(())
    }

    pub fn into_ids(self) -> Vec<Id> {
        self.ids
    }
}

pub fn too_many(line: usize) -> Fault {
    Fault::at(line, format!("more nodes than the limit of {MAX_NODES}"))
}
