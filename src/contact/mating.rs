//! What the contact analysis needs to know of a pair: its flanks, in place, at any roll.

use super::{Neighbourhood, Touch};
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::part::Crossing;
use crate::profile::{Flank, Frame};
use kurbo::Vec2;
use nalgebra::{Point3, Vector3};
use std::fmt::Debug;

/// A pinion and a wheel in one mounting.
///
/// A `roll` is how far one tooth of the pinion has turned, in mm of its reference circle, and a gap is how
/// much further it must turn to touch. A `station` is a place along the teeth.
pub trait Mating: Debug + Send + Sync {
    /// The pinion's.
    fn frame(&self) -> Frame;

    /// The normal module, mm.
    fn module(&self) -> f64;

    /// The working pitch circle's size over the reference circle's.
    fn scale(&self) -> f64;

    /// Whether the coast flanks do just what the drive flanks do, in a mirror.
    fn is_symmetric(&self) -> bool;

    /// The stations between which these flanks face each other.
    fn stations(&self, flank: Flank) -> [f64; 2];

    /// The station of the pitch point.
    fn pitch_station(&self) -> f64;

    /// Where to look for contact.
    fn search(&self, flank: Flank) -> Result<RollSearch>;

    /// The nearest approach of each patch of one pair of flanks.
    fn touches(&self, flank: Flank, roll: f64) -> Result<Vec<Nearest>>;

    /// The nearest approach within one section.
    fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>>;

    /// Whether a touch is on a tip or a foot, and on an end of the teeth, and not between tangent flanks.
    fn on_edge(&self, flank: Flank, roll: f64, nearest: &Nearest) -> Result<[bool; 2]>;

    /// Everything about a touch of the drive flanks.
    fn contact(&self, roll: f64, nearest: &Nearest) -> Result<ContactPoint>;

    /// The figures that say where a contact is.
    fn locate(&self, contact: &ContactPoint) -> Result<ContactFigures>;

    /// Whether an edge across the teeth at this station is one of their ends. A herringbone's crease is not.
    fn is_an_end(&self, _station: f64) -> bool {
        true
    }

    /// Whether the path runs along the teeth, so that contact stops where they end.
    fn runs_lengthwise(&self) -> bool {
        false
    }

    /// For a pair with a planar mesh: what crowning and mounting errors add to its drive flanks' gap at `station`.
    fn lead_gap(&self, _station: f64) -> f64 {
        0.0
    }

    /// For a pair without one: the pinion's helix or spiral angle in the middle of the face, radians.
    fn helix(&self) -> f64 {
        0.0
    }

    /// And how far the pinion's section at `station` is ahead of its tooth's roll.
    fn lead(&self, _station: f64) -> f64 {
        0.0
    }

    /// And where the nominal force acts on a `flank`, in the assembly, with its direction out of the pinion.
    /// That includes any [`friction`](Self::friction).
    fn line_of_force(&self, _flank: Flank) -> Option<(Point3<f64>, Vector3<f64>)> {
        None
    }

    /// For flanks that slide along their teeth: what that costs.
    fn friction(&self) -> Option<Friction> {
        None
    }

    /// For a lofted wheel: how the pinion goes through its section at `station`.
    fn crossing(&self, _station: f64) -> Option<Box<dyn Crossing>> {
        None
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Friction {
    pub coefficient: f64,
    /// With the pinion driving.
    pub efficiency: f64,
}

/// The rolls at which one pair of flanks is tried.
#[derive(Clone, Debug)]
pub struct RollSearch {
    /// One of them. Without a planar mesh it is the roll at the pitch point.
    pub origin: f64,
    /// How many there are in a pitch. Extremes between them are refined.
    pub steps: usize,
    /// Outside these ranges, which are in order and apart, no tooth can be the first to touch.
    pub windows: Vec<[f64; 2]>,
    /// The search may stop sooner once the gap has opened by this much, mm.
    pub parted: f64,
}

/// A touch, and the patch of the wheel that it is on: which piece of its side, between which stations.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    pub touch: Touch,
    pub piece: usize,
    pub stretch: [f64; 2],
}

/// The drive flanks at their nearest.
#[derive(Clone, Copy, Debug)]
pub struct ContactPoint {
    pub roll: f64,
    pub gap: f64,
    pub station: f64,
    /// On the pinion and on the wheel.
    pub heights: [f64; 2],
    /// In the pair's frame, with the unit normal out of the pinion.
    pub position: Point3<f64>,
    pub normal: Vector3<f64>,
    /// The lever of the normal force about the pinion's axis, mm.
    pub lever: f64,
    /// Its directions are in the pinion's frame.
    pub about: Neighbourhood,
    /// Radians from the length of the teeth to the major axis, positive where that rises with the station.
    pub ellipse_angle: f64,
    /// The major and the minor unit axis as they are seen from the side, as `(station, height)`.
    pub from_the_side: [Vec2; 2],
    /// The sliding speed over the pitch-line speed.
    pub sliding: f64,
}

impl ContactPoint {
    /// Whether flank meets flank, with no edge in play.
    pub fn is_tangent(&self) -> bool {
        self.about.on_edge == [false; 2]
    }

    /// The half diameters, seen from the side, of the ellipse inside which the gap is under `approach` mm.
    pub fn ellipse(&self, approach: f64) -> Option<[Vec2; 2]> {
        let [major, minor] = self.about.semi_axes(approach);
        Some([
            major? * self.from_the_side[0],
            minor? * self.from_the_side[1],
        ])
    }
}
