//! A cylindrical pinion against the working flanks of a wheel whose axis is not parallel to its own.

use super::working_flank::WorkingFlank;
use crate::contact::{
    AT_A_BORDER, ContactPoint, Gap, Nearest, Neighbourhood, Parametric, Probe, SkewAxes, Surfaces,
    Touch, as_a_matrix,
};
use crate::error::Result;
use crate::part::Swept;
use crate::profile::Flank;
use nalgebra::{Isometry3, UnitQuaternion, Vector3};

/// The part of the teeth's length by which a station may lie past their end, by rounding.
const ROUNDING: f64 = 1e-9;

/// At roll 0 the pinion has a tooth on its own +X at mid-face, and that points at the wheel.
#[derive(Debug)]
pub struct PinionOnWheel {
    pub pinion: Swept,
    /// The wheel's drive and coast flanks.
    pub flanks: [WorkingFlank; 2],
    pub axes: SkewAxes,
    /// The roll from tooth to tooth.
    pub pitch: f64,
    /// How far the wheel has turned when its tooth on +X is in the middle of a space of the pinion at roll 0, radians.
    pub phase: f64,
}

impl PinionOnWheel {
    pub fn flank(&self, flank: Flank) -> &WorkingFlank {
        &self.flanks[flank as usize]
    }

    /// mm of the pinion's reference circle for each mm of roll.
    pub fn scale(&self) -> f64 {
        self.pinion.tooth.frame.pitch / self.pitch
    }

    /// How far the wheel's tooth that meets a `flank` has turned from +X.
    pub fn wheel_angle(&self, flank: Flank, roll: f64) -> f64 {
        self.phase + (roll + 0.5 * flank.sign() * self.pitch) * self.axes.rates[1]
    }

    /// From that tooth to the pinion's frame.
    pub fn tooth_to_pinion(&self, flank: Flank, roll: f64) -> Isometry3<f64> {
        self.axes.pinion.inverse()
            * UnitQuaternion::new(self.wheel_angle(flank, roll) * Vector3::z())
    }

    /// The pinion's working flank. Its fillet, which the wheel's tips pass closely, would be a second dip in the gap.
    fn probe(&self, flank: Flank, roll: f64) -> impl Probe {
        let (side, scale) = (self.pinion.tooth.side(flank), self.scale());
        let whole = self.pinion.probe(flank, roll * scale);
        let depth = side.top().height - side.flank().map_or(side.bottom(), |[foot, _]| foot).height;
        move |point| {
            let Gap {
                gap,
                beyond: [tip, face],
            } = whole(point);
            Gap {
                gap: gap / scale,
                beyond: [tip.max(-tip - depth), face],
            }
        }
    }

    fn surfaces(&self, flank: Flank, roll: f64) -> Surfaces<impl Parametric, impl Probe> {
        let (placed, side) = (
            as_a_matrix(self.tooth_to_pinion(flank, roll)),
            self.flank(flank),
        );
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
            stretch: self.flank(flank).ends(),
        }
    }

    pub fn touches(&self, flank: Flank, roll: f64) -> Result<Vec<Nearest>> {
        Ok(Vec::from_iter(
            self.surfaces(flank, roll)
                .nearest()?
                .map(|touch| self.on_the_flank(flank, touch)),
        ))
    }

    pub fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>> {
        let [first, last] = self.flank(flank).ends();
        let v = (station - first) / (last - first);
        if !(-ROUNDING..=1.0 + ROUNDING).contains(&v) {
            return Ok(None);
        }
        Ok(self
            .surfaces(flank, roll)
            .nearest_at(v.clamp(0.0, 1.0))?
            .map(|touch| self.on_the_flank(flank, touch)))
    }

    /// The wheel's flank against `probe` about a touch, on a patch whose parameters are smooth there.
    pub fn against(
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
    pub fn about(&self, flank: Flank, roll: f64, touch: &Touch) -> Result<Neighbourhood> {
        let mut about = self.against(flank, roll, touch, self.probe(flank, roll))?;
        if touch
            .at
            .iter()
            .any(|at| (at - 0.5).abs() >= 0.5 - AT_A_BORDER)
        {
            about.on_edge = self.surfaces(flank, roll).about(touch)?.on_edge;
        }
        Ok(about)
    }

    pub fn contact(&self, roll: f64, touch: &Touch) -> Result<ContactPoint> {
        let height =
            touch.position.xy().coords.norm() - 1.0 / self.pinion.tooth.frame.centrode.curvature;
        Ok(self
            .axes
            .contact(roll, touch, self.about(Flank::Drive, roll, touch)?, height))
    }
}
