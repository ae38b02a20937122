//! A worm or a helical pinion across its wheel, for the contact analysis. A station is the wheel's `z`.

use super::pitch_point::PitchPoint;
use super::worm::ThreadInAPlane;
use crate::contact::{ContactPoint, Friction, Mating, Nearest, RollSearch};
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::kinds::pinion_on_wheel::PinionOnWheel;
use crate::part::Crossing;
use crate::profile::{Flank, Frame};
use nalgebra::{Point3, Vector3};

/// Rolls in one pitch at which the contact is solved.
const PHASES: usize = 10;
/// Modules of gap, more than any error of transmission, at which the teeth have parted.
const PARTED: f64 = 0.02;

#[derive(Debug)]
pub struct PassingAxes {
    pub gears: PinionOnWheel,
    pub pitch_point: PitchPoint,
    /// The roll, to either side of the pitch point, within which the teeth can meet.
    pub reach: f64,
    /// Whether the pair is the same when it is turned over about the line of centres.
    pub is_symmetric: bool,
    /// For a picture of a worm.
    pub thread: Option<ThreadInAPlane>,
}

impl PassingAxes {
    /// The roll at which the pinion's `flank` passes the pitch point.
    pub fn pitch_roll(&self, flank: Flank) -> f64 {
        let tooth = &self.gears.pinion.tooth;
        let height = self.pitch_point.radii[0] - 1.0 / tooth.frame.centrode.curvature;
        -flank.sign() * tooth.side(flank).at_height(height).across / self.gears.scale()
    }
}

impl Mating for PassingAxes {
    /// It has the wheel's pitch.
    fn frame(&self) -> Frame {
        Frame::external(self.gears.pitch, self.gears.pinion.tooth.frame.teeth)
    }

    fn module(&self) -> f64 {
        self.gears.pinion.module
    }

    fn scale(&self) -> f64 {
        1.0
    }

    fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    fn stations(&self, flank: Flank) -> [f64; 2] {
        self.gears.flank(flank).ends()
    }

    fn pitch_station(&self) -> f64 {
        self.pitch_point.z
    }

    fn search(&self, flank: Flank) -> Result<RollSearch> {
        let origin = self.pitch_roll(flank);
        Ok(RollSearch {
            origin,
            steps: PHASES,
            windows: vec![[origin - self.reach, origin + self.reach]],
            parted: PARTED * self.module(),
        })
    }

    fn touches(&self, flank: Flank, roll: f64) -> Result<Vec<Nearest>> {
        self.gears.touches(flank, roll)
    }

    fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>> {
        self.gears.touch_at(flank, roll, station)
    }

    fn on_edge(&self, flank: Flank, roll: f64, nearest: &Nearest) -> Result<[bool; 2]> {
        Ok(self.gears.about(flank, roll, &nearest.touch)?.on_edge)
    }

    fn contact(&self, roll: f64, nearest: &Nearest) -> Result<ContactPoint> {
        self.gears.contact(roll, &nearest.touch)
    }

    fn locate(&self, contact: &ContactPoint) -> Result<ContactFigures> {
        let on_the_pinion = self.gears.axes.pinion.inverse() * contact.position;
        Ok(ContactFigures {
            along_pinion_axis: Some(on_the_pinion.z),
            ..self.gears.axes.locate(contact)
        })
    }

    /// The wheel's, since the slices are its planes.
    fn helix(&self) -> f64 {
        self.gears.axes.slicing.slant(self.pitch_point.z)
    }

    fn lead(&self, station: f64) -> f64 {
        self.gears.axes.slicing.twist.at(station) / self.gears.axes.rates[1]
    }

    fn line_of_force(&self, flank: Flank) -> Option<(Point3<f64>, Vector3<f64>)> {
        Some(self.pitch_point.line_of_force(flank))
    }

    fn friction(&self) -> Option<Friction> {
        Some(Friction {
            coefficient: self.pitch_point.friction,
            efficiency: self.pitch_point.efficiency().forward,
        })
    }

    fn crossing(&self, station: f64) -> Option<Box<dyn Crossing>> {
        Some(Box::new(ThreadInAPlane {
            z: station,
            ..self.thread?
        }))
    }
}
