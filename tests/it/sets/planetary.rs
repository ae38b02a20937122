//! Planetary sets.

use super::{Plate, assert_found_and_mended, assert_refused, least_gap, moved, places};
use crate::support::{assert_check, assert_figure, check, cut, figure, seeds, spec, summary};
use gearform::{Format, Member, Status, Sweep};
use kurbo::Affine;
use std::f64::consts::TAU;

/// The set of SDP/SI's Elements of Metric Gear Technology, and the test run of the University of Ljubljana's "pg".
const SDP: &str = "kind = 'planetary'\nmodule = 1\nface_width = 10\nplanets = 4\nsun.teeth = 16\nplanet.teeth = 16\nring.teeth = 48";
const SHIFTED: &str = "kind = 'planetary'\nmodule = 1.75\nface_width = 20\ncentre_distance = 56.8\n\
    sun = { teeth = 21, shift = 'auto' }\nplanet = { teeth = 43, shift = 'auto' }\nring.teeth = 108";
const PLAIN: &str = "kind = 'planetary'\nmodule = 2\nface_width = 20\nbacklash = 0.1\nsun.teeth = 24\nplanet.teeth = 27";

#[test]
fn the_ratios_and_the_speeds_are_the_published_ones_for_each_held_member() {
    for (held, ratio, [sun, ring, carrier]) in [
        ("ring", 4.0, [1200.0, 0.0, 300.0]),
        ("sun", 4.0 / 3.0, [0.0, 1200.0, 900.0]),
        ("carrier", -3.0, [1200.0, -400.0, 0.0]),
    ] {
        let found = summary(
            SDP,
            &[&format!("held={held}"), "load.torque=3", "load.speed=1200"],
        );
        let torque = if held == "sun" { 1.0 } else { 3.0 };
        let table = [
            ("ratio", ratio),
            (&format!("ratios.{held}"), ratio),
            ("speeds.sun", sun),
            ("speeds.ring", ring),
            ("speeds.carrier", carrier),
            ("speeds.planet", carrier - sun),
            ("torques.sun", torque),
            ("torques.ring", 3.0 * torque),
            ("torques.carrier", 4.0 * torque),
        ];
        table.iter().for_each(|(key, expected)| {
            assert_figure(&found, &format!("set.{key}"), *expected, 1e-8)
        });
    }
    assert_check(
        &summary(SDP, &[]),
        "assembly",
        Status::Pass,
        "evenly spaced",
    );
    let three = summary(SDP, &["planets=3"]);
    assert_check(
        &three,
        "assembly",
        Status::Warn,
        "0.0000, 118.1250, 241.8750",
    );
    assert_figure(&three, "set.planet_angles.1", 21.0 * 360.0 / 64.0, 1e-9);
}

#[test]
fn the_shifted_set_has_the_published_shifts_spans_and_phases() {
    let build = cut(SHIFTED, &["sun.span_teeth=3", "planet.span_teeth=5"]);
    let table = [
        ("set.ratio", 6.14286),
        ("sun.shift", 0.4380),
        ("planet.shift", 0.0426),
        ("ring.shift", 0.0),
        ("sun.span.length", 13.9546),
        ("planet.span.length", 24.3530),
        ("meshes.sun_planet.working_pressure_angle", 22.1108),
        ("meshes.planet_ring.working_pressure_angle", 19.7911),
    ];
    table
        .iter()
        .for_each(|(key, expected)| assert_figure(build.summary(), key, *expected, 1e-4));
    let turned = |place: &Affine, teeth: f64| {
        place.as_coeffs()[1]
            .atan2(place.as_coeffs()[0])
            .to_degrees()
            * teeth
            / 360.0
    };
    let found = places(&build, Member::Planet)
        .iter()
        .map(|place| (turned(place, 43.0), 43.0))
        .chain([(turned(&places(&build, Member::Ring)[0], 108.0), 108.0)])
        .collect::<Vec<_>>();
    for ((pitches, teeth), degrees) in found.into_iter().zip([8.3721, 2.7907, 5.5814, 1.6667]) {
        let off = pitches - degrees * teeth / 360.0;
        assert!(
            (off - off.round()).abs() < 2e-5,
            "{pitches} pitches for {degrees} degrees"
        );
    }
    assert_eq!(build.summary().verdict(), Status::Pass);
}

#[test]
fn whichever_shifts_are_left_free_the_same_set_is_found() {
    let solved = summary(SHIFTED, &[]);
    let shifts =
        ["sun", "planet", "ring"].map(|gear| (gear, figure(&solved, &format!("{gear}.shift"))));
    let without_a_distance = SHIFTED.replace("centre_distance = 56.8", "");
    for (text, free) in [0b001, 0b010, 0b100, 0b011, 0b101, 0b110]
        .map(|free| (SHIFTED, free))
        .into_iter()
        .chain([0b001, 0b010, 0b100, 0].map(|free| (&*without_a_distance, free)))
    {
        let settings = [0, 1, 2].map(|i| {
            format!(
                "{}.shift={}",
                shifts[i].0,
                if free >> i & 1 == 1 {
                    "auto".into()
                } else {
                    shifts[i].1.to_string()
                }
            )
        });
        let found = summary(text, &settings.each_ref().map(String::as_str));
        shifts.iter().for_each(|(gear, shift)| {
            assert_figure(&found, &format!("{gear}.shift"), *shift, 1e-6)
        });
        assert_figure(&found, "meshes.planet_ring.centre_distance", 56.8, 1e-6);
    }
}

#[test]
fn one_planet_gives_both_meshes_their_backlash_and_their_clearance() {
    let shapes: [&[&str]; 7] = [
        &[
            "centre_distance=52.6",
            "sun.shift=auto",
            "planet.shift=auto",
            "ring.shift=auto",
        ],
        &[
            "helix_angle=-25",
            "planet.face_width=16",
            "ring.face_width=24",
        ],
        &["profile.coast_pressure_angle=26"],
        &["profile.shape=arc", "profile.radius=12"],
        &[
            "profile.shape=sine",
            "sun.shift=0.1",
            "planet.shift=-0.1",
            "ring.shift=auto",
        ],
        &["profile.on=planet", "profile.shape=arc", "profile.radius=5"],
        &[
            "profile.shape=novikov-double",
            "profile.convex_radius=1.15",
            "profile.concave_radius=1.3",
            "profile.pressure_angle=27",
            "helix_angle=25",
        ],
    ];
    for shape in shapes {
        let found = summary(PLAIN, shape);
        for mesh in ["sun_planet", "planet_ring"] {
            assert_figure(&found, &format!("meshes.{mesh}.backlash"), 0.1, 1e-5);
            assert_figure(
                &found,
                &format!("meshes.{mesh}.transmission_error"),
                0.0,
                1e-5,
            );
        }
        assert!(
            found.verdict() != Status::Fail
                && check(&found, "root_clearance").status == Status::Pass,
            "{found}"
        );
    }
    let shifted = summary(PLAIN, shapes[0]);
    let under_the_planet = [
        52.6 - 0.5
            * (figure(&shifted, "planet.tip_diameter") + figure(&shifted, "sun.root_diameter")),
        0.5 * (figure(&shifted, "ring.root_diameter") - figure(&shifted, "planet.tip_diameter"))
            - 52.6,
    ];
    assert!(
        (under_the_planet[0].min(under_the_planet[1]) - 0.5).abs() < 1e-8,
        "{under_the_planet:?}"
    );
}

#[test]
fn the_ring_bears_on_the_coast_flanks_of_an_asymmetric_planet() {
    let found = summary(
        PLAIN,
        &["profile.coast_pressure_angle=26", "load.torque=60"],
    );
    for (mesh, angle) in [("sun_planet", 20.0_f64), ("planet_ring", 26.0)] {
        assert_figure(
            &found,
            &format!("meshes.{mesh}.working_pressure_angle"),
            angle,
            1e-7,
        );
        assert_figure(
            &found,
            &format!("meshes.{mesh}.stress.normal_force"),
            60e3 / 3.0 / 24.0 / angle.to_radians().cos(),
            1e-5,
        );
    }
}

#[test]
fn each_mesh_is_rated_as_the_pair_that_carries_its_share() {
    let load = [
        "load.torque=120",
        "load.speed=1700",
        "load.life_hours=100",
        "material.preset=case-hardened",
    ];
    let (set, relative) = (summary(PLAIN, &load), 1700.0 * 78.0 / 102.0);
    let pair = "module = 2\nface_width = 20\nbacklash = 0.1\nload.k_gamma = 1.1\nmaterial.preset = 'case-hardened'";
    let sun = summary(
        pair,
        &[
            "pinion.teeth=24",
            "wheel.teeth=27",
            "load.torque=40",
            &format!("load.speed={relative}"),
        ],
    );
    let ring = summary(
        pair,
        &[
            "kind=internal",
            "pinion.teeth=27",
            "wheel.teeth=78",
            "load.torque=45",
            &format!("load.speed={}", relative * 24.0 / 27.0),
        ],
    );
    for (mesh, pair, gears) in [
        ("sun_planet", &sun, ["sun", "planet"]),
        ("planet_ring", &ring, ["planet", "ring"]),
    ] {
        for (own, name) in gears.into_iter().zip(["pinion", "wheel"]) {
            let of_the_set = |key: &str| format!("meshes.{mesh}.stress.{}", key.replace('*', own));
            for key in ["iso6336.*.sigma_h", "iso6336.*.sigma_f", "root.*"] {
                assert_figure(
                    &set,
                    &of_the_set(key),
                    figure(pair, &format!("stress.{}", key.replace('*', name))),
                    1e-3,
                );
            }
            let turns = 6000.0 * relative * 24.0 / figure(&set, &format!("{own}.teeth"));
            assert_figure(
                &set,
                &of_the_set("material.*.load_cycles"),
                if own == "planet" { turns } else { 3.0 * turns },
                0.5,
            );
            assert_figure(
                &set,
                &of_the_set("factors.*.y_m"),
                if own == "planet" { 0.7 } else { 1.0 },
                0.0,
            );
        }
    }
    let rolled = figure(&sun, "stress.efficiency") * figure(&ring, "stress.efficiency");
    assert_figure(
        &set,
        "set.efficiency",
        (1.0 + rolled * 78.0 / 24.0) / (1.0 + 78.0 / 24.0),
        1e-8,
    );
    assert_figure(
        &set,
        "set.power_loss",
        3.0 * (figure(&sun, "stress.power_loss") + figure(&ring, "stress.power_loss")),
        0.01 * figure(&set, "set.power_loss"),
    );
    assert_figure(
        &set,
        "set.pin_load.tangential",
        1.1 * 120e3 * 102.0 / 24.0 / 3.0 / 51.0,
        1e-5,
    );
    assert_figure(
        &set,
        "set.pin_load.radial",
        figure(&set, "planet.mass") * (400.0 * TAU / 60.0).powi(2) * 0.051,
        1e-5,
    );
    assert_figure(
        &summary(PLAIN, &["load.torque=120", "load.k_gamma=1.3"]),
        "set.load_sharing",
        1.3,
        0.0,
    );
}

#[test]
fn random_sets_touch_and_never_overlap_through_a_whole_cycle() {
    let (all, mut turned) = (seeds("GEARFORM_SET_SEEDS", 0..14), 0);
    for seed in all.clone() {
        let mut random = fastrand::Rng::with_seed(seed);
        let ([zs, zp], extra, backlash) = (
            [(); 2].map(|()| random.u32(15..34)),
            random.i32(-2..=1),
            [0.0, 0.08][random.usize(0..2)],
        );
        let (zr, shape) = (
            zs + 2 * zp,
            [
                "profile.pressure_angle=22",
                "profile.coast_pressure_angle=26",
                "helix_angle=18",
                "profile.shape=sine",
            ][seed as usize % 4],
        );
        let zr = if seed % 4 == 3 {
            zr
        } else {
            zr.saturating_add_signed(extra)
        };
        let settings = [
            format!("sun.teeth={zs}"),
            format!("planet.teeth={zp}"),
            format!("ring.teeth={zr}"),
            format!("planets={}", random.u32(2..6)),
            format!("backlash={backlash}"),
        ];
        let build = cut(
            PLAIN,
            &[
                &settings.each_ref().map(String::as_str)[..],
                &[shape, "ring.shift=auto", "output.tolerance=0.002"],
            ]
            .concat(),
        );
        if build.summary().verdict() == Status::Fail {
            continue;
        }
        let [sun, planet, ring] =
            [Member::Sun, Member::Planet, Member::Ring].map(|member| Plate::new(&build, member));
        let (planets, at_rest) = (
            places(&build, Member::Planet),
            places(&build, Member::Ring)[0],
        );
        let [zs, zp, zr] = [zs, zp, zr].map(f64::from);
        // With the ring held, until each mesh has rolled a pitch.
        for carrier in (0..7).map(|step| f64::from(step) / 7.0 * TAU / zr) {
            let planets: Vec<Affine> = planets
                .iter()
                .map(|&place| moved(place, carrier * (1.0 - zr / zp), carrier))
                .collect();
            for (index, &place) in planets.iter().enumerate() {
                let gaps = [
                    least_gap(
                        (&sun, Affine::rotate(carrier * (1.0 + zr / zs))),
                        (&planet, place),
                    ),
                    least_gap((&ring, at_rest), (&planet, place)),
                ];
                assert!(
                    gaps.iter()
                        .all(|gap| (-0.004..0.5 * backlash + 0.004).contains(gap)),
                    "{settings:?} {shape}: {gaps:?}"
                );
                assert!(
                    least_gap(
                        (&planet, place),
                        (&planet, planets[(index + 1) % planets.len()])
                    ) > 0.0,
                    "{settings:?}"
                );
            }
        }
        turned += 1;
    }
    assert!(2 * turned > all.count(), "{turned}");
}

#[test]
fn each_fault_is_found_and_its_first_remedy_clears_it() {
    let faults: [(&[&str], &str, Status, &str); 7] = [
        (
            &["ring.teeth=81"],
            "coaxial",
            Status::Fail,
            "give the ring 78 teeth",
        ),
        (&["sun.shift=0.3"], "coaxial", Status::Fail, "shift solved"),
        (
            &["ring.shift=0.02"],
            "coaxial",
            Status::Warn,
            "with the ring at 51.03",
        ),
        (
            &["planets=4"],
            "assembly",
            Status::Warn,
            "give the sun, the planet and the ring",
        ),
        (
            &["planets=6"],
            "neighbours",
            Status::Fail,
            "overlap by 7.000 mm",
        ),
        (
            &["sun.teeth=12"],
            "undercut",
            Status::Warn,
            "have the others solved",
        ),
        (
            &["load.torque=400", "material.preset=through-hardened"],
            "contact_stress",
            Status::Fail,
            "between sun and planet",
        ),
    ];
    faults
        .into_iter()
        .for_each(|(settings, id, status, words)| {
            assert_found_and_mended(PLAIN, settings, id, status, words)
        });
}

#[test]
fn a_herringbone_set_says_whether_it_can_be_put_together() {
    let with = |planets: &str| summary(PLAIN, &["herringbone=true", "helix_angle=25", planets]);
    assert_check(
        &with("planets=3"),
        "assembly",
        Status::Warn,
        "print the set in place",
    );
    assert!(
        with("planets=2")
            .checks()
            .iter()
            .any(|check| check.id == "assembly"
                && check.status == Status::Pass
                && check.message.contains("roll it in"))
    );
}

#[test]
fn what_is_no_set_is_refused_by_name() {
    assert_refused(PLAIN, &["ring.teeth=20"], "ring.teeth", "use 78");
    assert_refused(
        PLAIN,
        &["centre_distance=70", "sun.shift=auto", "ring.shift=auto"],
        "centre_distance",
        "51.000",
    );
    assert_refused(PLAIN, &["profile.on=pinion"], "profile.on", "planet");
    assert_refused(
        PLAIN,
        &[
            "load.torque=1",
            "material.preset=nitrided",
            "load.y_m=[1, 1]",
        ],
        "load.y_m",
        "3 gears",
    );
    assert_refused(
        "kind = 'planetary'\nmodule = 1\nsun.teeth = 20",
        &[],
        "planet.teeth",
        "missing",
    );
}

#[test]
fn the_assembly_has_one_planet_in_several_places_and_a_sweep_has_a_row_for_each_set() {
    let build = cut(PLAIN, &["drawing.number=P7"]);
    let files = build.files(Format::KNOWN).unwrap();
    let text = |name: &str| {
        String::from_utf8_lossy(&files.iter().find(|file| file.name == name).unwrap().bytes)
            .into_owned()
    };
    let assembly = text("assembly.step");
    assert_eq!(
        ["MANIFOLD_SOLID_BREP", "NEXT_ASSEMBLY_USAGE_OCCURRENCE"]
            .map(|entity| assembly.matches(entity).count()),
        [3, 5]
    );
    assert!(
        ["24 (sun)", "78 (ring)", "P7-2"]
            .iter()
            .all(|words| text("planet-drawing.svg").contains(words))
    );
    assert!(text("report.html").contains("The whole set turning"));

    let (folder, mut sweep) = (
        tempfile::tempdir().unwrap(),
        Sweep::new(spec(PLAIN, &[])).unwrap(),
    );
    sweep.vary("sun.teeth", 22.0, 24.0, 1.0).unwrap();
    sweep.write(folder.path().join("sets.csv"), |_| {}).unwrap();
    let table = std::fs::read_to_string(folder.path().join("sets.csv")).unwrap();
    assert!(
        table.contains("meshes.planet_ring.contact_ratio")
            && table.contains("\n23,warn,")
            && table.contains("\n24,pass,")
            && table.contains(",4.25,"),
        "{table}"
    );
}
