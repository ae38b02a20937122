//! The path of contact, and what happens along it.

use super::flanks::Span;
use crate::envelope::Motion;
use crate::numeric::{gauss, least, root_within};
use crate::profile::ProfilePoint;
use kurbo::Vec2;

/// The two flanks touching.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// As in [`Motion`]: mm of the pinion's reference circle, from its tooth being centred.
    pub roll: f64,
    /// From the pitch point, mm: x towards the wheel's teeth, y the way the teeth move.
    pub position: Vec2,
    /// On the pinion and on the wheel.
    pub points: [ProfilePoint; 2],
    /// The transverse working pressure angle, radians.
    pub pressure_angle: f64,
    /// The lever of the normal force about the pinion's axis, mm: torque over force.
    pub lever: f64,
    /// How fast the contact runs over the pinion's flank and over the wheel's, in the transverse
    /// section, for each unit of speed of the reference circles.
    pub speeds: [f64; 2],
    /// The sum of the two profiles' curvatures in the transverse section, 1/mm.
    pub transverse_curvature: f64,
    /// For line contact, the relative curvature of the surfaces across the contact line, 1/mm.
    pub curvature: f64,
    /// For line contact, the length of contact line for each mm of face width.
    pub line_length: f64,
    /// The gap here with the teeth centred in their spaces, mm of the reference circles.
    pub gap: f64,
}

impl Contact {
    pub(super) fn new(span: &Span, t: f64, motion: &Motion, helix: f64) -> Self {
        let (meshing, real) = span.at(t);
        let direction = meshing.direction;
        // At a pressure angle of zero the rates are 0/0, so they are taken from just beside it.
        let middle = 0.5 * (span.range[0] + span.range[1]);
        let rates = if direction.y.abs() < 1e-3 { span.segment.at(t + 0.02 * (middle - t)) } else { meshing };
        let transverse_curvature = meshing.tool.curvature() + real.curvature();
        // From one section to the next the contact moves along the common normal and, unless the
        // path is straight, along the tangent too.
        let along_normal = helix.tan() * motion.scale * direction.x;
        let along_tangent =
            if helix == 0.0 { 0.0 } else { helix.tan() * meshing.distance * rates.angle_rate / rates.roll_rate };
        let slant = 1.0 + along_normal * along_normal;
        let line_length = (slant + along_tangent * along_tangent).sqrt();
        Self {
            roll: meshing.roll,
            position: meshing.distance * Vec2::new(direction.y, direction.x),
            points: [meshing.tool, real],
            pressure_angle: direction.atan2(),
            lever: direction.x * motion.scale / motion.tool.centrode.curvature / slant.sqrt(),
            speeds: [rates.tool.speed / rates.roll_rate, -rates.work.speed / rates.roll_rate],
            transverse_curvature,
            curvature: transverse_curvature * line_length * line_length / slant.powf(1.5),
            line_length,
            gap: meshing.work.across - real.across,
        }
    }

    /// The sliding speed over the rolling speed, on the pinion and on the wheel; negative on a foot.
    pub fn specific_sliding(&self) -> [f64; 2] {
        let [pinion, wheel] = self.speeds;
        [(pinion - wheel) / pinion, (wheel - pinion) / wheel]
    }
}

/// Where one pair of flanks works, in order of roll.
#[derive(Clone, Debug)]
pub struct Path {
    spans: Vec<Span>,
    motion: Motion,
    helix: f64,
    /// A contact ratio found another way, which stands where it is the greater.
    pub(super) measured_ratio: f64,
}

impl Path {
    pub(super) fn new(mut spans: Vec<Span>, motion: Motion, helix: f64) -> Self {
        for span in spans.iter_mut().filter(|span| span.rolls[0] > span.rolls[1]) {
            span.range.reverse();
            span.rolls.reverse();
        }
        spans.sort_by(|a, b| a.rolls[0].total_cmp(&b.rolls[0]));
        Self { spans, motion, helix, measured_ratio: 0.0 }
    }

    fn contact(&self, span: &Span, t: f64) -> Contact {
        Contact::new(span, t, &self.motion, self.helix)
    }

    /// The roll at which contact starts and ends; `None` if there is none.
    pub fn rolls(&self) -> Option<[f64; 2]> {
        Some([self.spans.first()?.rolls[0], self.spans.iter().map(|span| span.rolls[1]).reduce(f64::max)?])
    }

    /// The transverse contact ratio: the roll spent in contact, in pitches.
    pub fn contact_ratio(&self) -> f64 {
        let covering = |(sum, reached): (f64, f64), span: &Span| {
            (sum + (span.rolls[1] - span.rolls[0].max(reached)).max(0.0), span.rolls[1].max(reached))
        };
        (self.spans.iter().fold((0.0, f64::MIN), covering).0 / self.motion.work.pitch).max(self.measured_ratio)
    }

    /// Whether some pair of teeth is in contact at every roll, given the helix's `overlap_ratio`.
    pub fn is_continuous(&self, overlap_ratio: f64) -> bool {
        let pitch = self.motion.work.pitch;
        let unbroken = self.rolls().is_some_and(|[start, end]| (end - start) / pitch - self.contact_ratio() < 1e-5);
        unbroken && self.contact_ratio() + overlap_ratio >= 1.0
    }

    /// The contact at `roll`, if the flanks work there.
    pub fn at(&self, roll: f64) -> Option<Contact> {
        let near = 1e-6 * self.motion.work.pitch;
        let span = self.spans.iter().find(|span| roll >= span.rolls[0] - near && roll <= span.rolls[1] + near)?;
        let [start, end] = [0, 1].map(|end| (span.range[end], span.rolls[end] - roll));
        Some(self.contact(span, root_within(|t| span.segment.at(t).roll - roll, start, end, 1e-10)))
    }

    /// Contacts at `steps + 1` even rolls from start to end.
    pub fn sampled(&self, steps: usize) -> Vec<Contact> {
        self.rolls()
            .iter()
            .flat_map(|&[start, end]| crate::numeric::spaced(start, end, steps))
            .filter_map(|roll| self.at(roll))
            .collect()
    }

    /// The contact at the pitch point, if the path goes through it.
    pub fn at_pitch_point(&self) -> Option<Contact> {
        self.spans.iter().find_map(|span| {
            let distance = |t: f64| span.segment.at(t).distance;
            let [start, end] = span.range.map(|t| (t, distance(t)));
            let near = 1e-6 * self.motion.work.pitch;
            (start.1.min(end.1) < near && start.1.max(end.1) > -near)
                .then(|| self.contact(span, root_within(distance, start, end, 1e-10)))
        })
    }

    /// The contact at which `measure` is greatest.
    pub fn greatest(&self, measure: impl Fn(&Contact) -> f64) -> Option<Contact> {
        let peaks = self.spans.iter().map(|span| {
            let steps = 2 * span.segment.curve.steps / 3;
            let (t, lowest) = least(|t| -measure(&self.contact(span, t)), span.range[0], span.range[1], steps, 1e-10);
            (lowest, span, t)
        });
        peaks.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, span, t)| self.contact(span, t))
    }

    /// The mean of `measure` over the roll.
    pub fn mean(&self, measure: impl Fn(&Contact) -> f64) -> Option<f64> {
        let (mut sum, mut rolled) = (0.0, 0.0);
        for span in &self.spans {
            let parts = span.segment.curve.steps.div_ceil(16);
            let width = (span.range[1] - span.range[0]) / parts as f64;
            for (t, weight) in
                (0..parts).map(|i| span.range[0] + width * i as f64).flat_map(|start| gauss(start, start + width))
            {
                let roll = weight * (span.segment.at(t).roll_rate * span.segment.rate()).abs();
                sum += roll * measure(&self.contact(span, t));
                rolled += roll;
            }
        }
        (rolled > 0.0).then(|| sum / rolled)
    }

    /// The lowest and highest working heights on the pinion (0) or the wheel (1).
    pub fn active_heights(&self, member: usize) -> Option<[f64; 2]> {
        let ends = self.spans.iter().flat_map(|span| span.range.map(|t| span.segment.at(t)));
        ends.map(|meshing| [[meshing.tool, meshing.work][member].height; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}
