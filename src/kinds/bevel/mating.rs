//! Two bevel gears, as surfaces for the contact analysis.
//!
//! The frame is the wheel's at rest, a station is a cone distance, and a roll is in mm of the mean pitch circles. The
//! pinion's axis leans from +Z towards +X. At roll 0 it has a tooth on the pitch line; that tooth then moves towards
//! -Y, and drives the wheel clockwise.

use super::cones::PitchCones;
use super::flank::BevelFlank;
use crate::contact::{
    ContactPoint, Mating, Nearest, Parametric, Probe, RollSearch, SkewAxes, Surfaces, Touch,
    as_a_matrix,
};
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::part::{Crossing, Slicing};
use crate::profile::{Flank, Frame};
use crate::spec::Mounting;
use kurbo::{Affine, Point};
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};
use std::f64::consts::PI;

/// Rolls in one pitch at which the contact is solved.
const PHASES: usize = 10;
/// Modules of gap, more than any error of transmission, at which the teeth have parted.
const PARTED: f64 = 0.02;
/// Pitches to either side of the pitch point within which the longest teeth meet, apart from their spiral.
const LONGEST_PATH: f64 = 2.5;
/// The part of the face by which a station may lie past its end, by rounding.
const ROUNDING: f64 = 1e-9;

/// From the pinion's own frame, before it is turned, to the wheel's.
pub fn pose(shaft_angle: f64, mounting: &Mounting) -> Isometry3<f64> {
    Isometry3::translation(0.0, mounting.centre_distance_error, -mounting.axial_error)
        * Isometry3::rotation((shaft_angle + mounting.shaft_angle_error) * Vector3::y())
        * Isometry3::rotation(PI * Vector3::z())
        * Isometry3::translation(0.0, 0.0, mounting.pinion_axial_error)
}

/// The two gears in place.
#[derive(Debug)]
pub struct MeetingCones {
    pub pair: PitchCones,
    /// The pinion's drive and coast flanks, and the wheel's.
    pub flanks: [[BevelFlank; 2]; 2],
    /// The pinion's.
    pub slicing: Slicing,
    pub axes: SkewAxes,
    /// The pinion's pose without errors.
    pub designed: Isometry3<f64>,
    pub is_symmetric: bool,
    /// If the gap is the same all along the teeth: the part of the face at which the tips are longest, and inside both.
    pub telling_section: Option<f64>,
}

impl MeetingCones {
    /// How far the pinion's tooth and the wheel's that meets its `flank` have turned from +X at a `roll`.
    pub fn angles(&self, flank: Flank, roll: f64) -> [f64; 2] {
        // An offset between the axes carries the wheel round with it.
        let wheel = roll + 0.5 * flank.sign() * self.frame().pitch - self.axes.pinion.translation.y;
        [roll * self.axes.rates[0], wheel * self.axes.rates[1]]
    }

    /// The roll at which the pinion's flank passes the pitch point.
    pub fn pitch_roll(&self, flank: Flank) -> f64 {
        -flank.sign() * self.flanks[0][flank as usize].mean_point().1 / self.axes.rates[0]
    }

    /// How far to either side of that the teeth may meet.
    pub fn reach(&self) -> f64 {
        let spiral = self
            .pair
            .stations
            .iter()
            .map(|&station| self.lead(station).abs())
            .fold(0.0, f64::max);
        (spiral + LONGEST_PATH * self.frame().pitch).min(spiral + 0.5 * PI / self.axes.rates[0])
    }

    fn surfaces(&self, flank: Flank, roll: f64) -> Surfaces<impl Parametric, impl Probe> {
        let ([pinion, wheel], [turned, driven]) = (
            self.flanks.each_ref().map(|sides| &sides[flank as usize]),
            self.angles(flank, roll),
        );
        let placed =
            as_a_matrix(self.axes.pinion.inverse() * UnitQuaternion::new(driven * Vector3::z()));
        Surfaces {
            patch: move |at| placed * wheel.at(at),
            probe: pinion.probe(turned, 1.0 / self.axes.rates[0]),
            steps: [wheel.steps(), 4],
            size: self.module(),
        }
    }

    /// Each flank is one patch.
    fn on_the_flank(&self, touch: Touch) -> Nearest {
        Nearest {
            touch,
            piece: 0,
            stretch: self.pair.stations,
        }
    }
}

impl Mating for MeetingCones {
    fn frame(&self) -> Frame {
        Frame::external(
            self.pair.crown_pitch() * self.pair.mean(),
            self.pair.cones[0].teeth,
        )
    }

    fn module(&self) -> f64 {
        self.pair.mean_normal_module()
    }

    fn scale(&self) -> f64 {
        1.0
    }

    fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    fn stations(&self, _: Flank) -> [f64; 2] {
        self.pair.stations
    }

    fn pitch_station(&self) -> f64 {
        self.pair.mean()
    }

    fn search(&self, flank: Flank) -> Result<RollSearch> {
        let (origin, reach) = (self.pitch_roll(flank), self.reach());
        Ok(RollSearch {
            origin,
            steps: PHASES,
            windows: vec![[origin - reach, origin + reach]],
            parted: PARTED * self.module(),
        })
    }

    fn touches(&self, flank: Flank, roll: f64) -> Result<Vec<Nearest>> {
        let surfaces = self.surfaces(flank, roll);
        let nearest = self
            .telling_section
            .map_or_else(|| surfaces.nearest(), |part| surfaces.nearest_at(part))?;
        Ok(Vec::from_iter(
            nearest.map(|touch| self.on_the_flank(touch)),
        ))
    }

    fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>> {
        let part = (station - self.pair.stations[0]) / self.pair.width();
        if !(-ROUNDING..=1.0 + ROUNDING).contains(&part) {
            return Ok(None);
        }
        Ok(self
            .surfaces(flank, roll)
            .nearest_at(part.clamp(0.0, 1.0))?
            .map(|touch| self.on_the_flank(touch)))
    }

    fn on_edge(&self, flank: Flank, roll: f64, nearest: &Nearest) -> Result<[bool; 2]> {
        Ok(self.surfaces(flank, roll).about(&nearest.touch)?.on_edge)
    }

    fn contact(&self, roll: f64, Nearest { touch, .. }: &Nearest) -> Result<ContactPoint> {
        let height = self
            .slicing
            .place_of(touch.position.x, touch.position.y, touch.position.z)
            .y;
        Ok(self.axes.contact(
            roll,
            touch,
            self.surfaces(Flank::Drive, roll).about(touch)?,
            height,
        ))
    }

    fn locate(&self, contact: &ContactPoint) -> Result<ContactFigures> {
        Ok(self.axes.locate(contact))
    }

    fn helix(&self) -> f64 {
        self.pair.spiral_angle()
    }

    fn lead(&self, station: f64) -> f64 {
        self.slicing.twist.at(station) / self.axes.rates[0]
    }

    fn line_of_force(&self, flank: Flank) -> Option<(Point3<f64>, Vector3<f64>)> {
        let (point, _) = self.flanks[0][flank as usize].mean_point();
        let [position, normal] = [point.position, point.normal]
            .map(|[x, y, z]| Vector3::new(x.value, flank.sign() * y.value, z.value));
        Some((
            self.designed * Point3::from(position),
            self.designed * normal.normalize(),
        ))
    }

    fn crossing(&self, station: f64) -> Option<Box<dyn Crossing>> {
        let frame = self.slicing.frame(station, self.pair.cones[0].teeth);
        Some(Box::new(BackCones {
            pinion: frame,
            scale: station / self.pair.mean(),
            lead: self.lead(station),
        }))
    }
}

/// The pinion's back cone rolling on the wheel's, both laid flat.
struct BackCones {
    pinion: Frame,
    /// The pitch here, over the mean one.
    scale: f64,
    lead: f64,
}

impl Crossing for BackCones {
    fn at(&self, roll: f64, point: Point) -> Point {
        Affine::scale(-1.0) * self.pinion.passing(-self.scale * (roll + self.lead)) * point
    }

    fn travel(&self, roll: f64) -> f64 {
        self.scale * (roll + self.lead) + 0.5 * self.pinion.pitch
    }

    fn reach(&self) -> f64 {
        1.5 * self.pinion.pitch
    }
}
