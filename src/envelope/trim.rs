//! Keeps the boundary of what an envelope leaves.
//!
//! Every point of every stretch is a place where the tool has been, so at each height the tooth
//! ends at the stretch that lies deepest in it. Loops, undercut and tip trimming all follow.

use super::branch::SLIVER;
use crate::error::Result;
use crate::numeric::{Outcome, lerp, root, root_within, try_filter_map, try_find_map};
use crate::profile::{Frame, Piece, ProfilePoint, Role};
use std::f64::consts::PI;

/// Heights at which curves are compared in each band. A double crossing between two of them is
/// found from the slopes, so this only has to separate three crossings.
const PROBES: usize = 8;
/// Curves this part of the pitch apart are level, and the one in place stays the boundary.
const TIE: f64 = 1e-12;
/// Slivers by which neighbours may miss each other before a level step has to join them.
const LEAST_STEP: f64 = 30.0;
/// The part of a step between probes to which the nearest approach of two curves is located.
const DIP: f64 = 1e-4;

/// A rising curve that may be part of the boundary.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub curve: Piece,
    /// Whether it was generated at a positive pressure angle.
    pub usual: bool,
}

/// The boundary from height `low` up to `high`, or up to where the candidates give out.
pub fn trim(
    candidates: &[Candidate],
    frame: &Frame,
    low: f64,
    high: f64,
) -> Result<Vec<Candidate>> {
    let sliver = SLIVER * frame.pitch;
    let ends = candidates
        .iter()
        .flat_map(|candidate| [candidate.curve.start.height, candidate.curve.end.height]);
    let mut levels: Vec<f64> = ends
        .filter(|&height| height > low + sliver && height < high - sliver)
        .chain([low, high])
        .collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|next, kept| *next - *kept < sliver);

    let mut boundary = Boundary {
        changes: Vec::new(),
        top: low,
    };
    for band in levels.windows(2) {
        let spans = |curve: &Piece| {
            curve.start.height <= band[0] + 1.5 * sliver
                && curve.end.height >= band[1] - 1.5 * sliver
        };
        let spanning: Vec<usize> = (0..candidates.len())
            .filter(|&i| spans(&candidates[i].curve))
            .collect();
        if spanning.is_empty() {
            break;
        }
        Band {
            candidates,
            spanning: contenders(candidates, spanning, [band[0], band[1]]),
            tie: TIE * frame.pitch,
        }
        .follow(band[0], band[1], &mut boundary)?;
        boundary.top = band[1];
    }
    Ok(boundary.pieces(candidates, frame, high))
}

/// Those of the candidates `spanning` a band that are not plainly outside another all the way up it.
fn contenders(candidates: &[Candidate], spanning: Vec<usize>, [low, high]: [f64; 2]) -> Vec<usize> {
    if spanning.len() < 2 {
        return spanning;
    }
    let (mut may_be_deepest, mut bounds) = (vec![false; spanning.len()], Vec::new());
    for probe in 0..PROBES {
        let [from, to] = [probe, probe + 1].map(|i| lerp(low, high, i as f64 / PROBES as f64));
        bounds.clear();
        bounds.extend((spanning.iter()).map(|&i| candidates[i].curve.across_within(from, to)));
        let outermost = bounds
            .iter()
            .map(|own| own[1])
            .fold(f64::INFINITY, f64::min);
        for (may_be, own) in may_be_deepest.iter_mut().zip(&bounds) {
            *may_be |= own[0] <= outermost;
        }
    }
    let marked = spanning.into_iter().zip(may_be_deepest);
    marked
        .filter_map(|(i, may_be)| may_be.then_some(i))
        .collect()
}

/// Which candidate is the boundary from which height on.
struct Boundary {
    changes: Vec<(usize, f64)>,
    top: f64,
}

impl Boundary {
    fn current(&self) -> Option<usize> {
        self.changes.last().map(|change| change.0)
    }

    fn change_to(&mut self, candidate: usize, height: f64) {
        if self.current() != Some(candidate) {
            self.changes.push((candidate, height));
        }
    }

    /// Each candidate cut down to its stretch of the boundary. `high` is the blank's height.
    fn pieces(&self, candidates: &[Candidate], frame: &Frame, high: f64) -> Vec<Candidate> {
        let sliver = SLIVER * frame.pitch;
        let mut kept: Vec<Candidate> = Vec::new();
        for (i, &(index, from)) in self.changes.iter().enumerate() {
            let (curve, to) = (
                &candidates[index].curve,
                self.changes.get(i + 1).map_or(self.top, |next| next.1),
            );
            if to - from < 0.5 * sliver {
                continue;
            }
            // A curve's own end is exact; a height near a root or a cusp fixes the point only loosely.
            let start = if (from - curve.start.height).abs() < sliver {
                0.0
            } else {
                curve.at_height(from).0
            };
            let end = if (to - curve.end.height).abs() < sliver && to < high {
                1.0
            } else {
                curve.at_height(to).0
            };
            let piece = if (start, end) == (0.0, 1.0) {
                curve.clone()
            } else {
                curve.slice(start, end)
            };
            if let Some(last) = kept.last().map(|below| below.curve.end)
                && (last.across - piece.start.across).abs() > LEAST_STEP * sliver
            {
                let step = Piece::land(
                    frame.centrode,
                    Role::Fillet,
                    last.height,
                    last.across,
                    piece.start.across,
                );
                kept.push(Candidate {
                    curve: step,
                    usual: true,
                });
            }
            kept.push(Candidate {
                curve: piece,
                usual: candidates[index].usual,
            });
        }
        kept
    }
}

/// A range of heights that some candidates span from end to end. Within it, a curve goes by its place in `spanning`.
struct Band<'a> {
    candidates: &'a [Candidate],
    spanning: Vec<usize>,
    /// mm.
    tie: f64,
}

/// The points of all of a band's curves at one height.
struct Level {
    height: f64,
    points: Vec<ProfilePoint>,
}

impl Band<'_> {
    fn point(&self, curve: usize, height: f64) -> ProfilePoint {
        self.candidates[self.spanning[curve]]
            .curve
            .at_height(height)
            .1
    }

    fn level(&self, height: f64) -> Result<Level> {
        let points: Vec<ProfilePoint> = (0..self.spanning.len())
            .map(|curve| self.point(curve, height))
            .collect();
        points
            .iter()
            .try_for_each(|point| point.across.value().map(drop))?;
        Ok(Level { height, points })
    }

    /// The deepest curve at a level; `current`, unless another is deeper by more than a tie.
    fn deepest(&self, Level { points, .. }: &Level, current: usize) -> usize {
        let best = (0..points.len())
            .min_by(|&a, &b| points[a].across.total_cmp(&points[b].across))
            .unwrap_or(current);
        if points[best].across < points[current].across - self.tie {
            best
        } else {
            current
        }
    }

    /// Carries the `boundary` up through the band, changing to another curve wherever one crosses under it.
    fn follow(&self, low: f64, high: f64, boundary: &mut Boundary) -> Result<()> {
        if let [only] = self.spanning[..] {
            boundary.change_to(only, low);
            return Ok(());
        }
        let mut below = self.level(low)?;
        let in_place = self
            .spanning
            .iter()
            .position(|&index| Some(index) == boundary.current());
        let mut current = self.deepest(&below, in_place.unwrap_or(0));
        boundary.change_to(self.spanning[current], low);
        for probe in 1..=PROBES {
            // The probes crowd towards the band's ends, where curves begin and end.
            let above = self.level(lerp(
                low,
                high,
                0.5 - 0.5 * (PI * probe as f64 / PROBES as f64).cos(),
            ))?;
            let dip = self
                .hidden_dip(current, &below, &above)?
                .map(|height| self.level(height))
                .transpose()?;
            for next in dip.into_iter().chain([above]) {
                // Each change is to a curve that is deeper at `next`, so none can come back.
                for _ in 0..self.spanning.len() {
                    let Some(crossing) = self.first_crossing(current, below.height, &next)? else {
                        break;
                    };
                    (current, below.height) = crossing;
                    boundary.change_to(self.spanning[current], below.height);
                }
                below = next;
            }
        }
        Ok(())
    }

    /// Of the curves that are deeper than `current` at `above`, the first to pass it, and where.
    fn first_crossing(
        &self,
        current: usize,
        low: f64,
        above: &Level,
    ) -> Result<Option<(usize, f64)>> {
        let crossings = try_filter_map(0..self.spanning.len(), |other| {
            let (own, others) = (above.points[current].across, above.points[other].across);
            if others >= own - self.tie {
                return Ok(None);
            }
            let lead =
                |height: f64| self.point(other, height).across - self.point(current, height).across;
            let behind = lead(low);
            let height = if behind <= 0.0 {
                low
            } else {
                root(lead, (low, behind), (above.height, others - own))?
            };
            Ok(Some((other, height)))
        })?;
        Ok(crossings.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// A height between two levels at which another curve dips under `current` and comes back.
    fn hidden_dip(&self, current: usize, below: &Level, above: &Level) -> Result<Option<f64>> {
        // Positive while the other curve is closing in.
        let closing = |own: ProfilePoint, other: ProfilePoint| own.normal.cross(other.normal);
        try_find_map(0..self.spanning.len(), |other| {
            let [before, after] = [below, above].map(|level| {
                (
                    level.height,
                    closing(level.points[current], level.points[other]),
                )
            });
            if !(before.1 > 0.0 && after.1 < 0.0) {
                return Ok(None);
            }
            let turning =
                |height: f64| closing(self.point(current, height), self.point(other, height));
            let turn = root_within(turning, before, after, DIP)?;
            Ok(
                (self.point(other, turn).across < self.point(current, turn).across - self.tie)
                    .then_some(turn),
            )
        })
    }
}
