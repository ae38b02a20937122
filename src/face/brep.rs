//! A face gear as a solid: bicubic B-spline flanks and fillets on a disc.

use super::FaceGear;
use super::net::{Fit, Grid, Net, Patch, Zone, lifted, placed};
use crate::error::{Error, Result};
use crate::profile::Flank;
use crate::solid::{Brep, Curve, Edge, Surface, Vertex};
use nalgebra::DMatrix;
use truck_modeling::{BSplineCurve, BSplineSurface, Cut, KnotVec, Point3, Vector3};

/// Parameters run from 0 to this, since truck takes knots within 1e-6 of each other as one.
const RANGE: f64 = 100.0;
/// mm: readers take points that are much nearer than this as one.
const LEAST_FACE: f64 = 3e-7;

/// A cubic through the nodes each way, whose second and last but one are not knots.
struct Cubic;

impl Cubic {
    fn knots(nodes: &[f64]) -> KnotVec {
        let inner = nodes[2..nodes.len() - 2].iter().map(|node| node * RANGE);
        KnotVec::from([0.0; 4].into_iter().chain(inner).chain([RANGE; 4]).collect::<Vec<f64>>())
    }

    /// A row of basis values for each of `places`.
    fn basis(nodes: &[f64], places: &[f64]) -> Option<DMatrix<f64>> {
        let (knots, mut basis) = (Self::knots(nodes), DMatrix::zeros(places.len(), nodes.len()));
        for (i, &place) in places.iter().enumerate() {
            basis.row_mut(i).copy_from_slice(&knots.try_bspline_basis_functions(3, place * RANGE).ok()?);
        }
        Some(basis)
    }

    /// The control points' x, y and z.
    fn controls(points: &Grid, along: &[f64], up: &[f64]) -> Option<[DMatrix<f64>; 3]> {
        let [rows, columns] = [along, up].map(|nodes| Self::basis(nodes, nodes).map(DMatrix::lu));
        let (rows, columns) = (rows?, columns?);
        let solved =
            |axis: usize| Some(columns.solve(&rows.solve(&points.map(|point| point[axis]))?.transpose())?.transpose());
        Some([solved(0)?, solved(1)?, solved(2)?])
    }

    fn surface(flank: Flank, zone: &Zone, patch: &Patch) -> Option<BSplineSurface<Point3>> {
        let [x, y, z] = Self::controls(&patch.points, &zone.along, &patch.up)?;
        let point = |at: (usize, usize)| Point3::new(x[at], flank.sign() * y[at], z[at]);
        let points = (0..x.nrows()).map(|i| (0..x.ncols()).map(|j| point((i, j))).collect()).collect();
        BSplineSurface::try_new((Self::knots(&zone.along), Self::knots(&patch.up)), points).ok()
    }
}

impl Fit for Cubic {
    const STEPS: usize = 3;
    const KEY: &'static str = "output.tolerance";
    // Beside a singular point the error peaks off the middle of a step, at up to twice what it is there.
    const AIM: f64 = 0.3;
    const OF_THE_WIDTH: f64 = 0.1;

    fn errors(points: &Grid, along: &[f64], up: &[f64]) -> Option<DMatrix<f64>> {
        let [rows, columns] = [along, up].map(|places| places.iter().copied().step_by(2).collect::<Vec<f64>>());
        let nodes = Grid::from_fn(rows.len(), columns.len(), |i, j| points[(2 * i, 2 * j)]);
        let (left, right) = (Self::basis(&rows, along)?, Self::basis(&columns, up)?.transpose());
        let [x, y, z] = Self::controls(&nodes, &rows, &columns)?.map(|controls| &left * controls * &right);
        Some(
            points.map_with_location(|i, j, point| {
                (point - nalgebra::Point3::new(x[(i, j)], y[(i, j)], z[(i, j)])).norm()
            }),
        )
    }
}

/// The vertices and edges of one side of the tooth.
struct Wires {
    /// For each border, from root to tip.
    vertices: Vec<Vec<Vertex>>,
    rising: Vec<Vec<Edge>>,
    /// For each zone, outwards: the root's edge and the tip's.
    roots: Vec<Edge>,
    tips: Vec<Edge>,
}

impl Wires {
    fn foot(&self, border: usize) -> Vertex {
        self.vertices[border][0]
    }

    fn top(&self, border: usize) -> Vertex {
        self.vertices[border][self.vertices[border].len() - 1]
    }

    /// Adds one side's faces. The coast side shares the ridge with `drive`, and a root without a land.
    fn add(brep: &mut Brep, net: &Net, flank: Flank, drive: Option<&Self>) -> Option<Self> {
        let side = net.side(flank);
        let in_root = drive.filter(|_| !net.has_root_land);
        let mut wires = Self { vertices: Vec::new(), rising: Vec::new(), roots: Vec::new(), tips: Vec::new() };
        for (index, border) in net.borders.iter().enumerate() {
            let points = &border.vertices[side];
            let vertex = |(i, &point): (usize, &kurbo::Point)| match (in_root, drive) {
                (Some(drive), _) if i == 0 => drive.foot(index).shifted(1),
                (_, Some(drive)) if i + 1 == points.len() && !border.has_land => drive.top(index),
                _ => brep.vertex(placed(flank, lifted(border.radius, point))),
            };
            let vertices: Vec<Vertex> = points.iter().enumerate().map(vertex).collect();
            let edge = |i: usize| {
                let (zone, patch, row, [from, to]) = net.under_edge(index, side, i)?;
                let surface = Cubic::surface(flank, zone, patch)?;
                let mut curve =
                    BSplineCurve::try_new(surface.vknot_vec().clone(), surface.control_points()[row].clone()).ok()?;
                if to < 1.0 {
                    curve.cut(to * RANGE);
                }
                if from > 0.0 {
                    curve = curve.cut(from * RANGE);
                }
                let last = curve.control_points().len() - 1;
                *curve.control_point_mut(0) = brep.point(vertices[i - 1]);
                *curve.control_point_mut(last) = brep.point(vertices[i]);
                Some(brep.edge(vertices[i - 1], vertices[i], Curve::Spline(curve)))
            };
            wires.rising.push((1..vertices.len()).map(edge).collect::<Option<_>>()?);
            wires.vertices.push(vertices);
        }
        for (index, zone) in net.zones.iter().enumerate() {
            let mut below = match in_root {
                Some(drive) => drive.roots[index].shifted(1),
                None => brep.edge(wires.foot(index), wires.foot(index + 1), Curve::Line),
            };
            wires.roots.push(below);
            for (strip, patch) in zone.sides[side].iter().enumerate() {
                let (surface, [inner, outer]) = (Cubic::surface(flank, zone, patch)?, patch.corners);
                let above = match drive.filter(|_| strip + 1 == zone.sides[side].len() && !zone.has_land) {
                    Some(drive) => drive.tips[index],
                    None => {
                        let points = surface.control_points().iter().map(|row| row[row.len() - 1]).collect();
                        let curve = BSplineCurve::try_new(surface.uknot_vec().clone(), points).ok()?;
                        brep.edge(
                            wires.vertices[index][inner[1]],
                            wires.vertices[index + 1][outer[1]],
                            Curve::Spline(curve),
                        )
                    }
                };
                let down = Edge::all_reversed(&wires.rising[index][inner[0]..inner[1]]);
                let edges =
                    [&[below], &wires.rising[index + 1][outer[0]..outer[1]], &[above.reversed()], &down].concat();
                let is_drive = flank == Flank::Drive;
                brep.face(
                    Surface::Spline(surface),
                    is_drive,
                    vec![if is_drive { edges } else { Edge::all_reversed(&edges) }],
                );
                below = above;
            }
            wires.tips.push(below);
        }
        Some(wires)
    }
}

impl FaceGear {
    /// The solid, within `tolerance` mm of the exact envelope.
    pub fn brep(&self, tolerance: f64) -> Result<Brep> {
        let (net, mut brep) = (Net::new::<Cubic>(self, tolerance, LEAST_FACE)?, Brep::new(self.teeth));
        let [face, back] = brep.in_every_sector(|brep| self.sector(brep, &net)).ok_or_else(|| {
            Error::at(
                "output.tolerance",
                format!("the wheel's faces do not meet within output.tolerance = {tolerance}"),
            )
            .with_hint("try another, or keep inner_radius and outer_radius nearer to their defaults")
        })?;
        brep.close(&self.body, [self.root, self.back], [&face, &back]);
        Ok(brep)
    }

    /// Adds a tooth and its share of the disc's wall. Returns its stretches of the loops of the disc's two faces.
    fn sector(&self, brep: &mut Brep, net: &Net) -> Option<[Vec<Edge>; 2]> {
        let drive = Wires::add(brep, net, Flank::Drive, None)?;
        let coast = Wires::add(brep, net, Flank::Coast, Some(&drive))?;
        let arc = |brep: &mut Brep, from: Vertex, to: Vertex| {
            let centre = Point3::new(0.0, 0.0, brep.point(from).z);
            brep.edge(from, to, Curve::Arc { centre, anticlockwise: true })
        };
        let last = net.zones.len();
        let [inner_top, outer_top] = [0, last]
            .map(|end| Vec::from_iter(net.borders[end].has_land.then(|| arc(brep, drive.top(end), coast.top(end)))));

        let mut start = 0;
        for run in net.zones.chunk_by(|a, b| a.has_land == b.has_land) {
            let end = start + run.len();
            if run[0].has_land {
                let [inner, outer] = [(start == 0, &inner_top), (end == last, &outer_top)]
                    .map(|(is_end, arc)| if is_end { &arc[..] } else { &[] });
                let inwards = [Edge::all_reversed(&coast.tips[start..end]), Edge::all_reversed(inner)].concat();
                let top = Surface::Plane { origin: Point3::new(0.0, 0.0, self.top), normal: Vector3::unit_z() };
                brep.face(top, true, vec![[&drive.tips[start..end], outer, &inwards].concat()]);
            }
            start = end;
        }

        let cylinder = |radius: f64| Surface::Cylinder { origin: Point3::new(0.0, 0.0, 0.0), radius };
        let over =
            |end: usize, top: &[Edge]| [&drive.rising[end], top, &Edge::all_reversed(&coast.rising[end])].concat();
        let base = arc(brep, drive.foot(0), coast.foot(0));
        brep.face(cylinder(self.radii[0]), false, vec![[vec![base.reversed()], over(0, &inner_top)].concat()]);

        let (foot, mut face, mut rim) = (drive.foot(last), vec![base], over(last, &outer_top));
        if net.has_root_land {
            let land = arc(brep, coast.foot(last), foot.shifted(1));
            rim.push(land);
            face.extend(
                coast
                    .roots
                    .iter()
                    .copied()
                    .chain([land])
                    .chain(drive.roots.iter().rev().map(|edge| edge.shifted(1).reversed())),
            );
        }
        let under = brep.vertex(Point3 { z: self.back, ..brep.point(foot) });
        let (upright, back) = (brep.edge(under, foot, Curve::Line), arc(brep, under, under.shifted(1)));
        let wall = [vec![back, upright.shifted(1)], Edge::all_reversed(&rim), vec![upright.reversed()]].concat();
        brep.face(cylinder(self.radii[1]), true, vec![wall]);
        Some([face, vec![back]])
    }
}
