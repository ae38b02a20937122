//! The checks on a face gear itself: undercut, its tips, its body and its shaper.

use super::{FaceGear, LAND};
use crate::check::{Check, Member, Status};
use crate::error::Result;
use crate::numeric::try_last_that_holds;
use crate::part::{Backing, NO_TIP, ROUND_TIP, Swept, THIN_TIP};
use crate::profile::{Tip, Tooth};
use crate::spec::GearSpec;
use std::cmp::Ordering;

/// Lengths that differ by less than this many modules are the same, since sizes are given to fewer digits.
const ROUNDING: f64 = 1e-6;
/// Modules off the tips that are worth a remark.
const NOTICED: f64 = 1e-3;

/// A length for advice, rounded up or down so that the printed figure still does the job.
fn up(length: f64) -> f64 {
    (1e3 * length).ceil() / 1e3
}

fn down(length: f64) -> f64 {
    -up(-length)
}

impl FaceGear {
    pub(super) fn checks(&self, spec: &GearSpec) -> Result<Vec<Check>> {
        let mut checks = vec![self.undercut_check()?, self.tip_check()?];
        for backing in [Backing::Hole, Backing::Flat(self.rim)] {
            checks.extend(self.blank.check(backing, self.top - self.root));
        }
        checks.extend(self.blank.body_checks(self.top - self.root));
        checks.extend(self.shaper_checks(spec));
        Ok(checks
            .into_iter()
            .map(|check| check.on(Member::Wheel))
            .collect())
    }

    fn undercut_check(&self) -> Result<Check> {
        let (inner, tooth) = &self.teeth.samples[0];
        let [drive, coast] = self
            .inner_limits
            .map(|limit| limit.map(|limit| limit.station));
        let which = match drive.partial_cmp(&coast) {
            Some(Ordering::Greater) => " on the drive flank",
            Some(Ordering::Less) => " on the coast flank",
            _ => "",
        };
        Ok(
            match self.teeth.undercut_limit.map(|limit| self.radius(limit)) {
                Some(limit) if self.teeth.is_undercut() => {
                    let form = tooth.form_height();
                    let taken = form.map_or("the whole flank".into(), |form| {
                        format!("the flank up to {}", self.level(form))
                    });
                    let message = format!(
                        "undercut inside radius {limit:.3}{which}, which takes {taken} at the inner end"
                    );
                    Check::warn("undercut", message)
                        .estimating(format!(
                            "an inner_radius of {:.3} or more avoids it",
                            up(limit)
                        ))
                        .at_height(form.unwrap_or(tooth.tip_height()))
                        .at_station(*inner)
                }
                Some(limit) => Check::pass(
                    "undercut",
                    format!("not undercut; that begins inside radius {limit:.3}{which}"),
                ),
                None if self
                    .cutting
                    .section(*inner)?
                    .is_some_and(|cut| cut.undercut.is_some()) =>
                {
                    Check::warn("undercut", "undercut at every radius")
                        .advising("use a larger pressure angle or a less curved flank")
                }
                None => Check::pass("undercut", "not undercut"),
            },
        )
    }

    /// The narrowest normal top land, and its station.
    pub(super) fn least_land(&self) -> (f64, f64) {
        let lands = self
            .teeth
            .samples
            .iter()
            .map(|(station, tooth)| (self.teeth.normal_land(*station, tooth), *station));
        lands
            .rev()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default()
    }

    /// The most height of the teeth that lies above a working flank, and its station.
    pub(super) fn tip_loss(&self) -> Option<(f64, f64)> {
        let loss = |(station, tooth): &(f64, Tooth)| {
            let lowest = tooth
                .sides()
                .filter_map(|side| Some(side.flank()?[1].height))
                .reduce(f64::min)?;
            Some((tooth.tip_height() - lowest, *station))
        };
        self.teeth
            .samples
            .iter()
            .filter_map(loss)
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The least radius, rounded up, from which the sections are `good` up to the best of them.
    fn good_from(&self, good: impl Fn(&Tooth) -> bool) -> Result<Option<f64>> {
        let Some((start, _)) = self.teeth.samples.iter().find(|(_, tooth)| good(tooth)) else {
            return Ok(None);
        };
        let holds = |station: f64| {
            Ok(self
                .teeth
                .section(station)?
                .is_some_and(|tooth| good(&tooth)))
        };
        Ok(Some(up(self.radius(try_last_that_holds(
            holds,
            *start,
            self.teeth.stations[0],
            14,
        )?))))
    }

    fn tip_check(&self) -> Result<Check> {
        const OTHER_TEETH: &str =
            "use less backlash, a smaller addendum or a shaper with more teeth";
        let (teeth, (land, station)) = (&self.teeth, self.least_land());
        let radius = self.radius(station);
        if teeth
            .samples
            .iter()
            .any(|(_, tooth)| tooth.tip == Tip::Severed)
        {
            let whole = self
                .good_from(|tooth| tooth.tip != Tip::Severed)?
                .or(teeth.undercut_limit.map(|limit| up(self.radius(limit))));
            let advice = whole.map_or(OTHER_TEETH.into(), |radius| {
                format!("use an inner_radius of {radius:.3} or more")
            });
            return Ok(Check::fail(
                "pointed_tip",
                "the undercut cuts through the teeth at their inner end",
            )
            .estimating(advice));
        } else if teeth
            .samples
            .iter()
            .all(|(_, tooth)| tooth.form_height().is_none())
        {
            let advice = format!(
                "end them beyond radius {:.3}",
                self.radius(self.cutting.rolling_station(0.0))
            );
            return Ok(
                Check::fail("pointed_tip", "no working flank is left on the teeth")
                    .estimating(advice),
            );
        }
        let [.., (_, outer, last)] = teeth.named_sections();
        let is_round =
            last.tip == Tip::Land && last.sides().all(|side| side.top().normal.x < ROUND_TIP);
        let mut check = match teeth.pointing_limit {
            _ if is_round => Check::pass("pointed_tip", "the tip is rounded"),
            Some(limit) if outer > limit => {
                let (low, limit) = (self.top - last.tip_height(), self.radius(limit));
                Check::fail(
                    "pointed_tip",
                    format!(
                        "the teeth are pointed outside radius {limit:.3}, and end {low:.3} mm low"
                    ),
                )
            }
            _ if land < NO_TIP * teeth.module => Check::fail(
                "pointed_tip",
                format!("the teeth are pointed at radius {radius:.3}"),
            ),
            _ if land < THIN_TIP * teeth.module => Check::warn(
                "pointed_tip",
                format!("the top land is only {land:.3} mm wide at radius {radius:.3}"),
            ),
            _ => Check::pass(
                "pointed_tip",
                format!("the top land is {land:.3} mm wide at radius {radius:.3}"),
            ),
        };
        if check.status > Status::Pass {
            check = check.estimating(
                match self
                    .land_limit
                    .map(|limit| self.radius(limit))
                    .filter(|&thin| radius > thin)
                {
                    Some(thin) => format!(
                        "an outer_radius of {:.3} leaves a land of {LAND} module",
                        down(thin)
                    ),
                    // A larger inner radius mends only what lies inside it.
                    None => self
                        .good_from(|tooth| tooth.tip_land() >= THIN_TIP * teeth.module)?
                        .filter(|&from| from > radius)
                        .map_or(OTHER_TEETH.into(), |radius| {
                            format!(
                                "an inner_radius of {radius:.3} leaves a land of {THIN_TIP} module"
                            )
                        }),
                },
            );
        }
        Ok(check.at_height(self.top).at_station(station))
    }

    fn shaper_checks(&self, spec: &GearSpec) -> Vec<Check> {
        let (tooth, mut checks) = (&self.shaper.tool.tooth, Vec::new());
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
                "the {teeth}-tooth shaper is pointed, so the roots are only {:.3} mm deep",
                -self.root
            );
            let advice = if self.shaper.chosen {
                "use a smaller dedendum, or less shift on the pinion"
            } else {
                "give it more teeth or less shift"
            };
            checks.push(
                Check::warn("tool_reach", message)
                    .advising(advice)
                    .at_height(self.root),
            );
        }
        if self.top < self.cutting.top - ROUNDING * self.teeth.module {
            let key = if spec.addendum.is_some() {
                "wheel.addendum"
            } else {
                "profile.addendum"
            };
            let message = format!(
                "the shaper's root takes {:.3} mm off the tips",
                self.cutting.top - self.top
            );
            checks.push(
                Check::warn("trimming", message)
                    .estimating(format!(
                        "use a {key} of {:.3} or less",
                        down(self.top / self.teeth.module)
                    ))
                    .at_height(self.top)
                    .at_station(self.teeth.stations[0]),
            );
        } else if let Some((lost, station)) = self
            .tip_loss()
            .filter(|(lost, _)| *lost > NOTICED * self.teeth.module)
        {
            let message = format!(
                "the shaper's root relieves the top {lost:.3} mm of the teeth at radius {:.3}, where the pinion's fillet passes",
                self.radius(station)
            );
            checks.push(
                Check::pass("trimming", message)
                    .at_height(self.top - lost)
                    .at_station(station),
            );
        }
        checks
    }

    pub(super) fn width_check(&self, pinion: &Swept) -> Check {
        let (length, width) = (
            self.teeth.stations[1] - self.teeth.stations[0],
            pinion.width,
        );
        if width < length - ROUNDING * self.teeth.module {
            let message = format!("{width} mm is too narrow to cover the wheel's teeth");
            Check::warn("face_width", message)
                .estimating(format!("use a face_width of {:.3} or more", up(length)))
        } else {
            Check::pass(
                "face_width",
                format!("{width} mm covers the wheel's teeth, which are {length:.3} mm long"),
            )
        }
        .on(Member::Pinion)
    }
}
