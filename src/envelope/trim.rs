//! Keeps the boundary of what a sweep leaves.
//!
//! Every point of every segment is a place where the tool has been, so at each height the tooth
//! ends at the segment that lies deepest in it. Loops, undercut and tip trimming all follow.

use super::branch::SLIVER;
use crate::numeric::{lerp, root, root_within};
use crate::profile::{Frame, Piece, ProfilePoint, Role};
use std::f64::consts::PI;

/// Heights at which rivals are compared in each band. A double crossing between two of them is
/// found from the slopes, so this only has to separate three crossings.
const PROBES: usize = 8;

/// A rising curve that may be part of the boundary.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub curve: Piece,
    /// Whether it was generated at a positive pressure angle.
    pub usual: bool,
}

/// The boundary from height `low` up to `high`, or up to where the segments give out.
pub fn trim(segments: &[Candidate], frame: &Frame, low: f64, high: f64) -> Vec<Candidate> {
    let sliver = SLIVER * frame.pitch;
    let ends = segments.iter().flat_map(|segment| [segment.curve.start.height, segment.curve.end.height]);
    let mut levels: Vec<f64> =
        ends.filter(|&height| height > low + sliver && height < high - sliver).chain([low, high]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|next, kept| *next - *kept < sliver);

    // Which segment is the boundary from which height on.
    let mut reigns: Vec<(usize, f64)> = Vec::new();
    let mut reached = low;
    for band in levels.windows(2) {
        let spans =
            |curve: &Piece| curve.start.height <= band[0] + 1.5 * sliver && curve.end.height >= band[1] - 1.5 * sliver;
        let rivals: Vec<usize> = (0..segments.len()).filter(|&i| spans(&segments[i].curve)).collect();
        if rivals.is_empty() {
            break;
        }
        Band { segments, rivals, tie: 1e-12 * frame.pitch }.settle(band[0], band[1], &mut reigns);
        reached = band[1];
    }

    let mut survivors: Vec<Candidate> = Vec::new();
    for (i, &(winner, from)) in reigns.iter().enumerate() {
        let (curve, to) = (&segments[winner].curve, reigns.get(i + 1).map_or(reached, |next| next.1));
        if to - from < 0.5 * sliver {
            continue;
        }
        // A segment's own end is exact; a height near a root or a cusp fixes the point only loosely.
        let start = if (from - curve.start.height).abs() < sliver { 0.0 } else { curve.at_height(from).0 };
        let end = if (to - curve.end.height).abs() < sliver && to < high { 1.0 } else { curve.at_height(to).0 };
        let piece = if (start, end) == (0.0, 1.0) { curve.clone() } else { curve.slice(start, end) };
        if let Some(last) = survivors.last().map(|survivor| survivor.curve.end)
            && (last.across - piece.start.across).abs() > 30.0 * sliver
        {
            let step = Piece::land(frame.centrode, Role::Fillet, last.height, last.across, piece.start.across);
            survivors.push(Candidate { curve: step, usual: true });
        }
        survivors.push(Candidate { curve: piece, usual: segments[winner].usual });
    }
    survivors
}

/// A range of heights that each of `rivals` spans from end to end.
struct Band<'a> {
    segments: &'a [Candidate],
    rivals: Vec<usize>,
    /// Rivals this close (mm) are level, and the one in place stays.
    tie: f64,
}

impl Band<'_> {
    fn point(&self, rival: usize, height: f64) -> ProfilePoint {
        self.segments[rival].curve.at_height(height).1
    }

    fn points(&self, height: f64) -> Vec<ProfilePoint> {
        self.rivals.iter().map(|&rival| self.point(rival, height)).collect()
    }

    /// The place in `rivals` of the deepest of `points`.
    fn deepest(&self, points: &[ProfilePoint], holder: usize) -> usize {
        let best = (0..points.len()).min_by(|&a, &b| points[a].across.total_cmp(&points[b].across)).unwrap_or(holder);
        if points[best].across < points[holder].across - self.tie { best } else { holder }
    }

    fn settle(&self, low: f64, high: f64, reigns: &mut Vec<(usize, f64)>) {
        let crown = |reigns: &mut Vec<(usize, f64)>, rival: usize, from: f64| {
            if reigns.last().is_none_or(|last| last.0 != rival) {
                reigns.push((rival, from));
            }
        };
        if let [only] = self.rivals[..] {
            return crown(reigns, only, low);
        }
        let mut below = (low, self.points(low));
        let in_place = reigns.last().and_then(|last| self.rivals.iter().position(|&rival| rival == last.0));
        let mut holder = self.deepest(&below.1, in_place.unwrap_or(0));
        crown(reigns, self.rivals[holder], low);
        for probe in 1..=PROBES {
            let height = lerp(low, high, 0.5 - 0.5 * (PI * probe as f64 / PROBES as f64).cos());
            let above = (height, self.points(height));
            let dip = self.hidden_dip(holder, &below, &above).map(|height| (height, self.points(height)));
            for next in dip.into_iter().chain([above]) {
                // Each pass hands over to a rival that is deeper at `next`, so none can return.
                for _ in 0..self.rivals.len() {
                    let Some((heir, from)) = self.first_crossing(holder, below.0, &next) else { break };
                    (holder, below.0) = (heir, from);
                    crown(reigns, self.rivals[holder], from);
                }
                below = next;
            }
        }
    }

    /// Of the rivals that are deeper than `holder` at `above`, the first to pass it, and where.
    fn first_crossing(&self, holder: usize, low: f64, above: &(f64, Vec<ProfilePoint>)) -> Option<(usize, f64)> {
        let deeper = (0..self.rivals.len()).filter(|&i| above.1[i].across < above.1[holder].across - self.tie);
        let crossings = deeper.map(|i| {
            let lead = |height: f64| {
                self.point(self.rivals[i], height).across - self.point(self.rivals[holder], height).across
            };
            let behind = lead(low);
            let end = (above.0, above.1[i].across - above.1[holder].across);
            (i, if behind > 0.0 { root(lead, (low, behind), end) } else { low })
        });
        crossings.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A height between two probes at which a rival comes nearest to `holder`, if one turns there.
    fn hidden_dip(
        &self,
        holder: usize,
        below: &(f64, Vec<ProfilePoint>),
        above: &(f64, Vec<ProfilePoint>),
    ) -> Option<f64> {
        // Positive while the rival is closing in on the holder.
        let closing = |own: &ProfilePoint, rival: &ProfilePoint| own.normal.cross(rival.normal);
        (0..self.rivals.len()).find_map(|i| {
            let [before, after] =
                [below, above].map(|(height, points)| (*height, closing(&points[holder], &points[i])));
            let pair = |height: f64| [holder, i].map(|which| self.point(self.rivals[which], height));
            let turning = |height: f64| closing(&pair(height)[0], &pair(height)[1]);
            let turn = (before.1 > 0.0 && after.1 < 0.0).then(|| root_within(turning, before, after, 1e-4))?;
            let [own, rival] = pair(turn);
            (rival.across < own.across - self.tie).then_some(turn)
        })
    }
}
