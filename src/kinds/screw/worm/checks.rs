//! The checks on the worm and on the wheel themselves: undercut, tips, lengths and bodies.

use super::WormPair;
use crate::check::{Check, Member};
use crate::part::{Backing, NO_TIP, THIN_TIP};
use crate::profile::{Tip, Tooth};
use crate::spec::GearSpec;

impl WormPair<'_> {
    pub(super) fn checks(&self, wheel: &GearSpec) -> Vec<Check> {
        let (thread, middle) = (&self.worm.tooth, self.wheel.named_sections()[1].2);
        let of_the_body = |own: usize, tooth: &Tooth| {
            let (blank, depth) = (self.blanks[own], tooth.tip_height() - tooth.root_height());
            blank
                .check(Backing::Hole, depth)
                .into_iter()
                .chain(blank.body_checks(depth))
                .collect::<Vec<_>>()
        };
        let width = self.wheel.stations[1] - self.wheel.stations[0];
        let assumed = wheel.face_width_assumed.then(|| {
            Check::warn(
                "face_width",
                format!("none is given, so {width:.3} mm is assumed"),
            )
            .estimating("set face_width")
        });
        let of_the_worm = [
            self.land_check(self.worm.normal_tip_land(), ""),
            self.length_check(),
        ]
        .into_iter()
        .chain(of_the_body(0, thread));
        let of_the_wheel = [self.undercut_check(), self.tip_check()]
            .into_iter()
            .chain(of_the_body(1, middle))
            .chain(assumed);
        of_the_worm
            .map(|check| check.on(Member::Pinion))
            .chain(of_the_wheel.map(|check| check.on(Member::Wheel)))
            .collect()
    }

    /// Of a normal top `land`, and its `place` in words.
    fn land_check(&self, land: f64, place: &str) -> Check {
        let (module, advice) = (
            self.worm.module,
            "lower the tips, or use a smaller pressure angle",
        );
        let check = if land < NO_TIP * module {
            Check::fail("pointed_tip", format!("the teeth are pointed{place}")).estimating(advice)
        } else if land < THIN_TIP * module {
            Check::warn(
                "pointed_tip",
                format!("the top land is only {land:.3} mm wide{place}"),
            )
            .estimating(advice)
        } else {
            Check::pass(
                "pointed_tip",
                format!("the top land is {land:.3} mm wide{place}"),
            )
        };
        check.short_by(THIN_TIP * module - land)
    }

    fn length_check(&self) -> Check {
        let (needed, whole) = (
            self.needed_length,
            self.worm.width - 2.0 * self.worm.chamfer,
        );
        let finding = format!("{whole:.3} mm of whole thread, where the wheel touches {needed:.3}");
        let check = if whole < needed {
            Check::warn("length", finding)
                .estimating(format!("add {:.1} to worm.length", needed - whole + 0.05))
        } else {
            Check::pass("length", finding)
        };
        check.short_by(needed - whole)
    }

    fn undercut_check(&self) -> Check {
        let undercut = self
            .cuts
            .iter()
            .filter(|(z, cut)| *z >= 0.0 && cut.undercut.is_some());
        let feet = undercut.map(|(z, cut)| {
            (
                *z,
                cut.tooth.form_height().unwrap_or(cut.tooth.tip_height()),
                cut.tooth.root_height(),
            )
        });
        let worst = feet.max_by(|a, b| (a.1 - a.2).total_cmp(&(b.1 - b.2)));
        let Some((z, form, root)) = worst else {
            return Check::pass("undercut", "not undercut in any plane");
        };
        Check::warn(
            "undercut",
            format!(
                "undercut up to {:.3} mm above the root, {z:.3} mm from the mid-plane",
                form - root
            ),
        )
        .estimating("use more shift, a larger pressure angle or more teeth")
        .at_height(form)
        .at_station(z)
    }

    /// The wheel's narrowest normal top land, with its plane.
    pub(super) fn least_land(&self) -> (f64, f64) {
        let lands = self
            .cuts
            .iter()
            .map(|(z, cut)| (self.wheel.normal_land(*z, &cut.tooth), z.abs()));
        lands.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    fn tip_check(&self) -> Check {
        if let Some((z, _)) = self
            .cuts
            .iter()
            .find(|(_, cut)| cut.tooth.tip == Tip::Severed)
        {
            return Check::fail(
                "pointed_tip",
                format!(
                    "the undercut cuts through the teeth, {:.3} mm from the mid-plane",
                    z.abs()
                ),
            )
            .estimating("use more teeth, or more shift");
        }
        let (land, z) = self.least_land();
        self.land_check(land, &format!(", {z:.3} mm from the mid-plane"))
            .at_height(self.wheel.top.height_over(z))
            .at_station(z)
    }
}
