//! Lines of a surface: that none is missed, and what they are cut by.

use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn a_bad_line_between_a_higher_peak_and_a_deeper_valley_is_found() {
    let mark = |x, y, height| (Point::new(x, y, 10.0), height);
    let marks = [
        mark(9.0, 16.8, 0.05),
        mark(21.0, 17.0, 0.04),
        mark(30.0, 17.0, -0.04),
        mark(39.0, 17.0, 0.04),
        mark(51.0, 17.2, -0.05),
    ];
    let bench =
        probed(block(Standard::ISO), Plate::TOP, rows(10.0, [20, 200])).raise(&TOP, spikes(&marks));
    for frame in [
        "straightness | 0.1",
        "straightness | 0.1/20",
        "line profile | 0.1",
        "line profile | 0.1/20",
    ] {
        let frame = format!("{frame} intersection(parallel F)");
        bench.clone().tolerance(&frame, &TOP).measures(0.08, 1e-3);
    }
}

#[test]
fn a_bad_ring_between_a_higher_peak_and_a_deeper_valley_is_found() {
    let mut marks = vec![(on_shaft(45.0, 16.8), 0.05), (on_shaft(135.0, 17.2), -0.05)];
    marks.extend([0.0, 180.0].map(|angle| (on_shaft(angle, 17.0), 0.04)));
    marks.extend([75.0, 255.0].map(|angle| (on_shaft(angle, 17.0), -0.04)));
    let bench =
        probed(shaft(Standard::ISO), SIDE[0], rings([24, 200])).raise(&SIDE, spikes(&marks));
    bench
        .tolerance("roundness | 0.1", &SIDE)
        .measures(0.08, 1e-4);
}

#[test]
fn a_bad_great_circle_is_found_that_passes_neither_extreme() {
    let ball = [FaceId(1)];
    let mut bench =
        Bench::new(sphere(Point::origin(), 10.0), Standard::ISO).resample(&ball, 3000, 0);
    let turned = Motion::rotation(Vector::new(0.3, 0.7, 0.2));
    let marks = [
        (Vector::x(), [0.04; 2]),
        (Vector::y(), [-0.04; 2]),
        (Vector::z(), [0.05, -0.05]),
    ];
    for (axis, heights) in marks {
        for (way, height) in [1.0, -1.0].into_iter().zip(heights) {
            let out = nalgebra::Unit::new_normalize(turned * axis * way);
            bench
                .points
                .push((ball[0], Point::from(*out * (10.0 + height)), out));
        }
    }
    bench
        .clone()
        .tolerance("roundness | 0.0802", &ball)
        .expect(Status::Pass);
    let outcome = bench
        .tolerance("roundness | 0.0798", &ball)
        .expect(Status::Fail);
    assert!((outcome.values.actual.unwrap() - 0.08).abs() < 1e-4);
}

#[test]
fn asme_cuts_a_bent_shaft_square_to_its_spine() {
    // Bent to a radius of 150, its ends lean by 0.13, and parallel sections there are oval by 0.09.
    let bent = |standard| {
        let lobed = shaft(standard)
            .resample(&SIDE, 1500, 72)
            .raise(&SIDE, lobes(3.0, 0.005));
        let bench = lobed.deform(&SIDE, |p, _| {
            let (sin, cos) = ((p.z - 20.0) / 150.0).sin_cos();
            Point::new((150.0 + p.x) * cos - 150.0, p.y, 20.0 + (150.0 + p.x) * sin)
        });
        bench.tolerance("roundness | 0.03", &SIDE)
    };
    let outcome = bent(Standard::ASME).measures(0.01, 5e-4);
    assert!(
        outcome
            .operators
            .iter()
            .any(|step| step.contains("curved spine"))
    );
    bent(Standard::ISO).expect(Status::Fail);
}

#[test]
fn the_lines_of_a_median_surface_follow_their_intersection_plane() {
    let bench = block(Standard::ISO).deform(&WALLS, |p, _| p + Vector::z() * 0.06 * bow(p.x, 60.0));
    let of = |datum: &str| {
        let frame = format!("straightness | 0.1 (A) intersection(parallel {datum})");
        bench.clone().tolerance(&frame, &WALLS)
    };
    of("F").measures(0.06, 3e-4);
    of("L").measures(0.0, 3e-4);
}

#[test]
fn a_line_of_a_combined_zone_runs_on_over_steps_and_grooves() {
    let contour = [
        [0., 0.],
        [10., 0.],
        [10., 10.],
        [8., 10.],
        [8., 20.],
        [10., 20.],
        [10., 30.],
        [0., 30.],
    ];
    let lands = [FaceId(2), FaceId(4), FaceId(6)];
    let bench = Bench::new(revolve(&Outline::polygon(&contour)), Standard::ISO)
        .shift(&lands[1..2], [0.03, 0.0, 0.0]);
    let of = |frame: &str| bench.clone().tolerance(frame, &lands);
    of("straightness | 0.1").measures(0.0, 1e-4);
    of("straightness | 0.1 CZ").measures(0.03, 5e-4);
}

#[test]
fn the_generators_of_a_cone_are_straight_along_the_normal_or_a_stated_direction() {
    let bench = cone().raise(&SIDE, |p| 0.02 * bow(p.z, 10.0));
    let of = |frame: &str| bench.clone().tolerance(frame, &SIDE);
    of("straightness | 0.1 ALS").measures(0.02, 1e-4);
    of("straightness | 0.1 direction(perpendicular C)").measures(0.02 * SQRT_2, 1e-4);
}

#[test]
fn ends_restrict_a_form_and_its_width_grows_with_the_length_over_the_surface() {
    let across = |x: f64| Trace {
        points: vec![Point::new(x, 0.0, 10.0), Point::new(x, 40.0, 10.0)],
    };
    probed(block(Standard::ISO), Plate::TOP, rows(10.0, [30, 20]))
        .raise(&TOP, |p| 0.08 * bow(p.x, 60.0))
        .tolerance("between J and K flatness | 0.1", &TOP)
        .edit(|own| {
            own.ends = Some(Ends {
                from: across(10.0),
                to: across(30.0),
            })
        })
        .measures(0.08 / 9.0, 1e-6);
    // A quarter of the way round a half turn, the width has grown by a quarter. By chords it would be 0.29.
    let generator = |degrees: f64| Trace {
        points: vec![on_shaft(degrees, 0.0), on_shaft(degrees, 40.0)],
    };
    let marks =
        [(16.0, 0.02), (20.0, -0.02), (24.0, 0.02)].map(|(z, height)| (on_shaft(45.0, z), height));
    let outcome = probed(shaft(Standard::ISO), SIDE[0], rings([24, 10]))
        .raise(&SIDE, spikes(&marks))
        .tolerance("between J and K cylindricity | 0.021-0.105", &SIDE)
        .edit(|own| {
            own.ends = Some(Ends {
                from: generator(0.0),
                to: generator(180.0),
            })
        })
        .expect(Status::Pass);
    assert!(
        (outcome.values.actual.unwrap() - 0.02).abs() < 2e-4,
        "{outcome:#?}"
    );
}

#[test]
fn no_probed_row_of_a_rough_plane_is_worse_than_a_tolerance_that_passes() {
    // The narrowest zone of a row lies along the line through two of its points.
    let zone = |row: &[Point]| {
        let pairs = row.iter().flat_map(|a| row.iter().map(move |b| (a, b)));
        let range = |(a, b): (&Point, &Point)| {
            let heights = row.iter().map(|p| p.z - p.x * (b.z - a.z) / (b.x - a.x));
            heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min)
        };
        pairs
            .filter(|(a, b)| a.x < b.x)
            .map(range)
            .fold(f64::MAX, f64::min)
    };
    for seed in 0..3 {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let mut points: Vec<Point> = rows(10.0, [9, 400]).collect();
        for point in &mut points {
            point.z += 0.02 * random.random_range(-1.0..1.0) + 1e-4 * point.x * point.y;
        }
        let brute = points.chunks(10).map(zone).fold(0.0, f64::max);
        let bench = probed(block(Standard::ISO), Plate::TOP, points);
        // A profile's lines also sample the slivers along the rim, whose corners lie in other rows.
        for (characteristic, above) in [("straightness", 1.001), ("line profile", 1.02)] {
            for (share, status) in [(0.999, Status::Fail), (above, Status::Pass)] {
                let frame = format!(
                    "{characteristic} | {:.8} intersection(parallel F)",
                    share * brute
                );
                bench.clone().tolerance(&frame, &TOP).expect(status);
            }
        }
    }
}
