//! Solids, triangle meshes and fitted outlines of the parts.
//!
//! This is the one place where exact curves are fitted. One tooth is fitted, checked against the
//! exact curve, and turned once for each tooth.

mod arcs;
mod brep;
mod contour;
mod facets;
mod kerf;
mod lead;
mod outline;
mod shaft;
mod spline;
mod swept;
mod trace;
mod triangles;
mod truck;

pub use brep::{Brep, Curve, Edge, Item, Surface, Vertex};
pub use contour::{Arc, Contour};
pub use outline::{Outline, Section, Segment};
pub use trace::Trace;
pub use triangles::{Rim, Triangles};
