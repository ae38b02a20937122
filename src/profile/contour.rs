//! Closed chains of arcs and lines in the plane.

use kurbo::{Affine, Point, Vec2};

/// A circular arc, or a line where the `bulge` is zero.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub from: Point,
    pub to: Point,
    /// The tangent of a quarter of the angle that it turns through; positive is anticlockwise.
    pub bulge: f64,
}

impl Arc {
    pub fn line(from: Point, to: Point) -> Self {
        Self {
            from,
            to,
            bulge: 0.0,
        }
    }

    /// The arc that leaves `from` along `tangent`.
    pub fn leaving(from: Point, tangent: Vec2, to: Point) -> Self {
        let chord = to - from;
        Self {
            from,
            to,
            bulge: (0.5 * tangent.cross(chord).atan2(tangent.dot(chord))).tan(),
        }
    }

    /// Radians, positive anticlockwise.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// 1/mm, positive anticlockwise.
    pub fn curvature(&self) -> f64 {
        4.0 * self.bulge / ((1.0 + self.bulge * self.bulge) * self.from.distance(self.to))
    }

    /// A line has none.
    pub fn centre(&self) -> Option<Point> {
        let lever = 0.25 * (1.0 / self.bulge - self.bulge);
        (self.bulge != 0.0)
            .then(|| self.from.midpoint(self.to) + lever * (self.to - self.from).turn_90())
    }

    /// The point a fraction `t` of the way along.
    pub fn at(&self, t: f64) -> Point {
        let half = 0.5 * self.sweep();
        let share = if half == 0.0 {
            t
        } else {
            (t * half).sin() / half.sin()
        };
        self.from + share * turned(self.to - self.from, (t - 1.0) * half)
    }

    /// The `y` at an `x`, on one that runs towards +X all the way. Beyond its ends it is level.
    pub fn height_over(&self, x: f64) -> f64 {
        let x = x.clamp(self.from.x, self.to.x);
        match self.centre() {
            Some(centre) => {
                centre.y
                    - (centre.distance_squared(self.from) - (x - centre.x).powi(2))
                        .sqrt()
                        .copysign(self.bulge)
            }
            None => {
                self.from.y
                    + (self.to.y - self.from.y) * (x - self.from.x) / (self.to.x - self.from.x)
            }
        }
    }

    /// The unit tangent a fraction `t` of the way along.
    pub fn tangent(&self, t: f64) -> Vec2 {
        turned((self.to - self.from).normalize(), (t - 0.5) * self.sweep())
    }

    /// How many equal chords keep within `sag` of it.
    pub fn chords(&self, sag: f64) -> usize {
        let count = self.sweep().abs() / (8.0 * sag * self.curvature().abs()).sqrt().min(1.0);
        if self.bulge == 0.0 {
            1
        } else {
            (count.ceil() as usize).max(1)
        }
    }
}

fn turned(vector: Vec2, angle: f64) -> Vec2 {
    let (sin, cos) = angle.sin_cos();
    cos * vector + sin * vector.turn_90()
}

/// A closed chain: each vertex with the bulge of the [`Arc`] that leaves it, as in a DXF polyline.
#[derive(Clone, Debug, Default)]
pub struct Contour {
    pub vertices: Vec<(Point, f64)>,
}

impl Contour {
    /// About the origin, anticlockwise, as two halves.
    pub fn circle(radius: f64) -> Self {
        Self {
            vertices: vec![
                (Point::new(radius, 0.0), 1.0),
                (Point::new(-radius, 0.0), 1.0),
            ],
        }
    }

    pub fn polygon(points: impl IntoIterator<Item = Point>) -> Self {
        Self {
            vertices: points.into_iter().map(|point| (point, 0.0)).collect(),
        }
    }

    pub fn arcs(&self) -> impl Iterator<Item = Arc> {
        let ends = self.vertices.iter().cycle().skip(1);
        self.vertices
            .iter()
            .zip(ends)
            .map(|(&(from, bulge), &(to, _))| Arc { from, to, bulge })
    }

    /// The corners of a polygon within `sag` of it.
    pub fn points(&self, sag: f64) -> Vec<Point> {
        let corners = |arc: Arc| {
            let count = arc.chords(sag);
            (0..count).map(move |i| arc.at(i as f64 / count as f64))
        };
        self.arcs().flat_map(corners).collect()
    }

    /// `map` may move, turn, mirror and scale, but not stretch.
    pub fn mapped(&self, map: Affine) -> Self {
        let hand = map.determinant().signum();
        Self {
            vertices: self
                .vertices
                .iter()
                .map(|&(point, bulge)| (map * point, hand * bulge))
                .collect(),
        }
    }
}
