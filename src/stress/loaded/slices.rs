//! The load on every slice of every tooth in contact, at one phase of the mesh.
//!
//! Within a tooth the slices are tied together by its bending and by the half-space under the
//! flank, so one solver serves lines and ellipses. One tooth's load does not move the next.

use super::engagement::{Engagement, SliceTouch};
use super::spread::{self, EvenSlices};
use super::teeth::ElasticTeeth;
use crate::error::Result;
use crate::numeric::try_filter_map;
use crate::stress::duty::Duty;
use crate::stress::elastic::CONTACT_DEPTH;
use crate::work;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::PI;

/// The geometric mean distance from the middle of a Hertz strip, in half widths: `exp(-1/2) / 2`.
const NARROW: f64 = 0.303_265;
/// A contact in fewer slices than this is sliced finer, until it has about half as many again.
const FEWEST: usize = 14;
/// The least share of the mean load for which a strip's width is taken: one of no width would be infinitely soft.
const LIGHTEST: f64 = 1e-3;
/// A smaller part of a slice is none.
const LEAST_COVER: f64 = 1e-3;
const MOST_SLICES: usize = 4000;
/// A slice may come to carry load if its gap is within so many times what the load closes on slices that stand alone.
const WITHIN_REACH: f64 = 1.15;

/// One slice of one pair of teeth.
#[derive(Clone, Copy, Debug)]
pub struct LoadCell {
    pub slice: usize,
    /// On the face.
    pub place: f64,
    /// The slice's own.
    pub roll: f64,
    pub touch: SliceTouch,
    /// Of both teeth, without their flattening: mm for each N/mm.
    compliance: f64,
    /// The part of the slice that can carry load.
    cover: f64,
    /// Normal to the flanks, N.
    pub force: f64,
}

/// A slice of a pair of teeth of which only the gap is known. Its fields are those of a [`LoadCell`].
#[derive(Clone, Copy)]
struct Opening {
    tooth: i64,
    slice: usize,
    place: f64,
    roll: f64,
    cover: f64,
    gap: f64,
}

/// Cells in order of their teeth and their slices, each with its tooth.
type ToothCells = Vec<(i64, LoadCell)>;

/// The mesh at one phase.
pub struct Loading {
    /// The loaded cells of each pair of teeth, in order along the face.
    pub pairs: Vec<Vec<LoadCell>>,
    pub slices: usize,
    /// The gap that the load closes, and the least gap, in mm of the reference circles.
    pub closed: f64,
    pub unloaded: f64,
}

/// How one phase came out.
pub enum Phase {
    Loaded(Loading),
    /// No teeth can touch.
    Open,
    /// No forces close the gaps.
    Unsolved,
}

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub duty: &'a Duty<'a>,
    pub engagement: &'a Engagement<'a>,
    pub teeth: &'a ElasticTeeth,
}

impl Solver<'_> {
    fn place(&self, slice: usize, slices: usize) -> f64 {
        crate::pair::on_the_teeth(
            self.duty.face,
            self.duty.gap(),
            (slice as f64 + 0.5) / slices as f64,
        )
    }

    /// How much roll a slice of a helical tooth spans to either side of its middle.
    pub fn reach(&self, slices: usize) -> f64 {
        0.5 * self.duty.width() / slices as f64 * self.duty.helix.tan().abs()
    }

    /// Of one of so many `slices`, of the `tooth` so many pitches on from the `phase`.
    fn opening(
        &self,
        (phase, tooth): (f64, i64),
        (slice, slices): (usize, usize),
        with_edges: bool,
    ) -> Result<Option<Opening>> {
        let roll = phase + tooth as f64 * self.duty.frame.pitch;
        let (place, reach) = (self.place(slice, slices), self.reach(slices));
        let (mut roll, mut cover) = (roll + (self.engagement.lead)(place), 1.0);
        // A line that ends within a slice has only that part of it, so that no figure steps as the end moves on.
        if let Some([start, end]) = self
            .engagement
            .path
            .filter(|_| !(with_edges && self.engagement.has_edges) && reach > 0.0)
        {
            let [low, high] = [(roll - reach).max(start), (roll + reach).min(end)];
            (roll, cover) = (0.5 * (low + high), (high - low) / (2.0 * reach));
        }
        if cover <= LEAST_COVER {
            return Ok(None);
        }
        Ok((self.engagement.gap)(roll, place)?.map(|gap| Opening {
            tooth,
            slice,
            place,
            roll,
            cover,
            gap,
        }))
    }

    fn cell(&self, opening: Opening, with_edges: bool) -> Result<Option<LoadCell>> {
        Ok((self.engagement.touch)(opening.roll, opening.place)?
            .filter(|touch| with_edges || !touch.on_edge)
            .map(|touch| LoadCell {
                slice: opening.slice,
                place: opening.place,
                roll: opening.roll,
                touch,
                cover: opening.cover,
                compliance: self.teeth.compliance(opening.place, touch.heights),
                force: 0.0,
            }))
    }

    /// N/mm along the line of contact.
    pub fn line_load(&self, cell: &LoadCell, slices: usize) -> f64 {
        cell.force * slices as f64 / (self.duty.width() * cell.touch.line_length * cell.cover)
    }

    /// The geometric mean half width of the strip under `load` N/mm, kept within the contact depth.
    pub fn narrow(&self, load: f64, curvature: f64) -> f64 {
        (NARROW * self.duty.hertz.half_width(load, curvature))
            .min(0.7 * CONTACT_DEPTH * self.duty.module())
    }

    /// mm that both flanks are flattened by each N/mm of an even load.
    pub fn flattening(&self, narrow: f64) -> f64 {
        2.0 / (PI * self.duty.hertz.modulus) * (CONTACT_DEPTH * self.duty.module() / narrow).ln()
    }

    pub fn solve(&self, phase: f64, with_edges: bool) -> Result<Phase> {
        let (pitch, [first, last]) = (self.duty.frame.pitch, self.engagement.rolls);
        let mut slices = self.engagement.slices;
        let mut openings = Vec::new();
        for slice in 0..slices {
            let own = phase + (self.engagement.lead)(self.place(slice, slices));
            let teeth =
                ((first - own) / pitch).ceil() as i64..=((last - own) / pitch).floor() as i64;
            for tooth in teeth {
                openings.extend(self.opening((phase, tooth), (slice, slices), with_edges)?);
            }
        }
        let Some((mut cells, mut unloaded)) = self.within_reach(openings, slices, with_edges)?
        else {
            return Ok(Phase::Open);
        };
        while slices > 1 && 2 * slices <= MOST_SLICES {
            let Some(longest) = cells.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max() else {
                return Ok(Phase::Unsolved);
            };
            if longest >= FEWEST {
                break;
            }
            let parts = (3 * FEWEST / 2).div_ceil(longest).min(MOST_SLICES / slices);
            slices *= parts;
            // The contact may reach as far as the middle of the next slice.
            let finer = cells.iter().flat_map(|&(tooth, LoadCell { slice, .. })| {
                let range = (slice * parts).saturating_sub(parts / 2)
                    ..((slice + 1) * parts + parts / 2).min(slices);
                range.map(move |slice| (tooth, slice))
            });
            let mut finer: Vec<(i64, usize)> = finer.collect();
            finer.sort_unstable();
            finer.dedup();
            let openings = try_filter_map(finer, |(tooth, slice)| {
                self.opening((phase, tooth), (slice, slices), with_edges)
            })?;
            let Some(found) = self.within_reach(openings, slices, with_edges)? else {
                return Ok(Phase::Open);
            };
            (cells, unloaded) = found;
        }
        let pairs = cells
            .chunk_by(|a, b| a.0 == b.0)
            .map(|pair| pair.iter().map(|(_, cell)| *cell).collect());
        let mut loading = Loading {
            pairs: pairs.collect(),
            slices,
            closed: 0.0,
            unloaded,
        };
        // The strips' widths come from the round before. More rounds move a peak by under 0.2 %.
        for _ in 0..2 {
            if self.share(&mut loading).is_none() {
                return Ok(Phase::Unsolved);
            }
        }
        loading
            .pairs
            .iter_mut()
            .for_each(|pair| pair.retain(|cell| cell.force > 0.0));
        loading.pairs.retain(|pair| !pair.is_empty());
        Ok(Phase::Loaded(loading))
    }

    /// Loads the cells as if each stood alone, the nearest first, until the next stays open. Tied slices are
    /// stiffer, so they touch within what is left. Returns those with the least gap, if there are any.
    fn within_reach(
        &self,
        mut openings: Vec<Opening>,
        slices: usize,
        with_edges: bool,
    ) -> Result<Option<(ToothCells, f64)>> {
        let (duty, width) = (self.duty, self.duty.width() / slices as f64);
        let flattening =
            self.flattening(self.narrow(duty.force() / duty.width(), duty.nominal.curvature));
        // N for each mm of the reference circles.
        let stiffness = |cell: &LoadCell| {
            cell.touch.lever / duty.radius() * width * cell.cover / (cell.compliance + flattening)
        };
        openings.sort_unstable_by(|a, b| a.gap.total_cmp(&b.gap));
        let mut cells = ToothCells::with_capacity(openings.len());
        let (mut rate, mut held, mut closing) = (0.0, 0.0, f64::INFINITY);
        for opening in openings {
            let wider = cells
                .first()
                .map_or(0.0, |(_, first)| opening.gap - first.touch.gap);
            if wider > WITHIN_REACH * closing {
                break;
            }
            let Some(cell) = self.cell(opening, with_edges)? else {
                continue;
            };
            if wider <= closing {
                let own = stiffness(&cell) * cell.touch.lever;
                (rate, held) = (rate + own, held + own * wider);
                closing = (duty.torque + held) / rate;
            }
            cells.push((opening.tooth, cell));
        }
        let Some(least) = cells.first().map(|(_, first)| first.touch.gap) else {
            return Ok(None);
        };
        for (_, cell) in &mut cells {
            cell.force = stiffness(cell) * (closing + least - cell.touch.gap).max(0.0);
        }
        cells.sort_by_cached_key(|(tooth, cell)| (*tooth, cell.slice));
        Ok(Some((cells, least)))
    }

    /// mm that each cell of a pair opens under 1 N on each other.
    fn flexibility(&self, pair: &[LoadCell], slices: usize) -> DMatrix<f64> {
        let (duty, width) = (self.duty, self.duty.width() / slices as f64);
        work::add(1000 + 200 * pair.len().pow(2));
        let heaviest = pair
            .iter()
            .map(|cell| self.line_load(cell, slices))
            .fold(0.0, f64::max);
        let lightest = (0.1 * heaviest).max(LIGHTEST * duty.force() / duty.width());
        let narrows: Vec<f64> = pair
            .iter()
            .map(|cell| {
                self.narrow(
                    self.line_load(cell, slices).max(lightest),
                    cell.touch.curvature,
                )
            })
            .collect();
        // One width serves between slices, and each slice makes up the rest on itself.
        let widest = 1.2 * narrows.iter().copied().fold(0.0, f64::max);
        let line_length =
            pair.iter().map(|cell| cell.touch.line_length).sum::<f64>() / pair.len() as f64;
        let [tooth, line] = [duty.helix.cos().recip(), line_length].map(|slant| EvenSlices {
            count: slices,
            length: width * slant,
        });
        let (reach, ends) = (
            self.teeth.bending_spread(),
            [pair[0].slice, pair[pair.len() - 1].slice],
        );
        let bent = tooth.table(spread::bending(reach), reach, ends);
        let flattened = line.table(
            spread::flattening(widest, CONTACT_DEPTH * duty.module()),
            reach,
            ends,
        );
        let roots: Vec<f64> = pair.iter().map(|cell| cell.compliance.sqrt()).collect();
        let [per_tooth, per_line] =
            [tooth.length, PI * duty.hertz.modulus * line.length].map(f64::recip);
        DMatrix::from_fn(pair.len(), pair.len(), |i, j| {
            let (a, b) = (&pair[i], &pair[j]);
            let mut local = flattened(a.slice, b.slice);
            if i == j {
                // On a part of a slice the same force flattens the flanks more.
                local = (local + 2.0 * (widest / narrows[i]).ln()) / a.cover;
            }
            roots[i] * roots[j] * bent(a.slice, b.slice) * per_tooth + local * per_line
        })
    }

    /// Finds the forces that close the gaps and add up to the torque, dropping cells that would pull.
    fn share(&self, loading: &mut Loading) -> Option<()> {
        let matrices: Vec<DMatrix<f64>> = loading
            .pairs
            .iter()
            .map(|pair| self.flexibility(pair, loading.slices))
            .collect();
        let (radius, unloaded) = (self.duty.radius(), loading.unloaded);
        let solved = |pair: &[LoadCell], matrix: &DMatrix<f64>, cells: Vec<usize>| {
            TouchingCells::new(pair, matrix, cells, radius, unloaded)
        };
        let mut touching: Vec<TouchingCells> = (loading.pairs.iter().zip(&matrices))
            .map(|(pair, matrix)| solved(pair, matrix, (0..pair.len()).collect()))
            .collect::<Option<_>>()?;
        for _ in 0..loading.pairs.iter().map(Vec::len).sum() {
            let [rate, held] =
                [0, 1].map(|i| touching.iter().map(|own| own.torques[i]).sum::<f64>());
            let (closing, mut pulls) = ((self.duty.torque + held) / rate, false);
            for ((pair, matrix), own) in loading.pairs.iter_mut().zip(&matrices).zip(&mut touching)
            {
                for (row, &i) in own.cells.iter().enumerate() {
                    pair[i].force = (closing * own.by_closing[row] - own.by_gap[row]).max(0.0);
                }
                let pushing = own.cells.iter().copied().filter(|&i| pair[i].force > 0.0);
                if pushing.clone().count() < own.cells.len() {
                    (*own, pulls) = (solved(pair, matrix, pushing.collect())?, true);
                }
            }
            if !pulls {
                loading.closed = unloaded + closing;
                return closing.is_finite().then_some(());
            }
        }
        None
    }
}

/// Those cells of one pair that are taken to touch. Their forces are `closing * by_closing - by_gap`.
struct TouchingCells {
    cells: Vec<usize>,
    by_closing: DVector<f64>,
    by_gap: DVector<f64>,
    /// Of those two sets of forces.
    torques: [f64; 2],
}

impl TouchingCells {
    /// Gaps count from the `unloaded` one, on a reference circle of this `radius`. `None` if no forces close them.
    fn new(
        pair: &[LoadCell],
        flexibility: &DMatrix<f64>,
        cells: Vec<usize>,
        radius: f64,
        unloaded: f64,
    ) -> Option<Self> {
        let column = |value: &dyn Fn(&SliceTouch) -> f64| {
            DVector::from_iterator(cells.len(), cells.iter().map(|&i| value(&pair[i].touch)))
        };
        let factor = match cells.len() == pair.len() {
            true => flexibility.clone(),
            false => DMatrix::from_fn(cells.len(), cells.len(), |i, j| {
                flexibility[(cells[i], cells[j])]
            }),
        };
        let (factor, levers) = (factor.cholesky()?, column(&|touch| touch.lever));
        let by_closing = factor.solve(&levers) / radius;
        let by_gap = factor.solve(&column(&|touch| {
            (touch.gap - unloaded) * touch.lever / radius
        }));
        Some(Self {
            torques: [levers.dot(&by_closing), levers.dot(&by_gap)],
            cells,
            by_closing,
            by_gap,
        })
    }
}
