//! Backlash and transmission error, by rolling the two outlines past each other.

use super::{Flanks, Mesh};
use crate::error::{Error, Result};
use crate::numeric::{
    Bounded, least_periodic, least_within, minimum, root_within, spaced, try_filter_map,
};
use crate::profile::Flank;
use crate::work;

/// Phases in one pitch at which the teeth are tried. Extremes between them are refined.
const PHASES: usize = 48;

/// A dip in the gap of less than this part of a step, or of a tooth's depth, is rounding noise.
const LEVEL: f64 = 1e-9;
/// The part of two steps to which a dip is located.
const DIP: f64 = 1e-4;
/// A transmission error under this part of the pitch is none.
const STEADY: f64 = 1e-7;
/// A point this part of a tooth's depth, or of the pitch, from the tip's edge is on it.
const ON_THE_TIP: f64 = 1e-5;
/// The part of a step to which the wheel's tip edge is located.
const EDGE: f64 = 1e-13;

/// Both in mm along the working pitch circles.
#[derive(Clone, Copy, Debug)]
pub struct Play {
    /// The least free movement in a mesh cycle; negative where the teeth jam. `None` if they never meet.
    pub backlash: Option<f64>,
    /// Unloaded, peak to peak, on the drive flanks. `None` if there is a phase at which nothing drives.
    pub transmission_error: Option<f64>,
}

impl Play {
    pub(super) fn new(drive: &Flanks, coast: Option<&Flanks>, overlap_ratio: f64) -> Result<Self> {
        let (pitch, scale) = (drive.motion.work.pitch, drive.motion.scale);
        let steady = |flanks: &Flanks| {
            overlap_ratio >= 1.0
                || (flanks.is_conjugate() && flanks.path.is_continuous(overlap_ratio))
        };
        let other = coast.unwrap_or(drive);
        let Some((ahead, behind)) = drive.least_gap().zip(other.least_gap()) else {
            return Ok(Self {
                backlash: None,
                transmission_error: None,
            });
        };
        if steady(drive) && steady(other) {
            let spread = if overlap_ratio >= 1.0 {
                0.0
            } else {
                drive.working_gap().map_or(0.0, |gap| gap - ahead)
            };
            return Ok(Self {
                backlash: Some((ahead + behind) * scale),
                transmission_error: Some(spread * scale),
            });
        }
        let window = overlap_ratio * pitch;
        // The phases start where the teeth come nearest, which may be a graze too brief for them to catch.
        let origin = drive.nearest_roll().unwrap_or(0.0);
        let (forwards, backwards) = work::join(
            || Cycle::new(drive, window, origin),
            || Cycle::new(other, window, -origin),
        );
        let (forwards, backwards) = (forwards?, backwards?);
        // The coast side is stored mirrored, so its roll runs the other way.
        let mirrored: Vec<f64> = (0..PHASES)
            .map(|i| backwards.table[(PHASES - i) % PHASES])
            .collect();
        Self::over_a_cycle(
            pitch,
            scale,
            (&forwards.table, &|roll| forwards.gap(roll)),
            (&mirrored, &|roll| backwards.gap(-roll)),
        )
    }

    /// From the gaps on the drive and the coast side, in mm of the reference circles. Each is a
    /// table at even rolls through one `pitch`, and the function that it samples.
    pub fn over_a_cycle(pitch: f64, scale: f64, drive: Gaps, coast: Gaps) -> Result<Self> {
        let both: Vec<f64> = drive
            .0
            .iter()
            .zip(coast.0)
            .map(|(ahead, behind)| ahead + behind)
            .collect();
        let negated: Vec<f64> = drive.0.iter().map(|gap| -gap).collect();
        let (swing, backlash) = work::join(
            || {
                let (most, least) = work::join(
                    || least_periodic(|roll| Ok(-drive.1(roll)?), pitch, &negated),
                    || least_periodic(drive.1, pitch, drive.0),
                );
                Ok::<f64, Error>(-most? - least?)
            },
            || least_periodic(|roll| Ok(drive.1(roll)? + coast.1(roll)?), pitch, &both),
        );
        // An infinite gap is a phase at which no teeth reach each other.
        let finite = |length: f64| length.is_finite().then_some(length * scale);

        Ok(Self {
            backlash: finite(backlash?),
            transmission_error: finite(swing?),
        })
    }
}

type Gaps<'a> = (&'a [f64], &'a (dyn Fn(f64) -> Result<f64> + Sync));

/// The gap of one side through a mesh cycle: the least over all teeth and across the face.
struct Cycle<'a> {
    flanks: &'a Flanks,
    /// The roll from which all others here are counted.
    origin: f64,
    /// The roll that the helix spans.
    window: f64,
    /// `(roll, gap)` at the dips of one section's gap, which a window may hold between its ends.
    dips: Vec<(f64, f64)>,
    table: Vec<f64>,
}

impl<'a> Cycle<'a> {
    fn new(flanks: &'a Flanks, window: f64, origin: f64) -> Result<Self> {
        let step = flanks.motion.work.pitch / PHASES as f64;
        let mut cycle = Self {
            flanks,
            origin,
            window,
            dips: Vec::new(),
            table: Vec::new(),
        };
        if window > 0.0 {
            let in_section = |roll: f64| flanks.gap_in_section(origin + roll);
            let section: Vec<f64> = (0..PHASES)
                .map(|i| in_section(i as f64 * step))
                .collect::<Result<_>>()?;
            for (i, &gap) in section.iter().enumerate() {
                cycle.dips.push((i as f64 * step, gap));
                let beside = [
                    section[(i + 1) % PHASES],
                    section[(i + PHASES - 1) % PHASES],
                ];
                if gap <= beside[0].min(beside[1]) && beside[0].max(beside[1]) - gap > LEVEL * step
                {
                    cycle.dips.push(minimum(
                        in_section,
                        (i as f64 - 1.0) * step,
                        (i as f64 + 1.0) * step,
                        DIP,
                    )?);
                }
            }
        }
        cycle.table = (0..PHASES)
            .map(|i| cycle.gap(i as f64 * step))
            .collect::<Result<_>>()?;
        Ok(cycle)
    }

    fn gap(&self, roll: f64) -> Result<f64> {
        let start = roll - 0.5 * self.window;
        let at_start = self.flanks.gap_in_section(self.origin + start)?;
        if self.window == 0.0 {
            return Ok(at_start);
        }
        let at_end = self
            .flanks
            .gap_in_section(self.origin + start + self.window)?;
        let inside = self.dips.iter().filter(|(at, _)| {
            (at - start).rem_euclid(self.flanks.motion.work.pitch) <= self.window
        });
        Ok(inside.map(|dip| dip.1).fold(at_start.min(at_end), f64::min))
    }
}

impl Mesh {
    /// How far the wheel must be turned back, in mm of the reference circles, to have the same gap
    /// on both sides when its sections are at `rolls`. Shifted asymmetric teeth need it even without backlash.
    pub fn centring_lag(&self, rolls: &[f64]) -> Result<f64> {
        let gap = |flank: Flank| {
            let flanks = self.flanks(flank);
            let is_steady =
                flanks.is_conjugate() && flanks.path.is_continuous(self.lead.overlap_ratio);
            let nearer =
                |least: f64, roll: &f64| Ok(least.min(flanks.gap_in_section(flank.sign() * roll)?));
            match flanks
                .least_gap()
                .filter(|_| is_steady || self.lead.overlap_ratio >= 1.0)
            {
                Some(gap) => Ok(gap),
                None => rolls.iter().try_fold(f64::INFINITY, nearer),
            }
        };
        let lag = 0.5 * (gap(Flank::Drive)? - gap(Flank::Coast)?);
        // Where one side never touches there is no middle, and the wheel stays as it was cut.
        Ok(if lag.is_finite() { lag } else { 0.0 })
    }

    /// `(roll, lag)` at `count` even rolls through a pitch: the unloaded transmission error, mm along
    /// the working pitch circle. Rolls at which nothing drives are left out.
    pub fn errors(&self, count: usize) -> Result<Vec<(f64, f64)>> {
        let (pitch, flanks) = (self.motion.work.pitch, self.flanks(Flank::Drive));
        let rolls = spaced(0.0, pitch, count).take(count);
        if self
            .play
            .transmission_error
            .is_some_and(|error| error < STEADY * pitch)
        {
            return Ok(rolls.map(|roll| (roll, 0.0)).collect());
        }
        let Some(tightest) = flanks.least_gap() else {
            return Ok(Vec::new());
        };
        let cycle = Cycle::new(flanks, self.lead.overlap_ratio * pitch, 0.0)?;
        try_filter_map(rolls, |roll| {
            let lag = (cycle.gap(roll)? - tightest) * self.motion.scale;
            Ok(lag.is_finite().then_some((roll, lag)))
        })
    }
}

/// The nearest approach of one pair of teeth.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    /// How far the wheel could turn back before they touch, in mm of the reference circles.
    pub gap: f64,
    /// Where they would touch, on the pinion and on the wheel.
    pub heights: [f64; 2],
}

impl Flanks {
    /// The nearest approach of one pair of teeth at `roll`, on or off the path of contact.
    /// `None` while the pinion's tooth is clear of the wheel's teeth.
    pub fn approach(&self, roll: f64) -> Result<Option<Approach>> {
        let [pinion, wheel] = &self.sides;
        let (root, tip) = (wheel.bottom().height, wheel.top().height);
        let mut found = Vec::new();
        for piece in pinion.pieces() {
            // The height of a point on the pinion, and its place on the wheel.
            let carried = |t: f64| {
                let point = piece.at(t);
                (point.height, self.motion.carry(&point, roll))
            };
            let approach = |(own, (across, height)): (f64, (f64, f64))| Approach {
                gap: across - wheel.at_height(height).across,
                heights: [own, height.max(root)],
            };
            let steps = piece.steps / 2;
            let samples: Vec<_> = spaced(0.0, 1.0, steps).map(|t| (t, carried(t))).collect();
            let beyond: Vec<(f64, f64)> = samples
                .iter()
                .map(|&(t, (_, (_, height)))| (t, height - tip))
                .collect();
            // The wheel's tip edge is tried on its own: the gap may rise towards it before it falls.
            for pair in beyond
                .windows(2)
                .filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0))
            {
                found.push(approach(carried(root_within(
                    |t| carried(t).1.1 - tip,
                    pair[0],
                    pair[1],
                    EDGE,
                )?)));
            }
            if beyond
                .iter()
                .any(|sample| sample.1 < 0.1 * (piece.end.height - piece.start.height))
            {
                let at = |t: f64| {
                    approach(
                        samples
                            .iter()
                            .find(|sample| sample.0 == t)
                            .map_or_else(|| carried(t), |sample| sample.1),
                    )
                };
                let mut gap = |t: f64| {
                    Ok(at(t)).map(|there| Bounded {
                        value: there.gap,
                        beyond: [there.heights[1] - tip],
                    })
                };
                found.push(at(least_within(
                    &mut gap,
                    [0.0, 1.0],
                    steps,
                    LEVEL * (tip - root),
                )?
                .0));
            }
        }
        found.retain(|found| found.heights[1] < tip + ON_THE_TIP * (tip - root));
        Ok(found.into_iter().min_by(|a, b| a.gap.total_cmp(&b.gap)))
    }

    /// The least gap over all teeth in one transverse section; infinite if none is engaged.
    pub fn gap_in_section(&self, roll: f64) -> Result<f64> {
        let approaches = try_filter_map(self.teeth_near(roll), |roll| self.approach(roll))?;
        Ok(approaches
            .iter()
            .map(|approach| approach.gap)
            .fold(f64::INFINITY, f64::min))
    }
}
