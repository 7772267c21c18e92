//! The exact boundary representation of a STEP file (ISO 10303-42), as a [`Shape`].

mod assembly;
mod carrier;
mod curve;
mod geometry;
mod spline;
mod surface;
#[cfg(test)]
mod tests;
mod topology;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub use geometry::{GREATEST_LENGTH, Geometry};
pub use topology::WIDEST_GAP;

use super::unit::{self, Context};
use crate::model::{Note, NoteKind};
use crate::shape::{Body, Face, Shape};
use crate::spec::Id;
use crate::step::{Entity, Exchange, Result};
use assembly::Assembly;
use topology::{Edges, FaceUse};

/// The most faces of a model, with every occurrence of a part counted.
pub const MOST_FACES: usize = 5_000_000;

/// The most faces that one core takes at a time. One face may cost as much as a hundred others.
const FACES_PER_TASK: usize = 8;
/// The most bodies whose faces wait to be gathered, and so take their room twice.
const BODIES_AT_ONCE: usize = 64;

/// The geometry of a file, and what reading it turned up.
#[derive(Debug)]
pub struct Brep {
    /// The faces that were read.
    pub shape: Shape,
    /// A note for each face or shell that was not, and one if there is no exact geometry.
    pub notes: Vec<Note>,
    /// The units of the representation that holds the first solid or sheet.
    pub units: Option<Context>,
    assembly: Assembly,
    /// What [`geometry`](Self::geometry) has given, by representation.
    readers: Mutex<BTreeMap<u64, Geometry>>,
}

impl Brep {
    /// A reader of the points, curves and placements in a representation. It gives them in the
    /// coordinates of the shape, and for a part that occurs several times, of its first occurrence.
    pub fn geometry(&self, representation: &Entity) -> Result<Geometry> {
        let known = || self.readers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(geometry) = known().get(&representation.id()) {
            return Ok(*geometry);
        }
        let units = unit::context(&representation.follow("context_of_items")?)?;
        let geometry =
            Geometry::new(&units).placed(self.assembly.placements(representation.id())[0]);
        known().insert(representation.id(), geometry);
        Ok(geometry)
    }
}

/// A solid, a surface model or a loose face, with the units that it is written in.
struct Item<'a> {
    entity: Entity<'a>,
    representation: u64,
    units: Context,
}

/// Reads every face of a file. A single part keeps its own coordinates; the parts of an assembly
/// are placed. A face that cannot be read becomes a note, and only unknown units or a faulty
/// assembly are an error.
pub fn read(exchange: &Exchange) -> Result<Brep> {
    let items = items(exchange, &|_| true)?;
    // A solid that no representation holds would otherwise vanish from the part's surface.
    let held: BTreeSet<u64> = items.iter().map(|item| item.entity.id()).collect();
    if let Some(solid) = exchange
        .all("MANIFOLD_SOLID_BREP")
        .find(|solid| !held.contains(&solid.id()))
    {
        return Err(solid.error("no shape representation holds this solid, so it has no unit"));
    }
    let assembly = Assembly::read(exchange, items.iter().map(|item| item.representation))?;
    build(
        exchange,
        &items,
        assembly,
        exchange.all("FACE_SURFACE").collect(),
    )
}

/// Reads one part of an assembly, given by its representations, in its own coordinates.
pub fn read_part(exchange: &Exchange, representations: &BTreeSet<u64>) -> Result<Brep> {
    let items = items(exchange, &|id| representations.contains(&id))?;
    build(
        exchange,
        &items,
        Assembly::read(exchange, std::iter::empty())?,
        Vec::new(),
    )
}

/// Reads the faces of some items, and those of `others` that none of the items has.
fn build(
    exchange: &Exchange,
    items: &[Item],
    assembly: Assembly,
    others: Vec<Entity>,
) -> Result<Brep> {
    let has_solid = items
        .iter()
        .any(|item| item.entity.is("MANIFOLD_SOLID_BREP"));
    let (mut notes, mut claimed, mut repeated) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    let (mut bodies, mut count) = (Vec::new(), 0);
    for item in items {
        // With no solid, the surface models are the part.
        let seen = item.entity.is("MANIFOLD_SOLID_BREP") || !(has_solid || item.entity.is("FACE"));
        let body = if seen {
            Body::Solid(item.entity.id())
        } else {
            Body::Sheet
        };
        let mut uses = topology::face_uses(&item.entity, &mut |error| {
            let message = format!(
                "some faces of {} were not read: {}",
                item.entity,
                error.cause()
            );
            notes.push(Note::new(
                NoteKind::UnreadFace,
                [Id::instance(item.entity.id())],
                message,
            ));
        });
        uses.retain(|used| claimed.insert(used.entity.id()));
        let placements = assembly.placements(item.representation);
        count += uses.len() * placements.len();
        if count > MOST_FACES {
            return Err(item
                .entity
                .error(format!("the model has more than {MOST_FACES} faces")));
        }
        if placements.len() > 1 {
            repeated.insert((item.representation, placements.len()));
        }
        bodies.push((item, body, uses));
    }
    let occurrences: Vec<_> = (bodies.iter())
        .flat_map(|(item, body, uses)| {
            let placements = assembly.placements(item.representation).iter().zip(0..);
            placements.map(move |(motion, occurrence)| {
                (
                    uses,
                    *body,
                    Geometry::new(&item.units).placed(*motion),
                    occurrence,
                )
            })
        })
        .collect();
    let mut faces = Vec::with_capacity(count);
    for batch in occurrences.chunks(BODIES_AT_ONCE) {
        let read: Vec<Vec<Result<Face>>> = (batch.par_iter())
            .map(|(uses, body, geometry, occurrence)| {
                read_faces(uses, *body, geometry, *occurrence)
            })
            .collect();
        for ((uses, .., occurrence), read) in batch.iter().zip(read) {
            for (used, face) in uses.iter().zip(read) {
                match face {
                    Ok(face) => faces.push(face),
                    Err(error) if *occurrence == 0 => notes.push(unread(&used.entity, &error)),
                    Err(_) => {}
                }
            }
        }
    }
    notes.extend(
        repeated
            .into_iter()
            .filter_map(|(id, count)| repeat_note(exchange, id, count)),
    );

    let units = items.first().map(|item| item.units);
    // A face that no representation leads to can still be linked to, so it is kept as a sheet.
    for entity in others
        .into_iter()
        .filter(|face| !claimed.contains(&face.id()))
    {
        let used = [FaceUse {
            entity,
            reversed: false,
        }];
        let face = match &units {
            Some(units) => read_faces(&used, Body::Sheet, &Geometry::new(units), 0).remove(0),
            None => Err(used[0]
                .entity
                .error("no representation holds it, so it has no unit")),
        };
        match face {
            Ok(face) => faces.push(face),
            Err(error) => notes.push(unread(&used[0].entity, &error)),
        }
    }

    // Which faces met the limit depends on the threads, so the whole file is refused.
    exchange.spend(0)?;

    let accuracy = items
        .iter()
        .filter_map(|item| item.units.accuracy)
        .reduce(f64::max);
    let mut shape = Shape::new(faces);
    if let Some(accuracy) = accuracy {
        shape = shape.with_accuracy(accuracy.min(WIDEST_GAP));
    }
    if shape.solid_faces().next().is_none() {
        notes.push(Note::new(NoteKind::NoExactGeometry, [], absence(exchange)));
    }
    Ok(Brep {
        shape,
        notes,
        units,
        assembly,
        readers: Mutex::default(),
    })
}

/// What the file's representations hold that has faces: solids first, and each item once.
fn items<'a>(exchange: &'a Exchange, wanted: &dyn Fn(u64) -> bool) -> Result<Vec<Item<'a>>> {
    let representations = (exchange
        .all("SHAPE_REPRESENTATION")
        .filter(assembly::is_shape))
    .chain(exchange.all("CONSTRUCTIVE_GEOMETRY_REPRESENTATION"));
    let (mut items, mut seen) = (Vec::new(), BTreeSet::new());
    for representation in representations.filter(|one| wanted(one.id())) {
        let Ok(listed) = representation.attribute("items") else {
            continue;
        };
        let supplemental = representation.is("CONSTRUCTIVE_GEOMETRY_REPRESENTATION");
        let mut known = None;
        for entity in listed.items().filter_map(|item| item.entity().ok()) {
            let is_body =
                entity.is("MANIFOLD_SOLID_BREP") || entity.is("SHELL_BASED_SURFACE_MODEL");
            if (is_body || supplemental && entity.is("FACE")) && seen.insert(entity.id()) {
                let units = match known {
                    Some(units) => units,
                    None => {
                        *known.insert(unit::context(&representation.follow("context_of_items")?)?)
                    }
                };
                items.push(Item {
                    entity,
                    representation: representation.id(),
                    units,
                });
            }
        }
    }
    items.sort_by_key(|item| (!item.entity.is("MANIFOLD_SOLID_BREP"), item.entity.id()));
    Ok(items)
}

fn read_faces(
    uses: &[FaceUse],
    body: Body,
    geometry: &Geometry,
    occurrence: u64,
) -> Vec<Result<Face>> {
    let edges = Edges::new(occurrence);
    uses.par_iter()
        .with_max_len(FACES_PER_TASK)
        .map(|used| topology::face(used, body, geometry, &edges))
        .collect()
}

fn unread(face: &Entity, error: &crate::step::Error) -> Note {
    let culprit = error.instance().filter(|id| *id != face.id());
    let ids = [face.id()].into_iter().chain(culprit).map(Id::instance);
    Note::new(
        NoteKind::UnreadFace,
        ids,
        format!("face #{} was not read: {}", face.id(), error.cause()),
    )
}

/// Says that PMI holds for only the first of a part's occurrences.
fn repeat_note(exchange: &Exchange, representation: u64, count: usize) -> Option<Note> {
    let kinds = [
        "GEOMETRIC_TOLERANCE",
        "DIMENSIONAL_SIZE",
        "DIMENSIONAL_LOCATION",
    ];
    kinds.iter().any(|kind| exchange.all(kind).len() > 0).then(|| {
        let message = format!("the part with shape #{representation} occurs {count} times, and any PMI on it is applied to its first occurrence only");
        Note::new(NoteKind::Unmapped, [Id::instance(representation)], message)
    })
}

/// Why a file has no surface to measure against.
fn absence(exchange: &Exchange) -> &'static str {
    if exchange.all("FACE_SURFACE").len() > 0 {
        "none of the file's faces could be read as the surface of a part"
    } else if ["TESSELLATED_SOLID", "TESSELLATED_SHELL"]
        .iter()
        .any(|kind| exchange.all(kind).len() > 0)
    {
        "the file has only a tessellation, and no exact faces to measure against; export it with its B-rep"
    } else {
        "the file has no faces"
    }
}
