//! A closed triangle mesh whose triangles share their points.

use crate::error::{Error, Result};

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use truck_modeling::Point3;

/// A face is sheared by this much while it is filled. Its points lie on circles, and Delaunay's test of four on one circle
/// needs exact arithmetic, which takes longer than all the rest.
const SHEAR: f64 = 1.0 / 1024.0;

/// A closed polygon of a mesh's points, anticlockwise seen from +Z.
pub type Rim = Vec<usize>;

/// Each triangle runs anticlockwise seen from outside the metal. Lengths are mm.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub points: Vec<Point3>,
    /// Those that are there once. [`all`](Self::all) has the others too.
    pub triangles: Vec<[usize; 3]>,
    pub sectors: Sectors,
}

/// Triangles that are there in each of a mesh's equal sectors about Z. Its first points are theirs, sector by sector.
#[derive(Clone, Debug, Default)]
pub struct Sectors {
    pub count: usize,
    /// The points of each.
    pub points: usize,
    /// Those of the first. A corner past its own points is one of the second's.
    pub triangles: Vec<[usize; 3]>,
}

impl Sectors {
    /// What a point of the first sector, or of the second, is so many sectors on.
    pub fn turned(&self, point: usize, by: usize) -> usize {
        let (index, all) = (point + by * self.points, self.count * self.points);
        if index < all { index } else { index - all }
    }
}

impl Triangles {
    /// Every triangle, the sectors' first.
    pub fn all(&self) -> impl ExactSizeIterator<Item = [usize; 3]> {
        let (sectors, each) = (&self.sectors, self.sectors.triangles.len());
        let (repeated, mut next) = (sectors.count * each, (0, 0));
        (0..repeated + self.triangles.len()).map(move |index| {
            if index >= repeated {
                return self.triangles[index - repeated];
            }
            let (sector, own) = next;
            next = if own + 1 < each {
                (sector, own + 1)
            } else {
                (sector + 1, 0)
            };
            sectors.triangles[own].map(|corner| sectors.turned(corner, sector))
        })
    }

    /// A file of 250 MB, which takes about three times that much memory to make and check.
    pub const MOST: usize = 5_000_000;

    /// Refuses a mesh of about `count` triangles, before it is made, if that is past the limit.
    pub fn allow(count: f64, tolerance: f64) -> Result<()> {
        let excess = count / Self::MOST as f64;
        if excess <= 1.0 {
            return Ok(());
        }
        let message = format!(
            "output.mesh_tolerance = {tolerance} needs {count:.0} triangles for one STL file, and the limit is {}",
            Self::MOST
        );
        let hint = format!(
            "use about {:.1e} or more, or leave stl out of --formats",
            1.2 * tolerance * excess * excess
        );
        Err(Error::at("output.mesh_tolerance", message).with_hint(hint))
    }

    /// The step between the 32-bit numbers of an STL file at `size` mm from the origin, if `tolerance` leaves room for it.
    pub fn grain(size: f64, tolerance: f64) -> Result<f64> {
        let grain = f64::from((size as f32).next_up() - size as f32);
        if tolerance >= 8.0 * grain {
            return Ok(grain);
        }
        let message = format!(
            "STL's 32-bit numbers cannot hold output.mesh_tolerance = {tolerance} on a part of {size:.0} mm"
        );
        Err(
            Error::at("output.mesh_tolerance", message).with_hint(format!(
                "use {:.1e} or more, or leave stl out of --formats",
                8.5 * grain
            )),
        )
    }

    /// Adds a point, and returns its index.
    pub fn add_one(&mut self, point: Point3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Adds points, and returns their indices.
    pub fn add(&mut self, points: impl IntoIterator<Item = Point3>) -> Rim {
        let first = self.points.len();
        self.points.extend(points);
        (first..self.points.len()).collect()
    }

    /// Joins two rims of equal length. It faces away from the axis if `second` is above `first`.
    pub fn band(&mut self, first: &[usize], second: &[usize]) {
        for i in 0..first.len() {
            let next = (i + 1) % first.len();
            self.triangles.extend([
                [first[i], first[next], second[next]],
                [first[i], second[next], second[i]],
            ]);
        }
    }

    /// The constrained Delaunay triangles inside one rim and outside others, anticlockwise seen from +Z.
    pub fn filling(&self, outer: &[usize], holes: &[Rim]) -> Result<Vec<[usize; 3]>> {
        let indices = [outer, &holes.concat()].concat();

        // The face is on the left of each of these.
        let mut sides: Vec<[usize; 2]> = (0..outer.len())
            .map(|i| [i, (i + 1) % outer.len()])
            .collect();
        for hole in holes {
            let first = sides.len();
            sides.extend((0..hole.len()).map(|i| [first + (i + 1) % hole.len(), first + i]));
        }
        // spade's bulk loading can flip edges for ever among points on circles. One by one, and from coarse to fine, is sure to end.
        let mut order: Vec<usize> = (0..indices.len()).collect();
        order.sort_by_key(|i| std::cmp::Reverse(i.trailing_zeros()));
        let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::with_capacity(
            order.len(),
            3 * order.len(),
            2 * order.len(),
        );
        let mut handles = vec![spade::handles::FixedVertexHandle::from_index(0); order.len()];
        for (count, &i) in order.iter().enumerate() {
            let (point, near) = (self.points[indices[i]], handles[i & i.wrapping_sub(1)]);
            let point = spade::mitigate_underflow(Point2::new(point.x + SHEAR * point.y, point.y));
            let inserted = if count == 0 {
                mesh.insert(point)
            } else {
                mesh.insert_with_hint(point, near)
            };
            handles[i] = inserted
                .ok()
                .filter(|handle| handle.index() == count)
                .ok_or_else(crossing)?;
        }
        let vertex = |i: usize| handles[i];
        if sides
            .iter()
            .any(|&[from, to]| mesh.try_add_constraint(vertex(from), vertex(to)).len() != 1)
        {
            return Err(crossing());
        }
        let sides = sides
            .iter()
            .map(|&[from, to]| mesh.get_edge_from_neighbors(vertex(from), vertex(to)));
        let mut doors = sides.collect::<Option<Vec<_>>>().ok_or_else(crossing)?;
        let (mut is_taken, mut filling) = (
            vec![false; mesh.num_all_faces()],
            Vec::with_capacity(indices.len()),
        );
        while let Some(door) = doors.pop() {
            let face = door.face().as_inner().ok_or_else(crossing)?;
            if !std::mem::replace(&mut is_taken[face.index()], true) {
                filling.push(face.vertices().map(|corner| indices[order[corner.index()]]));
                doors.extend(
                    face.adjacent_edges()
                        .iter()
                        .filter(|edge| !edge.is_constraint_edge())
                        .map(|edge| edge.rev()),
                );
            }
        }
        Ok(filling)
    }
}

fn crossing() -> Error {
    Error::at(
        "output.mesh_tolerance",
        "the outline of a flat face crosses itself at this output.mesh_tolerance",
    )
    .with_hint("use a tenth of it")
}
