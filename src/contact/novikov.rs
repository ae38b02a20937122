//! Novikov teeth: whether the face carries the contact through, and how the centre distance moves it.

use crate::check::{Check, Findings, Member};
use crate::envelope::Motion;
use crate::mesh::{Contact, Flanks, Mesh};
use crate::numeric::{last_that_holds, spaced};
use crate::profile::{Flank, Piece};
use crate::spec::Design;
use serde_json::json;
use std::f64::consts::PI;

/// The lines of action of a Novikov pair.
#[derive(Clone, Debug)]
pub struct Lines {
    /// The transverse contact of each, the pinion's head first.
    pub contacts: Vec<Contact>,
    /// The longest axial gap from one contact point to the next, in axial pitches: the least
    /// overlap ratio at which the pair runs.
    pub longest_gap: f64,
    /// The fewest and the most points in contact through a mesh cycle, on each half of a herringbone.
    pub points: [u32; 2],
}

/// The longest gap between points at these phases, which repeat every 1.
fn longest_gap(phases: &[f64]) -> f64 {
    let to_next = |from: f64| phases.iter().map(|to| 1.0 - (from - to).rem_euclid(1.0)).fold(1.0, f64::min);
    phases.iter().map(|&from| to_next(from)).fold(0.0, f64::max)
}

impl Lines {
    /// `width` is the face that the gears share as `mounted`.
    pub(super) fn new(design: &Design, designed: &Mesh, mounted: &Mesh, width: f64) -> (Self, Findings) {
        let contacts = super::mounted::contacts_of(designed);
        let (pitch, overlap) = (designed.motion.work.pitch, mounted.lead.overlap_ratio);
        let phases: Vec<f64> = contacts.iter().map(|contact| contact.roll / pitch).collect();
        // The count changes only as a point enters or leaves the face.
        let count = |start: f64| {
            phases.iter().map(|phase| ((start + overlap - phase).floor() - (start - phase).floor()) as u32).sum::<u32>()
        };
        let counts = phases.iter().flat_map(|phase| [phase + 1e-9, phase - overlap + 1e-9]).map(count);
        let points = [counts.clone().min().unwrap_or(0), counts.max().unwrap_or(0)];
        let lines = Self { longest_gap: longest_gap(&phases), points, contacts };

        let moves = Sensitivity { designed, contacts: &lines.contacts };
        let error = design.mounting.centre_distance_error;
        let limits = [-1.0, 1.0]
            .map(|sign| last_that_holds(|error| moves.shift(error).is_some(), 0.0, sign * design.module, 17));
        let probe = 0.05 * limits[1].min(-limits[0]);
        let rate = moves.shift(probe).zip(moves.shift(-probe)).map(|(more, less)| (more - less).abs() / (2.0 * probe));
        let halves = if design.herringbone { 2.0 } else { 1.0 };
        let least_width = |helix: f64| lines.longest_gap_at(design, helix) * halves * PI * design.module / helix.sin();
        let figures = json!({ "mesh": { "novikov": {
            "lines_of_action": lines.contacts.len(),
            "points_in_contact": { "min": points[0], "max": points[1], "mean": overlap * lines.contacts.len() as f64 },
            "least_overlap_ratio": lines.longest_gap,
            "least_face_width": (design.helix != 0.0).then(|| least_width(design.helix.abs())),
            "contact_shift_per_error": rate,
            "contact_shift": (error != 0.0).then(|| moves.shift(error)),
            "centre_distance_error_limits": limits,
        }}});
        let range =
            format!("it stays on the arcs for centre distance errors from {:+.4} to {:+.4} mm", limits[0], limits[1]);
        let on_the_arcs = match (moves.shift(error), rate) {
            (Some(shift), _) if error != 0.0 => {
                Check::pass("edge_contact", format!("the error moves the contact {shift:+.3} mm up the head; {range}"))
            }
            (Some(_), Some(rate)) => Check::pass(
                "edge_contact",
                format!("the contact moves {rate:.1} times as far as the centre distance is out; {range}"),
            ),
            _ if error != 0.0 => Check::warn(
                "edge_contact",
                format!(
                    "an error of {error:+} mm takes the contact off the arcs; {range}, and further with a larger concave_radius"
                ),
            ),
            _ => Check::warn(
                "edge_contact",
                "the contact is not on the arcs; use the pair's own centre distance, opposite shifts, and an addendum above the contact point",
            ),
        };
        let checks = vec![lines.width_check(design, overlap, width, &least_width), on_the_arcs.on(Member::Pinion)];
        (lines, Findings { checks, figures })
    }

    /// [`Self::longest_gap`] of the same racks at another helix angle. A contact's distance from the
    /// pitch point shrinks with the cosine while the transverse pitch grows.
    fn longest_gap_at(&self, design: &Design, helix: f64) -> f64 {
        let change = (helix.cos() / design.helix.cos()).powi(2) - 1.0;
        longest_gap(
            &self
                .contacts
                .iter()
                .map(|contact| (contact.roll + change * contact.position.y) / design.pitch())
                .collect::<Vec<f64>>(),
        )
    }

    fn width_check(&self, design: &Design, overlap: f64, width: f64, least_width: &dyn Fn(f64) -> f64) -> Check {
        let remedy = |margin: f64| {
            let helices = spaced(0.1, 60.0, 599).filter(|&degrees| degrees > design.helix.abs().to_degrees());
            let helix = helices.into_iter().find(|degrees| margin * least_width(degrees.to_radians()) <= width);
            let own = if design.helix == 0.0 { 20f64.to_radians() } else { design.helix.abs() };
            let wider = format!(
                "a face width of {:.2} mm at {:.1} degrees",
                (100.0 * margin * least_width(own)).ceil() / 100.0,
                own.to_degrees()
            );
            helix.map_or(wider.clone(), |degrees| {
                format!("{wider}, or a helix angle of {degrees:.1} degrees on this face")
            })
        };
        let ([fewest, most], needed) = (self.points, self.longest_gap);
        let state = format!("the overlap ratio is {overlap:.3} where {needed:.3} is needed");
        if design.helix == 0.0 {
            Check::fail(
                "contact_ratio",
                format!("spur Novikov teeth touch only for an instant; the least that works is {}", remedy(1.0)),
            )
        } else if overlap < needed {
            Check::fail(
                "contact_ratio",
                format!("the face is too narrow: {state}; the least that works is {}", remedy(1.0)),
            )
        } else if overlap < 1.1 * needed {
            Check::warn("contact_ratio", format!("{state}; a tenth in hand takes {}", remedy(1.1)))
        } else {
            Check::pass("contact_ratio", format!("{fewest} to {most} points are in contact; {state}"))
        }
    }
}

/// How the contact answers an error in the centre distance.
struct Sensitivity<'a> {
    designed: &'a Mesh,
    contacts: &'a [Contact],
}

impl Sensitivity<'_> {
    /// mm that the contact moves up the head's arc; `None` once it has left the arcs.
    fn shift(&self, error: f64) -> Option<f64> {
        let Mesh { motion, lead, teeth, .. } = self.designed;
        let sides = teeth.each_ref().map(|tooth| tooth.side(Flank::Drive));
        let offset = motion.offset + if motion.work.centrode.is_ring() { -error } else { error };
        let moved =
            Flanks::new(sides[0], sides[1], Motion::new(motion.tool, motion.work, offset), *lead).touches(lead.helix);
        moved.iter().min_by(|a, b| a.gap.total_cmp(&b.gap)).and_then(|now| {
            let is_on = |arc: &Piece, height: f64| {
                let margin = 1e-5 * (arc.end.height - arc.start.height);
                height > arc.start.height + margin && height < arc.end.height - margin
            };
            let was = self.contacts.iter().find(|was| {
                (0..2).all(|own| {
                    is_on(&sides[own].pieces()[sides[own].index_at(was.points[own].height)], now.points[own].height)
                })
            })?;
            let head = usize::from(was.points[1].height > was.points[0].height);
            let (from, to) = (was.points[head].height, now.points[head].height);
            Some(sides[head].length(from.min(to), from.max(to)).copysign(to - from))
        })
    }
}
