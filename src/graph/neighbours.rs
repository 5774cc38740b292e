//! For each node, the few others that a good tour is likely to join it to.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::deadline::{Deadline, OutOfTime};
use crate::problem::{Cost, Metric, Point, Problem};

/// How many nearest nodes each list has.
const NEAREST: usize = 16;
/// The most nodes that a list has besides, which bridge the gaps between clusters.
const BRIDGES: usize = 8;

pub struct Neighbours {
    starts: Vec<usize>,
    nodes: Vec<u32>,
}

impl Default for Neighbours {
    fn default() -> Self {
        Self { starts: vec![0], nodes: Vec::new() }
    }
}

impl Neighbours {
    /// The neighbours among `vertices`, which are renumbered from 0 in the given order.
    pub fn among(
        problem: &Problem,
        vertices: &[usize],
        deadline: &Deadline,
    ) -> Result<Self, OutOfTime> {
        if let Some((metric, points)) = problem.points(vertices.iter().copied()) {
            let inner = deadline.clone();
            return deadline.wait_for(points.len(), move || of_points(metric, &points, &inner))?;
        }
        let mut neighbours = Self::default();
        for node in 0..vertices.len() {
            if node % 32 == 31 {
                deadline.check()?;
            }
            let nearness = |other: usize| problem.nearness(vertices[node], vertices[other]);
            neighbours.push(&nearest_to(node, vertices.len(), nearness));
        }
        Ok(neighbours)
    }

    /// The neighbours among the cities and the first depot.
    pub fn new(problem: &Problem, deadline: &Deadline) -> Result<Self, OutOfTime> {
        Self::among(problem, &(0..problem.node_count()).collect_vec(), deadline)
    }

    /// For each of `count` nodes, the `kept` others that are nearest to it.
    pub fn nearest(count: usize, kept: usize, nearness: impl Fn(usize, usize) -> Cost) -> Self {
        let (mut neighbours, mut others) = (Self::default(), Vec::new());
        for node in 0..count {
            // Starting after `node` spreads ties, as in `nearest_to`.
            let other =
                |step: usize| if node + step < count { node + step } else { node + step - count };
            others.clear();
            others.extend((1..count).map(|step| (nearness(node, other(step)), step)));
            if kept < others.len() {
                others.select_nth_unstable(kept);
                others.truncate(kept);
            }
            others.sort_unstable();
            neighbours.nodes.extend(others.iter().map(|&(_, step)| other(step) as u32));
            neighbours.starts.push(neighbours.nodes.len());
        }
        neighbours
    }

    fn push(&mut self, list: &[u32]) {
        self.nodes.extend(list);
        self.starts.push(self.nodes.len());
    }

    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Nearest first.
    #[inline]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.nodes[self.starts[node]..self.starts[node + 1]]
    }

    /// The end of a node's list, which for points bridges the gaps between clusters.
    pub fn bridges(&self, node: usize) -> &[u32] {
        self.of(node).get(NEAREST..).unwrap_or_default()
    }

    /// For points: a node that is no farther from `node` than any node outside its list.
    pub fn horizon(&self, node: usize) -> Option<usize> {
        self.of(node).iter().take(NEAREST).next_back().map(|&other| other as usize)
    }
}

fn nearest_to(node: usize, count: usize, nearness: impl Fn(usize) -> f64) -> Vec<u32> {
    // Starting after `node` spreads ties, which would otherwise all fall to the first nodes.
    let others = (1..count).map(|step| (nearness((node + step) % count), step));
    let nearest =
        others.k_smallest_by(NEAREST + BRIDGES, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    nearest.map(|(_, step)| ((node + step) % count) as u32).collect()
}

fn of_points(
    metric: Metric,
    points: &[Point],
    deadline: &Deadline,
) -> Result<Neighbours, OutOfTime> {
    let embedded: Vec<Point> = points.iter().map(|&point| metric.embed(point)).collect();
    let mut nearest = if embedded.iter().all(|point| point[2] == 0.0) {
        nearest_lists(&embedded.iter().map(|&[x, y, _]| [x, y]).collect_vec(), deadline)?
    } else {
        nearest_lists(&embedded, deadline)?
    };
    let plane = points.iter().map(|&[x, y, _]| delaunator::Point { x, y }).collect_vec();
    for triangle in delaunator::triangulate(&plane).triangles.chunks_exact(3) {
        for (&a, &b) in triangle.iter().cartesian_product(triangle).filter(|(a, b)| a != b) {
            if nearest[a].len() < 4 * NEAREST && !nearest[a].contains(&(b as u32)) {
                nearest[a].push(b as u32);
            }
        }
    }
    let mut neighbours = Neighbours::default();
    for (node, mut list) in nearest.into_iter().enumerate() {
        deadline.check_at(node + 1)?;
        let distance = |&other: &u32| metric.distance(points[node], points[other as usize]);
        if let Some(bridges) = list.get_mut(NEAREST..) {
            bridges.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        list.truncate(NEAREST + BRIDGES);
        neighbours.push(&list);
    }
    Ok(neighbours)
}

/// Coincident points are indexed once, or each query would wade through all of them.
fn nearest_lists<const AXES: usize>(
    points: &[[f64; AXES]],
    deadline: &Deadline,
) -> Result<Vec<Vec<u32>>, OutOfTime> {
    let place = |&node: &u32| points[node as usize].map(|value| (value + 0.0).to_bits());
    let by_place = (0..points.len() as u32).sorted_by_key(place).collect_vec();
    let sites = by_place.chunk_by(|a, b| place(a) == place(b));
    let index = RTree::bulk_load(
        sites.map(|site| GeomWithData::new(points[site[0] as usize], site)).collect(),
    );
    let mut lists = vec![Vec::new(); points.len()];
    for (step, site) in (1..).zip(index.iter()) {
        deadline.check_at(step)?;
        let nearby = index.nearest_neighbor_iter(*site.geom());
        // A site need not come first among its own neighbours: tiny distances underflow to 0.
        let others =
            nearby.filter(|other| other.data[0] != site.data[0]).flat_map(|other| other.data);
        let others = others.take(NEAREST).copied().collect_vec();
        for (position, &node) in site.data.iter().enumerate() {
            let twins = site.data[position + 1..].iter().chain(&site.data[..position]);
            lists[node as usize] = twins.chain(&others).take(NEAREST).copied().collect();
        }
    }
    Ok(lists)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Instance, Rules, Salesmen};

    #[test]
    fn no_node_is_its_own_neighbour_however_close_another_is() {
        let points = [[0.0, 0.0], [1e-320, 0.0], [0.0, 1e-320], [5.0, 1.0], [5.0, 1.0]];
        let problem =
            Problem::new(Instance::from_points(&points).unwrap(), Rules::new(Salesmen::Exactly(1)));
        let neighbours = Neighbours::new(&problem.unwrap(), &Deadline::never()).unwrap();
        for node in 0..5 {
            let others = (0..5).filter(|&other| other != node);
            assert!(neighbours.of(node as usize).iter().copied().sorted().eq(others));
        }
    }
}
