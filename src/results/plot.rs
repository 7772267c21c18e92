//! Data for the plots of a report, taken while a requirement is evaluated.

use crate::shape::extremes;

/// What a report can draw of one result. Each holds a few hundred values at most.
#[derive(Clone, Debug, PartialEq)]
pub enum Plot {
    /// The worst section of a roundness or a circular run-out.
    Polar {
        /// Each sample's angle in degrees, and its radial deviation.
        samples: Vec<[f64; 2]>,
    },
    /// The members of a pattern about their true positions.
    Target {
        /// The names of the two axes across the holes.
        axes: [String; 2],
        /// Each member's offset along them, in the order of the result's members.
        offsets: Vec<[f64; 2]>,
    },
    /// The signed deviations of a profile or a form.
    Histogram {
        /// The deviations at the outer edges of the first and last bin.
        range: [f64; 2],
        /// The points in each of the equal bins.
        counts: Vec<u32>,
        /// The zone's boundaries.
        zone: [f64; 2],
    },
}

impl Plot {
    /// The bins of a histogram.
    const BINS: usize = 41;

    /// A histogram of signed deviations, whose range holds them all and the zone.
    pub fn histogram(deviations: &[f64], zone: [f64; 2]) -> Self {
        let range = extremes(zone.into_iter().chain(deviations.iter().copied()));
        let per_bin = Self::BINS as f64 / (range[1] - range[0]).max(f64::MIN_POSITIVE.sqrt());
        let mut counts = vec![0; Self::BINS];
        for deviation in deviations {
            counts[(((deviation - range[0]) * per_bin) as u32 as usize).min(Self::BINS - 1)] += 1;
        }
        Self::Histogram {
            range,
            counts,
            zone,
        }
    }
}
