//! Edges, which no scan holds: each is measured where the two fitted surfaces beside it meet.

use super::GAUSS;
use crate::evaluate::{Context, Member, Result, Unjudged, field};
use crate::fit::{self, Size, Target};
use crate::shape::feature::{self, Axis, Feature};
use crate::shape::twist::{SAME_PLACE, Twists};
use crate::shape::{Edge, FaceId, Point, Vector, extremes};
use crate::spec::{Region, Trace};

/// The places at which one edge of the model is measured.
const STATIONS: usize = 24;
/// Surfaces that meet at less than this sine, about 3°, fix no edge.
const BLUNT: f64 = 0.05;
/// A linked curve lies on an edge if it is this close, in millimetres.
const ON_EDGE: f64 = 0.01;
/// The fewest points that a surface is fitted to beside an edge.
const NEARBY: usize = 40;

/// Where two surfaces meet.
#[derive(Clone)]
pub(super) struct Rim {
    pub surfaces: [Feature; 2],
    /// Nominal points along it.
    pub points: Vec<Point>,
}

/// Why a dimension that is drawn to construction geometry has no value.
pub(super) fn off_the_surface() -> Unjudged {
    Unjudged::not_measured(
        "it is drawn to curves that are not edges of the part, as of a thread, which a scan does not show",
    )
}

impl Rim {
    /// `None` at a seam, a tangent edge, or a free-form surface.
    fn new(context: &Context, edge: &Edge) -> Option<Self> {
        let &[first, second] = context.shape.faces_of_edge(edge.id()) else {
            return None;
        };
        let surfaces = [first, second].map(|face: FaceId| {
            feature::whole(context.shape, &feature::complete(context.shape, &[face]))
        });
        let points: Vec<Point> = (0..=STATIONS)
            .map(|step| edge.curve().point(step as f64 / STATIONS as f64))
            .collect();
        let normal = |feature: &Feature| {
            Some(
                field::target(&feature.geometry)?
                    .measure(0, &points[STATIONS / 2])
                    .1,
            )
        };
        (normal(&surfaces[0])?.cross(&normal(&surfaces[1])?).norm() > BLUNT)
            .then_some(Self { surfaces, points })
    }

    pub fn centre(&self) -> Point {
        match self.axis() {
            Some(axis) => axis.at(axis.height(&self.points[0])),
            None => (self.points.iter().map(|point| point.coords).sum::<Vector>()
                / self.points.len() as f64)
                .into(),
        }
    }

    /// The axis that it is a circle about.
    pub fn axis(&self) -> Option<Axis> {
        let circular = |axis: &Axis| {
            let [low, high] = extremes(self.points.iter().map(|point| axis.height(point)));
            let [near, far] = extremes(self.points.iter().map(|point| axis.radial(point).norm()));
            (high - low).max(far - near) < ON_EDGE
        };
        self.surfaces
            .iter()
            .filter_map(|surface| surface.geometry.axis())
            .find(circular)
    }

    pub fn diameter(&self) -> Option<f64> {
        self.axis()
            .map(|axis| 2.0 * axis.radial(&self.points[0]).norm())
    }

    /// Each of its surfaces, with the points that lie near it.
    pub fn scanned<'a>(
        &self,
        context: &Context<'a>,
    ) -> Result<Vec<(Member<'a>, Target<'static>, Vec<Point>)>> {
        let centre = self.centre();
        let reach = 1.5 * extremes(self.points.iter().map(|point| (point - centre).norm()))[1];
        let near = |surface: &Feature| {
            let member = context
                .scanned(vec![surface.clone()], &Region::default())?
                .remove(0);
            let target = field::target(&surface.geometry).ok_or_else(off_the_surface)?;
            let mut points: Vec<Point> = member.points().copied().collect();
            // A plane may reach far from the edge, and its form there says nothing of the edge.
            if matches!(target, Target::Plane { .. }) && points.len() > NEARBY {
                let distance = |point: &Point| (point - centre).norm_squared();
                let furthest = distance(
                    points
                        .select_nth_unstable_by(NEARBY, |a, b| distance(a).total_cmp(&distance(b)))
                        .1,
                );
                points.retain(|point| distance(point) <= furthest.max(reach * reach));
            }
            Ok((member, target, points))
        };
        self.surfaces.iter().map(near).collect()
    }

    /// Its points on the part.
    pub fn measured(&self, context: &Context) -> Result<Vec<Point>> {
        let scanned = self.scanned(context)?;
        let mut fitted = Vec::new();
        for (_, target, points) in &scanned {
            let found =
                fit::associate(&[(*target, points)], &Twists::all(), GAUSS, Size::FreeShape)?;
            context.trust(&found.fit);
            fitted.push(found.targets[0]);
        }
        let onto_both = |point: &Point| {
            (0..4).fold(*point, |point, _| {
                let [(first, a), (second, b)] = [0, 1].map(|k| fitted[k].measure(0, &point));
                let cos = a.dot(&b);
                point
                    - (a * (first - cos * second) + b * (second - cos * first)) / (1.0 - cos * cos)
            })
        };
        Ok(self.points.iter().map(onto_both).collect())
    }
}

/// Joins the pieces into which a model splits one edge.
fn joined(pieces: impl Iterator<Item = Rim>) -> Vec<Rim> {
    let mut rims: Vec<Rim> = Vec::new();
    for piece in pieces {
        let same = |rim: &&mut Rim| {
            piece
                .surfaces
                .iter()
                .all(|own| rim.surfaces.iter().any(|other| own.faces == other.faces))
                && piece.axis().is_some()
                && (rim.centre() - piece.centre()).norm() < SAME_PLACE
        };
        match rims.iter_mut().find(same) {
            Some(rim) => rim.points.extend(piece.points),
            None => rims.push(piece),
        }
    }
    rims
}

/// The sharp edges of a feature.
pub(super) fn rims(context: &Context, feature: &Feature) -> Vec<Rim> {
    let faces = feature
        .faces
        .iter()
        .filter_map(|&face| context.shape.face(face));
    joined(
        faces
            .flat_map(|face| face.edges())
            .filter_map(|edge| Rim::new(context, edge)),
    )
}

/// The sharp edges that linked curves lie on. A linked arc stands for its whole circle.
pub(super) fn under(context: &Context, traces: &[Trace]) -> Vec<Rim> {
    let pieces = |trace: &Trace| {
        let middle = nalgebra::center(
            trace.points.get(trace.points.len().checked_sub(1)? / 2)?,
            trace.points.get(trace.points.len() / 2)?,
        );
        let face = context.shape.face(context.shape.nearest(&middle)?.face)?;
        let own = Rim::new(
            context,
            context.shape.edge(face.nearest_edge(&middle, ON_EDGE)?.0)?,
        )?;
        let lies_on = |surface: &Feature| {
            field::target(&surface.geometry).is_some_and(|target| {
                trace
                    .points
                    .iter()
                    .all(|point| target.deviation(point).abs() < ON_EDGE)
            })
        };
        if !own.surfaces.iter().all(lies_on) {
            return None;
        }
        let round = own
            .surfaces
            .iter()
            .find(|surface| own.axis().is_some() && surface.geometry.axis().is_some());
        let whole = round.and_then(|surface| {
            rims(context, surface)
                .into_iter()
                .find(|rim| (rim.centre() - own.centre()).norm() < SAME_PLACE)
        });
        Some(whole.unwrap_or(own))
    };
    let mut rims: Vec<Rim> = Vec::new();
    for rim in traces.iter().filter_map(pieces) {
        if !rims.iter().any(|known| known.points == rim.points) {
            rims.push(rim);
        }
    }
    rims
}
