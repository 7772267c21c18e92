use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::median::median_line;
use super::*;
use crate::fit::Side;
use crate::shape::Vector;

const SHAFT: Target = Target::Cylinder {
    origin: Point::new(0.0, 0.0, 0.0),
    axis: crate::shape::Direction::new_unchecked(Vector::new(0.0, 0.0, 1.0)),
    radius: 10.0,
    side: Side::External,
};

fn places(count: usize, size: Uv) -> Vec<Uv> {
    let mut random = ChaCha8Rng::seed_from_u64(count as u64);
    let place = |_| size.map(|size| random.random_range(0.0..size));
    (0..count).map(place).collect()
}

fn on_shaft([angle, z]: Uv, deviation: f64) -> Point {
    let radius = 10.0 + deviation;
    Point::new(radius * angle.cos(), radius * angle.sin(), z)
}

/// Random points on a shaft 40 long, by a deviation of the angle and the height.
fn shaft(count: usize, deviation: impl Fn(f64, f64) -> f64) -> Vec<Point> {
    let places = places(count, [TAU, 40.0]).into_iter();
    places
        .map(|at| on_shaft(at, deviation(at[0], at[1])))
        .collect()
}

fn worst_range(sections: &[Section]) -> f64 {
    let range = |section: &Section| {
        let [low, high] = bounds(section.samples());
        high[1] - low[1]
    };
    sections.iter().map(range).fold(0.0, f64::max)
}

fn worst_ring(points: &[Point]) -> f64 {
    let field = Field::new(&SHAFT, points).unwrap();
    worst_range(&field.critical_sections(Cut::Rings, Sampling::default()))
}

#[test]
fn the_field_passes_through_every_point_and_across_the_seam() {
    let wave = |angle: f64, z: f64| 0.05 * (7.0 * angle + z / 9.0).sin();
    let points = shaft(20_000, wave);
    let field = Field::new(&SHAFT, &points).unwrap();
    for point in points.iter().step_by(50) {
        assert!((field.surface_point(point).unwrap() - point).norm() < 1e-9);
    }
    for step in 0..360 {
        let angle = f64::from(step).to_radians();
        let found = field.at([angle * field.chart().girth().unwrap(), 20.0]);
        assert!((found.unwrap() - wave(angle, 20.0)).abs() < 0.004);
    }
}

#[test]
fn taper_and_barrel_are_not_out_of_round_even_on_few_points() {
    assert!(worst_ring(&shaft(30, |_, z| 0.01 * z)) < 1e-5);
    let barrel = |_, z: f64| 0.2 * (1.0 - (z / 20.0 - 1.0).powi(2));
    assert!(worst_ring(&shaft(150, barrel)) < 0.001);
}

#[test]
fn lobes_keep_their_height_on_few_points() {
    let found = worst_ring(&shaft(120, |angle, _| 0.04 * (3.0 * angle).cos()));
    assert!((found - 0.08).abs() < 0.001, "{found}");
}

#[test]
fn one_high_point_among_many_is_found_at_its_full_height() {
    for index in [17, 4000, 9999] {
        let mut points = shaft(10_000, |_, z| 0.01 * z);
        let point = points[index];
        points[index] = on_shaft([point.y.atan2(point.x), point.z], 0.01 * point.z + 0.03);
        assert!((worst_ring(&points) - 0.03).abs() < 1e-4);
    }
}

#[test]
fn probed_rings_are_sections_as_they_stand() {
    for levels in [&[5.0][..], &[5.0, 20.0, 35.0]] {
        let mut points = Vec::new();
        for (level, z) in levels.iter().enumerate() {
            let oval = if level == 0 { 0.02 } else { 0.0 };
            for step in 0..24 {
                let angle = f64::from(step) * TAU / 24.0;
                let jitter = 0.003 * (17.0 * angle).sin();
                points.push(on_shaft([angle, z + jitter], oval * (2.0 * angle).cos()));
            }
        }
        assert!((worst_ring(&points) - 0.04).abs() < 2e-4);
    }
}

#[test]
fn nothing_is_made_up_in_a_gap() {
    let mut points = shaft(8000, |_, _| 0.0);
    points.retain(|point| point.x < 7.0);
    let field = Field::new(&SHAFT, &points).unwrap();
    assert_eq!(field.near([0.0, 20.0]), None);
    let ring = field.section_through(Cut::Rings, [15.0, 20.0], Sampling::default());
    assert!((ring.widest_gap() - 2.0 * 0.7_f64.acos()).abs() < 0.1);
}

#[test]
fn too_few_or_broken_points_are_refused() {
    let point = Point::new(10.0, 0.0, 1.0);
    assert!(matches!(Field::new(&SHAFT, &[]), Err(Error::Empty)));
    assert!(Field::new(&SHAFT, &[point; 5]).is_err());
    let broken = [point, Point::new(f64::NAN, 0.0, 0.0)];
    assert!(matches!(Field::new(&SHAFT, &broken), Err(Error::NotFinite)));
}

#[test]
fn a_median_line_follows_a_bent_shaft_and_ignores_its_lobes() {
    let bow = |z: f64| 0.1 * (z / 40.0 * TAU).sin();
    let mut points = shaft(6000, |angle, _| 0.02 * (3.0 * angle).cos());
    points.iter_mut().for_each(|point| point.x += bow(point.z));
    let line = median_line(&SHAFT, &points, Centre::LeastSquares).unwrap();
    assert!(line.points[0].z < 0.2 && line.points[line.points.len() - 1].z > 39.8);
    for centre in &line.points {
        let limit = if (2.0..38.0).contains(&centre.z) {
            0.001
        } else {
            0.01
        };
        assert!(
            (centre.x - bow(centre.z)).hypot(centre.y) < limit,
            "{centre}"
        );
    }
}

#[test]
fn the_opposed_extremes_are_those_of_all_pairs() {
    let points = shaft(3000, |angle, z| {
        0.02 * (2.0 * angle).cos() + 0.01 * (997.0 * z).sin()
    });
    let field = Field::new(&SHAFT, &points).unwrap();
    let sizes: Vec<Uv> = (field
        .opposed()
        .iter()
        .map(|[a, b]| [(a - b).norm() - 20.0; 2]))
    .collect();
    for (found, expected) in field.opposed_extremes().unwrap().iter().zip(bounds(&sizes)) {
        assert!((found.1 - expected[0]).abs() < 1e-12);
    }
}
