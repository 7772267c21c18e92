//! The semantic PMI of an AP242 file, as a [`Spec`].
//!
//! Every PMI instance is mapped or reported. An element that cannot be read is never dropped from
//! its requirement: it goes into the requirement's `unread` list, so that it is not judged.

mod count;
mod datum;
mod dimension;
mod faults;
mod filter;
mod graph;
mod graphics;
mod link;
mod locate;
mod measure;
mod modifier;
mod reference;
mod region;
mod relation;
mod remark;
mod standard;
mod target;
mod tolerance;
mod zone;

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::brep::Brep;
use super::product::{self, Part};
use crate::model::{Note, NoteKind};
use crate::shape::{FaceId, Shape};
use crate::spec::{Id, LengthUnit, Spec, Standard};
use crate::step::{Entity, Exchange};
pub use graph::Graph;

/// What every step of the import looks things up in.
struct Reader<'a> {
    exchange: &'a Exchange,
    brep: &'a Brep,
    shape: &'a Shape,
    part: &'a Part,
    graph: Graph<'a>,
    /// The faces under each sheet, found when first asked for.
    under_sheets: HashMap<FaceId, OnceLock<Vec<FaceId>>>,
}

/// Reads one part's requirements, and notes whatever was faulty or could not be mapped.
///
/// The standard that the user has `chosen` only settles what the file leaves open.
pub fn read(
    exchange: &Exchange,
    mut graph: Graph,
    brep: &Brep,
    part: &Part,
    chosen: Option<Standard>,
) -> (Spec, Vec<Note>) {
    let mut notes = std::mem::take(&mut graph.notes);
    let sheets = brep.shape.faces().iter().filter(|face| !face.is_solid());
    let reader = Reader {
        exchange,
        brep,
        shape: &brep.shape,
        part,
        graph,
        under_sheets: sheets.map(|sheet| (sheet.id(), OnceLock::new())).collect(),
    };
    let (mut spec, mut annotations) = (Spec::default(), Default::default());
    let (mut datums, mut counts) = (datum::Datums::default(), BTreeMap::new());
    let mut own: [Vec<Note>; 4] = Default::default();
    let [of_datums, of_tolerances, of_dimensions, of_remarks] = &mut own;
    rayon::scope(|scope| {
        scope.spawn(|_| counts = reader.counts());
        scope.spawn(|_| annotations = reader.unexplained_annotations());
        scope.spawn(|_| spec.remarks = reader.remarks(of_remarks));
        scope.spawn(|_| spec.dimensions = reader.dimensions(of_dimensions));
        scope.spawn(|_| spec.tolerances = reader.tolerances(of_tolerances));
        datums = reader.datums(of_datums);
    });
    notes.extend(own.into_iter().flatten());
    for tolerance in &mut spec.tolerances {
        datums.pass_faults_to(tolerance);
    }
    spec.datums = datums.list;
    reader.account_for_graphics(annotations, &mut spec, &mut notes);
    let count_of = |id: &Id| counts.get(&id.number()?).copied();
    for dimension in &mut spec.dimensions {
        dimension.count = dimension.count.or(count_of(&dimension.id));
    }
    // Under a size, the count is the size's.
    for tolerance in spec
        .tolerances
        .iter_mut()
        .filter(|own| own.dimension.is_none())
    {
        tolerance.frame.count = count_of(&tolerance.id);
    }
    spec.unit = reader.design_unit(&spec);
    reader.choose_standard(&mut spec);
    standard::read_offsets(&mut spec, chosen);
    remark::apply(&mut spec);
    notes.sort_by(|a, b| (&a.ids, &a.message).cmp(&(&b.ids, &b.message)));
    notes.dedup();
    (spec, notes)
}

impl Reader<'_> {
    fn uuid(&self, entity: &Entity) -> Option<String> {
        self.part.uuids.get(&entity.id()).cloned()
    }

    /// Whether a PMI instance belongs to the chosen part. An assembly's own PMI is reported.
    fn is_ours(&self, entity: &Entity, notes: &mut Vec<Note>) -> bool {
        if self.part.other_parts.is_empty() && self.part.assemblies.is_empty() {
            return true;
        }
        match product::owner(entity) {
            Some(shape) if self.part.assemblies.contains(&shape) => {
                let message = format!(
                    "{entity} is on the assembly, which is not judged with one of its parts"
                );
                notes.push(Note::new(NoteKind::Unmapped, [id(entity)], message));
                false
            }
            Some(shape) => !self.part.other_parts.contains(&shape),
            None => true,
        }
    }

    /// The unit of most values, or of the geometry where there are none.
    fn design_unit(&self, spec: &Spec) -> LengthUnit {
        let sizes = spec
            .dimensions
            .iter()
            .filter(|d| d.nominal.is_some() && !d.kind.is_angular());
        let widths = spec.tolerances.iter().map(|t| t.display.unit);
        let mut units: Vec<LengthUnit> = widths.chain(sizes.map(|d| d.display.unit)).collect();
        if units.is_empty() {
            units.extend(
                self.brep
                    .units
                    .map(|units| measure::shown_unit(units.length)),
            );
        }
        let inches = units.iter().filter(|unit| **unit == LengthUnit::Inch);
        if 2 * inches.count() > units.len() {
            LengthUnit::Inch
        } else {
            LengthUnit::Millimetre
        }
    }
}

/// Reads instances on all cores. The results and the notes keep the instances' order.
fn read_each<'a, T: Send>(
    entities: &[Entity<'a>],
    notes: &mut Vec<Note>,
    read: impl Fn(&Entity<'a>, &mut Vec<Note>) -> Option<T> + Sync,
) -> Vec<T> {
    let with_notes = |entity: &Entity<'a>| {
        let mut own = Vec::new();
        // A copy is decoded, so that the text of every requirement is not kept decoded at once.
        (read(&entity.clone(), &mut own), own)
    };
    let each = entities.par_iter().with_max_len(1).map(with_notes);
    let without_notes = |(read, own): (Option<T>, Vec<Note>)| {
        notes.extend(own);
        read
    };
    let each: Vec<(Option<T>, Vec<Note>)> = each.collect();
    each.into_iter().filter_map(without_notes).collect()
}

fn id(entity: &Entity) -> Id {
    Id::instance(entity.id())
}

/// A name as the recommended practices write it: lower case, with single spaces.
fn term(text: &str) -> String {
    let spaced = text.to_lowercase().replace('_', " ");
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests;
