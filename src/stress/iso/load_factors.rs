//! The stiffness and the load factors of ISO 6336-1: K_v and K_alpha by method B, K_beta by method C.
//!
//! Deviations are in um, and stiffnesses in N per mm of width per um.

use super::Involutes;
use crate::numeric::{lerp, ramp};
use crate::part::RIM;
use crate::spec::load::Shaft;
use crate::spec::material::Treatment;
use crate::standards::iso1328::Graded;
use crate::stress::factors::{Factors, LoadFactors};
use crate::stress::hertz::Elastic;
use crate::stress::strength::treatment;
use std::f64::consts::PI;

/// The standard's formulas step at some speeds and ratios. The harsher side is approached over this part of each,
/// so that a safety factor has no cliff there.
const BLEND: f64 = 0.05;
/// Resonance ratios: the end of the main resonance, and the start of running above it.
const RESONANCE_ENDS: f64 = 1.15;
const SUPERCRITICAL: f64 = 1.5;
/// MPa: stands in for a `contact_limit` that is not given. The hardest flanks run in least.
const HARDEST: f64 = 1500.0;

/// How near the mesh runs to its resonance.
#[derive(Clone, Copy, Debug)]
pub struct Dynamics {
    /// The speed over that of the resonance.
    pub resonance_ratio: f64,
    /// The ratios that are to be avoided.
    pub resonant: [f64; 2],
    /// By method B, whether or not the spec gives another.
    pub k_v: f64,
}

pub struct Stiffness {
    pub theoretical: f64,
    pub single: f64,
    /// The mesh's: c_gamma_alpha and c_gamma_beta.
    pub transverse: f64,
    pub face: f64,
}

impl Stiffness {
    pub fn new(pair: &Involutes, application: f64) -> Self {
        let (duty, module) = (pair.duty, pair.duty.module());
        // A ring counts as a rack.
        let [a, b] = pair
            .radii
            .map(|radius| (0.5 * module * pair.base_helix.cos().powi(2) / radius).max(0.0));
        let [x, y] = [0, 1].map(|own| pair.gears[own].shift * pair.radii[own].signum());
        let flexibility = 0.04723 + 0.15551 * a + 0.25791 * b
            - (0.00635 + 0.11654 * a) * x
            - (0.00193 + 0.24188 * b) * y
            + 0.00529 * x * x
            + 0.00182 * y * y;
        let dedendum = pair
            .gears
            .iter()
            .map(|gear| 0.5 * (gear.datum - gear.tooth.root_height()) / module)
            .sum::<f64>();
        let rack = (1.0 + 0.5 * (1.2 - dedendum)).max(0.2)
            * (1.0 - 0.02 * (20.0 - pair.normal_angle.to_degrees()));
        let material = 2.0
            / duty
                .materials
                .iter()
                .map(|own| Elastic::STEEL.modulus / own.modulus)
                .sum::<f64>();
        let light_load = (application * pair.line_load() / 100.0).min(1.0).powf(0.25);
        let short_path = lerp(0.9, 1.0, ramp(pair.contact_ratio(), 1.19, 1.2));
        let theoretical = 1.0 / flexibility.max(0.02);
        let single =
            theoretical * 0.8 * rack * pair.helix.cos() * material * light_load * short_path;
        let transverse = single * (0.75 * pair.contact_ratio() + 0.25);
        Self {
            theoretical,
            single,
            transverse,
            face: 0.85 * transverse,
        }
    }
}

/// The tolerances of ISO 1328-1:2013.
struct Tolerances {
    /// Along the line of action; the larger of the two gears'.
    pitch: f64,
    form: f64,
    /// Of each gear's helix slope.
    slopes: [f64; 2],
}

impl Involutes<'_> {
    pub(super) fn line_load(&self) -> f64 {
        self.tangential_force() / self.duty.width()
    }

    /// The width of one helix.
    fn helix_width(&self) -> f64 {
        self.duty.width() * if self.gears[0].herringbone { 0.5 } else { 1.0 }
    }

    fn tolerances(&self, grade: f64) -> Tolerances {
        // A rack is toleranced as its pinion is.
        let graded = self.gears.map(|gear| Graded {
            class: grade,
            module: self.duty.module(),
            diameter: gear
                .tooth
                .frame
                .diameter_at(0.0)
                .unwrap_or(2.0 * self.radii[0]),
            width: self.helix_width(),
        });
        Tolerances {
            pitch: graded[0].single_pitch().max(graded[1].single_pitch())
                * self.transverse_angle.cos(),
            form: graded[0].profile_form(),
            slopes: graded.map(Graded::helix_slope),
        }
    }

    /// What is left of a `deviation` after running in. It wears twice as fast along the face (`rate` 2) as up the profile (1).
    fn run_in(&self, deviation: f64, rate: f64) -> f64 {
        let speed = self.duty.line_speed().unwrap_or(0.0);
        // Faster teeth wear in by less.
        let capped = |wears: f64, most: f64, from: f64| {
            lerp(
                wears,
                wears.min(most),
                ramp(speed, (1.0 - BLEND) * from, from),
            )
        };
        let most = capped(capped(deviation, 80.0, 5.0), 40.0, 10.0);
        let worn = self.duty.load.materials.iter().map(|material| {
            match (treatment(material), material.contact_limit) {
                (Treatment::GreyIron, _) => 0.275 * most,
                (Treatment::ThroughHardened | Treatment::Normalised, Some(limit)) => {
                    (160.0 / limit).min(0.5) * most
                }
                _ => 0.075 * deviation.min(40.0),
            }
        });
        deviation - 0.5 * rate * worn.sum::<f64>()
    }

    /// The pinion's speed over that at which the mesh resonates. A gear is a disc, less its web's recesses, and a ring has the usual rim.
    fn resonance_ratio(&self, stiffness: &Stiffness) -> Option<f64> {
        let lightness = |own: usize| {
            let (gear, radius) = (self.gears[own], self.radii[own]);
            let middle = radius + 0.5 * (gear.tooth.tip_height() + gear.tooth.root_height());
            let back = if radius < 0.0 {
                radius + gear.tooth.root_height() - RIM * gear.module
            } else {
                self.duty.parts[own].blank.web.map_or(0.0, |web| {
                    web.radii[1] * (1.0 - web.thickness / gear.width).powf(0.25)
                })
            };
            (radius * self.transverse_angle.cos()).powi(2)
                / (0.5
                    * PI
                    * 1e-9
                    * self.duty.material(own).density
                    * (middle.powi(4) - back.powi(4)).abs())
        };
        let frequency = (1e6 * stiffness.transverse * (lightness(0) + lightness(1))).sqrt();
        Some(
            self.duty.load.speed? * f64::from(self.gears[0].tooth.frame.teeth) * PI
                / (30.0 * frequency),
        )
    }

    /// `load` is N/mm with the application factor.
    fn dynamic(
        &self,
        load: f64,
        stiffness: &Stiffness,
        tolerances: &Tolerances,
        grade: f64,
    ) -> Option<Dynamics> {
        let (speed, total) = (
            self.resonance_ratio(stiffness)?,
            self.contact_ratio() + self.overlap,
        );
        let per_um = stiffness.single / load;
        let reliefs = self
            .duty
            .model
            .design
            .gears
            .iter()
            .flatten()
            .map(|gear| gear.tip_relief.map_or(0.0, |relief| relief[0]));
        let limits = self
            .duty
            .load
            .materials
            .iter()
            .map(|material| material.contact_limit.unwrap_or(HARDEST).min(1650.0));
        let worn: f64 = limits
            .map(|limit| 0.5 * ((limit / 97.0 - 18.45).powi(2) / 18.0 + 1.5))
            .sum();
        let relief = (1e3 * reliefs.fold(f64::MAX, f64::min)).max(worn);
        let [b_p, b_f] = [tolerances.pitch, tolerances.form]
            .map(|deviation| per_um * self.run_in(deviation, 1.0));
        let b_k = if grade <= 5.0 {
            (1.0 - per_um * relief).abs()
        } else {
            1.0
        };
        let [c2, c3, c4, c6] = match total <= 2.0 {
            true => [0.34, 0.23, 0.9, 0.47],
            false => {
                let c4 = (0.57 - 0.05 * total).max(0.0) / (total - 1.44);
                [
                    0.57 / (total - 0.3),
                    0.096 / (total - 1.56),
                    c4,
                    0.12 / (total - 1.74),
                ]
            }
        };
        let c7 = 0.875 + 0.125 * (PI * (total.clamp(1.5, 2.5) - 2.0)).sin();
        let (resonant, beyond) = (
            1.0 + 0.32 * b_p + c2 * b_f + c4 * b_k,
            0.47 * b_p + c6 * b_f + c7,
        );
        let begins = 0.5 + 0.35 * (load / 100.0).min(1.0).sqrt();
        let below = 1.0 + speed.min(begins) * (0.32 * b_p + c2 * b_f + c3 * b_k);
        let rising = lerp(
            below,
            resonant.max(below),
            ramp(speed, (1.0 - BLEND) * begins, begins),
        );
        let k_v = lerp(rising, beyond, ramp(speed, RESONANCE_ENDS, SUPERCRITICAL)).max(1.0);
        Some(Dynamics {
            resonance_ratio: speed,
            resonant: [begins, RESONANCE_ENDS],
            k_v,
        })
    }

    /// What a shaft that is not loaded midway adds to the pinion's bending, where its own twist counts 1.
    ///
    /// Of the standard's arrangements this takes those in which the two add up, with no stiffening by the pinion's body.
    fn off_centre(&self) -> f64 {
        self.duty.load.shaft.map_or(
            0.0,
            |Shaft {
                 span,
                 offset,
                 diameter,
             }| {
                // Between the bearings, which the standard covers up to an offset of 0.3; and overhung.
                let constant = lerp(0.8, 1.33, ramp(offset / span, 0.3, 0.5));
                constant * span * offset * (2.0 * self.radii[0]).powi(2) / diameter.powi(4)
            },
        )
    }

    /// `load` is N/mm with K_A and K_v.
    fn face_load(&self, load: f64, stiffness: &Stiffness, tolerances: &Tolerances) -> f64 {
        let (width, [one, other], given) = (self.helix_width(), tolerances.slopes, self.duty.load);
        let (rate, twist) = if self.gears[0].herringbone {
            (0.046, 1.5)
        } else {
            (0.023, 1.0)
        };
        let bending =
            load * rate * (twist + self.off_centre()) * (0.5 * width / self.radii[0]).powi(2);
        let skew = 1e3 * self.rated.skew() * width;
        let making = one.hypot(other) + skew;
        let crowning = 1e3
            * self
                .rated
                .model
                .design
                .gears
                .iter()
                .flatten()
                .map(|gear| gear.crowning)
                .sum::<f64>();
        // Crowning halves each error that it is large enough for.
        let left = |error: f64| lerp(1.0, 0.5, ramp(crowning, 0.0, 0.5 * error));
        let bent = 1.33
            * bending
            * if given.helix_correction {
                0.1
            } else {
                left(bending + making)
            };
        let initial = match given.favourable_pattern {
            // The pattern is set to within the helix tolerance of grade 5. A tilt that is given still adds to it.
            true => {
                (bent - self.tolerances(5.0).slopes.into_iter().fold(0.0, f64::max)).abs()
                    + left(making) * skew
            }
            false => bent + left(making) * making,
        };
        let tilt = self.run_in(initial.max(0.005 * load).max(0.5 * one.max(other)), 2.0)
            * stiffness.face
            / (2.0 * load);
        if tilt < 1.0 {
            1.0 + tilt
        } else {
            2.0 * tilt.sqrt()
        }
    }

    /// `share` is the part of the face that the contact spans.
    pub(super) fn load_factors(
        &self,
        application: f64,
        share: f64,
        stiffness: &Stiffness,
        factors: &mut Factors,
    ) -> (LoadFactors, Option<Dynamics>) {
        let grade = factors.accuracy_grade();
        let (tolerances, load) = (
            self.tolerances(grade),
            application * self.line_load() / share,
        );
        let dynamics = self.dynamic(load, stiffness, &tolerances, grade);
        let k_v = factors.factor(None, "k_v", dynamics.map(|dynamics| dynamics.k_v));
        let k_h_beta = factors.factor(
            None,
            "k_h_beta",
            Some(lerp(
                1.0,
                self.face_load(k_v * load, stiffness, &tolerances),
                share,
            )),
        );
        let depth = self
            .gears
            .iter()
            .map(|gear| gear.tooth.tip_height() - gear.tooth.root_height())
            .fold(0.0, f64::max);
        let slim = (depth / self.helix_width()).min(1.0 / 3.0);
        let k_f_beta = factors.factor(
            None,
            "k_f_beta",
            Some(k_h_beta.powf(1.0 / (1.0 + slim + slim * slim))),
        );

        let (ratio, total) = (self.contact_ratio(), self.contact_ratio() + self.overlap);
        let error = self.run_in(tolerances.pitch.max(tolerances.form), 1.0);
        let uneven = 0.4 * stiffness.transverse * error / (load * k_v * k_h_beta);
        let k_alpha = match total <= 2.0 {
            true => 0.5 * total * (0.9 + uneven),
            false => 0.9 + uneven * (2.0 * (total - 1.0) / total).sqrt(),
        };
        let up_to = |most: f64| Some(k_alpha.min(most).max(1.0));
        let k_h_alpha = factors.factor(
            None,
            "k_h_alpha",
            up_to(total / (ratio * self.z_epsilon().powi(2))),
        );
        let k_f_alpha = factors.factor(None, "k_f_alpha", up_to(total / (0.25 * ratio + 0.75)));
        (
            LoadFactors {
                service: application * k_v,
                uneven: [k_h_beta * k_h_alpha, k_f_beta * k_f_alpha],
            },
            dynamics,
        )
    }
}
