//! One result for each requirement.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::datum::{self, DatumFrame};
use super::{
    Context, Options, Result, Unjudged, form, gauge, individually, orientation, position, profile,
    review, runout, size, symmetry,
};
use crate::extract::Extraction;
use crate::model::Model;
use crate::results::{Outcome, Status};
use crate::shape::FaceId;
use crate::spec::{Characteristic, Datum, Dimension, Role, Tolerance};

/// Judges a scanned part: one result for each tolerance and then each dimension, in the model's order.
///
/// The results are the same on any number of threads.
pub fn evaluate(model: &Model, extraction: &Extraction, options: &Options) -> Vec<Outcome> {
    let context = Context::new(model, extraction, options);
    let (mut results, dimensions) = rayon::join(|| tolerances(&context), || dimensions(&context));
    results.extend(dimensions);
    results
}

/// Those with the most points are taken first, so that no core waits long for the last.
fn dimensions(context: &Context) -> Vec<Outcome> {
    let mut queue: Vec<(usize, &Dimension)> = context.spec.dimensions.iter().enumerate().collect();
    let points = |face: FaceId| context.extraction.points(face).len();
    queue.sort_by_cached_key(|(_, one)| {
        Reverse(one.all_faces().into_iter().map(points).sum::<usize>())
    });
    let judge = |(index, one): (usize, &Dimension)| (index, dimension(context, one));
    in_order(queue.into_iter().par_bridge().map(judge).collect())
}

fn in_order(mut results: Vec<(usize, Outcome)>) -> Vec<Outcome> {
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, outcome)| outcome).collect()
}

/// Tolerances with like datums share one frame, and simultaneous ones share one pose in it.
fn tolerances(context: &Context) -> Vec<Outcome> {
    let all = &context.spec.tolerances;
    let mut by_frame: Vec<Vec<usize>> = Vec::new();
    for (index, one) in all.iter().enumerate() {
        let alike = |group: &&mut Vec<usize>| {
            datum::are_alike(&all[group[0]].frame.datums, &one.frame.datums)
                && all[group[0]].axes == one.axes
        };
        match by_frame.iter_mut().find(alike) {
            Some(group) => group.push(index),
            None => by_frame.push(vec![index]),
        }
    }
    let in_one_frame = |group: &Vec<usize>| {
        let first = &all[group[0]];
        let frame = guarded(|| DatumFrame::establish(context, &first.frame.datums, first.axes));
        let sets = gauge::simultaneous_sets(context, group, frame.as_ref().ok());
        let judged = sets.into_par_iter().flat_map_iter(|set| {
            let tolerances: Vec<&Tolerance> = set.iter().map(|&index| &all[index]).collect();
            let outcomes = judge_set(context, &frame, &tolerances);
            set.into_iter().zip(outcomes)
        });
        judged.collect::<Vec<_>>()
    };
    in_order(by_frame.par_iter().flat_map_iter(in_one_frame).collect())
}

fn judge_set<'a>(
    context: &Context<'a>,
    frame: &Result<DatumFrame<'a>>,
    set: &[&Tolerance],
) -> Vec<Outcome> {
    let judged = guarded(|| match individually::judge(context, set[0]) {
        Some(outcome) => Ok(vec![outcome]),
        None => Ok(gauge::judge_together(
            context,
            frame.as_ref().map_err(Unjudged::clone)?,
            set,
        )),
    });
    judged.unwrap_or_else(|why| {
        set.iter()
            .map(|one| tolerance(&context.in_frame(Err(&why)), one))
            .collect()
    })
}

/// Judges one tolerance in the context's frame.
pub(super) fn tolerance(context: &Context, tolerance: &Tolerance) -> Outcome {
    use Characteristic as C;
    let evaluated = guarded(|| {
        meaning(context, tolerance)?;
        match tolerance.frame.characteristic {
            C::Straightness | C::Flatness | C::Roundness | C::Cylindricity => {
                form::evaluate(context, tolerance)
            }
            C::LineProfile | C::SurfaceProfile => profile::evaluate(context, tolerance),
            C::Parallelism | C::Perpendicularity | C::Angularity => {
                orientation::evaluate(context, tolerance)
            }
            C::Position => position::evaluate(context, tolerance),
            C::Concentricity | C::Coaxiality | C::Symmetry => {
                symmetry::evaluate(context, tolerance)
            }
            C::CircularRunout | C::TotalRunout => runout::evaluate(context, tolerance),
        }
    });
    let outcome = evaluated.unwrap_or_else(|why| {
        why.into_outcome(Outcome::of_tolerance(tolerance, Status::Unsupported))
    });
    review::tolerance(context, tolerance, outcome)
}

/// Refuses a tolerance to which no evaluator could give a meaning.
pub(super) fn meaning(context: &Context, tolerance: &Tolerance) -> Result<()> {
    use Characteristic as C;
    let frame = &tolerance.frame;
    let undefined = frame
        .datum_labels()
        .find(|label| context.spec.datum(label).is_none());
    let needs_datum = !matches!(
        frame.characteristic,
        C::Straightness
            | C::Flatness
            | C::Roundness
            | C::Cylindricity
            | C::LineProfile
            | C::SurfaceProfile
            | C::Position
    );
    let reason = if let Some(unread) = tolerance.unread.first() {
        format!("a part of it could not be read: {unread}")
    } else if frame.width.is_none() && !frame.nonuniform {
        "it has no tolerance value".to_owned()
    } else if frame
        .width
        .is_some_and(|width| !(0.0..f64::INFINITY).contains(&width))
    {
        "its tolerance value is negative or not a number".to_owned()
    } else if !tolerance
        .region
        .faces
        .iter()
        .any(|&face| context.shape.face(face).is_some())
    {
        "it is linked to no face of the part".to_owned()
    } else if let Some(label) = undefined {
        format!("datum {label} is not defined")
    } else if needs_datum && frame.datums.is_empty() {
        format!("{} has no meaning without a datum", frame.characteristic)
    } else if frame.has(crate::spec::Modifier::MaximumMaterial)
        && frame.has(crate::spec::Modifier::LeastMaterial)
    {
        "it states both the maximum and the least material condition".to_owned()
    } else {
        let datums = frame
            .datum_labels()
            .filter_map(|label| context.spec.datum(label));
        let own = tolerance.region.faces.iter().copied();
        return right_side_out(context, own.chain(datums.flat_map(Datum::faces)));
    };
    Err(Unjudged::unsupported(reason))
}

/// Refuses faces of which the file does not say rightly on which side the material lies.
fn right_side_out(context: &Context, faces: impl IntoIterator<Item = FaceId>) -> Result<()> {
    let turned = context.shape.inside_out();
    match faces
        .into_iter()
        .find(|face| turned.binary_search(face).is_ok())
    {
        Some(face) => Err(Unjudged::unsupported(format!(
            "the file turns face {face} inside out, with its material on the wrong side: export the model again"
        ))),
        None => Ok(()),
    }
}

fn dimension(context: &Context, dimension: &Dimension) -> Outcome {
    if dimension.role != Role::Toleranced {
        return Outcome::of_dimension(dimension, Status::Basic);
    }
    let context = context.fresh();
    let limits = dimension.limits;
    let evaluated = guarded(|| {
        let reason = if let Some(unread) = dimension.unread.first() {
            format!("a part of it could not be read: {unread}")
        } else if limits.is_empty() {
            "it has no limits, and is not marked as basic or for reference".to_owned()
        } else if limits
            .lower
            .zip(limits.upper)
            .is_some_and(|(lower, upper)| lower > upper)
        {
            "its lower limit lies above its upper limit".to_owned()
        } else if dimension.region.is_empty() {
            "it is linked to no geometry".to_owned()
        } else {
            right_side_out(&context, dimension.all_faces())?;
            return size::evaluate(&context, dimension);
        };
        Err(Unjudged::unsupported(reason))
    });
    let outcome = evaluated.unwrap_or_else(|why| {
        why.into_outcome(Outcome::of_dimension(dimension, Status::Unsupported))
    });
    review::dimension(&context, dimension, outcome)
}

/// Runs `work`, so that a panic costs one result.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        Err(Unjudged::unsupported(format!(
            "an internal error stopped its evaluation: {}",
            crate::text::of_panic(&*payload)
        )))
    })
}
