//! Cutting stage by stage: the rack cuts the first cutter, and each cutter cuts the next.

use super::Frames;
use super::layout::{Spacing, TightMesh, shift_unit};
use crate::check::Member;
use crate::envelope::{self, Rolling};
use crate::error::{Error, Result, unless_refused};
use crate::numeric::try_find_map;
use crate::part::{Pass, Tool};
use crate::profile::drawn::{self, DrawnGear};
use crate::profile::{BasicRack, Frame, Radius, Role, Side, Tip, Tooth};
use crate::spec::{Cutter, Design, DrawnProfile, GearSpec};
use std::sync::Arc;

/// The rounding of a cutter's tip by default, modules.
pub const TIP_RADIUS: f64 = 0.2;

/// The sum of the tangents of a rack's pressure angles, under which feeding it in hardly thins a tooth.
const LEAST_SLOPES: f64 = 0.03;

/// What a chain of tools is to make.
#[derive(Clone, Copy)]
pub struct Workpiece<'a> {
    pub member: Member,
    pub cutters: &'a [Cutter],
    /// The heights of the gear's datum line and of its blank, mm.
    pub datum: f64,
    pub blank: f64,
    /// mm that the rack goes past the dedendum, to give a cutter a longer flank.
    pub deeper: f64,
}

/// Cuts the gears of a design whose profile is on the rack.
pub struct ToolChain<'a> {
    pub design: &'a Design,
    /// The profile's, and the pinion's and the wheel's own.
    pub rack: BasicRack,
    own_racks: [BasicRack; 2],
    /// Each gear's hob or shaper, if it is from a file.
    drawn: [Option<Tool>; 2],
    pub frames: Frames,
}

impl<'a> ToolChain<'a> {
    pub fn new(design: &'a Design, frames: Frames) -> Result<Self> {
        let rack = BasicRack::new(design)?;
        let mut chain = Self {
            design,
            frames,
            own_racks: [rack.clone(), rack.clone()],
            drawn: [None, None],
            rack,
        };
        for (member, spec) in design
            .members
            .into_iter()
            .filter_map(|member| Some((member, design.gear(member)?)))
        {
            chain.own_racks[design.slot(member)] = chain.rack.for_one_gear(
                design,
                chain.family(member, chain.stages(member, spec)),
                &spec.tooling,
            )?;
            chain.drawn[design.slot(member)] = spec
                .tooling
                .drawn
                .as_ref()
                .map(|drawn| chain.read_tool(member, spec, drawn))
                .transpose()?;
        }
        Ok(chain)
    }

    /// How many stages make a gear: one that no rack can cut has at least one shaper.
    fn stages(&self, member: Member, spec: &GearSpec) -> usize {
        1 + spec.cutters.len().max(usize::from(
            self.frames[self.design.slot(member)].is_none_or(|frame| frame.centrode.is_ring()),
        ))
    }

    /// The depth that a gear's own tool is meant to reach under its datum line, mm.
    pub fn dedendum(&self, member: Member, family: Member) -> f64 {
        match &self.drawn[self.design.slot(member)] {
            Some(tool) => tool.tooth.tip_height() - tool.datum,
            None => {
                self.own_racks[self.design.slot(member)]
                    .family(family)
                    .dedendum
            }
        }
    }

    /// How deep a sharp tool of a gear's shape can go, mm.
    pub fn reach(&self, member: Member) -> Result<f64> {
        let family = self.family(member, 1);
        let endless = self
            .rack
            .with_depth(family, 5.0 * self.design.module, Radius::Exactly(0.0));
        // A rack of three stages has the shape of one of a single stage, but stops where it comes to a point.
        Ok(endless.sharp_tool(family, 3, 0.0, 0.0)?.0.tip_height())
    }

    /// How far a hob is drawn back to leave its `stock`, mm: the height of the finished datum line on it.
    fn drawn_back(&self, stock: f64) -> f64 {
        let slopes = self
            .rack
            .slopes()
            .map(|slope| slope * self.design.helix.cos());
        let (wider, steep) = (
            stock * (slopes[0].hypot(1.0) + slopes[1].hypot(1.0)),
            slopes[0] + slopes[1],
        );
        if steep > LEAST_SLOPES && self.design.profile.novikov().is_none() {
            wider / steep
        } else {
            0.0
        }
    }

    /// A user's own hob or shaper. Unless a shaper's shift is given, its thickness tells it.
    fn read_tool(&self, member: Member, spec: &GearSpec, given: &DrawnProfile) -> Result<Tool> {
        let Some(cutter) = spec.cutters.first() else {
            let normal = drawn::hob(given, self.design.module)
                .map_err(|error| error.renamed("profile.path", &format!("{member}.hob.path")))?;
            return Ok(Tool {
                datum: self.drawn_back(spec.tooling.stock),
                ..Tool::plain(self.rack.transverse(&normal))
            });
        };
        let (frame, key) = (
            Frame::external(self.design.pitch(), cutter.teeth),
            format!("{member}.cutters.0.path"),
        );
        let DrawnGear::Whole(tooth) =
            drawn::gear(given, frame).map_err(|error| error.renamed("profile.path", &key))?
        else {
            return Err(
                Error::at(&key, format!("{key} shows only one flank of the shaper"))
                    .with_hint("draw a whole tooth, from root to tip"),
            );
        };
        let slopes = self.rack.slopes().iter().sum::<f64>().max(LEAST_SLOPES);
        let datum = cutter.shift.map_or(
            (tooth.thickness(0.0) - 0.5 * frame.pitch) / slopes,
            |shift| shift * self.design.module,
        );
        Ok(Tool {
            datum,
            ..Tool::plain(tooth)
        })
    }

    /// The rack that starts a gear's chain of `stages`, with the stock and the protuberance that its hob has.
    fn first_tool(
        &self,
        work: &Workpiece,
        family: Member,
        stages: usize,
        clears: f64,
    ) -> Result<Tool> {
        // Only a rack that cuts the gear itself takes the gear's own depth.
        let (member, rack) = (
            work.member,
            if stages == 1 {
                &self.own_racks[self.design.slot(work.member)]
            } else {
                &self.rack
            },
        );
        let tooling = self.design.gear(member).map(|spec| &spec.tooling);
        let hob = tooling.filter(|tooling| tooling.stock > 0.0 || tooling.protuberance.is_some());
        let made = hob.map_or_else(
            || rack.tool(family, stages, clears, work.deeper),
            |hob| rack.hob(family, clears, member, hob),
        );
        let own = tooling.map_or([None; 2], |tooling| [tooling.dedendum, tooling.root_radius]);
        let blamed = |error: Error| {
            let given = ["dedendum", "root_radius"]
                .into_iter()
                .zip(own)
                .filter(|(_, own)| own.is_some() && stages == 1);
            given.fold(error, |error, (name, _)| {
                error.renamed(&format!("profile.{name}"), &format!("{member}.{name}"))
            })
        };
        let ((normal, tip_radius), datum) = (
            made.map_err(blamed)?,
            hob.map_or(0.0, |hob| self.drawn_back(hob.stock)),
        );
        let normal = if datum == 0.0 {
            normal
        } else {
            normal
                .raised(datum)
                .ok_or_else(|| Error::unsolved("the hob has no tooth"))?
        };
        Ok(Tool {
            datum,
            tip_radius,
            ..Tool::plain(self.rack.transverse(&normal))
        })
    }

    /// The member whose tooth shape a chain of `stages` gives to `member`. It is `member` itself
    /// unless the spec names the other rack.
    pub fn family(&self, member: Member, stages: usize) -> Member {
        match self.design.gear(member).and_then(|gear| gear.rack) {
            Some(rack) if (rack == 1) == (stages % 2 == 1) => Member::Pinion,
            Some(_) => Member::Wheel,
            None => member.family(),
        }
    }

    /// The feed, mm of datum height, that makes a gear's thickness allowance.
    pub fn feed(&self, member: Member, spec: &GearSpec) -> Result<f64> {
        let slopes = self.rack.slopes().iter().sum::<f64>() * self.design.helix.cos();
        match spec.thickness_allowance {
            0.0 => Ok(0.0),
            allowance if slopes > LEAST_SLOPES && self.design.profile.novikov().is_none() => Ok(allowance / slopes),
            allowance => Err(Error::at(
                format!("{member}.thickness_allowance"),
                format!("{member}.thickness_allowance = {allowance} cannot be made by feeding this rack deeper"),
            )
            .with_hint("use `backlash`, which thins the teeth and keeps their shape")),
        }
    }

    /// What the spec asks of a round gear or a rack at `shift`.
    pub fn workpiece(
        &self,
        member: Member,
        spec: &'a GearSpec,
        frame: Frame,
        shift: f64,
    ) -> Result<Workpiece<'a>> {
        let shifted = shift * shift_unit(frame, self.design.module);
        let stages = self.stages(member, spec);
        let addendum = spec.addendum.map_or(
            self.rack.family(self.family(member, stages)).addendum,
            |modules| modules * self.design.module,
        );
        let blank = spec
            .tip_diameter
            .and_then(|diameter| frame.centrode.height_at(0.5 * diameter))
            .unwrap_or(shifted + addendum);
        Ok(Workpiece {
            member,
            cutters: &spec.cutters,
            datum: shifted + self.feed(member, spec)?,
            blank,
            deeper: 0.0,
        })
    }

    /// The last tool of a chain, with the passes that made it.
    pub fn last_tool(&self, work: &Workpiece) -> Result<Tool> {
        let Workpiece {
            member, cutters, ..
        } = *work;
        if let Some(drawn) = &self.drawn[self.design.slot(member)] {
            return Ok(drawn.clone());
        }
        let (module, family) = (self.design.module, self.family(member, cutters.len() + 1));
        // Working back from the gear, each cutter has the shape, and the shift, opposite to what it cuts.
        let mut blanks: Vec<[f64; 2]> = vec![[work.datum, work.blank]];
        for (back, cutter) in cutters.iter().rev().enumerate() {
            let default = if self.design.profile.is_involute() {
                0.0
            } else {
                -blanks[back][0]
            };
            let datum = cutter.shift.map_or(default, |shift| shift * module);
            blanks.push([
                datum,
                datum
                    + if back == 0 {
                        &self.own_racks[self.design.slot(member)]
                    } else {
                        &self.rack
                    }
                    .family(if back % 2 == 0 {
                        family
                    } else {
                        family.other_family()
                    })
                    .dedendum,
            ]);
        }
        blanks.reverse();
        let mut tool = self.first_tool(work, family, blanks.len(), blanks[0][1] - blanks[0][0])?;
        for (index, (cutter, [datum, blank])) in cutters.iter().zip(blanks).enumerate() {
            let key = format!("{member}.cutters.{index}");
            let stage = self.stage(
                tool,
                Frame::external(self.design.pitch(), cutter.teeth),
                datum,
                blank,
                &key,
            )?;
            if stage.cut.tooth.tip == Tip::Severed {
                return Err(Error::at(
                    &key,
                    format!(
                        "stage {} cuts the teeth off the {member}'s {}-tooth cutter",
                        index + 1,
                        cutter.teeth
                    ),
                )
                .with_hint("give that cutter more teeth or a positive shift"));
            }
            let own = self
                .design
                .gear(member)
                .and_then(|spec| spec.tooling.root_radius)
                .filter(|_| index + 1 == cutters.len() && cutter.tip_radius.is_none());
            let radius = Radius::in_modules(cutter.tip_radius.or(own), TIP_RADIUS, module);
            let (tooth, tip_radius) = rounded(
                &stage.cut.tooth,
                radius,
                &own.map_or(format!("{key}.tip_radius"), |_| {
                    format!("{member}.root_radius")
                }),
                module,
            )?;
            tool = Tool {
                datum,
                tip_radius,
                made_by: Some(Arc::new(stage)),
                ..Tool::plain(tooth)
            };
        }
        Ok(tool)
    }

    /// Rolls `tool` past one blank, set so that the tooth comes out as thick as its `datum` says.
    fn stage(&self, tool: Tool, frame: Frame, datum: f64, blank: f64, key: &str) -> Result<Pass> {
        let what = || {
            format!(
                "`{key}` ({} teeth, shifted {:.3})",
                frame.teeth,
                datum / shift_unit(frame, self.design.module)
            )
        };
        let cutter = tool.tooth.frame;
        let TightMesh::At(offset) =
            Spacing::new(cutter, frame, self.rack.slopes()).offset(tool.datum + datum)?
        else {
            let message = format!(
                "{} cannot be cut by a {}-tooth cutter at any centre distance",
                what(),
                cutter.teeth
            );
            return Err(Error::at(key, message).with_hint(
                "give the cutter a shift that makes up for the gear's, or another number of teeth",
            ));
        };
        let root = offset - tool.tooth.tip_height();
        Pass::new(tool, Rolling::new(cutter, frame, offset), blank)?.ok_or_else(|| {
            let [root, blank] = [root, blank].map(|height| frame.describe(height));
            let message = format!(
                "nothing is left of the teeth of {}: the tool cuts to {root}, and the blank has {blank}",
                what()
            );
            Error::at(key, message)
                .with_hint("check its teeth, shift, addendum or tip_diameter, and thickness_allowance")
        })
    }

    /// The pass that cuts a gear of `frame`.
    pub fn pass(&self, work: &Workpiece, frame: Frame) -> Result<Pass> {
        match work.cutters.last() {
            None if frame.centrode.is_ring() => return self.with_chosen_cutter(work, frame, None),
            Some(cutter) if frame.centrode.is_ring() && cutter.teeth >= frame.teeth => {
                let key = format!("{}.cutters.{}", work.member, work.cutters.len() - 1);
                return Err(Error::at(
                    key,
                    format!(
                        "a cutter of {} teeth does not fit in a ring of {}",
                        cutter.teeth, frame.teeth
                    ),
                )
                .with_hint(format!(
                    "use about {}, or leave out `cutters` to have one chosen",
                    frame.teeth * 3 / 5
                )));
            }
            _ => {}
        }
        self.stage(
            self.last_tool(work)?,
            frame,
            work.datum,
            work.blank,
            work.member.name(),
        )
    }

    /// The least shift from `start` up, in `parts` of a module, at which `member` is not undercut.
    /// `None` if there is none within two modules, and for a ring or a rack.
    pub fn least_shift(&self, member: Member, start: f64, parts: i32) -> Result<Option<f64>> {
        let frame =
            self.frames[self.design.slot(member)].filter(|frame| frame.centrode.curvature > 0.0);
        let Some((spec, frame)) = self.design.gear(member).zip(frame) else {
            return Ok(None);
        };
        let shift = |steps: i32| f64::from(steps) / f64::from(parts);
        let own = self.workpiece(member, spec, frame, start)?;
        let is_reusable = self.design.profile.is_involute() || spec.cutters.is_empty();
        let reusable = if is_reusable {
            unless_refused(self.last_tool(&own))?
        } else {
            None
        };
        let is_clear = |steps: i32| -> Result<bool> {
            let gain = (shift(steps) - start) * self.design.module;
            let work = Workpiece {
                datum: own.datum + gain,
                blank: own.blank + gain,
                ..own
            };
            let made = if reusable.is_some() {
                None
            } else {
                unless_refused(self.last_tool(&work))?
            };
            let Some(Tool { tooth, datum, .. }) = reusable.as_ref().or(made.as_ref()) else {
                return Ok(false);
            };
            match Spacing::new(tooth.frame, frame, self.rack.slopes()).offset(datum + work.datum)? {
                TightMesh::At(offset) => Ok(!envelope::undercuts(
                    tooth,
                    &Rolling::new(tooth.frame, frame, offset),
                    work.blank,
                )?),
                TightMesh::TooThin { .. } => Ok(false),
            }
        };
        let first = (start * f64::from(parts)).floor() as i32;
        if is_clear(first)? {
            return Ok(Some(start));
        }
        let quarters = (1..=8).map(|quarters| first + quarters * parts / 4);
        let Some(mut clear) =
            try_find_map(quarters, |steps| Ok(is_clear(steps)?.then_some(steps)))?
        else {
            return Ok(None);
        };
        let mut undercut = clear - parts / 4;
        while clear - undercut > 1 {
            let middle = (clear + undercut).div_euclid(2);
            *(if is_clear(middle)? {
                &mut clear
            } else {
                &mut undercut
            }) = middle;
        }
        Ok(Some(shift(clear)))
    }
}

/// A cutter with its tip corners rounded, also where the stage before has trimmed them already; and the radius.
pub fn rounded(cutter: &Tooth, radius: Radius, key: &str, module: f64) -> Result<(Tooth, f64)> {
    let (centrode, tip) = (cutter.frame.centrode, cutter.tip_height());
    let is_trimmed = cutter.sides().any(|side| {
        side.pieces()
            .last()
            .is_some_and(|piece| piece.role == Role::Trim)
    });
    let untrimmed = |side: &Side| {
        Some(
            side.between(f64::NEG_INFINITY, side.flank()?[1].height)?
                .extended(centrode, tip),
        )
    };
    let Some(whole) = is_trimmed.then(|| cutter.rebuilt(tip, untrimmed)).flatten() else {
        return cutter.with_round_tip(radius, key, module);
    };
    let (round, used) = whole.with_round_tip(radius, key, module)?;
    let start = round
        .sides()
        .filter_map(Side::flank)
        .map(|[_, top]| top.height)
        .fold(tip, f64::min);
    match (envelope::overlap(cutter, &round, start)?, radius) {
        (Some(both), _) => Ok((both, used)),
        // The largest radius that fits is none.
        (None, Radius::AtMost(_)) => Ok((cutter.clone(), 0.0)),
        (None, Radius::Exactly(_)) => Err(Error::at(
            key,
            format!(
                "{key} = {:.4} cannot be put on a tip that is trimmed",
                used / module
            ),
        )
        .with_hint("leave it out, or cut this cutter with a larger one")),
    }
}
