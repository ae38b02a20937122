//! Figures for the shop: what to measure, and what tool fits.

mod chord;
mod gauge;
mod pins;
mod reach;
mod span;

pub use chord::Chord;
pub use gauge::{Gauge, Size};
pub use pins::Pins;
pub use span::Span;

use crate::check::{Check, Findings, Member};
use crate::gear::Gear;
use crate::model::Model;
use crate::spec::Design;
use serde_json::{Value, json};

/// The ways in which a gear's tooth thickness can be measured.
#[derive(Default)]
pub struct Inspection {
    pub span: Option<Span>,
    pub pins: Option<Pins>,
    pub chord: Option<Chord>,
    checks: Vec<Check>,
}

impl Inspection {
    pub fn new(design: &Design, gear: &Gear) -> Self {
        let Some((spec, gauge)) = design.gear(gear.member).zip(Gauge::new(design, gear)) else {
            return Self::default();
        };
        let mut checks = Vec::new();
        let span = Span::new(&gauge, spec.span_teeth).map_err(|why| {
            checks.extend(spec.span_teeth.map(|teeth| Check::warn("span", format!("span_teeth = {teeth} {why}"))));
        });
        let (pins, remark) = Pins::new(&gauge, spec.pin_diameter, if design.output.inches { 25.4 } else { 1.0 });
        checks.extend(remark);
        let chord = Chord::new(&gauge);
        if gauge.tolerance.is_some() && chord.is_none() && pins.is_none() {
            let message = format!(
                "the tooth cannot be measured over the whole of its thickness_tolerance; a usual one at this module is {:.3} mm",
                0.02 * gear.module
            );
            checks.push(Check::warn("thickness_tolerance", message));
        }
        Self { span: span.ok(), pins, chord, checks }
    }

    fn figures(&self) -> Value {
        let table = |entries: Vec<(&str, Value)>, size: Size| {
            let limits = size.limits().into_iter().flat_map(|[min, max]| [("min", json!(min)), ("max", json!(max))]);
            entries.into_iter().chain(limits).collect::<Value>()
        };
        let span = self.span.map(|Span { teeth, length }| {
            ("span", table(vec![("teeth", json!(teeth)), ("length", json!(length.drawn))], length))
        });
        let pins = self.pins.map(|Pins { diameter, dimension, .. }| {
            let entries = vec![("pin_diameter", json!(diameter)), ("dimension", json!(dimension.drawn))];
            ("over_pins", table(entries, dimension))
        });
        let chord = self.chord.map(|Chord { thickness, depth, .. }| {
            ("chordal", table(vec![("thickness", json!(thickness.drawn)), ("height", json!(depth))], thickness))
        });
        [span, pins, chord].into_iter().flatten().collect()
    }
}

pub fn findings(model: &Model) -> Findings {
    let (design, tool) = (&model.design, model.design.machining.tool_diameter);
    let gears = model.gears.iter().flatten();
    let gears =
        gears.map(|gear| (gear.member, Inspection::new(design, gear), tool.map(|tool| reach::of_gear(gear, tool))));
    let face = model.face.iter().map(|gear| {
        let inspection = Inspection { chord: Chord::of_face_gear(design, gear), ..Inspection::default() };
        (Member::Wheel, inspection, tool.map(|tool| reach::of_face_gear(gear, tool)))
    });
    let mut checks = Vec::new();
    let figures = gears.chain(face).map(|(member, mut inspection, reach)| {
        let mut figures = inspection.figures();
        if let Some((largest, check)) = reach {
            figures["largest_tool_diameter"] = json!(largest);
            inspection.checks.push(check);
        }
        checks.extend(inspection.checks.into_iter().map(|check| check.on(member)));
        (member.name(), figures)
    });
    Findings { figures: figures.collect(), checks }
}
