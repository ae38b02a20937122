//! Solids, triangle meshes and fitted outlines of the parts.
//!
//! This is the one place where exact curves are fitted. One tooth is fitted, checked against the
//! exact curve, and turned once for each tooth.

mod arcs;
mod blank;
mod brep;
mod edge;
mod faceting;
mod kerf;
pub(crate) mod lofted;
mod outline;
mod plain;
mod spline;
mod swept;
mod trace;
mod triangles;
mod truck;
mod wall;

pub use blank::{Shell, WallLoops};
pub use brep::{Brep, Curve, Edge, Element, Surface, Vertex};
pub use outline::{CrossSection, Outline, Segment};
pub use swept::TipChamfer;
pub use trace::Trace;
pub use triangles::{Rim, Sectors, Triangles};
pub use wall::{Column, Wall};

use crate::error::Result;
use crate::part::{Part, Teeth};
use crate::profile::{Arc, Contour};

impl Part {
    /// Whether there is a solid to write: a whole part, of whose teeth the crowning leaves a tip land.
    pub fn has_solid(&self) -> Result<bool> {
        Ok(self.can_be_built()
            && self
                .swept()
                .map_or(Ok(true), |swept| swept.keeps_its_tip())?)
    }

    /// Within `tolerance` mm of the exact part, of which there must be [a solid](Self::has_solid).
    pub fn brep(&self, tolerance: f64) -> Result<Brep> {
        match &self.teeth {
            Teeth::Swept(swept) => swept.brep(self, tolerance),
            Teeth::Lofted(lofted) => lofted.brep(self, tolerance),
        }
    }

    /// The same as a closed mesh.
    pub fn triangles(&self, tolerance: f64) -> Result<Triangles> {
        match &self.teeth {
            Teeth::Swept(swept) => swept.triangles(&self.blank, tolerance),
            Teeth::Lofted(lofted) => lofted.triangles(self, tolerance),
        }
    }
}
