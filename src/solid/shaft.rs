//! The plain parts of a solid: upright walls, flat faces, and the bore, keyway and hub made of them.

use super::contour::Arc;
use super::{Brep, Contour, Curve, Edge, Surface};
use crate::gear::Body;
use kurbo::Point;
use truck_modeling::{Point3, Vector3};

pub fn lifted(point: Point, z: f64) -> Point3 {
    Point3::new(point.x, point.y, z)
}

impl Arc {
    /// As an edge at `z`.
    pub(super) fn curve(&self, z: f64) -> Curve {
        self.centre()
            .map_or(Curve::Line, |centre| Curve::Arc { centre: lifted(centre, z), anticlockwise: self.bulge > 0.0 })
    }

    /// The upright surface through it, and whether that surface's normal is on the arc's right.
    pub(super) fn wall(&self) -> (Surface, bool) {
        let Some(centre) = self.centre() else {
            let along = self.tangent(0.0);
            return (
                Surface::Plane { origin: lifted(self.from, 0.0), normal: Vector3::new(along.y, -along.x, 0.0) },
                true,
            );
        };
        // Rounding must not move a bore off the axis.
        let centre = if centre.to_vec2().hypot() < 1e-9 { Point::ZERO } else { centre };
        (Surface::Cylinder { origin: lifted(centre, 0.0), radius: centre.distance(self.from) }, self.bulge > 0.0)
    }
}

impl Brep {
    /// An upright wall on an anticlockwise `contour`, between two heights in either order.
    /// Returns its anticlockwise loops at those heights.
    pub fn wall(&mut self, contour: &Contour, heights: [f64; 2], metal_is_inside: bool) -> [Vec<Edge>; 2] {
        let corners: Vec<_> = contour.arcs().map(|arc| heights.map(|z| self.vertex(lifted(arc.from, z)))).collect();
        let uprights: Vec<Edge> = corners.iter().map(|&[from, to]| self.edge(from, to, Curve::Line)).collect();
        let mut loops = [Vec::new(), Vec::new()];
        for (i, arc) in contour.arcs().enumerate() {
            let next = (i + 1) % corners.len();
            let [first, second] =
                [0, 1].map(|end| self.edge(corners[i][end], corners[next][end], arc.curve(heights[end])));
            let edges = vec![first, uprights[next], second.reversed(), uprights[i].reversed()];
            let (surface, faces_right) = arc.wall();
            let edges = if (heights[0] < heights[1]) == metal_is_inside { edges } else { Edge::all_reversed(&edges) };
            self.face(surface, faces_right == metal_is_inside, vec![edges]);
            loops[0].push(first);
            loops[1].push(second);
        }
        loops
    }

    /// A flat face at `z` that looks along +Z (`up`) or -Z. Both loops are anticlockwise seen from +Z.
    pub fn flat(&mut self, z: f64, up: bool, outer: &[Edge], hole: Option<&[Edge]>) {
        let run = |edges: &[Edge], as_given: bool| if as_given { edges.to_vec() } else { Edge::all_reversed(edges) };
        let loops = [run(outer, up)].into_iter().chain(hole.map(|hole| run(hole, !up))).collect();
        let normal = Vector3::new(0.0, 0.0, if up { 1.0 } else { -1.0 });
        self.face(Surface::Plane { origin: Point3::new(0.0, 0.0, z), normal }, true, loops);
    }

    /// Closes the solid with flat faces at two `heights` inside two anticlockwise `loops`, and gives it
    /// the bore, keyway and hub of `body`. The hub stands on the second face, which may be the lower one.
    pub fn close(&mut self, body: &Body, heights: [f64; 2], loops: [&[Edge]; 2]) {
        let up = heights[1] > heights[0];
        let end = heights[1] + body.hub.map_or(0.0, |[_, length]| if up { length } else { -length });
        let hole = Contour::hole(body).map(|hole| self.wall(&hole, [heights[0], end], false));
        let hole = |end: usize| hole.as_ref().map(|loops| &loops[end][..]);
        self.flat(heights[0], !up, loops[0], hole(0));
        let Some([diameter, _]) = body.hub else { return self.flat(end, up, loops[1], hole(1)) };
        let [foot, top] = self.wall(&Contour::circle(0.5 * diameter), [heights[1], end], true);
        self.flat(heights[1], up, loops[1], Some(&foot));
        self.flat(end, up, &top, hole(1));
    }
}
