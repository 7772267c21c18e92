//! Where the zone of a line lies, by least squares, so that points can be held to it with no search.

use nalgebra::{Matrix4, Vector4};

use crate::shape::{Point, extremes};

/// Holds at zero a term that the samples do not fix, as a share of its own size.
const DAMPING: f64 = 1e-12;
/// Portions are seated this share of their reach apart.
const STEP: f64 = 0.25;

/// A deviation, and how the zone's motions change it.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Where it lies along its line. Lines of one family share these places.
    pub place: Point,
    /// What one unit of each motion adds to the zone's centre there.
    pub terms: Vector4<f64>,
    /// The deviation.
    pub value: f64,
    /// On a circle, whose terms are 1, the cosine and the sine: its radius, negative in a hole.
    pub radius: Option<f64>,
}

/// A placed zone.
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    /// How far each motion is made.
    pub factors: Vector4<f64>,
    /// How far the zone's centre lies above where those motions put it.
    pub middle: f64,
    /// The width that holds the samples. It is never less than their minimum zone.
    pub range: f64,
}

impl Seat {
    /// The narrowest zone about the least-squares line of some samples.
    pub fn fit(samples: &[Sample]) -> Self {
        let (mut matrix, mut right) = ([[0.0; 4]; 4], [0.0; 4]);
        for sample in samples {
            let terms = &sample.terms.data.0[0];
            for (k, row) in matrix.iter_mut().enumerate() {
                (row.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += term * terms[k]);
                right[k] += terms[k] * sample.value;
            }
        }
        let (mut matrix, right) = (Matrix4::from(matrix), Vector4::from(right));
        for k in 0..4 {
            matrix[(k, k)] += DAMPING * (matrix[(k, k)] + DAMPING);
        }
        let factors = matrix.cholesky().map(|factored| factored.solve(&right));
        Self::at(factors.unwrap_or_default(), samples)
    }

    /// The narrowest zone that holds some samples after these motions.
    pub fn at(factors: Vector4<f64>, samples: &[Sample]) -> Self {
        let mut seat = Self {
            factors,
            middle: 0.0,
            range: 0.0,
        };
        let offs = samples.iter().map(|sample| seat.off(sample));
        let [low, high] = extremes(offs);
        (seat.middle, seat.range) = ((low + high) / 2.0, (high - low).abs());
        seat
    }

    /// How far a sample lies out of the material from the zone's centre.
    pub fn off(&self, sample: &Sample) -> f64 {
        let Some(radius) = sample.radius else {
            return sample.value - self.factors.dot(&sample.terms) - self.middle;
        };
        let [x, y] = [1, 2].map(|k| (radius + sample.value) * sample.terms[k] - self.factors[k]);
        (x * x + y * y).sqrt().copysign(radius) - radius - self.factors[0] - self.middle
    }
}

/// The zone of a whole line, or those of its restricted portions.
#[derive(Clone, Debug)]
pub struct Seats {
    /// Each with the middle of its portion, in rising order of one coordinate.
    seats: Vec<(Point, Seat)>,
    coordinate: usize,
    /// How far a portion reaches from its middle.
    reach: f64,
}

impl Seats {
    /// One zone for the whole line.
    pub fn whole(seat: Seat) -> Self {
        Self {
            seats: vec![(Point::origin(), seat)],
            coordinate: 0,
            reach: f64::INFINITY,
        }
    }

    /// The zones of portions all along a line.
    pub fn of_portions(mut samples: Vec<Sample>, reach: f64) -> Self {
        let extent = |k: usize| {
            let [low, high] = extremes(samples.iter().map(|one| one.place[k]));
            high - low
        };
        let k = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b)));
        let k = k.unwrap_or_default();
        samples.sort_by(|a, b| a.place[k].total_cmp(&b.place[k]));
        let mut all = Self {
            seats: Vec::new(),
            coordinate: k,
            reach,
        };
        for middle in samples.iter().map(|sample| sample.place) {
            if all.near(middle, STEP * reach).next().is_none() {
                let [from, to] = [-reach, reach]
                    .map(|end| samples.partition_point(|one| one.place[k] < middle[k] + end));
                let mut held = samples[from..to].to_vec();
                held.retain(|one| (one.place - middle).norm() <= reach);
                all.seats.push((middle, Seat::fit(&held)));
            }
        }
        all
    }

    fn near(&self, place: Point, reach: f64) -> impl Iterator<Item = &Seat> {
        let k = self.coordinate;
        let first = (self.seats).partition_point(|(middle, _)| middle[k] < place[k] - reach);
        self.seats[first..]
            .iter()
            .take_while(move |(middle, _)| middle[k] <= place[k] + reach)
            .filter(move |(middle, _)| (middle - place).norm_squared() <= reach * reach)
            .map(|(_, seat)| seat)
    }

    /// How far a sample lies below and above the centres of the zones about it, at most.
    fn beyond(&self, sample: &Sample, width: f64) -> Option<[f64; 2]> {
        let beyond = |seat: &Seat| {
            // A portion that fits into `width` when it is seated best may need more as it is seated here.
            let (off, spare) = (seat.off(sample), (seat.range - width).max(0.0) / 2.0);
            [-off - spare, off - spare]
        };
        let each = self.near(sample.place, self.reach).map(beyond);
        each.reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])])
    }

    /// How far a point lies below and above the centre of the zone that is `share` of the way from the
    /// first line's to the second's. No zone of either line is wider than `width`.
    pub fn between(beside: [(&Self, Sample); 2], share: f64, width: f64) -> [f64; 2] {
        match beside.map(|(seats, sample)| seats.beyond(&sample, width)) {
            [Some(a), Some(b)] => [0, 1].map(|k| a[k] + (b[k] - a[k]) * share),
            [a, b] => a.or(b).unwrap_or([f64::INFINITY; 2]),
        }
    }
}
