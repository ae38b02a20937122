//! One pair of teeth of any kind as the loaded contact sees it: a gap at each roll, in each slice.

use super::track::RollTable;
use crate::contact::{Action, ContactPoint, SpatialMesh};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::numeric::{extent, lerp};
use crate::part::Swept;
use crate::profile::Flank;
use crate::stress::duty::{Duty, Gearing};
use crate::work::Memo;
use std::sync::Arc;

/// Slices across the face to begin with; a short contact is then sliced finer.
const SLICES: f64 = 24.0;
/// Pitches from an end of the path at which a phase is just inside or just outside it: in the plane, and in 3D,
/// where the ends are known less well.
const HAIR: f64 = 1e-6;
const SPATIAL_HAIR: f64 = 1e-3;

/// The part of a helical path, to either side of its middle, that is rated at most.
const ABOUT_THE_MIDDLE: f64 = 0.2;

/// The nearest approach of two teeth within one slice of the face.
#[derive(Clone, Copy, Debug)]
pub struct SliceTouch {
    /// mm of the reference circles.
    pub gap: f64,
    /// Torque over normal force, mm.
    pub lever: f64,
    /// On the pinion and on the wheel.
    pub heights: [f64; 2],
    /// The relative curvature across the line of contact, 1/mm.
    pub curvature: f64,
    /// mm of that line for each mm of face.
    pub line_length: f64,
    /// The sliding speed over that of the reference circles.
    pub sliding: f64,
    /// A tip's edge touches, whose pressure depends on how the edge is broken.
    pub on_edge: bool,
}

impl SliceTouch {
    /// A line of contact that runs nearly up the profile is taken to be no longer than this.
    pub const LONGEST_LINE: f64 = 3.0;
}

/// Something of a slice, at its own roll and its place on the face.
type InASlice<'a, T> = Box<dyn Fn(f64, f64) -> Result<Option<T>> + Sync + 'a>;

pub struct Engagement<'a> {
    /// The rolls of a slice between which a load can bring its teeth together.
    pub rolls: [f64; 2],
    /// What the slice at a place on the face adds to the roll.
    pub lead: Box<dyn Fn(f64) -> f64 + Sync + 'a>,
    pub touch: InASlice<'a, SliceTouch>,
    /// Its gap alone, which takes half as long, and shows most slices to be out of reach. There may be one without a touch.
    pub gap: InASlice<'a, f64>,
    /// One, where all slices are alike.
    pub slices: usize,
    /// Even steps through a mesh cycle.
    pub phases: usize,
    /// Further phases, at which a peak may lie between those.
    pub marks: Vec<f64>,
    /// The phases just before a pair meets and just after it parts, and at a cusp. They are solved with no load
    /// on tip edges, since an error of pitch can take that help away.
    pub handovers: Vec<f64>,
    /// Whether the whole cycle is solved without that help too, as it is for lines of contact in the plane
    /// and for slanting teeth.
    pub spares_edges: bool,
    /// The rolls of a slice between which flank meets flank; `None` where a slice's own touch tells.
    pub path: Option<[f64; 2]>,
    /// Whether tip edges can carry load past its ends. On teeth that collide they are left out.
    pub has_edges: bool,
    /// The middle of the path, where the fewest pairs carry the load and ISO 6336 rates the flanks.
    pub middle: [f64; 2],
    /// The roll at the pitch point, if the path has one. Each gear is rated on its own foot's side of that.
    pub pitch_point: Option<f64>,
    /// The stretch in which one pair may be left alone.
    pub single: [f64; 2],
}

impl<'a> Engagement<'a> {
    /// `None` for teeth that never touch.
    pub fn new(duty: &Duty<'a>) -> Result<Option<Self>> {
        Ok(match duty.gearing {
            Gearing::Planar(mesh) => {
                RollTable::new(duty, mesh)?.map(|track| Self::planar(*duty, mesh, track))
            }
            Gearing::Spatial(mesh, action) => Self::spatial(*duty, mesh, action),
        })
    }

    fn planar(duty: Duty<'a>, mesh: &Mesh, track: RollTable) -> Self {
        let leads = duty.parts[0].swept().map(Swept::leads_from_middle);
        let lead = move |z: f64| leads.map_or(0.0, |lead| lead(z));
        let places = [
            duty.face[0],
            0.5 * (duty.face[0] + duty.face[1] + duty.gap()),
            duty.face[1],
        ];
        let is_even = duty.helix == 0.0 && !duty.is_crowded();
        let ([start, end], hair) = (track.clean, HAIR * mesh.motion.work.pitch);
        let leads = places.map(lead);
        let [behind, ahead] =
            [f64::min, f64::max].map(|pick| leads.into_iter().fold(leads[0], pick));
        let hands_over = !mesh.lead.point_contact;
        let overlap = mesh.lead.overlap_ratio * if duty.herringbone { 2.0 } else { 1.0 };
        let slices = if is_even {
            1
        } else {
            2 * (0.5 * SLICES * (overlap / 1.5).clamp(1.0, 40.0)) as usize
        };
        // The pressure peaks where the path ends or is sharpest, and most of all in a slice at an end of the face,
        // where a line of contact that is still short takes more than its share.
        let (inset, sharpest) = (
            0.5 * duty.width() / slices as f64,
            mesh.flanks(Flank::Drive).path.sharpest,
        );
        let peaks = [start + hair, end - hair]
            .into_iter()
            .chain(sharpest.map(|contact| contact.roll));
        let peaks = peaks.filter(|_| hands_over).chain(
            mesh.path()
                .pitch_point
                .into_iter()
                .chain(mesh.points_of_contact())
                .map(|contact| contact.roll),
        );
        let mut marks: Vec<f64> = peaks
            .flat_map(|roll| {
                [places[0] + inset, places[1] + inset, places[2] - inset].map(|z| roll - lead(z))
            })
            .collect();
        marks.dedup();
        let (pitch, pitch_point) = (
            duty.frame.pitch,
            mesh.path().pitch_point.map(|contact| contact.roll),
        );
        // The standard looks at spur teeth where the fewest pairs first carry the load, and at helical teeth about the
        // pitch point, however short their path.
        let spur = middle_of(
            [start, end],
            mesh.path().contact_ratio().floor().max(1.0) * pitch,
            pitch_point,
        );
        let helical = middle_of(
            [start, end],
            pitch.min((0.5 + ABOUT_THE_MIDDLE) * (end - start)),
            pitch_point,
        );
        let middle =
            [0, 1].map(|end| lerp(spur[end], helical[end], mesh.lead.overlap_ratio.min(1.0)));
        let cusp = sharpest
            .filter(|_| duty.cusp.is_some())
            .map(|contact| contact.roll);
        let (rolls, has_edges, track) = (track.rolls, track.rolls != track.clean, Arc::new(track));
        let touch = move |roll: f64, z: f64| {
            Ok(track.at(roll).map(|touch| SliceTouch {
                gap: touch.gap + duty.lead_gap(z),
                ..touch
            }))
        };
        Self {
            rolls,
            has_edges,
            lead: Box::new(lead),
            touch: Box::new(touch.clone()),
            gap: Box::new(move |roll, z| Ok(touch(roll, z)?.map(|touch| touch.gap))),
            slices,
            phases: if is_even { 64 } else { 32 },
            marks,
            handovers: if hands_over {
                [start - ahead - hair, end - behind + hair]
                    .into_iter()
                    .chain(cusp)
                    .collect()
            } else {
                Vec::new()
            },
            spares_edges: hands_over,
            path: hands_over.then_some([start + hair, end - hair]),
            middle: if hands_over {
                middle
            } else {
                [f64::MIN, f64::MAX]
            },
            pitch_point: pitch_point.filter(|_| hands_over),
            single: if hands_over {
                middle_of([start, end], pitch, pitch_point)
            } else {
                [f64::MIN, f64::MAX]
            },
        }
    }

    /// The stretch of the middle on which the pinion (0) or the wheel (1) is rated.
    pub fn rated_stretch(&self, own: usize, pitch: f64) -> [f64; 2] {
        let mut middle = self.middle;
        if let Some(roll) = self.pitch_point {
            middle[1 - own] = roll + [SPATIAL_HAIR, -SPATIAL_HAIR][own] * pitch;
        }
        middle
    }

    fn spatial(duty: Duty<'a>, mesh: &'a SpatialMesh, action: &Action) -> Option<Self> {
        let pitch = duty.frame.pitch;
        let [first, last] = action
            .rolls
            .unwrap_or([mesh.design_contacts.first()?.roll; 2]);
        // The hand-overs are the whole tooth's. From here on a roll is a slice's own.
        let outside =
            |[first, last]: [f64; 2]| [first - SPATIAL_HAIR * pitch, last + SPATIAL_HAIR * pitch];
        let mut handovers = outside([first, last]).to_vec();
        let further = action
            .engaged
            .into_iter()
            .flat_map(outside)
            .filter(|roll| !handovers.contains(roll));
        handovers.extend(Vec::from_iter(further));
        let lead = move |station: f64| mesh.mating.lead(station);
        let own = action
            .by_roll()
            .flatten()
            .map(|contact| contact.roll + lead(contact.station));
        let [first, last] = action.rolls.and(extent(own)).unwrap_or([first, last]);
        let pitch_point = Some(action.pitch_roll + lead(mesh.mating.pitch_station()));
        let single = middle_of([first, last], pitch, pitch_point);
        let helical = middle_of(
            [first, last],
            pitch.min((0.5 + ABOUT_THE_MIDDLE) * (last - first)),
            pitch_point,
        );
        let margin = (0.35 * pitch).max(0.7 * pitch - 0.5 * (last - first));
        // The same rolls come again under each load.
        let (searched, known) = (Arc::new(Memo::default()), Memo::default());
        let nearest = move |roll: f64, station: f64| {
            let search = || {
                mesh.mating
                    .touch_at(Flank::Drive, roll - lead(station), station)
            };
            searched.get_or_make([roll, station].map(f64::to_bits), search)
        };
        let gap = {
            let nearest = nearest.clone();
            move |roll: f64, station: f64| Ok(nearest(roll, station)?.map(|found| found.touch.gap))
        };
        let touch = move |roll: f64, station: f64| {
            let contact = nearest(roll, station)?
                .map(|found| mesh.mating.contact(roll - lead(station), &found))
                .transpose()?
                .filter(|contact| contact.lever > 0.05 * duty.radius());
            Ok(contact.map(|contact: ContactPoint| SliceTouch {
                gap: contact.gap,
                lever: contact.lever,
                heights: contact.heights,
                curvature: duty.bounded(contact.about.curvatures[1]),
                line_length: contact
                    .ellipse_angle
                    .cos()
                    .recip()
                    .min(SliceTouch::LONGEST_LINE),
                sliding: contact.sliding,
                on_edge: contact.about.on_edge[0],
            }))
        };
        let touch = move |roll: f64, station: f64| {
            known.get_or_make([roll, station].map(f64::to_bits), || touch(roll, station))
        };
        Some(Self {
            rolls: [first - margin, last + margin],
            lead: Box::new(lead),
            touch: Box::new(touch),
            gap: Box::new(gap),
            // Each touch is solved on the surfaces, so there are fewer.
            slices: 18,
            phases: 20,
            marks: vec![action.pitch_roll],
            handovers,
            spares_edges: duty.helix != 0.0,
            path: None,
            has_edges: true,
            pitch_point,
            middle: [0, 1].map(|end| lerp(single[end], helical[end], duty.overlap())),
            single,
        })
    }
}

/// From so much roll before the end of a path to as much after its start, and on to the pitch point.
fn middle_of([start, end]: [f64; 2], pitch: f64, pitch_point: Option<f64>) -> [f64; 2] {
    let rolls = [start + pitch, end - pitch].into_iter().chain(pitch_point);
    let [low, high] = [f64::min, f64::max].map(|pick| rolls.clone().fold(start + pitch, pick));
    [low - SPATIAL_HAIR * pitch, high + SPATIAL_HAIR * pitch]
}
