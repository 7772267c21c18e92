//! B-spline curves and surfaces, with stated or implied knots, and with or without weights.

use super::Geometry;
use crate::shape::{MOST_DEGREE, Point, SplineCurve, SplineError, SplineSurface};
use crate::step::{Entity, Result, Value};

impl Geometry {
    pub(super) fn spline_curve(&self, entity: &Entity) -> Result<SplineCurve> {
        let weights = entity
            .is("RATIONAL_B_SPLINE_CURVE")
            .then(|| entity.attribute("weights_data"))
            .transpose()?;
        let points = self.controls(entity, entity.attribute("control_points_list")?, weights)?;
        let (degree, knots) = knots(
            entity,
            ["degree", "knot_multiplicities", "knots"],
            points.len(),
        )?;
        SplineCurve::new(degree, &knots, &points).map_err(|error| entity.error(error))
    }

    pub(super) fn spline_surface(&self, entity: &Entity) -> Result<SplineSurface> {
        entity.exchange().spend(0)?;
        let weights: Option<Vec<Value>> = match entity.is("RATIONAL_B_SPLINE_SURFACE") {
            true => Some(entity.attribute("weights_data")?.list()?.collect()),
            false => None,
        };
        let net = entity.attribute("control_points_list")?;
        entity
            .exchange()
            .spend(net.items().map(|row| row.items().len()).sum())?;
        let rows = net.list()?;
        if weights
            .as_ref()
            .is_some_and(|weights| weights.len() != rows.len())
        {
            return Err(entity.error(SplineError::Weights));
        }
        let rows: Vec<Vec<(Point, f64)>> = (rows.enumerate())
            .map(|(i, row)| self.controls(entity, row, weights.as_ref().map(|weights| weights[i])))
            .collect::<Result<_>>()?;
        let u = knots(
            entity,
            ["u_degree", "u_multiplicities", "u_knots"],
            rows.len(),
        )?;
        let v = knots(
            entity,
            ["v_degree", "v_multiplicities", "v_knots"],
            rows.first().map_or(0, Vec::len),
        )?;
        SplineSurface::new([u.0, v.0], [&u.1, &v.1], &rows).map_err(|error| entity.error(error))
    }

    fn controls(
        &self,
        entity: &Entity,
        points: Value,
        weights: Option<Value>,
    ) -> Result<Vec<(Point, f64)>> {
        let count = points.list()?.len();
        let weights = weights.map(Value::reals).transpose()?;
        if weights
            .as_ref()
            .is_some_and(|weights| weights.len() != count)
        {
            return Err(entity.error(SplineError::Weights));
        }
        let mut weights = weights.into_iter().flatten();
        points.each(|point| Ok((self.point(&point.entity()?)?, weights.next().unwrap_or(1.0))))
    }
}

/// The degree, and the knots with their repeats, given the names of the three attributes.
fn knots(
    entity: &Entity,
    [degree, multiplicities, values]: [&str; 3],
    count: usize,
) -> Result<(usize, Vec<f64>)> {
    let degree = usize::try_from(entity.attribute(degree)?.integer()?).unwrap_or(0);
    if !(1..=MOST_DEGREE).contains(&degree) {
        return Err(entity.error(SplineError::Degree(degree)));
    }
    let either =
        |kind: &str| entity.is(&format!("{kind}_CURVE")) || entity.is(&format!("{kind}_SURFACE"));
    if entity.is("B_SPLINE_CURVE_WITH_KNOTS") || entity.is("B_SPLINE_SURFACE_WITH_KNOTS") {
        let (repeats, values) = (
            entity.attribute(multiplicities)?.list()?,
            entity.attribute(values)?.reals()?,
        );
        if repeats.len() != values.len() {
            return Err(entity.error("its knots and their multiplicities differ in number"));
        }
        let mut knots = Vec::with_capacity(count + degree + 1);
        for (repeats, value) in repeats.zip(values) {
            let repeats = usize::try_from(repeats.integer()?)
                .ok()
                .filter(|n| (1..=degree + 1).contains(n));
            let repeats = repeats.ok_or_else(|| {
                entity.error("a knot's multiplicity must be from 1 to the degree plus one")
            })?;
            knots.extend(std::iter::repeat_n(value, repeats));
        }
        return Ok((degree, knots));
    }
    // The knots that ISO 10303-42 implies for each form.
    let knot: &dyn Fn(usize) -> f64 = if either("UNIFORM") {
        &|i| i as f64 - degree as f64
    } else if either("QUASI_UNIFORM") {
        &|i| i.min(count).saturating_sub(degree) as f64
    } else if either("BEZIER") {
        &|i| (i.min(count).saturating_sub(1) / degree) as f64
    } else {
        return Err(entity.error("the spline has no knots"));
    };
    Ok((degree, (0..count + degree + 1).map(knot).collect()))
}
