//! What a mounted pair adds to the summary: its contact, edge contact, and the backlash that is left.

use super::{Mounted, PointContact};
use crate::check::{Check, Status};
use crate::mesh::{Limits, Mesh};
use crate::profile::Flank;
use crate::spec::{Design, Mounting};
use serde_json::{Value, json};

impl Mounted {
    pub(super) fn figures(&self, design: &Design) -> Value {
        let approach = design.output.ellipse_approach;
        let describe = |contact: &PointContact| {
            let [major, minor] = contact.about.semi_axes(approach);
            json!({
                "z": contact.z,
                "diameter": self.mesh.motion.tool.diameter_at(contact.height),
                "relative_curvatures": major.map(|_| contact.about.curvatures),
                "semi_axes": major.zip(minor).map(|(major, minor)| [major, minor]),
                "ellipse_angle": major.map(|_| contact.ellipse_angle.to_degrees()),
            })
        };
        let has_errors = design.mounting != Mounting::default();
        let suggested = (self.skew != 0.0 && !self.mesh.lead.point_contact).then(|| self.crowning_for(0.25));
        json!({ "mesh": {
            "transmission_error": self.play.transmission_error,
            "design_contact": self.design_contacts.first().map(describe),
            "second_contact": self.design_contacts.get(1).map(describe),
            "contact_path": self.path.iter().map(describe).collect::<Vec<Value>>(),
            "mounted": has_errors.then(|| json!({
                "centre_distance": self.mesh.motion.centre_distance(),
                "contact_ratio": self.mesh.path().contact_ratio(),
                "overlap_ratio": self.mesh.lead.overlap_ratio,
                "backlash": self.play.backlash,
                "transmission_error": self.play.transmission_error,
                "suggested_crowning": suggested,
            })),
        }})
    }

    /// The pinion's crowning, mm, that puts the contact `fraction` of the shared face from its middle.
    fn crowning_for(&self, fraction: f64) -> f64 {
        let ([pinion, wheel], [start, end]) = (&self.gears, self.face);
        let z = 0.5 * (start + end) + (fraction * (end - start)).copysign(self.skew);
        let slope = |width: f64, middle: f64| 8.0 * (z - middle) / (width * width);
        let from_the_wheel =
            wheel.crowning / self.per_normal * slope(wheel.width, self.wheel_start + 0.5 * wheel.width);
        let needed = ((self.skew - from_the_wheel) / slope(pinion.width, 0.5 * pinion.width)).abs();
        let digit = 10f64.powf(needed.max(1e-9).log10().floor() - 2.0);
        (needed / digit * (1.0 - 1e-9)).ceil() * digit
    }

    pub(super) fn edge_check(&self, design: &Design) -> Check {
        let ([start, end], near) = (self.face, 1e-3 * (self.face[1] - self.face[0]));
        let at_an_end =
            |contact: &&PointContact| contact.about.on_edge[1] && (contact.z < start + near || contact.z > end - near);
        let Some(contact) = self.path.iter().find(at_an_end) else {
            let [low, high] =
                self.path.iter().fold([end, start], |[low, high], contact| [low.min(contact.z), high.max(contact.z)]);
            let place = if high - low < 0.01 {
                format!("at z = {low:.2}")
            } else {
                format!("between z = {low:.2} and {high:.2}")
            };
            return Check::pass(
                "edge_contact",
                format!("the contact stays on the face, {place} of {start:.2} to {end:.2}"),
            );
        };
        let remedy = if self.mesh.lead.point_contact {
            "a Novikov contact crosses the whole face, so align the axes better, or widen the face and crown it"
                .to_owned()
        } else if self.skew == 0.0 {
            format!("take out the axial error of {} mm, or let one gear float", design.mounting.axial_error)
        } else {
            format!(
                "pinion.crowning = {:.4} keeps it in the middle half, and it leaves the end above {:.4}",
                self.crowning_for(0.25).max(1e-4),
                self.crowning_for(0.5)
            )
        };
        Check::warn(
            "edge_contact",
            format!("the contact is on the end of the face, at z = {:.2}; {remedy}", contact.z.max(0.0)),
        )
    }

    /// What the mounting errors make worse than it was designed.
    pub(super) fn mounting_checks(&self, designed: &Mesh, limits: Limits) -> Vec<Check> {
        let before = designed.checks(limits);
        let is_worse = |check: &Check| before.iter().all(|was| was.id != check.id || was.status < check.status);
        let mut checks: Vec<Check> =
            self.mesh.checks(limits).into_iter().filter(|check| check.id != "backlash").filter(is_worse).collect();
        let only_jams = self.mesh.flanks(Flank::Drive).interference().is_none_or(|found| found.depth <= limits.noise);
        checks.retain(|check| check.status > Status::Pass && !(check.id == "interference" && only_jams));
        checks.extend(
            self.play.backlash.map(|left| limits.backlash_left(designed.play.backlash, left, "mount it better")),
        );
        checks.into_iter().map(|check| Check { message: format!("as mounted, {}", check.message), ..check }).collect()
    }
}
