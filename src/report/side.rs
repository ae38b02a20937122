//! The drive flank of a lofted tooth seen from the side: the stations to the right, and height up.

use super::chart::{Chart, Style};
use super::figure::Figure;
use super::flank::{ellipse, ellipse_caption, thinned};
use super::plots::working_path;
use super::svg::{ACTION, COLOURS, INK, MUTED};
use super::tooth::{Mark, Portrait, Subject};
use super::view::GAP;
use crate::contact::{ContactPoint, SpatialMesh};
use crate::error::Result;
use crate::part::{FlankEdges, Lofted};
use crate::profile::Arc;
use kurbo::{Affine, Point, Vec2};

fn points(line: Arc) -> impl DoubleEndedIterator<Item = Point> {
    crate::numeric::spaced(0.0, 1.0, if line.bulge == 0.0 { 1 } else { 16 })
        .map(move |t| line.at(t))
}

fn outline(teeth: &Lofted, edges: &FlankEdges) -> impl Iterator<Item = Point> {
    points(teeth.root)
        .rev()
        .chain(edges.tip.iter().copied())
        .chain([teeth.root.to])
}

/// The tooth with its findings.
pub fn portrait(
    subject: &Subject,
    teeth: &Lofted,
    edges: &FlankEdges,
    marks: &[Mark],
) -> Result<Figure> {
    let ([first, last], [root, top]) = (teeth.stations, teeth.heights());
    let placed = |&mark: &Mark| {
        let station = mark.station.unwrap_or(0.5 * (first + last));
        let tip = teeth
            .section(station)?
            .map_or(top, |tooth| tooth.tip_height());
        Ok((mark, Point::new(station, mark.height.min(tip).max(root))))
    };
    let level = |name: &str, height: f64, line: Arc| {
        (
            format!("{name} {height:.3}"),
            points(line).collect::<Vec<Point>>(),
        )
    };
    let mut levels = vec![(
        format!("tip {top:.3}"),
        teeth.tops().into_iter().flat_map(points).collect(),
    )];
    levels.extend((root < 0.0 && top > 0.0).then(|| {
        level(
            "pitch",
            0.0,
            Arc::line((first, 0.0).into(), (last, 0.0).into()),
        )
    }));
    levels.extend([
        ("form".to_owned(), edges.form.clone()),
        level("root", root, teeth.root),
    ]);
    levels.retain(|(_, line)| !line.is_empty());
    let stretch = (0.4 * (last - first) / (top - root)).floor().max(1.0);
    let note = if stretch > 1.0 {
        format!(", drawn {stretch} times as high")
    } else {
        String::new()
    };
    let portrait = Portrait {
        turn: Affine::scale_non_uniform(1.0, stretch),
        metal: outline(teeth, edges).collect(),
        active: Vec::new(),
        levels,
        marks: marks.iter().map(placed).collect::<Result<_>>()?,
    };
    let caption = format!(
        "A tooth from the side, from {} {first:.3} on the left to {last:.3}{note}.",
        teeth.slicing.names.station
    );
    Ok(Figure {
        caption,
        ..portrait.figure(subject)
    })
}

/// The flank's edges and limits, and the contact on it. With the `mesh` goes whether this is its pinion (0) or its wheel (1).
pub fn chart(
    name: &str,
    teeth: &Lofted,
    edges: &FlankEdges,
    mesh: Option<(&SpatialMesh, usize)>,
    approach: f64,
) -> Figure {
    let ([first, last], [root, top]) = (teeth.stations, teeth.heights());
    let working = edges
        .form
        .iter()
        .chain(edges.tip.iter().rev())
        .chain(edges.form.first())
        .copied();
    let title = format!("The {name}'s flank");
    let own = mesh.map_or(1, |(_, own)| own);
    let place = |contact: &ContactPoint| Point::new(contact.station, contact.heights[own]);
    // What rises on the wheel falls on the pinion.
    let rising = |axis: Vec2| {
        if own == 0 {
            Vec2::new(axis.x, -axis.y)
        } else {
            axis
        }
    };
    let mut chart = Chart::new(
        &title,
        &format!("{}, mm", teeth.slicing.names.station),
        &format!("height above {}, mm", teeth.slicing.names.datum),
    )
    .coloured(
        Style::Area,
        COLOURS[own],
        "flank",
        working.filter(|_| !edges.form.is_empty()),
    )
    .coloured(Style::Thin, INK, "", outline(teeth, edges))
    .coloured(
        Style::Line,
        COLOURS[3],
        "undercut boundary",
        edges.undercut.iter().copied(),
    )
    .reaching(root - 0.12 * (top - root))
    .true_scale();
    for (name, limit) in [
        ("undercut", teeth.undercut_limit),
        ("pointed", teeth.pointing_limit),
    ] {
        let is_near = |station: &f64| (2.0 * station - first - last).abs() < 2.0 * (last - first);
        chart = chart.at_x(name, limit.filter(is_near).unwrap_or(f64::NAN));
    }
    let limits = teeth
        .undercut_limit
        .and(teeth.pointing_limit)
        .map(|_| " Teeth are undercut inside one limit, and pointed outside the other.");
    let mut caption = format!(
        "The fillet lies under the flank.{}",
        limits.unwrap_or_default()
    );
    let contact = mesh.and_then(|(mesh, _)| Some((mesh, mesh.action.as_ref()?)));
    let lines = contact
        .iter()
        .flat_map(|(_, action)| &action.lines)
        .flat_map(|line| line.iter().map(place).chain([GAP]));
    chart = chart.coloured(Style::Thin, COLOURS[1 - own], "contact lines", lines);
    if let Some((mesh, action)) =
        contact.filter(|(_, action)| action.is_point_contact() && !action.path.is_empty())
    {
        let (tangent, edge): (Vec<&ContactPoint>, Vec<_>) =
            working_path(mesh, action).partition(|at| at.is_tangent());
        let ellipses = thinned(&tangent)
            .into_iter()
            .filter_map(|at| Some(ellipse(place(at), at.ellipse(approach)?.map(rising))));
        let on_the_tooth = |at: Point| {
            if at.is_finite() {
                let station = at.x.max(first).min(last);
                Point::new(station, at.y.min(teeth.top.height_over(station)))
            } else {
                at
            }
        };
        chart = chart
            .coloured(
                Style::Area,
                COLOURS[1 - own],
                "ellipses",
                ellipses.flatten().map(on_the_tooth),
            )
            .coloured(
                Style::Scatter,
                MUTED,
                "path",
                tangent.into_iter().map(place),
            )
            .coloured(
                Style::Scatter,
                ACTION,
                "on an edge",
                edge.into_iter().map(place),
            );
        caption = format!("{caption} {}", ellipse_caption(approach));
    }
    Figure::chart(chart, caption)
}
