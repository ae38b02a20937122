//! Joins strokes, drawn in any order and direction, into contours.

use super::contour::{AXIS_ALIGNED, DrawnContour, DrawnPoint, On};
use super::stroke::Stroke;
use crate::numeric::bounds;
use kurbo::{Point, Vec2};

/// How many neighbours along the sweep a point is compared with. It bounds the work on a heap of points.
const SEARCHED: usize = 400;
/// The most partners that one end is offered.
const OFFERS: usize = 6;
/// A fraction of the distance at which ends touch. A shorter stroke is a dot, with no direction, and is dropped.
/// It is far below 1 because a finely divided curve is made of strokes shorter than that distance.
const SPECK: f64 = 1e-3;

/// The one contour of strokes that already follow each other.
pub fn in_order(strokes: &[Stroke], touching: f64) -> Vec<DrawnContour> {
    let (Some(first), Some(last)) = (strokes.first(), strokes.last()) else {
        return Vec::new();
    };
    let mut nodes: Vec<DrawnPoint> = [first.end(0)]
        .into_iter()
        .chain(strokes.iter().map(|stroke| stroke.end(1)))
        .map(vertex)
        .collect();
    let longest = strokes.iter().map(Stroke::length).fold(0.0, f64::max);
    let (opening, length) = (
        first.end(0).distance(last.end(1)),
        strokes.iter().map(Stroke::length).sum::<f64>(),
    );
    // A list seldom repeats its first point: it is closed if one more step like the others closes it.
    let closed = opening <= 1.5 * longest && opening < 0.1 * length;
    if closed {
        nodes.truncate(nodes.len() - usize::from(opening <= touching));
        nodes.push(nodes[0]);
    }
    vec![DrawnContour {
        nodes,
        closed,
        ..DrawnContour::default()
    }]
}

/// Ends within `touching` mm meet. Repeated strokes are set aside, and wider gaps bridged; both are recorded.
pub fn by_ends(mut strokes: Vec<Stroke>, touching: f64) -> Vec<DrawnContour> {
    strokes.retain(|stroke| stroke.length() > SPECK * touching);
    let repeats = without_repeats(&mut strokes, touching);
    let mut links = Links {
        strokes: &strokes,
        partners: vec![None; 2 * strokes.len()],
    };
    links.weld(touching);
    links.bridge();
    let contour = |chain: Vec<usize>| {
        let closed = links.partners[chain[0]].is_some();
        let mut contour = DrawnContour {
            closed,
            layer: strokes[chain[0] / 2].layer,
            ..DrawnContour::default()
        };
        let reach = |point: Point, contour: &mut DrawnContour| match contour
            .nodes
            .last()
            .map(|node| node.at)
        {
            Some(last) if last.distance(point) <= touching => drop(contour.nodes.pop()),
            Some(last) => contour.gaps.push([last, point]),
            None => {}
        };
        for &end in &chain {
            let stroke = &strokes[end / 2];
            reach(links.at(end), &mut contour);
            let start = contour.nodes.len();
            contour
                .nodes
                .extend(stroke.points.iter().map(|&at| DrawnPoint {
                    at,
                    on: stroke.inside,
                }));
            if end % 2 == 1 {
                contour.nodes[start..].reverse();
            }
            for index in [start, contour.nodes.len() - 1] {
                contour.nodes[index].on = On::Vertex;
            }
            contour
                .doubled
                .extend(std::iter::repeat_n(stroke.middle(), repeats[end / 2]));
        }
        if closed {
            reach(contour.nodes[0].at, &mut contour);
            contour.nodes.push(vertex(links.at(chain[0])));
        }
        contour.nodes.dedup_by(|next, kept| next.at == kept.at);
        contour
    };
    links
        .chains()
        .into_iter()
        .map(contour)
        .filter(|contour| contour.nodes.len() >= 2)
        .collect()
}

fn vertex(at: Point) -> DrawnPoint {
    DrawnPoint { at, on: On::Vertex }
}

/// Drops every stroke that lies on an earlier one, and counts for each of the rest how many did.
fn without_repeats(strokes: &mut Vec<Stroke>, touching: f64) -> Vec<usize> {
    let middles: Vec<Point> = strokes.iter().map(Stroke::middle).collect();
    let mut repeats = vec![Some(0); strokes.len()];
    let mut pairs = neighbours(&middles, |_| touching, |_, _| true);
    pairs.sort_by_key(|&(_, a, b)| (a, b));
    for (_, a, b) in pairs {
        let near = touching.min(0.1 * strokes[a].length());
        let meet = |flip: usize| {
            (0..2).all(|end| strokes[a].end(end).distance(strokes[b].end(end ^ flip)) <= near)
        };
        if let (Some(count), Some(_), true) = (repeats[a], repeats[b], meet(0) || meet(1)) {
            (repeats[a], repeats[b]) = (Some(count + 1), None);
        }
    }
    let mut kept = repeats.iter();
    strokes.retain(|_| kept.next().is_some_and(Option::is_some));
    repeats.into_iter().flatten().collect()
}

/// `(distance, a, b)`, with `a < b`, for each point's nearest few within its `reach` that are `allowed`.
fn neighbours(
    points: &[Point],
    reach: impl Fn(usize) -> f64,
    allowed: impl Fn(usize, usize) -> bool,
) -> Vec<(f64, usize, usize)> {
    // No drawing lines its points up square to this direction.
    let sweep = Vec2::from_angle(0.577_215_664_9);
    let mut order: Vec<(f64, usize)> = points
        .iter()
        .map(|point| point.to_vec2().dot(sweep))
        .zip(0..)
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut pairs = Vec::new();
    for (rank, &(along, own)) in order.iter().enumerate() {
        let (start, reach) = (pairs.len(), reach(own));
        let in_reach = |other: &&(f64, usize)| (other.0 - along).abs() <= reach;
        let before = order[..rank]
            .iter()
            .rev()
            .take(SEARCHED)
            .take_while(in_reach);
        for &(_, other) in
            before.chain(order[rank + 1..].iter().take(SEARCHED).take_while(in_reach))
        {
            let squared = points[own].distance_squared(points[other]);
            if squared <= reach * reach && allowed(own, other) {
                pairs.push((squared.sqrt(), own.min(other), own.max(other)));
            }
        }
        if pairs.len() > start + OFFERS {
            pairs[start..]
                .select_nth_unstable_by(OFFERS, |a: &(f64, usize, usize), b| a.0.total_cmp(&b.0));
            pairs.truncate(start + OFFERS);
        }
    }
    pairs
}

/// Which end meets which. End `e` is the start of stroke `e / 2` if it is even, and `e ^ 1` is its other end.
struct Links<'a> {
    strokes: &'a [Stroke],
    partners: Vec<Option<usize>>,
}

impl Links<'_> {
    fn at(&self, end: usize) -> Point {
        self.strokes[end / 2].end(end % 2)
    }

    fn link(&mut self, a: usize, b: usize) -> bool {
        let is_free = self.partners[a].is_none() && self.partners[b].is_none();
        if is_free {
            (self.partners[a], self.partners[b]) = (Some(b), Some(a));
        }
        is_free
    }

    /// Joins the ends that touch. Where more than two do, the outline stays on its layer, avoids
    /// spurs, and otherwise goes as straight on as it can.
    fn weld(&mut self, touching: f64) {
        let ends: Vec<Point> = (0..self.partners.len()).map(|end| self.at(end)).collect();
        let is_loop = |end: usize| self.strokes[end / 2].length() > 4.0 * touching;
        let pairs = neighbours(&ends, |_| touching, |a, b| a / 2 != b / 2 || is_loop(a));
        let mut is_met = vec![false; ends.len()];
        pairs
            .iter()
            .flat_map(|pair| [pair.1, pair.2])
            .for_each(|end| is_met[end] = true);
        let cost = |&(distance, a, b): &(f64, usize, usize)| {
            let [own, other] = [a, b].map(|end| &self.strokes[end / 2]);
            let faults = [own.layer != other.layer, !is_met[a ^ 1], !is_met[b ^ 1]];
            // Strokes shorter than `touching` keep their order only by the nearest end winning.
            let skips =
                distance > 0.5 * own.length().min(other.length()) || distance > 0.1 * touching;
            let turn = own.leaving(a % 2).dot(other.leaving(b % 2));
            let rest = if skips {
                2.0 + distance / touching
            } else {
                turn
            };
            (
                10.0 * faults.into_iter().filter(|&fault| fault).count() as f64 + rest,
                a,
                b,
            )
        };
        let mut ranked: Vec<(f64, usize, usize)> = pairs.iter().map(cost).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in ranked {
            self.link(a, b);
        }
    }

    /// Joins loose ends, the nearest first, across gaps that are small beside the chains they part.
    fn bridge(&mut self) {
        let open: Vec<Vec<usize>> = self
            .chains()
            .into_iter()
            .filter(|chain| self.partners[chain[0]].is_none())
            .collect();
        let ends: Vec<usize> = open
            .iter()
            .flat_map(|chain| [chain[0], chain[chain.len() - 1] ^ 1])
            .collect();
        let strokes = self.strokes;
        let shape = |chain: &Vec<usize>| {
            let extent = bounds(
                chain
                    .iter()
                    .flat_map(|end| strokes[end / 2].points.iter().copied()),
            )
            .size();
            (
                extent.to_vec2().hypot(),
                chain.len() == 1 && extent.min_side() <= AXIS_ALIGNED * extent.max_side(),
            )
        };
        let shapes: Vec<(f64, bool)> = open.iter().map(shape).collect();
        // A long horizontal or vertical line on its own is an axis or a datum line.
        let is_axis = |own: usize, other: usize| {
            shapes[own / 2].1 && shapes[own / 2].0 > 0.3 * shapes[other / 2].0
        };
        let allowed = |a: usize, b: usize| {
            strokes[ends[a] / 2].layer == strokes[ends[b] / 2].layer
                && !is_axis(a, b)
                && !is_axis(b, a)
        };
        let points: Vec<Point> = ends.iter().map(|&end| self.at(end)).collect();
        let mut pairs = neighbours(&points, |end| 0.6 * shapes[end / 2].0, allowed);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        // For each loose end, the other end of its growing chain and that chain's length.
        let length = |chain: &Vec<usize>| {
            chain
                .iter()
                .map(|end| strokes[end / 2].length())
                .sum::<f64>()
        };
        let mut far: Vec<(usize, f64)> = (0..ends.len())
            .map(|end| (end ^ 1, length(&open[end / 2])))
            .collect();
        for (distance, a, b) in pairs {
            let ((first, own), (last, other)) = (far[a], far[b]);
            if (first != b || distance < 0.1 * own) && self.link(ends[a], ends[b]) {
                (far[first], far[last]) = ((last, own + other), (first, own + other));
            }
        }
    }

    /// Each chain, as the ends at which it enters its strokes. The open ones come first.
    fn chains(&self) -> Vec<Vec<usize>> {
        let mut is_used = vec![false; self.strokes.len()];
        let all = 0..self.partners.len();
        let starts = all
            .clone()
            .filter(|&end| self.partners[end].is_none())
            .chain(all);
        let follow = |start: usize| {
            let onwards = std::iter::successors(Some(start), |&end| self.partners[end ^ 1]);
            onwards
                .take_while(|end| !std::mem::replace(&mut is_used[end / 2], true))
                .collect::<Vec<usize>>()
        };
        starts
            .map(follow)
            .filter(|chain| !chain.is_empty())
            .collect()
    }
}
