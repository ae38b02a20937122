//! Turns parts into files, and puts files on the disk.

pub mod dxf;
mod flat;
mod folder;
mod points;
mod step;
mod stl;
mod text;

pub use flat::tool as tool_dxf;
pub use folder::{write_files, write_folder};

use crate::build::Build;
use crate::check::Member;
use crate::error::{Error, Result};
use crate::gear::Gear;
use crate::model::Model;
use crate::solid::Brep;
use crate::spec::output::Output;
use kurbo::Affine;
use nalgebra::{Isometry3, Vector3};

/// mm.
const INCH: f64 = 25.4;
const PROGRAM: &str = concat!("gearform ", env!("CARGO_PKG_VERSION"));

/// One output file, in memory. Its name is relative to the output folder, with `/` between parts.
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The files' units for each mm.
fn scale(output: &Output) -> f64 {
    if output.inches { 1.0 / INCH } else { 1.0 }
}

/// What a file says that it is.
fn title(model: &Model, what: &str, failed: bool) -> String {
    let name: String = model.design.name.chars().take(20).collect();
    format!("{}{what} of {name}", if failed { "FAILED its checks, do not cut: " } else { "" })
}

fn whole_gears(model: &Model) -> impl Iterator<Item = &Gear> {
    model.gears.iter().flatten().filter(|gear| gear.can_be_built())
}

/// `<member>.dxf` (or a face gear's sections) and `tools/*.dxf`. `failed` marks them so.
pub fn flat_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let (output, mut files) = (&model.design.output, Vec::new());
    for gear in whole_gears(model) {
        let member = gear.member;
        let kerf = if output.kerf > 0.0 { format!(", offset for a kerf of {} mm", output.kerf) } else { String::new() };
        let bytes = flat::part(gear, output, &(title(model, member.name(), failed) + &kerf))?;
        files.push(File { name: format!("{member}.dxf"), bytes });
        for (stage, tool) in (1..).zip(gear.tools()) {
            let bytes = tool_dxf(&tool, output, &title(model, &format!("tool {stage} for the {member}"), failed))?;
            files.push(File { name: format!("tools/{member}-{stage}.dxf"), bytes });
        }
    }
    Ok(files)
}

/// The solid of one part, if it has one.
fn brep(model: &Model, member: Member) -> Option<Result<Brep>> {
    model.gear(member).filter(|gear| gear.has_solid()).map(|gear| gear.brep(model.design.output.tolerance))
}

/// `<member>.step` and `assembly.step`.
pub fn step_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let description = title(model, "gears", failed);
    let heading = step::Heading { description: &description, inches: model.design.output.inches };
    let marked = |name: &str| if failed { format!("{name} (FAILED)") } else { name.to_owned() };
    let (mut names, mut parts) = (Vec::new(), Vec::new());
    for member in Member::BOTH {
        if let Some(brep) = brep(model, member) {
            parts.push(heading.part(&marked(member.name()), &brep?, parts.last())?);
            names.push(format!("{member}.step"));
        }
    }
    let mut assembly = None;
    if let ([pinion, wheel], Some([first, second])) = (&parts[..], placements(model)) {
        let bytes = heading.assembly(&marked(&model.design.name), [(pinion, first), (wheel, second)])?;
        assembly = Some(File { name: "assembly.step".into(), bytes });
    }
    Ok(names.into_iter().zip(parts).map(|(name, part)| File { name, bytes: part.bytes }).chain(assembly).collect())
}

/// The pinion and the wheel in mesh, with the middles of their faces level.
fn placements(model: &Model) -> Option<[Isometry3<f64>; 2]> {
    let (pinion, wheel) = (model.gear(Member::Pinion)?, model.gear(Member::Wheel)?);
    let [first, second] = model.mesh.as_ref()?.motion.placements(0.0);
    // It is the middle sections that must mesh, so the wheel makes up for the difference in lead.
    let middle = 0.5 * wheel.width;
    let second = second * wheel.tooth.frame.advance(wheel.lead_at(middle) * (pinion.width / wheel.width - 1.0));
    let lifted = |map: Affine, z: f64| {
        let [cos, sin, _, _, x, y] = map.as_coeffs();
        Isometry3::new(Vector3::new(x, y, z), sin.atan2(cos) * Vector3::z())
    };
    Some([lifted(first, 0.0), lifted(second, 0.5 * pinion.width - middle)])
}

/// `<member>.stl`.
pub fn stl_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let output = &model.design.output;
    let file = |gear: &Gear| {
        let header =
            format!("{}, in {}", title(model, gear.member.name(), failed), if output.inches { "inches" } else { "mm" });
        let bytes = stl::stl(&gear.triangles(output.mesh_tolerance)?, &header, scale(output))?;
        Ok(File { name: format!("{}.stl", gear.member), bytes })
    };
    whole_gears(model).filter(|gear| gear.has_solid()).map(file).collect()
}

/// `<member>-flank.csv`.
pub fn csv_files(model: &Model) -> Result<Vec<File>> {
    let file = |gear: &Gear| {
        let bytes = points::csv(&points::of_gear(gear), model.design.output.inches)?;
        Ok(File { name: format!("{}-flank.csv", gear.member), bytes })
    };
    whole_gears(model).map(file).collect()
}

impl Build {
    /// One part as a truck solid: the faces of its STEP file, always in mm.
    ///
    /// ```
    /// use gearform::{Member, Spec};
    ///
    /// let build = Spec::parse("module = 2\nface_width = 10\npinion.teeth = 20")?.cut()?;
    /// // Two fillets, two flanks and two lands for each tooth, and the two flat faces.
    /// assert_eq!(build.solid(Member::Pinion)?.face_iter().count(), 20 * 6 + 2);
    /// # Ok::<(), gearform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the design has no such part, if it is not whole, or if it cannot be fitted within its tolerance.
    pub fn solid(&self, member: Member) -> Result<truck_modeling::Solid> {
        let missing =
            || Error::input(format!("this design has no solid {member}")).with_hint("mend the checks that fail");
        brep(&self.model, member).ok_or_else(missing)??.to_truck()
    }
}
