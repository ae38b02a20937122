//! A cylindrical tool rolling on a face gear, seen on one of the gear's back cones. At right angles that is a cylinder.
//!
//! Each flank is worked out in a mirror of its own, as the drive flank. A tool point lies `u` to the side of its own
//! axis and `w` below it, and `g` is the angle down to its normal. It touches where the tool's turn and the gear's move
//! it equally fast along that normal. That has no closed form, and two solutions, to either side of a peak.
//! `docs/methods.md` names the paper.

use crate::dual::Dual;
use crate::envelope::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::numeric::{root, root_within};
use crate::profile::{Flank, Frame, MovingPoint, Piece, ProfilePoint, Tooth};
use crate::work;
use kurbo::{Point, Vec2};
use nalgebra::{Point3, Vector3};

/// How far to the side, over its radius, a section is followed truly. Beyond that it is carried on as a surface that
/// never closes, so that every tool point meets it. The tool must be out of the blank by then.
pub const SPAN: f64 = 1.0 / 1.2;
/// That surface bends away by no more than its slope times this part of the radius, which keeps it off the axis.
const FADE: f64 = 0.2;
/// The least part of its pitch radius that a section is taken to have, far outside the blank.
const NARROWEST: f64 = 0.3;
/// Radians: the peak lies within the first of square to the plane of the axes, and both solutions within the second.
const PEAK_WITHIN: f64 = 1.5;
const SOLUTIONS_WITHIN: f64 = 2.3;
/// Parts of the radius. Where the equation falls more slowly than the first it is near its peak, and is bracketed.
/// Its fall is kept the second off zero, since the rates are divided by it.
const NEAR_THE_PEAK: f64 = 1e-2;
const LEAST_FALL: f64 = 1e-12;
/// Radians. After a Newton step this small only rounding noise is left.
const SETTLED: f64 = 3e-8;
const NEWTON_STEPS: usize = 8;
/// The cosine of a slope that is just inside [`SOLUTIONS_WITHIN`].
const LEAST_COSINE: f64 = -0.666;

/// How the axis of a tool or a pinion lies to the gear's.
#[derive(Clone, Copy, Debug)]
pub struct Lie {
    /// Of the shaft angle.
    pub sin: f64,
    pub cos: f64,
    /// How far it passes the gear's axis, on the +Y side, mm.
    pub offset: f64,
    /// The tangent of its helix angle.
    pub helix: f64,
}

impl Lie {
    /// Whether the two flanks differ.
    pub fn has_a_hand(self) -> bool {
        self.offset != 0.0 || self.helix != 0.0
    }

    /// In the mirror of one `flank`.
    pub fn for_the(self, flank: Flank) -> Self {
        Self {
            offset: flank.sign() * self.offset,
            helix: flank.sign() * self.helix,
            ..self
        }
    }

    /// How much further from the gear's axis than from its plane `x = 0` a section is, `aside` from the plane of that
    /// axis, where it would otherwise have this `radius`.
    #[inline(always)]
    pub fn sag<const N: usize>(self, aside: Dual<N>, radius: Dual<N>) -> Dual<N> {
        let bend = 2.0 * self.cos * self.cos - 1.0;
        let beyond = aside * aside.value.signum() - SPAN * radius;
        if beyond.value <= 0.0 {
            return aside.squared() / (radius + (radius.squared() + bend * aside.squared()).sqrt());
        }
        let root = (1.0 + bend * SPAN * SPAN).sqrt();
        radius
            * (SPAN * SPAN / (1.0 + root)
                + SPAN / root * FADE * (1.0 - (-beyond / (FADE * radius)).exp()))
    }

    /// The same right under the tool's axis.
    pub fn sag_under_the_axis(self, radius: f64) -> f64 {
        self.sag::<0>(Dual::constant(self.offset), Dual::constant(radius))
            .value
    }
}

/// A tool's motion through one section of a face gear. Lengths are mm.
#[derive(Clone, Copy, Debug)]
pub struct ThroughSection {
    /// In this flank's mirror.
    pub lie: Lie,
    pub tool: Frame,
    /// The section's, laid flat.
    pub work: Frame,
    /// The section's on the pitch surface, and that at which the gear's pitch is the tool's.
    pub radius: f64,
    pub pitch_radius: f64,
    /// The height of the tool's axis over the pitch surface.
    pub axis: f64,
    /// The azimuth from which `across` is measured, in this flank's mirror.
    pub middle: f64,
}

/// A tool point about its own axis: the normal's lever, and the distance along the normal from its foot.
#[derive(Clone, Copy)]
struct Arm<const N: usize> {
    lever: Dual<N>,
    length: Dual<N>,
}

/// A point of the tool's plane, on the section.
struct Pose<const N: usize> {
    /// In the gear's frame.
    x: Dual<N>,
    y: Dual<N>,
    /// As in [`Lie::sag`].
    sag: Dual<N>,
    /// Over the pitch surface.
    height: Dual<N>,
}

/// The sine and the cosine of a `direction` that turns at a `rate` with the variable `index`.
#[inline(always)]
fn turning<const N: usize>(direction: Vec2, index: usize, rate: f64) -> (Dual<N>, Dual<N>) {
    (
        Dual::varying(direction.y, index, rate * direction.x),
        Dual::varying(direction.x, index, -rate * direction.y),
    )
}

impl ThroughSection {
    fn tool_radius(&self) -> f64 {
        1.0 / self.tool.centrode.curvature
    }

    /// The radians by which the tool's section turns for each mm along its axis.
    fn twist(&self) -> f64 {
        self.lie.helix * self.tool.centrode.curvature
    }

    fn arm<const N: usize>(&self, point: &MovingPoint<N>) -> Arm<N> {
        let (radius, [along, up]) = (point.height + self.tool_radius(), point.normal);
        Arm {
            lever: radius
                * Dual {
                    value: along.value.max(0.0),
                    ..along
                },
            length: radius * up,
        }
    }

    fn still<const N: usize>(&self, point: &ProfilePoint) -> Arm<N> {
        self.arm(
            &ProfilePoint {
                speed: 0.0,
                turn: 0.0,
                ..*point
            }
            .moving(self.tool.centrode),
        )
    }

    #[inline(always)]
    fn pose<const N: usize>(&self, u: Dual<N>, w: Dual<N>) -> Pose<N> {
        let (lie, y, level) = (self.lie, u + self.lie.offset, self.axis - w);
        let radius = self.radius + level * lie.cos;
        let sag = lie.sag(y, radius.clamp(NARROWEST * self.radius, f64::INFINITY));
        Pose {
            x: radius - sag * (lie.sin * lie.sin),
            y,
            sag,
            height: level + sag * lie.cos,
        }
    }

    /// With the normal turned to the slope of this sine and cosine.
    #[inline(always)]
    fn turned<const N: usize>(
        &self,
        Arm { lever, length }: Arm<N>,
        (sin, cos): (Dual<N>, Dual<N>),
    ) -> Pose<N> {
        self.pose(length * cos - lever * sin, length * sin + lever * cos)
    }

    /// The point of the tool's plane that all normals in contact pass through, as `(u, w)`, times the third figure.
    #[inline(always)]
    fn pitch_point<const N: usize>(&self, sag: Dual<N>, y: Dual<N>) -> [Dual<N>; 3] {
        let Lie {
            sin, cos, offset, ..
        } = self.lie;
        let ratio = self.pitch_radius * self.tool.centrode.curvature;
        [
            Dual::constant(-cos * offset),
            (self.radius + self.axis * cos) - sag * (sin * sin),
            (ratio + cos) - y * (sin * self.twist()),
        ]
    }

    /// The equation of meshing: how much faster the gear moves along the normal than the tool does.
    fn excess<const N: usize>(&self, arm: Arm<N>, slope: Dual<N>) -> Dual<N> {
        self.excess_by(arm, slope.sin_cos())
    }

    /// The same from the slope's sine and cosine.
    #[inline(always)]
    fn excess_by<const N: usize>(&self, arm: Arm<N>, (sin, cos): (Dual<N>, Dual<N>)) -> Dual<N> {
        let pose = self.turned(arm, (sin, cos));
        let [u, w, scale] = self.pitch_point(pose.sag, pose.y);
        w * cos - u * sin - arm.lever * scale
    }

    /// The slope at which the two branches would join, and the excess there, which is its greatest.
    fn peak(&self, arm: Arm<1>) -> Result<(f64, f64)> {
        let at = |slope: f64| self.excess(arm, Dual::varying(slope, 0, 1.0));
        let [low, high] = [-PEAK_WITHIN, PEAK_WITHIN].map(|slope| (slope, at(slope).slopes[0]));
        let slope = root_within(|slope| at(slope).slopes[0], low, high, 1e-12)?;
        Ok((slope, at(slope).value))
    }

    /// The cosine and the sine of the `g` at which a point touches; for one that never does, at which it comes nearest.
    fn slope(&self, point: &ProfilePoint, branch: f64) -> Result<Vec2> {
        let arm = self.still::<1>(point);
        if let Some(slope) = self.slope_clear_of_the_peak(arm, branch) {
            return Ok(slope);
        }
        let (peak, excess) = (self.peak(arm)?, |slope: f64| {
            self.excess(arm, Dual::constant(slope)).value
        });
        if peak.1 > 0.0 {
            root(
                excess,
                peak,
                (branch * SOLUTIONS_WITHIN, excess(branch * SOLUTIONS_WITHIN)),
            )
            .map(Vec2::from_angle)
        } else {
            Ok(Vec2::from_angle(peak.0))
        }
    }

    /// For a section that is flat: the direction of the slope at the peak, the cosine of the angle from there to either solution, and the
    /// equation's second derivative at those.
    #[inline(always)]
    fn as_if_flat(&self, arm: Arm<1>) -> (Vec2, f64, f64) {
        let (lever, lean) = (
            arm.lever.value,
            arm.lever.value * self.lie.sin * self.twist(),
        );
        let [u, w, scale] = self
            .pitch_point::<0>(
                Dual::constant(self.lie.sag_under_the_axis(self.radius)),
                Dual::constant(self.lie.offset),
            )
            .map(|part| part.value);
        let wave = Vec2::new(w + lean * arm.length.value, -u - lean * lever);
        let inverse = wave.hypot2().sqrt().recip();
        (inverse * wave, lever * scale * inverse, -lever * scale)
    }

    /// By Halley's method, from there. The slope is turned as a direction, since angles would take longer than all the rest.
    fn slope_clear_of_the_peak(&self, arm: Arm<1>, branch: f64) -> Option<Vec2> {
        let (peak, cosine, bend) = self.as_if_flat(arm);
        let cosine = cosine.min(1.0);
        let mut slope = cosine * peak + branch * (1.0 - cosine * cosine).sqrt() * peak.turn_90();
        for _ in 0..NEWTON_STEPS {
            let Dual {
                value,
                slopes: [rate],
            } = self.excess_by(arm, turning(slope, 0, 1.0));
            if -branch * rate < NEAR_THE_PEAK * self.radius || slope.x < LEAST_COSINE {
                return None;
            }
            // The tangent of half the step, with the bend that the equation would have on a flat section.
            let (square, rise) = (rate * rate, -value * rate);
            let run = 2.0 * square - (value * bend).min(square).max(-square);
            slope = ((run * run - rise * rise) * slope + 2.0 * rise * run * slope.turn_90())
                / (run * run + rise * rise);
            if 2.0 * rise.abs() < SETTLED * run {
                return Some(slope);
            }
        }
        None
    }

    /// The point that a `tool`'s point leaves at a `slope`, with the tool's roll and the normal out of the tool.
    #[inline(always)]
    fn made<const N: usize>(
        &self,
        tool: &MovingPoint<N>,
        (sin, cos): (Dual<N>, Dual<N>),
    ) -> (MovingPoint<N>, Dual<N>, Pose<N>, [Dual<N>; 3]) {
        let (lie, arm) = (self.lie, self.arm(tool));
        let pose = self.turned(arm, (sin, cos));
        let along = (self.radius - self.pitch_radius) / lie.sin - pose.sag * lie.sin;
        // From straight down to the point, about the tool's axis. Only a slope past square can make that half a turn.
        let round = match cos.value > 0.0 {
            true => (arm.length * cos - arm.lever * sin).atan2(arm.length * sin + arm.lever * cos),
            false => arm.length.atan2(arm.lever) - sin.atan2(cos),
        };
        // Of the tool's section at the pitch point.
        let roll = self.tool_radius() * round - tool.across - along * lie.helix;
        let axial = -arm.lever * self.twist();
        let normal = [
            axial * lie.sin - sin * lie.cos,
            cos,
            -(sin * lie.sin + axial * lie.cos),
        ];
        let radius =
            (self.radius + pose.height * lie.cos).clamp(NARROWEST * self.radius, f64::INFINITY);
        let outwards = (pose.x * normal[0] + pose.y * normal[1]) / radius;
        let made = MovingPoint {
            across: self.radius
                * ((roll + 0.5 * self.tool.pitch) / self.pitch_radius - pose.y.atan2(pose.x)
                    + self.middle),
            height: pose.height,
            normal: [
                arm.lever * (self.pitch_radius * self.tool.centrode.curvature) / radius,
                -(outwards * lie.cos + normal[2] * lie.sin),
            ],
        };
        (made, roll, pose, normal)
    }

    /// The `(across, height)` that a `tool`'s point leaves in its usual meshing. NaN if that is not solved.
    pub fn place(&self, tool: &ProfilePoint) -> Point {
        work::add(3 * work::POINT);
        let slope = self.slope(tool, 1.0).unwrap_or(Meshing::UNSOLVED.direction);
        let (made, ..) = self.made::<0>(&tool.moving(self.tool.centrode), turning(slope, 0, 0.0));
        Point::new(made.across.value, made.height.value)
    }

    /// Where a `tool`'s point is at a `slope` in this flank's mirror, and its unit normal out of the tool.
    pub fn in_space(&self, tool: &ProfilePoint, slope: Vec2) -> (Point3<f64>, Vector3<f64>) {
        let (_, _, pose, normal) =
            self.made::<0>(&tool.moving(self.tool.centrode), turning(slope, 0, 0.0));
        let z = (pose.height.value
            - (self.radius - self.pitch_radius) * self.lie.cos / self.lie.sin.powi(2))
            * self.lie.sin;
        (
            Point3::new(pose.x.value, pose.y.value, z),
            Vector3::from(normal.map(|part| part.value)).normalize(),
        )
    }

    /// Where a point `(w, u)` of the tool's plane crosses the section: its azimuth and its height.
    pub fn seen(&self, point: Point) -> [f64; 2] {
        let pose = self.pose::<0>(Dual::constant(point.y), Dual::constant(point.x));
        [pose.y.atan2(pose.x), pose.height].map(|part| part.value)
    }

    /// The section's [sag](Lie::sag) there.
    pub fn sag_at(&self, point: Point) -> f64 {
        self.pose::<0>(Dual::constant(point.y), Dual::constant(point.x))
            .sag
            .value
    }
}

impl Motion for ThroughSection {
    fn work(&self) -> Frame {
        self.work
    }

    /// With both an offset and a cone, these are not the same in all sections.
    fn levels(&self, tool: &Tooth) -> [f64; 2] {
        [tool.tip_height(), tool.root_height()].map(|height| match self.lie.offset * self.lie.cos {
            0.0 => self.axis - self.tool_radius() - height,
            _ => {
                self.place(&ProfilePoint {
                    across: 0.0,
                    height,
                    normal: Vec2::new(0.0, 1.0),
                    speed: 0.0,
                    turn: 0.0,
                })
                .y
            }
        })
    }

    fn branches(&self, piece: &Piece) -> Result<Vec<Branch>> {
        Branch::pairs(piece, |point| {
            // Only the sign counts, and most points show theirs without a search for the peak.
            let arm = self.still(point);
            let at_least = self
                .excess_by(arm, turning(self.as_if_flat(arm).0, 0, 0.0))
                .value;
            let greatest = if at_least > NEAR_THE_PEAK * self.radius {
                at_least
            } else {
                self.peak(arm)?.1
            };
            Ok(2.0 * greatest / self.radius)
        })
    }

    /// The working pressure angle is `g`.
    fn meshing(&self, tool: ProfilePoint, branch: f64) -> Meshing {
        // It solves an equation where a rolling motion has a formula.
        work::add(5 * work::POINT);
        let Ok(slope) = self.slope(&tool, branch) else {
            return Meshing::UNSOLVED;
        };
        let [by_the_tool, by_the_slope] = self
            .excess_by::<2>(
                self.arm(&tool.moving(self.tool.centrode)),
                turning(slope, 1, 1.0),
            )
            .slopes;
        let angle_rate = by_the_tool / (branch * by_the_slope.abs().max(LEAST_FALL * self.radius));
        let moving = tool.moving::<1>(self.tool.centrode);
        let (made, roll, pose, _) = self.made(&moving, turning(slope, 0, angle_rate));
        let [u, w, scale] = self.pitch_point(pose.sag, pose.y).map(|part| part.value);
        Meshing {
            tool,
            work: made.point(self.work.centrode, [1.0]),
            roll: roll.value,
            roll_rate: roll.slopes[0],
            distance: self.arm(&moving).length.value - slope.dot(Vec2::new(u, w)) / scale,
            direction: slope,
            angle_rate,
        }
    }
}
