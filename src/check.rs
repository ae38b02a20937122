//! The outcome of one check on a design.

use serde::Serialize;
use std::fmt;

/// One of the parts of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Member {
    /// The driving gear, always an external one.
    Pinion,
    /// Its mate: an external gear, a ring, a rack or a face gear.
    Wheel,
    /// The middle gear of a planetary set.
    Sun,
    /// The one part that all of a set's planets are.
    Planet,
    /// The outer part of a planetary set or of a cycloid drive.
    Ring,
    /// The lobed disc of a cycloid drive.
    Disc,
}

impl Member {
    pub(crate) const BOTH: [Self; 2] = [Self::Pinion, Self::Wheel];

    /// Such as `"pinion"`, as in specs and file names.
    pub fn name(self) -> &'static str {
        ["pinion", "wheel", "sun", "planet", "ring", "disc"][self as usize]
    }

    /// Whose side of a profile it has. A planet has the wheel's, since it meshes with both the others.
    pub(crate) fn family(self) -> Self {
        if matches!(self, Self::Wheel | Self::Planet) {
            Self::Wheel
        } else {
            Self::Pinion
        }
    }

    /// 0 for the pinion's family, and 1 for the wheel's.
    pub(crate) fn index(self) -> usize {
        self.family() as usize
    }

    pub(crate) fn other_family(self) -> Self {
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

/// One way to clear a finding.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// What to do, and what else that moves.
    pub text: String,
    /// The dotted keys to set, with their values. With these the design was cut again: the check passed, and nothing
    /// new failed. Empty for advice that is not a value to set.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub set: serde_json::Map<String, serde_json::Value>,
}

impl Remedy {
    /// Each of its keys with the value as [`Spec::set`](crate::Spec::set) and `--set` take it.
    pub fn settings(&self) -> impl Iterator<Item = (&str, String)> {
        self.set.iter().map(|(key, value)| {
            (
                key.as_str(),
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            )
        })
    }

    /// The flags to paste into a shell.
    pub(crate) fn flags(&self) -> String {
        let flag = |(key, value): (&str, String)| match value.contains('[') {
            true => format!("--set \"{key}={value}\""),
            false => format!("--set {key}={value}"),
        };
        self.settings().map(flag).collect::<Vec<_>>().join(" ")
    }
}

/// A check, as a remedy's proof tells one from another.
pub(crate) type CheckKey = (&'static str, Option<Member>);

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
    /// The best first. Those with keys to set are there after [`Build::with_remedies`](crate::Build::with_remedies).
    pub remedies: Vec<Remedy>,
    /// Where on that gear's drive flank, as a height above its reference circle in mm.
    #[serde(skip)]
    pub(crate) height: Option<f64>,
    /// Where along that flank, as a station of the part.
    #[serde(skip)]
    pub(crate) station: Option<f64>,
    /// The message without its advice.
    #[serde(skip)]
    pub(crate) finding: String,
    /// The advice has figures that no cut has proved.
    #[serde(skip)]
    pub(crate) is_estimate: bool,
    /// How far it is from passing, where that is one smooth figure: negative once it passes. It guides a remedy's search.
    #[serde(skip)]
    pub(crate) excess: Option<f64>,
    /// Which of several meshes it is of.
    #[serde(skip)]
    pub(crate) mesh: Option<[Member; 2]>,
}

impl Check {
    pub(crate) fn key(&self) -> CheckKey {
        (self.id, self.gear)
    }

    pub(crate) fn new(id: &'static str, status: Status, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            id,
            status,
            finding: message.clone(),
            message,
            gear: None,
            remedies: Vec::new(),
            is_estimate: false,
            excess: None,
            mesh: None,
            height: None,
            station: None,
        }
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

    /// Ends the message with what to do.
    pub(crate) fn advising(self, advice: impl fmt::Display) -> Self {
        Self {
            message: format!("{}; {advice}", self.message),
            ..self
        }
    }

    /// As [`Self::advising`], with figures. A remedy that has been proved takes their place.
    pub(crate) fn estimating(self, advice: impl fmt::Display) -> Self {
        Self {
            is_estimate: true,
            ..self.advising(advice)
        }
    }

    /// Ends the message with what to do, where that is not a value to set.
    pub(crate) fn by_hand(mut self, advice: &str) -> Self {
        self.remedies.push(Remedy {
            text: advice.to_owned(),
            set: serde_json::Map::new(),
        });
        self.advising(advice)
    }

    pub(crate) fn short_by(self, excess: f64) -> Self {
        Self {
            excess: Some(excess).filter(|excess| excess.is_finite()),
            ..self
        }
    }

    /// For a figure that goes as a power of the load.
    pub(crate) fn exceeding(self, found: f64, allowed: f64) -> Self {
        self.short_by((found / allowed).ln())
    }

    /// Begins the message with the conditions under which it holds.
    pub(crate) fn under(self, conditions: &str) -> Self {
        let [message, finding] =
            [&self.message, &self.finding].map(|text| format!("{conditions}, {text}"));
        Self {
            message,
            finding,
            ..self
        }
    }

    /// Says which of several meshes it is of.
    pub(crate) fn in_the_mesh_of(self, [first, second]: [Member; 2]) -> Self {
        Self {
            mesh: Some([first, second]),
            ..self.under(&format!("between {first} and {second}"))
        }
    }

    /// What it is about, in words that suit a pass as well as a fault: "pinion tip land".
    pub(crate) fn subject(&self) -> String {
        self.gear
            .map_or(self.name(), |gear| format!("{gear} {}", self.name()))
    }

    pub(crate) fn name(&self) -> String {
        match self.id {
            "undercut" => "flank foot",
            "pointed_tip" => "tip land",
            "trimming" => "whole tips",
            "flank_lost" => "flank length",
            "interference" => "free running",
            "transmission_error" => "smooth running",
            "edge_contact" => "contact position",
            "resonance" => "running speed",
            "hub" => "hub wall",
            "holes" => "walls of the holes",
            id => id,
        }
        .replace('_', " ")
    }

    pub(crate) fn at_station(self, station: f64) -> Self {
        Self {
            station: Some(station),
            ..self
        }
    }

    pub(crate) fn on(self, gear: Member) -> Self {
        Self {
            gear: Some(gear),
            ..self
        }
    }

    pub(crate) fn at_height(self, height: f64) -> Self {
        Self {
            height: Some(height),
            ..self
        }
    }
}
