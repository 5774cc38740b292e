//! Problems with one depot.

use fastrand::Rng;
use mtsp::{Instance, Objective, Problem, Rules, Salesmen};

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Debug)]
pub struct Case {
    pub distances: Vec<Vec<f64>>,
    /// `None` for any number.
    pub salesmen: Option<usize>,
    pub minsum: bool,
    pub min_stops: usize,
    pub max_stops: Option<usize>,
    pub open: bool,
}

impl Case {
    /// By turns: rounded and unrounded points, and symmetric and asymmetric matrices that are
    /// non-metric, full of ties and zeros, or short of arcs. Every salesman leaves the depot.
    pub fn random(seed: u64, most_cities: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let cities = rng.usize(1..=most_cities).max(rng.usize(1..=most_cities));
        let (nodes, kind) = (0..=cities, seed % 8);
        let side = if kind == 0 { 9.0 } else { 60.0 };
        let points: Vec<_> = nodes.clone().map(|_| (rng.f64() * side, rng.f64() * side)).collect();
        let mut entry = |i: usize, j: usize| {
            let euclid = (points[i].0 - points[j].0).hypot(points[i].1 - points[j].1);
            match kind {
                _ if i == j => 0.0,
                0 => euclid.round(),
                1 => euclid,
                2 | 3 => f64::from(rng.u8(1..60)),
                4 | 5 => f64::from(rng.u8(0..4)),
                _ if rng.u8(..10) < 3 => INFINITY,
                _ => f64::from(rng.u8(0..90)) / 4.0,
            }
        };
        let mut distances: Vec<Vec<f64>> =
            nodes.clone().map(|i| nodes.clone().map(|j| entry(i, j)).collect()).collect();
        for (i, j) in
            nodes.clone().flat_map(|i| (0..i).map(move |j| (i, j))).filter(|_| kind % 2 == 0)
        {
            distances[i][j] = distances[j][i];
        }
        let min_stops = if rng.u8(..5) == 0 { 2 } else { 1 };
        Self {
            distances,
            salesmen: Some(rng.usize(1..=cities.min(4))),
            minsum: rng.bool(),
            min_stops,
            max_stops: (rng.u8(..4) == 0).then(|| rng.usize(min_stops..=2 + cities / 2)),
            open: rng.u8(..6) == 0,
        }
    }

    /// Every third case lets salesmen stay at home or, under min-sum, has any number of them.
    pub fn with_free_salesmen(self, seed: u64) -> Self {
        match seed / 8 % 6 {
            0 => Self { min_stops: 0, ..self },
            1 if self.minsum => Self { salesmen: None, ..self },
            _ => self,
        }
    }

    /// By turns: huge "no route" entries among decimals, entries of all magnitudes, tiny units,
    /// and tiny units beside a huge entry.
    pub fn with_wild_magnitudes(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(!seed);
        let symmetric = seed.is_multiple_of(2);
        let tiny = 10_f64.powi(-rng.i32(4..24));
        for (i, j) in itertools::iproduct!(0..self.distances.len(), 0..self.distances.len()) {
            let entry = self.distances[i][j];
            let huge = [9_999_999_999.0, 2_147_483_647.0, 1e9][rng.usize(..3)];
            self.distances[i][j] = match seed / 8 % 4 {
                _ if i == j => 0.0,
                _ if symmetric && j < i => self.distances[j][i],
                0 | 3 if rng.u8(..5) == 0 => huge,
                0 => entry / 100.0,
                1 => entry * 10_f64.powi(4 * rng.i32(-2..=2)),
                _ => entry * tiny,
            };
        }
        self
    }

    /// More salesmen than are needed, who may stay at home, and barely enough stops for a few.
    pub fn with_idle_salesmen(self, seed: u64) -> Self {
        let (mut rng, cities) = (Rng::with_seed(seed.rotate_left(17)), self.distances.len() - 1);
        let salesmen = rng.usize(2..=4);
        let max_stops = Some(rng.usize(cities.div_ceil(salesmen)..=(cities - 1).max(1)));
        Self { salesmen: Some(salesmen), min_stops: 0, max_stops, ..self }
    }

    /// By turns, every kind of case above.
    pub fn of_any_kind(seed: u64, most_cities: usize) -> Self {
        let case = Self::random(seed, most_cities);
        match seed % 3 {
            0 => case.with_free_salesmen(seed),
            1 => case.with_free_salesmen(seed).with_wild_magnitudes(seed),
            _ => case.with_idle_salesmen(seed),
        }
    }

    pub fn minmax(self) -> Self {
        Self { minsum: false, salesmen: self.salesmen.or(Some(2)), ..self }
    }

    pub fn minsum(self) -> Self {
        Self { minsum: true, ..self }
    }

    pub fn without_stop_limits(self) -> Self {
        Self { min_stops: self.min_stops.min(1), max_stops: None, ..self }
    }

    /// With whole distances, for solvers that nine-digit weights would slow down.
    pub fn rounded(mut self) -> Self {
        self.distances.iter_mut().flatten().for_each(|distance| *distance = distance.round());
        self
    }

    pub fn length(&self, route: &[usize]) -> f64 {
        let (mut length, mut here) = (0.0, 0);
        for &city in route {
            length += self.distances[std::mem::replace(&mut here, city)][city];
        }
        if self.open { length } else { length + self.distances[here][0] }
    }

    fn combine(&self, a: f64, b: f64) -> f64 {
        if self.minsum { a + b } else { a.max(b) }
    }

    /// Tries every order of every set of cities, and then every partition into such sets.
    pub fn optimum(&self) -> Option<f64> {
        let cities = self.distances.len() - 1;
        let mut tours = vec![INFINITY; 1 << cities];
        self.try_orders(&mut Vec::new(), 0, &mut tours);
        let mut best = vec![INFINITY; 1 << cities];
        best[0] = 0.0;
        let may_stay_home = self.salesmen.is_none() || self.min_stops == 0;
        for _ in 0..self.salesmen.unwrap_or(cities) {
            let with_one_more = |set: usize| {
                let parts = (1..=set).filter(|part| part & set == *part);
                let staying = if may_stay_home { best[set] } else { INFINITY };
                parts
                    .map(|part| self.combine(tours[part], best[set ^ part]))
                    .fold(staying, f64::min)
            };
            best = (0..1 << cities).map(with_one_more).collect();
        }
        best.pop().filter(|value| value.is_finite())
    }

    fn try_orders(&self, route: &mut Vec<usize>, set: usize, tours: &mut [f64]) {
        if (self.min_stops..=self.max_stops.unwrap_or(usize::MAX)).contains(&route.len()) {
            tours[set] = tours[set].min(self.length(route));
        }
        for city in (1..self.distances.len()).filter(|city| set >> (city - 1) & 1 == 0) {
            route.push(city);
            self.try_orders(route, set | 1 << (city - 1), tours);
            route.pop();
        }
    }

    /// The objective value of `routes`, after checking that they visit each city once.
    pub fn value(&self, routes: &[Vec<usize>]) -> f64 {
        let mut visited = routes.concat();
        visited.sort_unstable();
        assert!(visited.into_iter().eq(1..self.distances.len()), "{routes:?}");
        routes.iter().fold(0.0, |value, route| self.combine(value, self.length(route)))
    }

    pub fn problem(&self) -> Problem {
        let mut rules = Rules::new(self.salesmen.map_or(Salesmen::Any, Salesmen::Exactly));
        rules.objective = if self.minsum { Objective::MinSum } else { Objective::MinMax };
        (rules.min_stops, rules.max_stops, rules.open) =
            (self.min_stops, self.max_stops, self.open);
        Problem::new(Instance::from_matrix(&self.distances).unwrap(), rules).unwrap()
    }
}

/// Equal up to the rounding that an optimum may have.
pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.max(b)
}
