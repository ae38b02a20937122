//! One working flank of a bevel gear for the contact solver: as a patch, and as a probe.
//!
//! Its points are exact. Its foot and its top are polynomials through those of the gear's sections.

use super::cutting::Generating;
use super::motion::{CrownSide, Incision};
use super::{BevelGear, SECTIONS};
use crate::contact::Gap;
use crate::dual::Dual;
use crate::error::Result;
use crate::numeric::{Interpolant, SurfaceTable, lerp};
use crate::profile::{Centrode, Flank, Side};
use crate::work;
use kurbo::{Point, Vec2};
use nalgebra::Point3;
use std::cell::Cell;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// The part of the cone distance to which a probe's height is met. The rest is bridged along the tangent.
const MET: f64 = 1e-8;
const MOST_STEPS: usize = 60;
/// The part of the cone distance by which a tabled point may be off: some fifty last digits.
const TABLED: f64 = 1e-14;
/// The heights over its foot, in heights of the flank, up to which the depths on the tool are tabled.
const TABLED_UP_TO: f64 = 1.2;
/// The least part of a normal that is taken to point round the axis.
const LEAST_LEAN: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct BevelFlank {
    pass: Arc<Generating>,
    flank: Flank,
    /// The crown gear's flank alone.
    tool: Side,
    /// By the station: the heights of the foot and of the top, and those on the tool that make them.
    edges: [Interpolant<SECTIONS>; 2],
    makers: [Interpolant<SECTIONS>; 2],
    /// As [`in_the_mirror`](Self::in_the_mirror) gives them.
    points: Arc<SurfaceTable<3>>,
    /// Where a probe's search starts: see [`likely_depth`](Self::likely_depth).
    depths: Arc<SurfaceTable<1>>,
}

/// A depth on the tool, the height that it cuts, and how fast that changes with it.
#[derive(Clone, Copy)]
struct LastDepth {
    depth: f64,
    height: f64,
    slope: f64,
}

impl LastDepth {
    /// On the pitch cone.
    const FIRST: Self = Self {
        depth: 0.0,
        height: 0.0,
        slope: -1.0,
    };

    fn depth_for(self, height: f64) -> f64 {
        self.depth + (height - self.height) / self.slope
    }
}

impl BevelFlank {
    /// `None` if some section has no working flank.
    pub fn new(gear: &BevelGear, flank: Flank) -> Result<Option<Self>> {
        let (crown, sharp) = (&gear.pass.crown, &gear.pass.crown.sharp[flank as usize]);
        let Some(tool) = sharp
            .flank()
            .and_then(|[foot, top]| sharp.between(foot.height, top.height))
        else {
            return Ok(None);
        };
        let (mut edges, mut makers) = ([[0.0; SECTIONS]; 2], [[0.0; SECTIONS]; 2]);
        for (i, (station, tooth)) in gear.teeth.samples.iter().enumerate() {
            let Some(ends) = tooth.side(flank).flank().filter(|_| tooth.has_flanks()) else {
                return Ok(None);
            };
            [edges[0][i], edges[1][i]] = ends.map(|end| end.height);
            [makers[0][i], makers[1][i]] = crown
                .makers(&tool, flank, *station, ends.map(|end| end.height))?
                .map(|made| made.tool.height);
        }
        let [edges, makers] = [edges, makers]
            .map(|tables| tables.map(|table| Interpolant::through(gear.teeth.stations, table)));
        Ok(Some(Self {
            pass: gear.pass.clone(),
            flank,
            tool,
            edges,
            makers,
            points: Arc::new(SurfaceTable::new(TABLED * gear.teeth.stations[1])),
            depths: Arc::new(SurfaceTable::new(0.5 * MET * gear.teeth.stations[0])),
        }))
    }

    /// The other side of a symmetric tooth.
    pub fn mirrored(&self) -> Self {
        Self {
            flank: Flank::Coast,
            ..self.clone()
        }
    }

    fn side(&self) -> &CrownSide {
        &self.pass.crown.sides[self.flank as usize]
    }

    /// The samples up the profile that show every dip of a gap.
    pub fn steps(&self) -> usize {
        (self
            .tool
            .pieces()
            .iter()
            .map(|piece| piece.steps)
            .sum::<usize>()
            / 3)
        .clamp(4, 24)
    }

    /// The heights of its foot and its top.
    pub fn heights(&self, station: f64) -> [f64; 2] {
        self.edges.each_ref().map(|edge| edge.at(station))
    }

    /// The point on the pitch cone at mid-face, as it cuts and as it drives.
    pub fn mean_point(&self) -> (Incision<0>, f64) {
        let incision = self
            .side()
            .at(&self.tool.at_height(0.0), self.pass.pair.mean());
        let azimuth = self.side().azimuth(&incision).value;
        (incision, azimuth)
    }

    /// The point at `u` from the foot to the top and `v` from the toe to the heel, on the tooth that is centred on +X.
    pub fn at(&self, at: [f64; 2]) -> Point3<f64> {
        let exact = |at: [f64; 2]| self.in_the_mirror(at);
        let [x, y, z] = self.points.at(at, exact).unwrap_or_else(|| exact(at));
        Point3::new(x, self.flank.sign() * y, z)
    }

    /// The same, worked out, and before a coast side is mirrored.
    fn in_the_mirror(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        work::add(3 * work::POINT);
        let (side, [toe, heel]) = (self.side(), self.pass.pair.stations);
        let station = lerp(toe, heel, v);
        // Towards its base cone a little of the gear takes much of the tool.
        let tool = self.tool.at_height(lerp(
            self.makers[0].at(station),
            self.makers[1].at(station),
            u * (1.7 - 0.7 * u),
        ));
        let on_the_back_cone =
            |height: f64| side.at(&tool, (station * station + height * height).sqrt());
        let incision = on_the_back_cone(on_the_back_cone(tool.height).height.value);
        let (radius, z) = (incision.radius.value, incision.position[2].value);
        let crowning = self
            .pass
            .crowning_at(radius * side.cone.sin + z * side.cone.cos)
            .0;
        let (sin, cos) = libm::sincos(side.turn(&incision).value / side.cone.sin - crowning);
        let [x, y, _] = incision.position.map(|part| part.value);
        [x * cos - y * sin, x * sin + y * cos, z]
    }

    /// The depth on the tool that makes a `(station, height)`, within what a probe's search accepts, where that is tabled.
    /// The flank's `foot` and its `top` are those of that station.
    fn likely_depth(&self, place: Point, [foot, top]: [f64; 2]) -> Option<f64> {
        let [toe, heel] = self.pass.pair.stations;
        // Beside a base cone the depth runs like a square root of the height.
        let exact = |[root, v]: [f64; 2]| {
            let (station, known) = (lerp(toe, heel, v), Cell::new(LastDepth::FIRST));
            let [foot, top] = self.heights(station);
            let height = lerp(foot, top, TABLED_UP_TO * root * root);
            let found = self.at_height(
                station.hypot(height),
                height,
                [-height, self.makers[0].at(station)],
                &known,
            );
            [found.map_or(f64::NAN, |_| known.get().depth_for(height))]
        };
        let part = (place.y - foot) / (TABLED_UP_TO * (top - foot));
        let at = [part.sqrt(), (place.x - toe) / (heel - toe)];
        self.depths.at(at, exact).map(|[depth]| depth)
    }

    /// Of the tooth that has turned by `angle` from +X. Gaps are arcs of this `radius`.
    pub fn probe(&self, angle: f64, radius: f64) -> impl Fn(&Point3<f64>) -> Gap + '_ {
        // Each point is near the one before, so a search that has no better start goes on from there.
        let known = Cell::new(LastDepth::FIRST);
        move |point| {
            let (side, [toe, heel]) = (self.side(), self.pass.pair.stations);
            let place = self.pass.crown.slicing.place_of(point.x, point.y, point.z);
            let (station, sphere) = (place.x.clamp(toe, heel), point.coords.norm());
            let ([foot, top], sag) = (self.heights(station), sphere / place.x.max(0.5 * toe));
            let beyond = [
                (place.y - top).max(foot - place.y),
                (toe - place.x).max(place.x - heel),
            ];
            // Far beyond an end, the flank is looked at on the nearest sphere that it is sure to reach.
            let sphere = sphere.clamp(0.9 * toe, 1.1 * heel);
            let guess = (self.likely_depth(place, [foot, top]))
                .unwrap_or_else(|| known.get().depth_for(place.y));
            let Some(incision) =
                self.at_height(sphere, place.y, [guess, self.makers[0].at(station)], &known)
            else {
                return Gap {
                    gap: f64::NAN,
                    beyond,
                };
            };
            let [outwards, round, axial] = incision.polar_normal().map(|part| part.value);
            let (from_the_axis, z) = (incision.radius.value, incision.position[2].value);
            let slope = (outwards * z - axial * from_the_axis)
                / (sphere * from_the_axis * round.max(LEAST_LEAN));
            let turn = side.turn(&incision).value / side.cone.sin
                - slope * sag * (place.y - incision.height.value)
                - self.pass.crowning_at(place.x).0;
            let (own, seen) = (
                Vec2::new(incision.position[0].value, incision.position[1].value),
                Vec2::new(point.x, self.flank.sign() * point.y),
            );
            let apart =
                libm::atan2(own.cross(seen), own.dot(seen)) - self.flank.sign() * angle - turn;
            Gap {
                gap: radius
                    * if apart.abs() < PI {
                        apart
                    } else {
                        (apart + PI).rem_euclid(TAU) - PI
                    },
                beyond,
            }
        }
    }

    /// The point of the flank on a `sphere` that is nearest to a `height`, from a `guess` at its depth on the tool.
    /// That makes no flank beyond `deepest`.
    fn at_height(
        &self,
        sphere: f64,
        height: f64,
        [guess, deepest]: [f64; 2],
        known: &Cell<LastDepth>,
    ) -> Option<Incision<0>> {
        let [mut low, mut high] = [
            self.tool.bottom().height,
            deepest.clamp(self.tool.bottom().height, self.tool.top().height),
        ];
        let (limits, mut depth) = ([low, high], guess.clamp(low, high));
        let mut were_tried = [false; 2];
        for _ in 0..MOST_STEPS {
            work::add(work::POINT);
            let tool = self.tool.at_height(depth);
            let incision = self
                .side()
                .incision::<1>(&tool.moving(Centrode::LINE), Dual::constant(sphere));
            let made = incision.height;
            // The deeper a point of the tool is, the lower it cuts.
            let (miss, slope) = (
                made.value - height,
                made.slopes[0] / (tool.speed * tool.normal.x),
            );
            *(if miss > 0.0 { &mut low } else { &mut high }) = depth;
            if miss.abs() < MET * sphere || high - low < f64::EPSILON * sphere {
                known.set(LastDepth {
                    depth,
                    height: made.value,
                    slope: slope.min(-LEAST_LEAN),
                });
                return Some(incision.still());
            }
            let (next, end) = (depth - miss / slope, usize::from(miss > 0.0));
            were_tried = [0, 1].map(|i| were_tried[i] || depth == limits[i]);
            depth = match [low, high][end] {
                _ if low < next && next < high => next,
                limit if limit == limits[end] && !were_tried[end] => limit,
                _ => 0.5 * (low + high),
            };
        }
        None
    }
}
