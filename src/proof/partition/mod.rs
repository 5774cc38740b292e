//! A SAT solver decides who visits which city, and learns lazily which cities cannot share a
//! salesman.

pub mod decider;
mod lookahead;
mod shortcuts;
mod skeleton;
