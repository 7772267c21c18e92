//! Form against closed forms.

mod lines;
mod units;

use std::f64::consts::{PI, SQRT_2};

use crate::evaluate::bench::Bench;
use crate::results::{Plot, Status};
use crate::shape::build::{Outline, Plate, revolve, sphere};
use crate::shape::{FaceId, Motion, Point, Vector};
use crate::spec::{Ends, Standard, Trace};

const BOTH: [Standard; 2] = [Standard::ISO, Standard::ASME];
const TOP: [FaceId; 1] = [Plate::TOP];
const WALLS: [FaceId; 2] = [Plate::BOTTOM, Plate::TOP];
const SIDE: [FaceId; 1] = [FaceId(2)];

/// A block of 60 by 40 by 10, whose face at x = 0 is datum L and whose face at y = 0 is datum F.
fn block(standard: Standard) -> Bench {
    Bench::new(Plate::block(60.0, 40.0, 10.0).finish(), standard)
        .datum("L", &[Plate::LEFT])
        .datum("F", &[FaceId(3)])
}

/// A shaft of radius 10 from z = 0 to 40.
fn shaft(standard: Standard) -> Bench {
    Bench::new(
        revolve(&Outline::rectangle([0.0, 0.0], [10.0, 40.0])),
        standard,
    )
}

/// The same bench with a face probed at these places.
fn probed(mut bench: Bench, face: FaceId, places: impl IntoIterator<Item = Point>) -> Bench {
    bench.points.retain(|own| own.0 != face);
    let nominal = bench.shape.face(face).unwrap();
    (bench.points).extend(
        places
            .into_iter()
            .map(|at| (face, at, nominal.distance(&at).1)),
    );
    bench
}

/// Rows along x on a face of the block, with so many steps along and across them.
fn rows(height: f64, [along, across]: [u32; 2]) -> impl Iterator<Item = Point> {
    let share = |step: u32, of: u32| f64::from(step) / f64::from(of);
    (0..=across).flat_map(move |j| {
        (0..=along)
            .map(move |i| Point::new(60.0 * share(i, along), 40.0 * share(j, across), height))
    })
}

/// Rings round the shaft, with so many steps round and along it.
fn rings([round, along]: [u32; 2]) -> impl Iterator<Item = Point> {
    (0..=along).flat_map(move |j| {
        (0..round).map(move |i| {
            on_shaft(
                360.0 * f64::from(i) / f64::from(round),
                40.0 * f64::from(j) / f64::from(along),
            )
        })
    })
}

fn on_shaft(degrees: f64, z: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Point::new(10.0 * cos, 10.0 * sin, z)
}

/// Nothing but these heights, each at one place.
fn spikes(places: &[(Point, f64)]) -> impl Fn(Point) -> f64 {
    move |point| {
        let own = places.iter().find(|(at, _)| (at - point).norm() < 1e-6);
        own.map_or(0.0, |(_, height)| *height)
    }
}

/// One in the middle of a length, and zero at its ends.
fn bow(at: f64, length: f64) -> f64 {
    1.0 - (2.0 * at / length - 1.0).powi(2)
}

fn lobes(count: f64, height: f64) -> impl Fn(Point) -> f64 {
    move |point| height * (count * point.y.atan2(point.x)).cos()
}

fn bent(bench: Bench, by: f64) -> Bench {
    bench.deform(&SIDE, |point, _| {
        point + Vector::x() * by * bow(point.z, 40.0)
    })
}

/// A 45° cone, 10 mm high, whose side is datum C.
fn cone() -> Bench {
    let outline = Outline::polygon(&[[0., 0.], [20., 0.], [10., 10.], [0., 10.]]);
    Bench::new(revolve(&outline), Standard::ISO).datum("C", &SIDE)
}

#[test]
fn flatness_is_the_minimum_zone_in_any_pose() {
    let tilt = Motion::new(Vector::new(0.1, 0.0, 0.2), Vector::new(0.002, -0.003, 0.0));
    for standard in BOTH {
        let bench = block(standard).raise(&TOP, |p| 0.05 * bow(p.x, 60.0));
        let outcome = bench
            .displace(&TOP, &tilt)
            .tolerance("flatness | 0.1", &TOP)
            .measures(0.05, 1e-6);
        assert!(matches!(outcome.plot, Some(Plot::Histogram { .. })));
    }
}

#[test]
fn a_combined_zone_sees_the_step_between_two_pads() {
    let mut plate = Plate::block(100.0, 20.0, 5.0);
    let pads = [10.0, 45.0, 80.0]
        .map(|x| plate.boss(&Outline::rectangle([x, 5.0], [x + 10.0, 15.0]), 3.0)[4]);
    let bench = Bench::new(plate.finish(), Standard::ISO).grow(&pads[1..2], 0.03);
    let apart = bench
        .clone()
        .tolerance("flatness | 0.01", &pads)
        .measures(0.0, 1e-9);
    assert_eq!(apart.members.len(), 3);
    bench
        .clone()
        .tolerance("flatness | 0.01 CZ", &pads)
        .measures(0.03, 1e-7);
    bench
        .standard(Standard::ASME)
        .tolerance("flatness | 0.01 <CF>", &pads)
        .measures(0.03, 1e-7);
}

#[test]
fn straightness_on_a_plane_follows_its_intersection_plane() {
    let bench = block(Standard::ISO).raise(&TOP, |p| 0.05 * bow(p.x, 60.0) + 0.002 * p.y);
    let lines = |frame: &str| bench.clone().tolerance(frame, &TOP);
    lines("straightness | 0.1 intersection(parallel F)").measures(0.05, 3e-4);
    lines("straightness | 0.1 intersection(parallel L)").measures(0.0, 3e-4);
    lines("straightness | 0.1 intersection(perpendicular L)").measures(0.05, 3e-4);
    // At 45° the longest line covers 40 of the 60 mm of the bow.
    lines("straightness | 0.1 intersection(inclined 45deg L)").measures(0.05 * 4.0 / 9.0, 2e-3);
    let unstated = lines("straightness | 0.1").measures(0.05, 3e-4);
    assert!(
        unstated
            .assumptions
            .iter()
            .any(|text| text.contains("No direction"))
    );
}

#[test]
fn a_barrel_has_bent_lines_but_a_straight_axis_and_round_sections() {
    for standard in BOTH {
        let bench = shaft(standard).raise(&SIDE, |p| 0.04 * bow(p.z, 40.0) + 0.001 * p.z);
        let of = |frame: &str| bench.clone().tolerance(frame, &SIDE);
        of("straightness | 0.1").measures(0.04, 2e-4);
        of("straightness | dia 0.1").measures(0.0, 2e-4);
        of("roundness | 0.1").measures(0.0, 2e-4);
        // The bulge and the taper together peak at z = 25.
        of("cylindricity | 0.1").measures(0.0625, 1e-5);
    }
}

#[test]
fn the_median_line_of_a_bent_shaft_lies_in_a_cylinder_or_between_planes() {
    for standard in BOTH {
        let bench = bent(shaft(standard), 0.08);
        bench
            .clone()
            .tolerance("straightness | dia 0.1", &SIDE)
            .measures(0.08, 6e-4);
        bench
            .tolerance("roundness | 0.1", &SIDE)
            .measures(0.0, 6e-4);
    }
    let mut plate = Plate::block(30.0, 30.0, 40.0);
    let hole = [plate.hole(15.0, 15.0, 10.0)];
    let bench = Bench::new(plate.finish(), Standard::ISO)
        .datum("L", &[Plate::LEFT])
        .deform(&hole, |point, _| {
            point + Vector::x() * 0.08 * bow(point.z, 40.0)
        });
    let of = |frame: &str| bench.clone().tolerance(frame, &hole);
    of("straightness | 0.1 (A) orientation(parallel L)").measures(0.08, 6e-4);
    of("straightness | 0.1 (A) orientation(perpendicular L)").measures(0.0, 6e-4);
}

#[test]
fn a_median_plane_bends_with_a_plate_but_not_with_a_lens() {
    for standard in BOTH {
        let curved = |lower: f64| {
            let upper = block(standard).raise(&TOP, |p| 0.06 * bow(p.x, 60.0));
            let both = upper.raise(&[Plate::BOTTOM], |p| lower * bow(p.x, 60.0));
            both.tolerance("flatness | 0.1", &WALLS)
                .edit(|own| own.region.derived = true)
        };
        curved(-0.06).measures(0.06, 2e-4);
        curved(0.06).measures(0.0, 2e-4);
    }
}

#[test]
fn at_a_material_condition_the_surface_must_clear_its_boundary() {
    for standard in BOTH {
        let pin = |size: f64, frame: &str| {
            let sized = shaft(standard)
                .with(|bench| {
                    // The envelopes touch the bow halfway along, where no edge has points.
                    let middle = bench
                        .points
                        .iter()
                        .filter(|own| own.0 == SIDE[0] && own.1.z == 0.0);
                    let middle: Vec<_> = middle
                        .map(|own| (own.0, own.1 + Vector::z() * 20.0, own.2))
                        .collect();
                    bench.points.extend(middle);
                })
                .size(&SIDE, 19.9, 20.0)
                .grow(&SIDE, (size - 20.0) / 2.0);
            bent(sized, 0.08).tolerance(frame, &SIDE)
        };
        // The mating size is the local size plus the bow; the least-material one is less by it.
        pin(20.0, "straightness | dia 0.05 (M)").measures(0.08, 1e-5);
        let earned = pin(19.95, "straightness | dia 0.05 (M)").measures(0.03, 1e-5);
        assert!((earned.values.mating_size.unwrap() - 20.03).abs() < 1e-5);
        pin(19.9, "straightness | dia 0 (M)").expect(Status::Pass);
        pin(19.9, "straightness | dia 0 (M) 0.05 MAX").expect(Status::Fail);
        pin(19.95, "straightness | dia 0.05 (L)").measures(0.03, 1e-5);
        let plate = block(standard).size(&WALLS, 9.9, 10.02);
        let plate = plate.deform(&WALLS, |p, _| p + Vector::z() * 0.06 * bow(p.x, 60.0));
        plate
            .tolerance("flatness | 0.05 (M)", &WALLS)
            .measures(0.04, 1e-6);
        let unsized_pin = shaft(standard).tolerance("straightness | dia 0.05 (M)", &SIDE);
        unsized_pin.expect(Status::Unsupported);
    }
}

#[test]
fn roundness_is_the_worst_section_of_a_pin_or_a_hole() {
    for standard in BOTH {
        let bench = shaft(standard).raise(&SIDE, |p| lobes(3.0, 0.02)(p) * p.z / 40.0);
        let outcome = bench
            .shift(&SIDE, [0.2, 0.1, 0.0])
            .tolerance("roundness | 0.1", &SIDE)
            .measures(0.04, 3e-4);
        assert!(outcome.values.worst_point.unwrap()[2] > 39.0);
        assert!(matches!(outcome.plot, Some(Plot::Polar { samples }) if samples.len() <= 360));
        let tube = revolve(&Outline::rectangle([6.0, 0.0], [10.0, 40.0]));
        let bore = Bench::new(tube, standard).raise(&[FaceId(4)], lobes(2.0, 0.01));
        bore.tolerance("roundness | 0.1", &[FaceId(4)])
            .measures(0.02, 2e-4);
    }
}

#[test]
fn roundness_on_a_cone_follows_its_direction_feature() {
    let bench = cone().raise(&SIDE, lobes(3.0, 0.01));
    let of = |frame: &str| bench.clone().tolerance(frame, &SIDE);
    of("roundness | 0.1 direction(perpendicular C)").measures(0.02 * SQRT_2, 2e-4);
    of("roundness | 0.1 direction(runout C)").measures(0.02, 2e-4);
    of("roundness | 0.1 direction(inclined 75deg C)").measures(0.02 / (PI / 6.0).cos(), 2e-4);
    of("roundness | 0.1")
        .standard(Standard::ASME)
        .measures(0.02 * SQRT_2, 2e-4);
}

#[test]
fn roundness_of_a_ball_is_that_of_its_worst_great_circle() {
    for (standard, within) in [(Standard::ISO, 4e-4), (Standard::ASME, 1e-4)] {
        let ball = [FaceId(1)];
        let bench = Bench::new(sphere(Point::origin(), 10.0), standard).resample(&ball, 4000, 0);
        let oval = bench.raise(&ball, |p| 0.03 * ((p.x + p.z) / 10.0).powi(2) / 2.0);
        oval.tolerance("roundness | 0.1", &ball)
            .measures(0.03, within);
    }
}

#[test]
fn asme_cuts_a_torus_square_to_its_spine() {
    let ring = revolve(&Outline::split_circle([20.0, 0.0], 8.0));
    let faces = [FaceId(1), FaceId(2)];
    let bench = Bench::new(ring, Standard::ASME).resample(&faces, 3000, 0);
    let oval = bench.raise(&faces, |p| 0.02 * (p.z / 4.0).powi(2));
    oval.tolerance("roundness | 0.1", &faces)
        .measures(0.02, 5e-4);
}

#[test]
fn a_zone_of_variable_width_is_widest_at_its_wide_end() {
    let edge = |x: f64| Trace {
        points: vec![Point::new(x, 0.0, 10.0), Point::new(x, 40.0, 10.0)],
    };
    let twisted = block(Standard::ISO).raise(&TOP, |p| {
        (0.01 + 0.02 * p.x / 60.0) * (PI * p.y / 10.0).cos()
    });
    let between = |from: f64, to: f64| {
        let ends = Some(Ends {
            from: edge(from),
            to: edge(to),
        });
        twisted
            .clone()
            .tolerance("flatness | 0.021-0.063", &TOP)
            .edit(|own| own.ends = ends)
    };
    let outcome = between(0.0, 60.0).expect(Status::Pass);
    assert!((outcome.values.actual.unwrap() - 0.02).abs() < 2e-5);
    between(60.0, 0.0).expect(Status::Fail);
}

#[test]
fn a_characteristic_that_does_not_fit_its_feature_is_unsupported() {
    for frame in [
        "flatness | 0.1",
        "flatness | 0.1 (M)",
        "cylindricity | 0.1 (M)",
        "roundness | dia 0.1",
    ] {
        shaft(Standard::ISO)
            .tolerance(frame, &SIDE)
            .expect(Status::Unsupported);
    }
    for frame in [
        "roundness | 0.1",
        "cylindricity | 0.1",
        "straightness | dia 0.1",
        "flatness | 0.1 | L",
    ] {
        block(Standard::ISO)
            .tolerance(frame, &TOP)
            .expect(Status::Unsupported);
    }
}

#[test]
fn neither_the_order_of_the_points_nor_their_pose_changes_a_value() {
    let rough = shaft(Standard::ISO)
        .resample(&SIDE, 150, 0)
        .raise(&SIDE, |p| 0.01 * (p.x * p.y + p.z).sin());
    let slid = Motion::new(Vector::new(0.2, -0.1, 0.3), Vector::new(0.004, 0.002, 0.0));
    for frame in ["roundness | 0.1", "cylindricity | 0.1"] {
        let bench = rough.clone().tolerance(frame, &SIDE);
        let value = |bench: Bench| bench.outcome().values.actual.unwrap();
        let first = value(bench.clone());
        assert!((value(bench.clone().with(|own| own.points.reverse())) - first).abs() < 1e-9);
        assert!((value(bench.misalign(&slid)) - first).abs() < 1e-7);
    }
}

#[test]
fn an_arc_that_a_tolerance_leaves_out_is_named() {
    let (near, far) = (10.0 * SQRT_2 / 2.0, -10.0 * SQRT_2 / 2.0);
    let corners = [
        ([near, far], PI / 2.0),
        ([near, near], 0.0),
        ([far, near], PI / 2.0),
        ([far, far], 0.0),
    ];
    let bench = Bench::new(
        Plate::new(&Outline::with_arcs(&corners), 20.0).finish(),
        Standard::ISO,
    );
    let arcs = [FaceId(3), FaceId(5)];
    let bench = bench.grow(&arcs[..1], 0.05);
    let one = bench
        .clone()
        .tolerance("cylindricity | 0.01", &arcs[..1])
        .expect(Status::Pass);
    assert!(one.assumptions.iter().any(|text| text.contains("#5")));
    let both = bench.tolerance("cylindricity | 0.01", &arcs).outcome();
    assert!(both.members.is_empty() && both.values.actual.unwrap() > 1e-3);
}
