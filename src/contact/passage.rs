//! One pair of teeth followed through the mesh, and from it the play of all of them.

use super::{Mating, Nearest};
use crate::error::Result;
use crate::mesh::Play;
use crate::numeric::{extent, spaced};
use crate::profile::Flank;
use crate::work;

/// The least phases in a pitch at which the play is tabled, so that no dip is missed.
const LEAST_PHASES: usize = 20;
/// Rolls and gaps this part of the pitch apart are the same.
const ROUNDING: f64 = 1e-9;
/// A roll within this part of a step of a sample is that sample.
const ON_A_SAMPLE: f64 = 1e-6;
/// Flanks whose gap varies by less than this part of the pitch are conjugate, and leave only noise to refine.
const CONJUGATE: f64 = 1e-8;

/// The nearest approaches of one pair of flanks at one roll.
pub struct RollSample {
    pub roll: f64,
    touches: Vec<Nearest>,
}

impl RollSample {
    pub fn nearest(&self) -> Option<Nearest> {
        nearest_of(&self.touches)
    }

    /// Infinite where the flanks are out of each other's reach.
    fn gap(&self) -> f64 {
        self.nearest()
            .map_or(f64::INFINITY, |nearest| nearest.touch.gap)
    }
}

fn nearest_of(touches: &[Nearest]) -> Option<Nearest> {
    touches
        .iter()
        .copied()
        .min_by(|a, b| a.touch.gap.total_cmp(&b.touch.gap))
}

/// One pair of flanks at even rolls, from before they meet until after they part.
pub struct Passage<'a> {
    pub mating: &'a dyn Mating,
    pub flank: Flank,
    pub origin: f64,
    /// Samples in a pitch.
    steps: usize,
    /// In order of roll.
    pub samples: Vec<RollSample>,
}

impl<'a> Passage<'a> {
    /// Of the drive flanks and, unless they mirror them, of the coast flanks.
    pub fn both(mating: &'a dyn Mating) -> Result<(Self, Option<Self>)> {
        if mating.is_symmetric() {
            return Ok((Self::new(mating, Flank::Drive)?, None));
        }
        let (drive, coast) = work::join(
            || Self::new(mating, Flank::Drive),
            || Self::new(mating, Flank::Coast),
        );
        Ok((drive?, Some(coast?)))
    }

    fn new(mating: &'a dyn Mating, flank: Flank) -> Result<Self> {
        let search = mating.search(flank)?;
        let step = mating.frame().pitch / search.steps as f64;
        let sampled = |&index: &i64| -> Result<RollSample> {
            let roll = search.origin + index as f64 * step;
            Ok(RollSample {
                roll,
                touches: mating.touches(flank, roll)?,
            })
        };
        // One way from the origin, for a pitch at least, and until the teeth have parted.
        let walk = |indices: &mut dyn Iterator<Item = i64>| -> Result<Vec<RollSample>> {
            let sure = work::each(&Vec::from_iter(indices.take(search.steps + 1)), sampled);
            let (mut samples, mut least) = (Vec::new(), f64::INFINITY);
            for sample in sure.into_iter().chain(indices.map(|index| sampled(&index))) {
                let sample = sample?;
                let gap = sample.gap();
                least = least.min(gap);
                samples.push(sample);
                if gap > least + search.parted && samples.len() > search.steps {
                    break;
                }
            }
            Ok(samples)
        };
        let mut samples = Vec::new();
        for window in &search.windows {
            let [first, last] = window.map(|roll| (roll - search.origin) / step);
            let (first, last) = (first.ceil() as i64, last.floor() as i64);
            let (before, after) = work::join(
                || walk(&mut (first..=last.min(-1)).rev()),
                || walk(&mut (first.max(0)..=last)),
            );
            samples.extend(before?.into_iter().rev().chain(after?));
        }
        Ok(Self {
            mating,
            flank,
            origin: search.origin,
            steps: search.steps,
            samples,
        })
    }

    pub fn pitch(&self) -> f64 {
        self.mating.frame().pitch
    }

    pub fn step(&self) -> f64 {
        self.pitch() / self.steps as f64
    }

    /// The first and the last roll that were tried.
    pub fn rolls(&self) -> Option<[f64; 2]> {
        Some([self.samples.first()?.roll, self.samples.last()?.roll])
    }

    /// The least of the samples' gaps.
    pub fn tightest(&self) -> f64 {
        self.samples
            .iter()
            .map(RollSample::gap)
            .fold(f64::INFINITY, f64::min)
    }

    /// Every touch of every sample, with its roll.
    pub fn all_touches(&self) -> impl Iterator<Item = (f64, Nearest)> {
        self.samples
            .iter()
            .flat_map(|sample| sample.touches.iter().map(|&nearest| (sample.roll, nearest)))
    }

    /// The nearest approach at any roll.
    pub fn nearest(&self, roll: f64) -> Result<Option<Nearest>> {
        Ok(nearest_of(&self.mating.touches(self.flank, roll)?))
    }

    /// The least gap over all teeth, when one of them is at `roll`.
    fn gap(&self, roll: f64) -> Result<f64> {
        let mut windows = self
            .samples
            .chunk_by(|a, b| b.roll - a.roll < 1.5 * self.step());
        windows.try_fold(f64::INFINITY, |least, window| {
            self.gap_among(window, roll, least)
        })
    }

    /// The same over the teeth in one window of evenly spaced `samples`, if that is under the `least` so far.
    fn gap_among(&self, samples: &[RollSample], roll: f64, mut least: f64) -> Result<f64> {
        let (first, last) = (samples[0].roll, samples[samples.len() - 1].roll);
        let (pitch, hair) = (self.pitch(), ROUNDING * self.pitch());
        let start = first + (roll - first + hair).rem_euclid(pitch) - hair;
        let sampled = |index: f64| {
            samples
                .get(index as usize)
                .map_or(f64::INFINITY, RollSample::gap)
        };
        // Each tooth that is engaged: its roll, its place among the samples, and the lesser gap of the two beside it.
        let engaged = (0..=((last - start) / pitch + ROUNDING) as i32).map(|tooth| {
            let roll = start + f64::from(tooth) * pitch;
            let index = (roll - first) / self.step();
            (
                roll,
                index,
                sampled(index.floor()).min(sampled(index.ceil())),
            )
        });
        let mut teeth: Vec<(f64, f64, f64)> = engaged.collect();
        // With the likeliest tooth solved first, most others are seen from their samples to be further off.
        teeth.sort_by(|a, b| a.2.total_cmp(&b.2));
        for (roll, index, beside) in teeth {
            if (index - index.round()).abs() < ON_A_SAMPLE {
                least = least.min(sampled(index.round()));
            } else if beside < least - hair || least == f64::INFINITY {
                least = self
                    .nearest(roll)?
                    .map_or(least, |nearest| least.min(nearest.touch.gap));
            }
        }
        Ok(least)
    }
}

/// The backlash and the transmission error, and `(roll, lag)` at even rolls through a pitch.
pub fn play(drive: &Passage, coast: Option<&Passage>) -> Result<(Play, Vec<(f64, f64)>)> {
    let (pitch, start, scale) = (drive.pitch(), drive.origin, drive.mating.scale());
    let ahead = |phase: f64| drive.gap(start + phase);
    let behind = |phase: f64| {
        coast.map_or_else(
            || drive.gap(-start - phase),
            |coast| coast.gap(start + phase),
        )
    };
    let count = LEAST_PHASES.next_multiple_of(drive.steps);
    let phases: Vec<f64> = spaced(0.0, pitch, count).take(count).collect();
    let gaps = work::each(&phases, |&phase| Ok((ahead(phase)?, behind(phase)?)));
    let (forwards, backwards): (Vec<f64>, Vec<f64>) = gaps.into_iter().collect::<Result<_>>()?;
    let steady = |gaps: &[f64]| {
        extent(gaps.iter().copied()).filter(|[least, most]| most - least < CONJUGATE * pitch)
    };
    let play = match steady(&forwards).zip(steady(&backwards)) {
        Some(([least, most], [other, _])) => Play {
            backlash: Some((least + other) * scale),
            transmission_error: Some((most - least) * scale),
        },
        None => Play::over_a_cycle(pitch, scale, (&forwards, &ahead), (&backwards, &behind))?,
    };
    let tightest = forwards.iter().copied().fold(f64::INFINITY, f64::min);
    let driven = phases
        .into_iter()
        .zip(forwards)
        .filter(|(_, gap)| gap.is_finite());
    Ok((
        play,
        driven
            .map(|(phase, gap)| (start + phase, (gap - tightest) * scale))
            .collect(),
    ))
}
