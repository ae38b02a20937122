//! The two working cylinders where they touch on the line of centres, and the force and the loss there.

use crate::profile::Flank;
use crate::spec::Mounting;
use nalgebra::{Isometry3, Point3, Vector3};
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::f64::consts::PI;

/// Lengths are mm and angles radians. Pairs are the pinion's and the wheel's.
#[derive(Clone, Copy, Debug)]
pub struct PitchPoint {
    pub radii: [f64; 2],
    /// Positive is right-hand.
    pub helices: [f64; 2],
    /// Normal.
    pub pressure_angle: f64,
    /// On the wheel's axis.
    pub z: f64,
    pub friction: f64,
}

/// The part of the power that the mesh passes on.
#[skip_serializing_none]
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Efficiency {
    pub friction: f64,
    /// With the pinion driving, and with the wheel.
    pub forward: f64,
    pub backward: f64,
    /// The friction from which the wheel cannot drive, if there is one.
    pub locking_friction: Option<f64>,
}

impl PitchPoint {
    pub fn centre_distance(&self) -> f64 {
        self.radii[0] + self.radii[1]
    }

    /// With the sign of the steeper helix.
    pub fn shaft_angle(&self) -> f64 {
        self.helices[0] + self.helices[1]
    }

    /// From the frame of a pinion of this `width`, before it is turned, to the wheel's.
    pub fn pose(&self, width: f64, mounting: &Mounting) -> Isometry3<f64> {
        let angle = self.shaft_angle() + mounting.shaft_angle_error * self.shaft_angle().signum();
        Isometry3::translation(
            self.centre_distance() + mounting.centre_distance_error,
            0.0,
            self.z - mounting.axial_error,
        ) * Isometry3::rotation(-angle * Vector3::x())
            * Isometry3::rotation(PI * Vector3::z())
            * Isometry3::translation(0.0, 0.0, -0.5 * width)
    }

    /// How fast each surface moves along the teeth, away from the other, for each unit that both move square to them.
    fn slips(&self) -> [f64; 2] {
        self.helices
            .map(|helix| helix.tan() * self.shaft_angle().signum())
    }

    /// m/s, at so many turns of the pinion a minute.
    pub fn sliding_speed(&self, rpm: f64) -> f64 {
        PI * rpm * self.radii[0] / 30e3 * self.helices[0].cos() * self.slips().iter().sum::<f64>()
    }

    pub fn efficiency(&self) -> Efficiency {
        let (cos, slips) = (self.pressure_angle.cos(), self.slips());
        let driven_by = |driver: usize| {
            ((cos - self.friction * slips[1 - driver]) / (cos + self.friction * slips[driver]))
                .clamp(0.0, 1.0)
        };
        Efficiency {
            friction: self.friction,
            forward: driven_by(0),
            backward: driven_by(1),
            locking_friction: (slips[0] > 0.0).then(|| cos / slips[0]),
        }
    }

    /// The point, and the direction in which the pinion's `flank` pushes and drags the wheel there.
    pub fn line_of_force(&self, flank: Flank) -> (Point3<f64>, Vector3<f64>) {
        let ((sin, cos), (parting, pushing)) =
            (self.helices[1].sin_cos(), self.pressure_angle.sin_cos());
        let (square, along) = (Vector3::new(0.0, -cos, sin), Vector3::new(0.0, sin, cos));
        let in_the_plane = pushing * square + self.friction * self.shaft_angle().signum() * along;
        (
            Point3::new(self.radii[1], 0.0, self.z),
            flank.sign() * in_the_plane - parting * Vector3::x(),
        )
    }
}
