//! What the gears add to the summary, each on its own.

use super::{Gear, ToothSource};
use crate::check::Check;
use crate::error::Result;
use crate::figures::{Findings, PartFigures, StageFigures};
use crate::mesh::Mesh;
use crate::profile::drawn;

/// The part of the pitch by which a tip that is on the reference circle may come out under it.
const ROUNDING: f64 = 1e-9;

impl ToothSource<'_> {
    /// How well a profile from a file was read.
    pub fn report_drawn_profile(&self, findings: &mut Findings) -> Result<()> {
        drawn::report(
            self.design,
            self.design
                .profile
                .on
                .and_then(|member| self.frames[self.design.slot(member)]),
            findings,
        )
    }

    /// The checks and the figures of each gear. In a `mesh` they also say what its mate needs of it.
    pub fn report(
        &self,
        gears: &[Option<Gear>; 2],
        mesh: Option<&Mesh>,
        findings: &mut Findings,
    ) -> Result<()> {
        if let (Some(chain), [Some(pinion), Some(wheel)]) = (self.chain(), gears) {
            findings
                .checks
                .extend(chain.parity_check([pinion.chain().len(), wheel.chain().len()]));
        }
        for gear in gears.iter().flatten() {
            let (member, is_pinion) = (gear.member, gear.member == self.design.members[0]);
            let mate = mesh.map(|mesh| {
                (
                    &mesh.teeth[usize::from(is_pinion)],
                    if is_pinion {
                        mesh.motion.reversed()
                    } else {
                        mesh.motion
                    },
                )
            });
            findings.checks.extend(gear.checks(self, mate)?);
            let is_chosen = gear.teeth.tooth.frame.centrode.is_ring()
                && self
                    .design
                    .gear(member)
                    .is_some_and(|spec| spec.cutters.is_empty());
            if let Some(last) = gear.teeth.stages().last().filter(|_| is_chosen) {
                let finding = format!(
                    "a shaper of {} teeth was chosen to cut it",
                    last.motion.tool.teeth
                );
                findings.checks.push(
                    Check::pass("cutter", finding)
                        .advising("name another in `cutters`")
                        .on(member),
                );
            }
            let first_rack = self
                .chain()
                .map(|chain| chain.first_rack(member, gear.chain().len()));
            let tooling = self.design.gear(member).map(|spec| &spec.tooling);
            let mut figures = gear.figures(
                first_rack.filter(|_| tooling.is_none_or(|tooling| tooling.drawn.is_none())),
                is_chosen,
            )?;
            tooling
                .into_iter()
                .for_each(|tooling| gear.fill_in_the_hobs(self.design, tooling, &mut figures));
            findings.figures.parts.set(member, figures);
        }
        Ok(())
    }
}

impl Gear {
    /// `first_rack` is 1 or 2.
    fn figures(&self, first_rack: Option<u32>, cutter_chosen: bool) -> Result<PartFigures> {
        let (teeth, blank, [before, turned]) = (&self.teeth, &self.blank, self.tips);
        let (tooth, frame, root, stages) = (
            &teeth.tooth,
            teeth.tooth.frame,
            teeth.tooth.root_height(),
            teeth.stages(),
        );
        let stage_figures = stages.iter().enumerate().map(|(i, stage)| {
            let is_last = i + 1 == stages.len();
            StageFigures {
                rack: first_rack.filter(|_| i == 0),
                purpose: self
                    .finishing
                    .map(|_| if is_last { "finishing" } else { "roughing" }),
                chosen: (is_last && cutter_chosen).then_some(true),
                derived: teeth.derived.as_ref().map(|_| true),
                left_on: teeth.derived.as_ref().map(|derived| derived.left_on),
                ..stage.figures(
                    teeth.module,
                    if i + teeth.passes.len() >= stages.len() {
                        turned
                    } else {
                        stage.blank
                    },
                )
            }
        });
        let of_rack = |length: f64| frame.centrode.is_line().then_some(length);
        Ok(PartFigures {
            teeth: frame.teeth,
            shift: (!frame.centrode.is_line()).then_some(teeth.shift),
            hand: (teeth.helix != 0.0).then(|| {
                if teeth.is_right_hand() {
                    "right"
                } else {
                    "left"
                }
            }),
            face_width: Some(teeth.width),
            pitch_diameter: frame.diameter_at(0.0),
            tip_diameter: frame.diameter_at(tooth.tip_height()),
            root_diameter: frame.diameter_at(root),
            form_diameter: tooth
                .form_height()
                .and_then(|height| frame.diameter_at(height)),
            addendum: of_rack(tooth.tip_height()),
            dedendum: of_rack(-root),
            length: of_rack(frame.pitch * f64::from(frame.teeth)),
            tip_shortening: (before > turned).then_some(before - turned),
            pitch_thickness: (root < 0.0 && tooth.tip_height() > -ROUNDING * frame.pitch)
                .then(|| tooth.thickness(0.0)),
            tip_thickness: Some(tooth.tip_land()),
            normal_tip_thickness: Some(teeth.normal_tip_land().max(0.0)),
            backlash_thinning: (teeth.thinning > 0.0).then_some(2.0 * teeth.thinning),
            undercut: Some(self.undercut.is_some()),
            min_concave_radius: tooth.tightest_hollow()?.map(|(radius, _)| radius),
            bore: blank.bore,
            keyway: blank.keyway_figures(),
            outside_diameter: blank.outside.map(|radius| 2.0 * radius),
            rim_thickness: (blank.bore.is_some()
                || blank.web.is_some()
                || frame.centrode.curvature <= 0.0)
                .then_some(blank.rim_over_the_web()),
            stages: stage_figures.collect(),
            ..PartFigures::default()
        })
    }
}
