//! The hot loops: deviations and moments of a run of points, on the widest vectors the CPU has.
//!
//! A block of points is moved into a structure of arrays on the stack, so no copy of the scan is
//! kept. Sums run in eight fixed lanes and no product is fused, so every CPU gives the same bytes.
//! The loops index arrays, because an iterator that is not inlined loses the vector instructions.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use super::Target;
use super::local::{COLUMNS, DEVIATION, Local, ONE, SHAPE};
use super::placed::{Moments, Peak, Placed, Tally};

/// Points in a block. Its arrays stay in the first-level cache.
pub const BLOCK: usize = 128;
/// The running sums of one product.
pub const LANES: usize = 8;

type Column = [f64; BLOCK];

/// Points as given, and what is measured of them in the target's own axes.
struct Block {
    point: [Column; 3],
    columns: [Column; COLUMNS],
}

impl Block {
    const ZERO: Self = Self {
        point: [[0.0; BLOCK]; 3],
        columns: [[0.0; BLOCK]; COLUMNS],
    };

    /// Measures a run of at most one block. The last point fills the rest.
    #[inline(always)]
    fn load<const SLOPES: bool>(&mut self, placed: &Placed, local: &Local, run: Range<usize>) {
        let [x, y, z] = &mut self.point;
        let points = &placed.group.points[run.clone()];
        for i in 0..points.len().min(BLOCK) {
            [x[i], y[i], z[i]] = points[i].coords.data.0[0];
        }
        for column in [x, y, z] {
            let last = column[points.len() - 1];
            column[points.len()..].fill(last);
        }
        self.measure::<SLOPES>(placed, local);
        if let Some(centres) = &placed.group.centres {
            let deviations = &mut self.columns[DEVIATION];
            deviations
                .iter_mut()
                .zip(&centres[run])
                .for_each(|(deviation, centre)| *deviation -= centre);
            let last = deviations[points.len() - 1];
            deviations[points.len()..].fill(last);
        }
    }

    /// Fills the deviations and, with `SLOPES`, the other columns that [`Local::varying`] names.
    #[inline(always)]
    fn measure<const SLOPES: bool>(&mut self, placed: &Placed, local: &Local) {
        let target = &placed.target;
        let radius = target.radius().unwrap_or(0.0);
        let sign = target.side().map_or(1.0, |side| side.sign());
        let (anchor, offset) = (placed.anchor.coords.data.0[0], placed.offset);
        let (axes, shift, pivot) = (local.rows, local.shift, local.pivot);
        // A closure would not be inlined into the function that has the vector instructions.
        macro_rules! each {
            ($x:ident, $y:ident, $z:ident, $distance:ident => { $($step:tt)* }, $($column:expr => $slope:expr),*) => {
                for i in 0..BLOCK {
                    let p = [
                        self.point[0][i] - anchor[0],
                        self.point[1][i] - anchor[1],
                        self.point[2][i] - anchor[2],
                    ];
                    let $x = dot(axes[0], p) + shift[0];
                    let $y = dot(axes[1], p) + shift[1];
                    let $z = dot(axes[2], p) + shift[2];
                    $($step)*
                    self.columns[DEVIATION][i] = sign * $distance - offset;
                    if SLOPES {
                        $(self.columns[$column][i] = $slope;)*
                    }
                }
            };
        }
        match *target {
            Target::Plane { .. } => each!(x, y, z, z => {}, 3 => y, 4 => -x),
            Target::Cone { half_angle, .. } => {
                let (sin, cos) = half_angle.sin_cos();
                each!(x, y, z, distance => {
                    let reach = (x * x + y * y).sqrt();
                    let distance = (reach - radius) * cos - z * sin;
                    let (c, s) = (x * inverse(reach), y * inverse(reach));
                    let lever = (z - pivot) * cos + reach * sin;
                }, 0 => c * cos, 1 => s * cos, 2 => -sin, 3 => -lever * s, 4 => lever * c,
                SHAPE => (radius - reach) * sin - z * cos);
            }
            Target::Torus { major, .. } => each!(x, y, z, distance => {
                let reach = (x * x + y * y).sqrt();
                let tube = ((reach - major) * (reach - major) + z * z).sqrt();
                let distance = tube - radius;
                let (c, s) = (x * inverse(reach), y * inverse(reach));
                let (cos, sin) = ((reach - major) * inverse(tube), z * inverse(tube));
                let lever = (z - pivot) * cos - reach * sin;
            }, 0 => c * cos, 1 => s * cos, 2 => sin, 3 => -lever * s, 4 => lever * c, SHAPE => -cos),
            Target::Sphere { .. } | Target::Point(_) => each!(x, y, z, distance => {
                let reach = (x * x + y * y + z * z).sqrt();
                let distance = reach - radius;
            }, 0 => x * inverse(reach), 1 => y * inverse(reach), 2 => z * inverse(reach)),
            _ => each!(x, y, z, distance => {
                let reach = (x * x + y * y).sqrt();
                let distance = reach - radius;
                let (c, s) = (x * inverse(reach), y * inverse(reach));
            }, 0 => c, 1 => s, 3 => (pivot - z) * s, 4 => (z - pivot) * c),
        }
    }
}

#[inline(always)]
fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// One over a length, finite at zero so that a zero vector stays zero.
#[inline(always)]
fn inverse(length: f64) -> f64 {
    1.0 / (length + f64::MIN_POSITIVE)
}

/// Adds the products of two columns to eight running sums.
#[inline(always)]
pub fn add_products<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [f64; LANES],
    a: &[f64; N],
    b: &[f64; N],
) {
    let width = LANES / S::F64_LANES;
    let (a, b) = (S::as_simd_f64s(a).0, S::as_simd_f64s(b).0);
    let (sums, _) = S::as_mut_simd_f64s(sums);
    let mut k = 0;
    while k < width {
        let mut sum = sums[k];
        for step in 0..N / LANES {
            let at = step * width + k;
            sum = simd.add_f64s(sum, simd.mul_f64s(a[at], b[at]));
        }
        sums[k] = sum;
        k += 1;
    }
}

struct Tallying<'a>(&'a Placed<'a>, Range<usize>);

impl WithSimd for Tallying<'_> {
    type Output = Tally;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Tally {
        let Self(placed, run) = self;
        let group = placed.group;
        let uniform = group.margins.is_none() && group.rates.is_none();
        let local = Local::of(placed);
        let mut block = Block::ZERO;
        let mut tally = Tally::EMPTY;
        let (mut sum, mut squares) = ([0.0; LANES], [0.0; LANES]);
        for start in run.clone().step_by(BLOCK) {
            let count = BLOCK.min(run.end - start);
            block.load::<false>(placed, &local, start..start + count);
            let deviations = &mut block.columns[DEVIATION];
            let vectors = S::as_simd_f64s(deviations).0;
            let (mut high, mut low) = (vectors[0], vectors[0]);
            for &vector in vectors {
                (high, low) = (simd.max_f64s(high, vector), simd.min_f64s(low, vector));
            }
            let (high, low) = (simd.reduce_max_f64s(high), simd.reduce_min_f64s(low));
            for (peak, found, sign) in [
                (&mut tally.highest, high, 1.0),
                (&mut tally.lowest, low, -1.0),
            ] {
                if sign * found > peak.value {
                    let place = deviations
                        .iter()
                        .position(|&deviation| deviation == found)
                        .unwrap_or(0);
                    *peak = Peak {
                        value: sign * deviations[place],
                        index: start + place,
                    };
                }
            }
            if !uniform {
                for (index, &deviation) in (start..).zip(&deviations[..count]) {
                    for (peak, value) in tally.needs.iter_mut().zip(group.needs(index, deviation)) {
                        peak.raise(Peak { value, index });
                    }
                }
            }
            deviations[count..].fill(0.0);
            add_products(simd, &mut sum, deviations, &[1.0; BLOCK]);
            add_products(simd, &mut squares, deviations, deviations);
        }
        if uniform {
            tally.needs = [
                Peak {
                    value: group.needs(0, tally.highest.value)[0],
                    ..tally.highest
                },
                Peak {
                    value: group.needs(0, -tally.lowest.value)[1],
                    ..tally.lowest
                },
            ];
        }
        Tally {
            sum: sum.iter().sum(),
            squares: squares.iter().sum(),
            ..tally
        }
    }
}

struct Summing<'a>(&'a Placed<'a>, Range<usize>);

impl WithSimd for Summing<'_> {
    type Output = Moments;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Moments {
        let Self(placed, run) = self;
        let local = Local::of(placed);
        let used = local.varying;
        let mut block = Block::ZERO;
        block.columns[ONE] = [1.0; BLOCK];
        let mut sums = [[[0.0; LANES]; COLUMNS]; COLUMNS];
        let mut weighted = [0.0; BLOCK];
        for start in run.clone().step_by(BLOCK) {
            let count = BLOCK.min(run.end - start);
            block.load::<true>(placed, &local, start..start + count);
            if count < BLOCK {
                for &i in used {
                    block.columns[i][count..].fill(0.0);
                }
            }
            for (place, &i) in used.iter().enumerate() {
                let mut left = &block.columns[i];
                if let Some(weights) = &placed.group.weights {
                    let weights = &weights[start..start + count];
                    for k in 0..weights.len().min(BLOCK) {
                        weighted[k] = weights[k] * left[k];
                    }
                    left = &weighted;
                }
                for &j in &used[place..] {
                    add_products(simd, &mut sums[i][j], left, &block.columns[j]);
                }
            }
        }
        local.moments(|i, j| sums[i.min(j)][i.max(j)].iter().sum())
    }
}

struct Measuring<'a>(&'a Placed<'a>, usize, &'a mut [f64]);

impl WithSimd for Measuring<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self(placed, mut start, deviations) = self;
        let (local, mut block) = (Local::of(placed), Block::ZERO);
        for part in deviations.chunks_mut(BLOCK) {
            block.load::<false>(placed, &local, start..start + part.len());
            part.copy_from_slice(&block.columns[DEVIATION][..part.len()]);
            start += BLOCK;
        }
    }
}

impl Placed<'_> {
    /// Fills `deviations` with those of the points from number `start` on.
    pub fn measure(&self, start: usize, deviations: &mut [f64]) {
        match self.target {
            Target::Field(_) | Target::Face(_) => {
                (start..)
                    .zip(deviations)
                    .for_each(|(index, own)| *own = self.deviation(index));
            }
            _ => Arch::new().dispatch(Measuring(self, start, deviations)),
        }
    }

    /// Tallies a run of points.
    pub fn tally(&self, run: Range<usize>) -> Tally {
        match self.target {
            Target::Field(_) | Target::Face(_) => self.plain_tally(run),
            _ => Arch::new().dispatch(Tallying(self, run)),
        }
    }

    /// The moments of a run of points.
    pub fn moments(&self, run: Range<usize>) -> Moments {
        match self.target {
            Target::Field(_) | Target::Face(_) | Target::Line { .. } | Target::Point(_) => {
                self.plain_moments(run)
            }
            _ => Arch::new().dispatch(Summing(self, run)),
        }
    }
}
