//! One smooth piece of a profile.

use super::centrode::{Centrode, into_plane, out_of_plane};
use super::marks::{PieceMark, PieceMarks, across_between, height_at};
use super::table::{PolynomialTable, Values};
use crate::numeric::{gauss, lerp, spaced};
use crate::work;
use kurbo::{Point, Vec2};
use std::fmt;
use std::sync::Arc;

/// mm for each unit of the parameter. It stands in for the zero speed at a corner, to keep the curvature finite.
const LEAST_SPEED: f64 = 1e-100;
/// Of the parameter, 0 to 1. A Newton step smaller than this is close to rounding noise, so the search is over.
const LAST_STEP: f64 = 1e-13;
/// The same for a step times the one before it: the chord between those two points is then the piece, to rounding noise.
const LAST_CHORD: f64 = 1e-14;
/// Of the parameter, 0 to 1. It ends the search by halving where a piece is level, and Newton's steps stay large.
const NARROWEST_BRACKET: f64 = 1e-14;

/// What a table may be off by. A position's is relative to the piece's size, and is about what a search by height leaves.
const POSITION_NOISE: f64 = 1e-13;
const NORMAL_NOISE: f64 = 1e-11;
const RATE_NOISE: f64 = 1e-9;

/// A point of a profile, with what the next stage needs to know about it.
#[derive(Clone, Copy, Debug)]
pub struct ProfilePoint {
    /// mm along the centrode from the middle of the tooth: half the thickness, on a symmetric one.
    pub across: f64,
    /// mm off the centrode, towards the tip.
    pub height: f64,
    /// The unit normal out of the metal, as (along the centrode, towards the tip): the cosine and
    /// sine of the local pressure angle.
    pub normal: Vec2,
    /// mm travelled towards the tip for each unit of the piece's parameter. Zero at a corner.
    pub speed: f64,
    /// Radians that the normal turns towards the tip for each unit of the parameter.
    pub turn: f64,
}

impl ProfilePoint {
    /// From a position and an outward unit normal in the centrode's local plane.
    pub fn from_local(
        centrode: Centrode,
        position: Point,
        normal: Vec2,
        speed: f64,
        turn: f64,
    ) -> Self {
        let (across, height, up) = centrode.measure(position);
        Self {
            across,
            height,
            normal: out_of_plane(normal, up),
            speed,
            turn,
        }
    }

    /// The position and outward normal in the centrode's local plane.
    pub fn local(&self, centrode: Centrode) -> (Point, Vec2) {
        let (position, up) = centrode.locate(self.across, self.height);
        (position, into_plane(self.normal, up))
    }

    /// 1/mm, positive where the metal is convex; very large, never NaN, at a corner or a cusp.
    pub fn curvature(&self) -> f64 {
        self.turn / self.speed.abs().max(LEAST_SPEED).copysign(self.speed + 0.0)
    }
}

/// Where the parameter stands among a point's [values](ProfilePoint::values).
const PARAMETER: usize = 6;

impl ProfilePoint {
    /// As a table holds it, with its parameter.
    fn values(self, t: f64) -> Values {
        [
            self.across,
            self.height,
            self.normal.x,
            self.normal.y,
            self.speed,
            self.turn,
            t,
        ]
    }

    fn of([across, height, x, y, speed, turn, _]: Values) -> Self {
        Self {
            across,
            height,
            normal: Vec2::new(x, y),
            speed,
            turn,
        }
    }
}

struct HeightTable {
    exact: Piece,
    table: PolynomialTable,
}

impl HeightTable {
    fn at(&self, height: f64) -> Option<Values> {
        let [low, high] = [self.exact.start.height, self.exact.end.height];
        let exact = |part: f64| {
            let (t, point) = self.exact.at_height(lerp(low, high, part));
            point.values(t)
        };
        // The reciprocal is ready before the height is, where a quotient would wait for it.
        self.table.at((height - low) * (high - low).recip(), exact)
    }
}

/// What a piece is to its tooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Below the flank: left by the tool's tip.
    Fillet,
    /// The working flank.
    Flank,
    /// Above the flank: a tool's tip rounding, or what a tool trimmed from the tip.
    Trim,
    /// A sharp convex edge: no length, and a normal that turns. A [`Side`](super::Side) stores none.
    Corner,
}

/// A smooth curve over the parameter range 0 to 1. Cheap to clone.
#[derive(Clone)]
pub struct Piece {
    curve: Arc<dyn Fn(f64) -> ProfilePoint + Send + Sync>,
    range: [f64; 2],
    /// Of the whole of `curve`, if that is tabled.
    by_height: Option<Arc<HeightTable>>,
    /// Of the whole of `curve`, if that was cut.
    marks: Option<PieceMarks>,
    pub role: Role,
    /// How many equal steps of the parameter show every feature of the piece.
    pub steps: usize,
    /// The point at 0.
    pub start: ProfilePoint,
    /// The point at 1.
    pub end: ProfilePoint,
}

impl Piece {
    /// Enough for a line, an arc or a low polynomial, and their envelopes: searches refine every
    /// dip between samples. Fewer could miss a second dip; more only costs time.
    pub const STEPS: usize = 12;

    /// The part of `curve` between two values of its own parameter.
    pub fn new(
        role: Role,
        from: f64,
        to: f64,
        curve: impl Fn(f64) -> ProfilePoint + Send + Sync + 'static,
    ) -> Self {
        let range = [from, to];
        let [start, end] = range.map(|t| rescaled(curve(t), range));
        Self {
            curve: Arc::new(curve),
            range,
            by_height: None,
            marks: None,
            role,
            steps: Self::STEPS,
            start,
            end,
        }
    }

    /// The same for a `curve` that rises between them, of which some points are `known` by their parameters.
    pub fn marked(
        role: Role,
        range: [f64; 2],
        known: &[PieceMark],
        curve: impl Fn(f64) -> ProfilePoint + Send + Sync + 'static,
    ) -> Self {
        let mark = |t: f64| known.iter().find(|mark| mark.0 == t).copied();
        let ends = range.map(|t| mark(t).unwrap_or_else(|| (t, curve(t))));
        let [start, end] = ends.map(|end| rescaled(end.1, range));
        Self {
            curve: Arc::new(curve),
            range,
            by_height: None,
            marks: PieceMarks::new(ends, known),
            role,
            steps: Self::STEPS,
            start,
            end,
        }
    }

    pub fn at(&self, t: f64) -> ProfilePoint {
        work::add(work::POINT);
        rescaled(
            (self.curve)(lerp(self.range[0], self.range[1], t)),
            self.range,
        )
    }

    /// The part between two parameters, which may be in either order.
    pub fn slice(&self, from: f64, to: f64) -> Self {
        let range = [from, to].map(|t| lerp(self.range[0], self.range[1], t));
        let [start, end] = range.map(|t| rescaled((self.curve)(t), range));
        Self {
            range,
            start,
            end,
            ..self.clone()
        }
    }

    /// The same piece to within rounding noise, and far quicker if it is asked for many points.
    pub fn tabled(&self) -> Self {
        if self.by_height.is_some() {
            return self.clone();
        }
        let size = [self.start, self.end]
            .iter()
            .map(|end| end.across.abs() + end.height.abs())
            .sum::<f64>();
        let noise = [
            POSITION_NOISE * size,
            POSITION_NOISE * size,
            NORMAL_NOISE,
            NORMAL_NOISE,
            RATE_NOISE * size,
            RATE_NOISE,
            NORMAL_NOISE,
        ];
        let (exact, table) = (self.clone(), PolynomialTable::new(noise));
        let curve = move |t: f64| {
            table
                .at(t, |t| exact.at(t).values(t))
                .map_or_else(|| exact.at(t), ProfilePoint::of)
        };
        Self {
            curve: Arc::new(curve),
            range: [0.0, 1.0],
            by_height: Some(Arc::new(HeightTable {
                exact: self.clone(),
                table: PolynomialTable::new(noise),
            })),
            marks: None,
            ..*self
        }
    }

    /// The piece with `change` applied to every point.
    pub fn map(
        &self,
        change: impl Fn(ProfilePoint) -> ProfilePoint + Send + Sync + 'static,
    ) -> Self {
        let inner = self.clone();
        Self::new(self.role, 0.0, 1.0, move |t| change(inner.at(t))).with_steps(self.steps)
    }

    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn with_steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// The parameter and the point at `height`, or the nearer end. The piece must rise from 0 to 1.
    pub fn at_height(&self, height: f64) -> (f64, ProfilePoint) {
        if height <= self.start.height {
            return (0.0, self.start);
        } else if height >= self.end.height {
            return (1.0, self.end);
        } else if let Some(values) = self.by_height.as_ref().and_then(|table| table.at(height)) {
            work::add(work::POINT);
            return (
                self.own_parameter(values[PARAMETER]).clamp(0.0, 1.0),
                rescaled(ProfilePoint::of(values), self.range),
            );
        }
        self.searched_at_height(height)
    }

    /// By Newton's method, kept within a bracket.
    fn searched_at_height(&self, height: f64) -> (f64, ProfilePoint) {
        let (mut low, mut high) = (0.0, 1.0);
        let guess = match &self.marks {
            Some(marks) => self.own_parameter(marks.guess(height)),
            None => height_at((0.0, self.start)).towards(height_at((1.0, self.end)), height),
        };
        let mut t = guess.clamp(low, high);
        let (mut point, mut earlier) = (self.at(t), None::<PieceMark>);
        for _ in 0..70 {
            let miss = point.height - height;
            *(if miss < 0.0 { &mut low } else { &mut high }) = t;
            let step = miss / (point.speed * point.normal.x);
            if step.abs() < LAST_STEP || high - low < NARROWEST_BRACKET || miss == 0.0 {
                break;
            }
            if let Some((before, other)) = earlier
                && (step * (t - before)).abs() < LAST_CHORD
                && miss.abs() < 0.01 * (point.height - other.height).abs()
            {
                let part = miss / (point.height - other.height);
                let (own, other) = (point.values(t), other.values(before));
                let values: Values = std::array::from_fn(|i| lerp(own[i], other[i], part));
                return (values[PARAMETER], ProfilePoint::of(values));
            }
            earlier = Some((t, point));
            t = if t - step > low && t - step < high {
                t - step
            } else {
                0.5 * (low + high)
            };
            point = self.at(t);
        }
        (t, point)
    }

    /// From the parameter of its whole curve.
    fn own_parameter(&self, of_the_curve: f64) -> f64 {
        (of_the_curve - self.range[0]) * (self.range[1] - self.range[0]).recip()
    }

    /// The points that are known without any work, each with its parameter, from its start to its end.
    pub fn known(&self) -> impl Iterator<Item = PieceMark> {
        let inside = self.marks_inside().iter();
        std::iter::once((0.0, self.start))
            .chain(inside.map(|&(t, point)| (self.own_parameter(t), rescaled(point, self.range))))
            .chain([(1.0, self.end)])
    }

    fn marks_inside(&self) -> &[PieceMark] {
        self.marks.as_ref().map_or(&[], |marks| {
            marks.between(self.start.height, self.end.height)
        })
    }

    /// Bounds on its `across` from the height `low` to `high`, for no work. They are infinite unless it was cut.
    pub fn across_within(&self, low: f64, high: f64) -> [f64; 2] {
        if self.marks.is_none() {
            return [f64::NEG_INFINITY, f64::INFINITY];
        }
        let marks = self.marks_inside();
        let first = marks.partition_point(|mark| mark.1.height <= low);
        let mut below = first.checked_sub(1).map_or(&self.start, |i| &marks[i].1);
        let mut bounds = [below.across; 2];
        for above in marks[first..].iter().map(|mark| &mark.1).chain([&self.end]) {
            let [least, most] = across_between(below, above);
            (bounds, below) = ([bounds[0].min(least), bounds[1].max(most)], above);
            if above.height >= high {
                break;
            }
        }
        bounds
    }

    /// The arc length between two parameters, mm.
    pub fn length(&self, from: f64, to: f64) -> f64 {
        let parts = self.steps.div_ceil(Self::STEPS);
        let width = (to - from) / parts as f64;
        let starts = spaced(from, to, parts).take(parts);
        starts
            .flat_map(|a| gauss(a, a + width))
            .map(|(t, weight)| weight * self.at(t).speed.abs())
            .sum()
    }
}

fn rescaled(point: ProfilePoint, [from, to]: [f64; 2]) -> ProfilePoint {
    ProfilePoint {
        speed: point.speed * (to - from),
        turn: point.turn * (to - from),
        ..point
    }
}

impl fmt::Debug for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to] =
            [self.start, self.end].map(|p| (p.across, p.height, p.normal.atan2().to_degrees()));
        write!(f, "{:?} {from:.7?} to {to:.7?}", self.role)
    }
}
