//! Profile shifts and centre distances that go together.

use super::Shop;
use crate::check::Member;
use crate::envelope::Motion;
use crate::error::{Error, Result};
use crate::numeric::{involute, root};
use crate::profile::Frame;
use crate::spec::{Design, Kind, Shift};

/// The shifts of a design with none left to solve, and how far apart its gears are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// Modules, away from each gear's own axis.
    pub shifts: [f64; 2],
    /// As in [`Motion`].
    pub offset: f64,
}

/// The frame of a member of `design`; a face gear has none.
pub fn frame(design: &Design, member: Member) -> Option<Frame> {
    let (pitch, teeth) = (design.pitch(), design.gear(member)?.teeth);
    match (member, design.kind) {
        (Member::Pinion, _) | (_, Kind::External) => Some(Frame::external(pitch, teeth)),
        (_, Kind::Internal) => Some(Frame::ring(pitch, teeth)),
        (_, Kind::Rack) => Some(Frame::rack(pitch, teeth)),
        (_, Kind::Face) => None,
    }
}

/// The mm of height that one module of shift is: a ring's tips point at its axis.
pub fn shift_unit(frame: Frame, module: f64) -> f64 {
    if frame.centrode.is_ring() { -module } else { module }
}

/// Two gears whose flanks cross their datum lines with the given slopes.
///
/// Exact for involutes. For other flanks it is exact at zero, and a first guess elsewhere.
pub struct Spacing {
    /// The sum of the signed reference radii; `None` where shifts simply add up.
    radii: Option<f64>,
    angles: [f64; 2],
}

impl Spacing {
    pub fn new(a: Frame, b: Frame, slopes: [f64; 2]) -> Self {
        let is_plain = a.centrode.is_line() || b.centrode.is_line() || slopes[0].min(slopes[1]) < 0.015;
        Self {
            radii: (!is_plain).then(|| 1.0 / a.centrode.curvature + 1.0 / b.centrode.curvature),
            angles: slopes.map(f64::atan),
        }
    }

    /// The sum of the datum heights that meshes tightly at `offset`; `None` if the base circles overlap there.
    pub fn datums(&self, offset: f64) -> Option<f64> {
        let Some(radii) = self.radii else { return Some(offset) };
        let scale = 1.0 + offset / radii;
        let gain: f64 =
            self.angles.iter().map(|&angle| involute((angle.cos() / scale).min(1.0).acos()) - involute(angle)).sum();
        (scale >= self.tightest_scale()).then(|| radii * gain / (self.angles[0].tan() + self.angles[1].tan()))
    }

    fn tightest_scale(&self) -> f64 {
        self.angles[0].cos().max(self.angles[1].cos())
    }

    /// The offset at which datum heights that add up to `datums` mesh tightly.
    /// If there is none, the nearest sum that has one.
    pub fn offset(&self, datums: f64) -> std::result::Result<f64, f64> {
        let Some(radii) = self.radii.filter(|_| datums != 0.0) else { return Ok(datums) };
        let excess = |offset: f64| self.datums(offset).unwrap_or(0.0) - datums;
        let far = if datums * radii > 0.0 { datums } else { radii * (self.tightest_scale() - 1.0) * (1.0 - 1e-9) };
        match excess(far) {
            end if end * datums >= 0.0 => Ok(root(excess, (0.0, -datums), (far, end))),
            end => Err(end + datums),
        }
    }
}

impl Layout {
    pub fn new(shop: &Shop) -> Result<Self> {
        let design = shop.design;
        let given = Member::BOTH.map(|member| design.gear(member).map_or(Shift::Given(0.0), |gear| gear.shift));
        let against_undercut = |member: Member| match given[member.index()] {
            Shift::Given(shift) => shift,
            Shift::Auto => shop.least_shift(member, 0.0, 1000).unwrap_or(0.0),
        };
        let mut shifts = Member::BOTH.map(against_undercut);
        let [Some(pinion), Some(wheel)] = Member::BOTH.map(|member| frame(design, member)) else {
            return Ok(Self { shifts, offset: 0.0 });
        };
        let spacing = Spacing::new(pinion, wheel, shop.rack.slopes());
        let units = [pinion, wheel].map(|frame| shift_unit(frame, design.module));
        let Some(distance) = design.centre_distance else {
            if given == [Shift::Auto; 2] && !design.profile.is_involute() {
                shifts[1] = -shifts[0] * units[0] / units[1];
            }
            let offset = spacing.offset(shifts[0] * units[0] + shifts[1] * units[1]).map_err(|nearest| {
                let [pinion, wheel] = shifts;
                Error::at(
                    "pinion.shift",
                    format!(
                        "shifts of {pinion} and {wheel} leave the teeth too thin to mesh tightly at any centre distance"
                    ),
                )
                .with_hint(format!(
                    "with the wheel's as it is, keep pinion.shift {} {:.2}",
                    if units[1] > 0.0 { "above" } else { "below" },
                    (nearest - wheel * units[1]) / units[0]
                ))
            })?;
            return Ok(Self { shifts, offset });
        };
        let offset = Motion::at_distance(pinion, wheel, distance).offset;
        if given.contains(&Shift::Auto) {
            let datums =
                spacing.datums(offset).filter(|datums| datums.abs() <= 5.0 * design.module).ok_or_else(|| {
                    let own = Motion::new(pinion, wheel, 0.0).centre_distance();
                    Error::at("centre_distance", format!("no shift reaches centre_distance = {distance}")).with_hint(
                        format!(
                            "these teeth mesh unshifted at {own:.3}; stay near that, or change the teeth or the module"
                        ),
                    )
                })?;
            if given == [Shift::Auto; 2] {
                // The smaller gear gains more from a shift, and must stay clear of undercut.
                let share = f64::from(wheel.teeth) / f64::from(pinion.teeth + wheel.teeth);
                let needed = if shifts[0] > 0.0 { shifts[0] } else { 0.0_f64.min(datums / units[0] * (1.0 - share)) };
                shifts[0] = needed.max(share * datums / units[0]);
            }
            let free = usize::from(given[1] == Shift::Auto);
            shifts[free] = (datums - shifts[1 - free] * units[1 - free]) / units[free];
        }
        Ok(Self { shifts, offset })
    }
}
