//! The figures of one pair in mesh.

use super::Extra;
use serde::Serialize;
use serde_with::skip_serializing_none;

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct MeshFigures {
    pub centre_distance: Option<f64>,
    pub ratio: Option<f64>,
    /// Where the axes are not parallel.
    pub shaft_angle: Option<f64>,
    #[serde(flatten)]
    pub extra: Option<Extra>,
    /// "point" or "line", where it was found in 3D.
    pub contact: Option<&'static str>,
    pub working_pressure_angle: Option<f64>,
    pub contact_ratio: Option<f64>,
    pub coast_contact_ratio: Option<f64>,
    pub overlap_ratio: Option<f64>,
    /// Where crowning or a tilt keeps part of the face out of contact under any load.
    pub working_overlap_ratio: Option<f64>,
    pub backlash: Option<f64>,
    pub backlash_range: Option<[f64; 2]>,
    pub root_clearance: Option<f64>,
    pub transmission_error: Option<f64>,
    pub pitch_line_speed: Option<f64>,
    pub pressure_coefficient: PressureCoefficient,
    pub specific_sliding: SpecificSliding,
    pub path: Option<PathFigures>,
    pub design_contact: Option<ContactFigures>,
    pub second_contact: Option<ContactFigures>,
    pub contact_path: Vec<ContactFigures>,
    pub contact_lines: Vec<ContactLine>,
    pub mounted: Option<MountedFigures>,
    pub novikov: Option<NovikovFigures>,
}

impl MeshFigures {
    /// A contact in 3D that is not split into two ratios has the whole in one.
    pub fn name_of_the_contact_ratio(&self) -> &'static str {
        if self.contact.is_some() && self.overlap_ratio.is_none() {
            "contact ratio, in all"
        } else {
            "contact ratio, transverse"
        }
    }
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct PressureCoefficient {
    pub pitch: Option<f64>,
    pub mean: Option<f64>,
    pub max: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct SpecificSliding {
    pub pinion: Option<f64>,
    pub wheel: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum PathFigures {
    InThePlane(Vec<PathPoint>),
    InSpace(Vec<ContactFigures>),
}

/// A point of the line of action of a planar mesh.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct PathPoint {
    pub roll_angle: f64,
    pub x: f64,
    pub y: f64,
    pub pressure_angle: f64,
    pub pressure_coefficient: Option<f64>,
    pub specific_sliding_pinion: Option<f64>,
    pub specific_sliding_wheel: Option<f64>,
    pub sliding_ratio: f64,
    pub rolling_ratio: f64,
    pub sliding_speed: Option<f64>,
    pub rolling_speed: Option<f64>,
}

/// A point of contact in 3D.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct ContactFigures {
    pub roll_angle: Option<f64>,
    pub radius: Option<f64>,
    pub z: f64,
    pub diameter: Option<f64>,
    pub along_pinion_axis: Option<f64>,
    /// On a cone: from its apex, and above it.
    pub cone_distance: Option<f64>,
    pub height: Option<f64>,
    pub pressure_angle: Option<f64>,
    pub pinion_curvatures: Option<[f64; 2]>,
    pub wheel_curvatures: Option<[f64; 2]>,
    pub relative_curvatures: Option<[f64; 2]>,
    pub pressure_coefficient: Option<f64>,
    pub semi_axes: Option<[f64; 2]>,
    pub ellipse_angle: Option<f64>,
    pub sliding_ratio: Option<f64>,
    pub on_edge: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ContactLine {
    pub roll_angle: f64,
    /// The station and the height of each, on the wheel.
    pub points: Vec<[f64; 2]>,
}

/// The pair with the errors of `[mounting]`.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct MountedFigures {
    pub centre_distance: Option<f64>,
    pub contact_ratio: Option<f64>,
    pub overlap_ratio: Option<f64>,
    pub backlash: Option<f64>,
    pub root_clearance: Option<f64>,
    pub transmission_error: Option<f64>,
    pub suggested_crowning: Option<f64>,
    pub contact_radius: Option<f64>,
    pub contact_shift: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct NovikovFigures {
    pub lines_of_action: usize,
    pub points_in_contact: PointsInContact,
    pub least_overlap_ratio: f64,
    pub least_face_width: Option<f64>,
    pub contact_shift_per_error: Option<f64>,
    pub contact_shift: Option<f64>,
    pub centre_distance_error_limits: [f64; 2],
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct PointsInContact {
    pub min: u32,
    pub max: u32,
    pub mean: f64,
}
