//! Whether anything but the working flanks touches: a tip and its mate's root or fillet, or a shaft and the other gear.

use super::mating::MeetingCones;
use super::{BevelGear, SECTIONS};
use crate::contact::Mating;
use crate::error::Result;
use crate::numeric::{Interpolant, least, spaced};
use crate::profile::Flank;
use kurbo::{BezPath, PathEl, Point, Shape};
use nalgebra::{Isometry3, Point3, Vector3};

/// The rolls in a pitch at which the working flanks' own gap is taken, and those at which a tip is followed.
const PHASES: usize = 4;
const TIP_STEPS: usize = 40;
/// The points tried along each edge of a shaft.
const SHAFT_STEPS: usize = 200;

/// A place where a tip is nearer to a fillet than the working flanks are to each other.
#[derive(Clone, Copy, Debug)]
pub struct Strike {
    /// Whose fillet it is: the pinion's (0) or the wheel's (1).
    pub own: usize,
    /// Normal to the section, mm.
    pub depth: f64,
    pub station: f64,
    pub height: f64,
}

/// From the frame of the pinion (0) or the wheel (1) to its mate's, both unturned.
fn to_the_mate(mating: &MeetingCones, own: usize) -> Isometry3<f64> {
    if own == 0 {
        mating.axes.pinion
    } else {
        mating.axes.pinion.inverse()
    }
}

/// The least room under the pinion's tips and under the wheel's, mm. Two cones are nearest at an end of the face.
pub fn under_the_tips(gears: &[BevelGear; 2], mating: &MeetingCones) -> [f64; 2] {
    [0, 1].map(|own| {
        let (teeth, mate) = (&gears[own].teeth, &gears[1 - own].teeth);
        let room = |(station, tooth): &(f64, crate::profile::Tooth)| {
            let tip = teeth
                .slicing
                .meridian(Point::new(*station, tooth.tip_height()));
            let seen = to_the_mate(mating, own) * Point3::new(tip.x, 0.0, tip.y);
            (mate.root.to - mate.root.from)
                .normalize()
                .cross(mate.slicing.place_of(seen.x, seen.y, seen.z) - mate.root.from)
        };
        teeth.samples.iter().map(room).fold(f64::INFINITY, f64::min)
    })
}

/// The deepest, on either gear and either flank.
pub fn strike(gears: &[BevelGear; 2], mating: &MeetingCones) -> Result<Option<Strike>> {
    let mut strikes = Vec::new();
    for flank in Flank::BOTH
        .into_iter()
        .take(if mating.is_symmetric { 1 } else { 2 })
    {
        let (origin, half) = (mating.pitch_roll(flank), 0.5 * mating.frame().pitch);
        let mut working = f64::INFINITY;
        for roll in spaced(origin - half, origin + half, PHASES) {
            working = mating
                .touches(flank, roll)?
                .iter()
                .fold(working, |least, nearest| least.min(nearest.touch.gap));
        }
        for own in (0..2).filter(|_| working.is_finite()) {
            strikes.extend(on_a_fillet(gears, mating, own, flank, working)?);
        }
    }
    Ok(strikes
        .into_iter()
        .max_by(|a, b| a.depth.total_cmp(&b.depth)))
}

/// Follows the edge of the mate's tip through each of one gear's sections. `working` is the flanks' own gap.
fn on_a_fillet(
    gears: &[BevelGear; 2],
    mating: &MeetingCones,
    own: usize,
    flank: Flank,
    working: f64,
) -> Result<Vec<Strike>> {
    let (teeth, mate) = (&gears[own].teeth, &gears[1 - own].teeth);
    let corners: [_; SECTIONS] = std::array::from_fn(|i| mate.samples[i].1.side(flank).top());
    let edge = [
        corners.map(|corner| corner.across),
        corners.map(|corner| corner.height),
    ]
    .map(|table| Interpolant::through(mate.stations, table));
    let corner_at = |station: f64, roll: f64| {
        let turn = mating
            .angles(flank, roll)
            .map(|angle| Isometry3::rotation(angle * Vector3::z()));
        let placed = turn[own].inverse() * to_the_mate(mating, 1 - own) * turn[1 - own];
        let on_the_edge = |along: f64| {
            teeth.slicing.locate(
                flank,
                &(placed
                    * mate.slicing.position(
                        flank,
                        along,
                        Point::new(edge[0].at(along), edge[1].at(along)),
                    )),
            )
        };
        // The two gears' back cones are within a hair of each other, so one correction finds the place.
        on_the_edge(
            (2.0 * station - on_the_edge(station).0).clamp(mate.stations[0], mate.stations[1]),
        )
        .1
    };
    let mut strikes = Vec::new();
    for (station, tooth) in &teeth.samples {
        let (side, scale) = (tooth.side(flank), mating.pair.mean() / station);
        let gap = |roll: f64| match corner_at(*station, roll) {
            corner if corner.y > tooth.tip_height() => f64::INFINITY,
            corner => scale * (corner.x - side.at_height(corner.y).across),
        };
        let (middle, reach) = (
            mating.pitch_roll(flank) - mating.lead(*station),
            1.5 * mating.frame().pitch,
        );
        let (roll, gap) = least(gap, middle - reach, middle + reach, TIP_STEPS, 0.0)?;
        let height = corner_at(*station, roll).y;
        if side.flank().is_none_or(|[foot, _]| height < foot.height) {
            strikes.push(Strike {
                own,
                depth: (working - gap) / scale * side.at_height(height).normal.x,
                station: *station,
                height,
            });
        }
    }
    Ok(strikes)
}

/// Which gear's shaft, where it runs on towards the apex, meets the other gear or the other shaft.
pub fn shaft_in_the_way(gears: &[BevelGear; 2], mating: &MeetingCones) -> Option<usize> {
    (0..2).find(|&own| {
        let (blank, mate) = (&gears[own].blank, silhouette(&gears[1 - own]));
        let Some(shaft) = blank.shaft.filter(|shaft| shaft.lengths[0] > 0.0) else {
            return false;
        };
        // Two bodies of revolution whose axes meet go deepest into each other in the plane of those axes.
        let sides = spaced(blank.faces[0], blank.ends()[0], SHAFT_STEPS)
            .flat_map(|z| [(-shaft.radius, z), (shaft.radius, z)]);
        let end = spaced(-shaft.radius, shaft.radius, SHAFT_STEPS).map(|x| (x, blank.ends()[0]));
        sides
            .chain(end)
            .map(|(x, z)| to_the_mate(mating, own) * Point3::new(x, 0.0, z))
            .any(|seen| mate.contains(Point::new(seen.x.hypot(seen.y), seen.z)))
    })
}

/// The `(radius, z)` that a gear sweeps as it turns, with its bore filled.
fn silhouette(BevelGear { teeth, blank, .. }: &BevelGear) -> BezPath {
    let face = |side: usize| {
        let mut points = vec![Point::new(blank.edge(side), blank.faces[side])];
        for step in blank.steps(side) {
            points.extend([
                Point::new(step.radius, points[points.len() - 1].y),
                Point::new(step.radius, step.z),
            ]);
        }
        points.push(Point::new(0.0, blank.ends()[side]));
        points
    };
    let tips = [teeth.top.from, teeth.top.to].map(|corner| teeth.slicing.meridian(corner));
    let outline = face(0).into_iter().rev().chain(tips).chain(face(1));
    outline
        .enumerate()
        .map(|(i, point)| {
            if i == 0 {
                PathEl::MoveTo(point)
            } else {
                PathEl::LineTo(point)
            }
        })
        .chain([PathEl::ClosePath])
        .collect()
}
