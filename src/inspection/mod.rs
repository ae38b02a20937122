//! Figures for the shop: what to measure, and what tool fits.

use crate::check::Findings;
use crate::model::Model;

pub fn findings(_model: &Model) -> Findings {
    Findings::default()
}
