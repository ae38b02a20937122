//! A crown gear rolling on a pitch cone, seen on one back cone.
//!
//! The crown gear's pitch plane touches the cone along the pitch line, and that line is the axis about which the two
//! turn against each other. So a point of the crown gear cuts when its normal meets the pitch line.
//!
//! Each flank is worked out in a mirror of its own, as the one at the greater azimuth. The crown gear's tooth is
//! given as a rack's, with its datum line in the pitch plane.

use super::cones::{PitchCone, Spiral};
use crate::dual::Dual;
use crate::envelope::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::profile::{Centrode, Frame, MovingPoint, Piece, ProfilePoint, Tooth};
use crate::work;
use kurbo::Vec2;

/// A sine is kept this far inside 1. Only points that are far outside the blank come near it.
const STEEPEST: f64 = 0.999;
/// After a step of this part of the cone distance a point's sphere is so near that its tangent bridges the rest.
const SETTLED: f64 = 3e-4;
const MOST_STEPS: usize = 30;
/// A sphere's miss grows with it at a rate of about 1. A step is never longer than this rate would make it.
const LEAST_SLOPE: f64 = 0.5;

/// How one side of the crown gear's tooth runs across the face.
#[derive(Clone, Copy, Debug)]
pub enum Lengthwise {
    /// Towards the apex. The rack is the tooth on the cylinder of this radius, unrolled.
    Straight(f64),
    /// Round a face mill's axis. The rack is the blade.
    Milled(Blade),
}

/// Lengths are mm, in the pitch plane.
#[derive(Clone, Copy, Debug)]
pub struct Blade {
    /// 1 if it cuts a concave flank, and -1 if a convex one.
    hollow: f64,
    radius: f64,
    /// From the apex to the mill's axis.
    reach: f64,
    /// Half the thickness of the work's tooth, square to it in the middle of the face.
    half_thickness: f64,
    /// The longitude that is left when the angle at the mill's axis is taken off.
    bearing: f64,
}

impl Blade {
    /// The blade whose trace passes the `mean` cone distance at the spiral angle.
    pub fn new(spiral: Spiral, hollow: f64, mean: f64, half_thickness: f64) -> Self {
        let (radius, (sin, cos)) = (
            spiral.radius + if hollow > 0.0 { spiral.mismatch } else { 0.0 },
            spiral.angle.abs().sin_cos(),
        );
        let axis = Vec2::new(mean - radius * sin, radius * cos);
        Self {
            hollow,
            radius,
            reach: axis.hypot(),
            half_thickness,
            bearing: hollow * axis.atan2() + half_thickness / (mean * cos),
        }
    }

    /// From the mill's axis to a point at which the work's tooth is `half` thick.
    fn arm<const N: usize>(&self, half: Dual<N>) -> Dual<N> {
        self.radius - self.hollow * (half - self.half_thickness)
    }
}

/// One side of the crown gear's teeth, and the cone that it rolls on.
#[derive(Clone, Copy, Debug)]
pub struct CrownSide {
    pub cone: PitchCone,
    pub lengthwise: Lengthwise,
    /// The rack's.
    pub pitch: f64,
}

/// A point of the crown gear at the instant at which it cuts, with the pitch line in the plane `y = 0`.
pub struct Incision<const N: usize> {
    /// In the work's frame. The normal points out of its metal, and need not be of unit length.
    pub position: [Dual<N>; 3],
    pub normal: [Dual<N>; 3],
    pub radius: Dual<N>,
    /// Above the pitch cone.
    pub height: Dual<N>,
    /// From the crown gear's axis.
    flat: Dual<N>,
    /// Where its normal meets the pitch plane, seen from the apex: along its own meridian, and across that.
    foot: [Dual<N>; 2],
    half: Dual<N>,
}

impl<const N: usize> Incision<N> {
    /// Without its rates.
    #[inline(always)]
    pub fn still(&self) -> Incision<0> {
        let still = |dual: Dual<N>| Dual::constant(dual.value);
        Incision {
            position: self.position.map(still),
            normal: self.normal.map(still),
            radius: still(self.radius),
            height: still(self.height),
            flat: still(self.flat),
            foot: self.foot.map(still),
            half: still(self.half),
        }
    }

    /// The normal's parts away from the axis, round it, and along it.
    pub fn polar_normal(&self) -> [Dual<N>; 3] {
        let ([x, y, _], [nx, ny, nz]) = (self.position, self.normal);
        [
            (x * nx + y * ny) / self.radius,
            (x * ny - y * nx) / self.radius,
            nz,
        ]
    }
}

impl CrownSide {
    /// The point of the rack `tool` that lies on the `sphere` about the apex.
    #[inline(always)]
    pub fn incision<const N: usize>(&self, tool: &MovingPoint<N>, sphere: Dual<N>) -> Incision<N> {
        let (half, depth, [across, up]) =
            (0.5 * self.pitch - tool.across, tool.height, tool.normal);
        // In the crown gear's frame: outwards, round its axis, and towards the work's tips.
        let (flat, above, normal) = match &self.lengthwise {
            Lengthwise::Straight(outer) => {
                let scale = sphere / (depth.squared() + outer * outer).sqrt();
                (
                    scale * *outer,
                    -scale * depth,
                    [depth * up / *outer, across, up],
                )
            }
            Lengthwise::Milled(blade) => {
                let (flat, arm) = ((sphere.squared() - depth.squared()).sqrt(), blade.arm(half));
                let sin = ((flat.squared() + arm.squared() - blade.reach * blade.reach)
                    / (2.0 * flat * arm))
                    .clamp(-STEEPEST, STEEPEST);
                (
                    flat,
                    -depth,
                    [
                        -blade.hollow * sin * across,
                        (1.0 - sin.squared()).sqrt() * across,
                        up,
                    ],
                )
            }
        };
        let foot = [flat * normal[2] - normal[0] * above, -normal[1] * above];
        let length = foot[0].hypot(foot[1]);
        let (cos, sin) = (foot[0] / length, foot[1] / length);
        let cone = self.cone;
        let in_the_work = |along: Dual<N>, aside: Dual<N>, up: Dual<N>| {
            [
                along * cone.sin + up * cone.cos,
                aside,
                along * cone.cos - up * cone.sin,
            ]
        };
        let position = in_the_work(flat * cos, -flat * sin, above);
        let normal = in_the_work(
            normal[0] * cos + normal[1] * sin,
            normal[1] * cos - normal[0] * sin,
            normal[2],
        );
        let radius = position[0].hypot(position[1]);
        Incision {
            position,
            normal,
            radius,
            height: radius * cone.cos - position[2] * cone.sin,
            flat,
            foot,
            half,
        }
    }

    /// Of the point on the crown gear, from the middle of its space: the work's tooth.
    pub fn longitude<const N: usize>(&self, incision: &Incision<N>) -> Dual<N> {
        match &self.lengthwise {
            Lengthwise::Straight(outer) => incision.half / *outer,
            Lengthwise::Milled(blade) => {
                let (flat, arm) = (incision.flat, blade.arm(incision.half));
                let cos = (flat.squared() + blade.reach * blade.reach - arm.squared())
                    / (2.0 * blade.reach * flat);
                blade.bearing
                    + blade.hollow
                        * (cos.clamp(-1.0 + f64::EPSILON, 1.0 - f64::EPSILON).asin()
                            - std::f64::consts::FRAC_PI_2)
            }
        }
    }

    /// How far the crown gear has turned back to bring the point into the cut, radians.
    pub fn turn<const N: usize>(&self, incision: &Incision<N>) -> Dual<N> {
        self.longitude(incision) + incision.foot[1].atan2(incision.foot[0])
    }

    /// Of the point that it leaves on the work.
    pub fn azimuth<const N: usize>(&self, incision: &Incision<N>) -> Dual<N> {
        incision.position[1].atan2(incision.position[0]) + self.turn(incision) / self.cone.sin
    }

    /// The same as [`incision`](Self::incision), without rates.
    #[inline(always)]
    pub fn at(&self, tool: &ProfilePoint, sphere: f64) -> Incision<0> {
        self.incision(&tool.moving(Centrode::LINE), Dual::constant(sphere))
    }
}

/// One side's motion through the back cone at one cone distance.
#[derive(Clone, Copy, Debug)]
pub struct OnBackCone {
    pub side: CrownSide,
    pub station: f64,
    pub frame: Frame,
    /// The azimuth from which `across` is measured, in this side's mirror.
    pub middle: f64,
    /// A height that is well clear of the blank. From there on the section follows a sphere, so that every point of
    /// the tool meets it.
    pub clear: f64,
}

impl OnBackCone {
    /// How far a `sphere` lies beyond the section, at the height that a point cuts there.
    fn miss<const N: usize>(&self, incision: &Incision<N>, sphere: Dual<N>) -> Dual<N> {
        sphere
            - (incision.height.clamp(-self.clear, self.clear).squared()
                + self.station * self.station)
                .sqrt()
    }

    /// Nearly the sphere on which a tool's point cuts the section.
    fn sphere(&self, tool: &ProfilePoint) -> Option<f64> {
        let still = ProfilePoint {
            speed: 0.0,
            turn: 0.0,
            ..*tool
        }
        .moving::<1>(Centrode::LINE);
        let mut sphere = (self.station * self.station + tool.height * tool.height).sqrt();
        for _ in 0..MOST_STEPS {
            let varying = Dual::varying(sphere, 0, 1.0);
            let incision = self.side.incision(&still, varying);
            let miss = self.miss(&incision, varying);
            let step = miss.value / miss.slopes[0].max(LEAST_SLOPE);
            sphere -= step;
            // Where the section is no longer a cone the miss has a kink, which no tangent bridges.
            let is_smooth = (incision.height.value.abs() - self.clear).abs() > 0.1 * self.clear;
            if step.abs()
                < if is_smooth {
                    SETTLED
                } else {
                    SETTLED * SETTLED
                } * self.station
            {
                return Some(sphere);
            }
        }
        None
    }
}

impl Motion for OnBackCone {
    fn work(&self) -> Frame {
        self.frame
    }

    fn levels(&self, tool: &Tooth) -> [f64; 2] {
        let scale = match self.side.lengthwise {
            Lengthwise::Straight(outer) => self.station / outer,
            Lengthwise::Milled(_) => 1.0,
        };
        [-scale * tool.tip_height(), -scale * tool.root_height()]
    }

    /// A normal meets the pitch plane once. A tool that overhangs, on which it may not, is refused.
    fn branches(&self, _: &Piece) -> Result<Vec<Branch>> {
        Ok(vec![Branch::WHOLE])
    }

    fn meshing(&self, tool: ProfilePoint, _: f64) -> Meshing {
        work::add(5 * work::POINT);
        let Some(sphere) = self.sphere(&tool) else {
            return Meshing::UNSOLVED;
        };
        let (sphere, cone) = (Dual::varying(sphere, 1, 1.0), self.side.cone);
        let incision = self
            .side
            .incision::<2>(&tool.moving(Centrode::LINE), sphere);
        let Dual {
            value: miss,
            slopes: [by_the_tool, by_the_sphere],
        } = self.miss(&incision, sphere);
        let bridged = |dual: Dual<2>| dual - dual.slopes[1] * miss / by_the_sphere.max(LEAST_SLOPE);
        let rates = [1.0, -by_the_tool / by_the_sphere];

        let ([outwards, round, axial], turn) = (incision.polar_normal(), self.side.turn(&incision));
        let azimuth = incision.position[1].atan2(incision.position[0]) + turn / cone.sin;
        let made = MovingPoint {
            across: (bridged(azimuth) - self.middle) * (self.station * cone.sin),
            height: bridged(incision.height),
            normal: [round, outwards * cone.cos - axial * cone.sin].map(bridged),
        };
        let [x, y, z] = incision.normal;
        let (pressure, roll) = (
            (x * cone.cos - z * cone.sin)
                .along(rates)
                .direction(y.along(rates)),
            -self.station * bridged(turn).along(rates),
        );
        Meshing {
            tool,
            work: made.point(self.frame.centrode, rates),
            roll: roll.value,
            roll_rate: roll.slopes[0],
            distance: tool.height / tool.normal.y.max(f64::EPSILON),
            direction: pressure.0,
            angle_rate: pressure.1,
        }
    }
}
