//! Face gears: cut by a spur shaper whose axis crosses theirs at right angles, and run with a spur pinion.
//!
//! The gear's axis is Z, its pitch plane is `z = 0`, its teeth point to +Z, and one is centred on
//! +X. Each cylinder about the axis, unrolled, is a rack that the ordinary generator cuts and trims.

mod checks;
mod clearance;
mod cutting;
mod figures;
mod flank;
mod levers;
mod mating;
mod motion;
mod running;
mod shaper;
#[cfg(test)]
mod tests;

pub use levers::levers;

use super::cylindrical::{FlankSource, ToothSource};
use crate::check::Member;
use crate::error::{Error, Result};
use crate::figures::Findings;
use crate::model::Model;
use crate::numeric::spaced;
use crate::part::{Blank, DataRow, Lofted, Part, Placing, RIM, Slicing, Teeth, fit_edge_chamfer};
use crate::profile::{self, Frame};
use crate::spec::{Cutter, Design, GearSpec, Kind, Mounting};
use cutting::{Cutting, Shaping};
use kurbo::Point;
use nalgebra::{Isometry3, Vector3};
use shaper::Shaper;
use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

/// The top land, in modules, at which the teeth end by default.
const LAND: f64 = 0.25;
/// Steps along the tooth between the sections that are kept for the checks.
const STATIONS: usize = 6;

/// A finished face gear, with what its checks need to know of its making. Lengths are mm.
struct FaceGear {
    teeth: Lofted,
    /// Its first face is the disc's inside the teeth, level with the roots, and its second is the back.
    blank: Blank,
    shaper: Shaper,
    cutting: Cutting,
    /// The `z` of the roots and of the tips.
    root: f64,
    top: f64,
    /// Where the top land is `LAND` wide.
    land_radius: Option<f64>,
}

pub fn model(design: Design, findings: &mut Findings) -> Result<Model> {
    if let Some(wanted) = design.profile.contact_ratio {
        let message = format!(
            "profile.contact_ratio = {wanted}, but a face gear's addendum is not solved for one"
        );
        return Err(Error::at("profile.contact_ratio", message)
            .with_hint("take it out, and set profile.addendum"));
    }
    let pinion_frame = design
        .gear(Member::Pinion)
        .map(|pinion| Frame::external(design.pitch(), pinion.teeth));
    let source = ToothSource::new(&design, [pinion_frame, None])?;
    source.report_drawn_profile(findings)?;
    let gears = source.gears(&source.layout()?)?;
    source.report(&gears, None, findings)?;
    let [pinion, _] = gears;

    let (mut wheel, mut pinion_pose, mut pairs) = (None, Isometry3::identity(), Vec::new());
    if let Some(spec) = design.gear(Member::Wheel) {
        let teeth = pinion.as_ref().map(|pinion| &pinion.teeth);
        let mut gear = FaceGear::cut(&source, spec, Shaper::new(&source, spec, teeth)?)?;
        findings.checks.extend(gear.checks(spec)?);
        findings
            .figures
            .parts
            .set(Member::Wheel, gear.figures(&source)?);
        if let Some(pinion) = teeth {
            let (pair, place) = running::run(&design, &gear, pinion, findings)?;
            // With the gear unturned, a space of the pinion is over the tooth on +X.
            let turn = -0.5 * pinion.tooth.frame.pitch * pinion.tooth.frame.centrode.curvature;
            pinion_pose =
                place.pose(&Mounting::default()) * Isometry3::rotation(turn * Vector3::z());
            gear.teeth.shop.rows.push(DataRow::Length(
                "Back face to the pinion's axis",
                "A",
                place.height - gear.blank.faces[1],
            ));
            pairs.push(pair);
        }
        let teeth = Teeth::Lofted(Box::new(gear.teeth));
        wheel = Some(Part {
            member: Member::Wheel,
            noun: Some("face gear"),
            blank: gear.blank,
            teeth,
            placing: Placing::alone(),
        });
    }
    let parts = pinion
        .map(|pinion| pinion.into_part(pinion_pose))
        .into_iter()
        .chain(wheel)
        .collect();
    Ok(Model {
        design,
        parts,
        pairs,
    })
}

/// Gives the `standard` twin of a design the same kind of contact, which the shaper's teeth set, and its own limits.
pub fn keep_the_contact(design: &Design, standard: &mut Design) {
    if let (Some(own), Some(twin)) = (
        design.gear(Member::Wheel),
        &mut standard.gears[Member::Wheel.index()],
    ) {
        twin.cutters = Vec::from_iter(own.cutters.last().map(|shaper| Cutter {
            teeth: shaper.teeth,
            ..Cutter::default()
        }));
        (twin.inner_radius, twin.outer_radius) = (None, None);
    }
}

/// Turns the face gear of a `standard` design into the rack that it is to its pinion, as wide as the `model`'s teeth are long.
pub fn unroll(model: &Model, standard: &mut Design) {
    let teeth = model.part(Member::Wheel).and_then(Part::lofted);
    if let (Some(teeth), Some(rack)) = (teeth, &mut standard.gears[Member::Wheel.index()]) {
        (rack.cutters, rack.face_width) = (Vec::new(), teeth.stations[1] - teeth.stations[0]);
    }
    standard.kind = Kind::Rack;
}

impl FaceGear {
    fn cut(source: &ToothSource, spec: &GearSpec, shaper: Shaper) -> Result<Self> {
        let (module, tool) = (source.design.module, &shaper.tool);
        let cutting = set_up(source, spec, &shaper)?;
        let (root, top) = (
            cutting.root(),
            cutting.top.min(cutting.offset - tool.tooth.root_height()),
        );
        if top - root < 0.01 * module {
            let message = format!(
                "the shaper cuts down to z = {root:.3}, and the wheel's tips are at {top:.3}"
            );
            return Err(Error::at("wheel", message)
                .with_hint("check wheel.addendum and wheel.thickness_allowance"));
        } else if cutting.least_radius() > cutting.pitch_radius() {
            let (teeth, needed) = (spec.teeth, (2.0 * cutting.least_radius() / module).ceil());
            let message = format!(
                "wheel.teeth = {teeth} is too few for a shaper of {}",
                tool.tooth.frame.teeth
            );
            return Err(Error::at("wheel.teeth", message).with_hint(format!(
                "use {needed} or more; teeth of a useful length need twice as many as the shaper"
            )));
        }
        let pitch_radius = cutting.pitch_radius();
        let (pointing_limit, land_radius) = (
            cutting.radius_of_land(0.0)?,
            cutting.radius_of_land(LAND * module)?,
        );
        let undercut_limit = cutting.undercut_radius(land_radius.unwrap_or(pitch_radius))?;
        let [inner, outer] = radii(
            spec,
            &cutting,
            undercut_limit,
            land_radius.or(pointing_limit),
        )?;
        let back = root - spec.rim_thickness.unwrap_or(RIM * module);
        let blank = Blank::on_shaft(&spec.body, Member::Wheel, [root, back], [inner; 2])?;
        fit_edge_chamfer(
            Member::Wheel,
            spec.body.edge_chamfer,
            [top - root, outer - inner],
            module,
        )?;
        let sample = |radius: f64| {
            cutting.section(radius)?.map(|cut| (radius, cut.tooth)).ok_or_else(|| {
                let key = if radius < pitch_radius { "wheel.inner_radius" } else { "wheel.outer_radius" };
                Error::at(key, format!("nothing is left of the wheel's teeth at radius {radius:.3}")).with_hint(
                    format!("keep {key} nearer to the pitch radius, {pitch_radius:.3}, or use less backlash"),
                )
            })
        };
        let level = |z: f64| profile::Arc::line(Point::new(inner, z), Point::new(outer, z));
        let teeth = Lofted {
            slicing: Slicing::CYLINDERS,
            count: spec.teeth,
            module,
            stations: [inner, outer],
            root: level(root),
            top: level(top),
            chamfer: spec.body.edge_chamfer,
            thinning: 0.25 * source.design.backlash,
            has_straight_feet: true,
            passes: vec![Arc::new(Shaping {
                shaper: tool.clone(),
                cutting: cutting.clone(),
            })],
            samples: spaced(inner, outer, STATIONS)
                .map(sample)
                .collect::<Result<_>>()?,
            // Where the gear rolls on the shaper's tip, its fillet is a copy of that tip.
            tight_fillets: vec![
                pitch_radius * tool.tooth.frame.centrode.stretch(tool.tooth.tip_height()),
            ],
            undercut_limit,
            pointing_limit,
            pitch_station: pitch_radius,
            has_a_generated_root: false,
            addendum: top / module,
            shop: crate::part::ShopData {
                tool: "Shaper",
                tool_form: shaper.plane_flanks.then_some("plane flanks"),
                module: ["Normal module", "mn"],
                note: None,
                gauged: 1,
                takes_a_ball: true,
                rows: vec![
                    DataRow::Angle("Shaft angle", "Σ", FRAC_PI_2),
                    DataRow::Length("Reference diameter", "d", 2.0 * pitch_radius),
                    DataRow::Length("Addendum", "ha", top),
                    DataRow::Length("Tooth depth", "h", top - root),
                ],
            },
        };
        Ok(Self {
            teeth,
            blank,
            shaper,
            cutting,
            root,
            top,
            land_radius,
        })
    }
}

/// The shaper over the blank. Side cuts thin the gear for its backlash, as a thicker shaper would.
fn set_up(source: &ToothSource, spec: &GearSpec, Shaper { tool, .. }: &Shaper) -> Result<Cutting> {
    let design = source.design;
    let (addendum, feed) = match &source.flank {
        FlankSource::Rack(chain) => (
            chain.rack.family(Member::Wheel).addendum,
            chain.feed(Member::Wheel, spec)?,
        ),
        FlankSource::Own(_, flank) => (flank.addenda[1], 0.0),
    };
    let thickened = tool
        .tooth
        .rebuilt(f64::MAX, |side| Some(side.thinned(-0.25 * design.backlash)))
        .ok_or_else(|| {
            Error::at(
                "backlash",
                format!(
                    "the shaper cannot be set over for backlash = {}",
                    design.backlash
                ),
            )
            .with_hint(format!(
                "a usual backlash at this module is {:.3} mm",
                0.04 * design.module
            ))
        })?;
    let blank = spec
        .addendum
        .map_or(addendum, |modules| modules * design.module);
    Ok(Cutting::new(
        thickened,
        spec.teeth,
        tool.datum + feed,
        blank,
    ))
}

/// Where the teeth begin and end: as the spec says, or from the `undercut` limit to the `thin` land.
fn radii(
    spec: &GearSpec,
    cutting: &Cutting,
    undercut: Option<f64>,
    thin: Option<f64>,
) -> Result<[f64; 2]> {
    let (module, pitch_radius, least) = (
        cutting.module(),
        cutting.pitch_radius(),
        cutting.least_radius(),
    );
    let shortest = 0.25 * module;
    // Round figures for the drawing, just inside the limits.
    let digit = 10f64.powf(module.log10().floor() - 3.0);
    let (undercut, thin) = (
        undercut.map(|limit| (limit / digit).ceil() * digit),
        thin.map(|limit| (limit / digit).floor() * digit),
    );
    let outer = spec.outer_radius.or(thin).unwrap_or(1.15 * pitch_radius);
    // Where the undercut leaves no length at all, the teeth begin at the pitch radius and are undercut.
    let choices = [undercut.unwrap_or(0.9 * pitch_radius), pitch_radius];
    let free = choices
        .into_iter()
        .find(|&radius| radius < outer - shortest)
        .unwrap_or(outer - module);
    let inner = spec.inner_radius.unwrap_or(free.max(least));
    let usual = format!(
        "these teeth are whole from about {:.3} to {:.3}",
        choices[0],
        thin.unwrap_or(outer)
    );
    if inner < least {
        let message = format!(
            "wheel.inner_radius = {inner} is so near the axis that the shaper cuts across the teeth"
        );
        Err(Error::at("wheel.inner_radius", message)
            .with_hint(format!("use {:.2} or more; {usual}", least + 0.005)))
    } else if outer < inner + 0.04 * module {
        let key = if spec.outer_radius.is_some() {
            "wheel.outer_radius"
        } else {
            "wheel.inner_radius"
        };
        let message = format!(
            "an inner_radius of {inner:.3} and an outer_radius of {outer:.3} leave the teeth no length"
        );
        Err(Error::at(key, message)
            .with_hint(format!("both are radii from the wheel's axis; {usual}")))
    } else if outer > 3.0 * pitch_radius {
        let message = format!(
            "wheel.outer_radius = {outer} is over three times the pitch radius, {pitch_radius}"
        );
        Err(Error::at("wheel.outer_radius", message).with_hint(usual))
    } else {
        Ok([inner, outer])
    }
}
