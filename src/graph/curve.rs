//! An order in which close points are mostly close: Hilbert's space-filling curve.
//!
//! A tour in this order is about 35% longer than the best one on evenly spread points (Platzman and
//! Bartholdi, 1989), and takes one sort to find.

use itertools::Itertools;

use crate::problem::Point;

/// The plane is cut into `2^BITS` columns and as many rows.
const BITS: u32 = 20;
/// Four levels of the curve are looked up at once.
const STEP: u32 = 4;

/// The indices of `points` along the curve through their first two coordinates.
pub fn curve_order(points: &[Point]) -> Vec<usize> {
    const INDEX_BITS: u32 = 64 - 2 * BITS;
    assert!(points.len() <= 1 << INDEX_BITS);
    let range = |axis: usize| {
        points.iter().map(|point| point[axis]).minmax().into_option().unwrap_or_default()
    };
    let ranges = [range(0), range(1)];
    let side = ranges.iter().map(|(low, high)| high - low).fold(f64::MIN_POSITIVE, f64::max);
    let last_cell = f64::from((1_u32 << BITS) - 1);
    let table = table();
    let key = |(point, index): (&Point, u64)| {
        let [x, y] =
            [0, 1].map(|axis| ((point[axis] - ranges[axis].0) / side * last_cell) as usize);
        let (mut place, mut orientation) = (0, 0);
        for shift in (0..BITS).step_by(STEP as usize).rev() {
            let cell = (x >> shift & 15) << STEP | y >> shift & 15;
            let (digits, next) = table[orientation << (2 * STEP) | cell];
            (place, orientation) = (place << (2 * STEP) | u64::from(digits), usize::from(next));
        }
        place << INDEX_BITS | index
    };
    let keys = points.iter().zip(0..).map(key).sorted_unstable();
    keys.map(|key| (key & ((1 << INDEX_BITS) - 1)) as usize).collect()
}

/// By orientation and cell of a 16 by 16 square: the cell's place on the curve, and the orientation
/// of the curve inside it. An orientation has a bit for transposed, and one for turned by half.
fn table() -> Vec<(u8, u8)> {
    let descend = |index: usize| {
        let (mut orientation, mut place) = (index >> (2 * STEP), 0);
        for level in (0..STEP).rev() {
            let turned = orientation >> 1;
            let (x, y) = (index >> (STEP + level) & 1 ^ turned, index >> level & 1 ^ turned);
            let (x, y) = if orientation & 1 == 1 { (y, x) } else { (x, y) };
            place = place << 2 | (3 * x) ^ y;
            if y == 0 {
                orientation ^= 1 | x << 1;
            }
        }
        (place as u8, orientation as u8)
    };
    (0..4 << (2 * STEP)).map(descend).collect()
}

#[test]
fn the_curve_steps_from_each_point_of_a_grid_to_an_adjacent_one() {
    let grid = itertools::iproduct!(0..64, 0..64).map(|(x, y)| [x.into(), y.into(), 0.0]);
    let points: Vec<Point> = grid.collect();
    let order = curve_order(&points);
    assert!(order.iter().copied().sorted().eq(0..points.len()));
    for (a, b) in order.iter().map(|&index| points[index]).tuple_windows() {
        assert_eq!((a[0] - b[0]).abs() + (a[1] - b[1]).abs(), 1.0);
    }
}
