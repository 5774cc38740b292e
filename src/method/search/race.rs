//! Which routes to anneal next, and how hard: asynchronous successive halving (Li et al., 2020).
//!
//! The overall shape of a solution is settled early in a round and decides most of its quality. So
//! many fresh starts get a little effort, and only the best few of each rung get more.

use crate::problem::Tour;
use crate::search::Score;

const RUNGS: usize = 3;
/// One in this many entries is promoted, to a round that is this many times as long.
const RATIO: usize = 4;
/// The entries that a rung keeps, best first.
const KEPT: usize = 24;

struct Entry {
    score: Score,
    /// Taken when the entry is promoted.
    routes: Option<Vec<Tour>>,
}

#[derive(Default)]
pub struct Race {
    rungs: [Vec<Entry>; RUNGS],
    /// How many entries each rung has had and has passed on.
    entered: [usize; RUNGS],
    promoted: [usize; RUNGS],
}

impl Race {
    /// The steps per city of the next round on this rung. A long race lengthens its rounds.
    pub fn effort(&self, rung: usize) -> u64 {
        const FIRST_EFFORT: usize = 16;
        ((FIRST_EFFORT + self.entered[0] / 16) * RATIO.pow(rung as u32)) as u64
    }

    /// The highest rung that has earned a round, with the routes to start from. The lowest rung
    /// starts afresh.
    pub fn next_round(&mut self) -> (usize, Option<Vec<Tour>>) {
        for rung in
            (0..RUNGS - 1).rev().filter(|&rung| self.promoted[rung] < self.entered[rung] / RATIO)
        {
            if let Some(routes) = self.rungs[rung].iter_mut().find_map(|entry| entry.routes.take())
            {
                self.promoted[rung] += 1;
                return (rung + 1, Some(routes));
            }
        }
        (0, None)
    }

    pub fn enter(&mut self, rung: usize, score: Score, routes: Vec<Tour>) {
        self.entered[rung] += 1;
        let entries = &mut self.rungs[rung];
        // An equal score is almost surely the same solution again.
        if let Err(place) = entries.binary_search_by_key(&(score.violation, score.cost), |it| {
            (it.score.violation, it.score.cost)
        }) {
            entries.insert(place, Entry { score, routes: Some(routes) });
            entries.truncate(KEPT);
        }
    }
}
