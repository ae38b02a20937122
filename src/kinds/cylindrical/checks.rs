//! The checks on one gear: undercut, its tip, its rim, and what its stages took.

use super::{Gear, ToolChain, ToothSource};
use crate::check::{Check, Member};
use crate::envelope::{Envelope, Rolling, radial_overlap};
use crate::error::{Error, Result};
use crate::numeric::last_that_holds;
use crate::pair::NOISE;
use crate::part::{NO_TIP, Pass, ROUND_TIP, THIN_TIP};
use crate::profile::{Flank, Tip, Tooth};

/// mm of undercut that would show as 0.000.
const BARELY: f64 = 5e-4;

/// The lowest height of a flank that the tip of its `mate` would touch, were nothing cut away from its foot.
fn lowest_touch((mate, motion): (&Tooth, Rolling)) -> Result<Option<f64>> {
    let side = mate.side(Flank::Drive);
    let Some(meshing) = motion.opposite(side.top()) else {
        return Ok(None);
    };
    if meshing.work.speed < 0.0 {
        return Ok(Some(meshing.work.height));
    }
    // The tip reaches past where any flank that fits it must end, as an involute does on its base circle.
    let cusps = Envelope::of_flank(side, &motion)?.cusps;
    let of_the_foot = cusps.iter().filter(|cusp| cusp.distance > 0.0);
    Ok(Some(
        of_the_foot
            .map(|cusp| cusp.work.height)
            .reduce(f64::min)
            .unwrap_or(f64::MIN),
    ))
}

impl Gear {
    /// `mate` is the other gear's tooth, and its motion as the tool of this one.
    pub fn checks(
        &self,
        source: &ToothSource,
        mate: Option<(&Tooth, Rolling)>,
    ) -> Result<Vec<Check>> {
        let needed = mate.map(lowest_touch).transpose()?.flatten();
        let depth = self.teeth.tooth.tip_height() - self.teeth.tooth.root_height();
        let mut checks = vec![self.undercut_check(source, needed)?, self.tip_check(source)];
        checks.extend(
            self.blank
                .check(self.blank.backing(&self.teeth.tooth), depth),
        );
        checks.extend(self.blank.body_checks(depth));
        let tooling = source.design.gear(self.member).map(|spec| &spec.tooling);
        checks.extend(
            tooling
                .iter()
                .flat_map(|tooling| self.hob_checks(tooling, needed)),
        );
        let is_hobbed = source
            .design
            .gear(self.member)
            .is_some_and(|spec| spec.cutters.is_empty());
        if let Some(hob) = tooling
            .and_then(|tooling| tooling.drawn.as_ref())
            .filter(|_| is_hobbed)
        {
            checks.extend(crate::profile::drawn::hob_off_its_datum(
                hob,
                source.design.module,
            )?);
        }
        checks.extend(self.trimming_check());
        checks.extend(self.foot_check(needed));
        checks.extend(self.tool_checks(source)?);
        checks.extend(self.teeth.relief_check()?);
        if source
            .design
            .gear(self.member)
            .is_some_and(|spec| spec.face_width_assumed)
        {
            checks.push(
                Check::warn(
                    "face_width",
                    format!(
                        "none is given, so {} mm (10 modules) is assumed",
                        self.teeth.width
                    ),
                )
                .advising("set face_width"),
            );
        }
        if (source.design.has_inch_teeth || source.design.output.inches)
            && self.teeth.width < 0.5 * self.teeth.module
        {
            let finding = format!("only {} mm, under half a module", self.teeth.width);
            checks.push(Check::warn("face_width", finding).advising(format!(
                "a plain number is mm, so for inches write \"{} in\"",
                self.teeth.width
            )));
        }
        Ok(checks
            .into_iter()
            .map(|check| check.on(self.member))
            .collect())
    }

    fn undercut_check(&self, source: &ToothSource, needed: Option<f64>) -> Result<Check> {
        let Some(cusp) = self.undercut else {
            return Ok(Check::pass("undercut", "not undercut"));
        };
        let form = self
            .teeth
            .tooth
            .form_height()
            .unwrap_or(self.teeth.tooth.tip_height());
        let taken = match needed.map(|needed| form - needed.max(cusp)) {
            _ if form - cusp < BARELY => ", though only just".into(),
            Some(lost) if lost > 0.0 => {
                format!(", which takes {lost:.3} mm of height from the active flank")
            }
            Some(_) => ", below the active flank".into(),
            None => format!(
                ", which takes {:.3} mm of height from the flank",
                (form - cusp).max(0.0)
            ),
        };
        let remedy = match source.chain() {
            Some(chain) => match chain
                .least_shift(self.member, self.teeth.shift, 100)?
                .filter(|&shift| shift > self.teeth.shift)
            {
                Some(shift) if chain.design.profile.is_involute() => {
                    format!("a shift of {shift:.2} or more avoids it")
                }
                Some(shift) if source.frames[1].is_some_and(|wheel| wheel.centrode.is_ring()) => {
                    format!(
                        "a shift of {shift:.2} or more avoids it, with the same shift on the ring"
                    )
                }
                Some(shift) if source.frames[1].is_none_or(|wheel| wheel.centrode.is_line()) => {
                    format!("a shift of {shift:.2} or more avoids it")
                }
                Some(shift) => format!(
                    "a shift of {shift:.2} or more avoids it, with the opposite shift on its mate"
                ),
                None => {
                    "no shift up to 2 more avoids it: use more teeth or a larger pressure angle"
                        .into()
                }
            },
            None => "a larger pressure angle, a less curved flank or a smaller dedendum avoids it"
                .into(),
        };
        let stages = self.chain();
        let stage = if stages.len() > 1 {
            format!(" in stage {}", stages.len())
        } else {
            String::new()
        };
        let finding = format!(
            "undercut{stage} up to {}{taken}",
            self.teeth.tooth.frame.describe(form)
        );
        Ok(Check::warn("undercut", finding)
            .estimating(remedy)
            .at_height(form))
    }

    fn tip_check(&self, source: &ToothSource) -> Check {
        let (tooth, tip) = (&self.teeth.tooth, self.teeth.tooth.tip_height());
        let thickness = |height: f64| self.teeth.normal_thickness(height);
        let remedy = || {
            let wide = |height: f64| thickness(height) >= 1.01 * THIN_TIP * self.teeth.module;
            let start =
                crate::numeric::spaced(tip, tooth.root_height(), 16).find(|&height| wide(height));
            match start.map(|start| tooth.frame.describe(last_that_holds(wide, start, tip, 24))) {
                Some(place) => format!(
                    "a tip at {place} leaves a land of {THIN_TIP} module; or use less shift"
                ),
                None => "use more teeth, or less backlash and allowance".into(),
            }
        };
        let (place, land) = (tooth.frame.describe(tip), self.teeth.normal_tip_land());
        let is_round = tooth.sides().all(|side| side.top().normal.x < ROUND_TIP);
        match tooth.tip {
            Tip::Severed => Check::fail(
                "pointed_tip",
                format!("the undercut severs the teeth at {place}"),
            )
            .advising("use more teeth or a positive shift"),
            _ if tooth.form_height().is_none() => {
                Check::fail("pointed_tip", "no working flank is left on the teeth")
                    .advising("use more teeth or a positive shift")
            }
            _ if source.design.profile.is_for_a_clock() => Check::pass(
                "pointed_tip",
                "the head is an ogive, whose apex does not work",
            ),
            Tip::Pointed => Check::fail(
                "pointed_tip",
                format!("the teeth come to a point at {place}"),
            )
            .estimating(remedy()),
            Tip::Land if land < 0.0 => Check::fail(
                "pointed_tip",
                "crowning brings the teeth to a point at the ends of the face",
            )
            .estimating(remedy()),
            Tip::Land if is_round => Check::pass("pointed_tip", "the tip is rounded"),
            Tip::Land if land < NO_TIP * self.teeth.module => Check::fail(
                "pointed_tip",
                format!("the teeth come to an edge at {place}"),
            )
            .estimating(remedy()),
            Tip::Land if land < THIN_TIP * self.teeth.module => Check::warn(
                "pointed_tip",
                format!("the normal tip land is only {land:.3} mm wide"),
            )
            .estimating(remedy()),
            Tip::Land => Check::pass(
                "pointed_tip",
                format!("the normal tip land is {land:.3} mm wide"),
            ),
        }
        .at_height(tip)
    }

    /// Whether the last tool took the top of the flank, and which stage is to blame.
    fn trimming_check(&self) -> Option<Check> {
        let stages = self.chain();
        let (count, last) = (stages.len(), stages.last()?);
        let (frame, lost) = (self.teeth.tooth.frame, last.tip_loss(self.tips[1]));
        if lost == 0.0 || last.tool.has_a_ramp {
            return None;
        }
        let from = frame.describe(
            self.tips[1]
                .min(self.teeth.tooth.tip_height())
                .min(self.tips[1] - lost),
        );
        let teeth = last.motion.tool.teeth;
        let (cause, advice) = match stages[..count - 1].last() {
            Some(before) if before.cut.undercut.is_some() => (
                format!(
                    "stage {} undercuts the {teeth}-tooth cutter, which then cannot generate it in stage {count}",
                    count - 1
                ),
                "use a cutter with more teeth or a positive shift",
            ),
            Some(_) => (
                format!("the {teeth}-tooth cutter trims it in stage {count}"),
                "use another cutter",
            ),
            None if self.teeth.derived.is_some() => (
                "its mate trims it".into(),
                "use a smaller addendum or a larger difference in teeth",
            ),
            None => (
                "the rack's root trims it in stage 1".into(),
                "use a deeper rack",
            ),
        };
        let finding = format!(
            "the top {lost:.3} mm of the tooth, beyond {from}, is not working flank: {cause}"
        );
        Some(
            Check::warn("trimming", finding)
                .advising(format!("{advice}, or end the tip there"))
                .at_height(self.tips[1] - lost),
        )
    }

    /// Whether a chain of cutters stopped the flank short of where the mate reaches.
    fn foot_check(&self, needed: Option<f64>) -> Option<Check> {
        let stages = self.chain();
        let (form, count) = (self.teeth.tooth.form_height()?, stages.len());
        let lost = form - needed.filter(|&needed| needed > self.teeth.tooth.root_height())?;
        if count < 2 || self.undercut.is_some() || lost < NOISE * self.teeth.module {
            return None;
        }
        let (before, teeth) = (&stages[count - 2], stages[count - 1].motion.tool.teeth);
        let (cause, advice) = match before.tip_loss(before.blank) {
            0.0 => (
                format!("the tip of the {teeth}-tooth cutter does not reach it in stage {count}"),
                "use a larger cutter or a smaller tip_radius",
            ),
            trimmed => (
                format!(
                    "stage {} trims {trimmed:.3} mm from the tip of the {teeth}-tooth cutter",
                    count - 1
                ),
                "use a larger cutter in that stage",
            ),
        };
        Some(
            Check::warn(
                "flank_lost",
                format!(
                    "the mate needs {lost:.3} mm more flank below {}: {cause}",
                    self.teeth.tooth.frame.describe(form)
                ),
            )
            .advising(advice)
            .at_height(form),
        )
    }

    fn tool_checks(&self, source: &ToothSource) -> Result<Vec<Check>> {
        let stages = self.chain();
        let is_chosen = source
            .design
            .gear(self.member)
            .is_some_and(|spec| spec.cutters.is_empty());
        let mut checks: Vec<Check> = self
            .teeth
            .derived
            .iter()
            .map(|derived| derived.check())
            .collect();
        if source.design.profile.is_for_a_clock() {
            return Ok(vec![Check::pass(
                "tool_reach",
                format!(
                    "radial flanks are not generated: mill them with tools/{}-form.dxf",
                    self.member
                ),
            )]);
        } else if source.chain().is_none() {
            let no_tool = "no rack or shaper with teeth of its own can make this tooth";
            checks.extend(self.teeth.derived.is_none().then(|| {
                Check::warn("tool_reach", no_tool)
                    .by_hand("cut it by wire or end mill from the DXF")
            }));
            return Ok(checks);
        }
        if stages
            .first()
            .is_some_and(|stage| stage.tool.tooth.overhangs())
        {
            checks.push(
                Check::warn(
                    "tool_reach",
                    "the rack's flank overhangs, so it cannot be fed in radially",
                )
                .advising("use a less curved flank"),
            );
        }
        for (i, Pass { cut, blank, .. }) in stages
            .iter()
            .enumerate()
            .rev()
            .skip(1)
            .filter(|(_, stage)| stage.cut.tooth.tip != Tip::Land)
        {
            let (teeth, short) = (cut.tooth.frame.teeth, blank - cut.tooth.tip_height());
            let message = format!(
                "stage {} leaves the {teeth}-tooth cutter pointed, {short:.3} mm short of its tip",
                i + 1
            );
            checks.push(Check::warn("tool_reach", message).advising(if is_chosen { "no usual shaper is whole at this depth, so use a smaller dedendum or pressure angle" } else { "give it more teeth or less shift" }));
        }
        if let Some(last) = stages
            .last()
            .filter(|_| self.teeth.tooth.frame.centrode.is_ring())
        {
            let ring = last
                .cut
                .tooth
                .topped(self.tips[1])
                .ok_or_else(|| Error::unsolved("the ring has no tooth under its tip"))?;
            let (teeth, overlap) = (
                last.motion.tool.teeth,
                radial_overlap(&last.tool.tooth, &ring, &last.motion)?,
            );
            checks.push(if overlap > NOISE * self.teeth.module {
                let remedy = match is_chosen {
                    true => "no usual shaper avoids it, so shorten the ring's tips, or cut it from the DXF",
                    false => "use a smaller cutter, or leave out `cutters` to have one chosen",
                };
                let stage = stages.len();
                let message = format!(
                    "the {teeth}-tooth cutter trims up to {overlap:.3} mm from the tips as it feeds in radially in stage {stage}, \
                     which the files do not show"
                );
                Check::warn("trimming", message).advising(remedy).at_height(self.teeth.tooth.tip_height())
            } else {
                Check::pass("trimming", format!("the {teeth}-tooth cutter feeds in without trimming the tips"))
            });
        }
        Ok(checks)
    }
}

impl ToolChain<'_> {
    /// Which rack, 1 or 2, starts a chain of `stages` for `member`.
    pub fn first_rack(&self, member: Member, stages: usize) -> u32 {
        if (self.family(member, stages) == Member::Pinion) == (stages % 2 == 1) {
            1
        } else {
            2
        }
    }

    /// Fails a pair whose named racks give both gears the same side of the profile.
    pub fn parity_check(&self, stages: [usize; 2]) -> Option<Check> {
        let [pinion, wheel] = self
            .design
            .members
            .map(|member| self.family(member, stages[self.design.slot(member)]));
        let both_ways = self
            .design
            .profile
            .novikov()
            .is_some_and(|arcs| arcs.double);
        let apart = (pinion == wheel && !both_ways)
            .then(|| self.rack.asymmetry())
            .filter(|&apart| apart > NOISE * self.design.module)?;
        let racks = self
            .design
            .members
            .map(|member| self.first_rack(member, stages[self.design.slot(member)]));
        let ([first, second], wrong) = (
            self.design.members,
            usize::from(pinion == self.design.members[0].family()),
        );
        let message = format!(
            "the pair cannot mate: the {first} comes from rack {} in {} stages and the {second} from rack {} in {}. Each stage inverts the profile, so by \
             parity gears from one rack need one odd and one even number of stages, and gears from the two racks need both odd or both even. \
             These flanks differ by up to {apart:.3} mm",
            racks[0], stages[0], racks[1], stages[1],
        );
        Some(Check::fail("parity", message).advising(format!(
            "set {}.rack = {}, or add or remove a cutter",
            self.design.members[wrong],
            3 - racks[wrong]
        )))
    }
}
