//! Whether anything but the working flanks touches in a whole turn.
//!
//! The pinion is rolled through the blank as a tool. Wherever it would cut deeper into a section
//! than its flank does into the gear's flank, something else strikes first.

use super::cutting::Cutting;
use super::{FaceGear, FaceMesh};
use crate::numeric::least;
use crate::profile::{Flank, Role, Side};
use crate::spec::Mounting;

/// A place where the gear is nearer to the pinion than the working flanks are to each other.
#[derive(Clone, Copy, Debug)]
pub struct Strike {
    /// Normal to the section, mm.
    pub depth: f64,
    pub radius: f64,
    pub height: f64,
    /// The pinion's fillet is struck; otherwise the gear's.
    pub on_pinion: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    /// Under the pinion's tip and under the gear's, mm.
    pub roots: [f64; 2],
    pub strike: Option<Strike>,
}

impl Clearance {
    /// `place` is as [`FaceGear::pinion_place`]. An offset between the axes is left out of the strikes.
    pub fn new(gear: &FaceGear, mesh: &FaceMesh, [height, start]: [f64; 2], mounting: &Mounting) -> Self {
        let pinion = &mesh.pair.pinion;
        let (tooth, end) = (&pinion.tooth, start + pinion.width);
        let offset = |radius: f64| {
            height - 1.0 / tooth.frame.centrode.curvature - mounting.axial_error
                + radius * mounting.shaft_angle_error.tan()
        };
        let lowest = |[from, to]: [f64; 2]| offset(from).min(offset(to));
        let shared = [start.max(gear.radii[0]), end.min(gear.radii[1])];
        let highest = gear.stations.iter().map(|(_, tooth)| tooth.tip_height()).fold(f64::MIN, f64::max);
        let roots = [
            lowest([start, shared[1]]) - tooth.tip_height() - gear.root,
            lowest(shared) - tooth.root_height() - highest,
        ];

        let contact = mesh.design_contact.and_then(|contact| Some((contact.radius, gear.section(contact.radius)?)));
        let sections = gear.stations.iter().chain(&contact).filter(|(radius, _)| (start..=end).contains(radius));
        // Gaps are angles about the gear's axis: of the flanks on each side, and of everything else.
        let (mut working, mut others) = ([f64::INFINITY; 2], Vec::new());
        for (radius, section) in sections {
            let Some(swept) = Cutting::new(tooth.clone(), gear.teeth, offset(*radius), gear.top).section(*radius)
            else {
                continue;
            };
            let crown = pinion.crown_at(radius - start) / gear.pitch_radius();
            for (index, flank) in
                Flank::BOTH.into_iter().enumerate().take(section.sides().count().max(tooth.sides().count()))
            {
                for (roles, gap, height, cos) in gaps(section.side(flank), swept.tooth.side(flank)) {
                    let angle = gap / radius + crown;
                    match roles {
                        [Role::Flank | Role::Trim, Role::Flank | Role::Fillet] => {
                            working[index] = working[index].min(angle)
                        }
                        _ => others.push((
                            index,
                            angle,
                            cos,
                            Strike { depth: 0.0, radius: *radius, height, on_pinion: roles[0] != Role::Fillet },
                        )),
                    }
                }
            }
        }
        let strikes =
            others.into_iter().filter(|(index, ..)| working[*index].is_finite()).map(|(index, angle, cos, strike)| {
                Strike { depth: (working[index] - angle) * strike.radius * cos, ..strike }
            });
        Self { roots, strike: strikes.max_by(|a, b| a.depth.total_cmp(&b.depth)) }
    }
}

/// For each piece of `own` beside each of `swept`: their roles, the least gap across, and the
/// height and the cosine of the pressure angle there.
fn gaps(own: &Side, swept: &Side) -> Vec<([Role; 2], f64, f64, f64)> {
    let mut found = Vec::new();
    for (piece, other) in own.pieces().iter().flat_map(|piece| swept.pieces().iter().map(move |other| (piece, other))) {
        let [low, high] = [piece.start.height.max(other.start.height), piece.end.height.min(other.end.height)];
        if low < high {
            let gap = |height: f64| other.at_height(height).1.across - piece.at_height(height).1.across;
            let (height, gap) = least(gap, low, high, 4, 1e-7 * (high - low));
            found.push(([piece.role, other.role], gap, height, piece.at_height(height).1.normal.x));
        }
    }
    found
}
