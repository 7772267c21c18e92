//! Input past the limits of `docs/limits.md`, and degenerate scans, under a cap on memory and time.

use std::fs;
use std::io::{Cursor, Write};
use std::process::Command;

use tempfile::TempDir;

use crate::run::{Run, command, sample};

/// Runs in `folder`. On Linux the system ends a run that takes 400 MB, or 10 s of CPU.
fn capped(folder: &TempDir, arguments: &str) -> Run {
    let mut run = command();
    if cfg!(target_os = "linux") {
        let program = run.get_program().to_owned();
        run = Command::new("sh");
        run.args([
            "-c",
            "ulimit -d 400000 && ulimit -t 10 && exec \"$@\"",
            "sh",
        ])
        .arg(program);
    }
    Run::of(
        run.current_dir(folder)
            .args(arguments.split(' '))
            .args(["--threads", "2"]),
    )
}

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(sample("bracket.stp"), folder.path().join("model.stp")).unwrap();
    folder
}

/// Each content, as the file `input`, must be refused with its name and its cause.
fn assert_refused(arguments: &str, cases: Vec<(Vec<u8>, &str)>) {
    for (content, cause) in cases {
        let folder = folder();
        fs::write(folder.path().join("input"), content).unwrap();
        let run = capped(&folder, arguments);
        assert!(
            run.code == 2 && run.stderr.contains("input") && run.stderr.contains(cause),
            "{cause}: {run:?}"
        );
        assert!(
            run.stderr.len() < 2000,
            "{cause}: {} bytes",
            run.stderr.len()
        );
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// Unpacks to `start` and then 512 MiB of `line`, which is more than the cap.
fn bomb(start: &str, line: &str) -> Vec<u8> {
    let member = gzip(line.repeat((1 << 20) / line.len()).as_bytes());
    [gzip(start.as_bytes()), member.repeat(512)].concat()
}

#[test]
fn a_scans_header_allocates_nothing() {
    let ply = |format: &str, count: &str| {
        let properties = "property float x\nproperty float y\nproperty float z";
        format!(
            "ply\nformat {format} 1.0\nelement vertex {count}\n{properties}\nend_header\n1 2 3\n"
        )
        .into_bytes()
    };
    let pcd = |data: &str| format!("FIELDS x y z\nPOINTS 300000000\nDATA {data}\n").into_bytes();
    let sizes = [u32::MAX, 3_600_000_000].map(u32::to_le_bytes);
    let pose = "0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n";
    let stl = [&[0; 80][..], &400_000_000u32.to_le_bytes(), &[0; 100]].concat();
    // A bare header of LAS 1.2: its version, size, offset to the points, record size and count.
    let mut las = [&b"LASF"[..], &[0; 223]].concat();
    (las[24], las[25], las[94], las[96], las[105]) = (1, 2, 227, 227, 20);
    las[107..111].copy_from_slice(&400_000_000u32.to_le_bytes());
    assert_refused(
        "verify model.stp input",
        vec![
            (ply("ascii", "1000000000"), "the limit is 500000000"),
            (ply("ascii", "499999999"), "the file ends after 1"),
            (
                ply("binary_little_endian", "499999999"),
                "the file ends after 0",
            ),
            (pcd("binary"), "the file ends after 0"),
            (
                [&pcd("binary_compressed"), sizes.as_flattened()].concat(),
                "ends early",
            ),
            (
                format!("100000\n10000\n{pose}").into(),
                "the limit is 500000000",
            ),
            (
                format!("20000\n20000\n{pose}").into(),
                "the file ends after 0",
            ),
            (stl, "the file ends before them"),
            (las, "16 for each byte"),
        ],
    );
}

#[test]
fn a_scan_that_unpacks_nests_or_runs_on_without_end_is_refused() {
    assert_refused(
        "verify model.stp input",
        vec![
            (
                bomb("", &format!("{:9999}\n", "1 2 3")),
                "200 times its size",
            ),
            (bomb("<QIFDocument>", " "), "200 times its size"),
            (bomb("ASTM-E57", "\0"), "200 times its size"),
            (bomb("1 2 3\n", "7"), "longer than the limit"),
            (
                format!("<QIFDocument>{}", "<a>".repeat(100_000)).into(),
                "deeper than the limit of 200",
            ),
        ],
    );
}

#[test]
fn a_model_that_unpacks_or_names_types_without_end_is_refused() {
    let step = |data: String| {
        let header = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AP242'));\nENDSEC;\nDATA;";
        format!("{header}\n{data}\nENDSEC;\nEND-ISO-10303-21;\n").into_bytes()
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("../model.stp", zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(&vec![b' '; 24 << 20]).unwrap();
    assert_refused(
        "check input",
        vec![
            (bomb("ISO-10303-21;", " "), "past the limit"),
            (zip.finish().unwrap().into_inner(), "past the limit"),
            (step(format!("#1=({});", "A()".repeat(1000))), "64"),
            (
                step((1..30_000).map(|n| format!("#{n}=A{n}();\n")).collect()),
                "20000",
            ),
        ],
    );
}

#[test]
fn a_model_that_uses_one_large_spline_without_end_is_refused() {
    let row = format!("({})", ["#1001,#1002"; 150].join(","));
    let mut more = format!(
        "#1001=CARTESIAN_POINT('',(0.,0.,0.));\n#1002=CARTESIAN_POINT('',(1.,0.,0.));\n\
         #1003=UNIFORM_SURFACE('',1,1,({}),.UNSPECIFIED.,.F.,.F.,.F.);\n",
        vec![row; 300].join(",")
    );
    more.extend((2000..20_000).map(|id| format!("#{id}=ADVANCED_FACE('',(#53),#1003,.T.);\n")));
    let step = fs::read_to_string(sample("bracket.stp")).unwrap();
    let (start, end) = step.split_at(step.rfind("ENDSEC;").unwrap());
    let input = [start, &more, end].concat().into_bytes();
    assert_refused("check input", vec![(input, "with every use counted")]);
}

#[test]
fn a_record_that_nests_without_end_costs_its_requirement() {
    let (folder, name) = (folder(), "FLATNESS_TOLERANCE(");
    let nested = format!("{name}{}{},", "(".repeat(100_000), ")".repeat(100_000));
    let step = fs::read_to_string(sample("bracket.stp")).unwrap();
    fs::write(folder.path().join("input"), step.replace(name, &nested)).unwrap();
    let run = capped(&folder, "check input --concise");
    assert!(
        run.code == 1 && run.stdout.contains("limit of 64"),
        "{run:?}"
    );
}

#[test]
fn a_toml_file_that_nests_without_end_is_refused() {
    for arguments in [
        "check model.stp --spec input",
        "check model.stp --project input",
        "batch input",
    ] {
        let nested = |open: &str| format!("[[job]]\na = {}", open.repeat(100_000)).into_bytes();
        assert_refused(
            arguments,
            vec![(nested("["), "line 2"), (nested("{a="), "line 2")],
        );
    }
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sparse files")]
fn a_file_or_a_simulation_that_is_too_large_is_refused_unread() {
    let folder = folder();
    fs::File::create(folder.path().join("huge"))
        .unwrap()
        .set_len(5 << 30)
        .unwrap();
    for (arguments, limit) in [
        ("check huge", "4000000000"),
        ("check model.stp --spec huge", "256 MiB"),
        ("check model.stp --project huge", "256 MiB"),
        ("check model.stp --baseline huge", "512 MiB"),
        ("batch huge", "256 MiB"),
        (
            "simulate model.stp --out scan.ply --points 1000000000",
            "50000000",
        ),
    ] {
        let run = capped(&folder, arguments);
        assert!(
            run.code == 2 && run.stderr.contains(limit),
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn degenerate_points_never_pass() {
    let folder = folder();
    let rows: [&dyn Fn(f64) -> String; 6] = [
        &|t| {
            if t == 0.0 {
                "1 2 3".into()
            } else {
                "nan inf -inf".into()
            }
        },
        &|_| "50 20 0".into(),
        // Along the bracket's bottom face, and then along an edge.
        &|t| format!("{} 20 0", 80.0 * t),
        &|t| format!("{} 0 0", 100.0 * t),
        &|t| format!("{:e} {:e} {:e}", 1e14 * t, -1e14 * t * t, 1e14 * t.sin()),
        &|t| {
            format!(
                "{:e} {:e} {:e}",
                1e-300 * t,
                1e-300 * t * t,
                1e-300 * t.sin()
            )
        },
    ];
    for (case, row) in rows.iter().enumerate() {
        let text: String = (0..2500)
            .map(|at| row(f64::from(at) / 2500.0) + "\n")
            .collect();
        fs::write(folder.path().join(format!("{case}.xyz")), text).unwrap();
        for flags in ["", " --aligned --raw --scan-unit mm"] {
            let run = capped(
                &folder,
                &format!("verify model.stp {case}.xyz --format json --write json{flags}"),
            );
            let said = run.code != 2 || run.stderr.contains(&format!("{case}.xyz"));
            let wrong =
                ["\"status\": \"pass\"", "internal error"].map(|text| run.stdout.contains(text));
            assert!(
                run.code != 0 && said && wrong == [false; 2],
                "{case}{flags}: {run:?}"
            );
        }
    }
}
