//! The pair turning through one mesh cycle, with the line of action and the active flanks.

use super::figure::{Figure, roughly};
use super::svg::{ACTION, ACTIVE, INK, MUTED, Svg, colour, metal, moving, path_data};
use super::view::{GAP, ToothRow, Viewport, active_flank};
use crate::check::Member;
use crate::error::Result;
use crate::mesh::{Contact, Mesh};
use crate::numeric::{spaced, try_filter_map};
use crate::profile::Flank;
use kurbo::{Affine, Point, Rect};
use std::f64::consts::FRAC_PI_2;

pub const PICTURE: Rect = Rect::new(0.0, 0.0, 960.0, 420.0);
/// Frames in a cycle.
const FRAMES: usize = 60;
/// Parts of the pitch: the width of a line in the picture, and a lag that it does not show.
pub const A_LINE: f64 = 1e-3;
const UNSEEN: f64 = 1e-4;

pub fn figure(mesh: &Mesh, members: [Member; 2]) -> Result<Figure> {
    let (motion, pitch) = (&mesh.motion, mesh.motion.tool.pitch);
    let line = |flank: Flank| {
        let path = &mesh.flanks(flank).path;
        let rolls = path
            .rolls()
            .into_iter()
            .flat_map(|[start, end]| spaced(start, end, 80));
        rolls
            .map(|roll| {
                Ok(path
                    .at(roll)?
                    .map_or(GAP, |contact| place(mesh, flank, &contact)))
            })
            .collect::<Result<Vec<Point>>>()
    };
    let action = line(Flank::Drive)?;
    let coast = if mesh.teeth.iter().all(|tooth| tooth.is_symmetric()) {
        Vec::new()
    } else {
        line(Flank::Coast)?
    };
    let ends = mesh.points_of_contact();

    let pitch_point = motion.tool.position(0.0, motion.pitch_heights[0]);
    let roots = [
        mesh.teeth[0].root_height(),
        motion.offset - mesh.teeth[1].root_height(),
    ];
    let corners = [-1.6 * pitch, 1.6 * pitch].into_iter().zip(roots);
    let corners = corners.map(|(along, height)| motion.tool.position(0.0, height) + (0.0, along));
    // Teeth may collide anywhere from where they meet to where they part.
    let drive = mesh.flanks(Flank::Drive);
    let engaged = drive
        .interference()
        .and(drive.engagement())
        .into_iter()
        .flat_map(|[first, last]| spaced(first, last, 8));
    let tips = engaged.map(|roll| {
        motion.placements(roll)[0] * motion.tool.position(0.0, mesh.teeth[0].tip_height())
    });
    let shown = corners
        .chain(action.iter().chain(&coast).copied())
        .chain(tips);
    // The pinion is on top, and the teeth move to the right.
    let view = Viewport::fitting(
        Affine::rotate(-FRAC_PI_2),
        shown,
        PICTURE.inflate(-40.0, -60.0),
    );
    let reach = view.length(
        (view.map * pitch_point).distance(PICTURE.center())
            + 0.5 * PICTURE.width().hypot(PICTURE.height()),
    );

    let first = mesh
        .path()
        .pitch_point
        .or(ends.first().copied())
        .map_or(0.0, |contact| contact.roll);
    let rolls: Vec<(f64, f64)> = spaced(first, first + pitch, FRAMES)
        .zip(lags(mesh, first)?)
        .collect();
    let mut svg = Svg::new(PICTURE.width(), PICTURE.height(), "The teeth in mesh");
    for (own, tooth) in mesh.teeth.iter().enumerate() {
        let seen =
            |&(roll, lag): &(f64, f64)| view.of(motion.placements(roll - own as f64 * lag)[own]);
        let (start, row) = (
            seen(&rolls[0]),
            ToothRow::reaching(tooth.frame, reach + first.abs() + pitch),
        );
        let moves: Vec<String> = rolls
            .iter()
            .map(|roll| start.transform_to(seen(roll)))
            .collect();
        svg.markup(&format!(
            "<g class=\"{}\" {}>\n",
            members[own],
            moving("transform", &moves, 0)
        ));
        svg.path(
            start.pixels(row.metal(view.outline(tooth, &row), tooth.root_height() - reach)),
            &metal(colour(members[own])),
        );
        svg.line(
            start.pixels(row.repeated(&active_flank(mesh, own), Some(GAP))),
            ACTIVE,
            3.0,
        );
        svg.markup("</g>\n");
        svg.dashed(
            start.pixels(row.level(motion.pitch_heights[own])),
            MUTED,
            0.8,
        );
    }
    let mut key = vec![
        (colour(members[0]), members[0].name()),
        (colour(members[1]), members[1].name()),
    ];
    if !action.is_empty() {
        key.extend([
            (ACTIVE, "active flanks"),
            (ACTION, "line of action and contacts"),
        ]);
    } else if !ends.is_empty() {
        key.extend([
            (ACTIVE, "where the flanks touch"),
            (ACTION, "lines of action, which run along the axis"),
        ]);
    }
    svg.line(view.pixels(action), ACTION, 2.2);
    svg.dashed(view.pixels(coast.iter().copied()), ACTION, 1.2);
    svg.dot(view.map * pitch_point, 2.5, &format!("fill=\"{INK}\""));
    for end in &ends {
        svg.dot(
            view.map * place(mesh, Flank::Drive, end),
            6.0,
            &format!("fill=\"none\" stroke=\"{ACTION}\" stroke-width=\"2.2\""),
        );
    }
    let dots = |&(roll, lag): &(f64, f64)| {
        Ok(view.pixels(
            touching(mesh, roll, lag)?
                .iter()
                .map(|contact| place(mesh, Flank::Drive, contact)),
        ))
    };
    contacts(
        &mut svg,
        rolls
            .iter()
            .map(dots)
            .collect::<Result<Vec<_>>>()?
            .into_iter(),
    );

    let caption = format!(
        "The transverse section as designed, {} mm across. The {}, above, drives to the right; the dashed circles roll on each other.{}",
        roughly(view.length(PICTURE.width())),
        members[0],
        if coast.is_empty() {
            ""
        } else {
            " The dashed red line is the coast flanks' line of action."
        }
    );

    Ok(Figure {
        svg: svg.finish(),
        caption,
        key,
        frames: Some([FRAMES + 1, 0]),
        wide: true,
        ..Figure::default()
    })
}

/// Draws dots at the pixels that are given for each frame.
pub fn contacts(svg: &mut Svg, frames: impl Iterator<Item = Vec<Point>>) {
    let dots = |pixels: Vec<Point>| pixels.iter().map(|dot| path_data([*dot]) + "h0").collect();
    let dots = moving("d", &frames.map(dots).collect::<Vec<String>>(), 0);
    svg.markup(&format!(
        "<path class=\"contacts\" {dots} stroke=\"{ACTION}\" stroke-width=\"11\" stroke-linecap=\"round\"/>\n"
    ));
}

/// Where a contact is, in the plane of [`Rolling::placements`](crate::envelope::Rolling::placements).
fn place(mesh: &Mesh, flank: Flank, contact: &Contact) -> Point {
    mesh.motion.placements(flank.sign() * contact.roll)[0]
        * mesh.motion.tool.place(flank, &contact.points[0]).position
}

/// For each frame from the roll `first`, how far the wheel falls behind until the drive flanks touch.
///
/// Teeth that collide are kept on their flanks, so that the picture shows the overlap.
fn lags(mesh: &Mesh, first: f64) -> Result<Vec<f64>> {
    let flanks = mesh.flanks(Flank::Drive);
    let steady = flanks.working_gap().unwrap_or(0.0);
    let varies = mesh.lead.overlap_ratio == 0.0
        && mesh
            .play
            .transmission_error
            .is_some_and(|error| error > UNSEEN * mesh.motion.tool.pitch)
        && flanks.interference().is_none();
    let lag = |roll: f64| {
        Ok(varies
            .then(|| flanks.gap_in_section(roll))
            .transpose()?
            .filter(|gap| gap.is_finite())
            .unwrap_or(steady))
    };
    spaced(first, first + mesh.motion.tool.pitch, FRAMES)
        .map(lag)
        .collect()
}

/// The contacts of every pair of teeth that touches at `roll`, to within the width of a line.
fn touching(mesh: &Mesh, roll: f64, lag: f64) -> Result<Vec<Contact>> {
    let (Some([start, end]), pitch) = (mesh.path().rolls(), mesh.motion.tool.pitch) else {
        return Ok(Vec::new());
    };
    let pairs = (0..mesh.motion.tool.teeth)
        .map(|pair| start + (roll - start).rem_euclid(pitch) + f64::from(pair) * pitch);
    let contacts = try_filter_map(pairs.take_while(|&roll| roll <= end), |roll| {
        mesh.path().at(roll)
    })?;
    Ok(contacts
        .into_iter()
        .filter(|contact| contact.gap - lag < A_LINE * pitch)
        .collect())
}
