//! The chordal thickness, as a gear-tooth caliper reads it.

use super::{Gauge, Size};
use crate::numeric::lerp;
use crate::part::Lofted;
use crate::profile::Flank;

#[derive(Clone, Copy, Debug)]
pub struct Chord {
    /// Normal to the helix.
    pub thickness: Size,
    /// The chordal height: from the tip down to the chord, mm.
    pub depth: f64,
    /// Where the jaws touch: the reference circle, wherever that will do.
    pub height: f64,
}

impl Chord {
    pub fn new(gauge: &Gauge) -> Option<Self> {
        let (tooth, [low, high]) = (&gauge.gear.tooth, gauge.flank);
        let is_inside =
            |height: &f64| (lerp(low, high, 0.02)..lerp(low, high, 0.9)).contains(height);
        [0.0, gauge.aim, lerp(low, high, 0.8)]
            .into_iter()
            .filter(is_inside)
            .find_map(|height| {
                let points = Flank::BOTH.map(|flank| tooth.side(flank).at_height(height));
                let across = 0.5 * (points[0].across + points[1].across) - gauge.crown(0.0);
                // The jaws come down parallel, so the tooth must widen towards them.
                let widens = points
                    .iter()
                    .all(|point| point.normal.atan2() > gauge.centrode().curvature * across);
                let thinnest = gauge.tolerance.map(|tolerance| across - tolerance);
                (widens && thinnest.unwrap_or(across) > 0.0).then(|| {
                    let (drawn, sag) = chord(gauge, across, height);
                    // In a ring the caliper's tongue stands on the corners of the hollow tip.
                    let (tip, land) = (
                        tooth.tip_height(),
                        tooth.sides().map(|side| side.top().across).sum::<f64>(),
                    );
                    let stand = chord(gauge, land / tooth.sides().count() as f64, tip)
                        .1
                        .min(0.0);
                    let thickness = Size {
                        drawn,
                        thinnest: thinnest.map(|across| chord(gauge, across, height).0),
                    };
                    Self {
                        thickness,
                        depth: tip - height + sag - stand,
                        height,
                    }
                })
            })
    }

    /// In the section of lofted teeth that is gauged: at height 0, if that is on the flank.
    pub fn of_loft(teeth: &Lofted, tolerance: Option<f64>) -> Option<Self> {
        let (_, station, tooth) = teeth.named_sections()[teeth.shop.gauged];
        let (low, high) = (tooth.form_height()?, tooth.tip_height());
        let height = if low < 0.0 && lerp(low, high, 0.9) > 0.0 {
            0.0
        } else {
            lerp(low, high, 0.5)
        };
        let radius = teeth.slicing.meridian((station, height).into()).x;
        let (sin, cos) = (teeth.slicing.slant(station).tan()
            * tooth.frame.centrode.stretch(height))
        .atan()
        .sin_cos();
        // Square to the teeth, the arc runs partly round the axis and partly along the face.
        let half = 0.5 * tooth.thickness(height) * cos;
        let round = half * cos / radius;
        let drawn = 2.0 * (radius * round.sin()).hypot(half * sin);
        let sag = radius * (1.0 - round.cos()) * teeth.slicing.up.x;
        let thinnest = tolerance.map(|tolerance| drawn - tolerance);
        (thinnest.unwrap_or(drawn) > 0.0).then_some(Self {
            thickness: Size { drawn, thinnest },
            depth: high - height + sag,
            height,
        })
    }
}

/// The chord of the arc that crosses the tooth at `height`, square to the helix, and how far the
/// arc rises above it. `across` is half the transverse thickness.
fn chord(gauge: &Gauge, across: f64, height: f64) -> (f64, f64) {
    let circle = gauge.centrode().raised(height);
    let stretch = gauge.centrode().stretch(height);
    let (sin, cos) = (gauge.gear.helix.tan() * stretch).atan().sin_cos();
    let end = circle.locate(across * stretch * cos * cos, 0.0).0;
    (2.0 * end.x.hypot(across * stretch * cos * sin), -end.y)
}
