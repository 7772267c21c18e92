//! All the faces of a model, and how they adjoin.

use std::sync::{Arc, OnceLock};

use super::nearest::Index;
use super::{Bounds, Edge, EdgeId, Face, FaceId};

/// The accuracy, in millimetres, of a shape that states none.
const DEFAULT_ACCURACY: f64 = 1e-6;

/// The nominal geometry of a model.
#[derive(Clone, Debug)]
pub struct Shape {
    /// In order of id.
    faces: Vec<Face>,
    /// Their ids, which a search passes over faster than the faces.
    ids: Vec<FaceId>,
    /// Each edge in order of id, with the place of its first face in `users`.
    edges: Vec<(EdgeId, Arc<Edge>, usize)>,
    /// The faces that each edge bounds.
    users: Vec<FaceId>,
    accuracy: f64,
    pub(super) index: OnceLock<Index>,
    pub(super) inside_out: OnceLock<Vec<FaceId>>,
}

impl Default for Shape {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Shape {
    /// A shape of these faces. Of several with one id, the first is kept.
    pub fn new(mut faces: Vec<Face>) -> Self {
        faces.sort_by_cached_key(Face::id);
        faces.dedup_by_key(|face| face.id());
        let mut uses: Vec<(EdgeId, FaceId, &Arc<Edge>)> = Vec::new();
        for face in &faces {
            let used = face.loops().iter().flatten();
            uses.extend(used.map(|used| (used.edge.id(), face.id(), &used.edge)));
        }
        uses.sort_unstable_by_key(|used| (used.0, used.1));
        uses.dedup_by_key(|used| (used.0, used.1));
        let (mut edges, mut users) = (Vec::new(), Vec::with_capacity(uses.len()));
        for uses in uses.chunk_by(|a, b| a.0 == b.0) {
            edges.push((uses[0].0, uses[0].2.clone(), users.len()));
            users.extend(uses.iter().map(|used| used.1));
        }
        Self {
            ids: faces.iter().map(Face::id).collect(),
            faces,
            edges,
            users,
            accuracy: DEFAULT_ACCURACY,
            index: OnceLock::new(),
            inside_out: OnceLock::new(),
        }
    }

    /// This shape with the accuracy that its file states.
    pub fn with_accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// The distance, in millimetres, within which the model takes two points for one.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// Every face, sheets included, in order of id.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The faces that a scanner sees, in order of id.
    pub fn solid_faces(&self) -> impl Iterator<Item = &Face> {
        self.faces.iter().filter(|face| face.is_solid())
    }

    /// The face with this id.
    #[inline]
    pub fn face(&self, id: FaceId) -> Option<&Face> {
        self.index_of(id).map(|index| &self.faces[index])
    }

    /// Where a face stands in [`faces`](Self::faces).
    #[inline]
    pub fn index_of(&self, id: FaceId) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    /// Every edge, in order of id.
    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter().map(|(_, edge, _)| &**edge)
    }

    /// The edge with this id.
    pub fn edge(&self, id: EdgeId) -> Option<&Edge> {
        Some(&self.edges[self.place_of_edge(id)?].1)
    }

    fn place_of_edge(&self, id: EdgeId) -> Option<usize> {
        self.edges.binary_search_by_key(&id, |edge| edge.0).ok()
    }

    /// The faces that an edge bounds, in order of id. A seam has one.
    pub fn faces_of_edge(&self, id: EdgeId) -> &[FaceId] {
        self.place_of_edge(id).map_or(&[], |place| {
            let end = self
                .edges
                .get(place + 1)
                .map_or(self.users.len(), |next| next.2);
            &self.users[self.edges[place].2..end]
        })
    }

    /// The other faces that share an edge with this one, in order of id.
    pub fn neighbours(&self, id: FaceId) -> Vec<FaceId> {
        let mut found: Vec<FaceId> = (self.face(id).into_iter().flat_map(Face::edges))
            .flat_map(|edge| self.faces_of_edge(edge.id()))
            .copied()
            .filter(|other| *other != id)
            .collect();
        found.sort();
        found.dedup();
        found
    }

    /// The box around the faces that a scanner sees.
    pub fn bounds(&self) -> Bounds {
        self.solid_faces()
            .fold(Bounds::EMPTY, |bounds, face| bounds.union(&face.bounds()))
    }

    /// The area of the faces that a scanner sees.
    pub fn area(&self) -> f64 {
        self.solid_faces().map(Face::area).sum()
    }
}
