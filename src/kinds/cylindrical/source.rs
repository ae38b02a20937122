//! Makes the gears of a design: cuts them, turns their tips, and thins and relieves their flanks.

use super::hobbing::{Finisher, Finishing};
use super::layout::Layout;
use super::sides::{Shaped, SideShaping};
use super::{Gear, ToolChain, Workpiece};
use crate::check::Member;
use crate::envelope::{self, Cut, Rolling};
use crate::error::{Error, Result};
use crate::mesh::{Mesh, Overlap};
use crate::part::{Blank, DerivedTool, Pass, Swept, Tool};
use crate::profile::{Flank, Frame, OwnFlank, Tooth, clock};
use crate::spec::{Design, GearSpec};
use std::f64::consts::PI;

/// A tip that is too high by less than this many modules is not shortened.
const ROUNDING: f64 = 1e-9;

/// The pinion's and the wheel's, each if the design has it on an axis parallel to its tool's.
pub type Frames = [Option<Frame>; 2];

/// Where a design's teeth come from.
pub struct ToothSource<'a> {
    pub design: &'a Design,
    pub frames: Frames,
    pub flank: FlankSource<'a>,
}

pub enum FlankSource<'a> {
    Rack(Box<ToolChain<'a>>),
    /// One member's flank is given.
    Own(Member, Box<OwnFlank>),
    /// Both gears' are.
    Clock(Box<[Tooth; 2]>),
}

/// A gear as it comes off the machine.
struct Rough<'a> {
    spec: &'a GearSpec,
    /// What the last pass would leave of the blank by itself, without a chamfer.
    cut: Cut,
    passes: Vec<Pass>,
    finishing: Option<Finishing>,
    datum: f64,
    /// As in [`Gear`].
    tips: [f64; 2],
    /// The root clearance that its tip is meant to have, mm.
    clearance: f64,
}

impl<'a> ToothSource<'a> {
    pub fn new(design: &'a Design, frames: Frames) -> Result<Self> {
        if design.profile.is_for_a_clock() {
            return Ok(Self {
                design,
                frames,
                flank: FlankSource::Clock(Box::new(clock::teeth(design, frames)?)),
            });
        }
        let Some(member) = design.profile.on else {
            return Ok(Self {
                design,
                frames,
                flank: FlankSource::Rack(Box::new(ToolChain::new(design, frames)?)),
            });
        };
        let (spec, frame) = design
            .gear(member)
            .zip(frames[design.slot(member)])
            .ok_or_else(|| {
                Error::at(
                    "profile.on",
                    format!(
                        "profile.on = \"{member}\", but the design has no cylindrical {member}"
                    ),
                )
                .with_hint(format!(
                    "add a cylindrical [{member}], or give the flank on the {}",
                    design.mate(member)
                ))
            })?;
        let flank = OwnFlank::new(design, frame, given_tip(spec, frame, design.module))?;
        Ok(Self {
            design,
            frames,
            flank: FlankSource::Own(member, Box::new(flank)),
        })
    }

    /// The chain of tools, if the profile is on the rack.
    pub fn chain(&self) -> Option<&ToolChain<'a>> {
        if let FlankSource::Rack(chain) = &self.flank {
            Some(chain)
        } else {
            None
        }
    }

    /// The shifts and the centre distance that the spec gives or implies.
    pub fn layout(&self) -> Result<Layout> {
        let layout = match &self.flank {
            FlankSource::Rack(chain) => Layout::new(chain)?,
            FlankSource::Own(..) | FlankSource::Clock(_) => {
                let frames = self.frames[0]
                    .zip(self.frames[1])
                    .zip(self.design.centre_distance);
                let offset = frames.map_or(0.0, |((pinion, wheel), distance)| {
                    Rolling::at_distance(pinion, wheel, distance).offset
                });
                Layout {
                    offset,
                    ..Layout::default()
                }
            }
        };
        match (self.motion(&layout), self.design.centre_distance) {
            (Some(motion), Some(distance))
                if layout.offset.abs() > 15.0 * self.design.module
                    || !(0.25..4.0).contains(&motion.scale) =>
            {
                let own = Rolling::new(motion.tool, motion.work, 0.0).centre_distance();
                Err(Error::at(
                    "centre_distance",
                    format!(
                        "centre_distance = {distance} is far from any at which these teeth meet"
                    ),
                )
                .with_hint(format!(
                    "unshifted they mesh at {own:.3}; leave it out to have it worked out"
                )))
            }
            _ => Ok(layout),
        }
    }

    /// How the pinion rolls on the wheel, if both are there and cylindrical.
    pub fn motion(&self, layout: &Layout) -> Option<Rolling> {
        Some(Rolling::new(
            self.frames[0]?,
            self.frames[1]?,
            layout.offset,
        ))
    }

    /// The transverse mesh of a pair that has flanks to mesh with.
    pub fn mesh(&self, layout: &Layout, gears: &[Option<Gear>; 2]) -> Result<Option<Mesh>> {
        let (
            [
                Some(Gear { teeth: pinion, .. }),
                Some(Gear { teeth: wheel, .. }),
            ],
            design,
        ) = (gears, self.design)
        else {
            return Ok(None);
        };
        let width = pinion.hand_width().min(wheel.hand_width());
        let overlap_ratio = width * design.helix.sin().abs() / (PI * design.module);
        let unrelieved =
            [0, 1].map(|own| Some(gears[own].as_ref()?.unrelieved.as_ref()?.side(Flank::Drive)));
        let lead = Overlap {
            helix: design.helix,
            overlap_ratio,
            point_contact: design.profile.novikov().is_some(),
        };
        let motion = self
            .motion(layout)
            .filter(|_| pinion.tooth.has_flanks() && wheel.tooth.has_flanks());
        motion
            .map(|motion| {
                Mesh::new(&pinion.tooth, &wheel.tooth, motion, lead)?.with_unrelieved(unrelieved)
            })
            .transpose()
    }

    /// The pinion and the wheel, each if the design has it as a cylindrical gear or a rack.
    pub fn gears(&self, layout: &Layout) -> Result<[Option<Gear>; 2]> {
        let motion = self.motion(layout);
        let pinion = self.rough(self.design.members[0], layout, None)?;
        let met = pinion
            .as_ref()
            .zip(motion)
            .and_then(|(pinion, motion)| met_on_the_ring(&pinion.cut.tooth, &motion));
        let roughs = [pinion, self.rough(self.design.members[1], layout, met)?];
        let roots = roughs
            .each_ref()
            .map(|rough| rough.as_ref().map(Rough::root));
        let mut gears = [None, None];
        for (own, (member, rough)) in self.design.members.into_iter().zip(roughs).enumerate() {
            let Some(mut rough) = rough else { continue };
            if let Some(tips) = layout.tips {
                rough.shorten(self.design, tips[own], rough.root());
            }
            if let Some(mate_root) = roots[1 - own] {
                rough.shorten(
                    self.design,
                    layout.offset - mate_root - rough.clearance,
                    rough.root(),
                );
            }
            gears[own] = Some(self.finished(
                member,
                rough,
                layout,
                motion.map_or(1.0, |motion| motion.scale),
            )?);
        }
        Ok(gears)
    }

    /// `met` is the range of heights on a ring that the pinion's flank can meet.
    fn rough(
        &self,
        member: Member,
        layout: &Layout,
        met: Option<[f64; 2]>,
    ) -> Result<Option<Rough<'a>>> {
        let (design, frames) = (self.design, self.frames);
        let Some((spec, frame)) = design.gear(member).zip(frames[design.slot(member)]) else {
            return Ok(None);
        };
        match &self.flank {
            FlankSource::Rack(chain) => {
                let work =
                    chain.workpiece(member, spec, frame, layout.shifts[design.slot(member)])?;
                let turned = shortened(
                    design,
                    spec,
                    work.blank,
                    met.map_or(f64::MAX, |[_, highest]| highest),
                    work.datum - chain.dedendum(member, member),
                );
                let pass = match met.filter(|_| spec.cutters.is_empty()) {
                    Some([lowest, _]) => chain.with_chosen_cutter(
                        &Workpiece {
                            blank: turned,
                            ..work
                        },
                        frame,
                        Some(lowest),
                    )?,
                    None => chain.pass(
                        &Workpiece {
                            blank: turned,
                            ..work
                        },
                        frame,
                    )?,
                };
                let family = chain.family(member, pass.stages().len());
                let mates = if design.gear(design.mate(member)).is_some() {
                    design.mate(member)
                } else {
                    member
                };
                let clearance = chain.dedendum(mates, family.other_family())
                    - chain.rack.family(family).addendum;
                let (mut passes, mut finishing) = (vec![pass], None);
                if spec.tooling.stock > 0.0 {
                    let (pass, set) = Finisher::new(chain, &work, &spec.tooling, &passes[0])
                        .pass(spec.tooling.finishing_depth)?;
                    finishing = Some(set);
                    passes.push(pass);
                }
                let cut = passes[passes.len() - 1].cut.clone();
                Ok(Some(Rough {
                    spec,
                    cut,
                    passes,
                    finishing,
                    datum: work.datum,
                    tips: [work.blank, turned],
                    clearance,
                }))
            }
            FlankSource::Clock(teeth) => {
                let whole = &teeth[design.slot(member)];
                let tooth = whole
                    .topped(given_tip(spec, frame, design.module).unwrap_or(f64::MAX))
                    .ok_or_else(|| no_tooth(member))?;
                let tips = [tooth.tip_height(); 2];
                Ok(Some(Rough {
                    spec,
                    cut: Cut {
                        tooth,
                        undercut: None,
                    },
                    passes: Vec::new(),
                    finishing: None,
                    datum: 0.0,
                    tips,
                    clearance: 0.0,
                }))
            }
            FlankSource::Own(given, flank) => {
                let tip = |member: Member, spec: &GearSpec, frame: Frame| {
                    given_tip(spec, frame, design.module)
                        .unwrap_or(flank.addenda[usize::from(member != *given)])
                };
                let tool = flank.tool()?;
                let gear = design
                    .gear(*given)
                    .and_then(|spec| flank.tooth(tip(*given, spec, tool.frame)))
                    .ok_or_else(|| no_tooth(*given))?;
                let (blank, motion) = (
                    tip(member, spec, frame),
                    Rolling::new(tool.frame, frame, layout.offset),
                );
                let (cut, passes) = if member == *given {
                    (
                        Cut {
                            tooth: gear,
                            undercut: None,
                        },
                        Vec::new(),
                    )
                } else {
                    let cut = envelope::mate(&gear, &tool, &motion, blank)?
                        .ok_or_else(|| no_tooth(member))?;
                    (
                        cut.clone(),
                        vec![Pass {
                            tool: Tool::plain(tool),
                            motion,
                            blank,
                            cut,
                        }],
                    )
                };
                let clearance = if member == *given {
                    0.0
                } else {
                    (flank.dedendum - flank.addenda[0]).min(-flank.root_height() - flank.addenda[1])
                };
                Ok(Some(Rough {
                    spec,
                    cut,
                    passes,
                    finishing: None,
                    datum: 0.0,
                    tips: [blank; 2],
                    clearance,
                }))
            }
        }
    }

    fn finished(&self, member: Member, rough: Rough, layout: &Layout, scale: f64) -> Result<Gear> {
        let (
            design,
            Rough {
                spec,
                cut,
                passes,
                finishing,
                datum,
                tips,
                ..
            },
        ) = (self.design, rough);
        let (frame, thinning) = (
            cut.tooth.frame,
            layout
                .thinnings
                .map_or(0.25 * design.backlash / scale, |each| {
                    each[design.slot(member)]
                }),
        );
        let shaping = SideShaping {
            source: self,
            member,
            spec,
            tip: tips[1],
            thinning,
        };
        let Shaped {
            tooth,
            unrelieved,
            relief_start,
            passes,
            roughed,
            notch,
            undercut,
        } = shaping.shaped(cut, passes)?;
        // A gear's helix has its mate's hand only inside a ring.
        let hand =
            if design.slot(member) == 1 && !frame.centrode.is_ring() && !frame.centrode.is_line() {
                -1.0
            } else {
                1.0
            };
        let leverage = match design.profile.novikov() {
            Some(_) => (design.profile.pressure_angles[0].tan() / design.helix.cos())
                .atan()
                .cos(),
            None => tooth.side(Flank::Drive).at_height(0.0).normal.x.max(0.3),
        };
        let derived = match &self.flank {
            FlankSource::Rack(_) | FlankSource::Clock(_) => None,
            FlankSource::Own(..) => self.derived_tool(member, spec, &tooth)?,
        };

        let teeth = Swept {
            module: design.module,
            shift: layout.shifts[design.slot(member)],
            datum,
            thinning,
            helix: hand * design.helix + 0.0,
            thread: None,
            rows: Vec::new(),
            herringbone: design.herringbone,
            width: spec.face_width,
            gap: design.herringbone_gap,
            chamfer: spec.body.edge_chamfer,
            crowning: spec.crowning / leverage,
            relief_start,
            roughed,
            notch,
            passes,
            derived,
            tooth,
        };
        Ok(Gear {
            member,
            blank: Blank::under(spec, member, &teeth)?,
            teeth,
            unrelieved,
            tips,
            finishing,
            undercut: undercut.filter(|&height| height < tips[1]),
        })
    }

    fn derived_tool(
        &self,
        member: Member,
        spec: &GearSpec,
        tooth: &Tooth,
    ) -> Result<Option<DerivedTool>> {
        let (design, key) = (self.design, format!("{member}.cutters"));
        let teeth = match spec.cutters[..] {
            [] => None,
            [only] if !tooth.frame.centrode.is_ring() || only.teeth < spec.teeth => {
                Some(only.teeth)
            }
            _ => {
                return Err(Error::at(
                    &key,
                    format!("with the flank on a gear, {key} names the one shaper to derive, and it must fit"),
                )
                .with_hint(format!("write cutters = [{}], or leave it out", (spec.teeth * 3 / 5).max(3))));
            }
        };
        DerivedTool::new(
            tooth,
            teeth,
            design.gear(design.mate(member)).map(|mate| mate.teeth),
            design.output.tolerance,
        )
    }
}

impl Rough<'_> {
    fn root(&self) -> f64 {
        self.passes
            .iter()
            .map(|pass| pass.cut.tooth.root_height())
            .fold(self.cut.tooth.root_height(), f64::min)
    }

    fn shorten(&mut self, design: &Design, limit: f64, root: f64) {
        self.tips[1] = shortened(design, self.spec, self.tips[1], limit, root);
    }
}

/// A `tip` height brought down to `limit`, unless the spec fixes it. At least a third of the tooth stays.
fn shortened(design: &Design, spec: &GearSpec, tip: f64, limit: f64, root: f64) -> f64 {
    let is_free = design.shorten_tips && spec.addendum.is_none() && spec.tip_diameter.is_none();
    if is_free && limit < tip - ROUNDING * design.module {
        limit.max(root + (tip - root) / 3.0)
    } else {
        tip
    }
}

/// The height of an unshifted gear's tip, if its own table gives one.
fn given_tip(spec: &GearSpec, frame: Frame, module: f64) -> Option<f64> {
    let by_diameter = spec
        .tip_diameter
        .and_then(|diameter| frame.centrode.height_at(0.5 * diameter));
    by_diameter.or(spec.addendum.map(|addendum| addendum * module))
}

/// The heights on a ring that meet the tip and the foot of the pinion's flank.
fn met_on_the_ring(pinion: &Tooth, motion: &Rolling) -> Option<[f64; 2]> {
    let meets = |end: usize| {
        let heights = pinion
            .sides()
            .filter_map(|side| motion.opposite(side.flank()?[end]))
            .map(|meshing| meshing.work.height);
        heights.fold(f64::MAX, f64::min)
    };
    motion.work.centrode.is_ring().then(|| [meets(1), meets(0)])
}

pub(super) fn no_tooth(member: Member) -> Error {
    Error::at(
        member.name(),
        format!("nothing is left of the {member}'s teeth"),
    )
    .with_hint("check its addendum or tip_diameter, and the profile")
}
