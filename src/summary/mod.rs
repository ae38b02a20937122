//! The verdict, the checks and the figures of a design: `summary.json` and `summary.txt`.

mod rows;
mod text;

use crate::check::{Check, Findings, Status};
use serde_json::{Map, Value, json};

/// The version of the layout of `summary.json`.
const FORMAT: u32 = 1;

/// What was found out about a design. Its `Display` form is `summary.txt`.
#[derive(Clone, Debug)]
pub struct Summary {
    checks: Vec<Check>,
    figures: Value,
}

impl Summary {
    pub(crate) fn new(Findings { mut checks, mut figures }: Findings) -> Self {
        checks.sort_by_key(|check| std::cmp::Reverse(check.status));
        tidy(&mut figures);
        Self { checks, figures }
    }

    /// The worst status of any check.
    pub fn verdict(&self) -> Status {
        self.checks.first().map_or(Status::Pass, |worst| worst.status)
    }

    /// Every check, the worst first.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The number at a dotted key of `summary.json`, such as `mesh.contact_ratio`, if it applies.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.as_f64()
    }

    /// The text of `summary.json`.
    pub fn to_json(&self) -> String {
        let mut table = Map::from_iter([
            ("format".into(), json!(FORMAT)),
            ("verdict".into(), json!(self.verdict())),
            ("checks".into(), json!(self.checks)),
        ]);
        table.extend(self.figures.as_object().cloned().unwrap_or_default());
        format!("{:#}\n", Value::Object(table))
    }

    /// The value at a dotted key; an entry of a list goes by its index from 0.
    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        key.split('.')
            .try_fold(&self.figures, |value, part| value.get(part).or_else(|| value.get(part.parse::<usize>().ok()?)))
    }

    /// All the figures, without the verdict and the checks.
    pub(crate) fn figures(&self) -> &Value {
        &self.figures
    }
}

/// Drops what does not apply, and rounds off the noise of the arithmetic.
fn tidy(value: &mut Value) {
    match value {
        Value::Object(table) => table.retain(|_, value| {
            tidy(value);
            !value.is_null()
                && !value.as_object().is_some_and(Map::is_empty)
                && !value.as_array().is_some_and(Vec::is_empty)
        }),
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Number(number) if number.is_f64() => {
            let exact = number.as_f64().unwrap_or_default();
            let scale = if exact.abs() < 1e3 { 1e9 } else { 1e6 };
            *value = json!(if exact.abs() < 1e9 { (exact * scale).round() / scale + 0.0 } else { exact });
        }
        _ => {}
    }
}
