//! Turns parts into files, and puts files on the disk.

pub mod dxf;
mod flat;
mod folder;
mod part;
mod points;
mod step;
mod stl;
mod text;

pub use flat::tool as tool_dxf;
pub use folder::{write_files, write_folder};

use crate::check::Member;
use crate::error::{Error, Result};
use crate::model::Model;
use part::Part;

/// mm.
const INCH: f64 = 25.4;
const PROGRAM: &str = concat!("gearform ", env!("CARGO_PKG_VERSION"));

/// One output file, in memory. Its name is relative to the output folder, with `/` between parts.
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The files' units for each mm.
fn scale(inches: bool) -> f64 {
    if inches { 1.0 / INCH } else { 1.0 }
}

/// What a file says that it is.
fn title(model: &Model, what: &str, failed: bool) -> String {
    let name: String = model.design.name.chars().take(20).collect();
    format!("{}{what} of {name}", if failed { "FAILED its checks, do not cut: " } else { "" })
}

/// The parts of a design that are whole.
fn parts(model: &Model) -> impl Iterator<Item = (Member, Part<'_>)> {
    Member::BOTH.into_iter().filter_map(|member| Some((member, Part::of(model, member)?)))
}

/// Those that have a solid. Only a design that fails may go without one.
fn solid_parts(model: &Model, failed: bool) -> Result<Vec<(Member, Part<'_>)>> {
    match parts(model).find(|(_, part)| !failed && !part.has_solid()) {
        Some((member, _)) => {
            let message = format!("{member}.crowning leaves the teeth no thickness at the ends of the face");
            Err(Error::at(format!("{member}.crowning"), message).with_hint("use less of it, or a lower tip"))
        }
        None => Ok(parts(model).filter(|(_, part)| part.has_solid()).collect()),
    }
}

/// `<member>.dxf` (or a face gear's sections) and `tools/*.dxf`. `failed` marks them so.
pub fn flat_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let (output, mut files) = (&model.design.output, Vec::new());
    for (member, part) in parts(model) {
        match part {
            Part::Gear(gear) => {
                let kerf = (output.kerf > 0.0).then(|| format!(", offset for a kerf of {} mm", output.kerf));
                let bytes =
                    flat::part(gear, output, &(title(model, member.name(), failed) + &kerf.unwrap_or_default()))?;
                files.push(File { name: format!("{member}.dxf"), bytes });
            }
            Part::Face(gear) => {
                for (name, radius, tooth) in gear.sections() {
                    let what = format!("unrolled section at radius {radius:.4} mm through the {member}");
                    let bytes = flat::unrolled(tooth, gear.root - gear.back, output, &title(model, &what, failed))?;
                    files.push(File { name: format!("{member}-{name}.dxf"), bytes });
                }
            }
        }
        for (stage, tool) in (1..).zip(part.tools()) {
            let bytes = tool_dxf(&tool, output, &title(model, &format!("tool {stage} for the {member}"), failed))?;
            files.push(File { name: format!("tools/{member}-{stage}.dxf"), bytes });
        }
    }
    Ok(files)
}

/// `<member>.step` and `assembly.step`.
pub fn step_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let description = title(model, "gears", failed);
    let heading = step::Heading { description: &description, inches: model.design.output.inches };
    let marked = |name: &str| if failed { format!("{name} (FAILED)") } else { name.to_owned() };
    let (mut names, mut solids) = (Vec::new(), Vec::new());
    for (member, part) in solid_parts(model, failed)? {
        let brep = part.brep(model.design.output.tolerance)?;
        solids.push(heading.part(&marked(member.name()), &brep, solids.last())?);
        names.push(format!("{member}.step"));
    }
    let mut assembly = None;
    if let ([pinion, wheel], Some([first, second])) = (&solids[..], part::placements(model)) {
        let bytes = heading.assembly(&marked(&model.design.name), [(pinion, first), (wheel, second)])?;
        assembly = Some(File { name: "assembly.step".into(), bytes });
    }
    Ok(names.into_iter().zip(solids).map(|(name, solid)| File { name, bytes: solid.bytes }).chain(assembly).collect())
}

/// `<member>.stl`.
pub fn stl_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let output = &model.design.output;
    let file = |(member, part): (Member, Part)| {
        let header =
            format!("{}, in {}", title(model, member.name(), failed), if output.inches { "inches" } else { "mm" });
        let bytes = stl::stl(&part.triangles(output.mesh_tolerance)?, &header, scale(output.inches))?;
        Ok(File { name: format!("{member}.stl"), bytes })
    };
    solid_parts(model, failed)?.into_iter().map(file).collect()
}

/// `<member>-flank.csv`.
pub fn csv_files(model: &Model) -> Result<Vec<File>> {
    let file = |(member, part): (Member, Part)| {
        Ok(File {
            name: format!("{member}-flank.csv"),
            bytes: points::csv(&part.flank_points(), model.design.output.inches)?,
        })
    };
    parts(model).map(file).collect()
}

/// One part as a truck solid, in mm.
pub fn solid(model: &Model, member: Member) -> Result<truck_modeling::Solid> {
    let missing = || Error::input(format!("this design has no solid {member}")).with_hint("mend the checks that fail");
    let part = Part::of(model, member).filter(Part::has_solid).ok_or_else(missing)?;
    part.brep(model.design.output.tolerance)?.to_truck()
}
