//! What the sheet of a part shows.

use super::draft::Draft;
use super::table::Table;
use super::units::{Units, short};
use super::views::{lofted, rack, round, tooth};
use super::{body, coordinates, data, making, tolerances};
use crate::check::Member;
use crate::error::Result;
use crate::inspection::Inspection;
use crate::model::Model;
use crate::part::{Blank, Lofted, Part, Swept, Teeth};
use crate::profile::Tooth;
use crate::spec::{Design, Shape};
use crate::summary::Summary;

const KEYWAY: &str = "The keyway is centred on a tooth.";

/// A view that can be drawn at any scale.
pub struct Picture<'a> {
    /// A lower bound of its width and height, in the part's mm.
    pub size: [f64; 2],
    pub draw: Box<dyn Fn(&mut Draft) + 'a>,
}

impl<'a> Picture<'a> {
    fn new(size: [f64; 2], draw: impl Fn(&mut Draft) + 'a) -> Self {
        Self {
            size,
            draw: Box::new(draw),
        }
    }

    fn of_tool(tool: Tooth, caption: String, with_centres: bool) -> Self {
        Self::new(tooth::size(&tool), move |draft| {
            tooth::draw_tool(&tool, &caption, with_centres, draft)
        })
    }
}

/// Of the `tool` of stage `index`, among so many `stages`.
fn caption(tool: &Tooth, index: usize, stages: usize) -> String {
    match tool.frame.centrode.is_line() {
        true if stages > 1 => format!("CUTTING RACK OF STAGE {}, NORMAL SECTION", index + 1),
        true => "CUTTING RACK, NORMAL SECTION".into(),
        false => format!("SHAPER CUTTER, {} TEETH, TRANSVERSE", tool.frame.teeth),
    }
}

pub struct SheetContents<'a> {
    pub member: Member,
    pub main: Picture<'a>,
    pub teeth: Picture<'a>,
    pub tools: Vec<Picture<'a>>,
    pub tables: Vec<Table>,
    pub notes: Vec<String>,
}

impl<'a> SheetContents<'a> {
    pub fn of(model: &Model, part: &'a Part, summary: &Summary) -> Result<Self> {
        let inspection = Inspection::new(&model.design, part)?;
        let data = data::table(model, part, &inspection, summary)?;
        let mut contents = match &part.teeth {
            Teeth::Swept(swept) if swept.thread.is_some() => {
                Self::threaded(&model.design, part, swept, data)
            }
            Teeth::Swept(swept) => Self::swept(&model.design, part, swept, inspection, data)?,
            Teeth::Lofted(lofted) => Self::lofted(&model.design, part, lofted, data)?,
        };
        contents
            .tables
            .insert(1, tolerances::table(&model.design, part, summary));
        contents
            .notes
            .extend(body::note(part, Units::of(&model.design)));
        if let Some((spec, figures)) = model
            .design
            .gear(part.member)
            .zip(summary.figures().parts.get(part.member))
        {
            contents
                .notes
                .extend(making::notes(&model.design, &spec.tooling, figures));
        }
        let kerf =
            Some(model.design.output.kerf).filter(|&kerf| kerf > 0.0 && part.swept().is_some());
        contents.notes.extend(kerf.map(|kerf| {
            format!(
                "{}.dxf is offset for a kerf of {}. The sizes here are those of the finished part.",
                part.member,
                Units::of(&model.design).short(kerf)
            )
        }));
        Ok(contents)
    }

    /// An external gear, a ring or a rack.
    fn swept(
        design: &Design,
        part: &'a Part,
        gear: &'a Swept,
        inspection: Inspection,
        data: Table,
    ) -> Result<Self> {
        let (blank, is_involute, mut tables) =
            (&part.blank, data::is_involute(design, part), vec![data]);
        let mut notes = placing_notes(gear, blank, &inspection);
        // An involute's last tool is the one to buy. Other teeth are defined by their first.
        let tools = gear.tools()?;
        let index = if is_involute || gear.roughed.is_some() {
            tools.len().saturating_sub(1)
        } else {
            0
        };
        let tool = tools.get(index);
        let mut points = Vec::new();
        if !is_involute {
            let named = |tool: &Tooth| {
                if tool.frame.centrode.is_line() {
                    "Tool"
                } else {
                    "Shaper"
                }
            };
            let listed = tool
                .filter(|_| gear.tooth.is_symmetric())
                .map(|tool| (named(tool), tool));
            let teeth: Vec<_> = [("Tooth", &gear.tooth)].into_iter().chain(listed).collect();
            tables.push(coordinates::table(&teeth, Units::of(design)));
            points = coordinates::points(&gear.tooth);
            notes.push(format!(
                "Coordinates: x from the tooth's centre line; y from the axis, or from a rack's datum line. The whole outline is in {}.dxf.",
                part.member
            ));
            notes.extend(shape_note(design));
        }
        notes.extend(stages_note(&tools).filter(|_| gear.roughed.is_none()));
        let is_third_angle = design.title_block.is_third_angle;
        let main = match gear.tooth.frame.centrode.is_line() {
            true => Picture::new(rack::size(gear, blank.rim), |draft| {
                rack::draw(gear, blank, draft)
            }),
            false => Picture::new(round::section(gear, blank).size(), move |draft| {
                round::draw(gear, blank, is_third_angle, draft)
            }),
        };
        let teeth = Picture::new(tooth::size(&gear.tooth), move |draft| {
            tooth::draw_gear(gear, &inspection, &points, draft)
        });
        let with_centres = design.profile.novikov().is_some();
        let tools = match &tools[..] {
            [hob, finisher] if gear.roughed.is_some() => {
                [(hob, "HOB, NORMAL"), (finisher, "FINISHER, NORMAL")]
                    .map(|(tool, name)| Picture::of_tool(tool.clone(), name.into(), with_centres))
                    .into()
            }
            _ => Vec::from_iter(tool.map(|tool| {
                Picture::of_tool(
                    tool.clone(),
                    caption(tool, index, tools.len()),
                    with_centres,
                )
            })),
        };
        Ok(Self {
            member: part.member,
            main,
            teeth,
            tools,
            tables,
            notes,
        })
    }

    fn threaded(design: &Design, part: &'a Part, teeth: &'a Swept, data: Table) -> Self {
        let (blank, is_third_angle, member) =
            (&part.blank, design.title_block.is_third_angle, part.member);
        let note = format!(
            "Coordinates: x along the axis from the middle of the thread; y from the reference cylinder. The section is in {member}-axial.dxf."
        );
        Self {
            member,
            main: Picture::new(round::section(teeth, blank).size(), move |draft| {
                round::draw(teeth, blank, is_third_angle, draft)
            }),
            teeth: Picture::of_tool(teeth.shown().clone(), "THREAD, AXIAL SECTION".into(), false),
            tools: Vec::new(),
            tables: vec![
                data,
                coordinates::table(&[("Thread", teeth.shown())], Units::of(design)),
            ],
            notes: vec![note],
        }
    }

    fn lofted(design: &Design, part: &'a Part, teeth: &'a Lofted, data: Table) -> Result<Self> {
        let (units, section, tools) = (
            Units::of(design),
            lofted::section(teeth, &part.blank)?,
            part.tools()?,
        );
        let mut tables = vec![data, coordinates::thicknesses(teeth, units)?];
        let mut notes = vec![format!(
            "Flanks and fillets are the envelope of the {}; {}.step has the surfaces. Heights h are from the {}, towards the tips.",
            teeth.shop.tool.to_lowercase(),
            part.member,
            teeth.slicing.names.datum
        )];
        if let Some(tool) = tools
            .last()
            .filter(|_| !design.profile.is_involute() && teeth.shop.tool_form.is_none())
        {
            tables.push(coordinates::table(
                &[(
                    if tool.frame.centrode.is_line() {
                        "Tool"
                    } else {
                        "Shaper"
                    },
                    tool,
                )],
                units,
            ));
            notes.extend(shape_note(design));
        }
        notes.extend(teeth.shop.note.map(String::from));
        notes.extend(part.blank.keyway.map(|_| KEYWAY.into()));
        notes.extend(stages_note(&tools));
        let named = |(_, station, tooth)| {
            (
                format!(
                    "at {}",
                    coordinates::place(teeth, station, |mm| units.short(mm))
                ),
                tooth,
            )
        };
        let (sections, is_third_angle) = (
            teeth.named_sections().map(named),
            design.title_block.is_third_angle,
        );
        Ok(Self {
            member: part.member,
            main: Picture::new(section.size(), move |draft| {
                lofted::draw(teeth, &section, is_third_angle, draft)
            }),
            teeth: Picture::new(tooth::size(sections[0].1), move |draft| {
                tooth::draw_sections(&sections, draft)
            }),
            tools: Vec::from_iter(tools.last().map(|tool| {
                let caption = match tool.frame.centrode.is_line() {
                    true => format!("{}, {} section", teeth.shop.tool, teeth.shop.tool_section)
                        .to_uppercase(),
                    false => caption(tool, tools.len() - 1, tools.len()),
                };
                Picture::of_tool(tool.clone(), caption, false)
            })),
            tables,
            notes,
        })
    }
}

/// Where on the part the views and the measurements lie.
fn placing_notes(gear: &Swept, blank: &Blank, inspection: &Inspection) -> Vec<String> {
    let is_helical = gear.helix != 0.0;
    let notes = [
        (
            is_helical,
            "The teeth are drawn as they lie in the left-hand face of the section.",
        ),
        (
            is_helical && gear.tooth.frame.centrode.is_line(),
            "The ends of the rack are cut along its teeth.",
        ),
        (
            gear.herringbone,
            "The first hand is that of the left-hand half. The helix reverses at mid-face.",
        ),
        (
            blank.keyway.is_some() && is_helical,
            "The keyway is centred on a tooth in that face.",
        ),
        (blank.keyway.is_some() && !is_helical, KEYWAY),
        (
            gear.crowning > 0.0 && !gear.herringbone,
            "Crowning is parabolic. Measure tooth thickness at mid-face.",
        ),
        (
            gear.herringbone,
            "Measure tooth thickness in the middle of one half of the face.",
        ),
        (
            inspection.pins.is_some_and(|pins| pins.is_ball),
            "Both balls lie in one transverse plane.",
        ),
    ];
    let note = notes
        .iter()
        .filter(|note| note.0)
        .map(|note| note.1)
        .collect::<Vec<_>>()
        .join(" ");
    (!note.is_empty()).then_some(note).into_iter().collect()
}

/// The formula of a flank that its dimensions do not give.
fn shape_note(design: &Design) -> Option<String> {
    let mm = |modules: f64| Units::of(design).short(modules * design.module);
    match (&design.profile.shape, design.profile.on) {
        (Shape::Polynomial { coefficients }, _) => Some(format!(
            "Basic rack of the pinion, in modules: half thickness π/4 − (c1 y + c2 y² + …) with c = {}.",
            coefficients
                .iter()
                .map(|&c| short(c, 8))
                .collect::<Vec<_>>()
                .join(", ")
        )),
        (&Shape::Cycloid { head, foot }, _) => Some(format!(
            "The basic rack is traced by circles of radius {} (the pinion's head) and {} (its foot) on the datum line.",
            mm(head),
            mm(foot)
        )),
        (Shape::Sine, _) => Some("The basic rack is a whole sine wave.".into()),
        (&Shape::Arc { radius }, Some(on)) => Some(format!(
            "The {on}'s transverse flank is a {} arc of radius {}.",
            if radius > 0.0 { "convex" } else { "concave" },
            mm(radius.abs())
        )),
        _ => None,
    }
}

fn stages_note(tools: &[Tooth]) -> Option<String> {
    let name = |tool: &Tooth| {
        if tool.frame.centrode.is_line() {
            "rack".into()
        } else {
            format!("{}-tooth shaper", tool.frame.teeth)
        }
    };
    let chain = tools.iter().map(name).collect::<Vec<_>>().join(" → ");
    (tools.len() > 1).then(|| {
        format!("Cutting order: {chain} → this gear. The tools' outlines are in the folder tools.")
    })
}
