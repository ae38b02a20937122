//! The triangles of one sector of a part, made by zipping neighbouring chains of points together.
//!
//! Faces that meet use the same chain, so nothing has to be welded.

use crate::numeric::lerp;
use std::f64::consts::TAU;
use truck_modeling::{Matrix4, MetricSpace, Point3, Rad, Transform};

/// Points that are this near in how far along their chains they are, are abreast. Rounding then never decides which
/// diagonal of a cell is taken, so the triangles are those that were measured.
const ABREAST: f64 = 1e-9;

/// A point of the sector, or the same point of the next sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MeshPoint {
    pub index: usize,
    pub is_of_the_next: bool,
}

impl MeshPoint {
    pub fn of_the_next(self) -> Self {
        Self {
            is_of_the_next: true,
            ..self
        }
    }
}

/// Points in order, each with how far along the chain it is, from 0 to 1.
pub type Chain = Vec<(f64, MeshPoint)>;

/// One tooth and the space after it.
pub struct Sector {
    pub points: Vec<Point3>,
    pub triangles: Vec<[MeshPoint; 3]>,
    /// Radians to the next sector; positive is anticlockwise.
    pitch: f64,
    /// mm that a chord may lie off a circle about the axis.
    sag: f64,
    /// Nearer points, mm, are one.
    pub near: f64,
}

impl Sector {
    /// One of `count`. The next is anticlockwise from it for a `hand` of 1, and clockwise for -1.
    pub fn new(count: u32, hand: f64, sag: f64, near: f64) -> Self {
        Self {
            points: Vec::new(),
            triangles: Vec::new(),
            pitch: hand * TAU / f64::from(count),
            sag,
            near,
        }
    }

    pub fn add(&mut self, point: Point3) -> MeshPoint {
        self.points.push(point);
        MeshPoint {
            index: self.points.len() - 1,
            is_of_the_next: false,
        }
    }

    pub fn point(&self, point: MeshPoint) -> Point3 {
        let own = self.points[point.index];
        if point.is_of_the_next {
            Matrix4::from_angle_z(Rad(self.pitch)).transform_point(own)
        } else {
            own
        }
    }

    /// Joins two chains. The triangles face the side from which `right` is on the right of `left`, as they run away.
    pub fn zip(&mut self, left: &Chain, right: &Chain) {
        let mut corners = [left[0].1, right[0].1];
        for rung in rungs(left, right, |&(t, _)| t).skip(1) {
            let rung = rung.map(|&(_, point)| point);
            let third = if rung[0] == corners[0] {
                rung[1]
            } else {
                rung[0]
            };
            // Where the chains share an end, the triangle has no area.
            if corners[0] != corners[1] && !corners.contains(&third) {
                self.triangles.push([corners[0], corners[1], third]);
            }
            corners = rung;
        }
    }

    /// A chain round the axis, towards the next sector, on the surface of revolution that two points lie on.
    pub fn rung(&mut self, from: MeshPoint, to: MeshPoint) -> Chain {
        let ([start, end], mut chain) =
            ([from, to].map(|point| self.point(point)), vec![(0.0, from)]);
        let radii = [start, end].map(|point| point.x.hypot(point.y));
        let (first, apart) = (
            start.y.atan2(start.x),
            (start.x * end.y - start.y * end.x).atan2(start.x * end.x + start.y * end.y),
        );
        let angles = [first, first + apart];
        let turn = self.pitch.signum() * (angles[1] - angles[0]);
        let steps = (turn / (8.0 * self.sag / radii[0]).sqrt()).ceil() as usize;
        for t in (1..steps).map(|step| step as f64 / steps as f64) {
            let (radius, (sin, cos)) = (
                lerp(radii[0], radii[1], t),
                lerp(angles[0], angles[1], t).sin_cos(),
            );
            chain.push((
                t,
                self.add(Point3::new(
                    radius * cos,
                    radius * sin,
                    lerp(start.z, end.z, t),
                )),
            ));
        }
        chain.extend((from != to).then_some((1.0, to)));
        chain
    }

    /// A chain from one point to another through those of `between` that are not too near to a neighbour.
    pub fn chain(
        &mut self,
        from: MeshPoint,
        between: impl Iterator<Item = (f64, Point3)>,
        to: MeshPoint,
    ) -> Chain {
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
}

/// The points of chains that follow each other.
pub fn joined(chains: &[Chain]) -> Vec<MeshPoint> {
    let mut points: Vec<MeshPoint> = chains.iter().flatten().map(|&(_, point)| point).collect();
    points.dedup();
    points
}

/// The edges between two chains as they are zipped, from their first points to their last. `part` is how far along one is.
pub fn rungs<'a, T>(
    left: &'a [T],
    right: &'a [T],
    part: impl Fn(&T) -> f64,
) -> impl Iterator<Item = [&'a T; 2]> {
    let next = move |&[i, j]: &[usize; 2]| match (left.get(i + 1), right.get(j + 1)) {
        (None, None) => None,
        // The chain that is less far along takes the step.
        (Some(own), Some(other)) if part(own) > part(other) + ABREAST => Some([i, j + 1]),
        (None, _) => Some([i, j + 1]),
        (Some(_), _) => Some([i + 1, j]),
    };
    std::iter::successors(Some([0, 0]), next).map(|[i, j]| [&left[i], &right[j]])
}
