//! The force on each pin and its contact stress, for a rigid disc on pins that give way in proportion to their loads.

use super::pins::PinContact;
use super::{DISC_AND_RING, Drive};
use crate::check::{Check, Member};
use crate::error::{Error, Result};
use crate::figures::{ForceFigures, Safety, StressFigures, floored};
use crate::numeric::{extent, spaced};
use crate::spec::load::{Effort, Load};
use crate::stress::{Elastic, Hertz};
use kurbo::Vec2;
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::f64::consts::{PI, TAU};

const METHOD: &str = "Hertz on the most loaded pin";
/// How many times its half of the torque one of two discs is assumed to carry.
const UNEVEN_DISCS: f64 = 1.1;
/// The phases between two output pins at which their forces are found.
const OUTPUT_PHASES: usize = 24;

/// N and N m, at the nominal load and without loss.
#[skip_serializing_none]
#[derive(Debug, Serialize)]
pub struct LoadFigures {
    pub output_torque: f64,
    /// On each pin, anticlockwise from the eccentric, at the phase with the greatest.
    pub pin_forces: Vec<f64>,
    /// The fewest at any phase.
    pub pins_loaded: usize,
    pub output_pin_force: Option<f64>,
    /// On one disc's bearing; with output pins, since they take a part in it.
    pub bearing_force: Option<f64>,
}

/// The pins at one phase.
struct PinLoads {
    forces: Vec<f64>,
    /// On the disc.
    resultant: Vec2,
    /// The greatest, MPa.
    pressure: f64,
}

impl Drive<'_> {
    /// The figures and the checks under a `load` on the eccentric.
    pub(super) fn rate(
        &self,
        load: &Load,
        checks: &mut Vec<Check>,
    ) -> Result<(LoadFigures, StressFigures)> {
        let Effort::Torque(input) = load.effort else {
            return Err(Error::at(
                "load.normal_force",
                "load.normal_force is given, but a drive's pins each have their own",
            )
            .with_hint("give the torque on the eccentric"));
        };
        let (torque, mut stress) = (
            input * self.lobes() / f64::from(self.spec.discs),
            StressFigures::default(),
        );
        let usual = [
            ("application_factor", 1.0),
            (
                "k_gamma",
                if self.spec.discs > 1 {
                    UNEVEN_DISCS
                } else {
                    1.0
                },
            ),
        ];
        let factors = usual.map(|(key, usual)| {
            let given = load.given(key, Member::Disc);
            if given.is_some() {
                &mut stress.record.given
            } else {
                &mut stress.record.assumed
            }
            .set(None, key, given.unwrap_or(usual));
            given.unwrap_or(usual)
        });
        let hertz = Hertz::new(DISC_AND_RING.map(|member| Elastic::of(load.material(member))));
        let [nominal, in_service] = [torque, torque * factors[0] * factors[1]].map(|torque| {
            self.phases()
                .map(|phase| self.pin_loads(phase, torque, hertz))
                .collect::<Vec<_>>()
        });
        let greatest = |loads: &PinLoads| loads.forces.iter().copied().fold(0.0, f64::max);
        let worst = nominal
            .iter()
            .max_by(|a, b| greatest(a).total_cmp(&greatest(b)))
            .ok_or_else(|| Error::unsolved("the drive has no phase"))?;
        let peak = |phases: &[PinLoads]| {
            (!self.is_undercut()).then(|| {
                phases
                    .iter()
                    .map(|loads| loads.pressure)
                    .fold(0.0, f64::max)
            })
        };

        (stress.torque, stress.normal_force, stress.hertz.max) =
            (1e-3 * torque, greatest(worst), peak(&nominal));
        stress.forces = ForceFigures {
            tangential: worst.resultant.y.abs(),
            radial: worst.resultant.x.abs(),
            axial: 0.0,
        };
        for member in DISC_AND_RING {
            let (found, strength) = (peak(&in_service), load.material(member).contact_limit);
            checks.push(
                judged(
                    found,
                    strength,
                    load.given("contact_safety", member).unwrap_or(1.0),
                )
                .on(member),
            );
            stress.verdict.entry(member).contact = Safety {
                method: found.map(|_| METHOD),
                stress: found,
                strength,
                safety: strength
                    .zip(found)
                    .map(|(strength, found)| strength / found),
            };
        }
        let output = self.output_pin_forces(torque);
        // The output pins push the disc back along the eccentric.
        let on_the_bearing = |sums: [f64; 2]| {
            nominal
                .iter()
                .flat_map(|loads| sums.map(|sum| (loads.resultant - Vec2::new(sum, 0.0)).hypot()))
                .fold(0.0, f64::max)
        };
        let figures = LoadFigures {
            output_torque: 1e-3 * input * self.lobes(),
            pin_forces: worst.forces.clone(),
            pins_loaded: nominal
                .iter()
                .map(|loads| loads.forces.iter().filter(|&&force| force > 0.0).count())
                .min()
                .unwrap_or(0),
            output_pin_force: output.map(|(greatest, _)| greatest),
            bearing_force: output.map(|(_, sums)| on_the_bearing(sums)),
        };
        Ok((figures, stress))
    }

    /// N/mm of one pin and the disc under it, each squeezed over the depth of a pin's radius, at about the greatest force.
    fn stiffness(&self, torque: f64, hertz: Hertz) -> f64 {
        let (width, radius) = (self.gears[0].face_width, self.spec.pin_radius);
        let force =
            4.0 * torque / (f64::from(self.spec.pins) * self.spec.eccentricity * self.lobes());
        PI * hertz.modulus * width
            / (2.0 * (2.0 * radius / hertz.half_width(force / width, 1.0 / radius)).ln()).max(1.0)
    }

    /// Turns the disc, which has this `torque`, until the pins that it has reached hold it.
    fn pin_loads(&self, phase: f64, torque: f64, hertz: Hertz) -> PinLoads {
        let (pins, stiffness, gap) = (
            self.contacts(phase).collect::<Vec<_>>(),
            self.stiffness(torque, hertz),
            self.spec.clearance,
        );
        let mut levers: Vec<f64> = pins
            .iter()
            .map(|pin| pin.lever)
            .filter(|&lever| lever > 0.0)
            .collect();
        levers.sort_by(|a, b| b.total_cmp(a));
        // Each pin that joins in shortens the turn, and any that is counted too soon lengthens it.
        let turns = levers.iter().scan([0.0; 2], |[sum, squares], lever| {
            (*sum, *squares) = (*sum + lever, *squares + lever * lever);
            Some((torque / stiffness + gap * *sum) / *squares)
        });
        let turn = turns.fold(f64::MAX, f64::min);
        let force = |pin: &PinContact| stiffness * (turn * pin.lever - gap).max(0.0);
        let pressure = |pin: &PinContact| {
            let curvature =
                1.0 / self.spec.pin_radius + pin.bend / (1.0 - pin.bend * self.cutting_radius());
            hertz.pressure(force(pin) / self.gears[0].face_width, curvature.max(0.0))
        };
        PinLoads {
            forces: pins.iter().map(force).collect(),
            resultant: pins
                .iter()
                .map(|pin| force(pin) * pin.normal)
                .fold(Vec2::ZERO, |sum, force| sum + force),
            pressure: pins.iter().map(pressure).fold(0.0, f64::max),
        }
    }

    /// The greatest on one output pin, and the least and the most on all of them.
    fn output_pin_forces(&self, torque: f64) -> Option<(f64, [f64; 2])> {
        let (count, _, circle) = self.spec.output_pins?;
        let pitch = TAU / f64::from(count);
        let at = |phase: f64| {
            let levers = (0..count)
                .map(move |pin| (0.5 * circle * (phase + pitch * f64::from(pin)).sin()).max(0.0));
            let squares: f64 = levers.clone().map(|lever| lever * lever).sum();
            levers.map(move |lever| torque * lever / squares)
        };
        let phases = || spaced(0.0, pitch, OUTPUT_PHASES).map(at);
        Some((
            phases().flatten().fold(0.0, f64::max),
            extent(phases().map(Iterator::sum))?,
        ))
    }
}

/// A flank that is `found` to have this stress in service, if that has a bound.
fn judged(found: Option<f64>, strength: Option<f64>, needed: f64) -> Check {
    let Some(stress) = found else {
        return Check::warn(
            "contact_stress",
            "not rated, since the pressure on an undercut disc's edges has no bound",
        )
        .by_hand("mend the undercut first");
    };
    let finding = format!("{stress:.0} MPa in service by {METHOD}");
    let Some(strength) = strength else {
        return Check::warn(
            "contact_stress",
            format!("not rated, since no limit is given: {finding}"),
        )
        .by_hand("add material.preset or material.contact_limit");
    };
    let bears = format!(
        "{finding}; it bears {strength:.0}, a safety factor of {}",
        floored(strength / stress)
    );
    let check = match strength / stress < needed {
        true => Check::fail(
            "contact_stress",
            format!("{bears} where {needed} is needed"),
        )
        .advising("lower the load, or use wider or harder parts"),
        false => Check::pass("contact_stress", bears),
    };
    check.exceeding(stress, strength / needed)
}
