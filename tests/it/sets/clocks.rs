//! Clock teeth.

use super::{Plate, assert_refused, least_gap, moved, places};
use crate::support::{assert_check, assert_figure, cut, figure, summary};
use gearform::{Build, Member, Status};
use kurbo::{Affine, Point};
use std::f64::consts::{FRAC_PI_2, TAU};

const CLOCK: &str =
    "module = 1\nface_width = 3\nprofile.shape = 'clock'\npinion.teeth = 8\nwheel.teeth = 64";

fn pair(leaves: u32, teeth: u32) -> Build {
    cut(
        CLOCK,
        &[
            &format!("pinion.teeth={leaves}"),
            &format!("wheel.teeth={teeth}"),
            "output.tolerance=0.0001",
        ],
    )
}

/// Its addendum, the radius of its head and its thickness, from points of its flank. Those under the pitch circle must be radial.
fn measured(build: &Build, member: Member) -> [f64; 3] {
    let radius = 0.5 * figure(build.summary(), &format!("{member}.teeth"));
    let points = build.flank_points(member).unwrap();
    let (head, foot): (Vec<Point>, Vec<Point>) = points[..21]
        .iter()
        .map(|point| Point::new(point.position[0], point.position[1]))
        .partition(|point| point.to_vec2().hypot() > radius);
    assert!(
        foot.len() > 5
            && foot
                .iter()
                .all(|point| (point.to_vec2().atan2() - foot[0].to_vec2().atan2()).abs() < 1e-12)
    );
    let [a, b, c] = [0, head.len() / 2, head.len() - 1].map(|index| head[index]);
    let arc = a.distance(b) * b.distance(c) * a.distance(c) / (2.0 * (b - a).cross(c - a).abs());
    [
        0.5 * figure(build.summary(), &format!("{member}.tip_diameter")) - radius,
        arc,
        2.0 * radius * foot[0].to_vec2().atan2(),
    ]
}

#[test]
fn wheels_and_leaves_are_those_of_the_tables_and_pass_without_a_warning() {
    let table = [
        (6, 18, [1.259, 1.855], [0.855, 1.05, 1.05]),
        (8, 64, [1.475, 2.173], [0.67, 0.70, 1.05]),
        (10, 60, [1.588, 2.341], [0.525, 0.525, 1.05]),
        (12, 120, [1.734, 2.556], [0.625, 0.625, 1.25]),
        (16, 192, [1.940, 2.859], [0.625, 0.625, 1.25]),
    ];
    for (leaves, teeth, [addendum, arc], leaf) in table {
        let build = pair(leaves, teeth);
        for (member, expected) in [
            (Member::Wheel, [addendum, arc, FRAC_PI_2]),
            (Member::Pinion, leaf),
        ] {
            let found = measured(&build, member);
            assert!(
                (0..3).all(|i| (found[i] - expected[i]).abs() < 6e-4),
                "{leaves}, {teeth}: {found:?}"
            );
        }
        assert_figure(
            build.summary(),
            "wheel.root_diameter",
            f64::from(teeth) - 2.0 * FRAC_PI_2,
            1e-8,
        );
        assert_eq!(
            build.summary().verdict(),
            Status::Pass,
            "{}",
            build.summary()
        );
    }
    for (head, leaf) in [("B", [0.805, 0.84, 1.25]), ("C", [1.05, 1.25, 1.25])] {
        let found = measured(
            &cut(CLOCK, &["pinion.teeth=12", &format!("profile.head={head}")]),
            Member::Pinion,
        );
        assert!(
            (0..3).all(|i| (found[i] - leaf[i]).abs() < 1e-6),
            "{found:?}"
        );
    }
}

#[test]
fn the_transmission_error_is_what_the_outlines_show_whichever_gear_is_named_first() {
    let build = pair(7, 40);
    let ([pinion, wheel], at_rest) = (
        [Member::Pinion, Member::Wheel].map(|member| Plate::new(&build, member)),
        places(&build, Member::Wheel)[0],
    );
    let lag = |turn: f64| {
        let is_free = |lag: f64| {
            least_gap(
                (&pinion, Affine::rotate(turn)),
                (&wheel, moved(at_rest, lag / 20.0 - turn * 7.0 / 40.0, 0.0)),
            ) > 0.0
        };
        assert!(is_free(0.0));
        (0..13).fold([0.0, 0.5], |[free, stopped]: [f64; 2], _| {
            if is_free(free.midpoint(stopped)) {
                [free.midpoint(stopped), stopped]
            } else {
                [free, free.midpoint(stopped)]
            }
        })[0]
    };
    let lags: Vec<f64> = (0..80)
        .map(|step| lag(f64::from(step) * TAU / 7.0 / 80.0))
        .collect();
    let [least, most] = [f64::min, f64::max].map(|pick| lags.iter().copied().reduce(pick).unwrap());
    assert_figure(
        build.summary(),
        "mesh.transmission_error",
        most - least,
        0.06 * (most - least),
    );
    assert_figure(
        pair(40, 7).summary(),
        "mesh.transmission_error",
        figure(build.summary(), "mesh.transmission_error"),
        1e-6,
    );
}

#[test]
fn wrong_depthing_is_still_found() {
    assert_check(
        &summary(CLOCK, &["centre_distance=36.7"]),
        "transmission_error",
        Status::Warn,
        "more than the arcs",
    );
    assert_eq!(
        summary(CLOCK, &["centre_distance=35.4"]).verdict(),
        Status::Fail
    );
    assert_refused(CLOCK, &["pinion.teeth=5"], "pinion.teeth", "6 or more");
    assert_refused(CLOCK, &["kind=rack"], "profile.shape", "external");
    assert_refused(
        "module = 1\nprofile.shape = 'clock'\nwheel.teeth = 60",
        &[],
        "profile.shape",
        "needs a pair",
    );
}
