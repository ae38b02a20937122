//! The summary's figures as labelled rows, for the text summary and the report.

use super::Summary;
use crate::check::Member;
use crate::figures::{MeshFigures, PartFigures, StageFigures, rounded};

/// A label, and a cell for each gear.
type GearRow = (&'static str, Vec<Option<String>>);
/// A label, and its figure as text if there is one.
type LabelledFigure = (&'static str, Option<String>);

/// A number to so many decimals, and never "-0.000".
pub(super) fn fixed(number: f64, decimals: usize) -> String {
    let number = rounded(number);
    format!(
        "{:.decimals$}",
        if number.abs() < 0.5 * 0.1f64.powi(decimals as i32) {
            0.0
        } else {
            number
        }
    )
}

/// To four digits.
fn significant(number: f64) -> String {
    if number < 1e-3 {
        format!("{number:.3e}")
    } else {
        fixed(number, (3.0 - number.log10().floor()).max(0.0) as usize)
    }
}

fn row(label: &'static str, decimals: usize, number: Option<f64>) -> LabelledFigure {
    (label, number.map(|number| fixed(number, decimals)))
}

/// The rows of a part that come before those of its own kind, those, and the rows after them.
fn part_rows(part: &PartFigures) -> [Vec<LabelledFigure>; 3] {
    let sizes = vec![
        ("teeth", Some(part.teeth.to_string())),
        row("shift, modules", 4, part.shift),
        ("hand", part.hand.map(str::to_owned)),
        row("helix angle", 4, part.helix_angle),
        row("face width", 3, part.face_width),
        row("pitch diameter", 3, part.pitch_diameter),
        row("tip diameter", 3, part.tip_diameter),
        row("root diameter", 3, part.root_diameter),
        row("form diameter", 3, part.form_diameter),
        row(
            "tip form diameter",
            3,
            part.tip_chamfer.and(part.tip_form_diameter),
        ),
        row("tip chamfer, radial", 3, part.tip_chamfer),
        row("outside diameter", 3, part.outside_diameter),
        row("length", 3, part.length),
        row("addendum", 3, part.addendum),
        row("dedendum", 3, part.dedendum),
    ];
    let extra = part
        .extra
        .iter()
        .flat_map(|extra| extra.0.rows())
        .map(|(label, length)| row(label, 3, length));
    let (span, pins, chord) = (
        part.span.as_ref(),
        part.over_pins.as_ref(),
        part.chordal.as_ref(),
    );
    let teeth = vec![
        row("tip shortened by", 3, part.tip_shortening),
        row(
            "tip land, normal",
            3,
            part.normal_tip_thickness.or(part.tip_thickness),
        ),
        row("active flank length", 3, part.active.active_length),
        row("smallest concave radius", 3, part.min_concave_radius),
        row("span, normal", 4, span.map(|span| span.length)),
        ("  over teeth", span.map(|span| span.teeth.to_string())),
        row("  least", 4, span.and_then(|span| span.limits.min)),
        row(
            "  before finishing",
            4,
            span.and_then(|span| span.before_finishing),
        ),
        row("dimension by pins", 4, pins.map(|pins| pins.dimension)),
        row("  of diameter", 3, pins.map(|pins| pins.pin_diameter)),
        row(
            "  centred on a diameter",
            3,
            pins.and_then(|pins| pins.circle_diameter),
        ),
        row("  least", 4, pins.and_then(|pins| pins.limits.min)),
        row("  most", 4, pins.and_then(|pins| pins.limits.max)),
        row(
            "  before finishing",
            4,
            pins.and_then(|pins| pins.before_finishing),
        ),
        row(
            "chordal thickness, normal",
            4,
            chord.map(|chord| chord.thickness),
        ),
        row("  at height", 4, chord.map(|chord| chord.height)),
        row("largest tool diameter", 3, part.largest_tool_diameter),
        row("residual undercut", 3, part.residual_undercut),
        row(
            "finishing depth, modules",
            3,
            part.finishing.map(|finishing| finishing.depth),
        ),
        row(
            "grinding notch, depth",
            3,
            part.notch.map(|notch| notch.depth),
        ),
        row(
            "shift of a standard hob",
            4,
            part.standard_hob.map(|hob| hob.shift),
        ),
        row(
            "  its root diameter",
            3,
            part.standard_hob.and_then(|hob| hob.root_diameter),
        ),
        row(
            "feed marks, depth",
            4,
            part.hob_marks.and_then(|marks| marks.feed),
        ),
        row(
            "generating flats, depth",
            4,
            part.hob_marks.and_then(|marks| marks.flats),
        ),
        (
            "form cutter, of eight",
            part.form_cutter.and_then(|cutter| {
                if cutter.fits {
                    cutter.number.map(|number| format!("No. {number}"))
                } else {
                    Some("none fits".into())
                }
            }),
        ),
        row(
            "  its error",
            3,
            part.form_cutter
                .filter(|cutter| cutter.fits)
                .and_then(|cutter| cutter.error),
        ),
        ("mass, kg", part.mass.map(significant)),
        ("inertia, kg m2", part.inertia.map(significant)),
    ];
    [sizes, extra.collect(), teeth]
}

fn mesh_rows(mesh: &MeshFigures) -> Vec<LabelledFigure> {
    let semi_axes = mesh
        .design_contact
        .as_ref()
        .and_then(|contact| contact.semi_axes);
    let mut rows = vec![
        row("ratio", 3, mesh.ratio),
        row("centre distance", 3, mesh.centre_distance),
        row("shaft angle", 3, mesh.shaft_angle),
        row(
            if mesh.shaft_angle.is_some() {
                "working pressure angle, normal"
            } else {
                "working pressure angle, transverse"
            },
            3,
            mesh.working_pressure_angle,
        ),
        row(mesh.name_of_the_contact_ratio(), 3, mesh.contact_ratio),
        row("overlap ratio", 3, mesh.overlap_ratio),
        row("  that can touch", 3, mesh.working_overlap_ratio),
        row("backlash, transverse", 4, mesh.backlash),
        row(
            "  as mounted",
            4,
            mesh.mounted.as_ref().and_then(|mounted| mounted.backlash),
        ),
        row(
            "  least, by tolerance",
            4,
            mesh.backlash_range.map(|range| range[0]),
        ),
        row("  most", 4, mesh.backlash_range.map(|range| range[1])),
        row("root clearance", 3, mesh.root_clearance),
        row(
            "transmission error, um",
            2,
            mesh.transmission_error.map(|error| 1e3 * error),
        ),
        row(
            "pressure coefficient, pitch",
            4,
            mesh.pressure_coefficient.pitch,
        ),
        row(
            "pressure coefficient, mean",
            4,
            mesh.pressure_coefficient.mean,
        ),
        row(
            "pressure coefficient, max",
            4,
            mesh.pressure_coefficient.max,
        ),
        row("specific sliding, pinion", 3, mesh.specific_sliding.pinion),
        row("specific sliding, wheel", 3, mesh.specific_sliding.wheel),
        row(
            "contact ellipse, semi-major",
            3,
            semi_axes.map(|axes| axes[0]),
        ),
        row("  semi-minor", 3, semi_axes.map(|axes| axes[1])),
    ];
    rows.extend(
        mesh.extra
            .iter()
            .flat_map(|extra| extra.0.rows())
            .map(|(label, length)| row(label, 3, length)),
    );
    rows
}

/// The same rows of several meshes as one list. A figure in which they all agree stands once.
pub(super) fn side_by_side(
    meshes: Vec<Vec<LabelledFigure>>,
) -> impl Iterator<Item = LabelledFigure> {
    (0..meshes.first().map_or(0, Vec::len)).map(move |index| {
        let mut cells: Vec<Option<&str>> = meshes
            .iter()
            .map(|rows| rows.get(index).and_then(|row| row.1.as_deref()))
            .collect();
        cells.dedup();
        let shown: Vec<&str> = cells.iter().map(|cell| cell.unwrap_or("-")).collect();
        (
            meshes[0][index].0,
            cells.iter().any(Option::is_some).then(|| shown.join("; ")),
        )
    })
}

fn stage_line(stage: &StageFigures) -> String {
    let tool = match (stage.tool_teeth, stage.rack) {
        (Some(teeth), _) => format!("{teeth}-tooth shaper"),
        (None, Some(rack)) => format!("rack {rack}"),
        (None, None) => stage.tool.to_owned(),
    };
    let origin = stage
        .derived
        .map(|_| " (derived)")
        .or(stage.chosen.map(|_| " (chosen)"))
        .unwrap_or_default();
    let tool = stage
        .purpose
        .map_or(tool, |purpose| format!("{purpose} rack"));
    let mut parts = vec![format!("{tool}{origin} cuts {} teeth", stage.teeth)];
    parts.extend(
        stage
            .centre_distance
            .map(|distance| format!("centre distance {}", fixed(distance, 3))),
    );
    parts.extend(
        stage
            .lost_to_undercut
            .map(|lost| format!("undercut takes {}", fixed(lost, 3))),
    );
    let trimmed = stage
        .trimmed_from_tip
        .map(|lost| fixed(lost, 3))
        .filter(|lost| lost != "0.000");
    parts.extend(trimmed.map(|lost| format!("{lost} trimmed from the tip")));
    parts.join(", ")
}

impl Summary {
    /// The design's name, on one line.
    pub(crate) fn title(&self) -> String {
        self.figures.name.replace(char::is_control, " ")
    }

    /// The kind of pair in a line, if the summary is of a spec.
    pub(crate) fn subtitle(&self) -> Option<String> {
        let figures = &self.figures;
        let teeth = if figures.herringbone.is_some() {
            "herringbone"
        } else {
            "helix"
        };
        let helix = figures.helix_angle.map_or("spur".into(), |angle| {
            format!("{teeth} {} degrees", rounded(angle))
        });
        let (kind, module) = (figures.kind?, fixed(figures.module?, 3));
        let teeth = figures
            .teeth_in_words
            .clone()
            .unwrap_or(format!("{helix}, normal module {module}"));
        let flank = figures.profile.shape.map(|shape| {
            figures.profile.on.map_or(format!(", {shape} teeth"), |on| {
                format!(", {shape} flank on the {on}")
            })
        });
        Some(format!("{kind}, {teeth}{}", flank.unwrap_or_default()))
    }

    /// The gears that there are, and each figure that one of them has.
    pub(crate) fn gear_rows(&self) -> (Vec<Member>, Vec<GearRow>) {
        let parts: Vec<_> = self.figures.parts.values().map(part_rows).collect();
        let common = |group: usize| {
            let labels = parts
                .first()
                .into_iter()
                .flat_map(move |first| first[group].iter().map(|row| row.0).enumerate());
            let parts = &parts;
            labels.map(move |(i, label)| {
                (
                    label,
                    parts.iter().map(|part| part[group][i].1.clone()).collect(),
                )
            })
        };
        let mut rows: Vec<GearRow> = common(0).collect();
        for (label, _) in parts.iter().flat_map(|[_, extra, _]| extra) {
            let cell = |[_, extra, _]: &[Vec<LabelledFigure>; 3]| {
                extra.iter().find(|row| row.0 == *label)?.1.clone()
            };
            if rows.iter().all(|row| row.0 != *label) {
                rows.push((label, parts.iter().map(cell).collect()));
            }
        }
        rows.extend(common(2));
        rows.retain(|(_, cells)| cells.iter().any(Option::is_some));
        (
            self.figures
                .parts
                .0
                .iter()
                .map(|(member, _)| *member)
                .collect(),
            rows,
        )
    }

    /// If there are several, in the order in which their figures stand.
    pub(super) fn names_of_the_meshes(&self) -> Option<String> {
        let names: Vec<String> = self
            .figures
            .pairs
            .iter()
            .map(|pair| pair.members.map(Member::name).join(" / "))
            .collect();
        (names.len() > 1).then(|| names.join("; "))
    }

    pub(crate) fn mesh_rows(&self) -> Vec<(&'static str, String)> {
        let solved = row("solved addendum, modules", 4, self.figures.profile.addendum);
        let of_the_set = self.figures.set.iter().flat_map(|set| {
            [("ratio of the set", Some(set.ratio))]
                .into_iter()
                .chain(set.extra.0.rows())
        });
        let rows = [solved]
            .into_iter()
            .chain(of_the_set.map(|(label, figure)| row(label, 3, figure)));
        let meshes = side_by_side(
            self.figures
                .pairs
                .iter()
                .map(|pair| mesh_rows(&pair.mesh))
                .collect(),
        );
        let rows = rows
            .chain([("meshes", self.names_of_the_meshes())])
            .chain(meshes);
        rows.filter_map(|(label, text)| Some((label, text?)))
            .collect()
    }

    /// Each stage of a gear's cutting, in words.
    pub(crate) fn stage_lines(&self, member: Member) -> Vec<String> {
        self.figures
            .parts
            .get(member)
            .into_iter()
            .flat_map(|part| &part.stages)
            .map(stage_line)
            .collect()
    }
}
