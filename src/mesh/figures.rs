//! The mesh's part of the summary.

use super::{Contact, Mesh};
use crate::profile::Flank;
use serde_json::{Value, json};

/// A pressure coefficient above this is a cusp on the path, where it has no bound.
const UNBOUNDED: f64 = 1e4;

impl Mesh {
    /// The contact with the greatest relative curvature, if that is a cusp: a cycloid's pitch point.
    pub fn cusp_on_path(&self, module: f64) -> Option<Contact> {
        self.path().greatest(|contact| contact.curvature).filter(|contact| contact.curvature * module > UNBOUNDED)
    }

    /// The keys under `mesh`, and the active flanks under `pinion` and `wheel`. `speed` is the pinion's, in rpm.
    pub fn figures(&self, module: f64, speed: Option<f64>) -> Value {
        let (path, motion) = (self.path(), &self.motion);
        let coefficient = |contact: &Contact| module * contact.curvature;
        let bounded = |value: Option<f64>| value.filter(|&value| value < UNBOUNDED);
        let peak = bounded(path.greatest(coefficient).as_ref().map(coefficient));
        let samples = path.sampled(10);
        let sliding = [0, 1].map(|own| {
            let worst = path.greatest(|contact| (-contact.specific_sliding()[own]).min(1e9));
            // Where the contact turns back on a flank it stands still there, and the ratio has no bound.
            let turns_back = samples.iter().any(|contact| contact.speeds[own] * samples[0].speeds[own] < 0.0);
            worst
                .map(|contact| contact.specific_sliding()[own])
                .filter(|sliding| sliding.abs() < UNBOUNDED && !turns_back)
        });
        let pitch_point = path.at_pitch_point();
        let line_speed = speed.map(|rpm| rpm * motion.tool.pitch * f64::from(motion.tool.teeth) / 60e3);

        let rows = samples.iter().map(|contact| {
            let ([pinion, wheel], sliding) = (contact.speeds, contact.specific_sliding());
            json!({
                "roll_angle": ((contact.roll - pitch_point.map_or(0.0, |pitch| pitch.roll)) * motion.tool.centrode.curvature).to_degrees(),
                "x": contact.position.x,
                "y": contact.position.y,
                "pressure_angle": contact.pressure_angle.to_degrees(),
                "pressure_coefficient": bounded(Some(coefficient(contact))),
                "specific_sliding_pinion": bounded(Some(sliding[0].abs())).map(|_| sliding[0]),
                "specific_sliding_wheel": bounded(Some(sliding[1].abs())).map(|_| sliding[1]),
                "sliding_ratio": pinion - wheel,
                "rolling_ratio": pinion + wheel,
                "sliding_speed": line_speed.map(|speed| speed * (pinion - wheel)),
                "rolling_speed": line_speed.map(|speed| speed * (pinion + wheel)),
            })
        });
        let active = |own: usize| {
            let (tooth, heights) = (&self.teeth[own], path.active_heights(own));
            let diameter = |end: usize| heights.and_then(|heights| tooth.frame.diameter_at(heights[end]));
            json!({
                "working_pitch_diameter": tooth.frame.diameter_at(motion.pitch_heights[own]),
                "active_length": heights.map(|[low, high]| tooth.side(Flank::Drive).length(low, high)),
                "active_root_diameter": diameter(0),
                "active_tip_diameter": diameter(1),
            })
        };
        let is_round = !motion.work.centrode.is_line();
        json!({
            "pinion": active(0),
            "wheel": active(1),
            "mesh": {
                "centre_distance": motion.centre_distance(),
                "ratio": is_round.then(|| f64::from(motion.work.teeth) / f64::from(motion.tool.teeth)),
                "working_pressure_angle": pitch_point.map(|contact| contact.pressure_angle.to_degrees()),
                "contact_ratio": path.contact_ratio(),
                "coast_contact_ratio": self.coast.as_ref().map(|flanks| flanks.path.contact_ratio()),
                "overlap_ratio": self.lead.overlap_ratio,
                "backlash": self.play.backlash,
                "root_clearance": self.root_clearances().into_iter().fold(f64::MAX, f64::min),
                "transmission_error": self.play.transmission_error,
                "pitch_line_speed": line_speed.map(|speed| speed * motion.scale),
                "pressure_coefficient": {
                    "pitch": bounded(pitch_point.as_ref().map(coefficient)),
                    "mean": peak.and_then(|_| path.mean(coefficient)),
                    "max": peak,
                },
                "specific_sliding": { "pinion": sliding[0], "wheel": sliding[1] },
                "path": rows.collect::<Vec<Value>>(),
            },
        })
    }
}
