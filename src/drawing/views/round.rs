//! The main views of an external gear or a ring.

use super::section::AxialSection;
use super::turned::Turned;
use crate::drawing::draft::Draft;
use crate::drawing::sheet::{Item, Layer};
use crate::part::{Blank, Swept};
use kurbo::{Affine, Point};
use std::f64::consts::FRAC_PI_2;

/// mm on the sheet. Teeth of a finer pitch would be a blur, and are shown by their circles alone (ISO 2203).
pub const FINEST_PITCH: f64 = 2.5;

/// The radii of the root, the reference circle and the tip, and of a ring's outside.
fn radii(gear: &Swept, blank: &Blank) -> [f64; 4] {
    let (tooth, root) = (&gear.tooth, gear.tooth.root_height());
    [root, 0.0, tooth.tip_height(), root - blank.rim]
        .map(|h| tooth.frame.centrode.radius_at(h).unwrap_or_default())
}

pub fn section<'a>(gear: &Swept, blank: &'a Blank) -> Turned<'a> {
    let ([root, pitch, tip, outside], width) = (radii(gear, blank), gear.width);
    let (is_ring, across) = (gear.tooth.frame.centrode.is_ring(), |radius: f64| {
        [Point::new(0.0, radius), Point::new(width, radius)]
    });
    let outer = if is_ring { outside } else { tip };
    let turned = Turned {
        section: AxialSection::new(blank, under_the_teeth(gear, root, blank.floor())),
        teeth: along_a_tooth(gear, root, tip),
        angles: Vec::new(),
        is_seen_from_below: false,
        pitch_line: across(pitch),
        diameters: [root, pitch, tip]
            .into_iter()
            .chain(is_ring.then_some(outside))
            .map(|r| Point::new(width, r))
            .collect(),
        lengths: vec![across(outer)],
    };
    turned.with_steps(Point::new(0.0, outer))
}

/// The line of the roots from one face to the other, as `(z, height)`, with the groove down to its `floor`.
pub fn under_the_teeth(gear: &Swept, root: f64, floor: f64) -> Vec<Point> {
    let [from, to] = [gear.half(), gear.half() + gear.gap];
    let groove = [(from, root), (from, floor), (to, floor), (to, root)]
        .into_iter()
        .filter(|_| gear.gap > 0.0);
    [(0.0, root)]
        .into_iter()
        .chain(groove)
        .chain([(gear.width, root)])
        .map(Point::from)
        .collect()
}

/// The outline of a tooth along the face, or of each half beside a groove, with its chamfers.
pub fn along_a_tooth(gear: &Swept, root: f64, tip: f64) -> Vec<Vec<Point>> {
    let outline = |stretch: [f64; 2]| {
        let [from, to] = [0.0, 1.0].map(|part| gear.along(stretch, gear.chamfer, part));
        let mouth = |z: f64, top: f64| (z, tip - (top - z).abs().copysign(tip - root));
        let mut corners: Vec<Point> = [
            (stretch[0], root),
            mouth(stretch[0], from),
            (from, tip),
            (to, tip),
            mouth(stretch[1], to),
            (stretch[1], root),
        ]
        .map(Point::from)
        .into();
        corners.dedup();
        corners
    };
    if gear.gap > 0.0 {
        gear.stretches()
    } else {
        vec![[0.0, gear.width]]
    }
    .into_iter()
    .map(outline)
    .collect()
}

pub fn draw(gear: &Swept, blank: &Blank, is_third_angle: bool, draft: &mut Draft) {
    let (frame, scale) = (gear.tooth.frame, draft.scale);
    let [root, pitch, tip, outside] = radii(gear, blank).map(|radius| scale * radius);
    let mut circles = vec![(Layer::Centre, pitch)];
    circles.extend(
        frame
            .centrode
            .is_ring()
            .then_some((Layer::Outline, outside)),
    );

    // A thread winds on behind its end, and hides its own spaces.
    if scale * frame.pitch >= FINEST_PITCH && gear.thread.is_none() {
        let (one, upright) = (
            gear.tooth.polyline(draft.sag()),
            Affine::rotate(FRAC_PI_2).then_scale(scale),
        );
        let places = (0..frame.teeth).map(|i| upright * frame.advance(f64::from(i) * frame.pitch));
        draft.lines(
            Layer::Outline,
            places.flat_map(|place| one.iter().skip(1).map(move |&point| place * point)),
            true,
        );
    } else {
        circles.push((Layer::Outline, tip));
        circles.extend(((root - pitch).abs() > 0.5).then_some((Layer::Thin, root)));
    }
    circles
        .into_iter()
        .for_each(|(layer, radius)| draft.add(Item::circle(layer, Point::ZERO, radius)));
    section(gear, blank).draw(is_third_angle, draft);
}
