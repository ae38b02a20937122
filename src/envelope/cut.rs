//! One stage of cutting: a tool, a motion and a blank give a tooth.

use super::branch::SLIVER;
use super::trim::{Candidate, trim};
use super::{Envelope, Motion, Rolling, Stretch};
use crate::error::Result;
use crate::profile::{Flank, Role, Side, Tip, Tooth};
use std::sync::Arc;

/// Slivers of depth below which there is no tooth to speak of.
const SHALLOWEST: f64 = 1e3;
/// Slivers by which a tooth with a land may end short of its blank.
const SHORT_OF_THE_TOP: f64 = 10.0;
/// The least radius at which a tooth is cut, in reference radii: at the axis `across` has no meaning.
const NEAR_THE_AXIS: f64 = 1e-2;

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
pub fn cut(
    tool: &Tooth,
    motion: &(impl Motion + Copy + 'static),
    height: f64,
) -> Result<Option<Cut>> {
    let shared: Arc<dyn Motion> = Arc::new(*motion);
    let envelope = |flank: Flank| Envelope::of(&tool.side(flank).with_corners(), shared.clone());
    cut_by(
        tool,
        &for_each_side(tool, motion),
        height.min(motion.clear_below(tool)),
        &envelope,
    )
}

/// As [`cut`], where the motion has a hand, so that each side sees another: the drive side's, and the coast side's.
pub fn cut_each_side(
    tool: &Tooth,
    motions: [impl Motion + Copy + 'static; 2],
    height: f64,
) -> Result<Option<Cut>> {
    let envelope = |flank: Flank| Envelope::new(tool.side(flank), &motions[flank as usize]);
    cut_by(
        tool,
        &[(Flank::Drive, &motions[0]), (Flank::Coast, &motions[1])],
        height,
        &envelope,
    )
}

/// Whether the envelope of the tool's flank turns back below `height`: the quick part of [`cut`].
pub fn undercuts(tool: &Tooth, motion: &Rolling, height: f64) -> Result<bool> {
    for side in tool.sides() {
        if lowest_cusp(&Envelope::of_flank(side, motion)?, height).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn lowest_cusp(envelope: &Envelope, below: f64) -> Option<f64> {
    let of_the_foot = envelope
        .cusps
        .iter()
        .filter(|cusp| cusp.distance > 0.0)
        .map(|cusp| cusp.work.height);
    of_the_foot.filter(|&cusp| cusp < below).reduce(f64::min)
}

/// The mate of `gear`: its envelope, with the roots cleared by `tool`, the same tooth made longer.
///
/// The extra length exists only to leave clearance, so it cuts only as it passes through the mesh,
/// not on its way round inside a ring.
pub fn mate(gear: &Tooth, tool: &Tooth, motion: &Rolling, height: f64) -> Result<Option<Cut>> {
    cut_by(
        tool,
        &for_each_side(tool, motion),
        height.min(motion.clear_below(gear)),
        &|flank| {
            let mut envelope = Envelope::new(tool.side(flank), motion)?;
            envelope.stretches.retain(Stretch::is_usual);
            let on_the_way_round = Envelope::new(gear.side(flank), motion)?.stretches;
            envelope.stretches.extend(
                on_the_way_round
                    .into_iter()
                    .filter(|stretch| !stretch.is_usual()),
            );
            Ok(envelope)
        },
    )
}

/// What two teeth of one frame have in common above `low`, and all of `tooth` below. `None` if that is nothing.
pub fn overlap(tooth: &Tooth, other: &Tooth, low: f64) -> Result<Option<Tooth>> {
    let flanks = if tooth.is_symmetric() && other.is_symmetric() {
        1
    } else {
        2
    };
    let tip = tooth.tip_height();
    let mut sides = Vec::new();
    for flank in Flank::BOTH.into_iter().take(flanks) {
        let upper = other.side(flank).between(low, f64::INFINITY);
        let pieces = tooth
            .side(flank)
            .pieces()
            .iter()
            .chain(upper.iter().flat_map(Side::pieces));
        let candidates: Vec<Candidate> = pieces
            .map(|piece| Candidate {
                curve: piece.clone(),
                usual: true,
            })
            .collect();
        let boundary = trim(&candidates, &tooth.frame, tooth.root_height(), tip)?;
        sides.push(Side::new(
            boundary.into_iter().map(|kept| kept.curve).collect(),
        ));
    }
    let Some((drive, coast)) = Side::pair(sides.into_iter()) else {
        return Ok(None);
    };
    let mut common = Tooth::left_of(tooth.frame, drive, coast, tip)?;
    common
        .iter_mut()
        .for_each(|common| common.tip = common.tip.max(tooth.tip));
    Ok(common)
}

/// The `motion` for each side that a `tool` has.
fn for_each_side<'a>(tool: &Tooth, motion: &'a dyn Motion) -> Vec<(Flank, &'a dyn Motion)> {
    Flank::BOTH
        .into_iter()
        .take(tool.sides().count())
        .map(|flank| (flank, motion))
        .collect()
}

/// `motions` are the drive side's and, unless that mirrors it, the coast side's.
fn cut_by(
    tool: &Tooth,
    motions: &[(Flank, &dyn Motion)],
    height: f64,
    envelope: &dyn Fn(Flank) -> Result<Envelope>,
) -> Result<Option<Cut>> {
    let motion = motions[0].1;
    let frame = motion.work();
    let [low, topped] = motion.levels(tool);
    let high = height.min(topped);
    let sliver = SLIVER * frame.pitch;
    let least_radius = frame
        .centrode
        .stretch(low)
        .min(frame.centrode.stretch(high));
    if high - low < SHALLOWEST * sliver || least_radius < NEAR_THE_AXIS {
        return Ok(None);
    }
    let (mut sides, mut undercut) = (Vec::new(), None::<f64>);
    for &(flank, motion) in motions {
        if let Some(imprint) = motion.imprint(tool.side(flank)) {
            sides.push(imprint);
            continue;
        }
        let envelope = envelope(flank)?;
        let candidate = |stretch: &Stretch| Candidate {
            curve: stretch.curve.clone(),
            usual: stretch.is_usual(),
        };
        let candidates: Vec<Candidate> = envelope.stretches.iter().map(candidate).collect();
        let Some(made) = with_roles(trim(&candidates, &frame, low, high)?, &envelope) else {
            return Ok(None);
        };
        let feet = [
            lowest_cusp(&envelope, high),
            foot_cut_away(&made, &envelope),
            undercut,
        ];
        undercut = feet.into_iter().flatten().reduce(f64::min);
        sides.push(made);
    }
    let mut sides = sides.into_iter();
    let tooth = sides.next().map_or(Ok(None), |drive| {
        Tooth::left_of(frame, drive, sides.next(), high)
    })?;
    let is_complete = |tooth: &Tooth| {
        tooth.tip != Tip::Land || tooth.tip_height() > high - SHORT_OF_THE_TOP * sliver
    };
    Ok(tooth
        .filter(is_complete)
        .map(|tooth| Cut { tooth, undercut }))
}

/// Where the generated flank had begun, if the fillet now meets it in an edge higher up.
fn foot_cut_away(side: &Side, envelope: &Envelope) -> Option<f64> {
    let pieces = side.pieces();
    let first = pieces.iter().position(|piece| piece.role == Role::Flank)?;
    let edge = Side::kink(
        pieces[first.checked_sub(1)?].end.normal,
        pieces[first].start.normal,
    );
    let flanks = envelope
        .stretches
        .iter()
        .filter(|stretch| stretch.is_usual() && stretch.curve.role == Role::Flank);
    flanks
        .map(|stretch| stretch.curve.start.height)
        .reduce(f64::min)
        .filter(|_| edge > 0.0)
}

/// Names the pieces for what they are to the new tooth, from what they were to the tool.
fn with_roles(survivors: Vec<Candidate>, envelope: &Envelope) -> Option<Side> {
    let count = survivors.len();
    let smooth = |upper: usize| {
        Side::kink(
            survivors[upper - 1].curve.end.normal,
            survivors[upper].curve.start.normal,
        ) == 0.0
    };
    let of_flank = |i: usize| survivors[i].curve.role == Role::Flank;
    // What the tool's flank makes at a negative pressure angle is flank only as a smooth sequel.
    let mut working: Vec<bool> = (0..count)
        .map(|i| of_flank(i) && survivors[i].usual)
        .collect();
    for i in 1..count {
        working[i] |= of_flank(i) && working[i - 1] && smooth(i);
    }
    for i in (1..count).rev() {
        working[i - 1] |= of_flank(i - 1) && working[i] && smooth(i);
    }
    // An edge where a loop of the flank's envelope was dropped ends the flank: the part on the far
    // side from the pitch point is fillet or trim, as on the foot of an undercut sine-rack tooth.
    let edges: Vec<usize> = (1..count)
        .filter(|&i| working[i - 1] && working[i] && !smooth(i))
        .collect();
    for edge in edges {
        if let Some(cusp) =
            envelope.cusp_between(&survivors[edge - 1].curve, &survivors[edge].curve)
        {
            let is_foot = cusp.distance > 0.0;
            working[if is_foot { 0..edge } else { edge..count }].fill(false);
        }
    }
    let first = working.iter().position(|&is| is).unwrap_or(count);
    let role = |i: usize| match working[i] {
        true => Role::Flank,
        false if i < first => Role::Fillet,
        false => Role::Trim,
    };
    Side::new(
        survivors
            .into_iter()
            .enumerate()
            .map(|(i, survivor)| survivor.curve.with_role(role(i)))
            .collect(),
    )
}
