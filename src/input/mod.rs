//! Reads users' files: text in any common encoding, and drawings from DXF, SVG or lists of points.

mod contour;
mod crossing;
mod drawing;
mod dxf;
mod join;
mod points;
mod spline;
mod stroke;
mod svg;
mod text;

pub use contour::{DrawnContour, DrawnPoint, On};
pub use crossing::crossings;
pub use drawing::{Drawing, Source, UnitSource, unit_named};
pub use text::read_text;
