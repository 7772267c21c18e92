//! Chooses the face that best explains a point.

use super::field::{FIT_IN_SIGMAS, Field, Stand};
use super::label::{Fate, Label, Scene};
use crate::extract::sweep::Contact;
use crate::extract::tree::Neighbour;
use crate::shape::{Bounds, Nearest};

/// The share of a face's points that are dents, burrs or strays rather than noise, and the
/// distance in mm beyond which these grow rare.
const STRAY_SHARE: f64 = 0.01;
const STRAY_SCALE: f64 = 0.05;
/// The share of the points that a fit of their face is too smooth for.
const WIDE_SHARE: f64 = 0.1;
/// How far, in mm, a face's points may lie past its edge because the model's faces do not meet.
const GAP: f64 = 0.01;
/// A step past the face's edge counts as much as this many steps off its surface.
const OVERHANG_COST: f64 = 3.0;
/// A point within this many standard deviations of its face stays there.
const CLOSE_IN_SIGMAS: f64 = FIT_IN_SIGMAS - 0.5;
/// How much less likely a face is if the point's own normal rules it out.
const FACING_AWAY: f64 = 1e-4;

/// The label of a point by the nearest nominal face.
#[inline(always)]
pub fn nearest(scene: &Scene<'_>, at: usize, contact: Contact<'_>) -> Label {
    let nominal = scene.nominal;
    match contact {
        Contact::Foot { face, distance } => {
            let (own, point) = (nominal.face(face), &scene.points[at]);
            if !scene.normals.is_empty() && scene.faces_away(at, &own.distance(point).1) {
                return searched(scene, at, own.nearest(point));
            }
            Label {
                face: face as u32,
                deviation: distance as f32,
                residual: distance as f32,
                fate: if distance.abs() <= nominal.reach {
                    Fate::Loose
                } else {
                    Fate::Far
                },
                interior: true,
                is_excused: false,
            }
        }
        Contact::Searched(Some(found)) => searched(scene, at, *found),
        Contact::Searched(None) => Label::CLUTTER,
    }
}

fn searched(scene: &Scene<'_>, at: usize, mut found: Nearest) -> Label {
    let nominal = scene.nominal;
    if found.distance.abs() <= nominal.reach && scene.faces_away(at, &found.normal) {
        let mut candidates = Vec::new();
        (nominal.shape).candidates(&scene.points[at], nominal.reach, &mut candidates);
        let facing = candidates
            .iter()
            .find(|other| other.interior && !scene.faces_away(at, &other.normal));
        found = facing.copied().unwrap_or(found);
    }
    Label {
        face: nominal.place(found.face) as u32,
        deviation: deviation(scene, at, &found) as f32,
        residual: found.distance as f32,
        fate: if found.distance.abs() <= nominal.reach {
            Fate::Loose
        } else {
            Fate::Far
        },
        interior: found.interior,
        is_excused: false,
    }
}

fn deviation(scene: &Scene<'_>, at: usize, found: &Nearest) -> f64 {
    match found.interior {
        true => found.distance,
        false => {
            scene
                .nominal
                .face(scene.nominal.place(found.face))
                .distance(&scene.points[at])
                .0
        }
    }
}

/// Labels points by the faces as they were found to be.
pub struct Chooser<'a> {
    scene: &'a Scene<'a>,
    fields: &'a [Field],
    noise: f64,
    /// The box that holds the points of each group that is well out of place, and its extent.
    displaced: Vec<(Bounds, f64)>,
    /// For each face, how far from its edges the points of the faces beside it may lie.
    fringes: Vec<f64>,
    /// For each face, [`Field::as_offset`] with the heights that need no second look.
    offsets: Vec<(f64, [f64; 2])>,
}

/// One face's case for having given a point.
struct Claim {
    label: Label,
    /// How likely the point is on this face.
    likelihood: f64,
    /// The same if the face's form error is not believed beyond its usual heights. Points of
    /// another face that were fitted by mistake bear each other out.
    doubted: f64,
    /// Whether the point would be like the face's others.
    is_usual: bool,
}

/// Lists that a thread uses again from point to point.
#[derive(Default)]
pub struct Scratch {
    candidates: Vec<Nearest>,
    neighbours: Vec<Neighbour>,
    claims: Vec<Claim>,
}

impl<'a> Chooser<'a> {
    pub fn new(scene: &'a Scene<'a>, fields: &'a [Field], noise: f64) -> Self {
        let displaced = (fields.iter().enumerate())
            .filter(|(_, field)| field.extent > 2.0 * FIT_IN_SIGMAS * noise)
            .map(|(group, field)| {
                (
                    scene.nominal.group_bounds(group).padded(1.5 * field.extent),
                    field.extent,
                )
            })
            .collect();
        let close = CLOSE_IN_SIGMAS * noise;
        let offset = |&group: &usize| match fields[group].as_offset() {
            Some((offset, [low, high])) => (offset, [low.max(-close), high.min(close)]),
            None => (0.0, [f64::INFINITY, f64::NEG_INFINITY]),
        };
        Self {
            offsets: scene.nominal.group_of.iter().map(offset).collect(),
            scene,
            fields,
            noise,
            displaced,
            fringes: Field::fringes(scene.nominal, fields),
        }
    }

    /// [`Chooser::confirms`] for the bulk of a scan, which its label alone shows to be in place.
    #[inline(always)]
    pub fn confirms_at_once(&self, label: &mut Label) -> bool {
        let (offset, [low, high]) = self.offsets[label.face as usize];
        let residual = f64::from(label.deviation) - offset;
        let fits = label.is_kept() && label.interior && low <= residual && residual <= high;
        if fits {
            (label.residual, label.fate) = (residual as f32, Fate::Fits);
        }
        fits
    }

    /// Whether a point lies so close to its face that it stays there. If so, its label says it.
    pub fn confirms(&self, at: usize, label: &mut Label, scratch: &mut Scratch) -> bool {
        let (nominal, point) = (self.scene.nominal, &self.scene.points[at]);
        if label.is_kept() && label.interior {
            let (face, field) = (
                nominal.face(label.face as usize),
                &self.fields[label.group(nominal)],
            );
            let Stand { residual, unusual } =
                field.stand(face, point, label.deviation.into(), &mut scratch.neighbours);
            let is_clear = || {
                let fringe = self.fringes[label.face as usize] + f64::from(label.deviation.abs());
                face.nearest_edge(point, fringe + GAP).is_none()
            };
            // Whichever face it came from, a point this close does no harm to this one.
            if residual.abs() <= CLOSE_IN_SIGMAS * self.noise && (unusual == 0.0 || is_clear()) {
                (label.residual, label.fate) = (residual as f32, Fate::Fits);
                return true;
            }
        }
        false
    }

    /// Gives a point to the face that explains it best.
    pub fn relabel(&self, at: usize, label: &mut Label, scratch: &mut Scratch) {
        let (nominal, point) = (self.scene.nominal, &self.scene.points[at]);
        let around = self
            .displaced
            .iter()
            .filter(|(bounds, _)| bounds.distance(point) == 0.0);
        let extent = around
            .map(|(_, extent)| *extent)
            .fold(2.0 * FIT_IN_SIGMAS * self.noise, f64::max);
        let own = f64::from(label.deviation.abs().max(label.residual.abs()));
        if label.fate == Fate::Far && own > 1.5 * extent {
            return;
        }
        let radius = (1.5 * extent).max(own + extent) + GAP;
        nominal
            .shape
            .candidates(point, radius, &mut scratch.candidates);
        // A face reaches as far past its nominal edge as the next face is out of place.
        let extent_of =
            |found: &Nearest| self.fields[nominal.group_of[nominal.place(found.face)]].extent;
        let allowance = scratch.candidates.iter().map(extent_of).fold(0.0, f64::max)
            + GAP.max(nominal.shape.accuracy());
        let Scratch {
            candidates,
            neighbours,
            claims,
        } = scratch;
        claims.clear();
        claims.extend(
            candidates
                .iter()
                .map(|found| self.claim(at, found, allowance, neighbours)),
        );
        let is_doubted = claims.iter().any(|claim| claim.is_usual);
        let strength = |claim: &Claim| {
            if is_doubted {
                claim.doubted
            } else {
                claim.likelihood
            }
        };
        if let Some(best) = claims
            .iter()
            .min_by(|a, b| strength(b).total_cmp(&strength(a)))
        {
            *label = best.label;
        }
    }

    fn claim(
        &self,
        at: usize,
        found: &Nearest,
        allowance: f64,
        neighbours: &mut Vec<Neighbour>,
    ) -> Claim {
        let nominal = self.scene.nominal;
        let place = nominal.place(found.face);
        let (field, deviation) = (
            &self.fields[nominal.group_of[place]],
            deviation(self.scene, at, found),
        );
        let stand = field.stand(
            nominal.face(place),
            &self.scene.points[at],
            deviation,
            neighbours,
        );
        let overhang = (found.distance.powi(2) - deviation.powi(2)).max(0.0).sqrt();
        let excess = (overhang - allowance).max(0.0);
        let Stand { residual, unusual } = stand;
        let miss = residual.hypot(OVERHANG_COST * excess);
        let normal = |sigma: f64| {
            (-0.5 * (miss / sigma).powi(2)).exp() / (sigma * std::f64::consts::TAU.sqrt())
        };
        let stray = |miss: f64| 0.5 * STRAY_SHARE * STRAY_SCALE / (miss + STRAY_SCALE).powi(2);
        let wide = if unusual == 0.0 {
            WIDE_SHARE * normal(field.wide_sigma())
        } else {
            0.0
        };
        let likelihood = normal(field.sigma) + wide + stray(miss);
        let facing = if self.scene.faces_away(at, &found.normal) {
            FACING_AWAY
        } else {
            1.0
        };
        let off = residual.hypot(excess);
        let fate = match off {
            _ if off <= FIT_IN_SIGMAS * field.sigma => Fate::Fits,
            _ if off <= nominal.reach => Fate::Loose,
            _ => Fate::Far,
        };
        let side = if excess > residual.abs() {
            found.distance
        } else {
            residual
        };
        let label = Label {
            face: place as u32,
            deviation: deviation as f32,
            residual: off.copysign(side) as f32,
            fate,
            interior: found.interior,
            is_excused: excess == 0.0 && field.excuses(stand),
        };
        let prior = facing / (1.0 + overhang / allowance);
        Claim {
            label,
            likelihood: prior * likelihood,
            doubted: prior
                * if unusual == 0.0 {
                    likelihood
                } else {
                    stray(miss.max(unusual))
                },
            is_usual: unusual == 0.0 && miss <= FIT_IN_SIGMAS * field.wide_sigma() && facing == 1.0,
        }
    }
}
