//! The outcome of one check on a design.

use serde::Serialize;
use serde_json::Value;
use std::fmt;

/// One of the two gears of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Member {
    /// The driving gear, always an external one.
    Pinion,
    /// Its mate: an external gear, a ring, a rack or a face gear.
    Wheel,
}

impl Member {
    pub(crate) const BOTH: [Self; 2] = [Self::Pinion, Self::Wheel];

    /// `"pinion"` or `"wheel"`, as in specs and file names.
    pub fn name(self) -> &'static str {
        ["pinion", "wheel"][self.index()]
    }

    pub(crate) fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn mate(self) -> Self {
        Self::BOTH[1 - self.index()]
    }
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How a check, or a whole design, came out. Ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Nothing to do.
    Pass,
    /// The gears can be made and can run, but a designer should look.
    Warn,
    /// The gears cannot be made or cannot run.
    Fail,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["pass", "warn", "fail"][*self as usize])
    }
}

/// One check: what was measured and, unless it passed, what to do.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The kind of check, such as `undercut`. Several checks may share one.
    pub id: &'static str,
    /// How it came out.
    pub status: Status,
    /// The finding, with its numbers.
    pub message: String,
    /// The gear that it is about, where it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gear: Option<Member>,
    /// Where on that gear's drive flank, as a height above its reference circle in mm.
    #[serde(skip)]
    pub(crate) height: Option<f64>,
}

impl Check {
    pub(crate) fn new(id: &'static str, status: Status, message: impl Into<String>) -> Self {
        Self { id, status, message: message.into(), gear: None, height: None }
    }

    pub(crate) fn pass(id: &'static str, message: impl Into<String>) -> Self {
        Self::new(id, Status::Pass, message)
    }

    pub(crate) fn warn(id: &'static str, message: impl Into<String>) -> Self {
        Self::new(id, Status::Warn, message)
    }

    pub(crate) fn fail(id: &'static str, message: impl Into<String>) -> Self {
        Self::new(id, Status::Fail, message)
    }

    pub(crate) fn on(self, gear: Member) -> Self {
        Self { gear: Some(gear), ..self }
    }

    pub(crate) fn at_height(self, height: f64) -> Self {
        Self { height: Some(height), ..self }
    }
}

/// What one analysis adds to the summary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub checks: Vec<Check>,
    /// An object shaped like `summary.json`. Nulls and empty tables are dropped at the end.
    pub figures: Value,
}

impl Findings {
    /// Adds `later`. Its tables are merged into these, and its figures replace those of the same key.
    pub fn add(&mut self, later: Self) {
        self.checks.extend(later.checks);
        self.add_figures(later.figures);
    }

    pub fn add_figures(&mut self, later: Value) {
        merge(&mut self.figures, later);
    }
}

fn merge(into: &mut Value, later: Value) {
    match (into, later) {
        (_, Value::Null) => {}
        (Value::Object(table), Value::Object(more)) => {
            more.into_iter().for_each(|(key, value)| merge(table.entry(key).or_insert(Value::Null), value))
        }
        (into, later) => *into = later,
    }
}
