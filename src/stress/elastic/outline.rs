//! A tooth's normal section with its neighbours and its rim, divided into boundary elements.

use crate::numeric::{lerp, spaced};
use crate::profile::{Centrode, Flank, Piece, Role, Tooth};
use kurbo::Point;
use std::ops::Range;

/// Modules of metal under the roots that are solved where the gear is solid, and the most of its
/// root radius that they may take. Deeper metal only twists as a whole, which is the shaft's affair.
const DEPTH: f64 = 16.0;
const OF_THE_RADIUS: f64 = 0.6;
/// Radians to either side of the tooth that the sector may reach.
const WIDEST: f64 = 2.6;
/// The radians from tooth to tooth, in the normal section, under which even a gear of very few has room for three.
const ROOM_FOR_NEIGHBOURS: f64 = 0.5;
/// How much an element may grow for each unit of distance from a smaller one.
const GRADING: f64 = 0.4;
/// Of the pitch. Two fillets whose feet are nearer meet without a root land.
const NO_LAND: f64 = 1e-6;
/// Of the tooth's depth. Samples this near are one, as at a cusp.
const SAME_PLACE: f64 = 1e-5;
/// Of the pitch. A shorter land would make a sliver of an element, and is left out.
const SHORTEST_LAND: f64 = 1e-4;

/// A tooth and what it stands on.
#[derive(Clone, Copy)]
pub struct ToothOnRim<'a> {
    /// Its transverse section.
    pub tooth: &'a Tooth,
    pub module: f64,
    /// Radians.
    pub helix: f64,
    /// The thickness, mm, of a rim so thin that it bends. It is then taken to have a free back.
    pub thin_rim: Option<f64>,
}

/// The element sizes of one stretch of outline: the longest and the shortest in tooth depths, and
/// the most radians that one turns in a hollow.
#[derive(Clone, Copy)]
struct Sizes {
    longest: f64,
    shortest: f64,
    turn: f64,
}

const LOADED: Sizes = Sizes {
    longest: 0.07,
    shortest: 0.0015,
    turn: 0.17,
};
const BEHIND: Sizes = Sizes {
    longest: 0.22,
    shortest: 0.04,
    turn: 0.5,
};
const NEIGHBOUR: Sizes = Sizes {
    longest: 0.8,
    shortest: 0.1,
    turn: 0.8,
};

pub struct ElementOutline {
    /// As in [`Solid`](super::boundary::Solid), in the section's local plane.
    pub nodes: Vec<Point>,
    pub held: Vec<bool>,
    /// The elements of the middle tooth's drive side, from the root land up.
    pub loaded: Range<usize>,
    pub centrode: Centrode,
}

/// `(across, height)` on the transverse section.
type Place = (f64, f64);

impl ToothOnRim<'_> {
    /// The normal section is the transverse one narrowed by the helix's cosine, on a flatter circle.
    fn centrode(&self) -> Centrode {
        Centrode {
            curvature: self.tooth.frame.centrode.curvature * self.helix.cos().powi(2),
        }
    }

    fn locate(&self, (across, height): Place) -> Point {
        self.centrode().locate(across * self.helix.cos(), height).0
    }

    pub fn depth(&self) -> f64 {
        self.tooth.tip_height() - self.tooth.root_height()
    }

    /// The nodes of one side from its foot to its top; the drive side starts at the tooth before it.
    fn side(&self, flank: Flank, sizes: Sizes, fineness: f64) -> Vec<Place> {
        let (frame, side) = (self.tooth.frame, self.tooth.side(flank));
        let (foot, start) = (
            side.bottom(),
            frame.pitch - self.tooth.side(Flank::Coast).bottom().across,
        );
        let land =
            (flank == Flank::Drive && start - foot.across > NO_LAND * frame.pitch).then(|| {
                Piece::land(
                    frame.centrode,
                    Role::Fillet,
                    foot.height,
                    start,
                    foot.across,
                )
            });
        let pieces: Vec<&Piece> = land.iter().chain(side.pieces()).collect();
        // The whole part of a parameter picks the piece.
        let at = |parameter: f64| {
            let index = (parameter as usize).min(pieces.len() - 1);
            let point = pieces[index].at(parameter - index as f64);
            (point.across, point.height)
        };
        let steps = |(i, piece): (usize, &&Piece)| {
            spaced(i as f64, (i + 1) as f64, 4 * piece.steps).skip(1)
        };
        let parameters = [0.0]
            .into_iter()
            .chain(pieces.iter().enumerate().flat_map(steps));
        let mut samples: Vec<(f64, Point)> = parameters.map(|t| (t, self.locate(at(t)))).collect();
        samples.dedup_by(|a, b| a.1.distance(b.1) < SAME_PLACE * self.depth());
        let counts = elements_before(&samples, sizes, self.depth() / fineness, fineness);
        let total = counts[counts.len() - 1];
        let nodes = spaced(0.0, total, 2 * (total.ceil() as usize).clamp(2, 120)).map(|count| {
            let after = counts
                .partition_point(|&before| before < count)
                .min(counts.len() - 1);
            let before = after.saturating_sub(1);
            let part = if after == before {
                0.0
            } else {
                (count - counts[before]) / (counts[after] - counts[before])
            };
            at(lerp(samples[before].0, samples[after].0, part))
        });
        nodes
            .map(|(across, height)| (flank.sign() * across, height))
            .collect()
    }

    /// `fineness` divides every element's size.
    pub fn outline(&self, fineness: f64) -> ElementOutline {
        let (frame, root) = (self.tooth.frame, self.tooth.root_height());
        let pitch = frame.pitch;
        let radius = self
            .centrode()
            .radius_at(root)
            .filter(|_| !frame.centrode.is_ring());
        let solid = radius
            .map_or(f64::MAX, |radius| OF_THE_RADIUS * radius)
            .min(DEPTH * self.module);
        let depth = self
            .thin_rim
            .map_or(solid, |rim| rim.max(0.05 * self.module));
        let neighbours = i32::from(
            frame.teeth >= 5
                || (pitch * self.helix.cos() * self.centrode().curvature).abs()
                    < ROOM_FOR_NEIGHBOURS,
        );

        let mut path = NodeChain(Vec::new());
        let mut loaded = 0..0;
        for tooth in (-neighbours..=neighbours).rev() {
            let [drive, coast] = match tooth {
                0 => [LOADED, BEHIND],
                1 => [NEIGHBOUR, BEHIND],
                _ => [NEIGHBOUR; 2],
            };
            let shifted = |(across, height): Place| (across + f64::from(tooth) * pitch, height);
            let start = path.0.len() / 2;
            path.join(
                self.side(Flank::Drive, drive, fineness)
                    .into_iter()
                    .map(shifted),
                pitch,
            );
            if tooth == 0 {
                loaded = start..path.0.len() / 2;
            }
            path.join(
                self.side(Flank::Coast, coast, fineness)
                    .into_iter()
                    .rev()
                    .map(shifted),
                pitch,
            );
        }
        let (first, last) = (path.0[0].0, path.0[path.0.len() - 1].0);
        let wanted = if self.thin_rim.is_some() {
            2.5 * pitch
        } else {
            1.5 * pitch + 2.5 * depth / self.helix.cos()
        };
        let turn = (self.centrode().curvature * self.helix.cos()).abs();
        let half = wanted
            .min(WIDEST / turn)
            .max(first.max(-last) + 0.1 * pitch);
        // Beyond the neighbours the root circle runs on plain, in elements that double in length.
        let run_out = |from: f64, to: f64| {
            let count = (((to - from).abs() / pitch + 1.0).log2() * fineness)
                .ceil()
                .max(2.0);
            let part =
                move |i: f64| ((i / fineness).exp2() - 1.0) / ((count / fineness).exp2() - 1.0);
            (1..=count as u32).map(move |i| (lerp(from, to, part(f64::from(i))), root))
        };
        run_out(last, -half).for_each(|to| path.line(to, 1));
        let mut before = NodeChain(vec![(first, root)]);
        run_out(first, half).for_each(|to| before.line(to, 1));
        let added = before.0.len() / 2;
        path.0.splice(..1, before.0.into_iter().rev());

        let parts = |count: f64| (count * fineness).ceil() as usize;
        let mut held = vec![false; path.0.len() / 2];
        let is_solid = self.thin_rim.is_none();
        for (to, count, is_held) in [
            ((-half, root - depth), 3.0, true),
            (
                (half, root - depth),
                if is_solid { 8.0 } else { 15.0 },
                is_solid,
            ),
            ((half, root), 3.0, true),
        ] {
            path.line(to, parts(count));
            held.resize(path.0.len() / 2, is_held);
        }
        path.0.pop();
        ElementOutline {
            nodes: path.0.into_iter().map(|place| self.locate(place)).collect(),
            held,
            loaded: loaded.start + added..loaded.end + added,
            centrode: self.centrode(),
        }
    }
}

/// Nodes in order: the ends and the middles of elements.
struct NodeChain(Vec<Place>);

impl NodeChain {
    /// Carries on to `to` in `count` even elements.
    fn line(&mut self, to: Place, count: usize) {
        let from = self.0.last().copied().unwrap_or(to);
        self.0.extend(
            spaced(0.0, 1.0, 2 * count)
                .skip(1)
                .map(|t| (lerp(from.0, to.0, t), lerp(from.1, to.1, t))),
        );
    }

    /// Carries on with `nodes`, over a land if they start elsewhere.
    fn join(&mut self, mut nodes: impl Iterator<Item = Place>, pitch: f64) {
        match (self.0.last(), nodes.next()) {
            (Some(last), Some(first)) if (last.0 - first.0).abs() > SHORTEST_LAND * pitch => {
                self.line(
                    first,
                    ((last.0 - first.0).abs() / (0.15 * pitch)).ceil().min(4.0) as usize,
                );
            }
            (None, Some(first)) => self.0.push(first),
            _ => {}
        }
        self.0.extend(nodes);
    }
}

/// For each sample of a side, how many elements lie before it. `unit` is the length of the sizes.
fn elements_before(samples: &[(f64, Point)], sizes: Sizes, unit: f64, fineness: f64) -> Vec<f64> {
    let chord = |i: usize| samples[i + 1].1 - samples[i].1;
    let chords = samples.len() - 1;
    let mut wanted = vec![sizes.longest * unit; samples.len()];
    for (i, size) in wanted.iter_mut().enumerate().take(chords).skip(1) {
        let (before, after) = (chord(i - 1), chord(i));
        let hollow = after.cross(before).atan2(after.dot(before));
        if hollow > 0.0 {
            // A corner that turns more than an element may is as tight as can be.
            let radius = if hollow > sizes.turn {
                0.0
            } else {
                0.5 * (before.hypot() + after.hypot()) / hollow
            };
            *size = (radius * sizes.turn / fineness).clamp(sizes.shortest * unit, *size);
        }
    }
    let growth = |i: usize| GRADING / fineness * chord(i).hypot();
    for i in 0..chords {
        wanted[i + 1] = wanted[i + 1].min(wanted[i] + growth(i));
    }
    for i in (0..chords).rev() {
        wanted[i] = wanted[i].min(wanted[i + 1] + growth(i));
    }
    let mut counts = vec![0.0];
    for i in 0..chords {
        counts.push(counts[i] + 2.0 * chord(i).hypot() / (wanted[i] + wanted[i + 1]));
    }
    counts
}
