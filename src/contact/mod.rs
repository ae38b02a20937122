//! Contact in three dimensions, for any two parts.
//!
//! `solver` finds where two surfaces come nearest. A kind of pair puts its flanks before it as a [`Mating`].
//! `passage` follows one pair of teeth through the mesh, and `action` finds from that where the flanks drive.

mod action;
mod figures;
mod mating;
mod passage;
mod probe;
mod skew;
mod solver;

pub use action::Action;
pub use mating::{ContactPoint, Friction, Mating, Nearest, RollSearch};
pub use skew::SkewAxes;
pub use solver::{
    AT_A_BORDER, Gap, Neighbourhood, Parametric, Probe, Surfaces, Touch, as_a_matrix,
};

use crate::error::Result;
use crate::mesh::Play;
use crate::numeric::extent;
use crate::profile::Flank;
use crate::work;
use passage::Passage;
use std::sync::Arc;

/// Teeth whose gaps differ by less than this part of the pitch touch together.
const TIED: f64 = 5e-7;
/// Rolls that differ from whole pitches by less than this part of one are in phase.
const IN_PHASE: f64 = 1e-6;
/// The part of a cycle for which a tip may touch while the next pair takes over.
const HAND_OVER: f64 = 1.0 / 3.0;

/// What a pair does in one mounting, without load.
#[derive(Clone, Debug)]
pub struct SpatialMesh {
    pub mating: Arc<dyn Mating>,
    pub play: Play,
    /// `(roll, lag)` through a pitch: the transmission error, mm along the working pitch circle.
    pub errors: Vec<(f64, f64)>,
    /// The points at which no other pair of teeth is nearer, at even rolls.
    pub carrying: Vec<ContactPoint>,
    /// Where the flanks are meant to touch: at the pitch point, or on each line of action of a Novikov pair.
    pub design_contacts: Vec<ContactPoint>,
    /// Where the flanks drive. A pair with a planar mesh has that from there, much faster.
    pub action: Option<Action>,
}

impl SpatialMesh {
    /// Everything from the two surfaces.
    pub fn new(mating: Arc<dyn Mating>) -> Result<Self> {
        let (drive, coast) = Passage::both(&*mating)?;
        let (play, action) = work::join(
            || passage::play(&drive, coast.as_ref()),
            || Action::new(&drive, coast.as_ref()),
        );
        let ((play, errors), (action, design_contact)) = (play?, action?);
        let (pitch, mut contacts) = (mating.frame().pitch, action.path.clone());
        // Off the path an edge carries if it is nearer than the flanks are, and not where it only ties with them.
        let is_off_the_path = |roll: f64| {
            action.is_point_contact()
                && action
                    .rolls
                    .is_some_and(|[first, last]| roll < first || roll > last)
        };
        let on_the_path = action
            .path
            .iter()
            .map(|contact| (contact.roll, contact.gap, None));
        let beside = drive
            .all_touches()
            .filter(|(roll, _)| is_off_the_path(*roll))
            .map(|(roll, nearest)| (roll, nearest.touch.gap + 2.0 * TIED * pitch, Some(nearest)));
        for (roll, _, nearest) in unbeaten(
            &Vec::from_iter(on_the_path.chain(beside)),
            pitch,
            |&(roll, gap, _)| (roll, gap),
        ) {
            contacts.extend(
                nearest
                    .map(|nearest| mating.contact(roll, &nearest))
                    .transpose()?,
            );
        }
        contacts.sort_by(|a, b| a.roll.total_cmp(&b.roll));
        let mut carrying = unbeaten(&contacts, pitch, |contact| (contact.roll, contact.gap));
        // The ends of the path are on edges by their nature.
        let ends =
            [action.path.first(), action.path.last()].map(|end| end.map(|contact| contact.roll));
        carrying.retain(|contact| !ends.contains(&Some(contact.roll)));
        Ok(Self {
            play,
            errors,
            carrying,
            design_contacts: Vec::from_iter(design_contact),
            action: Some(action),
            mating,
        })
    }

    /// Only what a planar mesh cannot tell of flanks whose gap varies along the face.
    pub fn along_the_face(mating: Arc<dyn Mating>) -> Result<Self> {
        let (drive, coast) = Passage::both(&*mating)?;
        let (play, errors) = passage::play(&drive, coast.as_ref())?;
        let touches: Vec<(f64, Nearest)> = drive.all_touches().collect();
        let carrying = unbeaten(&touches, mating.frame().pitch, |(roll, nearest)| {
            (*roll, nearest.touch.gap)
        });
        let carrying = carrying
            .iter()
            .map(|(roll, nearest)| mating.contact(*roll, nearest))
            .collect::<Result<_>>()?;
        Ok(Self {
            play,
            errors,
            carrying,
            design_contacts: Vec::new(),
            action: None,
            mating,
        })
    }

    /// Where one pair of drive flanks is nearest in the section at `station`.
    pub fn slice(&self, roll: f64, station: f64) -> Result<Option<ContactPoint>> {
        let nearest = self.mating.touch_at(Flank::Drive, roll, station)?;
        nearest
            .map(|nearest| self.mating.contact(roll, &nearest))
            .transpose()
    }

    /// The first and the last station at which the load is carried.
    pub fn carried_between(&self) -> Option<[f64; 2]> {
        extent(self.carrying.iter().map(|contact| contact.station))
    }

    /// The middle one of the points that carry the load on the edge of a tip, if they do so for more than a hand-over.
    pub fn on_a_tip(&self) -> Option<&ContactPoint> {
        let on_edges: Vec<&ContactPoint> = self
            .carrying
            .iter()
            .filter(|contact| contact.about.on_edge[0])
            .collect();
        (on_edges.len() as f64 > HAND_OVER * self.carrying.len() as f64)
            .then(|| on_edges[on_edges.len() / 2])
    }

    /// The points that carry the load on an end of the teeth.
    pub fn on_the_ends(&self) -> Vec<&ContactPoint> {
        self.carrying
            .iter()
            .filter(|contact| contact.about.on_edge[1] && self.mating.is_an_end(contact.station))
            .collect()
    }
}

/// Those of `items`, each a `(roll, gap)`, than which none in the same phase of the mesh is nearer.
fn unbeaten<T: Copy>(items: &[T], pitch: f64, place: impl Fn(&T) -> (f64, f64)) -> Vec<T> {
    let is_beaten = |(roll, gap): (f64, f64)| {
        let is_in_phase =
            |other: f64| ((other - roll) / pitch + IN_PHASE).rem_euclid(1.0) < 2.0 * IN_PHASE;
        items
            .iter()
            .map(&place)
            .any(|other| other.1 < gap - TIED * pitch && is_in_phase(other.0))
    };
    items
        .iter()
        .copied()
        .filter(|item| !is_beaten(place(item)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Spec;

    #[test]
    fn the_analysis_in_space_gives_crowned_spur_gears_the_contact_ratio_of_the_closed_form() {
        let text = "module = 2\nface_width = 20\nbacklash = 0.1\npinion = { teeth = 20, crowning = 0.01 }\nwheel.teeth = 30";
        let model = Spec::parse(text).unwrap().cut().unwrap().model;
        let mesh =
            SpatialMesh::new(model.pairs[0].spatial.as_ref().unwrap().mating.clone()).unwrap();
        let (sin, cos) = 20f64.to_radians().sin_cos();
        let reach =
            |radius: f64| ((radius + 2.0).powi(2) - (radius * cos).powi(2)).sqrt() - radius * sin;
        let (found, expected) = (
            mesh.action.unwrap().contact_ratio,
            (reach(20.0) + reach(30.0)) / (std::f64::consts::TAU * cos),
        );
        assert!((found - expected).abs() < 2e-3, "{found} for {expected}");
        assert!((mesh.play.backlash.unwrap() - 0.1).abs() < 1e-6);
    }
}
