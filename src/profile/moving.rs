//! A profile point with its rates as [`Dual`] numbers, for carrying a curve through any smooth map.

use super::{Centrode, ProfilePoint};
use crate::dual::Dual;
use kurbo::Vec2;

/// A [`ProfilePoint`] whose first variable is its piece's parameter.
#[derive(Clone, Copy, Debug)]
pub struct MovingPoint<const N: usize> {
    pub across: Dual<N>,
    pub height: Dual<N>,
    /// Along the centrode and towards the tip. It may have any length.
    pub normal: [Dual<N>; 2],
}

impl ProfilePoint {
    /// With a unit normal.
    pub fn moving<const N: usize>(&self, centrode: Centrode) -> MovingPoint<N> {
        let across_rate = -self.speed * self.normal.y / centrode.stretch(self.height);
        let angle_rate = self.turn + centrode.curvature * across_rate;
        MovingPoint {
            across: Dual::varying(self.across, 0, across_rate),
            height: Dual::varying(self.height, 0, self.speed * self.normal.x),
            normal: [
                Dual::varying(self.normal.x, 0, -self.normal.y * angle_rate),
                Dual::varying(self.normal.y, 0, self.normal.x * angle_rate),
            ],
        }
    }
}

impl<const N: usize> MovingPoint<N> {
    /// As a point of the curve along which the variables change at these `rates`.
    pub fn point(&self, centrode: Centrode, rates: [f64; N]) -> ProfilePoint {
        let [across, height, x, y] = [self.across, self.height, self.normal[0], self.normal[1]]
            .map(|dual| dual.along(rates));
        let normal = Vec2::new(x.value, y.value);
        let (unit, stretch) = (
            normal / normal.hypot2().sqrt(),
            centrode.stretch(height.value),
        );
        let angle_rate = normal.cross(Vec2::new(x.slopes[0], y.slopes[0])) / normal.hypot2();
        ProfilePoint {
            across: across.value,
            height: height.value,
            normal: unit,
            speed: unit.cross(Vec2::new(stretch * across.slopes[0], height.slopes[0])),
            turn: angle_rate - centrode.curvature * across.slopes[0],
        }
    }
}
