//! What a frame's datums leave free, and what that does to its zone.

use super::nominal::Bearing;
use super::subject::{Callout, DatumFeature, Subject};
use crate::shape::feature::{Feature, Geometry};
use crate::shape::twist::{Invariance, Twists};
use crate::spec::{Compartment, DatumModifier, DatumModifiers, Family, Modifier, ZoneShape};

/// A frame with more datums than this is faulty already, and is not analysed.
const MOST_DATUMS: usize = 3;

/// The degrees of freedom of a datum system, datum by datum.
pub struct Freedom {
    /// The invariant motions of each datum on its own, primary first.
    pub datums: Vec<Twists>,
    /// What is free with no datum, after the primary, and so on.
    stages: Vec<Twists>,
}

impl Freedom {
    /// `None` unless every datum is defined and its faces alone say what it constrains.
    pub fn of(compartments: &[Compartment], subject: &Subject) -> Option<Self> {
        if compartments.len() > MOST_DATUMS {
            return None;
        }
        let mut freedom = Self {
            datums: Vec::with_capacity(compartments.len()),
            stages: vec![Twists::all()],
        };
        freedom.stages.reserve_exact(compartments.len());
        for compartment in compartments {
            if DatumModifier::all().any(|modifier| redefines(modifier) && compartment.has(modifier))
            {
                return None;
            }
            let mut own = Twists::all();
            for label in compartment.labels() {
                own = own.intersection(subject.datum(label)?.invariants()?);
            }
            let leaves = if compartment.only_orients() {
                own.with_translations()
            } else {
                own.clone()
            };
            freedom.stages.push(freedom.free().intersection(&leaves));
            freedom.datums.push(own);
        }
        Some(freedom)
    }

    /// What the whole system leaves free.
    pub fn free(&self) -> &Twists {
        self.after(self.datums.len())
    }

    /// What the first `count` datums leave free.
    pub fn after(&self, count: usize) -> &Twists {
        &self.stages[count]
    }

    /// The place of the first datum that takes no degree of freedom.
    pub fn first_redundant(&self) -> Option<usize> {
        (1..self.datums.len())
            .find(|&place| self.after(place + 1).dimension() == self.after(place).dimension())
    }

    /// The plane or the axis of the primary datum, if it is one of these.
    pub fn primary(&self) -> Option<Bearing> {
        Bearing::of_class(self.datums.first()?.class())
    }

    /// The motions about each datum axis that a part could be turned on: a datum's own, or the one
    /// that several make together.
    pub fn axes(&self) -> Vec<Twists> {
        let axis = |twists: &Twists| match twists.class() {
            Invariance::Cylindrical { point, axis }
            | Invariance::Helical { point, axis }
            | Invariance::Revolute { point, axis } => Some(Twists::rotation(&point, &axis)),
            _ => None,
        };
        self.stages
            .iter()
            .chain(&self.datums)
            .filter_map(axis)
            .collect()
    }
}

/// The modifier makes a datum something other than the situation features of its faces.
fn redefines(modifier: DatumModifier) -> bool {
    use DatumModifier::{
        AnyCrossSection, AnyLongitudinalSection, ContactingFeature, Line, Plane, Point,
        VariableDistance,
    };
    modifier.is_degree_of_freedom()
        || [
            AnyCrossSection,
            AnyLongitudinalSection,
            ContactingFeature,
            Line,
            Plane,
            Point,
            VariableDistance,
        ]
        .contains(&modifier)
}

/// Ⓜ or Ⓛ, if a datum has one.
pub fn material_boundary(modifiers: &DatumModifiers) -> Option<DatumModifier> {
    [DatumModifier::MaximumMaterial, DatumModifier::LeastMaterial]
        .into_iter()
        .find(|modifier| modifiers.has(*modifier))
}

impl DatumFeature<'_> {
    /// The motions that the datum leaves free. Targets on curved faces may hold fewer than the
    /// faces would, so nothing is claimed of them.
    pub fn invariants(&self) -> Option<&Twists> {
        let invariants = self.nominal.invariants()?;
        let whole = self.datum.targets.is_empty()
            || matches!(invariants.class(), Invariance::Planar { .. });
        whole.then_some(invariants)
    }
}

/// How many of a zone's non-redundant degrees of freedom are locked where `free` is left.
pub fn locked(free: &Twists, zone: &Twists) -> usize {
    6 - free.sum(zone).dimension()
}

/// Whether what is left `free` still fixes a distance of the zone, not only its direction.
pub fn locates(free: &Twists, zone: &Twists) -> bool {
    locked(free, zone) > locked(&free.with_translations(), zone)
}

impl Callout<'_> {
    /// The motions that map the zone of all its features onto itself. `None` where the nominal
    /// geometry cannot tell, as for two planes about an axis.
    pub fn zone(&self) -> Option<Twists> {
        if self.is_on_lines() || self.has_zone_direction() || self.frame.has(Modifier::Individually)
        {
            return None;
        }
        if self.frame.characteristic.is_profile() {
            return self.nominal.invariants().cloned();
        }
        let mut zones = self
            .nominal
            .members()
            .iter()
            .map(|member| self.zone_of(member));
        let first = zones.next()??;
        zones.try_fold(first, |all, next| Some(all.intersection(&next?)))
    }

    fn zone_of(&self, member: &Feature) -> Option<Twists> {
        match (&member.geometry, self.frame.shape) {
            (Geometry::Plane(plane), ZoneShape::Width) => {
                Some(Twists::plane(&plane.origin, &plane.normal))
            }
            (Geometry::Width(width), ZoneShape::Width) => {
                Some(Twists::plane(&width.origin, &width.normal))
            }
            (Geometry::Sphere(sphere), ZoneShape::Sphere) => Some(Twists::point(&sphere.centre)),
            (other, ZoneShape::Diameter) => other
                .axis()
                .map(|axis| Twists::line(&axis.origin, &axis.direction)),
            _ => None,
        }
    }

    /// The nominal angle of each of its planes and axes to its primary datum, in radians. The lines of a
    /// surface have angles of their own, so a tolerance on them has none here.
    pub fn angles_to_primary(&self) -> Vec<(&Feature, f64)> {
        let Some(datum) = self
            .freedom
            .as_ref()
            .and_then(Freedom::primary)
            .filter(|_| !self.is_on_lines())
        else {
            return Vec::new();
        };
        // The walls of a wedge lean to each side of its centre plane.
        if self.tolerance.region.derived
            && self.nominal.surfaces().len() == 2
            && self
                .nominal
                .class()
                .is_some_and(|class| matches!(class, Invariance::Prismatic { .. }))
        {
            return Vec::new();
        }
        let surfaces = self.nominal.surfaces().iter();
        surfaces
            .filter_map(|surface| {
                Some((
                    surface,
                    Bearing::of_feature(&surface.geometry)?.angle(datum),
                ))
            })
            .collect()
    }

    /// Its datums hold its zone in rotation only.
    pub fn only_orients(&self) -> bool {
        self.frame.family() == Family::Orientation
            || self.frame.has(Modifier::OrientationOnly)
            || self.tolerance.upper_segment.is_some()
    }

    /// What its first `count` datums leave its zone free to do.
    pub fn free_after(&self, count: usize) -> Option<Twists> {
        let free = self.freedom.as_ref()?.after(count);
        Some(if self.only_orients() {
            free.with_translations()
        } else {
            free.clone()
        })
    }

    /// Whether its datums lock every non-redundant degree of freedom of its zone.
    pub fn is_fully_locked(&self) -> Option<bool> {
        Some(
            self.zone()?
                .contains(&self.free_after(self.frame.datums.len())?),
        )
    }
}
