//! A planetary set: an external pair and an internal one, which share their planet and their centre distance.
//!
//! The sun's axis is Z, and it has a tooth on +X. The first planet lies on +X.

mod checks;
mod figures;
mod levers;
mod shifts;
pub mod sizing;

pub use levers::levers;

use super::cylindrical::{self, Gear, Layout, ToothSource};
use crate::check::{Check, Member};
use crate::envelope::Rolling;
use crate::error::{Error, Result};
use crate::figures::{ActiveFlank, Findings};
use crate::mesh::Mesh;
use crate::model::{Model, Train, TrainPlace};
use crate::part::{Part, Placing};
use crate::profile::{Flank, Frame, Tooth};
use crate::spec::load::MeshShare;
use crate::spec::{Design, GearSpec, Held, Kind, PlanetarySpec, Shift};
use nalgebra::{Isometry3, Vector3};
use std::f64::consts::TAU;

const SUN_AND_PLANET: [Member; 2] = [Member::Sun, Member::Planet];
const PLANET_AND_RING: [Member; 2] = [Member::Planet, Member::Ring];
/// How many times its even share the most loaded of 1, 2, 3 ... planets is assumed to carry. They are round figures for
/// well-made sets with one member free to float; the last stands for any more.
const UNEVEN_SHARES: [f64; 8] = [1.0, 1.1, 1.1, 1.25, 1.35, 1.45, 1.5, 1.6];
/// What a root bears when it is bent both ways, over what it bears one way.
const REVERSED_BENDING: f64 = 0.7;

/// The spec of a set.
#[derive(Clone, Copy)]
pub struct Set<'a> {
    design: &'a Design,
    /// The sun, the planet and the ring, as are all arrays of three.
    gears: [&'a GearSpec; 3],
    planets: u32,
    held: Held,
}

/// Turns for each turn of the input.
#[derive(Clone, Copy)]
struct Rates {
    sun: f64,
    ring: f64,
    carrier: f64,
    /// On its pin.
    planet: f64,
}

/// One of the two meshes, cut.
struct CutMesh {
    gears: [Gear; 2],
    mesh: Option<Mesh>,
    /// Of its wheel, in its pinion's frame.
    pose: Isometry3<f64>,
}

pub fn model(design: Design, findings: &mut Findings) -> Result<Model> {
    let set = Set::of(&design).ok_or_else(|| Error::unsolved("a planetary set lacks a gear"))?;
    let solved = set.solve()?;
    let designs =
        [0, 1].map(|index| set.alone(index, Some((solved.shifts, solved.distances[index]))));
    let sources = [source(&designs[0])?, source(&designs[1])?];
    sources[0].report_drawn_profile(findings)?;
    let cuts = cut_both(&sources, &solved)?;
    let mut own = [Findings::default(), Findings::default()];
    for index in 0..2 {
        sources[index].report(
            &cuts[index].gears.clone().map(Some),
            cuts[index].mesh.as_ref(),
            &mut own[index],
        )?;
    }
    findings.checks.extend(worst_for_the_planet(
        own.each_mut().map(|own| std::mem::take(&mut own.checks)),
    ));
    findings.checks.extend(set.checks(&solved, &cuts)?);

    let meshes = match cuts.iter().all(|cut| cut.mesh.is_some()) {
        true => vec![
            run(&designs[0], &cuts[0], &mut own[0])?,
            run(&designs[1], &cuts[1], &mut own[1])?,
        ],
        false => Vec::new(),
    };
    gather(own, findings);
    let places = set.places(&cuts);
    let [
        CutMesh {
            gears: [sun, planet],
            ..
        },
        CutMesh {
            gears: [_, ring], ..
        },
    ] = cuts;
    let poses = [&places[0], &places[1], &places[places.len() - 1]].map(|place| place.placing.pose);
    let parts: Vec<Part> = [sun, planet, ring]
        .into_iter()
        .zip(poses)
        .map(|(gear, pose)| gear.into_part(pose))
        .collect();
    let pairs = meshes.iter().flat_map(|mesh| mesh.pairs.clone()).collect();
    let train = (!meshes.is_empty()).then(|| Train {
        places,
        pins: Vec::new(),
        meshes,
        period: set.period(),
        motion: set.motion(),
    });
    Ok(Model {
        design,
        parts,
        pairs,
        train,
    })
}

fn source(design: &Design) -> Result<ToothSource<'_>> {
    ToothSource::new(
        design,
        cylindrical::frames(
            design,
            if design.kind == Kind::Internal {
                Frame::ring
            } else {
                Frame::external
            },
        ),
    )
}

/// Cuts both pairs with one planet: its tip clears both roots, and the ring makes up the backlash that it leaves.
fn cut_both(sources: &[ToothSource; 2], solved: &shifts::Solved) -> Result<[CutMesh; 2]> {
    let motions = [0, 1].map(|index| match sources[index].frames {
        [Some(pinion), Some(wheel)] => {
            Ok(Rolling::at_distance(pinion, wheel, solved.distances[index]))
        }
        _ => Err(Error::unsolved("a mesh lacks a gear")),
    });
    let [outer, inner] = motions;
    let (motions, backlash) = ([outer?, inner?], sources[0].design.backlash);
    let thinning = 0.25 * backlash / motions[0].scale;
    let thinnings = [
        thinning,
        thinning,
        (0.5 * backlash / motions[1].scale - thinning).max(0.0),
    ];
    let cut = |index: usize, planets_tip: f64| -> Result<CutMesh> {
        let layout = Layout {
            shifts: [solved.shifts[index], solved.shifts[index + 1]],
            offset: motions[index].offset,
            tips: Some([[f64::MAX, planets_tip], [planets_tip, f64::MAX]][index]),
            thinnings: Some([thinnings[index], thinnings[index + 1]]),
        };
        let gears = sources[index].gears(&layout)?;
        let (mesh, [Some(pinion), Some(wheel)]) = (sources[index].mesh(&layout, &gears)?, gears)
        else {
            return Err(Error::unsolved("a gear was not cut"));
        };
        let [_, pose] = cylindrical::assembled([&pinion.teeth, &wheel.teeth], mesh.as_ref())?;
        Ok(CutMesh {
            gears: [pinion, wheel],
            mesh,
            pose,
        })
    };
    let with_the_sun = cut(0, f64::MAX)?;
    let with_the_ring = cut(1, with_the_sun.gears[1].tips[1])?;
    let tip = with_the_ring.gears[0].tips[1];
    Ok([
        if tip < with_the_sun.gears[1].tips[1] {
            cut(0, tip)?
        } else {
            with_the_sun
        },
        with_the_ring,
    ])
}

/// One mesh as a model of its own. The ring bears on the planet's coast flanks, so that pair is mirrored.
fn run(design: &Design, cut: &CutMesh, findings: &mut Findings) -> Result<Model> {
    let (mut design, mut gears, Some(mut mesh)) =
        (design.clone(), cut.gears.clone(), cut.mesh.clone())
    else {
        return Err(Error::unsolved("a pair has no mesh"));
    };
    if design.members == PLANET_AND_RING && !mesh.teeth.iter().all(Tooth::is_symmetric) {
        design.profile.pressure_angles.reverse();
        gears.iter_mut().for_each(|gear| {
            (gear.teeth.tooth, gear.unrelieved) = (
                gear.teeth.tooth.mirrored(),
                gear.unrelieved.as_ref().map(Tooth::mirrored),
            )
        });
        let unrelieved = gears.each_ref().map(|gear| {
            gear.unrelieved
                .as_ref()
                .map(|tooth| tooth.side(Flank::Drive))
        });
        mesh = Mesh::new(
            &gears[0].teeth.tooth,
            &gears[1].teeth.tooth,
            mesh.motion,
            mesh.lead,
        )?
        .with_unrelieved(unrelieved)?;
    }
    let pair = cylindrical::run(&design, [&gears[0].teeth, &gears[1].teeth], mesh, findings)?;
    // Planets are put in along the axis, and the check `assembly` says where they cannot be.
    findings.checks.retain(|check| check.id != "trimming");
    let parts = gears
        .into_iter()
        .zip([Isometry3::identity(), cut.pose])
        .map(|(gear, pose)| gear.into_part(pose))
        .collect();
    Ok(Model::new(design, parts, vec![pair]))
}

/// The checks on the gears of both meshes, with each of the planet's once.
fn worst_for_the_planet([mut checks, others]: [Vec<Check>; 2]) -> Vec<Check> {
    for other in others {
        match checks
            .iter_mut()
            .find(|check| other.gear == Some(Member::Planet) && check.key() == other.key())
        {
            Some(known) if other.status > known.status => *known = other,
            Some(_) => {}
            None => checks.push(other),
        }
    }
    checks
}

/// Adds what was found of each mesh to the `findings` of the set.
fn gather(meshes: [Findings; 2], findings: &mut Findings) {
    for (
        Findings {
            checks, figures, ..
        },
        members,
    ) in meshes.into_iter().zip([SUN_AND_PLANET, PLANET_AND_RING])
    {
        findings.checks.extend(
            checks
                .into_iter()
                .map(|check| check.in_the_mesh_of(members)),
        );
        findings.figures.pairs.extend(figures.pairs);
        for (member, part) in figures.parts.0 {
            if findings.figures.parts.get(member).is_none() {
                findings.figures.parts.set(member, part);
                continue;
            }
            // What works of the planet is what either mate touches, and each rolls on a circle of its own.
            let (known, other) = (
                &mut findings.figures.parts.entry(member).active,
                part.active,
            );
            let either = |one: Option<f64>, other: Option<f64>, pick: fn(f64, f64) -> f64| {
                one.into_iter().chain(other).reduce(pick)
            };
            *known = ActiveFlank {
                active_root_diameter: either(
                    known.active_root_diameter,
                    other.active_root_diameter,
                    f64::min,
                ),
                active_tip_diameter: either(
                    known.active_tip_diameter,
                    other.active_tip_diameter,
                    f64::max,
                ),
                ..ActiveFlank::default()
            };
        }
    }
}

impl<'a> Set<'a> {
    pub fn of(design: &'a Design) -> Option<Self> {
        let &PlanetarySpec {
            ref ring,
            planets,
            held,
        } = design.planetary.as_ref()?;
        Some(Self {
            design,
            gears: [
                design.gear(Member::Sun)?,
                design.gear(Member::Planet)?,
                ring,
            ],
            planets,
            held,
        })
    }

    fn teeth(&self) -> [f64; 3] {
        self.gears.map(|gear| f64::from(gear.teeth))
    }

    fn rates(&self, held: Held) -> Rates {
        let [zs, zp, zr] = self.teeth();
        let (sun, ring) = match held {
            Held::Ring => (1.0, 0.0),
            Held::Sun => (0.0, 1.0),
            Held::Carrier => (1.0, -zs / zr),
        };
        let carrier = if held == Held::Carrier {
            0.0
        } else {
            (zs * sun + zr * ring) / (zs + zr)
        };
        Rates {
            sun,
            ring,
            carrier,
            planet: -zs / zp * (sun - carrier),
        }
    }

    /// The mesh with the sun (0) or with the ring (1) as a design of its own, with its `solved` shifts and distance.
    fn alone(&self, index: usize, solved: Option<([f64; 3], f64)>) -> Design {
        let (members, turned_round) =
            ([SUN_AND_PLANET, PLANET_AND_RING][index], [1.0, -1.0][index]);
        let gear = |own: usize| {
            let spec = self.gears[index + own];
            Some(GearSpec {
                shift: solved.map_or(spec.shift, |(shifts, _)| Shift::Given(shifts[index + own])),
                ..spec.clone()
            })
        };
        let mut design = Design {
            kind: [Kind::External, Kind::Internal][index],
            helix: turned_round * self.design.helix + 0.0,
            centre_distance: solved.map(|(_, distance)| distance),
            members,
            gears: [gear(0), gear(1)],
            planetary: None,
            load: self
                .design
                .load
                .as_ref()
                .map(|load| load.of_a_mesh(members, self.drive_of(index), self.sharing(index))),
            ..self.design.clone()
        };
        // It is the planet that is out of place.
        design.mounting.axial_error *= turned_round;
        design
    }

    /// The torque and the speed of the pinion of one mesh, against the carrier, over those of the input.
    fn drive_of(&self, index: usize) -> [f64; 2] {
        let (teeth, rates) = (self.teeth(), self.rates(self.held));
        let input = if self.held == Held::Sun {
            teeth[2]
        } else {
            teeth[0]
        };
        [
            teeth[index] / input / f64::from(self.planets),
            [rates.sun - rates.carrier, rates.planet][index].abs(),
        ]
    }

    fn sharing(&self, index: usize) -> MeshShare {
        let (planets, of_the_pair) = (f64::from(self.planets), |all: [f64; 3]| {
            [all[index], all[index + 1]]
        });
        MeshShare {
            k_gamma: UNEVEN_SHARES[(self.planets as usize).min(UNEVEN_SHARES.len()) - 1],
            y_m: of_the_pair([1.0, REVERSED_BENDING, 1.0]),
            loadings: of_the_pair([planets, 1.0, planets]),
            meshes: of_the_pair([planets, 2.0, planets]),
        }
    }

    /// Radians of the carrier at each planet: the nearest to even ones at which its teeth meet both the others'.
    fn angles(&self) -> Vec<f64> {
        let places = f64::from(self.gears[0].teeth + self.gears[2].teeth);
        (0..self.planets)
            .map(|planet| {
                (f64::from(planet) * places / f64::from(self.planets)).round() * TAU / places
            })
            .collect()
    }

    /// The sun, each planet, and the ring.
    fn places(&self, [with_the_sun, with_the_ring]: &[CutMesh; 2]) -> Vec<TrainPlace> {
        let ([zs, zp, zr], rates) = (self.teeth(), self.rates(self.held));
        let turned = |angle: f64| Isometry3::rotation(angle * Vector3::z());
        let angle_of =
            |pose: &Isometry3<f64>| (pose * Vector3::x()).y.atan2((pose * Vector3::x()).x);
        let place = |member: Member, pose: Isometry3<f64>, sense: f64, [spin, orbit]: [f64; 2]| {
            TrainPlace {
                member,
                placing: Placing { pose, sense },
                spin,
                orbit,
            }
        };
        // Each planet is the first, rolled round the sun.
        let planets = self.angles().into_iter().map(|angle| {
            place(
                Member::Planet,
                turned(angle) * with_the_sun.pose * turned(angle * zs / zp),
                -1.0,
                [rates.planet + rates.carrier, rates.carrier],
            )
        });
        let lift = with_the_sun.pose.translation.z + with_the_ring.pose.translation.z;
        let ring = Isometry3::translation(0.0, 0.0, lift)
            * turned(angle_of(&with_the_ring.pose) + angle_of(&with_the_sun.pose) * zp / zr);
        let sun = place(Member::Sun, Isometry3::identity(), 1.0, [rates.sun, 0.0]);
        [sun]
            .into_iter()
            .chain(planets)
            .chain([place(Member::Ring, ring, -1.0, [rates.ring, 0.0])])
            .collect()
    }

    /// Until each planet has taken the next one's place; or a few teeth, if the carrier is held.
    fn period(&self) -> [f64; 2] {
        let (zs, rates) = (self.teeth()[0], self.rates(self.held));
        let turn = if self.held == Held::Carrier {
            6.0 * TAU / zs
        } else {
            TAU / f64::from(self.planets) / rates.carrier
        };
        [turn, turn * (rates.sun - rates.carrier).abs() * zs / TAU]
    }

    fn motion(&self) -> String {
        let [held, input, output] = match self.held {
            Held::Ring => ["ring", "sun", "carrier"],
            Held::Sun => ["sun", "ring", "carrier"],
            Held::Carrier => ["carrier", "sun", "ring"],
        };
        format!("The {held} is held, and the {input} drives the {output}.")
    }
}
