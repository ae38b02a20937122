//! Face gears.

use crate::check::Findings;
use crate::error::{Error, Result};
use crate::gear::{Gear, Maker};

#[derive(Clone, Debug)]
pub struct FaceGear {}

impl FaceGear {
    pub fn can_be_built(&self) -> bool {
        false
    }

    pub fn new(_maker: &Maker, _pinion: Option<&Gear>) -> Result<(Self, Findings)> {
        Err(Error::at("kind", "face gears cannot be cut yet"))
    }
}
