//! The changes that mend a face-gear pair: where its teeth begin and end, its shaper, and its pinion.

use crate::check::{Check, Member};
use crate::kinds::cylindrical;
use crate::lever::{Controls, Lever};
use crate::part::Part;
use serde_json::json;

pub fn levers(controls: &Controls, check: &Check) -> Vec<Lever> {
    let (model, module) = (controls.model, controls.module());
    if check.gear == Some(Member::Pinion)
        && [
            "undercut",
            "pointed_tip",
            "trimming",
            "flank_lost",
            "tool_reach",
        ]
        .contains(&check.id)
    {
        return cylindrical::levers(controls, check);
    }
    let Some(teeth) = model.part(Member::Wheel).and_then(Part::lofted) else {
        return Vec::new();
    };
    let radius = |station: f64| teeth.slicing.pitch_radius(station);
    let ([inner, outer], length, step) = (
        teeth.stations.map(radius),
        teeth.stations[1] - teeth.stations[0],
        0.05 * module,
    );
    let start = |to: f64| {
        controls.length(
            "begin the wheel's teeth at a radius of {}",
            "wheel.inner_radius",
            [inner, to],
            step.copysign(to - inner),
        )
    };
    let end = |to: f64| {
        controls.length(
            "end the wheel's teeth at a radius of {}",
            "wheel.outer_radius",
            [outer, to],
            step.copysign(to - outer),
        )
    };
    // Each trial cuts a face gear, so a lever whose end is known to do starts there.
    let at_its_end = |lever: Lever| lever.starting_at(f64::MAX);
    let pinion = model.part(Member::Pinion).and_then(Part::swept);
    let shaper = |more: u32| {
        let count = pinion?.tooth.frame.teeth + more;
        Some(Lever::fixed(
            format!("cut the wheel with a shaper of {count} teeth"),
            "wheel.cutters",
            json!([count]),
        ))
    };
    let has_cutters = controls.spec.has("wheel.cutters");
    let like_the_pinion = has_cutters.then(|| {
        Lever::fixed(
            "cut the wheel with a copy of the pinion",
            "wheel.cutters",
            json!([]),
        )
    });
    let unfed = controls.spec.has("wheel.thickness_allowance").then(|| {
        Lever::fixed(
            "thin the wheel by `backlash` alone",
            "wheel.thickness_allowance",
            0,
        )
    });
    let covering = pinion.map(|pinion| {
        let key = if controls.spec.has("pinion.face_width") {
            "pinion.face_width"
        } else {
            "face_width"
        };
        let width = controls.bare(length * 1.002);
        (
            pinion.width,
            Lever::fixed(
                format!(
                    "make the pinion {{}} {} wide, as the wheel's teeth are",
                    controls.spec.length_unit().0
                ),
                key,
                width,
            ),
        )
    });
    let (narrow, wide) = covering.map_or((None, None), |(width, lever)| {
        if width < length {
            (Some(lever), None)
        } else {
            (None, Some(lever))
        }
    });
    let levers = match check.id {
        "undercut" => vec![
            teeth
                .undercut_limit
                .map(|limit| at_its_end(start(radius(limit) + step))),
            Some(controls.pressure_angle(30.0)),
        ],
        "pointed_tip" => vec![
            controls
                .spec
                .has("wheel.outer_radius")
                .then(|| end(radius(teeth.pitch_station))),
            controls
                .tips(Member::Wheel, -0.6)
                .map(|lever| lever.starting_at(15.0)),
            Some(end(inner + 0.3 * module)),
            Some(start(outer - 0.3 * module)),
        ],
        "face_width" => vec![narrow],
        "root_clearance" => vec![wide.clone().filter(|_| teeth.slicing.up.x < 0.0)],
        "trimming" => vec![controls.tips(Member::Wheel, -0.3)],
        "tool_reach" => vec![like_the_pinion, shaper(3)],
        "interference" if check.gear.is_some() => {
            vec![
                wide.filter(|_| pinion.is_some_and(|pinion| pinion.width > 2.0 * inner)),
                like_the_pinion,
                controls
                    .tips(Member::Wheel, -0.4)
                    .map(|lever| lever.starting_at(10.0)),
            ]
        }
        "interference" | "backlash" => vec![like_the_pinion],
        "contact_ratio" | "transmission_error" | "edge_contact" => {
            vec![
                narrow,
                like_the_pinion,
                unfed,
                controls.mounting().map(|lever| lever.expecting(Some(2.0))),
                shaper(2),
            ]
        }
        _ => Vec::new(),
    };
    levers.into_iter().flatten().collect()
}
