//! Sizes by circular elements and by a swept ball (Y14.5.1 2.3.2.2, 2.3.2.3 and 2.3.3.3).
//!
//! The spine runs through the feature's cross sections, and may lie anywhere in each.

use std::f64::consts::FRAC_PI_2;

use super::body::{Body, Local};
use super::circle::{self, Ball};
use crate::evaluate::field::{Cut, Field, Sampling, Section};
use crate::evaluate::{Context, Result};
use crate::fit::{self, Association, Side, Size, Target};
use crate::shape::twist::Twists;
use crate::shape::{Point, Uv, Vector, extremes};

/// A section that cannot beat the best by this much is not fitted, in millimetres.
const NEGLIGIBLE: f64 = 1e-6;
/// The points of each wall, where it is narrowest, among which the closest pair is looked for.
const NARROWEST: usize = 256;
/// The mean number of points in one slice of a cylinder.
const SLICE: usize = 8;

/// A cross section of a cylinder that surrounds a circle, about the least-squares axis.
pub(super) struct Ring {
    /// Its samples, in order round it.
    pub points: Vec<Uv>,
    /// Near the centre of its least-squares circle.
    pub centre: Uv,
    level: f64,
}

/// A cylinder, to be cut into rings.
pub(super) struct Tube<'b> {
    field: &'b Field,
    /// The measured points about the least-squares axis, in slices along it.
    points: Vec<Vector>,
    /// Where each slice starts among the points, and where the last ends.
    starts: Vec<usize>,
    /// The lowest level, and the slices in a millimetre.
    slicing: [f64; 2],
    /// The least and the greatest distance of a point from the axis.
    radii: [f64; 2],
}

/// The sizes of a feature by swept balls and, for a cylinder, by circular elements: the inner first.
pub(super) struct Swept {
    pub balls: [f64; 2],
    pub circles: Option<[f64; 2]>,
}

impl<'b> Tube<'b> {
    pub fn new(body: &'b Body) -> Self {
        let field = &body.fields[0];
        let (chart, count) = (field.chart(), body.points().len() / SLICE + 1);
        let [low, high] = extremes(field.sites().iter().map(|site| site[1]));
        let radius = |deviation: &f64| chart.meridian_at(0.0).0[0] + chart.sign() * deviation;
        let [shallow, deep] = extremes(field.deviations().iter().copied());
        let mut tube = Self {
            field,
            points: vec![Vector::zeros(); body.points().len()],
            starts: vec![0; count + 1],
            slicing: [low, count as f64 / (high - low).max(NEGLIGIBLE)],
            radii: extremes([shallow, deep].iter().map(radius)),
        };
        for site in field.sites() {
            let slice = tube.slice(site[1]);
            tube.starts[slice + 1] += 1;
        }
        for slice in 0..count {
            tube.starts[slice + 1] += tube.starts[slice];
        }
        let mut next = tube.starts.clone();
        for (site, point) in field.sites().iter().zip(body.points()) {
            let place = &mut next[tube.slice(site[1])];
            tube.points[*place] = chart.placement().local(point);
            *place += 1;
        }
        tube
    }

    fn slice(&self, level: f64) -> usize {
        (((level - self.slicing[0]) * self.slicing[1]) as usize).min(self.starts.len() - 2)
    }

    /// The ring of a section, if it surrounds a circle.
    pub fn ring(&self, section: &Section) -> Option<Ring> {
        self.rings(std::slice::from_ref(section)).pop()
    }

    fn rings(&self, sections: &[Section]) -> Vec<Ring> {
        let (sign, mut spokes) = (self.field.chart().sign(), Vec::<Uv>::new());
        let ring = |section: &Section| {
            let count = section.deviations.len();
            if spokes.len() != count {
                let (sin, cos) = section.step.sin_cos();
                let next = |[x, y]: &Uv| Some([x * cos - y * sin, x * sin + y * cos]);
                spokes = (std::iter::successors(Some([1.0, 0.0]), next).take(count)).collect();
            }
            let (sin, cos) = section.start.sin_cos();
            let point = |([x, y], deviation): (&Uv, &f64)| {
                let radius = section.scale + sign * deviation;
                [(x * cos - y * sin) * radius, (x * sin + y * cos) * radius]
            };
            let mut points: Vec<Uv> = spokes.iter().zip(&section.deviations).map(point).collect();
            let sum =
                |points: &[Uv]| (points.iter()).fold([0.0; 2], |[x, y], at| [x + at[0], y + at[1]]);
            // The first harmonic of the radius is the centre's offset, and whole circles sum to nothing.
            let mut harmonic = sum(&points);
            if harmonic[0].is_nan() {
                points.retain(|point| !point[0].is_nan());
                let out = |at: &Uv| {
                    at.map(|part| {
                        part * (1.0 - section.scale / circle::square(*at, [0.0; 2]).sqrt())
                    })
                };
                harmonic = sum(&points.iter().map(out).collect::<Vec<_>>());
            }
            (points.len() == count || section.widest_gap() < FRAC_PI_2).then(|| Ring {
                centre: harmonic.map(|part| 2.0 * part / points.len() as f64),
                level: section.level,
                points,
            })
        };
        sections.iter().filter_map(ring).collect()
    }

    /// The diameter of a ring's associated circle, whose material is taken to lie inside it.
    pub fn circle(&self, context: &Context, ring: &Ring, association: Association) -> Result<f64> {
        let (axis, radius) = (Vector::z_axis(), self.radii[0].midpoint(self.radii[1]));
        let raised = |[x, y]: &Uv| Point::new(*x, *y, 0.0);
        let circle = Target::Cylinder {
            origin: raised(&ring.centre),
            axis,
            radius,
            side: Side::External,
        };
        let points: Vec<Point> = ring.points.iter().map(raised).collect();
        let within = Twists::plane(&Point::origin(), &axis);
        let found = fit::associate(&[(circle, &points)], &within, association, Size::Free)?;
        context.trust(&found.fit);
        Ok(2.0 * (radius + found.offset))
    }

    /// The measured point that is nearest to a centre at a level, if its squared distance is `below`.
    fn beside(&self, level: f64, centre: Uv, below: f64) -> Option<(f64, Vector)> {
        let across = (self.radii[0] - circle::square(centre, [0.0; 2]).sqrt()).max(0.0);
        let reach = (below - across * across).max(0.0).sqrt();
        let (from, to) = (self.slice(level - reach), self.slice(level + reach));
        let (centre, mut nearest) = (Vector::new(centre[0], centre[1], level), (below, None));
        for point in &self.points[self.starts[from]..self.starts[to + 1]] {
            let distance = (point - centre).norm_squared();
            if distance < nearest.0 {
                nearest = (distance, Some(point));
            }
        }
        Some((nearest.0, nearest.1? - Vector::z() * level))
    }

    /// The largest ball within a ring. A ring can hold several, so more are looked for while the radius
    /// is less than `enough`.
    fn inscribed(
        &self,
        ring: &Ring,
        enough: f64,
        beside: &impl Fn(Uv, f64) -> Option<(f64, Vector)>,
    ) -> Ball {
        let (form, [x, y]) = (self.radii[1] - self.radii[0], ring.centre);
        let mut best = circle::inscribed(&ring.points, ring.centre, beside);
        for start in [[x + form, y], [x - form, y], [x, y + form], [x, y - form]] {
            if best.radius >= enough {
                break;
            }
            let rival = circle::inscribed(&ring.points, start, beside);
            best = if rival.radius > best.radius {
                rival
            } else {
                best
            };
        }
        best
    }

    /// The largest ball that is centred in a ring's plane, or any with a radius of `enough`.
    pub fn ball(&self, ring: &Ring, enough: f64) -> Ball {
        let beside = |centre, below| self.beside(ring.level, centre, below);
        self.inscribed(ring, enough, &beside)
    }

    /// The radius of the largest ball that passes a ring. It is tightest between the points that it touches.
    fn passing_ball(&self, ring: &Ring, enough: f64) -> f64 {
        let here = self.ball(ring, enough);
        if here.rise.powi(2) <= NEGLIGIBLE * here.radius {
            return here.radius;
        }
        let through = [0.0, ring.level + here.rise];
        let between = (self.field).section_through(Cut::Rings, through, Sampling::default());
        self.ring(&between).map_or(here.radius, |ring| {
            (self.ball(&ring, enough.min(here.radius)).radius).min(here.radius)
        })
    }

    /// The largest ball that passes through and the smallest whose path holds the surface, with the least
    /// inscribed and the greatest circumscribed circle.
    fn swept(&self) -> Option<Swept> {
        let rings = self.rings(&(self.field).critical_sections(Cut::Rings, Sampling::default()));
        let reach = |sign: f64| -> Vec<f64> {
            let each = rings.iter();
            each.map(|ring| circle::outermost(&ring.points, ring.centre, sign).0)
                .collect()
        };
        let (near, far) = (reach(-1.0), reach(1.0));
        let nearer = rings.iter().zip(&near).map(|(ring, &own)| {
            (self.beside(ring.level, ring.centre, own)).map_or(own, |found| found.0)
        });
        let ball = least(&rings, nearer.map(f64::sqrt), |ring, enough| {
            self.passing_ball(ring, enough)
        })?;
        let inner = least(&rings, near.into_iter().map(f64::sqrt), |ring, enough| {
            self.inscribed(ring, enough, &|_, _| None).radius
        })?;
        let outer = -least(&rings, far.iter().map(|own| -own.sqrt()), |ring, enough| {
            -circle::circumscribed(&ring.points, ring.centre, -enough)
        })?;
        Some(Swept {
            balls: [2.0 * ball, 2.0 * outer],
            circles: Some([2.0 * inner, 2.0 * outer]),
        })
    }
}

/// The least `value` of any ring, given a bound below each. `value` is told the least so far.
fn least(
    rings: &[Ring],
    bounds: impl Iterator<Item = f64>,
    value: impl Fn(&Ring, f64) -> f64,
) -> Option<f64> {
    let mut ranked: Vec<(f64, &Ring)> = bounds.zip(rings).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = f64::INFINITY;
    for (bound, ring) in ranked {
        if bound >= best - NEGLIGIBLE / 2.0 {
            break;
        }
        best = best.min(value(ring, best));
    }
    best.is_finite().then_some(best)
}

/// The largest ball that can be swept within a feature, and the smallest whose path holds its surface.
/// `None` if no section is complete enough to hold one.
pub(super) fn sizes(context: &Context, body: &Body, locals: &[Local]) -> Result<Option<Swept>> {
    let balls = match body.nominal() {
        Target::Cylinder { .. } => return Ok(Tube::new(body).swept()),
        // A sphere's spine is a point, so the balls are its envelopes.
        Target::Sphere { .. } => {
            let inner = body.size(context, Association::inscribed(body.side))?;
            inner
                .zip(body.size(context, Association::circumscribed(body.side))?)
                .map(Into::into)
        }
        _ => {
            let [least, most] = extremes(locals.iter().map(|local| local.size));
            let [first, second] = [0, 1].map(|wall| {
                let mut own: Vec<&Local> =
                    locals.iter().filter(|local| local.wall == wall).collect();
                if own.len() > NARROWEST {
                    own.select_nth_unstable_by(NARROWEST, |a, b| a.size.total_cmp(&b.size));
                    own.truncate(NARROWEST);
                }
                own
            });
            let pairs = first
                .iter()
                .flat_map(|a| second.iter().map(move |b| (a.at - b.at).norm_squared()));
            Some([least.min(extremes(pairs)[0].sqrt()), most])
        }
    };
    Ok(balls.map(|balls| Swept {
        balls,
        circles: None,
    }))
}
