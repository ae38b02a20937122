//! A whole train turning, seen along its axes.

use super::figure::Figure;
use super::svg::{INK, Svg, colour, metal, moving};
use super::view::{GAP, ToothRow, Viewport};
use crate::model::{Model, Train, TrainPlace};
use crate::numeric::spaced;
use crate::part::Part;
use crate::profile::Contour;
use kurbo::{Affine, Point, Rect};

const PICTURE: Rect = Rect::new(0.0, 0.0, 960.0, 620.0);
/// Frames for each pitch, so that the teeth are not seen to run backwards; and the fewest and the most frames.
const FOR_A_PITCH: f64 = 5.0;
const FRAMES: [f64; 2] = [72.0, 300.0];

pub fn figure(model: &Model, train: &Train) -> Figure {
    let reach = model
        .parts
        .iter()
        .filter_map(|part| {
            part.blank
                .outside
                .map(|outside| outside.max(part.blank.root))
        })
        .fold(0.0, f64::max);
    let view = Viewport::fitting(
        Affine::IDENTITY,
        [Point::new(-reach, -reach), Point::new(reach, reach)],
        PICTURE.inflate(-10.0, -10.0),
    );
    let ([period, pitches], mut key) = (train.period, Vec::new());
    let frames = (FOR_A_PITCH * pitches).clamp(FRAMES[0], FRAMES[1]);
    let turns: Vec<f64> = spaced(
        0.0,
        period * (frames / (FOR_A_PITCH * pitches)).min(1.0),
        frames as usize,
    )
    .collect();
    let mut svg = Svg::new(PICTURE.width(), PICTURE.height(), "The whole set turning");
    let mut add = |name: &str, at: &dyn Fn(f64) -> Affine, outline: &[Point], style: &str| {
        let start = view.of(at(0.0));
        let moves: Vec<String> = turns
            .iter()
            .map(|&turn| start.transform_to(view.of(at(turn))))
            .collect();
        svg.markup(&format!(
            "<g class=\"{name}\" {}>\n",
            moving("transform", &moves, 0)
        ));
        svg.path(start.pixels(outline.iter().copied()), style);
        svg.markup("</g>\n");
    };
    for part in model.parts.iter().rev() {
        let outline = outline(part, &view);
        for place in train
            .places
            .iter()
            .filter(|place| place.member == part.member)
        {
            // Helical teeth of unequal widths mesh in the plane of their middles.
            let level = part.swept().map_or(Affine::IDENTITY, |teeth| {
                teeth.section_at(0.5 * teeth.width, 0.0)
            });
            add(
                part.member.name(),
                &|turn| in_the_plane(place, turn) * level,
                &outline,
                &metal(colour(part.member)),
            );
        }
        key.insert(0, (colour(part.member), part.member.name()));
    }
    for together in train.pins.chunk_by(|one, other| one.orbit == other.orbit) {
        let circles = together.iter().map(|pin| {
            Contour::circle(pin.circle.radius)
                .mapped(Affine::translate(pin.circle.center.to_vec2()))
        });
        add(
            "pins",
            &|turn| Affine::rotate(together[0].orbit * turn),
            &closed(circles, &view),
            &metal(INK),
        );
    }
    key.extend((!train.pins.is_empty()).then_some((INK, "pins")));
    let caption = format!("{} It is seen from +Z.", train.motion);
    Figure {
        svg: svg.finish(),
        caption,
        key,
        frames: Some([turns.len(), 0]),
        wide: true,
        ..Figure::default()
    }
}

/// From a piece's own plane to the picture's, once the input has turned by an angle.
fn in_the_plane(place: &TrainPlace, turn: f64) -> Affine {
    let matrix = place.placing.pose.to_homogeneous();
    let centre = Affine::rotate(place.orbit * turn) * Point::new(matrix[(0, 3)], matrix[(1, 3)]);
    Affine::translate(centre.to_vec2())
        * Affine::rotate(place.spin * turn)
        * Affine::new([
            matrix[(0, 0)],
            matrix[(1, 0)],
            matrix[(0, 1)],
            matrix[(1, 1)],
            0.0,
            0.0,
        ])
}

/// Its teeth, its outside and its holes, to be filled by the even-odd rule.
fn outline(part: &Part, view: &Viewport) -> Vec<Point> {
    let (tooth, blank) = (part.middle_section(), &part.blank);
    let holes = blank.holes.iter().flat_map(|holes| holes.contours());
    let mut points = view.outline(
        tooth,
        &ToothRow::new(tooth.frame, 0, tooth.frame.teeth as i32 - 1),
    );
    points.extend(closed(
        blank
            .outside
            .map(Contour::circle)
            .into_iter()
            .chain(blank.hole())
            .chain(holes),
        view,
    ));
    points
}

fn closed(contours: impl Iterator<Item = Contour>, view: &Viewport) -> Vec<Point> {
    let round = |contour: Contour| {
        let points = contour.points(view.length(0.1));
        [&[GAP], &points[..], &points[..1]].concat()
    };
    contours.flat_map(round).collect()
}
