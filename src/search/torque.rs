//! The rack, the shifts, the addenda and the tip relief that bear the most torque.
//!
//! A rating takes as long as fifty checks of the geometry. So each stress is taken as linear about the best design so far,
//! and a step is sought on those lines, within the true limits of the geometry and within a reach that is trusted.

use super::candidate::{RackForm, Score, TrialRack};
use super::compare::{capacity, checks_within_tolerance, with_torque};
use super::descent::{Trial, descend};
use super::{Goal, overload};
use crate::check::{Check, Member, Status};
use crate::error::{Error, Result};
use crate::figures::Findings;
use crate::numeric::to_places;
use crate::part::Part;
use crate::spec::{Design, Spec};
use crate::{kinds, stress};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The variables after the rack's: the pinion's further shift, and the relief's amount and length.
const BOUNDS: [(f64, f64); 3] = [(-0.8, 0.8), (0.0, 1.0), (0.1, 1.0)];
/// Modules of relief at the top of its range. Steel teeth at their limit bend by about a fifth of it.
const MOST_RELIEF: f64 = 0.02;
/// Modules. Less relief is none.
const LEAST_RELIEF: f64 = 1e-4;
/// The steps of each run for a straight rack, and for a curved one: of plain spur teeth.
const STEPS: [usize; 2] = [10, 24];
/// With fewer the best involute is not found, and the gain over it would be overstated.
const FEWEST_STEPS: usize = 7;
/// How far a variable may move in the first step, and in the last.
const REACHES: [f64; 2] = [0.02, 5e-4];
/// A peak of pressure moves from place to place on the flank, so the tangents of so many trials bound a step together.
const TANGENTS: usize = 6;
/// A trial that loses this much of the torque has stepped off an edge, and its tangent says nothing of the best.
const CLIFF: f64 = 0.15;
/// A contact ratio at which two pairs of teeth always share the load.
const TWO_PAIRS: f64 = 2.03;

/// A trial whose cost is minus the least of its limits.
#[derive(Clone)]
struct RatedTrial {
    trial: Trial,
    /// For each stress of each gear: the logarithm of the torque that it allows, over the standard involute's.
    limits: Vec<f64>,
    /// Likewise, of the torque that it was rated under.
    load: f64,
}

/// The limits as linear about one trial.
struct Tangent {
    at: RatedTrial,
    /// By variable, and then by limit.
    slopes: Vec<Vec<f64>>,
}

impl Tangent {
    fn limit(&self, index: usize, variables: &[f64]) -> f64 {
        let moves = variables
            .iter()
            .zip(&self.at.trial.variables)
            .map(|(to, from)| to - from);
        self.at.limits[index]
            + moves
                .zip(&self.slopes)
                .map(|(by, slopes)| by * slopes[index])
                .sum::<f64>()
    }
}

struct TorqueSearch<'a> {
    /// With the standard rack.
    standard: &'a Spec,
    goal: &'a Goal,
    /// What that bears, N m.
    torque: f64,
    /// Its greatest pressure by Hertz under the spec's load, MPa.
    pressure: f64,
    module: f64,
    shifts: [f64; 2],
    /// The wheel's shift for each of the pinion's, at one centre distance. A rack has none to trade.
    trade: Option<f64>,
    /// What the standard rack has to be said against it, which another need not mend.
    findings: Vec<Check>,
    tick: &'a (dyn Fn() + Sync),
}

impl TorqueSearch<'_> {
    fn shifted(&self, by: f64) -> Result<Spec> {
        let mut spec = self.standard.clone();
        if let Some(trade) = self.trade {
            spec.set_number(
                "pinion.shift",
                to_places(self.shifts[0] + to_places(by, 6), 9),
            )?;
            spec.set_number(
                "wheel.shift",
                to_places(self.shifts[1] + trade * to_places(by, 6), 9),
            )?;
        }
        Ok(spec)
    }

    /// Under the spec's own load.
    fn spec(&self, trial: &Trial) -> Result<Spec> {
        let more = &trial.variables[trial.variables.len() - BOUNDS.len()..];
        let mut spec = trial.candidate.spec(&self.shifted(more[0])?)?;
        let [amount, length] =
            [MOST_RELIEF * more[1], more[2]].map(|modules| to_places(modules * self.module, 6));
        for member in Member::BOTH {
            spec.remove(member.name(), "tip_relief");
            if amount > LEAST_RELIEF * self.module {
                spec.set(
                    &format!("{member}.tip_relief"),
                    &format!("{{ amount = \"{amount} mm\", length = \"{length} mm\" }}"),
                )?;
            }
        }
        Ok(spec)
    }

    /// The rack and its geometry alone, at no cost.
    fn cut(
        &self,
        form: RackForm,
        variables: &[f64],
        contact_ratio: f64,
    ) -> (Trial, Option<Design>) {
        let mut candidate = TrialRack::new(form, variables, self.goal);
        let base = self
            .shifted(variables[form.slopes() + 2])
            .and_then(|spec| spec.design())
            .ok();
        let score = base.as_ref().map_or(Score::UNCUT, |base| {
            candidate.score(base, self.goal, contact_ratio)
        });
        let design = base.map(|base| candidate.design(&base));
        (
            Trial {
                variables: variables.to_vec(),
                margins: score.margins.into(),
                cost: 0.0,
                candidate,
                score,
            },
            design,
        )
    }

    /// Rated under the torque whose logarithm is `load`, which should be near its limit.
    fn rated(&self, form: RackForm, variables: &[f64], load: f64) -> RatedTrial {
        let (mut trial, _) = self.cut(form, variables, self.goal.min_contact_ratio);
        let checks = self.spec(&trial).and_then(|spec| {
            checks_within_tolerance(with_torque(&spec, self.torque * load.exp())?.design()?)
        });
        let checks = checks.ok().filter(|checks| overload::of(checks).is_some());
        let is_new = |check: &&Check| {
            check.status > Status::Pass
                && overload::of_one(check).is_none()
                && !self
                    .findings
                    .iter()
                    .any(|old| old.key() == check.key() && old.status >= check.status)
        };
        // Teeth that cannot be rated break this constraint, and so are never the answer.
        trial.margins.push(checks.as_ref().map_or(-1.0, |checks| {
            -0.02 * checks.iter().filter(is_new).count() as f64
        }));
        let limit = |id: &str, member: Member| {
            let own = checks
                .iter()
                .flatten()
                .filter(|check| check.id == id && check.gear == Some(member));
            load - own.filter_map(overload::of_one).fold(-1.0, f64::max)
        };
        let limits: Vec<f64> = overload::STRESSES
            .into_iter()
            .flat_map(|(id, _)| Member::BOTH.map(|member| limit(id, member)))
            .collect();
        trial.cost = -limits.iter().copied().fold(f64::MAX, f64::min);
        RatedTrial {
            trial,
            load,
            limits,
        }
    }

    /// The rack and the shift with the least pressure by Hertz.
    fn on_paper(&self, form: RackForm, contact_ratio: f64, start: &[f64]) -> Vec<f64> {
        let trial = |variables: &[f64]| {
            let (trial, design) = self.cut(form, variables, contact_ratio);
            let model =
                design.and_then(|design| kinds::model(design, &mut Findings::default()).ok());
            // A rack whose stress cannot be worked out costs the most.
            let pressure = model.and_then(|model| stress::peak_contact_stress(&model).ok()?);
            Trial {
                cost: pressure.map_or(3.0, |own| (own / self.pressure).min(3.0)),
                ..trial
            }
        };
        descend(
            &trial,
            &[form.bounds(), vec![BOUNDS[0]]].concat(),
            start,
            0.05,
            60 * start.len(),
        )
        .variables
    }

    /// Designs to go on from. Steep flanks, a second pair of teeth that always shares the load, and a pitch point near an
    /// end of the path each have an optimum of their own, which no small step leads from to another.
    fn starts(&self, form: RackForm) -> Vec<RatedTrial> {
        let least = self.goal.min_contact_ratio;
        let families = [least, least.max(TWO_PAIRS)]
            .into_iter()
            .flat_map(|ratio| [0.0, 0.2, 0.5].map(|shift| (ratio, shift)));
        let rated = families
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(|(ratio, shift)| {
                let addendum = (0.68 * ratio).clamp(0.95, 1.4);
                let found = self.on_paper(
                    form,
                    ratio,
                    &[form.start(0.45 / addendum, 0.0, addendum), vec![shift]].concat(),
                );
                let [plain, relieved] = [0.0, 0.3]
                    .map(|relief| self.rated(form, &[&found[..], &[relief, 0.5]].concat(), 0.3));
                if relieved.trial.rank(&plain.trial).is_lt() {
                    relieved
                } else {
                    plain
                }
            });
        rated.collect()
    }

    /// `at`, with how fast each of its limits changes with each variable.
    fn tangent(&self, form: RackForm, at: RatedTrial, bounds: &[(f64, f64)], step: f64) -> Tangent {
        let along = |(index, &(_, most)): (usize, &(f64, f64))| {
            let mut variables = at.trial.variables.clone();
            let step = if variables[index] + step > most {
                -step
            } else {
                step
            };
            variables[index] += step;
            let moved = self.rated(form, &variables, at.load);
            moved
                .limits
                .iter()
                .zip(&at.limits)
                .map(|(moved, own)| (moved - own) / step)
                .collect()
        };
        Tangent {
            slopes: bounds.par_iter().enumerate().map(along).collect(),
            at,
        }
    }

    /// The variables within `reach` of the `best` that bear the most, by all the `tangents`.
    fn foretold(
        &self,
        form: RackForm,
        best: &RatedTrial,
        tangents: &[Tangent],
        bounds: &[(f64, f64)],
        reach: f64,
    ) -> Vec<f64> {
        let (start, load) = (&best.trial.variables, -best.trial.cost);
        let near = start
            .iter()
            .zip(bounds)
            .map(|(own, (least, most))| ((own - reach).max(*least), (own + reach).min(*most)));
        let contact_ratio = self.goal.min_contact_ratio.max(
            best.trial.score.contact_ratio.min(TWO_PAIRS)
                * f64::from(best.trial.score.contact_ratio > 2.0),
        );
        // The load is one more variable, under every limit. That keeps the problem smooth where the weakest place moves.
        let trial = |variables: &[f64]| {
            let (mut trial, load) = (
                self.cut(form, variables, contact_ratio).0,
                variables[start.len()],
            );
            for (tangent, (index, known)) in tangents
                .iter()
                .flat_map(|tangent| std::iter::repeat(tangent).zip(best.limits.iter().enumerate()))
            {
                // One from elsewhere may not belie what is known of the best.
                trial.margins.push(
                    tangent.limit(index, variables)
                        + (known - tangent.limit(index, start)).max(0.0)
                        - load,
                );
            }
            Trial {
                cost: -load,
                ..trial
            }
        };
        let bounds: Vec<(f64, f64)> = near.chain([(load - 1.0, load + 1.0)]).collect();
        let mut found = descend(
            &trial,
            &bounds,
            &[&start[..], &[load - 0.002]].concat(),
            0.4 * reach,
            15 * bounds.len(),
        )
        .variables;
        found.truncate(start.len());
        found
    }

    fn improved(&self, form: RackForm, start: &Trial, steps: usize) -> Trial {
        let bounds = [form.bounds(), BOUNDS.into()].concat();
        let (mut best, mut reach, mut tangents) = (
            self.rated(form, &start.variables, -start.cost),
            REACHES[0],
            Vec::new(),
        );
        let mut latest = Some(best.clone());
        for _ in 0..steps {
            (self.tick)();
            if reach < REACHES[1] {
                continue;
            }
            tangents.extend(
                latest.take().map(|latest| {
                    self.tangent(form, latest, &bounds, (0.1 * reach).max(REACHES[1]))
                }),
            );
            tangents.drain(..tangents.len().saturating_sub(TANGENTS));
            let next = self.rated(
                form,
                &self.foretold(form, &best, &tangents, &bounds, reach),
                -best.trial.cost,
            );
            latest = Some(next.clone()).filter(|next| {
                next.trial.is_feasible() && next.trial.cost < best.trial.cost + CLIFF
            });
            match next.trial.rank(&best.trial).is_lt() {
                true => (best, reach) = (next, (1.4 * reach).min(2.0 * REACHES[0])),
                false => reach *= if latest.is_some() { 0.8 } else { 0.5 },
            }
        }
        best.trial
    }

    /// Goes on from the best of the `starts` on either side of a contact ratio of 2.
    fn best_from(&self, form: RackForm, starts: Vec<RatedTrial>, steps: usize) -> Option<Trial> {
        let run = |has_two_pairs: bool| {
            let family = starts
                .iter()
                .map(|start| &start.trial)
                .filter(|start| (start.score.contact_ratio > 2.0) == has_two_pairs);
            family
                .min_by(|a, b| a.rank(b))
                .map(|start| self.improved(form, start, steps))
        };
        let (one, other) = rayon::join(|| run(false), || run(true));
        one.into_iter()
            .chain(other)
            .reduce(Trial::better)
            .filter(Trial::is_feasible)
    }
}

/// The variables of a straight rack, as those of a curved one.
fn curved(straight: &[f64]) -> Vec<f64> {
    [
        &straight[..1].repeat(RackForm::Polynomial.slopes()),
        &straight[1..],
    ]
    .concat()
}

/// The spec that bears the most, and the involute one that does.
pub fn most(
    standard: &Spec,
    goal: &Goal,

    progress: &(dyn Fn(f64) + Sync),
) -> Result<[Option<Spec>; 2]> {
    let unrated = || {
        let error = Error::at(
            "load",
            "the most torque cannot be found, since the standard involute pair has no safety factors",
        );
        standard
            .locate(error.with_hint("add material.preset, and mend what `gearform check` finds"))
    };
    let (design, build) = (standard.design()?, standard.cut()?);
    let (torque, wheel) = (
        capacity(standard)?.ok_or_else(unrated)?,
        kinds::rolling(&design)?.ok_or_else(unrated)?.work.centrode,
    );
    let findings = checks_within_tolerance(with_torque(standard, torque)?.design()?)?;

    // A trial costs more in a ring, where the load varies along the face, and where it is made at three centre distances.
    let is_plain = design.helix == 0.0
        && design.mounting.misalignment == 0.0
        && design
            .gears
            .iter()
            .flatten()
            .all(|gear| gear.crowning == 0.0);

    let cost = if is_plain && !wheel.is_ring() { 1 } else { 3 }
        * if design.centre_distance_tolerance > 0.0 {
            3
        } else {
            1
        };
    let budgets = STEPS.map(|steps| (steps / cost).max(FEWEST_STEPS));
    let done = AtomicUsize::new(0);
    let search = TorqueSearch {
        standard,
        goal,
        pressure: build
            .summary()
            .number("stress.hertz.max")
            .ok_or_else(unrated)?,
        torque,
        module: design.module,
        shifts: Member::BOTH.map(|member| {
            build
                .model
                .part(member)
                .and_then(Part::swept)
                .map_or(0.0, |teeth| teeth.shift)
        }),
        trade: (!wheel.is_line()).then_some(if wheel.is_ring() { 1.0 } else { -1.0 }),
        findings: findings
            .into_iter()
            .filter(|check| check.status > Status::Pass)
            .collect(),
        tick: &|| {
            progress(
                (done.fetch_add(1, Ordering::Relaxed) as f64
                    / (2 * (budgets[0] + budgets[1])) as f64)
                    .min(1.0),
            )
        },
    };

    let involute = search.best_from(
        RackForm::Straight,
        search.starts(RackForm::Straight),
        budgets[0],
    );
    let mut starts = search.starts(RackForm::Polynomial);
    starts.extend(
        involute.iter().map(|trial| {
            search.rated(RackForm::Polynomial, &curved(&trial.variables), -trial.cost)
        }),
    );
    let best = search
        .best_from(RackForm::Polynomial, starts, budgets[1])
        .into_iter()
        .chain(involute.clone())
        .reduce(Trial::better);

    let spec = |trial: Option<Trial>| trial.map(|trial| search.spec(&trial)).transpose();
    Ok([spec(best)?, spec(involute)?])
}
