//! Tells a drawn side's working flank from the roundings and chamfers at its ends.

use crate::profile::{Centrode, Piece, Role, Side};

/// Fractions of the side's height within which, from either end, a rounding or a chamfer may reach.
/// The fillet of the smallest gear that is not undercut takes a third.
const ROUNDING: f64 = 0.4;
const CHAMFER: f64 = 0.22;
/// The same for the edge that undercut leaves.
const UNDERCUT: f64 = 0.7;
/// Modules. A rounding's mean radius is smaller than this; a curved flank's is larger.
const TIGHT: f64 = 1.1;

/// The pieces, root to tip, with their roles. `bridges` marks those that only span a step of a polygon.
pub fn named(pieces: Vec<Piece>, bridges: &[bool], centrode: Centrode, module: f64) -> Vec<Piece> {
    let count = pieces.len();
    let [fillets, trims] = [false, true].map(|at_tip| {
        let found = rounding(&pieces, bridges, at_tip, centrode, module);
        let next = if at_tip { count - 1 - found } else { found };
        let is_short = (pieces[next].end.height - pieces[next].start.height) < 0.25 * module;
        found + usize::from(found > 0 && bridges[next] && is_short && centrode.is_line())
    });
    let role = |i: usize| match i {
        _ if fillets + trims >= count => Role::Flank,
        _ if i < fillets => Role::Fillet,
        _ if i >= count - trims => Role::Trim,
        _ => Role::Flank,
    };
    pieces.into_iter().enumerate().map(|(i, piece)| piece.with_role(role(i))).collect()
}

/// How many pieces, from the root or from the tip, are not flank. Always fewer than all.
fn rounding(pieces: &[Piece], bridges: &[bool], at_tip: bool, centrode: Centrode, module: f64) -> usize {
    let (count, sense) = (pieces.len(), if at_tip { 1.0 } else { -1.0 });
    let ends = [pieces[0].start, pieces[count - 1].end];
    let (outermost, depth) = (ends[usize::from(at_tip)], ends[1].height - ends[0].height);
    let (mut chamfer, mut jump, mut length, mut earlier) = (0, (0, 0.0), 0.0, 0.0);
    for taken in 1..count {
        let upper = if at_tip { count - taken } else { taken };
        let (below, above) = (pieces[upper - 1].end, pieces[upper].start);
        let (outer, inner) = if at_tip { (above, below) } else { (below, above) };
        let (reach, kink) = ((outer.height - outermost.height).abs() / depth, Side::kink(below.normal, above.normal));
        length += pieces[upper - usize::from(!at_tip)].length(0.0, 1.0);
        if !at_tip && !centrode.is_line() && reach < UNDERCUT && kink > 0.01 && outer.normal.y < 0.05 {
            return taken;
        } else if reach < CHAMFER && sense * kink > 0.25 {
            chamfer = taken;
        }
        // A bridge's curvature is neither the rounding's nor the flank's.
        let beyond = match at_tip {
            true => pieces.get(upper.wrapping_sub(2)).filter(|_| bridges[upper - 1]).map(|piece| piece.end),
            false => pieces.get(upper + 1).filter(|_| bridges[upper]).map(|piece| piece.start),
        };
        let [own, next] = [outer, beyond.unwrap_or(inner)].map(|point| sense * point.curvature() * module);
        let is_tight = length < TIGHT * module * Side::kink(outer.normal, outermost.normal).abs();
        // In a chain of short arcs every joint is a jump. The one that counts stands out from its neighbours.
        let [arc, after] = [1, 2].map(|on| pieces.get(if at_tip { upper.wrapping_sub(on) } else { upper + on - 1 }));
        let following = arc
            .zip(after)
            .filter(|(arc, _)| is_short_arc(arc, module) && beyond.is_none())
            .map_or(0.0, |(_, after)| {
                (next - sense * module * if at_tip { after.end } else { after.start }.curvature()).abs()
            });
        let is_radial = !at_tip && outer.normal.y.abs() < 0.02 && own > -0.05;
        let eased = if centrode.is_line() { 0.5 } else { 0.35 };
        let preceding = std::mem::replace(&mut earlier, own - next);
        let preceding =
            if !is_radial && is_short_arc(&pieces[upper - usize::from(!at_tip)], module) { preceding } else { 0.0 };
        let is_jump =
            (own > 0.25 || is_radial) && next < eased * own && own - next > (1.5 * following).max(preceding).max(0.4);
        // A rack's rounding is one arc, which ends at the greatest jump. A gear's fillet eases off, and ends at the last.
        if reach < ROUNDING && is_tight && is_jump && (own - next > jump.1 || !centrode.is_line()) {
            jump = (taken, own - next);
        }
    }
    chamfer.max(jump.0)
}

fn is_short_arc(piece: &Piece, module: f64) -> bool {
    piece.length(0.0, 1.0) < 0.5 * module && (piece.start.curvature() - piece.end.curvature()).abs() * module < 0.05
}
