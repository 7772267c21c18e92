//! The faces that a file turns inside out.
//!
//! Exporters' loop directions are unreliable, so the test uses none. Seen from outside, one of the
//! two faces at an edge lies to its left and the other to its right.

use super::{Edge, Face, FaceId, Shape, Vector};

/// The share of its length at which an edge is looked at. A middle often lies on a seam.
const ALONG: f64 = 0.382;
/// How far beside the edge, in the widest gaps between the face and its edges.
const BESIDE: f64 = 4.0;

impl Shape {
    /// The faces whose material lies on the other side than the solid's, in order of id.
    pub fn inside_out(&self) -> &[FaceId] {
        self.inside_out.get_or_init(|| {
            let mut turned = vec![None; self.faces().len()];
            for (first, face) in self.faces().iter().enumerate() {
                if face.is_solid() && turned[first].is_none() {
                    self.compare_shell(first, &mut turned);
                }
            }
            let is_inverted = self.is_inverted(&turned);
            let faces = self.faces().iter().zip(turned);
            let wrong = faces.filter(|(_, turned)| *turned == Some(!is_inverted));
            wrong.map(|(face, _)| face.id()).collect()
        })
    }

    /// Notes of each face that is joined to `first` whether it opposes the greater part of their area.
    fn compare_shell(&self, first: usize, turned: &mut [Option<bool>]) {
        // Edges that disagree are crossed last, so that one wrong answer turns no face over.
        let (mut agreeing, mut opposed) = (vec![(first, false)], Vec::new());
        let (mut shell, mut areas) = (Vec::new(), [0.0; 2]);
        turned[first] = Some(false);
        while let Some((at, is_turned)) = agreeing.pop() {
            let face = &self.faces()[at];
            shell.push(at);
            areas[usize::from(is_turned)] += face.area();
            for edge in face.edges() {
                let Some(next) = self
                    .across(face, edge)
                    .filter(|&next| turned[next].is_none())
                else {
                    continue;
                };
                match is_left(face, edge).zip(is_left(&self.faces()[next], edge)) {
                    Some((own, other)) if own != other => {
                        turned[next] = Some(is_turned);
                        agreeing.push((next, is_turned));
                    }
                    Some(_) => opposed.push((next, !is_turned)),
                    None => {}
                }
            }
            while agreeing.is_empty()
                && let Some((next, is_turned)) = opposed.pop()
            {
                if turned[next].is_none() {
                    turned[next] = Some(is_turned);
                    agreeing.push((next, is_turned));
                }
            }
        }
        if areas[1] > areas[0] {
            for at in shell {
                turned[at] = turned[at].map(|is_turned| !is_turned);
            }
        }
    }

    /// The place of the other face at an edge, if exactly two faces of one solid meet there.
    fn across(&self, face: &Face, edge: &Edge) -> Option<usize> {
        let &[a, b] = self.faces_of_edge(edge.id()) else {
            return None;
        };
        let other = self.index_of(if a == face.id() { b } else { a })?;
        (self.faces()[other].body() == face.body()).then_some(other)
    }

    /// Whether the part is closed, and far places on all six sides of it lie in its material even
    /// with the `turned` faces put right.
    fn is_inverted(&self, turned: &[Option<bool>]) -> bool {
        let bounds = self.bounds();
        let is_inside = |way: Vector| {
            let found = self.nearest(&(bounds.centre() + way * bounds.diagonal()))?;
            Some((found.distance < 0.0) != turned[self.index_of(found.face)?]?)
        };
        let is_closed = |face: &Face| {
            let seams = face.seams();
            (face.edges())
                .all(|edge| seams.contains(&edge.id()) || self.faces_of_edge(edge.id()).len() > 1)
        };
        let mut ways = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| Vector::ith(axis, sign)));
        ways.all(|way| is_inside(way) == Some(true)) && self.solid_faces().all(is_closed)
    }
}

/// Whether a face, seen from outside, lies to the left of one of its edges; `None` where it is too
/// narrow to tell.
fn is_left(face: &Face, edge: &Edge) -> Option<bool> {
    let (point, tangent) = edge.curve().tangent(ALONG);
    let on = face.project(&point);
    let left = on.normal.cross(&tangent).try_normalize(0.0)? * BESIDE * face.edge_gap();
    let [to_left, to_right] =
        [left, -left].map(|step| face.contains_uv(face.project_from(&(on.foot + step), on.uv).uv));
    (to_left != to_right).then_some(to_left)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::brep;
    use crate::shape::Point;
    use crate::shape::build::{Outline, Plate, revolve, sphere, turned_over};
    use crate::step::Exchange;

    fn ids(shape: &Shape) -> Vec<FaceId> {
        shape.solid_faces().map(Face::id).collect()
    }

    #[test]
    fn any_one_face_or_all_of_them_are_found_when_turned_over() {
        let mut plate = Plate::block(60.0, 40.0, 10.0);
        plate.hole(10.0, 10.0, 6.0);
        plate.sheet(&Outline::rectangle([30.0, 5.0], [40.0, 15.0]));
        let blind = plate.pocket(&Outline::split_circle([45.0, 30.0], 8.0), 5.0);
        let plate = plate.finish();
        assert_eq!(turned_over(&plate, &blind[..2]).inside_out(), &blind[..2]);
        let tube = revolve(&Outline::rectangle([8.0, 0.0], [8.5, 30.0]));
        for shape in [plate, tube, sphere(Point::origin(), 5.0)] {
            assert_eq!(shape.inside_out(), []);
            let all = ids(&shape);
            for faces in all.chunks(1).chain([&all[..]]) {
                assert_eq!(turned_over(&shape, faces).inside_out(), faces);
            }
        }
    }

    #[test]
    fn an_open_surface_has_no_inside() {
        let block = Plate::block(60.0, 40.0, 10.0).finish();
        let open = Shape::new(block.faces()[1..].to_vec());
        assert_eq!(turned_over(&open, &ids(&open)).inside_out(), []);
    }

    #[test]
    #[ignore = "needs the corpus"]
    fn no_corpus_face_is_inside_out_until_it_is_turned_over() {
        for path in crate::corpus::files("models", "stp") {
            let shape = brep::read(&Exchange::open(&path).unwrap()).unwrap().shape;
            assert_eq!(shape.inside_out(), [], "{}", path.display());
            // The side of a face that closes on itself follows from its loops, and would change with it.
            let is_open =
                |face: &&Face| matches!(face.surface().name(), "plane" | "cylinder" | "cone");
            let some: Vec<FaceId> =
                (shape.solid_faces().filter(is_open).step_by(7).map(Face::id)).collect();
            assert_eq!(
                turned_over(&shape, &some).inside_out(),
                some,
                "{}",
                path.display()
            );
        }
    }
}
