//! A [`Brep`] as a truck solid, which is also how its shell is checked.

use super::{Brep, Curve, Edge, Element, Surface, Vertex};
use crate::error::{Error, Result};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, TAU};
use truck_modeling::{
    BSplineCurve, EuclideanSpace, InnerSpace, KnotVec, Line, Matrix4, NurbsCurve, Plane, Point3,
    Processor, Rad, RevolutedCurve, Transform, Transformed, Vector3,
};
use truck_topology::{Face, Solid, Wire};

/// Radians from where a surface of revolution is drawn to its seam. truck finds an angle from its cosine, which near a seam
/// is too rough for its own tolerance, and it then drops the face. No vertex lies a whole radian round.
const SEAM: Rad<f64> = Rad(1.0);

impl Brep {
    /// Refuses a shell that is not closed, connected and consistently oriented.
    ///
    /// Three sectors meet in every way that more of them do, so the cost does not grow with the teeth.
    pub fn check(&self) -> Result<()> {
        self.assembled(self.sectors.min(3), |_, _, _| (), |_, _, _| ())
            .map(drop)
    }

    /// Circles become rational B-splines, and cylinders, cones and tori surfaces of revolution. All are exact.
    pub fn to_truck(&self) -> Result<truck_modeling::Solid> {
        self.assembled(self.sectors, truck_curve, truck_surface)
    }

    /// `curve` is given an edge's ends, and `surface` the range of a face along its axis, and each the turn of its sector.
    fn assembled<C, S>(
        &self,
        sectors: u32,
        curve: impl Fn(&Curve, [Point3; 2], Matrix4) -> C,
        surface: impl Fn(&Surface, [f64; 2], Matrix4) -> S,
    ) -> Result<Solid<Point3, C, S>> {
        fn copies<T, U>(
            items: &[Element<T>],
            sectors: u32,
            make: impl Fn(usize, &T, i32) -> U,
        ) -> Vec<Vec<U>> {
            let all = |(i, item): (usize, &Element<T>)| {
                (0..if item.repeats { sectors as i32 } else { 1 })
                    .map(|sector| make(i, &item.value, sector))
                    .collect()
            };
            items.iter().enumerate().map(all).collect()
        }
        fn copy<T>(copies: &[T], shift: i32) -> &T {
            &copies[shift.rem_euclid(copies.len() as i32) as usize]
        }
        let turn = |sector: i32| Matrix4::from_angle_z(Rad(self.angle(sector)));
        let vertices = copies(&self.vertices, sectors, |index, _, shift| {
            truck_topology::Vertex::new(self.point(Vertex { index, shift }))
        });
        let edges = copies(&self.edges, sectors, |_, (ends, shape), sector| {
            let [from, to] = ends.map(|end| copy(&vertices[end.index], end.shift + sector));
            truck_topology::Edge::try_new(
                from,
                to,
                curve(shape, [from.point(), to.point()], turn(sector)),
            )
        });
        let edges = edges.into_iter().map(|copies| {
            copies
                .into_iter()
                .collect::<std::result::Result<Vec<_>, _>>()
        });
        let edges = edges
            .collect::<std::result::Result<Vec<_>, _>>()
            .map_err(broken)?;
        let faces = copies(&self.faces, sectors, |_, face, sector| {
            let wire = |stretch: &Vec<Edge>| {
                let whole = self
                    .laps(stretch, sectors)
                    .flat_map(|lap| stretch.iter().map(move |edge| edge.shifted(lap)));
                let edge = |edge: Edge| match (
                    copy(&edges[edge.index], edge.shift + sector),
                    edge.is_forward,
                ) {
                    (edge, true) => edge.clone(),
                    (edge, false) => edge.inverse(),
                };
                let wire: Wire<Point3, C> = whole.map(edge).collect();
                if face.is_outward {
                    wire
                } else {
                    wire.inverse()
                }
            };
            // A spline may bulge beyond its ends, but not beyond its control points.
            let hull = |&edge: &Edge| match &self.edges[edge.index].value.1 {
                Curve::Spline(spline) => spline.control_points().clone(),
                _ => vec![self.point(self.ends(edge)[0])],
            };
            let along = |point: Point3| match face.surface {
                Surface::Radial { axis, .. } => point.to_vec().dot(axis),
                _ => point.z,
            };
            let range = face
                .loops
                .iter()
                .flatten()
                .flat_map(hull)
                .map(along)
                .fold([f64::MAX, f64::MIN], |[low, high], z| {
                    [low.min(z), high.max(z)]
                });
            let made = Face::try_new(
                face.loops.iter().map(wire).collect(),
                surface(&face.surface, range, turn(sector)),
            );
            made.map(|made| {
                if face.is_outward {
                    made
                } else {
                    made.inverse()
                }
            })
        });
        let shell = faces
            .into_iter()
            .flatten()
            .collect::<std::result::Result<_, _>>()
            .map_err(broken)?;
        Solid::try_new(vec![shell]).map_err(broken)
    }
}

fn broken(error: truck_topology::errors::Error) -> Error {
    Error::input(format!(
        "the faces of this part do not close into one solid: {error}"
    ))
    .with_hint("try a slightly different design or output.tolerance, and please report the spec")
}

fn truck_curve(curve: &Curve, [from, to]: [Point3; 2], turn: Matrix4) -> truck_modeling::Curve {
    match *curve {
        Curve::Line => Line(from, to).into(),
        Curve::Spline(ref spline) => spline.transformed(turn).into(),
        Curve::Arc {
            centre,
            anticlockwise,
        } => {
            let centre = turn.transform_point(centre);
            let (start, end, sense) = (
                from - centre,
                to - centre,
                if anticlockwise { 1.0 } else { -1.0 },
            );
            let quarter = 0.25
                * (sense * start.cross(end).z)
                    .atan2(start.dot(end))
                    .rem_euclid(TAU);
            // Two rational parabolas, whose middle points lie where the tangents meet.
            let point = |i: u8| {
                let weight = if i % 2 == 1 { quarter.cos() } else { 1.0 };
                let spoke = Matrix4::from_angle_z(Rad(sense * quarter * f64::from(i)))
                    .transform_vector(start);
                (weight * centre.to_vec() + spoke).extend(weight)
            };
            let knots = KnotVec::from(vec![0.0, 0.0, 0.0, 0.5, 0.5, 1.0, 1.0, 1.0]);
            NurbsCurve::new(BSplineCurve::new_unchecked(
                knots,
                (0..5).map(point).collect(),
            ))
            .into()
        }
    }
}

fn truck_surface(
    surface: &Surface,
    [low, high]: [f64; 2],
    turn: Matrix4,
) -> truck_modeling::Surface {
    let revolved = |meridian: truck_modeling::Curve, origin: Point3, axis: Vector3| {
        let to_the_seam = Matrix4::from_translation(origin.to_vec())
            * Matrix4::from_axis_angle(axis, SEAM)
            * Matrix4::from_translation(-origin.to_vec());
        let meridian = meridian.transformed(to_the_seam);
        Processor::new(RevolutedCurve::by_revolution(meridian, origin, axis)).into()
    };
    let about_z = |meridian| revolved(meridian, Point3::origin(), Vector3::unit_z());
    match *surface {
        Surface::Plane { origin, normal } => {
            let across = normal
                .cross(if normal.z.abs() < 0.9 {
                    Vector3::unit_z()
                } else {
                    Vector3::unit_x()
                })
                .normalize();
            Plane::new(origin, origin + across, origin + normal.cross(across))
                .transformed(turn)
                .into()
        }
        Surface::Cylinder { origin, radius } => {
            let origin = turn.transform_point(origin);
            let [top, bottom] = [high, low].map(|z| Point3::new(origin.x + radius, origin.y, z));
            revolved(Line(top, bottom).into(), origin, Vector3::unit_z())
        }
        Surface::Radial { z, axis, radius } => {
            let origin = Point3::new(0.0, 0.0, z);
            let [far, near] =
                [high, low].map(|along| origin + along * axis + radius * Vector3::unit_z());
            revolved(Line(far, near).into(), origin, axis)
        }
        Surface::Cone { z, radius, slope } => {
            let [top, bottom] =
                [high, low].map(|height| Point3::new(radius + slope * (height - z), 0.0, height));
            about_z(Line(top, bottom).into())
        }
        Surface::Torus { z, ring, radius } => {
            // Clockwise in the axial half-plane, as the generators of the cylinder and the cone run downwards.
            let point = |i: u8| {
                let (weight, (sin, cos)) = (
                    if i % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 },
                    (-FRAC_PI_4 * f64::from(i)).sin_cos(),
                );
                Vector3::new(weight * ring + radius * sin, 0.0, weight * z - radius * cos)
                    .extend(weight)
            };
            let knots = KnotVec::from(vec![
                0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0,
            ]);
            about_z(
                NurbsCurve::new(BSplineCurve::new_unchecked(
                    knots,
                    (0..9).map(point).collect(),
                ))
                .into(),
            )
        }
        Surface::Spline(ref spline) => spline.transformed(turn).into(),
    }
}
