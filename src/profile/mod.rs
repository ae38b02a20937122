//! Tooth profiles: chains of smooth pieces with exact position, normal and curvature.
//!
//! One set of coordinates serves gears, rings and racks. A [`Centrode`] is the reference circle, or
//! a rack's datum line. A point is `across` millimetres along it from the middle of the tooth, and
//! `height` millimetres off it towards the tooth's tip. Each [`Side`] of a [`Tooth`] is stored as if
//! it were the one at positive `across`, from root to tip, and has one point at each height.

mod centrode;
pub mod clock;
mod contour;
mod curves;
pub mod drawn;
mod hob;
mod marks;
mod moving;
mod novikov;
mod own_flank;
mod piece;
mod rack;
mod relief;
mod rounding;
mod side;
mod table;
mod tooth;

pub use centrode::Centrode;
pub use contour::{Arc, Contour};
pub use moving::MovingPoint;
pub use own_flank::OwnFlank;
pub use piece::{Piece, ProfilePoint, Role};
pub use rack::BasicRack;
pub use rounding::Radius;
pub use side::Side;
pub use tooth::{Flank, Frame, Tip, Tooth};
