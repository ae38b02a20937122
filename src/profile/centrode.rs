//! The circle or line that a profile is measured from, and that rolls on another.

use kurbo::{Point, Vec2};

/// A circle or a straight line.
///
/// Its local plane has the origin on it, x along it and y towards the teeth's tips, so the axis
/// lies at `(0, -1 / curvature)`. The formulas hold without loss as the curvature goes to zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Centrode {
    /// 1/mm: positive for an external gear, zero for a rack, negative for a ring.
    pub curvature: f64,
}

impl Centrode {
    pub const LINE: Self = Self { curvature: 0.0 };

    pub fn is_line(self) -> bool {
        self.curvature == 0.0
    }

    pub fn is_ring(self) -> bool {
        self.curvature < 0.0
    }

    /// The length at `height` of what is one unit long on the centrode.
    pub fn stretch(self, height: f64) -> f64 {
        1.0 + self.curvature * height
    }

    /// The distance from the axis at `height`; a line has none.
    pub fn radius_at(self, height: f64) -> Option<f64> {
        (!self.is_line()).then(|| (1.0 / self.curvature + height).abs())
    }

    /// The height at `radius` from the axis; a line has none.
    pub fn height_at(self, radius: f64) -> Option<f64> {
        (!self.is_line()).then(|| radius.copysign(self.curvature) - 1.0 / self.curvature)
    }

    /// The centrode `height` above this one, about the same axis.
    pub fn raised(self, height: f64) -> Self {
        Self {
            curvature: self.curvature / self.stretch(height),
        }
    }

    /// The place in the local plane, and the unit vector there in which height grows.
    pub fn locate(self, across: f64, height: f64) -> (Point, Vec2) {
        if self.is_line() {
            return (Point::new(across, height), Vec2::new(0.0, 1.0));
        }
        let (sin, cos) = libm::sincos(0.5 * self.curvature * across);
        let up = Vec2::new(2.0 * sin * cos, 1.0 - 2.0 * sin * sin);
        let radius = self.curvature.recip();
        let foot = Point::new(up.x * radius, -2.0 * sin * sin * radius);
        (foot + height * up, up)
    }

    /// The reverse of [`locate`](Self::locate): `(across, height, up)`, within half a turn.
    pub fn measure(self, point: Point) -> (f64, f64, Vec2) {
        if self.is_line() {
            return (point.x, point.y, Vec2::new(0.0, 1.0));
        }
        let spoke = Vec2::new(self.curvature * point.x, self.stretch(point.y));
        let length = spoke.hypot2().sqrt().max(f64::MIN_POSITIVE);
        let height = (2.0 * point.y + self.curvature * point.to_vec2().hypot2()) / (1.0 + length);
        (
            libm::atan2(spoke.x, spoke.y) / self.curvature,
            height,
            spoke / length,
        )
    }
}

/// A direction given as (along, up) where height grows towards `up`, in the local plane.
pub fn into_plane(direction: Vec2, up: Vec2) -> Vec2 {
    Vec2::new(
        direction.x * up.y + direction.y * up.x,
        direction.y * up.y - direction.x * up.x,
    )
}

/// The reverse of [`into_plane`].
pub fn out_of_plane(direction: Vec2, up: Vec2) -> Vec2 {
    Vec2::new(direction.cross(up), direction.dot(up))
}
