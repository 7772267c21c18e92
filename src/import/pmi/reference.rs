//! The datum section of a frame, in AP242's form and in the older one.

use super::faults::Faults;
use super::{Reader, datum, modifier};
use crate::spec::{
    Compartment, DatumLabel, DatumModifier, DatumModifiers, DatumReference, ZoneShape,
};
use crate::step::{Entity, Value};

/// Stands for a datum that a broken reference hides, so that the others keep their places.
const UNKNOWN: &str = "?";
/// A common datum's element may itself be common, this many levels deep.
const MAX_NESTING: usize = 3;
/// The most datums of a common datum. Drawings have up to six.
const MAX_MEMBERS: usize = 64;

impl<'a> Reader<'a> {
    /// The compartments that a `datum_system` attribute gives, primary first.
    pub(super) fn compartments(
        &self,
        references: &[Entity<'a>],
        faults: &mut Faults,
    ) -> Vec<Compartment> {
        let (systems, older): (Vec<_>, Vec<_>) =
            references.iter().partition(|r| r.is("DATUM_SYSTEM"));
        let Some(system) = systems.first() else {
            return self.older_compartments(&older, faults);
        };
        if references.len() > 1 {
            faults.refuse("several datum systems in one frame");
        }
        let Some(constituents) = faults.take(system.attribute("constituents")) else {
            return Vec::new();
        };
        let read = |value: Value| match faults.take(value.entity()) {
            Some(entity) => self.compartment(&entity, 0, faults),
            None => Compartment::single(UNKNOWN),
        };
        constituents.items().map(read).collect()
    }

    fn compartment(&self, entity: &Entity, depth: usize, faults: &mut Faults) -> Compartment {
        let mut compartment = Compartment {
            members: Vec::with_capacity(1),
            ..Compartment::default()
        };
        for base in faults.entities(entity, "base") {
            if compartment.members.len() > MAX_MEMBERS {
                faults.refuse(format!("a common datum of more than {MAX_MEMBERS} datums"));
                break;
            }
            if base.is("DATUM") {
                compartment.members.extend(self.members_of(&base));
            } else if base.is("GENERAL_DATUM_REFERENCE")
                && depth < MAX_NESTING
                && base.id() != entity.id()
            {
                let element = self.compartment(&base, depth + 1, faults);
                compartment
                    .members
                    .extend(element.members.iter().map(|member| DatumReference {
                        label: member.label.clone(),
                        modifiers: element.modifiers_of(member),
                    }));
            } else {
                faults.take::<()>(Err(entity.error(format!("`base` cannot refer to {base}"))));
            }
        }
        if compartment.members.is_empty() {
            faults.refuse(format!("{entity} names no datum"));
            return Compartment::single(UNKNOWN);
        }
        let modifiers = self.datum_modifiers(entity, faults);
        attach(compartment, modifiers)
    }

    /// A datum as a reference, or the members of the older form of common datum.
    fn members_of(&self, datum: &Entity) -> Vec<DatumReference> {
        let mut labels = vec![datum::label(datum)];
        if datum.is("COMMON_DATUM") {
            let links = self.graph.outgoing.of(datum).iter();
            let members = links.filter_map(|link| link.follow("related_shape_aspect").ok());
            let linked: Vec<_> = members
                .filter(|m| m.is("DATUM"))
                .map(|m| datum::label(&m))
                .collect();
            let named = labels[0]
                .as_str()
                .split('-')
                .map(|l| DatumLabel::new(l.trim()))
                .collect();
            labels = if linked.len() > 1 { linked } else { named };
        }
        let plain = |label| DatumReference {
            label,
            modifiers: DatumModifiers::default(),
        };
        labels.into_iter().map(plain).collect()
    }

    fn datum_modifiers(&self, entity: &Entity, faults: &mut Faults) -> DatumModifiers {
        let mut modifiers = DatumModifiers::default();
        for item in faults
            .take(entity.attribute("modifiers"))
            .into_iter()
            .flat_map(Value::items)
        {
            if let Ok(name) = item.enumeration() {
                modifiers.flags.extend(modifier::of_datum(name, faults));
            } else if let Some(valued) = faults.take(item.entity()) {
                let kind = faults.take(
                    valued
                        .attribute("modifier_type")
                        .and_then(Value::enumeration),
                );
                let value = self.length(&valued, "modifier_value", faults);
                let sign = match kind {
                    Some("CIRCULAR_OR_CYLINDRICAL") => ZoneShape::Diameter,
                    Some("SPHERICAL") => ZoneShape::Sphere,
                    Some("DISTANCE") => ZoneShape::Width,
                    Some("PROJECTED") => {
                        modifiers.flags.insert(DatumModifier::Projected);
                        modifiers.projection = value;
                        continue;
                    }
                    _ => {
                        faults.refuse(format!("the datum modifier {valued}"));
                        continue;
                    }
                };
                modifiers.boundary = value.map(|value| (sign, value));
            }
        }
        let zones = self.graph.zones.of(entity).iter();
        for definition in zones.flat_map(|zone| self.graph.zone_definitions.of(zone)) {
            if definition.name() == "PROJECTED_ZONE_DEFINITION" {
                modifiers.flags.insert(DatumModifier::Projected);
                modifiers.projection = self.length(definition, "projected_length", faults);
            } else {
                faults.refuse(format!("the zone {definition} of a datum"));
            }
        }
        modifiers
    }

    fn older_compartments(&self, references: &[&Entity], faults: &mut Faults) -> Vec<Compartment> {
        let mut ranked: Vec<(i64, Compartment)> = Vec::new();
        for reference in references {
            let rank = faults.take(reference.attribute("precedence").and_then(Value::integer));
            let (Some(rank), Some(datum)) =
                (rank, faults.take(reference.follow("referenced_datum")))
            else {
                continue;
            };
            let mut modifiers = DatumModifiers::default();
            if reference.is("REFERENCED_MODIFIED_DATUM") {
                let name =
                    faults.take(reference.attribute("modifier").and_then(Value::enumeration));
                modifiers
                    .flags
                    .extend(name.and_then(|name| modifier::of_datum(name, faults)));
            }
            let members = self.members_of(&datum);
            let compartment = attach(
                Compartment {
                    members,
                    ..Compartment::default()
                },
                modifiers,
            );
            // Datums of equal precedence are one common datum.
            match ranked.iter_mut().find(|(known, _)| *known == rank) {
                Some((_, common)) => common.members.extend(compartment.members),
                None => ranked.push((rank, compartment)),
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked
            .into_iter()
            .map(|(_, compartment)| compartment)
            .collect()
    }
}

/// A single datum carries its modifiers itself.
fn attach(mut compartment: Compartment, modifiers: DatumModifiers) -> Compartment {
    compartment.modifiers = modifiers;
    if let [single] = &compartment.members[..] {
        compartment.members[0].modifiers = compartment.modifiers_of(single);
        compartment.modifiers = DatumModifiers::default();
    }
    compartment
}
