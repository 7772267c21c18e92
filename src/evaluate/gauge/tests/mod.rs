//! Datum shift and simultaneous requirements.

mod hard;

use crate::evaluate::bench::{Bench, STEPPED_SHAFT};
use crate::evaluate::datum::tests::oracle;
use crate::results::Status;
use crate::shape::build::{Outline, Plate, revolve};
use crate::shape::{FaceId, Motion, Point, Vector};
use crate::spec::Standard;

/// Datum holes B and C, and then two toleranced holes. All are 10 to 10.2 across.
const PLACES: [[f64; 2]; 4] = [[15.0, 30.0], [85.0, 30.0], [40.0, 12.0], [60.0, 48.0]];

fn plate(standard: Standard) -> (Bench, [FaceId; 4]) {
    let mut plate = Plate::block(100.0, 60.0, 10.0);
    let holes = PLACES.map(|[x, y]| plate.hole(x, y, 10.0));
    let bench = Bench::new(plate.finish(), standard)
        .datum("A", &[Plate::BOTTOM])
        .datum("B", &holes[..1])
        .datum("C", &holes[1..2]);
    (
        bench.datum("D", &[Plate::FRONT]).size(&holes, 10.0, 10.2),
        holes,
    )
}

#[test]
fn shift_moves_a_pattern_as_a_whole_and_is_no_bonus() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench
        .grow(&holes[..2], -0.1)
        .tolerance("position | dia 0.1 | A | B(M) | C(M)", &holes[2..]);
    let together = bench
        .clone()
        .shift(&holes[2..], [0.0, 0.13, 0.0])
        .measures(0.06, 1e-5);
    assert!((together.values.without_shift.unwrap() - 0.26).abs() < 1e-5);
    assert!((together.shift.unwrap().translation[1] + 0.1).abs() < 1e-3);
    // Along the line between them, no motion brings two holes closer.
    let apart = Vector::new(20.0, 36.0, 0.0).normalize() * 0.06;
    bench
        .shift(&holes[2..3], (-apart).into())
        .shift(&holes[3..], apart.into())
        .measures(0.12, 1e-5);
}

#[test]
fn the_boundary_includes_the_datums_own_tolerance_or_is_stated() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench
        .grow(&holes[..1], -0.05)
        .shift(&holes[2..3], [0.2, 0.0, 0.0]);
    // Datum D holds the rotation, so B's clearance is a plain translation.
    let with = |bench: &Bench, datums: &str| {
        bench
            .clone()
            .tolerance(&format!("position | dia 0.1 | {datums}"), &holes[2..3])
    };
    with(&bench, "A | B(M) | D").measures(0.4 - 0.1, 2e-5);
    with(&bench, "A | B(L) | D").measures(0.4 - 0.1, 2e-5);
    with(&bench, "A | B(M)[dia 9.8] | D").measures(0.4 - 0.3, 2e-5);
    let squared = bench.tolerance("perpendicularity | dia 0.06 (M) | A", &holes[..1]);
    with(&squared, "A | B(M) | D").measures(0.4 - 0.16, 2e-5);
    // A tolerance that does not depend on size widens the boundary in ASME only.
    let regardless = squared.edit(|one| one.frame.modifiers.clear());
    with(&regardless, "A | B(M) | D").measures(0.4 - 0.16, 2e-5);
    with(&regardless.standard(Standard::ISO), "A | B(M) | D").measures(0.4 - 0.1, 2e-5);
}

#[test]
fn a_datum_feature_that_does_not_fit_its_boundary_fails_the_tolerance() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench.tolerance("position | dia 1 | A | B(M) | C(M)", &holes[2..]);
    bench.expect(Status::Pass);
    assert!(
        bench
            .grow(&holes[..1], 0.01)
            .expect(Status::Fail)
            .reason
            .unwrap()
            .contains("boundary")
    );
}

#[test]
fn a_datum_regardless_of_size_stays_seated_while_a_higher_one_shifts() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench
        .grow(&holes[..1], -0.1)
        .shift(&holes[2..3], [0.0, 0.2, 0.0]);
    // The part turns about C. B may move 0.1, and the hole is 45 of the 70 from C to B and 18 aside.
    let (expected, _) = oracle::least([0.5, 0.5, 0.01], &|&[x, y, turn]| {
        let pose = oracle::motion(&[x, y, 0.0, 0.0, 0.0, turn]);
        let moved = |[x, y]: [f64; 2]| pose * Point::new(x, y, 0.0) - Point::new(x, y, 0.0);
        let hole = moved([40.0, 12.2]) + Vector::y() * 0.2;
        let seated = moved(PLACES[1]).y.abs() - 1e-5;
        (2.0 * hole.norm(), seated.max(moved(PLACES[0]).norm() - 0.1))
    });
    bench
        .tolerance("position | dia 0.1 | A | B(M) | C", &holes[2..3])
        .measures(expected, 2e-3);
}

#[test]
fn a_primary_shaft_may_tilt_in_its_boundary() {
    let outline = Outline::polygon(&STEPPED_SHAFT);
    let (journal, shoulder, spigot) = (FaceId(2), FaceId(3), FaceId(4));
    let bench = Bench::new(revolve(&outline), Standard::ASME)
        .datum("A", &[journal])
        .datum("B", &[shoulder])
        .size(&[journal], 19.8, 20.0);
    // Tilted corner to corner, the journal's axis is 0.02 off at its near end and 0.06 off at the spigot's tip.
    let tilt = Motion::rotation_wrt_point(
        nalgebra::UnitQuaternion::new(Vector::y() * 0.002),
        Point::new(0.0, 0.0, 10.0),
    );
    let bench = bench.grow(&[journal], -0.02).displace(&[spigot], &tilt);
    for datums in ["A(M)", "A(M) | B"] {
        let outcome = bench
            .clone()
            .tolerance(&format!("position | dia 0.01 | {datums}"), &[spigot])
            .expect(Status::Pass);
        assert!(
            outcome.values.actual.unwrap() < 2e-4
                && (outcome.values.without_shift.unwrap() - 0.12).abs() < 1e-4
        );
    }
}

#[test]
fn a_lower_segment_takes_only_rotation_from_its_datums() {
    let (bench, holes) = plate(Standard::ASME);
    let turn = Motion::rotation_wrt_point(
        nalgebra::UnitQuaternion::new(Vector::z() * 0.004),
        Point::new(50.0, 30.0, 0.0),
    );
    let bench = bench
        .grow(&holes[1..2], -0.07)
        .displace(&holes[2..], &turn)
        .shift(&holes[2..], [0.3, 0.0, 0.0]);
    let span = 20f64.hypot(36.0);
    let lower = |datums: &str| {
        bench
            .clone()
            .tolerance("position | dia 1 | A | B | C", &holes[2..])
            .segment(&format!("position | dia 0.1 | {datums}"))
    };
    lower("A").measures(0.0, 1e-6);
    lower("A | B | C").measures(0.004 * span, 1e-5);
    // C's clearance of 0.07, at 70 from B, gives back a quarter of the turn.
    lower("A | B | C(M)").measures(0.003 * span, 1e-5);
}

#[test]
fn like_frames_share_one_pose_unless_they_are_separate() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench
        .grow(&holes[..1], -0.1)
        .shift(&holes[2..3], [0.1, 0.0, 0.0])
        .shift(&holes[3..], [-0.1, 0.0, 0.0]);
    let both = |bench: &Bench, note: &str| {
        let frame = format!("position | dia 0.1 | A | B(M) | D {note}");
        bench
            .clone()
            .tolerance(&frame, &holes[2..3])
            .tolerance(&frame, &holes[3..])
    };
    let results = both(&bench, "").run();
    for (one, other) in [(0, 1), (1, 0)] {
        assert_eq!(results[one].status, Status::Fail);
        assert!((results[one].values.actual.unwrap() - 0.2).abs() < 1e-5);
        assert_eq!(results[one].simultaneous_with, [results[other].id.clone()]);
    }
    both(&bench, "SEP REQT").measures(0.0, 2e-5);
    let iso = bench.standard(Standard::ISO);
    both(&iso, "").measures(0.0, 2e-5);
    both(&iso, "SIM REQT").expect(Status::Fail);
}

#[test]
fn a_free_rotation_is_shared_too() {
    let (bench, holes) = plate(Standard::ASME);
    let about_b = |angle: f64| {
        Motion::rotation_wrt_point(
            nalgebra::UnitQuaternion::new(Vector::z() * angle),
            Point::new(15.0, 30.0, 0.0),
        )
    };
    let frame = "position | dia 0.1 | A | B";
    let bench = bench
        .displace(&holes[1..2], &about_b(0.004))
        .tolerance(frame, &holes[1..2]);
    bench.measures(0.0, 1e-6);
    // The two errors are in proportion to the holes' distances from B, and are made equal.
    let (far, near) = (70.0, 25f64.hypot(18.0));
    let results = bench.tolerance(frame, &holes[2..3]).run();
    assert!(
        (results[0].values.actual.unwrap() - 2.0 * 0.004 * far * near / (far + near)).abs() < 1e-4
    );
    assert_eq!([results[0].status, results[1].status], [Status::Fail; 2]);
}

#[test]
fn a_profile_and_a_position_share_one_shift() {
    let (bench, holes) = plate(Standard::ASME);
    let bench = bench.grow(&holes[..1], -0.1).grow(&[Plate::RIGHT], 0.12);
    let profile =
        |bench: Bench| bench.tolerance("surface_profile | 0.1 | A | B(M) | D", &[Plate::RIGHT]);
    profile(bench.clone()).measures(0.04, 2e-5);
    // A hole at true position keeps the part from following the face. Both then grow alike.
    let results =
        profile(bench.tolerance("position | dia 0.06 | A | B(M) | D", &holes[2..3])).run();
    for (result, actual) in results.iter().zip([0.1, 0.14]) {
        assert!(
            (result.values.actual.unwrap() - actual).abs() < 2e-5,
            "{result:#?}"
        );
        assert_eq!(result.status, Status::Fail);
    }
}
