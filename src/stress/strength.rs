//! What a gear's material bears: its endurance limits with the life factors of ISO 6336-2 and -3.
//!
//! These describe the metal, the oil and the finish, so they serve for any tooth shape.

use super::duty::Duty;
use super::factors::Factors;
use crate::check::Member;
use crate::numeric::{lerp, ramp};
use crate::spec::material::{Material, Treatment};

/// The stress concentration in the test gears that `bending_limit` was measured on.
pub const Y_ST: f64 = 2.0;
/// Rz over Ra.
const PEAK_TO_MEAN: f64 = 6.0;
/// m/s: stands in for no speed, which the oil film's formula divides by.
const STANDSTILL: f64 = 1e-9;
/// HB: the most that through-hardening reaches.
const SOFT: f64 = 350.0;

/// The root's notch as ISO measures it.
#[derive(Clone, Copy, Debug)]
pub struct Notch {
    pub q_s: f64,
    pub y_s: f64,
}

/// A fatigue curve: the static factor and the cycles up to which it holds, and the cycles at the knee.
#[derive(Clone, Copy)]
struct FatigueCurve(f64, f64, f64);

impl FatigueCurve {
    /// The life factor, and how far the life is from static (0) to the knee (1).
    fn at(self, cycles: f64) -> (f64, f64) {
        let Self(most, few, knee) = self;
        let part =
            |from: f64, to: f64| ((cycles.max(1.0) / from).ln() / (to / from).ln()).clamp(0.0, 1.0);
        (
            most.powf(1.0 - part(few, knee)) * 0.85f64.powf(part(knee, 1e10)),
            part(few, knee),
        )
    }
}

/// Whether the flank is harder than 350 HB, as far as the spec tells.
pub fn is_hard(material: &Material) -> bool {
    material.hardness.map_or(
        material.contact_limit.is_some_and(|limit| limit >= 1100.0),
        |hardness| hardness > SOFT,
    )
}

pub fn treatment(material: &Material) -> Treatment {
    let guess = if is_hard(material) {
        Treatment::CaseHardened
    } else {
        Treatment::ThroughHardened
    };
    material.preset.map_or(guess, |preset| preset.treatment)
}

/// One gear in service.
pub struct Service<'a> {
    duty: &'a Duty<'a>,
    member: Member,
    material: &'a Material,
    cycles: Option<f64>,
}

impl<'a> Service<'a> {
    /// Of the pinion (0) or the wheel (1).
    pub fn new(duty: &'a Duty, index: usize, factors: &mut Factors) -> Self {
        let (load, member, material) = (duty.load, duty.member(index), duty.material(index));
        let own = Some(member);
        let teeth = duty.model.design.gear(member).map_or(1, |gear| gear.teeth);
        let turns = load
            .speed
            .zip(load.given("life_hours", member))
            .map(|(rpm, hours)| 60.0 * rpm * hours);
        let cycles = turns.map(|turns| {
            turns * f64::from(duty.frame.teeth) / f64::from(teeth)
                * load.sharing.map_or(1.0, |sharing| sharing.loadings[index])
        });
        if material.preset.is_none() && material.contact_limit.or(material.bending_limit).is_some()
        {
            let guess = if is_hard(material) {
                "case-hardened steel"
            } else {
                "through-hardened steel"
            };
            factors.record.assumed.set(own, "treatment", guess);
        }
        Self {
            duty,
            member,
            material,
            cycles,
        }
    }

    pub fn cycles(&self) -> Option<f64> {
        self.cycles
    }

    /// The contact stress that the flank bears for its life, MPa; `None` without a limit.
    pub fn contact(&self, factors: &mut Factors) -> Option<f64> {
        let (limit, own, materials) = (
            self.material.contact_limit?,
            Some(self.member),
            [0, 1].map(|i| self.duty.material(i)),
        );
        if self.material.is_plastic() {
            // No curve of the standard describes a plastic, so its limit is taken as it is given.
            return Some(
                ["z_nt", "z_l", "z_v", "z_r", "z_w", "z_x"]
                    .into_iter()
                    .fold(limit, |stress, key| stress * factors.factor(own, key, None)),
            );
        }
        let curve = match treatment(self.material) {
            Treatment::Nitrided | Treatment::GreyIron => FatigueCurve(1.3, 1e5, 2e6),
            _ => FatigueCurve(1.6, 1e5, 5e7),
        };
        let life = self.cycles.map(|cycles| curve.at(cycles));
        // The oil film counts less for a short life, and not at all under a static load.
        let for_life = |factor: f64| factor.powf(life.map_or(1.0, |life| life.1));
        let softer = materials
            .iter()
            .filter_map(|material| material.contact_limit)
            .fold(limit, f64::min);
        let hardness = ((softer - 850.0) / 350.0).clamp(0.0, 1.0);
        let (c_zl, c_zr) = (lerp(0.83, 0.91, hardness), lerp(0.15, 0.08, hardness));
        let viscosity = factors.setting("oil_viscosity", 320.0).min(500.0);
        let roughness = [0, 1].map(|i| {
            PEAK_TO_MEAN
                * factors.input(
                    Some(self.duty.member(i)),
                    "flank_roughness",
                    materials[i].flank_roughness,
                    1.0,
                )
        });
        let transverse = self.duty.nominal.curvature / self.duty.base_helix().cos();
        let (speed, sharpness) = (self.duty.line_speed(), (10.0 * transverse).cbrt());
        let z_l = c_zl + 4.0 * (1.0 - c_zl) / (1.2 + 134.0 / viscosity).powi(2);
        let z_v = speed.map(|speed| {
            c_zl + 0.02 + 2.0 * (0.98 - c_zl) / (0.8 + 32.0 / speed.max(STANDSTILL)).sqrt()
        });
        let z_r = (6.0 / ((roughness[0] + roughness[1]) * sharpness)).powf(c_zr);
        // A hard, smooth pinion hardens a soft wheel. Nodular iron is given steel's formula.
        let is_burnished =
            self.member == self.duty.member(1) && is_hard(materials[0]) && !is_hard(self.material);
        let is_steel = self.duty.materials[1].modulus > 170e3;
        let is_through_hardened = |material: &Material| {
            matches!(
                treatment(material),
                Treatment::ThroughHardened | Treatment::Normalised
            )
        };
        let z_w = match is_burnished && is_steel {
            _ if self.member == self.duty.member(1)
                && is_steel
                && materials.into_iter().all(is_through_hardened) =>
            {
                self.hardened_by_its_mate()
            }
            true => self.material.hardness.zip(speed).map(|(hardness, speed)| {
                let film = (viscosity * speed / 1500.0).powf(0.33);
                let rough =
                    roughness[0] * sharpness * (roughness[0] / roughness[1]).powf(0.66) / film;
                ((1.2 - (hardness.max(130.0) - 130.0) / 1700.0)
                    * (3.0 / rough.clamp(3.0, 16.0)).powf(0.15))
                .max(1.0)
            }),
            false => Some(1.0),
        };
        let all = [
            ("z_nt", life.map(|life| life.0)),
            ("z_l", Some(for_life(z_l))),
            ("z_v", z_v.map(for_life)),
            ("z_r", Some(for_life(z_r))),
            ("z_w", z_w.map(for_life)),
            ("z_x", Some(1.0)),
        ];
        Some(all.into_iter().fold(limit, |stress, (key, computed)| {
            stress * factors.factor(own, key, computed)
        }))
    }

    /// Z_W of a wheel whose pinion is through-hardened too, but harder.
    fn hardened_by_its_mate(&self) -> Option<f64> {
        let harder = self.duty.material(0).hardness? / self.material.hardness?;
        let teeth = self.duty.model.design.gear(self.member)?.teeth;
        let ratio = (f64::from(teeth) / f64::from(self.duty.frame.teeth)).clamp(1.0, 20.0);
        Some(1.0 + ramp(harder, 1.19, 1.2) * (0.00898 * harder.min(1.7) - 0.00829) * (ratio - 1.0))
    }

    /// The tensile stress that a metal's root bears for its life, MPa; `None` without a limit.
    pub fn bending(&self, Notch { q_s, y_s }: Notch, factors: &mut Factors) -> Option<f64> {
        let (limit, own, kind) = (
            self.material.bending_limit?,
            Some(self.member),
            treatment(self.material),
        );
        // With the curve: the slip layer in mm, what a static load gains from a notch, and the size factor's fall.
        let (curve, slip, notch_gain, [fall, largest]) = match kind {
            Treatment::CaseHardened => (FatigueCurve(2.5, 1e3, 3e6), 0.003, 0.44, [0.01, 25.0]),
            Treatment::Nitrided => (FatigueCurve(1.6, 1e3, 3e6), 0.1005, 0.2, [0.01, 25.0]),
            Treatment::ThroughHardened => {
                (FatigueCurve(2.5, 1e4, 3e6), 0.0194, 0.408, [0.006, 30.0])
            }
            Treatment::Normalised => (FatigueCurve(2.5, 1e4, 3e6), 0.0833, 0.457, [0.006, 30.0]),
            Treatment::GreyIron => (FatigueCurve(1.6, 1e3, 3e6), 0.3124, 0.0, [0.015, 25.0]),
            Treatment::Plastic => return None,
        };
        let life = self.cycles.map(|cycles| curve.at(cycles));
        let part = life.map_or(1.0, |life| life.1);
        let support = |q_s: f64| 1.0 + (slip * 0.2 * (1.0 + 2.0 * q_s)).sqrt();
        let y_delta = (support(q_s) / support(2.5)).powf(part)
            * (1.0 + notch_gain * (y_s - Y_ST)).powf(1.0 - part);
        let rough = 1.0
            + (PEAK_TO_MEAN
                * factors.input(own, "root_roughness", self.material.root_roughness, 3.0))
            .max(1.0);
        let y_r = match kind {
            Treatment::CaseHardened | Treatment::ThroughHardened => 1.674 - 0.529 * rough.powf(0.1),
            Treatment::Normalised => 5.306 - 4.203 * rough.powf(0.01),
            _ => 4.299 - 3.259 * rough.powf(0.005),
        };
        let y_x = 1.0 - fall * (self.duty.module().clamp(5.0, largest) - 5.0);
        let all = [
            ("y_nt", life.map(|life| life.0)),
            ("y_delta", Some(y_delta)),
            ("y_r", Some(y_r.powf(part))),
            ("y_x", Some(y_x.powf(part))),
            ("y_m", None),
        ];
        Some(
            all.into_iter()
                .fold(Y_ST * limit, |stress, (key, computed)| {
                    stress * factors.factor(own, key, computed)
                }),
        )
    }
}
