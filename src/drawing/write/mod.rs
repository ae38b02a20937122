//! A sheet as a file.

mod dxf;
mod pdf;
mod svg;

pub use dxf::dxf;
pub use pdf::pdf;
pub use svg::svg;

/// The colour of the mark on a failed design.
const RED: [u8; 3] = [200, 16, 16];
