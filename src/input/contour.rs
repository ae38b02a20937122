//! A curve of a drawing, as a chain of points that lie exactly on it.

use crate::numeric::bounds;
use kurbo::{Point, Rect, Vec2};

/// Radians off the horizontal or the vertical that are only the rounding of a line's coordinates.
pub(super) const AXIS_ALIGNED: f64 = 1e-7;
/// Twice a contour's area, over that of its bounds. With less it encloses nothing, and its centroid would be noise.
const NO_AREA: f64 = 1e-6;

/// What a point lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum On {
    /// The end of a line, an arc or a curve. Two vertices in a row are joined by a straight line.
    Vertex,
    /// The inside of a circular arc.
    Arc,
    /// The inside of a spline or an ellipse.
    Curve,
}

/// One node of a contour.
#[derive(Clone, Copy, Debug)]
pub struct DrawnPoint {
    pub at: Point,
    pub on: On,
}

/// Entities joined end to end. Lengths are mm.
#[derive(Clone, Debug, Default)]
pub struct DrawnContour {
    /// At least two. A closed contour ends with its first node again.
    pub nodes: Vec<DrawnPoint>,
    pub closed: bool,
    /// The index of its first entity's layer.
    pub layer: usize,
    /// Ends that do not meet, and were taken to belong together.
    pub gaps: Vec<[Point; 2]>,
    /// The middle of each entity that was drawn again on top of one of these.
    pub doubled: Vec<Point>,
}

impl DrawnContour {
    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.nodes.iter().map(|node| node.at)
    }

    pub fn chords(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        self.nodes.windows(2).map(|pair| [pair[0].at, pair[1].at])
    }

    pub fn bounds(&self) -> Rect {
        bounds(self.points())
    }

    /// Whether it is only horizontal and vertical lines, as frames, axes and dimensions are.
    pub fn is_square(&self) -> bool {
        self.chords()
            .map(|[a, b]| b - a)
            .all(|step| step.x.abs().min(step.y.abs()) <= AXIS_ALIGNED * step.hypot())
    }

    /// The centre of the area that a closed contour encloses, if it encloses any.
    pub fn centroid(&self) -> Option<Point> {
        let origin = self.bounds().center();
        let (area, moment) = self
            .chords()
            .fold((0.0, Vec2::ZERO), |(area, moment), [a, b]| {
                let twice = (a - origin).cross(b - origin);
                (area + twice, moment + twice * ((a - origin) + (b - origin)))
            });
        (self.closed && area.abs() > NO_AREA * self.bounds().area())
            .then(|| origin + moment / (3.0 * area))
    }

    /// The least and the greatest distance of its nodes from `centre`.
    pub fn radii(&self, centre: Point) -> [f64; 2] {
        self.points()
            .map(|point| point.distance(centre))
            .fold([f64::MAX, 0.0], |[a, b], r| [a.min(r), b.max(r)])
    }
}
