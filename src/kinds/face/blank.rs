//! The body under a face gear's teeth: a disc, or a cone between two flat faces.

use crate::check::Member;
use crate::error::{Error, Result};
use crate::part::{Blank, Lofted, RIM};
use crate::spec::GearSpec;

/// Modules by which the front face lies under the roots, where it cannot be level with them.
const RECESS: f64 = 0.5;

/// With the rim that is asked for, mm.
pub fn under(teeth: &Lofted, spec: &GearSpec) -> Result<(Blank, f64)> {
    let (corners, up) = ([0, 1].map(|end| teeth.root_corner(end)), teeth.slicing.up);
    let rim = spec.rim_thickness.unwrap_or(RIM * teeth.module);
    // In a hollow cone the pinion dips towards that face. And a generated root is no part of it.
    let front = corners[0].y
        - if up.x < 0.0 || teeth.has_a_generated_root {
            RECESS * teeth.module * up.y
        } else {
            0.0
        };
    let faces = [
        front,
        front.min(corners[1].y) - rim * if up.x > 0.0 { up.y } else { 1.0 },
    ];
    let edges = [0, 1].map(|end| corners[end].x + (faces[end] - corners[end].y) * up.x / up.y);
    if edges[1] < RECESS * teeth.module {
        let message = format!("wheel.rim_thickness = {rim} carries the back cone on past the axis");
        return Err(Error::at("wheel.rim_thickness", message)
            .with_hint(format!("use {:.2} or less", 0.5 * corners[1].x / up.x)));
    }
    Ok((
        Blank::on_shaft(&spec.body, Member::Wheel, faces, edges)?,
        rim,
    ))
}
