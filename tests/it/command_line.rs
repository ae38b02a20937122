//! The commands, their exit status, and what a wrong spec is told.

use crate::support::{gearform, in_project, spec, summary};
use gearform::{Spec, Status};
use std::path::Path;

const PAIR: &str = "module = 2\nface_width = 10\n\n[pinion]\nteeth = 20\n\n[wheel]\nteeth = 30\n";

/// Exit status, standard output and standard error.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String, String) {
    let output = gearform(folder, arguments);
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn with_spec(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pair.toml"), text).unwrap();
    folder
}

#[test]
fn every_sample_builds_and_does_not_fail() {
    let samples = std::fs::read_dir(in_project("samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let samples: Vec<_> = samples
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "toml")
        })
        .collect();
    assert!(samples.len() > 12);
    for sample in samples {
        let build = Spec::open(&sample).unwrap().cut().unwrap();
        let summary = build.summary();
        assert!(
            summary.verdict() != Status::Fail
                && summary
                    .checks()
                    .iter()
                    .all(|check| check.id != "unused_key"),
            "{summary}"
        );
        let folder = tempfile::tempdir().unwrap();
        build
            .write(folder.path(), gearform::Format::ALL)
            .unwrap_or_else(|error| panic!("{}: {error}", sample.display()));
        let first = build.members()[0];
        let outline = if summary.number("pinion.pitch_angle").is_some() {
            "-outer.dxf"
        } else {
            ".dxf"
        };
        let of_the_first =
            [outline, ".step", ".stl", "-drawing.pdf"].map(|end| format!("{first}{end}"));
        // A worm, a clock's teeth and a cycloid drive are cut to their outlines, and have no stage.
        let generated = build.members().into_iter().filter(|member| {
            summary
                .number(&format!("{member}.stages.0.teeth"))
                .is_some()
        });
        let tools = generated.map(|member| format!("tools/{member}-1.dxf"));
        for file in of_the_first
            .into_iter()
            .chain(tools)
            .chain(["report.html", "summary.txt"].map(String::from))
        {
            assert!(
                folder
                    .path()
                    .join(&file)
                    .metadata()
                    .is_ok_and(|file| file.len() > 500),
                "{} has no {file}",
                sample.display()
            );
        }
    }
}

#[test]
fn every_starter_is_listed_written_once_and_sound() {
    let folder = tempfile::tempdir().unwrap();
    let listing = run(folder.path(), &["init"]).1;
    for starter in std::fs::read_dir(in_project("templates/starters")).unwrap() {
        let file = starter.unwrap().file_name().into_string().unwrap();
        let name = file.trim_end_matches(".toml");
        assert!(listing.contains(&format!("  {name} ")), "{listing}");
        assert_eq!(run(folder.path(), &["init", name]).0, 0);
        let (status, text, message) = run(folder.path(), &["check", &file]);
        assert!(
            status == 0 && !text.contains("unused key"),
            "{name}: {text}{message}"
        );
        assert_eq!(run(folder.path(), &["init", name]).0, 2);
    }
}

#[test]
fn check_prints_what_build_writes_and_writes_nothing() {
    let folder = with_spec(PAIR);
    let (status, json, _) = run(
        folder.path(),
        &["check", "pair.toml", "--json", "--set", "pinion.teeth=21"],
    );
    assert_eq!(
        (status, std::fs::read_dir(folder.path()).unwrap().count()),
        (0, 1)
    );
    assert_eq!(
        run(
            folder.path(),
            &[
                "build",
                "pair.toml",
                "--set",
                "pinion.teeth=21",
                "--formats",
                "stl"
            ]
        )
        .0,
        0
    );
    let out = folder.path().join("out/pair");
    assert_eq!(
        std::fs::read_to_string(out.join("summary.json")).unwrap(),
        json
    );
    assert!(out.join("wheel.stl").exists() && !out.join("wheel.step").exists());
    let parsed: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(
        parsed["format"] == 1
            && parsed["verdict"] == "pass"
            && parsed["pinion"]["teeth"] == 21
            && !json.contains("null")
    );
}

#[test]
fn the_exit_status_tells_a_failed_check_from_a_failed_write() {
    let folder = with_spec(PAIR);
    let (status, text, _) = run(
        folder.path(),
        &[
            "build",
            "pair.toml",
            "--set",
            "centre_distance=49.9",
            "--formats",
            "dxf",
        ],
    );
    assert!(
        status == 1 && text.contains("FAIL") && folder.path().join("out/pair/pinion.dxf").exists()
    );
    assert_eq!(
        run(
            folder.path(),
            &[
                "build",
                "pair.toml",
                "--out",
                "pair.toml/out",
                "--formats",
                "dxf"
            ]
        )
        .0,
        3
    );
    assert_eq!(
        run(folder.path(), &["build", "pair.toml", "--formats", "iges"]).0,
        2
    );
    assert_eq!(run(folder.path(), &["build", "absent.toml"]).0, 2);
}

#[test]
fn a_wrong_spec_is_shown_its_line_and_a_remedy() {
    for (from, to, words) in [
        (
            "teeth = 20",
            "teeht = 20",
            &["pair.toml:5:1", "did you mean `teeth`"][..],
        ),
        (
            "teeth = 20",
            "teeth = 20\nmodule = 3",
            &["pair.toml:6:1", "at the top"],
        ),
        (
            "face_width = 10",
            "pressure_angle = 25",
            &["pair.toml:2:1", "under [profile]"],
        ),
        ("face_width = 10", "width = 10", &["`face_width`"]),
        (
            "teeth = 30",
            "teeth = 30.5",
            &["pair.toml:8:1", "wheel.teeth = 30.5", "whole number"],
        ),
        ("teeth = 30", "teeth = 1000000", &["1 to 10000"]),
        (
            "teeth = 30",
            "bore = 5",
            &["`wheel.teeth` is missing", "teeth = 20"],
        ),
        (
            "module = 2",
            "module = -2",
            &["module = -2", "0.001 to 1000"],
        ),
        ("module = 2", "module = nan", &["out of range"]),
        (
            "module = 2",
            "module = 2,5",
            &["pair.toml:1:", "decimal point"],
        ),
        ("module = 2", "module = 2 mm", &["in quotes"]),
        (
            "module = 2",
            "module = 2\ndiametral_pitch = 12",
            &["both given"],
        ),
        ("module = 2", "module = 2\nModule = 3", &["given twice"]),
        (
            "module = 2",
            "module = 2\nkind = 'internl'",
            &["did you mean \"internal\""],
        ),
        (
            "module = 2",
            "module = 2\nprofile.root_radius = 0.6",
            &["pair.toml:2:", "0.471 or less"],
        ),
        (
            "module = 2",
            "module = 2\nprofile.pressure_angle = 35",
            &["comes to a point", "1.12 or less"],
        ),
        (
            "module = 2",
            "module = 2\nprofile.shape = 'arc'",
            &["`profile.radius` is missing"],
        ),
        (
            "teeth = 20",
            "teeth = 20\nbore = 3\nkeyway = 'din6885'",
            &["pair.toml:7:1", "6 to 230"],
        ),
        (
            "teeth = 20",
            "teeth = 20\ncutters = [25, { teeth = 20, tip_radius = 2 }]",
            &["pair.toml:6:", "pinion.cutters.1.tip_radius"],
        ),
    ] {
        let folder = with_spec(&PAIR.replacen(from, to, 1));
        let (status, _, message) = run(folder.path(), &["build", "pair.toml"]);
        assert!(
            status == 2
                && words.iter().all(|word| message.contains(word))
                && message.contains("hint:"),
            "{to}:\n{message}"
        );
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
fn other_spellings_and_encodings_give_the_clean_file_s_result() {
    let clean = "name = 'Z\u{fc}rich'\nmodule = 2\nface_width = 10\ncentre_distance = 50.2\nprofile.shape = 's-arc'\nprofile.radius = 9\npinion.teeth = 20\nwheel.teeth = 30\n";
    let typed = clean
        .replace("centre_distance = 50.2", "Center-Distance = '50,2 MM'")
        .replace("s-arc", "S_Arc")
        .replace("wheel", "WHEEL")
        .replace('\n', "\r\n");
    let utf16 = [0xff, 0xfe]
        .into_iter()
        .chain(typed.encode_utf16().flat_map(u16::to_le_bytes))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        format!("\u{feff}{typed}").into_bytes(),
        utf16,
        typed.chars().map(|c| c as u8).collect(),
    ] {
        std::fs::write(folder.path().join("a.toml"), bytes).unwrap();
        let found = Spec::open(folder.path().join("a.toml"))
            .unwrap()
            .cut()
            .unwrap();
        assert_eq!(found.summary().to_json(), summary(clean, &[]).to_json());
    }
}

#[test]
fn a_name_cannot_lead_out_of_the_output_folder() {
    for name in ["'../../etc'", "'/tmp/x'", "'..'", "''", "'a\\b'", "'C:x'"] {
        let folder = spec(PAIR, &[&format!("name={name}")])
            .cut()
            .unwrap()
            .default_folder();
        let parts: Vec<_> = folder.components().collect();
        assert!(
            folder.starts_with("out") && matches!(parts[1..], [std::path::Component::Normal(_)]),
            "{name} gives {folder:?}"
        );
    }
}

#[test]
fn gear_writes_the_formats_that_the_extensions_name() {
    let folder = tempfile::tempdir().unwrap();
    let gear = [
        "gear",
        "--module",
        "2",
        "--teeth",
        "20",
        "--face-width",
        "10",
        "--helix-angle",
        "-15",
    ];
    assert_eq!(
        run(
            folder.path(),
            &[&gear[..], &["-o", "g.step", "-o", "g.iges"]].concat()
        )
        .0,
        2
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    assert_eq!(
        run(
            folder.path(),
            &[&gear[..], &["-o", "g.STP", "-o", "g.stl", "-o", "g.dxf"]].concat()
        )
        .0,
        0
    );
    assert!(
        std::fs::read_to_string(folder.path().join("g.STP"))
            .unwrap()
            .starts_with("ISO-10303-21;")
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
    assert_eq!(
        run(
            folder.path(),
            &[&gear[..], &["--bore", "40", "-o", "h.stl"]].concat()
        )
        .0,
        1
    );
}

#[test]
fn shells_man_and_editors_get_their_descriptions() {
    let folder = Path::new(".");
    assert!(
        run(folder, &["completions", "bash"])
            .1
            .contains("--min-contact-ratio")
    );
    assert!(
        run(folder, &["man"]).1.contains(".TH gearform 1")
            && run(folder, &["man", "build"]).1.contains("formats")
    );
    let schema: serde_json::Value = serde_json::from_str(&run(folder, &["schema"]).1).unwrap();
    assert_eq!(
        schema["properties"]["wheel"]["properties"]["teeth"]["type"],
        "integer"
    );
}
