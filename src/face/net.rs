//! Nets of exact points on a tooth's faces, refined until what is drawn through them is within a tolerance.
//!
//! Both sides are stored as the drive side is, at -Y; the coast side is mirrored when it is used.

use super::FaceGear;
use super::cutting::position;
use super::zones::{Border, Slice, Slicer, progress};
use crate::error::{Error, Result};
use crate::numeric::{lerp, spaced};
use crate::profile::Flank;
use kurbo::Point;
use nalgebra::{DMatrix, Point3};
use std::collections::HashMap;

/// The most nodes along one direction of a patch, and the least step between two.
const MOST_NODES: usize = 500;
const LEAST_STEP: f64 = 1e-7;
/// Corners this many slivers apart are one vertex: at a border a face that runs out is one sliver wide.
const NEAR: f64 = 1.6;

/// Points of a patch: a row for each step outwards, a column for each step up.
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

    /// How far each of `points` is off. Even rows and columns are the nodes; the others lie half way.
    fn errors(points: &Grid, along: &[f64], up: &[f64]) -> Option<DMatrix<f64>>;
}

/// One face of one side in one zone.
#[derive(Clone, Debug)]
pub struct Patch {
    /// The nodes from its foot, 0, to its top, 1.
    pub up: Vec<f64>,
    /// At the zone's inner border and at its outer: the vertices of its foot and its top.
    pub corners: [[usize; 2]; 2],
    /// The points at the nodes.
    pub points: Grid,
    known: HashMap<[u64; 2], Point3<f64>>,
}

#[derive(Clone, Debug)]
pub struct Zone {
    /// The nodes from its inner border, 0, to its outer, 1.
    pub along: Vec<f64>,
    /// For each side, its patches from root to tip.
    pub sides: Vec<Vec<Patch>>,
    pub has_land: bool,
    ends: [Slice; 2],
    slices: HashMap<u64, Slice>,
}

#[derive(Clone, Debug)]
pub struct Net {
    /// One more than there are zones.
    pub borders: Vec<Border>,
    pub zones: Vec<Zone>,
    pub has_root_land: bool,
}

enum Setback {
    /// The faces are others at this radius than in the zone about it.
    HiddenZone(f64),
    /// Another size of sliver may do.
    Unfit,
}

impl Net {
    /// Faces narrower than `least` mm are never kept.
    pub fn new<F: Fit>(gear: &FaceGear, tolerance: f64, least: f64) -> Result<Self> {
        let within = tolerance.min(0.02 * gear.module);
        // A sharp tip's fillet shrinks to nothing where the gear rolls on that tip.
        let mut seeds = vec![gear.radius_of_the_shapers_tip()];
        let mut shares = [(0.1, 1.0), (0.18, 0.3), (0.05, 1.0), (0.13, 0.5), (0.03, 1.0)].into_iter().peekable();
        while let Some(&(share, on_the_coast)) = shares.peek().filter(|_| seeds.len() < 12) {
            let slicer = Slicer { gear, sliver: (share * within).max(least * share / 0.03), on_the_coast };
            match Self::unrefined::<F>(slicer, &seeds).and_then(|net| net.refined::<F>(slicer, F::AIM * within)) {
                Ok(net) => return Ok(net),
                Err(Setback::HiddenZone(radius)) => seeds.push(radius),
                Err(Setback::Unfit) => drop(shares.next()),
            }
        }
        Err(Error::at(F::KEY, format!("the wheel's teeth cannot be fitted within {} = {tolerance}", F::KEY))
            .with_hint("use a larger one, or keep inner_radius and outer_radius nearer to their defaults"))
    }

    fn unrefined<F: Fit>(slicer: Slicer, seeds: &[f64]) -> std::result::Result<Self, Setback> {
        let (ends, near) =
            (slicer.zones(seeds).ok_or(Setback::Unfit)?, [0, 1].map(|side| NEAR * slicer.sliver_on(side)));
        let between = ends.windows(2).map(|pair| {
            let [before, after] = [&pair[0][1], &pair[1][0]];
            Border::new(0.5 * (before.radius + after.radius), &[before, after], near)
        });
        let [inner, outer] = [(0, &ends[0][0]), (1, &ends[ends.len() - 1][1])]
            .map(|(end, slice)| Border::new(slicer.gear.radii[end], &[slice], near));
        let borders: Vec<Border> = [inner].into_iter().chain(between).chain([outer]).collect();
        let nodes: Vec<f64> = spaced(0.0, 1.0, F::STEPS).collect();
        let zone = |(ends, borders): (&[Slice; 2], &[Border])| {
            let side = |side: usize| {
                let [inner, outer] = [0, 1].map(|end| borders[end].corners(side, &ends[end]));
                let patch = |(inner, outer): (&[usize], &[usize])| Patch {
                    up: nodes.clone(),
                    corners: [[inner[0], inner[1]], [outer[0], outer[1]]],
                    points: Grid::from_element(0, 0, Point3::origin()),
                    known: HashMap::new(),
                };
                inner.windows(2).zip(outer.windows(2)).map(patch).collect()
            };
            let (sides, has_land) = ((0..ends[0].sides.len()).map(side).collect(), ends[0].faces.has_land);
            Zone { along: nodes.clone(), sides, has_land, ends: ends.clone(), slices: HashMap::new() }
        };
        let zones = ends.iter().zip(borders.windows(2)).map(zone).collect();
        Ok(Self { borders, zones, has_root_land: slicer.has_root_land() })
    }

    fn refined<F: Fit>(mut self, slicer: Slicer, aim: f64) -> std::result::Result<Self, Setback> {
        for _ in 0..40 {
            let mut is_fine = true;
            for index in 0..self.zones.len() {
                is_fine &= self.refine::<F>(index, slicer, aim)?;
            }
            if self.share_nodes() && is_fine {
                return Ok(self);
            }
        }
        Err(Setback::Unfit)
    }

    /// Measures one zone and halves the steps that miss. Whether there were none.
    fn refine<F: Fit>(&mut self, index: usize, slicer: Slicer, aim: f64) -> std::result::Result<bool, Setback> {
        let along = halved(&self.zones[index].along);
        self.cut_slices(index, &along, slicer)?;
        let (mut rows_missed, mut is_fine) = (vec![false; along.len()], true);
        for side in 0..self.zones[index].sides.len() {
            for strip in 0..self.zones[index].sides[side].len() {
                let up = halved(&self.zones[index].sides[side][strip].up);
                let points = self.sample([index, side, strip], &along, &up);
                let errors = F::errors(&points, &along, &up).ok_or(Setback::Unfit)?;
                let widths: Vec<f64> = points.row_iter().map(|row| (row[0] - row[up.len() - 1]).norm()).collect();
                let patch = &mut self.zones[index].sides[side][strip];
                let is_upside_down = patch.corners.iter().any(|[foot, top]| foot > top);
                if is_upside_down || widths.iter().all(|&width| width < NEAR * slicer.sliver_on(side)) {
                    return Err(Setback::Unfit);
                }
                let allowed = |width: f64| (F::OF_THE_WIDTH * width).min(aim).max(1.2 * slicer.sliver);
                let misses = |i: usize, j: usize| errors[(i, j)] > allowed(widths[i].max(slicer.sliver));
                let mut columns_missed = vec![false; up.len()];
                for (i, j) in
                    (0..along.len()).flat_map(|i| (0..up.len()).map(move |j| (i, j))).filter(|&(i, j)| misses(i, j))
                {
                    let is_explained = i % 2 == 1
                        && j % 2 == 1
                        && [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)].iter().any(|&(i, j)| misses(i, j));
                    rows_missed[i] |= !is_explained;
                    columns_missed[j] |= !is_explained;
                    is_fine = false;
                }
                patch.points =
                    Grid::from_fn(along.len().div_ceil(2), up.len().div_ceil(2), |i, j| points[(2 * i, 2 * j)]);
                patch.up = kept(&up, &columns_missed)?;
            }
        }
        self.zones[index].along = kept(&along, &rows_missed)?;
        Ok(is_fine)
    }

    fn cut_slices(&mut self, index: usize, along: &[f64], slicer: Slicer) -> std::result::Result<(), Setback> {
        let Zone { ends, slices, .. } = &mut self.zones[index];
        for &u in along {
            if let std::collections::hash_map::Entry::Vacant(free) = slices.entry(u.to_bits()) {
                let radius = lerp(ends[0].radius, ends[1].radius, u);
                let slice = match u {
                    0.0 | 1.0 => ends[u as usize].clone(),
                    _ => slicer.slice(radius).ok_or(Setback::Unfit)?,
                };
                if slice.faces != ends[0].faces {
                    return Err(Setback::HiddenZone(radius));
                }
                free.insert(slice);
            }
        }
        Ok(())
    }

    /// The points of a patch. What its ends are moved by, to meet the borders, is spread along it.
    fn sample(&mut self, [index, side, strip]: [usize; 3], along: &[f64], up: &[f64]) -> Grid {
        let mut known = std::mem::take(&mut self.zones[index].sides[side][strip].known);
        let zone = &self.zones[index];
        let exact = |u: f64, v: f64| {
            let slice = &zone.slices[&u.to_bits()];
            lifted(slice.radius, slice.sides[side][strip].at(v))
        };
        let mut points = Grid::from_element(along.len(), up.len(), Point3::origin());
        for (j, &v) in up.iter().enumerate() {
            let mut moves = None;
            for (i, &u) in along.iter().enumerate() {
                points[(i, j)] = *known.entry([u, v].map(f64::to_bits)).or_insert_with(|| {
                    let [inner, outer] = *moves.get_or_insert_with(|| {
                        let corners = zone.sides[side][strip].corners;
                        [0, 1].map(|end| self.on_border(index + end, side, corners[end], v) - exact(end as f64, v))
                    });
                    exact(u, v) + inner.lerp(&outer, u)
                });
            }
        }
        self.zones[index].sides[side][strip].known = known;
        points
    }

    /// The zone, the end of it and the strip that first has these `corners` on a border.
    fn owner(&self, border: usize, side: usize, corners: [usize; 2]) -> Option<(&Zone, usize, usize)> {
        let beside = [border.checked_sub(1).map(|before| (before, 1)), Some((border, 0))];
        beside.into_iter().flatten().find_map(|(index, end)| {
            let zone = self.zones.get(index)?;
            Some((zone, end, zone.sides[side].iter().position(|patch| patch.corners[end] == corners)?))
        })
    }

    /// The patch whose end holds the edge of a border that rises to `vertex`: its zone, its row of
    /// points there, and the stretch of its nodes. That is all of them unless the two zones' faces are staggered.
    pub fn under_edge(&self, border: usize, side: usize, vertex: usize) -> Option<(&Zone, &Patch, usize, [f64; 2])> {
        let beside = [border.checked_sub(1).map(|before| (before, 1)), Some((border, 0))];
        let zones = beside.into_iter().flatten().filter_map(|(index, end)| Some((self.zones.get(index)?, end)));
        let patches = zones
            .flat_map(|(zone, end)| zone.sides[side].iter().map(move |patch| (zone, patch, end, patch.corners[end])));
        let holding = patches.filter(|(.., [foot, top])| *foot < vertex && vertex <= *top);
        let (zone, patch, end, [foot, top]) = holding.min_by_key(|(.., [foot, top])| top - foot)?;
        let level = |vertex: usize| progress(self.borders[border].vertices[side][vertex]);
        let stretch = [vertex - 1, vertex].map(|vertex| (level(vertex) - level(foot)) / (level(top) - level(foot)));
        Some((zone, patch, end * (zone.along.len() - 1), stretch))
    }

    /// The curve between two vertices of a border, which is the same for the patches on both sides.
    fn on_border(&self, border: usize, side: usize, corners: [usize; 2], v: f64) -> Point3<f64> {
        let Border { radius, vertices, .. } = &self.borders[border];
        let [foot, top] = corners.map(|corner| vertices[side][corner]);
        let owner = self.owner(border, side, corners).filter(|_| corners[0] != corners[1]);
        let point = owner.map_or(foot, |(zone, end, strip)| {
            let strip = &zone.ends[end].sides[side][strip];
            strip.at(v) + (foot - strip.at(0.0)).lerp(top - strip.at(1.0), v)
        });
        lifted(*radius, point)
    }

    /// Gives patches that meet along a whole edge the same nodes on it. Whether they had them already.
    fn share_nodes(&mut self) -> bool {
        let mut were_shared = true;
        for border in 1..self.zones.len() {
            let (before, after) = self.zones.split_at_mut(border);
            for (inner, outer) in before[border - 1].sides.iter_mut().zip(&mut after[0].sides) {
                for one in inner.iter_mut().filter(|patch| patch.corners[1][0] != patch.corners[1][1]) {
                    for other in outer.iter_mut().filter(|other| other.corners[0] == one.corners[1]) {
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
}

/// A point `(across, height)` of the drive side at `radius`.
pub fn lifted(radius: f64, point: Point) -> Point3<f64> {
    position(Flank::Drive, radius, point.x, point.y)
}

/// A stored point on its own side of the tooth.
pub fn placed(flank: Flank, point: Point3<f64>) -> truck_modeling::Point3 {
    truck_modeling::Point3::new(point.x, flank.sign() * point.y, point.z)
}

/// `nodes` and the values half way between them.
fn halved(nodes: &[f64]) -> Vec<f64> {
    nodes.windows(2).flat_map(|pair| [pair[0], 0.5 * (pair[0] + pair[1])]).chain([1.0]).collect()
}

/// The nodes among `halved` values, and those half way that were `missed`.
fn kept(halved: &[f64], missed: &[bool]) -> std::result::Result<Vec<f64>, Setback> {
    let nodes: Vec<f64> = (0..halved.len()).filter(|&i| i % 2 == 0 || missed[i]).map(|i| halved[i]).collect();
    let is_sound = nodes.len() <= MOST_NODES && nodes.windows(2).all(|pair| pair[1] - pair[0] > LEAST_STEP);
    is_sound.then_some(nodes).ok_or(Setback::Unfit)
}
