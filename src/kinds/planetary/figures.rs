//! A set as a whole: its ratios, its speeds, its torques, its loss and the load on a planet's pin.

use super::{PLANET_AND_RING, SUN_AND_PLANET, Set};
use crate::check::Member;
use crate::figures::{Extra, ExtraFigures, Figures, SetFigures, StressFigures};
use crate::spec::Held;
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::f64::consts::TAU;
use std::sync::Arc;

#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct PlanetaryFigures {
    planets: u32,
    held: &'static str,
    /// Degrees.
    planet_angles: Vec<f64>,
    /// With each member held.
    ratios: OfEachShaft,
    /// rpm.
    speeds: Option<Speeds>,
    /// N m, without the loss.
    torques: Option<OfEachShaft>,
    load_sharing: Option<f64>,
    pin_load: Option<PinLoad>,
    efficiency: Option<f64>,
    /// W.
    power_loss: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct OfEachShaft {
    sun: f64,
    ring: f64,
    carrier: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Speeds {
    #[serde(flatten)]
    shafts: OfEachShaft,
    /// On its pin.
    planet: f64,
}

/// Of the most loaded planet: N, and N m.
#[derive(Clone, Copy, Debug, Serialize)]
struct PinLoad {
    tangential: f64,
    /// Outwards, with the centrifugal force if there is a speed.
    radial: f64,
    total: f64,
    tilting_moment: f64,
}

impl ExtraFigures for PlanetaryFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        let (speeds, torques, pin) = (self.speeds, self.torques, self.pin_load);
        vec![
            ("  with the ring held", Some(self.ratios.ring)),
            ("  with the sun held", Some(self.ratios.sun)),
            ("  with the carrier held", Some(self.ratios.carrier)),
            (
                "speed of the sun, rpm",
                speeds.map(|speeds| speeds.shafts.sun),
            ),
            ("  of the ring", speeds.map(|speeds| speeds.shafts.ring)),
            (
                "  of the carrier",
                speeds.map(|speeds| speeds.shafts.carrier),
            ),
            (
                "  of a planet, on its pin",
                speeds.map(|speeds| speeds.planet),
            ),
            ("torque on the sun, N m", torques.map(|torques| torques.sun)),
            ("  on the ring", torques.map(|torques| torques.ring)),
            ("  on the carrier", torques.map(|torques| torques.carrier)),
            ("most load on a planet, over its share", self.load_sharing),
            ("load on its pin, N", pin.map(|pin| pin.total)),
            (
                "  tilting it, N m",
                pin.map(|pin| pin.tilting_moment)
                    .filter(|&moment| moment > 0.0),
            ),
            (
                "efficiency of the set, %",
                self.efficiency.map(|part| 100.0 * part),
            ),
            ("  power lost, W", self.power_loss),
        ]
    }
}

impl Set<'_> {
    /// From the `figures` of its parts and its meshes.
    pub fn figures(&self, figures: &Figures) -> SetFigures {
        let ([zs, _, zr], rates, load) = (
            self.teeth(),
            self.rates(self.held),
            self.design.load.as_ref(),
        );
        let ratios = OfEachShaft {
            ring: 1.0 + zr / zs,
            sun: 1.0 + zs / zr,
            carrier: -zr / zs,
        };
        let stress = |members: [Member; 2]| {
            figures
                .pairs
                .iter()
                .find(|pair| pair.members == members)?
                .stress
                .as_ref()
        };
        let (rated, rpm) = (
            stress(SUN_AND_PLANET).zip(stress(PLANET_AND_RING)),
            load.and_then(|load| load.speed),
        );
        let torques = rated
            .map(|(sun, _)| sun.torque * f64::from(self.planets))
            .map(|sun| OfEachShaft {
                sun,
                ring: sun * zr / zs,
                carrier: sun * ratios.ring,
            });
        let load_sharing = load.map(|load| {
            load.given("k_gamma", Member::Sun)
                .unwrap_or(self.sharing(0).k_gamma)
        });
        // Only what rolls against the carrier loses anything.
        let rolled = rated.and_then(|(sun, ring)| Some(sun.efficiency? * ring.efficiency?));
        let (held, ratio, rolling, input) = match self.held {
            Held::Ring => (
                "ring",
                ratios.ring,
                zr / (zs + zr),
                torques.map(|torques| torques.sun),
            ),
            Held::Sun => (
                "sun",
                ratios.sun,
                zs / (zs + zr),
                torques.map(|torques| torques.ring),
            ),
            Held::Carrier => (
                "carrier",
                ratios.carrier,
                1.0,
                torques.map(|torques| torques.sun),
            ),
        };
        let efficiency = rolled.map(|rolled| 1.0 - rolling * (1.0 - rolled));
        let own = PlanetaryFigures {
            planets: self.planets,
            held,
            planet_angles: self.angles().into_iter().map(f64::to_degrees).collect(),
            ratios,
            speeds: rpm.map(|rpm| Speeds {
                shafts: OfEachShaft {
                    sun: rpm * rates.sun,
                    ring: rpm * rates.ring,
                    carrier: rpm * rates.carrier,
                },
                planet: rpm * rates.planet,
            }),
            torques,
            load_sharing,
            pin_load: rated
                .zip(load_sharing)
                .and_then(|(rated, share)| self.pin_load(figures, rated.into(), share)),
            efficiency,
            power_loss: efficiency
                .zip(input)
                .zip(rpm)
                .map(|((efficiency, torque), rpm)| (1.0 - efficiency) * torque * rpm * TAU / 60.0),
        };
        SetFigures {
            ratio,
            extra: Extra(Arc::new(own)),
        }
    }

    /// Of a planet that carries so many times its `share`.
    fn pin_load(
        &self,
        figures: &Figures,
        meshes: [&StressFigures; 2],
        share: f64,
    ) -> Option<PinLoad> {
        let (planet, distance) = (
            figures.parts.get(Member::Planet)?,
            figures.mesh_of(SUN_AND_PLANET)?.centre_distance?,
        );
        let carrier =
            self.design.load.as_ref()?.speed.unwrap_or(0.0) * self.rates(self.held).carrier * TAU
                / 60.0;
        let ([sun, ring], centrifugal) = (
            meshes.map(|mesh| mesh.forces),
            planet.mass? * carrier * carrier * 1e-3 * distance,
        );
        let (tangential, radial) = (
            share * (sun.tangential + ring.tangential),
            share * (sun.radial - ring.radial) + centrifugal,
        );
        // The two working circles of the planet, on which the opposite thrusts act.
        let [zs, zp, zr] = self.teeth();
        let arms = distance * zp * (1.0 / (zs + zp) + 1.0 / (zr - zp));
        Some(PinLoad {
            tangential,
            radial,
            total: tangential.hypot(radial),
            tilting_moment: share * sun.axial * 1e-3 * arms,
        })
    }
}
