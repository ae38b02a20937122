//! Follows the equation of meshing along a whole side, on every branch, and splits it at cusps.

use super::signs::{SignRun, sign_runs};
use super::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::profile::{Piece, ProfilePoint, Role, Side};
use std::cell::RefCell;
use std::f64::consts::PI;
use std::sync::Arc;

/// Heights closer than this fraction of the pitch are one. Where an envelope turns back on its
/// tool its ends are known to about 1e-8; much more would start to swallow small roundings.
pub const SLIVER: f64 = 1e-7;
/// Slivers by which a stretch must rise, and by which an envelope must turn back, to count.
const LEAST_RISE: f64 = 1e-3;
const LEAST_CUSP: f64 = 1e-2;
/// At a fold the rates are 0/0; this far away, in the parameter, they have their limit to five digits.
const BESIDE_A_FOLD: f64 = 1e-5;

/// One tool piece on one branch of the equation of meshing.
#[derive(Clone, Debug)]
struct ToolOnBranch {
    tool: Piece,
    motion: Arc<dyn Motion>,
    sign: f64,
    /// Whether the two branches join at the start and at the end. The envelope is smooth there,
    /// but runs like a square root of the tool's parameter, so that parameter is slowed to match.
    folds: [bool; 2],
}

impl ToolOnBranch {
    fn at(&self, t: f64) -> Meshing {
        let clear = t.clamp(
            if self.folds[0] { BESIDE_A_FOLD } else { 0.0 },
            if self.folds[1] {
                1.0 - BESIDE_A_FOLD
            } else {
                1.0
            },
        );
        let mut meshing = self.exactly_at(clear);
        if clear != t {
            let Meshing {
                tool,
                work,
                roll,
                distance,
                direction,
                ..
            } = self.exactly_at(t);
            let (speed, turn) = (meshing.work.speed, meshing.work.turn);
            (
                meshing.tool.across,
                meshing.tool.height,
                meshing.tool.normal,
            ) = (tool.across, tool.height, tool.normal);
            meshing = Meshing {
                work,
                roll,
                distance,
                direction,
                ..meshing
            };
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
pub struct Stretch {
    branch: ToolOnBranch,
    range: [f64; 2],
    /// The generated curve, with the role of the tool's piece. It shares its parameter with [`Self::at`].
    pub curve: Piece,
}

impl Stretch {
    /// Some of the `branch`'s points are `known`, by their parameters.
    fn new(branch: &ToolOnBranch, [from, to]: [f64; 2], known: &[(f64, ProfilePoint)]) -> Self {
        let (own, range) = (
            branch.clone(),
            if branch.sign > 0.0 {
                [to, from]
            } else {
                [from, to]
            },
        );
        let curve = Piece::marked(branch.tool.role, range, known, move |t| own.at(t).work);
        Self {
            branch: branch.clone(),
            range,
            curve: curve.with_steps(branch.tool.steps),
        }
    }

    /// The meshing at the curve's parameter `t`. Its rates are per unit of the tool's own parameter.
    pub fn at(&self, t: f64) -> Meshing {
        self.branch
            .at(self.range[0] + t * (self.range[1] - self.range[0]))
    }

    /// The meshing that makes its point at `height`, or the end that is nearest to that.
    pub fn at_height(&self, height: f64) -> Meshing {
        self.at(self.curve.at_height(height).0)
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

/// Everything that one side of a tool generates. The boundary of the cut is among the stretches.
#[derive(Clone, Debug, Default)]
pub struct Envelope {
    pub stretches: Vec<Stretch>,
    /// Where the envelope of the tool's flank turns back into the metal it has just made.
    pub cusps: Vec<Meshing>,
}

impl Envelope {
    pub fn new(side: &Side, motion: &(impl Motion + Copy + 'static)) -> Result<Self> {
        Self::of(&side.with_corners(), Arc::new(*motion))
    }

    /// What the working flank alone generates.
    pub fn of_flank(side: &Side, motion: &(impl Motion + Copy + 'static)) -> Result<Self> {
        let flank: Vec<Piece> = side
            .pieces()
            .iter()
            .filter(|piece| piece.role == Role::Flank)
            .cloned()
            .collect();
        Self::of(&flank, Arc::new(*motion))
    }

    pub(super) fn of(pieces: &[Piece], motion: Arc<dyn Motion>) -> Result<Self> {
        let mut envelope = Self::default();
        for piece in pieces {
            for Branch { range, sign, folds } in motion.branches(piece)? {
                let tool = if range == [0.0, 1.0] {
                    piece.clone()
                } else {
                    piece.slice(range[0], range[1])
                };
                envelope.add(&ToolOnBranch {
                    tool,
                    motion: motion.clone(),
                    sign,
                    folds,
                })?;
            }
        }
        Ok(envelope)
    }

    /// The meshing that makes the deepest of its points at `height`, or else the one that comes nearest to that.
    pub fn meshing_at(&self, height: f64) -> Option<Meshing> {
        self.deepest_at(height).map(|(_, meshing)| meshing)
    }

    fn deepest_at(&self, height: f64) -> Option<(&Stretch, Meshing)> {
        // So much that no stretch which ends short of the height can win by lying deeper.
        const PER_MM_SHORT: f64 = 1e5;
        let made = (self.stretches.iter()).map(|stretch| (stretch, stretch.at_height(height)));
        let miss = |meshing: &Meshing| {
            meshing.work.across + PER_MM_SHORT * (meshing.work.height - height).abs()
        };
        made.min_by(|a, b| miss(&a.1).total_cmp(&miss(&b.1)))
    }

    /// The stretch that a `piece` of its boundary was cut from. The piece's ends would not tell: at an edge two cross.
    pub fn source_of(&self, piece: &Piece) -> Option<&Stretch> {
        if let [only] = &self.stretches[..] {
            return Some(only);
        }
        let middle = 0.5 * (piece.start.height + piece.end.height);
        self.deepest_at(middle).map(|(stretch, _)| stretch)
    }

    /// The cusp of the loop that was dropped between two neighbouring pieces of its boundary, if there was one.
    pub fn cusp_between(&self, lower: &Piece, upper: &Piece) -> Option<&Meshing> {
        let on_the_tool = |piece: &Piece| {
            let middle = self.meshing_at(0.5 * (piece.start.height + piece.end.height))?;
            Some(middle.tool.height)
        };
        let heights = on_the_tool(upper)?..=on_the_tool(lower)?;
        (self.cusps.iter()).find(|cusp| heights.contains(&cusp.tool.height))
    }

    fn add(&mut self, branch: &ToolOnBranch) -> Result<()> {
        let pitch = branch.motion.work().pitch;
        let known = RefCell::new(Vec::with_capacity(2 * branch.tool.steps));
        // Positive where the relative curvature is, so that the tool lies outside its envelope.
        let regular = |t: f64| {
            let point = branch.at(t).work;
            known.borrow_mut().push((t, point));
            Ok(-branch.sign * point.speed)
        };
        for SignRun {
            range: [from, to],
            is_positive,
        } in sign_runs(regular, branch.tool.steps)?
        {
            if is_positive {
                let stretch = Stretch::new(branch, [from, to], &known.borrow());
                if stretch.curve.end.height - stretch.curve.start.height
                    > LEAST_RISE * SLIVER * pitch
                {
                    self.stretches.push(stretch);
                }
            } else if branch.tool.role == Role::Flank && branch.sign > 0.0 {
                let (low, high) = (branch.at(from), branch.at(to));
                if high.work.height - low.work.height > LEAST_CUSP * SLIVER * pitch {
                    self.cusps.push(low);
                }
            }
        }
        Ok(())
    }
}
