//! Solids and triangle meshes of the parts.

mod brep;
mod contour;
mod shaft;
mod triangles;

pub use brep::{Brep, Curve, Edge, Surface, Vertex};
pub use contour::Contour;
pub use triangles::{Rim, Triangles};
