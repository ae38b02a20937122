//! Worms and their wheels against tables from closed forms, and against a hob that is moved past them by brute force.

use crate::kinds::tests::least_distance_from_the_tool;
use crate::numeric::{involute, least, spaced};
use crate::part::Lofted;
use crate::profile::Flank;
use crate::solid::lofted::tests::{check_solid, check_triangles};
use crate::{Build, Spec};
use nalgebra::{Point3, Vector3};
use std::f64::consts::PI;

/// KHK's worked example, with `settings` on top.
fn pair(settings: &str) -> Build {
    let mut spec = Spec::parse("kind = 'worm'\nmodule = 3\nface_width = 24\nworm.diameter = 44\npinion.teeth = 2\nwheel.teeth = 30").unwrap();
    for (key, value) in settings
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap())
    {
        spec.set(key, value).unwrap();
    }
    spec.cut()
        .unwrap_or_else(|error| panic!("{settings}: {error}"))
}

fn wheel(build: &Build) -> &Lofted {
    build.model.parts[1].lofted().unwrap()
}

/// Of the wheel's drive and coast flank, in degrees.
fn azimuths(build: &Build, z: f64, radius: f64) -> [f64; 2] {
    let (teeth, height) = (wheel(build), radius - 45.0);
    let tooth = teeth.section(z).unwrap().unwrap();
    Flank::BOTH.map(|flank| {
        let point = teeth.slicing.position(
            flank,
            z,
            (tooth.side(flank).at_height(height).across, height).into(),
        );
        point.y.atan2(point.x).to_degrees()
    })
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not {expected} +- {within}"
    );
}

#[test]
fn the_four_forms_differ_by_the_microns_of_the_table() {
    let half_threads = |form: &str| {
        let build = pair(&format!("worm.form={form} profile.root_radius=0"));
        let axial = build.model.parts[0].swept().unwrap().shown();
        [-3.0, 3.0].map(|height| 1e3 * axial.side(Flank::Drive).at_height(height).across)
    };
    let straight = half_threads("ZA");
    assert_near(
        straight[1],
        1e3 * (0.75 * PI - 3.0 * 20f64.to_radians().tan() * 44f64.hypot(6.0) / 44.0),
        1e-6,
    );
    for (form, table) in [
        ("ZN", [-4.17, 8.32]),
        ("ZI", [-12.08, -9.06]),
        ("ZK", [-10.83, -5.46]),
    ] {
        let found = half_threads(form);
        (0..2).for_each(|i| assert_near(found[i] - straight[i], table[i], 0.005));
    }
    let (large_disc, involute) = (half_threads("ZK worm.disc_radius=1e5"), half_threads("ZI"));
    (0..2).for_each(|i| assert_near(large_disc[i], involute[i], 0.01));
}

#[test]
fn the_wheels_flanks_are_those_of_the_table_for_each_form() {
    let builds = ["ZA", "ZN", "ZI"].map(|form| pair(&format!("worm.form={form}")));
    let left = pair("worm.hand=left");
    let table = [
        (0.0, 47.0, [1.92967, -1.92967], [3.16584, 3.17223, 3.17390]),
        (8.0, 47.0, [4.07522, -1.20425], [4.33078, 4.33165, 4.33088]),
        (10.0, 49.0, [3.65321, 0.05885], [3.07393, 3.07642, 3.07487]),
    ];
    for (z, radius, expected, thicknesses) in table {
        for (own, expected) in expected.into_iter().enumerate() {
            assert_near(azimuths(&builds[0], z, radius)[own], expected, 1e-5);
            assert_near(azimuths(&left, -z, radius)[own], expected, 1e-5);
        }
        for (build, thickness) in builds.iter().zip(thicknesses) {
            let [drive, coast] = azimuths(build, z, radius);
            assert_near(radius * (drive - coast).to_radians(), thickness, 1e-5);
        }
    }
}

#[test]
fn an_oversize_hob_relieves_the_ends_and_leaves_a_little_in_the_middle() {
    let (exact, oversize) = (pair(""), pair("worm.hob_oversize=2.2"));
    // Along the flank's normal.
    let relief = |z: f64, radius: f64| {
        let arc = |build: &Build, z: f64, at: f64| radius * azimuths(build, z, at)[0].to_radians();
        let slopes = [(1e-4, 0.0), (0.0, 1e-4)].map(|(along, up)| {
            (arc(&exact, z + along, radius + up) - arc(&exact, z, radius)) / 1e-4
        });
        1e3 * (arc(&exact, z, radius) - arc(&oversize, z, radius))
            / slopes[0].hypot(slopes[1]).hypot(1.0)
    };
    assert_near(
        oversize.summary().number("wheel.hob_swivel").unwrap(),
        0.37189,
        5e-6,
    );
    assert_near(relief(8.0, 47.0), 21.6, 0.05);
    assert_near(relief(-8.0, 47.0), 27.7, 0.05);
    assert_near(relief(0.0, 47.5), -0.5, 0.05);
}

/// A hob or a worm of module about 3, from its definition alone.
#[derive(Clone, Copy, Debug)]
struct Hob {
    is_involute: bool,
    starts: f64,
    hand: f64,
    radius: f64,
    module: f64,
    tip: f64,
    /// Of its tip; only on straight flanks.
    rounding: f64,
}

impl Hob {
    const KHK: Self = Self {
        is_involute: false,
        starts: 2.0,
        hand: 1.0,
        radius: 22.0,
        module: 3.0,
        tip: 25.0,
        rounding: 0.0,
    };

    fn advance(&self) -> f64 {
        0.5 * self.module * self.starts
    }

    fn lead_angle(&self) -> f64 {
        self.advance().atan2(self.radius)
    }

    fn half_space(&self, radius: f64) -> f64 {
        let (cos, angle) = (self.lead_angle().cos(), 20f64.to_radians());
        let base = self.advance() / (cos * angle.cos()).acos().tan();
        let unwound = |radius: f64| involute((base / radius).min(1.0).acos());
        0.25 * PI * self.module
            + if self.is_involute {
                self.advance() * (unwound(radius) - unwound(self.radius))
            } else {
                (radius - self.radius) * angle.tan() / cos
            }
    }

    /// In the axial section, negative inside. A space is centred on `along = 0` at `angle = 0`.
    fn distance(&self, along: f64, radius: f64, angle: f64) -> f64 {
        let pitch = PI * self.module;
        let from_the_space = ((along - self.hand * self.advance() * angle + 0.5 * pitch)
            .rem_euclid(pitch)
            - 0.5 * pitch)
            .abs();
        let (sin, cos) = (20f64.to_radians().tan() / self.lead_angle().cos())
            .atan()
            .sin_cos();
        // From the flank and the tip of a thread that is smaller all round by its rounding.
        let (flank, tip) = (
            (self.half_space(radius) - from_the_space) * cos + self.rounding,
            radius - self.tip + self.rounding,
        );
        let is_past_the_corner = tip > flank * sin && flank > tip * sin;
        (if is_past_the_corner {
            ((flank - tip * sin) / cos).hypot(tip)
        } else {
            flank.max(tip)
        }) - self.rounding
    }

    /// The most by which a wheel that is `lift` mm further out is off what it leaves, at a `swivel`.
    fn off_the_wheel(&self, build: &Build, lift: f64, swivel: f64) -> f64 {
        let ((sin, cos), teeth) = (swivel.sin_cos(), f64::from(wheel(build).count));
        let distance = self.radius + 1.5 * teeth + lift;
        least_distance_from_the_tool(wheel(build), 0.9, |point, turn| {
            let seen = nalgebra::Rotation3::new(turn * Vector3::z()) * point;
            let (along, depth, aside) = (
                seen.y * cos - seen.z * sin,
                distance - seen.x,
                seen.y * sin + seen.z * cos,
            );
            self.distance(
                along - 0.5 * self.module * teeth * turn,
                depth.hypot(aside),
                aside.atan2(depth),
            )
        })
    }
}

#[test]
fn a_wheel_is_what_its_hob_leaves_in_planes_where_the_thread_has_no_pressure_angle() {
    let hob = Hob {
        starts: 8.0,
        radius: 13.0,
        tip: 16.75,
        rounding: 0.75,
        ..Hob::KHK
    };
    for width in spaced(15.0, 18.0, 24) {
        let build = pair(&format!(
            "pinion.teeth=8 wheel.teeth=36 worm.diameter=26 profile.root_radius=0.25 face_width={width}"
        ));
        let off = hob.off_the_wheel(&build, 0.0, 0.0);
        assert!(off < 1e-6, "{width}: {off}");
    }
}

#[test]
fn a_steep_worm_runs_without_play_or_a_jam_in_the_wheel_that_its_twin_has_hobbed() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let starts = random.u32(5..11);
        let diameter = f64::from(starts) * (3.3 + random.f64());
        let settings = format!(
            "pinion.teeth={starts} worm.diameter={diameter} face_width={} wheel.teeth={} wheel.shift={} profile.root_radius={}",
            diameter * (0.6 + 0.1 * random.f64()),
            random.u32(36..60),
            -0.45 * random.f64(),
            0.15 * random.f64()
        );
        let backlash = pair(&settings).summary().number("mesh.backlash").unwrap();
        assert!(
            backlash.abs() < 3.0 * crate::pair::NOISE,
            "{settings}: {backlash}"
        );
    }
}

#[test]
fn random_wheels_are_what_a_hob_leaves_when_it_is_moved_past_them() {
    let mut undercut = 0;
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (starts, teeth, shift) = (
            [1.0_f64, 2.0, 4.0][seed as usize % 3],
            random.u32(if seed < 4 { 11..15 } else { 15..45 }),
            0.8 * random.f64() - 0.4,
        );
        let (radius, oversize, is_involute) = (
            16.0 + 8.0 * random.f64(),
            if seed % 4 == 1 {
                1.0 + 3.0 * random.f64()
            } else {
                0.0
            },
            seed % 2 == 0 && starts < 4.0,
        );
        let (hand, rounding) = (
            if random.bool() { 1.0 } else { -1.0 },
            if is_involute { 0.0 } else { 0.3 * random.f64() },
        );
        let settings = format!(
            "pinion.teeth={starts} wheel.teeth={teeth} wheel.shift={shift} worm.diameter={} worm.hob_oversize={oversize} worm.form={} worm.hand={} profile.root_radius={rounding} face_width=18",
            2.0 * radius,
            if is_involute { "ZI" } else { "ZA" },
            if hand > 0.0 { "right" } else { "left" }
        );
        let (worms, larger) = ((1.5 * starts).atan2(radius), radius + 0.5 * oversize);
        let hobs = (worms.sin() * radius / larger).asin();
        let hob = Hob {
            is_involute,
            starts,
            hand,
            radius: larger,
            module: 3.0 * worms.cos() / hobs.cos(),
            tip: larger + 3.75,
            rounding: 3.0 * rounding,
        };
        let build = pair(&settings);
        let off = hob.off_the_wheel(&build, 3.0 * shift, hand * (worms - hobs));
        assert!(off < 1e-6, "{settings}: {off}");
        undercut += u32::from(
            build
                .summary()
                .checks()
                .iter()
                .any(|check| check.id == "undercut" && check.status != crate::Status::Pass),
        );
    }
    assert!(undercut > 1);
}

#[test]
fn the_contact_ratio_and_the_needed_length_are_those_of_the_racks_in_each_plane() {
    let (worm, mut slides, mut farthest) = (Hob::KHK, [f64::MAX, f64::MIN], 0.0_f64);
    for (z, radius) in spaced(-12.0, 12.0, 240)
        .flat_map(|z| spaced(19.0, 25.0, 12_000).map(move |radius| (z, radius)))
    {
        let flank = |depth: f64| worm.advance() * z.atan2(depth) + worm.half_space(depth.hypot(z));
        let depth = (radius * radius - z * z).sqrt();
        let y = (22.0 - depth) * 2e-5 / (flank(depth + 1e-5) - flank(depth - 1e-5));
        let on_the_wheel = (67.0 - depth).hypot(y);
        if on_the_wheel <= 49.5 && (67.0 - on_the_wheel).hypot(z) >= 19.0 {
            (slides, farthest) = (
                [
                    slides[0].min(y - flank(depth)),
                    slides[1].max(y - flank(depth)),
                ],
                farthest.max(y.abs()),
            );
        }
    }
    let build = pair("");
    assert_near(
        build.summary().number("mesh.contact_ratio").unwrap(),
        (slides[1] - slides[0]) / (3.0 * PI),
        3e-3,
    );
    assert_near(
        build.summary().number("mesh.needed_length").unwrap(),
        2.0 * farthest,
        0.02,
    );
}

#[test]
fn a_wire_at_the_three_wire_dimension_rests_on_the_flank() {
    for (settings, worm) in [
        ("", Hob::KHK),
        (
            "worm.form=ZI",
            Hob {
                is_involute: true,
                ..Hob::KHK
            },
        ),
        (
            "pinion.teeth=5",
            Hob {
                starts: 5.0,
                ..Hob::KHK
            },
        ),
    ] {
        let build = pair(&format!("{settings} pinion.pin_diameter=5.3"));
        let centre = 0.5
            * (build
                .summary()
                .number("pinion.over_pins.dimension")
                .unwrap()
                - 5.3);
        let away = |radius: f64, angle: f64| {
            Vector3::new(
                radius * angle.cos() - centre,
                radius * angle.sin(),
                worm.advance() * angle + worm.half_space(radius),
            )
            .norm()
        };
        let nearest = least(
            |radius| {
                least(|angle| away(radius, angle), -0.2, 0.2, 40, 0.0)
                    .unwrap()
                    .1
            },
            19.0,
            25.0,
            40,
            0.0,
        )
        .unwrap()
        .1;
        assert_near(nearest, 2.65, 1e-7);
    }
}

#[test]
fn a_worms_triangles_are_closed_and_lie_on_its_thread_or_its_ends() {
    for (starts, hand, chamfer, length) in [
        (1, 1.0, 0.0, 40.0),
        (1, -1.0, 5.5, 31.0),
        (2, -1.0, 0.0, 2.0),
        (4, 1.0, 3.0, 50.0),
        (7, -1.0, 1.0, 33.3),
    ] {
        let build = pair(&format!(
            "pinion.teeth={starts} worm.hand={} pinion.edge_chamfer={chamfer} worm.length={length} profile.root_radius=0 face_width=15",
            if hand > 0.0 { "right" } else { "left" }
        ));
        let (worm, mesh) = (
            Hob {
                starts: f64::from(starts),
                hand,
                ..Hob::KHK
            },
            build.model.parts[0].triangles(0.015).unwrap(),
        );
        let mut sides: Vec<[usize; 2]> = mesh
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
            .collect();
        sides.sort_unstable();
        assert!(
            sides.windows(2).all(|pair| pair[0] != pair[1])
                && sides
                    .iter()
                    .all(|&[a, b]| sides.binary_search(&[b, a]).is_ok())
        );
        // A thread is centred on +X at z = 0.
        let outside = |point: Point3<f64>| {
            let (radius, end) = (
                point.x.hypot(point.y),
                0.5 * length - (point.z - 0.5 * length).abs(),
            );
            let thread = worm.distance(point.z + 1.5 * PI, radius, point.y.atan2(point.x))
                * worm.advance().atan2(radius).cos();
            thread
                .min(radius - 18.25)
                .max(-end)
                .max((radius - 25.0 + chamfer - end) / 2f64.sqrt())
        };
        for corners in mesh.triangles.iter().map(|corners| {
            corners.map(|index| Vector3::from(Into::<[f64; 3]>::into(mesh.points[index])))
        }) {
            let [a, b, c] = corners;
            let (middle, normal) = (
                Point3::from((a + b + c) / 3.0),
                (b - a).cross(&(c - a)).normalize(),
            );
            assert!(
                outside(middle)
                    .abs()
                    .max(outside(Point3::from(0.5 * (a + b))).abs())
                    < 0.015,
                "{starts} starts: {corners:?}"
            );
            // Beside an edge, a step along the normal may come out of the next face.
            let is_in_the_open = (0.3..length - 0.3).contains(&middle.z)
                && (18.3..24.9).contains(&middle.x.hypot(middle.y));
            assert!(
                !is_in_the_open
                    || outside(middle + 0.01 * normal) > outside(middle - 0.01 * normal),
                "{starts} starts: {corners:?} faces inwards"
            );
        }
    }
}

#[test]
fn a_wheels_solid_and_triangles_keep_their_tolerances() {
    for settings in [
        "",
        "pinion.teeth=4 worm.hand=left worm.form=ZK worm.hob_oversize=3 face_width=20",
        "wheel.teeth=15 worm.form=ZN wheel.tip_diameter=52",
    ] {
        let (build, mut random) = (pair(settings), fastrand::Rng::with_seed(1));
        let part = &build.model.parts[1];
        assert_eq!(
            check_solid(part, 1e-4, &mut random).and_then(|()| check_triangles(
                part,
                0.015,
                &mut random
            )),
            Ok(()),
            "{settings}"
        );
    }
}
