//! What all round gears share: the body in the face view, and the axial section beside it.
//!
//! The face view is centred on the origin and seen from +Z, with the gear's +X, and so its
//! keyway, upwards. In first-angle projection the section on its right then has +Z to the right;
//! in third-angle projection the same section stands on its left. A face view from -Z swaps the two.

use super::section::AxialSection;
use crate::drawing::draft::{Draft, FIRST, NEXT};
use crate::drawing::sheet::{Item, Layer};
use crate::numeric::bounds;
use crate::part::{Blank, Flats, Pattern};
use crate::profile::Contour;
use crate::solid::Wall;
use kurbo::{Affine, Point, Rect, Vec2};
use std::f64::consts::{FRAC_PI_2, PI};

/// Points are `(z, radius)` in the part's mm.
pub struct Turned<'a> {
    pub section: AxialSection<'a>,
    /// One tooth, or its two halves. It is not hatched (ISO 2203).
    pub teeth: Vec<Vec<Point>>,
    pub pitch_line: [Point; 2],
    /// The diameters to dimension, each at the point where its extension line starts.
    pub diameters: Vec<Point>,
    /// The axial lengths to dimension, the shortest first.
    pub lengths: Vec<[Point; 2]>,
    /// Cones whose angle to the axis is dimensioned, each as a line that ends where they meet.
    pub angles: Vec<[Point; 2]>,
    /// The face view is seen from -Z, since the teeth face that way.
    pub is_seen_from_below: bool,
}

impl Turned<'_> {
    /// Adds the dimensions of the blank's steps. Each that stands out is measured from the point `opposite`, which
    /// is at an end of the teeth.
    pub fn with_steps(mut self, opposite: Point) -> Self {
        let blank = self.section.blank;
        for side in [1, 0] {
            for step in blank.steps(side) {
                let end = Point::new(step.z, step.radius);
                self.diameters.push(end);
                if (step.z - blank.faces[side]) * (blank.faces[side] - blank.faces[1 - side]) > 0.0
                {
                    self.lengths.push(if end.x > opposite.x {
                        [opposite, end]
                    } else {
                        [end, opposite]
                    });
                }
            }
        }
        self
    }

    /// Its length along the axis, and its greatest radius.
    fn extent(&self) -> Rect {
        let points = self
            .section
            .contour
            .iter()
            .chain(self.teeth.iter().flatten());
        bounds(points.copied())
    }

    /// The width and the height of both views together, without their dimensions.
    pub fn size(&self) -> [f64; 2] {
        [
            2.0 * self.extent().y1 + self.extent().width(),
            2.0 * self.extent().y1,
        ]
    }

    /// Everything but the teeth of the face view.
    pub fn draw(&self, is_third_angle: bool, draft: &mut Draft) {
        let is_on_the_left = is_third_angle != self.is_seen_from_below;
        let (outer, blank) = (draft.scale * self.extent().y1, self.section.blank);
        draft.line(Layer::Centre, (-outer - 3.0, 0.0), (outer + 3.0, 0.0));
        draft.line(Layer::Centre, (0.0, -outer - 3.0), (0.0, outer + 3.0));
        draft.caption(0.0, "FACE VIEW");
        draw_face(blank, self.is_seen_from_below, draft);
        dimension_the_bore(blank, draft, outer);

        let (scale, extent) = (draft.scale, self.extent());
        let [lower, upper] = self.diameters_by_side(draft);
        let to_the_left = 0.8 * FIRST + NEXT * (lower.len() + 1) as f64;
        let left = match is_on_the_left {
            false => (outer + to_the_left + 10.0)
                .max(outer + 28.0)
                .max(55.0 - 0.5 * scale * extent.width()),
            // Its diameters are dimensioned between the two views.
            true => {
                -(outer + 2.0 * FIRST + NEXT * upper.len() as f64).max(55.0)
                    - scale * extent.width()
            }
        };
        let place = Affine::translate((left - scale * extent.x0, 0.0)) * Affine::scale(scale);
        self.draw_section(place, draft);
        draft.caption(left + 0.5 * scale * extent.width(), "AXIAL SECTION");
        self.dimension_the_section(place, [lower, upper], draft);
    }

    /// Each diameter once, the smallest first: those at the lowest `z`, and the others.
    fn diameters_by_side(&self, draft: &Draft) -> [Vec<Point>; 2] {
        let mut diameters = self.diameters.clone();
        diameters.sort_by(|a, b| a.y.total_cmp(&b.y));
        diameters.dedup_by(|a, b| draft.units.short(2.0 * a.y) == draft.units.short(2.0 * b.y));
        diameters
            .into_iter()
            .partition(|point| point.x <= self.extent().x0)
            .into()
    }

    fn draw_section(&self, place: Affine, draft: &mut Draft) {
        let (section, extent) = (&self.section, self.extent());
        let placed = |points: &[Point], side: f64| -> Vec<Point> {
            points
                .iter()
                .map(|point| place * Point::new(point.x, side * point.y))
                .collect()
        };
        let (solids, pieces) = (section.solids(), section.pieces());
        for outline in solids
            .iter()
            .chain(pieces.iter().filter(|_| pieces.len() > solids.len()))
        {
            draft.lines(Layer::Outline, placed(outline, 1.0), true);
        }
        pieces
            .iter()
            .for_each(|piece| draft.add(Item::Hatch(placed(piece, 1.0))));
        for ends in self.beyond_the_cut() {
            draft.lines(Layer::Outline, placed(&ends, 1.0), false);
        }
        for side in [1.0, -1.0] {
            self.teeth
                .iter()
                .for_each(|tooth| draft.lines(Layer::Outline, placed(tooth, side), true));
        }
        let mirrored =
            |[from, to]: [Point; 2]| [from, to].map(|point| Point::new(point.x, -point.y));
        let along = |[from, to]: [f64; 2], radius: f64| [from, to].map(|z| Point::new(z, radius));
        let holes = section
            .holes()
            .into_iter()
            .map(|radius| along(section.blank.ends_of_the_holes(), radius));
        let screws =
            section
                .screws()
                .zip(section.blank.hub.iter().cycle())
                .map(|((z, _, side), hub)| {
                    [0.0, side * hub.radius].map(|radius| Point::new(z, radius))
                });
        for ends in [
            self.pitch_line,
            mirrored(self.pitch_line),
            along([extent.x0, extent.x1], 0.0),
        ]
        .into_iter()
        .chain(holes)
        .chain(screws)
        {
            let [from, to] = ends.map(|end| place * end);
            let beyond = 2.0 * Vec2::from_angle((to - from).atan2());
            draft.line(Layer::Centre, from - beyond, to + beyond);
        }
    }

    /// The edges that are seen behind the plane of the section.
    fn beyond_the_cut(&self) -> Vec<[Point; 2]> {
        let (section, blank, mut edges) = (&self.section, self.section.blank, Vec::new());
        let across = |upper: Point, lower: Point| [upper, Point::new(lower.x, -lower.y)];
        if let Some((upper, lower)) = section.inside(0).zip(section.inside(1)) {
            // The mouths, and the circles at which a round bore's chamfers or a ring's groove begin.
            let last = lower.len() - 1;
            edges.extend([
                across(upper[0], lower[0]),
                across(upper[upper.len() - 1], lower[last]),
            ]);
            let tops = section
                .bore()
                .filter(|_| matches!(blank.flats, Flats::None))
                .map(|[_, radius]| {
                    blank.keyway.map_or(radius, |[width, _]| {
                        (radius * radius - 0.25 * width * width).sqrt()
                    })
                });
            edges.extend(lower[1..last].iter().filter_map(|&point| {
                Some(across(
                    Point::new(point.x, tops.or(blank.outside.map(|_| point.y))?),
                    point,
                ))
            }));
            // The corners of the keyway and of the flats, on the far side.
            let corners = blank
                .hole()
                .into_iter()
                .flat_map(|hole| hole.vertices)
                .map(|(corner, _)| corner)
                .filter(|corner| corner.y < -1e-9);
            for corner in corners {
                let depth = blank
                    .mouth()
                    .map_or(0.0, |mouth| (mouth - corner.to_vec2().hypot()).max(0.0));
                edges.push(
                    [lower[0].x - depth, lower[last].x + depth].map(|z| Point::new(z, corner.x)),
                );
            }
        }
        // A recess ends in the rim's face.
        for (web, z) in blank
            .web
            .iter()
            .flat_map(|web| blank.faces.map(|z| (web, z)))
        {
            edges.extend(
                [1.0, -1.0].map(|side| web.radii.map(|radius| Point::new(z, side * radius))),
            );
        }
        // Teeth that stand on a face hide each other, and show as a band.
        let beyond = |point: &&Point| {
            (point.x - blank.faces[0]) * (blank.faces[0] - blank.faces[1]).signum()
        };
        let tip = self
            .teeth
            .iter()
            .flatten()
            .filter(|point| beyond(point) > 0.0)
            .max_by(|a, b| beyond(a).total_cmp(&beyond(b)).then(b.y.total_cmp(&a.y)));
        edges.extend(tip.map(|&tip| across(tip, tip)));
        edges
    }

    fn dimension_the_section(&self, place: Affine, diameters: [Vec<Point>; 2], draft: &mut Draft) {
        let (blank, extent) = (self.section.blank, self.extent());
        let at = |point: Point, side: f64| place * Point::new(point.x, side * point.y);
        let [left, right] = [extent.x0, extent.x1].map(|z| (place * Point::new(z, 0.0)).x);
        let mut lines = [left - 0.8 * FIRST, right + FIRST];
        if let Some([upper, lower]) = self.section.bore() {
            let pattern = if blank.keyway.is_none() && blank.flats == Flats::None {
                "Ø<>"
            } else {
                "<>"
            };
            let end = |radius: f64| {
                Point::new(
                    self.section.contour[0].x
                        + blank.mouth().map_or(0.0, |mouth| (mouth - radius).max(0.0)),
                    radius,
                )
            };
            draft.vertical(
                [at(end(lower), -1.0), at(end(upper), 1.0)],
                lines[0],
                pattern,
            );
            if blank.shaft.is_none() {
                draft.datum(Point::new(lines[0], -draft.scale * lower));
            }
            lines[0] -= NEXT;
        }
        for (side, point) in diameters
            .into_iter()
            .enumerate()
            .flat_map(|(side, own)| own.into_iter().map(move |point| (side, point)))
        {
            draft.vertical([at(point, -1.0), at(point, 1.0)], lines[side], "Ø<>");
            if blank.shaft.map(|shaft| shaft.radius).or(blank.outside) == Some(point.y) {
                draft.datum(Point::new(lines[side], -draft.scale * point.y));
            }
            lines[side] += [-NEXT, NEXT][side];
        }
        for (i, &[from, corner]) in self.angles.iter().enumerate() {
            // Each is carried on past the corner, and measured from a line along the axis there.
            let (vertex, onwards, reach) = (
                at(corner, 1.0),
                (corner - from).normalize(),
                1.3 * FIRST + 0.5 * NEXT * i as f64,
            );
            let axial = if onwards.x < 0.0 { PI } else { 0.0 };
            draft.angle(
                vertex,
                [axial.min(onwards.atan2()), axial.max(onwards.atan2())],
                reach,
            );
        }
        for (i, length) in self.lengths.iter().enumerate() {
            draft.horizontal(
                length.map(|point| at(point, -1.0)),
                -draft.scale * extent.y1 - FIRST - i as f64 * NEXT,
                "<>",
            );
        }
    }
}

/// From a part's `(x, y)` to its face view.
pub fn facing(is_seen_from_below: bool, scale: f64) -> Affine {
    Affine::rotate(FRAC_PI_2).then_scale(scale)
        * if is_seen_from_below {
            Affine::FLIP_Y
        } else {
            Affine::IDENTITY
        }
}

/// The steps, the bore and the holes, as the face view shows them.
fn draw_face(blank: &Blank, is_seen_from_below: bool, draft: &mut Draft) {
    let (scale, upright) = (draft.scale, facing(is_seen_from_below, draft.scale));
    for step in blank.steps(usize::from(
        (blank.faces[1] > blank.faces[0]) != is_seen_from_below,
    )) {
        draft.add(Item::circle(
            Layer::Outline,
            Point::ZERO,
            scale * step.radius,
        ));
    }
    for contour in blank
        .hole()
        .into_iter()
        .chain(blank.holes.iter().flat_map(|holes| holes.contours()))
    {
        draw_contour(&contour.mapped(upright), draft);
    }
    if let Some((hole, mouth)) = blank.hole().zip(blank.mouth()) {
        let columns = Wall::plain(hole, blank.ends(), false)
            .chamfered(Some(mouth), 0.0)
            .columns(draft.sag());
        draft.lines(
            Layer::Outline,
            columns.iter().map(|column| upright * column.mouth()),
            true,
        );
    }
    if let Some(Pattern::Circle(radius)) = blank.holes.map(|holes| holes.pattern) {
        draft.add(Item::circle(Layer::Centre, Point::ZERO, scale * radius));
    }
    for (drilling, hub) in blank.drillings().into_iter().zip(blank.hub.iter().cycle()) {
        draft.line(
            Layer::Centre,
            Point::ZERO,
            upright * ((hub.radius + 2.0 / scale) * drilling.direction).to_point(),
        );
    }
}

fn draw_contour(contour: &Contour, draft: &mut Draft) {
    if let [(one, _), (other, _)] = contour.vertices[..] {
        return draft.add(Item::circle(
            Layer::Outline,
            one.midpoint(other),
            0.5 * one.distance(other),
        ));
    }
    for arc in contour.arcs() {
        match arc.centre() {
            Some(centre) => draft.add(Item::Arc {
                layer: Layer::Outline,
                centre,
                radius: centre.distance(arc.from),
                start: (arc.from - centre).atan2(),
                sweep: arc.sweep(),
            }),
            None => draft.line(Layer::Outline, arc.from, arc.to),
        }
    }
}

/// The section shows neither the keyway's width nor the diameter of a bore that has a keyway or a flat.
fn dimension_the_bore(blank: &Blank, draft: &mut Draft, outer: f64) {
    let radius = 0.5 * draft.scale * blank.bore.unwrap_or(0.0);
    if let Some([width, depth]) = blank
        .keyway
        .map(|sizes| sizes.map(|size| draft.scale * size))
    {
        draft.horizontal(
            [-0.5, 0.5].map(|side| Point::new(side * width, radius + depth)),
            outer + 0.7 * FIRST,
            "<>",
        );
    }
    if blank.keyway.is_some() || matches!(blank.flats, Flats::One(_)) {
        draft.horizontal(
            [-radius, radius].map(|x| Point::new(x, 0.0)),
            -outer - FIRST,
            "Ø<>",
        );
    }
}
