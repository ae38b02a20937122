//! Contact and root stress.

mod elastic;
mod hertz;

use crate::check::Findings;
use crate::model::Model;
use crate::spec::load::Effort;
use hertz::{Elastic, Hertz};
use serde_json::json;

/// What the report plots beyond the summary's figures.
#[derive(Clone, Debug, Default)]
pub struct Stress {
    /// `(roll, MPa)` along the path of contact, by Hertz.
    pub hertz: Vec<(f64, f64)>,
    /// `(roll, MPa)`: the greatest pressure of the loaded contact at that roll of a section.
    pub pressure: Vec<(f64, f64)>,
    /// `(phase from 0 to 1, mm)`: how far the wheel lags under load, along its pitch circle.
    pub transmission_error: Vec<(f64, f64)>,
    pub map: Option<PressureMap>,
    /// On the pinion and on the wheel.
    pub roots: [Option<RootPeak>; 2],
}

/// The greatest pressure that each part of the pinion's drive flank meets in a mesh cycle.
#[derive(Clone, Debug)]
pub struct PressureMap {
    /// The ends of the columns, mm: z on the pinion, or in a face-gear pair the distance from the gear's axis.
    pub face: [f64; 2],
    /// The ends of the rows: mm above the pinion's reference circle.
    pub heights: [f64; 2],
    /// MPa in even rows from the lowest up, each of even columns; 0 where nothing touches.
    pub rows: Vec<Vec<f64>>,
}

/// The greatest tensile stress in a gear's drive side.
#[derive(Clone, Copy, Debug)]
pub struct RootPeak {
    /// MPa.
    pub stress: f64,
    /// mm above the reference circle.
    pub height: f64,
    /// Along the face, as in [`PressureMap`].
    pub face: f64,
}

/// `None` for a design without a load.
pub fn rate(model: &Model) -> Option<(Stress, Findings)> {
    let (load, path) = (model.design.load.as_ref()?, model.mesh.as_ref()?.path());
    let hertz = Hertz::new(load.materials.each_ref().map(Elastic::of));
    let width = model.gears.iter().flatten().map(|gear| gear.width).fold(f64::MAX, f64::min);
    let pitch = path.at_pitch_point()?;
    let force = match load.effort {
        Effort::Torque(torque) => torque / pitch.lever,
        Effort::NormalForce(force) => force,
    };
    let stress = hertz.pressure(force / (width * pitch.line_length), pitch.curvature);
    let figures =
        json!({ "stress": { "normal_force": force, "hertz": { "pitch": (stress < 1e5).then_some(stress) } } });
    Some((Stress::default(), Findings { checks: Vec::new(), figures }))
}

/// The summary's `stress` table as rows of (what, value with unit, method), for the text summary and the report.
pub fn rows(_stress: &serde_json::Value) -> Vec<[String; 3]> {
    Vec::new()
}
