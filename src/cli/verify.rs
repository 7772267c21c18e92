//! `truepos verify`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, bail};

use super::check::RuleArgs;
use super::measuring::MeasuringArgs;
use super::reporting::ReportArgs;
use super::{Exit, Format, Global, ModelArgs, progress, wildcard};
use crate::extract::{Progress, Stage};
use crate::job::{self, Origin, Partial, Scan};
use crate::project::Project;
use crate::report::{self, Folder, Package};
use crate::results::Verdict;
use crate::text::printable;
use crate::{diff, rules};

const EXAMPLES: &str = "\
Examples:
  truepos verify bracket.stp sn001.ply
  truepos verify bracket.stp sn001.ply sn002.ply --out fai --uncertainty 0.005
  truepos verify bracket.stp top.e57 bottom.e57 --one-part --serial 17 --write qif,xlsx
  truepos verify bracket-b.stp sn003.ply --since bracket-a.stp";

/// The steps of the progress bar.
const STEPS: f64 = 1000.0;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The STEP file
    model: PathBuf,
    /// One scan for each part: PLY, STL, OBJ, E57, PCD, LAS, LAZ, PTS, PTX, QIF or delimited text
    #[arg(required = true, value_name = "SCAN")]
    scans: Vec<PathBuf>,
    /// All the scans are of one part, in one coordinate frame
    #[arg(long)]
    one_part: bool,
    /// The parts' serial numbers, in the scans' order [default: the scans' file names]
    #[arg(long, value_name = "TEXT")]
    serial: Vec<String>,
    /// Report only what must be inspected again since this earlier revision
    #[arg(long, value_name = "OLD", help_heading = "Reports")]
    since: Option<PathBuf>,
    #[command(flatten)]
    measuring: MeasuringArgs,
    #[command(flatten)]
    reading: ModelArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    reports: ReportArgs,
}

impl Args {
    fn parts(&self) -> Result<Vec<Scan>> {
        let files = wildcard::expanded(&self.scans);
        let is_step = |file: &Path| {
            let named = |end: &&str| {
                file.extension()
                    .is_some_and(|own| own.eq_ignore_ascii_case(end))
            };
            ["stp", "step", "stpz"].iter().any(named)
        };
        if is_step(&files[0]) && !is_step(&self.model) {
            bail!("the model comes first, and then the scans: truepos verify MODEL SCAN...");
        }
        let files_each = if self.one_part { files.len() } else { 1 };
        let mut parts: Vec<Scan> = files.chunks(files_each).map(Scan::of).collect();
        // Scanners often give each part a folder, and every scan one name.
        let stems: BTreeSet<String> = parts.iter().map(|part| job::stem(&part.files[0])).collect();
        if stems.len() < parts.len() {
            for part in &mut parts {
                let (file, folder) = (
                    &part.files[0],
                    part.files[0].parent().and_then(Path::file_name),
                );
                part.serial =
                    folder.map(|folder| format!("{}/{}", folder.display(), job::stem(file)));
            }
        }
        if !self.serial.is_empty() && self.serial.len() != parts.len() {
            bail!(
                "there are {} parts but {} --serial flags",
                parts.len(),
                self.serial.len()
            );
        }
        for (part, serial) in parts.iter_mut().zip(&self.serial) {
            part.serial = Some(serial.clone());
        }
        Ok(parts)
    }

    fn inputs<'a>(&'a self, parts: &'a [Scan], project: &'a Project) -> Vec<&'a PathBuf> {
        let named = [&self.since, &self.reading.spec, &project.path];
        let scans = parts.iter().flat_map(|part| &part.files);
        (scans.chain([&self.model]))
            .chain(named.into_iter().flatten())
            .collect()
    }
}

pub fn run(args: &Args, global: &Global) -> Result<Exit> {
    let format = global.format_among(&[Format::Text, Format::Json])?;
    let (parts, mut settings) = (args.parts()?, args.measuring.settings()?);
    settings.allow_manual = args.reports.allow_manual;
    let project = args.rules.project()?;
    let header = args.reports.header(&project, global);
    args.reports.check()?;
    let bar = progress::bar(STEPS as u64).with_message("Reading");
    let selection = args.rules.selection(&project);
    // Reading a model leaves cores idle, so the first scan is read meanwhile.
    let (design, (first, origin)) = rayon::join(
        || -> Result<_> {
            let model = args.reading.open(&args.model)?;
            let (findings, ()) = rayon::join(
                || rules::check(&model, &selection),
                || model.shape.prepare(),
            );
            Ok((findings, model))
        },
        || {
            (
                parts[0].read(),
                Origin::of(&args.model, args.reading.spec.as_deref()),
            )
        },
    );
    let (findings, model) = design?;
    if let Some(path) = &args.since {
        let diff = diff::compare(&args.reading.open(path)?, &model, global.spelling());
        if diff.incomplete {
            bail!(
                "a partial inspection needs both revisions read in full. {}",
                printable(&diff.caveats.join(" "))
            );
        }
        settings.partial = Some(Partial {
            since: job::describe(path)?,
            ids: diff.reinspect_ids(),
        });
    }

    settings.extraction.progress = Some(follow(&bar));
    let scans = std::iter::once(first).chain(parts[1..].iter().map(Scan::read));
    let verification = job::verify(&model, origin?, findings, scans, &settings)?;
    bar.set_message("Writing the reports");
    let package = Package {
        model: &model,
        verification: &verification,
        header: &header,
    };
    let folder = Folder::create(&args.reports.out, &args.inputs(&parts, &project))?;
    let (stem, kinds) = (job::report_stem(&verification), args.measuring.kinds());
    let (written, text) = rayon::join(
        || package.write(&folder, &stem, &kinds),
        || match format {
            Format::Json => report::json::to_string(&verification).into_diagnostic(),
            _ => Ok(report::table::verification(
                &model,
                &verification,
                global.style(),
            )),
        },
    );
    let written = written?;
    bar.finish_and_clear();

    global.print(&text?)?;
    for path in written {
        global.tell(&format!("Wrote {}", path.display()));
    }
    if verification.verdict == Verdict::Incomplete
        && !verification.manual.is_empty()
        && !settings.allow_manual
    {
        global.tell("If the manual rows are inspected by other means, --allow-manual leaves them out of the verdict.");
    }
    Ok(verification.verdict.into())
}

/// Moves the bar through the stages of each part.
fn follow(bar: &indicatif::ProgressBar) -> Progress {
    let bar = bar.downgrade();
    Progress::new(move |stage, done| {
        let (message, start, share) = match stage {
            Stage::Aligning => ("Aligning", 0.1, 0.3),
            Stage::Assigning => ("Giving faces their points", 0.4, 0.2),
            Stage::Cleaning => ("Cleaning and evaluating", 0.6, 0.2),
        };
        if let Some(bar) = bar.upgrade() {
            bar.set_message(message);
            bar.set_position((STEPS * (start + share * done)) as u64);
        }
    })
}
