//! A spur tool rolling on a face gear, seen on one cylinder about the gear's axis.
//!
//! The axes meet at right angles. Unrolled, the cylinder shows a rack: `across` is arc length on
//! it, and `height` is along the gear's axis. A tool point lies `u` to the side of the plane of
//! the axes, `w` below its own axis, and `v` along that axis from the gear's. With `g` the angle
//! from the pitch plane down to its normal and `h` that normal's lever, it touches where
//! `h = ratio * v * cos g`. `docs/methods.md` names the paper.

use crate::envelope::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::numeric::{root, snapped};
use crate::profile::{Frame, Piece, ProfilePoint};
use crate::work;
use kurbo::Vec2;
use std::f64::consts::FRAC_PI_2;

/// The least span, as a part of the radius: the curve that carries the cylinder on divides by it.
const LEAST_SPAN: f64 = 1e-3;
/// Parts of the radius. The equation of meshing is met to within this at the ends of its bracket when the
/// point lies in the plane of the axes; and the rate that tells the branches apart is kept this far off zero.
const ROUNDING: f64 = 1e-12;

/// A spur tool's motion through one cylinder of a face gear.
#[derive(Clone, Copy, Debug)]
pub struct OnCylinder {
    radius: f64,
    /// The tool's teeth over the gear's.
    ratio: f64,
    /// Of the tool's reference circle.
    tool_radius: f64,
    /// The height of that circle over the pitch plane.
    offset: f64,
    /// The unrolled section's, and its pitch over the tool's.
    work: Frame,
    scale: f64,
    /// How far to the side the tool is still in the blank. Beyond that the cylinder is carried on as a
    /// curve that never closes, so that every tool point meets it, on two branches at most.
    span: f64,
}

/// A tool point about its own axis: the normal's lever, and the distance along the normal from its foot.
#[derive(Clone, Copy)]
struct Arm {
    lever: f64,
    length: f64,
}

/// A tool point turned until its normal has a given slope.
struct Pose {
    normal: Vec2,
    u: f64,
    w: f64,
    v: f64,
    /// `-dv / du` on the cylinder.
    lean: f64,
}

impl Pose {
    /// The rate at which `v cos g` falls with `g`. Its sign tells the two branches apart.
    fn fall(&self) -> f64 {
        self.v * self.normal.y - self.lean * self.w * self.normal.x
    }
}

impl OnCylinder {
    /// A spur `tool` on a face gear of `teeth`, on the cylinder of `radius`. The tool is in the
    /// blank only within `span` mm of the plane of the axes, which must be less than the radius.
    pub fn new(tool: Frame, teeth: u32, radius: f64, offset: f64, span: f64) -> Self {
        let (ratio, tool_radius) = (
            f64::from(tool.teeth) / f64::from(teeth),
            1.0 / tool.centrode.curvature,
        );
        let scale = ratio * radius / tool_radius;
        let work = Frame::rack(tool.pitch * scale, teeth);
        Self {
            radius,
            ratio,
            tool_radius,
            offset,
            work,
            scale,
            span: span.max(LEAST_SPAN * radius),
        }
    }

    /// A zero between two slopes, of a length that theory puts one on or between.
    fn zero(&self, length: impl Fn(f64) -> f64, a: (f64, f64), b: (f64, f64)) -> Result<f64> {
        let noise = if a.1 * b.1 > 0.0 {
            ROUNDING * self.radius
        } else {
            0.0
        };
        root(length, snapped(a, noise), snapped(b, noise))
    }

    fn arm(&self, point: &ProfilePoint) -> Arm {
        let radius = self.tool_radius + point.height;
        Arm {
            lever: radius * point.normal.x.max(0.0),
            length: radius * point.normal.y,
        }
    }

    /// `v` and `-dv / du` on the cylinder.
    fn axial(&self, u: f64) -> (f64, f64) {
        let inside = u.clamp(-self.span, self.span);
        let v = (self.radius * self.radius - inside * inside).sqrt();
        let fade = if u == inside {
            1.0
        } else {
            (-inside * (u - inside) / (v * v)).exp()
        };
        (v * fade, inside / v * fade)
    }

    /// The arc length on the cylinder at `u`, where it has `v`.
    fn arc(&self, u: f64, v: f64) -> f64 {
        let inside = u.clamp(-self.span, self.span);
        let edge = self.axial(inside).0;
        let beyond = if u == inside {
            0.0
        } else {
            (edge / v - 1.0) * edge / inside
        };
        self.radius * ((inside / self.radius).asin() + beyond)
    }

    fn pose(&self, Arm { lever, length }: Arm, slope: f64) -> Pose {
        let normal = Vec2::from_angle(slope);
        let (u, w) = (
            length * normal.x - lever * normal.y,
            length * normal.y + lever * normal.x,
        );
        let (v, lean) = self.axial(u);
        Pose {
            normal,
            u,
            w,
            v,
            lean,
        }
    }

    /// How far `v cos g` exceeds what the equation of meshing asks.
    fn excess(&self, arm: Arm, slope: f64) -> f64 {
        let pose = self.pose(arm, slope);
        pose.v * pose.normal.x - arm.lever / self.ratio
    }

    /// The slope at which the two branches would join, and the excess there, which is its greatest.
    fn peak(&self, arm: Arm) -> Result<(f64, f64)> {
        let (fall, lowest) = (
            |slope: f64| self.pose(arm, slope).fall(),
            arm.length.atan2(arm.lever),
        );
        let slope = self.zero(fall, (0.0, fall(0.0)), (lowest, fall(lowest)))?;
        Ok((slope, self.excess(arm, slope)))
    }

    /// Negative for a point that never touches.
    fn reach(&self, point: &ProfilePoint) -> Result<f64> {
        Ok(2.0 * self.peak(self.arm(point))?.1 / self.radius)
    }

    /// The `g` at which a point touches. It lies between those for the greatest and the least `v` that it can have.
    fn slope(&self, arm: Arm, branch: f64) -> Result<f64> {
        let excess = |slope: f64| self.excess(arm, slope);
        let on_plane = |v: f64| {
            let slope = branch * (arm.lever / (self.ratio * v)).min(1.0).acos();
            (slope, excess(slope))
        };
        let (outer, inner) = (
            on_plane(self.radius),
            on_plane(self.axial(arm.lever.hypot(arm.length)).0),
        );
        if inner.0 != 0.0 {
            return self.zero(excess, inner, outer);
        }
        let peak = self.peak(arm)?;
        let outer = if (outer.0 - peak.0) * branch > 0.0 {
            outer
        } else {
            (branch * FRAC_PI_2, -arm.lever)
        };
        if peak.1 > 0.0 {
            self.zero(excess, peak, outer)
        } else {
            Ok(peak.0)
        }
    }
}

impl Motion for OnCylinder {
    fn work(&self) -> Frame {
        self.work
    }

    fn levels(&self, tool: &crate::profile::Tooth) -> [f64; 2] {
        [
            self.offset - tool.tip_height(),
            self.offset - tool.root_height(),
        ]
    }

    fn rolling_height(&self) -> f64 {
        self.offset - (self.ratio * self.radius - self.tool_radius)
    }

    fn branches(&self, piece: &Piece) -> Result<Vec<Branch>> {
        Branch::pairs(piece, |point| self.reach(point))
    }

    /// The working pressure angle is `g`.
    fn meshing(&self, tool: ProfilePoint, branch: f64) -> Meshing {
        // It solves an equation where a rolling motion has a formula.
        work::add(5 * work::POINT);
        let (
            arm,
            Self {
                radius,
                ratio,
                tool_radius,
                ..
            },
        ) = (self.arm(&tool), *self);
        let Ok(slope) = self.slope(arm, branch) else {
            return Meshing::UNSOLVED;
        };
        let pose = self.pose(arm, slope);
        let Pose {
            normal: direction,
            u,
            w,
            v,
            lean,
        } = pose;
        let roll = tool_radius * (arm.length.atan2(arm.lever) - slope) - tool.across;

        let (lever_rate, length_rate) =
            (tool.speed - arm.length * tool.turn, arm.lever * tool.turn);
        let unturned = length_rate * direction + lever_rate * direction.turn_90();
        let fall = branch * pose.fall().abs().max(ROUNDING * radius);
        let angle_rate = -(lever_rate / ratio + lean * direction.x * unturned.x) / fall;
        let roll_rate = tool_radius * (tool.turn - angle_rate);
        let travel = Vec2::new(
            self.scale * roll_rate - radius / v * (unturned.x - w * angle_rate),
            -(unturned.y + u * angle_rate),
        );
        let normal = Vec2::new(arm.lever / (ratio * radius), direction.y);
        let normal_rate = Vec2::new(lever_rate / (ratio * radius), direction.x * angle_rate);
        let unit = normal / normal.hypot2().sqrt();
        let work = ProfilePoint {
            across: 0.5 * self.work.pitch + self.scale * roll - self.arc(u, v),
            height: self.offset + tool_radius - w,
            normal: unit,
            speed: unit.cross(travel),
            turn: normal.cross(normal_rate) / normal.hypot2(),
        };
        let distance = arm.length - ratio * v * direction.y;
        Meshing {
            tool,
            work,
            roll,
            roll_rate,
            distance,
            direction,
            angle_rate,
        }
    }
}
