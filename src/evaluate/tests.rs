//! What the driver guarantees for every evaluator.

mod properties;

use super::bench::Bench;
use super::datum::DatumFrame;
use super::{Context, Conventions, DatumMethod, DecisionRule, Options, agree, driver};
use crate::fit::{Group, Objective, Problem, Target};
use crate::model::Model;
use crate::results::Status;
use crate::shape::build::{Plate, turned_over};
use crate::shape::twist::Twists;
use crate::shape::{FaceId, Point, Vector};
use crate::spec::{Role, Standard};

const FRAME: &str = "position | dia 0.2 | A | B | C";

/// A plate with three datum planes and two holes.
fn plate() -> (Bench, [FaceId; 2]) {
    let mut plate = Plate::block(100.0, 60.0, 10.0);
    let holes = [plate.hole(30.0, 30.0, 10.0), plate.hole(70.0, 30.0, 10.0)];
    let bench = Bench::new(plate.finish(), Standard::ASME);
    (
        bench
            .datum("A", &[Plate::BOTTOM])
            .datum("B", &[Plate::FRONT])
            .datum("C", &[Plate::LEFT]),
        holes,
    )
}

#[test]
fn each_requirement_has_one_result_in_the_models_order() {
    let (bench, holes) = plate();
    let bench = bench
        .tolerance(FRAME, &holes)
        .tolerance("position | dia 0.1 | A", &holes)
        .tolerance(FRAME, &holes[..1]);
    let bench = bench
        .size(&holes, 9.9, 10.1)
        .with(|bench| bench.spec.dimensions[0].role = Role::Basic);
    let results = bench.run();
    let seen: Vec<(&str, Status)> = results
        .iter()
        .map(|one| (one.id.as_str(), one.status))
        .collect();
    assert_eq!(
        seen,
        [
            ("t0", Status::Pass),
            ("t1", Status::Pass),
            ("t2", Status::Pass),
            ("d0", Status::Basic)
        ]
    );
}

#[test]
fn nothing_is_judged_on_or_from_a_face_that_is_inside_out() {
    let (bench, [first, second]) = plate();
    let bench = (bench.tolerance(FRAME, &[first]))
        .tolerance("position | dia 0.2 | A", &[second])
        .size(&[first], 9.9, 10.1)
        .size(&[second], 9.9, 10.1);
    for (face, refused) in [
        (first, [true, false, true, false]),
        (Plate::LEFT, [true, false, false, false]),
    ] {
        let turned = bench
            .clone()
            .with(|bench| bench.shape = turned_over(&bench.shape, &[face]));
        for (outcome, is_refused) in turned.run().into_iter().zip(refused) {
            let expected = if is_refused {
                Status::Unsupported
            } else {
                Status::Pass
            };
            assert_eq!(outcome.status, expected, "{}", outcome.id);
            let says = format!("face {face} inside out");
            assert_eq!(
                outcome.reason.unwrap_or_default().contains(&says),
                is_refused
            );
        }
    }
}

#[test]
fn a_requirement_with_no_meaning_is_unsupported_and_says_why() {
    let (bench, holes) = plate();
    let reason = |bench: Bench| bench.expect(Status::Unsupported).reason.unwrap();
    let with = |frame: &str, faces: &[FaceId]| bench.clone().tolerance(frame, faces);
    assert!(
        reason(with(FRAME, &holes).edit(|one| one.frame.width = None))
            .contains("no tolerance value")
    );
    assert!(reason(with(FRAME, &[])).contains("no face"));
    assert!(reason(with("position | dia 0.2 | A | D", &holes)).contains("datum D"));
    assert!(reason(with("parallelism | 0.2", &[Plate::TOP])).contains("without a datum"));
    assert!(reason(with("position | dia 0.2", &holes[..1])).contains("pattern"));
    assert!(
        reason(with(FRAME, &holes).edit(|one| one.unread.push("a strange modifier".into())))
            .contains("strange")
    );
    assert!(reason(bench.clone().size(&holes, 10.1, 9.9)).contains("lower limit"));
}

#[test]
fn an_element_that_is_not_honoured_is_never_ignored() {
    let (bench, holes) = plate();
    let outcome = bench
        .tolerance("position | dia 0.2 OZ | A | B | C", &holes)
        .expect(Status::Unsupported);
    assert!(outcome.reason.unwrap().contains("OZ"));
    assert_eq!(outcome.values.actual, None);
}

#[test]
fn an_unscanned_member_keeps_a_pattern_from_passing_but_not_from_failing() {
    let (bench, holes) = plate();
    let bench = bench.tolerance(FRAME, &holes).keep(&holes[1..], |_| false);
    let outcome = bench.expect(Status::NotMeasured);
    assert!(
        outcome
            .scan_again
            .iter()
            .all(|at| (at[0] - 70.0).abs() < 5.1)
            && !outcome.scan_again.is_empty()
    );
    let statuses: Vec<Status> = outcome.members.iter().map(|member| member.status).collect();
    assert_eq!(statuses, [Status::Pass, Status::NotMeasured]);
    bench
        .shift(&holes[..1], [0.2, 0.0, 0.0])
        .expect(Status::Fail);
}

#[test]
fn half_a_hole_can_fail_but_not_pass() {
    let (bench, holes) = plate();
    let bench = bench
        .tolerance(FRAME, &holes[..1])
        .keep(&holes, |point| point.x < 30.0);
    bench.expect(Status::NotMeasured);
    bench.shift(&holes, [0.0, 0.3, 0.0]).expect(Status::Fail);
}

#[test]
fn a_datum_that_was_scanned_too_little_decides_nothing() {
    let (bench, holes) = plate();
    let bench = bench
        .tolerance(FRAME, &holes)
        .shift(&holes, [0.5, 0.0, 0.0]);
    for limit in [30.0, -1.0] {
        let outcome = bench
            .clone()
            .keep(&[Plate::FRONT], |point| point.x < limit)
            .expect(Status::NotMeasured);
        assert!(outcome.reason.unwrap().contains("datum feature B"));
        assert!(
            outcome
                .scan_again
                .iter()
                .any(|at| at[0] > 30.0 && at[1] == 0.0)
        );
    }
}

#[test]
fn a_missing_feature_fails_even_if_its_datum_is_unscanned() {
    let (bench, holes) = plate();
    let bench = bench.tolerance(FRAME, &holes).absent(holes[1]);
    assert!(
        bench
            .expect(Status::Fail)
            .reason
            .unwrap()
            .contains("missing")
    );
    bench.keep(&[Plate::LEFT], |_| false).expect(Status::Fail);
}

#[test]
fn a_value_within_the_guard_band_is_indeterminate() {
    let (bench, holes) = plate();
    let bench = bench
        .tolerance(FRAME, &holes)
        .with(|bench| bench.options.uncertainty = Some(0.02));
    for (actual, guarded, simple) in [
        (0.179, Status::Pass, Status::Pass),
        (0.181, Status::Indeterminate, Status::Pass),
        (0.219, Status::Indeterminate, Status::Fail),
        (0.221, Status::Fail, Status::Fail),
    ] {
        let bench = bench.clone().shift(&holes, [actual / 2.0, 0.0, 0.0]);
        assert_eq!(bench.expect(guarded).uncertainty, Some(0.02));
        bench
            .with(|bench| bench.options.decision = DecisionRule::SimpleAcceptance)
            .expect(simple);
    }
}

#[test]
fn free_state_and_restraint_are_stated() {
    let (bench, holes) = plate();
    let says = |bench: Bench, word: &str| {
        assert!(
            bench
                .expect(Status::Pass)
                .assumptions
                .iter()
                .any(|line| line.contains(word))
        )
    };
    says(
        bench
            .clone()
            .tolerance("position | dia 0.2 (F) | A | B | C", &holes),
        "free state",
    );
    says(
        bench
            .tolerance(FRAME, &holes)
            .edit(|one| one.restraint = Some("4 bolts at 9 Nm".into())),
        "4 bolts",
    );
}

#[test]
fn a_panic_costs_one_result_and_is_no_pass() {
    let why = driver::guarded::<()>(|| panic!("on purpose")).unwrap_err();
    assert_eq!(why.status(), Status::Unsupported);
    assert!(why.reason.contains("on purpose"));
}

#[test]
fn a_verdict_stands_only_if_every_pose_gives_it() {
    let (bench, holes) = plate();
    let bench = bench
        .tolerance(FRAME, &holes[..1])
        .tolerance(FRAME, &holes[1..]);
    let rival = bench.clone().shift(&holes[1..], [0.3, 0.0, 0.0]).run();
    let statuses: Vec<Status> = agree(bench.run(), &rival)
        .iter()
        .map(|one| one.status)
        .collect();
    assert_eq!(statuses, [Status::Pass, Status::Indeterminate]);
}

#[test]
fn noise_is_warned_of_where_it_takes_a_quarter_of_the_tolerance() {
    let bench = plate().0.noisy(0.002);
    // Six standard deviations are 0.012.
    for (width, warned) in [(0.047, true), (0.049, false)] {
        let outcome = (bench.clone())
            .tolerance(&format!("flatness | {width}"), &[Plate::TOP])
            .expect(Status::Pass);
        let warns = outcome.warnings.iter().any(|line| line.contains("noise"));
        assert_eq!(warns, warned, "{width}");
    }
}

#[test]
fn a_solve_that_did_not_converge_neither_passes_nor_fails() {
    let (bench, holes) = plate();
    let group = Group::new(Target::Point(Point::origin()), vec![Point::origin()]);
    let problem = Problem::new(&Twists::none()).with(group);
    let mut stalled = problem.solve(Objective::Minimax).unwrap();
    stalled.converged = false;
    for (shift, settled) in [(0.0, Status::Pass), (0.3, Status::Fail)] {
        let bench = (bench.clone().tolerance(FRAME, &holes)).shift(&holes, [shift, 0.0, 0.0]);
        let (model, scan) = (
            Model::new(bench.shape.clone(), bench.spec.clone()),
            bench.extraction(),
        );
        let (part, tolerance) = (
            Context::new(&model, &scan, &bench.options),
            &model.spec.tolerances[0],
        );
        let frame = DatumFrame::establish(&part, &tolerance.frame.datums, None).unwrap();
        assert_eq!(
            driver::tolerance(&part.in_frame(Ok(&frame)), tolerance).status,
            settled
        );
        // One of its own solves stalls, or one of its frame's.
        let own = part.in_frame(Ok(&frame));
        own.trust(&stalled);
        let shaky = frame.locked(frame.pose, true);
        for context in [own, part.in_frame(Ok(&shaky))] {
            let outcome = driver::tolerance(&context, tolerance);
            assert_eq!(outcome.status, Status::Indeterminate);
            assert!(outcome.reason.unwrap().contains("converge"));
            assert!(
                outcome
                    .members
                    .iter()
                    .all(|member| member.status == Status::Indeterminate)
            );
        }
    }
}

#[test]
fn the_edition_chooses_how_datums_are_fitted() {
    let method =
        |name: &str| Conventions::new(name.parse().unwrap(), &Options::default()).datum_method;
    assert_eq!(method("iso"), DatumMethod::Minimax);
    assert_eq!(method("asme-2009"), DatumMethod::CandidateSet);
    assert_eq!(method("asme-2018"), DatumMethod::ConstrainedL2);
}

#[test]
fn a_feature_that_applies_individually_follows_its_own_datum_feature() {
    let mut plate = Plate::block(100.0, 60.0, 10.0);
    let holes = [20.0, 70.0].map(|x| plate.hole(x, 20.0, 10.0));
    let pins = [20.0, 70.0].map(|x| plate.pin(x, 35.0, 6.0, 10.0));
    let bench = Bench::new(plate.finish(), Standard::ASME)
        .datum("A", &[Plate::BOTTOM])
        .datum("B", &holes)
        .datum("C", &[Plate::FRONT]);
    let bench = bench
        .shift(&[holes[1], pins[1]], [0.3, 0.0, 0.0])
        .shift(&pins[1..], [0.0, 0.04, 0.0]);
    let outcome = bench
        .clone()
        .tolerance("position | dia 0.1 | A | B | C INDIVIDUALLY", &pins)
        .measures(0.08, 1e-6);
    assert_eq!(outcome.members.len(), 2);
    bench
        .tolerance("position | dia 0.1 | A | B", &pins)
        .expect(Status::Fail);
}
