//! Bevel teeth against tables from closed forms, and against tools that are moved past them by brute force.

use crate::kinds::tests::least_distance_from_the_tool;
use crate::part::{Lofted, Part};
use crate::profile::Flank;
use crate::solid::lofted::tests::{check_solid, check_triangles};
use crate::{Build, Member, Spec};
use nalgebra::Point3;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn pair([pinion, wheel]: [u32; 2], settings: &str) -> Build {
    let mut spec = Spec::parse(&format!(
        "kind = 'bevel'\nmodule = 3\npinion.teeth = {pinion}\nwheel.teeth = {wheel}"
    ))
    .unwrap();
    for (key, value) in settings
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap())
    {
        spec.set(key, value).unwrap();
    }
    spec.cut()
        .unwrap_or_else(|error| panic!("{settings}: {error}"))
}

fn teeth(build: &Build, member: Member) -> &Lofted {
    build.model.part(member).and_then(Part::lofted).unwrap()
}

/// The azimuths of both sides on a `sphere`, at a polar angle in degrees.
fn azimuths(teeth: &Lofted, sphere: f64, polar: f64) -> [f64; 2] {
    let (sin, cos) = polar.to_radians().sin_cos();
    let place = teeth.slicing.place_of(sphere * sin, 0.0, sphere * cos);
    let tooth = teeth.section(place.x).unwrap().unwrap();
    Flank::BOTH.map(|flank| {
        let point = teeth.slicing.position(
            flank,
            place.x,
            (tooth.side(flank).at_height(place.y).across, place.y).into(),
        );
        point.y.atan2(point.x)
    })
}

fn thickness(teeth: &Lofted, polar: f64) -> f64 {
    let [drive, coast] = azimuths(teeth, teeth.stations[1], polar);
    teeth.stations[1] * polar.to_radians().sin() * (drive - coast)
}

#[test]
fn straight_teeth_are_as_thick_as_the_closed_forms_of_the_octoid_and_the_involute() {
    use Member::{Pinion, Wheel};
    let table = [
        ([20, 40], "", Pinion, 24.0, 5.700726, None),
        ([20, 40], "", Pinion, 25.5, 5.266629, Some(5.265752)),
        ([20, 40], "", Pinion, 29.0, 2.285910, Some(2.289356)),
        ([20, 40], "", Wheel, 61.5, 6.141374, Some(6.137666)),
        ([20, 40], "", Wheel, 65.5, 2.888333, Some(2.891465)),
        (
            [20, 40],
            "shaft_angle=60",
            Pinion,
            20.5,
            2.928374,
            Some(2.929318),
        ),
        ([12, 12], "", Pinion, 51.0, 2.403846, Some(2.422052)),
        (
            [10, 40],
            "profile.root_radius=0",
            Pinion,
            12.0,
            4.108479,
            None,
        ),
    ];
    for (counts, settings, member, polar, octoid, involute) in table {
        for (flank, expected) in [("octoid", Some(octoid)), ("involute", involute)] {
            let Some(expected) = expected else { continue };
            let found = thickness(
                teeth(
                    &pair(
                        counts,
                        &format!("profile.root_radius=0.3 bevel.flank={flank} {settings}"),
                    ),
                    member,
                ),
                polar,
            );
            assert!(
                (found - expected).abs() < 1e-6,
                "{counts:?} {flank} at {polar}: {found}"
            );
        }
    }
}

#[test]
fn an_octoids_tip_lies_inside_the_involutes_by_the_closed_forms() {
    for (counts, member, expected) in [
        ([20, 40], Member::Pinion, -1.966),
        ([20, 40], Member::Wheel, -2.886),
        ([12, 12], Member::Pinion, -12.247),
    ] {
        let [octoid, involute] = ["octoid", "involute"].map(|flank| {
            let build = pair(counts, &format!("bevel.flank={flank}"));
            let (_, outer, tooth) = teeth(&build, member).named_sections()[2];
            0.5e3 * tooth.tip_land() * outer / outer.hypot(tooth.tip_height())
        });
        assert!(
            (octoid - involute - expected).abs() < 1e-3,
            "{counts:?} {member}: {}",
            octoid - involute
        );
    }
}

#[test]
fn undercut_begins_at_the_depth_that_the_closed_forms_give() {
    for (counts, flank, degrees) in [
        ([20, 40], "octoid", 3.51631),
        ([20, 40], "involute", 3.30505),
        ([16, 16], "octoid", 8.89393),
        ([16, 16], "involute", 6.35469),
    ] {
        let onset =
            0.5 * f64::from(counts[0]).hypot(f64::from(counts[1])) * f64::to_radians(degrees).tan();
        for (factor, expected) in [(0.9995, false), (1.0005, true)] {
            let build = pair(
                counts,
                &format!(
                    "bevel.flank={flank} profile.root_radius=0 profile.dedendum={}",
                    factor * onset
                ),
            );
            assert_eq!(
                teeth(&build, Member::Pinion).is_undercut(),
                expected,
                "{counts:?} {flank} at {factor}"
            );
        }
    }
}

const SPIRAL: &str = "face_width=20 bevel.spiral_angle=35 bevel.cutter_radius=57.15";

#[test]
fn spiral_flanks_lie_at_the_tabled_azimuths() {
    let build = pair([20, 40], &format!("{SPIRAL} bevel.mismatch=0"));
    let pinion = teeth(&build, Member::Pinion);
    for (beyond, expected) in [
        (-10.0, [-12.727739, -18.690350]),
        (0.0, [2.888759, -2.938362]),
        (10.0, [18.752684, 13.127201]),
    ] {
        let found = azimuths(pinion, pinion.stations[1] - 10.0 + beyond, 28.0).map(f64::to_degrees);
        assert!(
            (0..2).all(|side| (found[side] - expected[side]).abs() < 1e-6),
            "{found:?}"
        );
    }
}

#[test]
fn equal_blades_touch_along_lines_and_a_mismatch_opens_the_ends_by_the_tabled_gaps() {
    for (mismatch, expected, within) in [(0, [0.0; 3], 1e-3), (2, [25.3, 0.0, 27.8], 0.1)] {
        let build = pair([20, 40], &format!("{SPIRAL} bevel.mismatch={mismatch}"));
        let mesh = build.model.pairs[0].spatial.as_ref().unwrap();
        let action = mesh.action.as_ref().unwrap();
        assert_eq!(action.is_point_contact(), mismatch > 0);
        for (beyond, expected) in [-8.0, 0.0, 8.0].into_iter().zip(expected) {
            let station = mesh.mating.pitch_station() + beyond;
            let contact = mesh
                .slice(action.pitch_roll - mesh.mating.lead(station), station)
                .unwrap()
                .unwrap();
            let microns =
                1e3 * contact.gap * contact.lever * mesh.mating.frame().centrode.curvature;
            assert!(
                (microns - expected).abs() < within,
                "{mismatch} at {beyond}: {microns}"
            );
        }
    }
}

#[test]
fn crowning_and_relief_take_off_what_is_asked_and_nothing_elsewhere() {
    for (course, reference) in [("face_width=20", 2), (SPIRAL, 1)] {
        let [plain, crowned, relieved] = [
            "",
            "wheel.crowning=0.02",
            "wheel.tip_relief.amount=0.03 wheel.tip_relief.length=1",
        ]
        .map(|more| pair([20, 40], &format!("{course} {more}")));
        // Square to the profile, so far below the tip of a named section.
        let taken = |changed: &Build, section: usize, below: f64, flank: Flank| {
            let [before, after] = [&plain, changed]
                .map(|build| teeth(build, Member::Wheel).named_sections()[section].2);
            let height = before.tip_height() - below;
            let point = before.side(flank).at_height(height);
            (point.across - after.side(flank).at_height(height).across)
                * before.frame.centrode.stretch(height)
                * point.normal.x
        };
        for flank in Flank::BOTH {
            assert!((taken(&relieved, reference, 0.0, flank) - 0.03).abs() < 1e-8);
            assert!(
                taken(&relieved, reference, 1.0, flank).abs() < 1e-9
                    && taken(&relieved, reference, 0.9, flank) > 1e-5
            );
            assert!(taken(&crowned, 1, 1.0, flank).abs() < 1e-12);
        }
        // The amount is square to the flank as that lies at mid-face.
        let [before, after] = [&plain, &crowned].map(|build| {
            teeth(build, Member::Wheel).named_sections()[2]
                .2
                .thickness(0.0)
        });
        let lean = 20f64.to_radians().cos()
            * if reference == 2 {
                1.0
            } else {
                35f64.to_radians().cos()
            };
        assert!((0.5 * (before - after) * lean - 0.02).abs() < 1e-9);
    }
}

#[test]
fn a_pinion_that_is_moved_back_opens_the_pitch_point_by_its_rise() {
    let build = pair([20, 40], "face_width=20 mounting.pinion_axial_error=0.01");
    let mesh = build.model.pairs[0].spatial.as_ref().unwrap();
    let contact = mesh
        .slice(
            mesh.action.as_ref().unwrap().pitch_roll,
            mesh.mating.pitch_station(),
        )
        .unwrap()
        .unwrap();
    assert!(
        (contact.gap - 0.01 * 0.2_f64.sqrt() * 20f64.to_radians().tan()).abs() < 2e-6,
        "{}",
        contact.gap
    );
}

#[test]
fn the_tools_profile_holds_the_shift_and_the_backlash() {
    let build = pair([20, 40], "backlash=0.2 pinion.shift=0.3 wheel.shift=-0.3");
    let tool = &build.model.parts[0].tools().unwrap()[0];
    assert!((tool.thickness(0.0) - (1.5 * PI - 1.8 * 20f64.to_radians().tan() + 0.1)).abs() < 1e-9);
    assert!((tool.tip_height() - 3.0 * 0.95).abs() < 1e-9);
}

#[test]
fn flank_normals_are_square_to_a_crowned_spiral_flank() {
    let points = teeth(
        &pair([20, 40], &format!("{SPIRAL} wheel.crowning=0.1")),
        Member::Wheel,
    )
    .flank_points(81, 40)
    .unwrap();
    assert_eq!(points.len(), 2 * 81 * 41);
    for (here, step) in (0..points.len())
        .flat_map(|here| [(here, 1), (here, 41)])
        .filter(|(here, _)| here % 41 < 40 && here / 41 % 81 < 80)
    {
        let [from, to] = [points[here], points[here + step]];
        assert!(
            (from.normal + to.normal)
                .dot(&(to.position - from.position).normalize())
                .abs()
                < 1e-4,
            "{from:?}"
        );
        assert!(from.position.coords.cross(&from.normal).z * from.flank.sign() > 0.0);
    }
}

/// A crown gear as a solid, from the numbers of a spec alone. Lengths are mm.
struct Imagined {
    pitch_angle: f64,
    teeth: f64,
    outer: f64,
    pressure_angle: f64,
    dedendum: f64,
    rounding: f64,
    /// Half the work's tooth on the pitch plane, as an angle.
    half: f64,
    /// The mean cone distance, the signed spiral angle, and the blades' radii for the convex and the concave flank.
    mill: Option<[f64; 4]>,
}

impl Imagined {
    /// Negative inside its teeth, once the work has turned by `turn`.
    fn distance(&self, point: &Point3<f64>, turn: f64) -> f64 {
        let ((sin, cos), azimuth) = (self.pitch_angle.sin_cos(), point.y.atan2(point.x) + turn);
        let (x, y) = (
            point.xy().coords.norm() * azimuth.cos(),
            point.xy().coords.norm() * azimuth.sin(),
        );
        let (along, height) = (x * sin + point.z * cos, x * cos - point.z * sin);
        let (flat, longitude, pitch) = (
            along.hypot(y),
            y.atan2(along) - turn * sin,
            TAU * sin / self.teeth,
        );
        // The tooth on each side of the space that makes the work's tooth.
        let tooth = |side: f64| {
            let (near, far) = (
                self.side(flat, longitude, height, side),
                self.side(flat, longitude - side * pitch, height, -side),
            );
            near.max(far).max(
                -height
                    - self
                        .mill
                        .map_or(self.dedendum * flat / self.outer, |_| self.dedendum),
            )
        };
        tooth(1.0).min(tooth(-1.0))
    }

    /// How far sideways a point is inside the space, from its wall on one `side`.
    fn side(&self, flat: f64, longitude: f64, height: f64, side: f64) -> f64 {
        let (sin, cos) = self.pressure_angle.sin_cos();
        let Some([mean, spiral, convex, concave]) = self.mill else {
            let (latitude, rounding) = ((height / flat).atan(), self.rounding / self.outer);
            let centre = rounding - (self.dedendum / self.outer).atan();
            let wall = if latitude.sin() * rounding.cos() > centre.sin() - rounding.sin() * sin
                || rounding == 0.0
            {
                -(latitude.tan() * sin / cos).clamp(-1.0, 1.0).asin()
            } else {
                let aside = ((rounding.cos() - latitude.sin() * centre.sin())
                    / (latitude.cos() * centre.cos()))
                .min(1.0)
                .acos();
                ((rounding.sin() - sin * centre.sin()) / (cos * centre.cos())).asin() - aside
            };
            return flat * (self.half + wall - side * longitude);
        };
        let above = height + self.dedendum - self.rounding;
        let wall = match above > -self.rounding * sin {
            true => -height * sin / cos,
            false => {
                ((self.dedendum - self.rounding) * sin + self.rounding) / cos
                    - (self.rounding.powi(2) - above * above).max(0.0).sqrt()
            }
        };
        let (hand, turned) = (spiral.signum(), longitude - side * self.half);
        let radius = if hand == side { concave } else { convex };
        let from_the_axis = (flat * turned.cos() - mean + radius * spiral.abs().sin())
            .hypot(flat * turned.sin() - hand * radius * spiral.cos());
        wall + hand * side * (from_the_axis - radius)
    }
}

/// `GEARFORM_BEVEL_SEEDS=300` tries more designs.
#[test]
fn random_teeth_are_what_a_crown_gear_leaves_when_it_is_moved_by_brute_force() {
    let (mut undercut, seeds) = (
        0,
        std::env::var("GEARFORM_BEVEL_SEEDS").map_or(16, |seeds| seeds.parse().unwrap()),
    );
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let (counts, is_milled) = ([random.u32(8..24), random.u32(16..50)], seed % 2 == 1);
        let mut within = |low: f64, high: f64| low + (high - low) * random.f64();
        let ([z1, z2], shaft) = (counts.map(f64::from), within(30.0, 98.0).to_radians());
        let first = shaft.sin().atan2(z2 / z1 + shaft.cos());
        let outer = 1.5 * z1 / first.sin();
        let (width, pressure_angle, shift, backlash) = (
            within(0.1, 0.25) * outer.min(100.0),
            within(15.0, 22.0),
            within(-0.2, 0.3),
            within(0.0, 0.1),
        );
        let (mean, spiral, rounding) = (
            outer - 0.5 * width,
            within(-40.0, 40.0).to_radians(),
            0.05 * within(0.0, 4.0).floor(),
        );
        let (radius, mismatch) = (within(0.7, 1.5) * mean, within(0.0, 0.05) * mean);
        let mut settings = format!(
            "shaft_angle={} face_width={width} backlash={backlash} profile.pressure_angle={pressure_angle} profile.root_radius={rounding} pinion.shift={shift} wheel.shift={}",
            shaft.to_degrees(),
            -shift
        );
        if is_milled {
            settings += &format!(
                " bevel.spiral_angle={} bevel.cutter_radius={radius} bevel.mismatch={mismatch}",
                spiral.to_degrees()
            );
        }
        let build = pair(counts, &settings);
        let unit = if is_milled {
            3.0 * mean / outer * spiral.cos()
        } else {
            3.0
        };
        for (member, pitch_angle, count, sign) in [
            (Member::Pinion, first, z1, 1.0),
            (Member::Wheel, shaft - first, z2, -1.0),
        ] {
            let pressure_angle = pressure_angle.to_radians();
            let tool = Imagined {
                pitch_angle,
                teeth: count,
                outer,
                pressure_angle,
                dedendum: unit * (1.25 - sign * shift),
                rounding: unit * rounding,
                half: (1.5 * (FRAC_PI_2 + 2.0 * sign * shift * pressure_angle.tan())
                    - 0.25 * backlash)
                    / outer,
                mill: is_milled.then_some([mean, sign * spiral, radius, radius + mismatch]),
            };
            let teeth = teeth(&build, member);
            let worst = least_distance_from_the_tool(teeth, 0.5 * PI, |point, turn| {
                tool.distance(point, turn)
            });
            assert!(
                worst < 1e-6,
                "the {member} of {counts:?} with {settings} is {worst} off"
            );
            undercut += u64::from(teeth.is_undercut());
        }
    }
    assert!(8 * undercut > seeds, "only {undercut} gears were undercut");
}

#[test]
fn solids_and_triangles_keep_to_the_exact_sections() {
    let designs = [
        ([10, 31], "bevel.system=gleason pinion.crowning=0.02"),
        ([9, 20], "face_width=9 bevel.spiral_angle=-20"),
        ([15, 30], "shaft_angle=120"),
    ];
    for (counts, settings) in designs {
        let (build, mut random) = (pair(counts, settings), fastrand::Rng::with_seed(1));
        for part in &build.model.parts {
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
}
