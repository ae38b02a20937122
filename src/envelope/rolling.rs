//! Two centrodes rolling on each other: rack on gear, or gear on gear outside or inside.

use super::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::profile::{Centrode, Frame, Piece, ProfilePoint, Side, Tooth};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::{FRAC_PI_2, PI};

/// Keeps the squared sine of the pressure angle off zero, which the rates are divided by.
const LEAST_REACH: f64 = 1e-24;

/// A `tool` rolling on a `work` piece. In a mesh the pinion is the tool.
///
/// `roll` is how far the tool has advanced, in mm of its reference circle, towards its drive side.
/// At roll 0 a tooth of the tool is centred on the line of centres, in a space of the work.
#[derive(Clone, Copy, Debug)]
pub struct Rolling {
    pub tool: Frame,
    pub work: Frame,
    /// The gap between the two reference circles on the line of centres, mm. Positive draws the
    /// teeth apart.
    pub offset: f64,
    /// The working pitch circles' size over the reference circles'.
    pub scale: f64,
    /// The heights of the working pitch circles on tool and work.
    pub pitch_heights: [f64; 2],
    rolling: [Centrode; 2],
}

impl Rolling {
    pub fn new(tool: Frame, work: Frame, offset: f64) -> Self {
        let (own, other) = (tool.centrode.curvature, work.centrode.curvature);
        let share = if own + other == 0.0 {
            0.5
        } else {
            other / (own + other)
        };
        let pitch_heights = [offset * share, offset * (1.0 - share)];
        let rolling = [
            tool.centrode.raised(pitch_heights[0]),
            work.centrode.raised(pitch_heights[1]),
        ];
        Self {
            tool,
            work,
            offset,
            scale: tool.centrode.stretch(pitch_heights[0]),
            pitch_heights,
            rolling,
        }
    }

    /// The motion at a centre distance. For a rack that is from the gear's axis to the datum line.
    pub fn at_distance(tool: Frame, work: Frame, centre_distance: f64) -> Self {
        let inside = tool.centrode.is_ring() || work.centrode.is_ring();
        let extra = centre_distance - Self::new(tool, work, 0.0).centre_distance();
        Self::new(tool, work, if inside { -extra } else { extra })
    }

    pub fn centre_distance(&self) -> f64 {
        let signed_radius = |frame: Frame| {
            if frame.centrode.is_line() {
                0.0
            } else {
                1.0 / frame.centrode.curvature
            }
        };
        (signed_radius(self.tool) + signed_radius(self.work) + self.offset).abs()
    }

    /// The same mounting with tool and work exchanged.
    pub fn reversed(&self) -> Self {
        Self::new(self.work, self.tool, self.offset)
    }

    /// The sum of the working pitch circles' curvatures: the relative turn for each mm rolled on them.
    pub fn relative_curvature(&self) -> f64 {
        self.rolling[0].curvature + self.rolling[1].curvature
    }

    /// Where the tool's own plane and the work's lie at `roll`.
    ///
    /// An external tool's axis is the origin, it turns anticlockwise as `roll` grows, and the pitch
    /// point is on +X. Other tools keep their axis, or datum line, where it is at roll 0.
    pub fn placements(&self, roll: f64) -> [Affine; 2] {
        let forwards = |frame: Frame| {
            if frame.centrode.curvature > 0.0 {
                1.0
            } else {
                -1.0
            }
        };
        let upright = if self.tool.centrode.is_line() {
            Affine::rotate(-FRAC_PI_2)
        } else {
            Affine::IDENTITY
        };
        let facing = Affine::translate((0.0, self.offset)) * Affine::rotate(PI);
        let work =
            upright * self.tool.local_to_plane() * facing * self.work.local_to_plane().inverse();
        [
            upright * self.tool.advance(forwards(self.tool) * roll),
            work * self
                .work
                .advance(-forwards(self.work) * (roll + 0.5 * self.work.pitch)),
        ]
    }

    /// The squared sine of the working pressure angle at `point`. Where it is negative the point's
    /// normal misses the pitch circle, and the point never touches.
    fn reach(&self, point: &ProfilePoint) -> f64 {
        let (rolling, height) = (self.rolling[0], point.height - self.pitch_heights[0]);
        let slope = rolling.stretch(height) * point.normal.y;
        slope * slope - rolling.curvature * height * (2.0 + rolling.curvature * height)
    }

    /// The usual meshing of a tool point, if it has one.
    pub fn opposite(&self, tool: ProfilePoint) -> Option<Meshing> {
        let has_one =
            self.reach(&tool) > 0.0 && (tool.normal.y > 0.0 || !self.tool.centrode.is_line());
        has_one.then(|| self.meshing(tool, 1.0))
    }

    /// How far to one side of the pitch point the normal of a tool point passes at `roll`, mm.
    pub fn moment(&self, point: &ProfilePoint, roll: f64) -> f64 {
        let (position, up) = self.rolling[0].locate(
            self.scale * (point.across + roll),
            point.height - self.pitch_heights[0],
        );
        position
            .to_vec2()
            .cross(point.normal.x * Vec2::new(up.y, -up.x) + point.normal.y * up)
    }

    /// Where a tool point is at `roll`, as `(across, height)` on the work's tooth that its side faces.
    pub fn carry(&self, point: &ProfilePoint, roll: f64) -> (f64, f64) {
        let [own, other] = self.rolling;
        let position = own
            .locate(
                self.scale * (point.across + roll),
                point.height - self.pitch_heights[0],
            )
            .0;
        let (across, height, _) = other.measure((-position.to_vec2()).to_point());
        (
            0.5 * self.work.pitch + roll + across / self.scale,
            height + self.pitch_heights[1],
        )
    }
}

impl Motion for Rolling {
    fn work(&self) -> Frame {
        self.work
    }

    fn levels(&self, tool: &Tooth) -> [f64; 2] {
        [
            self.offset - tool.tip_height(),
            self.offset - tool.root_height(),
        ]
    }

    fn branches(&self, piece: &Piece) -> Result<Vec<Branch>> {
        if !self.tool.centrode.is_line() {
            return Branch::pairs(piece, |point| Ok(self.reach(point)));
        }
        Branch::by_sign(piece, |point| point.normal.y)
    }

    /// Solves `n . v = 0` for a tool point: its normal must pass through the pitch point.
    ///
    /// A normal meets a pitch circle twice; `branch` is the sign of the working pressure angle, +1
    /// for the usual one. On a rack it must be the sign of the normal's `y`. Curvature is carried
    /// over by Euler-Savary, in a form that also holds at corners and cusps.
    fn meshing(&self, tool: ProfilePoint, branch: f64) -> Meshing {
        let [own, other] = self.rolling;
        let height = tool.height - self.pitch_heights[0];
        let normal = Vec2::new(tool.normal.x.max(0.0), tool.normal.y);
        let slope = own.stretch(height) * normal.y;
        let sin = branch * self.reach(&tool).max(LEAST_REACH).sqrt();
        let direction = Vec2::new(own.stretch(height) * normal.x, sin);
        let distance = match slope * sin >= 0.0 || own.is_line() {
            true => height * (2.0 + own.curvature * height) / (slope.abs().copysign(sin) + sin),
            false => (slope - sin) / own.curvature,
        };
        let to_pitch_point = own
            .measure(Point::new(
                -distance * normal.x,
                height - distance * normal.y,
            ))
            .0;
        let roll = -(tool.across + to_pitch_point / self.scale);

        let travel = (distance * tool.turn - tool.speed) / sin;
        let spin = self.relative_curvature() * travel;
        let contact = (-distance * direction).to_point();
        let seen = ProfilePoint::from_local(
            other,
            contact,
            direction,
            -tool.speed - distance * spin,
            tool.turn + spin,
        );
        let work = ProfilePoint {
            across: 0.5 * self.work.pitch + roll + seen.across / self.scale,
            height: seen.height + self.pitch_heights[1],
            ..seen
        };
        let angle_rate = tool.turn + own.curvature * travel;
        Meshing {
            tool,
            work,
            roll,
            roll_rate: -travel / self.scale,
            distance,
            direction,
            angle_rate,
        }
    }

    /// There is such a height where one nearly fills the other's ring.
    fn clear_below(&self, tool: &Tooth) -> f64 {
        let is_inside = self.tool.centrode.is_ring() || self.work.centrode.is_ring();
        if is_inside {
            self.offset - tool.tip_height() + 2.0 * self.centre_distance()
        } else {
            f64::INFINITY
        }
    }

    /// A rack does not roll on a rack.
    fn imprint(&self, side: &Side) -> Option<Side> {
        (self.relative_curvature() == 0.0).then(|| side.inverse(self.work.pitch, self.offset))
    }
}
