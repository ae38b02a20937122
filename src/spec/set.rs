//! The keys of a planetary set, and the `[drive]` table of a cycloid drive.

use super::gear::GearSpec;
use super::schema::Holds::{Choice, Count, Length, Table};
use super::schema::{Key, SIZE, key};
use super::section::Section;
use crate::error::Result;

pub const DRIVE: &[Key] = &[
    key(
        "pins",
        Count(4, 400),
        "How many the ring has. The disc has a lobe fewer.",
    ),
    key(
        "pin_circle",
        Length(0.1, 1e5),
        "The diameter through their centres, mm.",
    ),
    key("pin_diameter", SIZE, "mm."),
    key(
        "eccentricity",
        SIZE,
        "mm from the ring's axis to the disc's.",
    ),
    key(
        "clearance",
        Length(0.0, 1000.0),
        "mm off the disc, normal to it. Default: 0.",
    ),
    key(
        "discs",
        Count(1, 2),
        "Two are opposite, and balance each other. Each is face_width wide. Default: 1.",
    ),
    key(
        "ring",
        Choice(&["lobes", "seats"]),
        "The pins are one piece with the ring, or loose ones lie in its seats. Default: lobes.",
    ),
    key(
        "output_pins",
        Table(OUTPUT_PINS),
        "The pins that take the disc's turn. Their holes are twice the eccentricity wider.",
    ),
];

const OUTPUT_PINS: &[Key] = &[
    key("count", Count(3, 360), "Evenly spaced."),
    key("diameter", SIZE, "mm."),
    key("circle", SIZE, "The diameter through their centres, mm."),
];

/// The member of a planetary set that stands still.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    Ring,
    Sun,
    Carrier,
}

/// What a planetary set has beyond its sun and its planet.
#[derive(Clone, Debug)]
pub struct PlanetarySpec {
    pub ring: GearSpec,
    pub planets: u32,
    pub held: Held,
}

/// Lengths are mm.
#[derive(Clone, Copy, Debug)]
pub struct DriveSpec {
    pub pins: u32,
    /// Of the circle through their centres, and of each.
    pub circle_radius: f64,
    pub pin_radius: f64,
    pub eccentricity: f64,
    pub clearance: f64,
    pub discs: u32,
    pub has_seats: bool,
    /// Count, diameter, and the diameter of their circle.
    pub output_pins: Option<(u32, f64, f64)>,
}

impl PlanetarySpec {
    pub(super) fn read(top: &Section, ring: GearSpec) -> Self {
        let held = match top.text("held") {
            Some("sun") => Held::Sun,
            Some("carrier") => Held::Carrier,
            _ => Held::Ring,
        };
        Self {
            ring,
            planets: top.count("planets").unwrap_or(3),
            held,
        }
    }
}

impl DriveSpec {
    pub(super) fn read(table: &Section) -> Result<Self> {
        let output_pins = |pins: Section| -> Result<_> {
            Ok((
                pins.required("count", "6")? as u32,
                pins.required("diameter", "6")?,
                pins.required("circle", "48")?,
            ))
        };
        Ok(Self {
            pins: table.required("pins", "12")? as u32,
            circle_radius: 0.5 * table.required("pin_circle", "90")?,
            pin_radius: 0.5 * table.required("pin_diameter", "10")?,
            eccentricity: table.required("eccentricity", "3")?,
            clearance: table.number("clearance").unwrap_or(0.0),
            discs: table.count("discs").unwrap_or(1),
            has_seats: table.text("ring") == Some("seats"),
            output_pins: table.get("output_pins").map(output_pins).transpose()?,
        })
    }

    /// The size of its teeth: that of a ring whose reference circle runs through the pins.
    pub fn module(&self) -> f64 {
        2.0 * self.circle_radius / f64::from(self.pins)
    }
}
