//! Follows the equation of meshing along a whole side, on every branch, and splits it at cusps.

use super::{Meshing, Motion};
use crate::numeric::{minimum, root, spaced};
use crate::profile::{Piece, Role, Side};
use std::f64::consts::PI;

/// Heights closer than this fraction of the pitch are one. Where an envelope turns back on its
/// tool its ends are known to about 1e-8; much more would start to swallow small roundings.
pub const SLIVER: f64 = 1e-7;

/// One tool piece on one branch of the equation of meshing.
#[derive(Clone, Debug)]
struct Branch {
    tool: Piece,
    motion: Motion,
    sign: f64,
    /// Whether the two branches join at the start and at the end. The envelope is smooth there,
    /// but runs like a square root of the tool's parameter, so that parameter is slowed to match.
    folds: [bool; 2],
}

impl Branch {
    fn at(&self, t: f64) -> Meshing {
        // At a fold the rates are 0/0; this far away they have their limit to five digits.
        const NEAR: f64 = 1e-5;
        let clear = t.clamp(if self.folds[0] { NEAR } else { 0.0 }, if self.folds[1] { 1.0 - NEAR } else { 1.0 });
        let mut meshing = self.exactly_at(clear);
        if clear != t {
            let Meshing { tool, work, roll, distance, direction, .. } = self.exactly_at(t);
            let (speed, turn) = (meshing.work.speed, meshing.work.turn);
            (meshing.tool.across, meshing.tool.height, meshing.tool.normal) = (tool.across, tool.height, tool.normal);
            meshing = Meshing { work, roll, distance, direction, ..meshing };
            (meshing.work.speed, meshing.work.turn) = (speed, turn);
        }
        meshing
    }

    fn exactly_at(&self, t: f64) -> Meshing {
        let (along, rate) = match self.folds {
            [false, false] => (t, 1.0),
            [true, false] => (t * t, 2.0 * t),
            [false, true] => (t * (2.0 - t), 2.0 * (1.0 - t)),
            [true, true] => ((0.5 * PI * t).sin().powi(2), 0.5 * PI * (PI * t).sin()),
        };
        let mut point = self.tool.at(along);
        point.speed *= rate;
        point.turn *= rate;
        self.motion.meshing(point, self.sign)
    }
}

/// A stretch of envelope without cusps that has the tool on its outside, rising on the work.
#[derive(Clone, Debug)]
pub struct Segment {
    branch: Branch,
    range: [f64; 2],
    /// The generated curve, with the role of the tool's piece. It shares its parameter with [`Self::at`].
    pub curve: Piece,
}

impl Segment {
    fn new(branch: &Branch, from: f64, to: f64) -> Self {
        let (own, range) = (branch.clone(), if branch.sign > 0.0 { [to, from] } else { [from, to] });
        let curve = Piece::new(branch.tool.role, range[0], range[1], move |t| own.at(t).work);
        Self { branch: branch.clone(), range, curve: curve.with_steps(branch.tool.steps) }
    }

    /// The meshing at the curve's parameter `t`. Its rates are per unit of the tool's own parameter.
    pub fn at(&self, t: f64) -> Meshing {
        self.branch.at(self.range[0] + t * (self.range[1] - self.range[0]))
    }

    /// How fast the tool's own parameter runs for each unit of the curve's.
    pub fn rate(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Whether the working pressure angle is positive, as it is in ordinary meshing.
    pub fn is_usual(&self) -> bool {
        self.branch.sign > 0.0
    }
}

/// Everything that one side of a tool generates. The boundary of the cut is among the segments.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    pub segments: Vec<Segment>,
    /// Where the envelope of the tool's flank turns back into the metal it has just made.
    pub cusps: Vec<Meshing>,
}

impl Sweep {
    pub fn new(side: &Side, motion: &Motion) -> Self {
        Self::of(side.with_corners().iter(), motion)
    }

    /// What the working flank alone generates.
    pub fn of_flank(side: &Side, motion: &Motion) -> Self {
        Self::of(side.pieces().iter().filter(|piece| piece.role == Role::Flank), motion)
    }

    fn of<'a>(pieces: impl Iterator<Item = &'a Piece>, motion: &Motion) -> Self {
        let mut sweep = Self::default();
        for piece in pieces {
            for branch in branches(piece, motion) {
                sweep.add(&branch);
            }
        }
        sweep
    }

    fn add(&mut self, branch: &Branch) {
        let pitch = branch.motion.work.pitch;
        // Positive where the relative curvature is, so that the tool lies outside its envelope.
        let regular = |t: f64| -branch.sign * branch.at(t).work.speed;
        for Run { from, to, positive } in runs(regular, branch.tool.steps) {
            if positive {
                let segment = Segment::new(branch, from, to);
                if segment.curve.end.height - segment.curve.start.height > 1e-3 * SLIVER * pitch {
                    self.segments.push(segment);
                }
            } else if branch.tool.role == Role::Flank && branch.sign > 0.0 {
                let (low, high) = (branch.at(from), branch.at(to));
                if high.work.height - low.work.height > 1e-2 * SLIVER * pitch {
                    self.cusps.push(low);
                }
            }
        }
    }
}

/// The parts of `piece` that ever touch the work, once for each branch.
fn branches(piece: &Piece, motion: &Motion) -> Vec<Branch> {
    let branch = |from: f64, to: f64, sign: f64, folds: [bool; 2]| {
        let tool = if (from, to) == (0.0, 1.0) { piece.clone() } else { piece.slice(from, to) };
        Branch { tool, motion: *motion, sign, folds }
    };
    if motion.tool.centrode.is_line() {
        // Where a rack's flank is square to its datum line, the contact runs off to infinity.
        let sides = runs(|t| piece.at(t).normal.y, piece.steps);
        return sides
            .iter()
            .map(|run| branch(run.from, run.to, if run.positive { 1.0 } else { -1.0 }, [false; 2]))
            .collect();
    }
    let touching = runs(|t| motion.reach(&piece.at(t)) + 1e-18, piece.steps).into_iter().filter(|run| run.positive);
    touching
        .flat_map(|run| [1.0, -1.0].map(|sign| branch(run.from, run.to, sign, [run.from > 0.0, run.to < 1.0])))
        .collect()
}

/// A stretch of the parameter on which a function keeps its sign.
struct Run {
    from: f64,
    to: f64,
    positive: bool,
}

/// Splits 0..1 at the zeros of `f`, those in a dip between two samples included.
fn runs(f: impl Fn(f64) -> f64, steps: usize) -> Vec<Run> {
    let coarse: Vec<(f64, f64)> = spaced(0.0, 1.0, steps).map(|t| (t, f(t))).collect();
    let mut samples = coarse.clone();
    for i in 0..=steps {
        let [before, here, after] = [i.saturating_sub(1), i, (i + 1).min(steps)].map(|i| coarse[i]);
        let sign = if here.1 > 0.0 { 1.0 } else { -1.0 };
        let [left, middle, right] = [before.1, here.1, after.1].map(|y| sign * y);
        // A dip can reach zero only if it is about as near to zero as it is deep.
        if middle <= left.min(right) && middle < 2.0 * (left.max(right) - middle) {
            let at_end = i == 0 || i == steps;
            if !at_end || sign * f(here.0 + 1e-3 * (before.0 + after.0 - 2.0 * here.0)) < middle {
                let (t, lowest) = minimum(|t| sign * f(t), before.0, after.0, 1e-5);
                samples.extend((lowest < 0.0).then_some((t, sign * lowest)));
            }
        }
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut runs = vec![Run { from: 0.0, to: 1.0, positive: samples[0].1 > 0.0 }];
    for pair in samples.windows(2).filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0)) {
        let (zero, last) = (root(&f, pair[0], pair[1]), runs.len() - 1);
        runs[last].to = zero;
        runs.push(Run { from: zero, to: 1.0, positive: pair[1].1 > 0.0 });
    }
    runs.retain(|run| run.to - run.from > 1e-12);
    runs
}
