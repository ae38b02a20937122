//! A spec cut again with some keys changed, and judged only as far as is asked.

use crate::build::shapes_awaiting;
use crate::check::{Check, CheckKey, Remedy, Status};
use crate::error::Result;
use crate::figures::{Figures, Findings};
use crate::lever::Changes;
use crate::model::Model;
use crate::spec::Spec;
use crate::summary::Summary;
use crate::{export, stress, work};

/// How far a trial has been judged. Each step costs more, and includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    Shapes,
    Rating,
    Files,
}

impl Depth {
    /// The least at which the check `id` is made.
    pub fn of(id: &str) -> Self {
        match id {
            "files" => Self::Files,
            _ if stress::CHECKS.contains(&id) => Self::Rating,
            _ => Self::Shapes,
        }
    }
}

pub struct Recut {
    pub spec: Spec,
    pub model: Model,
    pub checks: Vec<Check>,
    pub figures: Figures,
    depth: Depth,
    /// Only the load or the material has changed, so the teeth and their files are as they were.
    keeps_the_shapes: bool,
    /// It was seen not to clear its findings, and was left unfinished.
    is_lost: bool,
}

impl Recut {
    /// `spec` is that of the `model` and its `summary`. The `changes` are to clear the `subjects`.
    pub fn new(
        spec: &Spec,
        (model, summary): (&Model, &Summary),
        changes: &Changes,
        subjects: &[CheckKey],
    ) -> Result<Self> {
        let (mut spec, remedy) = (
            spec.clone(),
            Remedy {
                text: String::new(),
                set: changes.clone(),
            },
        );
        // By way of their text, as a user would paste them.
        remedy
            .settings()
            .try_for_each(|(key, value)| spec.set(key, &value))?;
        let (design, keeps_the_shapes) = (
            spec.design()?,
            // A train shares out its load as it is put together.
            model.train.is_none()
                && changes
                    .keys()
                    .all(|key| key.starts_with("load.") || key.contains("material.")),
        );
        let (model, findings) = if keeps_the_shapes {
            let (mut model, checks) = (
                model.clone(),
                summary
                    .checks()
                    .iter()
                    .filter(|check| Depth::of(check.id) != Depth::Rating),
            );
            model.design.load = design.load;
            (
                model,
                Findings {
                    checks: checks.cloned().collect(),
                    figures: summary.figures().clone(),
                    awaited: Vec::new(),
                },
            )
        } else {
            shapes_awaiting(design, subjects)?
        };
        Ok(Self {
            spec,
            model,
            is_lost: findings.is_lost(),
            checks: findings.checks,
            figures: findings.figures,
            depth: Depth::Shapes,
            keeps_the_shapes,
        })
    }

    pub fn deepen(&mut self, depth: Depth) -> Result<()> {
        if self.is_lost {
            return Ok(());
        }
        let is_new = |step: Depth| self.depth < step && step <= depth;
        let has_failed = |checks: &[Check]| checks.iter().any(|check| check.status == Status::Fail);
        let files = |failed: bool| {
            (is_new(Depth::Files) && !self.keeps_the_shapes)
                .then(|| export::rehearse(&self.model, failed).err())
                .flatten()
        };
        let (rated, refusal) = work::join(
            || {
                is_new(Depth::Rating)
                    .then(|| stress::checks(&self.model))
                    .transpose()
            },
            || files(has_failed(&self.checks)),
        );
        let rated = rated?.unwrap_or_default();
        // A design that fails may go without a solid.
        let refusal = if refusal.is_some() && has_failed(&rated) {
            files(true)
        } else {
            refusal
        };
        self.checks.extend(
            rated
                .into_iter()
                .chain(refusal.as_ref().map(Check::unwritable)),
        );
        self.depth = self.depth.max(depth);
        Ok(())
    }
}
