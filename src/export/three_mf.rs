//! Writes 3MF: named meshes with their unit, as XML in a ZIP archive.

use super::text::Ascii;
use crate::error::Result;
use crate::markup::escaped;
use crate::solid::Triangles;
use nalgebra::Isometry3;

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

/// A part in its own frame, and its place, in mm.
#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub name: &'a str,
    pub mesh: &'a Triangles,
    pub pose: Isometry3<f64>,
}

pub fn package(objects: &[Object], title: &str, inches: bool) -> Result<Vec<u8>> {
    let model = model(objects, title, inches)?;
    let parts = [
        ("[Content_Types].xml", CONTENT_TYPES.as_bytes()),
        ("_rels/.rels", RELATIONSHIPS.as_bytes()),
        ("3D/3dmodel.model", &model),
    ];
    super::zipped(parts.map(|(name, xml)| (name, [PROLOGUE.as_bytes(), xml].concat())))
}

fn model(objects: &[Object], title: &str, inches: bool) -> Result<Vec<u8>> {
    let (mut text, scale) = (Ascii::default(), super::scale(inches));
    text.put(format!(
        "<model unit=\"{}\" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n\
         <metadata name=\"Title\">{}</metadata>\n<metadata name=\"Application\">{}</metadata>\n<resources>\n",
        if inches { "inch" } else { "millimeter" },
        escaped(title),
        super::PROGRAM
    ));
    for (id, object) in (1..).zip(objects) {
        text.put(format!(
            "<object id=\"{id}\" type=\"model\" name=\"{}\"><mesh><vertices>\n",
            escaped(object.name)
        ));
        for point in &object.mesh.points {
            text.put("<vertex x=\"")
                .real::<8>(scale * point.x)
                .put("\" y=\"")
                .real::<8>(scale * point.y);
            text.put("\" z=\"").real::<8>(scale * point.z).put("\"/>\n");
        }
        text.put("</vertices><triangles>\n");
        for [a, b, c] in object
            .mesh
            .all()
            .map(|corners| corners.map(|corner| corner as u64))
        {
            text.put("<triangle v1=\"")
                .whole(a)
                .put("\" v2=\"")
                .whole(b)
                .put("\" v3=\"")
                .whole(c)
                .put("\"/>\n");
        }
        text.put("</triangles></mesh></object>\n");
    }
    text.put("</resources>\n<build>\n");
    for (id, Object { pose, .. }) in (1..).zip(objects) {
        // 3MF multiplies a row by its matrix, so it lists the images of the three axes, and then the move.
        let (turn, shift) = (
            pose.rotation.to_rotation_matrix(),
            scale * pose.translation.vector,
        );
        let numbers: Vec<String> = turn
            .matrix()
            .iter()
            .chain(&shift)
            .map(|number| format!("{number:.12}"))
            .collect();
        text.put(format!(
            "<item objectid=\"{id}\" transform=\"{}\"/>\n",
            numbers.join(" ")
        ));
    }
    text.put("</build>\n</model>\n");
    text.finish()
}
