//! Popov and Kairov's contact stress for spur teeth on misaligned axes: half an ellipse at one end of the face.

use super::duty::Duty;
use super::hertz::Elastic;
use crate::numeric::root;
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug)]
pub struct Patch {
    /// MPa.
    pub stress: f64,
    /// Across the flank and along the face, mm.
    half_width: f64,
    length: f64,
    /// The load that gives the aligned Hertz stress, over the load.
    capacity: f64,
}

/// Popov's compliance of two materials under a patch of the given `shape`, 1/MPa.
pub fn compliance(materials: [Elastic; 2], shape: f64) -> f64 {
    materials.iter().map(|material| material.softness() / (shape + material.poisson)).sum()
}

impl Patch {
    /// `None` for aligned gears; otherwise the patch, or why the method does not apply.
    pub fn new(duty: &Duty) -> Option<Result<Self, String>> {
        let skew = duty.model.mounted.as_ref().map(|mounted| mounted.skew.abs()).filter(|&skew| skew > 0.0)?;
        if duty.pinion.helix != 0.0 || duty.model.design.profile.novikov().is_some() {
            return Some(Err("it covers only spur teeth".into()));
        } else if duty.model.gears.iter().flatten().any(|gear| gear.crowning > 0.0) {
            return Some(Err("it covers only teeth without crowning".into()));
        }
        let (radius, force) = (1.0 / duty.nominal.curvature, duty.force());
        let half_width = |k: f64| 1.481 * (k * radius * force * compliance(duty.materials, 2.0 * k)).cbrt();
        let excess = |log_k: f64| (half_width(log_k.exp()) / (2.0 * radius * skew)).ln() + log_k;
        let k = root(excess, (-60.0, excess(-60.0)), (10.0, excess(10.0))).exp();
        let stress = 0.74 * (k * force / (radius * compliance(duty.materials, 2.0 * k)).powi(2)).cbrt();
        let aligned = duty.hertz.pressure(force / duty.width(), duty.nominal.curvature);
        let (half_width, width) = (half_width(k), duty.width());
        Some(match half_width / k {
            length if length >= width => {
                Err(format!("its patch would be {length:.1} mm long, and it holds only within the face of {width:.1}"))
            }
            length => Ok(Self { stress, half_width, length, capacity: (aligned / stress).powi(3).min(1.0) }),
        })
    }

    pub fn figures(&self) -> Value {
        json!({ "stress": self.stress, "half_width": self.half_width, "length": self.length, "load_capacity": self.capacity })
    }
}
