//! Two teeth enlarged: the gear's, with what measures them, and its tool's, dimensioned.

use crate::drawing::draft::{Draft, FIRST, NEXT};
use crate::drawing::sheet::{self, Align, Item, Layer, Text};
use crate::inspection::Inspection;
use crate::numeric::{lerp, spaced};
use crate::part::Swept;
use crate::profile::{Flank, Piece, ProfilePoint, Role, Tip, Tooth};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::FRAC_PI_2;

/// Relative. Radii that differ by less would be printed alike, so one is named.
const SAME_RADIUS: f64 = 1e-4;
/// Relative. A piece whose curvature varies by less is a circular arc.
const EVEN: f64 = 1e-5;
/// Curvature times pitch. A flatter arc is shown as a line, without a radius.
const STRAIGHT: f64 = 1e-3;

/// A lower bound of the view's width and height.
pub fn size(tooth: &Tooth) -> [f64; 2] {
    [tooth.frame.pitch, tooth.tip_height() - tooth.root_height()]
}

/// An upright tooth and its neighbour on the left, which is the side of its drive flank.
struct EnlargedTeeth<'a> {
    tooth: &'a Tooth,
    /// From the gear's own plane to the sheet.
    place: Affine,
    /// The leftmost and the rightmost place, and the lowest.
    sides: [f64; 2],
    bottom: f64,
}

impl<'a> EnlargedTeeth<'a> {
    /// Draws them with their reference circle. The line at `middle`, an `across`, is the upright one.
    /// Unless it is to be `whole`, the neighbour ends at its tip.
    fn draw(tooth: &'a Tooth, middle: f64, whole: bool, draft: &mut Draft) -> Self {
        let frame = tooth.frame;
        let towards_drive = if frame.centrode.curvature > 0.0 {
            1.0
        } else {
            -1.0
        };
        let mirror = Affine::scale_non_uniform(-draft.scale, draft.scale);
        let place =
            mirror * frame.local_to_plane().inverse() * frame.advance(-towards_drive * middle);
        let one = tooth.polyline(draft.sag());
        let tooth_at = |by: f64| {
            one.iter()
                .map(move |&point| place * frame.advance(towards_drive * by) * point)
        };
        let mut points: Vec<Point> = match towards_drive > 0.0 {
            true => tooth_at(0.0).chain(tooth_at(frame.pitch)).collect(),
            false => tooth_at(0.0)
                .rev()
                .chain(tooth_at(frame.pitch).rev())
                .collect(),
        };
        let far_corner = place
            * frame.position(
                frame.pitch + tooth.side(Flank::Drive).top().across,
                tooth.tip_height(),
            );
        if let Some(last) = points
            .iter()
            .position(|point| point.distance(far_corner) < 0.01)
            .filter(|_| !whole)
        {
            points.truncate(last + 1);
        }
        let outline = Item::Lines {
            layer: Layer::Outline,
            points,
            closed: false,
        };
        let bounds = sheet::bounds(std::slice::from_ref(&outline));
        let teeth = Self {
            tooth,
            place,
            sides: [bounds.x0, bounds.x1],
            bottom: bounds.y0,
        };
        draft.add(outline);
        let beyond = 2.0 / draft.scale;
        if (tooth.root_height() - frame.pitch..tooth.tip_height() + frame.pitch).contains(&0.0) {
            let circle = spaced(
                -0.5 * frame.pitch,
                frame.pitch * if whole { 1.5 } else { 1.1 },
                if frame.centrode.is_line() { 1 } else { 48 },
            );
            draft.lines(
                Layer::Centre,
                circle.map(|across| teeth.at(across, 0.0)),
                false,
            );
        }
        draft.line(
            Layer::Centre,
            teeth.at(0.0, tooth.root_height() - beyond),
            teeth.at(0.0, tooth.tip_height() + beyond),
        );
        teeth
    }

    fn at(&self, across: f64, height: f64) -> Point {
        self.place * self.tooth.frame.position(across, height)
    }

    /// A point of the upright tooth's side, or of its neighbour's, and the normal there.
    fn on(&self, flank: Flank, point: ProfilePoint, is_neighbour: bool) -> (Point, Vec2) {
        let shift = if is_neighbour {
            flank.sign() * self.tooth.frame.pitch
        } else {
            0.0
        };
        let placed = self.tooth.frame.place(
            flank,
            &ProfilePoint {
                across: point.across + shift,
                ..point
            },
        );
        let on = self.place * placed.position;
        (
            on,
            (self.place * (placed.position + placed.normal) - on).normalize(),
        )
    }

    /// The two ends of the upright tooth's chord at `height`.
    fn chord(&self, height: f64) -> [Point; 2] {
        Flank::BOTH.map(|flank| {
            self.on(flank, self.tooth.side(flank).at_height(height), false)
                .0
        })
    }
}

/// The `across` of the middle of the tooth at `height`.
fn middle(tooth: &Tooth, height: f64) -> f64 {
    Flank::BOTH
        .iter()
        .map(|&flank| 0.5 * flank.sign() * tooth.side(flank).at_height(height).across)
        .sum()
}

/// The gear's teeth with the chord and the pin, and with the tabulated `points` of each side ringed.
pub fn draw_gear(
    gear: &Swept,
    inspection: &Inspection,
    points: &[Vec<ProfilePoint>],
    draft: &mut Draft,
) {
    let (tooth, units, tip) = (&gear.tooth, draft.units, gear.tooth.tip_height());
    let teeth = EnlargedTeeth::draw(
        tooth,
        inspection
            .chord
            .map_or(0.0, |chord| middle(tooth, chord.height)),
        false,
        draft,
    );
    draft.caption(
        0.5 * (teeth.sides[0] + teeth.sides[1]),
        "TEETH, TRANSVERSE SECTION",
    );
    for (flank, points) in Flank::BOTH.into_iter().zip(points) {
        points.iter().for_each(|&point| {
            draft.add(Item::circle(
                Layer::Thin,
                teeth.on(flank, point, false).0,
                0.45,
            ))
        });
    }
    if let Some(chord) = inspection.chord {
        let (ends, corners) = (teeth.chord(chord.height), teeth.chord(tip));
        let top = Point::new(corners[1].x, ends[1].y + draft.scale * chord.depth);
        let thickness = match gear.helix == 0.0 {
            true => "<>".into(),
            false => format!("{} normal", units.short(chord.thickness.drawn)),
        };
        draft.horizontal(ends, top.y + 0.7 * FIRST, &thickness);
        draft.vertical(
            [ends[1], top],
            teeth.sides[1].max(ends[1].x) + 0.6 * FIRST,
            "<>",
        );
    }
    if let Some(pins) = inspection.pins {
        let (centre, radius) = (
            teeth.at(pins.centre[0], pins.centre[1]),
            0.5 * draft.scale * pins.diameter,
        );
        draft.add(Item::circle(Layer::Thin, centre, radius));
        for arm in [Vec2::new(1.5, 0.0), Vec2::new(0.0, 1.5)] {
            draft.line(Layer::Thin, centre - arm, centre + arm);
        }
        let air = Vec2::from_angle(FRAC_PI_2 + 0.6);
        draft.note(
            centre + radius * air,
            air,
            &format!(
                "{} Ø{}",
                if pins.is_ball { "Ball" } else { "Pin" },
                units.exact(pins.diameter)
            ),
        );
    }
    if !tooth.is_symmetric() {
        let low = tooth
            .side(Flank::Coast)
            .at_height(lerp(tooth.root_height(), tip, 0.3));
        let (on, air) = teeth.on(Flank::Coast, low, false);
        draft.note(on, air, "Coast flank");
    }
}

/// A rack's or a shaper's teeth, with their pitch, thickness, heights, angles and every circular arc's radius.
/// `with_centres` gives those of a rack's flanks too, from the middle of a tooth and the datum line.
pub fn draw_tool(tool: &Tooth, caption: &str, with_centres: bool, draft: &mut Draft) {
    let (root, tip, is_rack) = (
        tool.root_height(),
        tool.tip_height(),
        tool.frame.centrode.is_line(),
    );
    let teeth = EnlargedTeeth::draw(tool, middle(tool, 0.0), true, draft);
    draft.caption(0.5 * (teeth.sides[0] + teeth.sides[1]), caption);
    let (right, below) = (teeth.sides[1] + 0.7 * FIRST, teeth.bottom - 0.7 * FIRST);
    let top = Point::new(teeth.chord(tip)[1].x, draft.scale * tip);
    let has_datum = root < 0.0 && tip > 0.0;
    if has_datum {
        draft.horizontal(teeth.chord(0.0), below, "<>");
        draft.vertical([teeth.at(middle(tool, 0.0), 0.0), top], right, "<>");
    }
    if is_rack {
        let point = tool.side(Flank::Drive).at_height(0.0);
        draft.horizontal(
            [true, false].map(|is_neighbour| teeth.on(Flank::Drive, point, is_neighbour).0),
            below,
            "<>",
        );
        draft.vertical(
            [Point::new(teeth.sides[1], teeth.bottom), top],
            right + NEXT,
            "<>",
        );
    }
    for (side, flank) in tool.sides().zip(Flank::BOTH).filter(|_| has_datum) {
        let flank = if tool.is_symmetric() {
            Flank::Coast
        } else {
            flank
        };
        let point = side.at_height(0.0);
        let (vertex, normal) = teeth.on(flank, point, flank == Flank::Drive);
        let (tangent, angle) = (
            (-flank.sign() * normal.turn_90()).atan2(),
            point.normal.atan2(),
        );
        let mut directions = [tangent, tangent + flank.sign() * angle];
        directions.sort_by(f64::total_cmp);
        if angle > 0.02 {
            draft.angle(
                vertex,
                directions,
                draft.scale * tip / angle.cos().max(0.5) + 5.0,
            );
        }
    }
    let mut named: Vec<f64> = Vec::new();
    for (side, own) in tool.sides().zip(Flank::BOTH) {
        for (piece, radius) in side
            .pieces()
            .iter()
            .rev()
            .filter_map(|piece| Some((piece, arc_radius(piece, tool)?)))
        {
            if named.len() < 5
                && named
                    .iter()
                    .all(|other| (other - radius).abs() > SAME_RADIUS * radius.abs())
            {
                let flank = if tool.is_symmetric() {
                    Flank::BOTH[named.len() % 2]
                } else {
                    own
                };
                let (on, air) = teeth.on(flank, piece.at(0.5), true);
                if with_centres && is_rack && piece.role == Role::Flank {
                    let (point, centre) = (piece.at(0.5), on - draft.scale * radius * air);
                    let [x, y] = [
                        point.across - radius * point.normal.x,
                        point.height - radius * point.normal.y,
                    ]
                    .map(|mm| draft.units.short(mm));
                    for arm in [Vec2::new(1.2, 0.0), Vec2::new(0.0, 1.2)] {
                        draft.line(Layer::Thin, centre - arm, centre + arm);
                    }
                    draft.note(
                        centre,
                        Vec2::from_angle(FRAC_PI_2 + 0.3 * flank.sign()),
                        &format!("x {x}, y {y}"),
                    );
                }
                draft.radius(on - draft.scale * radius * air, on, air);
                named.push(radius);
            }
        }
    }
}

/// The radius of a piece that is a circular arc long enough to see; negative if it is hollow.
fn arc_radius(piece: &Piece, tool: &Tooth) -> Option<f64> {
    let curvature = piece.at(0.5).curvature();
    let is_even = [0.1, 0.3, 0.9]
        .iter()
        .all(|&t| (piece.at(t).curvature() - curvature).abs() < EVEN * curvature.abs());
    let pitch = tool.frame.pitch;
    (is_even && curvature.abs() * pitch > STRAIGHT && piece.length(0.0, 1.0) > 0.005 * pitch)
        .then(|| curvature.recip())
}

/// One tooth of each of a loft's developed `sections`, side by side, with its name and its top land.
pub fn draw_sections(sections: &[(String, &Tooth)], draft: &mut Draft) {
    let (scale, mut left) = (draft.scale, 0.0);
    for (name, tooth) in sections {
        let width = (scale * tooth.frame.pitch).max(24.0);
        let place = tooth
            .frame
            .upright()
            .then_scale(scale)
            .then_translate((left + 0.5 * width, 0.0).into());
        let at = |across: f64, height: f64| place * tooth.frame.position(across, height);
        let (root, tip) = (tooth.root_height(), tooth.tip_height());
        draft.lines(
            Layer::Outline,
            tooth
                .polyline(draft.sag())
                .into_iter()
                .map(|point| place * point),
            false,
        );
        draft.line(Layer::Centre, (left, 0.0), (left + width, 0.0));
        draft.add(Item::Text(Text::new(
            name,
            (left + 0.5 * width, scale * root.min(0.0) - 5.0),
            Align::Centre,
        )));
        if tooth.tip == Tip::Land {
            let corners =
                Flank::BOTH.map(|flank| at(flank.sign() * tooth.side(flank).top().across, tip));
            draft.horizontal(corners, scale * tip.max(0.0) + 0.6 * FIRST, "<>");
        }
        left += width + 3.0;
    }
    let is_flat = sections.iter().all(|(_, tooth)| tooth.frame.is_closed());
    draft.caption(
        0.5 * left,
        if is_flat {
            "TOOTH, TRANSVERSE SECTIONS"
        } else {
            "TOOTH, DEVELOPED SECTIONS"
        },
    );
}
