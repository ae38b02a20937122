//! From a gear's own plane to the pixels of a picture, and the outlines that pictures share.

use crate::mesh::Mesh;
use crate::numeric::{bounds, spaced};
use crate::profile::{Flank, Frame, Tooth};
use kurbo::{Affine, Point, Rect};

/// Breaks a polyline in two.
pub const GAP: Point = Point::new(f64::NAN, f64::NAN);
/// How far an outline may stray in a picture, in pixels.
const SAG: f64 = 0.12;

/// A plane as it is seen in a picture.
#[derive(Clone, Copy)]
pub struct Viewport {
    /// To pixels.
    pub map: Affine,
}

impl Viewport {
    /// The closest view of the plane, after `turn`, that has all of `points` in the pixels of `area`.
    pub fn fitting(turn: Affine, points: impl IntoIterator<Item = Point>, area: Rect) -> Self {
        let dots = points
            .into_iter()
            .filter(|point| point.is_finite())
            .map(|point| turn * point);
        let bounds = bounds(dots);
        let scale = (area.width() / bounds.width())
            .min(area.height() / bounds.height())
            .min(1e9);
        let centred = Affine::translate(-bounds.center().to_vec2()) * turn;
        Self {
            map: Affine::translate(area.center().to_vec2())
                * Affine::scale_non_uniform(scale, -scale)
                * centred,
        }
    }

    /// The mm that so many pixels span.
    pub fn length(&self, pixels: f64) -> f64 {
        pixels / self.map.determinant().abs().sqrt()
    }

    /// The same view of a plane that has been put at `placement`.
    pub fn of(&self, placement: Affine) -> Self {
        Self {
            map: self.map * placement,
        }
    }

    pub fn pixels(&self, points: impl IntoIterator<Item = Point>) -> Vec<Point> {
        points.into_iter().map(|point| self.map * point).collect()
    }

    /// The SVG transform that moves what was drawn in this view to where it is in `other`.
    pub fn transform_to(&self, other: Self) -> String {
        let [a, b, c, d, x, y] = (other.map * self.map.inverse()).as_coeffs();
        format!("matrix({a:.5} {b:.5} {c:.5} {d:.5} {x:.2} {y:.2})")
    }

    /// The outline of a `row` of teeth, in the gear's plane and as fine as this view needs.
    pub fn outline(&self, tooth: &Tooth, row: &ToothRow) -> Vec<Point> {
        row.repeated(&tooth.polyline(self.length(SAG)), None)
    }
}

/// Neighbouring teeth, counted from the centred one in the direction of [`Frame::advance`].
pub struct ToothRow {
    frame: Frame,
    first: i32,
    last: i32,
}

impl ToothRow {
    pub fn new(frame: Frame, first: i32, last: i32) -> Self {
        Self { frame, first, last }
    }

    /// Enough teeth that the row's ends are over `reach` mm from the centred tooth, or else all of them.
    pub fn reaching(frame: Frame, reach: f64) -> Self {
        let length = match frame.centrode.radius_at(0.0) {
            Some(radius) if reach < radius => radius * (reach / radius).asin(),
            Some(radius) => radius * std::f64::consts::PI,
            None => reach,
        };
        let (half, all) = (
            (length / frame.pitch).min(5e3).ceil() as i32 + 1,
            frame.teeth as i32,
        );
        // A cone that is laid flat has room for a number of teeth that is seldom whole.
        let room =
            (std::f64::consts::PI / (frame.centrode.curvature * frame.pitch).abs() - 0.5) as i32;
        match frame.is_closed() && 2 * half + 1 >= all {
            true => Self::new(frame, 0, all - 1),
            false => Self::new(frame, -half.min(room), half.min(room)),
        }
    }

    /// `points` on each tooth in turn, with `between` after each.
    pub fn repeated(&self, points: &[Point], between: Option<Point>) -> Vec<Point> {
        let places = (self.first..=self.last)
            .map(|tooth| self.frame.advance(f64::from(tooth) * self.frame.pitch));
        places
            .flat_map(|place| {
                points
                    .iter()
                    .map(move |&point| place * point)
                    .chain(between)
            })
            .collect()
    }

    /// The circle at `height` along the row, stopping at the axis if it would pass it.
    pub fn level(&self, height: f64) -> Vec<Point> {
        let Frame {
            centrode, pitch, ..
        } = self.frame;
        let height = if centrode.stretch(height) < 0.0 {
            -1.0 / centrode.curvature
        } else {
            height
        };
        let [from, to] =
            [f64::from(self.first) - 0.5, f64::from(self.last) + 0.5].map(|teeth| teeth * pitch);
        let steps = (((to - from) * centrode.curvature).abs() / 0.03)
            .ceil()
            .max(1.0) as usize;
        spaced(from, to, steps)
            .map(|along| self.frame.advance(along) * self.frame.position(0.0, height))
            .collect()
    }

    /// The metal under an `edge` that runs along the row, down to `height`. Fill it by the even-odd rule.
    pub fn metal(&self, mut edge: Vec<Point>, height: f64) -> Vec<Point> {
        let (start, centrode) = (edge.first().copied(), self.frame.centrode);
        if self.frame.is_closed() && self.last - self.first + 1 >= self.frame.teeth as i32 {
            edge.push(GAP);
            edge.extend(if centrode.is_ring() {
                self.level(height)
            } else {
                Vec::new()
            });
        } else {
            edge.extend(self.level(height).into_iter().rev().chain(start));
        }
        edge
    }
}

/// The drive flank between two heights, in the gear's plane.
pub fn flank_between(tooth: &Tooth, [low, high]: [f64; 2]) -> impl Iterator<Item = Point> {
    let point = |height: f64| {
        tooth
            .frame
            .place(Flank::Drive, &tooth.side(Flank::Drive).at_height(height))
            .position
    };
    spaced(low, high, 20).map(point)
}

/// The drive flank of the pinion (0) or the wheel (1) where it works. A point of contact is a short dash.
pub fn active_flank(mesh: &Mesh, own: usize) -> Vec<Point> {
    let points = mesh.points_of_contact();
    let dashes = points.iter().map(|contact| {
        [-0.015, 0.015].map(|part| contact.points[own].height + part * mesh.motion.tool.pitch)
    });
    let stretches = mesh.path().active_heights(own).into_iter().chain(dashes);
    stretches
        .flat_map(|heights| flank_between(&mesh.teeth[own], heights).chain([GAP]))
        .collect()
}
