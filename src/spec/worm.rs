//! The `[worm]` table.

use super::schema::Holds::{Choice, Length, Number};
use super::schema::{Key, SIZE, key};
use super::section::Section;

pub const KEYS: &[Key] = &[
    key(
        "diameter",
        SIZE,
        "The reference diameter, mm. It may be left to follow from centre_distance.",
    ),
    key(
        "form",
        Choice(&["ZA", "ZN", "ZI", "ZK"]),
        "Straight in the axial section, straight in the normal section of the space, involute, or ground by a conical disc. Default: ZA.",
    ),
    key(
        "hand",
        Choice(&["right", "left"]),
        "Of the worm and of its wheel. Default: right.",
    ),
    key(
        "length",
        SIZE,
        "Of the thread, mm. Default: pi (4.5 + z2 / 50) modules, or what the contact needs if that is more.",
    ),
    key(
        "hob_oversize",
        Length(0.0, 1e4),
        "mm by which the hob's diameter is larger, to keep the contact off the ends. Default: 0.",
    ),
    key(
        "disc_radius",
        SIZE,
        "For ZK: of the grinding disc, to the reference cylinder, mm. Default: 100.",
    ),
    key(
        "friction",
        Number(0.0, 1.0),
        "Between the flanks, for the efficiency and the forces. Default: load.friction, or 0.05.",
    ),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WormForm {
    #[default]
    Za,
    Zn,
    Zi,
    /// With the disc's radius, mm.
    Zk(f64),
}

impl WormForm {
    pub fn name(self) -> &'static str {
        match self {
            Self::Za => "ZA",
            Self::Zn => "ZN",
            Self::Zi => "ZI",
            Self::Zk(_) => "ZK",
        }
    }
}

/// Lengths are mm.
#[derive(Clone, Copy, Debug, Default)]
pub struct WormSpec {
    pub diameter: Option<f64>,
    pub form: WormForm,
    pub is_left_hand: bool,
    pub length: Option<f64>,
    pub hob_oversize: f64,
    pub friction: Option<f64>,
}

impl WormSpec {
    pub(super) fn read(table: &Section) -> Self {
        let form = match table.text("form") {
            Some("ZN") => WormForm::Zn,
            Some("ZI") => WormForm::Zi,
            Some("ZK") => WormForm::Zk(table.number("disc_radius").unwrap_or(100.0)),
            _ => WormForm::Za,
        };
        Self {
            diameter: table.number("diameter"),
            form,
            is_left_hand: table.text("hand") == Some("left"),
            length: table.number("length"),
            hob_oversize: table.number("hob_oversize").unwrap_or(0.0),
            friction: table.number("friction"),
        }
    }
}
