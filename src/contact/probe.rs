//! Swept teeth as a probe for the solver.

use super::Gap;
use crate::part::Swept;
use crate::profile::Flank;
use nalgebra::Point3;

impl Swept {
    /// With its tooth [tabled](crate::profile::Piece::tabled), for a search for contact.
    pub fn tabled(&self) -> Self {
        Self {
            tooth: self.tooth.tabled(),
            ..self.clone()
        }
    }

    /// One side of one tooth of an external gear as a probe, crowning included.
    ///
    /// Points are in the gear's own frame, but the gear is turned so that the tooth's section at
    /// mid-face is `roll` mm of the reference circle anticlockwise from +X. A tooth that winds round the gear
    /// is taken where it passes +X, which is where the mate is.
    pub fn probe(&self, flank: Flank, roll: f64) -> impl Fn(&Point3<f64>) -> Gap + '_ {
        let (side, radius) = (
            self.tooth.side(flank),
            1.0 / self.tooth.frame.centrode.curvature,
        );
        let (top, lead) = (side.top(), self.leads_from_middle());
        // Above the tip the side is carried straight on, so that slopes can be measured at the edge.
        let lean = top.normal.y / (top.normal.x.max(0.05) * (1.0 + top.height / radius));
        move |point| {
            let height = (point.x * point.x + point.y * point.y).sqrt() - radius;
            let across = radius * libm::atan2(point.y, point.x) - roll - lead(point.z);
            let above = (height - top.height).max(0.0) * lean;
            let gap = flank.sign() * across - side.at_height(height).across
                + above
                + self.crowning_at(point.z);
            Gap {
                gap,
                beyond: [height - top.height, (-point.z).max(point.z - self.width)],
            }
        }
    }
}
