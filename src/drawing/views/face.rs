//! The main views of a face gear.

use super::round::FINEST_PITCH;
use super::turned::Turned;
use crate::drawing::draft::Draft;
use crate::drawing::sheet::{Item, Layer};
use crate::face::FaceGear;
use crate::profile::{Flank, ProfilePoint, Side};
use kurbo::{Point, Vec2};
use std::f64::consts::{FRAC_PI_2, TAU};

pub fn section(gear: &FaceGear) -> Turned<'_> {
    let ([inner, outer], body) = (gear.radii, &gear.body);
    let [back, root, pitch] = [gear.back, gear.root, 0.0].map(|z| Point::new(z, outer));
    let tips = gear.flank_edges(6).tip.into_iter().map(|[radius, z]| Point::new(z, radius));
    let foot = Point::new(gear.root, inner);
    let top = Point::new(gear.sections()[0].2.tip_height(), inner);
    let mut section = Turned {
        body,
        contour: vec![back, root],
        hole: 0.5 * body.bore.unwrap_or(0.0),
        tooth: [foot].into_iter().chain(tips).chain([root]).collect(),
        pitch_line: [Point::new(0.0, inner), pitch],
        diameters: vec![top, root],
        lengths: vec![[back, root], [back, pitch], [back, top]],
    };
    if let Some([diameter, length]) = body.hub {
        let end = Point::new(gear.back - length, 0.5 * diameter);
        section.contour.splice(0..0, [end, Point::new(gear.back, end.y)]);
        section.diameters.push(end);
        section.lengths.push([end, top]);
    }
    section
}

pub fn draw(gear: &FaceGear, section: &Turned, draft: &mut Draft) {
    let (scale, sections) = (draft.scale, gear.sections());
    let [inner, outer] = gear.radii.map(|radius| scale * radius);
    let has_teeth = inner * TAU / f64::from(gear.teeth) >= FINEST_PITCH;
    draft.add(Item::circle(Layer::Outline, Point::ZERO, outer));
    if scale * gear.pitch_radius() < outer {
        draft.add(Item::circle(Layer::Centre, Point::ZERO, scale * gear.pitch_radius()));
    }
    if has_teeth {
        // Around one tooth at the level of one `end` of its sides, as the radius and the angle.
        let edge = |end: fn(&Side) -> ProfilePoint| {
            let along = |flank: Flank| {
                sections.map(|(_, radius, tooth)| {
                    (scale * radius, tooth.frame.position(flank.sign() * end(tooth.side(flank)).across, 0.0).x / radius)
                })
            };
            along(Flank::Drive).into_iter().chain(along(Flank::Coast).into_iter().rev()).collect::<Vec<_>>()
        };
        for (layer, edge) in [(Layer::Thin, edge(Side::bottom)), (Layer::Outline, edge(Side::top))] {
            for turn in (0..gear.teeth).map(|i| FRAC_PI_2 + TAU * f64::from(i) / f64::from(gear.teeth)) {
                let placed = edge.iter().map(|&(radius, angle)| (radius * Vec2::from_angle(turn + angle)).to_point());
                draft.lines(layer, placed, true);
            }
        }
    } else {
        draft.add(Item::circle(Layer::Outline, Point::ZERO, inner));
    }
    section.draw(draft);
}
