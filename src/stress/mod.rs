//! Contact and root stress.

use crate::check::Findings;
use crate::model::Model;

/// What the report plots beyond the summary's figures.
#[derive(Clone, Debug)]
pub struct Stress {}

/// `None` for a design without a load.
pub fn rate(_model: &Model) -> Option<(Stress, Findings)> {
    None
}

/// The summary's `stress` table as rows of (what, value with unit, method), for the text summary and the report.
pub fn rows(_stress: &serde_json::Value) -> Vec<[String; 3]> {
    Vec::new()
}
