//! A hob cutting a worm wheel, seen in one plane of the wheel.
//!
//! Turning a hob is the same as sliding it along its axis, so in each plane it is a rack. The wheel's axis is Z, and
//! the hob lies along Y on the +X side. An oversize hob is swivelled about X, and its section then changes as it slides.
//!
//! The coast flank in one plane is the drive flank in the opposite one, turned over.

use crate::dual::Dual;
use crate::envelope::{Branch, Meshing, Motion};
use crate::error::Result;
use crate::profile::{Centrode, Frame, MovingPoint, Piece, ProfilePoint, Tooth};
use crate::work;
use kurbo::{Point, Vec2};
use nalgebra::{Point3, Vector3};

/// Keeps the sine of the pressure angle off zero, where the contact runs off to infinity.
const LEAST_SINE: f64 = 1e-10;
/// The part of the hob's radius after a Newton step of which only rounding noise is left.
const SETTLED: f64 = 1e-8;
/// The same for what a step is corrected by, for the bend that the last two have shown.
const SLIGHT_BEND: f64 = 1e-12;
const MOST_STEPS: usize = 20;

/// How a hob stands to the wheel. Lengths are mm.
#[derive(Clone, Copy, Debug)]
pub struct HobSetting {
    pub radius: f64,
    /// Axial.
    pub pitch: f64,
    /// Its advance for each radian; negative on a left-hand one.
    pub advance: f64,
    pub distance: f64,
    /// The sine and the cosine of its swivel.
    pub swivel: (f64, f64),
    /// What it slides for each radian of the wheel.
    pub rolling: f64,
    /// How far along it the blank reaches, and the sine of the widest angle round it.
    pub reach: f64,
    pub wrap: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct InAPlane {
    pub hob: HobSetting,
    pub z: f64,
    pub work: Frame,
    /// The azimuth from which `across` is measured.
    pub middle: f64,
}

/// A point of the hob as it cuts, in the wheel's frame.
struct Bite<const N: usize> {
    x: Dual<N>,
    y: Dual<N>,
    /// Out of the wheel's metal.
    normal: [Dual<N>; 3],
    /// How far it lies to the side of the hob's axis, which is nearly its `z`.
    aside: Dual<N>,
    /// From the hob's axis.
    radius: Dual<N>,
}

impl InAPlane {
    /// Where the point of the thread that lies `aside` from the hob's axis cuts.
    #[inline(always)]
    fn bite<const N: usize>(&self, tool: &MovingPoint<N>, aside: Dual<N>) -> Bite<N> {
        self.bite_on(None, tool, aside)
    }

    /// The same on a `branch`: the sign that the pressure angle must have. That angle is zero at a branch's end, where
    /// rounding would otherwise decide which way the contact runs off.
    #[inline(always)]
    fn bite_on<const N: usize>(
        &self,
        branch: Option<f64>,
        tool: &MovingPoint<N>,
        aside: Dual<N>,
    ) -> Bite<N> {
        let (hob, (sin, cos), [axial, radial]) = (&self.hob, self.hob.swivel, tool.normal);
        let radius = tool.height + hob.radius;
        // Further round than the blank reaches, the plane is carried on as one through the hob's axis.
        let sine = (aside / radius).clamp(-hob.wrap, hob.wrap);
        let (cosine, lean) = ((1.0 - sine.squared()).sqrt(), axial * hob.advance / radius);
        let (towards, sideways) = (
            radial * cosine - lean * sine,
            -(lean * cosine + radial * sine),
        );
        let sign = branch.unwrap_or(towards.value.signum());
        let towards = if sign * towards.value < LEAST_SINE {
            Dual {
                value: sign * LEAST_SINE,
                ..towards
            }
        } else {
            towards
        };
        let (x, normal) = (
            hob.distance - radius * cosine,
            [
                towards,
                axial * cos + sideways * sin,
                sideways * cos - axial * sin,
            ],
        );
        Bite {
            x,
            y: (x * normal[1] - hob.rolling * axial) / towards,
            normal,
            aside: sine * radius,
            radius,
        }
    }

    /// How far beyond this plane the point cuts that lies `aside` from the hob's axis.
    #[inline(always)]
    fn miss<const N: usize>(&self, tool: &MovingPoint<N>, aside: Dual<N>) -> Dual<N> {
        let (sin, cos) = self.hob.swivel;
        aside
            - self.z * cos
            - self
                .bite(tool, aside)
                .y
                .clamp(-self.hob.reach, self.hob.reach)
                * sin
    }

    /// Which point of the thread cuts in this plane. NaN if that is not found.
    fn aside(&self, tool: &ProfilePoint) -> f64 {
        let (still, mut aside) = (
            ProfilePoint {
                speed: 0.0,
                turn: 0.0,
                ..*tool
            }
            .moving::<1>(Centrode::LINE),
            self.z,
        );
        if self.hob.swivel.0 == 0.0 {
            return aside;
        }
        let mut earlier = None::<(f64, f64)>;
        for _ in 0..MOST_STEPS {
            let miss = self.miss(&still, Dual::varying(aside, 0, 1.0));
            let slope = miss.slopes[0].clamp(0.2, 5.0);
            let step = miss.value / slope;
            aside -= step;
            if step.abs() < SETTLED * self.hob.radius {
                return aside;
            }
            if let Some((last_step, last_slope)) = earlier.replace((step, slope)) {
                let correction = 0.5 * step * step * (last_slope - slope) / (last_step * slope);
                if correction.abs() < SLIGHT_BEND * self.hob.radius
                    && step.abs() < 1e-3 * last_step.abs()
                {
                    return aside - correction;
                }
            }
        }
        // It swings about a place where the contact runs off, and there any point will do.
        let bite = self.bite(&still, Dual::constant(aside));
        if bite.y.value.abs() > 0.5 * self.hob.reach || bite.aside.value != aside {
            aside
        } else {
            f64::NAN
        }
    }

    /// The point that a `bite` leaves, and how far the hob has slid.
    fn made<const N: usize>(
        &self,
        tool: &MovingPoint<N>,
        bite: &Bite<N>,
    ) -> (MovingPoint<N>, Dual<N>) {
        let (hob, (sin, cos), reference) = (
            &self.hob,
            self.hob.swivel,
            1.0 / self.work.centrode.curvature,
        );
        let slide = (bite.y - bite.aside * sin) / cos
            - hob.advance * (bite.aside / bite.radius).asin()
            - (0.5 * hob.pitch - tool.across);
        let made = MovingPoint {
            across: reference * (bite.y.atan2(bite.x) - slide / hob.rolling - self.middle),
            height: bite.x.hypot(bite.y) - reference,
            normal: [
                hob.rolling * tool.normal[0],
                bite.x * bite.normal[0] + bite.y * bite.normal[1],
            ],
        };
        (made, slide)
    }

    fn still(&self, tool: &ProfilePoint) -> (MovingPoint<0>, Bite<0>) {
        let point = tool.moving(Centrode::LINE);
        (point, self.bite(&point, Dual::constant(self.aside(tool))))
    }

    /// The `(across, height)` that a `tool`'s point leaves.
    pub fn place(&self, tool: &ProfilePoint) -> Point {
        work::add(2 * work::POINT);
        let (point, bite) = self.still(tool);
        let (made, _) = self.made(&point, &bite);
        Point::new(made.across.value, made.height.value)
    }

    /// Where that point cuts, and the unit normal out of the wheel there.
    pub fn in_space(&self, tool: &ProfilePoint) -> (Point3<f64>, Vector3<f64>) {
        let (_, bite) = self.still(tool);
        (
            Point3::new(bite.x.value, bite.y.value, self.z),
            Vector3::from(bite.normal.map(|part| part.value)).normalize(),
        )
    }

    /// The sine of a point's pressure angle in this plane, near enough.
    pub fn slope(&self, tool: &ProfilePoint) -> f64 {
        self.bite::<0>(&tool.moving(Centrode::LINE), Dual::constant(self.z))
            .normal[0]
            .value
    }
}

impl Motion for InAPlane {
    fn work(&self) -> Frame {
        self.work
    }

    fn levels(&self, tool: &Tooth) -> [f64; 2] {
        [tool.tip_height(), tool.root_height()].map(|height| {
            self.place(&ProfilePoint {
                across: 0.0,
                height,
                normal: Vec2::new(0.0, 1.0),
                speed: 0.0,
                turn: 0.0,
            })
            .y
        })
    }

    fn branches(&self, piece: &Piece) -> Result<Vec<Branch>> {
        Branch::by_sign(piece, |point| self.slope(point))
    }

    fn meshing(&self, tool: ProfilePoint, branch: f64) -> Meshing {
        work::add(2 * work::POINT);
        let aside = self.aside(&tool);
        let rate = if self.hob.swivel.0 == 0.0 {
            0.0
        } else {
            let [by_the_tool, by_itself] = self
                .miss::<2>(&tool.moving(Centrode::LINE), Dual::varying(aside, 1, 1.0))
                .slopes;
            -by_the_tool / by_itself
        };
        let moving = tool.moving::<1>(Centrode::LINE);
        let bite = self.bite_on(Some(branch), &moving, Dual::varying(aside, 0, rate));
        let ((made, slide), (direction, angle_rate)) = (
            self.made(&moving, &bite),
            bite.normal[0].direction(bite.normal[1]),
        );
        Meshing {
            tool,
            work: made.point(self.work.centrode, [1.0]),
            roll: -slide.value,
            roll_rate: -slide.slopes[0],
            distance: (self.hob.rolling - bite.x.value) / direction.y,
            direction,
            angle_rate,
        }
    }
}
