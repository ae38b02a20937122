//! Cylindrical gears as surfaces for the solver.

use super::{Patch, Probe, Reading, Surfaces};
use crate::envelope::Motion;
use crate::gear::Gear;
use crate::profile::{Flank, Piece};
use crate::spec::Mounting;
use nalgebra::{Isometry3, Point3, Vector3};

impl Gear {
    /// How far the section at `z` has advanced from the one at mid-face, in mm of the reference circle.
    pub fn lead_from_middle(&self, z: f64) -> f64 {
        self.lead_at(z) - self.lead_at(0.5 * self.width)
    }

    /// One side of one tooth of an external gear as a probe, crowning included.
    ///
    /// Points are in the gear's own frame, but the gear is turned so that the tooth's section at
    /// mid-face is `roll` mm of the reference circle anticlockwise from +X.
    pub fn probe(&self, flank: Flank, roll: f64) -> impl Fn(&Point3<f64>) -> Reading + '_ {
        let (side, radius) = (self.tooth.side(flank), 1.0 / self.tooth.frame.centrode.curvature);
        let (top, (sin, cos)) = (side.top(), (roll / radius).sin_cos());
        move |point| {
            let height = (point.x * point.x + point.y * point.y).sqrt() - radius;
            let across = radius * (point.y * cos - point.x * sin).atan2(point.x * cos + point.y * sin)
                - self.lead_from_middle(point.z);
            // Above the tip the side is carried straight on, so that slopes can be measured at the edge.
            let above =
                (height - top.height).max(0.0) * top.normal.y / (top.normal.x.max(0.05) * (1.0 + top.height / radius));
            let gap = flank.sign() * across - side.at_height(height).across + above + self.crown_at(point.z);
            Reading { gap, beyond: [height - top.height, (-point.z).max(point.z - self.width)] }
        }
    }
}

/// A pair as it is mounted, in the pinion's frame: its axis is Z, and its face runs from 0 to its width.
/// The wheel's face is centred on it before the errors. Rolls are those of the sections at mid-face.
pub struct Assembly<'a> {
    pub gears: [&'a Gear; 2],
    pub motion: Motion,
    /// The wheel's tilt and axial place.
    error: Isometry3<f64>,
    /// The `z` range that the two faces share.
    pub face: [f64; 2],
    /// The pinion's `z` at the wheel's `z = 0`.
    pub wheel_start: f64,
}

impl<'a> Assembly<'a> {
    /// `motion` has the centre distance's error in it already; `pressure_angle` sets the plane of action.
    pub fn new(gears: [&'a Gear; 2], motion: Motion, mounting: &Mounting, pressure_angle: f64) -> Self {
        let [pinion, wheel] = gears;
        let wheel_start = 0.5 * (pinion.width - wheel.width) + mounting.axial_error;
        let pitch_point = Point3::new(motion.scale / motion.tool.centrode.curvature, 0.0, 0.5 * pinion.width);
        // Either error, if positive, closes the drive flanks towards +Z.
        let across_the_plane = Vector3::new(pressure_angle.cos(), -pressure_angle.sin(), 0.0);
        let tilt = mounting.misalignment * across_the_plane - mounting.shaft_angle_error * Vector3::y();
        let error = Isometry3::rotation_wrt_point(nalgebra::UnitQuaternion::new(tilt), pitch_point)
            * Isometry3::translation(0.0, 0.0, wheel_start);
        Self {
            gears,
            motion,
            error,
            face: [wheel_start.max(0.0), (wheel_start + wheel.width).min(pinion.width)],
            wheel_start,
        }
    }

    /// One `piece` of the wheel's side, between two of the pinion's `z`, against the pinion's tooth at `roll`.
    pub fn surfaces<'b>(
        &'b self,
        flank: Flank,
        piece: &'b Piece,
        roll: f64,
        [from, to]: [f64; 2],
    ) -> Surfaces<impl Patch + 'b, impl Probe + 'b> {
        let [pinion, wheel] = self.gears;
        let frame = wheel.tooth.frame;
        // The tooth behind the pinion's is the one that its coast side meets.
        let placed = self.motion.placements(if flank == Flank::Drive { roll } else { roll - frame.pitch })[1];
        // A section's lead runs with `across` on an external gear, and against it otherwise.
        let lead_sign = if frame.centrode.curvature > 0.0 { 1.0 } else { -1.0 };
        let patch = move |[u, v]: [f64; 2]| {
            let (point, z) = (piece.at(u), from + v * (to - from) - self.wheel_start);
            let across = flank.sign() * (point.across - wheel.crown_at(z)) + lead_sign * wheel.lead_from_middle(z);
            let position = placed * frame.position(across, point.height);
            self.error * Point3::new(position.x, position.y, z)
        };
        Surfaces { patch, probe: pinion.probe(flank, roll), steps: [piece.steps / 2, 4], size: pinion.module }
    }
}
