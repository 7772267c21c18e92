//! Ranges of numbers, and boxes aligned with the model's axes.

use super::{Point, Vector};

/// The least and the greatest of some values, passing over NaN. Of none they are +∞ and −∞.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    // Comparisons are faster than `min` and `max`.
    values.into_iter().fold(none, |[low, high], value| {
        [
            if value < low { value } else { low },
            if value > high { value } else { high },
        ]
    })
}

/// The smallest box, aligned with the axes, around some geometry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Bounds {
    /// The box around nothing. It is infinitely far from every point.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box around some points.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points
            .into_iter()
            .fold(Self::EMPTY, |bounds, p| bounds.with(&p))
    }

    /// Whether the box holds no point at all.
    pub fn is_empty(&self) -> bool {
        (0..3).any(|i| self.min[i] > self.max[i])
    }

    /// This box, grown to hold a point.
    pub fn with(&self, p: &Point) -> Self {
        Self {
            min: self.min.inf(p),
            max: self.max.sup(p),
        }
    }

    /// The box around both boxes.
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: self.min.inf(&other.min),
            max: self.max.sup(&other.max),
        }
    }

    /// What both boxes hold.
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            min: self.min.sup(&other.min),
            max: self.max.inf(&other.max),
        }
    }

    /// This box with a margin on every side.
    pub fn padded(&self, margin: f64) -> Self {
        let margin = Vector::repeat(margin);
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// The middle of the box; the origin if it is empty.
    pub fn centre(&self) -> Point {
        if self.is_empty() {
            Point::origin()
        } else {
            nalgebra::center(&self.min, &self.max)
        }
    }

    /// The extent along each axis; zero if the box is empty.
    pub fn size(&self) -> Vector {
        if self.is_empty() {
            Vector::zeros()
        } else {
            self.max - self.min
        }
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }

    /// The distance from a point to the box; zero inside it.
    pub fn distance(&self, p: &Point) -> f64 {
        (self.min - p)
            .sup(&(p - self.max))
            .sup(&Vector::zeros())
            .norm()
    }
}
