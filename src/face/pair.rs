//! A pinion on a face gear: where they touch at each roll, solved on the two surfaces.
//!
//! The frame is the gear's at rest. The pinion's axis runs along +X above the pitch plane. `roll`
//! is how far it has turned, in mm of its reference circle, from having a tooth straight down; that
//! tooth then moves towards +Y and drives the gear anticlockwise.

use super::flank::WorkingFlank;
use crate::contact::{Neighbourhood, Patch, Probe, Reading, Surfaces, Touch};
use crate::gear::Gear;
use crate::profile::Flank;
use crate::spec::Mounting;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};
use std::f64::consts::FRAC_PI_2;

/// The drive flanks at their nearest.
#[derive(Clone, Copy, Debug)]
pub struct FaceContact {
    pub roll: f64,
    /// How far the pinion must turn on to touch, in mm of its reference circle.
    pub gap: f64,
    /// From the gear's axis.
    pub radius: f64,
    /// Above the gear's pitch plane.
    pub height: f64,
    /// Above the pinion's reference circle.
    pub pinion_height: f64,
    pub position: Point3<f64>,
    /// The unit normal out of the pinion.
    pub normal: Vector3<f64>,
    /// The lever of the normal force about the pinion's axis, mm.
    pub lever: f64,
    /// Its directions are in the pinion's frame.
    pub about: Neighbourhood,
    /// Radians from the radial direction to the major axis, positive where that rises outwards.
    pub ellipse_angle: f64,
    /// The sliding speed over the pitch-line speed.
    pub sliding: f64,
}

/// The two gears in place.
#[derive(Clone, Debug)]
pub struct Pair {
    pub pinion: Gear,
    /// The gear's drive and coast flanks.
    pub flanks: [WorkingFlank; 2],
    /// The gear's.
    pub pitch_radius: f64,
    /// From the pinion's own frame, before it is turned.
    placement: Isometry3<f64>,
    /// The gear's angle at roll 0.
    phase: f64,
    /// The coast flanks mirror the drive flanks.
    pub is_symmetric: bool,
}

/// From the pinion's own frame to the gear's, with its axis `height` up and its face beginning at `start`.
pub fn pinion_placement(height: f64, start: f64, mounting: &Mounting) -> Isometry3<f64> {
    Isometry3::translation(0.0, mounting.centre_distance_error, height - mounting.axial_error)
        * Isometry3::rotation((FRAC_PI_2 - mounting.shaft_angle_error) * Vector3::y())
        * Isometry3::translation(0.0, 0.0, start)
}

impl Pair {
    pub fn new(
        pinion: &Gear,
        flanks: [WorkingFlank; 2],
        pitch_radius: f64,
        placement: Isometry3<f64>,
        is_symmetric: bool,
    ) -> Self {
        let offset = placement.translation.y;
        let is_symmetric = is_symmetric && pinion.tooth.is_symmetric() && offset == 0.0;
        Self { pinion: pinion.clone(), flanks, pitch_radius, placement, phase: offset / pitch_radius, is_symmetric }
    }

    pub fn pitch(&self) -> f64 {
        self.pinion.tooth.frame.pitch
    }

    pub fn flank(&self, flank: Flank) -> &WorkingFlank {
        &self.flanks[usize::from(flank == Flank::Coast)]
    }

    /// From the tooth on +X, turned to meet `flank` of the pinion's tooth at `roll`, to the pinion's frame.
    fn tooth_to_pinion(&self, flank: Flank, roll: f64) -> Isometry3<f64> {
        let angle = self.phase + (roll + 0.5 * flank.sign() * self.pitch()) / self.pitch_radius;
        self.placement.inverse() * UnitQuaternion::new(angle * Vector3::z())
    }

    /// The pinion's working flank. Its fillet, which the gear's tips pass closely, would be a second dip in the gap.
    fn probe(&self, flank: Flank, roll: f64) -> impl Probe {
        let (side, whole) = (self.pinion.tooth.side(flank), self.pinion.probe(flank, roll));
        let depth = side.top().height - side.flank().map_or(side.bottom(), |[foot, _]| foot).height;
        move |point| {
            let Reading { gap, beyond: [tip, face] } = whole(point);
            Reading { gap, beyond: [tip.max(-tip - depth), face] }
        }
    }

    fn surfaces(&self, flank: Flank, roll: f64) -> Surfaces<impl Patch, impl Probe> {
        let (placed, side) = (self.tooth_to_pinion(flank, roll), self.flank(flank));
        let steps = side.tool().pieces().iter().map(|piece| piece.steps).sum::<usize>() / 3;
        Surfaces {
            patch: move |at| placed * side.at(at),
            probe: self.probe(flank, roll),
            steps: [steps.clamp(4, 24), 4],
            size: self.pinion.module,
        }
    }

    /// The nearest approach of one pair of teeth.
    pub fn nearest(&self, flank: Flank, roll: f64) -> Option<Touch> {
        self.surfaces(flank, roll).nearest()
    }

    /// The nearest approach on one cylinder of the gear.
    pub fn nearest_at(&self, flank: Flank, roll: f64, radius: f64) -> Option<Touch> {
        let [inner, outer] = self.flank(flank).radii();
        let v = Some((radius - inner) / (outer - inner)).filter(|v| (-1e-9..=1.0 + 1e-9).contains(v))?;
        self.surfaces(flank, roll).nearest_at(v.clamp(0.0, 1.0))
    }

    /// Whether a touch is on a tip or a foot, and on an end of the teeth, rather than between tangent flanks.
    pub fn on_edge(&self, flank: Flank, roll: f64, touch: &Touch) -> [bool; 2] {
        let about = self.about(flank, roll, touch, self.probe(flank, roll));
        // The patch that `about` measures has no edges of its own; here the solver sees the real ones.
        let is_inside = touch.at.iter().all(|at| (at - 0.5).abs() < 0.5 - 1e-5);
        if is_inside { about.on_edge } else { self.surfaces(flank, roll).about(touch).on_edge }
    }

    /// The gear's flank against `probe` about a touch, on a patch whose parameters are smooth there.
    fn about(&self, flank: Flank, roll: f64, touch: &Touch, probe: impl Probe) -> Neighbourhood {
        let (placed, side, size) = (self.tooth_to_pinion(flank, roll), self.flank(flank), self.pinion.module);
        let (radius, height) = side.origin(touch.at);
        let piece = &side.tool().pieces()[side.tool().index_at(height)];
        let patch = |[u, v]: [f64; 2]| placed * side.made_by(radius + (v - 0.5) * size, piece.at(u));
        Surfaces { patch, probe, steps: [1, 1], size }.about(&Touch { at: [piece.at_height(height).0, 0.5], ..*touch })
    }

    /// Everything about a touch of the drive flanks.
    pub fn contact(&self, roll: f64, touch: &Touch) -> FaceContact {
        let mut about = self.about(Flank::Drive, roll, touch, self.probe(Flank::Drive, roll));
        about.on_edge = self.on_edge(Flank::Drive, roll, touch);
        let (position, axis) = (self.placement * touch.position, self.placement * about.major_axis);
        let (radius, own) = (position.xy().coords.norm(), 1.0 / self.pinion.tooth.frame.centrode.curvature);
        let outwards = axis.xy().dot(&position.xy().coords) / radius;
        let [pinion, gear] =
            [self.placement * Vector3::z().cross(&touch.position.coords), Vector3::z().cross(&position.coords)];
        FaceContact {
            roll,
            gap: touch.gap,
            radius,
            height: position.z,
            pinion_height: touch.position.xy().coords.norm() - own,
            position,
            normal: self.placement * about.normal,
            lever: touch.position.coords.cross(&about.normal).z.abs(),
            about,
            ellipse_angle: outwards.abs().min(1.0).acos().copysign(axis.z * outwards),
            sliding: (pinion / own - gear / self.pitch_radius).norm(),
        }
    }

    /// The principal curvatures of the pinion's flank and of the gear's at a contact, least first, convex positive.
    pub fn principal_curvatures(&self, contact: &FaceContact) -> Option<[[f64; 2]; 2]> {
        let (touch, normal) = (self.nearest_at(Flank::Drive, contact.roll, contact.radius)?, contact.about.normal);
        let plane = |point: &Point3<f64>| Reading { gap: normal.dot(&(point - touch.position)), beyond: [-1.0; 2] };
        let profile = self.pinion.tooth.side(Flank::Drive).at_height(contact.pinion_height);
        let lead = 8.0 * self.pinion.crowning / self.pinion.width.powi(2)
            * contact.lever
            * self.pinion.tooth.frame.centrode.curvature;
        let pinion = [lead.min(profile.curvature()), lead.max(profile.curvature())];
        Some([pinion, self.about(Flank::Drive, contact.roll, &touch, plane).curvatures])
    }
}
