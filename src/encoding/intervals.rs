//! The interval-and-sequence model of Vali and Salimifard, "A constraint programming approach for
//! solving multiple traveling salesman problem", section 3.
//!
//! Salesmen are machines, cities are tasks, and distances are transition times. Beyond the printed
//! text, each sequence has a first and a last depot interval, and `noOverlap` takes the distances.

use super::name::Encoding;
use super::task::{Body, Formulation, Task};
use crate::formula::Size;
use crate::formula::sequence::SequenceModel;
use crate::problem::{Cost, Feature, Objective};

pub const FORMULATION: Formulation = Formulation {
    encoding: Encoding::Intervals,
    features: &[Feature::MinMax, Feature::MinSum, Feature::StopLimits, Feature::LimitOnLongest],
    is_exact: |_| true,
    estimate,
    body: Body::Sequence,
};

pub(super) fn with_model<T>(
    task: &Task,
    bound: Option<Cost>,
    consume: impl FnOnce(&SequenceModel) -> T,
) -> T {
    let problem = task.problem;
    consume(&SequenceModel {
        tasks: problem.node_count(),
        machines: task.salesmen,
        transition: &|from, to| problem.has_arc(from, to).then(|| problem.cost(from, to)),
        load: problem.stops().into_inner(),
        makespan: problem.objective() == Objective::MinMax,
        bound,
    })
}

fn estimate(task: &Task) -> Size {
    with_model(task, None, |model| model.size())
}
