//! Real hobs and finishing passes against published and independently derived tables.

mod read_back;

use crate::support::{assert_check, assert_figure, check, cut, figure, spec, summary};
use gearform::{Format, Status};

const SPUR: &str = "module = 4\nface_width = 30
    pinion = { teeth = 25, shift = 0.2, dedendum = 1.4, root_radius = 0.35, hob = { stock = 0.12, protuberance = { amount = 0.16, angle = 10 } } }";
const LOADED: [&str; 3] = [
    "wheel.teeth=40",
    "load.torque=300",
    "material.preset=case-hardened",
];

/// STplus's reports of the pairs kst-B and kst-E. The wheel is given its generating shift.
#[test]
fn semi_topping_hobs_give_the_published_chamfers_and_contact_ratios() {
    let kst_b = "module = 2\ncentre_distance = 91.5\npinion = { teeth = 36, shift = 0.2407, tip_diameter = 76.46 }
        wheel = { teeth = 54, shift = 0.30366, tip_diameter = 112.95, root_radius = 0.394 }";
    let kst_e = "module = 1\ncentre_distance = 52\npinion = { teeth = 51, shift = 0.2034, tip_diameter = 52.894 }
        wheel = { teeth = 52, shift = 0.01168, tip_diameter = 54.022, root_radius = 0.2 }";
    for (pair, start, diameters, [chamfer, land, whole_land], [ratio, whole_ratio]) in [
        (
            kst_b,
            0.7388,
            [104.215, 105.521, 112.376],
            [0.287, 1.233, 1.580],
            [1.188, 1.300],
        ),
        (
            kst_e,
            0.8456,
            [49.523, 50.158, 53.788],
            [0.117, 0.634, 0.777],
            [1.154, 1.248],
        ),
    ] {
        let [whole, ramped] = [
            &[][..],
            &[&format!("wheel.hob.ramp={{ start = {start}, angle = 45 }}")[..]],
        ]
        .map(|settings| summary(pair, settings));
        for (key, diameter) in ["root_diameter", "form_diameter", "tip_form_diameter"]
            .into_iter()
            .zip(diameters)
        {
            assert_figure(&ramped, &format!("wheel.{key}"), diameter, 0.002);
        }
        for (found, key, value) in [
            (&ramped, "wheel.tip_chamfer", chamfer),
            (&ramped, "wheel.tip_thickness", land),
            (&whole, "wheel.tip_thickness", whole_land),
            (&ramped, "mesh.contact_ratio", ratio),
            (&whole, "mesh.contact_ratio", whole_ratio),
        ] {
            assert_figure(found, key, value, 0.001);
        }
        assert!(
            ramped.checks().iter().all(|check| check.id != "trimming"),
            "{ramped}"
        );
        let solved = summary(
            pair,
            &[&format!(
                "wheel.tip_chamfer={}",
                figure(&ramped, "wheel.tip_chamfer")
            )],
        );
        assert_figure(&solved, "wheel.ramp_start", start, 1e-7);
    }
}

#[test]
fn a_chamfer_is_solved_on_the_finished_tooth_of_any_rack() {
    let modified = [
        "helix_angle=20",
        "backlash=0.2",
        "pinion.tip_relief={ amount = 0.03, length = 1.2 }",
    ];
    for settings in [
        &[][..],
        &modified,
        &[
            "profile={ shape = 's-arc', radius = 12 }",
            "pinion.root_radius=0.15",
        ],
        &["profile.coast_pressure_angle=15"],
    ] {
        for stock in ["pinion.hob.stock=0.12", "pinion.hob.stock=0"] {
            assert_figure(
                &summary(
                    SPUR,
                    &[settings, &[stock, "pinion.tip_chamfer=0.3"]].concat(),
                ),
                "pinion.tip_chamfer",
                0.3,
                1e-7,
            );
        }
    }
}

#[test]
fn a_protuberance_gives_the_derived_form_diameters_and_the_grinders_window() {
    let ground = summary(SPUR, &[]);
    for (key, value, within) in [
        ("root_diameter", 90.4, 1e-9),
        ("form_diameter", 95.660, 5e-4),
        ("residual_undercut", 0.04, 1e-9),
        ("finishing.depths.0", 1.03, 0.005),
        ("finishing.depths.1", 1.35, 0.01),
        (
            "span.before_finishing",
            figure(&ground, "pinion.span.length") + 0.24,
            1e-8,
        ),
        ("stages.0.centre_distance", 50.0 + 4.0 * 0.28771, 2e-5),
    ] {
        assert_figure(&ground, &format!("pinion.{key}"), value, within);
    }
    assert_eq!(ground.verdict(), Status::Pass, "{ground}");
    assert_figure(
        &summary(SPUR, &["pinion.hob={}"]),
        "pinion.form_diameter",
        94.673,
        5e-4,
    );

    let notched = summary(
        SPUR,
        &[
            "pinion.hob={ stock = 0.12 }",
            "pinion.finishing={ depth = 1.25, tip_radius = 0.2 }",
        ],
    );
    assert_figure(&notched, "pinion.form_diameter", 94.826, 5e-4);
    assert_figure(&notched, "pinion.notch.diameter", 92.448, 5e-4);
    assert_check(
        &notched,
        "grinding_notch",
        Status::Warn,
        "raises the root stress",
    );
}

/// ISO/TR 6336-30 example 1, with stock and a protuberance added.
#[test]
fn a_relief_that_takes_active_flank_warns() {
    let hob = "hob = { stock = 0.2, protuberance = { amount = 0.26, angle = 10 } }";
    let pair = format!(
        "module = 8\nface_width = 100\nhelix_angle = 15.8\ncentre_distance = 500\nprofile = {{ dedendum = 1.4, root_radius = 0.39 }}
        pinion = {{ teeth = 17, shift = 0.11779, tip_diameter = 159.66, {hob} }}\nwheel = {{ teeth = 103, shift = -0.02748, tip_diameter = 872.355, {hob} }}"
    );
    let found = spec(&pair, &[]).check().unwrap();
    for (key, value) in [
        ("pinion.root_diameter", 120.825),
        ("wheel.root_diameter", 833.515),
        ("pinion.form_diameter", 133.542),
        ("wheel.form_diameter", 840.874),
    ] {
        assert_figure(&found, key, value, 1e-3);
    }
    assert_check(
        &found,
        "protuberance",
        Status::Warn,
        &format!("takes {:.2}", 0.5 * (133.542 - 132.921)),
    );
    assert!(
        !check(&found, "protuberance").remedies[0].set.is_empty(),
        "{found}"
    );
}

#[test]
fn a_relief_takes_no_active_flank_from_inside_the_base_circle() {
    let pair = "module = 2\nface_width = 10\nwheel.teeth = 40
        pinion = { teeth = 14, hob = { stock = 0.06, protuberance.amount = 0.08 }, finishing.depth = 0.85 }";
    let found = summary(pair, &[]);
    let lost = 0.5 * figure(&found, "pinion.form_diameter") - 14.0 * 20f64.to_radians().cos();
    assert_check(
        &found,
        "protuberance",
        Status::Warn,
        &format!("takes {lost:.3} mm"),
    );
}

/// ISO 6336-3's chord, with the residual undercut in its E; and its factor for a notch.
#[test]
fn the_root_stress_allows_for_the_relief_and_the_notch() {
    let [plain, relieved] =
        [&["pinion.hob={}"][..], &[]].map(|hob| summary(SPUR, &[&LOADED, hob].concat()));
    let (angle, teeth) = (20f64.to_radians(), 25.0);
    let chord = |residual: f64| {
        let e = 0.25 * std::f64::consts::PI - 1.4 * angle.tan()
            + (residual / 4.0 - 0.35 * (1.0 - angle.sin())) / angle.cos();
        let (g, third) = (0.35 - 1.4 + 0.2, std::f64::consts::FRAC_PI_3);
        let h = 2.0 / teeth * (std::f64::consts::FRAC_PI_2 - e) - third;
        let theta = (0..50).fold(0.5, |theta: f64, _| 2.0 * g / teeth * theta.tan() - h);
        4.0 * (teeth * (third - theta).sin() + 3f64.sqrt() * (g / theta.cos() - 0.35))
    };
    assert_figure(&plain, "stress.iso6336.pinion.s_fn", chord(0.0), 1e-7);
    assert_figure(&relieved, "stress.iso6336.pinion.s_fn", chord(0.04), 1e-7);

    let notched = summary(
        SPUR,
        &[
            &LOADED[..],
            &["pinion.hob={ stock = 0.12 }", "pinion.finishing.depth=1.25"],
        ]
        .concat(),
    );
    let [depth, radius] =
        ["depth", "radius"].map(|key| figure(&notched, &format!("pinion.notch.{key}")));
    assert!(
        (0.12..0.3).contains(&depth) && (0.8..1.6).contains(&radius),
        "{depth}, {radius}"
    );
    let gain =
        figure(&notched, "stress.iso6336.pinion.y_s") / figure(&plain, "stress.iso6336.pinion.y_s");
    assert!(
        (gain / (1.3 / (1.3 - 0.6 * (depth / radius).sqrt())) - 1.0).abs() < 0.03,
        "{gain}"
    );
}

#[test]
fn a_finisher_out_of_its_window_is_a_finding_with_a_remedy() {
    for (depth, id, status) in [
        (0.85, "finishing", Status::Fail),
        (1.01, "finishing", Status::Warn),
        (1.39, "grinding_notch", Status::Warn),
    ] {
        let found = spec(
            SPUR,
            &["wheel.teeth=40", &format!("pinion.finishing.depth={depth}")],
        )
        .check()
        .unwrap();
        assert!(
            check(&found, id).status == status && !check(&found, id).remedies[0].set.is_empty(),
            "{found}"
        );
    }
}

#[test]
fn impossible_tools_are_refused_with_a_value_that_fits() {
    let cases: [(&[&str], &str); 9] = [
        (&["pinion.root_radius=0.5"], "pinion.root_radius"),
        (
            &["pinion.dedendum=2.3", "pinion.root_radius=0"],
            "pinion.dedendum",
        ),
        (
            &["pinion.hob={ stock = 1.5 }", "pinion.root_radius=0"],
            "pinion.hob.stock",
        ),
        (
            &["pinion.hob.protuberance.amount=0.01", "pinion.hob.stock=0"],
            "pinion.hob.protuberance.amount",
        ),
        (
            &["pinion.hob.protuberance.angle=19"],
            "pinion.hob.protuberance.angle",
        ),
        (&["pinion.finishing.depth=0.5"], "pinion.finishing.depth"),
        (
            &["pinion.finishing={ depth = 2.3, tip_radius = 0 }"],
            "pinion.finishing.depth",
        ),
        (
            &["pinion.finishing={ depth = 1.25, tip_radius = 0.6 }"],
            "pinion.finishing.tip_radius",
        ),
        (&["pinion.tip_chamfer=5"], "pinion.tip_chamfer"),
    ];
    for (settings, key) in cases {
        let error = spec(SPUR, settings).cut().unwrap_err();
        assert_eq!(error.key(), Some(key), "{error}");
        let value = error
            .hint()
            .unwrap()
            .split([' ', ','])
            .find(|word| word.parse::<f64>().is_ok())
            .unwrap();
        spec(SPUR, &[settings, &[&format!("{key}={value}")]].concat())
            .cut()
            .unwrap_or_else(|again| panic!("{error}\n{again}"));
    }
}

#[test]
fn each_gear_takes_its_own_depth_and_radius() {
    let pair = "module = 2\nface_width = 20\npinion.teeth = 24\nwheel.teeth = 60";
    for (kind, root) in [("external", 114.4), ("internal", 125.6)] {
        let found = summary(
            pair,
            &[
                &format!("kind={kind}"),
                "wheel.dedendum=1.4",
                "wheel.root_radius=0.1",
            ],
        );
        assert_figure(&found, "wheel.root_diameter", root, 1e-9);
        assert_figure(&found, "pinion.root_diameter", 43.0, 1e-9);
        assert_figure(&found, "pinion.tip_diameter", 52.0, 1e-9);
        assert_figure(
            &found,
            &format!(
                "wheel.stages.{}.tool_tip_radius",
                usize::from(kind == "internal")
            ),
            0.2,
            1e-9,
        );
    }
}

#[test]
fn standard_racks_fill_the_keys_that_are_not_given() {
    let gear = "module = 4\nface_width = 20\npinion.teeth = 40";
    for (name, [addendum, dedendum, radius], stock) in [
        ("iso53-d", [1.0, 1.4, 0.39], 0.0),
        ("din3972-i", [1.0, 1.167, 0.2], 0.0),
        ("din3972-iii", [1.0, 1.25, 0.2], 0.136),
        ("din3972-iv", [1.0, 1.25, 0.2], 0.326),
        ("agma-stub", [0.8, 1.0, 0.3], 0.0),
        ("14.5-full", [1.0, 1.157, 0.2], 0.0),
    ] {
        let found = summary(gear, &[&format!("profile.standard={name}")]);
        assert_figure(&found, "pinion.tip_diameter", 160.0 + 8.0 * addendum, 1e-9);
        assert_figure(&found, "pinion.root_diameter", 160.0 - 8.0 * dedendum, 1e-9);
        assert_figure(
            &found,
            "pinion.stages.0.tool_tip_radius",
            4.0 * radius,
            1e-9,
        );
        assert!(
            (found.number("pinion.finishing.stock").unwrap_or(0.0) - stock).abs() < 5e-4,
            "{name}"
        );
    }
    assert_figure(
        &summary(gear, &["profile.standard=iso53-d", "profile.dedendum=1.3"]),
        "pinion.root_diameter",
        149.6,
        1e-9,
    );
    assert_figure(
        &summary(gear, &["profile.standard=din3972-ii", "module=1.5"]),
        "pinion.stages.0.tool_tip_radius",
        0.2,
        1e-9,
    );
    assert_figure(
        &summary(gear, &["profile.standard=agma-full", "module=0.5"]),
        "pinion.root_diameter",
        18.8 - 0.1016,
        1e-9,
    );
    assert_figure(
        &summary(
            "transverse_module = 3\nhelix_angle = 25\npinion.teeth = 20",
            &[],
        ),
        "pinion.pitch_diameter",
        60.0,
        1e-9,
    );
}

/// The errors are at the tip, for the most teeth of each range, in um for each mm of module. The table does not say
/// at which point of the root the depths are equal, which is worth 5 %.
#[test]
fn the_set_of_eight_leaves_the_derived_errors() {
    for (number, (teeth, error)) in (2..=8).rev().zip([
        (13, 29.0),
        (16, 41.0),
        (20, 41.0),
        (25, 36.0),
        (34, 44.0),
        (54, 50.0),
        (134, 54.0),
    ]) {
        let found = summary(&format!("module = 1\npinion.teeth = {teeth}"), &[]);
        assert_figure(&found, "pinion.form_cutter.number", f64::from(number), 0.0);
        assert_figure(
            &found,
            "pinion.form_cutter.error",
            1e-3 * error,
            5e-5 * error,
        );
    }
    assert_figure(
        &summary("kind = 'rack'\nmodule = 1\nwheel.teeth = 9", &[]),
        "wheel.form_cutter.error",
        0.038,
        6e-4,
    );
    assert_figure(
        &summary(
            "module = 1\npinion = { teeth = 30, form_cutter_teeth = 30 }",
            &[],
        ),
        "pinion.form_cutter.error",
        0.0,
        1e-9,
    );
    let undercut = cut("module = 1\npinion = { teeth = 8, shift = -0.4 }", &[]);
    assert_eq!(
        undercut.summary().to_value()["pinion"]["form_cutter"]["fits"],
        false
    );
    assert!(undercut.file("tools/pinion-form.dxf").is_err());
}

#[test]
fn hob_marks_have_the_derived_depths() {
    let found = summary(
        "module = 3\npinion = { teeth = 20, hob = { diameter = 80, feed = 2, gashes = 12 } }",
        &[],
    );
    assert_figure(&found, "pinion.hob_marks.feed", 4.28e-3, 5e-6);
    assert_figure(&found, "pinion.hob_marks.flats", 0.879e-3, 5e-7);
}

#[test]
fn the_sheet_gives_the_shift_and_the_root_of_a_standard_hob() {
    let pair = "module = 12\nface_width = 140\nhelix_angle = 10\nbacklash = 0.5\npinion = { teeth = 19, shift = 0.3 }\nwheel.teeth = 131";
    let build = cut(pair, &[]);
    assert_figure(
        build.summary(),
        "pinion.standard_hob.root_diameter",
        208.044,
        1e-3,
    );
    let fed = summary(
        pair,
        &[
            "backlash=0",
            &format!(
                "pinion.shift={}",
                figure(build.summary(), "pinion.standard_hob.shift")
            ),
        ],
    );
    assert_figure(
        &fed,
        "pinion.pitch_thickness",
        figure(build.summary(), "pinion.pitch_thickness"),
        1e-7,
    );
    assert!(
        String::from_utf8(build.file("pinion-drawing.svg").unwrap())
            .unwrap()
            .contains("root of Ø208.04")
    );
}

#[test]
fn a_ground_gear_has_its_roughed_files_and_both_tools() {
    let files = cut(SPUR, &[])
        .files(&[Format::Dxf, Format::Step, Format::Drawing, Format::Report])
        .unwrap();
    let text = |name: &str| {
        String::from_utf8_lossy(&files.iter().find(|file| file.name == name).unwrap().bytes)
            .into_owned()
    };
    assert!(
        text("pinion-roughed.step").contains("pinion, roughed")
            && text("pinion-roughed.dxf") != text("pinion.dxf")
    );
    assert!(
        ["HOB, NORMAL", "FINISHER, NORMAL", "Span before finishing"]
            .iter()
            .all(|words| text("pinion-drawing.svg").contains(words))
    );
    assert!(
        ["a hob roughs", "a second rack finishes"]
            .iter()
            .all(|words| text("report.html").contains(words))
    );
}

/// The mate keeps the profile's rack, whatever the file holds.
#[test]
fn a_hob_or_a_shaper_from_a_file_cuts_one_gear_alone() {
    let (folder, pair) = (
        tempfile::tempdir().unwrap(),
        "module = 2\nface_width = 20\nbacklash = 0.05\npinion.teeth = 24\nwheel.teeth = 60",
    );
    let tool = |name: &str| folder.path().join("tools").join(name).display().to_string();
    let own = ["backlash=0", "output.tolerance=1e-5", "kind=internal"];
    let designed = [
        "pinion={ teeth = 24, dedendum = 1.4, root_radius = 0.3, hob = { protuberance = { amount = 0.06 }, ramp = { start = 0.85 } } }",
        "wheel.cutters=[{ teeth = 30, shift = 0.1, tip_radius = 0.1 }]",
    ];
    cut(pair, &[&own[..], &designed].concat())
        .write(&folder, &[Format::Dxf])
        .unwrap();
    let [hob, shaper] = [
        format!("pinion.hob.path={}", tool("pinion-1.dxf")),
        format!(
            "wheel.cutters=[{{ teeth = 30, path = '{}' }}]",
            tool("wheel-2.dxf")
        ),
    ];
    let [expected, read] = [&designed[..], &[&hob, &shaper]]
        .map(|tools| summary(pair, &[&["kind=internal"], tools].concat()));
    for key in [
        "pinion.root_diameter",
        "pinion.pitch_thickness",
        "pinion.tip_thickness",
        "wheel.root_diameter",
        "wheel.pitch_thickness",
    ] {
        assert_figure(&read, key, figure(&expected, key), 1e-3);
    }
    let [plain, beside] = [&[][..], &[&hob[..]]]
        .map(|settings| summary(pair, &[&["load.torque=40", LOADED[2]], settings].concat()));
    for key in [
        "wheel.root_diameter",
        "wheel.form_diameter",
        "wheel.tip_thickness",
    ] {
        assert_figure(&beside, key, figure(&plain, key), 1e-9);
    }
    assert!(
        beside.number("stress.verdict.pinion.root.safety").is_some()
            && beside.verdict() < Status::Fail,
        "{beside}"
    );
}
