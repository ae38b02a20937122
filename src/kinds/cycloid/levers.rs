//! The changes that mend a drive: its pins, its eccentric and its output pins.

use super::Drive;
use crate::check::{Check, Member};
use crate::lever::{Controls, Lever};

pub fn levers(controls: &Controls, check: &Check) -> Vec<Lever> {
    let Some(Drive { spec, gears, .. }) = Drive::of(&controls.model.design) else {
        return Vec::new();
    };
    let turn = |words: &str, name: &str, from: f64, times: f64| {
        controls.length(
            words,
            format!("drive.{name}"),
            [from, times * from],
            (0.02 * from).copysign(times - 1.0),
        )
    };
    let smaller_pins = turn("use pins of {}", "pin_diameter", 2.0 * spec.pin_radius, 0.2);
    let wider_circle = turn(
        "put the pins on a circle of {}",
        "pin_circle",
        2.0 * spec.circle_radius,
        2.0,
    );
    match (check.id, spec.output_pins) {
        ("pins", _) => vec![smaller_pins, wider_circle],
        ("undercut", _) => vec![
            smaller_pins,
            turn(
                "use an eccentricity of {}",
                "eccentricity",
                spec.eccentricity,
                0.3,
            ),
            wider_circle,
        ],
        ("backlash", _) => vec![controls.scaled_length(
            "use a clearance of {}",
            "drive.clearance",
            spec.clearance,
            0.01,
        )],
        ("holes", Some((count, diameter, circle))) if check.gear == Some(Member::Disc) => {
            let moved = [0.4, 1.8].map(|times| {
                turn(
                    "put the output pins on a circle of {}",
                    "output_pins.circle",
                    circle,
                    times,
                )
                .starting_at(1.0)
            });
            let fewer = Lever::even(
                "use {} output pins",
                "drive.output_pins.count",
                [f64::from(count), 3.0],
                -1.0,
            );
            moved
                .into_iter()
                .chain([
                    turn(
                        "use output pins of {}",
                        "output_pins.diameter",
                        diameter,
                        0.2,
                    ),
                    fewer,
                    wider_circle,
                ])
                .collect()
        }
        ("contact_stress", _) if check.excess.is_some() => {
            let key = if controls.spec.has("disc.face_width") {
                "disc.face_width"
            } else {
                "face_width"
            };
            vec![
                controls
                    .scaled_length("widen each disc to {}", key, gears[0].face_width, 4.0)
                    .expecting(check.excess.map(|excess| 2.0 * excess)),
            ]
        }
        _ => Vec::new(),
    }
}
