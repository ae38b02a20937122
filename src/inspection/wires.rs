//! The dimension over three wires in a thread: two on one side of it, and one on the other.
//!
//! A wire lies along the groove, and touches each flank where a ball of its size would.

use super::Size;
use crate::check::Check;
use crate::error::Result;
use crate::numeric::{root, try_find_map};
use crate::part::{Swept, Thread};
use crate::profile::{Flank, ProfilePoint};
use std::f64::consts::TAU;

/// Modules by which a wire must clear the root and stand above the tips.
const CLEAR: f64 = 0.01;
/// Sizes to try, in normal modules. The first touches near the reference cylinder at 20 degrees.
const SIZES: [f64; 4] = [1.68, 1.9, 2.2, 1.5];

#[derive(Clone, Copy, Debug)]
pub struct ThreeWires {
    pub diameter: f64,
    pub dimension: Size,
}

impl ThreeWires {
    /// With the `wanted` diameter, or else with one that is round in `unit`s of so many mm. The check says what is amiss.
    pub fn new(
        teeth: &Swept,
        thread: &Thread,
        wanted: Option<f64>,
        tolerance: Option<f64>,
        unit: f64,
    ) -> Result<(Option<Self>, Option<Check>)> {
        let measure = |diameter: f64| -> Result<Option<Self>> {
            let over = |thinner: f64| over_wires(teeth, thread, diameter, thinner);
            let (drawn, thinnest) = (over(0.0)?, tolerance.map(over).transpose()?);
            Ok(drawn.filter(|_| thinnest != Some(None)).map(|drawn| Self {
                diameter,
                dimension: Size {
                    drawn,
                    thinnest: thinnest.flatten(),
                },
            }))
        };
        if let Some(wires) = wanted.map(measure).transpose()?.flatten() {
            return Ok((Some(wires), None));
        }
        let step = unit * 10f64.powf((teeth.module / unit).log10().floor() - 1.0);
        let chosen = try_find_map(SIZES, |size| {
            measure((size * teeth.module / step).round() * step)
        })?;
        let Some(wanted) = wanted else {
            return Ok((chosen, None));
        };
        let remedy = chosen.map_or(
            "no wire does, so measure the chordal thickness".into(),
            |wires| format!("use {:.3} mm", wires.diameter),
        );
        let finding = format!(
            "a wire of pin_diameter = {wanted} does not rest on both flanks, clear of the root and above the tips"
        );
        Ok((
            None,
            Some(Check::warn("over_pins", finding).estimating(remedy)),
        ))
    }
}

/// On a thread that is so much `thinner`, square to its helix.
fn over_wires(
    teeth: &Swept,
    Thread { axial }: &Thread,
    diameter: f64,
    thinner: f64,
) -> Result<Option<f64>> {
    let (side, reference) = (
        axial.side(Flank::Drive),
        1.0 / teeth.tooth.frame.centrode.curvature,
    );
    let lead = axial.frame.pitch * f64::from(teeth.tooth.frame.teeth) / TAU;
    // For a touch at a point: how far the wire's centre is from the axis, and how far past the middle of the groove.
    let centre = |point: ProfilePoint| {
        let radius = reference + point.height;
        let round = lead * point.normal.x / radius;
        let scale = 0.5 * diameter / round.hypot(1.0);
        let (outwards, aside) = (radius + scale * point.normal.y, scale * round);
        let along = point.across - 0.5 * thinner / teeth.helix.sin().abs()
            + scale * point.normal.x
            + lead * aside.atan2(outwards);
        (outwards.hypot(aside), along - 0.5 * axial.frame.pitch)
    };
    let Some([foot, top]) = side
        .flank()
        .filter(|[foot, top]| centre(*foot).1 > 0.0 && centre(*top).1 < 0.0)
    else {
        return Ok(None);
    };
    let height = root(
        |height| centre(side.at_height(height)).1,
        (foot.height, centre(foot).1),
        (top.height, centre(top).1),
    )?;
    let (above, clear) = (
        centre(side.at_height(height)).0 - reference,
        CLEAR * teeth.module,
    );
    let fits = above - 0.5 * diameter > axial.root_height() + clear
        && above + 0.5 * diameter > axial.tip_height() + clear;
    Ok(fits.then_some(2.0 * (reference + above) + diameter))
}
