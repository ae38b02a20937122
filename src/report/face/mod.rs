//! The parts of the page that a face gear has in place of a transverse section.

mod part;
mod side;
mod unrolled;

use super::cutting;
use super::page::Page;
use super::plots::Turn;
use super::scene::Scene;
use crate::check::Member;
use crate::face::{FaceContact, FaceGear};
use crate::model::Model;
use crate::stress::Stress;
use crate::summary::Summary;

/// Adds the face gear, and its mesh, to a page that has the pinion. Returns the 3D scene.
pub fn add(page: &mut Page, model: &Model, gear: &FaceGear, stress: Option<&Stress>, summary: &Summary) -> Scene {
    let (pinion, edges) = (model.gear(Member::Pinion), gear.flank_edges(24));
    let lag = 0.5 * summary.number("mesh.backlash").unwrap_or(0.0).max(0.0);
    let marks = summary.checks().iter().zip(&page.marks).filter_map(|(check, mark)| Some((check.id, (*mark)?)));
    page.teeth.push(side::portrait(gear, &edges, stress, marks));

    let (stages, lines) = (&gear.shaper.stages, summary.stage_lines(Member::Wheel));
    page.cutting.extend(cutting::chain(Member::Wheel, stages, stages.len() + 1, &lines));
    page.cutting.extend(unrolled::cutting(gear, lines.last().map_or("", String::as_str)));

    page.plots.push(side::chart(gear, &edges, model.design.output.ellipse_approach));
    if let Some((mesh, pinion)) = gear.mesh.as_ref().zip(pinion) {
        page.mesh.extend(unrolled::meshing(gear, mesh, pinion, lag));
        let turn = Turn { pinion: pinion.tooth.frame, pitch_point: Some(mesh.pitch_roll) };
        let curve = |measure: &dyn Fn(&FaceContact) -> f64| {
            side::working_path(gear, mesh).map(|at| (at.roll, measure(at))).collect()
        };
        let place =
            if mesh.is_point_contact { "At the point of contact." } else { "In the middle of each contact line." };
        if !mesh.path.is_empty() {
            let on_the_flanks = |at: &FaceContact| if at.about.on_edge[0] { f64::NAN } else { at.about.curvatures[1] };
            let rpm = model.design.load.as_ref().and_then(|load| load.speed);
            page.plots.push(turn.pressure_coefficient(curve(&|at| gear.module * on_the_flanks(at)), place));
            page.plots.push(turn.speeds(curve(&|at| at.sliding), Vec::new(), rpm, place));
        }
        page.plots.extend(stress.and_then(|stress| turn.contact_stress(stress)));
        page.plots.extend(turn.transmission_error(&mesh.errors, stress));
    }
    part::scene(gear, pinion, lag)
}
