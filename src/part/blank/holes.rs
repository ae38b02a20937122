//! Bolt holes and lightening holes, and the metal that they leave.

use super::Blank;
use crate::profile::{Arc, Contour};
use kurbo::{Affine, Line, ParamCurveNearest, Point, Vec2};
use std::f64::consts::{PI, TAU};

/// Of a hole's diameter: a wall thinner than this is none.
const NO_WALL: f64 = 1e-3;

/// Parallel to Z, and through the whole part.
#[derive(Clone, Copy, Debug)]
pub struct Holes {
    pub count: u32,
    pub radius: f64,
    pub pattern: Pattern,
    /// Radians by which a circle of them is turned from its place.
    pub turn: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    /// Of this radius, with the first on +X.
    Circle(f64),
    /// Along a rack, which ends half a `step` beyond the first and the last.
    Row { first: Point, step: f64 },
}

/// What lies beside the holes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbour {
    Roots,
    /// Another opening or an outside face, by name.
    Edge(&'static str),
    /// A step in a face, by name. A hole may come right up to it.
    Step(&'static str),
}

impl Holes {
    pub fn centres(&self) -> impl Iterator<Item = Point> + Clone + use<> {
        let Self {
            count,
            pattern,
            turn,
            ..
        } = *self;
        (0..count).map(move |index| match pattern {
            Pattern::Circle(radius) => (radius
                * Vec2::from_angle(turn + TAU * f64::from(index) / f64::from(count)))
            .to_point(),
            Pattern::Row { first, step } => first + (f64::from(index) * step, 0.0),
        })
    }

    /// Each anticlockwise.
    pub fn contours(&self) -> impl Iterator<Item = Contour> + use<> {
        let circle = Contour::circle(self.radius);
        self.centres()
            .map(move |centre| circle.mapped(Affine::translate(centre.to_vec2())))
    }

    /// mm: what counts as no wall at all.
    pub fn no_wall(&self) -> f64 {
        2.0 * NO_WALL * self.radius
    }
}

impl Blank {
    /// The metal between the holes and each thing beside them, mm; negative where they break into it.
    pub fn walls_of_the_holes(&self) -> Vec<(Neighbour, f64)> {
        let Some(holes) = self.holes else {
            return Vec::new();
        };
        let each_other = |apart: f64| {
            (holes.count > 1).then_some((Neighbour::Edge("next hole"), apart - holes.radius))
        };
        let mut from_the_centres = match holes.pattern {
            Pattern::Circle(circle) => {
                let mut found = self.beside_a_circle(&holes, circle);
                found.extend(each_other(
                    2.0 * circle * (PI / f64::from(holes.count)).sin(),
                ));
                found
            }
            Pattern::Row { first, step } => {
                let edges = [
                    ("back", first.y - (self.root - self.rim)),
                    ("rack's end", 0.5 * step),
                ];
                let edges = edges.map(|(name, distance)| (Neighbour::Edge(name), distance));
                [(Neighbour::Roots, self.root - self.groove - first.y)]
                    .into_iter()
                    .chain(edges)
                    .chain(each_other(step))
                    .collect()
            }
        };
        from_the_centres
            .iter_mut()
            .for_each(|(_, distance)| *distance -= holes.radius);
        from_the_centres
    }

    fn beside_a_circle(&self, holes: &Holes, circle: f64) -> Vec<(Neighbour, f64)> {
        if let Some(outside) = self.outside {
            return vec![
                (Neighbour::Roots, circle - self.root - self.groove),
                (Neighbour::Edge("outside"), outside - circle),
            ];
        }
        let nearest =
            |away: &dyn Fn(Point) -> f64| holes.centres().map(away).fold(f64::MAX, f64::min);
        let mut found = vec![(Neighbour::Roots, self.root - self.groove - circle)];
        let steps = [0, 1].into_iter().flat_map(|side| self.steps(side));
        found.extend(steps.map(|step| (Neighbour::Step(step.name), (circle - step.radius).abs())));
        if let Some(hole) = self.hole() {
            let name = if self.keyway.is_some() {
                "bore or its keyway"
            } else {
                "bore"
            };
            let outside_it = nearest(&|centre| distance(&hole, centre));
            found.push((
                Neighbour::Edge(name),
                self.mouth()
                    .map_or(outside_it, |mouth| outside_it.min(circle - mouth)),
            ));
        }
        for (drilling, hub) in self.drillings().into_iter().zip(self.hub.iter().cycle()) {
            let axis = Line::new(Point::ZERO, (hub.radius * drilling.direction).to_point());
            let away =
                nearest(&|centre| axis.nearest(centre, 0.0).distance_sq.sqrt()) - drilling.radius;
            found.extend((circle < hub.radius).then_some((Neighbour::Edge("set screw"), away)));
        }
        found
    }
}

/// How far a point lies outside a bore, whose arcs are about the axis; negative inside it.
fn distance(bore: &Contour, point: Point) -> f64 {
    let spans = |arc: &Arc| {
        (point.to_vec2().atan2() - arc.from.to_vec2().atan2()).rem_euclid(TAU)
            <= (arc.to.to_vec2().atan2() - arc.from.to_vec2().atan2()).rem_euclid(TAU)
    };
    let beyond = |arc: &Arc| match arc.bulge {
        0.0 => (point - arc.from).cross(arc.tangent(0.0)),
        _ => point.to_vec2().hypot() - arc.from.to_vec2().hypot(),
    };
    let away = |arc: Arc| match arc.bulge {
        0.0 => Line::new(arc.from, arc.to)
            .nearest(point, 0.0)
            .distance_sq
            .sqrt(),
        _ if spans(&arc) => beyond(&arc).abs(),
        _ => point.distance(arc.from).min(point.distance(arc.to)),
    };
    let is_inside = bore.arcs().any(|arc| spans(&arc) && beyond(&arc) < 0.0);
    bore.arcs().map(away).fold(f64::MAX, f64::min) * if is_inside { -1.0 } else { 1.0 }
}
