//! Nets of exact points on a tooth's faces, refined until what is drawn through them is within a tolerance.
//!
//! Both sides are stored as the drive side is; the coast side is mirrored when it is used.

use super::zones::{Border, Slice, Slicer, progress};
use crate::error::{Error, Result};
use crate::numeric::{lerp, spaced};
use crate::part::{Lofted, Part, Slicing};
use crate::profile::Flank;
use kurbo::Point;
use nalgebra::{DMatrix, Point3, Vector3};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The most nodes along one direction of a patch, and the least step between two.
const MOST_NODES: usize = 500;
const LEAST_STEP: f64 = 1e-7;
/// Rounds of halving. A step reaches [`LEAST_STEP`] in 23, and sharing nodes between zones may take a few more.
const MOST_ROUNDS: usize = 40;
/// Corners this many slivers apart are one vertex: at a border a face that runs out is one sliver wide.
const NEAR: f64 = 1.6;
/// Slivers that a fit may always be off by, since a strip has swallowed faces of that size.
const ALWAYS_ALLOWED: f64 = 1.2;
/// Modules. A coarser tolerance would let the fits of the two sides cross.
const COARSEST: f64 = 0.02;
/// The most stations at which zones are looked for besides the even ones. More are noise.
const MOST_SEEDS: usize = 12;

/// A size of sliver to try: its share of the tolerance, and the part of that which holds on the coast side.
///
/// A face narrower than a sliver joins its neighbour. That goes wrong only by coincidence: a face stays about one
/// sliver wide for a long way, so that the zones flicker, or faces of both sides run out at one station, so that
/// a border has no order. Any other size breaks the first, and unequal sides the second. So the first try is the
/// usual tenth of the tolerance, and the others lie above and below it with no simple ratio between them. A share
/// over a fifth would leave the fit too little.
const SLIVERS: [(f64, f64); 5] = [
    (0.1, 1.0),
    (0.18, 0.3),
    (0.05, 1.0),
    (0.13, 0.5),
    (LEAST_SHARE, 1.0),
];
const LEAST_SHARE: f64 = 0.03;

/// Points of a patch: a row for each step along the tooth, a column for each step up.
pub type Grid = DMatrix<Point3<f64>>;

/// What is drawn through the nodes of a patch.
pub trait Fit {
    /// The steps that a patch starts with, each way.
    const STEPS: usize;
    /// The key that sets the tolerance, and the share of that which the fit may use at the checked points.
    const KEY: &'static str;
    const AIM: f64;
    /// The share of a face's width that it may be off by, so that its edges do not cross where it runs out.
    const OF_THE_WIDTH: f64;
    /// Whether a root land that is no cone or torus must be fitted, as part of the two sides.
    const FITS_THE_ROOT: bool;

    /// How far each of `points` is off. Even rows and columns are the nodes; the others lie half way.
    fn errors(points: &Grid, along: &[f64], up: &[f64]) -> Option<DMatrix<f64>>;
}

/// One face of one side in one zone.
#[derive(Clone, Debug)]
pub struct Patch {
    /// The nodes from its foot, 0, to its top, 1.
    pub up: Vec<f64>,
    /// At the zone's first border and at its second: the vertices of its foot and its top.
    pub corners: [[usize; 2]; 2],
    /// The points at the nodes.
    pub points: Grid,
    /// Those and the points half way between them, at which the fit was measured.
    pub measured: Grid,
    /// Every point that has been worked out, by the bits of its two parameters.
    known: FxHashMap<[u64; 2], Point3<f64>>,
}

#[derive(Clone, Debug)]
pub struct Zone {
    /// The nodes from its first border, 0, to its second, 1.
    pub along: Vec<f64>,
    /// For each side, its patches from root to tip.
    pub sides: Vec<Vec<Patch>>,
    pub has_land: bool,
    pub top: usize,
    ends: [Slice; 2],
    /// Every slice that has been cut, by the bits of its parameter.
    slices: FxHashMap<u64, Slice>,
}

#[derive(Clone, Debug)]
pub struct Net {
    pub slicing: Slicing,
    /// One more than there are zones.
    pub borders: Vec<Border>,
    pub zones: Vec<Zone>,
    pub has_root_land: bool,
    /// mm that the fit may be off by where it is measured.
    pub aim: f64,
}

/// Which patch: its zone, its side, and its place on that side.
#[derive(Clone, Copy)]
struct PatchId {
    zone: usize,
    side: usize,
    strip: usize,
}

/// The end of a patch that holds one edge of a border.
pub struct UnderEdge<'a> {
    pub zone: &'a Zone,
    pub patch: &'a Patch,
    /// The patch's row of points on the border.
    pub row: usize,
    /// The stretch of its nodes. That is all of them unless the two zones' faces are staggered.
    pub stretch: [f64; 2],
}

/// Why a try ended.
enum Setback {
    /// The faces are others at this station than in the zone about it.
    HiddenZone(f64),
    /// Another size of sliver may do.
    Unfit,
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Attempt<T> = std::result::Result<T, Setback>;

impl Net {
    /// The net of `part`'s `teeth`. Faces narrower than `least` mm are never kept.
    pub fn new<F: Fit>(part: &Part, teeth: &Lofted, tolerance: f64, least: f64) -> Result<Self> {
        let within = tolerance.min(COARSEST * teeth.module);
        // Heeding the edges makes more faces, so it comes last.
        let tries = [false, true].map(|heeds_edges| SLIVERS.map(|size| (size, heeds_edges)));
        for &((share, on_the_coast), heeds_edges) in tries.as_flattened() {
            let mut seeds = teeth.tight_fillets.clone();
            let sliver = (share * within).max(least * share / LEAST_SHARE);
            let mut slicer = Slicer::new(teeth, [sliver, on_the_coast * sliver], F::FITS_THE_ROOT);
            slicer.heeds_edges = heeds_edges;
            while seeds.len() < MOST_SEEDS {
                match Self::unrefined::<F>(slicer, &seeds, F::AIM * within)
                    .and_then(|net| net.refined::<F>(slicer))
                {
                    Ok(net) => return Ok(net),
                    Err(Setback::HiddenZone(station)) => seeds.push(station),
                    Err(Setback::Unfit) => break,
                    Err(Setback::Failed(error)) => return Err(error),
                }
            }
        }
        let message = format!(
            "the {}'s teeth cannot be fitted within {} = {tolerance}",
            part.member,
            F::KEY
        );
        Err(Error::at(F::KEY, message)
            .with_hint("use a larger one, or end the teeth nearer to their defaults"))
    }

    /// The zones and their borders, with the fewest nodes and no points yet.
    fn unrefined<F: Fit>(slicer: Slicer, seeds: &[f64], aim: f64) -> Attempt<Self> {
        let (ends, near) = (
            slicer.zones(seeds)?.ok_or(Setback::Unfit)?,
            slicer.slivers.map(|sliver| NEAR * sliver),
        );
        let ends: Option<Vec<_>> = ends
            .into_iter()
            .map(|ends| slicer.without_threads(ends, NEAR))
            .collect::<Result<_>>()?;
        let ends = ends.ok_or(Setback::Unfit)?;
        let between = ends.windows(2).map(|pair| {
            let [before, after] = [&pair[0][1], &pair[1][0]];
            Border::new(
                0.5 * (before.station + after.station),
                &[before, after],
                near,
            )
        });
        let first = Border::new(slicer.teeth.stations[0], &[&ends[0][0]], near);
        let last = Border::new(slicer.teeth.stations[1], &[&ends[ends.len() - 1][1]], near);
        let borders: Vec<Border> = [first].into_iter().chain(between).chain([last]).collect();
        let zones = ends
            .iter()
            .zip(borders.windows(2))
            .map(|(ends, borders)| Zone::new(ends, borders, F::STEPS));
        Ok(Self {
            slicing: slicer.teeth.slicing,
            zones: zones.collect(),
            borders,
            has_root_land: slicer.has_root_land,
            aim,
        })
    }

    fn refined<F: Fit>(mut self, slicer: Slicer) -> Attempt<Self> {
        for _ in 0..MOST_ROUNDS {
            let mut is_fine = true;
            for zone in 0..self.zones.len() {
                is_fine &= self.refine_zone::<F>(zone, slicer)?;
            }
            if self.share_nodes() && is_fine {
                return Ok(self);
            }
        }
        Err(Setback::Unfit)
    }

    /// Measures one zone and halves the steps that miss. Whether there were none.
    ///
    /// Its patches share their nodes along the tooth, since they meet on those rows.
    fn refine_zone<F: Fit>(&mut self, zone: usize, slicer: Slicer) -> Attempt<bool> {
        let along = halved(&self.zones[zone].along);
        self.zones[zone].cut_slices(&along, slicer)?;
        let mut rows_missed = vec![false; along.len()];
        for side in 0..self.zones[zone].sides.len() {
            for strip in 0..self.zones[zone].sides[side].len() {
                let missed =
                    self.refine_patch::<F>(PatchId { zone, side, strip }, &along, slicer)?;
                missed.into_iter().for_each(|row| rows_missed[row] = true);
            }
        }
        self.zones[zone].along = kept(&along, &rows_missed)?;
        Ok(!rows_missed.contains(&true))
    }

    /// Measures one patch at its nodes and half way between them, and halves the steps up it that miss.
    /// Returns the rows that miss.
    fn refine_patch<F: Fit>(
        &mut self,
        id: PatchId,
        along: &[f64],
        slicer: Slicer,
    ) -> Attempt<Vec<usize>> {
        let up = halved(&self.zones[id.zone].sides[id.side][id.strip].up);
        let points = self.sample(id, along, &up)?;
        let errors = F::errors(&points, along, &up).ok_or(Setback::Unfit)?;
        let widths: Vec<f64> = points
            .row_iter()
            .map(|row| (row[0] - row[up.len() - 1]).norm())
            .collect();

        let patch = &mut self.zones[id.zone].sides[id.side][id.strip];
        let is_upside_down = patch.corners.iter().any(|[foot, top]| foot > top);
        let is_a_sliver = widths
            .iter()
            .all(|&width| width < NEAR * slicer.slivers[id.side]);
        if is_upside_down || is_a_sliver || errors.iter().any(|error| error.is_nan()) {
            return Err(Setback::Unfit);
        }

        let (sliver, aim) = (slicer.slivers[0], self.aim);
        let allowed = |row: usize| {
            (F::OF_THE_WIDTH * widths[row].max(sliver))
                .min(aim)
                .max(ALWAYS_ALLOWED * sliver)
        };
        let misses = |(row, column): (usize, usize)| errors[(row, column)] > allowed(row);
        // A miss in the middle of a cell asks for nothing more if a side of the cell misses too.
        let is_explained = |(i, j): (usize, usize)| {
            i % 2 == 1
                && j % 2 == 1
                && [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]
                    .into_iter()
                    .any(misses)
        };
        let (mut rows_missed, mut columns_missed) = (Vec::new(), vec![false; up.len()]);
        for place in (0..along.len()).flat_map(|row| (0..up.len()).map(move |column| (row, column)))
        {
            if misses(place) && !is_explained(place) {
                rows_missed.push(place.0);
                columns_missed[place.1] = true;
            }
        }
        patch.points = Grid::from_fn(along.len().div_ceil(2), up.len().div_ceil(2), |i, j| {
            points[(2 * i, 2 * j)]
        });
        patch.measured = points;
        patch.up = kept(&up, &columns_missed)?;
        Ok(rows_missed)
    }

    /// The points of a patch. What its ends are moved by, to meet the borders, is spread along it.
    fn sample(&mut self, id: PatchId, along: &[f64], up: &[f64]) -> Result<Grid> {
        let mut known = std::mem::take(&mut self.zones[id.zone].sides[id.side][id.strip].known);
        let mut points = Grid::from_element(along.len(), up.len(), Point3::origin());
        for (column, &v) in up.iter().enumerate() {
            let mut moves = None;
            for (row, &u) in along.iter().enumerate() {
                points[(row, column)] = match known.entry([u, v].map(f64::to_bits)) {
                    Entry::Occupied(point) => *point.get(),
                    Entry::Vacant(free) => {
                        let [first, second] =
                            moves.map_or_else(|| self.moves_to_the_borders(id, v), Ok)?;
                        moves = Some([first, second]);
                        *free.insert(self.exact(id, u, v)? + first.lerp(&second, u))
                    }
                };
            }
        }
        self.zones[id.zone].sides[id.side][id.strip].known = known;
        Ok(points)
    }

    /// The point of a patch on the slice that has been cut at `u`.
    fn exact(&self, id: PatchId, u: f64, v: f64) -> Result<Point3<f64>> {
        let slice = &self.zones[id.zone].slices[&u.to_bits()];
        Ok(self.lifted(
            id.side,
            slice.station,
            slice.sides[id.side][id.strip].at(v)?,
        ))
    }

    /// From the points at `v` on a patch's first and last slice to those on its two borders.
    fn moves_to_the_borders(&self, id: PatchId, v: f64) -> Result<[Vector3<f64>; 2]> {
        let corners = self.zones[id.zone].sides[id.side][id.strip].corners;
        let to_border = |end: usize| -> Result<Vector3<f64>> {
            Ok(self.on_border(id.zone + end, id.side, corners[end], v)?
                - self.exact(id, end as f64, v)?)
        };
        Ok([to_border(0)?, to_border(1)?])
    }

    /// The zones on either side of a border, each with which of its ends that is.
    fn beside(&self, border: usize) -> impl Iterator<Item = (&Zone, usize)> {
        let before = border.checked_sub(1).map(|before| (&self.zones[before], 1));
        before
            .into_iter()
            .chain(self.zones.get(border).map(|after| (after, 0)))
    }

    /// The curve between two vertices of a border, which is the same for the patches on both sides:
    /// that of the first patch to have these `corners`, with its ends pulled onto them.
    fn on_border(
        &self,
        border: usize,
        side: usize,
        corners: [usize; 2],
        v: f64,
    ) -> Result<Point3<f64>> {
        let Border {
            station, vertices, ..
        } = &self.borders[border];
        let [foot, top] = corners.map(|corner| vertices[side][corner]);
        let strip = self.beside(border).find_map(|(zone, end)| {
            let index = zone.sides[side]
                .iter()
                .position(|patch| patch.corners[end] == corners)?;
            Some(&zone.ends[end].sides[side][index])
        });
        let point = match strip.filter(|_| corners[0] != corners[1]) {
            Some(strip) => strip.at(v)? + (foot - strip.ends()[0]).lerp(top - strip.ends()[1], v),
            None => foot,
        };
        Ok(self.lifted(side, *station, point))
    }

    /// The smallest patch whose end holds the edge of a border that rises to `vertex`.
    pub fn under_edge(&self, border: usize, side: usize, vertex: usize) -> Option<UnderEdge<'_>> {
        let patches = self
            .beside(border)
            .flat_map(|(zone, end)| zone.sides[side].iter().map(move |patch| (zone, patch, end)));
        let holding = patches.filter(|(_, patch, end)| {
            patch.corners[*end][0] < vertex && vertex <= patch.corners[*end][1]
        });
        let (zone, patch, end) = holding
            .min_by_key(|(_, patch, end)| patch.corners[*end][1] - patch.corners[*end][0])?;
        let [foot, top] = patch.corners[end];
        let level = |vertex: usize| progress(self.borders[border].vertices[side][vertex]);
        let stretch = [vertex - 1, vertex]
            .map(|vertex| (level(vertex) - level(foot)) / (level(top) - level(foot)));
        Some(UnderEdge {
            zone,
            patch,
            row: end * (zone.along.len() - 1),
            stretch,
        })
    }

    /// Gives patches that meet along a whole edge the same nodes on it. Whether they had them already.
    fn share_nodes(&mut self) -> bool {
        let mut were_shared = true;
        for border in 1..self.zones.len() {
            let (before, after) = self.zones.split_at_mut(border);
            for (inner, outer) in before[border - 1].sides.iter_mut().zip(&mut after[0].sides) {
                for one in inner
                    .iter_mut()
                    .filter(|patch| patch.corners[1][0] != patch.corners[1][1])
                {
                    for other in outer
                        .iter_mut()
                        .filter(|other| other.corners[0] == one.corners[1])
                    {
                        were_shared &= one.up == other.up;
                        one.up.extend(&other.up);
                        one.up.sort_by(f64::total_cmp);
                        one.up.dedup();
                        other.up.clone_from(&one.up);
                    }
                }
            }
        }
        were_shared
    }

    /// Which of the stored sides a flank is.
    pub fn side(&self, flank: Flank) -> usize {
        usize::from(flank == Flank::Coast).min(self.borders[0].vertices.len() - 1)
    }

    /// A point `(across, height)` of one of the stored sides at `station`.
    pub fn lifted(&self, side: usize, station: f64, point: Point) -> Point3<f64> {
        let flank = Flank::BOTH[side];
        let position = self.slicing.position(flank, station, point);
        Point3::new(position.x, flank.sign() * position.y, position.z)
    }
}

impl Zone {
    /// From its first and last slice, between two `borders`, with `steps` each way.
    fn new(ends: &[Slice; 2], borders: &[Border], steps: usize) -> Self {
        let nodes: Vec<f64> = spaced(0.0, 1.0, steps).collect();
        let patch = |(first, second): (&[usize], &[usize])| Patch {
            up: nodes.clone(),
            corners: [[first[0], first[1]], [second[0], second[1]]],
            points: Grid::from_element(0, 0, Point3::origin()),
            measured: Grid::from_element(0, 0, Point3::origin()),
            known: FxHashMap::default(),
        };
        let patches = |side: usize| {
            let [first, second] = [0, 1].map(|end| borders[end].corners(side, &ends[end]));
            first.windows(2).zip(second.windows(2)).map(patch).collect()
        };
        let sides = (0..ends[0].sides.len()).map(patches).collect();
        Self {
            along: nodes,
            sides,
            has_land: ends[0].faces.has_land,
            top: ends[0].faces.top,
            ends: ends.clone(),
            slices: FxHashMap::default(),
        }
    }

    /// Cuts the slices at `along` that are not there yet.
    fn cut_slices(&mut self, along: &[f64], slicer: Slicer) -> Attempt<()> {
        for &u in along {
            let Entry::Vacant(free) = self.slices.entry(u.to_bits()) else {
                continue;
            };
            let station = lerp(self.ends[0].station, self.ends[1].station, u);
            let slice = match u {
                0.0 | 1.0 => self.ends[u as usize].clone(),
                _ => slicer
                    .coarser_slice(station, self.ends[0].coarseness)?
                    .ok_or(Setback::Unfit)?,
            };
            if slice.faces != self.ends[0].faces {
                return Err(Setback::HiddenZone(station));
            }
            free.insert(slice);
        }
        Ok(())
    }
}

/// A stored point on its own side of the tooth.
pub fn placed(flank: Flank, point: Point3<f64>) -> truck_modeling::Point3 {
    truck_modeling::Point3::new(point.x, flank.sign() * point.y, point.z)
}

/// `nodes` and the values half way between them.
pub fn halved(nodes: &[f64]) -> Vec<f64> {
    nodes
        .windows(2)
        .flat_map(|pair| [pair[0], 0.5 * (pair[0] + pair[1])])
        .chain([1.0])
        .collect()
}

/// The nodes among `halved` values, and those half way that were `missed`.
fn kept(halved: &[f64], missed: &[bool]) -> Attempt<Vec<f64>> {
    let nodes: Vec<f64> = (0..halved.len())
        .filter(|&i| i % 2 == 0 || missed[i])
        .map(|i| halved[i])
        .collect();
    let is_sound =
        nodes.len() <= MOST_NODES && nodes.windows(2).all(|pair| pair[1] - pair[0] > LEAST_STEP);
    is_sound.then_some(nodes).ok_or(Setback::Unfit)
}
