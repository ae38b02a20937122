//! The elastic sections of both gears, and the root stress that a row of loaded slices gives.

use super::slices::Cell;
use super::spread::{self, Slicing};
use crate::gear::Gear;
use crate::numeric::{lerp, spaced};
use crate::stress::RootPeak;
use crate::stress::duty::{Duty, Gearing};
use crate::stress::elastic::{Section, Shape};

/// Steps along a face gear's tooth between the sections that are solved.
const FACE_STEPS: usize = 3;
/// ISO 6336-3 counts a rim as solid from this many modules on a ring, and this many tooth depths
/// on an external gear.
const SOLID_RING: f64 = 3.5 * (1.0 - 1e-9);
const SOLID_HUB: f64 = 1.2;

/// For the pinion and the wheel: one section or more, each with its place on the face, in order.
pub struct Teeth([Vec<(f64, Section)>; 2]);

impl Teeth {
    pub fn new(duty: &Duty) -> Option<Self> {
        let of_gear = |gear: &Gear| {
            let (tooth, module) = (&gear.tooth, gear.module);
            let solid = match gear.body.bore {
                _ if tooth.frame.centrode.curvature <= 0.0 => SOLID_RING * module,
                Some(_) => SOLID_HUB * (tooth.tip_height() - tooth.root_height()),
                None => 0.0,
            };
            let shape =
                Shape { tooth, module, helix: gear.helix, thin_rim: Some(gear.body.rim).filter(|&rim| rim < solid) };
            Some(vec![(0.0, Section::new(shape, duty.materials[gear.member.index()], 1.0)?)])
        };
        let wheel = match duty.gearing {
            Gearing::Cylindrical { wheel, .. } => of_gear(wheel)?,
            Gearing::Face { wheel, .. } => {
                let thin_rim = Some(wheel.root - wheel.back).filter(|&disc| disc < SOLID_RING * wheel.module);
                let section = |part: f64| {
                    let radius = lerp(duty.face[0], duty.face[1], part);
                    let shape = Shape { tooth: &wheel.section(radius)?, module: wheel.module, helix: 0.0, thin_rim };
                    Some((radius, Section::new(shape, duty.materials[1], 1.0)?))
                };
                Some(spaced(0.02, 0.98, FACE_STEPS).filter_map(section).collect::<Vec<_>>())
                    .filter(|all| !all.is_empty())?
            }
        };
        Some(Self([of_gear(duty.pinion)?, wheel]))
    }

    /// One gear's sections about a place on the face, each with its weight there.
    fn about(&self, own: usize, place: f64) -> impl Iterator<Item = (&Section, f64)> {
        let sections = &self.0[own];
        let after = sections.partition_point(|section| section.0 < place).min(sections.len() - 1);
        let (low, high) = (&sections[after.saturating_sub(1)], &sections[after]);
        let part = if after == 0 { 1.0 } else { ((place - low.0) / (high.0 - low.0)).min(1.0) };
        [(&low.1, 1.0 - part), (&high.1, part)].into_iter().filter(|(_, weight)| *weight > 0.0)
    }

    /// Of both teeth together, as in [`Section::compliance`].
    pub fn compliance(&self, place: f64, heights: [f64; 2]) -> f64 {
        let of =
            |own: usize| self.about(own, place).map(move |(section, weight)| weight * section.compliance(heights[own]));
        of(0).chain(of(1)).sum()
    }

    pub fn bending_spread(&self) -> f64 {
        0.5 * (self.0[0][0].1.bending_spread + self.0[1][0].1.bending_spread)
    }

    pub fn is_thin(&self, own: usize) -> bool {
        self.0[own][0].1.is_thin
    }

    pub fn is_notched(&self, own: usize) -> bool {
        self.0[own].iter().any(|(_, section)| section.is_notched)
    }

    /// The greatest root stress in one gear's tooth under the cells of a `pair`, if it is over `known`.
    pub fn root_peak(&self, own: usize, pair: &[Cell], slicing: Slicing, known: f64) -> Option<RootPeak> {
        let alone = |cell: &Cell| {
            let peaks =
                self.0[own].iter().map(|(_, section)| section.stresses(cell.touch.heights[own]).fold(0.0, f64::max));
            peaks.fold(0.0, f64::max) * cell.force / slicing.length
        };
        // Spreading can only lower the peak of a slice that stands alone.
        if pair.iter().all(|cell| alone(cell) <= known) {
            return None;
        }
        let in_section = |section: &Section, at: &Cell| {
            let mut sums = vec![0.0; section.stations.len()];
            for cell in pair {
                let (height, load) = (cell.touch.heights[own], cell.force / slicing.length);
                let reach = section.stress_spread(height);
                let share = load * slicing.between(spread::root_stress(reach), reach, cell.slice, at.slice);
                if share > 0.0 {
                    sums.iter_mut().zip(section.stresses(height)).for_each(|(sum, stress)| *sum += share * stress);
                }
            }
            sums.into_iter()
                .zip(&section.stations)
                .fold((0.0, 0.0), |best, (sum, &height)| if sum > best.0 { (sum, height) } else { best })
        };
        let peak = |at: &Cell| {
            let (stress, height) = self.about(own, at.place).fold((0.0, 0.0), |sums, (section, weight)| {
                let (stress, height) = in_section(section, at);
                (sums.0 + weight * stress, sums.1 + weight * height)
            });
            RootPeak { stress, height, face: at.place }
        };
        pair.iter().map(peak).max_by(|a, b| a.stress.total_cmp(&b.stress)).filter(|peak| peak.stress > known)
    }
}
