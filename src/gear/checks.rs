//! The checks on one gear: undercut, its tip, its rim, and what its stages took.

use super::figures::tip_thickness;
use super::{Gear, Maker, Shop, Stage};
use crate::check::{Check, Member};
use crate::envelope::{Motion, radial_overlap};
use crate::numeric::last_that_holds;
use crate::profile::{Flank, Tip, Tooth};

/// A normal tip land narrower than this, in modules, chips or hardens through.
pub const THIN_TIP: f64 = 0.2;

impl Gear {
    /// `mate` is the other gear's tooth, and its motion as the tool of this one.
    pub fn checks(&self, maker: &Maker, mate: Option<(&Tooth, Motion)>) -> Vec<Check> {
        // The lowest point of this flank that the mate's tip would touch, were the flank endless.
        let reach = mate.and_then(|(mate, motion)| motion.opposite(mate.side(Flank::Drive).top()));
        let needed = reach.map(|meshing| if meshing.work.speed < 0.0 { meshing.work.height } else { f64::MIN });
        let mut checks = vec![self.undercut_check(maker, needed), self.tip_check()];
        checks.extend(self.body.check(Some(&self.tooth), self.tooth.tip_height() - self.tooth.root_height()));
        checks.extend(self.trimming_check());
        checks.extend(self.foot_check(needed));
        checks.extend(self.tool_checks(maker));
        if maker.design().gear(self.member).is_some_and(|spec| spec.face_width_assumed) {
            checks.push(Check::warn(
                "face_width",
                format!("none is given, so {} mm (10 modules) is assumed; set face_width", self.width),
            ));
        }
        if maker.design().thinks_in_inches && self.width < 0.5 * self.module {
            let message = format!(
                "only {0} mm, under half a module; a plain number is mm, so for inches write \"{0} in\"",
                self.width
            );
            checks.push(Check::warn("face_width", message));
        }
        checks.into_iter().map(|check| check.on(self.member)).collect()
    }

    fn undercut_check(&self, maker: &Maker, needed: Option<f64>) -> Check {
        let Some(cusp) = self.undercut else { return Check::pass("undercut", "not undercut") };
        let form = self.tooth.form_height().unwrap_or(self.tooth.tip_height());
        let taken = match needed.map(|needed| form - needed.max(cusp)) {
            _ if form - cusp < 5e-4 => ", though only just".into(),
            Some(lost) if lost > 0.0 => format!(", which takes {lost:.3} mm of height from the active flank"),
            Some(_) => ", below the active flank".into(),
            None => format!(", which takes {:.3} mm of height from the flank", (form - cusp).max(0.0)),
        };
        let remedy = match maker {
            Maker::Rack(shop) => match shop
                .least_shift(self.member, self.shift, 100)
                .filter(|&shift| shift > self.shift)
            {
                Some(shift) if shop.design.profile.is_involute() => format!("a shift of {shift:.2} or more avoids it"),
                Some(shift) => format!("a shift of {shift:.2} or more avoids it, with the opposite shift on its mate"),
                None => "no shift up to 2 more avoids it: use more teeth or a larger pressure angle".into(),
            },
            Maker::Own(..) => "a larger pressure angle, a less curved flank or a smaller dedendum avoids it".into(),
        };
        let stage = if self.stages.len() > 1 { format!(" in stage {}", self.stages.len()) } else { String::new() };
        Check::warn("undercut", format!("undercut{stage} up to {}{taken}; {remedy}", self.tooth.frame.describe(form)))
            .at_height(form)
    }

    fn tip_check(&self) -> Check {
        let (tooth, tip) = (&self.tooth, self.tooth.tip_height());
        let thickness = |height: f64| self.normal_thickness(height);
        let remedy = || {
            let wide = |height: f64| thickness(height) >= 1.01 * THIN_TIP * self.module;
            let start = crate::numeric::spaced(tip, tooth.root_height(), 16).find(|&height| wide(height));
            match start.map(|start| tooth.frame.describe(last_that_holds(wide, start, tip, 24))) {
                Some(place) => format!("a tip at {place} leaves a land of {THIN_TIP} module; or use less shift"),
                None => "use more teeth, or less backlash and allowance".into(),
            }
        };
        let (place, land) = (tooth.frame.describe(tip), tip_thickness(tooth).min(thickness(tip)));
        let is_round = tooth.sides().all(|side| side.top().normal.x < 1e-3);
        match tooth.tip {
            Tip::Severed => Check::fail(
                "pointed_tip",
                format!("the undercut severs the teeth at {place}; use more teeth or a positive shift"),
            ),
            _ if tooth.form_height().is_none() => {
                Check::fail("pointed_tip", "no working flank is left on the teeth; use more teeth or a positive shift")
            }
            Tip::Pointed => Check::fail("pointed_tip", format!("the teeth come to a point at {place}; {}", remedy())),
            Tip::Land if land < 0.0 => Check::fail(
                "pointed_tip",
                format!("crowning brings the teeth to a point at the ends of the face; {}", remedy()),
            ),
            Tip::Land if is_round => Check::pass("pointed_tip", "the tip is rounded"),
            Tip::Land if land < THIN_TIP * self.module => {
                Check::warn("pointed_tip", format!("the tip land is only {land:.3} mm wide; {}", remedy()))
            }
            Tip::Land => Check::pass("pointed_tip", format!("the tip land is {land:.3} mm wide")),
        }
        .at_height(tip)
    }

    /// Whether the last tool took the top of the flank, and which stage is to blame.
    fn trimming_check(&self) -> Option<Check> {
        let (count, last) = (self.stages.len(), self.stages.last()?);
        let (frame, lost) = (self.tooth.frame, last.tip_loss(self.blank[1]));
        if lost == 0.0 {
            return None;
        }
        let from = frame.describe(self.blank[1].min(self.tooth.tip_height()).min(self.blank[1] - lost));
        let cause = match self.stages[..count - 1].last() {
            Some(before) if before.cut.undercut.is_some() => format!(
                "stage {} undercuts the {}-tooth cutter, which then cannot generate it in stage {count}; give that cutter more teeth or a positive shift",
                count - 1,
                last.tool.frame.teeth
            ),
            Some(_) => {
                format!("the {}-tooth cutter trims it in stage {count}; use another cutter", last.tool.frame.teeth)
            }
            None if self.derived.is_some() => {
                "its mate trims it; use a smaller addendum or a larger difference in teeth".into()
            }
            None => "the rack's root trims it in stage 1; use a deeper rack".into(),
        };
        let message = format!(
            "the top {lost:.3} mm of the tooth, beyond {from}, is not working flank: {cause}, or end the tip there"
        );
        Some(Check::warn("trimming", message).at_height(self.blank[1] - lost))
    }

    /// Whether a chain of cutters stopped the flank short of where the mate reaches.
    fn foot_check(&self, needed: Option<f64>) -> Option<Check> {
        let (form, count) = (self.tooth.form_height()?, self.stages.len());
        let lost = form - needed.filter(|&needed| needed > self.tooth.root_height())?;
        if count < 2 || self.undercut.is_some() || lost < 1e-4 * self.module {
            return None;
        }
        let (before, teeth) = (&self.stages[count - 2], self.stages[count - 1].tool.frame.teeth);
        let cause = match before.tip_loss(before.blank) {
            0.0 => format!(
                "the tip of the {teeth}-tooth cutter does not reach it in stage {count}; use a larger cutter or a smaller tip_radius"
            ),
            trimmed => format!(
                "stage {} trims {trimmed:.3} mm from the tip of the {teeth}-tooth cutter; use a larger cutter in that stage",
                count - 1
            ),
        };
        Some(
            Check::warn(
                "flank_lost",
                format!("the mate needs {lost:.3} mm more flank below {}: {cause}", self.tooth.frame.describe(form)),
            )
            .at_height(form),
        )
    }

    fn tool_checks(&self, maker: &Maker) -> Vec<Check> {
        let mut checks: Vec<Check> = self.derived.iter().map(|derived| derived.check()).collect();
        if let Maker::Own(..) = maker {
            let no_tool =
                "no rack or shaper with teeth of its own can make this tooth; cut it by wire or end mill from the DXF";
            checks.extend(self.derived.is_none().then(|| Check::warn("tool_reach", no_tool)));
            return checks;
        }
        if self.stages.first().is_some_and(|stage| stage.tool.overhangs()) {
            checks.push(Check::warn(
                "tool_reach",
                "the rack's flank overhangs, so it cannot be fed in radially; use a less curved flank",
            ));
        }
        for (i, Stage { cut, blank, .. }) in
            self.stages.iter().enumerate().rev().skip(1).filter(|(_, stage)| stage.cut.tooth.tip != Tip::Land)
        {
            let (teeth, short) = (cut.tooth.frame.teeth, blank - cut.tooth.tip_height());
            let message = format!(
                "stage {} leaves the {teeth}-tooth cutter pointed, {short:.3} mm short of its tip; give it more teeth or less shift",
                i + 1
            );
            checks.push(Check::warn("tool_reach", message));
        }
        if let Some(last) = self.stages.last().filter(|_| self.tooth.frame.centrode.is_ring()) {
            let made = last.cut.tooth.topped(self.blank[1]);
            let (teeth, overlap) =
                (last.tool.frame.teeth, made.map_or(0.0, |ring| radial_overlap(&last.tool, &ring, &last.motion)));
            checks.push(if overlap > 1e-4 * self.module {
                let remedy = match maker.design().gear(self.member).is_some_and(|spec| spec.cutters.is_empty()) {
                    true => "no usual shaper avoids it, so shorten the ring's tips, or cut it from the DXF",
                    false => "use a smaller cutter, or leave out `cutters` to have one chosen",
                };
                let stage = self.stages.len();
                let message = format!(
                    "the {teeth}-tooth cutter trims up to {overlap:.3} mm from the tips as it feeds in radially in stage {stage}, \
                     which the files do not show; {remedy}"
                );
                Check::warn("trimming", message).at_height(self.tooth.tip_height())
            } else {
                Check::pass("trimming", format!("the {teeth}-tooth cutter feeds in without trimming the tips"))
            });
        }
        checks
    }
}

impl Shop<'_> {
    /// Which rack, 1 or 2, starts a chain of `stages` for `member`.
    pub fn first_rack(&self, member: Member, stages: usize) -> u32 {
        if (self.family(member, stages) == Member::Pinion) == (stages % 2 == 1) { 1 } else { 2 }
    }

    /// Fails a pair whose named racks give both gears the same side of the profile.
    pub fn parity_check(&self, stages: [usize; 2]) -> Option<Check> {
        let [pinion, wheel] = Member::BOTH.map(|member| self.family(member, stages[member.index()]));
        let both_ways = self.design.profile.novikov().is_some_and(|arcs| arcs.double);
        let apart = (pinion == wheel && !both_ways)
            .then(|| self.rack.asymmetry())
            .filter(|&apart| apart > 1e-4 * self.design.module)?;
        let racks = Member::BOTH.map(|member| self.first_rack(member, stages[member.index()]));
        let wrong = pinion.mate();
        let message = format!(
            "the pair cannot mate: the pinion comes from rack {} in {} stages and the wheel from rack {} in {}. Each stage inverts the profile, so by \
             parity gears from one rack need one odd and one even number of stages, and gears from the two racks need both odd or both even. \
             These flanks differ by up to {apart:.3} mm; set {wrong}.rack = {}, or add or remove a cutter",
            racks[0],
            stages[0],
            racks[1],
            stages[1],
            3 - racks[wrong.index()],
        );
        Some(Check::fail("parity", message))
    }
}
