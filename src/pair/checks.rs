//! The checks on a pair of any kind: where each passes, warns and fails.
//!
//! A kind supplies the measurements, and the advice, since only it knows what can be changed.

use super::Limits;
use crate::check::{Check, Member, Status};
use crate::contact::{Action, SpatialMesh};
use crate::error::Result;
use crate::mesh::Play;

/// Modules of backlash that are usual, and above which a pair is very loose.
const USUAL_BACKLASH: f64 = 0.04;
const LOOSE: f64 = 0.5;
/// For teeth that run free: the modules of backlash that they have by themselves, and of transmission error at most.
const FREE_PLAY: f64 = 0.55;
const FREE_ERROR: f64 = 0.08;
/// Modules of clearance under a tip, for oil and for errors.
const LEAST_CLEARANCE: f64 = 0.1;
/// A contact ratio with a tenth in hand for errors.
const SAFE_RATIO: f64 = 1.1;
/// A transmission error of this many times the noise is smooth running.
const SMOOTH: f64 = 5.0;
/// Modules by which a steel tooth bends under about the most load that it can carry.
pub const MOST_GIVE: f64 = 0.015;

/// A pair in one mounting, as the checks see it.
pub trait Running {
    fn play(&self) -> Play;

    /// Whether the play was measured on whole outlines, so that a collision spoils it, and not on the flanks alone.
    fn is_rolled_whole(&self) -> bool;

    /// The deepest place, if it is deeper than the noise, where anything touches before the working flanks do.
    fn collision(&self, limits: Limits) -> Result<Option<Collision>>;

    /// The lesser of the two.
    fn tip_clearance(&self, limits: Limits) -> TipClearance;

    /// `None` for point contact that the face width carries on.
    fn contact_ratio(&self) -> Option<ContactRatio>;

    /// How far the working flanks are from conjugate along the path, mm, where that is measured.
    fn mismatch(&self) -> Option<f64> {
        None
    }

    /// What departs from conjugate on purpose, in words.
    fn modifications(&self, limits: Limits) -> Option<&'static str>;

    /// For a contact at a point: whether it stays off the ends of the teeth.
    fn edge_contact(&self) -> Result<Option<EdgeContact>> {
        Ok(None)
    }

    /// What to do about a fault, in words.
    fn advice(&self, fault: Fault, limits: Limits) -> String;

    /// Checks that only this kind has.
    fn own_checks(&self, _limits: Limits) -> Result<Vec<Check>> {
        Ok(Vec::new())
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// By so many mm.
    Jam(f64),
    /// The advice is a tip of the pinion (0) or the wheel (1) that is `by` mm shorter.
    LongTip {
        own: usize,
        by: f64,
    },
    NoContact,
    ShortContact,
    /// The advice gives its cause too.
    TransmissionError,
}

pub struct Collision {
    /// What runs into what, and how far.
    pub finding: String,
    pub advice: String,
    /// The part that is struck, and where.
    pub member: Member,
    pub height: f64,
    /// An edge that fits exactly as designed only brushes its mate.
    pub grazes: bool,
}

pub struct TipClearance {
    /// The pinion (0) or the wheel (1).
    pub own: usize,
    /// Under its tip, mm.
    pub clearance: f64,
    /// Of that tip, if it has one height.
    pub height: Option<f64>,
}

pub struct ContactRatio {
    /// Whether the working flanks touch at all, be it only on their edges.
    pub touches: bool,
    pub drive: f64,
    /// Where the coast flanks differ.
    pub coast: Option<f64>,
    pub overlap: f64,
    /// Words that follow the figure.
    pub place: String,
}

pub enum EdgeContact {
    /// Where it stays, in words.
    Inside(String),
    OnAnEnd {
        /// Which end, in words.
        place: String,
        advice: String,
        /// The part on which it is to be marked, with its height and station there.
        mark: Option<(Member, f64, f64)>,
    },
}

impl EdgeContact {
    /// Of a `mesh` whose axes are not parallel, if its flanks touch in a point.
    ///
    /// The kind supplies the words: for the stations that the contact stays `inside`, the advice for a contact on a tip,
    /// and the place and the advice for one at a station `on_an_end`.
    pub fn of_a_point(
        mesh: &SpatialMesh,
        inside: impl FnOnce([f64; 2]) -> String,
        tip_advice: &str,
        on_an_end: impl FnOnce(f64) -> Result<(String, String)>,
    ) -> Result<Option<Self>> {
        let is_a_point = mesh.action.as_ref().is_some_and(Action::is_point_contact);
        let Some(stations) = mesh.carried_between().filter(|_| is_a_point) else {
            return Ok(None);
        };
        let on_the_ends = mesh.on_the_ends();
        let (contact, (place, advice)) =
            if let Some(&contact) = on_the_ends.get(on_the_ends.len() / 2) {
                (contact, on_an_end(contact.station)?)
            } else if let Some(contact) = mesh.on_a_tip() {
                let place = "the edge of a tip for much of each cycle";
                (contact, (place.into(), tip_advice.into()))
            } else {
                return Ok(Some(Self::Inside(inside(stations))));
            };
        Ok(Some(Self::OnAnEnd {
            place,
            advice,
            mark: Some((Member::Wheel, contact.heights[1], contact.station)),
        }))
    }

    pub fn check(self) -> Check {
        match self {
            Self::Inside(place) => {
                Check::pass("edge_contact", format!("the contact stays on {place}"))
            }
            Self::OnAnEnd {
                place,
                advice,
                mark,
            } => {
                let check = Check::warn("edge_contact", format!("the contact is on {place}"))
                    .estimating(advice);
                mark.into_iter()
                    .fold(check, |check, (part, height, station)| {
                        check.on(part).at_height(height).at_station(station)
                    })
            }
        }
    }
}

/// Every check on a pair as it is designed.
pub fn as_designed(pair: &dyn Running, limits: Limits) -> Result<Vec<Check>> {
    let (collision, backlash) = (pair.collision(limits)?, pair.play().backlash);
    // Teeth that collide have no backlash or transmission error worth advice of their own.
    let has_play = collision.is_none() || !pair.is_rolled_whole();
    let interference = collision.map_or_else(
        || {
            backlash
                .into_iter()
                .fold(jam(pair, limits), |check, backlash| {
                    check.short_by(-backlash)
                })
        },
        collision_check,
    );
    let mut checks = vec![interference, root_clearance(pair, limits)];
    let mut backlash = backlash.filter(|_| has_play).map(|backlash| {
        backlash_check(pair, backlash, limits).short_by((-backlash).max(backlash - loose(limits)))
    });
    // Backlash stands with what measured it: the outlines, or the flanks.
    checks.extend(backlash.take_if(|_| pair.is_rolled_whole()));
    checks.extend(running_checks(pair, has_play, limits)?);
    checks.extend(backlash);
    Ok(checks)
}

/// Adds to the checks of a pair as `designed` what is worse as it is `mounted`, and the backlash that is `left`.
/// `how` says how to get that back other than by thinner teeth.
pub fn as_mounted(
    checks: &mut Vec<Check>,
    [designed, mounted]: [&dyn Running; 2],
    (left, how): (Option<f64>, &str),
    limits: Limits,
) -> Result<()> {
    let collision = mounted.collision(limits)?;
    let has_play = collision.is_none() || !mounted.is_rolled_whole();
    let mut again = Vec::from_iter(collision.map(collision_check));
    again.push(root_clearance(mounted, limits));
    again.extend(running_checks(mounted, has_play, limits)?);

    // Flanks in 3D have a contact and an error of their own in each mounting, which are worth stating even if they pass.
    let is_solved_anew = |id: &str| {
        !mounted.is_rolled_whole() && ["edge_contact", "transmission_error"].contains(&id)
    };
    let before = |id: &str| {
        checks
            .iter()
            .filter(|check| check.id == id)
            .map(|check| check.status)
            .max()
            .unwrap_or(Status::Pass)
    };
    again.retain(|check| check.status > before(check.id) || is_solved_anew(check.id));
    again
        .extend(left.filter(|_| has_play).map(|left| {
            backlash_left(designed.play().backlash, left, how, limits).short_by(-left)
        }));
    checks.retain(|check| {
        check.id != "edge_contact" || check.status > Status::Pass || mounted.is_rolled_whole()
    });
    checks.extend(again.into_iter().map(|check| check.under("as mounted")));
    Ok(())
}

/// Grades the contact ratio and the transmission error anew, for a `pair` whose gap varies along the face or that is
/// mounted with errors, so that the checks hold the summary's own figures.
pub fn regrade(
    checks: &mut Vec<Check>,
    pair: &dyn Running,
    under: Option<&str>,
    limits: Limits,
) -> Result<()> {
    let worded = |check: Check| under.into_iter().fold(check, Check::under);
    checks.retain(|check| check.id != "transmission_error");
    if pair.collision(limits)?.is_none() {
        checks.extend(transmission_error(pair, limits).map(worded));
    }
    if let Some(ratio) = pair.contact_ratio().filter(|ratio| !ratio.place.is_empty()) {
        let again = contact_ratio(pair, ratio, limits);
        checks.retain(|check| check.id != again.id || check.status > again.status);
        checks.push(worded(again));
    }
    Ok(())
}

fn running_checks(pair: &dyn Running, has_play: bool, limits: Limits) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    if let Some(ratio) = pair.contact_ratio() {
        checks.push(contact_ratio(pair, ratio, limits));
        checks.extend(transmission_error(pair, limits).filter(|_| has_play));
    }
    checks.extend(pair.edge_contact()?.map(EdgeContact::check));
    checks.extend(pair.own_checks(limits)?);
    Ok(checks)
}

fn collision_check(
    Collision {
        finding,
        advice,
        member,
        height,
        grazes,
    }: Collision,
) -> Check {
    let status = if grazes { Status::Warn } else { Status::Fail };
    Check::new("interference", status, finding)
        .estimating(advice)
        .on(member)
        .at_height(height)
}

fn jam(pair: &dyn Running, limits: Limits) -> Check {
    match pair
        .play()
        .backlash
        .filter(|&backlash| backlash < -limits.noise)
    {
        Some(backlash) => Check::fail(
            "interference",
            format!("the teeth are {:.4} mm too thick for the spaces", -backlash),
        )
        .estimating(pair.advice(Fault::Jam(-backlash), limits)),
        None => Check::pass(
            "interference",
            "nothing but the flanks touches in a whole turn",
        ),
    }
}

/// The backlash above which a pair is very loose, mm.
fn loose(limits: Limits) -> f64 {
    (LOOSE + if limits.runs_free { FREE_PLAY } else { 0.0 }) * limits.module
}

fn backlash_check(pair: &dyn Running, backlash: f64, limits: Limits) -> Check {
    let usual = USUAL_BACKLASH * limits.module;
    if backlash < -limits.noise {
        Check::fail("backlash", format!("{backlash:.4} mm: the pair jams"))
            .estimating(pair.advice(Fault::Jam(-backlash), limits))
    } else if backlash <= limits.noise {
        Check::pass("backlash", "none").advising(format!(
            "real gears need some, such as backlash = {usual:.3}"
        ))
    } else if backlash > loose(limits) {
        Check::warn(
            "backlash",
            format!("{backlash:.4} mm is very loose, where {usual:.3} is usual"),
        )
        .advising("check `backlash`, the shifts and any centre distance")
    } else {
        Check::pass("backlash", format!("{backlash:.4} mm, transverse"))
    }
}

/// The backlash that errors of mounting have `left` of the `designed` one.
fn backlash_left(designed: Option<f64>, left: f64, how: &str, limits: Limits) -> Check {
    if left >= -limits.noise {
        Check::pass("backlash", format!("{:.4} mm is left", left.max(0.0)))
    } else if designed.is_some_and(|backlash| backlash.abs() <= limits.noise) {
        // A pair drawn without backlash gets some in the making, so how much is needed is a warning.
        Check::warn(
            "backlash",
            format!("none is given, and the errors take {:.4} mm", -left),
        )
        .advising("set backlash to more than that")
    } else {
        Check::fail("backlash", format!("the pair jams by {:.4} mm", -left))
            .estimating(format!("add {:.4} to `backlash`, or {how}", -1.05 * left))
    }
}

fn root_clearance(pair: &dyn Running, limits: Limits) -> Check {
    let (
        TipClearance {
            own,
            clearance,
            height,
        },
        wanted,
    ) = (pair.tip_clearance(limits), LEAST_CLEARANCE * limits.module);
    let (status, finding) = if clearance < -limits.noise {
        (
            Status::Fail,
            format!(
                "its tip runs {:.3} mm into the {}'s root",
                -clearance,
                limits.members[1 - own]
            ),
        )
    } else if clearance < wanted - limits.noise {
        (
            Status::Warn,
            format!("only {:.3} mm under its tip", clearance.max(0.0)),
        )
    } else {
        return Check::pass("root_clearance", format!("{clearance:.3} mm"))
            .short_by(wanted - clearance);
    };
    let shorter = pair.advice(
        Fault::LongTip {
            own,
            by: 1.01 * wanted - clearance,
        },
        limits,
    );
    let check = Check::new("root_clearance", status, finding)
        .estimating(format!("{shorter} leaves {LEAST_CLEARANCE} module"));
    Check {
        height,
        ..check.on(limits.members[own]).short_by(wanted - clearance)
    }
}

/// For a pair whose working flanks never touch.
pub fn never_touch(advice: &str) -> Check {
    Check::fail("contact_ratio", "the working flanks never touch").advising(advice)
}

fn contact_ratio(
    pair: &dyn Running,
    ContactRatio {
        touches,
        drive,
        coast,
        overlap,
        place,
    }: ContactRatio,
    limits: Limits,
) -> Check {
    let transverse = coast.map_or(drive, |coast| coast.min(drive));
    let (total, side) = (
        transverse + overlap,
        if transverse < drive {
            " on the coast flanks"
        } else {
            ""
        },
    );
    let figure = match overlap > 0.0 {
        true => format!("{total:.3} in all ({transverse:.3} + {overlap:.3} overlap){side}{place}"),
        false => format!("{total:.3}{side}{place}"),
    };
    let check = if !touches {
        return never_touch(&pair.advice(Fault::NoContact, limits));
    } else if limits.runs_free && pair.play().transmission_error.is_none() {
        return Check::fail(
            "contact_ratio",
            "one pair lets go before the next can take over, so the teeth skip",
        )
        .estimating(pair.advice(Fault::ShortContact, limits));
    } else if limits.runs_free {
        return Check::pass(
            "contact_ratio",
            "one pair drives at a time, and the transmission error shows how it hands over",
        );
    } else if transverse == 0.0 {
        Check::fail(
            "contact_ratio",
            format!("the flanks touch only on their edges{side}"),
        )
    } else if total < 1.0 {
        Check::fail(
            "contact_ratio",
            format!("{figure}: one pair lets go before the next takes over"),
        )
    } else if total < SAFE_RATIO {
        Check::warn("contact_ratio", format!("only {figure}"))
    } else {
        return Check::pass("contact_ratio", figure).short_by(SAFE_RATIO - total);
    };
    check
        .estimating(pair.advice(Fault::ShortContact, limits))
        .short_by(SAFE_RATIO - total)
}

fn transmission_error(pair: &dyn Running, limits: Limits) -> Option<Check> {
    let (error, most) = (pair.play().transmission_error?, MOST_GIVE * limits.module);
    let figure = format!("{:.2} um peak to peak", 1e3 * error);
    if limits.runs_free {
        let check = match error > FREE_ERROR * limits.module {
            true => Check::warn(
                "transmission_error",
                format!("{figure}, which is more than the arcs alone make"),
            )
            .advising("check the centre distance and the tips"),
            false => Check::pass(
                "transmission_error",
                format!("{figure}, as is usual with arcs for heads"),
            ),
        };
        return Some(check);
    }
    Some(
        if pair
            .mismatch()
            .map_or(error, |mismatch| mismatch.max(error))
            <= SMOOTH * limits.noise
        {
            Check::pass("transmission_error", figure)
        } else if let Some(modifications) = pair.modifications(limits).filter(|_| error > most) {
            let finding =
                format!("{figure}, with {modifications}: no tooth bends enough to take that up");
            Check::warn("transmission_error", finding)
                .estimating(format!("keep what is taken off a flank under {most:.3} mm"))
        } else if let Some(modifications) = pair.modifications(limits) {
            Check::pass(
                "transmission_error",
                format!("{figure} without load, with {modifications}"),
            )
        } else {
            Check::warn(
                "transmission_error",
                format!(
                    "{figure}: {}",
                    pair.advice(Fault::TransmissionError, limits)
                ),
            )
        },
    )
}
