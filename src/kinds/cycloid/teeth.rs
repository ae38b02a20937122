//! The disc's lobe, which the generator cuts with a pin, and the ring's lobe or seat.
//!
//! The ring's reference circle runs through its pins.

use super::Drive;
use crate::envelope::{self, Rolling};
use crate::error::{Error, Result};
use crate::profile::{Frame, Piece, ProfilePoint, Radius, Role, Side, Tip, Tooth};
use kurbo::Point;
use std::f64::consts::FRAC_PI_2;

/// Modules between the disc's tips and the ring between its pins. The lobes' fillets are no larger, and so stay clear too.
const GAP: f64 = 0.1;
/// The most of a pin's radius by which the ring's bore may lie outside the pins' centres, and still be a seat.
const SHALLOWEST_SEAT: f64 = 0.8;

fn no_tooth() -> Error {
    Error::at(
        "drive.pin_diameter",
        "pins of this drive.pin_diameter leave the disc no lobes",
    )
    .with_hint("use smaller ones, or a smaller eccentricity")
}

fn frame(drive: &Drive) -> Frame {
    Frame::ring(drive.design.pitch(), drive.spec.pins)
}

/// A pin of this `radius`. Behind its widest part it runs straight on to the height `root`, and never touches the disc.
fn lobe(frame: Frame, radius: f64, root: f64) -> Result<Tooth> {
    let back = Piece::line(
        frame.centrode,
        Role::Fillet,
        Point::new(radius, root.min(0.0) - radius),
        Point::new(radius, 0.0),
    );
    let side = Side::of(back).then(Piece::arc(
        frame.centrode,
        Role::Flank,
        Point::ZERO,
        radius,
        [0.0, FRAC_PI_2],
    ));
    side.between(root, f64::INFINITY)
        .and_then(|side| Tooth::new(frame, side, None, f64::INFINITY))
        .ok_or_else(no_tooth)
}

pub fn disc(drive: &Drive) -> Result<Tooth> {
    let (ring, radius, eccentricity) = (
        frame(drive),
        drive.cutting_radius(),
        drive.spec.eccentricity,
    );
    let motion = Rolling::at_distance(
        ring,
        Frame::external(ring.pitch, ring.teeth - 1),
        eccentricity,
    );
    let pin = lobe(ring, radius, -radius - 2.0 * eccentricity)?;
    let cut = envelope::cut(&pin, &motion, f64::MAX)?
        .ok_or_else(no_tooth)?
        .tooth;
    // That reference circle may miss the lobes, so they are shown and measured from the one half way up them.
    let middle = cut.root_height().midpoint(cut.tip_height());
    let scale = cut.frame.centrode.stretch(middle);
    Ok(cut.mapped(
        Frame::external(scale * ring.pitch, ring.teeth - 1),
        move |point| ProfilePoint {
            across: scale * point.across,
            height: point.height - middle,
            ..point
        },
    ))
}

pub fn ring(drive: &Drive) -> Result<Tooth> {
    let (frame, radius, gap) = (
        frame(drive),
        drive.spec.pin_radius,
        GAP * drive.design.module,
    );
    let clear = radius - 2.0 * drive.spec.eccentricity - gap;
    if drive.room_between_the_pins() <= 0.0 {
        // No ring can be made of pins that run into each other.
        let mut lobe = lobe(frame, radius, clear)?;
        lobe.tip = Tip::Severed;
        return Ok(lobe);
    } else if !drive.spec.has_seats {
        return Ok(lobe(frame, radius, clear)?
            .with_root_fillets(clear, Radius::AtMost(gap), "drive.pin_diameter", 1.0)?
            .0);
    } else if -clear > SHALLOWEST_SEAT * radius {
        let least = 2.0 * (2.0 * drive.spec.eccentricity + gap) / (1.0 + SHALLOWEST_SEAT);
        let message = format!(
            "drive.ring = \"seats\", but the disc's tips pass so far beyond pins of {} mm that no seat is left",
            2.0 * radius
        );
        return Err(Error::at("drive.ring", message).with_hint(format!(
            "use pins of {:.2} mm or more, a smaller eccentricity, or \"lobes\"",
            least + 0.005
        )));
    }
    let (centre, up) = frame.centrode.locate(0.5 * frame.pitch, 0.0);
    let seat = Piece::arc(
        frame.centrode,
        Role::Flank,
        centre,
        -radius,
        [up.atan2(), up.atan2() - FRAC_PI_2],
    );
    Tooth::new(frame, Side::of(seat), None, clear).ok_or_else(no_tooth)
}
