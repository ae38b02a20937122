//! The DXF of a part or a tool: its outline as one closed entity, and its bore, holes or outside.

use super::dxf::{Document, Entity, LayerStyle};
use crate::error::Result;
use crate::numeric::bounds;
use crate::part::Part;
use crate::profile::{Arc, Contour, Tooth};
use crate::solid::{Outline, Segment};
use crate::spec::output::{DxfStyle, Output};
use kurbo::{Affine, Point};

/// Radians for each cubic. It keeps the count of them finite on a straight line.
const LEAST_TURN: f64 = 1e-6;

const TEETH: LayerStyle = LayerStyle {
    name: "TEETH",
    colour: 7,
    dashes: None,
    weight: 25,
};
const BODY: LayerStyle = LayerStyle {
    name: "BODY",
    colour: 4,
    dashes: None,
    weight: 25,
};

/// The teeth that the profile of a rack-type tool shows.
const TOOL_TEETH: u32 = 4;
/// The teeth that a loft's section shows.
const SECTION_TEETH: u32 = 3;

/// The section of swept teeth at z = 0, or a loft's middle one laid flat: a polygon within `tolerance` mm, anticlockwise.
pub fn outline(part: &Part, tolerance: f64) -> Result<Vec<Point>> {
    let (mut tooth, mut rim) = (part.middle_section().clone(), part.blank.rim);
    if let Some(lofted) = part.lofted() {
        (tooth, rim) = (as_shown(&tooth), lofted.backing(&part.blank));
    }
    let segments = fitted(&tooth, rim, tolerance.min(0.25 * rim), DxfStyle::Lines)?;
    Ok(segments.iter().map(|segment| segment.arc.from).collect())
}

/// The section at z = 0 of a swept `part`, whose `tooth` this is, offset for the kerf.
pub fn part(part: &Part, tooth: &Tooth, output: &Output, comment: &str) -> Result<Vec<u8>> {
    let (teeth, body) = cut_lines(part, tooth, output)?;
    file(&teeth, body, output, comment)
}

/// The teeth and the rest of that section, in mm.
pub fn cut_lines(
    part: &Part,
    tooth: &Tooth,
    output: &Output,
) -> Result<(Vec<Segment>, Vec<Contour>)> {
    let (is_ring, member) = (tooth.frame.centrode.is_ring(), part.member);
    let tolerance = output.tolerance.min(0.25 * part.blank.margin());
    // Each with whether the metal is inside it, and its name.
    let outside = part
        .blank
        .outside
        .map(|radius| (Contour::circle(radius), true, "outside"));
    let holes = part
        .blank
        .holes
        .iter()
        .flat_map(|holes| holes.contours())
        .map(|hole| (hole, false, "holes"));
    let body = outside
        .into_iter()
        .chain(part.blank.hole().map(|bore| (bore, false, "bore")))
        .chain(holes);
    if output.kerf == 0.0 {
        return Ok((
            fitted(tooth, part.blank.rim, tolerance, output.dxf)?,
            body.map(|(contour, ..)| contour).collect(),
        ));
    }
    // Other styles follow the offset arcs, and the two fits share the tolerance.
    let outline = Outline::new(
        tooth,
        if output.dxf == DxfStyle::Arcs {
            tolerance
        } else {
            0.5 * tolerance
        },
    )?;
    let pitch = outline.arcs()?;
    let (period, within) = (2 * pitch.len() + 4, outline.tolerance);
    let nominal = outline.section(pitch, part.blank.rim)?.contour();
    let path = nominal.cut_path(
        output.kerf,
        !is_ring,
        within,
        period,
        &format!("the {member}'s teeth"),
    )?;
    let path = if output.dxf == DxfStyle::Lines {
        Contour::polygon(path.points(within))
    } else {
        path
    };
    let offset = |(contour, is_metal, name): (Contour, bool, &str)| {
        contour.cut_path(
            output.kerf,
            is_metal,
            within,
            usize::MAX,
            &format!("the {member}'s {name}"),
        )
    };
    Ok((
        path.arcs().map(Segment::from).collect(),
        body.map(offset).collect::<Result<_>>()?,
    ))
}

/// A cutter with all its teeth, or a few teeth of a rack. A tool is not offset for the kerf.
///
/// A rack's teeth point down from y = 0, and a space is centred on the Y axis: what lies below is the
/// metal of the gear that it cuts, as in a rack that is read from a file.
pub fn tool(tooth: &Tooth, output: &Output, comment: &str) -> Result<Vec<u8>> {
    let (mut tooth, half_pitch, mut pose) =
        (tooth.clone(), 0.5 * tooth.frame.pitch, Affine::IDENTITY);
    if tooth.frame.centrode.is_line() {
        tooth.frame.teeth = TOOL_TEETH;
        pose = Affine::scale(-1.0).then_translate((-half_pitch, 0.0).into());
    }
    let outline = fitted(&tooth, half_pitch, output.tolerance, output.dxf)?;
    file(
        &outline
            .iter()
            .map(|segment| segment.mapped(pose))
            .collect::<Vec<_>>(),
        Vec::new(),
        output,
        comment,
    )
}

/// One space as a closed outline, pointing down the Y axis from the reference circle at y = 0: the section of a disc.
pub fn form_cutter(tooth: &Tooth, output: &Output, comment: &str) -> Result<Vec<u8>> {
    let (frame, outline) = (tooth.frame, Outline::new(tooth, output.tolerance)?);
    let mut pitch = if output.dxf == DxfStyle::Lines {
        outline.lines(0.0)?
    } else {
        outline.arcs()?
    };
    // A pitch runs up one side, over the tip, down the other and along the root. The space ends up the next tooth.
    let rising = pitch
        .iter()
        .take_while(|segment| segment.lean[0] > 0.0 && !segment.is_land)
        .count();
    let next: Vec<Segment> = pitch[..rising]
        .iter()
        .map(|segment| segment.mapped(frame.advance(frame.pitch)))
        .collect();
    let tip = pitch[rising..]
        .iter()
        .take_while(|segment| segment.is_land)
        .count();
    pitch.drain(..rising + tip);
    pitch.extend(next);
    // A turn, and never a mirror, so that it is seen from +Z as the part is.
    let local = frame.local_to_plane().inverse();
    let upright = if local.determinant() < 0.0 {
        Affine::FLIP_X * local
    } else {
        local
    } * frame.advance(-0.5 * frame.pitch);
    let mut space: Vec<Segment> = pitch
        .iter()
        .map(|segment| segment.mapped(upright))
        .collect();
    // It is closed a tenth of a pitch over the tips, where it cuts nothing.
    let [first, last] = [space[0].arc.from, space[space.len() - 1].arc.to];
    let top = first.y.max(last.y).max(tooth.tip_height()) + 0.1 * frame.pitch;
    let corners = [
        last,
        Point::new(last.x, top),
        Point::new(first.x, top),
        first,
    ];
    space.extend(
        corners
            .windows(2)
            .map(|ends| Segment::from(Arc::line(ends[0], ends[1]))),
    );
    let dxf = if output.dxf == DxfStyle::Lines {
        DxfStyle::Lines
    } else {
        DxfStyle::Arcs
    };
    file(
        &space,
        Vec::new(),
        &Output {
            dxf,
            ..output.clone()
        },
        comment,
    )
}

/// A few teeth of a loft's section, laid flat, with its back `rim`
/// below the roots. Nothing is cut along it, so it is not offset for the kerf.
pub fn unrolled(tooth: &Tooth, rim: f64, output: &Output, comment: &str) -> Result<Vec<u8>> {
    file(
        &fitted(&as_shown(tooth), rim, output.tolerance, output.dxf)?,
        Vec::new(),
        output,
        comment,
    )
}

/// A section that is laid flat shows a few teeth, and one that is flat all of them.
fn as_shown(tooth: &Tooth) -> Tooth {
    let mut shown = tooth.clone();
    if !tooth.frame.is_closed() {
        shown.frame.teeth = SECTION_TEETH;
    }
    shown
}

/// The whole outline in one style. A rack's back is `rim` below its roots.
fn fitted(tooth: &Tooth, rim: f64, tolerance: f64, style: DxfStyle) -> Result<Vec<Segment>> {
    let outline = Outline::new(tooth, tolerance)?;
    let pitch = match style {
        DxfStyle::Arcs => outline.arcs()?,
        DxfStyle::Lines => outline.lines(0.0)?,
        DxfStyle::Spline => outline.pitch(|trace| Ok(vec![Segment::spline(trace)?]))?,
        DxfStyle::Splines => outline.pitch(|trace| {
            Ok(vec![trace.as_one_arc().map_or_else(
                || Segment::spline(trace),
                |arc| Ok(arc.into()),
            )?])
        })?,
    };
    Ok(outline.section(pitch, rim)?.all().collect())
}

fn file(teeth: &[Segment], body: Vec<Contour>, output: &Output, comment: &str) -> Result<Vec<u8>> {
    let scale = super::scale(output.inches);
    let to_units = Affine::scale(scale);
    // A reader that needs lines for the teeth needs them for the bore too. A kerf has had half the tolerance.
    let chords = |contour: Contour| Contour::polygon(contour.points(0.5 * output.tolerance));
    let written = |contour: Contour| {
        if output.dxf == DxfStyle::Lines && contour.vertices.len() > 2 {
            chords(contour)
        } else {
            contour
        }
        .mapped(to_units)
    };
    let body: Vec<Contour> = body.into_iter().map(written).collect();
    let teeth: Vec<Segment> = teeth
        .iter()
        .map(|segment| segment.mapped(to_units))
        .collect();
    let arcs = teeth
        .iter()
        .map(|segment| segment.arc)
        .chain(body.iter().flat_map(Contour::arcs));
    let extent = bounds(arcs.flat_map(|arc| [arc.from, arc.at(0.5)]));

    let mut document = Document::new(extent);
    (document.version, document.inches, document.comment) =
        (output.dxf_version, output.inches, comment.to_owned());
    let vertices = || {
        teeth
            .iter()
            .map(|segment| (segment.arc.from, segment.arc.bulge))
            .collect()
    };
    match output.dxf {
        DxfStyle::Spline => document.add(TEETH, one_spline(&teeth, 0.1 * scale * output.tolerance)),
        DxfStyle::Splines => teeth
            .iter()
            .for_each(|segment| document.add(TEETH, entity_of(segment))),
        DxfStyle::Arcs | DxfStyle::Lines => document.add(
            TEETH,
            Entity::Polyline {
                vertices: vertices(),
                closed: true,
            },
        ),
    }
    for Contour { vertices } in body {
        document.add(
            BODY,
            match vertices[..] {
                [(one, _), (other, _)] => Entity::Circle {
                    centre: one.midpoint(other),
                    radius: 0.5 * one.distance(other),
                },
                _ => Entity::Polyline {
                    vertices,
                    closed: true,
                },
            },
        );
    }
    document.to_bytes()
}

fn entity_of(Segment { arc, spline, .. }: &Segment) -> Entity {
    match (spline, arc.centre()) {
        (Some(spline), _) => Entity::Spline {
            knots: spline.knot_vec().to_vec(),
            points: spline
                .control_points()
                .iter()
                .map(|p| Point::new(p.x, p.y))
                .collect(),
        },
        (None, Some(centre)) => {
            let ends = if arc.bulge > 0.0 {
                [arc.from, arc.to]
            } else {
                [arc.to, arc.from]
            };
            Entity::Arc {
                centre,
                radius: centre.distance(arc.from),
                angles: ends.map(|end| (end - centre).atan2()),
            }
        }
        (None, None) => Entity::Line([arc.from, arc.to]),
    }
}

/// One cubic through all the segments, with a triple knot where they meet. Arcs are followed `within` that.
fn one_spline(segments: &[Segment], within: f64) -> Entity {
    let (mut knots, mut points) = (vec![0.0; 4], vec![segments[0].arc.from]);
    // Each stretch takes one unit of the parameter, so that no reader merges the knots of a short one.
    let mut start = 0.0;
    let mut add = |inner: &[f64], end: f64, controls: &mut dyn Iterator<Item = Point>| {
        knots.extend(inner.iter().map(|knot| start + knot / end));
        start += 1.0;
        knots.extend([start; 3]);
        points.extend(controls);
    };
    for segment in segments {
        match &segment.spline {
            Some(spline) => {
                let (all, controls) = (spline.knot_vec(), spline.control_points());
                add(
                    &all[4..controls.len()],
                    all.range_length(),
                    &mut controls[1..].iter().map(|p| Point::new(p.x, p.y)),
                );
            }
            None => {
                cubics(segment.arc, within).for_each(|cubic| add(&[], 1.0, &mut cubic.into_iter()))
            }
        }
    }
    knots.push(start);
    points.pop();
    points.push(points[0]);
    Entity::Spline { knots, points }
}

/// The last three control points of each cubic of a chain along `arc`. One that turns through
/// `t` lies `radius * t^6 / 55296` off it (Goldapp).
fn cubics(arc: Arc, within: f64) -> impl Iterator<Item = [Point; 3]> {
    let turn = (5e4 * within * arc.curvature().abs())
        .powf(1.0 / 6.0)
        .clamp(LEAST_TURN, 1.0);
    let count = (arc.sweep().abs() / turn).ceil().max(1.0);
    (0..count as usize).map(move |i| {
        let [from, to] = [i, i + 1].map(|i| i as f64 / count);
        let (start, end) = (arc.at(from), arc.at(to));
        let handle = start.distance(end) / (3.0 * (0.25 * arc.sweep() / count).cos().powi(2));
        [
            start + handle * arc.tangent(from),
            end - handle * arc.tangent(to),
            end,
        ]
    })
}
