//! The fast path: teeth that are one fitted section, moved along a lead.

mod brep;
mod chamfer;
mod facets;
mod lead;
mod thread;

pub use chamfer::TipChamfer;
