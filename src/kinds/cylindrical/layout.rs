//! Profile shifts and centre distances that go together.

use super::ToolChain;
use crate::check::Member;
use crate::envelope::Rolling;
use crate::error::{Error, Result};
use crate::numeric::{involute, root};
use crate::profile::Frame;
use crate::spec::Shift;

/// The part of the way to the tightest mesh by which a search stops short, where the formula has no slope.
const SHORT_OF_THE_BASE: f64 = 1e-9;

/// The shifts of a design with none left to solve, and how far apart its gears are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// Modules, away from each gear's own axis.
    pub shifts: [f64; 2],
    /// As in [`Rolling`].
    pub offset: f64,
    /// For a gear that meshes with a third too: the heights that the tips are shortened to at least, mm.
    pub tips: Option<[f64; 2]>,
    /// Likewise: what the backlash takes off each side, mm of the reference circle. Otherwise the two share it.
    pub thinnings: Option<[f64; 2]>,
}

/// The mm of height that one module of shift is: a ring's tips point at its axis.
pub fn shift_unit(frame: Frame, module: f64) -> f64 {
    if frame.centrode.is_ring() {
        -module
    } else {
        module
    }
}

/// Two gears whose flanks cross their datum lines with the given slopes.
///
/// Exact for involutes. For other flanks it is exact at zero, and a first guess elsewhere.
pub struct Spacing {
    /// The sum of the signed reference radii; `None` where shifts simply add up.
    radii: Option<f64>,
    angles: [f64; 2],
}

/// Where two gears mesh without backlash.
pub enum TightMesh {
    /// At this offset.
    At(f64),
    /// Nowhere. The nearest sum of datum heights that would.
    TooThin { nearest: f64 },
}

impl Spacing {
    pub fn new(a: Frame, b: Frame, slopes: [f64; 2]) -> Self {
        let is_plain =
            a.centrode.is_line() || b.centrode.is_line() || slopes[0].min(slopes[1]) < 0.015;
        Self {
            radii: (!is_plain).then(|| 1.0 / a.centrode.curvature + 1.0 / b.centrode.curvature),
            angles: slopes.map(f64::atan),
        }
    }

    /// The sum of the datum heights that meshes tightly at `offset`; `None` if the base circles overlap there.
    pub fn datums(&self, offset: f64) -> Option<f64> {
        let Some(radii) = self.radii else {
            return Some(offset);
        };
        let scale = 1.0 + offset / radii;
        let gain: f64 = self
            .angles
            .iter()
            .map(|&angle| involute((angle.cos() / scale).min(1.0).acos()) - involute(angle))
            .sum();
        (scale >= self.tightest_scale())
            .then(|| radii * gain / (self.angles[0].tan() + self.angles[1].tan()))
    }

    fn tightest_scale(&self) -> f64 {
        self.angles[0].cos().max(self.angles[1].cos())
    }

    /// The offset at which datum heights that add up to `datums` mesh tightly.
    pub fn offset(&self, datums: f64) -> Result<TightMesh> {
        let Some(radii) = self.radii.filter(|_| datums != 0.0) else {
            return Ok(TightMesh::At(datums));
        };
        let excess = |offset: f64| {
            Ok(self
                .datums(offset)
                .ok_or_else(|| Error::unsolved("the base circles overlap"))?
                - datums)
        };
        let far = if datums * radii > 0.0 {
            datums
        } else {
            radii * (self.tightest_scale() - 1.0) * (1.0 - SHORT_OF_THE_BASE)
        };
        Ok(match excess(far)? {
            end if end * datums >= 0.0 => TightMesh::At(root(excess, (0.0, -datums), (far, end))?),
            end => TightMesh::TooThin {
                nearest: end + datums,
            },
        })
    }
}

impl Layout {
    pub fn new(chain: &ToolChain) -> Result<Self> {
        let design = chain.design;
        let given = design.members.map(|member| {
            design
                .gear(member)
                .map_or(Shift::Given(0.0), |gear| gear.shift)
        });
        let against_undercut = |member: Member| match given[design.slot(member)] {
            Shift::Given(shift) => Ok(shift),
            // Where no shift avoids it the gear is left unshifted, and its undercut is reported.
            Shift::Auto => chain
                .least_shift(member, 0.0, 1000)
                .map(|shift| shift.unwrap_or(0.0)),
        };
        let mut shifts = [
            against_undercut(design.members[0])?,
            against_undercut(design.members[1])?,
        ];
        let [Some(pinion), Some(wheel)] = chain.frames else {
            return Ok(Self {
                shifts,
                ..Self::default()
            });
        };
        let spacing = Spacing::new(pinion, wheel, chain.rack.slopes());
        let units = [pinion, wheel].map(|frame| shift_unit(frame, design.module));
        let Some(distance) = design.centre_distance else {
            if given == [Shift::Auto; 2] && !design.profile.is_involute() {
                shifts[1] = -shifts[0] * units[0] / units[1];
            }
            let nearest = match spacing.offset(shifts[0] * units[0] + shifts[1] * units[1])? {
                TightMesh::At(offset) => {
                    return Ok(Self {
                        shifts,
                        offset,
                        ..Self::default()
                    });
                }
                TightMesh::TooThin { nearest } => nearest,
            };
            let ([pinion, wheel], side) = (shifts, if units[1] > 0.0 { "above" } else { "below" });
            let message = format!(
                "shifts of {pinion} and {wheel} leave the teeth too thin to mesh tightly at any centre distance"
            );
            let (limit, [first, second]) =
                ((nearest - wheel * units[1]) / units[0], design.members);
            return Err(
                Error::at(format!("{first}.shift"), message).with_hint(format!(
                    "with the {second}'s as it is, keep {first}.shift {side} {limit:.2}"
                )),
            );
        };
        let offset = Rolling::at_distance(pinion, wheel, distance).offset;
        if given.contains(&Shift::Auto) {
            let datums =
                spacing.datums(offset).filter(|datums| datums.abs() <= 5.0 * design.module).ok_or_else(|| {
                    let own = Rolling::new(pinion, wheel, 0.0).centre_distance();
                    Error::at("centre_distance", format!("no shift reaches centre_distance = {distance}")).with_hint(
                        format!(
                            "these teeth mesh unshifted at {own:.3}; stay near that, or change the teeth or the module"
                        ),
                    )
                })?;
            if given == [Shift::Auto; 2] {
                // The smaller gear gains more from a shift, and must stay clear of undercut.
                let share = f64::from(wheel.teeth) / f64::from(pinion.teeth + wheel.teeth);
                let needed = if shifts[0] > 0.0 {
                    shifts[0]
                } else {
                    0.0_f64.min(datums / units[0] * (1.0 - share))
                };
                shifts[0] = needed.max(share * datums / units[0]);
            }
            let free = usize::from(given[1] == Shift::Auto);
            shifts[free] = (datums - shifts[1 - free] * units[1 - free]) / units[free];
        }
        Ok(Self {
            shifts,
            offset,
            ..Self::default()
        })
    }
}
