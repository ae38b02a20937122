//! The blank's walls, flats and chamfers as triangles.

use super::blank::{Shell, WallLoops};
use super::plain::lifted;
use super::{Arc, Column, Rim, Triangles, Wall};
use crate::error::Result;
use crate::part::{Blank, Drilling};
use kurbo::Point;
use std::f64::consts::TAU;

/// A mesh whose round walls are to be within `sag` mm.
pub struct Faceting<'a> {
    mesh: &'a mut Triangles,
    sag: f64,
}

impl Triangles {
    /// For the plain faces of `blank`, within `sag`, and so that no chord cuts into the next feature.
    pub fn faceting(&mut self, blank: &Blank, sag: f64) -> Faceting<'_> {
        Faceting {
            mesh: self,
            sag: sag.min(0.25 * blank.thinnest_wall()),
        }
    }

    /// Adds the plain faces of `blank` inside the two `rims` in which its teeth end.
    pub fn close(&mut self, blank: &Blank, rims: [Rim; 2], sag: f64) -> Result<()> {
        // However fine the bore is, it keeps its corners.
        let sag = sag.min(blank.bore.map_or(f64::MAX, |bore| 0.05 * bore));
        blank.close(&mut self.faceting(blank, sag), rims, 0.1 * sag)
    }

    /// Joins two chains of points that both rise in `key`. The triangles run up the `second`, unless `is_flipped`.
    fn stitch(&mut self, [first, second]: [&[(f64, usize)]; 2], is_flipped: bool) {
        let (mut i, mut j) = (0, 0);
        while i + 1 < first.len() || j + 1 < second.len() {
            let corners = [first[i].1, second[j].1];
            let rises_first = j + 1 == second.len()
                || first
                    .get(i + 1)
                    .is_some_and(|next| next.0 < second[j + 1].0);
            (i, j) = (i + usize::from(rises_first), j + usize::from(!rises_first));
            let third = if rises_first { first[i].1 } else { second[j].1 };
            self.triangles.push(if is_flipped {
                [corners[1], corners[0], third]
            } else {
                [corners[0], corners[1], third]
            });
        }
    }
}

/// The points of a [`Column`] from its foot to its top, each with its `z`: two, three beside an opening, or four in one.
type Stack = Vec<(f64, usize)>;

impl Faceting<'_> {
    fn stack(&mut self, wall: &Wall, column: &Column) -> Stack {
        let mut heights = vec![wall.inside(0, column.depth), wall.inside(1, column.depth)];
        if let Some((index, half)) = column.opening {
            heights.extend([-half, half].map(|off| wall.drillings[index].z + off));
        }
        heights.sort_by(f64::total_cmp);
        heights.dedup();
        heights
            .iter()
            .copied()
            .zip(self.mesh.add(heights.iter().map(|&z| lifted(column.at, z))))
            .collect()
    }

    /// Adds the chamfer at one `end`, and returns the rim in the flat face there.
    fn chamfer(&mut self, wall: &Wall, end: usize, columns: &[Column], stacks: &[Stack]) -> Rim {
        let (z, is_top) = (wall.heights[end], wall.heights[end] > wall.heights[1 - end]);
        let feet: Rim = stacks
            .iter()
            .map(|stack| stack[if is_top { stack.len() - 1 } else { 0 }].1)
            .collect();
        let mouth = |(column, &foot): (&Column, &usize)| {
            if column.depth > 0.0 {
                self.mesh.add_one(lifted(column.mouth(), z))
            } else {
                foot
            }
        };
        let rim: Rim = columns.iter().zip(&feet).map(mouth).collect();
        let mut band = Triangles::default();
        if is_top {
            band.band(&rim, &feet)
        } else {
            band.band(&feet, &rim)
        }
        self.mesh.triangles.extend(
            band.triangles
                .into_iter()
                .filter(|[a, b, c]| a != b && b != c && c != a),
        );
        rim
    }
}

impl Shell for Faceting<'_> {
    type Loop = Rim;

    fn wall(&mut self, wall: &Wall) -> Result<WallLoops<Rim>> {
        let columns = wall.columns(self.sag);
        let stacks: Vec<Stack> = columns
            .iter()
            .map(|column| self.stack(wall, column))
            .collect();
        for (own, next) in stacks.iter().zip(stacks.iter().cycle().skip(1)) {
            if own.len().max(next.len()) == 4 {
                self.mesh
                    .stitch([&own[..2], &next[..2]], !wall.metal_is_inside);
                self.mesh.stitch(
                    [&own[own.len() - 2..], &next[next.len() - 2..]],
                    !wall.metal_is_inside,
                );
            } else {
                self.mesh.stitch([own, next], !wall.metal_is_inside);
            }
        }
        let opening = |index: usize| {
            let own = columns
                .iter()
                .zip(&stacks)
                .filter(|(column, _)| column.opening.is_some_and(|opening| opening.0 == index));
            let upper = own.clone().rev().map(|(_, stack)| stack[stack.len() - 2].1);
            upper
                .chain(
                    own.filter(|(_, stack)| stack.len() == 4)
                        .map(|(_, stack)| stack[1].1),
                )
                .collect()
        };
        let openings = (0..wall.drillings.len()).map(opening).collect();
        Ok(WallLoops {
            ends: [0, 1].map(|end| self.chamfer(wall, end, &columns, &stacks)),
            openings,
        })
    }

    fn flat(&mut self, _: f64, up: bool, outer: &Rim, holes: &[Rim]) -> Result<()> {
        let filling = self.mesh.filling(outer, holes)?;
        self.mesh.triangles.extend(
            filling
                .into_iter()
                .map(|[a, b, c]| if up { [a, b, c] } else { [a, c, b] }),
        );
        Ok(())
    }

    fn tube(&mut self, drilling: &Drilling, ends: [(Arc, &Rim); 2]) {
        let [inner, outer] = ends.map(|(_, rim)| {
            let angle = |&index: &usize| {
                let point = self.mesh.points[index];
                (
                    (point.z - drilling.z)
                        .atan2(drilling.aside(Point::new(point.x, point.y)))
                        .rem_euclid(TAU),
                    index,
                )
            };
            rim.iter()
                .map(angle)
                .chain([(TAU, rim[0])])
                .collect::<Vec<_>>()
        });
        self.mesh.stitch([&inner, &outer], false);
    }
}
