//! Disjoint sets that remember when any two elements were joined.

/// Union by size without path compression, so that each link keeps the stamp of its union.
#[derive(Default)]
pub struct DisjointSets {
    parent: Vec<u32>,
    size: Vec<u32>,
    stamp: Vec<u32>,
    unions: u32,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        let mut sets = Self::default();
        sets.reset(count);
        sets
    }

    pub fn reset(&mut self, count: usize) {
        self.parent.clear();
        self.parent.extend(0..count as u32);
        self.size.clear();
        self.size.resize(count, 1);
        self.stamp.clear();
        self.stamp.resize(count, u32::MAX);
        self.unions = 0;
    }

    #[inline]
    pub fn find(&self, mut element: usize) -> usize {
        while self.parent[element] as usize != element {
            element = self.parent[element] as usize;
        }
        element
    }

    /// Returns whether the two were apart.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return false;
        }
        let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
        self.parent[small] = large as u32;
        self.size[large] += self.size[small];
        self.stamp[small] = self.unions;
        self.unions += 1;
        true
    }

    /// Which union, counted from 0, first put two different elements into one set.
    pub fn joined_at(&self, mut a: usize, mut b: usize) -> Option<usize> {
        let mut last = u32::MAX;
        while a != b {
            // Stamps rise towards the root, so the older link is the one to climb.
            let lower = if self.stamp[a] < self.stamp[b] { &mut a } else { &mut b };
            last = self.stamp[*lower];
            if last == u32::MAX {
                return None;
            }
            *lower = self.parent[*lower] as usize;
        }
        Some(last as usize)
    }
}
