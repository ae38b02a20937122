//! Whether anything but the working flanks touches in a whole turn.
//!
//! The pinion is rolled through the blank as a tool. Wherever it would cut deeper into a section
//! than its flank does into the gear's flank, something else strikes first.

use super::FaceGear;
use super::cutting::Cutting;
use super::mating::PinionPlace;
use super::motion::Lie;
use crate::envelope::Motion;
use crate::error::Result;
use crate::numeric::{least, minimum};
use crate::part::Swept;
use crate::profile::{Flank, Role, Side, Tooth};
use crate::spec::Mounting;
use crate::work;
use nalgebra::Point3;

/// Gaps that differ by less than this part of a piece's height are level.
const LEVEL: f64 = 1e-7;
/// Modules. A place that is clear by more than this in every section is clear between them too.
const WORTH_A_SEARCH: f64 = 0.02;
/// The part of two steps to which the worst place is found. Its depth is then right to the square of that.
const SEARCHED_TO: f64 = 0.05;

/// A place where the gear is nearer to the pinion than the working flanks are to each other.
#[derive(Clone, Copy, Debug)]
pub struct Intrusion {
    /// Normal to the section, mm.
    pub depth: f64,
    pub station: f64,
    pub height: f64,
    /// The pinion's fillet is struck; otherwise the gear's.
    pub on_pinion: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    /// Under the pinion's tip and under the gear's, mm.
    pub roots: [f64; 2],
    pub intrusion: Option<Intrusion>,
}

/// The least gap across between a piece of the gear's section and a piece of what the pinion would cut there.
struct PieceGap {
    roles: [Role; 2],
    gap: f64,
    height: f64,
    /// Of the pressure angle there.
    cosine: f64,
}

/// The least gap of one kind in one section, as an angle about the gear's axis.
struct SectionGap {
    flank: Flank,
    angle: f64,
    station: f64,
    found: PieceGap,
}

impl SectionGap {
    fn is_of_the_flanks(&self) -> bool {
        matches!(
            self.found.roles,
            [Role::Flank | Role::Trim, Role::Flank | Role::Fillet]
        )
    }
}

/// The pinion in one mounting, to be rolled through any section.
struct Sweeping<'a> {
    gear: &'a FaceGear,
    pinion: &'a Swept,
    place: PinionPlace,
    mounting: &'a Mounting,
}

impl Sweeping<'_> {
    /// An error in the shaft angle is taken as the lift that it gives at this `station`.
    fn cutting(&self, station: f64) -> Cutting {
        let (own, tool) = (&self.gear.cutting, self.pinion.tooth.clone());
        let from_the_crossing =
            self.place.crossing(own)[1] + own.abreast(station) - self.place.start;
        let error = from_the_crossing * self.mounting.shaft_angle_error.tan()
            - self.mounting.axial_error * own.lie.sin;
        Cutting {
            lie: Lie {
                offset: own.lie.offset + self.mounting.centre_distance_error,
                ..own.lie
            },
            lift: self.place.height - 1.0 / tool.frame.centrode.curvature + error,
            top: self.gear.top,
            tool,
            ..*own
        }
    }

    /// The first and the last station that the pinion's face covers.
    fn shared(&self) -> [f64; 2] {
        let [inner, outer] = self.gear.teeth.stations;
        let station = |end: f64, along: f64| {
            (along + end - self.gear.cutting.abreast(end)).clamp(inner, outer)
        };
        [
            station(inner, self.place.start),
            station(outer, self.place.start + self.pinion.width),
        ]
    }

    /// The room under the pinion's tip and under the gear's.
    fn roots(&self) -> [f64; 2] {
        let (gear, tooth) = (self.gear, &self.pinion.tooth);
        let highest = gear
            .teeth
            .samples
            .iter()
            .map(|(_, tooth)| tooth.tip_height())
            .fold(f64::MIN, f64::max);
        let [inner, outer] = self.shared().map(|station| {
            let [tip, root] = self
                .cutting(station)
                .motion(Flank::Drive, station)
                .levels(tooth);
            [
                tip - gear
                    .cutting
                    .motion(Flank::Drive, station)
                    .levels(&gear.cutting.tool)[0],
                root - highest,
            ]
        });
        let lowest = self.place.pose(&gear.cutting, self.mounting)
            * Point3::new(
                1.0 / tooth.frame.centrode.curvature + tooth.tip_height(),
                0.0,
                0.0,
            );
        let is_over_the_face = self.place.start < gear.cutting.abreast(gear.teeth.stations[0]);
        let over_the_face = if is_over_the_face {
            lowest.z - gear.blank.faces[0]
        } else {
            f64::INFINITY
        };
        [
            inner[0].min(outer[0]).min(over_the_face),
            inner[1].min(outer[1]),
        ]
    }

    fn gaps_in(&self, station: f64, section: &Tooth) -> Result<Vec<SectionGap>> {
        let (cutting, mut all) = (self.cutting(station), Vec::new());
        let Some(swept) = cutting.section(station)? else {
            return Ok(all);
        };
        let crowning = self
            .pinion
            .crowning_at(cutting.abreast(station) - self.place.start)
            / cutting.pitch_radius();
        for flank in Flank::BOTH
            .into_iter()
            .take(section.sides().count().max(swept.tooth.sides().count()))
        {
            let as_an_angle = |found: PieceGap| SectionGap {
                flank,
                angle: found.gap / self.gear.radius(station) + crowning,
                station,
                found,
            };
            all.extend(
                gaps(section.side(flank), swept.tooth.side(flank))?
                    .into_iter()
                    .map(as_an_angle),
            );
        }
        Ok(all)
    }

    fn gaps_at(&self, station: f64) -> Result<Vec<SectionGap>> {
        match self
            .gear
            .teeth
            .samples
            .iter()
            .find(|sample| sample.0 == station)
        {
            Some((_, section)) => self.gaps_in(station, section),
            None => self
                .gear
                .teeth
                .section(station)?
                .map_or(Ok(Vec::new()), |section| self.gaps_in(station, &section)),
        }
    }
}

impl Clearance {
    /// `contact` is the station at which the flanks are meant to touch.
    pub fn new(
        gear: &FaceGear,
        pinion: &Swept,
        place: PinionPlace,
        mounting: &Mounting,
        contact: Option<f64>,
    ) -> Result<Self> {
        let sweeping = Sweeping {
            gear,
            pinion,
            place,
            mounting,
        };
        let [first, last] = sweeping.shared();
        let sampled = gear
            .teeth
            .samples
            .iter()
            .map(|sample| sample.0)
            .chain(contact);
        let stations: Vec<f64> = sampled
            .filter(|&station| first < station && station < last)
            .chain([first, last])
            .collect();
        let found: Vec<_> = work::each(&stations, |&station| sweeping.gaps_at(station))
            .into_iter()
            .collect::<Result<_>>()?;
        let working = Flank::BOTH.map(|flank| {
            let own = found
                .iter()
                .flatten()
                .filter(|gap| gap.flank == flank && gap.is_of_the_flanks());
            own.map(|gap| gap.angle).reduce(f64::min)
        });
        let deepest = |gaps: &[SectionGap]| {
            let intrusion = |gap: &SectionGap| {
                let depth = (working[gap.flank as usize]? - gap.angle)
                    * gear.radius(gap.station)
                    * gap.found.cosine;
                Some(Intrusion {
                    depth,
                    station: gap.station,
                    height: gap.found.height,
                    on_pinion: gap.found.roles[0] != Role::Fillet,
                })
            };
            gaps.iter()
                .filter(|gap| !gap.is_of_the_flanks())
                .filter_map(intrusion)
                .max_by(|a, b| a.depth.total_cmp(&b.depth))
        };
        let mut intrusion = found
            .iter()
            .filter_map(|gaps| deepest(gaps))
            .max_by(|a, b| a.depth.total_cmp(&b.depth));

        // The worst may lie between two sections.
        if let Some(worst) = intrusion
            .as_mut()
            .filter(|worst| worst.depth > -WORTH_A_SEARCH * gear.teeth.module)
        {
            let step = gear.teeth.samples[1].0 - gear.teeth.samples[0].0;
            let [from, to] = [
                (worst.station - step).max(first),
                (worst.station + step).min(last),
            ];
            let spare = |station: f64| -> Result<f64> {
                let Some(there) = deepest(&sweeping.gaps_at(station)?) else {
                    return Ok(f64::INFINITY);
                };
                if there.depth > worst.depth {
                    *worst = there;
                }
                Ok(-there.depth)
            };
            minimum(spare, from, to, SEARCHED_TO)?;
        }
        Ok(Self {
            roots: sweeping.roots(),
            intrusion,
        })
    }
}

/// For each piece of `own` beside each of `swept`.
fn gaps(own: &Side, swept: &Side) -> Result<Vec<PieceGap>> {
    let mut found = Vec::new();
    for (piece, other) in own
        .pieces()
        .iter()
        .flat_map(|piece| swept.pieces().iter().map(move |other| (piece, other)))
    {
        let [low, high] = [
            piece.start.height.max(other.start.height),
            piece.end.height.min(other.end.height),
        ];
        if low < high {
            let gap =
                |height: f64| other.at_height(height).1.across - piece.at_height(height).1.across;
            let (height, gap) = least(gap, low, high, 4, LEVEL * (high - low))?;
            found.push(PieceGap {
                roles: [piece.role, other.role],
                gap,
                height,
                cosine: piece.at_height(height).1.normal.x,
            });
        }
    }
    Ok(found)
}
