//! Face gears: cut by a cylindrical shaper whose axis crosses or passes theirs, and run with a cylindrical pinion.
//!
//! The gear's axis is Z, its pitch point lies at `z = 0`, its teeth point towards +Z, and one is centred on +X in the
//! middle of the face. Its pitch surface is a cone or a plane. Each back cone of that, laid flat, holds a section that
//! the ordinary generator cuts and trims.

mod blank;
mod checks;
mod clearance;
mod cutting;
mod figures;

mod levers;
mod limits;
mod mating;
mod motion;
mod running;
mod shaper;
pub mod sizing;
#[cfg(test)]
mod tests;

pub use levers::levers;

use super::cylindrical::{FlankSource, ToothSource};
use crate::check::Member;
use crate::envelope::Motion;
use crate::error::{Error, Result};
use crate::figures::Findings;
use crate::model::Model;
use crate::numeric::spaced;
use crate::part::{Blank, Lofted, Part, Placing, Teeth, fit_edge_chamfer};
use crate::profile::{self, Flank, Frame};
use crate::spec::{Cutter, Design, GearSpec, Kind};
use crate::work;
use cutting::{Cutting, Shaping};
use kurbo::Point;
use limits::InnerLimit;
use motion::Lie;
use nalgebra::Isometry3;
use shaper::Shaper;

use std::sync::Arc;

/// The top land, in modules, at which the teeth end by default.
const LAND: f64 = 0.25;
/// Steps along the tooth between the sections that are kept for the checks.
const STATIONS: usize = 6;
/// A shaft angle whose cosine is less than this is a right angle.
const SQUARE: f64 = 1e-9;
/// The largest offset, over the pitch radius.
const MOST_OFFSET: f64 = 0.5;
/// How many times as wide as the shaper a hollow pitch cone must be, across the shaper's axis.
const ROOM_IN_A_HOLLOW: f64 = 1.5;

/// A finished face gear, with what its checks need to know of its making. Lengths are mm.
struct FaceGear {
    teeth: Lofted,
    /// Its first face is the disc's inside the teeth, and its second is the back.
    blank: Blank,
    /// The metal that is asked for under the roots.
    rim: f64,
    shaper: Shaper,
    cutting: Cutting,
    /// The heights of the highest root and of the tips.
    root: f64,
    top: f64,
    /// The station at which the top land is `LAND` wide.
    land_limit: Option<f64>,
    /// Of the drive and of the coast flank.
    inner_limits: [Option<InnerLimit>; 2],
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
        let is_wanted = !findings.is_lost();
        let run = |pinion| running::run(&design, &gear, pinion, findings);
        let (in_mesh, figures) = work::join(
            || teeth.filter(|_| is_wanted).map(run).transpose(),
            || is_wanted.then(|| gear.figures(&source)).transpose(),
        );
        if let Some(figures) = figures? {
            findings.figures.parts.set(Member::Wheel, figures);
        }
        if let Some((pinion, (pair, place))) = teeth.zip(in_mesh?) {
            pinion_pose = place.in_the_assembly(&gear.cutting, pinion);
            gear.teeth.shop.rows.push(gear.mounting_row(place));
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
    Ok(Model::new(design, parts, pairs))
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
        refuse_what_cannot_be_cut(source.design, spec, &cutting)?;
        let (pointing_limit, land_limit) = work::join(
            || cutting.station_of_land(0.0),
            || cutting.station_of_land(LAND * module),
        );
        let (pointing_limit, land_limit) = (pointing_limit?, land_limit?);
        let limit = |flank: Flank| {
            cutting.inner_limit(flank, land_limit.unwrap_or(cutting.rolling_station(0.0)))
        };
        let inner_limits = match cutting.is_symmetric() {
            true => [limit(Flank::Drive)?; 2],
            false => {
                let (drive, coast) = work::join(|| limit(Flank::Drive), || limit(Flank::Coast));
                [drive?, coast?]
            }
        };
        let undercut_limit = inner_limits
            .iter()
            .flatten()
            .map(|limit| limit.station)
            .reduce(f64::max)
            .filter(|limit| limit.is_finite());
        let [undercut, thin] = [undercut_limit, land_limit.or(pointing_limit)]
            .map(|limit| limit.map(|station| cutting.slicing.pitch_radius(station)));
        let stations =
            radii(spec, &cutting, module, undercut, thin)?.map(|radius| cutting.station(radius));

        let levels = [stations[0], 0.5 * (stations[0] + stations[1]), stations[1]]
            .map(|station| cutting.motion(Flank::Drive, station).levels(&cutting.tool));
        let (wanted, top) = (
            cutting.top,
            levels
                .iter()
                .fold(cutting.top, |top, level| top.min(level[1])),
        );
        let cutting = Cutting { top, ..cutting }.centred(stations)?;
        let root = levels[0][0].max(levels[2][0]);
        fit_edge_chamfer(
            Member::Wheel,
            spec.body.edge_chamfer,
            [top - root, stations[1] - stations[0]],
            module,
        )?;
        let line = |[first, last]: [f64; 2]| {
            profile::Arc::line(
                Point::new(stations[0], first),
                Point::new(stations[1], last),
            )
        };
        let has_a_generated_root = cutting.lie.offset * cutting.lie.cos != 0.0;
        let bulge = if has_a_generated_root {
            (levels[0][0] + levels[2][0] - 2.0 * levels[1][0]) / (stations[1] - stations[0])
        } else {
            0.0
        };
        let samples = work::each(
            &Vec::from_iter(spaced(stations[0], stations[1], STATIONS)),
            |&station| sample(&cutting, station),
        );
        let teeth = Lofted {
            slicing: cutting.slicing,
            count: spec.teeth,
            module,
            stations,
            root: profile::Arc {
                bulge,
                ..line([levels[0][0], levels[2][0]])
            },
            top: line([top; 2]),
            chamfer: spec.body.edge_chamfer,
            thinning: 0.25 * source.design.backlash,
            has_a_generated_root,
            has_straight_feet: !cutting.lie.has_a_hand(),
            passes: vec![Arc::new(Shaping {
                shaper: tool.clone(),
                cutting: cutting.clone(),
            })],
            samples: samples.into_iter().collect::<Result<_>>()?,
            // Where the gear rolls on the shaper's tip, its fillet is a copy of that tip.
            tight_fillets: vec![cutting.rolling_station(tool.tooth.tip_height())],
            undercut_limit,
            pointing_limit,
            pitch_station: cutting.pitch_station(),
            addendum: top / module,
            known: Arc::default(),
            shop: figures::for_the_shop(source.design, &shaper, &cutting, root),
        };
        let (blank, rim) = blank::under(&teeth, spec)?;
        Ok(Self {
            teeth,
            blank,
            rim,
            shaper,
            cutting: Cutting {
                top: wanted,
                ..cutting
            },
            root,
            top,
            land_limit,
            inner_limits,
        })
    }

    /// The radius of a `station` on the pitch surface, as the spec gives it.
    fn radius(&self, station: f64) -> f64 {
        self.teeth.slicing.pitch_radius(station)
    }

    /// A `height` in words.
    fn level(&self, height: f64) -> String {
        format!(
            "{} {height:.3}",
            if self.cutting.lie.cos == 0.0 {
                "z ="
            } else {
                "a height of"
            }
        )
    }
}

fn sample(cutting: &Cutting, station: f64) -> Result<(f64, profile::Tooth)> {
    cutting
        .section(station)?
        .map(|cut| (station, cut.tooth))
        .ok_or_else(|| {
            let [radius, rolling] = [station, cutting.rolling_station(0.0)]
                .map(|station| cutting.slicing.pitch_radius(station));
            let key = if radius < rolling {
                "wheel.inner_radius"
            } else {
                "wheel.outer_radius"
            };
            Error::at(
                key,
                format!("nothing is left of the wheel's teeth at radius {radius:.3}"),
            )
            .with_hint(format!(
                "keep {key} nearer to the pitch radius, {rolling:.3}, or use less backlash"
            ))
        })
}

fn refuse_what_cannot_be_cut(design: &Design, spec: &GearSpec, cutting: &Cutting) -> Result<()> {
    let (root, top) = (
        cutting.lift - cutting.tool.tip_height(),
        cutting.top.min(cutting.lift - cutting.tool.root_height()),
    );
    let (lie, pitch_radius) = (cutting.lie, cutting.pitch_radius());
    // On a hollow cone the far side of the gear closes in on the shaper.
    let hollow = (-lie.cos).max(0.0)
        * (cutting.tool_radius() + cutting.tool.tip_height())
        * ROOM_IN_A_HOLLOW;
    let without_offset = Cutting {
        lie: Lie { offset: 0.0, ..lie },
        ..cutting.clone()
    }
    .least_radius()
    .max(hollow);
    if top - root < 0.01 * design.module {
        let message =
            format!("the shaper cuts down to z = {root:.3}, and the wheel's tips are at {top:.3}");
        Err(Error::at("wheel", message)
            .with_hint("check wheel.addendum and wheel.thickness_allowance"))
    } else if without_offset > pitch_radius {
        let (teeth, needed) = (spec.teeth, (2.0 * without_offset / cutting.module()).ceil());
        let message = format!(
            "wheel.teeth = {teeth} is too few for a shaper of {}",
            cutting.tool.frame.teeth
        );
        Err(Error::at("wheel.teeth", message).with_hint(format!(
            "use {needed} or more; teeth of a useful length need twice as many as the shaper"
        )))
    } else if cutting.least_radius() > pitch_radius || lie.offset.abs() > MOST_OFFSET * pitch_radius
    {
        let most = (0.5 * (pitch_radius - without_offset)).min(MOST_OFFSET * pitch_radius);
        let message = format!(
            "axis_offset = {} is so large that the shaper cuts across the teeth",
            lie.offset
        );
        Err(Error::at("axis_offset", message)
            .with_hint(format!("use {:.2} or less, either way", most - 0.005)))
    } else {
        Ok(())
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
        FlankSource::Clock(_) => return Err(Error::unsolved("clock teeth have no shaper")),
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
    let (sin, cos) = Some(design.shaft_angle.sin_cos())
        .filter(|(_, cos)| cos.abs() > SQUARE)
        .unwrap_or((1.0, 0.0));
    let lie = Lie {
        sin,
        cos,
        offset: design.axis_offset,
        helix: design.helix.tan(),
    };
    Ok(Cutting::new(
        thickened,
        lie,
        spec.teeth,
        tool.datum + feed,
        blank,
    ))
}

/// The radii at which the teeth begin and end: as the spec says, or from the `undercut` limit to the `thin` land.
fn radii(
    spec: &GearSpec,
    cutting: &Cutting,
    module: f64,
    undercut: Option<f64>,
    thin: Option<f64>,
) -> Result<[f64; 2]> {
    let (pitch_radius, least) = (
        cutting.slicing.pitch_radius(cutting.rolling_station(0.0)),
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
