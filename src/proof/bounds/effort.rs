//! Work that is quadratic in the number of nodes is not begun unless it can finish.

use crate::deadline::Deadline;

/// Roughly how many arcs can be looked at in a second.
const ARCS_PER_SECOND: f64 = 2e8;

pub fn can_scan_all_arcs(nodes: usize, times: usize, deadline: &Deadline) -> bool {
    (nodes as f64).powi(2) * (times as f64) < ARCS_PER_SECOND * deadline.remaining().as_secs_f64()
}
