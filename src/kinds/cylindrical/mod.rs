//! Gears on parallel axes, rings and racks: cut by a rack or a chain of shapers, and meshed in the plane.

mod chain;
mod checks;
mod choice;
mod figures;
mod hob_findings;
mod hobbing;
mod layout;
mod levers;
mod mating;
mod mounted;
mod novikov;
mod sides;
pub mod sizing;
mod solved;
mod source;
#[cfg(test)]
pub mod tests;
mod whole_face;

pub use chain::{TIP_RADIUS, ToolChain, Workpiece, rounded};
pub use layout::{Layout, Spacing, TightMesh};
pub use levers::{levers, tool_levers};
pub use source::{FlankSource, Frames, ToothSource};

use crate::check::Member;
use crate::envelope::Rolling;
use crate::error::Result;
use crate::figures::Findings;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numeric::spaced;
use crate::pair::{self, Limits, Pair, Planar};
use crate::part::{Blank, Part, Pass, Placing, Swept, Teeth};
use crate::profile::{Frame, Tooth};
use crate::spec::Design;
use kurbo::Affine;
use nalgebra::{Isometry3, Vector3};

/// Modules between the tips of two gears that cannot mesh, where they are shown side by side.
const APART: f64 = 0.2;
/// Sections across a helical face at which the wheel is centred between its flanks.
const CENTRING_STEPS: usize = 32;

/// A finished gear, ring or rack, with what its checks need to know of its making.
#[derive(Clone, Debug)]
pub struct Gear {
    pub member: Member,
    pub teeth: Swept,
    pub blank: Blank,
    /// Its section before a tip relief, if it has one.
    pub unrelieved: Option<Tooth>,
    /// The height of the tip before it was shortened, and the height that it was turned to, mm.
    pub tips: [f64; 2],
    pub finishing: Option<hobbing::Finishing>,
    /// If the foot of the flank was cut away: the height that it had reached down to.
    pub undercut: Option<f64>,
}

impl Gear {
    /// The pass that leaves its flank, after those that make that pass's tool.
    fn chain(&self) -> Vec<&Pass> {
        self.teeth.flank_pass().map_or_else(Vec::new, Pass::stages)
    }

    pub fn into_part(self, pose: Isometry3<f64>) -> Part {
        let centrode = self.teeth.tooth.frame.centrode;
        let noun = if centrode.is_line() {
            Some("rack")
        } else {
            centrode.is_ring().then_some("ring")
        };
        let sense = if self.member.family() == Member::Wheel && centrode.curvature > 0.0 {
            -1.0
        } else {
            1.0
        };
        let teeth = Teeth::Swept(Box::new(self.teeth));
        Part {
            member: self.member,
            noun,
            blank: self.blank,
            teeth,
            placing: Placing { pose, sense },
        }
    }
}

pub fn frames(design: &Design, wheel: fn(f64, u32) -> Frame) -> Frames {
    let frame = |member: Member, make: fn(f64, u32) -> Frame| {
        Some(make(design.pitch(), design.gear(member)?.teeth))
    };
    [
        frame(design.members[0], Frame::external),
        frame(design.members[1], wheel),
    ]
}

/// `wheel` makes the wheel's frame from a pitch and a number of teeth.
pub fn model(
    mut design: Design,
    wheel: fn(f64, u32) -> Frame,
    findings: &mut Findings,
) -> Result<Model> {
    let frames = frames(&design, wheel);
    if let Some(wanted) = design.profile.contact_ratio {
        design.profile = solved::profile_for_contact_ratio(&design, frames, wanted)?;
        let figures = &mut findings.figures.profile;
        (figures.addendum, figures.dedendum) = (design.profile.addendum, design.profile.dedendum);
    }
    let source = ToothSource::new(&design, frames)?;
    source.report_drawn_profile(findings)?;
    let layout = solved::tight_layout(&source, &mut findings.checks)?;
    let gears = source.gears(&layout)?;
    let mesh = source.mesh(&layout, &gears)?;
    source.report(&gears, mesh.as_ref(), findings)?;

    let (mut poses, mut pairs) = ([Isometry3::identity(); 2], Vec::new());
    if let [Some(pinion), Some(wheel)] = &gears {
        let teeth = [&pinion.teeth, &wheel.teeth];
        poses = assembled(teeth, mesh.as_ref())?;
        pairs.extend(
            mesh.filter(|_| !findings.is_lost())
                .map(|mesh| run(&design, teeth, mesh, findings))
                .transpose()?,
        );
    }
    let parts = gears
        .into_iter()
        .zip(poses)
        .filter_map(|(gear, pose)| Some(gear?.into_part(pose)))
        .collect();
    Ok(Model::new(design, parts, pairs))
}

pub fn transverse(
    design: &Design,
    wheel: fn(f64, u32) -> Frame,
) -> Result<Option<([Gear; 2], Mesh)>> {
    let source = ToothSource::new(design, frames(design, wheel))?;
    let layout = source.layout()?;
    let gears = source.gears(&layout)?;
    let (mesh, [pinion, wheel]) = (source.mesh(&layout, &gears)?, gears);
    Ok(pinion.zip(wheel).map(Into::into).zip(mesh))
}

pub fn rolling(design: &Design, wheel: fn(f64, u32) -> Frame) -> Result<Option<Rolling>> {
    let source = ToothSource::new(design, frames(design, wheel))?;
    Ok(source.motion(&source.layout()?))
}

/// Checks a pair as designed and as mounted.
pub fn run(
    design: &Design,
    gears: [&Swept; 2],
    mesh: Mesh,
    findings: &mut Findings,
) -> Result<Pair> {
    let (members, limits) = (design.members, limits(design, gears, &mesh));
    let mut checks = pair::as_designed(&mesh, limits)?;
    if mesh.lead.point_contact && mesh.points_of_contact().is_empty() {
        checks.push(pair::never_touch(
            "check the centre distance, the shifts and the addenda",
        ));
    }
    let mut figures = mesh.figures(
        design.module,
        design.load.as_ref().and_then(|load| load.speed),
    )?;
    for (own, member) in members.into_iter().enumerate() {
        findings.figures.parts.entry(member).active = mesh.active_flank(own);
    }
    let spare = 0.5 * (gears[0].width - gears[1].width).max(0.0);
    let mut pair = Pair {
        members,
        face: [spare, gears[0].width - spare],
        planar: None,
        spatial: None,
    };
    let mut planar = Planar {
        designed: mesh,
        mounted: None,
        skew: 0.0,
        lines: None,
    };
    if let Some(mounted) = mounted::Mounted::new(design, gears, &planar.designed)? {
        planar.lines =
            mounted.report(design, &planar.designed, limits, &mut checks, &mut figures)?;
        (planar.mounted, planar.skew) = (Some(mounted.mating.mesh.clone()), mounted.mating.skew);
        (pair.face, pair.spatial) = (mounted.mating.face, Some(mounted.spatial));
    }
    if limits.runs_free {
        // Such teeth never share the drive, however long they are side by side.
        figures.contact_ratio = None;
        figures
            .mounted
            .iter_mut()
            .for_each(|mounted| mounted.contact_ratio = None);
    }
    findings.checks.extend(checks);
    findings.figures.pair(members).mesh = figures;
    Ok(Pair {
        planar: Some(planar),
        ..pair
    })
}

fn limits(design: &Design, [pinion, wheel]: [&Swept; 2], mesh: &Mesh) -> Limits {
    let (usual, offset) = (Limits::of(design, design.members), mesh.motion.offset);
    let rolls_on_its_datum = offset.abs() < usual.noise || mesh.motion.work.centrode.is_line();
    let racks_fit = (pinion.datum + wheel.datum - offset).abs() < usual.noise && rolls_on_its_datum;
    // Relief explains a transmission error only on flanks that are conjugate without it.
    let is_conjugate = design.is_involute() || design.profile.on.is_some() || racks_fit;
    Limits {
        relieved: usual.relieved && is_conjugate,
        ..usual
    }
}

/// The two gears with the middles of their faces level: in `mesh`, or apart if they have none.
pub fn assembled([pinion, wheel]: [&Swept; 2], mesh: Option<&Mesh>) -> Result<[Isometry3<f64>; 2]> {
    let [first, second] = match mesh {
        Some(mesh) => {
            let (middle, shared) = (0.5 * pinion.width, 0.5 * pinion.width.min(wheel.width));
            let sections = spaced(
                middle - shared,
                middle + shared,
                if pinion.helix == 0.0 {
                    0
                } else {
                    CENTRING_STEPS
                },
            );
            let lag =
                mesh.centring_lag(&sections.map(|z| pinion.lead_at(z)).collect::<Vec<f64>>())?;
            [
                mesh.motion.placements(0.0)[0],
                mesh.motion.placements(-lag)[1],
            ]
        }
        None => {
            let offset =
                pinion.tooth.tip_height() + wheel.tooth.tip_height() + APART * pinion.module;
            Rolling::new(pinion.tooth.frame, wheel.tooth.frame, offset).placements(0.0)
        }
    };
    // It is the middle sections that must mesh, so the wheel makes up for the difference in lead.
    let middle = 0.5 * wheel.width;
    let second = second
        * wheel
            .tooth
            .frame
            .advance(wheel.lead_at(middle) * (pinion.width / wheel.width - 1.0));
    let lifted = |map: Affine, z: f64| {
        let [cos, sin, _, _, x, y] = map.as_coeffs();
        Isometry3::new(Vector3::new(x, y, z), sin.atan2(cos) * Vector3::z())
    };
    Ok([
        lifted(first, 0.0),
        lifted(second, 0.5 * pinion.width - middle),
    ])
}
