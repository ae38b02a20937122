//! A design worked out: its gears, and how they mesh.

use crate::check::{Check, Findings, Member};
use crate::contact::Mounted;
use crate::error::{Error, Result};
use crate::face::FaceGear;
use crate::gear::{Gear, Layout, Maker};
use crate::mesh::{Lead, Limits, Mesh};
use crate::numeric::{root_within, spaced};
use crate::profile::Tip;
use crate::spec::{Design, Kind, Profile, Shift};
use serde_json::json;
use std::f64::consts::PI;

/// The geometry of a design, and what was found out about it.
#[derive(Clone, Debug)]
pub struct Model {
    /// With the addendum filled in where it was solved for.
    pub design: Design,
    /// The pinion and the wheel, each if it is there and is not a face gear.
    pub gears: [Option<Gear>; 2],
    /// The transverse mesh as designed, if two such gears have flanks to mesh with.
    pub mesh: Option<Mesh>,
    /// The contact in 3D, for teeth that are Novikov, modified or mounted with errors.
    pub mounted: Option<Mounted>,
    pub face: Option<FaceGear>,
}

impl Model {
    pub fn new(mut design: Design) -> Result<(Self, Findings)> {
        let mut findings = Findings::default();
        if let Some(wanted) = design.profile.contact_ratio {
            design.profile = profile_for_contact_ratio(&design, wanted)?;
            findings.add_figures(
                json!({ "profile": { "addendum": design.profile.addendum, "dedendum": design.profile.dedendum } }),
            );
        }
        let maker = Maker::new(&design)?;
        let layout = tight_layout(&maker)?;
        let gears = maker.gears(&layout)?;
        let mesh = mesh_of(&maker, &layout, &gears);
        findings.add(gear_findings(&maker, &gears, mesh.as_ref()));
        let mut mounted = None;
        if let ([Some(pinion), Some(wheel)], Some(mesh)) = (&gears, &mesh) {
            let limits = limits(&design, pinion.datum + wheel.datum, layout.offset);
            findings.add(Findings {
                checks: mesh.checks(limits),
                figures: mesh.figures(design.module, design.load.as_ref().and_then(|load| load.speed)),
            });
            mounted = Mounted::new(&design, [pinion, wheel], mesh, limits).map(|(mounted, found)| {
                findings.add(found);
                mounted
            });
        }
        let mut face = None;
        if design.kind == Kind::Face && design.gear(Member::Wheel).is_some() {
            let (gear, found) = FaceGear::new(&maker, gears[0].as_ref())?;
            findings.add(found);
            face = Some(gear);
        }
        Ok((Self { design, gears, mesh, mounted, face }, findings))
    }

    pub fn gear(&self, member: Member) -> Option<&Gear> {
        self.gears[member.index()].as_ref()
    }
}

/// `datums` is the sum of the two gears' datum heights, and `offset` how far apart they are mounted.
fn limits(design: &Design, datums: f64, offset: f64) -> Limits {
    let usual @ Limits { noise, .. } = Limits::of(design);
    let racks_fit = (datums - offset).abs() < noise && (offset.abs() < noise || design.kind == Kind::Rack);
    // Relief explains a transmission error only on flanks that are conjugate without it.
    let is_conjugate = design.profile.is_involute() || design.profile.on.is_some() || racks_fit;
    Limits { relieved: usual.relieved && is_conjugate, ..usual }
}

/// The transverse mesh of a pair that has flanks to mesh with.
pub fn mesh_of(maker: &Maker, layout: &Layout, gears: &[Option<Gear>; 2]) -> Option<Mesh> {
    let ([Some(pinion), Some(wheel)], design) = (gears, maker.design()) else { return None };
    let width = pinion.width.min(wheel.width) * if design.herringbone { 0.5 } else { 1.0 };
    let overlap_ratio = width * design.helix.sin().abs() / (PI * design.module);
    let lead = Lead { helix: design.helix, overlap_ratio, point_contact: design.profile.novikov().is_some() };
    let has_flanks = |gear: &Gear| gear.tooth.tip != Tip::Severed && gear.tooth.form_height().is_some();
    maker
        .motion(layout)
        .filter(|_| has_flanks(pinion) && has_flanks(wheel))
        .map(|motion| Mesh::new(&pinion.tooth, &wheel.tooth, motion, lead))
}

fn gear_findings(maker: &Maker, gears: &[Option<Gear>; 2], mesh: Option<&Mesh>) -> Findings {
    let mut findings = Findings::default();
    let shop = if let Maker::Rack(shop) = maker { Some(shop) } else { None };
    if let (Some(shop), [Some(pinion), Some(wheel)]) = (shop, gears) {
        findings.checks.extend(shop.parity_check([pinion.stages.len(), wheel.stages.len()]));
    }
    for gear in gears.iter().flatten() {
        let (member, is_pinion) = (gear.member, gear.member == Member::Pinion);
        let mate = mesh.map(|mesh| {
            (&mesh.teeth[member.mate().index()], if is_pinion { mesh.motion.reversed() } else { mesh.motion })
        });
        let is_chosen = gear.tooth.frame.centrode.is_ring()
            && maker.design().gear(member).is_some_and(|spec| spec.cutters.is_empty());
        let figures = gear.figures(shop.map(|shop| shop.first_rack(member, gear.stages.len())), is_chosen);
        findings.checks.extend(gear.checks(maker, mate));
        if let Some(last) = gear.tools().last().filter(|_| is_chosen) {
            let message =
                format!("a shaper of {} teeth was chosen to cut it; name another in `cutters`", last.frame.teeth);
            findings.checks.push(Check::pass("cutter", message).on(member));
        }
        findings.add_figures(serde_json::Value::Object([(member.name().to_owned(), figures)].into_iter().collect()));
    }
    findings
}

/// The layout in which the unthinned teeth mesh tightly, where the spec leaves it free.
///
/// The formula behind [`Maker::layout`] is exact for involutes and for shifts that cancel. Other
/// pairs are moved, or their free shift is, until their real outlines just touch.
fn tight_layout(maker: &Maker) -> Result<Layout> {
    let (design, guess) = (maker.design(), maker.layout()?);
    let free_shift =
        Member::BOTH.into_iter().rfind(|&member| design.gear(member).is_some_and(|gear| gear.shift == Shift::Auto));
    let is_exact =
        design.profile.is_involute() || design.profile.on.is_some() || design.kind == Kind::Rack || guess.offset == 0.0;
    if is_exact || (design.centre_distance.is_some() && free_shift.is_none()) {
        return Ok(guess);
    }
    let mut unthinned = Design { backlash: 0.0, ..design.clone() };
    for gear in unthinned.gears.iter_mut().flatten() {
        (gear.thickness_allowance, gear.tip_relief) = (0.0, None);
    }
    let maker = Maker::new(&unthinned)?;
    // `slack` is in modules, and positive loosens the mesh.
    let moved = |slack: f64| {
        let mut layout = guess;
        match free_shift.filter(|_| design.centre_distance.is_some()) {
            Some(Member::Wheel) if design.kind == Kind::Internal => layout.shifts[1] += slack,
            Some(member) => layout.shifts[member.index()] -= slack,
            None => layout.offset += slack * design.module,
        }
        layout
    };
    let backlash = |slack: f64| mesh_of(&maker, &moved(slack), &maker.gears(&moved(slack)).ok()?)?.play.backlash;
    let Some(first) = backlash(0.0) else { return Ok(guess) };
    let tries = [1.5, 3.0, 8.0, 30.0].map(|factor| (-factor * first / design.module).clamp(-1.0, 1.0));
    let bracket =
        tries.into_iter().find_map(|slack| Some((slack, backlash(slack).filter(|other| other * first <= 0.0)?)));
    Ok(bracket
        .map_or(guess, |other| moved(root_within(|slack| backlash(slack).unwrap_or(0.0), (0.0, first), other, 1e-6))))
}

/// The profile with the least addendum that gives the `wanted` transverse contact ratio.
fn profile_for_contact_ratio(design: &Design, wanted: f64) -> Result<Profile> {
    let with_addendum = |addendum: f64| {
        let dedendum = design.profile.dedendum.unwrap_or(addendum + (0.25 * addendum).max(0.1));
        Profile { addendum: Some(addendum), dedendum: Some(dedendum), ..design.profile.clone() }
    };
    let ratio = |addendum: f64| -> Result<f64> {
        let trial = Design { profile: with_addendum(addendum), ..design.clone() };
        let maker = Maker::new(&trial)?;
        let layout = maker.layout()?;
        Ok(mesh_of(&maker, &layout, &maker.gears(&layout)?).map_or(0.0, |mesh| mesh.path().contact_ratio()))
    };
    let (mut below, mut best, mut refusal) = ((0.0, -wanted), None::<(f64, f64)>, None);
    for addendum in spaced(0.0, design.profile.dedendum.unwrap_or(2.5), 50).skip(1) {
        match ratio(addendum) {
            Ok(found) if found >= wanted => {
                let excess = |addendum: f64| ratio(addendum).unwrap_or(0.0) - wanted;
                return Ok(with_addendum(root_within(excess, below, (addendum, found - wanted), 1e-10)));
            }
            Ok(found) => {
                below = (addendum, found - wanted);
                best = best.filter(|best| best.1 >= found).or(Some((addendum, found)));
            }
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    let (addendum, most) = match (best, refusal) {
        (None, Some(error)) => return Err(error),
        (best, _) => best.unwrap_or_default(),
    };
    Err(Error::at(
        "profile.contact_ratio",
        format!(
            "no addendum gives profile.contact_ratio = {wanted}: the most is {most:.3}, at an addendum of {addendum:.3}"
        ),
    )
    .with_hint("ask for less, or change the pressure angle, the radius or the dedendum"))
}
