//! Worms and crossed helical gears as a user meets them: the figures, the checks, the mounting, the load and the files.

use crate::support::{assert_check, assert_figure, cut, figure, spec, summary};
use gearform::{Format, Status, Summary};
use std::f64::consts::PI;

/// The worked examples of KHK's technical reference.
const WORM: &str = "kind = 'worm'\nmodule = 3\nface_width = 24\nworm.diameter = 44\npinion.teeth = 2\nwheel.teeth = 30";
const CROSSED: &str = "kind = 'crossed'\nmodule = 3\nface_width = 24\nhelix_angle = 20\npinion.teeth = 15\nwheel.teeth = 24";
const SHIFTED: [&str; 3] = [
    "wheel.helix_angle=30",
    "pinion.shift=0.4",
    "wheel.shift=0.2",
];

#[track_caller]
fn assert_all(summary: &Summary, table: &[(&str, f64)], within: f64) {
    table
        .iter()
        .for_each(|(key, expected)| assert_figure(summary, key, *expected, within));
}

#[test]
fn the_blanks_and_the_efficiency_are_the_published_ones() {
    let khk = summary(WORM, &["worm.friction=0.05"]);
    let sizes = [
        ("pinion.lead_angle", 7.76517),
        ("mesh.centre_distance", 67.0),
        ("pinion.tip_diameter", 50.0),
        ("pinion.root_diameter", 36.5),
        ("wheel.throat_diameter", 96.0),
        ("wheel.throat_radius", 19.0),
        ("wheel.tip_diameter", 99.0),
        ("wheel.root_diameter", 82.5),
    ];
    assert_all(&khk, &sizes, 5e-6);
    assert_all(
        &khk,
        &[
            ("mesh.efficiency.forward", 0.7141),
            ("mesh.efficiency.backward", 0.6054),
            ("mesh.efficiency.locking_friction", 0.1281),
        ],
        5e-5,
    );
    assert_eq!(khk.verdict(), Status::Pass);

    let normal = format!("module={}", 3.0 / (6.0_f64 / 44.0).asin().cos());
    let by_distance = summary(WORM, &[&normal, "centre_distance=67", "wheel.shift=auto"]);
    assert_all(
        &by_distance,
        &[
            ("pinion.lead_angle", 7.83748),
            ("wheel.pitch_diameter", 90.8486),
            ("pinion.normal_module", 3.0),
        ],
        5e-5,
    );
    assert_figure(&by_distance, "wheel.shift", -0.1414 * 3.0 / 3.02829, 5e-5);

    let mott = summary(
        "kind = 'worm'\ndiametral_pitch = 6\nworm.diameter = '2 in'\npinion.teeth = 3\nwheel.teeth = 52",
        &[],
    );
    assert_figure(&mott, "pinion.lead_angle", 14.04, 5e-3);
    assert_all(
        &mott,
        &[
            ("wheel.pitch_diameter", 8.667 * 25.4),
            ("mesh.centre_distance", 5.333 * 25.4),
        ],
        0.013,
    );
}

#[test]
fn a_worm_that_locks_at_the_given_friction_is_not_promised_to() {
    let found = summary(WORM, &["pinion.teeth=1", "worm.friction=0.1"]);
    assert_figure(&found, "mesh.efficiency.backward", 0.0, 0.0);
    assert_check(
        &found,
        "efficiency",
        Status::Pass,
        "hold a load with a brake",
    );
    assert!(!found.to_string().contains("self-locking"));
}

#[test]
fn every_form_runs_truly_with_the_backlash_that_is_asked() {
    for (form, starts, hand, shift) in [
        ("ZA", 1, "left", 0.0),
        ("ZN", 4, "right", 0.4),
        ("ZI", 3, "left", -0.3),
        ("ZK", 2, "right", 0.7),
    ] {
        let settings = [
            format!("worm.form={form}"),
            format!("pinion.teeth={starts}"),
            format!("worm.hand={hand}"),
            format!("wheel.shift={shift}"),
        ];
        let found = summary(
            WORM,
            &[
                &settings.each_ref().map(String::as_str)[..],
                &["backlash=0.12"],
            ]
            .concat(),
        );
        assert_all(
            &found,
            &[
                ("mesh.transmission_error", 0.0),
                ("mesh.backlash", 0.12),
                ("mesh.root_clearance", 0.75),
                ("pinion.pitch_thickness", 1.5 * PI - 0.12),
            ],
            1e-6,
        );
        assert_check(&found, "contact_ratio", Status::Pass, "line contact");
    }
}

#[test]
fn a_worm_pair_scales_with_its_module_and_mirrors_with_its_hand() {
    let usual = ["worm.hob_oversize=2", "backlash=0.1", "worm.form=ZK"];
    let (right, left) = (
        summary(WORM, &usual),
        summary(WORM, &[&usual[..], &["worm.hand=left"]].concat()),
    );
    let tenth = summary(
        WORM,
        &[
            "module=0.3",
            "face_width=2.4",
            "worm.diameter=4.4",
            "worm.hob_oversize=0.2",
            "backlash=0.01",
            "worm.form=ZK",
            "worm.disc_radius=10",
        ],
    );
    for key in [
        "pinion.over_pins.dimension",
        "wheel.normal_tip_thickness",
        "wheel.chordal.thickness",
        "mesh.backlash",
        "mesh.needed_length",
        "mesh.transmission_error",
    ] {
        assert_figure(&tenth, key, 0.1 * figure(&right, key), 1e-6);
        assert_figure(&left, key, figure(&right, key), 1e-6);
    }
}

#[test]
fn an_error_of_mounting_sends_line_contact_to_an_end_and_only_moves_a_point() {
    let mounted =
        |more: &[&str]| summary(WORM, &[&["backlash=0.2", "worm.form=ZI"], more].concat());
    assert_check(
        &mounted(&["mounting.axial_error=0.05"]),
        "edge_contact",
        Status::Warn,
        "an end of the wheel's face",
    );
    let shift = |settings: &[&str]| figure(&mounted(settings), "mesh.mounted.contact_shift");
    // The hob and the worm touch where the line through their axes meets them, which swings by the error over half the oversize.
    for (oversize, error) in [(2.0, 0.02), (4.0, 0.02), (4.0, -0.04)] {
        let found = shift(&[
            &format!("worm.hob_oversize={oversize}"),
            &format!("mounting.axial_error={error}"),
        ]);
        let expected = -error * (44.0 + oversize) / oversize;
        assert!(
            (found / expected - 1.0).abs() < 0.1,
            "{found} against {expected}"
        );
    }
    let apart = mounted(&["worm.hob_oversize=4", "mounting.centre_distance_error=0.05"]);
    let opening = 0.1 * 20f64.to_radians().tan() / 7.76517_f64.to_radians().cos();
    assert_figure(&apart, "mesh.mounted.backlash", 0.2 + opening, 5e-4);
}

#[test]
fn the_forces_on_a_worms_shafts_are_the_textbooks() {
    let found = summary(
        WORM,
        &["load.torque=5", "load.speed=1000", "worm.friction=0.06"],
    );
    let ((sin, cos), (parting, pushing)) =
        (6f64.atan2(44.0).sin_cos(), 20f64.to_radians().sin_cos());
    let normal = 5e3 / 22.0 / (pushing * sin + 0.06 * cos);
    let on_the_wheel = normal * (pushing * cos - 0.06 * sin);
    for (key, expected) in [
        ("pinion.tangential", 5e3 / 22.0),
        ("wheel.axial", 5e3 / 22.0),
        ("pinion.axial", on_the_wheel),
        ("wheel.tangential", on_the_wheel),
        ("pinion.radial", normal * parting),
        ("wheel.radial", normal * parting),
    ] {
        assert!(
            (figure(&found, &format!("stress.shaft_forces.{key}")).abs() - expected).abs() < 1e-6,
            "{key} in {found}"
        );
    }
    let efficiency = on_the_wheel * 45.0 / (15.0 * 5e3);
    let sliding = PI * 44.0 * 1000.0 / 60e3 / cos;
    assert_all(
        &found,
        &[
            ("stress.efficiency", efficiency),
            ("mesh.sliding_speed", sliding),
            ("stress.power_loss", 0.06 * normal * sliding),
        ],
        1e-6,
    );
    assert_figure(
        &found,
        "stress.normal_force",
        normal * (pushing * cos - 0.06 * sin) / (pushing * cos),
        0.01 * normal,
    );
    assert_check(&found, "wear", Status::Warn, "wear and heat are not rated");
}

#[test]
fn crossed_gears_mesh_where_the_exact_formulas_say() {
    let found = summary(CROSSED, &SHIFTED);
    let table = [
        ("mesh.working_pressure_angle", 22.9126),
        ("mesh.centre_distance", 67.1931),
        ("mesh.shaft_angle", 51.0915),
        ("pinion.working_pitch_diameter", 48.9871),
        ("wheel.working_pitch_diameter", 85.3990),
    ];
    assert_all(&found, &table, 5e-5);
    let by_angle = summary(
        CROSSED,
        &[
            "shaft_angle=51.0915128",
            "centre_distance=67.1930637",
            "pinion.shift=0.4",
            "wheel.shift=auto",
        ],
    );
    assert_all(
        &by_angle,
        &[("wheel.helix_angle", 30.0), ("wheel.shift", 0.2)],
        1e-5,
    );

    let others: [&[&str]; 3] = [
        &["helix_angle=45", "pinion.shift=-0.2"],
        &["helix_angle=-50", "wheel.shift=0.5"],
        &["shaft_angle=8", "face_width=40"],
    ];
    for settings in others.into_iter().chain([&SHIFTED[..]]) {
        let found = summary(CROSSED, &[settings, &["backlash=0.1"]].concat());
        let path = |gear: &str| {
            let [tip, pitch, working] =
                ["tip_diameter", "pitch_diameter", "working_pitch_diameter"]
                    .map(|key| 0.5 * figure(&found, &format!("{gear}.{key}")));
            let helix = figure(&found, &format!("{gear}.helix_angle")).to_radians();
            let base = pitch * (20f64.to_radians().tan() / helix.cos()).atan().cos();
            let base_helix = (helix.sin() * 20f64.to_radians().cos()).asin();
            ((tip * tip - base * base).sqrt() - (working * working - base * base).sqrt())
                / base_helix.cos()
        };
        assert_figure(
            &found,
            "mesh.contact_ratio",
            (path("pinion") + path("wheel")) / (3.0 * PI * 20f64.to_radians().cos()),
            2e-3,
        );
        assert_all(
            &found,
            &[("mesh.backlash", 0.1), ("mesh.transmission_error", 0.0)],
            1e-6,
        );
    }
}

#[test]
fn shifted_crossed_gears_with_unlike_flanks_have_the_backlash_that_is_asked() {
    let shifts: [&[&str]; 3] = [
        &SHIFTED,
        &["helix_angle=45", "pinion.shift=0.5", "wheel.shift=0.5"],
        &["helix_angle=45", "centre_distance=83.5", "wheel.shift=auto"],
    ];
    for angles in [[28, 18], [18, 28]] {
        let drive = format!("profile.pressure_angle={}", angles[0]);
        let coast = format!("profile.coast_pressure_angle={}", angles[1]);
        for settings in shifts {
            let found = summary(
                CROSSED,
                &[settings, &["backlash=0.1", &drive, &coast]].concat(),
            );
            assert_figure(&found, "mesh.backlash", 0.1, 1e-6);
        }
    }
}

#[test]
fn a_wider_face_does_not_change_the_pressure_on_a_point_of_contact() {
    let loaded =
        |width: &str| summary(CROSSED, &[&SHIFTED[..], &[width, "load.torque=3"]].concat());
    let (narrow, wide) = (loaded("face_width=15"), loaded("face_width=45"));

    assert_figure(
        &wide,
        "stress.hertz.ellipse",
        figure(&narrow, "stress.hertz.ellipse"),
        0.5,
    );
    for (key, within) in [
        ("stress.loaded.peak_pressure", 0.03),
        ("stress.verdict.pinion.contact.stress", 0.1),
    ] {
        assert_figure(
            &wide,
            key,
            figure(&narrow, key),
            within * figure(&narrow, key),
        );
    }
}

#[test]
fn each_fault_is_found_and_its_first_remedy_clears_it() {
    let faults: [(&str, &[&str], &str, Status, &str); 9] = [
        (
            WORM,
            &["wheel.teeth=15"],
            "undercut",
            Status::Warn,
            "from the mid-plane",
        ),
        (
            WORM,
            &["wheel.tip_diameter=104"],
            "pointed_tip",
            Status::Warn,
            "only",
        ),
        (
            WORM,
            &["worm.length=20"],
            "length",
            Status::Warn,
            "where the wheel touches",
        ),
        (
            WORM,
            &["profile.dedendum=1.1", "profile.root_radius=0.4"],
            "interference",
            Status::Fail,
            "fillet",
        ),
        (
            WORM,
            &["backlash=0.2", "mounting.axial_error=0.05"],
            "edge_contact",
            Status::Warn,
            "an end",
        ),
        (
            WORM,
            &["worm.hob_oversize=2.2"],
            "backlash",
            Status::Warn,
            "in the worm's way",
        ),
        (
            WORM,
            &["backlash=0.02", "mounting.centre_distance_error=-0.1"],
            "backlash",
            Status::Fail,
            "jams",
        ),
        (
            CROSSED,
            &["shaft_angle=40", "pinion.teeth=11"],
            "undercut",
            Status::Warn,
            "undercut",
        ),
        (
            CROSSED,
            &["helix_angle=45", "face_width=5"],
            "contact_ratio",
            Status::Fail,
            "point contact",
        ),
    ];
    for (pair, settings, id, status, words) in faults {
        crate::support::assert_found_and_remedied(spec(pair, settings), id, status, words);
    }
    assert_check(
        &summary(WORM, &["wheel.teeth=15", "wheel.shift=auto"]),
        "undercut",
        Status::Pass,
        "not undercut",
    );
}

#[test]
fn what_cannot_be_made_is_refused_by_name() {
    let refusals: [(&str, &[&str], &str, &str); 10] = [
        (
            WORM,
            &["shaft_angle=80"],
            "shaft_angle",
            "square to its wheel",
        ),
        (WORM, &["pinion.teeth=16"], "worm.diameter", "lead angle"),
        (WORM, &["worm.diameter=8"], "worm.diameter", "no core"),
        (
            WORM,
            &["worm.form=ZI", "pinion.teeth=12"],
            "worm.diameter",
            "base cylinder",
        ),
        (
            WORM,
            &["face_width=50"],
            "face_width",
            "no teeth at the ends",
        ),
        (
            WORM,
            &["centre_distance=68"],
            "centre_distance",
            "hobbed for 67",
        ),
        (WORM, &["profile.shape=sine"], "profile.shape", "worm.form"),
        (
            CROSSED,
            &["helix_angle=75"],
            "helix_angle",
            "kind = \"worm\"",
        ),
        (CROSSED, &[], "shaft_angle", "kind = \"worm\""),
        (
            CROSSED,
            &["wheel.helix_angle=-20"],
            "wheel.helix_angle",
            "kind = \"external\"",
        ),
    ];
    for (pair, settings, key, words) in refusals {
        let error = spec(pair, settings).cut().unwrap_err();
        assert!(
            error.key() == Some(key) && error.to_string().contains(words) && error.hint().is_some(),
            "{settings:?}: {error}"
        );
    }
}

#[test]
fn the_files_show_the_lead_the_throat_the_wires_and_the_hob() {
    let files = cut(WORM, &[]).files(Format::ALL).unwrap();
    let text = |name: &str| {
        String::from_utf8_lossy(&files.iter().find(|file| file.name == name).unwrap().bytes)
            .into_owned()
    };
    for (name, words) in [
        (
            "pinion-drawing.svg",
            &[
                "Lead angle",
                "18.850",
                "Over three wires",
                "THREAD, AXIAL SECTION",
            ][..],
        ),
        (
            "wheel-drawing.svg",
            &[
                "Throat diameter",
                "96.000",
                "Throat radius",
                "HOB, AXIAL SECTION",
            ],
        ),
        ("wheel.step", &["TOROIDAL_SURFACE"]),
        ("tools/wheel-1.dxf", &["TEETH"]),
        ("pinion-axial.dxf", &["TEETH"]),
        ("report.html", &["contact lines"]),
    ] {
        words
            .iter()
            .for_each(|words| assert!(text(name).contains(words), "{name} lacks {words}"));
    }
}
