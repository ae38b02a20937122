//! The `[bevel]` table.

use super::profile::{Profile, Shape};
use super::schema::Holds::{Choice, Length, Number};
use super::schema::{Key, SIZE, key};
use super::section::Section;
use crate::error::{Error, Result};

pub const KEYS: &[Key] = &[
    key(
        "system",
        Choice(&["standard", "gleason"]),
        "\"gleason\" gives the smaller gear the longer addendum, by the teeth. Default: standard.",
    ),
    key(
        "flank",
        Choice(&["octoid", "involute"]),
        "Of straight teeth: cut by a plane, or a spherical involute. Default: octoid.",
    ),
    key(
        "clearance",
        Choice(&["tapered", "uniform"]),
        "Of straight teeth: \"uniform\" lays the face cone along the mate's root. Default: tapered; uniform for \"gleason\".",
    ),
    key(
        "spiral_angle",
        Number(-50.0, 50.0),
        "Degrees, in the middle of the face. Positive makes a right-hand pinion, and 0 is Zerol. Default: straight teeth.",
    ),
    key(
        "cutter_radius",
        SIZE,
        "mm, of the blade that cuts the convex flanks. Default: the mean cone distance.",
    ),
    key(
        "mismatch",
        Length(0.0, 1e6),
        "mm added to that for the concave flanks. Default: what opens the ends of the teeth by 0.01 module.",
    ),
];

/// Angles are radians, and lengths mm.
#[derive(Clone, Copy, Debug, Default)]
pub struct BevelSpec {
    pub is_gleason: bool,
    pub is_involute: bool,
    pub has_uniform_clearance: bool,
    /// `None` for straight teeth.
    pub spiral_angle: Option<f64>,
    pub cutter_radius: Option<f64>,
    pub mismatch: Option<f64>,
}

impl BevelSpec {
    pub(super) fn read(table: &Section, profile: &Profile) -> Result<Self> {
        let (is_gleason, spiral_angle) = (
            table.text("system") == Some("gleason"),
            table.angle("spiral_angle"),
        );
        let (flank, clearance) = (table.text("flank"), table.text("clearance"));
        let refusal = match (flank, clearance) {
            (Some("involute"), _) if spiral_angle.is_some() => Some((
                "flank",
                "involute",
                "a face mill cuts spiral teeth",
                "spiral_angle",
            )),
            (Some("involute"), _) if !matches!(profile.shape, Shape::Straight) => Some((
                "flank",
                "involute",
                "the rack is not straight",
                "profile.shape",
            )),
            (_, Some("tapered")) if spiral_angle.is_some() => Some((
                "clearance",
                "tapered",
                "spiral teeth have a uniform depth",
                "spiral_angle",
            )),
            _ => None,
        };
        if let Some((name, value, why, other)) = refusal {
            let key = table.key(name);
            return Err(Error::at(&key, format!("{key} = {value:?}, but {why}"))
                .with_hint(format!("take out `{name}`, or `{other}`")));
        }
        let of_the_cutter = |name: &str| spiral_angle.and_then(|_| table.number(name));
        Ok(Self {
            is_gleason,
            is_involute: flank == Some("involute"),
            has_uniform_clearance: clearance.map_or(is_gleason, |clearance| clearance == "uniform"),
            spiral_angle,
            cutter_radius: of_the_cutter("cutter_radius"),
            mismatch: of_the_cutter("mismatch"),
        })
    }
}
