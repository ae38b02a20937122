//! The points of a cut piece that were worked out while it was cut.
//!
//! Each point of such a piece solves the equation of meshing. These few tell a search where to look, and often that it
//! need not look at all.

use super::ProfilePoint;
use crate::numeric::Sloped;
use std::sync::Arc;

/// The part of a piece's range within which two marks are one. A search for a cusp leaves a crowd of them, whose heights
/// differ by noise.
const APART: f64 = 5e-3;
/// Between two marks that lean the same way, a piece is taken to stray no further to the side than this part of its rise.
const STRAY: f64 = 0.25;

/// A parameter of a curve, and the curve's point there.
pub type PieceMark = (f64, ProfilePoint);

/// Two or more, each higher than the last.
#[derive(Clone)]
pub struct PieceMarks(Arc<[PieceMark]>);

impl PieceMarks {
    /// The two `ends`, and those of some `known` points that lie between them. `None` unless they rise all the way.
    pub fn new([first, last]: [PieceMark; 2], known: &[PieceMark]) -> Option<Self> {
        let part = |mark: &PieceMark| (mark.0 - first.0) / (last.0 - first.0);
        let mut marks = Vec::with_capacity(known.len() + 2);
        marks.push(first);
        marks.extend(
            known
                .iter()
                .filter(|mark| (APART..1.0 - APART).contains(&part(mark))),
        );
        marks.push(last);
        let sense = (last.0 - first.0).signum();
        marks.sort_unstable_by(|a, b| (sense * a.0).total_cmp(&(sense * b.0)));
        marks.dedup_by(|next, kept| sense * (next.0 - kept.0) < APART * sense * (last.0 - first.0));
        let rises = marks.is_sorted_by(|a, b| a.1.height < b.1.height);
        (rises && marks.len() > 1).then(|| Self(marks.into()))
    }

    /// Those strictly between two heights.
    pub fn between(&self, low: f64, high: f64) -> &[PieceMark] {
        let first = self.0.partition_point(|mark| mark.1.height <= low);
        let above = &self.0[first..];
        &above[..above.partition_point(|mark| mark.1.height < high)]
    }

    /// The index of the mark next above a `height`, or of the nearest that has one below it.
    fn next_above(&self, height: f64) -> usize {
        self.0
            .partition_point(|mark| mark.1.height < height)
            .clamp(1, self.0.len() - 1)
    }

    /// Nearly the parameter at a `height`.
    pub fn guess(&self, height: f64) -> f64 {
        let next = self.next_above(height);
        height_at(self.0[next - 1]).towards(height_at(self.0[next]), height)
    }
}

/// A mark's height, as a function of the parameter.
pub fn height_at((t, point): PieceMark) -> Sloped {
    Sloped {
        x: t,
        value: point.height,
        slope: point.speed * point.normal.x,
    }
}

/// Bounds on the `across` of a curve between two of its points that follow each other.
///
/// There are none if it turns back to the side between them.
pub fn across_between(below: &ProfilePoint, above: &ProfilePoint) -> [f64; 2] {
    let stray = match below.normal.y * above.normal.y > 0.0 {
        true => STRAY * (above.height - below.height),
        false => f64::INFINITY,
    };
    [
        below.across.min(above.across) - stray,
        below.across.max(above.across) + stray,
    ]
}

#[cfg(test)]
mod tests {
    use crate::Spec;
    use crate::numeric::lerp;
    use crate::profile::{Piece, Side};

    /// Pieces of undercut, curved, internal and lofted teeth.
    fn cut_pieces() -> Vec<Piece> {
        let designs = [
            "pinion.teeth = 7",
            "pinion.teeth = 12\nprofile = { shape = 's-arc', radius = 6 }",
            "kind = 'internal'\nwheel.teeth = 40",
            "kind = 'face'\npinion.teeth = 17\nwheel = { teeth = 60, inner_radius = 55 }",
            "kind = 'worm'\npinion.teeth = 3\nwheel.teeth = 24\nworm = { diameter = 24, hob_oversize = 1 }",
        ];
        let mut pieces = Vec::new();
        for design in designs {
            let model = Spec::parse(&format!("module = 2\n{design}"))
                .unwrap()
                .cut()
                .unwrap()
                .model;
            let part = model.parts.last().unwrap();
            let sections = part.lofted().into_iter().flat_map(|teeth| &teeth.samples);
            let teeth = sections
                .map(|(_, tooth)| tooth)
                .chain([part.middle_section()]);
            pieces.extend(
                teeth
                    .flat_map(|tooth| tooth.sides().flat_map(Side::pieces))
                    .cloned(),
            );
        }
        pieces
    }

    #[test]
    fn a_piece_keeps_within_its_bounds_and_is_found_by_its_heights() {
        let (mut random, mut bounded) = (fastrand::Rng::with_seed(5), 0);
        for piece in cut_pieces() {
            for _ in 0..40 {
                let point = piece.at(lerp(0.02, 0.98, random.f64()));
                let [least, most] = piece.across_within(point.height - 1e-3, point.height + 1e-3);
                assert!(least <= point.across && point.across <= most, "{piece:?}");
                bounded += usize::from(most - least < 1.0);

                let (t, found) = piece.at_height(point.height);
                let off = (found.across - point.across) * point.normal.x;
                assert!(
                    off.abs() < 1e-11 && (found.height - point.height).abs() < 1e-11,
                    "{piece:?}"
                );
                assert!(
                    (piece.at(t).across - found.across).abs() < 1e-9,
                    "{piece:?}"
                );
            }
        }
        assert!(bounded > 1000, "{bounded}");
    }
}
