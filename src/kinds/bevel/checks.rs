//! The checks on each bevel gear itself: its face, undercut, its tips and its body.

use super::BevelGear;
use super::cones::{PitchCones, three_digits};
use crate::check::{Check, Status};
use crate::envelope::Envelope;
use crate::error::Result;
use crate::part::{Backing, NO_TIP, ROUND_TIP, THIN_TIP};
use crate::profile::{Flank, Tip, Tooth};
use crate::spec::GearSpec;

/// Modules off the tips that are worth a remark.
const NOTICED: f64 = 1e-3;
/// Sizes that differ by less than this part are the same.
const ROUNDING: f64 = 1e-9;

pub fn of_the_pair(pair: &PitchCones, pinion: &GearSpec) -> Vec<Check> {
    let (width, usual) = (pair.width(), pair.usual_face());
    let share = format!(
        "{width:.3} mm is {:.0} % of the cone distance and {:.1} modules",
        100.0 * width / pair.outer(),
        width / pair.module
    );
    let face = if pinion.face_width_assumed {
        Check::warn(
            "face_width",
            format!("none is given, so {} mm is assumed", three_digits(usual)),
        )
        .estimating("set face_width")
    } else if width > usual * (1.0 + ROUNDING) {
        Check::warn("face_width", format!("{share}; beyond a third of the one or 10 of the other, the small end adds little strength and is easily overloaded"))
            .estimating(format!("use {} or less", three_digits(usual)))
            .short_by(width - usual)
    } else {
        Check::pass("face_width", share).short_by(width - usual)
    };
    let cutter = pair.spiral.map(|spiral| {
        let message = format!(
            "face-milled to a uniform depth, with blades of radius {:.3} for the convex flanks and {:.3} for the concave. \
             The two gears are a matched pair, and neither is a spare for a Gleason gear",
            spiral.radius,
            spiral.radius + spiral.mismatch
        );
        Check::pass("cutter", message)
    });
    [face].into_iter().chain(cutter).collect()
}

impl BevelGear {
    pub(super) fn checks(&self) -> Result<Vec<Check>> {
        let depth = self.teeth.top.from.y - self.teeth.root.from.y;
        let mut checks = vec![self.undercut_check()?, self.tip_check()];
        checks.extend(self.trimming_check());
        checks.extend(self.blank.check(Backing::Hole, depth));
        // Only a flat cone has its back under its teeth.
        if self.teeth.slicing.up.x < self.teeth.slicing.along.x / 2.0 {
            let (rim, depth) = (
                self.teeth.backing(&self.blank),
                self.teeth.top.at(0.5).y - self.teeth.root.at(0.5).y,
            );
            let finding =
                format!("only {rim:.3} mm under the roots at mid-face, less than a tooth's depth");
            checks.extend((rim < depth).then(|| {
                Check::warn("rim", finding)
                    .advising("use a longer mounting_distance or rim_thickness, or a smaller bore")
                    .short_by(depth - rim)
            }));
        }
        checks.extend(self.blank.body_checks(depth));
        Ok(checks
            .into_iter()
            .map(|check| check.on(self.member))
            .collect())
    }

    /// A station in words.
    fn place(&self, station: f64) -> String {
        match self.teeth.stations.iter().position(|&end| end == station) {
            Some(end) => ["the toe", "the heel"][end].into(),
            None => format!("a cone distance of {station:.3}"),
        }
    }

    /// How much deeper the crown gear's flank goes at a `station` than it may, in modules.
    fn overreach(&self, station: f64) -> Result<f64> {
        let (crown, mut most) = (&self.pass.crown, f64::MIN);
        for flank in Flank::BOTH {
            let side = crown.tool.side(flank);
            let cusps = Envelope::of_flank(side, &crown.motion(flank, station))?.cusps;
            let beyond = cusps
                .iter()
                .filter(|cusp| cusp.distance > 0.0)
                .filter_map(|cusp| Some(side.flank()?[1].height - cusp.tool.height));
            most = beyond.fold(most, f64::max);
        }
        Ok(most.max(0.0) / self.teeth.module)
    }

    fn undercut_check(&self) -> Result<Check> {
        let undercut = self
            .teeth
            .samples
            .iter()
            .zip(&self.undercut)
            .filter(|(_, is)| **is);
        let Some(((station, tooth), limit)) = undercut
            .map(|(sample, _)| sample)
            .next()
            .zip(self.teeth.undercut_limit)
        else {
            return Ok(Check::pass("undercut", "not undercut"));
        };
        let form = tooth.form_height();
        let taken = form.map_or("the whole flank".into(), |form| {
            format!(
                "the flank up to {:.3} mm above the root",
                form - tooth.root_height()
            )
        });
        Ok(Check::warn(
            "undercut",
            format!(
                "undercut from {} to {}, which takes {taken} at the first",
                self.place(*station),
                self.place(limit)
            ),
        )
        .estimating("use shift = \"auto\", a larger pressure angle or more teeth")
        .at_height(form.unwrap_or(tooth.tip_height()))
        .at_station(*station)
        .short_by(self.overreach(*station)?))
    }

    /// The normal module at a `station` that a top land is held against. Straight teeth shrink towards the apex.
    fn size_at(&self, station: f64) -> f64 {
        let pair = &self.pass.pair;
        self.teeth.module
            * if pair.spiral.is_some() {
                1.0
            } else {
                station / pair.outer()
            }
    }

    /// The sample whose top land is narrowest for its size, the outermost of equals.
    pub(super) fn thinnest(&self) -> (f64, &Tooth) {
        let share = |(station, tooth): &(f64, Tooth)| {
            self.teeth.normal_land(*station, tooth) / self.size_at(*station)
        };
        let samples = &self.teeth.samples;
        let (station, tooth) = samples.iter().fold(&samples[0], |least, next| {
            if share(next) < share(least) + ROUNDING {
                next
            } else {
                least
            }
        });
        (*station, tooth)
    }

    fn tip_check(&self) -> Check {
        const MORE_TEETH: &str = "use more teeth, or a shift";
        if let Some((station, _)) = self
            .teeth
            .samples
            .iter()
            .find(|(_, tooth)| tooth.tip == Tip::Severed)
        {
            return Check::fail(
                "pointed_tip",
                format!(
                    "the undercut cuts through the teeth at {}",
                    self.place(*station)
                ),
            )
            .estimating(MORE_TEETH);
        } else if let Some((station, _)) = self
            .teeth
            .samples
            .iter()
            .find(|(_, tooth)| tooth.form_height().is_none())
        {
            return Check::fail(
                "pointed_tip",
                format!("no working flank is left at {}", self.place(*station)),
            )
            .estimating(MORE_TEETH);
        }
        let (station, tooth) = self.thinnest();
        let (land, size, place) = (
            self.teeth.normal_land(station, tooth),
            self.size_at(station),
            self.place(station),
        );
        let check = if tooth.tip == Tip::Land
            && tooth.sides().all(|side| side.top().normal.x < ROUND_TIP)
        {
            Check::pass("pointed_tip", "the tip is rounded")
        } else if land < NO_TIP * size {
            Check::fail(
                "pointed_tip",
                format!(
                    "the teeth are pointed at {place}, and end {:.3} mm low",
                    (self.pass.top_at(station) - tooth.tip_height()).max(0.0)
                ),
            )
        } else if land < THIN_TIP * size {
            Check::warn(
                "pointed_tip",
                format!("the top land is only {land:.3} mm wide at {place}"),
            )
        } else {
            Check::pass(
                "pointed_tip",
                format!("the top land is {land:.3} mm wide at {place}"),
            )
        };
        let check = if check.status > Status::Pass {
            check.estimating("use a smaller addendum or less shift")
        } else {
            check
        };
        check
            .short_by(THIN_TIP * size - land)
            .at_height(tooth.tip_height())
            .at_station(station)
    }

    /// The most height that the crown gear's root takes off the flanks' tops, mm.
    pub(super) fn tip_loss(&self) -> f64 {
        let above = |tooth: &Tooth| {
            tooth
                .sides()
                .filter_map(|side| Some(tooth.tip_height() - side.flank()?[1].height))
                .fold(0.0, f64::max)
        };
        self.teeth
            .samples
            .iter()
            .map(|(_, tooth)| above(tooth))
            .fold(0.0, f64::max)
            + self.pass.crown.addendum
            - self.pass.top[1]
    }

    fn trimming_check(&self) -> Option<Check> {
        let lost = self.tip_loss();
        (lost > NOTICED * self.teeth.module).then(|| {
            Check::warn(
                "trimming",
                format!("the crown gear's root takes {lost:.3} mm off the tips"),
            )
            .estimating("use a smaller addendum")
            .at_height(self.pass.top[1])
            .at_station(self.teeth.stations[1])
        })
    }
}
