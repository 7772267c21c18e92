//! The diameter of a cone's edge, as of a countersink.

use super::{Row, characteristic, edge, miss, spanning, worst_of};
use crate::evaluate::{Context, Member, Result, Unjudged, field};
use crate::fit::{Target, estimate};
use crate::results::{Status, Values};
use crate::shape::{Direction, Point, extremes};
use crate::spec::Dimension;

/// Judges the diameter of a cone where it meets the next surface, as of a countersink.
pub(super) fn row(
    context: &Context,
    dimension: &Dimension,
    member: &Member,
    share: f64,
) -> Result<Row> {
    let rims = edge::rims(context, &member.feature)
        .into_iter()
        .filter_map(|rim| {
            Some((
                miss(dimension, rim.diameter()? * share)?,
                rim.axis()?.direction,
                rim,
            ))
        });
    let (_, axis, rim): (f64, Direction, _) = rims
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .ok_or_else(|| Unjudged::unsupported("the cone has no edge of that diameter"))?;
    let points = rim.measured(context)?;
    let centre = estimate::circle(&points, axis)?
        .origin()
        .unwrap_or(member.feature.centre);
    let line = Target::Line {
        origin: centre,
        axis,
    };
    let sizes: Vec<f64> = points
        .iter()
        .map(|point| 2.0 * share * line.deviation(point))
        .collect();
    let worst = worst_of(&sizes, dimension.limits).map(|index| points[index].into());
    let [min, max] = extremes(characteristic::ranked(context, dimension, sizes));
    // The fitted cone stands for the edge only if the surface is close to it.
    let own = member.points_on(&member.feature.faces);
    let cone = field::target(&member.feature.geometry).ok_or_else(edge::off_the_surface)?;
    let across = field::Field::fitted(&cone, &own)?;
    let nominal = |pair: &[Point; 2]| {
        2.0 * across
            .chart()
            .meridian_at(across.chart().locate(&pair[0]).0[1])
            .0[0]
    };
    let pairs = if characteristic::is_modified(dimension) {
        Vec::new()
    } else {
        across.opposed()
    };
    let [low, high] = extremes(
        pairs
            .iter()
            .map(|pair| share * ((pair[1] - pair[0]).norm() - nominal(pair)))
            .chain([0.0]),
    );
    let span = [min + low, max + high];
    let status = if member.coverage.sufficient {
        context.judge_limits(span[0], span[1], dimension.limits)
    } else {
        Status::NotMeasured
    };
    Ok(Row::new(
        member,
        status,
        Values {
            worst_point: worst,
            ..spanning(span, dimension.limits)
        },
        (
            "diameter of the edge where the fitted surfaces meet, with the cone's two-point variation",
            "",
        ),
    ))
}
