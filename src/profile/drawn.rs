//! Racks and gears from users' files.

use super::rack::Family;
use super::{Frame, Side};
use crate::error::{Error, Result};
use crate::spec::{DrawnFile, Profile};

/// What a file says of a gear's own tooth.
pub enum DrawnGear {
    /// One flank, turned so that the tooth is half a pitch thick on the pitch circle.
    Flank(Side),
    /// Both sides, root to tip, as drawn.
    Whole(super::Tooth),
}

pub fn families(_file: &DrawnFile, _profile: &Profile, _module: f64) -> Result<[Family; 2]> {
    Err(Error::at("profile.shape", "profiles from files cannot be read yet"))
}

pub fn gear(_file: &DrawnFile, _frame: Frame) -> Result<DrawnGear> {
    Err(Error::at("profile.shape", "profiles from files cannot be read yet"))
}
