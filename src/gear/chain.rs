//! Cutting stage by stage: the rack cuts the first cutter, and each cutter cuts the next.

use super::layout::{Spacing, frame, shift_unit};
use crate::check::Member;
use crate::envelope::{self, Cut, Motion};
use crate::error::{Error, Result};
use crate::profile::{BasicRack, Frame, Radius, Role, Side, Tip, Tooth};
use crate::spec::{Cutter, Design, GearSpec};

/// The rounding of a cutter's tip by default, modules.
pub const TIP_RADIUS: f64 = 0.2;

/// One tool rolling past one blank.
#[derive(Clone, Debug)]
pub struct Stage {
    /// Its transverse section.
    pub tool: Tooth,
    /// The height of the tool's datum line, mm.
    pub tool_datum: f64,
    /// mm.
    pub tip_radius: f64,
    pub motion: Motion,
    /// The height of the blank, mm.
    pub blank: f64,
    /// What the tool left, before any rounding, turning or thinning.
    pub cut: Cut,
}

impl Stage {
    /// The height, mm, of the blank above the working flank: trimmed or topped by the tool.
    pub fn tip_loss(&self, tip: f64) -> f64 {
        let tooth = &self.cut.tooth;
        let top = if tooth.tip == Tip::Land { tip } else { tip.min(tooth.tip_height()) };
        let flank_top = |side: &Side| side.flank().map_or(tooth.root_height(), |[_, top]| top.height);
        let loss = top - tooth.sides().map(flank_top).fold(top, f64::min);
        if loss > 1e-5 * tooth.frame.pitch { loss } else { 0.0 }
    }
}

/// A tool ready to cut.
#[derive(Clone, Debug)]
pub struct Tool {
    pub tooth: Tooth,
    /// The height of its datum line, mm.
    pub datum: f64,
    /// mm.
    pub tip_radius: f64,
}

/// What a chain of tools is to make.
#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub member: Member,
    pub cutters: &'a [Cutter],
    /// The heights of the gear's datum line and of its blank, mm.
    pub datum: f64,
    pub blank: f64,
    /// mm that the rack goes past the dedendum, to give a cutter a longer flank.
    pub deeper: f64,
}

/// Cuts the gears of a design whose profile is on the rack.
pub struct Shop<'a> {
    pub design: &'a Design,
    pub rack: BasicRack,
}

impl<'a> Shop<'a> {
    pub fn new(design: &'a Design) -> Result<Self> {
        Ok(Self { design, rack: BasicRack::new(design)? })
    }

    /// The member whose tooth shape a chain of `stages` gives to `member`. It is `member` itself
    /// unless the spec names the other rack.
    pub fn family(&self, member: Member, stages: usize) -> Member {
        match self.design.gear(member).and_then(|gear| gear.rack) {
            Some(rack) if (rack == 1) == (stages % 2 == 1) => Member::Pinion,
            Some(_) => Member::Wheel,
            None => member,
        }
    }

    /// The feed, mm of datum height, that makes a gear's thickness allowance.
    pub fn feed(&self, member: Member, spec: &GearSpec) -> Result<f64> {
        let slopes = self.rack.slopes().iter().sum::<f64>() * self.design.helix.cos();
        match spec.thickness_allowance {
            0.0 => Ok(0.0),
            allowance if slopes > 0.03 && self.design.profile.novikov().is_none() => Ok(allowance / slopes),
            allowance => Err(Error::at(
                format!("{member}.thickness_allowance"),
                format!("{member}.thickness_allowance = {allowance} cannot be made by feeding this rack deeper"),
            )
            .with_hint("use `backlash`, which thins the teeth and keeps their shape")),
        }
    }

    /// What the spec asks of a round gear or a rack at `shift`.
    pub fn order(&self, member: Member, spec: &'a GearSpec, frame: Frame, shift: f64) -> Result<Order<'a>> {
        let shifted = shift * shift_unit(frame, self.design.module);
        let stages = 1 + spec.cutters.len().max(usize::from(frame.centrode.is_ring()));
        let addendum = spec
            .addendum
            .map_or(self.rack.family(self.family(member, stages)).addendum, |modules| modules * self.design.module);
        let blank = spec
            .tip_diameter
            .and_then(|diameter| frame.centrode.height_at(0.5 * diameter))
            .unwrap_or(shifted + addendum);
        Ok(Order { member, cutters: &spec.cutters, datum: shifted + self.feed(member, spec)?, blank, deeper: 0.0 })
    }

    /// The last tool of a chain, and the stages that made it.
    pub fn last_tool(&self, order: &Order) -> Result<(Tool, Vec<Stage>)> {
        let Order { member, cutters, .. } = *order;
        let (module, family) = (self.design.module, self.family(member, cutters.len() + 1));
        // Working back from the gear, each cutter has the shape, and the shift, opposite to what it cuts.
        let mut blanks: Vec<[f64; 2]> = vec![[order.datum, order.blank]];
        for (back, cutter) in cutters.iter().rev().enumerate() {
            let default = if self.design.profile.is_involute() { 0.0 } else { -blanks[back][0] };
            let datum = cutter.shift.map_or(default, |shift| shift * module);
            blanks.push([datum, datum + self.rack.family(if back % 2 == 0 { family } else { family.mate() }).dedendum]);
        }
        blanks.reverse();
        let (normal, tip_radius) = self.rack.tool(family, blanks.len(), blanks[0][1] - blanks[0][0], order.deeper)?;
        let mut tool = Tool { tooth: self.rack.transverse(&normal), datum: 0.0, tip_radius };
        let mut stages = Vec::with_capacity(blanks.len());
        for (index, (cutter, [datum, blank])) in cutters.iter().zip(blanks).enumerate() {
            let key = format!("{member}.cutters.{index}");
            let stage = self.stage(tool, Frame::external(self.design.pitch(), cutter.teeth), datum, blank, &key)?;
            if stage.cut.tooth.tip == Tip::Severed {
                return Err(Error::at(
                    &key,
                    format!("stage {} cuts the teeth off the {member}'s {}-tooth cutter", index + 1, cutter.teeth),
                )
                .with_hint("give that cutter more teeth or a positive shift"));
            }
            let radius = Radius::in_modules(cutter.tip_radius, TIP_RADIUS, module);
            let (tooth, tip_radius) = rounded(&stage.cut.tooth, radius, &format!("{key}.tip_radius"), module)?;
            tool = Tool { tooth, datum, tip_radius };
            stages.push(stage);
        }
        Ok((tool, stages))
    }

    /// Rolls `tool` past one blank, set so that the tooth comes out as thick as its `datum` says.
    fn stage(&self, tool: Tool, frame: Frame, datum: f64, blank: f64, key: &str) -> Result<Stage> {
        let what =
            format!("`{key}` ({} teeth, shifted {:.3})", frame.teeth, datum / shift_unit(frame, self.design.module));
        let offset =
            Spacing::new(tool.tooth.frame, frame, self.rack.slopes()).offset(tool.datum + datum).map_err(|_| {
                Error::at(
                    key,
                    format!("{what} cannot be cut by a {}-tooth cutter at any centre distance", tool.tooth.frame.teeth),
                )
                .with_hint("give the cutter a shift that makes up for the gear's, or another number of teeth")
            })?;
        let motion = Motion::new(tool.tooth.frame, frame, offset);
        let cut = envelope::cut(&tool.tooth, &motion, blank).ok_or_else(|| {
            let root = frame.describe(offset - tool.tooth.tip_height());
            Error::at(
                key,
                format!(
                    "nothing is left of the teeth of {what}: the tool cuts to {root}, and the blank has {}",
                    frame.describe(blank)
                ),
            )
            .with_hint("check its teeth, shift, addendum or tip_diameter, and thickness_allowance")
        })?;
        Ok(Stage { tool: tool.tooth, tool_datum: tool.datum, tip_radius: tool.tip_radius, motion, blank, cut })
    }

    /// Every stage of a gear of `frame`, the one that cuts the gear last.
    pub fn stages(&self, order: &Order, frame: Frame) -> Result<Vec<Stage>> {
        match order.cutters.last() {
            None if frame.centrode.is_ring() => return self.with_chosen_cutter(order, frame, None),
            Some(cutter) if frame.centrode.is_ring() && cutter.teeth >= frame.teeth => {
                let key = format!("{}.cutters.{}", order.member, order.cutters.len() - 1);
                return Err(Error::at(
                    key,
                    format!("a cutter of {} teeth does not fit in a ring of {}", cutter.teeth, frame.teeth),
                )
                .with_hint(format!("use about {}, or leave out `cutters` to have one chosen", frame.teeth * 3 / 5)));
            }
            _ => {}
        }
        let (tool, mut stages) = self.last_tool(order)?;
        stages.push(self.stage(tool, frame, order.datum, order.blank, order.member.name())?);
        Ok(stages)
    }

    /// The least shift from `start` up, in `parts` of a module, at which `member` is not undercut.
    pub fn least_shift(&self, member: Member, start: f64, parts: i32) -> Option<f64> {
        let (spec, frame) =
            (self.design.gear(member)?, frame(self.design, member).filter(|frame| frame.centrode.curvature > 0.0)?);
        let shift = |steps: i32| f64::from(steps) / f64::from(parts);
        let own = self.order(member, spec, frame, start).ok()?;
        let reusable = self.design.profile.is_involute() || spec.cutters.is_empty();
        let tool = reusable.then(|| self.last_tool(&own).ok()).flatten();
        let is_clear = |steps: i32| {
            let gain = (shift(steps) - start) * self.design.module;
            let order = Order { datum: own.datum + gain, blank: own.blank + gain, ..own };
            let Some((tool, _)) = tool.clone().or_else(|| self.last_tool(&order).ok()) else { return false };
            let offset = Spacing::new(tool.tooth.frame, frame, self.rack.slopes()).offset(tool.datum + order.datum);
            offset.is_ok_and(|offset| {
                !envelope::undercuts(&tool.tooth, &Motion::new(tool.tooth.frame, frame, offset), order.blank)
            })
        };
        let mut undercut = (start * f64::from(parts)).floor() as i32;
        if is_clear(undercut) {
            return Some(start);
        }
        let mut clear = (1..=8).map(|quarters| undercut + quarters * parts / 4).find(|&steps| is_clear(steps))?;
        undercut = clear - parts / 4;
        while clear - undercut > 1 {
            let middle = (clear + undercut).div_euclid(2);
            *(if is_clear(middle) { &mut clear } else { &mut undercut }) = middle;
        }
        Some(shift(clear))
    }
}

/// A cutter with its tip corners rounded, also where the stage before has trimmed them already.
pub fn rounded(cutter: &Tooth, radius: Radius, key: &str, module: f64) -> Result<(Tooth, f64)> {
    let (centrode, tip) = (cutter.frame.centrode, cutter.tip_height());
    let is_trimmed = cutter.sides().any(|side| side.pieces().last().is_some_and(|piece| piece.role == Role::Trim));
    let untrimmed =
        |side: &Side| Some(side.between(f64::NEG_INFINITY, side.flank()?[1].height)?.extended(centrode, tip));
    let Some(whole) = is_trimmed.then(|| cutter.rebuilt(tip, untrimmed)).flatten() else {
        return cutter.with_round_tip(radius, key, module);
    };
    let (round, radius) = whole.with_round_tip(radius, key, module)?;
    let start = round.sides().filter_map(Side::flank).map(|[_, top]| top.height).fold(tip, f64::min);
    Ok((envelope::overlap(cutter, &round, start).unwrap_or_else(|| cutter.clone()), radius))
}
