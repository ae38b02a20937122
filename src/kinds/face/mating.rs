//! A pinion on a face gear, as surfaces for the contact analysis.
//!
//! The frame is the gear's at rest, and the stations are its own. The pinion's axis runs outwards over the pitch
//! surface, on the +X side. At roll 0 it has a tooth straight down at mid-face; that tooth then moves towards +Y and
//! drives the gear anticlockwise.

use super::cutting::{Cutting, SeenOnASection};
use super::flank::WorkingFlank;
use crate::contact::{
    AT_A_BORDER, ContactPoint, Gap, Mating, Nearest, Neighbourhood, Parametric, Probe, RollSearch,
    SkewAxes, Surfaces, Touch,
};
use crate::envelope::Motion;
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::part::{Crossing, Swept};
use crate::profile::{Flank, Frame};
use crate::spec::Mounting;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

/// Rolls in one pitch at which the contact is solved.
const PHASES: usize = 10;
/// Modules of gap, more than any error of transmission, at which the teeth have parted.
const PARTED: f64 = 0.02;
/// The part of the teeth's length by which a station may lie past their end, by rounding.
const ROUNDING: f64 = 1e-9;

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
    pub pinion: Swept,
    /// The gear's drive and coast flanks.
    pub flanks: [WorkingFlank; 2],
    /// The pinion as if it cut the gear, as designed.
    pub as_tool: Cutting,
    pub place: PinionPlace,
    pub axes: SkewAxes,
    /// The station at which the nominal force acts.
    pub loaded_at: f64,
    /// Whether the gear's teeth are symmetric, and whether a plane-sided shaper cut them.
    pub has_symmetric_teeth: bool,
    pub plane_flanks: bool,
}

impl CrossedAxes {
    fn flank(&self, flank: Flank) -> &WorkingFlank {
        &self.flanks[flank as usize]
    }

    /// From the tooth on +X, turned to meet `flank` of the pinion's tooth at `roll`, to the pinion's frame.
    fn tooth_to_pinion(&self, flank: Flank, roll: f64) -> Isometry3<f64> {
        let cutting = &self.as_tool;
        // An error in the offset carries the gear round with it.
        let carried = self.axes.pinion.translation.y - cutting.lie.offset;
        let at_the_pitch_point = roll
            + self
                .pinion
                .lead_from_middle(cutting.pitch_station() - self.place.start);
        let angle = cutting.phase
            + (carried + at_the_pitch_point + 0.5 * flank.sign() * self.frame().pitch)
                / cutting.pitch_radius();
        self.axes.pinion.inverse() * UnitQuaternion::new(angle * Vector3::z())
    }

    /// The pinion's working flank. Its fillet, which the gear's tips pass closely, would be a second dip in the gap.
    fn probe(&self, flank: Flank, roll: f64) -> impl Probe {
        let (side, whole) = (
            self.pinion.tooth.side(flank),
            self.pinion.probe(flank, roll),
        );
        let depth = side.top().height - side.flank().map_or(side.bottom(), |[foot, _]| foot).height;
        move |point| {
            let Gap {
                gap,
                beyond: [tip, face],
            } = whole(point);
            Gap {
                gap,
                beyond: [tip.max(-tip - depth), face],
            }
        }
    }

    fn surfaces(&self, flank: Flank, roll: f64) -> Surfaces<impl Parametric, impl Probe> {
        let (placed, side) = (self.tooth_to_pinion(flank, roll), self.flank(flank));
        let steps = side
            .tool()
            .pieces()
            .iter()
            .map(|piece| piece.steps)
            .sum::<usize>()
            / 3;
        Surfaces {
            patch: move |at| placed * side.at(at),
            probe: self.probe(flank, roll),
            steps: [steps.clamp(4, 24), 4],
            size: self.pinion.module,
        }
    }

    /// Each flank is one patch.
    fn on_the_flank(&self, flank: Flank, touch: Touch) -> Nearest {
        Nearest {
            touch,
            piece: 0,
            stretch: self.stations(flank),
        }
    }

    /// The gear's flank against `probe` about a touch, on a patch whose parameters are smooth there.
    fn about(
        &self,
        flank: Flank,
        roll: f64,
        touch: &Touch,
        probe: impl Probe,
    ) -> Result<Neighbourhood> {
        let (placed, side, size) = (
            self.tooth_to_pinion(flank, roll),
            self.flank(flank),
            self.pinion.module,
        );
        let (station, height) = side.origin(touch.at);
        let piece = &side.tool().pieces()[side.tool().index_at(height)];
        let patch =
            |[u, v]: [f64; 2]| placed * side.made_by(station + (v - 0.5) * size, piece.at(u));
        Surfaces {
            patch,
            probe,
            steps: [1, 1],
            size,
        }
        .about(&Touch {
            at: [piece.at_height(height).0, 0.5],
            ..*touch
        })
    }

    /// That patch has no edges of its own, so on the border of the real one the solver is asked again.
    fn with_real_edges(&self, flank: Flank, roll: f64, touch: &Touch) -> Result<Neighbourhood> {
        let mut about = self.about(flank, roll, touch, self.probe(flank, roll))?;
        if touch
            .at
            .iter()
            .any(|at| (at - 0.5).abs() >= 0.5 - AT_A_BORDER)
        {
            about.on_edge = self.surfaces(flank, roll).about(touch)?.on_edge;
        }
        Ok(about)
    }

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
            .pinion
            .tooth
            .side(Flank::Drive)
            .at_height(contact.heights[0])
            .curvature();
        let profile = transverse * (1.0 - contact.about.normal.z.powi(2)).sqrt();
        let lead = 8.0 * self.pinion.crowning / self.pinion.width.powi(2)
            * contact.lever
            * self.frame().centrode.curvature;
        Ok(Some([
            [lead.min(profile), lead.max(profile)],
            self.about(Flank::Drive, contact.roll, &touch, plane)?
                .curvatures,
        ]))
    }
}

impl Mating for CrossedAxes {
    fn frame(&self) -> Frame {
        self.pinion.tooth.frame
    }

    fn module(&self) -> f64 {
        self.pinion.module
    }

    fn scale(&self) -> f64 {
        1.0
    }

    fn is_symmetric(&self) -> bool {
        self.has_symmetric_teeth
            && self.pinion.tooth.is_symmetric()
            && self.axes.pinion.translation.y == 0.0
    }

    fn stations(&self, flank: Flank) -> [f64; 2] {
        self.flank(flank).ends()
    }

    fn pitch_station(&self) -> f64 {
        self.as_tool.rolling_station(0.0)
    }

    fn search(&self, flank: Flank) -> Result<RollSearch> {
        // The pinion's flank then crosses its reference circle straight under its axis.
        let ([inner, outer], lead) = (self.stations(flank), self.lead(self.pitch_station()));
        let origin = -flank.sign() * self.pinion.tooth.side(flank).at_height(0.0).across - lead;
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
        Ok(Vec::from_iter(
            self.surfaces(flank, roll)
                .nearest()?
                .map(|touch| self.on_the_flank(flank, touch)),
        ))
    }

    fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>> {
        let [inner, outer] = self.stations(flank);
        let v = (station - inner) / (outer - inner);
        if !(-ROUNDING..=1.0 + ROUNDING).contains(&v) {
            return Ok(None);
        }
        Ok(self
            .surfaces(flank, roll)
            .nearest_at(v.clamp(0.0, 1.0))?
            .map(|touch| self.on_the_flank(flank, touch)))
    }

    fn on_edge(&self, flank: Flank, roll: f64, nearest: &Nearest) -> Result<[bool; 2]> {
        Ok(self.with_real_edges(flank, roll, &nearest.touch)?.on_edge)
    }

    fn contact(&self, roll: f64, Nearest { touch, .. }: &Nearest) -> Result<ContactPoint> {
        let about = self.with_real_edges(Flank::Drive, roll, touch)?;
        let height = touch.position.xy().coords.norm() - self.as_tool.tool_radius();
        Ok(self.axes.contact(roll, touch, about, height))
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
            ..self.axes.locate(contact)
        })
    }

    fn runs_lengthwise(&self) -> bool {
        self.plane_flanks
    }

    fn helix(&self) -> f64 {
        self.pinion.helix
    }

    fn lead(&self, station: f64) -> f64 {
        self.pinion
            .lead_from_middle(self.as_tool.abreast(station) - self.place.start)
    }

    fn line_of_force(&self, flank: Flank) -> Option<(Point3<f64>, Vector3<f64>)> {
        let meshing = self
            .as_tool
            .motion(flank, self.loaded_at)
            .meshing(self.pinion.tooth.side(flank).at_height(0.0), 1.0);
        Some(self.as_tool.in_space(flank, self.loaded_at, &meshing))
    }

    fn crossing(&self, station: f64) -> Option<Box<dyn Crossing>> {
        Some(Box::new(SeenOnASection {
            cutting: self.as_tool.clone(),
            station,
            lead: self.lead(station),
        }))
    }
}
