//! Remedies: for each finding, the least changes to the spec that are proved to clear it.
//!
//! `levers` lists what to try, `search` finds how far to move each, and `trial` cuts the design again.

mod levers;
mod search;
mod trial;

use crate::check::{Check, CheckKey, Remedy, Status};
use crate::lever::{Controls, Lever};
use crate::model::Model;
use crate::spec::Spec;
use crate::stress;
use crate::summary::Summary;
use rayon::prelude::*;
use search::{Cleared, RemedySearch};

/// The findings are dealt out to this many searches, which run side by side.
const LANES: usize = 2;
/// The work of each, in the [counted](crate::work) milliseconds that keep `gearform check` under three seconds.
const WORK: f64 = 1900.0;

/// Findings that are cleared together, since they are one check's or have the same levers.
struct Group {
    subjects: Vec<CheckKey>,
    status: Status,
    /// As in [`Check`]: the greatest.
    excess: Option<f64>,
    levers: Vec<Lever>,
    /// It is a warning that can be dealt with by hand, which is better than a change that breaks something else.
    has_a_way_out: bool,
}

/// The summary's checks, with their remedies. `cost` is the work that cutting the design took.
pub fn find(spec: &Spec, model: &Model, summary: &Summary, cost: f64) -> Vec<Check> {
    let groups = groups(&Controls { spec, model }, summary.checks());
    // That cut has been paid for, and a last trial may overrun by as much.
    let most = if summary.verdict() == Status::Fail {
        WORK
    } else {
        0.6 * WORK
    };
    let budget = (most - 1.5 * cost).max(0.3 * most);
    let lane = |first: usize| {
        let own: Vec<&Group> = groups.iter().skip(first).step_by(LANES).collect();
        let mut search = RemedySearch::new(spec, model, summary, budget);
        // Failures come first, and share all that there is until each has a remedy. Warnings share what they leave.
        let proved = own.iter().enumerate().map(|(index, &group)| {
            let (left, waiting) = (budget - search.spent(), &own[index..]);
            let alike = waiting
                .iter()
                .filter(|other| other.status == group.status)
                .count();
            (
                group,
                search.proved(group, left / alike as f64, left / waiting.len() as f64),
            )
        });
        proved.collect::<Vec<_>>()
    };
    let proved: Vec<(&Group, Vec<Cleared>)> = (0..LANES.min(groups.len()))
        .into_par_iter()
        .flat_map_iter(lane)
        .collect();
    // Where a finding has no remedy of its own, another's may clear it too.
    let (judge, all) = (
        RemedySearch::new(spec, model, summary, budget),
        proved.iter().flat_map(|(_, own)| own),
    );
    let remedies = |group: &Group, own: &[Cleared]| {
        if own.is_empty() {
            judge.remedies(group, all.clone())
        } else {
            judge.remedies(group, own)
        }
    };
    let found: Vec<(&Group, Vec<Remedy>)> = proved
        .iter()
        .map(|(group, own)| (*group, remedies(group, own)))
        .collect();
    let mend = |check: &Check| {
        let own = found
            .iter()
            .find(|(group, _)| group.subjects.contains(&check.key()));
        match own.filter(|_| check.status > Status::Pass) {
            Some((_, remedies)) => check.clone().proved(remedies),
            None => check.clone(),
        }
    };
    summary.checks().iter().map(mend).collect()
}

fn groups(controls: &Controls, checks: &[Check]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for check in checks.iter().filter(|check| check.status > Status::Pass) {
        // The gears share their load, so what eases one eases both.
        let is_joint = stress::CHECKS.contains(&check.id) && check.excess.is_some();
        let is_alike = |group: &&mut Group| {
            group.subjects.iter().any(|&(id, gear)| {
                id == check.id && (gear == check.gear || (is_joint && group.excess.is_some()))
            })
        };
        let (subject, levers) = (check.key(), levers::of(controls, check));
        match groups.iter_mut().find(is_alike) {
            Some(group) => {
                group.subjects.push(subject);
                if check.excess > group.excess {
                    (group.excess, group.levers) = (check.excess, levers);
                } else if !is_joint {
                    let more: Vec<Lever> = levers
                        .into_iter()
                        .filter(|lever| !group.levers.contains(lever))
                        .collect();
                    group.levers.extend(more);
                }
            }
            None => groups.push(Group {
                subjects: vec![subject],
                status: check.status,
                excess: check.excess,
                levers,
                has_a_way_out: check.status == Status::Warn
                    && check.remedies.iter().any(|remedy| remedy.set.is_empty()),
            }),
        }
    }
    groups.retain(|group| !group.levers.is_empty());
    // A lighter load is tried without a new cut, so the rating's findings are served before slower ones use up the work.
    groups.sort_by_key(|group| {
        (
            std::cmp::Reverse(group.status),
            !stress::CHECKS.contains(&group.subjects[0].0),
        )
    });
    groups
}

impl Check {
    /// With the `remedies` that were found, in place of advice that was not proved.
    fn proved(mut self, remedies: &[Remedy]) -> Self {
        self.remedies.retain(|remedy| remedy.set.is_empty());
        let advice: Vec<&str> = self
            .remedies
            .iter()
            .chain(remedies.first())
            .map(|remedy| remedy.text.as_str())
            .collect();
        if !advice.is_empty() {
            self.message = format!("{}; {}", self.finding, advice.join(", or "));
        } else if self.is_estimate {
            self.message = format!(
                "{}; no change that was tried clears this without another failure",
                self.finding
            );
        }
        self.remedies.splice(..0, remedies.iter().cloned());
        self
    }
}
