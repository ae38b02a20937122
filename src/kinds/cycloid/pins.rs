//! Where each pin touches the disc, and how far a clearance lets the disc turn.
//!
//! Every normal passes through the pitch point, so a pin is known by its angle from the eccentric.

use super::Drive;
use crate::numeric::{extent, spaced};
use kurbo::Vec2;
use std::f64::consts::{PI, TAU};

/// The phases in one pitch at which the pins are looked at.
const PHASES: usize = 48;

/// One pin against the disc, with the eccentric on +X.
#[derive(Clone, Copy, Debug)]
pub struct PinContact {
    /// From the pin into the disc.
    pub normal: Vec2,
    /// Of that normal about the disc's axis, mm; positive on the side that drives.
    pub lever: f64,
    /// From the disc's axis to the pin's centre, along the normal, mm.
    depth: f64,
    /// Of the path of the pin's centre round the disc, 1/mm; positive where the disc is convex.
    pub bend: f64,
}

/// Radians that the disc can turn from one side to the other while the eccentric is held.
#[derive(Clone, Copy, Debug)]
pub struct FreeTurn {
    pub least: f64,
    pub most: f64,
    /// By how much the place of one side varies.
    pub uneven: f64,
}

impl PinContact {
    /// The turn of the disc that closes a `gap`, to the second order. `None` if the pin only draws away.
    fn closes_at(&self, gap: f64) -> Option<f64> {
        let second = -0.5 * self.depth * (1.0 + self.bend * self.depth);
        let square = self.lever * self.lever + 4.0 * second * gap;
        (self.lever > 0.0 && square > 0.0).then(|| 2.0 * gap / (self.lever + square.sqrt()))
    }
}

impl Drive<'_> {
    /// The angles of the first pin, through one pitch.
    pub(super) fn phases(&self) -> impl Iterator<Item = f64> + use<> {
        spaced(0.0, TAU / f64::from(self.spec.pins), PHASES).take(PHASES)
    }

    /// Every pin, with the first at the angle `phase`.
    pub(super) fn contacts(&self, phase: f64) -> impl Iterator<Item = PinContact> + use<> {
        let (count, k, radius, eccentricity) = (
            f64::from(self.spec.pins),
            self.shortening(),
            self.spec.circle_radius,
            self.spec.eccentricity,
        );
        (0..self.spec.pins).map(move |pin| {
            let outwards = Vec2::from_angle(phase + TAU * f64::from(pin) / count);
            let to_the_pitch_point = Vec2::new(k, 0.0) - outwards;
            let (normal, arm) = (
                to_the_pitch_point.normalize(),
                radius * outwards - Vec2::new(eccentricity, 0.0),
            );
            let bend = (1.0 + count * k * k - k * (count + 1.0) * outwards.x)
                / (radius * to_the_pitch_point.hypot().powi(3));
            PinContact {
                normal,
                lever: normal.cross(arm),
                depth: arm.dot(normal),
                bend,
            }
        })
    }

    /// `None` if at some phase no pin stops the disc.
    pub(super) fn free_turn(&self) -> Option<FreeTurn> {
        let one_way = |phase: f64| {
            let pins =
                (0..self.spec.discs).flat_map(|disc| self.contacts(phase + PI * f64::from(disc)));
            pins.filter_map(|pin| pin.closes_at(self.spec.clearance))
                .reduce(f64::min)
        };
        // The other way is the mirror image.
        let turns: Vec<[f64; 2]> = self
            .phases()
            .map(|phase| Some([one_way(phase)?, one_way(-phase)?]))
            .collect::<Option<_>>()?;
        let [least, most] = extent(turns.iter().map(|[one, other]| one + other))?;
        let [first, last] = extent(turns.iter().map(|turn| turn[0]))?;
        Some(FreeTurn {
            least,
            most,
            uneven: last - first,
        })
    }

    /// Of the largest pin that leaves the disc no edge: the tightest convex bend of the pins' path, mm.
    pub(super) fn largest_pin_radius(&self) -> f64 {
        let (count, k) = (f64::from(self.spec.pins), self.shortening());
        self.spec.circle_radius
            * match k > (count - 2.0) / (2.0 * count - 1.0) {
                true => (27.0 * (1.0 - k * k) * (count - 1.0) / (count + 1.0).powi(3)).sqrt(),
                false => (1.0 + k).powi(2) / (count * k + 1.0),
            }
    }

    pub(super) fn is_undercut(&self) -> bool {
        self.cutting_radius() >= self.largest_pin_radius()
    }

    /// mm; negative where they overlap.
    pub(super) fn room_between_the_pins(&self) -> f64 {
        2.0 * (self.spec.circle_radius * (PI / f64::from(self.spec.pins)).sin()
            - self.spec.pin_radius)
    }
}
