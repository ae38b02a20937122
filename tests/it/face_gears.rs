//! Face gears: their limits and their contact against published and closed-form figures.

mod files;

use crate::support::{assert_check, assert_figure, figure, spec, summary};
use gearform::{Status, Summary};
use std::f64::consts::PI;

/// The example of Kaplun, Nosko, Fil, Bashta, Mazur and Bugaiova.
const PAPER: &str =
    "kind = 'face'\nmodule = 1\nface_width = 10\npinion.teeth = 25\nwheel.teeth = 50";
const INVOLUTE: &str = "wheel.cutters=[{ teeth = 25, tip_radius = 0 }]";
const PLANE: &str = "wheel.cutters=[{ teeth = 25, tip_radius = 0, flank = 'plane' }]";
const PAIR: &str =
    "kind = 'face'\nmodule = 2\nface_width = 16\npinion.teeth = 20\nwheel.teeth = 60";

/// The keys of each row of `mesh.path`, up to and including the dot.
fn rows(summary: &Summary) -> impl Iterator<Item = String> {
    (0..)
        .map(|row| format!("mesh.path.{row}."))
        .take_while(|row| summary.number(&format!("{row}radius")).is_some())
}

#[test]
fn undercut_and_pointing_radii_are_the_published_ones() {
    let li = "kind = 'face'\nmodule = 4\nface_width = 40\nprofile.pressure_angle = 25\npinion.teeth = 23\nwheel.teeth = 86";
    for (text, shaper, undercut, pointing, within) in [
        (PAPER, INVOLUTE, 24.501, 28.632, 5e-4),
        (PAPER, PLANE, 26.629, 28.391, 5e-4),
        (
            li,
            "wheel.cutters=[{ teeth = 24, tip_radius = 0 }]",
            159.66,
            194.12,
            5e-3,
        ),
    ] {
        let found = summary(text, &[shaper]);
        assert_figure(&found, "wheel.undercut_radius", undercut, within);
        assert_figure(&found, "wheel.pointing_radius", pointing, within);
        assert_figure(&found, "wheel.inner_radius", undercut, within + 1e-3);
        assert_figure(
            &found,
            "wheel.tip_thickness",
            0.25 * figure(&found, "module"),
            1e-3,
        );
        assert_check(&found, "undercut", Status::Pass, "not undercut");
    }
}

#[test]
fn a_plane_shaper_gives_the_published_path_curvatures_and_ellipses() {
    let found = summary(
        PAPER,
        &[PLANE, "wheel.inner_radius=24.5", "wheel.outer_radius=29"],
    );
    for (roll, along, curvatures, axes) in [
        (0.0, 25.000, [0.02440, 0.49505], [0.784, 0.174]),
        (7.2, 26.413, [0.01554, 0.36539], [0.983, 0.203]),
        (14.4, 28.472, [0.01006, 0.31783], [1.221, 0.217]),
    ] {
        // The path is met on the approach, before the pitch point.
        let row = rows(&found)
            .find(|row| (figure(&found, &format!("{row}roll_angle")) + roll).abs() < 1e-6)
            .unwrap();
        assert_figure(&found, &format!("{row}along_pinion_axis"), along, 5e-4);
        for i in 0..2 {
            assert_figure(
                &found,
                &format!("{row}relative_curvatures.{i}"),
                curvatures[i],
                6e-6,
            );
            assert_figure(&found, &format!("{row}semi_axes.{i}"), axes[i], 6e-4);
        }
        // The gear's flank is developable, and the pinion is touched on its pitch cylinder.
        assert_figure(&found, &format!("{row}wheel_curvatures.0"), 0.0, 1e-6);
        assert_figure(
            &found,
            &format!("{row}pinion_curvatures.1"),
            1.0 / (12.5 * 20f64.to_radians().sin()),
            1e-6,
        );
    }
    assert_figure(
        &found,
        "mesh.design_contact.relative_curvatures.0",
        0.02440,
        6e-6,
    );
    assert_check(
        &found,
        "pointed_tip",
        Status::Fail,
        "pointed outside radius 28.391",
    );
}

#[test]
fn the_papers_own_example_has_a_contact_ratio_of_one_at_best() {
    for (tip_radius, start, ratio, status) in [
        ("0", 24.99, 0.95, Status::Fail),
        ("0.2", 24.89, 1.0, Status::Warn),
    ] {
        let shaper =
            format!("wheel.cutters=[{{ teeth = 25, tip_radius = {tip_radius}, flank = 'plane' }}]");
        let found = summary(
            PAPER,
            &[
                &shaper,
                "wheel.inner_radius=24.5",
                "wheel.outer_radius=28.39",
            ],
        );
        assert_figure(
            &found,
            &format!("{}radius", rows(&found).last().unwrap()),
            start,
            6e-3,
        );
        assert_figure(&found, "mesh.path.0.roll_angle", -13.7, 0.05);
        assert_figure(&found, "mesh.contact_ratio", ratio, 0.01);
        assert_check(&found, "contact_ratio", status, "until the teeth end");
        assert_check(&found, "undercut", Status::Warn, "avoids it");
    }
}

#[test]
fn a_larger_shaper_touches_at_the_pitch_radius_as_a_rack_does() {
    for (pinion, shaper, teeth) in [
        (20, 22, 60),
        (25, 28, 50),
        (18, 19, 180),
        (40, 43, 160),
        (25, 27, 1000),
    ] {
        let sizes = [
            format!("pinion.teeth={pinion}"),
            format!("wheel.cutters=[{shaper}]"),
            format!("wheel.teeth={teeth}"),
        ];
        let found = summary(
            PAIR,
            &[
                &sizes[0],
                &sizes[1],
                &sizes[2],
                &format!("face_width={}", 200.min(3 * teeth)),
            ],
        );
        let (radius, (sin, cos)) = (f64::from(pinion), 20f64.to_radians().sin_cos());
        let path =
            2.0 / sin + ((radius + 2.0).powi(2) - (radius * cos).powi(2)).sqrt() - radius * sin;
        assert_figure(&found, "mesh.contact_ratio", path / (2.0 * PI * cos), 0.01);
        assert_figure(&found, "mesh.transmission_error", 0.0, 1e-7);
        for row in rows(&found).filter(|row| found.number(&format!("{row}semi_axes.0")).is_some()) {
            assert_figure(
                &found,
                &format!("{row}along_pinion_axis"),
                f64::from(teeth),
                2e-4 * f64::from(teeth),
            );
        }
        assert_eq!(found.verdict(), Status::Pass, "{found}");
    }
}

#[test]
fn a_copy_of_the_pinion_gives_line_contact_for_any_profile() {
    let plane = "wheel.cutters=[{ teeth = 20, flank = 'plane' }]";
    for settings in [
        &["backlash=0.1"][..],
        &["backlash=0.1", "pinion.shift=0.3"],
        &["backlash=0.1", "pinion.teeth=9"],
        &["backlash=0.1", "profile.coast_pressure_angle=26"],
        &["backlash=0.1", "profile.shape='s-arc'", "profile.radius=6"],
        &["backlash=0.1", "profile.on='pinion'", plane],
    ] {
        let found = summary(PAIR, settings);
        assert_check(&found, "contact_ratio", Status::Pass, "line contact");
        assert_check(&found, "interference", Status::Pass, "nothing");
        assert_figure(&found, "mesh.backlash", 0.1, 1e-6);
        assert_figure(&found, "mesh.transmission_error", 0.0, 1e-6);
        assert!(
            found.number("mesh.design_contact.radius").is_none()
                && found.number("mesh.contact_lines.5.points.6.0").is_some()
        );
    }
}

#[test]
fn an_axial_error_moves_the_point_of_contact_without_transmission_error() {
    // Pinion and shaper mesh as an internal pair. Their centre distance fixes the pressure angle
    // `g`, and the gear is touched where `g` is the shaper's own: at `v = pitch radius * cos a / cos g`.
    for error in [-0.03, 0.05] {
        let setting = format!("mounting.axial_error={error}");
        let found = summary(PAIR, &["wheel.cutters=[23]", "backlash=0.2", &setting]);
        let row = rows(&found)
            .find(|row| figure(&found, &format!("{row}roll_angle")) == 0.0)
            .unwrap();
        assert_figure(
            &found,
            &format!("{row}along_pinion_axis"),
            60.0 * (3.0 + error) / 3.0,
            2e-3,
        );
        let (angle, cos) = (20f64.to_radians(), 20f64.to_radians().cos());
        let involute = |angle: f64| angle.tan() - angle;
        let lost = 2.0 * 3.0 * (involute((3.0 * cos / (3.0 + error)).acos()) - involute(angle));
        assert_figure(&found, "mesh.mounted.backlash", 0.2 - lost, 1e-6);
        assert_figure(&found, "mesh.transmission_error", 0.0, 1e-7);
        assert_check(&found, "edge_contact", Status::Pass, "stays on the flank");
    }
}

#[test]
fn errors_of_mounting_put_line_contact_on_an_end_and_the_advised_crowning_takes_it_off() {
    for (error, end) in [
        ("mounting.axial_error=-0.03", "inner end"),
        ("mounting.shaft_angle_error=-0.02", "outer end"),
        ("mounting.centre_distance_error=0.05", " end"),
    ] {
        let found = summary(PAIR, &["backlash=0.2", error]);
        assert_check(&found, "edge_contact", Status::Warn, end);
        let advice = &crate::support::check(&found, "edge_contact").message;
        let crowning = advice
            .split("crowning = ")
            .nth(1)
            .and_then(|rest| rest.split(' ').next())
            .unwrap();
        let crowned = summary(
            PAIR,
            &[
                "backlash=0.2",
                error,
                &format!("pinion.crowning={crowning}"),
            ],
        );
        assert_check(&crowned, "edge_contact", Status::Pass, "stays on the flank");
    }
    assert_check(
        &summary(PAIR, &["backlash=0.02", "mounting.axial_error=0.1"]),
        "backlash",
        Status::Fail,
        "jams",
    );
}

#[test]
fn each_fault_is_found() {
    for (settings, id, status, words) in [
        (
            &["face_width=4"][..],
            "face_width",
            Status::Warn,
            "9.014 or more",
        ),
        (
            &["wheel.outer_radius=68.5"],
            "pointed_tip",
            Status::Warn,
            "outer_radius of 66.918",
        ),
        (&["wheel.bore=117"], "rim", Status::Fail, "no metal"),
        (
            &["wheel.rim_thickness=2"],
            "rim",
            Status::Warn,
            "rim_thickness of 4.5",
        ),
        (&["wheel.cutters=[18]"], "backlash", Status::Fail, "jams"),
        (
            &["pinion.addendum=1.3"],
            "root_clearance",
            Status::Fail,
            "0.100 mm into",
        ),
        (
            &["pinion.addendum=1.2"],
            "interference",
            Status::Fail,
            "pinion's tip runs into its fillet",
        ),
        (
            &["pinion.shift=0.3", "wheel.cutters=[20]"],
            "contact_ratio",
            Status::Fail,
            "shift = 0.3",
        ),
        (
            &["wheel.thickness_allowance=-0.05"],
            "edge_contact",
            Status::Warn,
            "in place of thickness_allowance",
        ),
        (
            &[
                "wheel.cutters=[22]",
                "wheel.addendum=0.3",
                "pinion.addendum=0.6",
            ],
            "contact_ratio",
            Status::Fail,
            "lets go",
        ),
    ] {
        assert_check(&summary(PAIR, settings), id, status, words);
    }
}

#[test]
fn a_face_gear_alone_is_told_its_shaper() {
    let found = summary("kind = 'face'\nmodule = 1\nwheel.teeth = 60", &[]);
    assert_check(&found, "cutter", Status::Pass, "20 teeth");
    assert!(
        found.number("mesh.contact_ratio").is_none() && found.verdict() == Status::Pass,
        "{found}"
    );
}

#[test]
fn impossible_sizes_are_refused_by_key() {
    for (setting, words) in [
        ("wheel.teeth=10", "wheel.teeth = 10"),
        ("wheel.inner_radius=5", "wheel.inner_radius = 5"),
        ("wheel.inner_radius=80", "no length"),
        ("wheel.outer_radius=500", "wheel.outer_radius = 500"),
        (
            "wheel.cutters=[30, { teeth = 20, flank = 'plane' }]",
            "keep only the last",
        ),
    ] {
        let error = spec(PAIR, &[setting]).cut().unwrap_err().to_string();
        assert!(error.contains(words), "{setting}: {error}");
    }
}

const GENERAL: &str = "kind = 'face'\nmodule = 2\nface_width = 16\npinion.teeth = 25\nwheel = { teeth = 75, cutters = [{ teeth = 25, tip_radius = 0 }] }";

fn general([shaft, helix, offset]: [i32; 3], more: &[&str]) -> gearform::Summary {
    let lie = [
        format!("shaft_angle={shaft}"),
        format!("helix_angle={helix}"),
        format!("axis_offset={offset}"),
    ];
    summary(
        GENERAL,
        &[&lie.each_ref().map(String::as_str)[..], more].concat(),
    )
}

#[test]
fn each_flank_of_an_angled_helical_or_offset_gear_has_its_tabled_limits_and_is_conjugate() {
    let table = [
        ([90, 0, 0], 72.2043, None, 85.7410),
        ([60, 0, 0], 71.3836, None, 87.0473),
        ([120, 0, 0], 72.6873, None, 84.2985),
        ([90, 20, 0], 80.6601, Some(["coast", "drive"]), 91.8664),
        ([90, 0, 15], 76.2851, Some(["drive", "coast"]), 87.0313),
        ([75, -15, 10], 80.9638, Some(["drive", "coast"]), 94.1041),
    ];
    for (lie, undercut, flanks, pointing) in table {
        let found = general(lie, &["backlash=0"]);
        assert_figure(&found, "wheel.undercut_radius", undercut, 3e-4);
        assert_figure(&found, "wheel.pointing_radius", pointing, 1e-4);
        if let Some([singular, other]) = flanks {
            assert_figure(
                &found,
                &format!("wheel.{singular}_undercut_radius"),
                undercut,
                3e-4,
            );
            assert_eq!(
                found.number(&format!("wheel.{other}_undercut_radius")),
                None
            );
        }
        assert_figure(&found, "mesh.transmission_error", 0.0, 1e-6);
        assert_figure(&found, "mesh.backlash", 0.0, 1e-6);
        assert_figure(&found, "mesh.root_clearance", 0.5, 0.01);
        assert_eq!(found.verdict(), Status::Pass, "{found}");
    }
}

#[test]
fn the_forces_on_a_helical_offset_pair_balance_its_torques() {
    let found = general([75, -15, 10], &["load.torque=40"]);
    let size = |key: &str| {
        ["tangential", "radial", "axial"]
            .iter()
            .map(|part| figure(&found, &format!("stress.{key}.{part}")).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    assert!((size("shaft_forces.pinion") - size("shaft_forces.wheel")).abs() < 1e-3);
    let (helix, tangential) = (
        15f64.to_radians(),
        figure(&found, "stress.shaft_forces.pinion.tangential"),
    );
    assert!((tangential - 40e3 * helix.cos() / 25.0).abs() < 1e-3);
    assert_figure(
        &found,
        "stress.shaft_forces.pinion.axial",
        -tangential * helix.tan(),
        1e-3,
    );
    let arm = 120e3 / figure(&found, "stress.shaft_forces.wheel.tangential");
    assert!(
        (arm - 0.5 * (figure(&found, "wheel.inner_radius") + figure(&found, "wheel.outer_radius")))
            .abs()
            < 0.5,
        "{arm}"
    );
}
