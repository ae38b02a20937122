//! Lofted teeth as a closed mesh of triangles: one sector is made from the net, and turned for each tooth.

use super::net::{Fit, Grid, Net, UnderEdge, Zone, placed};
use super::strips::{Chain, MeshPoint, Sector, joined};
use super::thinning::needed_nodes;
use super::zones::progress;
use crate::error::{Error, Result};
use crate::numeric::lerp;
use crate::part::{Lofted, Part};
use crate::profile::Flank;
use crate::solid::{Rim, Sectors, Triangles};
use nalgebra::{DMatrix, Vector3};
use std::f64::consts::TAU;
use truck_modeling::{MetricSpace, Point3};

/// Points this part of the gear's radius apart are still two in an STL file's 32-bit numbers.
const DISTINCT: f64 = 1e-6;
/// Points of the two sides whose heights differ by less than this many `DISTINCT` steps are joined by one rung.
/// Two rungs so close together would have points that the file cannot tell apart.
const LEVEL: f64 = 1e2;
/// `DISTINCT` steps. Faces of up to two are left out, so a finer tolerance could not be kept.
const LEAST_TOLERANCE: f64 = 3.0;

struct Flat;

impl Fit for Flat {
    // As many as the solid starts with, so that the two ask for the same sections.
    const STEPS: usize = 3;
    const KEY: &'static str = "output.mesh_tolerance";
    const AIM: f64 = 0.7;
    // Chords between the same rows cannot cross.
    const OF_THE_WIDTH: f64 = f64::INFINITY;
    const FITS_THE_ROOT: bool = false;

    fn errors(points: &Grid, _: &[f64], _: &[f64]) -> Option<DMatrix<f64>> {
        Some(points.map_with_location(|i, j, point| {
            match (i % 2, j % 2) {
                (0, 0) => return 0.0,
                (1, 0) => return sag(|i| points.get((i, j)).copied(), i),
                (0, _) => return sag(|j| points.get((i, j)).copied(), j),
                _ => {}
            }
            let [before, after] = [points[(i - 1, j - 1)], points[(i + 1, j + 1)]];
            // A cell may be split along either diagonal.
            let [left, right] = [points[(i - 1, j + 1)], points[(i + 1, j - 1)]];
            let normal = (after - before)
                .cross(&(right - left))
                .try_normalize(0.0)
                .unwrap_or_default();
            normal
                .dot(&(point - before))
                .abs()
                .max(normal.dot(&(point - left)).abs())
        }))
    }
}

/// How far a line of points lies off the chord between the two beside its `middle` one.
///
/// An S-bend passes through the middle of its chord, so that point alone would not show it. The points beyond the
/// chord's ends do: with each, the three make a cubic.
fn sag(line: impl Fn(usize) -> Option<nalgebra::Point3<f64>>, middle: usize) -> f64 {
    /// Of `t (1 - t)`, at a quarter of the way along and at a half.
    const AT_A_QUARTER: f64 = 3.0 / 16.0;
    const AT_A_HALF: f64 = 0.25;
    /// A cycloid's bend has no bound where it reverses. It lies 2.8 times as far off a chord as that cubic does.
    const SHARPEST_S: f64 = 3.0;
    let Some((from, to)) = line(middle - 1).zip(line(middle + 1)) else {
        return f64::NAN;
    };
    // How far along the chord a point is, and how far off it.
    let seen = |point: nalgebra::Point3<f64>| {
        let part =
            (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
        (part, point - from.lerp(&to, part))
    };
    let Some((part, off)) = line(middle).map(seen) else {
        return f64::NAN;
    };
    let beyond = [middle.wrapping_sub(2), middle + 2]
        .into_iter()
        .filter_map(&line)
        .map(seen);
    // The line is `t (1 - t)` times a bend off the chord, and that bend changes evenly along it.
    let at_a_quarter = |(other, its_off): (f64, Vector3<f64>)| {
        let (bend, its_bend) = (off / AT_A_HALF, its_off / (other * (1.0 - other)));
        let sharpness = if bend.dot(&its_bend) < 0.0 {
            SHARPEST_S
        } else {
            1.0
        };
        let change = 0.25 * sharpness * (its_bend - bend) / (other - part);
        AT_A_QUARTER * (bend + change).norm().max((bend - change).norm())
    };
    beyond
        .filter(|(other, _)| !(-0.1..1.1).contains(other))
        .map(at_a_quarter)
        .fold(off.norm(), f64::max)
}

/// The points of one side from root to tip, in one section.
type SideRow = Vec<MeshPoint>;

/// One side's edge on a border: its vertices from root to tip, and the chain from each to the next.
struct BorderEdge {
    vertices: Vec<MeshPoint>,
    chains: Vec<Chain>,
}

/// Facets one side of the tooth, row by row along it.
struct SideFacets<'a> {
    sector: &'a mut Sector,
    net: &'a Net,
    flank: Flank,
    /// For the coast side: the rows of the drive side, with which it shares a ridge, and a root without a land.
    drive: Option<&'a [SideRow]>,
    rows: Vec<SideRow>,
}

impl SideFacets<'_> {
    /// Adds the side, and returns its row at each node along the tooth.
    fn add(
        sector: &mut Sector,
        net: &Net,
        flank: Flank,
        drive: Option<&[SideRow]>,
    ) -> Vec<SideRow> {
        let mut side = SideFacets {
            sector,
            net,
            flank,
            drive,
            rows: Vec::new(),
        };
        let mut border = side.border_edge(0);
        side.rows.push(joined(&border.chains));
        for (index, zone) in net.zones.iter().enumerate() {
            let mut before = side.patch_ends(index, 0, &border);
            let needed: Vec<_> = zone.sides[net.side(flank)]
                .iter()
                .map(|patch| needed_nodes(patch, net.aim, flank == Flank::Drive))
                .collect();
            for row in 1..zone.along.len() {
                let after = if row + 1 < zone.along.len() {
                    side.inner_row(zone, row, &needed)
                } else {
                    border = side.border_edge(index + 1);
                    side.patch_ends(index, 1, &border)
                };
                for (before, after) in before.iter().zip(&after) {
                    let [left, right] = if flank == Flank::Drive {
                        [before, after]
                    } else {
                        [after, before]
                    };
                    side.sector.zip(left, right);
                }
                side.rows.push(joined(&after));
                before = after;
            }
        }
        side.rows
    }

    /// Adds the corners of the next row's patches, from root to tip, unless the drive side has them already.
    fn corners(&mut self, points: &[nalgebra::Point3<f64>], has_land: bool) -> Vec<MeshPoint> {
        let opposite = self.drive.map(|rows| &rows[self.rows.len()]);
        let mut corners = Vec::with_capacity(points.len());
        for (i, &point) in points.iter().enumerate() {
            corners.push(match opposite {
                // A tool with a full round tip leaves a land only where crowning widens the space.
                Some(drive)
                    if i == 0
                        && (!self.net.has_root_land
                            || self
                                .sector
                                .point(drive[0].of_the_next())
                                .distance(placed(self.flank, point))
                                < self.sector.near) =>
                {
                    drive[0].of_the_next()
                }
                Some(drive) if i + 1 == points.len() && !has_land => drive[drive.len() - 1],
                _ => self.sector.add(placed(self.flank, point)),
            });
        }
        corners
    }

    /// Adds the next row, which lies on a border. The zones on both sides of it use these same points.
    fn border_edge(&mut self, index: usize) -> BorderEdge {
        let (net, flank) = (self.net, self.flank);
        let (border, side) = (&net.borders[index], net.side(flank));
        let points: Vec<_> = border.vertices[side]
            .iter()
            .map(|&point| net.lifted(side, border.station, point))
            .collect();
        let vertices = self.corners(&points, border.has_land);
        let mut chains = Vec::new();
        for top in 1..vertices.len() {
            let mut between = Vec::new();
            if let Some(UnderEdge {
                patch,
                row,
                stretch: [from, to],
                ..
            }) = net.under_edge(index, side, top)
            {
                let inside = patch
                    .up
                    .iter()
                    .enumerate()
                    .filter(|(_, v)| from < **v && **v < to);
                between.extend(inside.map(|(j, v)| {
                    (
                        (v - from) / (to - from),
                        placed(flank, patch.points[(row, j)]),
                    )
                }));
            }
            chains.push(
                self.sector
                    .chain(vertices[top - 1], between.into_iter(), vertices[top]),
            );
        }
        BorderEdge { vertices, chains }
    }

    /// Each patch's stretch of the border at one `end` of a zone. That may be several of its chains, or one point.
    fn patch_ends(&self, zone: usize, end: usize, edge: &BorderEdge) -> Vec<Chain> {
        let side = self.net.side(self.flank);
        let level = |vertex: usize| progress(self.net.borders[zone + end].vertices[side][vertex]);
        let mut ends = Vec::new();
        for patch in &self.net.zones[zone].sides[side] {
            let [foot, top] = patch.corners[end];
            let mut chain = vec![(0.0, edge.vertices[foot])];
            for i in foot..top {
                let part = |t: f64| {
                    (lerp(level(i), level(i + 1), t) - level(foot)) / (level(top) - level(foot))
                };
                chain.extend(
                    edge.chains[i][1..]
                        .iter()
                        .map(|&(t, point)| (part(t), point)),
                );
            }
            ends.push(chain);
        }
        ends
    }

    /// Adds the next row, which lies inside a zone, as one chain of the `needed` nodes for each patch.
    fn inner_row(&mut self, zone: &Zone, row: usize, needed: &[Vec<Vec<usize>>]) -> Vec<Chain> {
        let (flank, patches) = (self.flank, &zone.sides[self.net.side(self.flank)]);
        let mut points = vec![patches[0].points[(row, 0)]];
        points.extend(
            patches
                .iter()
                .map(|patch| patch.points[(row, patch.up.len() - 1)]),
        );
        let corners = self.corners(&points, zone.has_land);
        let mut chains = Vec::new();
        for ((patch, needed), ends) in patches.iter().zip(needed).zip(corners.windows(2)) {
            let between = needed[row]
                .iter()
                .map(|&j| (patch.up[j], placed(flank, patch.points[(row, j)])));
            chains.push(self.sector.chain(ends[0], between, ends[1]));
        }
        chains
    }
}

impl Lofted {
    pub(in crate::solid) fn triangles(&self, part: &Part, tolerance: f64) -> Result<Triangles> {
        let corners = [self.root.from, self.root.to, self.top.from, self.top.to];
        let near = DISTINCT
            * corners
                .iter()
                .map(|&corner| self.slicing.meridian(corner).x)
                .fold(0.0, f64::max);
        if tolerance < LEAST_TOLERANCE * near {
            let message = format!(
                "STL's 32-bit numbers cannot hold output.mesh_tolerance = {tolerance} on a part of {:.0} mm",
                near / DISTINCT
            );
            return Err(
                Error::at("output.mesh_tolerance", message).with_hint(format!(
                    "use {:.1e} or more, or leave stl out of --formats",
                    1.06 * LEAST_TOLERANCE * near
                )),
            );
        }
        // About 100 triangles a tooth at a hundredth of the module: enough to refuse the absurd at once.
        Triangles::allow(f64::from(self.count) * self.module / tolerance, tolerance)?;
        let net = Net::new::<Flat>(part, self, tolerance, 0.3 * near)?;
        // The inner circle's chords must not cut into the hole.
        let sag = (0.3 * tolerance).min(0.5 * part.blank.rim);
        let mut sector = Sector::new(self.count, self.slicing.hand(), sag, near);
        let roots = self.fill(&mut sector, &net);
        Triangles::allow(
            f64::from(self.count) * sector.triangles.len() as f64,
            tolerance,
        )?;

        let (mut mesh, mut rims) = self.turned_for_each_tooth(&sector, roots);
        for (end, rim) in rims.iter_mut().enumerate() {
            self.add_skirt(&mut mesh, part, end, rim);
            if self.slicing.hand() < 0.0 {
                rim.reverse();
            }
        }
        mesh.close(&part.blank, rims, sag)?;
        Ok(mesh)
    }

    /// Facets the sides, the lands and the ends of one tooth. Returns the sector's stretch of the root's circle
    /// at each end.
    fn fill(&self, sector: &mut Sector, net: &Net) -> [Vec<MeshPoint>; 2] {
        let drive = SideFacets::add(sector, net, Flank::Drive, None);
        let coast = SideFacets::add(sector, net, Flank::Coast, Some(&drive));
        let rows = || drive.iter().zip(&coast);
        let top = |row: &SideRow| row[row.len() - 1];
        let lands: Vec<Chain> = rows()
            .map(|(drive, coast)| sector.rung(top(drive), top(coast)))
            .collect();
        let roots: Vec<Chain> = rows()
            .map(|(drive, coast)| sector.rung(coast[0], drive[0].of_the_next()))
            .collect();
        for pair in lands.windows(2).chain(roots.windows(2)) {
            sector.zip(&pair[0], &pair[1]);
        }
        [0, drive.len() - 1].map(|row| {
            let base = sector.rung(drive[row][0], coast[row][0]);
            self.fill_end(
                sector,
                [&drive[row], &coast[row]],
                [&base, &lands[row]],
                row > 0,
            );
            let mut circle = joined(&[base, roots[row].clone()]);
            // That one is the next sector's first.
            circle.pop();
            circle
        })
    }

    /// Fills an end of the tooth between its two sides, rung by rung from its base to its top.
    fn fill_end(
        &self,
        sector: &mut Sector,
        [drive, coast]: [&SideRow; 2],
        [base, top]: [&Chain; 2],
        is_last: bool,
    ) {
        let (mut i, mut j, mut below) = (0, 0, base.clone());
        while i + 1 < drive.len() || j + 1 < coast.len() {
            let height = |point: &MeshPoint| {
                let point = sector.point(*point);
                self.slicing.place_of(point.x, point.y, point.z).y
            };
            let [own, other] =
                [drive.get(i + 1), coast.get(j + 1)].map(|next| next.map_or(f64::INFINITY, height));
            // The lower side rises; both do where they are level. A side waits under its top for the other.
            let is_under_its_top = [i + 2 == drive.len(), j + 2 == coast.len()];
            let rises = match is_under_its_top {
                [true, true] => [true, true],
                [true, false] => [false, true],
                [false, true] => [true, false],
                [false, false] => [
                    own <= other + LEVEL * sector.near,
                    other <= own + LEVEL * sector.near,
                ],
            };
            (i, j) = (i + usize::from(rises[0]), j + usize::from(rises[1]));
            let above = if is_under_its_top == [true; 2] {
                top.clone()
            } else {
                sector.rung(drive[i], coast[j])
            };
            let [left, right] = if is_last {
                [&above, &below]
            } else {
                [&below, &above]
            };
            sector.zip(left, right);
            below = above;
        }
    }

    /// All the teeth, and the whole circles of which `roots` are one sector's stretches.
    fn turned_for_each_tooth(
        &self,
        sector: &Sector,
        roots: [Vec<MeshPoint>; 2],
    ) -> (Triangles, [Rim; 2]) {
        let count = self.count as usize;
        let index = |point: MeshPoint| {
            point.index + usize::from(point.is_of_the_next) * sector.points.len()
        };
        let mut mesh = Triangles {
            sectors: Sectors {
                count,
                points: sector.points.len(),
                triangles: sector
                    .triangles
                    .iter()
                    .map(|corners| corners.map(index))
                    .collect(),
            },
            ..Triangles::default()
        };
        // With room for the blank's faces.
        mesh.points
            .reserve((count + count / 4) * sector.points.len());
        for tooth in 0..self.count {
            let turn = self.slicing.hand() * TAU * f64::from(tooth) / f64::from(self.count);
            let (sin, cos) = turn.sin_cos();
            let turned =
                |&Point3 { x, y, z }: &Point3| Point3::new(cos * x - sin * y, sin * x + cos * y, z);
            mesh.points.extend(sector.points.iter().map(turned));
        }
        let whole = |stretch: Vec<MeshPoint>| {
            let (stretch, sectors) = (&stretch, &mesh.sectors);
            (0..count)
                .flat_map(|tooth| {
                    stretch
                        .iter()
                        .map(move |&point| sectors.turned(index(point), tooth))
                })
                .collect()
        };
        let rims = roots.map(whole);
        (mesh, rims)
    }

    /// Carries one end on from its `rim` at the root down to the blank's face, if that lies lower, and moves the rim there.
    fn add_skirt(&self, mesh: &mut Triangles, part: &Part, end: usize, rim: &mut Rim) {
        let Some(skirt) = self.skirt(&part.blank, end) else {
            return;
        };
        let scale = skirt.x / self.root_corner(end).x;
        let under = |&index: &usize| {
            Point3::new(
                scale * mesh.points[index].x,
                scale * mesh.points[index].y,
                skirt.y,
            )
        };
        let points: Vec<Point3> = rim.iter().map(under).collect();
        let hem = mesh.add(points);
        let [first, second] = if end == 0 {
            [&*rim, &hem]
        } else {
            [&hem, &*rim]
        };
        mesh.band(first, second);
        *rim = hem;
    }
}
