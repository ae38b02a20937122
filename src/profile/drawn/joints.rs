//! Where the stretches of a side meet, and whether they meet smoothly.

use super::bow::{Pose, turn};
use super::divide::{Part, TANGENT, kink};
use crate::input::{Node, On};
use kurbo::Vec2;

/// The poses in which each part is to start and end. Parts lose or gain points as their joints move.
pub fn joined(nodes: &[Node], parts: &mut Vec<Part>) -> Vec<[Pose; 2]> {
    let own_ends = |part: &Part| [-1.0, 1.0].map(|end| part.fit.bow.at(end).0);
    let mut poses = vec![own_ends(&parts[0])];
    while poses.len() < parts.len() {
        let upper = poses.len();
        let touching = |above: usize| tangent_point(&parts[upper - 1], parts.get(above)?).map(|pose| (above, pose));
        let past_a_bridge = touching(upper + 1).filter(|_| {
            let (bridge, bows) = (&parts[upper], [upper - 1, upper + 1].map(|i| parts[i].fit.bow));
            let is_on_either = |&point| bows.iter().any(|bow| bow.distance(point) <= bridge.freedom.tolerance);
            bridge.is_bridge() && bridge.points.iter().all(is_on_either)
        });
        let [end, start] = match past_a_bridge.or_else(|| touching(upper)) {
            Some((above, pose)) => {
                parts.drain(upper..above);
                let [below, above] = &mut parts[upper - 1..=upper] else { break };
                share_points(nodes, below, above, pose);
                [pose; 2]
            }
            None => joint(nodes, parts, upper),
        };
        poses[upper - 1][1] = end;
        poses.push([start, own_ends(&parts[upper])[1]]);
    }
    poses
}

/// Where two curves through points touch, carried on or cut back a little. That is seldom at one of the points.
fn tangent_point(below: &Part, above: &Part) -> Option<Pose> {
    let (bows, mut ends) = ([below.fit.bow, above.fit.bow], [1.0, -1.0]);
    if [below, above].iter().any(|part| part.is_bridge() || !part.freedom.is_polygon) {
        return None;
    }
    for _ in 0..4 {
        let [(lower, own_speed, own_turn), (upper, speed, other_turn)] = [0, 1].map(|i| bows[i].at(ends[i]));
        let apart = (upper.at - lower.at).dot(lower.tangent);
        let onwards = (turn(lower.tangent, upper.tangent) - apart * other_turn / speed)
            / (own_turn / own_speed - other_turn / speed);
        ends = [ends[0] + onwards / own_speed, ends[1] + (onwards - apart) / speed];
    }
    let [lower, upper] = [0, 1].map(|i| bows[i].at(ends[i]).0);
    let is_near = (ends[0] - 1.0).abs() < 0.4 && (ends[1] + 1.0).abs() < 0.4;
    let touch =
        lower.at.distance(upper.at) <= below.freedom.tolerance && turn(lower.tangent, upper.tangent).abs() < 1e-4;
    let [own, other] = [below.fit.variances[1][0], above.fit.variances[0][0]];
    (is_near && touch).then(|| Pose { at: lower.at.lerp(upper.at, own / (own + other)), ..lower })
}

/// Gives each of two parts the points on its side of their joint.
fn share_points(nodes: &[Node], below: &mut Part, above: &mut Part, joint: Pose) {
    let is_past = |point: kurbo::Point| (point - joint.at).dot(joint.tangent) > 0.0;
    while below.points.len() > 2 && below.points.last().is_some_and(|&point| is_past(point)) {
        let moved = below.points.pop().filter(|point| !above.points.contains(point));
        above.points.splice(..0, moved);
    }
    while above.points.len() > 2 && !is_past(above.points[0]) {
        let moved = Some(above.points.remove(0)).filter(|point| !below.points.contains(point));
        below.points.extend(moved);
    }
    let (first, last) = (below.nodes[0], above.nodes[1]);
    let index_of = |point| (first..=last).find(|&i| nodes[i].at == point);
    below.nodes[1] = index_of(below.points[below.points.len() - 1]).unwrap_or(below.nodes[1]).max(first + 1);
    above.nodes[0] = index_of(above.points[0]).unwrap_or(above.nodes[0]).min(last - 1);
}

/// Where the part below `upper` ends and `upper` starts: in one pose, unless there is a corner.
fn joint(nodes: &[Node], parts: &[Part], upper: usize) -> [Pose; 2] {
    let pair = [&parts[upper - 1], &parts[upper]];
    let [below, above] = [pair[0].fit.bow.at(1.0).0, pair[1].fit.bow.at(-1.0).0];
    let variances = [pair[0].fit.variances[1], pair[1].fit.variances[0]];
    // Each fit has a say as far as it is sure. A bridge knows its place, but not its direction.
    let share = |which: usize| {
        let [own, other] =
            [0, 1].map(|i| variances[i][which] * if which == 1 && pair[i].is_bridge() { 1e6 } else { 1.0 });
        own / (own + other)
    };
    let (at, angle) = (below.at.lerp(above.at, share(0)), turn(below.tangent, above.tangent));

    // A polygon cannot show a corner slighter than the turns at its own points.
    let step = |index: usize, end: usize| {
        let part = parts.get(index).filter(|part| part.freedom.is_polygon)?;
        let chord = &part.points[end * (part.points.len() - 2)..];
        Some((part.fit.bow.curvature(2.0 * end as f64 - 1.0) * chord[0].distance(chord[1])).abs())
    };
    let mut steps = vec![step(upper - 1, 1), step(upper, 0)];
    steps.extend(pair[0].is_bridge().then(|| step(upper.wrapping_sub(2), 1)));
    steps.extend(pair[1].is_bridge().then(|| step(upper + 1, 0)));
    let unseen = steps.into_iter().flatten().fold(0.0, f64::max).min(0.3);
    let index = pair[1].nodes[0];
    // Arcs and splines show their own directions, however short they are.
    let is_shown = pair.iter().all(|part| !part.freedom.is_polygon) && pair.iter().any(|part| part.points.len() > 2);
    let unsure = (4.0 * (variances[0][1] + variances[1][1]).sqrt()).min(if is_shown { 2.0 * TANGENT } else { 0.15 });
    let is_drawn_tangent = nodes[index].on != On::Vertex
        || ((nodes[index - 1].on != On::Vertex || nodes[index + 1].on != On::Vertex)
            && kink(nodes, index).abs() < TANGENT);
    if angle.abs() < (0.75 * unseen + unsure).max(if is_drawn_tangent { 0.15 } else { 0.0 }) {
        [Pose { at, tangent: Vec2::from_angle(below.tangent.atan2() + angle * share(1)) }; 2]
    } else {
        [Pose { at, ..below }, Pose { at, ..above }]
    }
}
