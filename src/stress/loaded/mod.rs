//! The elastic teeth in contact through a mesh cycle, with their modifications and mounting errors.

mod engagement;
mod slices;
mod spread;
mod teeth;
mod track;

use super::duty::Duty;
use super::{PressureMap, RootPeak};
use crate::error::Result;
use crate::figures::{LoadedFigures, PlaceFigures, RootFigures, StressFigures};
use crate::numeric::{lerp, spaced};
use crate::units::MICRON;
use crate::work;
use engagement::{Engagement, SliceTouch};
use slices::{LoadCell, Loading, Phase, Solver};
use spread::{EvenSlices, RootShareBounds};
use std::sync::Arc;
use teeth::ElasticTeeth;

/// The pressure map's size.
const ROWS: usize = 24;
const COLUMNS: usize = 24;
/// Bins in a pitch of the pressure by roll.
const BINS: f64 = 20.0;

/// The greatest pressure between two flanks.
#[derive(Clone, Copy, Debug, Default)]
pub struct PressurePeak {
    /// MPa.
    pub pressure: f64,
    /// On the pinion and on the wheel.
    pub heights: [f64; 2],
    pub face: f64,
}

#[derive(Clone, Debug)]
pub struct Loaded {
    pub peak: PressurePeak,
    /// The greatest pressure on each gear's [part of the middle of the path](Engagement::rated_stretch), MPa.
    middle_pressures: [f64; 2],
    /// The cycle's mean of normal force times sliding speed, over the power: the loss for a friction of 1.
    pub loss_factor: f64,
    /// The cycle's mean force that parts the gears, N.
    pub radial_force: f64,
    pub roots: [Option<RootPeak>; 2],
    /// Whether each gear's root has a sharp hollow.
    pub notched: [bool; 2],

    /// The greatest share of the torque that tip edges carry.
    pub edge_share: f64,
    /// The greatest share that one pair of teeth carries.
    pair_share: f64,
    /// The most that the load closes the flanks, along their normal, mm.
    pub deflection: f64,
    /// N per mm of width per um, in the transverse section: the mesh's mean, and one pair's at the nominal contact.
    stiffness: [f64; 2],
    /// As in [`Stress`](super::Stress).
    pub pressures: Vec<(f64, f64)>,
    pub errors: Vec<(f64, f64)>,
    pub map: PressureMap,
    /// The phases that are missing from all of these, since the teeth do not touch or no forces were found.
    pub unsolved: usize,
}

/// A pair's elastic teeth, ready for any load.
pub struct ElasticMesh<'a> {
    duty: Duty<'a>,
    engagement: Engagement<'a>,
    teeth: Arc<ElasticTeeth>,
}

impl<'a> ElasticMesh<'a> {
    /// `None` for teeth that have too little flank to load.
    pub fn new(duty: &Duty<'a>) -> Result<Option<Self>> {
        let Some(teeth) = ElasticTeeth::new(duty, true)? else {
            return Ok(None);
        };
        Self::of(duty, Arc::new(teeth))
    }

    /// The same with solid gears under its teeth.
    pub fn solid(duty: &Duty<'a>) -> Result<Option<Self>> {
        ElasticTeeth::new(duty, false)?.map_or(Ok(None), |teeth| Self::of(duty, Arc::new(teeth)))
    }

    fn of(duty: &Duty<'a>, teeth: Arc<ElasticTeeth>) -> Result<Option<Self>> {
        Ok(Engagement::new(duty)?.map(|engagement| Self {
            duty: *duty,
            engagement,
            teeth,
        }))
    }

    /// The same teeth in another mounting.
    pub fn mounted_as(&self, duty: &Duty<'a>) -> Result<Option<Self>> {
        Self::of(duty, self.teeth.clone())
    }

    pub fn has_a_thin_rim(&self) -> bool {
        self.teeth.is_thin(0) || self.teeth.is_thin(1)
    }

    /// Under `factor` times the nominal load. `None` if it has a solution at no phase.
    pub fn solve(&self, factor: f64) -> Result<Option<Loaded>> {
        self.solved(factor, true)
    }

    /// The same for its pressures alone, in half the time. It has no root stresses.
    pub fn solve_the_flanks(&self, factor: f64) -> Result<Option<Loaded>> {
        self.solved(factor, false)
    }

    fn solved(&self, factor: f64, with_roots: bool) -> Result<Option<Loaded>> {
        let duty = self.duty.under(factor);
        // How sharp a cusp is taken to be depends on the load.
        let anew = if duty.cusp == self.duty.cusp {
            None
        } else {
            Engagement::new(&duty)?
        };
        Loaded::solved(
            Solver {
                duty: &duty,
                engagement: anew.as_ref().unwrap_or(&self.engagement),
                teeth: &self.teeth,
            },
            with_roots,
        )
    }
}

impl Loaded {
    /// At the nominal load. `None` for teeth that have too little flank to load, or that have a solution at no phase.
    pub fn new(duty: &Duty) -> Result<Option<Self>> {
        ElasticMesh::new(duty)?.map_or(Ok(None), |mesh| mesh.solve(1.0))
    }

    fn solved(solver: Solver, with_roots: bool) -> Result<Option<Self>> {
        let Solver {
            duty,
            engagement,
            teeth,
        } = solver;
        let tooth = duty.parts[0].middle_section();
        let Some(form) = tooth.form_height() else {
            return Ok(None);
        };
        let (pitch, cosine) = (duty.frame.pitch, duty.nominal.lever / duty.radius());
        let mut unsolved = 0;
        let even: Vec<f64> = spaced(0.0, 1.0, engagement.phases)
            .take(engagement.phases)
            .collect();
        let rolls: Vec<f64> = even.iter().map(|phase| phase * pitch).collect();
        let mut solve = |phases: &[f64], with_edges: bool| -> Result<Vec<Option<Loading>>> {
            let loading = |phase: Result<Phase>| {
                Ok(match phase? {
                    Phase::Loaded(loading) => Some(loading),
                    // Without its edges a pair may well have nothing left to touch with.
                    Phase::Open if !with_edges => None,
                    Phase::Open | Phase::Unsolved => {
                        unsolved += 1;
                        None
                    }
                })
            };
            let job = |&phase: &f64| solver.solve(phase, with_edges);
            // With one slice a phase takes less time than handing it to another thread.
            let solved = if engagement.slices > 1 {
                work::each(phases, job)
            } else {
                phases.iter().map(job).collect()
            };
            solved.into_iter().map(loading).collect()
        };
        let cycle: Vec<(f64, Loading)> = even
            .iter()
            .zip(solve(&rolls, true)?)
            .filter_map(|(&phase, loading)| Some((phase, loading?)))
            .collect();
        let mut those_solved = |phases: &[f64], with_edges: bool| -> Result<Vec<Loading>> {
            Ok(solve(phases, with_edges)?.into_iter().flatten().collect())
        };
        let marks = those_solved(&engagement.marks, true)?;
        let handovers = those_solved(&engagement.handovers, false)?;
        let spared = those_solved(
            if engagement.spares_edges && with_roots {
                &rolls
            } else {
                &[]
            },
            false,
        )?;
        // An edge that is broken, as real ones are, does not rub.
        let rubbing: Vec<&Loading> = match spared.len() == engagement.phases {
            true => spared.iter().collect(),
            false => cycle.iter().map(|(_, loading)| loading).collect(),
        };
        let mean = |share: &dyn Fn(&SliceTouch) -> f64| {
            let cells = rubbing
                .iter()
                .flat_map(|loading| loading.pairs.iter().flatten());
            cells
                .map(|cell| cell.force * share(&cell.touch))
                .sum::<f64>()
                / rubbing.len() as f64
        };
        let Some(tightest) = cycle
            .iter()
            .map(|(_, loading)| loading.unloaded)
            .reduce(f64::min)
        else {
            return Ok(None);
        };
        let closings = cycle
            .iter()
            .map(|(_, loading)| loading.closed - loading.unloaded);

        // Force and approach are both taken along the transverse line of action.
        let transverse = cosine / duty.base_helix().cos();
        let stiffness = |closing: f64| {
            MICRON * duty.torque / (duty.radius() * transverse.powi(2) * duty.width() * closing)
        };
        let flattening =
            solver.flattening(solver.narrow(duty.force() / duty.width(), duty.nominal.curvature));
        let single = teeth.compliance(0.5 * (duty.face[0] + duty.face[1]), duty.nominal.heights)
            + flattening;
        let mut loaded = Self {
            peak: PressurePeak::default(),
            middle_pressures: [0.0; 2],
            loss_factor: mean(&|touch| touch.sliding) * duty.radius() / duty.torque,
            radial_force: mean(&|touch| duty.radial_share(touch.lever)),
            roots: [None; 2],
            notched: [0, 1].map(|own| teeth.is_notched(own)),

            edge_share: 0.0,
            pair_share: 0.0,
            deflection: closings.clone().fold(0.0, f64::max) * cosine,
            stiffness: [
                closings.map(stiffness).sum::<f64>() / cycle.len() as f64,
                MICRON * duty.helix.cos() / single,
            ],
            pressures: Vec::new(),
            errors: cycle
                .iter()
                .map(|(phase, loading)| (*phase, (loading.closed - tightest) * duty.scale()))
                .collect(),
            map: PressureMap {
                face: duty.face,
                gap: duty.gap(),
                heights: [form, tooth.tip_height()],
                rows: vec![vec![0.0; COLUMNS]; ROWS],
            },
            unsolved,
        };
        // Without its edge a slanting line of contact ends in a false spike. So only the middle of the path counts
        // here, and that less as the overlap grows, until the other phases decide.
        let weight = 1.0 - 0.5 * duty.overlap();
        for loading in &handovers {
            loaded.add_peaks(&solver, loading, engagement.single, weight)?;
        }
        let with_edges = cycle.iter().map(|(_, loading)| loading).chain(&marks);
        // Edges only ease a root, so they count only where the teeth cannot run without them.
        let bending: Vec<&Loading> = handovers
            .iter()
            .chain(&spared)
            .chain(
                with_edges
                    .clone()
                    .filter(|_| spared.len() < engagement.phases),
            )
            .collect();
        if with_roots {
            loaded.roots = work::join(
                || root_peak(&solver, 0, &bending),
                || root_peak(&solver, 1, &bending),
            )
            .into();
        }
        for loading in with_edges {
            loaded.add_shares(duty, loading);
            loaded.add_peaks(&solver, loading, [f64::MIN, f64::MAX], 1.0)?;
        }
        if engagement.spares_edges {
            let gain = teeth::helix_gain(duty);
            loaded
                .roots
                .iter_mut()
                .flatten()
                .for_each(|root| root.stress *= gain);
        }
        handovers
            .iter()
            .filter(|_| duty.helix == 0.0)
            .for_each(|loading| loaded.add_shares(duty, loading));
        let bin = |roll: f64| (roll / pitch * BINS).floor();
        loaded
            .pressures
            .sort_by(|a, b| bin(a.0).total_cmp(&bin(b.0)).then(b.1.total_cmp(&a.1)));
        loaded.pressures.dedup_by_key(|(roll, _)| bin(*roll));
        Ok(Some(loaded))
    }

    fn add_shares(&mut self, duty: &Duty, loading: &Loading) {
        let share = |cell: &LoadCell| cell.force * cell.touch.lever / duty.torque;
        let cells = loading.pairs.iter().flatten();
        self.edge_share = self.edge_share.max(
            cells
                .clone()
                .filter(|cell| cell.touch.on_edge)
                .map(share)
                .sum(),
        );
        self.pair_share = loading
            .pairs
            .iter()
            .map(|pair| pair.iter().map(share).sum())
            .fold(self.pair_share, f64::max);
    }

    /// Adds the pressures at those `rolls` of a slice, times a `weight`.
    fn add_peaks(
        &mut self,
        solver: &Solver,
        loading: &Loading,
        rolls: [f64; 2],
        weight: f64,
    ) -> Result<()> {
        let (duty, engagement, [foot, tip]) = (solver.duty, solver.engagement, self.map.heights);
        // A slice of a helical tooth spans this much roll to either side. Taking the worst of it, and not its
        // middle, keeps the peak from depending on where the slices fall.
        let reach = engagement
            .path
            .map_or(0.0, |_| solver.reach(loading.slices));
        let path = engagement.path.unwrap_or([f64::MIN, f64::MAX]);
        for cell in loading
            .pairs
            .iter()
            .flatten()
            .filter(|cell| !cell.touch.on_edge)
        {
            let load = solver.line_load(cell, loading.slices);
            // No strip is wider than the flank is high.
            let half_width = |touch: &SliceTouch| {
                duty.hertz
                    .half_width(load, touch.curvature)
                    .min(0.5 * (tip - foot))
            };
            let pressure = |touch: &SliceTouch| {
                weight * load / (std::f64::consts::FRAC_PI_2 * half_width(touch))
            };
            let worst = |[low, high]: [f64; 2]| -> Result<Option<(f64, SliceTouch)>> {
                let own = (low..=high)
                    .contains(&cell.roll)
                    .then_some((cell.roll, cell.touch));
                let mut touches = [own, None, None];
                let ends = [
                    (cell.roll - reach).max(low.max(path[0])),
                    (cell.roll + reach).min(high.min(path[1])),
                ];
                if reach > 0.0 && ends[0] <= ends[1] {
                    for (slot, roll) in touches[1..].iter_mut().zip(ends) {
                        *slot = (engagement.touch)(roll, cell.place)?.map(|touch| (roll, touch));
                    }
                }
                let on_the_flank = touches
                    .into_iter()
                    .flatten()
                    .filter(|(_, touch)| !touch.on_edge);
                Ok(on_the_flank.max_by(|a, b| a.1.curvature.total_cmp(&b.1.curvature)))
            };
            for (own, known) in self.middle_pressures.iter_mut().enumerate() {
                if let Some((_, touch)) = worst(engagement.rated_stretch(own, duty.frame.pitch))? {
                    *known = known.max(pressure(&touch));
                }
            }
            let Some((roll, touch)) = worst(rolls)? else {
                continue;
            };
            if pressure(&touch) > self.peak.pressure {
                self.peak = PressurePeak {
                    pressure: pressure(&touch),
                    heights: touch.heights,
                    face: cell.place,
                };
            }
            self.pressures.push((roll, pressure(&touch)));
            let columns = cell.slice * COLUMNS / loading.slices
                ..((cell.slice + 1) * COLUMNS).div_ceil(loading.slices);
            self.map.add_strip(
                columns,
                touch.heights[0],
                half_width(&touch),
                pressure(&touch),
            );
        }
        Ok(())
    }

    /// The greatest pressure on one gear's part of the middle of the path, over that on all of it. 1 if the teeth do not touch there.
    pub fn share_of_the_middle(&self, own: usize) -> f64 {
        let [own, other] = [own, 1 - own].map(|gear| self.middle_pressures[gear]);
        if own < other { own / other } else { 1.0 }
    }

    /// What the flanks are rated on, MPa: the greatest pressure in the middle of the path or, if they do not touch
    /// there, anywhere. `None` if only edges touch.
    pub fn rated_pressure(&self) -> Option<f64> {
        [
            self.middle_pressures[0].max(self.middle_pressures[1]),
            self.peak.pressure,
        ]
        .into_iter()
        .find(|&pressure| pressure > 0.0)
    }

    /// Peak to peak, mm along the wheel's pitch circle.
    pub fn transmission_error(&self) -> f64 {
        let lags = self.errors.iter().map(|error| error.1);
        lags.clone().fold(f64::MIN, f64::max) - lags.fold(f64::MAX, f64::min)
    }

    pub fn fill_in(&self, duty: &Duty, figures: &mut StressFigures) {
        let place = |own: usize, height: f64, station: f64| {
            let diameter = duty.parts[own]
                .swept()
                .and_then(|gear| gear.tooth.frame.diameter_at(height));
            let (is_planar, is_alike_all_along) =
                (duty.planar().is_some(), duty.helix == 0.0 && duty.is_even());
            let slicing = [own, 1]
                .into_iter()
                .find_map(|part| duty.parts[part].lofted())
                .map(|teeth| teeth.slicing)
                .filter(|slicing| !slicing.is_of_planes());
            PlaceFigures {
                diameter,
                height: diameter.is_none().then_some(height),
                z: (slicing.is_none() && !(is_planar && is_alike_all_along)).then_some(station),
                radius: slicing.map(|slicing| slicing.pitch_radius(station)),
                cone_distance: slicing
                    .filter(|slicing| slicing.is_of_cones())
                    .map(|_| station),
            }
        };
        for (own, root) in self
            .roots
            .iter()
            .enumerate()
            .filter_map(|(own, root)| Some((own, (*root)?)))
        {
            figures.root.set(
                duty.member(own),
                RootFigures {
                    stress: root.stress,
                    at: place(own, root.height, root.face),
                },
            );
        }
        let touches = self.peak.pressure > 0.0;
        figures.loaded = Some(LoadedFigures {
            peak_pressure: touches.then_some(self.peak.pressure),
            peak_at: touches.then(|| place(0, self.peak.heights[0], self.peak.face)),
            transmission_error: self.transmission_error(),
            mesh_stiffness: self.stiffness[0],
            single_stiffness: self.stiffness[1],
            deflection: self.deflection,
            pair_share: self.pair_share,
            edge_share: self.edge_share,
            unsolved_phases: (self.unsolved > 0).then_some(self.unsolved),
        });
    }
}

/// The greatest in one gear's root, under any of the `loadings`.
fn root_peak(solver: &Solver, own: usize, loadings: &[&Loading]) -> Option<RootPeak> {
    let pairs = loadings
        .iter()
        .flat_map(|loading| loading.pairs.iter().map(|pair| (pair, loading.slices)));
    // The heaviest first, since that rules out most others.
    let mut pairs: Vec<_> = pairs.collect();
    let weight = |pair: &[LoadCell]| pair.iter().map(|cell| cell.force).sum::<f64>();
    pairs.sort_by(|a, b| weight(b.0).total_cmp(&weight(a.0)));
    let mut bounds = RootShareBounds::default();
    pairs
        .into_iter()
        .fold(None, |known: Option<RootPeak>, (pair, count)| {
            let slicing = EvenSlices {
                count,
                length: solver.duty.width() / (count as f64 * solver.duty.helix.cos()),
            };
            solver
                .teeth
                .root_peak(
                    own,
                    pair,
                    (slicing, &mut bounds),
                    known.map_or(0.0, |root| root.stress),
                )
                .or(known)
        })
}

impl PressureMap {
    /// Raises some `columns` to Hertz's half ellipse about a `height`.
    fn add_strip(
        &mut self,
        columns: std::ops::Range<usize>,
        height: f64,
        half_width: f64,
        pressure: f64,
    ) {
        let [foot, tip] = self.heights;
        for (i, row) in self.rows.iter_mut().enumerate() {
            let middle = lerp(foot, tip, (i as f64 + 0.5) / ROWS as f64);
            let off = ((middle - height).abs() - 0.5 * (tip - foot) / ROWS as f64).max(0.0);
            let there = pressure * (1.0 - (off / half_width).powi(2)).max(0.0).sqrt();
            row[columns.clone()]
                .iter_mut()
                .for_each(|known| *known = known.max(there));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Spec;

    /// On involutes every force has the lever `r cos a_t cos B_b`, which is `r cos a_n cos B`.
    #[test]
    fn the_slices_carry_the_torque_and_none_pulls() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..6 {
            let (helix, torque) = (
                [0.0, 12.0, 28.0][random.usize(..3)],
                10f64.powf(3.0 * random.f64()),
            );
            let text = format!(
                "module = 3\nface_width = 40\nhelix_angle = {helix}\npinion = {{ teeth = 23, crowning = {} }}\n\
                 wheel.teeth = 61\nload.torque = {torque}\nmounting.misalignment = {}",
                0.02 * random.f64(),
                1e-3 * random.f64()
            );
            let model = Spec::parse(&text).unwrap().cut().unwrap().model;
            let duty = Duty::new(&model, &model.pairs[0]).unwrap().unwrap();
            let (engagement, teeth) = (
                Engagement::new(&duty).unwrap().unwrap(),
                ElasticTeeth::new(&duty, true).unwrap().unwrap(),
            );
            let lever = 34.5 * 20f64.to_radians().cos();
            for phase in spaced(0.0, 9.0, 6) {
                let solver = Solver {
                    duty: &duty,
                    engagement: &engagement,
                    teeth: &teeth,
                };
                let Ok(Phase::Loaded(loading)) = solver.solve(phase, false) else {
                    panic!("{text}")
                };
                let forces = loading.pairs.iter().flatten().map(|cell| cell.force);
                assert!(forces.clone().all(|force| force > 0.0));
                assert!(
                    (forces.sum::<f64>() * lever / (1e3 * torque) - 1.0).abs() < 1e-9,
                    "{text}"
                );
            }
        }
    }
}
