//! A spur tool rolling on a face gear, seen on one cylinder about the gear's axis.
//!
//! The axes meet at right angles. Unrolled, the cylinder shows a rack: `across` is arc length on
//! it, and `height` is along the gear's axis. A tool point lies `u` to the side of the plane of
//! the axes, `w` below its own axis, and `v` along that axis from the gear's. With `g` the angle
//! from the pitch plane down to its normal and `h` that normal's lever, it touches where
//! `h = ratio * v * cos g` (Kaplun, Nosko, Fil, Bashta, Mazur and Bugaiova).

use super::{Meshing, Motion};
use crate::numeric::root;
use crate::profile::{Frame, ProfilePoint};
use kurbo::Vec2;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy, Debug)]
pub struct Cylinder {
    radius: f64,
    /// The tool's teeth over the gear's.
    ratio: f64,
    /// Of the tool's reference circle.
    tool_radius: f64,
    /// How far to the side the tool is still in the blank. Beyond that the cylinder is carried on as a
    /// curve that never closes, so that every tool point meets it, on two branches at most.
    span: f64,
}

impl Motion {
    /// A spur `tool` on a face gear of `teeth`, on the cylinder of `radius`. The tool is in the
    /// blank only within `span` mm of the plane of the axes, which must be less than the radius.
    pub fn on_face(tool: Frame, teeth: u32, radius: f64, offset: f64, span: f64) -> Self {
        let (ratio, tool_radius) = (f64::from(tool.teeth) / f64::from(teeth), 1.0 / tool.centrode.curvature);
        let scale = ratio * radius / tool_radius;
        let mut motion = Self::new(tool, Frame::rack(tool.pitch * scale, teeth), offset);
        let rolling = ratio * radius - tool_radius;
        (motion.scale, motion.pitch_heights) = (scale, [rolling, offset - rolling]);
        motion.face = Some(Cylinder { radius, ratio, tool_radius, span: span.max(1e-3 * radius) });
        motion
    }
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

impl Cylinder {
    fn arm(&self, point: &ProfilePoint) -> Arm {
        let radius = self.tool_radius + point.height;
        Arm { lever: radius * point.normal.x.max(0.0), length: radius * point.normal.y }
    }

    /// `v` and `-dv / du` on the cylinder.
    fn axial(&self, u: f64) -> (f64, f64) {
        let inside = u.clamp(-self.span, self.span);
        let v = (self.radius * self.radius - inside * inside).sqrt();
        let fade = if u == inside { 1.0 } else { (-inside * (u - inside) / (v * v)).exp() };
        (v * fade, inside / v * fade)
    }

    /// The arc length on the cylinder at `u`, where it has `v`.
    fn arc(&self, u: f64, v: f64) -> f64 {
        let inside = u.clamp(-self.span, self.span);
        let edge = self.axial(inside).0;
        let beyond = if u == inside { 0.0 } else { (edge / v - 1.0) * edge / inside };
        self.radius * ((inside / self.radius).asin() + beyond)
    }

    fn pose(&self, Arm { lever, length }: Arm, slope: f64) -> Pose {
        let normal = Vec2::from_angle(slope);
        let (u, w) = (length * normal.x - lever * normal.y, length * normal.y + lever * normal.x);
        let (v, lean) = self.axial(u);
        Pose { normal, u, w, v, lean }
    }

    /// How far `v cos g` exceeds what the equation of meshing asks.
    fn excess(&self, arm: Arm, slope: f64) -> f64 {
        let pose = self.pose(arm, slope);
        pose.v * pose.normal.x - arm.lever / self.ratio
    }

    /// The slope at which the two branches would join, and the excess there, which is its greatest.
    fn peak(&self, arm: Arm) -> (f64, f64) {
        let (fall, lowest) = (|slope: f64| self.pose(arm, slope).fall(), arm.length.atan2(arm.lever));
        let slope = root(fall, (0.0, fall(0.0)), (lowest, fall(lowest)));
        (slope, self.excess(arm, slope))
    }

    /// Negative for a point that never touches.
    pub(super) fn reach(&self, point: &ProfilePoint) -> f64 {
        2.0 * self.peak(self.arm(point)).1 / self.radius
    }

    fn slope(&self, arm: Arm, branch: f64) -> f64 {
        let excess = |slope: f64| self.excess(arm, slope);
        let on_plane = |v: f64| {
            let slope = branch * (arm.lever / (self.ratio * v)).min(1.0).acos();
            (slope, excess(slope))
        };
        let (outer, inner) = (on_plane(self.radius), on_plane(self.axial(arm.lever.hypot(arm.length)).0));
        if inner.0 != 0.0 {
            return root(excess, inner, outer);
        }
        let peak = self.peak(arm);
        let outer = if (outer.0 - peak.0) * branch > 0.0 { outer } else { (branch * FRAC_PI_2, -arm.lever) };
        if peak.1 > 0.0 { root(excess, peak, outer) } else { peak.0 }
    }

    /// As [`Motion::meshing`]; the working pressure angle is `g`.
    pub(super) fn meshing(&self, motion: &Motion, tool: ProfilePoint, branch: f64) -> Meshing {
        let (arm, Self { radius, ratio, tool_radius, .. }) = (self.arm(&tool), *self);
        let slope = self.slope(arm, branch);
        let pose = self.pose(arm, slope);
        let Pose { normal: direction, u, w, v, lean } = pose;
        let roll = tool_radius * (arm.length.atan2(arm.lever) - slope) - tool.across;

        let (lever_rate, length_rate) = (tool.speed - arm.length * tool.turn, arm.lever * tool.turn);
        let unturned = length_rate * direction + lever_rate * direction.turn_90();
        let fall = branch * pose.fall().abs().max(1e-12 * radius);
        let angle_rate = -(lever_rate / ratio + lean * direction.x * unturned.x) / fall;
        let roll_rate = tool_radius * (tool.turn - angle_rate);
        let travel = Vec2::new(
            motion.scale * roll_rate - radius / v * (unturned.x - w * angle_rate),
            -(unturned.y + u * angle_rate),
        );
        let normal = Vec2::new(arm.lever / (ratio * radius), direction.y);
        let normal_rate = Vec2::new(lever_rate / (ratio * radius), direction.x * angle_rate);
        let unit = normal / normal.hypot2().sqrt();
        let work = ProfilePoint {
            across: 0.5 * motion.work.pitch + motion.scale * roll - self.arc(u, v),
            height: motion.offset + tool_radius - w,
            normal: unit,
            speed: unit.cross(travel),
            turn: normal.cross(normal_rate) / normal.hypot2(),
        };
        let distance = arm.length - ratio * v * direction.y;
        Meshing { tool, work, roll, roll_rate, distance, direction, angle_rate }
    }
}
