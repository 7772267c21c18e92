//! References followed backwards. In STEP, what qualifies an instance points at it.

use std::collections::HashMap;

use super::faults;
use crate::model::{Note, NoteKind};
use crate::step::{Entity, Exchange, Result};

/// The instances of one entity, by the instance that one of their attributes refers to.
pub struct Referrers<'a>(HashMap<u64, Vec<Entity<'a>>>);

impl<'a> Referrers<'a> {
    /// A link that is broken, or that leads to none of `targets`, is noted as `kind`, if given.
    fn new(
        links: impl Iterator<Item = Entity<'a>>,
        attribute: &str,
        targets: &[&str],
        mut report: Option<(NoteKind, &mut Vec<Note>)>,
    ) -> Self {
        let mut found: HashMap<u64, Vec<Entity>> = HashMap::new();
        for link in links {
            match (referred(&link, attribute, targets), &mut report) {
                (Ok(ids), _) => {
                    // Most instances have one referrer.
                    let mut add = |id: u64, link: Entity<'a>| {
                        let referrers = found.entry(id).or_insert_with(|| Vec::with_capacity(1));
                        referrers.push(link);
                    };
                    if let Some((last, others)) = ids.split_last() {
                        others.iter().for_each(|id| add(*id, link.clone()));
                        add(*last, link);
                    }
                }
                (Err(error), Some((kind, notes))) => {
                    notes.push(faults::note(NoteKind::BadAttribute, None, &error));
                    if *kind == NoteKind::Unmapped {
                        let message = format!("{link} cannot be tied to what it qualifies");
                        notes.push(Note::new(*kind, [super::id(&link)], message));
                    }
                }
                (Err(_), None) => {}
            }
        }
        Self(found)
    }

    /// The instances that refer to this one, in order of id.
    pub fn of(&self, entity: &Entity) -> &[Entity<'a>] {
        self.0.get(&entity.id()).map_or(&[], Vec::as_slice)
    }
}

fn referred(link: &Entity, attribute: &str, targets: &[&str]) -> Result<Vec<u64>> {
    let value = link.attribute(attribute)?;
    if value.optional().is_none() {
        return Err(link.error(format!("`{attribute}` is unset")));
    }
    let check = |target: Entity| {
        if targets.is_empty() || targets.iter().any(|name| target.is(name)) {
            return Ok(target.id());
        }
        Err(link.error(format!("`{attribute}` cannot refer to {target}")))
    };
    value.items().map(|item| check(item.entity()?)).collect()
}

/// Every backward reference that the import follows.
pub struct Graph<'a> {
    /// Links to geometry, by shape aspect.
    pub usages: Referrers<'a>,
    /// Shape aspect relationships, by their relating aspect.
    pub outgoing: Referrers<'a>,
    /// Shape aspect relationships, by their related aspect.
    pub incoming: Referrers<'a>,
    /// Property definitions, by what they describe.
    pub properties: Referrers<'a>,
    /// Links to representations, by property definition.
    pub property_values: Referrers<'a>,
    /// Links to values, by dimension.
    pub dimension_values: Referrers<'a>,
    /// Plus-minus tolerances, by dimension.
    pub deviations: Referrers<'a>,
    /// Measure qualifications, by measure.
    pub qualifications: Referrers<'a>,
    /// Tolerance zones, by tolerance.
    pub zones: Referrers<'a>,
    /// Zone definitions, by zone.
    pub zone_definitions: Referrers<'a>,
    /// Relationships between tolerances, by the relating one.
    pub lower_tolerances: Referrers<'a>,
    /// Relationships between tolerances, by the related one.
    pub upper_tolerances: Referrers<'a>,
    /// Filter specifications, by tolerance, shape aspect or property.
    pub filters: Referrers<'a>,
    /// "All over" and "unless otherwise specified", by tolerance.
    pub classifications: Referrers<'a>,
    /// The links that are broken.
    pub notes: Vec<Note>,
}

impl<'a> Graph<'a> {
    /// Follows every link of a file backwards.
    pub fn new(exchange: &'a Exchange) -> Self {
        const DIMENSION: &[&str] = &["DIMENSIONAL_SIZE", "DIMENSIONAL_LOCATION"];
        const TOLERANCE: &[&str] = &["GEOMETRIC_TOLERANCE"];
        // Where a lost link would change what a requirement means, it counts as unmapped PMI.
        let (vital, noted) = (Some(NoteKind::Unmapped), Some(NoteKind::BadAttribute));
        let mut notes = Vec::new();
        let mut by = |entity, attribute, targets: &[&str], kind: Option<NoteKind>| {
            let links = exchange.all(entity).filter(|link| {
                !link.is("DRAUGHTING_MODEL_ITEM_ASSOCIATION") && !link.is("DIMENSIONAL_LOCATION")
            });
            Referrers::new(links, attribute, targets, kind.map(|k| (k, &mut notes)))
        };
        let (aspects, tolerances) = (
            "SHAPE_ASPECT_RELATIONSHIP",
            "GEOMETRIC_TOLERANCE_RELATIONSHIP",
        );
        Self {
            usages: by(
                "ITEM_IDENTIFIED_REPRESENTATION_USAGE",
                "definition",
                &[],
                noted,
            ),
            outgoing: by(aspects, "relating_shape_aspect", &[], vital),
            incoming: by(aspects, "related_shape_aspect", &[], noted),
            properties: by("PROPERTY_DEFINITION", "definition", &[], None),
            property_values: by(
                "PROPERTY_DEFINITION_REPRESENTATION",
                "definition",
                &[],
                None,
            ),
            dimension_values: by(
                "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION",
                "dimension",
                DIMENSION,
                vital,
            ),
            deviations: by(
                "PLUS_MINUS_TOLERANCE",
                "toleranced_dimension",
                DIMENSION,
                vital,
            ),
            qualifications: by("MEASURE_QUALIFICATION", "qualified_measure", &[], noted),
            zones: by("TOLERANCE_ZONE", "defining_tolerance", &[], vital),
            zone_definitions: by(
                "TOLERANCE_ZONE_DEFINITION",
                "zone",
                &["TOLERANCE_ZONE"],
                vital,
            ),
            lower_tolerances: by(tolerances, "relating_geometric_tolerance", TOLERANCE, noted),
            upper_tolerances: by(tolerances, "related_geometric_tolerance", TOLERANCE, noted),
            filters: by(
                "GPS_FILTRATION_SPECIFICATION",
                "base_target",
                &["GEOMETRIC_TOLERANCE", "SHAPE_ASPECT", "PROPERTY_DEFINITION"],
                vital,
            ),
            classifications: by(
                "GEOMETRIC_TOLERANCE_AUXILIARY_CLASSIFICATION",
                "described_item",
                TOLERANCE,
                vital,
            ),
            notes,
        }
    }

    /// The representations of an instance's properties, other than validation properties.
    pub fn representations(&self, entity: &Entity) -> Vec<Entity<'a>> {
        let properties = self.properties.of(entity).iter();
        properties
            .filter(|property| !property.label("name").contains("validation"))
            .flat_map(|property| self.property_values.of(property))
            .filter_map(|link| link.follow("used_representation").ok())
            .collect()
    }
}
