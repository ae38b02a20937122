//! One stage of cutting: a tool, a motion and a blank give a tooth.

use super::branch::SLIVER;
use super::trim::{Candidate, trim};
use super::{Motion, Segment, Sweep};
use crate::profile::{Flank, Role, Side, Tip, Tooth};

/// What a stage left.
#[derive(Clone, Debug)]
pub struct Cut {
    pub tooth: Tooth,
    /// If the tool cut away the foot of the flank it had made: the height that the flank had reached down to.
    pub undercut: Option<f64>,
}

/// Rolls `tool` past a blank whose top is `height` above its reference circle.
///
/// The tooth is lower than the blank where the tool's root tops it or its sides meet. `None` if
/// no tooth is left at all.
pub fn cut(tool: &Tooth, motion: &Motion, height: f64) -> Option<Cut> {
    cut_by(tool, motion, height.min(ever_clear(tool, motion)), |flank| Sweep::new(tool.side(flank), motion))
}

/// The height above which the work never gets clear of the tool's teeth, and so is all cut away.
/// That happens where one nearly fills the other's ring.
fn ever_clear(tool: &Tooth, motion: &Motion) -> f64 {
    let is_inside = motion.tool.centrode.is_ring() || motion.work.centrode.is_ring();
    if is_inside { motion.offset - tool.tip_height() + 2.0 * motion.centre_distance() } else { f64::INFINITY }
}

/// Whether the envelope of the tool's flank turns back below `height`: the quick part of [`cut`].
pub fn undercuts(tool: &Tooth, motion: &Motion, height: f64) -> bool {
    tool.sides().any(|side| lowest_cusp(&Sweep::of_flank(side, motion), height).is_some())
}

fn lowest_cusp(sweep: &Sweep, below: f64) -> Option<f64> {
    let of_the_foot = sweep.cusps.iter().filter(|cusp| cusp.distance > 0.0).map(|cusp| cusp.work.height);
    of_the_foot.filter(|&cusp| cusp < below).reduce(f64::min)
}

/// The mate of `gear`: its envelope, with the roots cleared by `tool`, the same tooth made longer.
///
/// The extra length exists only to leave clearance, so it cuts only as it passes through the mesh,
/// not on its way round inside a ring.
pub fn mate(gear: &Tooth, tool: &Tooth, motion: &Motion, height: f64) -> Option<Cut> {
    cut_by(tool, motion, height.min(ever_clear(gear, motion)), |flank| {
        let mut sweep = Sweep::new(tool.side(flank), motion);
        sweep.segments.retain(Segment::is_usual);
        sweep
            .segments
            .extend(Sweep::new(gear.side(flank), motion).segments.into_iter().filter(|segment| !segment.is_usual()));
        sweep
    })
}

/// What two teeth of one frame have in common above `low`, and all of `tooth` below.
pub fn overlap(tooth: &Tooth, other: &Tooth, low: f64) -> Option<Tooth> {
    let mut others = other.sides();
    tooth.rebuilt(tooth.tip_height(), |side| {
        let upper = others.next()?.between(low, f64::INFINITY);
        let pieces = side.pieces().iter().chain(upper.iter().flat_map(Side::pieces));
        let rivals: Vec<Candidate> = pieces.map(|piece| Candidate { curve: piece.clone(), usual: true }).collect();
        Side::new(
            trim(&rivals, &tooth.frame, tooth.root_height(), tooth.tip_height())
                .into_iter()
                .map(|kept| kept.curve)
                .collect(),
        )
    })
}

fn cut_by(tool: &Tooth, motion: &Motion, height: f64, sweep: impl Fn(Flank) -> Sweep) -> Option<Cut> {
    let frame = motion.work;
    let (low, high) = (motion.offset - tool.tip_height(), height.min(motion.offset - tool.root_height()));
    let sliver = SLIVER * frame.pitch;
    if high - low < 1e3 * sliver || frame.centrode.stretch(low).min(frame.centrode.stretch(high)) < 1e-2 {
        return None;
    }
    let mut undercut: Option<f64> = None;
    let sides = tool.sides().zip(Flank::BOTH).map(|(side, flank)| {
        if motion.relative_curvature() == 0.0 {
            return Some(side.inverse(frame.pitch, motion.offset));
        }
        let sweep = sweep(flank);
        let rivals: Vec<Candidate> = sweep
            .segments
            .iter()
            .map(|segment| Candidate { curve: segment.curve.clone(), usual: segment.is_usual() })
            .collect();
        let made = with_roles(trim(&rivals, &frame, low, high), &sweep, motion)?;
        undercut =
            lowest_cusp(&sweep, high).into_iter().chain(foot_cut_away(&made, &sweep)).chain(undercut).reduce(f64::min);
        Some(made)
    });
    let (drive, coast) = Side::pair(sides)?;
    let tooth = Tooth::new(frame, drive, coast, high)?;
    let complete = tooth.tip != Tip::Land || tooth.tip_height() > high - 10.0 * sliver;
    complete.then_some(Cut { tooth, undercut })
}

/// Where the generated flank had begun, if the fillet now meets it in an edge higher up.
fn foot_cut_away(side: &Side, sweep: &Sweep) -> Option<f64> {
    let pieces = side.pieces();
    let first = pieces.iter().position(|piece| piece.role == Role::Flank)?;
    let edge = Side::kink(pieces[first.checked_sub(1)?].end.normal, pieces[first].start.normal);
    let flanks = sweep.segments.iter().filter(|segment| segment.is_usual() && segment.curve.role == Role::Flank);
    flanks.map(|segment| segment.curve.start.height).reduce(f64::min).filter(|_| edge > 0.0)
}

/// Names the pieces for what they are to the new tooth, from what they were to the tool.
fn with_roles(survivors: Vec<Candidate>, sweep: &Sweep, motion: &Motion) -> Option<Side> {
    let count = survivors.len();
    let smooth =
        |upper: usize| Side::kink(survivors[upper - 1].curve.end.normal, survivors[upper].curve.start.normal) == 0.0;
    let of_flank = |i: usize| survivors[i].curve.role == Role::Flank;
    // What the tool's flank makes at a negative pressure angle is flank only as a smooth sequel.
    let mut working: Vec<bool> = (0..count).map(|i| of_flank(i) && survivors[i].usual).collect();
    for i in 1..count {
        working[i] |= of_flank(i) && working[i - 1] && smooth(i);
    }
    for i in (1..count).rev() {
        working[i - 1] |= of_flank(i - 1) && working[i] && smooth(i);
    }
    // An edge where a loop of the flank's envelope was dropped ends the flank: the part on the far
    // side from the pitch circle is fillet or trim, as on the foot of an undercut sine-rack tooth.
    let edges: Vec<usize> = (1..count).filter(|&i| working[i - 1] && working[i] && !smooth(i)).collect();
    for edge in edges {
        let is_foot = survivors[edge].curve.start.height < motion.pitch_heights[1];
        if sweep.cusps.iter().any(|cusp| (cusp.distance > 0.0) == is_foot) {
            working[if is_foot { 0..edge } else { edge..count }].fill(false);
        }
    }
    let first = working.iter().position(|&is| is).unwrap_or(count);
    let role = |i: usize| match working[i] {
        true => Role::Flank,
        false if i < first => Role::Fillet,
        false => Role::Trim,
    };
    Side::new(survivors.into_iter().enumerate().map(|(i, survivor)| survivor.curve.with_role(role(i))).collect())
}
