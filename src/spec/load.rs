//! The `[load]` and `[material]` tables.

use super::schema::Holds::Number;
use super::schema::{Key, key};
use super::section::Section;
use crate::error::Result;

pub const LOAD: &[Key] =
    &[key("torque", Number(1e-9, 1e9), "N m on the pinion."), key("speed", Number(0.0, 1e6), "The pinion's, rpm.")];

pub const MATERIAL: &[Key] = &[
    key("elastic_modulus", Number(1.0, 2e6), "MPa. Default: 206000."),
    key("poisson", Number(0.0, 0.499), "Default: 0.3."),
];

#[derive(Clone, Debug)]
pub struct Load {
    /// The pinion's, rpm.
    pub speed: Option<f64>,
}

impl Load {
    /// Reads `[load]` and the materials from the top of a spec.
    pub(super) fn read(top: &Section) -> Result<Option<Self>> {
        Ok(top.get("load").map(|table| Self { speed: table.number("speed") }))
    }
}
