//! The standard involute pair of the same size, under the same torque, by the same methods.

use super::along_path::AlongPath;
use super::duty::Duty;
use super::factors::{Factors, LoadFactors};
use super::iso::Involutes;
use super::loaded::Loaded;
use crate::check::Status;
use crate::model::Model;
use crate::spec::load::Effort;
use crate::spec::{Cutter, Design, Kind, Profile, Shape};
use serde_json::{Value, json};

/// The design with ISO 53's rack A for its profile. Its sizes, modifications and mounting stay.
fn standard(duty: &Duty) -> Design {
    let mut design = duty.model.design.clone();
    design.profile = Profile {
        on: None,
        shape: Shape::Straight,
        pressure_angles: [20f64.to_radians(); 2],
        addendum: None,
        dedendum: None,
        root_radius: None,
        contact_ratio: None,
    };
    design.shorten_tips = true;
    design.load.iter_mut().for_each(|load| load.effort = Effort::Torque(duty.torque));
    for (own, gear) in design.gears.iter_mut().flatten().enumerate() {
        // A face gear's shaper sets its kind of contact, so its teeth stay.
        let shaper = gear.cutters.pop().filter(|_| design.kind == Kind::Face && own == 1);
        gear.cutters = shaper.map(|shaper| Cutter { teeth: shaper.teeth, ..Cutter::default() }).into_iter().collect();
        (gear.addendum, gear.tip_diameter, gear.rack, gear.inner_radius, gear.outer_radius) = Default::default();
    }
    design
}

/// The greatest Hertz stress, the peak pressure, and the two root stresses.
type Measures = [Option<f64>; 4];

fn measures(along: &AlongPath, loaded: Option<&Loaded>) -> Measures {
    let root = |own: usize| Some(loaded?.roots[own]?.stress);
    [along.max(), loaded.map(|loaded| loaded.peak.pressure).filter(|&peak| peak > 0.0), root(0), root(1)]
}

fn table([hertz, pressure, pinion, wheel]: Measures) -> Value {
    json!({ "hertz_max": hertz, "peak_pressure": pressure, "root": { "pinion": pinion, "wheel": wheel } })
}

pub struct Twin {
    measures: Measures,
    figures: Value,
    /// What ISO 6336 gives it, where that applies: a guide to what the pair's own might be.
    pub load_factors: Option<LoadFactors>,
}

impl Twin {
    /// Or why there is none.
    pub fn new(duty: &Duty) -> Result<Self, String> {
        let (model, findings) = Model::new(standard(duty))
            .map_err(|error| format!("no standard pair of this size can be made: {}", error.message()))?;
        let twin = Duty::new(&model).ok_or("standard teeth of this size do not mesh")?;
        let loaded = Loaded::new(&twin);
        let measures = measures(&AlongPath::new(&twin), loaded.as_ref());
        let mut failed: Vec<&str> =
            findings.checks.iter().filter(|check| check.status == Status::Fail).map(|check| check.id).collect();
        failed.sort_unstable();
        failed.dedup();
        let mut figures = table(measures);
        figures["contact_ratio"] = findings.figures["mesh"]["contact_ratio"].clone();
        figures["transmission_error"] = json!(loaded.as_ref().map(Loaded::transmission_error));
        figures["fails"] = json!(failed);
        let load_factors = Involutes::new(&twin).ok().map(|pair| pair.rate(&mut Factors::new(twin.load)).load_factors);
        Ok(Self { measures, figures, load_factors })
    }

    /// Its figures, and the pair's own over them.
    pub fn beside(mut self, along: &AlongPath, loaded: Option<&Loaded>) -> Value {
        let own = measures(along, loaded);
        self.figures["ratio"] = table(std::array::from_fn(|i| Some(own[i]? / self.measures[i]?)));
        self.figures
    }
}
