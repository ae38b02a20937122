//! A pair under its load: what every method starts from.

use super::hertz::{Elastic, Hertz};
use crate::face::{FaceGear, FaceMesh};
use crate::gear::Gear;
use crate::mesh::{Contact, Flanks, Mesh};
use crate::model::Model;
use crate::profile::Flank;
use crate::spec::load::{Effort, Load};

/// The least relative curvature times the module: flanks that conform more closely than this
/// touch over their whole height.
const FLATTEST: f64 = 1e-3;
/// What stands in for a cusp whose mean curvature is not known, as at the edge of a face gear's undercut.
const SHARPEST: f64 = 20.0;

/// The two gears as they are mounted.
#[derive(Clone, Copy)]
pub enum Gearing<'a> {
    Cylindrical { wheel: &'a Gear, mesh: &'a Mesh },
    Face { wheel: &'a FaceGear, mesh: &'a FaceMesh },
}

/// The contact at which the nominal figures are taken: the pitch point, where the path has one.
#[derive(Clone, Copy, Debug)]
pub struct Nominal {
    /// Torque over normal force, mm.
    pub lever: f64,
    /// The greater relative curvature, 1/mm.
    pub curvature: f64,
    /// On the pinion and on the wheel.
    pub heights: [f64; 2],
}

#[derive(Clone, Copy)]
pub struct Duty<'a> {
    pub model: &'a Model,
    pub load: &'a Load,
    pub pinion: &'a Gear,
    pub gearing: Gearing<'a>,
    /// The stretch that both faces cover: `z` on the pinion, or radii of a face gear.
    pub face: [f64; 2],
    pub nominal: Nominal,
    /// On the pinion, N mm.
    pub torque: f64,
    pub materials: [Elastic; 2],
    pub hertz: Hertz,
    /// The relative curvature that stands in for any greater one, where the path has a cusp.
    pub cusp: Option<f64>,
}

impl<'a> Duty<'a> {
    /// `None` without a load, and for teeth that never touch.
    pub fn new(model: &'a Model) -> Option<Self> {
        let (load, pinion) = (model.design.load.as_ref()?, model.gears[0].as_ref()?);
        let (gearing, face, nominal) = match &model.face {
            Some(wheel) => {
                let (mesh, [_, start]) = (wheel.mesh.as_ref()?, wheel.pinion_place?);
                let contact = mesh.design_contact?;
                let nominal = Nominal {
                    lever: contact.lever,
                    curvature: contact.about.curvatures[1],
                    heights: [contact.pinion_height, contact.height],
                };
                let face = [mesh.radii[0].max(start), mesh.radii[1].min(start + pinion.width)];
                (Gearing::Face { wheel, mesh }, face, nominal)
            }
            None => {
                let (wheel, designed, mounted) = (model.gears[1].as_ref()?, model.mesh.as_ref()?, &model.mounted);
                let contact = nominal_contact(designed)?;
                let point = mounted.as_ref().and_then(|mounted| mounted.design_contacts.first());
                let curvature = match point.filter(|_| designed.lead.point_contact) {
                    Some(point) => point.about.curvatures[1],
                    None => contact.curvature,
                };
                let nominal = Nominal { lever: contact.lever, curvature, heights: contact.points.map(|p| p.height) };
                let spare = 0.5 * (pinion.width - wheel.width).max(0.0);
                let face = mounted.as_ref().map_or([spare, pinion.width - spare], |mounted| mounted.face);
                let mesh = mounted.as_ref().map_or(designed, |mounted| &mounted.mesh);
                (Gearing::Cylindrical { wheel, mesh }, face, nominal)
            }
        };
        let torque = match load.effort {
            Effort::Torque(torque) => torque,
            Effort::NormalForce(force) => force * nominal.lever,
        };
        let materials = load.materials.each_ref().map(Elastic::of);
        let hertz = Hertz::new(materials);
        let mut duty = Self { model, load, pinion, gearing, face, nominal, torque, materials, hertz, cusp: None };
        if let Gearing::Cylindrical { mesh, .. } = gearing {
            duty.cusp = duty.blunted_cusp(mesh.flanks(Flank::Drive));
        }
        duty.nominal.curvature = duty.bounded(nominal.curvature);
        (duty.width() > 0.0 && nominal.lever > 0.0).then_some(duty)
    }

    pub fn module(&self) -> f64 {
        self.pinion.module
    }

    pub fn width(&self) -> f64 {
        self.face[1] - self.face[0]
    }

    /// The normal force at the nominal contact, N.
    pub fn force(&self) -> f64 {
        self.torque / self.nominal.lever
    }

    /// The pinion's reference radius.
    pub fn radius(&self) -> f64 {
        1.0 / self.pinion.tooth.frame.centrode.curvature
    }

    /// The angle of the nominal contact's normal out of the transverse plane, radians.
    pub fn base_helix(&self) -> f64 {
        (self.nominal.lever / self.radius() * self.pinion.helix.tan().abs()).min(0.95).asin()
    }

    /// Of the pinion's reference circle, m/s.
    pub fn line_speed(&self) -> Option<f64> {
        self.load.speed.map(|rpm| rpm * std::f64::consts::TAU * self.radius() / 60e3)
    }

    /// A relative curvature, kept to what Hertz's formulas can take.
    pub fn bounded(&self, curvature: f64) -> f64 {
        let is_face = matches!(self.gearing, Gearing::Face { .. });
        let most = self.cusp.unwrap_or(if is_face { SHARPEST / self.module() } else { f64::MAX });
        curvature.min(most).max(FLATTEST / self.module())
    }

    /// Where the curvature has no bound, as at a cycloid's pitch point or on a base circle, the
    /// pressure still has one. There the gap grows as the 3/2 power of the distance, and the exact
    /// peak under such a gap is within 2 % of Hertz's for the mean curvature over the middle
    /// quarter of the strip. `None` where that mean differs little from the curvature itself.
    fn blunted_cusp(&self, flanks: &Flanks) -> Option<f64> {
        let sharpest = flanks.path.greatest(|contact| contact.curvature)?;
        let load = self.torque / (sharpest.lever * self.width() * sharpest.line_length);
        let frames = [flanks.motion.tool, flanks.motion.work];
        let mean = |own: usize, reach: f64| {
            let (side, point) = (&flanks.sides[own], sharpest.points[own]);
            let [foot, top] = side.flank()?;
            let [(from, before), (to, after)] = [-reach, reach].map(|step| {
                let height = (point.height + step * point.normal.x).max(foot.height).min(top.height);
                side.at_height(height).local(frames[own].centrode)
            });
            Some(before.cross(after).atan2(before.dot(after)) / from.distance(to)).filter(|mean| mean.is_finite())
        };
        let mut curvature = 1.0 / self.module();
        // Each round takes three quarters off the error's logarithm.
        for _ in 0..7 {
            let reach = 0.25 * self.hertz.half_width(load, curvature);
            let transverse = mean(0, reach).zip(mean(1, reach)).map(|(a, b)| a + b);
            let normal = transverse.map(|sum| sum * sharpest.curvature / sharpest.transverse_curvature);
            curvature = normal.filter(|&normal| normal > 0.0).unwrap_or(SHARPEST / self.module());
        }
        (sharpest.curvature > 1.25 * curvature).then_some(curvature)
    }
}

fn nominal_contact(mesh: &Mesh) -> Option<Contact> {
    let path = mesh.path();
    match mesh.lead.point_contact {
        true => mesh.flanks(Flank::Drive).touches(mesh.lead.helix).first().copied(),
        false => path.at_pitch_point().or_else(|| path.sampled(2).into_iter().take(2).next_back()),
    }
}
