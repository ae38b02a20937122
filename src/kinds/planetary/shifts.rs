//! The three shifts and the one centre distance that suit both meshes.

use super::{Set, source};
use crate::check::Member;
use crate::envelope::Rolling;
use crate::error::{Error, Result};
use crate::kinds::cylindrical::{Spacing, TightMesh};
use crate::numeric::{root, spaced, try_filter_map};
use crate::profile::Frame;
use crate::spec::{Design, Shift};

/// Modules between the two meshes' own distances beyond which they cannot have one. Each is then cut at its own.
pub const FAR_APART: f64 = 0.05;
/// The most modules by which a shift is solved, and the steps in which a planet's is sought.
const MOST_SHIFT: f64 = 3.0;
const STEPS: usize = 96;

pub struct Solved {
    pub shifts: [f64; 3],
    /// mm: where each mesh is tight, and where it is run.
    pub tight: [f64; 2],
    pub distances: [f64; 2],
}

/// How the shifts and the distance of one mesh go together.
struct Coupling {
    frames: [Frame; 2],
    spacing: Spacing,
    module: f64,
    /// 1 with the sun, whose shift adds to the planet's; -1 with the ring.
    sign: f64,
}

impl Coupling {
    /// Where it is tight with these shifts of the planet and its mate.
    fn distance(&self, planet: f64, mate: f64) -> Result<Option<f64>> {
        Ok(
            match self
                .spacing
                .offset(self.module * (planet + self.sign * mate))?
            {
                TightMesh::At(offset) => {
                    Some(Rolling::new(self.frames[0], self.frames[1], offset).centre_distance())
                }
                TightMesh::TooThin { .. } => None,
            },
        )
    }

    /// The planet's shift plus or minus its mate's, for a `distance`.
    fn shifts(&self, distance: f64) -> Option<f64> {
        let sum = self
            .spacing
            .datums(Rolling::at_distance(self.frames[0], self.frames[1], distance).offset)?
            / self.module;
        (sum.abs() <= MOST_SHIFT).then_some(sum)
    }
}

impl Set<'_> {
    pub(super) fn solve(&self) -> Result<Solved> {
        let (design, [_, planet, ring]) = (self.design, self.gears.map(|gear| gear.teeth));
        if ring <= planet {
            let message =
                format!("ring.teeth = {ring} is too few for a ring around {planet} teeth");
            return Err(Error::at("ring.teeth", message)
                .with_hint(format!("use {}, or leave it out", self.coaxial_ring())));
        }
        let with_the_sun = self.alone(0, None);
        let source = source(&with_the_sun)?;
        // A flank that is given on the planet takes no shifts.
        let slopes = source.chain().map_or([0.0; 2], |chain| chain.rack.slopes());
        let [sun, planet] =
            [0, 1].map(|own| Frame::external(design.pitch(), self.gears[own].teeth));
        let couplings = [
            ([sun, planet], 1.0),
            ([planet, Frame::ring(design.pitch(), ring)], -1.0),
        ]
        .map(|(frames, sign)| Coupling {
            frames,
            spacing: Spacing::new(frames[0], frames[1], slopes),
            module: design.module,
            sign,
        });
        let against_undercut = |member: Member| -> Result<f64> {
            Ok(source
                .chain()
                .map_or(Ok(None), |chain| chain.least_shift(member, 0.0, 1000))?
                .unwrap_or(0.0))
        };

        let mut shifts = self.gears.map(|gear| {
            if let Shift::Given(shift) = gear.shift {
                Some(shift)
            } else {
                None
            }
        });
        let distance = match (design.centre_distance, shifts) {
            (Some(distance), [None, None, None]) => {
                let pair = Design {
                    centre_distance: Some(distance),
                    ..with_the_sun.clone()
                };
                shifts[1] = Some(super::source(&pair)?.layout()?.shifts[1]);
                distance
            }
            (Some(distance), _) => distance,
            (None, [None, Some(planet), Some(ring)]) => self.tight(&couplings[1], planet, ring)?,
            (None, [sun, planet, ring]) => {
                let sun = sun.map_or_else(|| against_undercut(Member::Sun), Ok)?;
                let planet = match (planet, ring) {
                    (Some(planet), _) => planet,
                    (None, Some(ring)) => self.planets_shift(&couplings, sun, ring)?,
                    // Curved flanks are conjugate only where the shifts cancel.
                    (None, None) if !design.profile.is_involute() => -sun,
                    (None, None) => against_undercut(Member::Planet)?,
                };
                (shifts[0], shifts[1]) = (Some(sun), Some(planet));
                self.tight(&couplings[0], planet, sun)?
            }
        };
        let sum = |index: usize| {
            couplings[index]
                .shifts(distance)
                .ok_or_else(|| self.out_of_reach(distance))
        };
        let planet = match shifts {
            [_, Some(planet), _] => planet,
            [Some(sun), ..] => sum(0)? - sun,
            [.., ring] => sum(1)? + ring.unwrap_or(0.0),
        };
        let sun = shifts[0].map_or_else(|| sum(0).map(|sum| sum - planet), Ok)?;
        let ring = shifts[2].map_or_else(|| sum(1).map(|sum| planet - sum), Ok)?;
        let tight = [
            self.tight(&couplings[0], planet, sun)?,
            self.tight(&couplings[1], planet, ring)?,
        ];
        let is_coaxial = (tight[0] - tight[1]).abs() <= FAR_APART * design.module;
        if is_coaxial && (distance - tight[0]).abs() > MOST_SHIFT * design.module {
            return Err(self.out_of_reach(distance));
        }
        Ok(Solved {
            shifts: [sun, planet, ring],
            tight,
            distances: if is_coaxial { [distance; 2] } else { tight },
        })
    }

    /// The teeth of the ring that the unshifted sun and planets fill.
    pub(super) fn coaxial_ring(&self) -> u32 {
        self.gears[0].teeth + 2 * self.gears[1].teeth
    }

    fn tight(&self, coupling: &Coupling, planet: f64, mate: f64) -> Result<f64> {
        let name = if coupling.sign > 0.0 {
            Member::Sun
        } else {
            Member::Ring
        };
        coupling.distance(planet, mate)?.ok_or_else(|| {
            let message = format!("shifts of {planet:.4} on the planet and {mate:.4} on the {name} mesh tightly at no centre distance");
            Error::at(format!("{name}.shift"), message).with_hint("use shifts that are nearer to 0, or \"auto\"")
        })
    }

    /// The one at which both meshes have the same distance.
    fn planets_shift(&self, [outer, inner]: &[Coupling; 2], sun: f64, ring: f64) -> Result<f64> {
        let apart = |planet: f64| -> Result<Option<f64>> {
            Ok(outer
                .distance(planet, sun)?
                .zip(inner.distance(planet, ring)?)
                .map(|(outer, inner)| outer - inner))
        };
        let samples = try_filter_map(spaced(-MOST_SHIFT, MOST_SHIFT, STEPS), |shift| {
            Ok(apart(shift)?.map(|apart| (shift, apart)))
        })?;
        let Some(ends) = samples.windows(2).find(|ends| ends[0].1 * ends[1].1 <= 0.0) else {
            let hint = format!(
                "set sun.shift and ring.shift to \"auto\" too, or give the ring {} teeth",
                self.coaxial_ring()
            );
            return Err(Error::at(
                "planet.shift",
                "no shift of the planet gives both meshes one centre distance",
            )
            .with_hint(hint));
        };
        root(
            |shift| apart(shift)?.ok_or_else(|| Error::unsolved("a mesh lost its distance")),
            ends[0],
            ends[1],
        )
    }

    fn out_of_reach(&self, distance: f64) -> Error {
        let ([zs, zp, zr], radius) = (self.teeth(), self.design.pitch() / std::f64::consts::TAU);
        let key = if self.design.centre_distance.is_some() {
            "centre_distance"
        } else {
            "ring.teeth"
        };
        let hint = format!(
            "unshifted, the planet meshes with the sun at {:.3} and with the ring at {:.3}; a ring of {} teeth makes them one",
            radius * (zs + zp),
            radius * (zr - zp),
            self.coaxial_ring()
        );
        Error::at(
            key,
            format!(
                "with this {key}, no shifts bring both meshes to a centre distance of {distance:.3}"
            ),
        )
        .with_hint(hint)
    }
}
