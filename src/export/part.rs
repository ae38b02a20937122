//! The two kinds of part that files are made of, and how a pair of them is assembled.

use super::points::{self, FlankPoint};
use crate::check::Member;
use crate::error::Result;
use crate::face::FaceGear;
use crate::gear::Gear;
use crate::model::Model;
use crate::numeric::spaced;
use crate::profile::Tooth;
use crate::solid::{Brep, Triangles};
use kurbo::Affine;
use nalgebra::{Isometry3, Vector3};

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Gear(&'a Gear),
    Face(&'a FaceGear),
}

impl<'a> Part<'a> {
    /// `None` unless the design has this member as one whole part.
    pub fn of(model: &'a Model, member: Member) -> Option<Self> {
        let face = model.face.as_ref().filter(|face| member == Member::Wheel && face.can_be_built());
        face.map(Self::Face).or_else(|| model.gear(member).filter(|gear| gear.can_be_built()).map(Self::Gear))
    }

    pub fn has_solid(&self) -> bool {
        if let Self::Gear(gear) = self { gear.has_solid() } else { true }
    }

    pub fn brep(self, tolerance: f64) -> Result<Brep> {
        match self {
            Self::Gear(gear) => gear.brep(tolerance),
            Self::Face(gear) => gear.brep(tolerance),
        }
    }

    pub fn triangles(self, tolerance: f64) -> Result<Triangles> {
        match self {
            Self::Gear(gear) => gear.triangles(tolerance),
            Self::Face(gear) => gear.triangles(tolerance),
        }
    }

    pub fn tools(self) -> Vec<Tooth> {
        match self {
            Self::Gear(gear) => gear.tools(),
            Self::Face(gear) => gear.tools(),
        }
    }

    pub fn flank_points(self) -> Vec<FlankPoint> {
        match self {
            Self::Gear(gear) => points::of_gear(gear),
            Self::Face(gear) => gear.flank_points([points::SECTIONS - 1, points::STEPS]),
        }
    }
}

/// The pinion and the wheel in mesh. The middles of two cylindrical gears' faces are level.
pub fn placements(model: &Model) -> Option<[Isometry3<f64>; 2]> {
    let pinion = model.gear(Member::Pinion)?;
    if let Some(face) = &model.face {
        return Some(face.placements(-0.5 * pinion.tooth.frame.pitch, pinion));
    }
    let (wheel, mesh) = (model.gear(Member::Wheel)?, model.mesh.as_ref()?);
    let shared = 0.5 * pinion.width.min(wheel.width);
    let rolls =
        spaced(0.5 * pinion.width - shared, 0.5 * pinion.width + shared, if pinion.helix == 0.0 { 0 } else { 32 });
    let lag = mesh.centring_lag(rolls.map(|z| pinion.lead_at(z)));
    let [first, second] = [mesh.motion.placements(0.0)[0], mesh.motion.placements(-lag)[1]];
    // It is the middle sections that must mesh, so the wheel makes up for the difference in lead.
    let middle = 0.5 * wheel.width;
    let second = second * wheel.tooth.frame.advance(wheel.lead_at(middle) * (pinion.width / wheel.width - 1.0));
    let lifted = |map: Affine, z: f64| {
        let [cos, sin, _, _, x, y] = map.as_coeffs();
        Isometry3::new(Vector3::new(x, y, z), sin.atan2(cos) * Vector3::z())
    };
    Some([lifted(first, 0.0), lifted(second, 0.5 * pinion.width - middle)])
}
