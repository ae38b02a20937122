//! Finds the least step of a lever that clears some findings, and proves it.

use super::trial::{Depth, Recut};
use super::{Group, levers};
use crate::check::{Check, CheckKey, Remedy, Status};
use crate::figures::{Figures, MeshFigures};
use crate::lever::{Changes, Controls, Lever};

use crate::model::Model;
use crate::spec::Spec;
use crate::summary::Summary;
use crate::work;

/// The most remedies of a failure. A warning has one fewer.
const MOST: usize = 3;
/// The part of its work that a search spends on further remedies, once it has a clean one.
const FOR_MORE: f64 = 0.4;
/// A step within this part of the least that works is near enough.
const NEAR: f64 = 0.03;
/// How far past its estimate a search steps when it can pay for only one more trial.
const GENEROUS: f64 = 0.4;
/// The most trials of one lever, and the most that it may spend among steps that are refused.
const TRIALS: usize = 14;
const REFUSALS: usize = 3;
/// What a trial takes apart from the counted work.
const LEAST_COST: f64 = 1.0;
/// The most near misses that a second lever is tried on.
const NEAR_MISSES: usize = 3;

pub struct RemedySearch<'a> {
    spec: &'a Spec,
    model: &'a Model,
    summary: &'a Summary,
    /// The work that it has for all its findings.
    limit: f64,
    /// The work at which it leaves this finding, what it has done, and what its last trial took.
    work: f64,
    spent: f64,
    last_trial: f64,
}

/// Changes that clear the findings, whatever else they do.
pub struct Cleared {
    words: String,
    changes: Changes,
    trial: Recut,
    is_last_resort: bool,
}

/// What is known of a step that does not clear the findings.
#[derive(Clone, Copy)]
struct Short {
    step: u32,
    excess: Option<f64>,
}

impl<'a> RemedySearch<'a> {
    pub fn new(spec: &'a Spec, model: &'a Model, summary: &'a Summary, limit: f64) -> Self {
        Self {
            spec,
            model,
            summary,
            limit,
            work: 0.0,
            spent: 0.0,
            last_trial: 0.0,
        }
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// Proved changes, for up to so much more `work` until one is found, and for a part of the `usual` work after that.
    /// A trial that has begun is finished, and so is its proof.
    pub fn proved(&mut self, group: &Group, work: f64, usual: f64) -> Vec<Cleared> {
        let for_more = self.spent + FOR_MORE * usual;
        self.work = self.spent + work;
        let (mut proved, mut near_misses) = (Vec::<Cleared>::new(), Vec::new());
        for lever in &group.levers {
            let has_a_clean_one = proved.iter().any(|found| {
                self.spent > for_more + usual || self.new_warnings(&found.trial).is_empty()
            });
            let is_enough = proved.len() >= MOST - usize::from(group.status != Status::Fail)
                || self.spent > for_more;
            if (has_a_clean_one && is_enough) || self.spent >= self.work {
                break;
            }
            let Some(mut found) = self.least(lever, &Changes::new(), &group.subjects, group.excess)
            else {
                continue;
            };
            if self.prove(&mut found) {
                let is_known = |other: &Cleared| other.changes.keys().eq(found.changes.keys());
                proved.extend((!proved.iter().any(is_known)).then_some(found));
            } else if near_misses.len() < NEAR_MISSES {
                near_misses.push(found);
            }
        }
        if proved.is_empty() && !group.has_a_way_out {
            proved.extend(
                near_misses
                    .into_iter()
                    .find_map(|found| self.repaired(found, &group.subjects)),
            );
        }
        proved
    }

    /// Those of some `proved` changes that clear a group's findings, the best first.
    pub fn remedies<'c>(
        &self,
        group: &Group,
        proved: impl IntoIterator<Item = &'c Cleared>,
    ) -> Vec<Remedy> {
        let mut proved: Vec<&Cleared> = proved
            .into_iter()
            .filter(|found| self.is_clear(&found.trial, &group.subjects))
            .collect();
        proved.sort_by_key(|found| {
            (
                !self.new_warnings(&found.trial).is_empty(),
                found.is_last_resort,
            )
        });
        let mut remedies: Vec<Remedy> =
            proved.into_iter().map(|found| self.remedy(found)).collect();
        remedies.dedup_by(|a, b| a.set == b.set);
        remedies.truncate(MOST);
        remedies
    }

    /// Clears the new failure of a near miss with a second lever.
    fn repaired(&mut self, first: Cleared, subjects: &[CheckKey]) -> Option<Cleared> {
        let failure = self.worsened(&first.trial, Status::Fail).next()?;
        let subjects = [subjects, &[failure.key()]].concat();
        let levers = levers::of(
            &Controls {
                spec: &first.trial.spec,
                model: &first.trial.model,
            },
            failure,
        );
        levers.iter().find_map(|lever| {
            let is_apart = lever
                .at(1)
                .keys()
                .all(|key| !first.changes.contains_key(key));
            let mut found = (is_apart && self.spent < self.work)
                .then(|| self.least(lever, &first.changes, &subjects, failure.excess))??;
            found.words = format!("{}, and {}", first.words, found.words);
            self.prove(&mut found).then_some(found)
        })
    }

    /// The least step of a `lever`, on top of some changes `before` it, at which the `subjects` pass.
    fn least(
        &mut self,
        lever: &Lever,
        before: &Changes,
        subjects: &[CheckKey],
        excess: Option<f64>,
    ) -> Option<Cleared> {
        let depth = subjects.iter().map(|subject| Depth::of(subject.0)).max()?;
        let (mut short, mut earlier) = (Short { step: 0, excess }, None);
        let (mut best, mut refused, mut step) = (
            None::<(Short, Changes, Recut)>,
            Vec::new(),
            lever.first.max(1),
        );
        for _ in 0..TRIALS {
            let changes: Changes = before.clone().into_iter().chain(lever.at(step)).collect();
            match self.cut(&changes, subjects, depth) {
                None => refused.push(step),
                Some(trial) => {
                    let tried = Short {
                        step,
                        excess: worst_excess(&trial, subjects),
                    };
                    match self.is_clear(&trial, subjects) {
                        true => best = Some((tried, changes, trial)),
                        false => earlier = Some(std::mem::replace(&mut short, tried)),
                    }
                }
            }
            let next = match &best {
                // What is left must pay for the proof.
                Some(_) if self.spent + 2.0 * self.last_trial > self.work => None,
                Some((clear, ..)) => between(short, *clear),
                None if refused.len() > REFUSALS => None,
                // A lever that is seen to work may go on into the share of the findings that wait.
                None if self.spent
                    >= if earlier
                        .and_then(|earlier| crossing(earlier, short))
                        .is_some()
                    {
                        self.limit
                    } else {
                        self.work
                    } =>
                {
                    None
                }
                None => beyond(
                    earlier,
                    short,
                    if self.spent + 2.0 * self.last_trial > self.work {
                        GENEROUS
                    } else {
                        NEAR
                    },
                    refused
                        .iter()
                        .min()
                        .map_or(lever.steps, |&refused| refused.midpoint(short.step)),
                ),
            };
            let Some(next) = next.filter(|next| !refused.contains(next)) else {
                break;
            };
            step = next;
        }
        let (clear, changes, trial) = best?;
        Some(Cleared {
            words: lever.describe(clear.step),
            changes,
            trial,
            is_last_resort: lever.is_last_resort,
        })
    }

    /// `None` for changes that are refused or cannot be worked out, which are no remedy.
    fn cut(&mut self, changes: &Changes, subjects: &[CheckKey], depth: Depth) -> Option<Recut> {
        let (trial, cost) = work::measure(|| {
            let mut trial =
                Recut::new(self.spec, (self.model, self.summary), changes, subjects).ok()?;
            trial.deepen(depth).ok().map(|()| trial)
        });
        (self.spent, self.last_trial) = (self.spent + cost + LEAST_COST, cost);
        trial
    }

    /// Whether nothing new fails, by every check that `gearform check` makes.
    fn prove(&mut self, Cleared { trial, .. }: &mut Cleared) -> bool {
        [Depth::Shapes, Depth::Files].into_iter().all(|depth| {
            let (judged, cost) = work::measure(|| trial.deepen(depth));
            self.spent += cost;
            judged.is_ok() && self.worsened(trial, Status::Fail).next().is_none()
        })
    }

    /// Whether those checks pass, and no other of their kind has begun to warn or to fail.
    fn is_clear(&self, trial: &Recut, subjects: &[CheckKey]) -> bool {
        let mut findings = trial.checks.iter().filter(|check| {
            check.status > Status::Pass && subjects.iter().any(|subject| subject.0 == check.id)
        });
        findings.all(|check| !subjects.contains(&check.key()) && self.was(check) > Status::Pass)
    }

    /// How the same check came out before any change.
    fn was(&self, check: &Check) -> Status {
        let same = self.summary.checks().iter().filter(|known| {
            (known.id, known.gear, known.mesh) == (check.id, check.gear, check.mesh)
        });
        same.map(|known| known.status).max().unwrap_or(Status::Pass)
    }

    /// The checks of a trial that have this `status` and were better before.
    fn worsened<'t>(&self, trial: &'t Recut, status: Status) -> std::vec::IntoIter<&'t Check> {
        let checks = trial
            .checks
            .iter()
            .filter(|check| check.status == status && self.was(check) < status);
        checks.collect::<Vec<_>>().into_iter()
    }

    fn new_warnings(&self, trial: &Recut) -> Vec<String> {
        let mut subjects: Vec<String> = self
            .worsened(trial, Status::Warn)
            .map(Check::subject)
            .collect();
        subjects.sort();
        subjects.dedup();
        subjects
    }

    fn remedy(
        &self,
        Cleared {
            words,
            changes,
            trial,
            ..
        }: &Cleared,
    ) -> Remedy {
        let mut effects = moves(self.summary.figures(), &trial.figures, changes);
        let warnings = self.new_warnings(trial);
        effects.extend(
            (!warnings.is_empty()).then(|| format!("a new warning on {}", warnings.join(" and "))),
        );
        let text = if effects.is_empty() {
            words.clone()
        } else {
            format!("{words} ({})", effects.join("; "))
        };
        Remedy {
            text,
            set: changes.clone(),
        }
    }
}

fn worst_excess(trial: &Recut, subjects: &[CheckKey]) -> Option<f64> {
    let own = trial
        .checks
        .iter()
        .filter(|check| subjects.iter().any(|subject| subject.0 == check.id));
    own.filter_map(|check| check.excess).reduce(f64::max)
}

/// The step at which the line through two excesses reaches none, if they fall.
fn crossing(low: Short, high: Short) -> Option<f64> {
    let (before, after) = low
        .excess
        .zip(high.excess)
        .filter(|(before, after)| after < before)?;
    Some(f64::from(low.step) + f64::from(high.step - low.step) * before / (before - after))
}

/// The next step to try between one that falls `short` and one that is `clear`; `None` if they are near enough.
fn between(short: Short, clear: Short) -> Option<u32> {
    let near = ((NEAR * f64::from(clear.step)) as u32).max(1);
    let step = crossing(short, clear)
        .map_or(short.step.midpoint(clear.step), |step| step.ceil() as u32)
        .max(short.step + 1);
    (clear.step - short.step > near && step + near <= clear.step).then_some(step)
}

/// The next step to try when all so far fall `short`; `None` if the `last` has been tried, or the lever does no good.
fn beyond(earlier: Option<Short>, short: Short, margin: f64, last: u32) -> Option<u32> {
    let step = match earlier.filter(|earlier| earlier.excess.is_some() && short.excess.is_some()) {
        Some(earlier) => match crossing(earlier, short) {
            Some(step) => (step * (1.0 + margin)).ceil() as u32,
            // A small step may not show what a lever does.
            None if 6 * short.step < last => 4 * short.step,
            None => return None,
        },
        None if short.step == 0 => last,
        None => 3 * short.step,
    };
    (short.step < last).then(|| step.clamp(short.step + 1, last))
}

/// The main figures that some `changes` move without naming them, in words.
fn moves(before: &Figures, after: &Figures, changes: &Changes) -> Vec<String> {
    type Figure = fn(&MeshFigures) -> Option<f64>;
    let figures: [(&str, &str, Figure, f64); 4] = [
        ("centre distance", " mm", |mesh| mesh.centre_distance, 5e-4),
        ("ratio", "", |mesh| mesh.ratio, 5e-4),
        ("contact ratio", "", |mesh| mesh.contact_ratio, 5e-3),
        ("backlash", " mm", |mesh| mesh.backlash, 5e-4),
    ];
    let pairs = before.pairs.iter().zip(&after.pairs);
    let of_the_set = before
        .set
        .as_ref()
        .zip(after.set.as_ref())
        .map(|(before, after)| [before.ratio, after.ratio]);
    let moved = pairs.flat_map(|(before, after)| {
        figures
            .into_iter()
            .filter_map(move |(name, unit, figure, noticed)| {
                let [from, to] = of_the_set
                    .filter(|_| name == "ratio")
                    .or(figure(&before.mesh)
                        .zip(figure(&after.mesh))
                        .map(Into::into))?;
                ((from - to).abs() > noticed && !changes.contains_key(&name.replace(' ', "_")))
                    .then(|| format!("the {name} goes from {from:.3} to {to:.3}{unit}"))
            })
    });
    let moved: Vec<String> = moved.collect();
    moved
        .iter()
        .enumerate()
        .filter(|(index, words)| !moved[..*index].contains(words))
        .map(|(_, words)| words.clone())
        .collect()
}
