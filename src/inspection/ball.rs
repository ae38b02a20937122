//! The dimension over one ball in a space of lofted teeth, from the back face.
//!
//! A ball would roll along such a space, so its centre is held in the section that is gauged.

use super::Size;
use crate::check::Check;
use crate::error::Result;
use crate::numeric::{lerp, try_find_map};
use crate::part::{Blank, Lofted};
use crate::profile::Flank;
use kurbo::{Point, Vec2};

/// Modules to which a ball's seat is found. Each round takes off all but the ball's radius over the flank's.
const SEATED: f64 = 1e-10;
const MOST_ROUNDS: usize = 100;
/// Modules by which a ball must clear the root.
const CLEAR: f64 = 0.01;
/// The least slope of a wall that a ball is moved along. On a steeper one it wedges.
const WEDGE: f64 = 0.02;
/// The heights to try a touch at, from the foot of the flanks to the tip.
const AIMS: [f64; 4] = [0.5, 0.65, 0.8, 0.3];

#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub diameter: f64,
    /// Along the axis, from the back face to its far side.
    pub dimension: Size,
    /// The diameter of the circle that its centre lies on.
    pub circle: f64,
}

impl Ball {
    /// With the `wanted` diameter, or else with one that is round in `unit`s of so many mm. The check says what is amiss.
    pub fn new(
        teeth: &Lofted,
        blank: &Blank,
        wanted: Option<f64>,
        tolerance: Option<f64>,
        unit: f64,
    ) -> Result<(Option<Self>, Option<Check>)> {
        let seat = Seat {
            teeth,
            blank,
            tolerance,
        };
        if let Some(ball) = wanted
            .map(|diameter| seat.measure(diameter))
            .transpose()?
            .flatten()
        {
            return Ok((Some(ball), None));
        }
        let chosen = seat.choose(unit)?;
        let Some(wanted) = wanted else {
            return Ok((chosen, None));
        };
        let remedy = chosen.map_or(
            "no ball does, so measure the chordal thickness".into(),
            |ball| format!("use {:.3} mm", ball.diameter),
        );
        let finding = format!(
            "a ball of pin_diameter = {wanted} does not rest on both working flanks, clear of the root"
        );
        Ok((
            None,
            Some(Check::warn("over_pins", finding).estimating(remedy)),
        ))
    }
}

struct Seat<'a> {
    teeth: &'a Lofted,
    blank: &'a Blank,
    tolerance: Option<f64>,
}

impl Seat<'_> {
    /// The first that fits and stands above the tips, or else the first that fits.
    fn choose(&self, unit: f64) -> Result<Option<Ball>> {
        let (_, station, tooth) = self.teeth.named_sections()[self.teeth.shop.gauged];
        let (Some(form), mut first) = (tooth.form_height(), None) else {
            return Ok(None);
        };
        let proud = try_find_map(AIMS, |aim| {
            let height = lerp(form, tooth.tip_height(), aim);
            let space =
                tooth.frame.pitch * tooth.frame.centrode.stretch(height) - tooth.thickness(height);
            let cosine = 0.5
                * Flank::BOTH
                    .iter()
                    .map(|&flank| tooth.side(flank).at_height(height).normal.x)
                    .sum::<f64>();
            let size = space * self.teeth.slicing.slant(station).cos() / cosine / unit;
            let step = 5.0 * 10f64.powf((size / 1.5).log10().floor() - 1.0);
            let step = if step > 0.15 * size { step / 5.0 } else { step };
            let diameter = (size / step).round() * step * unit;
            let ball = self.measure(diameter)?;
            first = first.or(ball);
            let is_proud = self
                .centre(diameter, 0.0)?
                .is_some_and(|height| height + 0.5 * diameter > tooth.tip_height());
            Ok(ball.filter(|_| is_proud))
        })?;
        Ok(proud.or(first))
    }

    fn measure(&self, diameter: f64) -> Result<Option<Ball>> {
        let station = self.teeth.named_sections()[self.teeth.shop.gauged].1;
        let place = |thinner: f64| -> Result<_> {
            Ok(self
                .centre(diameter, thinner)?
                .map(|height| self.teeth.slicing.meridian(Point::new(station, height))))
        };
        let reading = |centre: Point| (centre.y - self.blank.faces[1]).abs() + 0.5 * diameter;
        let (Some(drawn), thinnest) = (place(0.0)?, self.tolerance.map(place).transpose()?) else {
            return Ok(None);
        };
        let dimension = Size {
            drawn: reading(drawn),
            thinnest: thinnest.flatten().map(reading),
        };
        Ok((thinnest != Some(None)).then_some(Ball {
            diameter,
            dimension,
            circle: 2.0 * drawn.x,
        }))
    }

    /// The height of a ball's centre, between teeth that are so much `thinner`. `None` if it has no seat on the flanks.
    fn centre(&self, diameter: f64, thinner: f64) -> Result<Option<f64>> {
        let (teeth, slicing, (_, station, tooth)) = (
            self.teeth,
            self.teeth.slicing,
            self.teeth.named_sections()[self.teeth.shop.gauged],
        );
        let (Some(pass), Some(form)) = (teeth.passes.last(), tooth.form_height()) else {
            return Ok(None);
        };
        let pitch = tooth.frame.pitch + thinner / slicing.slant(station).cos();
        // Where it touches each flank, as `(station, height)`.
        let mut touches = [Point::new(station, lerp(form, tooth.tip_height(), 0.5)); 2];
        for _ in 0..MOST_ROUNDS {
            // For each flank: the station, the `across` and the height of the centre, and the slope of its path.
            let mut centres = Vec::new();
            for (flank, touch) in Flank::BOTH.into_iter().zip(touches) {
                let Some(point) = pass.flank_points(flank, touch.x, &[touch.y])?.pop() else {
                    return Ok(None);
                };
                let (along, centre) =
                    slicing.locate(flank, &(point.position + 0.5 * diameter * point.normal));
                let outwards = point.position.xy().coords.normalize();
                let up =
                    Vec2::new(outwards.dot(&point.normal.xy()), point.normal.z).dot(slicing.up);
                centres.push((
                    along,
                    centre,
                    (up / outwards.perp(&point.normal.xy()).abs()).max(WEDGE),
                ));
            }
            let sum = |part: fn(Point, f64) -> f64| {
                centres
                    .iter()
                    .map(|&(_, centre, slope)| part(centre, slope))
                    .sum::<f64>()
            };
            let height =
                (sum(|centre, slope| centre.x + slope * centre.y) - pitch) / sum(|_, slope| slope);
            let moves = [0, 1].map(|i| Vec2::new(station - centres[i].0, height - centres[i].1.y));
            if moves
                .iter()
                .all(|step| step.hypot() < SEATED * teeth.module)
            {
                let is_clear = height - 0.5 * diameter > tooth.root_height() + CLEAR * teeth.module;
                return Ok((is_clear && self.are_on_the_flanks(touches)?).then_some(height));
            }
            let [root, top] = teeth.heights();
            touches = [0, 1].map(|i| touches[i] + moves[i]).map(|touch| {
                Point::new(
                    touch.x.clamp(teeth.stations[0], teeth.stations[1]),
                    touch.y.clamp(root, top),
                )
            });
        }
        Ok(None)
    }

    fn are_on_the_flanks(&self, touches: [Point; 2]) -> Result<bool> {
        let off = try_find_map(Flank::BOTH.into_iter().zip(touches), |(flank, touch)| {
            let ends = self
                .teeth
                .turned_section(touch.x)?
                .and_then(|tooth| tooth.side(flank).flank());
            Ok(ends
                .is_none_or(|[foot, top]| touch.y < foot.height || touch.y > top.height)
                .then_some(()))
        })?;
        Ok(off.is_none())
    }
}
