//! Real files with damaged instances, through the importer, the rules and the shape's searches.
//!
//! `TRUEPOS_FUZZ_ROUNDS` sets how often each file is damaged, and `TRUEPOS_FUZZ_SEED` how.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::elements::filters;
use super::zones::{ZONE, aspect, placement, sheet};
use super::{BRACKET, text_with};
use crate::import;
use crate::model::Model;
use crate::rules::{self, Checked, Selection};
use crate::spec::Id;
use crate::step::Exchange;

const NUMBERS: [&str; 16] = [
    "0",
    "0.",
    "-1.",
    "1",
    "2",
    "25",
    "26",
    "1.E-300",
    "1.E-9",
    "1.E6",
    "9.9E8",
    "-9.9E8",
    "1.E300",
    "1.E999",
    "4294967296",
    "1.5707963267948",
];

#[test]
fn damaged_instances_give_messages_and_lose_no_tolerance() {
    let zones = text_with(&format!(
        "#1000=(GEOMETRIC_TOLERANCE('',$,#920,#930)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#910))
            SURFACE_PROFILE_TOLERANCE());{ZONE}#1003=NON_UNIFORM_ZONE_DEFINITION(#1002,(#1400,#1500));
        #1004=SHAPE_ASPECT_RELATIONSHIP('affected plane association',$,#1002,#1600);{}{}{}{}{}",
        filters("#1000", &[&[("GAUSSIAN", "#921")]]),
        sheet(1400, 11.9, 0.0),
        sheet(1500, 12.1, 0.002),
        aspect(1600, "", "PLANE('',#1610)"),
        placement(1610, "0.,0.,0.", "0.,1.,0.", "1.,0.,0."),
    ));
    fuzz(
        &[
            BRACKET,
            include_str!("../../../../samples/shaft.stp"),
            &zones,
        ]
        .map(Sound::new),
        60,
    );
}

#[test]
#[ignore = "needs the corpus"]
fn damaged_corpus_files_give_messages_and_lose_no_tolerance() {
    let files = crate::corpus::files("models", "stp").into_iter();
    let files: Vec<Sound> = files
        .map(|path| Sound::new(Exchange::open(&path).unwrap().text()))
        .collect();
    fuzz(&files, 2);
}

/// A file before it is damaged.
struct Sound {
    text: String,
    /// The instances of each entity, so that a rare entity is damaged as often as a common one.
    kinds: Vec<Vec<(u64, Range<usize>)>>,
    kind_of: BTreeMap<u64, usize>,
    tolerances: Vec<u64>,
}

impl Sound {
    fn new(text: &str) -> Self {
        let exchange = Exchange::parse("part.stp", text).unwrap();
        let mut kinds: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for entity in exchange.entities() {
            let is_drawn = ["STYLE", "COLOUR", "CAMERA", "FONT"]
                .iter()
                .any(|word| entity.name().contains(word));
            if !is_drawn {
                kinds
                    .entry(entity.name())
                    .or_default()
                    .push((entity.id(), entity.span()));
            }
        }
        let kinds: Vec<_> = kinds.into_values().collect();
        let ids = kinds
            .iter()
            .enumerate()
            .flat_map(|(kind, own)| own.iter().map(move |own| (own.0, kind)));
        Self {
            text: exchange.text().to_owned(),
            kind_of: ids.collect(),
            tolerances: exchange
                .all("GEOMETRIC_TOLERANCE")
                .map(|own| own.id())
                .collect(),
            kinds,
        }
    }

    fn any(&self, random: &mut ChaCha8Rng) -> &(u64, Range<usize>) {
        let kind = match random.random_bool(0.6) {
            true => self.kinds.choose(random).unwrap(),
            false => self
                .kinds
                .choose_weighted(random, |kind| kind.len() as f64)
                .unwrap(),
        };
        kind.choose(random).unwrap()
    }

    /// An instance with one of its references, numbers or flags changed, left out or repeated.
    fn damaged(&self, id: u64, record: &str, random: &mut ChaCha8Rng) -> Option<String> {
        let mut is_text = false;
        let mut starts: Vec<usize> = Vec::new();
        for (at, pair) in record.as_bytes().windows(2).enumerate() {
            is_text ^= pair[0] == b'\'';
            if !is_text && b"(, \n".contains(&pair[0]) && b"#-.0123456789".contains(&pair[1]) {
                starts.push(at + 1);
            }
        }
        let start = *starts.choose(random)?;
        let end = start + record[start..].find([',', ')'])?;
        let old = record[start..end].trim();
        let referred = old
            .strip_prefix('#')
            .and_then(|id| self.kind_of.get(&id.parse().ok()?));
        let new = match (random.random_range(0..10), referred, old.parse::<f64>()) {
            (0, ..) => ["$", "()", "#99999999", "''"].choose(random)?.to_string(),
            (1, ..) => vec![old; *[2, 3, 300].choose(random)?].join(","),
            (2, ..) => {
                return Some(format!(
                    "{}{}",
                    &record[..start],
                    record[end..].strip_prefix(',')?
                ));
            }
            (3, Some(_), _) => format!("#{id}"),
            (4 | 5, Some(_), _) => format!("#{}", self.any(random).0),
            (_, Some(kind), _) => format!("#{}", self.kinds[*kind].choose(random)?.0),
            (3..6, _, Ok(number)) => format!(
                "{:?}",
                number * [-1.0, 1e-4, 1.001, 2.0, 1e4].choose(random)?
            ),
            (_, _, Ok(_)) => NUMBERS.choose(random)?.to_string(),
            _ => (if old == ".T." { ".F." } else { ".T." }).to_owned(),
        };
        Some(format!("{}{new}{}", &record[..start], &record[end..]))
    }
}

fn fuzz(files: &[Sound], rounds: u64) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, rounds) = (
        setting("TRUEPOS_FUZZ_SEED", 1),
        setting("TRUEPOS_FUZZ_ROUNDS", rounds),
    );
    let mut slowest = Default::default();
    for seed in first..first + rounds {
        for (index, file) in files.iter().enumerate() {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let count = *[1, 2, 4, 12].choose(&mut random).unwrap();
            let chosen: BTreeMap<usize, _> = (0..count)
                .map(|_| file.any(&mut random))
                .map(|own| (own.1.start, own))
                .collect();
            let (mut text, mut changes) = (file.text.clone(), Vec::new());
            for (id, span) in chosen.into_values().rev() {
                if let Some(record) = file.damaged(*id, &file.text[span.clone()], &mut random) {
                    text.replace_range(span.clone(), &record);
                    changes.push(format!("{record:.300}"));
                }
            }
            let start = std::time::Instant::now();
            let outcome = catch_unwind(AssertUnwindSafe(|| exercise(file, text, seed)));
            assert!(outcome.is_ok(), "seed {seed}, file {index}: {changes:#?}");
            slowest = std::cmp::max(slowest, (start.elapsed(), seed, index, changes));
        }
    }
    println!(
        "{} cases; the slowest: {slowest:?}",
        rounds * files.len() as u64
    );
}

fn exercise(sound: &Sound, text: String, seed: u64) {
    let read = Exchange::parse("part.stp", text).map_err(import::Error::from);
    let model = match read.and_then(|exchange| import::read(exchange, &import::Options::default()))
    {
        Ok(model) => model,
        Err(error) => return assert!(error.to_string().starts_with("part.stp"), "{error}"),
    };
    for id in sound.tolerances.iter().copied().map(Id::instance) {
        let is_noted = model.unread().any(|note| note.ids.contains(&id));
        assert!(
            model.spec.tolerance(&id).is_some() || is_noted,
            "{id} is lost"
        );
    }
    let spec = format!("{:?}", model.spec);
    assert!(
        ![" NaN", "[NaN", "(NaN", " inf,", "(inf)", "-inf"]
            .iter()
            .any(|word| spec.contains(word))
    );
    let checked = Checked::new(&model, rules::check(&model, &Selection::default()));
    assert!(
        checked
            .findings
            .iter()
            .all(|finding| !finding.message.contains("NaN"))
    );
    if seed.is_multiple_of(4) {
        search(&model);
    }
}

/// Builds what a verification asks of the shape.
fn search(model: &Model) {
    model.shape.prepare();
    assert!(model.shape.inside_out().is_sorted());
    for face in model.shape.solid_faces() {
        assert!(
            face.area().is_finite() && face.bounds().diagonal().is_finite(),
            "{}",
            face.id()
        );
        for sample in face.sample(2, 0) {
            let nearest = model.shape.nearest(&sample.point);
            assert!(
                nearest.is_none_or(|found| found.distance.is_finite()),
                "{}",
                face.id()
            );
        }
    }
}
