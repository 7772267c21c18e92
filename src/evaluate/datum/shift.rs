//! Datum shift: the motion of a part within its datums' material boundaries (ASME Y14.5.1 4.7.9).

use super::DatumFrame;
use super::simulator::{Kind, Simulator};
use super::unknowns::Sizes;
use crate::evaluate::verdict::ROUNDING;
use crate::evaluate::{Context, Result, Unjudged, gauge};
use crate::fit::{Group, Objective, Problem};
use crate::shape::feature::Geometry;
use crate::shape::twist::{Twist, Twists};
use crate::shape::{Motion, Point, Vector, extremes};

/// The highest of many noisy points stands about this many standard deviations above the surface.
const NOISE_PEAK: f64 = 4.5;
/// Room that is left within a boundary that a feature only just clears, in millimetres.
const ROOM: f64 = 1e-7;
/// How often a shift is repeated where a lower datum has to be seated again after it.
const RESEATS: usize = 4;

/// A run of datums at material boundaries, and the motions that the part may make within them.
#[derive(Clone)]
pub(super) struct Stage {
    /// The index of its first simulator.
    first: usize,
    freedom: Twists,
}

/// One stage for each run of bounded simulators.
pub(super) fn stages(simulators: &[Simulator]) -> Vec<Stage> {
    let starts = (0..simulators.len())
        .filter(|&at| simulators[at].is_bounded() && (at == 0 || !simulators[at - 1].is_bounded()));
    let stage = |first: usize| {
        let touching = simulators[first..]
            .iter()
            .filter(|lower| !lower.is_bounded());
        Stage {
            first,
            freedom: touching.fold(simulators[first].before.clone(), |free, lower| {
                lower.staying_seated(&free)
            }),
        }
    };
    starts.map(stage).collect()
}

impl<'a> DatumFrame<'a> {
    /// How often a shift is worth repeating.
    pub(in crate::evaluate) fn shift_rounds(&self) -> usize {
        let lower = self
            .stages
            .first()
            .map_or(&[][..], |stage| &self.simulators[stage.first..]);
        if lower.iter().all(Simulator::is_bounded) {
            1
        } else {
            RESEATS
        }
    }

    /// The pose within the boundaries that suits `zones` best. If `orients`, the zones may translate.
    pub(in crate::evaluate) fn shifted<'p>(
        &'p self,
        context: &Context,
        from: &Motion,
        orients: bool,
        zones: &dyn Fn(&mut Problem<'p>),
    ) -> Result<Motion> {
        let mut pose = *from;
        for stage in &self.stages {
            let mut problem = Problem::new(&stage.freedom).starting_at(&pose).loose();
            zones(&mut problem);
            for along in [Vector::x(), Vector::y(), Vector::z()]
                .into_iter()
                .filter(|_| orients)
            {
                let travel = problem.variable();
                problem.slide_groups(travel, along);
            }
            self.add_boundaries(&mut problem, stage, Some(self.ease + ROOM));
            pose = self.reseat(
                context,
                stage,
                context.solve(&problem, Objective::Minimax)?.motion,
            )?;
        }
        Ok(pose)
    }

    /// Moves the part until its datum features clear their boundaries. If none does, there is no frame.
    pub(super) fn clear_boundaries(&mut self, context: &Context) -> Result<()> {
        let Some(stage) = self.stages.first() else {
            return Ok(());
        };
        let intrusion = |freedom: &Twists, pose: &Motion| {
            let mut problem = Problem::new(freedom).starting_at(pose).loose();
            self.add_boundaries(&mut problem, stage, None);
            context.solve(&problem, Objective::Minimax)
        };
        let mut pose = self.pose;
        let mut depth = intrusion(&Twists::none(), &pose)?.value;
        if depth > 0.0 {
            pose = self.reseat(context, stage, intrusion(&stage.freedom, &pose)?.motion)?;
            depth = intrusion(&Twists::none(), &pose)?.value;
        }
        let names: Vec<&str> = self
            .simulators
            .iter()
            .filter(|one| one.is_bounded())
            .map(|one| one.name.as_str())
            .collect();
        let names = names.join(" and ");
        if depth
            > NOISE_PEAK * context.excused_noise()
                + context.conventions.guard_band
                + context.shape.accuracy().max(ROUNDING)
        {
            return Err(Unjudged::fails(format!(
                "the part does not fit the material boundary of datum {names}, by {depth:.4} mm"
            )));
        }
        if depth > ROUNDING {
            context.warn(format!("Datum {names} passes its material boundary by {depth:.4} mm, which the scan cannot resolve."));
        }
        (self.pose, self.ease) = (pose, depth.max(0.0));
        Ok(())
    }

    /// Adds the boundaries from a stage on: as hard limits, eased by `ease`, or else as the objective.
    fn add_boundaries<'p>(&'p self, problem: &mut Problem<'p>, stage: &Stage, ease: Option<f64>) {
        for simulator in self.simulators[stage.first..]
            .iter()
            .filter(|one| one.is_bounded())
        {
            let unknowns = simulator.unknowns(problem, Sizes::Modelled);
            for (index, piece) in simulator.pieces.iter().enumerate() {
                for (patch, boundary) in piece
                    .patches
                    .iter()
                    .chain(&piece.rings)
                    .filter_map(|patch| Some((patch, piece.boundary?)))
                {
                    let group = Group::constraint(patch.target(), &*patch.points);
                    let group = ease.map_or_else(
                        || boundary.gauge(group.clone()),
                        |ease| boundary.confine(group.clone(), ease),
                    );
                    problem.add(simulator.place(group, index, &unknowns));
                }
            }
        }
    }

    /// Seats the datums below a stage again, where they apply regardless of size.
    fn reseat(&self, context: &Context, stage: &Stage, pose: Motion) -> Result<Motion> {
        let mut lower = self.simulators[stage.first..]
            .iter()
            .filter(|lower| !lower.is_bounded());
        lower.try_fold(pose, |pose, lower| lower.seat(context, &pose))
    }
}

impl Simulator<'_> {
    /// Gives its whole cylinders the rings that keep a boundary from slipping between their points.
    pub(super) fn close_gaps(
        &mut self,
        context: &Context,
        pose: &Motion,
        free: &Twists,
    ) -> Result<()> {
        for piece in self.pieces.iter_mut().filter(|piece| piece.entire) {
            let material = piece.boundary.and_then(|boundary| boundary.material());
            let (Geometry::Cylinder(cylinder), Some(material)) =
                (&piece.feature.geometry, material)
            else {
                continue;
            };
            // Where no datum says where its ends are, its own points do.
            let (axis, mut pose) = (cylinder.axis, *pose);
            if free.contains(&Twists::translation(&axis.direction)) {
                let points = piece.patches.iter().flat_map(|patch| patch.points.iter());
                let heights = points.map(|point| axis.height(&(pose * point)));
                let [low, high] = extremes(heights);
                pose.translation.vector -= *axis.direction * (low + high) / 2.0;
            }
            piece.rings = gauge::end_rings(context, cylinder, &piece.patches, material, &pose)?;
        }
        Ok(())
    }

    /// Those of `motions` after which this simulator would not move the part again, to first order.
    ///
    /// It is seated when the deviations have no part along those that its own freedoms would make.
    fn staying_seated(&self, motions: &Twists) -> Twists {
        /// Enough points of a face for an integral over it.
        const PROBES: usize = 400;
        let mut probes: Vec<(usize, Point, Vector)> = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            for patch in &piece.patches {
                let points = patch
                    .points
                    .iter()
                    .step_by(patch.points.len().div_ceil(PROBES).max(1));
                probes.extend(
                    points.map(|point| (index, *point, patch.target().measure(0, point).1)),
                );
            }
        }
        let lifts = |twist: &Twist| {
            probes
                .iter()
                .map(|(_, at, normal)| twist.velocity(at).dot(normal))
                .collect::<Vec<f64>>()
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let sized = (0..self.pieces.len())
            .filter(|&index| matches!(self.pieces[index].kind, Kind::Size | Kind::Jaw));
        let sizes = sized.map(|index| {
            probes
                .iter()
                .map(|probe| f64::from(probe.0 == index))
                .collect()
        });
        let slides = self
            .slides
            .iter()
            .map(|&along| lifts(&Twist::translation(along)));
        let absorbed: Vec<Vec<f64>> = sizes.chain(slides).collect();
        let taken = self.before.without(&self.after).basis_at(&self.centre);

        let mut basis = motions.basis_at(&self.centre);
        let mut fields: Vec<Vec<f64>> = Vec::new();
        for (index, mut field) in absorbed
            .iter()
            .cloned()
            .chain(taken.iter().map(lifts))
            .enumerate()
        {
            for earlier in &fields {
                let share = dot(&field, earlier);
                field
                    .iter_mut()
                    .zip(earlier)
                    .for_each(|(lift, along)| *lift -= share * along);
            }
            let length = dot(&field, &field).sqrt();
            if length < 1e-9 {
                continue;
            }
            field.iter_mut().for_each(|lift| *lift /= length);
            if index >= absorbed.len() {
                basis = across(&basis, &|twist| {
                    dot(&lifts(twist), &field) / (probes.len() as f64).sqrt()
                });
            }
            fields.push(field);
        }
        Twists::spanned_by(&basis, &self.centre)
    }
}

/// A basis of the combinations of unit twists on which `work` vanishes.
fn across(basis: &[Twist], work: &dyn Fn(&Twist) -> f64) -> Vec<Twist> {
    /// A unit translation that does less work than this does none but for the scatter of the points.
    const IDLE: f64 = 0.1;
    let works: Vec<f64> = basis.iter().map(work).collect();
    let slides = |index: &usize| basis[*index].angular == Vector::zeros();
    let most = |a: &usize, b: &usize| works[*a].abs().total_cmp(&works[*b].abs());
    let slide = (0..basis.len())
        .filter(slides)
        .max_by(most)
        .filter(|&index| works[index].abs() > IDLE);
    let Some(pivot) = slide
        .or_else(|| (0..basis.len()).filter(|index| !slides(index)).max_by(most))
        .filter(|&index| works[index] != 0.0)
    else {
        return basis.to_vec();
    };
    let rest = (0..basis.len()).filter(|&index| index != pivot);
    rest.map(|index| {
        if slide.is_none() && slides(&index) {
            basis[index]
        } else {
            basis[index] + basis[pivot] * (-works[index] / works[pivot])
        }
    })
    .collect()
}
