//! The generator: what a tool leaves of a blank as the two move together.
//!
//! A [`Motion`] solves the equation of meshing for one point, `branch` follows it along a whole
//! side, and `trim` keeps the boundary of what is left. [`Rolling`] is the motion of parallel axes.

mod branch;
mod cut;
mod feed;
mod motion;
mod rolling;
mod signs;
mod trim;

pub use branch::{Envelope, Stretch};
pub use cut::{Cut, cut, cut_each_side, mate, overlap, undercuts};
pub use feed::radial_overlap;
pub use motion::{Branch, Meshing, Motion};
pub use rolling::Rolling;
