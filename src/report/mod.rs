//! `report.html`: one file that needs no network, and prints.
//!
//! Every picture but the 3D view is SVG worked out here, so it is there without JavaScript.

pub mod chart;
mod cutting;
mod face;
mod figure;
mod flank;
mod meshing;
mod page;
mod plots;
mod scene;
mod svg;
mod tooth;
mod view;

use crate::check::Member;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::profile::Tooth;
use crate::spec::Design;
use crate::stress::{RootPeak, Stress};
use crate::summary::Summary;
use page::Page;
use plots::Turn;
use scene::Scene;
use tooth::{Mark, Portrait};

/// Rolls in one pitch at which the transmission error is plotted.
const PHASES: usize = 144;

/// The report of a design.
pub fn html(model: &Model, stress: Option<&Stress>, summary: &Summary) -> Result<String> {
    let teeth = model.gears.each_ref().map(|gear| gear.as_ref().map(|gear| &gear.tooth));
    let mut page = in_the_plane(summary, "pitch", teeth, model.mesh.as_ref());
    let Design { module, load, .. } = &model.design;
    let rpm = load.as_ref().and_then(|load| load.speed);
    for gear in model.gears.iter().flatten() {
        page.cutting.extend(cutting::figures(gear, &summary.stage_lines(gear.member)));
    }
    if let Some(mesh) = &model.mesh {
        page.plots.extend(plots::along_the_path(mesh, *module, rpm));
        let errors = model.mounted.as_ref().map_or_else(|| mesh.errors(PHASES), |mounted| mounted.errors.clone());
        page.plots.extend(stress.and_then(|stress| match mesh.lead.point_contact {
            true => stress.map.as_ref().map(plots::along_the_face),
            false => Turn::of(mesh).contact_stress(stress),
        }));
        page.plots.extend(Turn::of(mesh).transmission_error(&errors, stress));
    }
    let scene = match &model.face {
        Some(gear) => face::add(&mut page, model, gear, stress, summary),
        None => Scene::cylindrical(model),
    };
    if let Some(pinion) = model.gear(Member::Pinion) {
        let (map, approach) = (stress.and_then(|stress| stress.map.as_ref()), model.design.output.ellipse_approach);
        page.plots.extend(model.mounted.as_ref().and_then(|mounted| flank::point_contact(mounted, pinion, approach)));
        page.plots.extend(map.map(|map| flank::pressure_map(map, pinion, model.face.is_some())));
    }
    for (tooth, peak) in page.teeth.iter_mut().zip(stress.iter().flat_map(|stress| stress.roots)) {
        let from = if model.face.is_some() { "from the face gear's axis" } else { "along the face" };
        let words = |RootPeak { stress, face, .. }| {
            format!(" The elastic root stress peaks at {} MPa, {face:.1} mm {from}.", figure::roughly(stress))
        };
        tooth.caption.extend(peak.map(words));
    }
    page.solid = scene::section(model, scene);
    page.html(summary)
}

/// The report of one outline, or of a pinion's and a wheel's.
pub fn outlines_html(summary: &Summary, teeth: &[&Tooth], mesh: Option<&Mesh>) -> Result<String> {
    let by_pitch = teeth.first().map_or(1.0, |tooth| tooth.frame.pitch / std::f64::consts::PI);
    let module = summary.number("module").unwrap_or(by_pitch);
    // Outlines in mesh stand on the circles that roll at their centre distance.
    let circle = if mesh.is_some() { "rolling" } else { "pitch" };
    let mut page = in_the_plane(summary, circle, [0, 1].map(|own| teeth.get(own).copied()), mesh);
    page.plots.extend(mesh.into_iter().flat_map(|mesh| plots::along_the_path(mesh, module, None)));
    page.plots.extend(mesh.and_then(|mesh| Turn::of(mesh).transmission_error(&mesh.errors(PHASES), None)));
    page.html(summary)
}

/// What the transverse sections alone show.
fn in_the_plane(summary: &Summary, circle: &str, teeth: [Option<&Tooth>; 2], mesh: Option<&Mesh>) -> Page {
    let marks = tooth::marks(summary.checks(), teeth, mesh);
    let placed: Vec<Mark> = marks.iter().flatten().copied().collect();
    let portrait = |member: Member| {
        let tooth = teeth[member.index()]?;
        Some(
            Portrait::of(tooth, circle, member, mesh, &placed)
                .figure(member, format!("{member}, {} teeth", tooth.frame.teeth)),
        )
    };
    Page {
        teeth: Member::BOTH.into_iter().filter_map(portrait).collect(),
        mesh: mesh.into_iter().map(meshing::figure).collect(),

        marks,
        ..Page::default()
    }
}
