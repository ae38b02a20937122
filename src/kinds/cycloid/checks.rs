//! The checks on a drive: its pins, its undercut, its play and the bodies of its parts.

use super::Drive;
use crate::check::{Check, Member};
use crate::part::Part;

/// Of a pin's diameter: less between two pins leaves a sliver of ring, or no room for a cutter.
const ROOM: f64 = 0.1;
/// Modules of clearance that are usual in machined parts.
const USUAL_CLEARANCE: f64 = 0.005;

impl Drive<'_> {
    pub(super) fn checks(&self, parts: &[Part; 2]) -> Vec<Check> {
        let of_the_body = |part: &Part| {
            let (tooth, blank, member) = (part.middle_section(), part.blank, part.member);
            let depth = tooth.tip_height() - tooth.root_height();
            blank
                .check(blank.backing(tooth), depth)
                .into_iter()
                .chain(blank.body_checks(depth))
                .map(move |check| check.on(member))
                .collect::<Vec<_>>()
        };
        [
            self.pins_check().on(Member::Ring),
            self.undercut_check().on(Member::Disc),
            self.backlash_check(),
        ]
        .into_iter()
        .chain(parts.iter().flat_map(of_the_body))
        .collect()
    }

    fn pins_check(&self) -> Check {
        let (room, diameter) = (self.room_between_the_pins(), 2.0 * self.spec.pin_radius);
        let advice = format!(
            "use a pin_diameter of {:.2} or less",
            (room + diameter) / (1.0 + ROOM) - 0.005
        );
        let check = match room {
            ..=0.0 => Check::fail(
                "pins",
                format!("they touch, and overlap by {:.3} mm", -room),
            )
            .estimating(advice),
            _ if room < ROOM * diameter => {
                Check::warn("pins", format!("only {room:.3} mm from one to the next"))
                    .estimating(advice)
            }
            _ => Check::pass("pins", format!("{room:.3} mm from one to the next")),
        };
        check.short_by(ROOM * diameter - room)
    }

    fn undercut_check(&self) -> Check {
        let largest = 2.0 * (self.largest_pin_radius() - self.spec.clearance);
        let check = match self.is_undercut() {
            true => Check::warn(
                "undercut",
                format!(
                    "pins over {largest:.3} mm cut an edge into each flank, which they then strike"
                ),
            )
            .estimating("use smaller pins, or a smaller eccentricity"),
            false => Check::pass(
                "undercut",
                format!("not undercut, with pins of up to {largest:.3} mm"),
            ),
        };
        check.short_by(self.cutting_radius() - self.largest_pin_radius())
    }

    fn backlash_check(&self) -> Check {
        match self.free_turn() {
            None => Check::fail("backlash", "at times no pin stops the disc")
                .estimating("use less clearance, or more pins"),
            Some(_) if self.spec.clearance == 0.0 => {
                Check::pass("backlash", "none").advising(format!(
                    "real parts need some, such as drive.clearance = {:.3}",
                    USUAL_CLEARANCE * self.design.module
                ))
            }
            Some(turn) => Check::pass(
                "backlash",
                format!(
                    "the output turns freely by up to {:.3} degrees",
                    turn.most.to_degrees()
                ),
            ),
        }
    }
}
