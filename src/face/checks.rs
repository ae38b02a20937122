//! The checks on a face gear itself: undercut, its tips, its body and its shaper.

use super::{FaceGear, LAND};
use crate::check::{Check, Member};
use crate::gear::{Body, Gear, THIN_TIP, tip_thickness};
use crate::numeric::last_that_holds;
use crate::profile::{Flank, Tip, Tooth};
use crate::spec::GearSpec;

/// A length for advice, rounded up or down so that the printed figure still does the job.
fn up(length: f64) -> f64 {
    (1e3 * length).ceil() / 1e3
}

fn down(length: f64) -> f64 {
    -up(-length)
}

impl FaceGear {
    pub(super) fn checks(&self, spec: &GearSpec) -> Vec<Check> {
        let (depth, (_, inner)) = (self.top - self.root, &self.stations[0]);
        let mut checks = vec![self.undercut_check(), self.tip_check()];
        checks.extend(self.body.check(None, depth));
        checks.extend(Body { rim: self.root - self.back, ..Body::default() }.check(Some(inner), depth));
        checks.extend(self.shaper_checks(spec));
        checks.into_iter().map(|check| check.on(Member::Wheel)).collect()
    }

    fn undercut_check(&self) -> Check {
        let (inner, tooth) = &self.stations[0];
        match self.undercut_radius {
            Some(limit) if self.is_undercut() => {
                let form = tooth.form_height();
                let taken = form.map_or("the whole flank".into(), |form| format!("the flank up to z = {form:.3}"));
                let message = format!(
                    "undercut inside radius {limit:.3}, which takes {taken} at the inner end; an inner_radius of {:.3} or more avoids it",
                    up(limit)
                );
                Check::warn("undercut", message).at_height(form.unwrap_or(tooth.tip_height()))
            }
            Some(limit) => Check::pass("undercut", format!("not undercut; that begins inside radius {limit:.3}")),
            None if self.cutting.section(*inner).is_some_and(|cut| cut.undercut.is_some()) => {
                Check::warn("undercut", "undercut at every radius; use a larger pressure angle or a less curved flank")
            }
            None => Check::pass("undercut", "not undercut"),
        }
    }

    /// The narrowest top land, and the radius of its section.
    pub(super) fn least_land(&self) -> (f64, f64) {
        let lands = self.stations.iter().map(|(radius, tooth)| (tip_thickness(tooth), *radius));
        lands.rev().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// The most height of the teeth that lies above the working flank, and the radius of its section.
    pub(super) fn tip_loss(&self) -> Option<(f64, f64)> {
        let loss = |(radius, tooth): &(f64, Tooth)| {
            Some((tooth.tip_height() - tooth.side(Flank::Drive).flank()?[1].height, *radius))
        };
        self.stations.iter().filter_map(loss).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn tip_check(&self) -> Check {
        let ([inner, outer], (land, radius)) = (self.radii, self.least_land());
        // The least radius from which the sections are `good`, up to the best of them.
        let from = |good: &dyn Fn(&Tooth) -> bool| {
            let (start, _) = self.stations.iter().find(|(_, tooth)| good(tooth))?;
            let holds = |radius: f64| self.section(radius).is_some_and(|tooth| good(&tooth));
            Some(up(last_that_holds(holds, *start, inner, 14)))
        };
        let other_teeth = "use less backlash, a smaller addendum or a shaper with more teeth";
        if self.stations.iter().any(|(_, tooth)| tooth.tip == Tip::Severed) {
            let remedy = from(&|tooth| tooth.tip != Tip::Severed).or(self.undercut_radius.map(up));
            let remedy =
                remedy.map_or(other_teeth.into(), |radius| format!("use an inner_radius of {radius:.3} or more"));
            return Check::fail(
                "pointed_tip",
                format!("the undercut cuts through the teeth at their inner end; {remedy}"),
            );
        } else if self.stations.iter().all(|(_, tooth)| tooth.form_height().is_none()) {
            let message =
                format!("no working flank is left on the teeth; end them beyond radius {:.3}", self.pitch_radius());
            return Check::fail("pointed_tip", message);
        }
        let is_outer = self.land_radius.is_some_and(|thin| radius > thin);
        let remedy = || match self.land_radius {
            Some(thin) if is_outer => format!("an outer_radius of {:.3} leaves a land of {LAND} module", down(thin)),
            _ => from(&|tooth| tip_thickness(tooth) >= THIN_TIP * self.module).map_or(other_teeth.into(), |radius| {
                format!("an inner_radius of {radius:.3} leaves a land of {THIN_TIP} module")
            }),
        };
        let (_, last) = &self.stations[self.stations.len() - 1];
        match self.pointing_radius {
            _ if Flank::BOTH.iter().all(|&flank| last.side(flank).top().normal.x < 1e-3) && last.tip == Tip::Land => {
                Check::pass("pointed_tip", "the tip is rounded")
            }
            Some(limit) if outer > limit => Check::fail(
                "pointed_tip",
                format!(
                    "the teeth are pointed outside radius {limit:.3}, and end {:.3} mm low; {}",
                    self.top - last.tip_height(),
                    remedy()
                ),
            ),
            _ if land == 0.0 => {
                Check::fail("pointed_tip", format!("the teeth are pointed at radius {radius:.3}; {}", remedy()))
            }
            _ if land < THIN_TIP * self.module => Check::warn(
                "pointed_tip",
                format!("the top land is only {land:.3} mm wide at radius {radius:.3}; {}", remedy()),
            ),
            _ => Check::pass("pointed_tip", format!("the top land is {land:.3} mm wide at radius {radius:.3}")),
        }
        .at_height(self.top)
    }

    fn shaper_checks(&self, spec: &GearSpec) -> Vec<Check> {
        let (tooth, mut checks) = (&self.shaper.tooth, Vec::new());
        let teeth = tooth.frame.teeth;
        if self.shaper.chosen {
            let message = format!(
                "a shaper of {teeth} teeth was chosen to cut it; name another in `cutters`. With a pinion of {teeth} teeth \
                 it gives line contact, and with a smaller one point contact, which bears errors of mounting"
            );
            checks.push(Check::pass("cutter", message));
        }
        if tooth.tip == Tip::Pointed {
            let message = format!(
                "the {teeth}-tooth shaper is pointed, so the roots are only {:.3} mm deep; give it more teeth or less shift",
                -self.root
            );
            checks.push(Check::warn("tool_reach", message).at_height(self.root));
        }
        if self.top < self.cutting.top - 1e-6 * self.module {
            let key = if spec.addendum.is_some() { "wheel.addendum" } else { "profile.addendum" };
            let message = format!(
                "the shaper's root takes {:.3} mm off the tips; use a {key} of {:.3} or less",
                self.cutting.top - self.top,
                down(self.top / self.module)
            );
            checks.push(Check::warn("trimming", message).at_height(self.top));
        } else if let Some((lost, radius)) = self.tip_loss().filter(|(lost, _)| *lost > 1e-3 * self.module) {
            let message = format!(
                "the shaper's root relieves the top {lost:.3} mm of the teeth at radius {radius:.3}, where the pinion's fillet passes"
            );
            checks.push(Check::pass("trimming", message).at_height(self.top - lost));
        }
        checks
    }

    pub(super) fn width_check(&self, pinion: &Gear) -> Check {
        let (length, width) = (self.radii[1] - self.radii[0], pinion.width);
        if width < length - 1e-6 * self.module {
            let message = format!(
                "{width} mm is too narrow to cover the wheel's teeth; use a face_width of {:.3} or more",
                up(length)
            );
            Check::warn("face_width", message)
        } else {
            Check::pass("face_width", format!("{width} mm covers the wheel's teeth, which are {length:.3} mm long"))
        }
        .on(Member::Pinion)
    }
}
