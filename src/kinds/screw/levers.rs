//! The changes that mend a worm or a crossed pair: the shifts, the faces, the worm's length and its hob.

use crate::check::{Check, Member};
use crate::lever::{Controls, Lever};
use crate::part::Teeth;

pub fn levers(controls: &Controls, check: &Check) -> Vec<Lever> {
    let (model, module, own) = (
        controls.model,
        controls.module(),
        check.gear.unwrap_or(Member::Wheel),
    );
    let (Some(pinion), Some(part)) = (model.parts[0].swept(), model.part(own)) else {
        return Vec::new();
    };
    let shifted = match &part.teeth {
        Teeth::Swept(teeth) => teeth.shift,
        Teeth::Lofted(teeth) => teeth.flank_tool().map_or(0.0, |hob| hob.datum / module),
    };
    let shift = |by: f64| {
        Some(Lever::even(
            format!("give the {own} a shift of {{}}"),
            format!("{own}.shift"),
            [shifted, shifted + by],
            0.01_f64.copysign(by),
        ))
    };
    let Some(wheel) = model.parts[1].lofted() else {
        let levers = match check.id {
            "undercut" => vec![
                shift(1.5),
                Some(controls.pressure_angle(30.0)),
                controls.teeth(own, 20),
            ],
            "pointed_tip" => vec![shift(-1.0)],
            "contact_ratio" | "edge_contact" | "transmission_error" => vec![
                controls
                    .face_width(5.0)
                    .map(|lever| lever.expecting(Some(0.4))),
            ],
            _ => Vec::new(),
        };
        return levers.into_iter().flatten().collect();
    };

    let width = wheel.stations[1] - wheel.stations[0];
    let key = if controls.spec.has("wheel.face_width") {
        "wheel.face_width"
    } else {
        "face_width"
    };
    let face = |words: &str, most: f64| Some(controls.scaled_length(words, key, width, most));
    let longer = controls.spec.has("worm.length").then(|| {
        controls.length(
            "make the worm {} long",
            "worm.length",
            [pinion.width, pinion.width + 30.0 * module],
            0.5 * module,
        )
    });
    let outside = 2.0 * wheel.slicing.meridian(wheel.top.to).x;
    let lower = controls.length(
        "turn the wheel's outside to {}",
        "wheel.tip_diameter",
        [
            outside,
            2.0 * wheel.slicing.meridian(wheel.top.at(0.5)).x + 0.1 * module,
        ],
        -0.04 * module,
    );
    let diameter = 2.0 / pinion.tooth.frame.centrode.curvature;
    let oversize = controls.length(
        "use a hob that is {} oversize",
        "worm.hob_oversize",
        [model.design.worm.hob_oversize, 0.5 * diameter],
        0.01 * diameter,
    );
    let levers = match (check.id, own) {
        ("undercut", _) => vec![
            shift(1.5),
            Some(controls.pressure_angle(30.0)),
            face("narrow the wheel to {}", 0.5),
            controls.teeth(Member::Wheel, 20),
        ],
        ("pointed_tip", Member::Wheel) => vec![
            Some(lower),
            shift(-1.0),
            face("narrow the wheel to {}", 0.5),
        ],
        ("face_width", Member::Wheel) => vec![Some(Lever::fixed(
            "write down the width that is assumed",
            "face_width",
            controls.bare(width),
        ))],
        ("length" | "contact_ratio", _) => vec![longer],
        ("edge_contact" | "transmission_error", _) => vec![Some(oversize), longer],
        ("contact_stress" | "root_stress" | "peak_pressure", _) => {
            vec![face("widen the wheel to {}", 1.3)]
        }
        _ => Vec::new(),
    };
    levers.into_iter().flatten().collect()
}
