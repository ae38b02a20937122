//! The elastic sections of both gears, and the root stress that a row of loaded slices gives.

use super::slices::LoadCell;
use super::spread::{self, EvenSlices, RootShareBounds};
use crate::error::Result;
use crate::numeric::{lerp, spaced, try_filter_map};
use crate::part::Teeth;
use crate::profile::Tooth;
use crate::stress::RootPeak;
use crate::stress::duty::Duty;
use crate::stress::elastic::{ElasticTooth, ToothOnRim};
use crate::work;

/// Steps along a lofted tooth between the sections that are solved.
const FACE_STEPS: usize = 3;
/// The part of a size by which the default rim may come out under its own limit.
const ROUNDING: f64 = 1e-9;
/// ISO 6336-3 counts a rim as solid from this many modules on a ring, and this many tooth depths
/// on an external gear.
const SOLID_RING: f64 = 3.5 * (1.0 - ROUNDING);
const SOLID_HUB: f64 = 1.2;

/// The constants of [`helix_gain`], which `benches/root_stress.py` fits to finite elements: the gain on a steep helix,
/// and the radians over which it grows. On a face of fewer modules than the third, the ends count for more.
const HELIX_GAIN: f64 = 0.18;
const HELIX_SCALE: f64 = 0.45;
const NARROW_FACE: f64 = 8.0;

/// What the sections leave out of the root stress under a slanting line of contact: the tooth's ends are free, and
/// its acute end is weak.
pub fn helix_gain(duty: &Duty) -> f64 {
    let modules = duty.width() / duty.module() * if duty.herringbone { 0.5 } else { 1.0 };
    1.0 + HELIX_GAIN
        * (duty.helix.abs() / HELIX_SCALE).tanh()
        * (NARROW_FACE / modules).clamp(1.0, 2.0)
}

/// What the loaded cells of a pair do to the root of one section.
struct SectionLoad<'a> {
    section: &'a ElasticTooth,
    /// Of each cell, as in [`ElasticTooth::stress_spread`].
    spreads: Vec<f64>,
    /// MPa at each station before it is spread along the tooth, cell after cell.
    stresses: Vec<f64>,
    /// MPa that the root's stress is under, at each cell's slice.
    bounds: Vec<f64>,
}

impl<'a> SectionLoad<'a> {
    /// The `section` is of the pinion (0) or the wheel (1).
    fn new(
        section: &'a ElasticTooth,
        own: usize,
        pair: &[LoadCell],
        slicing: EvenSlices,
        shares: &mut RootShareBounds,
    ) -> Self {
        let mut load = Self {
            section,
            spreads: Vec::with_capacity(pair.len()),
            stresses: Vec::with_capacity(pair.len() * section.stations.len()),
            bounds: vec![0.0; pair.len()],
        };
        for cell in pair {
            let (height, line_load) = (cell.touch.heights[own], cell.force / slicing.length);
            let (spread, before) = (section.stress_spread(height), load.stresses.len());
            load.spreads.push(spread);
            load.stresses
                .extend(section.stresses(height).map(|stress| line_load * stress));
            let most = load.stresses[before..]
                .iter()
                .fold(0.0, |most, &own| if own > most { own } else { most });
            let share = shares.of(slicing, spread, cell.slice);
            for (bound, at) in load.bounds.iter_mut().zip(pair) {
                *bound += most * share(at.slice);
            }
        }
        load
    }

    /// The greatest stress in the root at a `slice`, and its height.
    fn peak_at(&self, pair: &[LoadCell], slice: usize, slicing: EvenSlices) -> (f64, f64) {
        let stations = &self.section.stations;
        let mut sums = vec![0.0; stations.len()];
        let each = self.stresses.chunks(stations.len().max(1));
        for ((cell, &spread), stresses) in pair.iter().zip(&self.spreads).zip(each) {
            let share = slicing.between(spread::root_stress(spread), spread, cell.slice, slice);
            for (sum, stress) in sums.iter_mut().zip(stresses) {
                *sum += share * stress;
            }
        }
        let higher = |best: (f64, f64), (sum, &height): (f64, &f64)| {
            if sum > best.0 { (sum, height) } else { best }
        };
        sums.into_iter().zip(stations).fold((0.0, 0.0), higher)
    }
}

/// For the pinion and the wheel: one section or more, each with its place on the face, in order.
pub struct ElasticTeeth([Vec<(f64, ElasticTooth)>; 2]);

impl ElasticTeeth {
    /// On their `own_rims`, or else as if both were solid. `None` if either gear has too little flank to load.
    pub fn new(duty: &Duty, own_rims: bool) -> Result<Option<Self>> {
        let (pinion, wheel) = work::join(
            || Self::sections(duty, 0, own_rims),
            || Self::sections(duty, 1, own_rims),
        );
        let sections = [pinion?, wheel?];
        Ok(sections
            .iter()
            .all(|sections| !sections.is_empty())
            .then_some(Self(sections)))
    }

    /// Those of one gear that have a flank.
    fn sections(duty: &Duty, own: usize, own_rim: bool) -> Result<Vec<(f64, ElasticTooth)>> {
        let (rim, module) = (duty.rim(own).filter(|_| own_rim), duty.module());
        let solved = |station: f64, tooth: &Tooth, helix: f64| {
            let solid = match tooth.frame.centrode.curvature <= 0.0 {
                true => SOLID_RING * module,
                false => SOLID_HUB * (tooth.tip_height() - tooth.root_height()),
            };
            let shape = ToothOnRim {
                tooth,
                module,
                helix,
                thin_rim: rim.filter(|&rim| rim < solid),
            };
            Ok(ElasticTooth::new(shape, duty.materials[own], 1.0)?
                .map(|section| (station, section)))
        };
        match &duty.parts[own].teeth {
            Teeth::Swept(gear) => solved(0.0, &gear.tooth, gear.helix).map(Vec::from_iter),
            Teeth::Lofted(teeth) => {
                let stations: Vec<f64> = spaced(0.02, 0.98, FACE_STEPS)
                    .map(|part| lerp(duty.face[0], duty.face[1], part))
                    .collect();
                let section = |&station: &f64| {
                    teeth.section(station)?.map_or(Ok(None), |tooth| {
                        solved(station, &tooth, teeth.slicing.slant(station))
                    })
                };
                try_filter_map(work::each(&stations, section), |section| section)
            }
        }
    }

    /// The indices of one gear's sections about a place on the face, each with its weight there.
    fn about(&self, own: usize, place: f64) -> impl Iterator<Item = (usize, f64)> {
        let sections = &self.0[own];
        let after = sections
            .partition_point(|section| section.0 < place)
            .min(sections.len() - 1);
        let (low, high) = (&sections[after.saturating_sub(1)], &sections[after]);
        let part = if after == 0 {
            1.0
        } else {
            ((place - low.0) / (high.0 - low.0)).min(1.0)
        };
        [(after.saturating_sub(1), 1.0 - part), (after, part)]
            .into_iter()
            .filter(|(_, weight)| *weight > 0.0)
    }

    /// Of both teeth together, as in [`ElasticTooth::compliance`].
    pub fn compliance(&self, place: f64, heights: [f64; 2]) -> f64 {
        let of = |own: usize| {
            self.about(own, place)
                .map(move |(index, weight)| weight * self.0[own][index].1.compliance(heights[own]))
        };
        of(0).chain(of(1)).sum()
    }

    pub fn bending_spread(&self) -> f64 {
        0.5 * (self.0[0][0].1.bending_spread + self.0[1][0].1.bending_spread)
    }

    pub fn is_thin(&self, own: usize) -> bool {
        self.0[own].iter().any(|(_, section)| section.is_thin)
    }

    pub fn is_notched(&self, own: usize) -> bool {
        self.0[own].iter().any(|(_, section)| section.is_notched)
    }

    /// The greatest root stress in one gear's tooth under the cells of a `pair`, if it is over `known`.
    pub fn root_peak(
        &self,
        own: usize,
        pair: &[LoadCell],
        (slicing, bounds): (EvenSlices, &mut RootShareBounds),
        known: f64,
    ) -> Option<RootPeak> {
        let sections = &self.0[own];
        // Only the sections about the cells bear on the peak.
        let first = self.about(own, pair.first()?.place).next()?.0;
        let last = self.about(own, pair.last()?.place).last()?.0;
        let loads: Vec<SectionLoad> = (sections[first..=last].iter())
            .map(|(_, section)| SectionLoad::new(section, own, pair, slicing, bounds))
            .collect();
        let about = |at: usize| {
            self.about(own, pair[at].place)
                .map(|(index, weight)| (&loads[index - first], weight))
        };
        // The stress is worked out only where it may be the greatest, and there first where that is likeliest.
        let bound = |at: usize| {
            about(at)
                .map(|(load, weight)| weight * load.bounds[at])
                .sum()
        };
        let mut likely: Vec<(usize, f64)> = (0..pair.len()).map(|at| (at, bound(at))).collect();
        likely.retain(|&(_, bound)| bound > known);
        likely.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut peak, mut highest) = (None, known);
        for (at, bound) in likely {
            if bound <= highest {
                break;
            }
            let (stress, height) = about(at).fold((0.0, 0.0), |sums, (load, weight)| {
                let (stress, height) = load.peak_at(pair, pair[at].slice, slicing);
                (sums.0 + weight * stress, sums.1 + weight * height)
            });
            if stress > highest {
                let face = pair[at].place;
                (peak, highest) = (
                    Some(RootPeak {
                        stress,
                        height,
                        face,
                    }),
                    stress,
                );
            }
        }
        peak
    }
}
