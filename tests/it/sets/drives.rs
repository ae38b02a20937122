//! Cycloid drives.

use super::{Plate, assert_found_and_mended, assert_refused, least_gap, moved, places};
use crate::support::{assert_check, assert_figure, cut, figure, seeds, summary};
use gearform::{Format, Member, Status};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::{PI, TAU};

const DRIVE: &str = "kind = 'cycloid-drive'\nface_width = 10\ndrive = { pins = 12, pin_circle = 90, pin_diameter = 10, eccentricity = 3 }";
const FINE: [&str; 4] = [
    "drive.pins=30",
    "drive.pin_circle=100",
    "drive.pin_diameter=5",
    "drive.eccentricity=0.6",
];

/// The path of a pin's centre round a disc that has a lobe on +X.
fn path(pins: f64, radius: f64, eccentricity: f64) -> impl Fn(f64) -> Point {
    move |t| (radius * Vec2::from_angle(t) + eccentricity * Vec2::from_angle(pins * t)).to_point()
}

/// By thirds, from the best of many samples.
fn distance(path: &impl Fn(f64) -> Point, point: Point) -> f64 {
    let away = |t: f64| path(t).distance(point);
    let best = (0..3000)
        .map(|i| f64::from(i) * TAU / 3000.0)
        .min_by(|a, b| away(*a).total_cmp(&away(*b)))
        .unwrap();
    let ends = (0..60).fold(
        [best - TAU / 3000.0, best + TAU / 3000.0],
        |[low, high], _| {
            let [one, other] = [1.0, 2.0].map(|thirds| low + thirds * (high - low) / 3.0);
            if away(one) < away(other) {
                [low, other]
            } else {
                [one, high]
            }
        },
    );
    away(ends[0])
}

#[test]
fn the_discs_are_those_of_the_table() {
    for (settings, table) in [
        (&[][..], [-11.0, 0.8, 86.0, 74.0, 2.0 * 9.9272, 5.2093]),
        (&FINE[..], [-29.0, 0.36, 96.2, 93.8, 2.0 * 7.8373, 4.5898]),
    ] {
        let found = summary(DRIVE, settings);
        let keys = [
            "set.ratio",
            "set.shortening",
            "disc.tip_diameter",
            "disc.root_diameter",
            "set.largest_pin_diameter",
            "disc.min_concave_radius",
        ];
        keys.into_iter()
            .zip(table)
            .for_each(|(key, expected)| assert_figure(&found, key, expected, 1e-4));
        assert_eq!(found.verdict(), Status::Pass);
    }
    let with_pins = |diameter: f64| {
        summary(
            DRIVE,
            &[&FINE[..], &[&format!("drive.pin_diameter={diameter}")]].concat(),
        )
    };
    assert_check(&with_pins(2.0 * 5.227), "pins", Status::Fail, "touch");
    assert_check(&with_pins(2.0 * 5.226), "pins", Status::Warn, "only");
    for (radius, is_undercut) in [(9.927, false), (9.928, true)] {
        assert_eq!(
            summary(DRIVE, &[&format!("drive.pin_diameter={}", 2.0 * radius)]).to_value()["disc"]["undercut"],
            is_undercut
        );
    }
}

#[test]
fn random_discs_lie_a_pins_radius_from_its_path_and_turn_without_overlap() {
    let (all, mut undercut) = (seeds("GEARFORM_SET_SEEDS", 0..16), 0);
    for seed in all.clone() {
        let mut random = fastrand::Rng::with_seed(seed);
        let (count, radius) = (random.u32(5..36), 20.0 + 60.0 * random.f64());
        let (pins, shortening) = (
            f64::from(count),
            if seed % 4 == 0 {
                0.9 + 0.07 * random.f64()
            } else {
                0.2 + 0.7 * random.f64()
            },
        );
        let (eccentricity, pin) = (
            shortening * radius / pins,
            radius * (PI / pins).sin().min(0.45) * (0.45 + 0.45 * random.f64()),
        );
        let (clearance, holes) = (
            [0.0, 0.03 * eccentricity][random.usize(0..2)],
            random.u32(3..9),
        );
        let drive = format!(
            "drive={{ pins = {count}, pin_circle = {}, pin_diameter = {}, eccentricity = {eccentricity}, clearance = {clearance}, discs = 2, ring = '{}', \
             output_pins = {{ count = {holes}, diameter = {}, circle = {} }} }}",
            2.0 * radius,
            2.0 * pin,
            if seed % 2 == 1 && pin > 1.5 * eccentricity {
                "seats"
            } else {
                "lobes"
            },
            0.02 * radius,
            0.7 * radius
        );
        let build = cut(DRIVE, &[&drive, "output.tolerance=0.002"]);
        if build.summary().verdict() == Status::Fail {
            continue;
        }
        let path = path(pins, radius, eccentricity);
        for point in build
            .flank_points(Member::Disc)
            .unwrap()
            .iter()
            .step_by(7)
            .take(12)
        {
            let off =
                distance(&path, Point::new(point.position[0], point.position[1])) - pin - clearance;
            assert!(off.abs() < 1e-7, "{drive}: {off}");
        }
        undercut += u32::from(build.summary().to_value()["disc"]["undercut"] == true);
        let ([disc, ring], discs) = (
            [Member::Disc, Member::Ring].map(|member| Plate::new(&build, member)),
            places(&build, Member::Disc),
        );
        for (input, &place) in (0..9)
            .map(|step| 1.1 * f64::from(step) / 9.0 * TAU / pins)
            .flat_map(|input| discs.iter().map(move |place| (input, place)))
        {
            let place = moved(place, -input / (pins - 1.0), input);
            assert!(
                least_gap((&disc, place), (&ring, places(&build, Member::Ring)[0]))
                    > clearance - 0.004,
                "{drive}"
            );
            let centres = (0..count).map(|pin| {
                place.inverse()
                    * (radius * Vec2::from_angle(TAU * f64::from(pin) / pins)).to_point()
            });
            let nearest = centres
                .map(|centre| distance(&path, centre))
                .fold(0.0, f64::max);
            assert!(nearest < 1e-6, "{drive}: a pin is {nearest} off its path");
        }
        // Both discs' holes go round the same output pins.
        let hole = |place: Affine, corners: &[[f64; 3]]| {
            let on_the_walls = corners
                .iter()
                .map(|corner| Vec2::new(corner[0], corner[1]))
                .filter(|corner| corner.hypot() < 0.35 * radius + 0.011 * radius + eccentricity);
            let turned = on_the_walls.map(|corner| {
                (place.with_translation(Vec2::ZERO) * corner.to_point())
                    .to_vec2()
                    .atan2()
                    * f64::from(holes)
            });
            turned
                .map(Vec2::from_angle)
                .fold(Vec2::ZERO, |sum, one| sum + one)
                .normalize()
        };
        let corners = build.triangles(Member::Disc).unwrap().points;
        assert!(
            eccentricity > 0.05 * radius
                || hole(discs[0], &corners).dot(hole(discs[1], &corners)) > 0.9999,
            "{drive}"
        );
    }
    assert!(undercut > 0 && 2 * (undercut as usize) < all.count());
}

#[test]
fn the_backlash_is_the_turn_at_which_the_outline_meets_a_pin() {
    let build = cut(DRIVE, &["drive.clearance=0.15", "output.tolerance=0.0001"]);
    let (disc, place) = (
        Plate::new(&build, Member::Disc),
        places(&build, Member::Disc)[0],
    );
    let play = |input: f64| {
        let one_way = |way: f64| {
            let is_free = |turn: f64| {
                let map = moved(place, way * turn - input / 11.0, input).inverse();
                let pins = (0..12).map(|pin| {
                    map * (45.0 * Vec2::from_angle(TAU * f64::from(pin) / 12.0)).to_point()
                });
                pins.map(|centre| {
                    disc.points
                        .iter()
                        .map(|point| point.distance(centre))
                        .fold(f64::MAX, f64::min)
                })
                .all(|away| away > 5.0)
            };
            (0..20).fold([0.0, 0.02], |[free, stopped]: [f64; 2], _| {
                if is_free(free.midpoint(stopped)) {
                    [free.midpoint(stopped), stopped]
                } else {
                    [free, free.midpoint(stopped)]
                }
            })[0]
        };
        one_way(1.0) + one_way(-1.0)
    };
    let plays: Vec<f64> = (0..48)
        .map(|step| play(f64::from(step) * TAU / 12.0 / 48.0))
        .collect();
    let [least, most] =
        [f64::min, f64::max].map(|pick| plays.iter().copied().reduce(pick).unwrap());
    assert_figure(
        build.summary(),
        "set.backlash_angle",
        most.to_degrees(),
        0.005 * most.to_degrees(),
    );
    assert_figure(
        build.summary(),
        "mesh.backlash",
        33.0 * least,
        0.005 * 33.0 * least,
    );
}

#[test]
fn the_pins_forces_are_the_classical_ones_and_clearance_puts_them_on_fewer() {
    let load = [
        &FINE[..],
        &[
            "load.torque=2",
            "drive.output_pins={ count = 8, diameter = 8, circle = 60 }",
        ],
    ]
    .concat();
    let (tight, loose) = (
        summary(DRIVE, &load),
        summary(DRIVE, &[&load[..], &["drive.clearance=0.02"]].concat()),
    );
    // With forces in proportion to their levers, the greatest is 4 T / (pins x the disc's pitch radius).
    let greatest = 4.0 * 58e3 / (30.0 * 0.6 * 29.0);
    assert_figure(&tight, "stress.normal_force", greatest, 1e-3 * greatest);
    assert_figure(
        &tight,
        "set.output_pin_force",
        4.0 * 58e3 / (8.0 * 30.0),
        1e-6,
    );
    let pressure = |angle: f64| {
        let (spread, path) = (
            (1.0 + 0.36 * 0.36 - 0.72 * angle.cos()).sqrt(),
            path(30.0, 50.0, 0.6),
        );
        let [before, at, after] = [-1e-4, 0.0, 1e-4].map(|step| path((angle + PI) / 29.0 + step));
        let bend = 2.0 * (at - before).cross(after - at)
            / (before.distance(at) * at.distance(after) * before.distance(after));
        (greatest * angle.sin() / spread / 10.0 * (0.4 + 1.0 / (1.0 / bend - 2.5)) * 206e3
            / (2.0 * 0.91)
            / PI)
            .sqrt()
    };
    let peak = (1..1000)
        .map(|step| pressure(f64::from(step) * PI / 1000.0))
        .fold(0.0, f64::max);
    assert_figure(&tight, "stress.hertz.max", peak, 1e-3 * peak);
    for found in [&tight, &loose] {
        assert_figure(found, "stress.forces.tangential", 2e3 / 0.6, 1e-5);
    }
    assert!(
        figure(&tight, "set.pins_loaded") >= 14.0
            && figure(&loose, "set.pins_loaded") < 9.0
            && figure(&loose, "stress.normal_force") > 1.5 * greatest
    );
}

#[test]
fn each_fault_is_found_and_its_first_remedy_clears_it() {
    let faults: [(&[&str], &str, Status, &str); 6] = [
        (
            &["drive.pin_diameter=24", "drive.eccentricity=1"],
            "pins",
            Status::Fail,
            "touch",
        ),
        (
            &["drive.eccentricity=3.6"],
            "undercut",
            Status::Warn,
            "edge",
        ),
        (
            &["drive.output_pins={ count = 6, diameter = 6, circle = 66 }"],
            "holes",
            Status::Fail,
            "break into the roots",
        ),
        (
            &[
                "drive.output_pins={ count = 6, diameter = 6, circle = 40 }",
                "disc.bore=30",
            ],
            "holes",
            Status::Fail,
            "break into the bore",
        ),
        (&["disc.bore=76"], "rim", Status::Fail, "no metal"),
        (
            &["load.torque=12", "material.preset=through-hardened"],
            "contact_stress",
            Status::Fail,
            "safety factor",
        ),
    ];
    faults
        .into_iter()
        .for_each(|(settings, id, status, words)| {
            assert_found_and_mended(DRIVE, settings, id, status, words)
        });
}

#[test]
fn what_cannot_roll_is_refused_by_name_and_a_gears_keys_are_reported() {
    assert_refused(
        DRIVE,
        &["drive.eccentricity=3.8"],
        "drive.eccentricity",
        "loop",
    );
    assert_refused(DRIVE, &["drive.clearance=2"], "drive.clearance", "skip");
    assert_refused(
        DRIVE,
        &["drive.ring=seats", "drive.pin_diameter=6"],
        "drive.ring",
        "no seat",
    );
    assert_refused(
        DRIVE,
        &["drive.discs=2", "ring.face_width=15"],
        "ring.face_width",
        "20",
    );
    assert_refused(
        "kind = 'cycloid-drive'\nface_width = 5",
        &[],
        "drive.pins",
        "missing",
    );
    for key in [
        "backlash=0.1",
        "module=2",
        "disc.teeth=11",
        "disc.hub.length=3",
        "mounting.axial_error=1",
        "profile.shape=sine",
    ] {
        assert_check(
            &summary(DRIVE, &[key]),
            "unused_key",
            Status::Warn,
            "no effect",
        );
    }
}

#[test]
fn a_drive_has_all_the_files_and_turns_in_its_report() {
    let files = cut(
        DRIVE,
        &[
            "drive.discs=2",
            "drive.output_pins={ count = 5, diameter = 6, circle = 44 }",
        ],
    )
    .files(Format::KNOWN)
    .unwrap();
    let text = |name: &str| {
        String::from_utf8_lossy(
            &files
                .iter()
                .find(|file| file.name == name)
                .unwrap_or_else(|| panic!("{name}"))
                .bytes,
        )
        .into_owned()
    };
    for end in [
        ".dxf",
        ".step",
        ".stl",
        ".svg",
        ".3mf",
        "-flank.csv",
        "-drawing.pdf",
    ] {
        assert!(
            text(&format!("disc{end}"))
                .len()
                .min(text(&format!("ring{end}")).len())
                > 500
        );
    }
    assert!(
        ["Eccentricity", "Ø12 through", "turned over"]
            .iter()
            .all(|words| text("disc-drawing.svg").contains(words))
    );
    assert!(
        text("report.html").contains("The whole set turning")
            && text("assembly.step").contains("disc 2")
    );
}
