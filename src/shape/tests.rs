//! Faces and searches against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::build::{Outline, Plate, combine, revolve, sphere};
use super::*;

fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "{found} is not {expected}"
    );
}

fn mesh_area(mesh: &Mesh) -> f64 {
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|i| mesh.points[i as usize]);
        (b - a)
            .cross(&(c - a))
            .dot(&mesh.normals[triangle[0] as usize])
            / 2.0
    };
    mesh.triangles.iter().map(area).sum()
}

/// Holds a face's area, mesh and samples to the area that it should have.
fn assert_face(face: &Face, area: f64) {
    assert_near(face.area(), area, 1e-3);
    assert_near(mesh_area(face.mesh()), area, 0.03);
    assert_near(mesh_area(&face.mesh_with_spacing(2.0)), area, 0.03);
    let samples = face.sample(4000, 7);
    let mean = samples.iter().map(|s| s.point.coords).sum::<Vector>() / 4000.0;
    assert!((mean - face.centroid().coords).norm() < 0.02 * face.bounds().diagonal());
    for sample in &samples[..200] {
        let found = face.nearest(&(sample.point + *sample.normal * 0.05));
        assert!((found.distance - 0.05).abs() < 1e-3, "{found:?}");
        assert!(face.bounds().distance(&sample.point) < 0.05);
    }
}

fn bounded(surface: Surface, same_sense: bool, loops: &[&[Curve]]) -> Face {
    let mut ids = 1..;
    let mut used = |curve: &Curve| OrientedEdge {
        edge: Arc::new(Edge::new(EdgeId(ids.next().unwrap()), curve.clone())),
        forward: true,
    };
    let loops = loops
        .iter()
        .map(|curves| curves.iter().map(&mut used).collect())
        .collect();
    Face::new(FaceId(1), Body::Solid(1), surface, same_sense, loops)
}

fn plate() -> Shape {
    let mut plate = Plate::block(100.0, 60.0, 20.0);
    plate.hole(20.0, 30.0, 10.0);
    plate.cut(&Outline::slot([60.0, 20.0], [60.0, 40.0], 8.0));
    plate.pocket(&Outline::split_circle([85.0, 15.0], 12.0), 5.0);
    plate.pin(85.0, 45.0, 6.0, 9.0);
    plate.sheet(&Outline::rectangle([30.0, 5.0], [40.0, 15.0]));
    plate.finish()
}

/// A cone to a tip, a cylinder, a concave fillet, a flat, a convex round and a dome.
fn turned() -> Shape {
    revolve(&Outline::with_arcs(&[
        ([0.0, -10.0], 0.0),
        ([10.0, 0.0], 0.0),
        ([10.0, 20.0], -FRAC_PI_2),
        ([13.0, 23.0], 0.0),
        ([18.0, 23.0], FRAC_PI_2),
        ([20.0, 25.0], FRAC_PI_2),
        ([0.0, 45.0], 0.0),
    ]))
}

#[test]
fn the_faces_of_a_plate_have_their_areas() {
    let shape = plate();
    let bottom = 6000.0 - PI * 25.0 - PI * 16.0 - 160.0;
    let areas = [
        bottom,
        bottom - PI * 45.0,
        2000.0,
        1200.0,
        2000.0,
        1200.0,
        PI * 200.0,
        400.0,
        PI * 80.0,
        400.0,
        PI * 80.0,
        PI * 30.0,
        PI * 30.0,
        PI * 36.0,
        PI * 54.0,
        PI * 9.0,
        100.0,
    ];
    assert_eq!(shape.faces().len(), areas.len());
    shape
        .faces()
        .iter()
        .zip(areas)
        .for_each(|(face, area)| assert_face(face, area));
}

#[test]
fn the_faces_of_a_turned_part_have_their_areas_by_pappus() {
    let areas = [
        PI * 10.0 * 200.0_f64.sqrt(),
        TAU * 200.0,
        TAU * (13.0 - 6.0 / PI) * 3.0 * FRAC_PI_2,
        PI * (324.0 - 169.0),
        TAU * (18.0 + 4.0 / PI) * PI,
        TAU * 400.0,
    ];
    let shape = turned();
    shape
        .faces()
        .iter()
        .zip(areas)
        .for_each(|(face, area)| assert_face(face, area));
    assert!((shape.bounds().min - Point::new(-20.0, -20.0, -10.0)).norm() < 2e-3);
    assert!((shape.bounds().max - Point::new(20.0, 20.0, 45.0)).norm() < 2e-3);
    let below_tip = shape.nearest(&Point::new(0.1, 0.0, -12.0)).unwrap();
    assert_near(below_tip.distance, 4.01_f64.sqrt(), 1e-12);
}

#[test]
fn a_loop_on_a_sphere_bounds_the_side_on_its_left_wherever_the_poles_are() {
    let ball = Surface::Sphere {
        placement: Placement::default(),
        radius: 10.0,
    };
    assert_face(&sphere(Point::origin(), 10.0).faces()[0], PI * 400.0);
    for axis in [
        Vector::z(),
        -Vector::z(),
        Vector::x(),
        Vector::new(0.8, 0.0, 0.6),
        Vector::new(-1.0, 0.1, 0.3),
    ] {
        let axis = Direction::new_normalize(axis);
        for height in [0.0_f64, 6.0, -6.0] {
            let rim = [Curve::circle(
                Point::from(*axis * height),
                axis,
                (100.0 - height * height).sqrt(),
            )];
            assert_face(
                &bounded(ball.clone(), true, &[&rim]),
                TAU * 10.0 * (10.0 - height),
            );
            assert_face(
                &bounded(ball.clone(), false, &[&rim]),
                TAU * 10.0 * (10.0 + height),
            );
        }
    }
    let axes = [Vector::x_axis(), Vector::y_axis(), Vector::z_axis()];
    let octant = [0, 1, 2].map(|i| {
        Curve::arc(
            Point::origin(),
            axes[(i + 2) % 3],
            Point::from(*axes[i] * 10.0),
            FRAC_PI_2,
        )
    });
    assert_face(&bounded(ball.clone(), true, &[&octant]), PI * 50.0);
    assert_face(&bounded(ball, false, &[&octant]), PI * 350.0);
}

#[test]
fn loops_around_a_tube_bound_either_part_of_a_torus() {
    let ring = Surface::Torus {
        placement: Placement::default(),
        major_radius: 20.0,
        minor_radius: 4.0,
    };
    let whole = TAU * 20.0 * TAU * 4.0;
    let start = [Curve::circle(
        Point::new(20.0, 0.0, 0.0),
        Vector::y_axis(),
        4.0,
    )];
    let end = [Curve::circle(
        Point::new(0.0, 20.0, 0.0),
        Vector::x_axis(),
        4.0,
    )];
    assert_face(&bounded(ring.clone(), true, &[]), whole);
    assert_face(&bounded(ring.clone(), true, &[&start, &end]), whole / 4.0);
    assert_face(&bounded(ring, false, &[&start, &end]), whole * 0.75);
}

/// A whole circle of radius 10 about a centre in the plane z = 0, as a rational spline.
fn spline_circle(x: f64) -> Curve {
    let points: Vec<(Point, f64)> = (0..9)
        .map(|i| {
            let weight = if i % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() };
            let (sin, cos) = (f64::from(i) * PI / 4.0).sin_cos();
            (
                Point::new(x + 10.0 * cos / weight, 10.0 * sin / weight, 0.0),
                weight,
            )
        })
        .collect();
    let knots = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];
    Curve::Spline {
        spline: Arc::new(SplineCurve::new(2, &knots, &points).unwrap()),
        start: 0.0,
        end: 4.0,
    }
}

#[test]
fn swept_and_offset_surfaces_agree_with_the_closed_forms_that_they_equal() {
    let placement = Placement::default();
    let upright = Motion::rotation(Vector::x() * FRAC_PI_2);
    let tube = Form::Extrusion {
        curve: spline_circle(0.0),
        direction: placement.z,
    };
    let pairs = [
        (
            tube.clone(),
            Surface::Cylinder {
                placement,
                radius: 10.0,
            },
        ),
        (
            Form::Offset {
                base: Box::new(tube),
                distance: 2.0,
            },
            Surface::Cylinder {
                placement,
                radius: 12.0,
            },
        ),
        (
            Form::Revolution {
                curve: spline_circle(25.0).moved(&upright),
                placement,
            },
            Surface::Torus {
                placement,
                major_radius: 25.0,
                minor_radius: 10.0,
            },
        ),
        (
            Form::Revolution {
                curve: spline_circle(0.0).moved(&upright).part(0.75, 1.25),
                placement,
            },
            Surface::Sphere {
                placement,
                radius: 10.0,
            },
        ),
    ];
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    for (form, exact) in pairs {
        let swept = Surface::Freeform(Arc::new(Freeform::new(form)));
        for _ in 0..500 {
            let p = Point::from([0; 3].map(|_| 80.0 * random.random::<f64>() - 40.0));
            let (found, expected) = (swept.project(&p), exact.project(&p));
            assert!(
                (found.distance - expected.distance).abs() < 1e-7,
                "{}: {found:?} {expected:?}",
                exact.name()
            );
            assert!((*found.normal - *expected.normal).norm() < 1e-3);
        }
    }
}

#[test]
fn closed_free_form_faces_have_their_areas() {
    let prism = Plate::new(&Outline(vec![spline_circle(0.0)]), 5.0).finish();
    assert_face(prism.face(Plate::FRONT).unwrap(), TAU * 50.0);
    let corner = Point::new(0.0, 0.0, 0.0);
    let dome = revolve(&Outline(vec![
        Curve::Line {
            start: corner,
            end: Point::new(10.0, 0.0, 0.0),
        },
        spline_circle(0.0).part(0.0, 0.25),
        Curve::Line {
            start: Point::new(0.0, 10.0, 0.0),
            end: corner,
        },
    ]));
    assert_face(dome.face(FaceId(2)).unwrap(), TAU * 100.0);
}

#[test]
fn distances_are_signed_by_the_material_side() {
    let shape = plate();
    let nearest = |x, y, z| {
        shape
            .nearest(&Point::new(x, y, z))
            .map(|n| (n.face.0, n.distance, n.interior))
            .unwrap()
    };
    assert_eq!(nearest(20.0, 34.0, 10.0), (7, 1.0, true));
    assert_eq!(nearest(20.0, 36.0, 10.0), (7, -1.0, true));
    assert_eq!(
        nearest(35.0, 10.0, 22.0),
        (2, 2.0, true),
        "a sheet is no surface"
    );
    assert_eq!(nearest(-3.0, 30.0, 24.0), (2, 5.0, false));
    let top = shape.face(Plate::TOP).unwrap();
    assert!(
        !top.contains(&Point::new(20.0, 34.998, 20.0))
            && top.contains(&Point::new(20.0, 35.002, 20.0))
    );
    assert_near(top.edge_distance(&Point::new(20.0, 38.0, 20.0)), 3.0, 1e-3);
    let bore = shape.face(FaceId(7)).unwrap();
    assert_near(bore.edge_distance(&Point::new(25.0, 30.0, 8.0)), 8.0, 1e-6);
    assert!(shape.nearest(&Point::new(f64::NAN, 0.0, 0.0)).is_none());
    assert!(Shape::default().nearest(&Point::origin()).is_none());
}

#[test]
fn the_index_finds_what_brute_force_finds_whatever_the_hint() {
    let tilt = Motion::new(Vector::new(40.0, 20.0, 50.0), Vector::new(0.4, 0.7, 0.1));
    let prism = Plate::new(&Outline(vec![spline_circle(0.0)]), 5.0).finish();
    let shape = combine(&[
        (&plate(), Motion::identity()),
        (&turned(), tilt),
        (&prism, tilt.inverse()),
    ]);
    shape.prepare();
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(5);
    let mut found = Vec::new();
    for hint in shape.faces().iter().cycle().take(3000) {
        let p = Point::from([0; 3].map(|_| 160.0 * random.random::<f64>() - 50.0));
        let expected = shape.nearest_by_brute_force(&p);
        assert_eq!(shape.nearest(&p), expected);
        assert_eq!(
            shape.nearest_within(&p, f64::INFINITY, Some(hint.id())),
            expected
        );
        shape.candidates(&p, 15.0, &mut found);
        let within = shape
            .solid_faces()
            .filter(|face| face.nearest(&p).distance.abs() <= 15.0);
        assert_eq!(found.len(), within.count());
    }
}

#[test]
fn degenerate_faces_have_no_area_and_break_nothing() {
    let placement = Placement::default();
    let dot = [Curve::Line {
        start: Point::origin(),
        end: Point::origin(),
    }];
    let lost = [Curve::Line {
        start: Point::new(f64::NAN, 0.0, 0.0),
        end: Point::origin(),
    }];
    for surface in [
        Surface::Plane { placement },
        Surface::Cylinder {
            placement,
            radius: 1.0,
        },
    ] {
        for loops in [
            &[][..],
            &[&dot[..]],
            &[&lost[..]],
            &[&[Curve::Composite(Vec::new())][..]],
        ] {
            let face = bounded(surface.clone(), true, loops);
            assert_eq!(face.area(), 0.0);
            assert!(face.sample(10, 1).is_empty() && face.mesh().triangles.is_empty());
            let found = Shape::new(vec![face]).nearest(&Point::new(1.0, 2.0, 3.0));
            assert!(found.is_none_or(|found| !found.interior));
        }
    }
}

#[test]
fn an_arc_reaches_as_far_as_its_chords_and_their_sag() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(4);
    for turn in 1..=40 {
        let mut vector = || Vector::from_fn(|_, _| random.random_range(-9.0..9.0));
        let [centre, start, origin] = [(); 3].map(|()| Point::from(vector()));
        let [axis, along] = [(); 2].map(|()| Direction::new_normalize(vector()));
        let arc = Curve::arc(centre, axis, start, f64::from(turn - 20) * TAU / 20.0);
        for along in [along, axis] {
            let height = |point: Point| along.dot(&(point - origin));
            let plain = extremes(arc.points(1e-5).into_iter().map(height));
            let exact = arc.reach_of_circle(&origin, &along).unwrap();
            for beyond in [plain[0] - exact[0], exact[1] - plain[1]] {
                assert!((-1e-12..=1e-5).contains(&beyond), "{turn}: {beyond}");
            }
        }
    }
}
