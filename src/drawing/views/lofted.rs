//! The main views of a part with lofted teeth.

use super::round::FINEST_PITCH;
use super::section::AxialSection;
use super::turned::{Turned, facing};
use crate::drawing::draft::Draft;
use crate::drawing::sheet::{Item, Layer};
use crate::error::Result;
use crate::numeric::{spaced, try_filter_map};
use crate::part::{Blank, Lofted};
use crate::profile::{Flank, ProfilePoint, Side, Tooth};
use kurbo::{Affine, Point};
use std::f64::consts::TAU;

/// Chords for each piece of a side, where a tooth's end is seen along the axis.
const END_STEPS: usize = 4;
/// Chords across a throat.
const THROAT_STEPS: usize = 40;

pub fn section<'a>(teeth: &Lofted, blank: &'a Blank) -> Result<Turned<'a>> {
    // As `(z, radius)`.
    let turned = |Point { x: radius, y: z }: Point| Point::new(z, radius);
    let seen = |place: Point| turned(teeth.slicing.meridian(place));
    let [foot, root] = [0, 1].map(|end| turned(teeth.root_corner(end)));
    let [front, back] =
        [0, 1].map(|end| turned(teeth.skirt(blank, end).unwrap_or(teeth.root_corner(end))));
    let tip = |station: f64| {
        Ok(teeth
            .turned_section(station)?
            .map(|tooth| seen(Point::new(station, tooth.tip_height()))))
    };
    let tips = try_filter_map(
        teeth.stations_with_edges(if teeth.top.bulge == 0.0 {
            6
        } else {
            THROAT_STEPS
        }),
        tip,
    )?;
    let top = seen(Point::new(
        teeth.stations[0],
        teeth.named_sections()[0].2.tip_height(),
    ));
    let pitch_line = teeth.stations.map(|station| seen(Point::new(station, 0.0)));
    // A corner that lies in the same face as the one before it is no corner of the outside.
    let mut contour = vec![back, root, foot, front];
    contour.dedup_by(|next, kept| next.x == kept.x);
    if back.x > front.x {
        contour.reverse();
    }
    let crown = tips.last().copied().unwrap_or(top);
    let (mut diameters, mut lengths, mut angles) = (
        vec![top, root],
        vec![[back, root], [back, pitch_line[1]], [back, top]],
        Vec::new(),
    );
    let mut roots = vec![root];
    if teeth.slicing.is_of_planes() {
        contour = spaced(0.0, 1.0, THROAT_STEPS)
            .map(|t| seen(teeth.root.at(t)))
            .collect();
        roots = contour[1..].iter().rev().copied().collect();
        (diameters, lengths) = (
            vec![
                seen(teeth.root.at(0.5)),
                seen(teeth.top.at(0.5)),
                seen(teeth.top.to),
            ],
            vec![[top, crown]],
        );
    } else if teeth.slicing.is_of_cones() {
        let in_order = |ends: [Point; 2]| {
            if ends[0].x < ends[1].x {
                ends
            } else {
                [ends[1], ends[0]]
            }
        };
        let rear = blank
            .hub
            .map_or(back, |hub| Point::new(hub.ends[1], hub.radius));
        (diameters, lengths) = (
            vec![top, crown],
            vec![[top, crown], [crown, back], [front, back]],
        );
        lengths.extend(blank.hub.map(|_| [crown, rear]));
        lengths = lengths.into_iter().map(in_order).collect();
        angles = vec![[top, crown], [root, crown]];
    }
    let section = Turned {
        section: AxialSection::new(blank, contour),
        teeth: vec![[foot].into_iter().chain(tips).chain(roots).collect()],
        pitch_line,
        diameters,
        lengths,
        angles,
        is_seen_from_below: teeth.faces_down(),
    };
    Ok(section.with_steps(top))
}

pub fn draw(teeth: &Lofted, section: &Turned, is_third_angle: bool, draft: &mut Draft) {
    let (scale, slicing) = (draft.scale, teeth.slicing);
    let [inner, outer] =
        [teeth.top.from, teeth.top.to].map(|corner| scale * slicing.meridian(corner).x);
    let pitch = scale * slicing.pitch_radius(teeth.pitch_station);
    let (has_teeth, is_a_cone) = (
        inner * TAU / f64::from(teeth.count) >= FINEST_PITCH,
        slicing.up.x != 0.0,
    );
    // A cone's tips stand out beyond its roots, and the spaces between them show.
    if !has_teeth || slicing.up.x <= 0.0 || slicing.is_of_planes() {
        draft.add(Item::circle(
            Layer::Outline,
            Point::ZERO,
            outer.max(scale * section.section.blank.edge(1)),
        ));
    }
    let [toe, _, heel] = teeth.named_sections();
    for (_, station, tooth) in [toe, heel]
        .into_iter()
        .skip(usize::from(slicing.is_of_planes()))
        .filter(|_| has_teeth && is_a_cone)
    {
        let one = end_of_a_tooth(teeth, station, tooth);
        let turns = (0..teeth.count)
            .map(|i| Affine::rotate(slicing.hand() * TAU * f64::from(i) / f64::from(teeth.count)));
        draft.lines(
            Layer::Outline,
            turns.flat_map(|turn| {
                one.iter()
                    .map(move |&point| facing(section.is_seen_from_below, scale) * turn * point)
            }),
            true,
        );
    }
    if has_teeth && slicing.up.x > 0.0 && slicing.is_of_cones() {
        draft.add(Item::circle(
            Layer::Outline,
            Point::ZERO,
            scale * teeth.root_corner(0).x,
        ));
    }
    if pitch < outer {
        draft.add(Item::circle(Layer::Centre, Point::ZERO, pitch));
    }
    if slicing.is_of_planes() {
        // The nearer end of a tooth hides the rest.
        return section.draw(is_third_angle, draft);
    }
    if has_teeth {
        // Around one tooth at the level of one `end` of its sides, seen along the axis.
        let edge = |end: fn(&Side) -> ProfilePoint| {
            let along = |flank: Flank| {
                teeth.samples.iter().map(move |(station, tooth)| {
                    let point = end(tooth.side(flank));
                    let position =
                        slicing.position(flank, *station, Point::new(point.across, point.height));
                    Point::new(position.x, position.y)
                })
            };
            along(Flank::Drive)
                .chain(along(Flank::Coast).rev())
                .collect::<Vec<_>>()
        };
        for (layer, edge) in [
            (Layer::Thin, edge(Side::bottom)),
            (Layer::Outline, edge(Side::top)),
        ] {
            for turn in (0..teeth.count).map(|i| TAU * f64::from(i) / f64::from(teeth.count)) {
                let seen: Vec<Point> = edge
                    .iter()
                    .map(|&point| {
                        facing(section.is_seen_from_below, scale) * Affine::rotate(turn) * point
                    })
                    .collect();
                // A cone's ends are drawn whole.
                for line in seen.chunks(if is_a_cone {
                    teeth.samples.len()
                } else {
                    seen.len()
                }) {
                    draft.lines(layer, line.iter().copied(), !is_a_cone);
                }
            }
        }
    } else {
        draft.add(Item::circle(Layer::Outline, Point::ZERO, inner));
    }
    section.draw(is_third_angle, draft);
}

/// Up the drive side and down the coast side of the section at a `station`, seen along the axis.
fn end_of_a_tooth(teeth: &Lofted, station: f64, tooth: &Tooth) -> Vec<Point> {
    let side = |flank: Flank| {
        let points = tooth
            .side(flank)
            .pieces()
            .iter()
            .flat_map(|piece| spaced(0.0, 1.0, END_STEPS).map(|t| piece.at(t)));
        points.map(move |point| {
            teeth
                .slicing
                .position(flank, station, Point::new(point.across, point.height))
        })
    };
    side(Flank::Drive)
        .chain(side(Flank::Coast).rev())
        .map(|position| Point::new(position.x, position.y))
        .collect()
}
