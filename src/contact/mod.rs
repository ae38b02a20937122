//! Contact in three dimensions: a solver for any two surfaces, and its use on cylindrical gears.

mod cylindrical;
mod findings;
mod mounted;
mod novikov;
mod solver;

pub use mounted::{Mounted, PointContact};
pub use solver::{Neighbourhood, Patch, Probe, Reading, Surfaces, Touch};
