//! Tip relief: a parabola of metal taken off the top of each flank.

use super::{Centrode, ProfilePoint, Side, Tooth};
use kurbo::Vec2;

impl Tooth {
    /// The tooth with `amount` mm off each flank at the height `top`, normal to the transverse profile,
    /// fading to nothing `length` mm below that.
    pub fn with_tip_relief(&self, amount: f64, length: f64, top: f64) -> Option<Self> {
        let (centrode, tip) = (self.frame.centrode, self.tip_height());
        self.rebuilt(tip, |side| {
            let lever = centrode.stretch(top) * side.at_height(top).normal.x.max(0.1);
            side.relieved(
                centrode,
                top - length,
                2.0 * amount / (lever * length * length),
            )
        })
    }
}

impl Side {
    /// The side turned into its metal by `bend / 2 * (height - start)^2` above `start`.
    pub fn relieved(&self, centrode: Centrode, start: f64, bend: f64) -> Option<Self> {
        let upper = self
            .between(start, f64::INFINITY)?
            .map(move |point| relieved(point, centrode, start, bend));
        let lower = self.between(f64::NEG_INFINITY, start)?;
        Self::new([lower.pieces(), upper.pieces()].concat())
    }
}

/// `point` turned into the metal by `bend / 2 * (height - start)^2`.
fn relieved(point: ProfilePoint, centrode: Centrode, start: f64, bend: f64) -> ProfilePoint {
    let ProfilePoint {
        across,
        height,
        normal,
        speed,
        turn,
    } = point;
    let (above, stretch, curvature) =
        (height - start, centrode.stretch(height), centrode.curvature);
    // The tangent of the pressure angle grows by `lean`; a name ending in `_rate` is per parameter.
    let lean = stretch * bend * above;
    let height_rate = speed * normal.x;
    let lean_rate = bend * (stretch + curvature * above) * height_rate;
    let angle_rate = turn - curvature * speed * normal.y / stretch;
    let leaning = Vec2::new(normal.x, normal.y + lean * normal.x);
    let length = leaning.hypot();
    let new_angle_rate = (angle_rate + lean_rate * normal.x * normal.x) / (length * length);
    ProfilePoint {
        across: across - 0.5 * bend * above * above,
        height,
        normal: leaning / length,
        speed: speed * length,
        turn: new_angle_rate + curvature * speed * leaning.y / stretch,
    }
}
