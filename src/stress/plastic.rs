//! Plastic gears by VDI 2736 part 2: how warm the teeth run, and what a root of POM then bears.

use super::duty::Duty;
use super::factors::Factors;
use super::strength::Y_ST;
use crate::check::Check;
use crate::figures::{StressFigures, TemperatureFigures};

/// The guideline's coefficients of heat transfer, for the root and for the flank.
const ON_PLASTIC: [f64; 2] = [2148.0, 9000.0];
const ON_STEEL: [f64; 2] = [895.0, 6300.0];
/// Degrees C. These two are not the guideline's. POM creeps and wears faster as it warms, and the formula for its
/// strength reaches nothing at 120 in a life of 1e8 cycles.
const WARM: f64 = 80.0;
const TOO_HOT: f64 = 120.0;
/// The life that is assumed, and the shortest that is credited.
const LONG_LIFE: f64 = 1e8;
const SHORT_LIFE: f64 = 1e5;

/// Fills in each plastic gear's temperatures from the loss, and returns their checks.
pub fn temperatures(duty: &Duty, factors: &mut Factors, figures: &mut StressFigures) -> Vec<Check> {
    let plastic: Vec<usize> = (0..2)
        .filter(|&own| duty.material(own).is_plastic())
        .collect();
    let transfer = if plastic.len() == 2 {
        ON_PLASTIC
    } else {
        ON_STEEL
    };
    let check = |own: usize| {
        let (member, ambient) = (
            duty.member(own),
            factors.setting("ambient_temperature", 20.0),
        );
        let Some((loss, speed)) = figures.power_loss.zip(duty.line_speed()) else {
            let finding = "not rated, since the loss is not known, so the root is taken to be as warm as the air";
            return Check::warn("temperature", finding)
                .by_hand("give load.speed")
                .on(member);
        };
        let teeth = duty.model.design.gear(member).map_or(1, |gear| gear.teeth);
        let loss = loss * duty.load.sharing.map_or(1.0, |sharing| sharing.meshes[own]);
        let cooling =
            duty.width() * f64::from(teeth) * (speed * duty.scale() * duty.module()).powf(0.75);
        let [root, flank] = transfer.map(|k| {
            ambient
                + if loss > 0.0 {
                    loss * (k / cooling + duty.load.housing)
                } else {
                    0.0
                }
        });
        figures
            .temperature
            .get_or_insert_default()
            .set(member, TemperatureFigures { root, flank });
        let (found, advice) = (
            format!("{flank:.0} C on the flank and {root:.0} in the root"),
            "lower the load or the speed, or use a steel mate",
        );
        let check = if flank > TOO_HOT {
            Check::fail(
                "temperature",
                format!("{found}, and POM does not last over {TOO_HOT}"),
            )
            .advising(advice)
        } else if flank > WARM {
            Check::warn(
                "temperature",
                format!("{found}, and POM wears fast over {WARM}"),
            )
            .advising(advice)
        } else {
            Check::pass("temperature", found)
        };
        check.exceeding(flank - ambient, WARM - ambient).on(member)
    };
    plastic.into_iter().map(check).collect()
}

/// What the root of the pinion (0) or the wheel (1) bears at its temperature, MPa.
pub fn root_strength(
    duty: &Duty,
    own: usize,
    cycles: Option<f64>,
    factors: &mut Factors,
    figures: &StressFigures,
) -> f64 {
    let member = duty.member(own);
    let limit = duty.material(own).bending_limit.unwrap_or_else(|| {
        let warm = figures
            .temperature
            .as_ref()
            .and_then(|gears| gears.get(member));
        let degrees = warm
            .map_or_else(
                || factors.setting("ambient_temperature", 20.0),
                |warm| warm.root,
            )
            .max(0.0);
        let cycles = factors
            .input(Some(member), "load_cycles", cycles, LONG_LIFE)
            .max(SHORT_LIFE);
        (26.0 - 0.0025 * degrees * degrees + 400.0 * cycles.powf(-0.2)).max(0.0)
    });
    Y_ST * limit * factors.factor(Some(member), "y_m", None)
}
