//! The cutting, stage by stage: the tool's positions, and the envelope that they leave.

use super::figure::{COLUMN, Figure};
use super::svg::{self, COLOURS, INK, MUTED, Svg, moving, path_data};
use super::view::{ToothRow, Viewport};
use crate::check::Member;
use crate::numeric::{lerp, spaced};
use crate::part::{Pass, Swept};
use crate::profile::{Frame, Side, Tooth};
use kurbo::{Affine, Point, Rect};

const HEIGHT: f64 = 300.0;
/// Of the pitch. The middle of a neighbouring tooth may be worked out this far past its place.
const ROUNDING: f64 = 1e-6;
/// The tool's positions. More would merge into a smear.
const POSITIONS: usize = 41;

/// A figure for each stage of `gear`, and for its derived tool. `lines` describe the tools that make it.
/// The second member is the one whose flank is given, if any is.
pub fn figures([member, mate]: [Member; 2], gear: &Swept, lines: &[String]) -> Vec<Figure> {
    if let ([hob, finisher], Some(_)) = (&gear.passes[..], &gear.roughed) {
        // The second picture shows what both have left.
        let mut finisher = finisher.clone();
        finisher.cut.tooth = gear
            .tooth
            .rebuilt(f64::MAX, |side| Some(side.thinned(-gear.thinning)))
            .unwrap_or(finisher.cut.tooth);
        let passes = [(hob, "a hob roughs"), (&finisher, "a second rack finishes")];
        let shown = |(i, (pass, deed)): (usize, (&Pass, &str))| Figure {
            title: format!("Pass {} of 2: {deed} the {member}", i + 1),
            caption: lines.get(i).cloned().unwrap_or_default(),
            ..figure(pass, &format!("{member}-{i}"), svg::colour(member))
        };
        return passes.into_iter().enumerate().map(shown).collect();
    }
    let Some(derived) = &gear.derived else {
        return chain(member, &gear.stages(), gear.stages().len(), lines);
    };
    let enveloped = gear.passes.iter().map(|stage| Figure {
        title: format!("The {member} as the envelope of the {mate}"),
        caption: format!(
            "The {}'s teeth, made longer to leave root clearance, take the place of a tool.",
            mate
        ),
        ..figure(stage, &format!("{member}-mate"), svg::colour(member))
    });
    let cut_again = Figure {
        title: format!(
            "The {member} cut by its derived {}",
            tool_name(derived.pass.motion.tool)
        ),
        caption: lines.join("; "),
        ..figure(
            &derived.pass,
            &format!("{member}-derived"),
            svg::colour(member),
        )
    };
    enveloped.chain([cut_again]).collect()
}

/// Figures for the first `stages` of the `count` that make `member`.
pub fn chain(member: Member, stages: &[&Pass], count: usize, lines: &[String]) -> Vec<Figure> {
    let shown = |(i, stage): (usize, &&Pass)| {
        let (made, colour) = match i + 1 == count {
            true => (format!("the {member}"), svg::colour(member)),
            false => (format!("the {member}'s cutter"), COLOURS[3]),
        };
        Figure {
            title: format!(
                "Stage {} of {count}: a {} cuts {made}",
                i + 1,
                tool_name(stage.motion.tool)
            ),
            caption: lines.get(i).cloned().unwrap_or_default(),
            ..figure(stage, &format!("{member}-{i}"), colour)
        }
    };
    stages.iter().enumerate().map(shown).collect()
}

pub fn tool_name(tool: Frame) -> &'static str {
    if tool.centrode.is_line() {
        "rack"
    } else {
        "shaper"
    }
}

/// Two teeth of the tool making one tooth of the work, seen from the work. `id` must be unique on the page.
fn figure(stage: &Pass, id: &str, colour: &'static str) -> Figure {
    let work = Work {
        made: &stage.cut.tooth,
        blank: stage.blank,
        rolling: Some(stage.motion.pitch_heights[1]),
        colour,
    };
    let (tool, view) = (&stage.tool.tooth, work.view());
    let positions: Vec<Viewport> = positions(stage)
        .into_iter()
        .map(|placement| view.of(placement))
        .collect();
    let middle = positions[POSITIONS / 2];
    let first = if tool.frame.centrode.curvature > 0.0 {
        0
    } else {
        -1
    };
    let teeth = ToothRow::new(tool.frame, first, first + 1);
    let edge = view.outline(tool, &teeth);
    let body = teeth.metal(edge.clone(), tool.root_height() - 0.2 * tool.frame.pitch);
    let [edge, body] = [edge, body].map(|points| path_data(middle.pixels(points)));
    work.figure(&ToolSvg {
        shapes: format!("<path id=\"{id}-edge\" d=\"{edge}\"/><path id=\"{id}\" d=\"{body}\"/>"),
        edge: format!("href=\"#{id}-edge\""),
        body: format!("href=\"#{id}\""),
        attribute: "transform",
        positions: positions
            .iter()
            .map(|&position| middle.transform_to(position))
            .collect(),
    })
}

/// A tool as SVG: `use` elements that draw its `shapes`.
#[derive(Default)]
pub struct ToolSvg {
    pub shapes: String,
    /// The attributes that pick its cutting edge, and its whole body.
    pub edge: String,
    pub body: String,
    /// The attribute that puts it in each of its `positions`.
    pub attribute: &'static str,
    pub positions: Vec<String>,
}

/// A tooth being cut.
pub struct Work<'a> {
    pub made: &'a Tooth,
    /// The heights of the blank, and of the circle on which the tool rolls.
    pub blank: f64,
    pub rolling: Option<f64>,
    pub colour: &'static str,
}

impl Work<'_> {
    /// Of the tooth and the spaces on both sides.
    pub fn view(&self) -> Viewport {
        let (frame, root) = (self.made.frame, self.made.root_height());
        let heights = [-0.15, 1.5]
            .map(|part| lerp(root, self.blank, part))
            .into_iter();
        let shown = heights.flat_map(|height| {
            spaced(-frame.pitch, frame.pitch, 8).map(move |across| frame.position(across, height))
        });
        Viewport::fitting(frame.upright(), shown, Rect::new(0.0, 0.0, COLUMN, HEIGHT))
    }

    /// The blank, whited out by the positions up to the slider's.
    pub fn figure(
        &self,
        ToolSvg {
            shapes,
            edge,
            body,
            attribute,
            positions,
        }: &ToolSvg,
    ) -> Figure {
        let (Self { made, colour, .. }, view, start) = (self, self.view(), 2 * positions.len() / 3);
        let (frame, reach) = (made.frame, view.length(COLUMN.hypot(HEIGHT)));
        let mut svg = Svg::new(
            COLUMN,
            HEIGHT,
            "The positions of the tool and their envelope",
        );
        let blank = ToothRow::reaching(frame, reach);
        let tint = format!("fill=\"{colour}\" fill-opacity=\".26\" fill-rule=\"evenodd\"");
        svg.path(
            view.pixels(blank.metal(blank.level(self.blank), made.root_height() - reach)),
            &tint,
        );
        svg.markup(&format!("<defs>{shapes}</defs>\n<g fill=\"#fff\">"));
        for (i, position) in positions.iter().enumerate() {
            let hidden = if i > start { " display=\"none\"" } else { "" };
            svg.markup(&format!(
                "<use {body} {attribute}=\"{position}\" data-from=\"{i}\"{hidden}/>"
            ));
        }
        svg.markup(&format!(
            "</g>\n<g fill=\"none\" stroke=\"{MUTED}\" stroke-opacity=\".45\" stroke-width=\".6\">"
        ));
        for position in positions {
            svg.markup(&format!("<use {edge} {attribute}=\"{position}\"/>"));
        }
        let look =
            format!("fill=\"{MUTED}\" fill-opacity=\".3\" stroke=\"{INK}\" stroke-width=\"1.1\"");
        svg.markup(&format!(
            "</g>\n<use {body} {look} {}/>\n",
            moving(attribute, positions, start)
        ));

        let to_local = frame.local_to_plane().inverse();
        let is_made = |point: &Point| {
            frame.centrode.measure(to_local * *point).0.abs() <= frame.pitch * (1.0 + ROUNDING)
        };
        let envelope = view
            .outline(made, &ToothRow::new(frame, -1, 1))
            .into_iter()
            .filter(is_made);
        svg.path(
            view.pixels(envelope),
            &format!("class=\"envelope\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2.4\""),
        );
        svg.dashed(
            view.pixels(
                self.rolling
                    .into_iter()
                    .flat_map(|height| blank.level(height)),
            ),
            INK,
            0.7,
        );
        let key = vec![(MUTED, "two teeth of the tool"), (colour, "envelope")];
        Figure {
            svg: svg.finish(),
            key,
            frames: Some([positions.len(), start]),
            ..Figure::default()
        }
    }
}

/// Where the tool's plane lies in the work's, through all the roll in which the two teeth generate.
fn positions(stage: &Pass) -> Vec<Affine> {
    let (
        Pass {
            motion, blank, cut, ..
        },
        tool,
    ) = (stage, &stage.tool.tooth);
    let at = |roll: f64| {
        let [tool, work] = motion.placements(roll);
        work.inverse() * tool
    };
    let pitch = tool.frame.pitch;
    if motion.relative_curvature() == 0.0 {
        // A rack does not roll on a rack: it is fed straight in.
        let lifts = spaced(blank - cut.tooth.root_height(), 0.0, POSITIONS - 1);
        return lifts
            .map(|lift| Affine::translate((0.0, lift)) * at(0.0))
            .collect();
    }
    let pieces = tool.sides().flat_map(|side| side.with_corners());
    let points =
        pieces.flat_map(|piece| spaced(0.0, 1.0, 4 * piece.steps).map(move |t| piece.at(t)));
    let generating = points
        .filter_map(|point| motion.opposite(point))
        .filter(|meshing| {
            let (across, height) = (meshing.work.across, meshing.work.height);
            let on_the_tooth =
                |side: &Side| (side.at_height(height).across - across).abs() < 0.01 * pitch;
            height <= *blank && cut.tooth.sides().any(on_the_tooth)
        });
    let half_turn = [motion.tool, motion.work]
        .into_iter()
        .filter(|frame| !frame.centrode.is_line());
    let half_turn = half_turn
        .map(|frame| 0.5 * pitch * f64::from(frame.teeth))
        .fold(f64::MAX, f64::min);
    let most = generating
        .map(|meshing| meshing.roll.abs())
        .fold(0.5 * pitch, f64::max)
        .min(half_turn);
    spaced(most, -most - pitch, POSITIONS - 1).map(at).collect()
}
