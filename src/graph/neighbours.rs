//! For each node, the few others that a good tour is likely to join it to.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::problem::{Metric, Point, Problem};

/// How many nearest nodes each list has.
const NEAREST: usize = 16;
/// The most nodes that a list has besides, which bridge the gaps between clusters.
const BRIDGES: usize = 8;

pub struct Neighbours {
    starts: Vec<usize>,
    nodes: Vec<u32>,
}

impl Neighbours {
    pub fn new(problem: &Problem) -> Self {
        let lists: Box<dyn Iterator<Item = Vec<u32>>> = match problem.instance().points() {
            Some((metric, points)) => Box::new(from_points(metric, points)),
            None => Box::new((0..problem.node_count()).map(|node| from_matrix(problem, node))),
        };
        let mut neighbours = Self { starts: vec![0], nodes: Vec::new() };
        for list in lists {
            neighbours.nodes.extend(list);
            neighbours.starts.push(neighbours.nodes.len());
        }
        neighbours
    }

    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Nearest first.
    #[inline]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.nodes[self.starts[node]..self.starts[node + 1]]
    }

    /// For points: a node that is no farther from `node` than any node outside its list.
    pub fn horizon(&self, node: usize) -> Option<usize> {
        self.of(node).iter().take(NEAREST).next_back().map(|&other| other as usize)
    }
}

fn from_matrix(problem: &Problem, node: usize) -> Vec<u32> {
    let count = problem.node_count();
    let closeness = |other| {
        problem.instance().distance(node, other).min(problem.instance().distance(other, node))
    };
    // Starting after `node` spreads ties, which would otherwise all fall to the first nodes.
    let others = (1..count).map(|step| (closeness((node + step) % count), step));
    let nearest =
        others.k_smallest_by(NEAREST + BRIDGES, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    nearest.map(|(_, step)| ((node + step) % count) as u32).collect()
}

fn from_points(metric: Metric, points: &[Point]) -> impl Iterator<Item = Vec<u32>> {
    let embedded: Vec<Point> = points.iter().map(|&point| metric.embed(point)).collect();
    let mut nearest = if embedded.iter().all(|point| point[2] == 0.0) {
        nearest_lists(&embedded.iter().map(|&[x, y, _]| [x, y]).collect_vec())
    } else {
        nearest_lists(&embedded)
    };
    let plane = points.iter().map(|&[x, y, _]| delaunator::Point { x, y }).collect_vec();
    for triangle in delaunator::triangulate(&plane).triangles.chunks_exact(3) {
        for (&a, &b) in triangle.iter().cartesian_product(triangle).filter(|(a, b)| a != b) {
            if nearest[a].len() < 4 * NEAREST && !nearest[a].contains(&(b as u32)) {
                nearest[a].push(b as u32);
            }
        }
    }
    nearest.into_iter().enumerate().map(move |(node, mut list)| {
        let distance = |&other: &u32| metric.distance(points[node], points[other as usize]);
        if let Some(bridges) = list.get_mut(NEAREST..) {
            bridges.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        list.truncate(NEAREST + BRIDGES);
        list
    })
}

/// Coincident points are indexed once, or each query would wade through all of them.
fn nearest_lists<const AXES: usize>(points: &[[f64; AXES]]) -> Vec<Vec<u32>> {
    let place = |&node: &u32| points[node as usize].map(|value| (value + 0.0).to_bits());
    let by_place = (0..points.len() as u32).sorted_by_key(place).collect_vec();
    let sites = by_place.chunk_by(|a, b| place(a) == place(b));
    let index = RTree::bulk_load(
        sites.map(|site| GeomWithData::new(points[site[0] as usize], site)).collect(),
    );
    let mut lists = vec![Vec::new(); points.len()];
    for site in index.iter() {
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
    lists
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
        let neighbours = Neighbours::new(&problem.unwrap());
        for node in 0..5 {
            let others = (0..5).filter(|&other| other != node);
            assert!(neighbours.of(node as usize).iter().copied().sorted().eq(others));
        }
    }
}
