//! Datums in any cross section or longitudinal section: `[ACS]` and `[ALS]` (ISO 5459 rule 4).
//!
//! In each section the part is seated again, on the lines that the plane cuts from its datum features.
//! Each point of the toleranced feature then moves as its own section does. So an evaluator finds
//! every section's datum where the frame's is, and needs to know nothing of it.

mod planes;
mod surface;

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;

use self::planes::Planes;
use self::surface::Surface;
use super::DatumFrame;
use super::simulator::{Kind, Piece, Simulator};
use crate::evaluate::{Context, Element, Member, Result, Unjudged};
use crate::shape::feature::Geometry;
use crate::shape::twist::{SAME_DIRECTION, Twists};
use crate::shape::{Motion, Point, extremes};
use crate::spec::{Characteristic, Compartment, DatumModifier, Modifier, Tolerance};

/// The fewest and the most steps between sections. There are two for each spacing of the points.
const STEPS: [usize; 2] = [48, 240];
/// A section gives a datum if this share of its line was scanned, beside the best scanned section's.
const WHOLE: f64 = 0.75;
/// The outermost sections lie this share of the way inside the feature, so that they cut it.
const INSET: f64 = 1e-6;

const MARKS: [(Modifier, DatumModifier); 2] = [
    (Modifier::AnyCrossSection, DatumModifier::AnyCrossSection),
    (
        Modifier::AnyLongitudinalSection,
        DatumModifier::AnyLongitudinalSection,
    ),
];

/// Whether a tolerance's datums are established in each section.
pub fn is_sectioned(tolerance: &Tolerance) -> bool {
    marks(tolerance).next().is_some()
}

fn marks(tolerance: &Tolerance) -> impl Iterator<Item = (Modifier, DatumModifier)> {
    let frame = &tolerance.frame;
    let stated = |&(above, after): &(Modifier, DatumModifier)| {
        frame
            .datums
            .iter()
            .any(|datum| frame.has(above) || datum.has(after))
    };
    MARKS.into_iter().filter(stated)
}

/// How the part moves in each section, from its pose in the frame.
pub(super) struct Sections {
    planes: Planes,
    /// The level and the motion of each section that has datums, by rising level.
    seated: Vec<(f64, Motion)>,
    /// How far in level a point may lie from the nearest of them.
    reach: f64,
}

/// A datum with the surfaces of each of its pieces.
type Cut<'s, 'a> = (&'s Simulator<'a>, Vec<Vec<Surface<'a>>>);

impl<'a> DatumFrame<'a> {
    /// This frame with its datums in each section, and the tolerance as it then applies.
    pub(in crate::evaluate) fn by_sections(
        &self,
        part: &Context,
        tolerance: &Tolerance,
    ) -> Result<(Self, Tolerance)> {
        let [(above, after)] = marks(tolerance).collect::<Vec<_>>()[..] else {
            return Err(Unjudged::unsupported(
                "it applies both in any cross section and in any longitudinal one",
            ));
        };
        if self.locked {
            return Err(Unjudged::unsupported(
                "datums in each section give no one pose for a simultaneous requirement",
            ));
        } else if self.can_shift() {
            return Err(Unjudged::unsupported(
                "a datum at a material boundary has no sections",
            ));
        }
        let (context, frame) = (part.fresh(), &tolerance.frame);
        let meant = |(datum, _): &(&Compartment, &Simulator)| frame.has(above) || datum.has(after);
        let meant: Vec<_> = frame
            .datums
            .iter()
            .zip(self.simulators.iter())
            .filter(meant)
            .collect();
        let simulators: Vec<&Simulator> = meant.iter().map(|(_, simulator)| *simulator).collect();
        let planes = Planes::of(
            &context,
            tolerance,
            &simulators,
            above == Modifier::AnyLongitudinalSection,
        )?;
        let mut cuts: Vec<Cut> = Vec::new();
        for (datum, simulator) in meant {
            let surfaces = |piece: &Piece<'a>| {
                piece
                    .patches
                    .iter()
                    .map(|patch| Surface::new(patch, &self.pose))
                    .collect()
            };
            // An end face lies in a cross section, and targets have places of their own.
            let is_cut = !simulator.has_targets()
                && simulator.patches().any(|(_, patch)| {
                    let places = patch.face.sample(8, 0).into_iter().map(|at| at.point);
                    places.into_iter().any(|place| {
                        planes
                            .slide(patch.face, &place, planes.level(&place))
                            .is_some()
                    })
                });
            if is_cut {
                cuts.push((
                    simulator,
                    simulator
                        .pieces
                        .iter()
                        .map(surfaces)
                        .collect::<Result<_>>()?,
                ));
            } else if datum.has(after) {
                return Err(Unjudged::unsupported(format!(
                    "its sections do not cut datum feature {}",
                    simulator.name
                )));
            }
        }
        let mut sectioned = self.clone();
        if !cuts.is_empty() {
            sectioned.sections = Some(Arc::new(Sections::seat(&context, planes, &cuts)?));
            context.assume(format!(
                "Its datums are established in each section by themselves, as {} asks.",
                after.word()
            ));
        }
        let notes = std::mem::take(&mut *context.ledger());
        sectioned.notes.assumptions.extend(notes.assumptions);
        sectioned.notes.unconverged |= notes.unconverged;
        // The toleranced feature is cut together with its datum, unless its zone is of a whole surface.
        let mut tolerance = tolerance.clone();
        if !matches!(
            frame.characteristic,
            Characteristic::SurfaceProfile | Characteristic::TotalRunout
        ) {
            tolerance.frame.modifiers.insert(above);
        }
        Ok((sectioned, tolerance))
    }

    /// A feature as this frame's pose should take it: each point moved with its section, if there are any.
    pub(in crate::evaluate) fn in_sections<'m>(
        &self,
        context: &Context,
        mut member: Member<'m>,
    ) -> Result<Member<'m>> {
        let Some(sections) = &self.sections else {
            return Ok(member);
        };
        context.honour([Element::DatumSection]);
        let (count, back) = (member.count(), self.pose.inverse());
        for patch in &mut member.patches {
            let carried = patch
                .points
                .iter()
                .filter_map(|point| sections.carry(self.pose * point));
            patch.points = carried.map(|point| back * point).collect();
        }
        member.patches.retain(|patch| !patch.points.is_empty());
        if member.patches.is_empty() && count > 0 {
            return Err(Unjudged::unsupported(
                "no section cuts both the feature and its datum",
            ));
        } else if member.count() < count {
            member.restricted = true;
            context.assume("Only the sections that also cut the scanned datum feature are judged.");
        }
        Ok(member)
    }
}

impl Sections {
    fn seat(context: &Context, planes: Planes, cuts: &[Cut]) -> Result<Self> {
        let surfaces = || cuts.iter().flat_map(|(_, pieces)| pieces.iter().flatten());
        let places = || surfaces().flat_map(|surface| &surface.places);
        let spacing = surfaces()
            .map(|surface| surface.spacing)
            .fold(f64::INFINITY, f64::min);
        // The levels, and the length of one unit of them.
        let (low, high, unit) = match planes {
            Planes::Across(_) => {
                let levels = places().map(|place| planes.level(place));
                let [low, high] = extremes(levels);
                (low + INSET * (high - low), high - INSET * (high - low), 1.0)
            }
            Planes::Through(at) => (
                0.0,
                PI,
                places()
                    .map(|place| at.local(place).xy().norm())
                    .fold(spacing, f64::max),
            ),
        };
        let steps = ((2.0 * (high - low) * unit / spacing) as usize).clamp(STEPS[0], STEPS[1]);
        let step = (high - low) / steps as f64;
        let cut_at = |number: usize| {
            let level = low + step * number as f64;
            (
                level,
                cuts.iter()
                    .map(|cut| in_section(cut, &planes, level))
                    .collect::<Vec<_>>(),
            )
        };
        let all: Vec<_> = (0..=steps).into_par_iter().map(cut_at).collect();
        let best = |index: usize| {
            all.iter()
                .map(|(_, datums)| datums[index].1)
                .fold(f64::MIN_POSITIVE, f64::max)
        };
        let best: Vec<f64> = (0..cuts.len()).map(best).collect();
        let seat = |(level, datums): &(f64, Vec<(Simulator, f64)>)| {
            let whole = datums
                .iter()
                .zip(&best)
                .all(|((_, seen), best)| *seen >= WHOLE * best);
            let seated = |pose: Motion, (datum, _): &(Simulator, f64)| datum.seat(context, &pose);
            whole.then(|| Ok((*level, datums.iter().try_fold(Motion::identity(), seated)?)))
        };
        let seated = all.par_iter().filter_map(seat).collect::<Vec<Result<_>>>();
        let seated = seated.into_iter().collect::<Result<Vec<_>>>()?;
        if seated.len() < 2 {
            return Err(Unjudged::not_measured(
                "too little of its datum features was scanned to give sections",
            ));
        }
        Ok(Self {
            planes,
            seated,
            reach: step.max(spacing / unit),
        })
    }

    /// A point of the frame, moved as its section is. `None` where no section has datums.
    fn carry(&self, point: Point) -> Option<Point> {
        let level = self.planes.level(&point);
        let next = self
            .seated
            .partition_point(|(own, _)| *own < level)
            .clamp(1, self.seated.len() - 1);
        let [(from, first), (to, second)] = [self.seated[next - 1], self.seated[next]];
        let near = (level - from).abs().min((level - to).abs()) <= self.reach;
        near.then(|| (first * point).lerp(&(second * point), (level - from) / (to - from)))
    }
}

/// A datum's simulator in the plane at a level, and the share of its line there that was scanned.
fn in_section<'a>(
    (whole, surfaces): &Cut<'_, 'a>,
    planes: &Planes,
    level: f64,
) -> (Simulator<'a>, f64) {
    let (origin, normal) = planes.plane(level);
    let (mut pieces, mut seen, mut nominal) = (Vec::new(), 0, 0);
    for (piece, surfaces) in whole.pieces.iter().zip(surfaces) {
        let mut patches = Vec::new();
        for (patch, places) in surfaces
            .iter()
            .map(|surface| surface.section(planes, level))
        {
            (seen, nominal) = (seen + patch.points.len(), nominal + places);
            patches.extend(Some(patch).filter(|patch| !patch.points.is_empty()));
        }
        // The cross section of a cone is a circle, which has a size of its own.
        let round = matches!(planes, Planes::Across(_))
            && matches!(
                piece.feature.geometry,
                Geometry::Cone(_) | Geometry::Revolution(_)
            );
        let kind = if round { Kind::Size } else { piece.kind };
        if !patches.is_empty() {
            pieces.push(Piece {
                spread: piece.spread,
                ..Piece::new(piece.letter, piece.feature.clone(), patches, kind)
            });
        }
    }
    let before = whole.before.intersection(&Twists::plane(&origin, &normal));
    let in_plane = (whole.slides.iter())
        .filter_map(|along| (along - *normal * along.dot(&normal)).try_normalize(SAME_DIRECTION));
    let simulator = Simulator {
        name: whole.name.clone(),
        pieces,
        centre: whole.centre,
        invariants: whole.invariants.clone(),
        after: before.intersection(&whole.after),
        before,
        slides: in_plane.collect(),
        progresses: whole.progresses,
        hull: None,
        section: Some(normal),
    };
    (simulator, seen as f64 / nominal.max(1) as f64)
}
