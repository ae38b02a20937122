//! Contact and root stress: by formula where one applies, and numerically for any tooth.

mod along_path;
mod duty;
mod elastic;
mod factors;
mod hertz;
mod iso;
mod loaded;
mod novikov;
mod popov_kairov;
mod rating;
mod rows;
mod scope;
mod strength;
mod twin;
mod verdict;

pub use rows::rows;

use crate::check::{Check, Findings};
use crate::model::Model;
use along_path::AlongPath;
use duty::Duty;
use loaded::Loaded;
use serde_json::json;
use twin::Twin;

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
    model.design.load.as_ref()?;
    let Some(duty) = Duty::new(model) else {
        let unrated = |id| Check::warn(id, "not rated, since the flanks do not meet; mend the other findings first");
        let checks = ["contact_stress", "root_stress"].map(unrated).into();
        return Some((Stress::default(), Findings { checks, ..Findings::default() }));
    };
    let own = || (AlongPath::new(&duty), Loaded::new(&duty));
    let ((along, loaded), twin) = match model.design.profile.is_involute() {
        true => (own(), None),
        false => rayon::join(own, || Some(Twin::new(&duty))),
    };
    let mut findings = Findings::default();
    findings.add_figures(json!({ "torque": 1e-3 * duty.torque, "normal_force": duty.force() }));
    findings.add_figures(along.figures());
    findings.add_figures(json!(loaded.as_ref().map(|loaded| loaded.figures(&duty))));
    let twin_factors = twin.as_ref().and_then(|twin| twin.as_ref().ok()?.load_factors);
    findings.add(rating::findings(&duty, &along, loaded.as_ref(), twin_factors));
    if let Some(twin) = twin {
        findings.add_figures(rating::method("involute_twin", twin.map(|twin| twin.beside(&along, loaded.as_ref()))));
    }
    findings.checks.extend(scope::checks(&duty, loaded.as_ref()));
    let hertz = along.stresses;
    let stress = match loaded {
        Some(Loaded { pressures, errors, map, roots, .. }) => {
            Stress { hertz, pressure: pressures, transmission_error: errors, map: Some(map), roots }
        }
        None => Stress { hertz, ..Stress::default() },
    };
    Some((stress, Findings { checks: findings.checks, figures: json!({ "stress": findings.figures }) }))
}

/// The summary's `stress.hertz.max` alone, MPa. `None` without a load or without contact.
pub fn peak_contact_stress(model: &Model) -> Option<f64> {
    AlongPath::new(&Duty::new(model)?).max()
}

/// The greater of the summary's two figures under `stress.root` alone, MPa.
pub fn peak_root_stress(model: &Model) -> Option<f64> {
    let [pinion, wheel] = Loaded::new(&Duty::new(model)?)?.roots;
    Some(pinion?.stress.max(wheel?.stress))
}
