//! What the generator needs to know of a machine: where each point of the tool touches the work.

use super::signs::{SignRun, sign_runs};
use crate::error::Result;
use crate::profile::{Frame, Piece, ProfilePoint, Side, Tooth};
use kurbo::Vec2;
use std::fmt::Debug;

/// A reach this far below zero is zero: the point touches, on the fold between its two branches.
const GRAZING: f64 = 1e-18;

/// How a tool moves past one section of the work.
pub trait Motion: Debug + Send + Sync {
    /// What the section's teeth stand on.
    fn work(&self) -> Frame;

    /// The heights on the work that a `tool`'s tip land and its root land leave, mm.
    fn levels(&self, tool: &Tooth) -> [f64; 2];

    /// The stretches of a tool's `piece` that ever touch the work, once for each solution of the equation of meshing.
    fn branches(&self, piece: &Piece) -> Result<Vec<Branch>>;

    /// Solves the equation of meshing, `n . v = 0`, for a tool point on the branch of this `sign`.
    ///
    /// It is the inner loop of every curve, so a failure is [`Meshing::UNSOLVED`], which the searches
    /// and the file writers all refuse.
    fn meshing(&self, tool: ProfilePoint, sign: f64) -> Meshing;

    /// The height above which the work never gets clear of the tool's teeth, and so is all cut away.
    fn clear_below(&self, _tool: &Tooth) -> f64 {
        f64::INFINITY
    }

    /// What a tool's `side` leaves if it does not roll at all, and is only fed in.
    fn imprint(&self, _side: &Side) -> Option<Side> {
        None
    }
}

/// A stretch of a tool piece on one solution of the equation of meshing.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    /// Of the piece's parameter.
    pub range: [f64; 2],
    /// Of the working pressure angle: 1 in ordinary meshing, or -1.
    pub sign: f64,
    /// Whether it joins the other branch at its start and at its end.
    pub folds: [bool; 2],
}

impl Branch {
    /// All of a piece that meshes once, in the ordinary way.
    pub const WHOLE: Self = Self {
        range: [0.0, 1.0],
        sign: 1.0,
        folds: [false; 2],
    };

    /// The stretches of a rack's `piece`, each with the sign of its `slope`. Between them the contact runs off to infinity.
    pub fn by_sign(piece: &Piece, slope: impl Fn(&ProfilePoint) -> f64) -> Result<Vec<Self>> {
        let branch = |SignRun { range, is_positive }| Self {
            range,
            sign: if is_positive { 1.0 } else { -1.0 },
            folds: [false; 2],
        };
        Ok(sign_runs(|t| Ok(slope(&piece.at(t))), piece.steps)?
            .into_iter()
            .map(branch)
            .collect())
    }

    /// Both branches of `piece` wherever `reach` is positive. They fold into each other where it ends.
    pub fn pairs(piece: &Piece, reach: impl Fn(&ProfilePoint) -> Result<f64>) -> Result<Vec<Self>> {
        let runs = sign_runs(|t| Ok(reach(&piece.at(t))? + GRAZING), piece.steps)?;
        let both = |range: [f64; 2]| {
            [1.0, -1.0].map(|sign| Self {
                range,
                sign,
                folds: [range[0] > 0.0, range[1] < 1.0],
            })
        };
        Ok(runs
            .into_iter()
            .filter(|run| run.is_positive)
            .flat_map(|run| both(run.range))
            .collect())
    }
}

/// One solution of the equation of meshing. Rates are per unit of the tool piece's parameter.
#[derive(Clone, Copy, Debug)]
pub struct Meshing {
    pub tool: ProfilePoint,
    /// The point that it generates. A negative `speed` runs towards the work's root.
    pub work: ProfilePoint,
    pub roll: f64,
    pub roll_rate: f64,
    /// From the pitch point to the contact along the tool's outward normal, mm.
    pub distance: f64,
    /// The cosine and sine of the working pressure angle.
    pub direction: Vec2,
    /// The rate of that angle.
    pub angle_rate: f64,
}

impl Meshing {
    /// Every figure is NaN.
    pub const UNSOLVED: Self = {
        let (nan, direction) = (f64::NAN, Vec2::new(f64::NAN, f64::NAN));
        let point = ProfilePoint {
            across: nan,
            height: nan,
            normal: direction,
            speed: nan,
            turn: nan,
        };
        Self {
            tool: point,
            work: point,
            roll: nan,
            roll_rate: nan,
            distance: nan,
            direction,
            angle_rate: nan,
        }
    };
}
