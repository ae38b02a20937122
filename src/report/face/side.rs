//! A face gear's drive flank seen from the side: radius to the right, and height up.

use crate::check::Member;
use crate::face::{FaceContact, FaceGear, FaceMesh, FlankEdges};
use crate::report::chart::{Chart, Style};
use crate::report::figure::Figure;
use crate::report::flank::{ellipse, ellipse_caption, thinned};
use crate::report::plots::peaks_along;
use crate::report::svg::{ACTION, COLOURS, INK, MUTED};
use crate::report::tooth::{Mark, Portrait};
use crate::report::view::GAP;
use crate::stress::Stress;
use kurbo::{Affine, Point, Vec2};
use nalgebra::Vector3;

fn points(curve: &[[f64; 2]]) -> impl DoubleEndedIterator<Item = Point> + Clone {
    curve.iter().map(|&[radius, z]| Point::new(radius, z))
}

fn place(contact: &FaceContact) -> Point {
    Point::new(contact.radius, contact.height)
}

fn outline(gear: &FaceGear, edges: &FlankEdges) -> impl Iterator<Item = Point> {
    let [inner, outer] = gear.radii.map(|radius| Point::new(radius, gear.root));
    [outer, inner].into_iter().chain(points(&edges.tip)).chain([outer])
}

/// The tooth with its findings, each given with its check's id.
pub fn portrait<'a>(
    gear: &FaceGear,
    edges: &FlankEdges,
    stress: Option<&Stress>,
    marks: impl Iterator<Item = (&'a str, Mark)>,
) -> Figure {
    let [inner, outer] = gear.radii;
    let radius_of = |id: &str, height: f64| match id {
        "undercut" | "trimming" => Some(inner),
        "pointed_tip" => Some(outer),
        "root_stress" => Some(stress?.roots[1]?.face),
        "contact_stress" => peaks_along(stress?.map.as_ref()?).max_by(|a, b| a.1.total_cmp(&b.1)).map(|peak| peak.0),
        _ => Some(gear.mesh.as_ref()?.path.iter().find(|contact| contact.height == height)?.radius),
    };
    let top_at = |radius: f64| gear.section(radius).map_or(gear.top, |tooth| tooth.tip_height());
    let placed = |(id, mark): (&str, Mark)| {
        let radius = radius_of(id, mark.height).unwrap_or(0.5 * (inner + outer));
        (mark, Point::new(radius, mark.height.min(top_at(radius)).max(gear.root)))
    };
    let level = |name: &str, z: f64| (format!("{name} {z:.3}"), vec![Point::new(inner, z), Point::new(outer, z)]);
    let mut levels = vec![level("tip", gear.top)];
    levels.extend((gear.root < 0.0 && gear.top > 0.0).then(|| level("pitch", 0.0)));
    levels.extend([("form".to_owned(), points(&edges.form).collect()), level("root", gear.root)]);
    levels.retain(|(_, line)| !line.is_empty());
    let stretch = (0.4 * (outer - inner) / (gear.top - gear.root)).floor().max(1.0);
    let note = if stretch > 1.0 { format!(", drawn {stretch} times as high") } else { String::new() };
    let portrait = Portrait {
        turn: Affine::scale_non_uniform(1.0, stretch),
        metal: outline(gear, edges).collect(),
        active: Vec::new(),
        levels,
        marks: marks.filter(|(_, mark)| mark.member == Member::Wheel).map(placed).collect(),
    };
    Figure {
        caption: format!("A tooth from the side, from radius {inner:.3} on the left to {outer:.3}{note}."),
        ..portrait.figure(Member::Wheel, format!("wheel, {} teeth", gear.teeth))
    }
}

/// The path without the rolls at which another pair of teeth is always nearer.
pub fn working_path<'a>(gear: &FaceGear, mesh: &'a FaceMesh) -> impl Iterator<Item = &'a FaceContact> {
    let tightest = mesh.path.iter().map(|contact| contact.gap).fold(f64::MAX, f64::min);
    let slack = mesh.play.transmission_error.unwrap_or(f64::INFINITY) + 1e-4 * gear.module;
    mesh.path.iter().filter(move |contact| contact.gap <= tightest + slack)
}

/// The flank's edges and limits, and the contact on it.
pub fn chart(gear: &FaceGear, edges: &FlankEdges, approach: f64) -> Figure {
    let (mesh, [inner, outer]) = (gear.mesh.as_ref(), gear.radii);
    let working = points(&edges.form).chain(points(&edges.tip).rev()).chain(points(&edges.form).take(1));
    let mut chart = Chart::new("The face gear's flank", "radius, mm", "height above pitch plane, mm")
        .coloured(Style::Area, COLOURS[1], "flank", working.filter(|_| !edges.form.is_empty()))
        .coloured(Style::Thin, INK, "", outline(gear, edges))
        .coloured(Style::Line, COLOURS[3], "undercut boundary", points(&edges.undercut))
        .reaching(gear.root - 0.12 * (gear.top - gear.root))
        .true_scale();
    for (name, limit) in [("undercut", gear.undercut_radius), ("pointed", gear.pointing_radius)] {
        let is_near = |radius: &f64| (2.0 * radius - inner - outer).abs() < 2.0 * (outer - inner);
        chart = chart.at_x(name, limit.filter(is_near).unwrap_or(f64::NAN));
    }
    let mut caption =
        "The fillet lies under the flank. Teeth are undercut inside one limit, and pointed outside the other."
            .to_owned();
    let lines = mesh.iter().flat_map(|mesh| &mesh.lines).flat_map(|line| line.iter().map(place).chain([GAP]));
    chart = chart.coloured(Style::Thin, COLOURS[0], "contact lines", lines);
    if let Some(mesh) = mesh.filter(|mesh| mesh.is_point_contact && !mesh.path.is_empty()) {
        let (edge, tangent): (Vec<&FaceContact>, Vec<_>) =
            working_path(gear, mesh).partition(|at| at.about.on_edge.contains(&true));
        let ellipses =
            thinned(&tangent).into_iter().filter_map(|at| Some(ellipse(place(at), half_diameters(at, approach)?)));
        let on_the_tooth =
            |at: Point| if at.is_finite() { Point::new(at.x.max(inner).min(outer), at.y.min(gear.top)) } else { at };
        chart = chart
            .coloured(Style::Area, COLOURS[0], "ellipses", ellipses.flatten().map(on_the_tooth))
            .coloured(Style::Scatter, MUTED, "path", tangent.into_iter().map(place))
            .coloured(Style::Scatter, ACTION, "on an edge", edge.into_iter().map(place));
        caption = format!("{caption} {}", ellipse_caption(approach));
    }
    Figure::chart(chart, caption)
}

/// An ellipse's semi-axes as they are seen from the side.
fn half_diameters(contact: &FaceContact, approach: f64) -> Option<[Vec2; 2]> {
    let [major, minor] = contact.about.semi_axes(approach);
    let outwards = Vector3::new(contact.position.x, contact.position.y, 0.0) / contact.radius;
    // The pinion's axis, its Z, lies along the gear's +X, to within the error of mounting.
    let own = contact.about.major_axis;
    let along = Vector3::new(own.z, own.y, -own.x);
    let axes = [major? * along, minor? * contact.normal.cross(&along)];
    Some(axes.map(|axis| Vec2::new(axis.dot(&outwards), axis.z)))
}
