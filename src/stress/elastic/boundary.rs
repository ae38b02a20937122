//! Plane strain by quadratic boundary elements: the direct method with Kelvin's solution.
//!
//! Only the outline is divided, so no tooth shape can defeat a mesher. The elastic modulus is 1.

use kurbo::common::GAUSS_LEGENDRE_COEFFS_4;
use kurbo::{Point, Vec2};
use nalgebra::DMatrix;
use std::cell::Cell;
use std::f64::consts::PI;

/// Halvings of an element towards a node that lies on it or near it. What is left of the
/// logarithm's integral after 10 is a few millionths.
const HALVINGS: u32 = 10;
/// The same towards one of its own nodes, for what its other nodes' displacements do there. Their shapes vanish at that
/// node, so nothing is singular.
const SMOOTH_HALVINGS: u32 = 2;

thread_local! {
 /// The last matrix's megabyte or so. Getting that afresh from the system takes a third as long as solving it.
 static SPARE: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// An outline that runs anticlockwise. Element `e` runs through nodes `2e`, `2e + 1` and `2e + 2`.
pub struct Solid {
    pub nodes: Vec<Point>,
    /// For each element, whether it is held still.
    pub held: Vec<bool>,
    pub poisson: f64,
}

/// Elements, each with the pressure at its two ends.
pub type Pressure = Vec<(usize, [f64; 2])>;

/// A point of a quadrature rule on an element.
#[derive(Clone, Copy)]
struct GaussPoint {
    position: Point,
    /// The outward unit normal.
    normal: Vec2,
    length: f64,
    shapes: [f64; 3],
    /// From 0 to 1 along the element.
    along: f64,
}

impl Solid {
    fn nodes_of(&self, element: usize) -> [usize; 3] {
        [
            2 * element,
            2 * element + 1,
            (2 * element + 2) % self.nodes.len(),
        ]
    }

    /// A nodal field's value and slope at `x`, which runs from -1 to 1.
    fn field(&self, element: usize, x: f64, value: impl Fn(usize) -> Vec2) -> (Vec2, Vec2) {
        parabola(self.nodes_of(element).map(value), x)
    }

    /// The point at `x` of an element, and its tangent for each unit of `x`.
    pub fn place(&self, element: usize, x: f64) -> (Point, Vec2) {
        let (position, tangent) = self.field(element, x, |node| self.nodes[node].to_vec2());
        (position.to_point(), tangent)
    }

    fn samples(&self, element: usize, [from, to]: [f64; 2]) -> [GaussPoint; 4] {
        let corners = self
            .nodes_of(element)
            .map(|node| self.nodes[node].to_vec2());
        std::array::from_fn(|i| {
            let (weight, x) = GAUSS_LEGENDRE_COEFFS_4[i];
            let x = 0.5 * (from + to + x * (to - from));
            let (position, tangent) = parabola(corners, x);
            let speed = tangent.hypot2().sqrt();
            GaussPoint {
                position: position.to_point(),
                normal: -tangent.turn_90() / speed,
                length: 0.5 * weight * (to - from) * speed,
                shapes: [0.5 * x * (x - 1.0), 1.0 - x * x, 0.5 * x * (x + 1.0)],
                along: 0.5 * (1.0 + x),
            }
        })
    }

    /// Whether a stretch with these `samples` is too long for a kernel that is singular at `source`.
    fn is_near(samples: &[GaussPoint; 4], source: Point) -> bool {
        let length: f64 = samples.iter().map(|sample| sample.length).sum();
        samples
            .iter()
            .any(|sample| sample.position.distance_squared(source) < length * length)
    }

    /// Visits samples of the two halves of a `range`, each halved again up to so many times while it is near `source`.
    fn integrate(
        &self,
        element: usize,
        source: Point,
        [from, to]: [f64; 2],
        halvings: u32,
        visit: &mut impl FnMut(&[GaussPoint; 4]),
    ) {
        for range in [[from, 0.5 * (from + to)], [0.5 * (from + to), to]] {
            let samples = self.samples(element, range);
            if halvings > 1 && Self::is_near(&samples, source) {
                self.integrate(element, source, range, halvings - 1, visit);
            } else {
                visit(&samples);
            }
        }
    }

    /// What an `element` does at each node, by a `kernel`. On one of its own it is halved so many times.
    fn influences<const N: usize>(
        &self,
        element: usize,
        own_halvings: u32,
        kernel: impl Fn(&[GaussPoint; 4], Point) -> [f64; N],
    ) -> impl Iterator<Item = [f64; N]> {
        let (samples, own) = (self.samples(element, [-1.0, 1.0]), self.nodes_of(element));
        self.nodes.iter().enumerate().map(move |(row, &source)| {
            if !Self::is_near(&samples, source) {
                return kernel(&samples, source);
            }
            let (mut sums, halvings) = (
                [0.0; N],
                if own.contains(&row) {
                    own_halvings
                } else {
                    HALVINGS
                },
            );
            self.integrate(element, source, [-1.0, 1.0], halvings, &mut |samples| {
                sums.iter_mut()
                    .zip(kernel(samples, source))
                    .for_each(|(sum, part)| *sum += part);
            });
            sums
        })
    }

    /// The displacements of the nodes under each of `cases`; `None` for a degenerate outline.
    pub fn solve(&self, cases: &[Pressure]) -> Option<Vec<Vec<Vec2>>> {
        let (count, nu) = (self.nodes.len(), self.poisson);
        // The logarithm's unit of length must be well over the body's size, or the system can be singular.
        let unit = 10.0
            * self
                .nodes
                .iter()
                .map(|node| node.distance(self.nodes[0]))
                .fold(0.0, f64::max);
        let is_held =
            |node: usize| self.held[node / 2] || self.held[(node + count - 1) % count / 2];
        // The cases' loads stand beside the matrix.
        let size = 2 * count;
        let mut entries = SPARE.take();
        entries.clear();
        entries.resize(size * (size + cases.len()), 0.0);
        let mut add = |row: usize, column: usize, values: [f64; 2]| {
            let place = column * size + 2 * row;
            entries[place] += values[0];
            entries[place + 1] += values[1];
        };
        let mut own = vec![[0.0; 4]; count];
        for element in 0..count / 2 {
            let nodes = self.nodes_of(element);
            let is_free = nodes.map(|node| !is_held(node));
            let influences = self.influences(element, SMOOTH_HALVINGS, |samples, source| {
                of_displacements(samples, source, nu)
            });
            for (row, influence) in influences.enumerate() {
                for (i, block) in influence
                    .as_chunks::<4>()
                    .0
                    .iter()
                    .enumerate()
                    .filter(|&(i, _)| nodes[i] != row)
                {
                    // A node's effect on itself is what makes a rigid shift free of stress.
                    own[row] = std::array::from_fn(|entry| own[row][entry] - block[entry]);
                    if is_free[i] {
                        add(row, 2 * nodes[i], [block[0], block[1]]);
                        add(row, 2 * nodes[i] + 1, [block[2], block[3]]);
                    }
                }
            }
            if self.held[element] {
                let influences = self.influences(element, HALVINGS, |samples, source| {
                    of_tractions(samples, source, nu, unit)
                });
                for (row, influence) in influences.enumerate() {
                    for (node, block) in nodes.into_iter().zip(influence.as_chunks::<3>().0) {
                        let [xx, xy, yy] = block.map(|entry| -entry / unit);
                        add(row, 2 * node, [xx, xy]);
                        add(row, 2 * node + 1, [xy, yy]);
                    }
                }
            }
            let pressures = cases.iter().enumerate().flat_map(|(case, parts)| {
                parts
                    .iter()
                    .filter(|part| part.0 == element)
                    .map(move |part| (case, part.1))
            });
            let pressures: Vec<(usize, [f64; 2])> = pressures.collect();
            if !pressures.is_empty() {
                let influences = self.influences(element, HALVINGS, |samples, source| {
                    of_pressures(samples, source, nu, unit)
                });
                for (row, [x0, y0, x1, y1]) in influences.enumerate() {
                    for &(case, [start, end]) in &pressures {
                        add(
                            row,
                            size + case,
                            [start * x0 + end * x1, start * y0 + end * y1],
                        );
                    }
                }
            }
        }
        for node in (0..count).filter(|&node| !is_held(node)) {
            add(node, 2 * node, [own[node][0], own[node][1]]);
            add(node, 2 * node + 1, [own[node][2], own[node][3]]);
        }
        let mut system = DMatrix::from_vec(size, size + cases.len(), entries);
        let solved = super::dense::solve(&mut system)?;
        SPARE.set(system.data.into());
        let moved = |node: usize, case: usize| match is_held(node) {
            true => Vec2::ZERO,
            false => Vec2::new(solved[(2 * node, case)], solved[(2 * node + 1, case)]),
        };
        Some(
            (0..cases.len())
                .map(|case| (0..count).map(|node| moved(node, case)).collect())
                .collect(),
        )
    }

    /// The stress along the outline at `x` of an element that carries no load. It is most accurate
    /// at `x = +-1 / sqrt 3`.
    pub fn stress(&self, displacements: &[Vec2], element: usize, x: f64) -> f64 {
        let (tangent, slope) = (
            self.place(element, x).1,
            self.field(element, x, |node| displacements[node]).1,
        );
        slope.dot(tangent) / tangent.hypot2() / (1.0 - self.poisson * self.poisson)
    }

    /// The size of a pressure's resultant, and the work that it does on `displacements`.
    pub fn force_and_work(&self, pressure: &Pressure, displacements: &[Vec2]) -> (f64, f64) {
        let (mut force, mut work) = (Vec2::ZERO, 0.0);
        for &(element, [start, end]) in pressure {
            for sample in self.samples(element, [-1.0, 1.0]) {
                let push = -(start + (end - start) * sample.along) * sample.length * sample.normal;
                force += push;
                work += push.dot(
                    self.field(element, 2.0 * sample.along - 1.0, |node| {
                        displacements[node]
                    })
                    .0,
                );
            }
        }
        (force.hypot(), work)
    }
}

/// The value and the slope at `x` of the parabola through three values, at -1, 0 and 1.
#[inline(always)]
fn parabola([a, b, c]: [Vec2; 3], x: f64) -> (Vec2, Vec2) {
    let (slope, bend) = (0.5 * (c - a), a + c - 2.0 * b);
    (b + x * slope + 0.5 * x * x * bend, slope + x * bend)
}

/// Kelvin's traction, summed over `samples`: for each of an element's three nodes, a 2 by 2 block column by column.
#[inline(always)]
fn of_displacements(samples: &[GaussPoint; 4], source: Point, nu: f64) -> [f64; 12] {
    let (kelvin, soft, mut sums) = ((4.0 * PI * (1.0 - nu)).recip(), 1.0 - 2.0 * nu, [0.0; 12]);
    for sample in samples {
        let offset = sample.position - source;
        let inverse = offset.hypot2().recip();
        let weight = -sample.length * kelvin * inverse;
        let (facing, skew) = (
            weight * offset.dot(sample.normal),
            soft * weight * offset.cross(sample.normal),
        );
        let along = 2.0 * facing * inverse * offset;
        let mixed = along.x * offset.y;
        let block = [
            soft * facing + along.x * offset.x,
            mixed + skew,
            mixed - skew,
            soft * facing + along.y * offset.y,
        ];
        for node in 0..3 {
            for entry in 0..4 {
                sums[4 * node + entry] += sample.shapes[node] * block[entry];
            }
        }
    }
    sums
}

/// Kelvin's displacement at `source` under a unit traction on a `sample`, as `xx`, `xy` and `yy`. The logarithm's length
/// is in this `unit`.
#[inline(always)]
fn displacement(sample: &GaussPoint, source: Point, nu: f64, unit: f64) -> [f64; 3] {
    let offset = sample.position - source;
    let (inverse, weight) = (
        offset.hypot2().recip(),
        sample.length * ((1.0 + nu) / (4.0 * PI * (1.0 - nu))),
    );
    let (even, along) = (
        (3.0 - 4.0 * nu) * 0.5 * (unit * unit * inverse).ln(),
        inverse * offset,
    );
    [
        weight * (even + along.x * offset.x),
        weight * along.x * offset.y,
        weight * (even + along.y * offset.y),
    ]
}

/// That, summed over `samples` for a traction at each of an element's three nodes.
fn of_tractions(samples: &[GaussPoint; 4], source: Point, nu: f64, unit: f64) -> [f64; 9] {
    samples.iter().fold([0.0; 9], |sums, sample| {
        let block = displacement(sample, source, nu, unit);
        std::array::from_fn(|i| sums[i] + sample.shapes[i / 3] * block[i % 3])
    })
}

/// The same for a pressure at each of its two ends, as `x` and `y`.
fn of_pressures(samples: &[GaussPoint; 4], source: Point, nu: f64, unit: f64) -> [f64; 4] {
    samples.iter().fold([0.0; 4], |sums, sample| {
        let ([xx, xy, yy], push) = (displacement(sample, source, nu, unit), -sample.normal);
        let (moved, shares) = (
            [xx * push.x + xy * push.y, xy * push.x + yy * push.y],
            [1.0 - sample.along, sample.along],
        );
        std::array::from_fn(|i| sums[i] + shares[i / 2] * moved[i % 2])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::spaced;

    /// Adds straight elements from the last node through `corners`.
    fn walk(nodes: &mut Vec<Point>, corners: impl IntoIterator<Item = (f64, f64)>) {
        for corner in corners.into_iter().map(Point::from) {
            nodes.extend([nodes[nodes.len() - 1].midpoint(corner), corner]);
        }
    }

    /// A semicircular notch in the edge of a wide plate in tension: 3.065 (Ling; Peterson's charts).
    #[test]
    fn meets_the_stress_concentration_of_an_edge_notch() {
        let (far, steps) = (
            128.0,
            [1.25, 1.6, 2.4, 4.0, 8.0, 16.0, 32.0, 64.0, 96.0, 128.0],
        );
        let mut nodes = vec![Point::new(far, 0.0)];
        walk(
            &mut nodes,
            steps.iter().rev().skip(1).chain([&1.0]).map(|&x| (x, 0.0)),
        );
        let notch = nodes.len() / 2;
        nodes.extend(
            spaced(0.0, -PI, 36)
                .skip(1)
                .map(|angle| Vec2::from_angle(angle).to_point()),
        );
        walk(&mut nodes, steps.map(|x| (-x, 0.0)));
        let end = nodes.len() / 2;
        walk(&mut nodes, [(-far, -32.0), (-far, -64.0)]);
        walk(&mut nodes, spaced(-far, far, 8).skip(1).map(|x| (x, -64.0)));
        let held = nodes.len() / 2;
        walk(&mut nodes, [(far, -32.0), (far, 0.0)]);
        nodes.pop();
        let plate = Solid {
            nodes,
            held: (0..held + 2).map(|element| element >= held).collect(),
            poisson: 0.3,
        };
        let moved = plate
            .solve(&[vec![(end, [-1.0; 2]), (end + 1, [-1.0; 2])]])
            .unwrap();
        let peak = plate.stress(&moved[0], notch + 8, 3f64.sqrt().recip());
        assert!((peak / 3.065 - 1.0).abs() < 0.01, "{peak}");
    }

    /// Timoshenko's cantilever under an even load: `q L^5 / 20 I + q L^3 / 3 k G A` is the load's work.
    #[test]
    fn bends_a_cantilever_as_beam_theory_says() {
        let mut nodes = vec![Point::new(0.0, 0.0)];
        walk(&mut nodes, spaced(0.0, 10.0, 20).skip(1).map(|x| (x, 0.0)));
        walk(&mut nodes, spaced(10.0, 0.0, 20).map(|x| (x, 1.0)));
        walk(&mut nodes, [(0.0, 0.5), (0.0, 0.0)]);
        nodes.pop();
        let beam = Solid {
            nodes,
            held: (0..43).map(|element| element >= 41).collect(),
            poisson: 0.0,
        };
        let load = (21..41).map(|top| (top, [1.0; 2])).collect();
        let moved = beam.solve(std::slice::from_ref(&load)).unwrap();
        let (force, work) = beam.force_and_work(&load, &moved[0]);
        assert!((force - 10.0).abs() < 1e-9);
        assert!(
            (work / (1e5 * 12.0 / 20.0 + 1e3 * 2.4 / 3.0) - 1.0).abs() < 0.01,
            "{work}"
        );
    }
}
