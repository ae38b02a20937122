//! A pinion on a face gear, as surfaces for the contact analysis.
//!
//! The frame is the gear's at rest, and the stations are its own. The pinion's axis runs outwards over the pitch
//! surface, on the +X side. At roll 0 it has a tooth straight down at mid-face; that tooth then moves towards +Y and
//! drives the gear anticlockwise.

use super::cutting::{Cutting, SeenOnASection};
use crate::contact::{ContactPoint, Gap, Mating, Nearest, RollSearch};
use crate::envelope::Motion;
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::kinds::pinion_on_wheel::PinionOnWheel;
use crate::part::{Crossing, Swept};
use crate::profile::{Flank, Frame};
use crate::spec::Mounting;
use nalgebra::{Isometry3, Point3, Vector3};

/// Rolls in one pitch at which the contact is solved.
const PHASES: usize = 10;
/// Modules of gap, more than any error of transmission, at which the teeth have parted.
const PARTED: f64 = 0.02;

/// Where the pinion stands as designed, mm.
#[derive(Clone, Copy, Debug)]
pub struct PinionPlace {
    /// Of its axis over the pitch surface.
    pub height: f64,
    /// Where its face begins along that axis, as [`Cutting::abreast`] measures it.
    pub start: f64,
}

impl PinionPlace {
    /// Where its axis passes the gear's: the `z`, and how far from there its face begins.
    pub fn crossing(self, cutting: &Cutting) -> [f64; 2] {
        let (sin, cos) = (cutting.lie.sin, cutting.lie.cos);
        [
            (cutting.pitch_radius() * cos + self.height) / sin,
            self.start + self.height * cos / sin,
        ]
    }

    /// From the pinion's own frame, before it is turned, to the gear's.
    pub fn pose(self, cutting: &Cutting, mounting: &Mounting) -> Isometry3<f64> {
        let ([z, start], lie) = (self.crossing(cutting), cutting.lie);
        Isometry3::translation(
            0.0,
            lie.offset + mounting.centre_distance_error,
            z - mounting.axial_error,
        ) * Isometry3::rotation(
            (lie.sin.atan2(-lie.cos) - mounting.shaft_angle_error) * Vector3::y(),
        ) * Isometry3::translation(0.0, 0.0, start)
    }

    /// The same without errors, and turned to mesh with the gear as that stands.
    pub fn in_the_assembly(self, cutting: &Cutting, pinion: &Swept) -> Isometry3<f64> {
        let frame = pinion.tooth.frame;
        let at_the_pitch_point = -0.5 * frame.pitch - cutting.phase * cutting.pitch_radius();
        let roll = at_the_pitch_point + pinion.lead_at(self.start - cutting.pitch_station());
        self.pose(cutting, &Mounting::default())
            * Isometry3::rotation(roll * frame.centrode.curvature * Vector3::z())
    }
}

/// The two gears in place.
#[derive(Debug)]
pub struct CrossedAxes {
    pub gears: PinionOnWheel,
    /// The pinion as if it cut the gear, as designed.
    pub as_tool: Cutting,
    pub place: PinionPlace,

    /// The station at which the nominal force acts.
    pub loaded_at: f64,
    /// Whether the gear's teeth are symmetric, and whether a plane-sided shaper cut them.
    pub has_symmetric_teeth: bool,
    pub plane_flanks: bool,
}

impl CrossedAxes {
    /// The principal curvatures of the pinion's flank and of the gear's at a contact, least first, convex positive.
    fn principal_curvatures(&self, contact: &ContactPoint) -> Result<Option<[[f64; 2]; 2]>> {
        let Some(Nearest { touch, .. }) =
            self.touch_at(Flank::Drive, contact.roll, contact.station)?
        else {
            return Ok(None);
        };
        let plane = |point: &Point3<f64>| Gap {
            gap: contact.about.normal.dot(&(point - touch.position)),
            beyond: [-1.0; 2],
        };
        // A helical flank bends the most across its straight lines, which lean by the base helix angle.
        let transverse = self
            .gears
            .pinion
            .tooth
            .side(Flank::Drive)
            .at_height(contact.heights[0])
            .curvature();
        let profile = transverse * (1.0 - contact.about.normal.z.powi(2)).sqrt();
        let lead = 8.0 * self.gears.pinion.crowning / self.gears.pinion.width.powi(2)
            * contact.lever
            * self.frame().centrode.curvature;
        Ok(Some([
            [lead.min(profile), lead.max(profile)],
            self.gears
                .against(Flank::Drive, contact.roll, &touch, plane)?
                .curvatures,
        ]))
    }
}

impl Mating for CrossedAxes {
    fn frame(&self) -> Frame {
        self.gears.pinion.tooth.frame
    }

    fn module(&self) -> f64 {
        self.gears.pinion.module
    }

    fn scale(&self) -> f64 {
        1.0
    }

    fn is_symmetric(&self) -> bool {
        self.has_symmetric_teeth
            && self.gears.pinion.tooth.is_symmetric()
            && self.gears.axes.pinion.translation.y == 0.0
    }

    fn stations(&self, flank: Flank) -> [f64; 2] {
        self.gears.flank(flank).ends()
    }

    fn pitch_station(&self) -> f64 {
        self.as_tool.rolling_station(0.0)
    }

    fn search(&self, flank: Flank) -> Result<RollSearch> {
        // The pinion's flank then crosses its reference circle straight under its axis.
        let ([inner, outer], lead) = (self.stations(flank), self.lead(self.pitch_station()));
        let origin =
            -flank.sign() * self.gears.pinion.tooth.side(flank).at_height(0.0).across - lead;
        let slanting = (self.lead(inner) - lead)
            .abs()
            .max((self.lead(outer) - lead).abs());
        let step = self.frame().pitch / PHASES as f64;
        let steps = ((self.as_tool.reach() + slanting) / step).ceil() + PHASES as f64;
        let window = [origin - (steps + 0.5) * step, origin + (steps - 0.5) * step];
        Ok(RollSearch {
            origin,
            steps: PHASES,
            windows: vec![window],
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
        let principal = self.principal_curvatures(contact)?;
        let (lie, [crossing, _]) = (self.as_tool.lie, self.place.crossing(&self.as_tool));
        Ok(ContactFigures {
            along_pinion_axis: Some(
                contact.position.x * lie.sin - (contact.position.z - crossing) * lie.cos,
            ),
            pinion_curvatures: principal.map(|[pinion, _]| pinion),
            wheel_curvatures: principal.map(|[_, wheel]| wheel),
            ..self.gears.axes.locate(contact)
        })
    }

    fn runs_lengthwise(&self) -> bool {
        self.plane_flanks
    }

    fn helix(&self) -> f64 {
        self.gears.pinion.helix
    }

    fn lead(&self, station: f64) -> f64 {
        self.gears
            .pinion
            .lead_from_middle(self.as_tool.abreast(station) - self.place.start)
    }

    fn line_of_force(&self, flank: Flank) -> Option<(Point3<f64>, Vector3<f64>)> {
        let meshing = self
            .as_tool
            .motion(flank, self.loaded_at)
            .meshing(self.gears.pinion.tooth.side(flank).at_height(0.0), 1.0);
        Some(self.as_tool.in_space(flank, self.loaded_at, &meshing))
    }

    fn crossing(&self, station: f64) -> Option<Box<dyn Crossing>> {
        Some(Box::new(SeenOnASection::new(
            &self.as_tool,
            station,
            self.lead(station),
        )))
    }
}
