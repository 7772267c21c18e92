//! Imperfect parts in a hard gauge, whose best pose a slow search finds from the points alone.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Makes a feature lobed, leaning and out of place by up to `error`, with `play` of material missing.
fn spoil(bench: Bench, faces: &[FaceId], play: f64, error: f64, random: &mut ChaCha8Rng) -> Bench {
    let mut vector = |reach: f64| Vector::from_fn(|_, _| random.random_range(-reach..reach));
    let (wave, shift, lean) = (
        vector(0.5),
        vector(error).xy().push(0.0),
        vector(1e-3).xy().push(0.0),
    );
    let bench = bench.raise(faces, |point| 0.005 * wave.dot(&point.coords).sin() - play);
    bench.deform(faces, |point, _| point + shift + lean * point.z)
}

/// The least and the greatest deviation of a feature's points in a pose.
fn extremes(bench: &Bench, faces: &[FaceId]) -> impl Fn(&Motion) -> [f64; 2] + use<> {
    let own = |face: &FaceId| {
        let points = bench.points.iter().filter(|(own, ..)| own == face);
        let points: Vec<Point> = points.map(|(_, point, _)| *point).collect();
        (bench.shape.face(*face).unwrap().clone(), points)
    };
    let faces: Vec<_> = faces.iter().map(own).collect();
    move |pose| {
        let all = faces
            .iter()
            .flat_map(|(face, points)| points.iter().map(|point| face.distance(&(pose * point)).0));
        all.fold([f64::MAX, f64::MIN], |[low, high], one| {
            [low.min(one), high.max(one)]
        })
    }
}

fn planar([x, y, turn]: [f64; 3]) -> Motion {
    oracle::motion(&[x, y, 0.0, 0.0, 0.0, turn])
}

/// Holds the surface method's value, and the verdict, to a gauge whose pins are 0.1 under size.
#[track_caller]
fn agrees(bench: Bench, frame: &str, faces: &[FaceId], intrusion: f64) {
    let outcome = bench.tolerance(frame, faces).outcome();
    let found = outcome
        .values
        .surface_actual
        .unwrap_or_else(|| panic!("{outcome:#?}"));
    assert!(
        (found - 2.0 * intrusion).abs() < 2e-4,
        "{frame}: {found} is not {}",
        2.0 * intrusion
    );
    assert_eq!(outcome.status == Status::Pass, intrusion <= 0.05, "{frame}");
}

/// The plate with every hole spoilt, and few enough points for a slow search.
fn spoilt(standard: Standard, random: &mut ChaCha8Rng) -> (Bench, [FaceId; 4]) {
    let (mut bench, holes) = plate(standard);
    bench = bench.resample(&holes, 100, 120);
    for (hole, error) in holes.iter().zip([0.015, 0.015, 0.2, 0.2]) {
        bench = spoil(
            bench,
            &[*hole],
            random.random_range(0.045..0.055),
            error,
            random,
        );
    }
    (bench, holes)
}

#[test]
fn two_holes_shift_as_on_a_gauge_of_pins() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for standard in [Standard::ASME, Standard::ISO].repeat(2) {
        let (bench, holes) = spoilt(standard, &mut random);
        let (datums, pattern) = (extremes(&bench, &holes[..2]), extremes(&bench, &holes[2..]));
        let gauge = |excess: &dyn Fn([f64; 2]) -> f64| {
            oracle::least([0.5, 0.5, 0.01], &|x| {
                (pattern(&planar(*x))[1], excess(datums(&planar(*x))))
            })
            .0
        };
        let (most, least) = (gauge(&|[_, high]| high), gauge(&|[low, _]| -0.1 - low));
        let bench = bench.datum("P", &holes[..2]);
        for (datums, intrusion) in [
            ("B(M) | C(M)", most),
            ("P(M)", most),
            ("(B-C)(M)", most),
            ("B(L) | C(L)", least),
        ] {
            agrees(
                bench.clone(),
                &format!("position | dia 0.1 CZ (M) | A | {datums}"),
                &holes[2..],
                intrusion,
            );
        }
    }
}

#[test]
fn a_slot_shifts_as_on_a_key_that_is_fixed_or_may_translate() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut plate = Plate::block(100.0, 60.0, 10.0);
    let holes = [plate.hole(15.0, 30.0, 10.0), plate.hole(50.0, 50.0, 10.0)];
    let slot = plate.cut(&Outline::rectangle([60.0, 26.0], [90.0, 34.0]));
    let walls = [slot[0], slot[2]];
    let nominal = Bench::new(plate.finish(), Standard::ASME)
        .resample(&[holes, walls].concat(), 100, 0)
        .resample(&holes, 100, 120)
        .datum("A", &[Plate::BOTTOM])
        .datum("B", &holes[..1])
        .datum("C", &walls)
        .size(&holes, 10.0, 10.2)
        .size(&walls, 8.0, 8.2);
    for _ in 0..3 {
        let bench = spoil(nominal.clone(), &holes[..1], 0.03, 0.01, &mut random);
        let bench = spoil(bench, &holes[1..], 0.05, 0.4, &mut random);
        let bench = spoil(bench, &walls, 0.04, 0.02, &mut random);
        let [pin, hole, key] =
            [&holes[..1], &holes[1..], &walls].map(|faces| extremes(&bench, faces));
        for (datum, travel) in [("C(M)", 0.0), ("C(M)[TR]", 1.0)] {
            let (intrusion, _) = oracle::least([0.5, 0.5, 0.01, 1.0], &|&[x, y, turn, slide]| {
                let pose = planar([x, y, turn]);
                let keyed = Motion::translation(0.0, travel * slide, 0.0) * pose;
                (hole(&pose)[1], pin(&pose)[1].max(key(&keyed)[1]))
            });
            agrees(
                bench.clone(),
                &format!("position | dia 0.1 (M) | A | B(M) | {datum}"),
                &holes[1..],
                intrusion,
            );
        }
    }
}

#[test]
fn a_shaft_shifts_and_tilts_as_in_a_stepped_ring() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    let (journal, spigot) = ([FaceId(2)], [FaceId(4)]);
    let nominal = Bench::new(revolve(&Outline::polygon(&STEPPED_SHAFT)), Standard::ASME)
        .resample(&[journal[0], spigot[0]], 100, 120)
        .datum("A", &journal)
        .size(&journal, 19.8, 20.0)
        .size(&spigot, 9.8, 10.0);
    for _ in 0..3 {
        let bench = spoil(nominal.clone(), &journal, 0.03, 0.02, &mut random);
        let bench = spoil(bench, &spigot, 0.02, 0.2, &mut random);
        let [ring, step] = [journal, spigot].map(|faces| extremes(&bench, &faces));
        let (intrusion, _) = oracle::least([0.3, 0.3, 0.01, 0.01], &|&[x, y, u, v]| {
            let pose = oracle::motion(&[x, y, 0.0, u, v, 0.0]);
            (step(&pose)[1], ring(&pose)[1])
        });
        agrees(bench, "position | dia 0.1 (M) | A(M)", &spigot, intrusion);
    }
}

#[test]
fn simultaneous_requirements_share_one_gauge() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut verdicts = Vec::new();
    for _ in 0..6 {
        let (bench, holes) = spoilt(Standard::ASME, &mut random);
        let bench = spoil(
            bench.resample(&[Plate::RIGHT], 100, 4),
            &[Plate::RIGHT],
            0.0,
            0.15,
            &mut random,
        );
        let [pins, first, second, edge] = [&holes[..2], &holes[2..3], &holes[3..], &[Plate::RIGHT]]
            .map(|faces| extremes(&bench, faces));
        // How far the worst of the three passes its own boundary.
        let (growth, _) = oracle::least([0.5, 0.5, 0.01], &|x| {
            let pose = planar(*x);
            let [low, high] = edge(&pose);
            let holes = (first(&pose)[1] - 0.05).max(second(&pose)[1] - 0.15);
            (holes.max(high.max(-low) - 0.1), pins(&pose)[1])
        });
        // The members of a common datum may stand in any order.
        let results = bench
            .tolerance("position | dia 0.1 (M) | A | B(M)-C(M)", &holes[2..3])
            .tolerance("position | dia 0.3 (M) | A | C(M)-B(M)", &holes[3..])
            .tolerance("surface_profile | 0.2 | A | B(M)-C(M)", &[Plate::RIGHT])
            .run();
        let past = |one: &crate::results::Outcome| {
            one.values.surface_actual.or(one.values.actual).unwrap() - one.tolerance.unwrap()
        };
        let found = results[..3].iter().map(past).fold(f64::MIN, f64::max);
        assert!(
            (found - 2.0 * growth).abs() < 2e-4,
            "{found} is not {}",
            2.0 * growth
        );
        let passes = results[..3].iter().all(|one| one.status == Status::Pass);
        assert_eq!(passes, growth <= 0.0);
        verdicts.push(passes);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}
