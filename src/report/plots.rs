//! Plots along the path of contact and through a mesh cycle.

use super::chart::{Chart, Style};
use super::figure::Figure;
use super::svg::COLOURS;
use crate::mesh::{Contact, Mesh};
use crate::numeric::spaced;
use crate::profile::Frame;
use crate::stress::Stress;

/// Towards a cusp or a base circle the pressure coefficient and the sliding grow without bound.
/// Beyond this they would flatten the rest of their plot.
const OFF_THE_SCALE: f64 = 30.0;

/// The pinion's turn, as the x axis of a plot.
#[derive(Clone, Copy)]
pub struct Turn {
    pub pinion: Frame,
    /// The roll at which the contact is at the pitch point, if it ever is.
    pub pitch_point: Option<f64>,
}

impl Turn {
    pub fn of(mesh: &Mesh) -> Self {
        Self { pinion: mesh.motion.tool, pitch_point: mesh.path().at_pitch_point().map(|contact| contact.roll) }
    }

    fn degrees(&self, roll: f64) -> f64 {
        (roll * self.pinion.centrode.curvature.abs()).to_degrees()
    }

    /// `(roll, value)` as points of a [`chart`](Self::chart).
    fn points(&self, values: &[(f64, f64)]) -> Vec<(f64, f64)> {
        values.iter().map(|&(roll, value)| (self.degrees(roll - self.pitch_point.unwrap_or(0.0)), value)).collect()
    }

    fn chart(&self, title: &str, y_label: &str) -> Chart {
        let chart = Chart::new(title, "pinion's roll angle, degrees", y_label).reaching(0.0);
        if self.pitch_point.is_some() { chart.at_x("pitch point", 0.0) } else { chart }
    }

    /// A plot of named `(roll, value)` curves that have no unit, and may have no bound.
    fn ratios(&self, title: &str, y_label: &str, curves: &[(&str, Vec<(f64, f64)>)], caption: &str) -> Figure {
        let (mut chart, mut is_cut) = (self.chart(title, y_label), false);
        for (name, curve) in curves {
            let mut points = self.points(curve);
            for (_, value) in points.iter_mut().filter(|(_, value)| value.abs() > OFF_THE_SCALE) {
                (*value, is_cut) = (f64::NAN, true);
            }
            chart = chart.series(Style::Line, name, points);
        }
        let note = if is_cut { format!(" Values beyond {OFF_THE_SCALE} are off the scale.") } else { String::new() };
        Figure::chart(chart, format!("{caption}{note}"))
    }

    pub fn pressure_coefficient(&self, values: Vec<(f64, f64)>) -> Figure {
        let caption = "The module over the flanks' relative radius of curvature; in line contact the stress grows as its square root.";
        self.ratios("Pressure coefficient", "module / relative radius, mm/mm", &[("", values)], caption)
    }

    /// On the pinion and on the wheel.
    pub fn specific_sliding(&self, [pinion, wheel]: [Vec<(f64, f64)>; 2]) -> Figure {
        let caption = "Negative where a short stretch of flank rubs against a long one, and so wears faster.";
        self.ratios(
            "Specific sliding",
            "sliding speed / rolling speed",
            &[("pinion", pinion), ("wheel", wheel)],
            caption,
        )
    }

    pub fn contact_stress(&self, stress: &Stress) -> Option<Figure> {
        let curves = [("Hertz", Style::Dashed, &stress.hertz), ("loaded contact", Style::Line, &stress.pressure)];
        let mut chart = self.chart("Contact stress", "contact stress, MPa");
        for ((name, style, curve), colour) in curves.into_iter().zip([COLOURS[7], COLOURS[6]]) {
            chart = chart.coloured(style, colour, name, self.points(curve));
        }
        let is_drawn = curves.iter().any(|(.., curve)| curve.len() > 1);
        is_drawn.then(|| Figure::chart(chart, "At the nominal load. The stress table names the methods."))
    }

    /// `unloaded` is `(roll, mm)` at even rolls through a pitch, without those at which nothing drives.
    pub fn transmission_error(&self, unloaded: &[(f64, f64)], stress: Option<&Stress>) -> Option<Figure> {
        let pitch = self.pinion.pitch;
        let loaded: Vec<(f64, f64)> = stress
            .iter()
            .flat_map(|stress| &stress.transmission_error)
            .map(|&(phase, lag)| (phase * pitch, lag))
            .collect();
        let cycle = |lags: &[(f64, f64)]| {
            let step = lags.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(pitch, f64::min);
            let mut points: Vec<(f64, f64)> = Vec::new();
            let mut last = f64::MAX;
            for (roll, lag) in lags.iter().copied().chain(lags.first().map(|&(roll, lag)| (roll + pitch, lag))) {
                points.extend((roll - last > 1.5 * step).then_some((f64::NAN, f64::NAN)));
                points.push((self.degrees(roll), 1e3 * lag));
                last = roll;
            }
            points
        };
        // The axis reaches a ten-thousandth of a pitch, so that rounding noise stays flat.
        let chart = Chart::new("Transmission error", "pinion's turn through one pitch, degrees", "wheel's lag, µm")
            .reaching(-0.01 * pitch)
            .reaching(0.1 * pitch)
            .coloured(Style::Line, COLOURS[7], "unloaded", cycle(unloaded))
            .coloured(Style::Line, COLOURS[6], "under load", cycle(&loaded));
        (unloaded.len().max(loaded.len()) > 1)
            .then(|| Figure::chart(chart, "How far the wheel falls behind its exact place, along its pitch circle."))
    }
}

/// The pressure coefficient and the sliding of flanks in line contact.
pub fn along_the_path(mesh: &Mesh, module: f64) -> Vec<Figure> {
    let (path, turn) = (mesh.path(), Turn::of(mesh));
    let Some([start, end]) = path.rolls() else { return Vec::new() };
    let contacts: Vec<(f64, Option<Contact>)> = spaced(start, end, 160).map(|roll| (roll, path.at(roll))).collect();
    let curve = |measure: &dyn Fn(&Contact) -> f64| {
        contacts.iter().map(|(roll, contact)| (*roll, contact.as_ref().map_or(f64::NAN, measure))).collect()
    };
    vec![
        turn.pressure_coefficient(curve(&|contact| module * contact.curvature)),
        turn.specific_sliding([0, 1].map(|own| curve(&|contact| contact.specific_sliding()[own]))),
    ]
}
