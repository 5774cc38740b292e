//! The exit codes.

use crate::problem::Status;

pub const SUCCESS: u8 = 0;
pub const FAILURE: u8 = 1;
pub const BAD_USAGE: u8 = 2;
pub const NO_SOLUTION: u8 = 3;

pub fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal | Status::Feasible => SUCCESS,
        Status::Infeasible | Status::Unknown => NO_SOLUTION,
    }
}
