//! A face-gear pair through a mesh cycle: the path or the lines of contact, the contact ratio and the play.

use super::cutting::Cutting;
use super::pair::{FaceContact, Pair};
use crate::contact::Touch;
use crate::mesh::Play;
use crate::numeric::{last_that_holds, lerp, spaced};
use crate::profile::Flank;

/// Rolls in one pitch at which the contact is solved. Ends and extremes between them are refined.
const PHASES: i32 = 10;
/// Steps along a contact line, which is nearly straight.
const LINE_STEPS: usize = 6;
/// Gaps that differ by less than this many modules are the same.
const LEVEL: f64 = 1e-8;
/// Beside an end of the teeth that carries the load, flanks this many modules apart share it.
const GIVE: f64 = 5e-3;

/// One pair of flanks at even rolls, from before they meet until after they part.
struct Passage<'a> {
    pair: &'a Pair,
    flank: Flank,
    /// `(roll, touch)`, a step apart, one of them at the pitch point.
    touches: Vec<(f64, Option<Touch>)>,
    /// The least of their gaps.
    tightest: f64,
    /// The rolls between which the pinion's tooth can be the first to touch.
    engaged: [f64; 2],
}

impl<'a> Passage<'a> {
    fn new(pair: &'a Pair, flank: Flank, reach: f64) -> Self {
        let step = pair.pitch() / f64::from(PHASES);
        let at = |i: i32| {
            let roll = pitch_roll(pair, flank) + f64::from(i) * step;
            (roll, pair.nearest(flank, roll))
        };
        // Each way, until the teeth have parted or the gap has opened further than any error of transmission.
        let half = |direction: i32| {
            let (mut found, mut least) = (Vec::new(), f64::INFINITY);
            for i in 0..(reach / step).ceil() as i32 + PHASES {
                let (roll, touch) = at(direction * i + direction.min(0));
                let gap = touch.map_or(f64::INFINITY, |touch| touch.gap);
                found.push((roll, touch));
                least = least.min(gap);
                if gap > least + 0.02 * pair.pinion.module && i >= PHASES {
                    break;
                }
            }
            found
        };
        let touches: Vec<_> = half(-1).into_iter().rev().chain(half(1)).collect();
        let tightest =
            touches.iter().filter_map(|(_, touch)| touch.map(|touch| touch.gap)).fold(f64::INFINITY, f64::min);
        Self { pair, flank, engaged: [touches[0].0, touches[touches.len() - 1].0], touches, tightest }
    }

    /// The longest range of rolls over which the nearest approach `counts`.
    fn range(&self, counts: impl Fn(f64, &Touch) -> bool) -> Option<[f64; 2]> {
        let holds = |roll: f64, touch: Option<Touch>| touch.is_some_and(|touch| counts(roll, &touch));
        let marks: Vec<(f64, bool)> = self.touches.iter().map(|&(roll, touch)| (roll, holds(roll, touch))).collect();
        let run = marks.split(|mark| !mark.1).max_by_key(|run| run.len()).filter(|run| !run.is_empty())?;
        let step = self.pair.pitch() / f64::from(PHASES);
        let end = |roll: f64, step: f64| {
            last_that_holds(|roll| holds(roll, self.pair.nearest(self.flank, roll)), roll, roll + step, 8)
        };
        Some([end(run[0].0, -step), end(run[run.len() - 1].0, step)])
    }

    /// The rolls over which the flanks drive: where they are tangent on surface that is there.
    ///
    /// A path that runs up the profile may lie beside the teeth instead. Their end then carries the
    /// load through the whole mesh, and the sections near it count. One that `runs_lengthwise` just stops.
    fn driving(&self, runs_lengthwise: bool) -> Option<[f64; 2]> {
        let (pair, flank, module) = (self.pair, self.flank, self.pair.pinion.module);
        let found = self.touches.iter().filter_map(|(roll, touch)| touch.as_ref().map(|touch| (*roll, touch)));
        let edges: Vec<(f64, [bool; 2])> =
            found.map(|(roll, touch)| (touch.gap, pair.on_edge(flank, roll, touch))).collect();
        let mut gaps: Vec<f64> = edges.iter().filter(|(_, edges)| *edges == [false; 2]).map(|(gap, _)| *gap).collect();
        gaps.sort_by(f64::total_cmp);
        // Beside a singular point tangency cannot be measured, but the gap can.
        let usual = gaps.get(gaps.len() / 2).map_or(f64::MIN, |gap| gap + LEVEL * module);
        let tangent = self.range(|roll, touch| touch.gap < usual || pair.on_edge(flank, roll, touch) == [false; 2]);
        let near = self.tightest + GIVE * module;
        let on_an_end = edges.iter().filter(|(gap, edges)| *gap < near && edges[1]).count();
        if runs_lengthwise || on_an_end < 3 || tangent.is_some_and(|[first, last]| last - first > 1.1 * pair.pitch()) {
            return tangent;
        }
        let [inner, outer] = pair.flank(flank).radii();
        self.range(|roll, nearest| {
            let beside = spaced(inner, outer, 8).filter_map(|radius| pair.nearest_at(flank, roll, radius));
            nearest.gap < near
                && [*nearest]
                    .into_iter()
                    .chain(beside)
                    .any(|touch| touch.gap < near && !pair.on_edge(flank, roll, &touch)[0])
        })
    }

    /// The least gap over all teeth.
    fn gap(&self, roll: f64) -> f64 {
        let (pitch, [first, last]) = (self.pair.pitch(), self.engaged);
        let start = first + (roll - first + 1e-9 * pitch).rem_euclid(pitch) - 1e-9 * pitch;
        let step = pitch / f64::from(PHASES);
        let known = |index: f64| self.touches.get(index as usize).and_then(|(_, touch)| Some(touch.as_ref()?.gap));
        let rolls = (0..=((last - start) / pitch + 1e-9) as i32).map(|tooth| start + f64::from(tooth) * pitch);
        // The teeth in order of how near they are at the two samples beside them.
        let mut teeth: Vec<(f64, f64)> = rolls
            .map(|roll| {
                let index = (roll - first) / step;
                (roll, [index.floor(), index.ceil()].into_iter().filter_map(known).fold(f64::INFINITY, f64::min))
            })
            .collect();
        teeth.sort_by(|a, b| a.1.total_cmp(&b.1));
        teeth.into_iter().fold(f64::INFINITY, |least, (roll, beside)| {
            let index = (roll - first) / step;
            let gap = match (index - index.round()).abs() < 1e-6 {
                true => known(index.round()),
                false if beside >= least - 1e-9 * pitch && least.is_finite() => None,
                false => self.pair.nearest(self.flank, roll).map(|touch| touch.gap),
            };
            gap.map_or(least, |gap| least.min(gap))
        })
    }
}

/// The roll at which the pinion's `flank` crosses its reference circle in the plane of the axes.
fn pitch_roll(pair: &Pair, flank: Flank) -> f64 {
    -flank.sign() * pair.pinion.tooth.side(flank).at_height(0.0).across
}

/// What a pair does in one mounting.
#[derive(Clone, Debug)]
pub struct FaceMesh {
    pub(super) pair: Pair,
    /// The radii between which the gear has a working drive flank.
    pub radii: [f64; 2],
    /// The roll at the pitch point.
    pub pitch_roll: f64,
    /// The first and last roll at which one pair of drive flanks drives.
    pub rolls: Option<[f64; 2]>,
    pub contact_ratio: f64,
    /// Where the coast flanks differ.
    pub coast_contact_ratio: Option<f64>,
    pub is_point_contact: bool,
    /// At the pitch point; if the flanks are not tangent then, in the middle of the path.
    pub design_contact: Option<FaceContact>,
    /// The point of contact at even rolls and at both ends; of a line, its middle.
    pub path: Vec<FaceContact>,
    /// For line contact: the lines at even rolls, each from its inner end outwards.
    pub lines: Vec<Vec<FaceContact>>,
    /// `(roll, lag)` through a pitch: the unloaded transmission error, mm of the reference circles.
    pub errors: Vec<(f64, f64)>,
    pub play: Play,
}

impl FaceMesh {
    /// `pinion` is the pinion as a tool. On a gear cut by `plane_flanks` the path runs along the teeth.
    pub(super) fn new(pair: Pair, pinion: &Cutting, plane_flanks: bool) -> Self {
        let radius = 1.0 / pinion.tool.frame.centrode.curvature;
        let reach = radius * (pinion.span / (radius + pinion.tool.tip_height())).min(1.0).asin();
        let drive = Passage::new(&pair, Flank::Drive, reach);
        let coast = (!pair.is_symmetric).then(|| Passage::new(&pair, Flank::Coast, reach));
        let driving = |passage: &Passage| passage.driving(plane_flanks);
        let ratio = |rolls: Option<[f64; 2]>| rolls.map_or(0.0, |[first, last]| (last - first) / pair.pitch());
        let (rolls, coast_contact_ratio) = (driving(&drive), coast.as_ref().map(|coast| ratio(driving(coast))));
        let pitch_roll = pitch_roll(&pair, Flank::Drive);
        let (play, errors) = play(&drive, coast.as_ref(), pitch_roll);

        let [first, last] = rolls.unwrap_or(drive.engaged);
        let at = |roll: f64| pair.nearest(Flank::Drive, roll).map(|touch| pair.contact(roll, &touch));
        let inside = drive.touches.iter().filter(|(roll, _)| first < *roll && *roll < last);
        let inside = inside.filter_map(|(roll, touch)| Some(pair.contact(*roll, touch.as_ref()?)));
        let mut path: Vec<FaceContact> = at(first).into_iter().chain(inside).chain(at(last)).collect();
        path.retain(|contact| rolls.is_some() || contact.gap < drive.tightest + 1e-3 * pair.pinion.module);
        let is_tangent = |contact: &FaceContact| contact.about.on_edge == [false; 2];
        let middle = path.get(path.len() / 2).copied();
        let mut design_contact =
            path.iter().copied().find(|contact| contact.roll == pitch_roll && is_tangent(contact)).or(middle);
        let radii = pair.flank(Flank::Drive).radii();
        let is_line = middle.is_some_and(|contact| {
            let beside = [-0.02, 0.02].map(|part| contact.radius + part * (radii[1] - radii[0]));
            let mut touches =
                beside.into_iter().filter_map(|radius| pair.nearest_at(Flank::Drive, contact.roll, radius));
            touches.any(|touch| touch.gap < contact.gap + LEVEL * pair.pinion.module)
        });
        let mut lines = Vec::new();
        if is_line {
            lines = path.iter().map(|contact| line(&pair, contact, radii)).collect();
            path = lines.iter().map(|line| line[line.len() / 2]).collect();
            let at_pitch = pair
                .nearest_at(Flank::Drive, pitch_roll, pair.pitch_radius)
                .map(|touch| pair.contact(pitch_roll, &touch));
            design_contact = at_pitch.filter(|contact| !contact.about.on_edge[0]).or(path.get(path.len() / 2).copied());
        }
        let contact_ratio = ratio(rolls);
        Self {
            pair,
            radii,
            pitch_roll,
            rolls,
            contact_ratio,
            coast_contact_ratio,
            is_point_contact: !is_line,
            design_contact,
            path,
            lines,
            errors,
            play,
        }
    }

    /// The contacts of the path at which no other pair of teeth is nearer.
    pub(super) fn carrying(&self) -> Vec<FaceContact> {
        let (pitch, level) = (self.pair.pitch(), 1e-7 * self.pair.pinion.module);
        let is_beaten = |own: &FaceContact| {
            let in_phase = |other: &&FaceContact| ((other.roll - own.roll) / pitch + 1e-6).rem_euclid(1.0) < 2e-6;
            self.path.iter().filter(in_phase).any(|other| other.gap < own.gap - level)
        };
        // The ends of the path are on edges by their nature.
        let inside = self.path.get(1..self.path.len().saturating_sub(1)).unwrap_or_default();
        inside.iter().copied().filter(|contact| !is_beaten(contact)).collect()
    }

    /// How far from the gear's axis the point of contact is at the pitch point's roll.
    pub(super) fn radius_at_pitch(&self) -> Option<f64> {
        let contact = self.path.iter().find(|contact| contact.roll == self.pitch_roll);
        contact.filter(|_| self.is_point_contact).map(|contact| contact.radius)
    }

    /// The pinion's crowning, mm, that puts the contact of the pitch point's roll in the middle half of the flank.
    pub(super) fn crowning_to_centre(&self) -> Option<f64> {
        let (pinion, [inner, outer]) = (&self.pair.pinion, self.radii);
        let needed = |fraction: f64| {
            let radius = lerp(inner, outer, fraction);
            let [a, b] = [-1e-3, 1e-3]
                .map(|step| self.pair.nearest_at(Flank::Drive, self.pitch_roll, radius + step * (outer - inner)));
            let ((a, b), bow) = (a.zip(b)?, |touch: Touch| (2.0 * touch.position.z / pinion.width - 1.0).powi(2));
            Some(-(b.gap - a.gap) / (bow(b) - bow(a)))
        };
        let more = [0.25, 0.75]
            .into_iter()
            .filter_map(needed)
            .reduce(f64::max)
            .filter(|more| (0.0..0.05 * pinion.module).contains(more))?;
        Some((pinion.crowning + more) * pinion.tooth.side(Flank::Drive).at_height(0.0).normal.x + 5e-5)
    }

    /// Where one pair of drive flanks is nearest on the gear's cylinder of `radius`.
    pub fn slice(&self, roll: f64, radius: f64) -> Option<FaceContact> {
        self.pair.nearest_at(Flank::Drive, roll, radius).map(|touch| self.pair.contact(roll, &touch))
    }
}

/// The backlash and the transmission error, and the lag at even rolls from `start`.
fn play(drive: &Passage, coast: Option<&Passage>, start: f64) -> (Play, Vec<(f64, f64)>) {
    let pitch = drive.pair.pitch();
    let ahead = |phase: f64| drive.gap(start + phase);
    let behind = |phase: f64| coast.map_or_else(|| drive.gap(-start - phase), |coast| coast.gap(start + phase));
    let phases = spaced(0.0, pitch, 2 * PHASES as usize).take(2 * PHASES as usize);
    let table = |gap: &dyn Fn(f64) -> f64| phases.clone().map(gap).collect::<Vec<f64>>();
    let (forwards, backwards) = (table(&ahead), table(&behind));
    let bounds =
        |gaps: &[f64]| gaps.iter().fold([f64::MAX, f64::MIN], |[low, high], &gap| [low.min(gap), high.max(gap)]);
    let ([least, most], [other, other_most]) = (bounds(&forwards), bounds(&backwards));
    // Conjugate flanks leave only rounding noise to refine.
    let play = match (most - least).max(other_most - other) < 1e-8 * pitch {
        true => Play { backlash: Some(least + other), transmission_error: Some(most - least) },
        false => Play::over_a_cycle(pitch, 1.0, (&forwards, &ahead), (&backwards, &behind)),
    };
    let lags = phases.clone().zip(forwards).filter(|(_, gap)| gap.is_finite());
    (play, lags.map(|(phase, gap)| (start + phase, gap - least)).collect())
}

/// The contact line through `known`, from end to end and never empty.
fn line(pair: &Pair, known: &FaceContact, [inner, outer]: [f64; 2]) -> Vec<FaceContact> {
    let touch = |radius: f64| {
        pair.nearest_at(Flank::Drive, known.roll, radius)
            .filter(|touch| touch.gap < known.gap + LEVEL * pair.pinion.module)
    };
    let end = |limit: f64| match touch(limit) {
        Some(_) => limit,
        None => last_that_holds(|radius| touch(radius).is_some(), known.radius, limit, 9),
    };
    let (from, to) = (end(inner), end(outer));
    let touches = spaced(from, to, LINE_STEPS).filter(|_| to > from).filter_map(touch);
    let line: Vec<FaceContact> = touches.map(|touch| pair.contact(known.roll, &touch)).collect();
    if line.is_empty() { vec![*known] } else { line }
}
