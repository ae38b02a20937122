//! The forces on the bearings, and the power that the flanks' sliding takes.

use super::duty::Duty;
use super::factors::Factors;
use super::loaded::Loaded;
use crate::check::Member;
use crate::figures::{ByMember, ForceFigures, Keyed, Method, StressFigures};
use crate::profile::Flank;
use std::f64::consts::TAU;

/// The dry friction of VDI 2736: plastic on steel, and POM on POM.
const ON_STEEL: f64 = 0.2;
const ON_PLASTIC: f64 = 0.28;
/// Schlenk's formula has no bound as the speed falls. It is held to about the friction of oiled steel with no film.
const NO_FILM: f64 = 0.15;
/// mPa s at work for each mm2/s at 40 C: about that of a gear oil at 70 C. Twice as much moves the loss by 3.5 %.
const WHEN_WARM: f64 = 0.22;

/// `contact_ratio` is the transverse one.
pub fn fill_in(
    duty: &Duty,
    loaded: Option<&Loaded>,
    contact_ratio: Option<f64>,
    factors: &mut Factors,
    figures: &mut StressFigures,
) {
    let tangential = duty.torque / duty.radius();
    // On involutes the force keeps its direction, and on other flanks its mean through a cycle is taken.
    let mean = loaded
        .filter(|_| !duty.model.design.is_involute())
        .map(|loaded| loaded.radial_force);
    figures.forces = ForceFigures {
        tangential: tangential / duty.scale(),
        radial: mean.unwrap_or(duty.force() * duty.radial_share(duty.nominal.lever)),
        axial: if duty.herringbone {
            0.0
        } else {
            tangential * duty.helix.tan().abs()
        },
    };
    figures.loss_factor = loaded.map(|loaded| loaded.loss_factor);
    figures.friction = duty
        .friction()
        .map(|friction| friction.coefficient)
        .or_else(|| friction(duty, figures.forces, contact_ratio.unwrap_or(1.0), factors));
    [figures.shaft_forces, figures.reverse_shaft_forces] =
        Flank::BOTH.map(|flank| on_the_shafts(duty, flank));
    if duty.parts[0].lofted().is_some() || duty.friction().is_some() {
        figures.forces = figures
            .shaft_forces
            .get(duty.member(0))
            .copied()
            .unwrap_or(figures.forces);
    }
    let lost = match (figures.loss_factor, figures.friction) {
        (Some(factor), Some(friction)) => Ok((factor * friction).min(1.0)),
        (None, _) => Err("the loaded contact has no solution".to_owned()),
        (_, None) => Err("oiled flanks need load.speed, or load.friction".to_owned()),
    };
    let lost = figures.if_it_applies(
        Method::Loss,
        duty.friction()
            .map_or(lost, |friction| Ok(1.0 - friction.efficiency)),
    );
    figures.efficiency = lost.map(|lost| 1.0 - lost);
    figures.power_loss = lost
        .zip(duty.load.speed)
        .map(|(lost, rpm)| lost * duty.input_torque() / 1e3 * rpm * TAU / 60.0);
}

/// The force on each gear while a `flank` carries the torque, unless their axes are parallel. The radial part is
/// positive towards a gear's own axis, and the axial part along its +Z.
fn on_the_shafts(duty: &Duty, flank: Flank) -> ByMember<ForceFigures> {
    let line = duty
        .pair
        .spatial
        .as_ref()
        .and_then(|mesh| mesh.mating.line_of_force(flank));
    let Some((position, normal)) = line else {
        return ByMember::default();
    };
    let seen = duty.parts.map(|part| {
        (
            part.placing.pose.inverse() * position,
            part.placing.pose.inverse() * normal,
        )
    });
    let force = duty.input_torque() / seen[0].0.coords.cross(&seen[0].1).z.abs();
    let on = |own: usize| {
        let (outwards, push) = (
            seen[own].0.xy().coords.normalize(),
            [-force, force][own] * seen[own].1,
        );
        let forces = ForceFigures {
            tangential: outwards.perp(&push.xy()).abs(),
            radial: -outwards.dot(&push.xy()),
            axial: push.z,
        };
        (duty.member(own), forces)
    };
    Keyed(vec![on(0), on(1)])
}

fn friction(
    duty: &Duty,
    forces: ForceFigures,
    contact_ratio: f64,
    factors: &mut Factors,
) -> Option<f64> {
    let dry = [None, Some(ON_STEEL), Some(ON_PLASTIC)][(0..2)
        .filter(|&own| duty.material(own).is_plastic())
        .count()];
    duty.load
        .given("friction", Member::Pinion)
        .or(dry)
        .or_else(|| schlenk(duty, forces, contact_ratio, factors))
}

/// The mean friction of oiled flanks; `None` without a speed.
fn schlenk(
    duty: &Duty,
    forces: ForceFigures,
    contact_ratio: f64,
    factors: &mut Factors,
) -> Option<f64> {
    let sum_of_speeds =
        2.0 * duty.line_speed()? * duty.scale() * forces.radial.atan2(forces.tangential).sin();
    // One pair's line on spur teeth, and from an overlap of 1 all the lines in mesh.
    let overlap = duty.overlap();
    let length =
        duty.width() / duty.base_helix().cos() * (1.0 + overlap * (contact_ratio - 1.0).max(0.0));
    let viscosity = match duty.load.given("working_viscosity", Member::Pinion) {
        Some(given) => given,
        None => {
            let warm = WHEN_WARM * factors.setting("oil_viscosity", 320.0);
            factors.setting("working_viscosity", warm)
        }
    };
    let roughness = [0, 1].map(|own| {
        factors.input(
            Some(duty.member(own)),
            "flank_roughness",
            duty.material(own).flank_roughness,
            1.0,
        )
    });
    let film = (duty.force() / length * duty.nominal.curvature / sum_of_speeds).powf(0.2)
        * viscosity.powf(-0.05);
    Some(
        (0.048
            * film
            * (0.5 * (roughness[0] + roughness[1])).powf(0.25)
            * factors.setting("oil_factor", 1.0))
        .min(NO_FILM),
    )
}
