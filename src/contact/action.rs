//! Where one pair of flanks drives: the path or the lines of contact, and the contact ratio.
//!
//! Flanks drive where they are tangent, on surface that is there. Before and after that a tip's edge comes
//! nearest, with a gap that opens. The ends of that stretch of roll give the contact ratio.

use super::passage::Passage;
use super::{ContactPoint, Mating, Nearest};
use crate::error::Result;
use crate::numeric::{spaced, try_filter_map, try_find_map, try_last_that_holds};
use crate::profile::Flank;
use crate::work;

/// Steps along a contact line, which is nearly straight.
const LINE_STEPS: usize = 6;
/// Gaps that differ by less than this many modules are the same.
const LEVEL: f64 = 1e-8;
/// Beside an end of the teeth that carries the load, flanks this many modules apart share it: about what a
/// steel tooth bends under a moderate load.
const GIVE: f64 = 5e-3;
/// Where the flanks are never tangent, those rolls stand for the path whose gap is within this many modules of the least.
const TOUCHING: f64 = 1e-3;
/// The samples that must lie on an end of the teeth for it to count as carrying. The path of any pair may
/// touch an end for a sample at its start and at its finish.
const SAMPLES_ON_AN_END: usize = 3;
/// Pitches of tangent contact with which a pair runs by itself, so that no end needs to be counted.
const ENOUGH: f64 = 1.1;
/// The part of the teeth's length, to either side of a contact, at which a line of contact still has the same gap.
const BESIDE: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Action {
    /// The roll at the pitch point.
    pub pitch_roll: f64,
    /// The first and last roll at which one pair of drive flanks drives.
    pub rolls: Option<[f64; 2]>,
    /// Those, carried on for as long as an edge is nearer than the flanks are.
    pub engaged: Option<[f64; 2]>,
    pub contact_ratio: f64,
    /// Where the coast flanks differ.
    pub coast_contact_ratio: Option<f64>,
    /// The point of contact at even rolls and at both ends; of a line, its middle.
    pub path: Vec<ContactPoint>,
    /// For line contact: the lines at those rolls, each from its first station on.
    pub lines: Vec<Vec<ContactPoint>>,
}

impl Action {
    /// With the design contact: at the pitch point or, if the flanks are not tangent then, in the middle of the path.
    pub(super) fn new(
        drive: &Passage,
        coast: Option<&Passage>,
    ) -> Result<(Self, Option<ContactPoint>)> {
        let (mating, pitch_roll) = (drive.mating, drive.origin);
        let in_pitches = |rolls: Option<[f64; 2]>| {
            rolls.map_or(0.0, |[first, last]| (last - first) / drive.pitch())
        };
        let (rolls, coasting) = work::join(
            || drive.driving(),
            || coast.map(Passage::driving).transpose(),
        );
        let rolls = rolls?;
        let (engaged, path) = work::join(
            || {
                rolls
                    .map(|rolls| drive.with_nearer_edges(rolls))
                    .transpose()
            },
            || drive.path(rolls),
        );
        let mut action = Self {
            pitch_roll,
            rolls,
            engaged: engaged?,
            contact_ratio: in_pitches(rolls),
            coast_contact_ratio: coasting?.map(in_pitches),
            path: path?,
            lines: Vec::new(),
        };
        let mut at_pitch = action
            .path
            .iter()
            .copied()
            .find(|contact| contact.roll == pitch_roll && contact.is_tangent());
        if action
            .middle()
            .map_or(Ok(false), |middle| is_on_a_line(mating, &middle))?
        {
            action.lines = work::each(&action.path, |contact| line_through(mating, contact))
                .into_iter()
                .collect::<Result<_>>()?;
            action.path = action
                .lines
                .iter()
                .map(|line| line[line.len() / 2])
                .collect();
            at_pitch = contact_at(mating, pitch_roll, mating.pitch_station())?
                .filter(|contact| !contact.about.on_edge[0]);
        }
        let design_contact = at_pitch.or(action.middle());
        Ok((action, design_contact))
    }

    pub fn is_point_contact(&self) -> bool {
        self.lines.is_empty()
    }

    /// The contact half way along the path.
    pub fn middle(&self) -> Option<ContactPoint> {
        self.path.get(self.path.len() / 2).copied()
    }

    /// The station of the point of contact at the pitch point's roll.
    pub fn station_at_pitch(&self) -> Option<f64> {
        let contact = self
            .path
            .iter()
            .find(|contact| contact.roll == self.pitch_roll);
        contact
            .filter(|_| self.is_point_contact())
            .map(|contact| contact.station)
    }
}

/// What one sample of a passage shows.
struct Seen {
    gap: f64,
    on_edge: [bool; 2],
}

impl Passage<'_> {
    /// The rolls over which the flanks drive.
    ///
    /// A path that runs up the profile may lie beside the teeth instead of on them. Their end then carries the
    /// load through the whole mesh, and the sections near it count. A path that runs lengthwise just stops.
    fn driving(&self) -> Result<Option<[f64; 2]>> {
        let seen = try_filter_map(&self.samples, |sample| {
            let Some(nearest) = sample.nearest() else {
                return Ok(None);
            };
            Ok(Some(Seen {
                gap: nearest.touch.gap,
                on_edge: self.mating.on_edge(self.flank, sample.roll, &nearest)?,
            }))
        })?;
        let tangent = self.tangent_rolls(&seen)?;
        let shared = self.tightest() + GIVE * self.mating.module();
        let an_end_carries = seen
            .iter()
            .filter(|seen| seen.gap < shared && seen.on_edge[1])
            .count()
            >= SAMPLES_ON_AN_END;
        let is_enough = tangent.is_some_and(|[first, last]| last - first > ENOUGH * self.pitch());
        if an_end_carries && !is_enough && !self.mating.runs_lengthwise() {
            self.rolls_beside_an_end(shared)
        } else {
            Ok(tangent)
        }
    }

    /// The rolls over which the flanks are tangent.
    ///
    /// Beside a singular point tangency cannot be measured, but the gap can. So a roll also counts if its gap
    /// is the one that is usual where the flanks are tangent.
    fn tangent_rolls(&self, seen: &[Seen]) -> Result<Option<[f64; 2]>> {
        let mut gaps: Vec<f64> = seen
            .iter()
            .filter(|seen| seen.on_edge == [false; 2])
            .map(|seen| seen.gap)
            .collect();
        gaps.sort_by(f64::total_cmp);
        let is_usual = |gap: f64| {
            gaps.get(gaps.len() / 2)
                .is_some_and(|median| (gap - median).abs() < LEVEL * self.mating.module())
        };
        self.longest_run(|roll, nearest| {
            Ok(is_usual(nearest.touch.gap)
                || self.mating.on_edge(self.flank, roll, nearest)? == [false; 2])
        })
    }

    /// The `driving` rolls, and those beside them at which the gap is less than is usual between them.
    fn with_nearer_edges(&self, [first, last]: [f64; 2]) -> Result<[f64; 2]> {
        let inside = self
            .samples
            .iter()
            .filter(|sample| (first..=last).contains(&sample.roll));
        let mut gaps: Vec<f64> = inside
            .filter_map(|sample| Some(sample.nearest()?.touch.gap))
            .collect();
        gaps.sort_by(f64::total_cmp);
        let Some(usual) = gaps
            .get(gaps.len() / 2)
            .map(|median| median - LEVEL * self.mating.module())
        else {
            return Ok([first, last]);
        };
        let is_nearer = |roll: f64| {
            Ok(self
                .nearest(roll)?
                .is_some_and(|nearest| nearest.touch.gap < usual))
        };
        let carried_on = |end: f64, by: f64| {
            if is_nearer(end)? {
                try_last_that_holds(is_nearer, end, end + by * self.pitch(), 10)
            } else {
                Ok(end)
            }
        };
        Ok([carried_on(first, -0.5)?, carried_on(last, 0.5)?])
    }

    /// The rolls at which some section has a gap under `shared`, and is on its flank and not on a tip.
    fn rolls_beside_an_end(&self, shared: f64) -> Result<Option<[f64; 2]>> {
        let (mating, flank, [first, last]) =
            (self.mating, self.flank, self.mating.stations(self.flank));
        self.longest_run(|roll, nearest| {
            let works = |nearest: &Nearest| -> Result<bool> {
                Ok(nearest.touch.gap < shared && !mating.on_edge(flank, roll, nearest)?[0])
            };
            let working_section = |station: f64| match mating.touch_at(flank, roll, station)? {
                Some(beside) => Ok(works(&beside)?.then_some(())),
                None => Ok(None),
            };
            Ok(nearest.touch.gap < shared
                && (works(nearest)?
                    || try_find_map(spaced(first, last, 8), working_section)?.is_some()))
        })
    }

    /// The longest range of rolls over which the nearest approach `counts`, with its ends found between the samples.
    fn longest_run(
        &self,
        counts: impl Fn(f64, &Nearest) -> Result<bool> + Sync,
    ) -> Result<Option<[f64; 2]>> {
        let holds = |roll: f64, nearest: Option<Nearest>| {
            nearest.map_or(Ok(false), |nearest| counts(roll, &nearest))
        };
        let marks = self
            .samples
            .iter()
            .map(|sample| Ok((sample.roll, holds(sample.roll, sample.nearest())?)));
        let marks: Vec<(f64, bool)> = marks.collect::<Result<_>>()?;
        let longest = marks.split(|mark| !mark.1).max_by_key(|run| run.len());
        let Some(run) = longest.filter(|run| !run.is_empty()) else {
            return Ok(None);
        };
        let end = |roll: f64, step: f64| {
            try_last_that_holds(
                |roll| holds(roll, self.nearest(roll)?),
                roll,
                roll + step,
                8,
            )
        };
        let (first, last) = work::join(
            || end(run[0].0, -self.step()),
            || end(run[run.len() - 1].0, self.step()),
        );
        Ok(Some([first?, last?]))
    }

    /// The contacts at both ends of the `driving` rolls and at the samples between; without such rolls, where the edges touch.
    fn path(&self, driving: Option<[f64; 2]>) -> Result<Vec<ContactPoint>> {
        let Some([first, last]) = driving.or(self.rolls()) else {
            return Ok(Vec::new());
        };
        let inside = self
            .samples
            .iter()
            .filter(|sample| first < sample.roll && sample.roll < last);
        let mut touches = vec![(first, self.nearest(first)?)];
        touches.extend(inside.map(|sample| (sample.roll, sample.nearest())));
        touches.push((last, self.nearest(last)?));
        let widest = if driving.is_some() {
            f64::INFINITY
        } else {
            self.tightest() + TOUCHING * self.mating.module()
        };
        try_filter_map(touches, |(roll, nearest)| {
            nearest
                .filter(|nearest| nearest.touch.gap < widest)
                .map(|nearest| self.mating.contact(roll, &nearest))
                .transpose()
        })
    }
}

fn contact_at(mating: &dyn Mating, roll: f64, station: f64) -> Result<Option<ContactPoint>> {
    mating
        .touch_at(Flank::Drive, roll, station)?
        .map(|nearest| mating.contact(roll, &nearest))
        .transpose()
}

/// The touch in the section at `station`, if it is as near as the `known` contact.
fn level_with(mating: &dyn Mating, known: &ContactPoint, station: f64) -> Result<Option<Nearest>> {
    let nearest = mating.touch_at(Flank::Drive, known.roll, station)?;
    Ok(nearest.filter(|nearest| nearest.touch.gap < known.gap + LEVEL * mating.module()))
}

fn is_on_a_line(mating: &dyn Mating, contact: &ContactPoint) -> Result<bool> {
    let [first, last] = mating.stations(Flank::Drive);
    let beside = [-BESIDE, BESIDE].map(|part| contact.station + part * (last - first));
    Ok(try_find_map(beside, |station| level_with(mating, contact, station))?.is_some())
}

/// The contact line through `known`, from end to end and never empty.
fn line_through(mating: &dyn Mating, known: &ContactPoint) -> Result<Vec<ContactPoint>> {
    let is_on = |station: f64| Ok(level_with(mating, known, station)?.is_some());
    let end = |limit: f64| {
        if is_on(limit)? {
            Ok(limit)
        } else {
            try_last_that_holds(is_on, known.station, limit, 9)
        }
    };
    let [first, last] = mating.stations(Flank::Drive);
    let (from, to) = (end(first)?, end(last)?);
    let line = try_filter_map(
        spaced(from, to, LINE_STEPS).filter(|_| to > from),
        |station| {
            level_with(mating, known, station)?
                .map(|nearest| mating.contact(known.roll, &nearest))
                .transpose()
        },
    )?;
    // At a corner of the flank it has no length, and as many points as any other.
    Ok(if line.is_empty() {
        vec![*known; LINE_STEPS + 1]
    } else {
        line
    })
}
