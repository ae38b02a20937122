//! A spec cut and checked, and the files that can be written from it.

use crate::check::{Check, CheckKey, Member, Status};
use crate::error::{Error, Result};
use crate::export::{self, File};
use crate::figures::{Figures, Findings, OutputFigures, ProfileFigures};
use crate::model::Model;
use crate::part::Part;
use crate::spec::{Design, Spec};
use crate::stress::{self, Stress};
use crate::summary::Summary;
use crate::{drawing, inspection, kinds, remedy, report, work};
use std::path::{Path, PathBuf};

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The outlines and the tools' profiles.
    Dxf,
    /// A solid for each gear, and the assembly.
    Step,
    /// A triangle mesh for each gear.
    Stl,
    /// Shop drawings as PDF, SVG and DXF.
    Drawing,
    /// `report.html`.
    Report,
    /// Flank points with normals, for a measuring machine.
    Csv,
    /// The outlines at true size, for a laser cutter.
    Svg,
    /// The meshes with their names and their unit, for a slicer.
    ThreeMf,
}

impl Format {
    /// The formats that are written unless others are named.
    pub const ALL: &[Self] = &[
        Self::Dxf,
        Self::Step,
        Self::Stl,
        Self::Drawing,
        Self::Report,
        Self::Csv,
    ];

    /// Those, and the formats that are written only when they are named.
    pub const KNOWN: &[Self] = &[
        Self::Dxf,
        Self::Step,
        Self::Stl,
        Self::Drawing,
        Self::Report,
        Self::Csv,
        Self::Svg,
        Self::ThreeMf,
    ];

    /// As in `--formats`.
    pub fn name(self) -> &'static str {
        [
            "dxf", "step", "stl", "drawing", "report", "csv", "svg", "3mf",
        ][self as usize]
    }

    /// The format that a file of this name belongs to. The summaries belong to none.
    fn of_file(name: &str) -> Option<Self> {
        match name.rsplit_once('.')? {
            (stem, _) if stem.ends_with("-drawing") => Some(Self::Drawing),
            (_, "html") => Some(Self::Report),
            (_, extension) => Self::KNOWN
                .iter()
                .copied()
                .find(|format| format.name() == extension),
        }
    }
}

/// The gears of a [`Spec`], cut and checked. No file has been made yet.
#[derive(Clone, Debug)]
pub struct Build {
    pub(crate) model: Model,
    /// Of each pair.
    stresses: Vec<Option<Stress>>,
    summary: Summary,
    /// What a remedy changes.
    spec: Spec,
    /// What cutting it took, in [counted](work) milliseconds.
    cost: f64,
}

impl Spec {
    /// Cuts the gears and checks them.
    ///
    /// # Errors
    ///
    /// If a key or a value is wrong, or if a calculation finds no answer. A design that only fails a check is `Ok`: see [`Summary::verdict`].
    pub fn cut(&self) -> Result<Build> {
        let design = self.design()?;
        Build::new(self, design).map_err(|error| self.locate(error))
    }

    /// All that `gearform check` does: it cuts the gears, reports a file that could not be made as a failed check
    /// `files`, and finds the [remedies](Build::with_remedies).
    ///
    /// # Errors
    ///
    /// As for [`cut`](Self::cut).
    pub fn check(&self) -> Result<Summary> {
        let Build { summary, model, .. } = self.checked()?;
        // Freeing its many small pieces takes a millisecond, for which the caller need not wait.
        rayon::spawn(move || drop(model));
        Ok(summary)
    }

    /// The same, with the gears.
    pub(crate) fn checked(&self) -> Result<Build> {
        // On one of the pool's threads, which goes on working while it waits for the others.
        rayon::scope(|_| Build::checked(self, self.design()?).map_err(|error| self.locate(error)))
    }
}

/// The stresses of each pair, and the summary of those and of what has been found of the shapes.
fn rated(model: &Model, mut findings: Findings) -> Result<(Vec<Option<Stress>>, Summary)> {
    let stresses = stress::rate(model, &mut findings)?;
    kinds::sum_up(model, &mut findings);
    Ok((stresses, Summary::new(findings)?))
}

impl Build {
    /// The text of `report.html`, without links to the other files. It takes far less time than making those.
    ///
    /// # Errors
    ///
    /// If one of its pictures cannot be worked out.
    pub fn report(&self) -> Result<String> {
        report::html(&self.model, &self.stresses, &self.summary, &[])
    }

    fn new(spec: &Spec, design: Design) -> Result<Self> {
        let (made, cost) = work::measure(|| shapes(design));
        let (model, findings) = made?;
        let (stresses, summary) = rated(&model, findings)?;
        Ok(Self {
            model,
            stresses,
            summary,
            spec: spec.clone(),
            cost,
        })
    }

    /// With its usual files tried, and with its remedies. A file is seldom refused, so nothing waits to hear of that.
    fn checked(spec: &Spec, design: Design) -> Result<Self> {
        let (made, cost) = work::measure(|| shapes(design));
        let (model, findings) = made?;
        let judge = || -> Result<_> {
            let (stresses, summary) = rated(&model, findings)?;
            let sheets = || {
                rayon::join(
                    || drawing::try_files(&model, &summary),
                    || report::rehearse(&model, &stresses, &summary),
                )
            };
            let (mended, (drawn, reported)) =
                rayon::join(|| remedy::find(spec, &model, &summary, cost), sheets);
            Ok((stresses, summary, mended, drawn.and(reported)))
        };
        let (judged, solids) = rayon::join(judge, || export::rehearse(&model, false));
        let (stresses, summary, mended, sheets) = judged?;
        // A design that fails may go without a solid.
        let solids = if solids.is_err() && summary.verdict() == Status::Fail {
            export::rehearse(&model, true)
        } else {
            solids
        };
        let mut build = Self {
            model,
            stresses,
            summary,
            spec: spec.clone(),
            cost,
        };
        if let Err(error) = solids.and(sheets) {
            build
                .summary
                .amend(|checks| checks.push(Check::unwritable(&spec.locate(error))));
            return Ok(build.with_remedies());
        }
        build.summary.amend(|checks| *checks = mended);
        Ok(build)
    }

    /// Gives each check that warns or fails its [`remedies`](Check::remedies), and ends its message on the best one.
    ///
    /// Each is the least change of its kind that clears the finding, and is proved by cutting the design again. That
    /// takes up to a few seconds, and no time if every check passes.
    #[must_use]
    pub fn with_remedies(mut self) -> Self {
        let mended = remedy::find(&self.spec, &self.model, &self.summary, self.cost);
        self.summary.amend(|checks| *checks = mended);
        self
    }

    /// The verdict, the checks and the figures.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Whether the design has this gear as one whole part: its teeth are not severed, and no hole breaks its roots.
    pub fn can_build(&self, member: Member) -> bool {
        self.model.part(member).is_some_and(Part::can_be_built)
    }

    /// `out/<name>`, with the name made safe as one part of a path.
    pub fn default_folder(&self) -> PathBuf {
        let is_safe = |c: char| c.is_alphanumeric() || " .-_+".contains(c);
        let name: String = self
            .model
            .design
            .name
            .chars()
            .take(60)
            .map(|c| if is_safe(c) { c } else { '_' })
            .collect();
        Path::new("out").join(
            Some(name.trim_matches(['.', ' ']))
                .filter(|name| !name.is_empty())
                .unwrap_or("gear"),
        )
    }

    /// Writes the summaries and the given formats into `folder`, and returns the paths written.
    ///
    /// Files that an earlier build left there are replaced or removed, and no others are touched.
    /// A design that fails a check is written as far as it can be built, marked as failed.
    ///
    /// # Errors
    ///
    /// If a file cannot be made within its tolerance or cannot be written. The folder is then as it was.
    pub fn write(&self, folder: impl AsRef<Path>, formats: &[Format]) -> Result<Vec<PathBuf>> {
        export::write_folder(folder.as_ref(), &self.files(formats)?)
    }

    /// The files that [`write`](Self::write) would write, in memory.
    ///
    /// # Errors
    ///
    /// If a file cannot be made within its tolerance.
    pub fn files(&self, formats: &[Format]) -> Result<Vec<File>> {
        let (mut files, mut report_at) = (Vec::new(), None);
        let wanted: Vec<Format> = Format::KNOWN
            .iter()
            .copied()
            .filter(|format| formats.contains(format))
            .collect();
        for made in work::each(&wanted, |&format| {
            (format != Format::Report).then(|| self.files_of(format))
        }) {
            match made {
                Some(made) => files.extend(made?),
                None => report_at = Some(files.len()),
            }
        }
        files.push(File {
            name: "summary.txt".into(),
            bytes: self.summary.to_string().into_bytes(),
        });
        files.push(File {
            name: "summary.json".into(),
            bytes: self.summary.to_json().into_bytes(),
        });
        if let Some(index) = report_at {
            let beside: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
            files.splice(index..index, self.make(Format::Report, &beside)?);
        }
        Ok(files)
    }

    /// The bytes of one file, by its name in the folder: `pinion.step`, `tools/wheel-1.dxf`.
    ///
    /// # Errors
    ///
    /// If the design has no such file, or it cannot be made within its tolerance.
    pub fn file(&self, name: &str) -> Result<Vec<u8>> {
        let format = Format::of_file(name);
        // The report lists the other files.
        let mut files = self.files(if format == Some(Format::Report) {
            Format::ALL
        } else {
            format.as_slice()
        })?;
        let Some(index) = files.iter().position(|file| file.name == name) else {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            return Err(
                Error::input(format!("this design has no {name}")).with_hint(format!(
                    "it has {}; a part that fails its checks may be left out",
                    names.join(", ")
                )),
            );
        };
        Ok(files.swap_remove(index).bytes)
    }

    /// Writes one gear to each of `paths`, all or none. The extension picks the format:
    /// `dxf`, `step` or `stp`, `stl`, `svg` or `3mf`.
    ///
    /// # Errors
    ///
    /// For another extension, for a gear that cannot be built, or if a file cannot be written.
    pub fn write_gear(&self, member: Member, paths: &[PathBuf]) -> Result<()> {
        let contents = paths.iter().map(|path| {
            let format = match path
                .extension()
                .map(|extension| extension.to_string_lossy().to_lowercase())
                .as_deref()
            {
                Some("dxf") => Format::Dxf,
                Some("step" | "stp") => Format::Step,
                Some("stl") => Format::Stl,
                Some("svg") => Format::Svg,
                Some("3mf") => Format::ThreeMf,
                _ => {
                    return Err(Error::input(format!(
                        "cannot tell the format of {}",
                        path.display()
                    ))
                    .with_hint("end its name in .dxf, .step, .stl, .svg or .3mf"));
                }
            };
            let name = format!("{member}.{}", format.name());
            let file = self
                .files_of(format)?
                .into_iter()
                .find(|file| file.name == name);
            file.ok_or_else(|| {
                Error::input(format!("this design has no {name}"))
                    .with_hint("mend the checks that fail")
            })
        });
        let contents = contents.collect::<Result<Vec<File>>>()?;
        export::write_files(
            &paths
                .iter()
                .cloned()
                .zip(contents.iter().map(|file| &file.bytes[..]))
                .collect::<Vec<_>>(),
        )
    }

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
        self.with_solid(member)?
            .brep(self.model.design.output.tolerance)?
            .to_truck()
    }

    /// A part that is whole.
    pub(crate) fn whole(&self, member: Member) -> Result<&Part> {
        self.model
            .whole_parts()
            .find(|part| part.member == member)
            .ok_or_else(|| no_solid(member))
    }

    pub(crate) fn with_solid(&self, member: Member) -> Result<&Part> {
        let part = self.whole(member)?;
        if part.has_solid()? {
            Ok(part)
        } else {
            Err(no_solid(member))
        }
    }

    fn files_of(&self, format: Format) -> Result<Vec<File>> {
        self.make(format, &[])
            .map_err(|error| self.spec.locate(error))
    }

    /// The report links to the files `beside` it.
    fn make(&self, format: Format, beside: &[String]) -> Result<Vec<File>> {
        let (model, failed) = (&self.model, self.summary.verdict() == Status::Fail);
        match format {
            Format::Dxf => export::flat_files(model, failed),
            Format::Step => export::step_files(model, failed),
            Format::Stl => export::stl_files(model, failed),
            Format::Csv => export::csv_files(model),
            Format::Svg => export::svg_files(model, failed),
            Format::ThreeMf => export::three_mf_files(model, failed),
            Format::Drawing => drawing::files(model, &self.summary),
            Format::Report => Ok(vec![File {
                name: "report.html".into(),
                bytes: report::html(model, &self.stresses, &self.summary, beside)?.into_bytes(),
            }]),
        }
    }
}

/// The parts cut and run together, with all that is found out without a load.
pub(crate) fn shapes(design: Design) -> Result<(Model, Findings)> {
    shapes_awaiting(design, &[])
}

/// The same, but only as far as the first of the `awaited` checks that [comes out badly](Findings::is_lost).
pub(crate) fn shapes_awaiting(design: Design, awaited: &[CheckKey]) -> Result<(Model, Findings)> {
    let mut findings = Findings {
        awaited: awaited.to_vec(),
        ..heading(&design)
    };
    let model = kinds::model(design, &mut findings)?;
    if findings.is_lost() {
        return Ok((model, findings));
    }
    inspection::inspect(&model, &mut findings)?;
    findings
        .checks
        .extend(drawing::missing_letters(&model.design));
    Ok((model, findings))
}

impl Check {
    /// For a file that `error` keeps from being made.
    pub(crate) fn unwritable(error: &Error) -> Self {
        error
            .hint()
            .into_iter()
            .fold(Self::fail("files", error.message()), Self::estimating)
    }
}

/// Warns of bare numbers, which are mm, in a spec whose author may have meant inches.
fn units_check(design: &Design) -> Option<Check> {
    let is_tiny = |(key, length): &(String, f64)| {
        (key.ends_with("face_width") || key.ends_with("bore")) && *length < design.module
    };
    let may_be_inches =
        design.has_inch_teeth || (design.output.inches && design.bare_lengths.iter().any(is_tiny));
    let listed: Vec<String> = design
        .bare_lengths
        .iter()
        .take(4)
        .map(|(key, length)| format!("{key} = {length}"))
        .collect();
    (may_be_inches && !listed.is_empty()).then(|| {
        let finding = format!(
            "the spec has inch sizes but no `length_units`, so bare numbers are mm: {}",
            listed.join(", ")
        );
        Check::warn("length_units", finding).advising("set length_units to \"in\" or to \"mm\"")
    })
}

fn no_solid(member: Member) -> Error {
    Error::input(format!("this design has no solid {member}"))
        .with_hint("mend the checks that fail")
}

/// What the summary repeats of the spec, and the keys that had no effect.
fn heading(design: &Design) -> Findings {
    let unused = |key: &String| {
        Check::warn(
            "unused_key",
            format!("`{key}` has no effect on this design"),
        )
        .by_hand("take it out, or check `kind` and `profile.shape`")
    };
    let output = &design.output;
    Findings {
        checks: design
            .unused
            .iter()
            .map(unused)
            .chain(units_check(design))
            .collect(),
        figures: Figures {
            name: design.name.clone(),
            kind: Some(design.kind.name()),
            module: Some(design.module),
            length_units: design.is_in_inches.then_some("in"),
            helix_angle: (design.helix != 0.0).then(|| design.helix.to_degrees()),
            herringbone: design.herringbone.then_some(true),
            profile: ProfileFigures {
                on: (!design.profile.is_for_a_clock())
                    .then(|| design.profile.on.map_or("rack", Member::name)),
                shape: Some(design.profile.shape.name()),
                ..ProfileFigures::default()
            },
            output: Some(OutputFigures {
                tolerance: output.tolerance,
                mesh_tolerance: output.mesh_tolerance,
                units: if output.inches { "in" } else { "mm" },
                kerf: (output.kerf > 0.0).then_some(output.kerf),
            }),
            ..Figures::default()
        },
        awaited: Vec::new(),
    }
}
