//! The circles and the ball of one cross section (Y14.5.1 2.3.2 and 2.3.3.3).
//!
//! A feature has hundreds of sections, each with three unknowns. These exchanges take a microsecond
//! where the general solver takes a hundred, and a test holds them to it.

use crate::shape::{Uv, Vector, extremes};

/// Squared distances that differ by less than this share are equal.
const ROUNDING: f64 = 1e-13;
/// The most exchanges of a contact. About five are usual, and stopping early only makes a circle worse.
const EXCHANGES: usize = 64;
/// How often the search for a ball starts afresh from the centre that it found.
const RECENTRINGS: usize = 8;

pub(super) fn square(a: Uv, b: Uv) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// The point of a ring with the greatest squared distance from a centre or, with a `sign` of -1, the least.
pub(super) fn outermost(ring: &[Uv], centre: Uv, sign: f64) -> (f64, Uv) {
    let mut best = (f64::NEG_INFINITY, centre);
    for &point in ring {
        let own = sign * square(point, centre);
        if own > best.0 {
            best = (own, point);
        }
    }
    (sign * best.0, best.1)
}

/// The place in the plane `z = 0` that is equally far from three points, and that distance squared.
fn equidistant([a, b, c]: &[Vector; 3]) -> Option<(Uv, f64)> {
    let (u, v) = (b - a, c - a);
    let [p, q] =
        [(u, b), (v, c)].map(|(side, end)| side.xy().norm_squared() + end.z * end.z - a.z * a.z);
    let twice = 2.0 * (u.x * v.y - u.y * v.x);
    let (x, y) = ((p * v.y - q * u.y) / twice, (q * u.x - p * v.x) / twice);
    let distance = x * x + y * y + a.z * a.z;
    (distance.is_finite()).then_some(([a.x + x, a.y + y], distance))
}

/// The barycentric coordinates of a place in a triangle, seen along `z`.
fn shares(corners: &[Vector; 3], at: Uv) -> [f64; 3] {
    let areas = [(1, 2), (2, 0), (0, 1)].map(|(from, to)| {
        let (from, to) = (corners[from], corners[to]);
        (from.x - at[0]) * (to.y - at[1]) - (from.y - at[1]) * (to.x - at[0])
    });
    let whole: f64 = areas.iter().sum();
    areas.map(|area| area / whole)
}

fn surround(corners: &[Vector; 3], at: Uv) -> bool {
    shares(corners, at).iter().all(|share| *share >= -1e-12)
}

fn raised([x, y]: Uv) -> Vector {
    Vector::new(x, y, 0.0)
}

/// The radius of the least circle round a ring (Elzinga and Hearn, Transportation Science 6, 1972).
///
/// It stops at the first circle round the ring whose radius is `enough` or less.
pub(super) fn circumscribed(ring: &[Uv], start: Uv, enough: f64) -> f64 {
    let (mut least, first) = outermost(ring, start, 1.0);
    let (mut contacts, mut centre, mut reach) = ([first; 3], first, 0.0);
    for _ in 0..EXCHANGES {
        let (distance, new) = outermost(ring, centre, 1.0);
        least = least.min(distance);
        if distance <= reach * (1.0 + ROUNDING) || least.sqrt() <= enough {
            break;
        }
        let [a, b, c] = contacts;
        let pairs = contacts.map(|old| {
            let middle = [0, 1].map(|k| old[k].midpoint(new[k]));
            Some(([new, old, old], middle))
        });
        let triples = [[new, a, b], [new, b, c], [new, a, c]]
            .map(|triple| Some((triple, equidistant(&triple.map(raised))?.0)));
        reach = f64::INFINITY;
        for (own, middle) in pairs.into_iter().chain(triples).flatten() {
            let needed = outermost(&[a, b, c, new], middle, 1.0).0;
            if needed < reach {
                (contacts, centre, reach) = (own, middle, needed);
            }
        }
    }
    least.sqrt()
}

/// A ball that is centred in a ring's plane and holds none of the points.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    pub radius: f64,
    /// The height above the plane midway between the points that it touches.
    pub rise: f64,
}

/// The largest ball near `start` within a ring, whose points are in order round it.
///
/// `beside` gives the point off the ring's plane that is nearest to a centre, if one is nearer than a
/// squared distance. About a fixed origin the squared radius is linear in the centre, but for the square
/// of its move. So each step is an exchange of the simplex method, with the origin among three contacts.
pub(super) fn inscribed(
    ring: &[Uv],
    start: Uv,
    beside: &impl Fn(Uv, f64) -> Option<(f64, Vector)>,
) -> Ball {
    let nearest = |centre: Uv, violated: f64| {
        let (distance, point) = outermost(ring, centre, -1.0);
        let off_plane = (distance >= violated).then(|| beside(centre, distance));
        off_plane.flatten().unwrap_or((distance, raised(point)))
    };
    let (mut origin, mut best) = (start, None::<Ball>);
    for _ in 0..RECENTRINGS {
        let count = ring.len();
        let fan = (2..count).map(|next| [0, next - 1, next]);
        let triangles = [[0, count / 3, 2 * count / 3]].into_iter().chain(fan);
        let mut triangles = triangles.map(|corners| corners.map(|index| raised(ring[index])));
        let Some(mut contacts) = triangles.find(|corners| surround(corners, origin)) else {
            break;
        };
        let mut settled = None;
        for _ in 0..EXCHANGES {
            let Some((centre, reach)) = equidistant(&contacts) else {
                break;
            };
            let violated = reach * (1.0 - ROUNDING);
            let (distance, new) = nearest(centre, violated);
            if distance >= violated {
                settled = Some((centre, distance.sqrt()));
                break;
            }
            let (held, taken) = (shares(&contacts, origin), shares(&contacts, [new.x, new.y]));
            let ratio = |k: &usize| held[*k] / taken[*k];
            let leaving = (0..3).filter(|&k| taken[k] > 1e-9);
            let Some(leaving) = leaving.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else {
                break;
            };
            contacts[leaving] = new;
        }
        let Some((centre, radius)) = settled else {
            break;
        };
        let [low, high] = extremes(contacts.iter().map(|contact| contact.z));
        let rise = low.midpoint(high);
        best = Some(Ball { radius, rise });
        if surround(&contacts, centre) {
            break;
        }
        origin = centre;
    }
    best.unwrap_or_else(|| {
        let (distance, point) = nearest(start, 0.0);
        Ball {
            radius: distance.sqrt(),
            rise: point.z,
        }
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::fit::{Association, Side, Size, Target, associate};
    use crate::shape::Point;
    use crate::shape::twist::Twists;

    #[test]
    fn the_exchanges_agree_with_the_general_solver() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for case in 0..60 {
            let (lobes, noise) = (f64::from(case % 5), [0.0, 0.002, 0.01][case as usize % 3]);
            let mut on_shaft = |angle: f64, z: f64| {
                let radius = 5.0 + 0.01 * (lobes * angle).cos() + noise * random.random::<f64>();
                Point::new(radius * angle.cos(), radius * angle.sin(), z)
            };
            // Every other ring lacks an eighth of its circle.
            let angles = (0..96 - 12 * (case % 2)).map(|k| f64::from(k) * TAU / 96.0);
            let flat: Vec<Point> = angles.map(|angle| on_shaft(angle, 0.0)).collect();
            let others = (0..200).map(|k| on_shaft(f64::from(k), f64::from(k - 100) / 300.0));
            let others: Vec<Point> = others.collect();
            let ring: Vec<Uv> = flat.iter().map(|point| [point.x, point.y]).collect();
            let solved = |points: &[Point], association| {
                let ball = Target::Sphere {
                    centre: Point::origin(),
                    radius: 5.0,
                    side: Side::External,
                };
                let within = Twists::plane(&Point::origin(), &Vector::z_axis());
                let found = associate(&[(ball, points)], &within, association, Size::Free);
                5.0 + found.unwrap().offset
            };
            let outer = circumscribed(&ring, [0.0; 2], 0.0);
            assert!(
                (outer - solved(&flat, Association::Mating)).abs() < 1e-8,
                "{case}"
            );
            let beside = |centre: Uv, below: f64| {
                let each = others
                    .iter()
                    .map(|at| ((at.coords - raised(centre)).norm_squared(), at.coords));
                each.filter(|own| own.0 < below)
                    .min_by(|a, b| a.0.total_cmp(&b.0))
            };
            let inner = inscribed(&ring, [0.0; 2], &beside).radius;
            let all = [&flat[..], &others[..]].concat();
            // Local optima differ by the square of the form error over the radius, at most.
            let short = solved(&all, Association::MinimumMaterial) - inner;
            assert!((-1e-8..2e-5).contains(&short), "{case}: {short}");
        }
    }
}
