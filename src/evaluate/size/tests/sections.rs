//! Sizes section by section.

use super::linear::{SHAFT, angle, shaft};
use super::*;

/// A shaft that is 0.002 wider for each millimetre along it, and oval by 0.04 at its far end.
fn flared() -> Bench {
    shaft(Standard::ISO).raise(&SHAFT, |p| {
        0.001 * p.z + 0.00025 * p.z * (2.0 * angle(p)).cos()
    })
}

#[test]
fn a_specific_cross_section_is_the_one_that_is_marked() {
    let marked = flared()
        .modified(&[M::SpecificCrossSection])
        .along(&[vec![Point::new(10.0, 0.0, 30.0)]]);
    marked.needs(20.045, 20.075, 2e-4);
    (marked.clone().modified(&[M::LeastSquares])).needs(20.06, 20.06, 2e-4);
    (marked.modified(&[M::MinimumCircumscribed])).needs(20.075, 20.075, 2e-4);
}

#[test]
fn a_rank_is_taken_within_each_section() {
    let range = |section| {
        flared()
            .modified(&[M::RangeOfSizes, section])
            .outcome()
            .values
    };
    near(range(M::AnyCrossSection).max, 0.04, 3e-4);
    near(range(M::AnyLongitudinalSection).max, 0.1, 3e-4);
    near(range(M::AnyLongitudinalSection).min, 0.06, 3e-4);
}

#[test]
fn a_longitudinal_section_of_a_shaft_is_two_lines() {
    (flared().modified(&[M::LeastSquares, M::AnyLongitudinalSection])).needs(20.03, 20.05, 1e-3);
    (flared().modified(&[M::MinimumCircumscribed, M::AnyLongitudinalSection]))
        .needs(20.06, 20.1, 3e-4);
}

#[test]
fn a_width_has_a_size_in_each_section() {
    let walls = [Plate::BOTTOM, Plate::TOP];
    let bench = Bench::new(Plate::block(100.0, 50.0, 10.0).finish(), Standard::ISO)
        .raise(&walls[1..], |p| 0.001 * p.x + 0.0004 * p.y)
        .dimension(K::Thickness, &walls, &[], 10.0);
    let with = |modifiers: &[M]| bench.clone().modified(modifiers);
    with(&[M::LeastSquares, M::AnyCrossSection]).needs(10.01, 10.11, 5e-4);
    with(&[M::MinimumCircumscribed, M::AnyCrossSection]).needs(10.02, 10.12, 2e-4);
    with(&[M::MaximumInscribed, M::AnyLongitudinalSection]).needs(10.0, 10.02, 2e-4);
    let line = vec![Point::new(0.0, 25.0, 10.0), Point::new(100.0, 25.0, 10.0)];
    (with(&[M::SpecificCrossSection]).along(&[line])).needs(10.01, 10.11, 2e-4);
    with(&[M::AreaDiameter]).expect(Status::Unsupported);
}

#[test]
fn a_narrow_groove_has_a_section_though_a_pit_elsewhere_is_deeper() {
    // The groove lies midway between two of 36 even sections.
    let depth = |p: Point| match (p.x, p.y) {
        (x, _) if (x - 50.0).abs() < 0.9 => 0.03,
        (x, y) if (x - 20.0).hypot(y - 5.0) < 0.5 => 0.06,
        _ => 0.0,
    };
    let walls = [Plate::BOTTOM, Plate::TOP];
    let bench = Bench::unscanned(Plate::block(100.0, 10.0, 10.0).finish(), Standard::ISO)
        .resample(&walls, 20_000, 0)
        .raise(&walls[1..], |p| -depth(p))
        .dimension(K::Thickness, &walls, &[], 10.0)
        .modified(&[M::LeastSquares, M::AnyCrossSection]);
    near(bench.outcome().values.min, 9.97, 1e-3);
}

#[test]
fn a_cone_has_its_diameter_at_a_distance_from_its_end_face() {
    let corners = [[0.0, 0.0], [10.0, 0.0], [6.0, 20.0], [0.0, 20.0]];
    let cone = [FaceId(2)];
    // An end face that stands 0.1 proud moves the section to where the cone is 0.04 wider.
    Bench::new(build::revolve(&Outline::polygon(&corners)), Standard::ISO)
        .grow(&[FaceId(1)], 0.1)
        .misalign(&Motion::translation(0.02, 0.0, 0.3))
        .dimension(K::Diameter, &cone, &[], 18.0)
        .modified(&[M::SpecificCrossSection])
        .along(&[vec![Point::new(9.0, 0.0, 5.0)]])
        .needs(18.04, 18.04, 1e-4);
}
