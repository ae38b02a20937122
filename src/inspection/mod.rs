//! Figures for the shop: what to measure, and what tool fits.

mod ball;
mod chord;
mod gauge;
mod mass;
mod other_ways;
mod pins;
mod reach;
mod span;
mod tolerances;
mod wires;

pub use ball::Ball;
pub use chord::Chord;
pub use gauge::{Gauge, Size};
pub use pins::Pins;
pub use span::Span;
pub use wires::ThreeWires;

use crate::check::Check;
use crate::error::{Error, Result};
use crate::figures::{ChordFigures, Findings, PartFigures, PinFigures, SpanFigures};
use crate::model::Model;
use crate::part::{Part, Teeth};
use crate::spec::Design;
use crate::units::INCH;
use crate::work;

/// The ways in which a gear's tooth thickness can be measured.
#[derive(Default)]
pub struct Inspection {
    pub span: Option<Span>,
    pub pins: Option<Pins>,
    pub ball: Option<Ball>,
    pub wires: Option<ThreeWires>,
    pub chord: Option<Chord>,
    checks: Vec<Check>,
}

impl Inspection {
    pub fn new(design: &Design, part: &Part) -> Result<Self> {
        let Some(spec) = design.gear(part.member) else {
            return Ok(Self::default());
        };
        let unit = if design.output.inches { INCH } else { 1.0 };
        if let Some(teeth) = part.lofted() {
            let ball = || {
                Ball::new(
                    teeth,
                    &part.blank,
                    spec.pin_diameter,
                    spec.thickness_tolerance,
                    unit,
                )
            };
            let (ball, remark) = teeth
                .shop
                .takes_a_ball
                .then(ball)
                .transpose()?
                .unwrap_or_default();
            return Ok(Self {
                ball,
                chord: Chord::of_loft(teeth, spec.thickness_tolerance),
                checks: Vec::from_iter(remark),
                ..Self::default()
            });
        }
        let Some(gauge) = Gauge::new(design, part) else {
            return Ok(Self::default());
        };
        if let Some(thread) = &gauge.gear.thread {
            let (wires, remark) = ThreeWires::new(
                gauge.gear,
                thread,
                spec.pin_diameter,
                spec.thickness_tolerance,
                unit,
            )?;
            return Ok(Self {
                wires,
                chord: Chord::new(&gauge),
                checks: Vec::from_iter(remark),
                ..Self::default()
            });
        }
        let mut checks = Vec::new();
        let span = Span::new(&gauge, spec.span_teeth).map_err(|why| {
            checks.extend(
                spec.span_teeth
                    .map(|teeth| Check::warn("span", format!("span_teeth = {teeth} {why}"))),
            );
        });
        let (pins, remark) = Pins::new(&gauge, spec.pin_diameter, unit)?;
        checks.extend(remark);
        let chord = Chord::new(&gauge);
        if gauge.tolerance.is_some() && chord.is_none() && pins.is_none() {
            let message = "the tooth cannot be measured over the whole of its thickness_tolerance";
            checks.push(
                Check::warn("thickness_tolerance", message).estimating(format!(
                    "a usual one at this module is {:.3} mm",
                    0.02 * gauge.gear.module
                )),
            );
        }
        Ok(Self {
            span: span.ok(),
            pins,
            chord,
            checks,
            ..Self::default()
        })
    }

    /// The same gauges on the `part` as its hob leaves it, if a finishing pass follows.
    pub fn before_finishing(&self, design: &Design, part: &Part) -> Result<Self> {
        let roughed = part.roughed();
        let Some(gauge) = roughed
            .as_ref()
            .and_then(|roughed| Gauge::new(design, roughed))
        else {
            return Ok(Self::default());
        };
        let pins = self
            .pins
            .map(|pins| Pins::new(&gauge, Some(pins.diameter), 1.0))
            .transpose()?;
        Ok(Self {
            span: self
                .span
                .and_then(|span| Span::new(&gauge, Some(span.teeth)).ok()),
            pins: pins.and_then(|(pins, _)| pins),
            ..Self::default()
        })
    }

    fn fill_in(&self, before: &Self, figures: &mut PartFigures) {
        figures.span = self.span.map(|Span { teeth, length }| SpanFigures {
            teeth,
            length: length.drawn,
            before_finishing: before.span.map(|span| span.length.drawn),
            limits: length.limit_figures(),
        });
        figures.over_pins = self.pins.map(
            |Pins {
                 diameter,
                 dimension,
                 ..
             }| PinFigures {
                pin_diameter: diameter,
                dimension: dimension.drawn,
                before_finishing: before.pins.map(|pins| pins.dimension.drawn),
                circle_diameter: None,
                limits: dimension.limit_figures(),
            },
        );
        let over_a_ball = self
            .ball
            .map(|ball| (ball.diameter, ball.dimension, Some(ball.circle)));
        if let Some((pin_diameter, dimension, circle_diameter)) = over_a_ball.or(self
            .wires
            .map(|wires| (wires.diameter, wires.dimension, None)))
        {
            figures.over_pins = Some(PinFigures {
                pin_diameter,
                dimension: dimension.drawn,
                before_finishing: None,
                circle_diameter,
                limits: dimension.limit_figures(),
            });
        }
        figures.chordal = self.chord.map(
            |Chord {
                 thickness, depth, ..
             }| ChordFigures {
                thickness: thickness.drawn,
                height: depth,
                limits: thickness.limit_figures(),
            },
        );
    }
}

/// Warns of chamfers that take so much off the length of the tips that the mesh and the rating, which know nothing of
/// them, are too hopeful.
fn chamfer_check(part: &Part) -> Option<Check> {
    const MOST: f64 = 0.25;
    let (chamfer, length) = match &part.teeth {
        Teeth::Swept(teeth) => (teeth.chamfer, 2.0 * teeth.half()),
        Teeth::Lofted(teeth) => (teeth.chamfer, teeth.stations[1] - teeth.stations[0]),
    };
    let share = 2.0 * chamfer / length;
    let finding = format!(
        "they take {:.0} % off the length of the tips, which the contact and the stresses do not allow for",
        100.0 * share
    );
    (share > MOST).then(|| {
        Check::warn("edge_chamfer", finding)
            .estimating(format!(
                "use {:.2} mm or less",
                (50.0 * MOST * length).floor() / 100.0
            ))
            .short_by(share - MOST)
    })
}

/// Adds how to measure each part, what it weighs, and whether the spec's end mill or wire can cut it.
pub fn inspect(model: &Model, findings: &mut Findings) -> Result<()> {
    let measured = |part: &Part| -> Result<_> {
        let spec = model
            .design
            .gear(part.member)
            .filter(|_| part.can_be_built());
        let weighed =
            spec.map(|spec| Ok::<_, Error>((spec.density, spec.density * mass::moments(part)?)));
        Ok((Inspection::new(&model.design, part)?, weighed.transpose()?))
    };
    for (part, measured) in model.parts.iter().zip(work::each(&model.parts, measured)) {
        let ((mut inspection, weighed), figures) =
            (measured?, findings.figures.parts.entry(part.member));
        inspection.fill_in(&inspection.before_finishing(&model.design, part)?, figures);
        if let Some((spec, teeth)) = model
            .design
            .gear(part.member)
            .zip(part.swept().filter(|teeth| teeth.rows.is_empty()))
        {
            figures.form_cutter = other_ways::form_cutter(&model.design, &spec.tooling, teeth);
            figures.hob_marks = other_ways::hob_marks(&model.design, &spec.tooling, teeth);
        }
        figures.tolerances = tolerances::of_the_class(&model.design, part);
        if let Some((density, moments)) = weighed {
            let turns = part
                .swept()
                .is_none_or(|teeth| !teeth.tooth.frame.centrode.is_line());
            // From mm3 and mm5.
            (figures.density, figures.mass, figures.inertia) = (
                Some(density),
                Some(1e-9 * moments.x),
                turns.then_some(1e-15 * moments.y),
            );
        }
        inspection.checks.extend(chamfer_check(part));
        if let Some(tool) = model.design.machining.tool_diameter {
            let (largest, check) = reach::of(part, tool)?;
            figures.largest_tool_diameter = largest;
            inspection.checks.push(check);
        }
        findings.checks.extend(
            inspection
                .checks
                .into_iter()
                .map(|check| check.on(part.member)),
        );
    }
    for pair in &model.pairs {
        tolerances::backlash_range(model, pair, findings)?;
    }
    Ok(())
}
