//! Contact and root stress: by formula where one applies, and numerically for any tooth.

mod along_path;
mod duty;
mod elastic;
mod factors;
mod hertz;
mod iso;
mod levers;
mod loaded;
mod loss;
mod novikov;
mod peak;
mod plastic;
mod popov_kairov;
mod rated;
mod rating;
mod scope;
mod sharing;
mod strength;
mod twin;
mod verdict;

use crate::check::Check;
use crate::error::Result;
use crate::figures::{Findings, Method, StressFigures};
use crate::model::Model;
use along_path::AlongPath;
use duty::Duty;
use loaded::Loaded;
use rated::first_duty;
use twin::Twin;

pub use hertz::{Elastic, Hertz};
pub use levers::{CHECKS, levers};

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
    /// The stations at the ends of the columns.
    pub face: [f64; 2],
    /// What a herringbone's groove takes out of their middle.
    pub gap: f64,
    /// The ends of the rows: mm above the pinion's reference circle.
    pub heights: [f64; 2],
    /// MPa in even rows from the lowest up, each of even columns; 0 where nothing touches.
    pub rows: Vec<Vec<f64>>,
}

impl PressureMap {
    /// The stations at the ends of one of so many columns.
    pub fn column(&self, index: usize, count: usize) -> [f64; 2] {
        let middle =
            crate::pair::on_the_teeth(self.face, self.gap, (index as f64 + 0.5) / count as f64);
        [-0.5, 0.5]
            .map(|side| middle + side * (self.face[1] - self.face[0] - self.gap) / count as f64)
    }
}

/// The greatest tensile stress in a gear's drive side.
#[derive(Clone, Copy, Debug)]
pub struct RootPeak {
    /// MPa.
    pub stress: f64,
    /// mm above the reference circle.
    pub height: f64,
    /// Its station.
    pub face: f64,
}

/// Rates each pair under the design's load. Returns what there is to plot of each, in the order of the model's pairs.
pub fn rate(model: &Model, findings: &mut Findings) -> Result<Vec<Option<Stress>>> {
    let duties: Vec<Option<Duty>> = model
        .pairs
        .iter()
        .map(|pair| Duty::new(model, pair))
        .collect::<Result<_>>()?;
    if (duties.is_empty() && model.train.is_none()) || duties.iter().any(Option::is_none) {
        findings.checks.extend(unrated(model));
    }
    duties
        .iter()
        .map(|duty| {
            duty.as_ref()
                .map(|duty| rate_pair(duty, findings))
                .transpose()
        })
        .collect()
}

/// What is said of a load on teeth that never touch.
fn unrated(model: &Model) -> impl Iterator<Item = Check> {
    let check = |id| {
        Check::warn(id, "not rated, since the flanks do not meet")
            .by_hand("mend the other findings first")
    };
    model
        .design
        .load
        .iter()
        .flat_map(move |_| ["contact_stress", "root_stress"].map(check))
}

/// The checks of [`rate`] alone, which is all that a remedy's trial needs.
pub fn checks(model: &Model) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for pair in &model.pairs {
        match Duty::new(model, pair)? {
            Some(duty) => checks.extend(judge(&duty, &mut StressFigures::default())?.1),
            None => checks.extend(unrated(model)),
        }
    }
    Ok(checks)
}

/// The loaded contact at the nominal load, and the checks.
fn judge(duty: &Duty, figures: &mut StressFigures) -> Result<(Option<Loaded>, Vec<Check>)> {
    let (loaded, mut checks) = rating::rate(duty, figures)?;
    if duty.load.sharing.is_some() {
        checks = checks
            .into_iter()
            .map(|check| check.in_the_mesh_of(duty.pair.members))
            .collect();
    }
    Ok((loaded, checks))
}

fn rate_pair(duty: &Duty, findings: &mut Findings) -> Result<Stress> {
    let mut figures = StressFigures {
        torque: duty.input_torque() / 1e3,
        normal_force: duty.force(),
        ..StressFigures::default()
    };
    let (judged, (along, twin)) = rayon::join(
        || judge(duty, &mut figures),
        || {
            (
                AlongPath::new(duty),
                (!duty.model.design.is_involute()).then(|| Twin::new(duty)),
            )
        },
    );
    let ((loaded, checks), along, twin) = (judged?, along?, twin.transpose()?);
    loaded
        .iter()
        .for_each(|loaded| loaded.fill_in(duty, &mut figures));
    along.fill_in(&mut figures);
    figures.popov_kairov = popov_kairov::patch(duty)?
        .and_then(|patch| figures.if_it_applies(Method::PopovKairov, patch));
    let twin = twin.and_then(|twin| figures.if_it_applies(Method::Twin, twin));
    figures.involute_twin = twin.map(|twin| twin.beside(duty, &along, loaded.as_ref()));
    findings.checks.extend(checks);
    findings.figures.pair(duty.pair.members).stress = Some(figures);
    let hertz = along.stresses;
    Ok(match loaded {
        Some(Loaded {
            pressures,
            errors,
            map,
            roots,
            ..
        }) => Stress {
            hertz,
            pressure: pressures,
            transmission_error: errors,
            map: Some(map),
            roots,
        },
        None => Stress {
            hertz,
            ..Stress::default()
        },
    })
}

/// The summary's `stress.hertz.max` alone, MPa. `None` without a load or without contact.
pub fn peak_contact_stress(model: &Model) -> Result<Option<f64>> {
    first_duty(model)?.map_or(Ok(None), |duty| Ok(AlongPath::new(&duty)?.max()))
}

/// The greater of the summary's two figures under `stress.root` alone, MPa. `None` unless both are known in full.
pub fn peak_root_stress(model: &Model) -> Result<Option<f64>> {
    let loaded = first_duty(model)?.map_or(Ok(None), |duty| Loaded::new(&duty))?;
    Ok(loaded
        .filter(|loaded| loaded.unsolved == 0)
        .and_then(|loaded| Some(loaded.roots[0]?.stress.max(loaded.roots[1]?.stress))))
}
