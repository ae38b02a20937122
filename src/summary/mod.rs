//! The verdict, the checks and the figures of a design: `summary.json` and `summary.txt`.

mod brief;
mod rows;
mod stress_rows;
mod text;

use crate::check::{Check, Status};
use crate::error::Result;
use crate::figures::{Figures, Findings};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

/// The version of the layout of `summary.json`.
const FORMAT: u32 = 1;

/// What was found out about a design. Its `Display` form is `summary.txt`, and it serialises as `summary.json`.
#[derive(Clone, Debug)]
pub struct Summary {
    checks: Vec<Check>,
    figures: Figures,
    /// The figures once more, for users who ask by key.
    serialised: Map<String, Value>,
}

impl Summary {
    pub(crate) fn new(
        Findings {
            mut checks,
            figures,
            ..
        }: Findings,
    ) -> Result<Self> {
        checks.sort_by_key(|check| std::cmp::Reverse(check.status));
        Ok(Self {
            checks,
            serialised: figures.serialise()?,
            figures,
        })
    }

    /// Changes the checks, and keeps the worst first.
    pub(crate) fn amend(&mut self, change: impl FnOnce(&mut Vec<Check>)) {
        change(&mut self.checks);
        self.checks
            .sort_by_key(|check| std::cmp::Reverse(check.status));
    }

    /// The worst status of any check.
    pub fn verdict(&self) -> Status {
        self.checks
            .first()
            .map_or(Status::Pass, |worst| worst.status)
    }

    /// Every check, the worst first.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The number at a dotted key of `summary.json`, such as `mesh.contact_ratio`, if it applies.
    /// An entry of a list goes by its index from 0.
    pub fn number(&self, key: &str) -> Option<f64> {
        let mut parts = key.split('.');
        let table = self.serialised.get(parts.next()?)?;
        parts
            .try_fold(table, |value, part| {
                value
                    .get(part)
                    .or_else(|| value.get(part.parse::<usize>().ok()?))
            })?
            .as_f64()
    }

    /// What `summary.json` holds.
    pub fn to_value(&self) -> Value {
        let heading = serde_json::json!({ "format": FORMAT, "verdict": self.verdict(), "checks": self.checks });
        heading
            .as_object()
            .into_iter()
            .flatten()
            .chain(&self.serialised)
            .map(|(key, value)| (key, value.clone()))
            .collect()
    }

    /// The text of `summary.json`.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.to_value())
    }

    pub(crate) fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The figures as `summary.json` holds them.
    pub(crate) fn serialised(&self) -> &Map<String, Value> {
        &self.serialised
    }
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}
