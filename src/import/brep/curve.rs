//! Curves, bounded by their own trims or by an edge's vertices.

use std::cell::Cell;
use std::sync::Arc;

use super::Geometry;
use super::carrier::Carrier;
use super::geometry::{deeper, unsupported};
use crate::shape::Curve;
use crate::step::{Entity, Result};

/// The most curves and control points that one curve may be composed of, with every use counted.
const MOST_PARTS: usize = 200_000;
/// So many of them do not count towards the file's limit, which spares the cores a shared counter.
const FEW_PARTS: usize = 4;

impl Geometry {
    /// An edge, or any curve that has ends or is closed. An untrimmed `LINE` gives the segment
    /// from its point along its vector.
    pub fn curve(&self, entity: &Entity) -> Result<Curve> {
        if entity.is("ORIENTED_EDGE") {
            let curve = self.edge(&entity.follow("edge_element")?)?;
            return Ok(if entity.attribute("orientation")?.boolean()? {
                curve
            } else {
                curve.reversed()
            });
        }
        if entity.is("EDGE") {
            return self.edge(entity);
        }
        match self.carrier(entity)? {
            line @ Carrier::Line(..) => line.between(entity, 0.0, 1.0, true),
            carrier => carrier.whole(entity),
        }
    }

    /// An `EDGE_CURVE`, from its start vertex to its end vertex.
    pub(super) fn edge(&self, edge: &Entity) -> Result<Curve> {
        if !edge.is("EDGE_CURVE") {
            return Err(unsupported(edge, "edge"));
        }
        let carrier = self.carrier(&edge.follow("edge_geometry")?)?;
        let from = carrier.parameter(&self.point(&edge.follow("edge_start")?)?);
        let to = carrier.parameter(&self.point(&edge.follow("edge_end")?)?);
        carrier.between(edge, from, to, edge.attribute("same_sense")?.boolean()?)
    }

    pub(super) fn carrier(&self, entity: &Entity) -> Result<Carrier> {
        let (exchange, parts) = (entity.exchange(), Cell::new(0));
        exchange.spend(0)?;
        let carrier = self.nested_carrier(entity, 0, &parts);
        exchange.spend(parts.get().saturating_sub(FEW_PARTS))?;
        carrier
    }

    fn nested_carrier(
        &self,
        entity: &Entity,
        depth: usize,
        parts: &Cell<usize>,
    ) -> Result<Carrier> {
        let depth = deeper(entity, depth)?;
        let count = |more: usize| {
            parts.set(parts.get() + more);
            let cause = || entity.error(format!("a curve has more than {MOST_PARTS} parts"));
            (parts.get() <= MOST_PARTS).then_some(()).ok_or_else(cause)
        };
        count(1)?;
        let position = || self.placement(&entity.follow("position")?);
        Ok(if entity.is("LINE") {
            let vector = entity.follow("dir")?;
            // Some exporters write no magnitude where only the direction matters.
            let magnitude = Some(self.distance(&vector, "magnitude")?)
                .filter(|m| *m > 0.0)
                .unwrap_or(self.length);
            Carrier::Line(
                self.point(&entity.follow("pnt")?)?,
                *self.direction(&vector)? * magnitude,
            )
        } else if entity.is("CIRCLE") {
            Carrier::Oval(position()?, [self.size(entity, "radius")?; 2])
        } else if entity.is("B_SPLINE_CURVE") {
            count(entity.attribute("control_points_list")?.items().len())?;
            let spline = Arc::new(self.spline_curve(entity)?);
            let range @ [start, end] = spline.range();
            Carrier::Bounded(Curve::Spline { spline, start, end }, range)
        } else if entity.is("ELLIPSE") {
            Carrier::Oval(
                position()?,
                [
                    self.size(entity, "semi_axis_1")?,
                    self.size(entity, "semi_axis_2")?,
                ],
            )
        } else if entity.is("PARABOLA") {
            Carrier::Parabola(position()?, self.distance(entity, "focal_dist")?)
        } else if entity.is("HYPERBOLA") {
            Carrier::Hyperbola(
                position()?,
                [
                    self.size(entity, "semi_axis")?,
                    self.size(entity, "semi_imag_axis")?,
                ],
            )
        } else if entity.is("SURFACE_CURVE") {
            self.nested_carrier(&entity.follow("curve_3d")?, depth, parts)?
        } else if entity.is("TRIMMED_CURVE") {
            let basis = self.nested_carrier(&entity.follow("basis_curve")?, depth, parts)?;
            let (from, to) = (
                self.trim(entity, "trim_1", &basis)?,
                self.trim(entity, "trim_2", &basis)?,
            );
            let curve = basis.between(
                entity,
                from,
                to,
                entity.attribute("sense_agreement")?.boolean()?,
            )?;
            Carrier::Bounded(
                curve,
                [0.0, if from == to { 1.0 } else { (to - from).abs() }],
            )
        } else if entity.is("POLYLINE") {
            let points = entity.attribute("points")?;
            count(points.items().len())?;
            let points = points.each(|point| self.point(&point.entity()?))?;
            if points.len() < 2 {
                return Err(entity.error("a polyline needs two points"));
            }
            Carrier::Bounded(Curve::polyline(&points), [0.0, (points.len() - 1) as f64])
        } else if entity.is("COMPOSITE_CURVE") {
            let segment = |segment: &Entity| {
                let parent = segment.follow("parent_curve")?;
                let curve = self.nested_carrier(&parent, depth, parts)?.whole(&parent)?;
                Ok(if segment.attribute("same_sense")?.boolean()? {
                    curve
                } else {
                    curve.reversed()
                })
            };
            let curves: Vec<Curve> = entity
                .attribute("segments")?
                .entities()?
                .iter()
                .map(segment)
                .collect::<Result<_>>()?;
            if curves.is_empty() {
                return Err(entity.error("a composite curve needs a segment"));
            }
            let count = curves.len() as f64;
            Carrier::Bounded(Curve::Composite(curves), [0.0, count])
        } else {
            return Err(unsupported(entity, "curve"));
        })
    }

    /// One end of a trimmed curve. Its point is preferred to its parameter, whose unit exporters
    /// disagree about.
    fn trim(&self, entity: &Entity, name: &str, basis: &Carrier) -> Result<f64> {
        let ends = entity.attribute(name)?;
        if let Some(point) = ends.items().find_map(|end| end.entity().ok()) {
            return Ok(basis.parameter(&self.point(&point)?));
        }
        let value = ends.items().find_map(|end| end.real().ok());
        let value = value
            .ok_or_else(|| entity.error(format!("its {name} has no point and no parameter")))?;
        Ok(if matches!(basis, Carrier::Oval(..)) {
            value * self.angle
        } else {
            value
        })
    }
}
