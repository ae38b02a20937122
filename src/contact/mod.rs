//! Contact in three dimensions.

use crate::check::Findings;
use crate::gear::Gear;
use crate::mesh::Mesh;
use crate::spec::Design;

#[derive(Clone, Debug)]
pub struct Mounted {}

impl Mounted {
    pub fn new(_design: &Design, _gears: [&Gear; 2], _mesh: &Mesh) -> Option<(Self, Findings)> {
        None
    }
}
