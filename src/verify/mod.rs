//! Checks outlines drawn elsewhere.

mod contour;
mod figures;
mod involute;
mod outline;
mod pair;
mod rack;
mod recognised;
mod spacing;

use crate::check::Member;
use crate::error::{Error, Result};
use crate::export::{self, File};
use crate::figures::Findings;
use crate::input::{Drawing, Source, unit_named};
use crate::mesh::Mesh;
use crate::profile::Tooth;
use crate::report;
use crate::spec::Spec;
use crate::spec::output::Output;
use crate::summary::Summary;
use contour::Choice;
use outline::MeasuredOutline;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};

/// A DXF file, an SVG file or a list of points that holds a gear's outline, and what the file may leave unsaid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OutlineFile {
    /// The file.
    pub path: PathBuf,
    /// The only layer to read. By default all that are visible.
    pub layer: Option<String>,
    /// Its unit of length, such as `"in"`. By default what the file says, or mm.
    pub units: Option<String>,
    /// Which toothed contour, from 1, in order of falling number of teeth.
    pub contour: Option<usize>,
    /// Whether the teeth point inwards. By default this is told from the rim, the bore and the mate.
    pub internal: Option<bool>,
    /// The transverse module, mm, which fixes the circle that a rack rolls on.
    pub module: Option<f64>,
    /// How far, in mm, the smooth curve may lie from what is drawn.
    pub fit_tolerance: Option<f64>,
}

impl OutlineFile {
    /// The file at `path`, with everything else left to be found out.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            ..Self::default()
        }
    }

    fn open(&self) -> Result<Drawing> {
        positive("the module", self.module)?;
        positive("the fit tolerance", self.fit_tolerance)?;
        let unit = self.units.as_deref().map(|name| {
            unit_named(name).ok_or_else(|| {
                Error::input(format!("\"{name}\" is not a unit of length"))
                    .with_hint("use mm, cm, m, um, in, ft or thou")
            })
        });
        Drawing::open(Source {
            path: &self.path,
            layer: self.layer.as_deref(),
            unit: unit.transpose()?,
        })
    }

    fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }
}

/// mm: the lengths that a caller may give.
const LENGTHS: std::ops::Range<f64> = 1e-9..1e7;

fn positive(what: &str, length: Option<f64>) -> Result<()> {
    match length.filter(|length| !LENGTHS.contains(length)) {
        Some(length) => Err(Error::input(format!("{what} cannot be {length}"))
            .with_hint("give a positive length in mm")),
        None => Ok(()),
    }
}

/// One outline, or two in mesh, measured and checked.
///
/// ```no_run
/// use gearform::{OutlineFile, Verification};
///
/// let checked = Verification::of_pair(&OutlineFile::new("a.dxf"), &OutlineFile::new("b.dxf"), 50.0)?;
/// println!("backlash {:?}", checked.summary().number("mesh.backlash"));
/// # Ok::<(), gearform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verification {
    summary: Summary,
    /// The pinion's and the wheel's, as far as they could be followed.
    teeth: Vec<Tooth>,
    mesh: Option<Mesh>,
    /// The racks and shapers recovered from them.
    tools: Vec<(Member, Tooth)>,
    /// The text of the spec that cuts them afresh.
    recognised: Option<String>,
}

impl Verification {
    /// Checks one gear, sector or rack, which the summary calls the pinion.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or shows no teeth. A faulty gear is `Ok`: see [`Summary::verdict`].
    pub fn of_gear(file: &OutlineFile) -> Result<Self> {
        let drawing = file.open()?;
        let choice = Choice::new(&drawing, file)?;
        let outline = MeasuredOutline::new(&choice, file, choice.is_ring, None)?;
        let teeth = outline
            .shape
            .iter()
            .map(|shape| shape.ideal.clone())
            .collect();
        Self::new(file.name(), vec![outline], teeth, None, Findings::default())
    }

    /// Checks two gears, and their mesh with the axes `centre_distance` mm apart.
    /// The first is the pinion, unless it is a ring or a rack. The distance to a rack is to the line on which its teeth
    /// and spaces are equally wide.
    ///
    /// # Errors
    ///
    /// As for [`of_gear`](Self::of_gear), or if both are rings, or a ring is not the larger.
    pub fn of_pair(
        first: &OutlineFile,
        second: &OutlineFile,
        centre_distance: f64,
    ) -> Result<Self> {
        positive("the centre distance", Some(centre_distance))?;
        let drawings = [first.open()?, second.open()?];
        let gears = [
            (Choice::new(&drawings[0], first)?, first),
            (Choice::new(&drawings[1], second)?, second),
        ];
        let mut outlines = pair::outlines(gears, centre_distance)?;
        let mut findings = Findings::default();
        let (teeth, mesh) = pair::in_mesh(&mut outlines, centre_distance, &mut findings)?;
        Self::new(
            format!("{} with {}", first.name(), second.name()),
            outlines.into(),
            teeth,
            mesh,
            findings,
        )
    }

    fn new(
        name: String,
        outlines: Vec<MeasuredOutline>,
        teeth: Vec<Tooth>,
        mesh: Option<Mesh>,
        of_mesh: Findings,
    ) -> Result<Self> {
        let (
            Findings {
                checks: on_the_mesh,
                mut figures,
                ..
            },
            mut checks,
            mut tools,
        ) = (of_mesh, Vec::new(), Vec::new());
        figures.name = name;
        let recognised = recognised::spec_text(
            &outlines,
            figures
                .pairs
                .first()
                .and_then(|pair| pair.mesh.centre_distance),
        );
        for (
            member,
            MeasuredOutline {
                mut survey, tool, ..
            },
        ) in Member::BOTH.into_iter().zip(outlines)
        {
            checks.extend(survey.checks.drain(..).map(|check| check.on(member)));
            figures.parts.set(member, survey.figures());
            tools.extend(tool.map(|tool| (member, tool)));
        }
        checks.extend(on_the_mesh);
        Ok(Self {
            summary: Summary::new(Findings {
                checks,
                figures,
                ..Findings::default()
            })?,
            teeth,
            mesh,
            tools,
            recognised,
        })
    }

    /// The verdict, the checks and the figures.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The spec that cuts the same teeth afresh, with true roots, if they are involutes of one size. A sector becomes a whole gear.
    pub fn spec(&self) -> Option<Spec> {
        Spec::parse(self.recognised.as_ref()?).ok()
    }

    /// Writes the summaries, `report.html`, that spec as `recognised.toml`, and the recovered tools into `folder`, as
    /// [`Build::write`](crate::Build::write) does, and returns the paths written.
    ///
    /// # Errors
    ///
    /// If a file cannot be made or written. The folder is then as it was.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for (member, tool) in &self.tools {
            let output = Output::for_module(tool.frame.pitch / PI);
            let bytes = export::tool_dxf(
                tool,
                &output,
                &format!("The tool recovered from the {member}'s outline"),
            )?;
            files.push(File {
                name: format!("tools/{member}-1.dxf"),
                bytes,
            });
        }
        files.extend(self.recognised.clone().map(|text| File {
            name: "recognised.toml".into(),
            bytes: text.into_bytes(),
        }));
        let texts = [
            (
                "report.html",
                report::outlines_html(&self.summary, &self.teeth, self.mesh.as_ref())?,
            ),
            ("summary.txt", self.summary.to_string()),
            ("summary.json", self.summary.to_json()),
        ];
        files.extend(texts.map(|(name, text)| File {
            name: name.into(),
            bytes: text.into_bytes(),
        }));
        export::write_folder(folder.as_ref(), &files)
    }
}
