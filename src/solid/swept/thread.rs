//! The triangles of a worm's thread.
//!
//! Rows square to the axis would cross its flanks at a glancing angle and need very many steps. So its rows are axial
//! sections, and its columns are the helices through the corners of the axial profile.

use super::TipChamfer;
use crate::error::Result;
use crate::numeric::{lerp, spaced};
use crate::part::Swept;
use crate::profile::Tooth;
use crate::solid::plain::lifted;
use crate::solid::{Outline, Rim, Triangles};
use kurbo::{Point, Vec2};
use std::f64::consts::TAU;

/// The shares of the tolerance for the profile's chords, for a helix's chords and for the warp of a facet.
const SHARES: [f64; 3] = [0.35, 0.45, 0.2];
/// The part of a step by which a row keeps clear of a corner.
const CLEAR: f64 = 0.1;

/// A point of the mesh, after its phase: how far the thread advances while it turns to the point's azimuth.
type Phased = (f64, usize);

/// A corner of the axial profile, and the helix through it.
#[derive(Clone, Copy)]
struct Corner {
    /// Along the profile.
    across: f64,
    radius: f64,
    /// What the chamfer takes off each end.
    inset: f64,
}

/// The grid on a thread.
struct Winding<'a> {
    teeth: &'a Swept,
    /// mm for each radian.
    advance: f64,
    /// Of the phase, from row to row.
    step: f64,
}

impl Swept {
    /// Adds the thread that has this `axial` section. Returns the rows in which it ends.
    pub(super) fn wind(
        &self,
        mesh: &mut Triangles,
        axial: &Tooth,
        chamfer: Option<TipChamfer>,
        [tolerance, shortest]: [f64; 2],
        asked: f64,
    ) -> Result<Vec<Rim>> {
        let lead = axial.frame.pitch * f64::from(axial.frame.teeth);
        let (advance, radius) = (lead / TAU, 1.0 / self.tooth.frame.centrode.curvature);
        let turn = (8.0 * SHARES[1] * tolerance / self.reach()).sqrt();
        let longest =
            (turn * advance / (1.0 + 2.0 * CLEAR)).min(0.25 * (self.width - 2.0 * self.chamfer));
        let winding = Winding {
            teeth: self,
            advance,
            step: lead / (lead / longest).ceil(),
        };

        // A step that turns by `t` warps a facet of height `h` by `h t / 4` round the axis, which is nearly along the flank.
        let leaning = advance / advance.hypot(radius + axial.root_height());
        let highest = 4.0 * SHARES[2] * tolerance / (turn * leaning);
        let profile = Outline::with(axial, SHARES[0] * tolerance, shortest, false)?.lines(0.0)?;
        let mut pitch = Vec::new();
        for chord in profile.iter().map(|segment| segment.arc) {
            let on_a_radius = |t: f64| Point::new(radius + chord.at(t).y, 0.0);
            let mouth = chamfer.map_or(Ok(None), |chamfer| chamfer.crossing(on_a_radius))?;
            let stops: Vec<f64> = [0.0].into_iter().chain(mouth).chain([1.0]).collect();
            for ends in stops.windows(2) {
                let count = ((ends[1] - ends[0]) * (chord.to.y - chord.from.y).abs() / highest)
                    .ceil()
                    .max(1.0) as usize;
                pitch.extend(spaced(ends[0], ends[1], count).take(count).map(|t| Corner {
                    across: chord.at(t).x,
                    radius: on_a_radius(t).x,
                    inset: chamfer.map_or(0.0, |chamfer| chamfer.depth(on_a_radius(t))),
                }));
            }
        }
        let starts = (0..axial.frame.teeth).map(|start| f64::from(start) * axial.frame.pitch);
        let columns: Vec<Corner> = starts
            .flat_map(|by| {
                pitch.iter().map(move |&column| Corner {
                    across: column.across + by,
                    ..column
                })
            })
            .collect();
        Triangles::allow(
            2.0 * columns.len() as f64 * self.width / winding.step,
            asked,
        )?;
        Ok(winding.cover(mesh, &columns, lead))
    }
}

impl Winding<'_> {
    fn hand(&self) -> f64 {
        self.teeth.helix.signum()
    }

    fn add(&self, mesh: &mut Triangles, column: Corner, z: f64) -> Phased {
        let turn = (column.across + self.hand() * z) / self.advance;
        let placed = column.radius * Vec2::from_angle(turn);
        (
            z + self.hand() * column.across,
            mesh.add_one(lifted(placed.to_point(), z)),
        )
    }

    /// The parts of the way from one phase to another at which there are rows.
    fn rows(&self, from: f64, to: f64) -> Vec<f64> {
        let [first, last] = [
            (from.min(to) / self.step + CLEAR).ceil(),
            (from.max(to) / self.step - CLEAR).floor(),
        ];
        let mut parts: Vec<f64> = (first as i64..=last as i64)
            .map(|row| (row as f64 * self.step - from) / (to - from))
            .collect();
        parts.sort_by(f64::total_cmp);
        parts
    }

    /// From the lower end to the upper.
    fn helix(&self, mesh: &mut Triangles, column: Corner) -> Vec<Phased> {
        let (ends, phase) = (
            [column.inset, self.teeth.width - column.inset],
            self.hand() * column.across,
        );
        let between = self
            .rows(ends[0] + phase, ends[1] + phase)
            .into_iter()
            .map(|t| lerp(ends[0], ends[1], t));
        [ends[0]]
            .into_iter()
            .chain(between)
            .chain([ends[1]])
            .map(|z| self.add(mesh, column, z))
            .collect()
    }

    /// The points between two columns at the lower (0) or the upper (1) end.
    fn edge(&self, mesh: &mut Triangles, [one, other]: [Corner; 2], end: usize) -> Vec<Phased> {
        let z = |column: Corner| [column.inset, self.teeth.width - column.inset][end];
        let [from, to] = [one, other].map(|column| z(column) + self.hand() * column.across);
        let between = |t: f64| Corner {
            across: lerp(one.across, other.across, t),
            radius: lerp(one.radius, other.radius, t),
            inset: lerp(one.inset, other.inset, t),
        };
        self.rows(from, to)
            .into_iter()
            .map(between)
            .map(|column| self.add(mesh, column, z(column)))
            .collect()
    }

    /// Fills the strip after each of the `columns`, which go once round in a `lead`. Returns the lower rim and the upper.
    fn cover(&self, mesh: &mut Triangles, columns: &[Corner], lead: f64) -> Vec<Rim> {
        let mut helices: Vec<Vec<Phased>> = columns
            .iter()
            .map(|&column| self.helix(mesh, column))
            .collect();
        helices.push(
            helices[0]
                .iter()
                .map(|&(phase, index)| (phase + self.hand() * lead, index))
                .collect(),
        );
        let columns = [
            columns,
            &[Corner {
                across: columns[0].across + lead,
                ..columns[0]
            }],
        ]
        .concat();
        let mut rims = vec![Rim::new(), Rim::new()];
        for (sides, helices) in columns.windows(2).zip(helices.windows(2)) {
            let [lower, upper] = [0, 1].map(|end| self.edge(mesh, [sides[0], sides[1]], end));
            let first = &helices[0];
            rims[0].extend(first.iter().take(1).chain(&lower).map(|point| point.1));
            rims[1].extend(first.last().into_iter().chain(&upper).map(|point| point.1));
            let round: Vec<Phased> = lower
                .iter()
                .chain(&helices[1])
                .chain(upper.iter().rev())
                .chain(first.iter().rev())
                .copied()
                .collect();
            fill_by_phase(mesh, round);
        }
        rims
    }
}

/// Fills a convex strip whose points go `round` it anticlockwise, with rungs from its least phase to its greatest.
fn fill_by_phase(mesh: &mut Triangles, mut round: Vec<Phased>) {
    let least = (0..round.len())
        .min_by(|&a, &b| round[a].0.total_cmp(&round[b].0))
        .unwrap_or(0);
    round.rotate_left(least);
    let (mut right, mut left) = (1, round.len() - 1);
    mesh.triangles.push([0, right, left].map(|i| round[i].1));
    while right + 1 < left {
        let is_right = round[right + 1].0 <= round[left - 1].0;
        let next = if is_right { right + 1 } else { left - 1 };
        mesh.triangles.push([right, next, left].map(|i| round[i].1));
        *(if is_right { &mut right } else { &mut left }) = next;
    }
}
