//! The cutting, stage by stage: the tool's positions, and the envelope that they leave.

use super::figure::{COLUMN, Figure};
use super::svg::{COLOURS, INK, MUTED, Svg, moving, path_data};
use super::view::{Row, View, upright};
use crate::check::Member;
use crate::gear::{Gear, Stage};
use crate::numeric::{lerp, spaced};
use crate::profile::Frame;
use kurbo::{Affine, Rect};

const HEIGHT: f64 = 300.0;
/// The tool's positions. More would merge into a smear.
const POSITIONS: usize = 41;

/// A figure for each stage of `gear`, and for its derived tool. `lines` describe the tools that make it.
pub fn figures(gear: &Gear, lines: &[String]) -> Vec<Figure> {
    let member = gear.member;
    let Some(derived) = &gear.derived else {
        return chain(member, &gear.stages, gear.stages.len(), lines);
    };
    let enveloped = gear.stages.iter().map(|stage| Figure {
        title: format!("The {member} as the envelope of the {}", member.mate()),
        caption: format!(
            "The {}'s teeth, made longer to leave root clearance, take the place of a tool.",
            member.mate()
        ),
        ..figure(stage, &format!("{member}-mate"), COLOURS[member.index()])
    });
    let cut_again = Figure {
        title: format!("The {member} cut by its derived {}", tool_name(derived.stage.tool.frame)),
        caption: lines.join("; "),
        ..figure(&derived.stage, &format!("{member}-derived"), COLOURS[member.index()])
    };
    enveloped.chain([cut_again]).collect()
}

/// Figures for the first `stages` of the `count` that make `member`.
pub fn chain(member: Member, stages: &[Stage], count: usize, lines: &[String]) -> Vec<Figure> {
    let shown = |(i, stage): (usize, &Stage)| {
        let (made, colour) = match i + 1 == count {
            true => (format!("the {member}"), COLOURS[member.index()]),
            false => (format!("the {member}'s cutter"), COLOURS[3]),
        };
        Figure {
            title: format!("Stage {} of {count}: a {} cuts {made}", i + 1, tool_name(stage.tool.frame)),
            caption: lines.get(i).cloned().unwrap_or_default(),
            ..figure(stage, &format!("{member}-{i}"), colour)
        }
    };
    stages.iter().enumerate().map(shown).collect()
}

fn tool_name(tool: Frame) -> &'static str {
    if tool.centrode.is_line() { "rack" } else { "shaper" }
}

/// Two teeth of the tool making one tooth of the work, seen from the work. `id` must be unique on the page.
fn figure(stage: &Stage, id: &str, colour: &'static str) -> Figure {
    let (tool, made) = (&stage.tool, &stage.cut.tooth);
    let (work, root) = (made.frame, made.root_height());
    let depth = stage.blank - root;
    let shown = [root - 0.2 * depth, stage.blank + 0.45 * depth]
        .into_iter()
        .flat_map(|height| spaced(-1.0, 1.0, 8).map(move |pitches| work.position(pitches * work.pitch, height)));
    let view = View::fitting(upright(work), shown, Rect::new(0.0, 0.0, COLUMN, HEIGHT));
    let reach = view.length(COLUMN.hypot(HEIGHT));
    let mut svg = Svg::new(COLUMN, HEIGHT, "The positions of the tool and their envelope");
    let blank = Row::reaching(work, reach);
    let tint = format!("fill=\"{colour}\" fill-opacity=\".26\" fill-rule=\"evenodd\"");
    svg.path(view.pixels(blank.metal(blank.level(stage.blank), root - reach)), &tint);

    let positions: Vec<View> = positions(stage).into_iter().map(|placement| view.of(placement)).collect();
    let (middle, start) = (positions[POSITIONS / 2], 2 * POSITIONS / 3);
    let moves: Vec<String> = positions.iter().map(|&position| middle.transform_to(position)).collect();
    let teeth =
        if tool.frame.centrode.curvature > 0.0 { Row::new(tool.frame, 0, 1) } else { Row::new(tool.frame, -1, 0) };
    let edge = view.outline(tool, &teeth);
    let body = teeth.metal(edge.clone(), lerp(tool.root_height(), tool.tip_height(), -0.3));
    let [edge, body] = [edge, body].map(|points| path_data(middle.pixels(points)));
    svg.markup(&format!(
        "<defs><path id=\"{id}-edge\" d=\"{edge}\"/><path id=\"{id}\" d=\"{body}\"/></defs>\n<g fill=\"#fff\">"
    ));
    for (i, transform) in moves.iter().enumerate() {
        let hidden = if i > start { " display=\"none\"" } else { "" };
        svg.markup(&format!("<use href=\"#{id}\" transform=\"{transform}\" data-from=\"{i}\"{hidden}/>"));
    }
    svg.markup(&format!("</g>\n<g fill=\"none\" stroke=\"{MUTED}\" stroke-opacity=\".45\" stroke-width=\".6\">"));
    for transform in &moves {
        svg.markup(&format!("<use href=\"#{id}-edge\" transform=\"{transform}\"/>"));
    }
    let look = format!("fill=\"{MUTED}\" fill-opacity=\".35\" stroke=\"{INK}\" stroke-width=\"1.1\"");
    svg.markup(&format!("</g>\n<use href=\"#{id}\" {look} {}/>\n", moving("transform", &moves, start)));

    let made_whole = |point: &kurbo::Point| {
        work.centrode.measure(work.local_to_plane().inverse() * *point).0.abs() <= work.pitch * (1.0 + 1e-6)
    };
    let envelope = view.outline(made, &Row::new(work, -1, 1));
    svg.line(view.pixels(envelope.into_iter().filter(made_whole)), colour, 2.4);
    svg.dashed(view.pixels(blank.level(stage.motion.pitch_heights[1])), INK, 0.7);
    let key = [(MUTED, "tool"), (colour, "envelope")].map(|(colour, name)| (colour, name.to_owned()));
    Figure { svg: svg.finish(), key: key.into(), frames: Some([POSITIONS, start]), ..Figure::default() }
}

/// Where the tool's plane lies in the work's, through all the roll in which the two teeth generate.
fn positions(stage: &Stage) -> Vec<Affine> {
    let Stage { tool, motion, blank, cut, .. } = stage;
    let at = |roll: f64| {
        let [tool, work] = motion.placements(roll);
        work.inverse() * tool
    };
    let pitch = tool.frame.pitch;
    if motion.relative_curvature() == 0.0 {
        // A rack does not roll on a rack: it is fed straight in.
        let lifts = spaced(blank - cut.tooth.root_height(), 0.0, POSITIONS - 1);
        return lifts.map(|lift| Affine::translate((0.0, lift)) * at(0.0)).collect();
    }
    let pieces = tool.sides().flat_map(|side| side.with_corners());
    let points = pieces.flat_map(|piece| spaced(0.0, 1.0, 4 * piece.steps).map(move |t| piece.at(t)));
    let generating = points.filter_map(|point| motion.opposite(point)).filter(|meshing| {
        let (across, height) = (meshing.work.across, meshing.work.height);
        let on_the_tooth = |side: &crate::profile::Side| (side.at_height(height).across - across).abs() < 0.01 * pitch;
        height <= *blank && cut.tooth.sides().any(on_the_tooth)
    });
    let half_turn = [motion.tool, motion.work].into_iter().filter(|frame| !frame.centrode.is_line());
    let half_turn = half_turn.map(|frame| 0.5 * pitch * f64::from(frame.teeth)).fold(f64::MAX, f64::min);
    let most = generating.map(|meshing| meshing.roll.abs()).fold(0.5 * pitch, f64::max).min(half_turn);
    spaced(most, -most - pitch, POSITIONS - 1).map(at).collect()
}
