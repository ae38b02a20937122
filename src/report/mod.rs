//! `report.html`.

pub mod chart;
mod svg;

use crate::error::Result;
use crate::model::Model;
use crate::stress::Stress;
use crate::summary::Summary;

pub fn html(_model: &Model, _stress: Option<&Stress>, _summary: &Summary) -> Result<String> {
    Ok(String::new())
}
