//! A face gear as a closed mesh of triangles.
//!
//! Every face is a sequence of chains of points, and neighbouring chains are zipped together.
//! Faces that meet use the same chain, so nothing has to be welded.

use super::FaceGear;
use super::net::{Fit, Grid, Net, lifted, placed};
use super::zones::progress;
use crate::error::Result;
use crate::numeric::lerp;
use crate::profile::Flank;
use crate::solid::Triangles;
use nalgebra::DMatrix;
use std::f64::consts::TAU;
use truck_modeling::{Matrix4, MetricSpace, Point3, Rad, Transform};

/// Points this part of the gear's radius apart are still two in an STL file's 32-bit numbers.
const DISTINCT: f64 = 1e-6;
/// Added to a point's index for the same point of the next tooth, anticlockwise.
const NEXT: usize = usize::MAX / 2 + 1;

struct Flat;

impl Fit for Flat {
    const STEPS: usize = 2;
    const KEY: &'static str = "output.mesh_tolerance";
    const AIM: f64 = 0.7;
    // Chords between the same rows cannot cross.
    const OF_THE_WIDTH: f64 = f64::INFINITY;

    fn errors(points: &Grid, _: &[f64], _: &[f64]) -> Option<DMatrix<f64>> {
        Some(points.map_with_location(|i, j, point| {
            let [before, after] = [(i - i % 2, j - j % 2), (i + i % 2, j + j % 2)].map(|at| points[at]);
            if i % 2 + j % 2 < 2 {
                return (after - before).try_normalize(0.0).map_or(0.0, |chord| chord.cross(&(point - before)).norm());
            }
            // A cell may be split along either diagonal.
            let [left, right] = [points[(i - 1, j + 1)], points[(i + 1, j - 1)]];
            let normal = (after - before).cross(&(right - left)).try_normalize(0.0).unwrap_or_default();
            normal.dot(&(point - before)).abs().max(normal.dot(&(point - left)).abs())
        }))
    }
}

/// Points in order, each with how far along the chain it is, from 0 to 1.
type Chain = Vec<(f64, usize)>;

/// One tooth and the space after it.
struct Sector {
    mesh: Triangles,
    turn: Matrix4,
    /// mm that a chord may lie off a circle about the axis.
    sag: f64,
    /// Nearer points are one.
    near: f64,
}

impl Sector {
    fn add(&mut self, point: Point3) -> usize {
        self.mesh.points.push(point);
        self.mesh.points.len() - 1
    }

    fn point(&self, index: usize) -> Point3 {
        let point = self.mesh.points[index % NEXT];
        if index >= NEXT { self.turn.transform_point(point) } else { point }
    }

    /// Joins two chains. The triangles face the side from which `right` is on the right of `left`, as they run away.
    fn zip(&mut self, left: &[(f64, usize)], right: &[(f64, usize)]) {
        let (mut i, mut j) = (0, 0);
        while i + 1 < left.len() || j + 1 < right.len() {
            let corners = [left[i].1, right[j].1];
            let is_left = j + 1 == right.len() || (i + 1 < left.len() && left[i + 1].0 <= right[j + 1].0);
            *(if is_left { &mut i } else { &mut j }) += 1;
            let third = if is_left { left[i].1 } else { right[j].1 };
            if corners[0] != corners[1] && !corners.contains(&third) {
                self.mesh.triangles.push([corners[0], corners[1], third]);
            }
        }
    }

    /// A chain anticlockwise along the cylinder that two points lie on.
    fn rung(&mut self, from: usize, to: usize) -> Chain {
        let ([start, end], mut chain) = ([from, to].map(|index| self.point(index)), vec![(0.0, from)]);
        let (radius, angles) = (start.x.hypot(start.y), [start, end].map(|point| point.y.atan2(point.x)));
        let steps = ((angles[1] - angles[0]) / (8.0 * self.sag / radius).sqrt()).ceil() as usize;
        for t in (1..steps).map(|step| step as f64 / steps as f64) {
            let (sin, cos) = lerp(angles[0], angles[1], t).sin_cos();
            chain.push((t, self.add(Point3::new(radius * cos, radius * sin, lerp(start.z, end.z, t)))));
        }
        chain.extend((from != to).then_some((1.0, to)));
        chain
    }

    /// A chain from one point to another through those of `between` that are not too near to a neighbour.
    fn chain(&mut self, from: usize, between: impl Iterator<Item = (f64, Point3)>, to: usize) -> Chain {
        let (mut chain, mut last) = (vec![(0.0, from)], self.point(from));
        for (t, point) in between {
            if point.distance(last).min(point.distance(self.point(to))) > self.near {
                chain.push((t, self.add(point)));
                last = point;
            }
        }
        chain.extend((from != to).then_some((1.0, to)));
        chain
    }

    /// Adds one side. Returns its points from root to tip at each node along the tooth.
    /// The coast side shares the ridge with `drive`, and a root without a land.
    fn side(&mut self, net: &Net, flank: Flank, drive: Option<&[Vec<usize>]>) -> Vec<Vec<usize>> {
        let (side, mut rows) = (net.side(flank), Vec::<Vec<usize>>::new());
        // Indices for the corners of a row's patches.
        let corners =
            |sector: &mut Self, points: Vec<nalgebra::Point3<f64>>, row: usize, has_land: bool| -> Vec<usize> {
                let (other, last) = (drive.map(|rows| &rows[row]), points.len() - 1);
                let index = |(i, point)| match other {
                    Some(other) if i == 0 && !net.has_root_land => other[0] + NEXT,
                    Some(other) if i == last && !has_land => other[other.len() - 1],
                    _ => sector.add(placed(flank, point)),
                };
                points.into_iter().enumerate().map(index).collect()
            };
        let on_border = |sector: &mut Self, index: usize, row: usize| {
            let border = &net.borders[index];
            let points = border.vertices[side].iter().map(|&point| lifted(border.radius, point)).collect();
            let vertices = corners(sector, points, row, border.has_land);
            let edge = |i: usize| {
                let between = net.under_edge(index, side, i).into_iter().flat_map(|(_, patch, row, [from, to])| {
                    let inside = patch.up.iter().enumerate().filter(move |(_, v)| from < **v && **v < to);
                    inside.map(move |(j, v)| ((v - from) / (to - from), placed(flank, patch.points[(row, j)])))
                });
                sector.chain(vertices[i - 1], between, vertices[i])
            };
            let edges: Vec<Chain> = (1..vertices.len()).map(edge).collect();
            (vertices, edges)
        };
        let mut before = on_border(self, 0, 0);
        rows.push(joined(&before.1));
        for (index, zone) in net.zones.iter().enumerate() {
            let patches = &zone.sides[side];
            // Each patch's stretch of a border, which may be several of its edges or none.
            let stretches = |(vertices, edges): &(Vec<usize>, Vec<Chain>), end: usize| -> Vec<Chain> {
                let level = |vertex: usize| progress(net.borders[index + end].vertices[side][vertex]);
                let stretch = |[foot, top]: [usize; 2]| {
                    let part =
                        |i: usize, t: f64| (lerp(level(i), level(i + 1), t) - level(foot)) / (level(top) - level(foot));
                    let above =
                        (foot..top).flat_map(|i| edges[i][1..].iter().map(move |&(t, point)| (part(i, t), point)));
                    [(0.0, vertices[foot])].into_iter().chain(above).collect()
                };
                patches.iter().map(|patch| stretch(patch.corners[end])).collect()
            };
            let mut inner = stretches(&before, 0);
            for row in 1..zone.along.len() {
                let outer = if row + 1 == zone.along.len() {
                    before = on_border(self, index + 1, rows.len());
                    stretches(&before, 1)
                } else {
                    let tops = patches.iter().map(|patch| patch.points[(row, patch.up.len() - 1)]);
                    let ends = corners(
                        self,
                        [patches[0].points[(row, 0)]].into_iter().chain(tops).collect(),
                        rows.len(),
                        zone.has_land,
                    );
                    let chain = |(patch, ends): (&super::net::Patch, &[usize])| {
                        let between =
                            patch.up.iter().enumerate().map(|(j, &v)| (v, placed(flank, patch.points[(row, j)])));
                        self.chain(ends[0], between, ends[1])
                    };
                    patches.iter().zip(ends.windows(2)).map(chain).collect()
                };
                for (inner, outer) in inner.iter().zip(&outer) {
                    if flank == Flank::Drive { self.zip(inner, outer) } else { self.zip(outer, inner) }
                }
                rows.push(joined(&outer));
                inner = outer;
            }
        }
        rows
    }

    /// Fills an end of the tooth between its two sides, from a rung at its `base` to one at its `top`.
    fn end(&mut self, [drive, coast]: [&[usize]; 2], base: &Chain, top: &Chain, is_outer: bool) {
        let (mut i, mut j, mut below) = (0, 0, base.clone());
        while i + 1 < drive.len() || j + 1 < coast.len() {
            let next = |side: &[usize], at: usize| side.get(at + 1).map_or(f64::INFINITY, |&index| self.point(index).z);
            let (own, other) = (next(drive, i), next(coast, j));
            // Both sides rise together where they can, and always on the last step.
            let is_last = [i + 2 == drive.len(), j + 2 == coast.len()];
            let rises = match is_last {
                [true, false] => [false, true],
                [false, true] => [true, false],
                _ => [own <= other + 1e2 * self.near || is_last[0], other <= own + 1e2 * self.near || is_last[1]],
            };
            (i, j) = (i + usize::from(rises[0]), j + usize::from(rises[1]));
            let above = if is_last == [true; 2] { top.clone() } else { self.rung(drive[i], coast[j]) };
            if is_outer {
                self.zip(&above, &below)
            } else {
                self.zip(&below, &above)
            }
            below = above;
        }
    }
}

/// The points of chains that follow each other.
fn joined(chains: &[Chain]) -> Vec<usize> {
    let mut points: Vec<usize> = chains.iter().flatten().map(|&(_, point)| point).collect();
    points.dedup();
    points
}

impl FaceGear {
    /// The closed mesh, within `tolerance` mm of the exact envelope.
    pub fn triangles(&self, tolerance: f64) -> Result<Triangles> {
        let near = DISTINCT * self.radii[1];
        // About 100 triangles a tooth at a hundredth of the module: enough to refuse the absurd at once.
        Triangles::allow(f64::from(self.teeth) * self.module / tolerance, tolerance)?;
        let net = Net::new::<Flat>(self, tolerance, 0.3 * near)?;
        let turn = |teeth: u32| Matrix4::from_angle_z(Rad(TAU * f64::from(teeth) / f64::from(self.teeth)));
        // The inner circle's chords must not cut into the hole.
        let sag = (0.3 * tolerance).min(0.5 * self.body.rim);
        let mut sector = Sector { mesh: Triangles::default(), turn: turn(1), sag, near };
        let drive = sector.side(&net, Flank::Drive, None);
        let coast = sector.side(&net, Flank::Coast, Some(&drive));
        let top = |row: &[usize]| row[row.len() - 1];
        let rows = || drive.iter().zip(&coast);
        let lands: Vec<Chain> = rows().map(|(drive, coast)| sector.rung(top(drive), top(coast))).collect();
        let roots: Vec<Chain> = rows().map(|(drive, coast)| sector.rung(coast[0], drive[0] + NEXT)).collect();
        for pair in lands.windows(2).chain(roots.windows(2)) {
            sector.zip(&pair[0], &pair[1]);
        }
        let last = drive.len() - 1;
        let rims = [0, last].map(|row| {
            let base = sector.rung(drive[row][0], coast[row][0]);
            sector.end([&drive[row], &coast[row]], &base, &lands[row], row == last);
            let mut rim = joined(&[base, roots[row].clone()]);
            rim.pop();
            rim
        });

        let (count, mut mesh) = (sector.mesh.points.len(), Triangles::default());
        Triangles::allow(f64::from(self.teeth) * sector.mesh.triangles.len() as f64, tolerance)?;
        let index =
            |tooth: u32, own: usize| ((tooth + u32::from(own >= NEXT)) % self.teeth) as usize * count + own % NEXT;
        for tooth in 0..self.teeth {
            let turn = turn(tooth);
            mesh.add(sector.mesh.points.iter().map(|&point| turn.transform_point(point)));
            mesh.triangles.extend(sector.mesh.triangles.iter().map(|corners| corners.map(|own| index(tooth, own))));
        }
        let [inner, outer] = rims.map(|rim| {
            (0..self.teeth).flat_map(|tooth| rim.iter().map(move |&own| index(tooth, own))).collect::<Vec<usize>>()
        });
        let under: Vec<Point3> = outer.iter().map(|&own| Point3 { z: self.back, ..mesh.points[own] }).collect();
        let back = mesh.add(under);
        mesh.band(&back, &outer);
        mesh.close(&self.body, [self.root, self.back], [&inner, &back], sag)?;
        Ok(mesh)
    }
}
