//! Reads users' files.

mod text;

pub use text::read_text;
