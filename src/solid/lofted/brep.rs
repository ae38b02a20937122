//! Lofted teeth as a solid: bicubic B-spline flanks and fillets, between surfaces of revolution.

use super::net::{Fit, Grid, Net, Patch, UnderEdge, Zone, placed};
use crate::error::{Error, Result};
use crate::part::{Blank, Lofted, Part, Slicing};
use crate::profile::{Arc, Flank};
use crate::solid::spline::RANGE;
use crate::solid::{Brep, Curve, Edge, Surface, Vertex};
use kurbo::{Point, Vec2};
use nalgebra::DMatrix;
use truck_modeling::{BSplineCurve, BSplineSurface, KnotVec, Point3, Vector3};

/// mm: readers take points that are much nearer than this as one.
const LEAST_FACE: f64 = 3e-7;
/// A meridian that leans less than this (radians) from the axis, or from square to it, makes a cylinder or a plane.
const SQUARE: f64 = 1e-12;

/// A cubic through the nodes each way, whose second and last but one are not knots.
struct Cubic;

impl Cubic {
    fn knots(nodes: &[f64]) -> KnotVec {
        let inner = nodes[2..nodes.len() - 2].iter().map(|node| node * RANGE);
        KnotVec::from(
            [0.0; 4]
                .into_iter()
                .chain(inner)
                .chain([RANGE; 4])
                .collect::<Vec<f64>>(),
        )
    }

    /// A row of basis values for each of `places`.
    fn basis(nodes: &[f64], places: &[f64]) -> Option<DMatrix<f64>> {
        let (knots, mut basis) = (
            Self::knots(nodes),
            DMatrix::zeros(places.len(), nodes.len()),
        );
        for (i, &place) in places.iter().enumerate() {
            basis
                .row_mut(i)
                .copy_from_slice(&knots.try_bspline_basis_functions(3, place * RANGE).ok()?);
        }
        Some(basis)
    }

    /// The control points' x, y and z.
    fn controls(points: &Grid, along: &[f64], up: &[f64]) -> Option<[DMatrix<f64>; 3]> {
        let [rows, columns] = [along, up].map(|nodes| Self::basis(nodes, nodes).map(DMatrix::lu));
        let (rows, columns) = (rows?, columns?);
        let solved = |axis: usize| {
            Some(
                columns
                    .solve(&rows.solve(&points.map(|point| point[axis]))?.transpose())?
                    .transpose(),
            )
        };
        Some([solved(0)?, solved(1)?, solved(2)?])
    }

    fn surface(flank: Flank, zone: &Zone, patch: &Patch) -> Option<BSplineSurface<Point3>> {
        let [x, y, z] = Self::controls(&patch.points, &zone.along, &patch.up)?;
        let point = |at: (usize, usize)| Point3::new(x[at], flank.sign() * y[at], z[at]);
        let points = (0..x.nrows())
            .map(|i| (0..x.ncols()).map(|j| point((i, j))).collect())
            .collect();
        BSplineSurface::try_new((Self::knots(&zone.along), Self::knots(&patch.up)), points).ok()
    }
}

impl Fit for Cubic {
    const STEPS: usize = 3;
    const KEY: &'static str = "output.tolerance";
    // Beside a singular point the error peaks off the middle of a step, at up to twice what it is there.
    const AIM: f64 = 0.3;
    const OF_THE_WIDTH: f64 = 0.1;
    const FITS_THE_ROOT: bool = true;

    fn errors(points: &Grid, along: &[f64], up: &[f64]) -> Option<DMatrix<f64>> {
        let [rows, columns] =
            [along, up].map(|places| places.iter().copied().step_by(2).collect::<Vec<f64>>());
        let nodes = Grid::from_fn(rows.len(), columns.len(), |i, j| points[(2 * i, 2 * j)]);
        let (left, right) = (
            Self::basis(&rows, along)?,
            Self::basis(&columns, up)?.transpose(),
        );
        let [x, y, z] =
            Self::controls(&nodes, &rows, &columns)?.map(|controls| &left * controls * &right);
        Some(points.map_with_location(|i, j, point| {
            (point - nalgebra::Point3::new(x[(i, j)], y[(i, j)], z[(i, j)])).norm()
        }))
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
    fn add(
        brep: &mut Brep,
        teeth: &Lofted,
        net: &Net,
        flank: Flank,
        drive: Option<&Self>,
    ) -> Option<Self> {
        let (side, next) = (net.side(flank), net.slicing.hand() as i32);
        let in_root = drive.filter(|_| !net.has_root_land);
        let mut wires = Self {
            vertices: Vec::new(),
            rising: Vec::new(),
            roots: Vec::new(),
            tips: Vec::new(),
        };
        for (index, border) in net.borders.iter().enumerate() {
            let points = &border.vertices[side];
            let vertex = |(i, &point): (usize, &Point)| match (in_root, drive) {
                (Some(drive), _) if i == 0 => drive.foot(index).shifted(next),
                (_, Some(drive)) if i + 1 == points.len() && !border.has_land => drive.top(index),
                _ => brep.vertex(placed(flank, net.lifted(side, border.station, point))),
            };
            let vertices: Vec<Vertex> = points.iter().enumerate().map(vertex).collect();
            let edge = |i: usize| {
                let UnderEdge {
                    zone,
                    patch,
                    row,
                    stretch: [from, to],
                } = net.under_edge(index, side, i)?;
                let surface = Cubic::surface(flank, zone, patch)?;
                let curve = BSplineCurve::try_new(
                    surface.vknot_vec().clone(),
                    surface.control_points()[row].clone(),
                )
                .ok()?;
                let curve = Curve::Spline(curve).trimmed(
                    [from, to],
                    [brep.point(vertices[i - 1]), brep.point(vertices[i])],
                );
                Some(brep.edge(vertices[i - 1], vertices[i], curve))
            };
            wires
                .rising
                .push((1..vertices.len()).map(edge).collect::<Option<_>>()?);
            wires.vertices.push(vertices);
        }
        for (index, zone) in net.zones.iter().enumerate() {
            let mut below = match in_root {
                Some(drive) => drive.roots[index].shifted(next),
                None if teeth.has_straight_feet => {
                    brep.edge(wires.foot(index), wires.foot(index + 1), Curve::Line)
                }
                None => {
                    let foot =
                        lengthwise(&Cubic::surface(flank, zone, &zone.sides[side][0])?, false)?;
                    brep.edge(wires.foot(index), wires.foot(index + 1), foot)
                }
            };
            wires.roots.push(below);
            for (strip, patch) in zone.sides[side].iter().enumerate() {
                let (surface, [inner, outer]) =
                    (Cubic::surface(flank, zone, patch)?, patch.corners);
                let above =
                    match drive.filter(|_| strip + 1 == zone.sides[side].len() && !zone.has_land) {
                        Some(drive) => drive.tips[index],
                        None => {
                            let [from, to] = [
                                wires.vertices[index][inner[1]],
                                wires.vertices[index + 1][outer[1]],
                            ];
                            brep.edge(from, to, lengthwise(&surface, true)?)
                        }
                    };
                let down = Edge::all_reversed(&wires.rising[index][inner[0]..inner[1]]);
                let edges = [
                    &[below],
                    &wires.rising[index + 1][outer[0]..outer[1]],
                    &[above.reversed()],
                    &down,
                ]
                .concat();
                let is_drive = flank == Flank::Drive;
                brep.face(
                    Surface::Spline(surface),
                    is_drive,
                    vec![if is_drive {
                        edges
                    } else {
                        Edge::all_reversed(&edges)
                    }],
                );
                below = above;
            }
            wires.tips.push(below);
        }
        Some(wires)
    }
}

/// The edge of a patch along its foot or its top.
fn lengthwise(surface: &BSplineSurface<Point3>, is_top: bool) -> Option<Curve> {
    let points = surface
        .control_points()
        .iter()
        .map(|row| row[if is_top { row.len() - 1 } else { 0 }])
        .collect();
    BSplineCurve::try_new(surface.uknot_vec().clone(), points)
        .ok()
        .map(Curve::Spline)
}

/// The surface that a `line` of `(station, height)` makes as it turns about the axis, and whether its normal points
/// the way of `outwards`, which is a direction of `(radius, z)`. `None` for a torus that crosses the axis.
fn turned(slicing: &Slicing, line: Arc, outwards: Vec2) -> Option<(Surface, bool)> {
    let meridian = Arc {
        from: slicing.meridian(line.from),
        to: slicing.meridian(line.to),
        bulge: slicing.hand() * line.bulge,
    };
    if let Some(centre) = meridian.centre() {
        let (radius, middle) = (centre.distance(meridian.from), meridian.at(0.5) - centre);
        return (centre.x > radius).then(|| {
            (
                Surface::Torus {
                    z: centre.y,
                    ring: centre.x,
                    radius,
                },
                middle.dot(outwards) > 0.0,
            )
        });
    }
    let (Point { x: radius, y: z }, along) = (meridian.from, meridian.tangent(0.0));
    Some(if along.y.abs() < SQUARE {
        (
            Surface::Plane {
                origin: Point3::new(0.0, 0.0, z),
                normal: Vector3::new(0.0, 0.0, outwards.y.signum()),
            },
            true,
        )
    } else if along.x.abs() < SQUARE {
        (
            Surface::Cylinder {
                origin: Point3::new(0.0, 0.0, 0.0),
                radius,
            },
            outwards.x > 0.0,
        )
    } else {
        // Square to the cone and away from the axis.
        let normal = along.turn_90() * along.turn_90().x.signum();
        (
            Surface::Cone {
                z,
                radius,
                slope: along.x / along.y,
            },
            normal.dot(outwards) > 0.0,
        )
    })
}

impl Lofted {
    pub(in crate::solid) fn brep(&self, part: &Part, tolerance: f64) -> Result<Brep> {
        let (net, mut brep) = (
            Net::new::<Cubic>(part, self, tolerance, LEAST_FACE)?,
            Brep::new(self.count),
        );
        let loops = brep
            .in_every_sector(|brep| ToothFaces::new(brep, self, &net)?.close(&part.blank))
            .ok_or_else(|| {
                let message = format!(
                    "the {}'s faces do not meet within output.tolerance = {tolerance}",
                    part.member
                );
                Error::at("output.tolerance", message)
                    .with_hint("try another, or end the teeth nearer to their defaults")
            })?;
        let anticlockwise = |edges: Vec<Edge>| {
            if self.slicing.hand() > 0.0 {
                edges
            } else {
                Edge::all_reversed(&edges)
            }
        };
        part.blank
            .close(&mut brep, loops.map(anticlockwise), 0.1 * tolerance)?;
        Ok(brep)
    }
}

/// One tooth and the space after it, being joined to the blank. "Round" is from the drive side to the coast side.
struct ToothFaces<'a> {
    brep: &'a mut Brep,
    teeth: &'a Lofted,
    net: &'a Net,
    drive: Wires,
    coast: Wires,
    /// The shift to the next tooth round.
    next: i32,
    /// At each border, the arc over the top land if a face of that land ends there.
    tops: Vec<Vec<Edge>>,
}

impl<'a> ToothFaces<'a> {
    /// Adds the two sides.
    fn new(brep: &'a mut Brep, teeth: &'a Lofted, net: &'a Net) -> Option<Self> {
        let drive = Wires::add(brep, teeth, net, Flank::Drive, None)?;
        let coast = Wires::add(brep, teeth, net, Flank::Coast, Some(&drive))?;
        let mut tooth = Self {
            brep,
            teeth,
            net,
            drive,
            coast,
            next: net.slicing.hand() as i32,
            tops: Default::default(),
        };
        for (index, border) in net.borders.iter().enumerate() {
            let [before, after] =
                [index.wrapping_sub(1), index].map(|zone| net.zones.get(zone).map(|zone| zone.top));
            let arc = (border.has_land && before != after)
                .then(|| tooth.round(tooth.drive.top(index), tooth.coast.top(index)));
            tooth.tops.push(Vec::from_iter(arc));
        }
        Some(tooth)
    }

    /// Adds the lands and the ends. Returns this sector's stretches of the loops on the blank's two faces.
    fn close(mut self, blank: &Blank) -> Option<[Vec<Edge>; 2]> {
        self.add_top_lands()?;
        // A flat root that lies in the blank's first face is one face with it.
        let [first, last] = [0, 1].map(|end| self.teeth.root_corner(end));
        let root_is_the_face = first.y == last.y
            && self.teeth.root.bulge == 0.0
            && self.teeth.skirt(blank, 0).is_none();
        let inner_land = if root_is_the_face {
            Vec::new()
        } else {
            self.root_arc(0)
        };
        let mut inner = self.add_end(blank, 0, &inner_land)?;
        let outer_land = self.root_arc(1);
        let outer = self.add_end(blank, 1, &outer_land)?;
        if self.net.has_root_land {
            let of_the_next: Vec<Edge> = self
                .drive
                .roots
                .iter()
                .map(|edge| edge.shifted(self.next))
                .collect();
            let round_the_land = [
                &self.coast.roots[..],
                &outer_land,
                &Edge::all_reversed(&of_the_next),
            ]
            .concat();
            if root_is_the_face {
                inner.extend(round_the_land);
            } else {
                let edges = [round_the_land, Edge::all_reversed(&inner_land)].concat();
                self.add_turned(self.teeth.root, self.net.slicing.up, edges)?;
            }
        }
        Some([inner, outer])
    }

    fn border(&self, end: usize) -> usize {
        end * self.net.zones.len()
    }

    /// An arc about the axis.
    fn round(&mut self, from: Vertex, to: Vertex) -> Edge {
        let centre = Point3::new(0.0, 0.0, self.brep.point(from).z);
        self.brep.edge(
            from,
            to,
            Curve::Arc {
                centre,
                anticlockwise: self.next > 0,
            },
        )
    }

    /// The arc over the root land at one end, if there is one.
    fn root_arc(&mut self, end: usize) -> Vec<Edge> {
        let [from, to] = [&self.coast, &self.drive].map(|side| side.foot(self.border(end)));
        Vec::from_iter(
            self.net
                .has_root_land
                .then(|| self.round(from, to.shifted(self.next))),
        )
    }

    fn add_turned(&mut self, line: Arc, outwards: Vec2, edges: Vec<Edge>) -> Option<()> {
        let (surface, is_outward) = turned(&self.net.slicing, line, outwards)?;
        self.brep.face(surface, is_outward, vec![edges]);
        Some(())
    }

    /// One for each run of zones that have a land. Where it stops short of an end, it comes to a point.
    fn add_top_lands(&mut self) -> Option<()> {
        let (net, mut start) = (self.net, 0);
        for run in net
            .zones
            .chunk_by(|a, b| (a.has_land, a.top) == (b.has_land, b.top))
        {
            let end = start + run.len();
            if run[0].has_land {
                let (inner, outer) = (&self.tops[start], &self.tops[end][..]);
                let back = [
                    Edge::all_reversed(&self.coast.tips[start..end]),
                    Edge::all_reversed(inner),
                ]
                .concat();
                let edges = [&self.drive.tips[start..end], outer, &back].concat();
                self.add_turned(self.teeth.tops()[run[0].top], net.slicing.up, edges)?;
            }
            start = end;
        }
        Some(())
    }

    /// Closes one end of the tooth, whose `root_arc` follows it. Returns what the blank's face there is to end in.
    fn add_end(&mut self, blank: &Blank, end: usize, root_arc: &[Edge]) -> Option<Vec<Edge>> {
        let (border, slicing, station) =
            (self.border(end), self.net.slicing, self.teeth.stations[end]);
        let over = [
            &self.drive.rising[border][..],
            &self.tops[border],
            &Edge::all_reversed(&self.coast.rising[border]),
        ]
        .concat();
        let line = Arc::line(Point::new(station, 0.0), Point::new(station, 1.0));
        let outwards = if end == 0 {
            -slicing.along
        } else {
            slicing.along
        };
        let foot = self.drive.foot(border);
        if let Some(skirt) = self.teeth.skirt(blank, end) {
            // The end runs on under the roots, down to the face.
            let (above, scale) = (
                self.brep.point(foot),
                skirt.x / self.teeth.root_corner(end).x,
            );
            let under = self
                .brep
                .vertex(Point3::new(scale * above.x, scale * above.y, skirt.y));
            let seam = self.brep.edge(under, foot, Curve::Line);
            let hem = self.round(under, under.shifted(self.next));
            let rim = Edge::all_reversed(&[&over, root_arc].concat());
            let edges = [
                vec![hem, seam.shifted(self.next)],
                rim,
                vec![seam.reversed()],
            ]
            .concat();
            self.add_turned(
                line,
                outwards,
                if end == 0 {
                    Edge::all_reversed(&edges)
                } else {
                    edges
                },
            )?;
            Some(vec![hem])
        } else if slicing.up.y == 0.0 {
            // The end lies in the face.
            Some([&over, root_arc].concat())
        } else {
            // The end stands on the face.
            let base = self.round(foot, self.coast.foot(border));
            let edges = [vec![base.reversed()], over].concat();
            self.add_turned(
                line,
                outwards,
                if end == 0 {
                    edges
                } else {
                    Edge::all_reversed(&edges)
                },
            )?;
            Some([&[base], root_arc].concat())
        }
    }
}
