//! The designs with standard involute teeth that another is compared with.

use super::{Folder, bevel, face, folder, screw};
use crate::envelope::Rolling;
use crate::model::Model;
use crate::profile::Frame;
use crate::spec::{Design, Mounting, Profile, Shape, Shift};

/// The design with ISO 53's rack A for its profile. Its sizes, modifications and mounting stay.
pub fn with_standard_teeth(design: &Design) -> Design {
    let mut standard = design.clone();
    standard.profile = Profile {
        on: None,
        shape: Shape::Straight,
        pressure_angles: [20f64.to_radians(); 2],
        addendum: None,
        dedendum: None,
        root_radius: None,
        contact_ratio: None,
        standard: None,
        stock: None,
    };
    standard.shorten_tips = true;
    for gear in standard.gears.iter_mut().flatten() {
        (
            gear.cutters,
            gear.addendum,
            gear.tip_diameter,
            gear.rack,
            gear.tooling,
        ) = Default::default();
    }
    if let Folder::Face = folder(design) {
        face::keep_the_contact(design, &mut standard);
    }
    standard
}

/// Involute pairs on parallel axes that could stand in for a model's pair, the nearest first.
///
/// None has crowning, errors of mounting or a bore. The first has this `pressure_angle` and, as far as a straight
/// rack can give them, the model's own depths and its `offset`. The others are plainer, for where it cannot be made.
pub fn standard_pairs(
    model: &Model,
    pressure_angle: f64,
    helix: f64,
    offset: Option<f64>,
) -> [Design; 3] {
    let (own, mut plain) = (&model.design, with_standard_teeth(&model.design));
    (plain.helix, plain.centre_distance, plain.mounting) = (helix, None, Mounting::default());
    for (gear, part) in plain.gears.iter_mut().flatten().zip(&model.parts) {
        gear.shift = Shift::Given(part.swept().map_or(0.0, |teeth| teeth.shift));
        (
            gear.body,
            gear.outside_diameter,
            gear.rim_thickness,
            gear.crowning,
        ) = Default::default();
    }
    match folder(own) {
        // A set is rated mesh by mesh.
        Folder::Cylindrical(_) | Folder::Planetary | Folder::Cycloid => {}
        Folder::Face => face::unroll(model, &mut plain),
        Folder::Bevel => bevel::develop(model, &mut plain),
        Folder::Screw(_) => screw::straighten(model, &mut plain),
    }
    let mut bare = plain.clone();
    bare.backlash = 0.0;
    for gear in bare.gears.iter_mut().flatten() {
        (gear.shift, gear.tip_relief, gear.thickness_allowance) = (Shift::Given(0.0), None, 0.0);
    }
    let mut near = plain.clone();
    near.profile.pressure_angles = [pressure_angle; 2];
    // A Novikov rack, and a flank that is given on a gear, are no bent straight rack.
    if own.profile.on.is_none() && own.profile.novikov().is_none() {
        keep_the_depths(model, &mut near);
        if let (Folder::Cylindrical(wheel), [Some(first), Some(second)], Some(offset)) =
            (folder(&near), &near.gears, offset)
        {
            let motion = Rolling::new(
                Frame::external(near.pitch(), first.teeth),
                wheel(near.pitch(), second.teeth),
                offset,
            );
            near.centre_distance = Some(motion.centre_distance());
        }
    }
    [near, plain, bare]
}

fn keep_the_depths(model: &Model, near: &mut Design) {
    let own = &model.design;
    let reached = model
        .parts
        .first()
        .and_then(|part| part.swept())
        .map(|pinion| (pinion.datum - pinion.tooth.root_height()) / own.module);
    near.profile.dedendum = if own.profile.is_involute() {
        own.profile.dedendum
    } else {
        reached
    };
    // A sine's crest is round by itself, which its root radius of nothing does not tell.
    near.profile.root_radius = own
        .profile
        .root_radius
        .filter(|_| !matches!(own.profile.shape, Shape::Sine));
    for ((gear, given), part) in near
        .gears
        .iter_mut()
        .zip(&own.gears)
        .filter_map(|(a, b)| a.as_mut().zip(b.as_ref()))
        .zip(&model.parts)
    {
        gear.addendum = Some(part.addendum(own.module));
        // A tool of its own sets its depth, whatever its shape.
        let has_its_own = given.tooling.drawn.is_some() || given.tooling.dedendum.is_some();
        gear.tooling.dedendum = part
            .swept()
            .filter(|_| has_its_own)
            .map(|teeth| (teeth.datum - teeth.tooth.root_height()) / own.module);
        if own.profile.is_involute() && part.swept().is_some() && given.tooling.drawn.is_none() {
            gear.cutters = given.cutters.clone();
            gear.tooling = given.tooling.clone();
        }
    }
}
