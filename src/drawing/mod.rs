//! Shop drawings.

use crate::error::Result;
use crate::export::File;
use crate::model::Model;
use crate::summary::Summary;

/// `<member>-drawing.pdf`, `.svg` and `.dxf`.
pub fn files(_model: &Model, _summary: &Summary) -> Result<Vec<File>> {
    Ok(Vec::new())
}
