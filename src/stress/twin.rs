//! The standard involute pair of the same size, under the same torque, by the same methods.

use super::along_path::AlongPath;
use super::duty::Duty;

use super::loaded::Loaded;
use crate::check::Status;
use crate::error::{ErrorKind, Result};
use crate::figures::{ComparedStresses, Findings, Keyed, TwinFigures};
use crate::kinds;
use crate::spec::load::Effort;

fn compared(duty: &Duty, along: &AlongPath, loaded: Option<&Loaded>) -> ComparedStresses {
    let root = |own: usize| Some((duty.member(own), loaded?.roots[own]?.stress));
    ComparedStresses {
        hertz_max: along.max(),
        peak_pressure: loaded
            .map(|loaded| loaded.peak.pressure)
            .filter(|&peak| peak > 0.0),
        root: Keyed([0, 1].into_iter().filter_map(root).collect()),
    }
}

pub struct Twin {
    figures: TwinFigures,
}

impl Twin {
    /// Or why there is none.
    pub fn new(duty: &Duty) -> Result<std::result::Result<Self, String>> {
        let (mut design, mut findings) = (
            kinds::with_standard_teeth(&duty.model.design),
            Findings::default(),
        );
        design
            .load
            .iter_mut()
            .for_each(|load| load.effort = Effort::Torque(duty.input_torque()));
        let model = match kinds::model(design, &mut findings) {
            Err(error) if error.kind() == ErrorKind::Input => {
                return Ok(Err(format!(
                    "no standard pair of this size can be made: {}",
                    error.message()
                )));
            }
            made => made?,
        };
        let pair = model
            .pairs
            .iter()
            .find(|pair| pair.members == duty.pair.members);
        let Some(twin) = pair
            .map(|pair| Duty::new(&model, pair))
            .transpose()?
            .flatten()
        else {
            return Ok(Err("standard teeth of this size do not mesh".into()));
        };
        let loaded = Loaded::new(&twin)?;
        let mut fails: Vec<&str> = findings
            .checks
            .iter()
            .filter(|check| check.status == Status::Fail)
            .map(|check| check.id)
            .collect();
        fails.sort_unstable();
        fails.dedup();
        let figures = TwinFigures {
            stresses: compared(&twin, &AlongPath::new(&twin)?, loaded.as_ref()),
            contact_ratio: findings.figures.pair(duty.pair.members).mesh.contact_ratio,
            transmission_error: loaded.as_ref().map(Loaded::transmission_error),
            fails,
            ratio: ComparedStresses::default(),
        };
        Ok(Ok(Self { figures }))
    }

    /// Its figures, and the pair's own over them.
    pub fn beside(self, duty: &Duty, along: &AlongPath, loaded: Option<&Loaded>) -> TwinFigures {
        let (own, twin) = (compared(duty, along, loaded), &self.figures.stresses);
        let over = |own: Option<f64>, twin: Option<f64>| Some(own? / twin?);
        let roots = own
            .root
            .0
            .iter()
            .filter_map(|&(member, stress)| Some((member, stress / twin.root.get(member)?)));
        let ratio = ComparedStresses {
            hertz_max: over(own.hertz_max, twin.hertz_max),
            peak_pressure: over(own.peak_pressure, twin.peak_pressure),
            root: Keyed(roots.collect()),
        };
        TwinFigures {
            ratio,
            ..self.figures
        }
    }
}
