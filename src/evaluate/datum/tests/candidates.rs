//! The candidate datum set, against closed forms and against every plane of support.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::planes::roof;
use super::*;
use crate::evaluate::bench::STEPPED_SHAFT;

#[test]
fn a_rocking_datum_gives_the_best_of_its_candidates() {
    // The hole is square to a plane of the given slope, and 50 long.
    let leaning = |ridge: f64, slope: f64| {
        let (bench, hole) = roof(ASME_2009, ridge);
        bench
            .deform(&[hole], |point, _| point + Vector::x() * slope * point.z)
            .tolerance("position | dia 0.5 | A", &[hole])
    };
    // A ridge in the middle third rocks from one slope to the other, and no farther.
    near(
        leaning(40.0, 0.0005).outcome().values.actual.unwrap(),
        0.0,
        2e-4,
    );
    leaning(40.0, 0.003).measures(50.0 * (0.003 - 0.001), 1e-5);
    // A ridge near the end is no candidate: the part lies on its long side.
    let actual = leaning(25.0, 0.0005).outcome().values.actual;
    near(actual.unwrap(), 50.0 * (0.0005 + 0.002), 1e-5);
}

/// The value of a hole 50 long that is square to the plane with the slopes `lean`. Its datum has these
/// heights out of the material.
fn leaning(outline: &Outline, heights: &[[f64; 3]], lean: [f64; 2]) -> f64 {
    let mut plate = Plate::new(outline, 50.0);
    let hole = plate.hole(40.0, 20.0, 2.0);
    let bench = Bench::unscanned(plate.finish(), ASME_2009)
        .datum("A", &[Plate::BOTTOM])
        .resample(&[hole], 100, 24)
        .deform(&[hole], |point, _| {
            point + Vector::new(lean[0], lean[1], 0.0) * point.z
        });
    let bottom = heights
        .iter()
        .map(|&[x, y, height]| (Plate::BOTTOM, Point::new(x, y, -height), -Vector::z_axis()));
    let bench = bench.with(|bench| bench.points.extend(bottom));
    let outcome = bench
        .tolerance("perpendicularity | dia 0.001 | A", &[hole])
        .outcome();
    outcome
        .values
        .actual
        .unwrap_or_else(|| panic!("{outcome:#?}"))
}

#[test]
fn a_dome_rolls_over_the_whole_middle_third() {
    const BULGE: f64 = 2e-5;
    let (dx, dy) = (90.0 / 44.0, 60.0 / 29.0);
    let grid = (0..=44).flat_map(|x| (0..=29).map(move |y| [dx * f64::from(x), dy * f64::from(y)]));
    let dome: Vec<_> = grid
        .map(|[x, y]| [x, y, -BULGE * ((x - 45.0).powi(2) + (y - 30.0).powi(2))])
        .collect();
    // The last candidates rest on the cells in which the middle thirds end.
    let most = [
        2.0 * BULGE * (45.0 - 14.5 * dx),
        2.0 * BULGE * (30.0 - 9.5 * dy),
    ];
    for lean in [[4e-4, -1.3e-4], [1e-3, 1.1e-4], [-1e-3, 9e-4]] {
        let beyond = [0, 1].map(|k| (f64::abs(lean[k]) - most[k]).max(0.0));
        let found = leaning(&Outline::rectangle([0.0, 0.0], [90.0, 60.0]), &dome, lean);
        near(found, 50.0 * beyond[0].hypot(beyond[1]), 1e-5);
    }
}

/// Whether the plane of support with these slopes passes the test of 4.7.3, along a line every 0.1°.
fn is_candidate(corners: &[[f64; 2]], peaks: &[[f64; 3]], [u, v]: [f64; 2]) -> bool {
    let height = |&[x, y, height]: &[f64; 3]| height - u * x - v * y;
    let top = peaks.iter().map(height).fold(f64::MIN, f64::max);
    let contacts: Vec<_> = peaks
        .iter()
        .filter(|peak| top - height(peak) < 1e-10)
        .collect();
    (0..3600).all(|step| {
        let (sin, cos) = (PI * f64::from(step) / 1800.0).sin_cos();
        let ends = corners.iter().map(|[x, y]| x * cos + y * sin);
        let (low, high) = (
            ends.clone().fold(f64::MAX, f64::min),
            ends.fold(f64::MIN, f64::max),
        );
        contacts
            .iter()
            .any(|[x, y, _]| x * cos + y * sin >= low + (high - low) / 3.0)
    })
}

#[test]
fn no_plane_of_support_beats_the_candidate_that_is_found() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let outlines: [&[[f64; 2]]; 2] = [
        &[[0.0, 0.0], [90.0, 0.0], [90.0, 60.0], [0.0, 60.0]],
        &[[0.0, 0.0], [90.0, 0.0], [30.0, 70.0]],
    ];
    for corners in outlines.into_iter().cycle().take(10) {
        let face = Plate::new(&Outline::polygon(corners), 1.0).finish();
        let places = face
            .face(Plate::BOTTOM)
            .unwrap()
            .sample(300, random.random());
        let places = places
            .iter()
            .map(|at| [at.point.x, at.point.y])
            .chain(corners.iter().copied());
        // A few peaks on a dome stand above the rest of the surface.
        let height = |(index, [x, y]): (usize, [f64; 2])| {
            let dome = -2e-5 * ((x - 42.0).powi(2) + (y - 26.0).powi(2));
            [
                x,
                y,
                if index % 20 == 0 {
                    dome + random.random_range(0.0..0.01)
                } else {
                    -0.5
                },
            ]
        };
        let heights: Vec<[f64; 3]> = places.enumerate().map(height).collect();
        let peaks: Vec<[f64; 3]> = heights
            .iter()
            .copied()
            .filter(|peak| peak[2] > -0.5)
            .collect();
        let lean = [0; 2].map(|_| random.random_range(-1.2e-3..1.2e-3));
        // The nearest candidate has the lean itself, or rests on two peaks, or on three.
        let mut slopes = vec![lean];
        for (index, a) in peaks.iter().enumerate() {
            for (other, b) in peaks[..index].iter().enumerate() {
                let side = Vector::from(*b) - Vector::from(*a);
                let miss =
                    (side.z - lean[0] * side.x - lean[1] * side.y) / side.xy().norm_squared();
                slopes.push([lean[0] + miss * side.x, lean[1] + miss * side.y]);
                let normals = peaks[..other]
                    .iter()
                    .map(|c| side.cross(&(Vector::from(*c) - Vector::from(*a))));
                slopes.extend(normals.map(|normal| [-normal.x / normal.z, -normal.y / normal.z]));
            }
        }
        let value = |[u, v]: &[f64; 2]| 50.0 * (u - lean[0]).hypot(v - lean[1]);
        slopes.sort_by(|a, b| value(a).total_cmp(&value(b)));
        let best = slopes
            .iter()
            .find(|slope| is_candidate(corners, &peaks, **slope))
            .unwrap();
        near(
            leaning(&Outline::polygon(corners), &heights, lean),
            value(best),
            1e-5,
        );
    }
}

#[test]
fn a_primary_and_a_secondary_rock_together() {
    let (bench, hole) = roof(ASME_2009, 40.0);
    let ridge = |point: Point| -0.0015 * (point.x - 50.0).abs();
    let bench = bench
        .datum("B", &[Plate::FRONT])
        .raise(&[Plate::FRONT], ridge);
    // The back and the hole are true to a frame that is turned about both ridges.
    let turned = |about: Vector, at: [f64; 3]| {
        Motion::rotation_wrt_point(nalgebra::UnitQuaternion::new(about), at.into())
    };
    let made = |yaw: f64| {
        let pose = turned(Vector::y() * 6e-4, [40.0, 0.0, 0.0])
            * turned(Vector::z() * yaw, [50.0, 0.0, 0.0]);
        let faces = [Plate::TOP, Plate::BACK, hole];
        let bench = bench.clone().displace(&faces, &pose);
        bench
            .tolerance("surface_profile | 0.01 | A | B", &faces[..2])
            .outcome()
            .values
            .actual
            .unwrap()
    };
    near(made(0.001), 0.0, 2e-4);
    near(made(0.0025), 100.0 * (0.0025 - 0.0015), 2e-4);
}

#[test]
fn a_tapered_feature_of_size_tilts_in_its_envelope_by_its_taper() {
    let tilt = |angle: f64, way: Vector| {
        Motion::rotation_wrt_point(
            nalgebra::UnitQuaternion::new(way * angle),
            Point::new(0.0, 0.0, 20.0),
        )
    };
    let sleeve = [
        [10.0, 0.0],
        [15.0, 0.0],
        [15.0, 20.0],
        [13.0, 20.0],
        [13.0, 40.0],
        [12.0, 40.0],
        [12.0, 20.0],
        [10.0, 20.0],
    ];
    for (outline, datum) in [(&STEPPED_SHAFT[..], FaceId(2)), (&sleeve[..], FaceId(8))] {
        // The datum feature is tight at z = 20, where the toleranced one begins.
        let bench = Bench::new(revolve(&Outline::polygon(outline)), ASME_2009)
            .datum("A", &[datum])
            .raise(&[datum], |point| -0.001 * (20.0 - point.z))
            .tolerance("position | dia 0.005 | A", &[FaceId(4)]);
        let made = |angle: f64| {
            bench
                .clone()
                .displace(&[FaceId(4)], &tilt(angle, Vector::new(0.6, 0.8, 0.0)))
        };
        near(
            made(0.0008).expect(Status::Pass).values.actual.unwrap(),
            0.0,
            1e-4,
        );
        near(
            made(0.0015).expect(Status::Fail).values.actual.unwrap(),
            40.0 * 0.0005,
            3e-4,
        );
        let single = made(0.0008).standard(Standard::ASME).expect(Status::Fail);
        near(single.values.actual.unwrap(), 40.0 * 0.0008, 3e-3);
    }
    // A width that tapers along x rocks about y, and not about x.
    let walls = [Plate::BOTTOM, Plate::TOP];
    let bench = Bench::new(Plate::block(40.0, 30.0, 20.0).finish(), ASME_2009)
        .datum("A", &walls)
        .raise(&walls, |point| -0.001 * point.x);
    for (face, way, angle, expected) in [
        (Plate::RIGHT, Vector::y(), 0.0008, 0.0),
        (Plate::RIGHT, Vector::y(), 0.0015, 20.0 * 0.0005),
        (Plate::BACK, Vector::x(), 0.0008, 20.0 * 0.0008),
    ] {
        let bench = bench.clone().displace(&[face], &tilt(angle, way));
        let outcome = bench
            .tolerance("perpendicularity | 0.005 | A", &[face])
            .outcome();
        near(outcome.values.actual.unwrap(), expected, 1e-4);
    }
}

#[test]
fn noise_gives_a_feature_of_size_no_candidates() {
    let outline = [
        [0.0, 0.0],
        [10.0, 0.0],
        [10.0, 5.0],
        [5.0, 5.0],
        [5.0, 60.0],
        [0.0, 60.0],
    ];
    let bench = Bench::new(revolve(&Outline::polygon(&outline)), ASME_2009)
        .datum("A", &[FaceId(2)])
        .shift(&[FaceId(4)], [0.2, 0.0, 0.0])
        .tolerance("position | dia 0.1 | A", &[FaceId(4)])
        .noisy(0.002);
    let outcome = bench.expect(Status::Fail);
    assert!(
        !outcome
            .assumptions
            .iter()
            .any(|line| line.contains("rocks"))
    );
}

#[test]
fn the_actual_value_is_least_among_the_candidates_that_conform() {
    // The mouth of the hole is tight on one side, so its surface clears best where its axis leans.
    let (bench, hole) = roof(ASME_2009, 40.0);
    let bench = bench
        .size(&[hole], 1.8, 2.2)
        .raise(&[hole], |point| {
            0.01 * f64::from(point.x > 50.9 && point.z > 49.0)
        })
        .tolerance("perpendicularity | dia 0.01 (M) | A", &[hole]);
    let outcome = bench.expect(Status::Pass);
    near(outcome.values.actual.unwrap(), 0.0, 1e-4);
}
