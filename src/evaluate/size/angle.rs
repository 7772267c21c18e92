//! Angular sizes and angles (ISO 14405-3): which angle a dimension states, and its verdict.

use rayon::prelude::*;

use super::local_angle::{angles, between, direction, half_angles, is_global};
use super::{Row, characteristic, disagrees, each, leave_out, miss, spanning};
use crate::evaluate::{Context, Member, Result, Unjudged};
use crate::results::{self, Status, Values};
use crate::shape::extremes;
use crate::shape::feature::{self, Feature, Geometry};
use crate::shape::twist::SAME_DIRECTION;
use crate::spec::{Dimension, Region};

/// Two readings of an angle that are this close are the same, in degrees.
const SAME_ANGLE: f64 = 1e-3;

/// A dimension's value as `constant + factor * angle`, in degrees.
#[derive(Clone, Copy)]
struct Reading {
    constant: f64,
    factor: f64,
}

impl Reading {
    fn of(self, angle: f64) -> f64 {
        self.constant + self.factor * angle.to_degrees()
    }

    /// The first of `forms` that gives the stated value for a modelled angle. `seen` collects their values.
    fn choose(
        dimension: &Dimension,
        forms: &[(f64, f64)],
        modelled: f64,
        seen: &mut Vec<f64>,
    ) -> Option<Self> {
        let mut best: Option<(f64, Self)> = None;
        for reading in forms
            .iter()
            .map(|&(constant, factor)| Self { constant, factor })
        {
            seen.push(reading.of(modelled));
            if let Some(missed) = miss(dimension, reading.of(modelled))
                .filter(|missed| best.is_none_or(|best| *missed < best.0 - SAME_ANGLE))
            {
                best = Some((missed, reading));
            }
        }
        best.map(|best| best.1)
    }
}

/// A cone is dimensioned by its whole angle or its half, or by what these leave to a face.
const OF_CONE: [(f64, f64); 5] = [
    (0.0, 2.0),
    (0.0, 1.0),
    (90.0, -1.0),
    (180.0, -2.0),
    (180.0, -1.0),
];
/// Between two normals or two axes. The angle between the faces themselves comes first.
const OF_LIKE: [(f64, f64); 4] = [(180.0, -1.0), (0.0, 1.0), (180.0, 1.0), (360.0, -1.0)];
/// Between a normal and an axis.
const OF_UNLIKE: [(f64, f64); 4] = [(90.0, -1.0), (-90.0, 1.0), (90.0, 1.0), (270.0, -1.0)];

/// The verdict and the values of some angles, of features that are `length` long.
fn judge(
    context: &Context,
    dimension: &Dimension,
    degrees: Vec<f64>,
    length: f64,
    covered: bool,
) -> (Status, Values) {
    let [min, max] = extremes(characteristic::ranked(context, dimension, degrees));
    // The angle of a part of a face can be anything.
    let status = if covered {
        context.judge_angles(min, max, dimension.limits, length)
    } else {
        Status::NotMeasured
    };
    (status, spanning([min, max], dimension.limits))
}

fn method(dimension: &Dimension) -> (&'static str, &'static str) {
    (
        if is_global(dimension) {
            "angle of the associated features"
        } else {
            "angle of the associated features, and of their lines in each section"
        },
        "ISO 14405-3",
    )
}

/// Judges each cone or pair of features of an angular dimension.
pub(super) fn rows(context: &Context, dimension: &Dimension) -> Result<Vec<Row>> {
    let regions = [
        &dimension.region,
        dimension.other.as_ref().unwrap_or(&dimension.region),
    ];
    let [first, second] = regions.map(|region| {
        if region.derived {
            context.features(region)
        } else {
            feature::surfaces(context.shape, &region.faces)
        }
    });
    let mut seen = Vec::new();
    let reading = |feature: &Feature, seen: &mut Vec<f64>| match feature.geometry {
        Geometry::Cone(cone) => Reading::choose(dimension, &OF_CONE, cone.half_angle, seen)
            .map(|reading| (reading, cone.length / cone.half_angle.cos())),
        _ => None,
    };
    let mut pairs: Vec<(f64, [&Feature; 2], Reading)> = Vec::new();
    for (a, b) in first
        .iter()
        .flat_map(|a| second.iter().map(move |b| (a, b)))
        .filter(|(a, b)| a.faces != b.faces && (dimension.other.is_some() || a.faces < b.faces))
    {
        let (Some((one, flat)), Some((other, also))) = (direction(a), direction(b)) else {
            continue;
        };
        let cone = [a, b]
            .iter()
            .any(|feature| matches!(feature.geometry, Geometry::Cone(_)));
        if !(cone && one.cross(&other).norm() < SAME_DIRECTION) {
            let found = Reading::choose(
                dimension,
                if flat == also { &OF_LIKE } else { &OF_UNLIKE },
                between(&one, &other),
                &mut seen,
            );
            pairs.extend(found.map(|reading| ((a.centre - b.centre).norm(), [a, b], reading)));
        }
    }
    let all = Region::of(regions.iter().flat_map(|region| region.faces.clone())).faces;
    let cones: Vec<Feature> = feature::surfaces(context.shape, &all)
        .into_iter()
        .filter(|feature| reading(feature, &mut seen).is_some())
        .collect();
    if !cones.is_empty() {
        leave_out(
            context,
            all.into_iter()
                .filter(|face| !cones.iter().any(|cone| cone.faces.contains(face))),
        );
        return Ok(each(
            &context.scanned(cones, &dimension.region)?,
            |member| {
                let (reading, length) = reading(&member.feature, &mut Vec::new())
                    .ok_or_else(|| Unjudged::unsupported("it is no cone"))?;
                let degrees = half_angles(context, dimension, member)?
                    .into_iter()
                    .map(|angle| reading.of(angle))
                    .collect();
                let (status, values) = judge(
                    context,
                    dimension,
                    degrees,
                    length,
                    member.coverage.sufficient,
                );
                Ok(Row::new(member, status, values, method(dimension)))
            },
        ));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut taken = Vec::new();
    pairs.retain(|(_, features, _)| {
        let faces = features.iter().flat_map(|feature| feature.faces.clone());
        let new = faces.clone().any(|face| !taken.contains(&face));
        taken.extend(faces);
        new
    });
    if pairs.is_empty() {
        return Err(disagrees(seen.into_iter(), dimension));
    }
    leave_out(
        context,
        all.into_iter().filter(|face| !taken.contains(face)),
    );
    let row = |(_, features, reading): &(f64, [&Feature; 2], Reading)| {
        let faces = Region::of(features.iter().flat_map(|feature| feature.faces.clone())).faces;
        let measure = || -> Result<Row> {
            let member = |place: usize| {
                context
                    .scanned(vec![features[place].clone()], regions[place])
                    .map(|mut members| members.remove(0))
            };
            let members = [member(0)?, member(1)?];
            let degrees = angles(context, dimension, &members)?
                .into_iter()
                .map(|angle| reading.of(angle))
                .collect();
            let length = features[0].area.min(features[1].area).sqrt();
            let (status, values) = judge(
                context,
                dimension,
                degrees,
                length,
                members.iter().all(|member| member.coverage.sufficient),
            );
            let values = Values {
                points: Some(members.iter().map(Member::count).sum()),
                ..values
            };
            Ok(Row {
                member: results::Member {
                    faces: faces.clone(),
                    status,
                    values,
                    reason: None,
                },
                method: Some(method(dimension)),
            })
        };
        measure().unwrap_or_else(|why| Row::unjudged(faces.clone(), why))
    };
    Ok(pairs.par_iter().map(row).collect())
}
