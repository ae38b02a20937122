//! The figures of one part.

use super::{
    FinishingFigures, FormCutterFigures, HobMarkFigures, NotchFigures, StandardHobFigures,
};
use serde::{Serialize, Serializer};
use serde_json::Value;
use serde_with::skip_serializing_none;
use std::fmt::Debug;
use std::sync::Arc;

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct PartFigures {
    pub teeth: u32,
    pub shift: Option<f64>,
    pub hand: Option<&'static str>,
    /// Where the two gears' differ. Positive is right-hand.
    pub helix_angle: Option<f64>,
    pub face_width: Option<f64>,
    pub pitch_diameter: Option<f64>,
    pub tip_diameter: Option<f64>,
    pub root_diameter: Option<f64>,
    pub form_diameter: Option<f64>,
    pub tip_form_diameter: Option<f64>,
    pub tip_chamfer: Option<f64>,
    /// Modules.
    pub ramp_start: Option<f64>,
    pub residual_undercut: Option<f64>,
    pub notch: Option<NotchFigures>,
    pub finishing: Option<FinishingFigures>,
    pub standard_hob: Option<StandardHobFigures>,
    pub form_cutter: Option<FormCutterFigures>,
    pub hob_marks: Option<HobMarkFigures>,
    pub addendum: Option<f64>,
    pub dedendum: Option<f64>,
    pub length: Option<f64>,
    #[serde(flatten)]
    pub extra: Option<Extra>,
    pub tip_shortening: Option<f64>,
    pub pitch_thickness: Option<f64>,
    pub tip_thickness: Option<f64>,
    pub normal_tip_thickness: Option<f64>,
    pub backlash_thinning: Option<f64>,
    pub undercut: Option<bool>,
    pub min_concave_radius: Option<f64>,
    pub bore: Option<f64>,
    pub keyway: Option<KeywayFigures>,
    pub outside_diameter: Option<f64>,
    pub rim_thickness: Option<f64>,
    /// kg/m3, kg, and kg m2 about its axis.
    pub density: Option<f64>,
    pub mass: Option<f64>,
    pub inertia: Option<f64>,
    pub stages: Vec<StageFigures>,
    #[serde(flatten)]
    pub active: ActiveFlank,
    pub span: Option<SpanFigures>,
    pub over_pins: Option<PinFigures>,
    pub chordal: Option<ChordFigures>,
    pub largest_tool_diameter: Option<f64>,
    pub tolerances: Option<ToleranceFigures>,
}

/// Of the gear's class in ISO 1328-1:2013, um.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct ToleranceFigures {
    pub single_pitch: f64,
    pub total_pitch: f64,
    pub profile: f64,
    pub helix: f64,
    pub runout: f64,
}

/// Figures that only one kind of part has. Their type is in that kind's folder.
pub trait ExtraFigures: AsValue + Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// The label and the value, in mm or degrees, of each that the tables of main figures show.
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        Vec::new()
    }
}

/// [`Serialize`] in the form that a trait object can have.
pub trait AsValue {
    fn as_value(&self) -> serde_json::Result<Value>;
}

impl<T: Serialize> AsValue for T {
    fn as_value(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }
}

#[derive(Clone, Debug)]
pub struct Extra(pub Arc<dyn ExtraFigures>);

impl Serialize for Extra {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0
            .as_ref()
            .as_value()
            .map_err(serde::ser::Error::custom)?
            .serialize(serializer)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct KeywayFigures {
    pub width: f64,
    pub depth: f64,
}

/// One tool cutting a cutter, or the part.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct StageFigures {
    pub tool: &'static str,
    pub purpose: Option<&'static str>,
    pub tool_teeth: Option<u32>,
    pub tool_flank: Option<&'static str>,
    pub tool_shift: Option<f64>,
    pub tool_tip_radius: Option<f64>,
    pub teeth: u32,
    pub centre_distance: Option<f64>,
    /// In place of a centre distance, where the axes cross.
    pub axis_height: Option<f64>,
    pub undercut: bool,
    pub form_diameter: Option<f64>,
    pub fillet_height: Option<f64>,
    pub lost_to_undercut: Option<f64>,
    pub trimmed_from_tip: Option<f64>,
    pub rack: Option<u32>,
    pub chosen: Option<bool>,
    pub derived: Option<bool>,
    pub left_on: Option<f64>,
}

/// The part of the drive flank that touches the mate.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct ActiveFlank {
    pub working_pitch_diameter: Option<f64>,
    pub active_length: Option<f64>,
    pub active_root_diameter: Option<f64>,
    pub active_tip_diameter: Option<f64>,
}

/// The least and the greatest reading that the thickness tolerance allows.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct ReadingLimits {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
pub struct SpanFigures {
    pub teeth: u32,
    pub length: f64,
    pub before_finishing: Option<f64>,
    #[serde(flatten)]
    pub limits: ReadingLimits,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
pub struct PinFigures {
    pub pin_diameter: f64,
    pub dimension: f64,
    /// Of the circle on which the centre of a ball is held.
    pub circle_diameter: Option<f64>,
    pub before_finishing: Option<f64>,
    #[serde(flatten)]
    pub limits: ReadingLimits,
}

#[derive(Clone, Debug, Serialize)]
pub struct ChordFigures {
    pub thickness: f64,
    pub height: f64,
    #[serde(flatten)]
    pub limits: ReadingLimits,
}
