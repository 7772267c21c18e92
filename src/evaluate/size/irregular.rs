//! Irregular features of size, type a: a ring of pins or pads that one cylinder envelops (Y14.5.1 2.3).
//!
//! Rule #1 does not apply to them (2.3.6), and they have no opposed points. The envelope is the size.

use super::{Row, associate, miss, spanning};
use crate::evaluate::{Context, Result};
use crate::fit::{Association, Side, Size, Target};
use crate::results::Status;
use crate::shape::feature::{self, Axis, Cylinder, Feature, Geometry};
use crate::shape::twist::{SAME_DIRECTION, SAME_PLACE};
use crate::shape::{Point, Vector, extremes};
use crate::spec::Dimension;

/// The axis about which parallel pins stand in a ring, and their distance from it.
fn ring(pins: &[Cylinder]) -> Option<(Axis, f64)> {
    let first = pins.first()?;
    let direction = first.axis.direction;
    let alike = |pin: &Cylinder| {
        pin.side == Side::External
            && (pin.radius - first.radius).abs() < SAME_PLACE
            && pin.axis.direction.cross(&direction).norm() < SAME_DIRECTION
    };
    if pins.len() < 3 || !pins.iter().all(alike) {
        return None;
    }
    let centres: Vec<Point> = pins.iter().map(|pin| pin.axis.origin).collect();
    let circle = crate::fit::estimate::circle(&centres, direction).ok()?;
    let axis = Axis {
        origin: circle.origin()?,
        direction,
    };
    let [near, far] = extremes(
        centres
            .iter()
            .map(|centre| Vector::norm(&axis.radial(centre))),
    );
    (far - near < SAME_PLACE).then_some((axis, far))
}

/// Judges the cylinder round some pins or between them, if that is what the dimension states.
pub(super) fn row(
    context: &Context,
    dimension: &Dimension,
    features: &[Feature],
    share: f64,
) -> Result<Option<Row>> {
    let pin = |feature: &Feature| match feature.geometry {
        Geometry::Cylinder(cylinder) => Some(cylinder),
        _ => None,
    };
    let pins: Option<Vec<Cylinder>> = features.iter().map(pin).collect();
    let Some(((axis, reach), pins)) = pins.and_then(|pins| Some((ring(&pins)?, pins))) else {
        return Ok(None);
    };
    let reading = |side: Side| {
        let radius = reach + side.sign() * pins[0].radius;
        Some((miss(dimension, 2.0 * share * radius)?, side, radius))
    };
    let readings = [Side::External, Side::Internal]
        .into_iter()
        .filter_map(reading);
    let Some((_, side, radius)) = readings.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Ok(None);
    };

    // Each pin must have been scanned, which their coverage as a whole would not show.
    context.scanned(features.to_vec(), &dimension.region)?;
    let member = context
        .scanned(
            vec![feature::whole(context.shape, &dimension.region.faces)],
            &dimension.region,
        )?
        .remove(0);
    let envelope = Target::Cylinder {
        origin: axis.origin,
        axis: axis.direction,
        radius,
        side,
    };
    let near = |point: &&Point| envelope.deviation(point) > -pins[0].radius / 4.0;
    let points: Vec<Point> = member.points().filter(near).copied().collect();
    let found = associate(
        context,
        &[(envelope, &points)],
        Association::Mating,
        Size::Free,
    )?;
    let size = 2.0 * share * (radius + side.sign() * found.offset);
    let mut values = spanning([size; 2], dimension.limits);
    (values.actual, values.mating_size) = (Some(size), Some(size / share));
    let status = if member.coverage.sufficient {
        context.judge_limits(size, size, dimension.limits)
    } else {
        Status::NotMeasured
    };
    Ok(Some(Row::new(
        &member,
        status,
        values,
        (
            "mating envelope of an irregular feature of size",
            "ASME Y14.5.1 2.3.1",
        ),
    )))
}
