//! Shared by the kinds' tests.

pub use super::cylindrical::tests::*;

use crate::numeric::least;
use crate::part::Lofted;
use crate::profile::{Flank, Role};
use nalgebra::Point3;

/// How far the fillets and the flanks of `teeth` lie off what a tool leaves, at worst.
///
/// `distance` is that of a point from the tool, negative inside, once the work has turned by an angle. A point of the
/// cut surface is touched at some turn within `reach` of the one that brings it to +X, and is entered at none.
pub fn least_distance_from_the_tool(
    teeth: &Lofted,
    reach: f64,
    distance: impl Fn(&Point3<f64>, f64) -> f64,
) -> f64 {
    let mut worst = 0.0_f64;
    for (_, station, tooth) in teeth.named_sections() {
        for flank in Flank::BOTH {
            let pieces = tooth
                .side(flank)
                .pieces()
                .iter()
                .filter(|piece| piece.role != Role::Trim);
            for point in pieces.flat_map(|piece| [0.15, 0.5, 0.95, 0.999].map(|t| piece.at(t))) {
                let position =
                    teeth
                        .slicing
                        .position(flank, station, (point.across, point.height).into());
                let middle = -position.y.atan2(position.x);
                worst = worst.max(
                    least(
                        |turn| distance(&position, turn),
                        middle - reach,
                        middle + reach,
                        2000,
                        0.0,
                    )
                    .unwrap()
                    .1
                    .abs(),
                );
            }
        }
    }
    worst
}
