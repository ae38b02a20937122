//! Shop drawings: one sheet for each gear, written as PDF, SVG and DXF.

mod coordinates;
mod data;
mod draft;
mod font;
mod layout;
mod part;
mod sheet;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod units;
mod views;
mod write;

use crate::error::Result;
use crate::export::File;
use crate::model::Model;
use crate::summary::Summary;
use part::Part;

/// `<member>-drawing.pdf`, `.svg` and `.dxf` for each gear that can be built.
pub fn files(model: &Model, summary: &Summary) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for part in parts(model, summary) {
        let sheet = layout::sheet(&model.design, &part, summary)?;
        let formats =
            [("pdf", write::pdf(&sheet)?), ("svg", write::svg(&sheet).into_bytes()), ("dxf", write::dxf(&sheet)?)];
        files.extend(formats.map(|(format, bytes)| File { name: format!("{}-drawing.{format}", part.member), bytes }));
    }
    Ok(files)
}

fn parts<'a>(model: &'a Model, summary: &Summary) -> Vec<Part<'a>> {
    let gears = model.gears.iter().flatten().filter(|gear| gear.can_be_built());
    let face = model.face.iter().filter(|gear| gear.can_be_built());
    let face = face.map(|gear| Part::of_face_gear(&model.design, gear, summary));
    gears.map(|gear| Part::of_gear(&model.design, gear, summary)).chain(face).collect()
}
