//! What a format's parser found, before the user's options are applied.

use crate::problem::Nodes;

pub struct Content {
    pub nodes: Nodes,
    pub salesmen: Option<usize>,
    pub depot: Option<usize>,
    pub warnings: Vec<String>,
}

impl Content {
    pub fn new(nodes: Nodes) -> Self {
        Self { nodes, salesmen: None, depot: None, warnings: Vec::new() }
    }
}
