//! Borůvka's algorithm, which needs no sorting and so is the fastest on a large sparse graph.

use crate::problem::Cost;

/// The indices of the `edges` of a spanning forest that is the lightest, if weights are cut to their
/// 24 leading bits.
pub fn lightest_forest(
    mut nodes: usize,
    edges: impl Iterator<Item = ([u32; 2], Cost)>,
) -> Vec<usize> {
    const NONE: (u64, u32) = (u64::MAX, 0);
    // Keys are distinct, so the lightest edges of all nodes close no cycle.
    let key = |index: u64, weight: Cost| {
        let bits = (weight as f32).to_bits();
        u64::from(bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)) << 32 | index
    };
    let mut edges: Vec<(u64, [u32; 2])> =
        (0..).zip(edges).map(|(index, (ends, weight))| (key(index, weight), ends)).collect();
    let (mut forest, mut lightest, mut labels) =
        (Vec::with_capacity(nodes), Vec::new(), Vec::new());
    while !edges.is_empty() {
        lightest.clear();
        lightest.resize(nodes, NONE);
        for &(key, [a, b]) in &edges {
            for (own, other) in [(a, b), (b, a)] {
                let held = &mut lightest[own as usize];
                *held = std::hint::select_unpredictable(key < held.0, (key, other), *held);
            }
        }
        // Each new node has one root: the lower of two that chose each other, or one with no edge.
        labels.clear();
        labels.resize(nodes, u32::MAX);
        let mut roots = 0;
        for (node, &(key, other)) in lightest.iter().enumerate() {
            if key == NONE.0 || lightest[other as usize].0 == key && node < other as usize {
                labels[node] = roots;
                roots += 1;
            } else {
                forest.push(key as u32 as usize);
            }
        }
        for node in 0..nodes {
            let mut root = node;
            while labels[root] == u32::MAX {
                root = lightest[root].1 as usize;
            }
            let mut passed = node;
            while labels[passed] == u32::MAX {
                labels[passed] = labels[root];
                passed = lightest[passed].1 as usize;
            }
        }
        let mut kept = 0;
        for index in 0..edges.len() {
            let (key, ends) = (edges[index].0, edges[index].1.map(|node| labels[node as usize]));
            edges[kept] = (key, ends);
            kept += usize::from(ends[0] != ends[1]);
        }
        edges.truncate(kept);
        nodes = roots as usize;
    }
    forest
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::graph::DisjointSets;

    #[test]
    fn it_is_as_light_as_kruskals_forest() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut edges =
                (0..12).array_combinations().map(|ends| (ends, rng.i64(-5..9))).collect_vec();
            edges.retain(|_| rng.u8(..4) == 0);
            let mut sets = DisjointSets::new(12);
            let sorted = edges.iter().sorted_by_key(|edge| edge.1);
            let kruskal = sorted.filter(|([a, b], _)| sets.join(*a as usize, *b as usize));
            let forest = lightest_forest(12, edges.iter().copied());
            assert!(forest.iter().map(|&it| edges[it].1).sorted().eq(kruskal.map(|edge| edge.1)));
        }
    }
}
