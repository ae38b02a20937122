//! `report.html`: one file that needs no network, and prints.
//!
//! Every picture but the 3D view is SVG worked out here, so it is there without JavaScript.

pub mod chart;
mod cutting;
mod figure;
mod flank;
mod meshing;
mod page;
mod plots;
mod scene;
mod side;
mod svg;
mod tooth;
mod turning;
mod unrolled;
mod view;

use crate::check::Member;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::pair::Pair;
use crate::part::{Part, Swept, Teeth};
use crate::profile::Tooth;
use crate::stress::{RootPeak, Stress};
use crate::summary::Summary;
use crate::work;
use figure::Figure;
use page::Page;
use plots::Turn;
use tooth::{Mark, Portrait, Subject};
use unrolled::PairInSection;

/// Rolls in one pitch at which the transmission error is plotted.
const PHASES: usize = 144;
/// Steps along a lofted tooth at which its edges are drawn.
const EDGE_STEPS: usize = 24;

/// The report of a design. `stresses` go with its pairs, and `files` stand beside it.
pub fn html(
    model: &Model,
    stresses: &[Option<Stress>],
    summary: &Summary,
    files: &[String],
) -> Result<String> {
    let (page, solid) = work::join(
        || pictures(model, stresses, summary, Animations::Drawn),
        || scene::section(model),
    );
    let mut page = page?;
    (page.solid, page.files) = (solid?, files.to_vec());
    page.html(summary)
}

/// Refuses what [`html`] would.
pub fn rehearse(model: &Model, stresses: &[Option<Stress>], summary: &Summary) -> Result<()> {
    let (page, solid) = work::join(
        || pictures(model, stresses, summary, Animations::LeftOut),
        || scene::section(model),
    );
    page.and(solid).map(drop)
}

/// The frames of a moving picture take long to draw, and nothing in them can be refused.
#[derive(Clone, Copy, PartialEq)]
enum Animations {
    Drawn,
    LeftOut,
}

/// The page with all but its 3D view and its files.
fn pictures(
    model: &Model,
    stresses: &[Option<Stress>],
    summary: &Summary,
    animations: Animations,
) -> Result<Page> {
    let subjects = model.parts.iter().map(|part| {
        let in_mesh = model
            .pair_of(part.member)
            .and_then(|(pair, own)| Some((&pair.planar.as_ref()?.designed, own)));
        Subject {
            member: part.member,
            // A mesh whose coast flanks carry the load has its teeth mirrored.
            tooth: in_mesh.map_or(
                part.swept().map_or(part.middle_section(), Swept::shown),
                |(mesh, own)| &mesh.teeth[own],
            ),
            in_mesh,
        }
    });
    let subjects: Vec<Subject> = subjects.collect();
    let mut page = Page {
        marks: tooth::marks(summary.checks(), &subjects),
        ..Page::default()
    };
    for (part, subject) in model.parts.iter().zip(&subjects) {
        add_part(&mut page, model, part, subject)?;
        if animations == Animations::Drawn {
            page.cutting.extend(cutting_of(model, part, summary));
        }
        let rated = model
            .pairs
            .iter()
            .zip(stresses)
            .filter_map(|(pair, stress)| {
                let own = pair
                    .members
                    .iter()
                    .position(|&member| member == part.member)?;
                Some((pair, stress.as_ref()?.roots[own]?))
            })
            .max_by(|a, b| a.1.stress.total_cmp(&b.1.stress));
        if let Some(((pair, RootPeak { stress, face, .. }), tooth)) =
            rated.zip(page.teeth.last_mut())
        {
            let (stress, place) = (figure::roughly(stress), station_words(model, pair));
            tooth.caption +=
                &format!(" The elastic root stress peaks at {stress} MPa, {face:.1} mm {place}.");
        }
    }
    page.mesh.extend(
        model
            .train
            .as_ref()
            .map(|train| turning::figure(model, train)),
    );
    for (pair, stress) in model.pairs.iter().zip(stresses) {
        let ((alone, pair), before) = (model.alone(pair), [page.mesh.len(), page.plots.len()]);
        add_pair(&mut page, alone, pair, stress.as_ref(), animations)?;
        for figure in page.mesh[before[0]..]
            .iter_mut()
            .chain(&mut page.plots[before[1]..])
            .filter(|_| model.pairs.len() > 1)
        {
            figure.title = format!(
                "The {} as pinion, with the {} as wheel",
                pair.members[0], pair.members[1]
            );
        }
    }
    Ok(page)
}

/// What a station of a pair measures, in words that follow a length.
fn station_words(model: &Model, pair: &Pair) -> String {
    match model
        .part(pair.members[1])
        .and_then(|wheel| Some((wheel.noun, wheel.lofted()?)))
    {
        Some((noun, teeth)) => format!(
            "from the {}'s {}",
            noun.unwrap_or("wheel"),
            teeth.slicing.names.origin
        ),
        None if pair.planar.is_none() => "along the wheel's face".into(),
        None => "along the face".into(),
    }
}

/// The stages that cut a part.
fn cutting_of(model: &Model, part: &Part, summary: &Summary) -> Vec<Figure> {
    let lines = summary.stage_lines(part.member);
    match &part.teeth {
        Teeth::Swept(swept) => cutting::figures(
            [part.member, model.design.profile.on.unwrap_or(part.member)],
            swept,
            &lines,
        ),
        Teeth::Lofted(lofted) => unrolled::cutting(part.member, lofted, &lines),
    }
}

/// A part's tooth with its findings.
fn add_part(page: &mut Page, model: &Model, part: &Part, subject: &Subject) -> Result<()> {
    let marks = page.marks_on(part.member);
    match &part.teeth {
        Teeth::Swept(_) => {
            page.teeth
                .push(Portrait::of(subject, "pitch", &marks).figure(subject));
        }
        Teeth::Lofted(lofted) => {
            let edges = lofted.flank_edges(EDGE_STEPS)?;
            let contact = model
                .pair_of(part.member)
                .and_then(|(pair, own)| Some((pair.spatial.as_ref()?, own)));
            page.teeth
                .push(side::portrait(subject, lofted, &edges, &marks)?);
            // Two parts that have one noun go by their places in the pair.
            let is_alone = model
                .parts
                .iter()
                .filter(|other| other.noun == part.noun)
                .count()
                == 1;
            let name = part.noun.filter(|_| is_alone).unwrap_or(part.member.name());
            page.plots.push(side::chart(
                name,
                lofted,
                &edges,
                contact,
                model.design.output.ellipse_approach,
            ));
        }
    }
    Ok(())
}

/// A pair in mesh, and the plots of its contact.
fn add_pair(
    page: &mut Page,
    model: &Model,
    pair: &Pair,
    stress: Option<&Stress>,
    animations: Animations,
) -> Result<()> {
    let (design, [pinion, wheel]) = (&model.design, pair.members.map(|member| model.part(member)));
    let (rpm, swept) = (
        design.load.as_ref().and_then(|load| load.speed),
        pinion.and_then(Part::swept),
    );
    if let Some(mesh) = pair.planar.as_ref().map(|planar| &planar.designed) {
        page.mesh.push(meshing::figure(mesh, pair.members)?);
        page.plots.extend(plots::along_the_path(
            mesh,
            pair.members,
            design.module,
            rpm,
        )?);
        page.plots
            .extend(stress.and_then(|stress| match mesh.lead.point_contact {
                true => stress.map.as_ref().map(plots::along_the_face),
                false => Turn::of(mesh).contact_stress(stress),
            }));
        let errors = pair
            .spatial
            .as_ref()
            .map_or_else(|| mesh.errors(PHASES), |spatial| Ok(spatial.errors.clone()))?;
        page.plots
            .extend(Turn::of(mesh).transmission_error(&errors, stress));
        if let Some((spatial, pinion)) = pair.spatial.as_ref().zip(swept) {
            page.plots.extend(flank::point_contact(
                spatial,
                pair.face,
                pinion,
                design.output.ellipse_approach,
            ));
        }
    } else if let Some((spatial, action)) = pair
        .spatial
        .as_ref()
        .and_then(|mesh| Some((mesh, mesh.action.as_ref()?)))
    {
        if let Some((pinion, wheel)) = pinion.zip(wheel.and_then(Part::lofted)) {
            let in_section = PairInSection::new(pinion, wheel, spatial, action)?;
            if animations == Animations::Drawn {
                page.mesh.extend(in_section.map(unrolled::meshing));
            }
        }
        page.plots
            .extend(plots::in_space(spatial, action, rpm, stress));
    }
    if let Some((map, pinion)) = stress.and_then(|stress| stress.map.as_ref()).zip(pinion) {
        let face = swept
            .filter(|_| pair.planar.is_some())
            .map_or(map.face, |pinion| [0.0, pinion.width]);
        page.plots.push(flank::pressure_map(
            map,
            pinion.middle_section(),
            face,
            &station_words(model, pair),
        ));
    }
    Ok(())
}

/// The report of one outline, or of a pinion's and a wheel's.
pub fn outlines_html(summary: &Summary, teeth: &[Tooth], mesh: Option<&Mesh>) -> Result<String> {
    let subjects = Member::BOTH.into_iter().zip(teeth).enumerate();
    let subjects: Vec<Subject> = subjects
        .map(|(own, (member, tooth))| Subject {
            member,
            tooth,
            in_mesh: mesh.map(|mesh| (mesh, own)),
        })
        .collect();
    let mut page = Page {
        marks: tooth::marks(summary.checks(), &subjects),
        ..Page::default()
    };
    // Outlines in mesh stand on the circles that roll at their centre distance.
    let circle = if mesh.is_some() { "rolling" } else { "pitch" };
    for subject in &subjects {
        let marks: Vec<Mark> = page.marks_on(subject.member);
        page.teeth
            .push(Portrait::of(subject, circle, &marks).figure(subject));
    }
    if let Some(mesh) = mesh {
        page.mesh.push(meshing::figure(mesh, Member::BOTH)?);
        page.plots.extend(plots::along_the_path(
            mesh,
            Member::BOTH,
            mesh.motion.tool.pitch / std::f64::consts::PI,
            None,
        )?);
        page.plots
            .extend(Turn::of(mesh).transmission_error(&mesh.errors(PHASES)?, None));
    }
    page.html(summary)
}
