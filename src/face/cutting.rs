//! A spur tool rolling on a face gear's blank: the section at any radius, and the limits of the teeth.

use crate::envelope::{Cut, Meshing, Motion, Segment, Sweep, cut};
use crate::gear::tip_thickness;
use crate::numeric::{last_that_holds, root_within};
use crate::profile::{Flank, ProfilePoint, Tip, Tooth};
use nalgebra::{Point3, Vector3};

/// The least radius, over how far to the side the tool is in the blank. Nearer to the axis the
/// tool cuts across the teeth as much as along them.
const CLEAR_OF_THE_AXIS: f64 = 1.2;

#[derive(Clone, Debug)]
pub struct Cutting {
    pub tool: Tooth,
    /// The gear's.
    pub teeth: u32,
    /// The height of the tool's reference circle over the pitch plane, mm.
    pub offset: f64,
    /// The height of the blank.
    pub top: f64,
    /// How far from the plane of the axes the tool leaves the blank.
    pub span: f64,
}

impl Cutting {
    pub fn new(tool: Tooth, teeth: u32, offset: f64, top: f64) -> Self {
        let radius = 1.0 / tool.frame.centrode.curvature;
        let span = ((radius + tool.tip_height()).powi(2) - (radius + offset - top).max(0.0).powi(2)).max(0.0).sqrt();
        Self { tool, teeth, offset, top, span }
    }

    pub fn module(&self) -> f64 {
        self.tool.frame.pitch / std::f64::consts::PI
    }

    /// Where the gear's pitch is the tool's.
    pub fn pitch_radius(&self) -> f64 {
        0.5 * self.module() * f64::from(self.teeth)
    }

    pub fn root(&self) -> f64 {
        self.offset - self.tool.tip_height()
    }

    pub fn least_radius(&self) -> f64 {
        (CLEAR_OF_THE_AXIS * self.span).max(0.2 * self.pitch_radius())
    }

    pub fn motion(&self, radius: f64) -> Motion {
        Motion::on_face(self.tool.frame, self.teeth, radius, self.offset, self.span)
    }

    /// What is left on the cylinder of `radius`, unrolled.
    pub fn section(&self, radius: f64) -> Option<Cut> {
        (radius >= self.least_radius()).then(|| cut(&self.tool, &self.motion(radius), self.top))?
    }

    /// The usual meshing of a tool point on the cylinder of `radius`.
    pub fn meshing(&self, radius: f64, tool: ProfilePoint) -> Meshing {
        self.motion(radius).meshing(tool, 1.0)
    }

    /// How much further out the gear rolls on a circle of the tool that is one module larger.
    fn stride(&self) -> f64 {
        self.module() * f64::from(self.teeth) / f64::from(self.tool.frame.teeth)
    }

    /// Radii from `start`, inwards for a negative `direction`, in steps that grow.
    fn walk(&self, start: f64, direction: f64) -> impl Iterator<Item = f64> {
        let (step, least) = (0.25 * direction * self.stride(), self.least_radius());
        let radii = (1..=28).map(move |i| start + step * 10.0 * (1.1_f64.powi(i) - 1.0));
        radii.take_while(move |&radius| radius >= least)
    }

    /// The radius at which the top land has narrowed to `width`; for zero, the pointing radius.
    pub fn radius_of_land(&self, width: f64) -> Option<f64> {
        let top = self.top.min(self.offset - self.tool.root_height());
        // Past the point the land is carried on below zero, along the two flanks' tangents.
        let spare = |radius: f64| {
            let land = self.section(radius).map_or(-self.module(), |Cut { tooth, .. }| {
                let slope = |flank: Flank| tooth.side(flank).top().normal;
                let closing: f64 = Flank::BOTH.map(slope).iter().map(|n| n.y.abs() / n.x.max(0.05)).sum();
                if tooth.tip == Tip::Land { tip_thickness(&tooth) } else { (tooth.tip_height() - top) * closing }
            });
            (radius, land - width)
        };
        let start = (self.pitch_radius() + 0.5 * self.stride()).max(self.least_radius());
        let mut last = spare(start);
        let inwards = self.walk(start, -1.0).take(8);
        let radii: Vec<f64> = if last.1 > 0.0 { self.walk(start, 1.0).step_by(3).collect() } else { inwards.collect() };
        radii.into_iter().map(spare).find_map(|next| {
            let before = std::mem::replace(&mut last, next);
            ((before.1 > 0.0) != (next.1 > 0.0)).then(|| root_within(|radius| spare(radius).1, before, next, 1e-9))
        })
    }

    /// The radius nearest to `start` inside which the flank's envelope has a singular point.
    pub fn undercut_radius(&self, start: f64) -> Option<f64> {
        // Further in, the singular point leaves the blank, and then no flank is made at all.
        let is_clear = |radius: f64| {
            self.tool.sides().map(|side| Sweep::of_flank(side, &self.motion(radius))).all(|sweep| {
                let is_of_the_foot = |cusp: &Meshing| cusp.distance > 0.0 && cusp.work.height < self.top;
                let is_in_the_blank = |made: &Segment| made.is_usual() && made.curve.start.height < self.top;
                sweep.segments.iter().any(is_in_the_blank) && !sweep.cusps.iter().any(is_of_the_foot)
            })
        };
        if !is_clear(start) {
            let clear = self.walk(start, 1.0).find(|&radius| is_clear(radius))?;
            return Some(last_that_holds(is_clear, clear, start, 24));
        }
        let outer = [start].into_iter().chain(self.walk(start, -1.0));
        let (clear, inside) = outer.zip(self.walk(start, -1.0)).find(|&(_, inner)| !is_clear(inner))?;
        Some(last_that_holds(is_clear, clear, inside, 20))
    }

    /// The meshing that made the point of a section at `height`, from among the `sweep` of its side.
    pub fn maker_of(sweep: &Sweep, height: f64) -> Option<Meshing> {
        let made = sweep.segments.iter().map(|segment| segment.at(segment.curve.at_height(height).0));
        let miss = |meshing: &Meshing| meshing.work.across + 1e5 * (meshing.work.height - height).abs();
        made.min_by(|a, b| miss(a).total_cmp(&miss(b)))
    }

    /// The unit normal out of the metal where `meshing` cuts the tooth that is centred on +X.
    pub fn normal(&self, flank: Flank, meshing: &Meshing) -> Vector3<f64> {
        let (sin, cos) = ((meshing.roll + 0.5 * self.tool.frame.pitch) / self.pitch_radius()).sin_cos();
        Vector3::new(-meshing.direction.x * sin, -flank.sign() * meshing.direction.x * cos, meshing.direction.y)
    }
}

/// A point of a section's side on the tooth that is centred on +X. The drive flank faces -Y.
pub fn position(flank: Flank, radius: f64, across: f64, height: f64) -> Point3<f64> {
    let (sin, cos) = (-flank.sign() * across / radius).sin_cos();
    Point3::new(radius * cos, radius * sin, height)
}
