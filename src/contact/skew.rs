//! What a touch means on a pair whose axes are not parallel. The frame is the wheel's, at rest.

use super::{ContactPoint, Neighbourhood, Touch};
use crate::figures::ContactFigures;
use crate::part::Slicing;
use kurbo::Vec2;
use nalgebra::{Isometry3, Point3, Vector3};

#[derive(Clone, Copy, Debug)]
pub struct SkewAxes {
    /// From the pinion's own frame, before it is turned, to the wheel's.
    pub pinion: Isometry3<f64>,
    /// The wheel's, whose stations are the pair's.
    pub slicing: Slicing,
    /// The radians that the pinion and the wheel turn about their own +Z, for each mm of roll.
    pub rates: [f64; 2],
}

impl SkewAxes {
    /// A `direction` at a `position`, as it is seen from the side: `(station, height)`.
    fn seen(&self, position: &Point3<f64>, direction: &Vector3<f64>) -> Vec2 {
        let in_the_meridian = Vec2::new(
            direction.xy().dot(&position.xy().coords.normalize()),
            direction.z,
        );
        Vec2::new(
            in_the_meridian.dot(self.slicing.along),
            in_the_meridian.dot(self.slicing.up),
        )
    }

    /// From a `touch` in the pinion's frame, which is at this `height` on the pinion.
    pub fn contact(
        &self,
        roll: f64,
        touch: &Touch,
        about: Neighbourhood,
        height: f64,
    ) -> ContactPoint {
        let (position, normal, major) = (
            self.pinion * touch.position,
            self.pinion * about.normal,
            self.pinion * about.major_axis,
        );
        let place = self.slicing.place_of(position.x, position.y, position.z);
        let from_the_side = [major, normal.cross(&major)].map(|axis| self.seen(&position, &axis));
        let [pinion, wheel] = [
            self.pinion * Vector3::z().cross(&touch.position.coords),
            Vector3::z().cross(&position.coords),
        ];
        ContactPoint {
            roll,
            gap: touch.gap,
            station: place.x,
            heights: [height, place.y],
            position,
            normal,
            lever: touch.position.coords.cross(&about.normal).z.abs(),
            about,
            ellipse_angle: from_the_side[0]
                .x
                .abs()
                .min(1.0)
                .acos()
                .copysign(from_the_side[0].y * from_the_side[0].x),
            from_the_side,
            sliding: (pinion * self.rates[0] - wheel * self.rates[1]).norm(),
        }
    }

    /// Where a contact is on the wheel.
    pub fn locate(&self, contact: &ContactPoint) -> ContactFigures {
        ContactFigures {
            radius: Some(contact.position.xy().coords.norm()),
            z: contact.position.z,
            cone_distance: self.slicing.is_of_cones().then_some(contact.station),
            height: self.slicing.is_of_cones().then_some(contact.heights[1]),
            pressure_angle: Some(
                (-self.seen(&contact.position, &contact.normal).y)
                    .clamp(-1.0, 1.0)
                    .asin()
                    .to_degrees(),
            ),
            ..ContactFigures::default()
        }
    }
}
