//! The limits of size of a feature.

use crate::shape::feature::{Feature, Geometry, Side};
use crate::shape::{FaceId, extremes, twist::SAME_PLACE};
use crate::spec::{
    DatumModifier, DatumModifiers, Dimension, DimensionKind, Frame, Id, Modifier, Role, Spec,
};

/// A material condition or boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    /// Ⓜ.
    Maximum,
    /// Ⓛ.
    Least,
}

impl Material {
    /// The one that a frame states for its toleranced feature. Ⓜ is taken where it has both.
    pub fn of(frame: &Frame) -> Option<Self> {
        let least = frame.has(Modifier::LeastMaterial).then_some(Self::Least);
        frame
            .has(Modifier::MaximumMaterial)
            .then_some(Self::Maximum)
            .or(least)
    }

    /// The one that follows a datum's letter.
    pub fn of_datum(modifiers: &DatumModifiers) -> Option<Self> {
        let least = modifiers
            .has(DatumModifier::LeastMaterial)
            .then_some(Self::Least);
        modifiers
            .has(DatumModifier::MaximumMaterial)
            .then_some(Self::Maximum)
            .or(least)
    }

    /// Its modifier.
    pub fn modifier(self) -> Modifier {
        match self {
            Self::Maximum => Modifier::MaximumMaterial,
            Self::Least => Modifier::LeastMaterial,
        }
    }

    /// 1 if its boundary lies out of the material, and -1 if in it.
    pub fn sign(self) -> f64 {
        match self {
            Self::Maximum => 1.0,
            Self::Least => -1.0,
        }
    }
}

/// A feature's limits, as diameters or widths.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeLimits {
    /// The dimension that states them.
    pub id: Id,
    /// The size that the feature is modelled at.
    pub modelled: f64,
    /// The least size.
    pub lower: Option<f64>,
    /// The greatest size.
    pub upper: Option<f64>,
    /// Where the material is.
    pub side: Side,
}

impl SizeLimits {
    /// The limits of a feature's diameter or width.
    pub(super) fn of(spec: &Spec, feature: &Feature) -> Option<Self> {
        let faces = match &feature.geometry {
            Geometry::Elongated(slot) => &slot.width.walls.concat(),
            _ => &feature.faces,
        };
        let own = Self::find(
            spec,
            faces,
            feature.geometry.size()?,
            feature.geometry.side()?,
        );
        own.or_else(|| {
            Self::find(
                spec,
                &feature.faces,
                feature.geometry.size()?,
                feature.geometry.side()?,
            )
        })
    }

    /// The limits of the size that `faces` are modelled at: the tightest, where several state it.
    pub fn find(spec: &Spec, faces: &[FaceId], modelled: f64, side: Side) -> Option<Self> {
        let stated = dimensions_of(spec, faces, modelled)
            .filter(|(dimension, _)| dimension.role == Role::Toleranced);
        let limits = stated
            .filter(|(dimension, _)| !dimension.limits.is_empty())
            .map(|(dimension, factor)| Self {
                id: dimension.id.clone(),
                modelled,
                lower: dimension.limits.lower.map(|lower| lower * factor),
                upper: dimension.limits.upper.map(|upper| upper * factor),
                side,
            });
        limits.min_by(|a, b| {
            a.range()
                .unwrap_or(f64::INFINITY)
                .total_cmp(&b.range().unwrap_or(f64::INFINITY))
        })
    }

    /// The size tolerance.
    pub fn range(&self) -> Option<f64> {
        Some(self.upper? - self.lower?)
    }

    /// The size at a material condition.
    pub fn at(&self, material: Material) -> Option<f64> {
        if material.sign() * self.side.sign() > 0.0 {
            self.upper
        } else {
            self.lower
        }
    }

    /// How far out of the material the surface lies from the modelled one, at `size`.
    pub fn offset_of(&self, size: f64) -> f64 {
        self.side.sign() * (size - self.modelled) / 2.0
    }

    /// The size of the feature when its surface lies `offset` out of the material.
    pub fn size_at(&self, offset: f64) -> f64 {
        self.modelled + 2.0 * self.side.sign() * offset
    }

    /// The offset of the virtual condition of a geometric tolerance at a material condition.
    pub fn virtual_offset(&self, material: Material, tolerance: f64) -> Option<f64> {
        Some(self.offset_of(self.at(material)?) + material.sign() * tolerance / 2.0)
    }

    /// How far an envelope of `size` has left a material condition. Past that limit it is negative.
    pub fn departure(&self, material: Material, size: f64) -> Option<f64> {
        Some(material.sign() * self.side.sign() * (self.at(material)? - size))
    }
}

/// Whether a feature's size is theoretically exact (ISO 5459 rule 2).
pub(super) fn is_exact(spec: &Spec, feature: &Feature) -> bool {
    let Some(size) = feature.geometry.size() else {
        return false;
    };
    let roles: Vec<Role> = dimensions_of(spec, &feature.faces, size)
        .map(|(dimension, _)| dimension.role)
        .collect();
    roles.contains(&Role::Basic) && !roles.contains(&Role::Toleranced)
}

/// The dimensions that state the size `modelled` of `faces`, each with its factor to a diameter.
fn dimensions_of<'a>(
    spec: &'a Spec,
    faces: &'a [FaceId],
    modelled: f64,
) -> impl Iterator<Item = (&'a Dimension, f64)> {
    /// A dimension that misses the model by more than this share is of another size of the same faces.
    const SAME_SIZE: f64 = 0.05;
    spec.dimensions.iter().filter_map(move |dimension| {
        let factor = match dimension.kind {
            DimensionKind::Radius | DimensionKind::SphericalRadius => 2.0,
            DimensionKind::CurveLength | DimensionKind::AngularSize | DimensionKind::Angle => {
                return None;
            }
            _ => 1.0,
        };
        let linked =
            |region: &crate::spec::Region| region.faces.iter().any(|face| faces.contains(face));
        // A distance is a size only if it runs between two faces of the feature.
        if !linked(&dimension.region) || !dimension.other.as_ref().is_none_or(linked) {
            return None;
        }
        let limits = dimension.limits;
        let values = [dimension.nominal, limits.lower, limits.upper];
        let [low, high] = extremes(values.into_iter().flatten().map(|value| value * factor));
        let slack = SAME_SIZE * modelled + SAME_PLACE;
        (low - slack..=high + slack)
            .contains(&modelled)
            .then_some((dimension, factor))
    })
}
