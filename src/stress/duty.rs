//! A pair under its load: what every method starts from.

use super::hertz::{Elastic, Hertz};
use crate::check::Member;
use crate::contact::{Action, Friction, SpatialMesh};
use crate::error::Result;
use crate::mesh::{Contact, Flanks, Mesh};
use crate::model::Model;
use crate::numeric::spaced;
use crate::pair::Pair;
use crate::part::{Part, Swept, Teeth};
use crate::profile::{Flank, Frame};
use crate::spec::load::{Effort, Load};
use crate::spec::material::Material;

/// The least relative curvature times the module: flanks that conform more closely than this
/// touch over their whole height.
const FLATTEST: f64 = 1e-3;
/// What stands in for a cusp whose mean curvature is not known, as at the edge of a loft's undercut.
const SHARPEST: f64 = 20.0;

/// Modules of gap that are only rounding.
const NO_GAP: f64 = 1e-12;

/// What the contact is worked out from, as the pair is mounted.
#[derive(Clone, Copy)]
pub enum Gearing<'a> {
    Planar(&'a Mesh),
    Spatial(&'a SpatialMesh, &'a Action),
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
    pub pair: &'a Pair,
    pub parts: [&'a Part; 2],
    pub gearing: Gearing<'a>,
    /// The pinion's reference circle, on which rolls and gaps are measured.
    pub frame: Frame,
    /// The pinion's, radians.
    pub helix: f64,
    pub herringbone: bool,
    /// The stations that both faces cover.
    pub face: [f64; 2],
    pub nominal: Nominal,
    /// On the pinion, N mm, less what any [friction](Self::friction) takes.
    pub torque: f64,
    pub materials: [Elastic; 2],
    pub hertz: Hertz,
    /// The relative curvature that stands in for any greater one, where the path has a cusp.
    pub cusp: Option<f64>,
    /// Whether crowning and tilts count.
    pub has_lead_gap: bool,
}

impl<'a> Duty<'a> {
    /// `None` without a load, and for teeth that never touch.
    pub fn new(model: &'a Model, pair: &'a Pair) -> Result<Option<Self>> {
        let (model, pair) = model.alone(pair);
        let (design, [pinion, wheel]) =
            (&model.design, pair.members.map(|member| model.part(member)));
        let (Some(load), Some(pinion), Some(wheel), Some((gearing, nominal))) =
            (&design.load, pinion, wheel, nominal(pair)?)
        else {
            return Ok(None);
        };
        let torque = match load.effort {
            Effort::Torque(torque) => {
                torque * friction_of(pair).map_or(1.0, |friction| friction.efficiency)
            }
            Effort::NormalForce(force) => force * nominal.lever,
        };
        let materials = pair
            .members
            .map(|member| Elastic::of(load.material(member)));
        let (frame, helix) = match gearing {
            Gearing::Planar(mesh) => (mesh.motion.tool, design.helix),
            Gearing::Spatial(mesh, _) => (mesh.mating.frame(), mesh.mating.helix()),
        };
        let duty = Self {
            model,
            load,
            pair,
            parts: [pinion, wheel],
            gearing,
            frame,
            helix,
            herringbone: design.herringbone,
            face: pair.face,
            nominal,
            torque,
            materials,
            hertz: Hertz::new(materials),
            cusp: None,
            has_lead_gap: true,
        };
        let mut duty = duty.under(1.0);

        duty.nominal.curvature = duty.bounded(nominal.curvature);
        Ok((duty.width() > 0.0 && nominal.lever > 0.0 && torque > 0.0).then_some(duty))
    }

    /// The same pair under `factor` times the load.
    pub fn under(&self, factor: f64) -> Self {
        let mut duty = Self {
            torque: factor * self.torque,
            cusp: None,
            ..*self
        };
        duty.cusp = duty
            .planar()
            .and_then(|mesh| duty.blunted_cusp(mesh.flanks(Flank::Drive)));
        duty
    }

    /// The same pair at its own centre distance, if it is mounted at another.
    pub fn as_designed(&self) -> Option<Self> {
        let planar = self
            .pair
            .planar
            .as_ref()
            .filter(|_| self.model.design.mounting.centre_distance_error != 0.0)?;
        Some(Self {
            gearing: Gearing::Planar(&planar.designed),
            ..*self
        })
    }

    /// What crowning and errors of mounting add to the gap of a planar mesh at `z`.
    pub fn lead_gap(&self, z: f64) -> f64 {
        let spatial = self.pair.spatial.as_ref().filter(|_| self.has_lead_gap);
        spatial.map_or(0.0, |spatial| spatial.mating.lead_gap(z))
    }

    /// Whether that differs from place to place.
    pub fn is_crowded(&self) -> bool {
        spaced(self.face[0], self.face[1], 2)
            .any(|z| self.lead_gap(z).abs() > NO_GAP * self.module())
    }

    /// The metal under one gear's roots, mm; `None` if it is solid to its axis.
    pub fn rim(&self, own: usize) -> Option<f64> {
        let blank = &self.parts[own].blank;
        match &self.parts[own].teeth {
            Teeth::Swept(gear) => (gear.tooth.frame.centrode.curvature <= 0.0
                || blank.bore.is_some()
                || blank.web.is_some())
            .then_some(blank.rim_over_the_web()),
            Teeth::Lofted(teeth) => Some(teeth.backing(blank)),
        }
    }

    /// The working pitch circle's size over the reference circle's.
    pub fn scale(&self) -> f64 {
        match self.gearing {
            Gearing::Planar(mesh) => mesh.motion.scale,
            Gearing::Spatial(mesh, _) => mesh.mating.scale(),
        }
    }

    /// The planar mesh as mounted, if the pair has one.
    pub fn planar(&self) -> Option<&'a Mesh> {
        if let Gearing::Planar(mesh) = self.gearing {
            Some(mesh)
        } else {
            None
        }
    }

    /// Both parts' teeth, if each is one section swept.
    pub fn swept(&self) -> Option<[&'a Swept; 2]> {
        Some([self.parts[0].swept()?, self.parts[1].swept()?])
    }

    /// Of the pinion (0) or the wheel (1).
    pub fn member(&self, own: usize) -> Member {
        self.pair.members[own]
    }

    pub fn material(&self, own: usize) -> &'a Material {
        self.load.material(self.member(own))
    }

    /// The angle at which errors of mounting close the flanks of a planar mesh along the face, radians.
    pub fn skew(&self) -> f64 {
        self.pair
            .planar
            .as_ref()
            .map_or(0.0, |planar| planar.skew.abs())
    }

    /// Whether the planar mesh tells everything, so that the load spreads evenly along the lines of contact.
    pub fn is_even(&self) -> bool {
        self.pair.spatial.is_none()
    }

    /// The normal module, in the middle of the face.
    pub fn module(&self) -> f64 {
        match self.gearing {
            Gearing::Planar(_) => self.model.design.module,
            Gearing::Spatial(mesh, _) => mesh.mating.module(),
        }
    }

    /// The overlap ratio, up to 1: how far the teeth are helical, and not spur.
    pub fn overlap(&self) -> f64 {
        let slanting = || self.width() * self.helix.tan().abs() / self.frame.pitch;
        self.planar()
            .map_or_else(slanting, |mesh| mesh.lead.overlap_ratio)
            .min(1.0)
    }

    /// Of flanks that slide along their teeth. On others it is small, and is left out of the forces.
    pub fn friction(&self) -> Option<Friction> {
        friction_of(self.pair)
    }

    /// The part of the face over which errors of the helices can crowd the load. Across passing axes that is only the
    /// ellipse of contact, which an error moves and does not shorten.
    pub fn share_of_the_face(&self) -> Result<f64> {
        let contact = self
            .pair
            .spatial
            .as_ref()
            .filter(|_| self.friction().is_some())
            .and_then(|mesh| mesh.design_contacts.first());
        let ellipse = contact.map_or(Ok(None), |contact| {
            self.hertz.ellipse(self.force(), contact.about.curvatures)
        })?;
        Ok(ellipse.map_or(1.0, |ellipse| {
            (2.0 * ellipse.semi_axes[0] / self.width()).min(1.0)
        }))
    }

    /// The torque that drives the pinion, N mm.
    pub fn input_torque(&self) -> f64 {
        self.torque / self.friction().map_or(1.0, |friction| friction.efficiency)
    }

    /// Of the teeth that mesh.
    pub fn width(&self) -> f64 {
        self.face[1] - self.face[0] - self.gap()
    }

    /// What the middle of the face lacks.
    pub fn gap(&self) -> f64 {
        self.model.design.herringbone_gap
    }

    /// The normal force at the nominal contact, N.
    pub fn force(&self) -> f64 {
        self.torque / self.nominal.lever
    }

    /// The pinion's reference radius.
    pub fn radius(&self) -> f64 {
        1.0 / self.frame.centrode.curvature
    }

    /// The angle of the nominal contact's normal out of the transverse plane, radians.
    pub fn base_helix(&self) -> f64 {
        (self.nominal.lever / self.radius() * self.helix.tan().abs())
            .min(0.95)
            .asin()
    }

    /// The part of a normal force with this `lever` that parts the gears. The rest is tangential and axial.
    pub fn radial_share(&self, lever: f64) -> f64 {
        let across = lever / self.radius() * self.scale().recip().hypot(self.helix.tan());
        (1.0 - across * across).max(0.0).sqrt()
    }

    /// Of the pinion's reference circle, m/s.
    pub fn line_speed(&self) -> Option<f64> {
        self.load
            .speed
            .map(|rpm| rpm * std::f64::consts::TAU * self.radius() / 60e3)
    }

    /// A relative curvature, kept to what Hertz's formulas can take.
    pub fn bounded(&self, curvature: f64) -> f64 {
        let most = self.cusp.unwrap_or(if self.planar().is_none() {
            SHARPEST / self.module()
        } else {
            f64::MAX
        });
        curvature.min(most).max(FLATTEST / self.module())
    }

    /// Where the curvature has no bound, as at a cycloid's pitch point or on a base circle, the
    /// pressure still has one. There the gap grows as the 3/2 power of the distance, and the exact
    /// peak under such a gap is within 2 % of Hertz's for the mean curvature over the middle
    /// quarter of the strip. `None` where that mean differs little from the curvature itself.
    fn blunted_cusp(&self, flanks: &Flanks) -> Option<f64> {
        let sharpest = flanks.path.sharpest?;
        let load = self.torque / (sharpest.lever * self.width() * sharpest.line_length);
        let frames = [flanks.motion.tool, flanks.motion.work];
        let mean = |own: usize, reach: f64| {
            let (side, point) = (&flanks.sides[own], sharpest.points[own]);
            let [foot, top] = side.flank()?;
            let [(from, before), (to, after)] = [-reach, reach].map(|step| {
                let height = (point.height + step * point.normal.x)
                    .max(foot.height)
                    .min(top.height);
                side.at_height(height).local(frames[own].centrode)
            });
            Some(before.cross(after).atan2(before.dot(after)) / from.distance(to))
                .filter(|mean| mean.is_finite())
        };
        let mut curvature = 1.0 / self.module();
        // Each round takes three quarters off the error's logarithm.
        for _ in 0..7 {
            let reach = 0.25 * self.hertz.half_width(load, curvature);
            let transverse = mean(0, reach).zip(mean(1, reach)).map(|(a, b)| a + b);
            let normal =
                transverse.map(|sum| sum * sharpest.curvature / sharpest.transverse_curvature);
            curvature = normal
                .filter(|&normal| normal > 0.0)
                .unwrap_or(SHARPEST / self.module());
        }
        (sharpest.curvature > 1.25 * curvature).then_some(curvature)
    }
}

fn friction_of(pair: &Pair) -> Option<Friction> {
    pair.spatial.as_ref()?.mating.friction()
}

/// `None` for teeth that never touch.
fn nominal(pair: &Pair) -> Result<Option<(Gearing<'_>, Nominal)>> {
    let in_space = pair
        .spatial
        .as_ref()
        .and_then(|spatial| spatial.design_contacts.first());
    let Some(planar) = &pair.planar else {
        let gearing = pair
            .spatial
            .as_ref()
            .and_then(|mesh| Some(Gearing::Spatial(mesh, mesh.action.as_ref()?)));
        let nominal = in_space.map(|at| Nominal {
            lever: at.lever,
            curvature: at.about.curvatures[1],
            heights: at.heights,
        });
        return Ok(gearing.zip(nominal));
    };
    let at_a_point = in_space.filter(|_| planar.designed.lead.point_contact);
    Ok(nominal_contact(&planar.designed)?.map(|contact| {
        let curvature = at_a_point.map_or(contact.curvature, |point| point.about.curvatures[1]);
        let heights = contact.points.map(|point| point.height);
        (
            Gearing::Planar(planar.running()),
            Nominal {
                lever: contact.lever,
                curvature,
                heights,
            },
        )
    }))
}

/// The pitch point; or the first of the points of contact; or else the middle of the path.
fn nominal_contact(mesh: &Mesh) -> Result<Option<Contact>> {
    match mesh
        .path()
        .pitch_point
        .or(mesh.points_of_contact().first().copied())
    {
        Some(contact) => Ok(Some(contact)),
        None => Ok(mesh.path().sampled(2)?.into_iter().take(2).next_back()),
    }
}
