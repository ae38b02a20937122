//! A way to change a spec, by as little or as much as is needed. A remedy is a lever at the step that has been proved.

use crate::check::Member;
use crate::model::Model;
use crate::part::Teeth;
use crate::spec::{Profile, Spec};
use serde_json::{Map, Value};

/// The keys to set, with their values as the spec would hold them.
pub type Changes = Map<String, Value>;

/// Each step of a lever that scales a figure changes it by this part.
const PERCENT: f64 = 0.01;
/// A figure within this part of a step of a round one is on it.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub struct Lever {
    /// What it does. `{}` stands for the value of its first key.
    words: String,
    dials: Vec<(String, Dial)>,
    /// Its steps run from 1 to this.
    pub steps: u32,
    /// The step to try first.
    pub first: u32,
    /// It changes what the user asked of the gears, and not the gears, so other remedies come before it.
    pub is_last_resort: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Dial {
    /// In even steps, in the spec's own unit.
    Even { from: f64, step: f64 },
    /// By a factor at each step.
    Scaled { from: f64, factor: f64 },
    /// The last stands for all the steps that remain.
    Listed(Vec<Value>),
}

impl Dial {
    fn at(&self, step: u32) -> Value {
        match *self {
            Self::Even { from, step: size } => {
                let start = (from / size + ROUNDING).floor();
                number(size * (start + f64::from(step)))
            }
            Self::Scaled { from, factor } => {
                let value = from * factor.powi(step as i32);
                // Three digits, rounded away from where it started.
                let digit = 10f64
                    .powf(value.abs().max(f64::MIN_POSITIVE).log10().floor() - 2.0)
                    .copysign(value - from);
                number((value / digit - ROUNDING).ceil() * digit)
            }
            Self::Listed(ref values) => values
                .iter()
                .take(step as usize)
                .next_back()
                .cloned()
                .unwrap_or_default(),
        }
    }
}

/// Without the noise of its last bits, and as a whole number if it is one.
pub fn number(value: f64) -> Value {
    match format!("{value:.9e}").parse::<f64>().unwrap_or(value) {
        value if value.fract() == 0.0 && value.abs() < 1e15 => (value as i64).into(),
        value => value.into(),
    }
}

impl Lever {
    fn new(words: impl Into<String>, key: impl Into<String>, dial: Dial, steps: f64) -> Self {
        let steps = steps.max(0.0) as u32;
        Self {
            words: words.into(),
            dials: vec![(key.into(), dial)],
            steps,
            first: steps.div_ceil(12),
            is_last_resort: false,
        }
    }

    /// Turns a number in round steps. It has none if `to` lies the other way from `from` than `step` points.
    pub fn even(
        words: impl Into<String>,
        key: impl Into<String>,
        [from, to]: [f64; 2],
        step: f64,
    ) -> Self {
        let steps = (to / step + ROUNDING).floor() - (from / step + ROUNDING).floor();
        Self::new(words, key, Dial::Even { from, step }, steps)
    }

    /// Scales a number, by up to `most` times. It has no steps if that is 0.
    pub fn scaled(words: impl Into<String>, key: impl Into<String>, from: f64, most: f64) -> Self {
        let steps = if from == 0.0 {
            0.0
        } else {
            most.ln().abs() / PERCENT
        };
        Self::new(
            words,
            key,
            Dial::Scaled {
                from,
                factor: PERCENT.copysign(most.ln()).exp(),
            },
            steps,
        )
    }

    /// Takes these values in turn.
    pub fn listed(
        words: impl Into<String>,
        key: impl Into<String>,
        values: impl IntoIterator<Item = Value>,
    ) -> Self {
        let values: Vec<Value> = values.into_iter().collect();
        let steps = values.len() as f64;
        Self::new(words, key, Dial::Listed(values), steps)
    }

    pub fn fixed(
        words: impl Into<String>,
        key: impl Into<String>,
        value: impl Into<Value>,
    ) -> Self {
        Self::listed(words, key, [value.into()])
    }

    /// Moves the keys of an `other` in step with its own.
    pub fn and(mut self, other: Self) -> Self {
        self.dials.extend(other.dials);
        self
    }

    pub fn with(self, key: impl Into<String>, value: impl Into<Value>) -> Self {
        self.and(Self::fixed("", key, value))
    }

    pub fn worded(self, words: impl Into<String>) -> Self {
        Self {
            words: words.into(),
            ..self
        }
    }

    pub fn followed_by(self, words: &str) -> Self {
        Self {
            words: self.words + words,
            ..self
        }
    }

    pub fn starting_at(self, step: f64) -> Self {
        Self {
            first: (step.ceil().max(1.0) as u32).min(self.steps),
            ..self
        }
    }

    /// For one that [scales](Self::scaled): starts at the step that multiplies by about `exp(logarithm)`.
    pub fn expecting(self, logarithm: Option<f64>) -> Self {
        logarithm.into_iter().fold(self, |lever, logarithm| {
            lever.starting_at(logarithm.abs() / PERCENT)
        })
    }

    pub fn last_resort(self) -> Self {
        Self {
            is_last_resort: true,
            ..self
        }
    }

    pub fn at(&self, step: u32) -> Changes {
        self.dials
            .iter()
            .map(|(key, dial)| (key.clone(), dial.at(step)))
            .collect()
    }

    pub fn describe(&self, step: u32) -> String {
        let value = self.dials[0].1.at(step);
        self.words.replace(
            "{}",
            &value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned),
        )
    }
}

/// A design, and the levers on it that every kind has.
#[derive(Clone, Copy)]
pub struct Controls<'a> {
    pub spec: &'a Spec,
    pub model: &'a Model,
}

impl Controls<'_> {
    pub fn module(&self) -> f64 {
        self.model.design.module
    }

    /// The gears that a finding is about: its own, or else all of them.
    pub fn members(&self, gear: Option<Member>) -> Vec<Member> {
        self.model
            .parts
            .iter()
            .map(|part| part.member)
            .filter(|&member| gear.is_none_or(|gear| gear == member))
            .collect()
    }

    /// mm as the spec writes a bare length, to four digits.
    pub fn bare(&self, length: f64) -> Value {
        number(
            format!("{:.3e}", length / self.spec.length_unit().1)
                .parse()
                .unwrap_or(length),
        )
    }

    /// Turns a length, given in mm, in round steps of the spec's own unit that are no longer than `step`.
    pub fn length(&self, words: &str, key: impl Into<String>, ends: [f64; 2], step: f64) -> Lever {
        let (name, unit) = self.spec.length_unit();
        let round = 10f64
            .powf(((step / unit).abs().log10() + ROUNDING).floor())
            .copysign(step);
        Lever::even(
            words.replace("{}", &format!("{{}} {name}")),
            key,
            ends.map(|end| end / unit),
            round,
        )
    }

    /// Scales a length that is `from` mm, by up to `most` times.
    pub fn scaled_length(
        &self,
        words: &str,
        key: impl Into<String>,
        from: f64,
        most: f64,
    ) -> Lever {
        let (name, unit) = self.spec.length_unit();
        Lever::scaled(
            words.replace("{}", &format!("{{}} {name}")),
            key,
            from / unit,
            most,
        )
    }

    /// Lengthens one gear's teeth by up to so many modules, or shortens them.
    pub fn tips(&self, member: Member, by: f64) -> Option<Lever> {
        let (part, module) = (self.model.part(member)?, self.module());
        let (verb, key) = (
            if by < 0.0 { "shorten" } else { "lengthen" },
            format!("{member}.tip_diameter"),
        );
        let (tooth, addendum) = (part.middle_section(), part.addendum(module));
        let diameters =
            [0.0, by].map(|more| tooth.frame.diameter_at(tooth.tip_height() + more * module));
        Some(match diameters {
            [Some(from), Some(to)] if self.spec.has(&key) => {
                let (name, unit) = self.spec.length_unit();
                let words = format!("{verb} the {member}'s teeth to a tip diameter of {{}} {name}");
                let values = (1..=(100.0 * by.abs()) as u32)
                    .map(|step| from + (to - from) * f64::from(step) * 0.01 / by.abs());
                Lever::listed(
                    words,
                    key,
                    values.map(|diameter| number((1e4 * diameter / unit).round() / 1e4)),
                )
            }
            _ => Lever::even(
                format!("{verb} the {member}'s teeth to an addendum of {{}} modules"),
                format!("{member}.addendum"),
                [addendum, addendum + by],
                0.01_f64.copysign(by),
            ),
        })
    }

    /// The same for both gears together.
    pub fn both_tips(&self, by: f64) -> Option<Lever> {
        let words = if by < 0.0 {
            "shorten both gears' teeth"
        } else {
            "lengthen both gears' teeth"
        };
        let each: Vec<Lever> = self
            .members(None)
            .into_iter()
            .map(|member| self.tips(member, by))
            .collect::<Option<_>>()?;
        let words = if each.len() > 2 {
            words.replace("both", "all the")
        } else {
            words.into()
        };
        (each.len() > 1)
            .then(|| each.into_iter().reduce(Lever::and))?
            .map(|lever| lever.worded(words))
    }

    /// Changes the depth that the tools reach, by up to so many modules.
    pub fn dedendum(&self, by: f64) -> Lever {
        let from = self
            .model
            .design
            .profile
            .dedendum
            .unwrap_or(Profile::DEDENDUM);
        Lever::even(
            "cut to a dedendum of {} modules",
            "profile.dedendum",
            [from, from + by],
            0.01_f64.copysign(by),
        )
    }

    pub fn pressure_angle(&self, to: f64) -> Lever {
        let from = self.model.design.profile.pressure_angles[0].to_degrees();
        Lever::even(
            "use a pressure angle of {} degrees",
            "profile.pressure_angle",
            [from, to],
            if to > 20.0 { 0.5 } else { -0.5 },
        )
    }

    pub fn root_radius(&self, to: f64) -> Lever {
        let from = self
            .model
            .design
            .profile
            .root_radius
            .unwrap_or(Profile::ROOT_RADIUS);
        Lever::even(
            "use a root radius of {} modules",
            "profile.root_radius",
            [from, to],
            if to > 0.0 { 0.01 } else { -0.01 },
        )
    }

    /// Gives one gear up to so many more teeth.
    pub fn teeth(&self, member: Member, more: u32) -> Option<Lever> {
        let teeth = f64::from(self.model.design.gear(member)?.teeth);
        Some(
            Lever::even(
                format!("give the {member} {{}} teeth"),
                format!("{member}.teeth"),
                [teeth, teeth + f64::from(more)],
                1.0,
            )
            .last_resort(),
        )
    }

    /// Scales every face width that the spec gives, by up to `most` times.
    pub fn face_width(&self, most: f64) -> Option<Lever> {
        // Lofted teeth are as long as `face_width` says, unless that is a cylindrical mate's.
        let is_all_lofted = self.model.parts.iter().all(|part| part.lofted().is_some());
        let widths =
            self.model
                .parts
                .iter()
                .filter_map(|part| match &part.teeth {
                    Teeth::Swept(teeth) => Some((part.member, teeth.width)),
                    Teeth::Lofted(teeth) => is_all_lofted
                        .then_some((part.member, teeth.stations[1] - teeth.stations[0])),
                });
        let mut levers = widths.map(|(member, width)| {
            let own = format!("{member}.face_width");
            let words = if most > 1.0 {
                "widen the face to {}"
            } else {
                "narrow the face to {}"
            };
            self.scaled_length(
                words,
                if self.spec.has(&own) {
                    own
                } else {
                    "face_width".into()
                },
                width,
                most,
            )
        });
        let first = levers.next()?;
        Some(levers.fold(first, Lever::and))
    }

    /// Scales the errors of `[mounting]` down together.
    pub fn mounting(&self) -> Option<Lever> {
        let errors = self.model.design.mounting;
        let all = [
            Lever::scaled(
                "align the axes to {} radians",
                "mounting.misalignment",
                errors.misalignment,
                0.005,
            ),
            Lever::scaled(
                "set the shafts' angle to within {} degrees",
                "mounting.shaft_angle_error",
                errors.shaft_angle_error.to_degrees(),
                0.005,
            ),
            self.scaled_length(
                "set the axes to within {}",
                "mounting.centre_distance_error",
                errors.centre_distance_error,
                0.005,
            ),
            self.scaled_length(
                "set the wheel along its axis to within {}",
                "mounting.axial_error",
                errors.axial_error,
                0.005,
            ),
            self.scaled_length(
                "set the pinion along its axis to within {}",
                "mounting.pinion_axial_error",
                errors.pinion_axial_error,
                0.005,
            ),
        ];
        let together = all
            .into_iter()
            .filter(|lever| lever.steps > 0)
            .reduce(|one, other| one.and(other).worded("lessen the errors of mounting"));
        together.map(|lever| lever.expecting(Some(std::f64::consts::LN_2)))
    }

    /// Scales the crowning of both gears down.
    pub fn less_crowning(&self) -> Option<Lever> {
        let own = self.members(None).into_iter().filter_map(|member| {
            let crowning = self.model.design.gear(member)?.crowning;
            Some(self.scaled_length(
                &format!("crown the {member} by only {{}}"),
                format!("{member}.crowning"),
                crowning,
                0.005,
            ))
        });
        own.filter(|lever| lever.steps > 0)
            .reduce(|one, other| one.and(other).worded("use less crowning on both gears"))
    }

    pub fn more_crowning(&self) -> Option<Lever> {
        // A planet's crowning serves both its meshes.
        let member = [Member::Pinion, Member::Planet]
            .into_iter()
            .find(|&member| self.model.part(member).is_some())?;
        let (from, module) = (self.model.design.gear(member)?.crowning, self.module());
        Some(self.length(
            &format!("crown the {member} by {{}}"),
            format!("{member}.crowning"),
            [from, 0.04 * module],
            3e-4 * module,
        ))
    }
}
