//! Finds the toothed edge of a drawn rack, and refuses one that is not of the spec's module.

use super::{DrawnSide, UnrolledOutline, only};
use crate::error::Result;
use crate::input::{Drawing, DrawnContour, DrawnPoint, On};
use crate::numeric::bounds;
use crate::profile::rack::REACH;
use kurbo::Vec2;
use std::f64::consts::PI;

/// Relative. Two measures of the pitch that are this close agree. Less would refuse a pitch rounded
/// by the draughtsman; more would accept a rack of a slightly different module.
const SAME_PITCH: f64 = 1e-3;
/// Radians off the vertical within which a line is the end face of a rack, not a flank.
const UPRIGHT: f64 = 1e-6;
/// The same where the rack has a back for its ends to run down to. No flank is so steep.
const OUT_OF_SQUARE: f64 = 0.06;

/// The one sloping curve that crosses the datum line at `y`, or else the only one that there is.
pub fn contour(drawing: &Drawing, y: Option<f64>) -> Result<&DrawnContour> {
    let is_a_hole = |contour: &DrawnContour| {
        contour.closed
            && drawing.contours.iter().any(|other| {
                other.closed
                    && !other.is_square()
                    && other.bounds() != contour.bounds()
                    && other.bounds().contains_rect(contour.bounds())
            })
    };
    let sloping: Vec<&DrawnContour> = drawing
        .contours
        .iter()
        .filter(|contour| !contour.is_square())
        .collect();
    let crosses = |contour: &&DrawnContour| {
        y.is_some_and(|y| contour.bounds().y0 < y && contour.bounds().y1 > y)
    };
    let mut candidates: Vec<&DrawnContour> = sloping.iter().copied().filter(crosses).collect();
    if candidates.is_empty() {
        // A drawing with more curves than this is refused anyway, as having several.
        const SORTED: usize = 50;
        candidates = sloping
            .iter()
            .copied()
            .filter(|contour| drawing.contours.len() > SORTED || !is_a_hole(contour))
            .collect();
    }
    only(drawing, &candidates, || {
        drawing
            .refusal("it has no sloping curve")
            .with_hint("draw the rack along x, with its datum line on y = 0 and the metal below")
    })
}

/// The contour without the back and the ends of a rack that is drawn as a whole part. Heights within `level` are the same.
pub fn toothed_edge(contour: &DrawnContour, level: f64) -> Vec<DrawnPoint> {
    let mut nodes = contour.nodes.clone();
    if contour.closed {
        nodes.pop();
        let extreme = |nodes: &[DrawnPoint], sense: f64| {
            (0..nodes.len())
                .max_by(|&a, &b| (sense * nodes[a].at.x).total_cmp(&(sense * nodes[b].at.x)))
                .unwrap_or(0)
        };
        let left = extreme(&nodes, -1.0);
        nodes.rotate_left(left);
        let right = extreme(&nodes, 1.0);
        nodes.push(nodes[0]);
        let climb = |half: &[DrawnPoint]| {
            half.windows(2)
                .filter(|pair| !is_upright(pair, OUT_OF_SQUARE))
                .map(|pair| (pair[1].at.y - pair[0].at.y).abs())
                .sum::<f64>()
        };
        nodes = if climb(&nodes[..=right]) > climb(&nodes[right..]) {
            nodes[..=right].to_vec()
        } else {
            nodes[right..].to_vec()
        };
    }
    let (lean, root) = (
        if contour.closed {
            OUT_OF_SQUARE
        } else {
            UPRIGHT
        },
        root_between_teeth(&nodes),
    );
    let is_an_end = |last: &[DrawnPoint]| {
        is_upright(last, lean) || root.is_some_and(|root| last[1].at.y < root - 20.0 * level)
    };
    for _ in 0..2 {
        while nodes.len() > 2 && is_an_end(&nodes[nodes.len() - 2..]) {
            nodes.pop();
        }
        nodes.reverse();
    }
    nodes
}

/// The lowest `y` between the first tip and the last, if there are two teeth or more.
fn root_between_teeth(nodes: &[DrawnPoint]) -> Option<f64> {
    /// Of the edge's whole height: a tip is this near the top, and a root further from it.
    const NEAR: f64 = 0.03;
    let whole = bounds(nodes.iter().map(|node| node.at));
    let is_tip = |node: &DrawnPoint| node.at.y > whole.y1 - NEAR * whole.height();
    let between = &nodes[nodes.iter().position(is_tip)?..=nodes.iter().rposition(is_tip)?];
    Some(bounds(between.iter().map(|node| node.at)).y0)
        .filter(|root| *root < whole.y1 - 2.0 * NEAR * whole.height())
}

fn is_upright(pair: &[DrawnPoint], lean: f64) -> bool {
    let step = pair[1].at - pair[0].at;
    pair.iter().all(|node| node.on == On::Vertex) && step.x.abs() < lean * step.y.abs()
}

/// A rack that starts and ends at one height in the middle of like flanks, drawn twice so that those flanks are whole.
pub fn repeated(mut nodes: Vec<DrawnPoint>, level: f64) -> Vec<DrawnPoint> {
    let (count, first, last) = (nodes.len(), nodes[0].at, nodes[nodes.len() - 1].at);
    let goes_on = (nodes[1].at.y - first.y) * (last.y - nodes[count - 2].at.y) > 0.0;
    let passes = |sense: f64| {
        nodes
            .iter()
            .any(|node| sense * (node.at.y - first.y) > 20.0 * level)
    };
    if (last.y - first.y).abs() <= level && goes_on && passes(1.0) && passes(-1.0) {
        let step: Vec2 = last - first;
        nodes.extend_from_within(1..);
        nodes[count..].iter_mut().for_each(|node| node.at += step);
    }
    nodes
}

/// Refuses a rack whose outline runs back along the datum line by more than noise.
pub fn refuse_overhang(outline: &UnrolledOutline) -> Result<()> {
    let mut farthest = outline.nodes[0].at;
    for node in &outline.nodes {
        if node.at.x < farthest.x - 3.0 * outline.tolerance.level() {
            return Err(outline.overhang(farthest.midpoint(node.at)));
        } else if node.at.x > farthest.x {
            farthest = node.at;
        }
    }
    Ok(())
}

/// The pitch that a rack seems to be drawn with, mm. One flank shows none.
fn drawn_pitch(outline: &UnrolledOutline, sides: &[DrawnSide]) -> Option<f64> {
    let [first, second, rest @ ..] = sides else {
        return None;
    };
    let [low, high] = outline.heights;
    let middle = if low < 0.0 && high > 0.0 {
        0.0
    } else {
        low.midpoint(high)
    };
    let from_first =
        |other| (outline.across_at(other, middle) - outline.across_at(first, middle)).abs();
    if let Some(third) = rest.first() {
        return Some(from_first(third));
    }
    // Without two like flanks, the pitch shows only in the width of the drawing or of its one tooth.
    let expected = outline.frame.pitch;
    let width = outline.nodes[outline.nodes.len() - 1].at.x - outline.nodes[0].at.x;
    let from_tooth = 2.0 * from_first(second);
    let width_is_expected = (width - expected).abs() < SAME_PITCH * expected;
    let both_agree = (width - from_tooth).abs() < SAME_PITCH * width;
    let tooth_is_far_off = (from_tooth / expected - 1.0).abs() > 0.05;
    Some(if !width_is_expected && (both_agree || tooth_is_far_off) {
        from_tooth
    } else {
        expected
    })
}

fn module_that_fits(outline: &UnrolledOutline, pitch: f64) -> String {
    format!(
        "module = {:.4} would fit; or check profile.units, now {}",
        pitch / PI,
        outline.drawing.unit_name()
    )
}

/// The fault and its remedy.
pub fn another_pitch(outline: &UnrolledOutline, pitch: f64) -> (String, String) {
    let own = outline.frame.pitch;
    (
        format!(
            "its pitch is {pitch:.4} mm, but module {:.4} has {own:.4}",
            own / PI
        ),
        module_that_fits(outline, pitch),
    )
}

pub fn refuse_another_pitch(outline: &UnrolledOutline, sides: &[DrawnSide]) -> Result<()> {
    let allowed = SAME_PITCH * outline.frame.pitch + 3.0 * outline.tolerance.level();
    drawn_pitch(outline, sides)
        .filter(|pitch| (pitch - outline.frame.pitch).abs() > allowed)
        .map_or(Ok(()), |pitch| {
            let (what, hint) = another_pitch(outline, pitch);
            Err(outline.drawing.refusal(what).with_hint(hint))
        })
}

/// Refuses teeth that the datum line misses, and those that are far too deep or too shallow.
pub fn refuse_another_size(outline: &UnrolledOutline, sides: &[DrawnSide]) -> Result<()> {
    let ([low, high], module) = (outline.heights, outline.tolerance.module);
    let reach = format!(
        "it reaches from {} to {}",
        outline.drawn_y(low),
        outline.drawn_y(high)
    );
    let (what, hint) = if !(0.2 * module..=REACH * module).contains(&(high - low)) {
        // Only one flank leaves the module in doubt: more show the pitch.
        let hint = match sides.len() {
            0 | 1 => format!(
                "about {}",
                module_that_fits(outline, PI * (high - low) / 2.5)
            ),
            _ => "its pitch is right, so check that it is drawn to one scale along x and y"
                .to_owned(),
        };
        (
            format!("{reach}, which is no tooth of module {module:.4}"),
            hint,
        )
    } else if low.max(-high) > -0.02 * module {
        let hint = if sides.len() > 1 {
            "\"auto\" for where tooth and space are equally wide, or to "
        } else {
            ""
        };
        (
            format!(
                "{reach}, so the datum line at {} does not pass through its teeth",
                outline.drawn_y(0.0)
            ),
            format!("set profile.datum to {hint}the y of the datum line"),
        )
    } else {
        return Ok(());
    };
    Err(outline.drawing.refusal(what).with_hint(hint))
}
