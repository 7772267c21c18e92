//! The scan as it lies in a datum frame, where targets and restricted areas pick their points.

use nalgebra::Matrix3;

use crate::evaluate::restriction::Restriction;
use crate::evaluate::{Context, Patch, Result, Unjudged};
use crate::shape::{Direction, Face, FaceId, Motion, Placement, Point, Vector};
use crate::spec::Region;

/// How many measured points give the surface's height at one place.
const NEIGHBOURS: usize = 10;
/// A place is scanned if a point lies within this many of its face's mean spacings.
const REACH_IN_SPACINGS: f64 = 3.0;
/// However sparse the scan, a point must lie within this share of the face's diagonal.
const GREATEST_REACH: f64 = 0.25;
/// A point this near a place was measured at it, in millimetres.
const AT_PLACE: f64 = 0.05;

/// A place on a nominal face.
pub(super) struct Spot<'a> {
    pub face: &'a Face,
    pub point: Point,
    pub normal: Direction,
}

/// A scan and its pose. Places are given in the frame, and points are returned as they were scanned.
pub(super) struct Posed<'c, 'a> {
    pub context: &'c Context<'a>,
    pub pose: &'c Motion,
}

impl<'a> Posed<'_, 'a> {
    /// The points of a face that lie where `inside` says.
    pub fn select(&self, face: &'a Face, inside: impl Fn(&Point) -> bool) -> Patch<'a> {
        let points = self.context.extraction.points(face.id()).iter();
        let points = points.filter(|point| inside(&(self.pose * *point)));
        Patch::new(face, points.copied().collect::<Vec<_>>())
    }

    /// The points of those faces that have any in the region's restricted areas.
    pub fn within(&self, region: &Region, faces: &[FaceId]) -> Vec<Patch<'a>> {
        let shape = self.context.shape;
        let areas = Restriction::of(shape, region, faces);
        let patch = |face: &'a Face| match &areas {
            Some(areas) => self.select(face, |point| areas.holds(face.id(), point)),
            None => Patch::new(face, self.context.extraction.points(face.id())),
        };
        let patches = faces.iter().filter_map(|&id| shape.face(id)).map(patch);
        patches.filter(|patch| !patch.points.is_empty()).collect()
    }

    /// How far from a place its nearest point may lie.
    pub fn reach(&self, face: &Face) -> f64 {
        let count = self.context.extraction.points(face.id()).len().max(1);
        let spacing = (face.area() / count as f64).sqrt();
        (REACH_IN_SPACINGS * spacing).min(GREATEST_REACH * face.bounds().diagonal())
    }

    /// The real surface at each spot, by face. `name` is what lies there, for a reason.
    pub fn surface_at(&self, spots: &[Spot<'a>], name: &str) -> Result<Vec<Patch<'a>>> {
        let mut patches: Vec<Patch> = Vec::new();
        for spot in spots {
            let point = self.interpolate(spot, name)?;
            let same = |patch: &&mut Patch| patch.face.id() == spot.face.id();
            match patches.iter_mut().find(same) {
                Some(patch) => patch.points.to_mut().push(point),
                None => patches.push(Patch::new(spot.face, vec![point])),
            }
        }
        Ok(patches)
    }

    /// The real surface at a spot, from a plane through the deviations of its nearest points.
    fn interpolate(&self, spot: &Spot, name: &str) -> Result<Point> {
        let extraction = self.context.extraction;
        if extraction.is_absent(spot.face.id()) {
            return Err(Unjudged::fails(format!(
                "the face under {name} is missing from the part"
            )));
        }
        let (at, reach) = (
            Placement::along(spot.point, spot.normal),
            self.reach(spot.face),
        );
        let (scanned, around) = (
            self.pose.inverse() * spot.point,
            (2.0 * reach + 1.0).powi(2),
        );
        let charted = |point: Point| {
            let (deviation, normal) = spot.face.distance(&point);
            let foot = at.local(&(point - *normal * deviation));
            (normal.dot(&spot.normal) > 0.0).then(|| foot.xy().push(deviation))
        };
        let mut near: Vec<Vector> = (extraction.points(spot.face.id()).iter())
            .filter(|point| (*point - scanned).norm_squared() <= around)
            .filter_map(|point| charted(self.pose * point))
            .collect();
        // Lengths are in the order of their bits.
        near.sort_by_cached_key(|place| place.xy().norm().to_bits());
        if near
            .first()
            .is_none_or(|nearest| nearest.xy().norm() > reach)
        {
            let mut why = Unjudged::not_measured(format!("{name} was not scanned"));
            why.scan_again.push(spot.point.into());
            return Err(why);
        }
        // A weight falls to nothing where its point leaves the nearest, so the surface has no steps.
        let outermost = near.get(NEIGHBOURS).map(|next| next.xy().norm_squared());
        let weight = |square: f64| {
            let fade = outermost.map_or(1.0, |last| 1.0 - square / (last + AT_PLACE * AT_PLACE));
            fade / (square + AT_PLACE * AT_PLACE)
        };
        // The slopes are damped a little, for points that are too few or in a line.
        let mut normal = Matrix3::from_diagonal(&Vector::new(1e-9, 1e-9, 0.0));
        let mut right = Vector::zeros();
        for point in near.iter().take(NEIGHBOURS) {
            let (row, weight) = (point.xy().push(1.0), weight(point.xy().norm_squared()));
            normal += row * row.transpose() * weight;
            right += row * point.z * weight;
        }
        let deviation = normal
            .try_inverse()
            .map_or(near[0].z, |inverse| (inverse * right).z);
        Ok(self.pose.inverse() * (spot.point + *spot.normal * deviation))
    }
}
