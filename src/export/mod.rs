//! Turns parts into files, and puts files on the disk.

mod archive;
pub mod dxf;
mod flat;
mod folder;
mod points;
mod step;
mod stl;
mod svg;
mod text;
mod three_mf;
mod watertight;

pub use archive::zipped;
pub use flat::{outline, tool as tool_dxf};
pub use folder::{write_files, write_folder};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::numeric::try_filter_map;
use crate::part::{Part, Placing, Swept, Teeth};
use crate::units::INCH;
use crate::work;
use three_mf::Object;

const PROGRAM: &str = concat!("gearform ", env!("CARGO_PKG_VERSION"));

/// One output file, in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Relative to the output folder, with `/` between parts.
    pub name: String,
    /// Its contents.
    pub bytes: Vec<u8>,
}

/// The files' units for each mm.
fn scale(inches: bool) -> f64 {
    if inches { 1.0 / INCH } else { 1.0 }
}

/// What a file says that it is.
fn title(model: &Model, what: &str, failed: bool) -> String {
    let name: String = model.design.name.chars().take(20).collect();
    format!(
        "{}{what} of {name}",
        if failed {
            "FAILED its checks, do not cut: "
        } else {
            ""
        }
    )
}

/// What a part is called in CAD or a slicer: by its drawing's number or else by the design, so that two designs can
/// share one assembly.
fn part_name(model: &Model, part: &Part, failed: bool) -> String {
    let owner = model
        .design
        .title_block
        .field("number", part.member)
        .unwrap_or(&model.design.name);
    format!(
        "{} {}{}",
        owner.chars().take(60).collect::<String>(),
        part.member,
        if failed { " (FAILED)" } else { "" }
    )
}

/// The comment of a part's outline.
fn outline_title(model: &Model, part: &Part, failed: bool) -> String {
    let kerf = model.design.output.kerf;
    let title = title(model, part.member.name(), failed);
    if kerf > 0.0 {
        format!("{title}, offset for a kerf of {kerf} mm")
    } else {
        title
    }
}

/// The parts that have a solid. Only a design that fails may go without one.
fn solid_parts(model: &Model, failed: bool) -> Result<Vec<&Part>> {
    try_filter_map(model.whole_parts(), |part| match part.has_solid()? {
        true => Ok(Some(part)),
        false if failed => Ok(None),
        false => {
            let message = format!(
                "{}.crowning leaves the teeth no thickness at the ends of the face",
                part.member
            );
            Err(Error::at(format!("{}.crowning", part.member), message)
                .with_hint("use less of it, or a lower tip"))
        }
    })
}

/// `<member>.dxf`, or a loft's sections, and `tools/*.dxf`. `failed` marks them so.
pub fn flat_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let (output, mut files) = (&model.design.output, Vec::new());
    for part in model.whole_parts() {
        let member = part.member;
        match &part.teeth {
            Teeth::Swept(swept) => {
                let comment = outline_title(model, part, failed);
                files.push(File {
                    name: format!("{member}.dxf"),
                    bytes: flat::part(part, &swept.tooth, output, &comment)?,
                });
                if let Some((rough, tooth)) = part.roughed().zip(swept.roughed.as_ref()) {
                    let bytes = flat::part(
                        &rough,
                        tooth,
                        output,
                        &format!("{comment}, before finishing"),
                    )?;
                    files.push(File {
                        name: format!("{member}-roughed.dxf"),
                        bytes,
                    });
                }
                if let Some(thread) = &swept.thread {
                    let comment = title(
                        model,
                        &format!("axial section of the {member}'s thread"),
                        failed,
                    );
                    files.push(File {
                        name: format!("{member}-axial.dxf"),
                        bytes: flat::unrolled(&thread.axial, part.blank.rim, output, &comment)?,
                    });
                }
                if swept.rows.is_empty() && swept.takes_a_form_cutter() == Some(true) {
                    let bytes = flat::form_cutter(
                        &swept.tooth,
                        output,
                        &title(model, &format!("form cutter for the {member}"), failed),
                    )?;
                    files.push(File {
                        name: format!("tools/{member}-form.dxf"),
                        bytes,
                    });
                }
            }
            Teeth::Lofted(lofted) => {
                for (name, station, tooth) in lofted.named_sections() {
                    let what = format!(
                        "{}section at {} {station:.4} mm through the {member}",
                        if tooth.frame.is_closed() {
                            ""
                        } else {
                            "unrolled "
                        },
                        lofted.slicing.names.station
                    );
                    let bytes = flat::unrolled(
                        tooth,
                        lofted.backing(&part.blank),
                        output,
                        &title(model, &what, failed),
                    )?;
                    files.push(File {
                        name: format!("{member}-{name}.dxf"),
                        bytes,
                    });
                }
            }
        }
        for (stage, tool) in (1..).zip(part.tools()?) {
            let bytes = tool_dxf(
                &tool,
                output,
                &title(model, &format!("tool {stage} for the {member}"), failed),
            )?;
            files.push(File {
                name: format!("tools/{member}-{stage}.dxf"),
                bytes,
            });
        }
    }
    Ok(files)
}

/// `<member>.step` and, if all the parts are there and in mesh, `assembly.step`.
pub fn step_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let description = title(model, "gears", failed);
    let heading = step::Heading {
        description: &description,
        inches: model.design.output.inches,
    };
    let marked = |name: &str| {
        if failed {
            format!("{name} (FAILED)")
        } else {
            name.to_owned()
        }
    };
    let (parts, mut solids) = (solid_parts(model, failed)?, Vec::new());
    let breps: Vec<_> = work::each(&parts, |part| part.brep(model.design.output.tolerance));
    for (part, brep) in parts.iter().zip(breps) {
        let brep = brep?;
        solids.push(heading.part(&part_name(model, part, failed), &brep, solids.last())?);
    }
    let mut assembly = None;
    if model.is_in_mesh() && parts.len() == model.parts.len() {
        let placed: Vec<_> = solids
            .iter()
            .zip(&parts)
            .flat_map(|(solid, part)| {
                model
                    .placings(part)
                    .into_iter()
                    .map(move |placing| (solid, placing.pose))
            })
            .collect();
        assembly = Some(File {
            name: "assembly.step".into(),
            bytes: heading.assembly(&marked(&model.design.name), &placed)?,
        });
    }
    let file = |(part, solid): (&&Part, step::PartFile)| File {
        name: format!("{}.step", part.member),
        bytes: solid.bytes,
    };
    let roughed = |rough: Part| {
        let (name, brep) = (
            part_name(model, &rough, failed) + ", roughed",
            rough.brep(model.design.output.tolerance)?,
        );
        Ok(File {
            name: format!("{}-roughed.step", rough.member),
            bytes: heading.part(&name, &brep, None)?.bytes,
        })
    };
    let files = parts.iter().zip(solids).map(file).chain(assembly);
    files
        .map(Ok)
        .chain(parts.iter().filter_map(|part| part.roughed()).map(roughed))
        .collect()
}

/// `<member>.stl`.
pub fn stl_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let output = &model.design.output;
    let file = |part: &Part| {
        let units = if output.inches { "inches" } else { "mm" };
        let header = format!("{}, in {units}", title(model, part.member.name(), failed));
        let bytes = stl::stl(
            &part.triangles(output.mesh_tolerance)?,
            &header,
            scale(output.inches),
        )?;
        Ok(File {
            name: format!("{}.stl", part.member),
            bytes,
        })
    };
    work::each(&solid_parts(model, failed)?, |part| file(part))
        .into_iter()
        .collect()
}

/// Refuses what [`step_files`] would, without writing the solids out.
fn try_step_files(model: &Model, failed: bool) -> Result<()> {
    let solid = |part: &Part| part.brep(model.design.output.tolerance)?.check();
    let attempt =
        |part: &&Part| solid(part).and_then(|()| part.roughed().as_ref().map_or(Ok(()), solid));
    work::each(&solid_parts(model, failed)?, attempt)
        .into_iter()
        .collect()
}

/// Refuses what [`stl_files`] would, without writing the triangles out.
fn try_stl_files(model: &Model, failed: bool) -> Result<()> {
    let output = &model.design.output;
    let attempt = |part: &&Part| {
        stl::check(
            &part.triangles(output.mesh_tolerance)?,
            scale(output.inches),
        )
    };
    work::each(&solid_parts(model, failed)?, attempt)
        .into_iter()
        .collect()
}

/// `<member>.svg`, of each part that can be cut from a sheet.
pub fn svg_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let swept = model
        .whole_parts()
        .filter_map(|part| Some((part, part.swept()?)));
    let file = |(part, teeth): (&Part, &Swept)| {
        let bytes = svg::outline(
            part,
            &teeth.tooth,
            &model.design.output,
            &outline_title(model, part, failed),
        )?;
        Ok(File {
            name: format!("{}.svg", part.member),
            bytes,
        })
    };
    swept.map(file).collect()
}

/// `<member>.3mf` and, if all the parts are there and in mesh, `assembly.3mf`.
pub fn three_mf_files(model: &Model, failed: bool) -> Result<Vec<File>> {
    let (parts, output) = (solid_parts(model, failed)?, &model.design.output);
    let made = parts.iter().map(|part| {
        let mesh = part.triangles(output.mesh_tolerance)?;
        // A slicer holds it in 32-bit numbers too.
        stl::check(&mesh, scale(output.inches))?;
        Ok((part_name(model, part, failed), mesh))
    });
    let made = made.collect::<Result<Vec<_>>>()?;
    let each: Vec<Object> = made
        .iter()
        .map(|(name, mesh)| Object {
            name,
            mesh,
            pose: Placing::alone().pose,
        })
        .collect();

    let placed: Vec<Object> = each
        .iter()
        .zip(&parts)
        .flat_map(|(&object, part)| {
            model.placings(part).into_iter().map(move |placing| Object {
                pose: placing.pose,
                ..object
            })
        })
        .collect();
    let file = |stem: &str, objects: &[Object]| {
        let bytes = three_mf::package(objects, &title(model, stem, failed), output.inches)?;
        Ok(File {
            name: format!("{stem}.3mf"),
            bytes,
        })
    };
    let alone = parts
        .iter()
        .zip(&each)
        .map(|(part, &object)| file(part.member.name(), &[object]));
    let is_whole = model.is_in_mesh() && parts.len() == model.parts.len();
    alone
        .chain(is_whole.then(|| file("assembly", &placed)))
        .collect()
}

/// Refuses what the files that need no summary would, and keeps none.
pub fn rehearse(model: &Model, failed: bool) -> Result<()> {
    let makers: [&(dyn Fn() -> Result<()> + Sync); 4] = [
        &|| flat_files(model, failed).map(drop),
        &|| try_step_files(model, failed),
        &|| try_stl_files(model, failed),
        &|| csv_files(model).map(drop),
    ];
    work::each(&makers, |make| make()).into_iter().collect()
}

/// `<member>-flank.csv`.
pub fn csv_files(model: &Model) -> Result<Vec<File>> {
    let file = |part: &Part| {
        let bytes = points::csv(&part.flank_points()?, model.design.output.inches)?;
        Ok(File {
            name: format!("{}-flank.csv", part.member),
            bytes,
        })
    };
    model.whole_parts().map(file).collect()
}
