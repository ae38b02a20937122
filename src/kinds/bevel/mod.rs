//! Bevel gears, straight, spiral and Zerol: the envelope of a crown gear that rolls on the pitch cone.
//!
//! A gear's apex is the origin, +Z runs to its back, and a tooth is centred on +X in the middle of the face. Each back
//! cone, laid flat, holds a section that the ordinary generator cuts and trims.

mod blank;
mod checks;
mod clearance;
mod cones;
mod crown;
mod cutting;
mod depths;
mod figures;
mod flank;
mod levers;
mod mating;
mod motion;
mod running;
pub mod sizing;
#[cfg(test)]
mod tests;

pub use levers::levers;

use super::cylindrical::ToothSource;
use crate::check::Member;
use crate::error::{Error, Result};
use crate::figures::Findings;
use crate::model::Model;
use crate::numeric::{spaced, try_last_that_holds};
use crate::part::{Blank, Lofted, Part, Placing, SpatialPass, Teeth, fit_edge_chamfer};
use crate::profile;
use crate::spec::{Design, GearSpec, Kind, Mounting, Shift};
use crate::work;
use cones::PitchCones;
use crown::{Crown, CrownOrder};
use cutting::Generating;
use kurbo::Point;
use nalgebra::{Isometry3, Vector3};
use std::f64::consts::PI;
use std::sync::Arc;

/// The sections that are kept for the checks, from the toe to the heel.
const SECTIONS: usize = 7;
/// A virtual gear of more teeth than this is a rack to its mate.
const MOST_VIRTUAL_TEETH: f64 = 2000.0;

/// A finished bevel gear, with what its checks need to know of its making.
struct BevelGear {
    member: Member,
    teeth: Lofted,
    blank: Blank,
    pass: Arc<Generating>,
    /// Modules.
    shift: f64,
    /// Whether each of its samples is undercut.
    undercut: Vec<bool>,
}

pub fn model(design: Design, findings: &mut Findings) -> Result<Model> {
    let specs = both_gears(&design)?;
    let pair = PitchCones::new(&design, specs)?;
    let of_the_rack = depths::of_the_rack(&design, &pair)?;
    let source = ToothSource::new(&of_the_rack, [None, None])?;
    source.report_drawn_profile(findings)?;
    let chain = source
        .chain()
        .ok_or_else(|| Error::unsolved("a crown gear has no rack"))?;
    let rack = |member: Member| -> Result<_> {
        let own = chain
            .rack
            .for_one_gear(&of_the_rack, member, &specs[member.index()].tooling)?;
        Ok(depths::with_its_rounding(&of_the_rack, &own, member))
    };
    let racks = [rack(Member::Pinion)?, rack(Member::Wheel)?];
    let mut orders = Member::BOTH.map(|member| CrownOrder {
        design: &of_the_rack,
        rack: &racks[member.index()],
        pair: &pair,
        member,
        spec: specs[member.index()],
        shift: 0.0,
    });
    [orders[0].shift, orders[1].shift] = depths::shifts(orders.each_ref())?;

    let crowns = [Crown::new(&orders[0])?, Crown::new(&orders[1])?];
    let cut = |own: usize| BevelGear::cut(&orders[own], &crowns[own], &crowns[1 - own]);
    let (pinion, wheel) = work::join(|| cut(0), || cut(1));
    let gears = [pinion?, wheel?];
    refuse_cones_that_wrap_round(&design, &gears)?;
    findings.figures.teeth_in_words = Some(figures::in_words(&design, &pair));
    findings.checks.extend(checks::of_the_pair(&pair, specs[0]));
    for gear in &gears {
        findings.checks.extend(gear.checks()?);
        findings.figures.parts.set(gear.member, gear.figures()?);
    }
    let pair_run = (!findings.is_lost()).then(|| running::run(&design, &gears, findings));
    let pairs = Vec::from_iter(pair_run.transpose()?);

    // With the wheel unturned, a space of the pinion is over the tooth on +X.
    let pose = mating::pose(design.shaft_angle, &Mounting::default())
        * Isometry3::rotation(-PI / f64::from(specs[0].teeth) * Vector3::z());
    let placings = [
        Placing { pose, sense: 1.0 },
        Placing {
            sense: -1.0,
            ..Placing::alone()
        },
    ];
    let part = |(mut gear, placing): (BevelGear, Placing)| {
        gear.teeth.shop.rows = gear.rows(design.shaft_angle);
        Part {
            member: gear.member,
            noun: Some(figures::noun(&pair)),
            blank: gear.blank,
            teeth: Teeth::Lofted(Box::new(gear.teeth)),
            placing,
        }
    };
    let parts = gears.into_iter().zip(placings).map(part).collect();
    Ok(Model::new(design, parts, pairs))
}

/// Turns a `standard` design into the virtual cylindrical pair of the `model`: its back cones at mid-face, laid flat.
pub fn develop(model: &Model, standard: &mut Design) {
    for (gear, teeth) in standard
        .gears
        .iter_mut()
        .flatten()
        .zip(model.parts.iter().filter_map(Part::lofted))
    {
        gear.teeth = (f64::from(teeth.count) / teeth.slicing.up.x)
            .min(MOST_VIRTUAL_TEETH)
            .round() as u32;
        gear.shift = Shift::Given(
            teeth
                .flank_tool()
                .map_or(0.0, |tool| tool.datum / teeth.module),
        );
        (gear.face_width, gear.face_width_assumed) = (teeth.stations[1] - teeth.stations[0], false);
    }
    if let Some(mesh) = model.pairs.first().and_then(|pair| pair.spatial.as_ref()) {
        standard.module = mesh.mating.module();
    }
    standard.kind = Kind::External;
}

fn both_gears(design: &Design) -> Result<[&GearSpec; 2]> {
    let spec = |member: Member| {
        design.gear(member).ok_or_else(|| {
            Error::at(
                member.name(),
                format!(
                    "the spec has no {member}, and a bevel gear's cone depends on its mate's teeth"
                ),
            )
            .with_hint(format!("add a [{member}] table with `teeth = 20`"))
            .of_the_keys()
        })
    };
    Ok([spec(Member::Pinion)?, spec(Member::Wheel)?])
}

/// Two flat cones that face each other would mesh on the far side too, where they move apart.
fn refuse_cones_that_wrap_round(design: &Design, gears: &[BevelGear; 2]) -> Result<()> {
    let tips: f64 = gears
        .iter()
        .map(|gear| {
            (gear.pass.top[0] / gear.teeth.stations[0])
                .max(gear.pass.top[1] / gear.teeth.stations[1])
                .atan()
        })
        .sum();
    if design.shaft_angle + 0.5 * tips < PI {
        return Ok(());
    }
    let message = format!(
        "at shaft_angle = {:.4} the tips meet on the far side of the apex too",
        design.shaft_angle.to_degrees()
    );
    Err(Error::at("shaft_angle", message).with_hint(format!(
        "use {:.0} or less, or more teeth",
        (PI - 0.5 * tips).to_degrees() - 1.0
    )))
}

impl BevelGear {
    fn cut(order: &CrownOrder, crown: &Crown, mate: &Crown) -> Result<Self> {
        let CrownOrder {
            design,
            pair,
            member,
            spec,
            shift,
            ..
        } = *order;
        let [toe, heel] = pair.stations;
        let pass = Arc::new(Generating::new(
            crown.clone(),
            *pair,
            shift * design.module,
            face_cone(order, crown, mate),
            spec.crowning,
        )?);
        let cut_at = |station: f64| {
            pass.cut(station)?.ok_or_else(|| {
                let message = format!(
                    "nothing is left of the {member}'s teeth at a cone distance of {station:.3}"
                );
                Error::at(format!("{member}.teeth"), message)
                    .with_hint("use more teeth, a narrower face, or less backlash and crowning")
            })
        };
        let cuts: Vec<_> = spaced(toe, heel, SECTIONS - 1)
            .map(|station| Ok((station, cut_at(station)?)))
            .collect::<Result<_>>()?;
        let undercut: Vec<bool> = cuts.iter().map(|(_, cut)| cut.undercut.is_some()).collect();
        let undercut_limit = match undercut.iter().rposition(|&is| is) {
            Some(last) if last + 1 < SECTIONS => Some(try_last_that_holds(
                |station| Ok(cut_at(station)?.undercut.is_some()),
                cuts[last].0,
                cuts[last + 1].0,
                12,
            )?),
            last => last.map(|_| heel),
        };
        let line = |[first, last]: [f64; 2]| {
            profile::Arc::line(Point::new(toe, first), Point::new(heel, last))
        };
        let root = [0, SECTIONS - 1].map(|end| cuts[end].1.tooth.root_height());
        fit_edge_chamfer(
            member,
            spec.body.edge_chamfer,
            [pass.top[0] - root[0], pair.width()],
            design.module,
        )?;
        let teeth = Lofted {
            slicing: crown.slicing,
            count: spec.teeth,
            module: design.module,
            stations: pair.stations,
            root: line(root),
            top: line(pass.top),
            chamfer: spec.body.edge_chamfer,
            thinning: 0.0,
            has_a_generated_root: false,
            has_straight_feet: pair.spiral.is_none() && !pass.is_crowned(),
            passes: vec![pass.clone()],
            samples: cuts
                .into_iter()
                .map(|(station, cut)| (station, cut.tooth))
                .collect(),
            tight_fillets: Vec::new(),
            undercut_limit,
            pointing_limit: None,
            pitch_station: heel,
            addendum: crown.addendum / design.module - shift,
            known: Arc::default(),
            shop: figures::for_the_shop(design, pair),
        };
        Ok(Self {
            member,
            blank: blank::under(&teeth, spec, member, pair.module)?,
            teeth,
            pass,
            shift,
            undercut,
        })
    }
}

/// The blank's height at the toe and at the heel. It is turned down to where the crown gear's root would top it.
fn face_cone(order: &CrownOrder, crown: &Crown, mate: &Crown) -> [f64; 2] {
    let ([toe, heel], most) = (order.pair.stations, -crown.tool.root_height());
    let top = crown.addendum.min(most);
    match (order.pair.spiral, order.design.bevel.has_uniform_clearance) {
        (Some(_), _) => [top; 2],
        (None, true) => [
            (top - (1.0 - toe / heel) * mate.tool.tip_height()).min(most * toe / heel),
            top,
        ],
        (None, false) => [top * toe / heel, top],
    }
}
