//! The generator: what a tool leaves of a blank as the two roll together.
//!
//! [`Motion`] solves the equation of meshing for one point, `branch` follows it along a whole
//! side, and `trim` keeps the boundary of what is left.

mod branch;
mod cut;
mod face;
mod feed;
mod motion;
mod trim;

pub use branch::{Segment, Sweep};
pub use cut::{Cut, cut, mate, overlap, undercuts};
pub use feed::radial_overlap;
pub use motion::{Meshing, Motion};
