//! Two swept gears on nearly parallel axes, as surfaces for the contact analysis.

use crate::contact::{
    ContactPoint, Mating, Nearest, Parametric, Probe, RollSearch, Surfaces, as_a_matrix,
};
use crate::error::Result;
use crate::figures::ContactFigures;
use crate::mesh::{Contact, Mesh};
use crate::numeric::{extent, least, try_filter_map};
use crate::part::Swept;
use crate::profile::{Flank, Frame, Role};
use crate::spec::Mounting;
use kurbo::Vec2;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

/// Rolls in one pitch at which the contact is solved.
pub const PHASES: usize = 24;
/// The part of the face within which a contact is at its end.
const AT_AN_END: f64 = 1e-3;

/// A pair as it is mounted, in the pinion's frame: its axis is Z, and its face runs from 0 to its width.
/// The wheel's face is centred on it before the errors. A station is a `z`, and rolls are those of the sections at mid-face.
#[derive(Debug)]
pub struct ParallelAxes {
    pub gears: [Swept; 2],
    /// With the centre distance's error in it.
    pub mesh: Mesh,
    /// The stations that the two faces share.
    pub face: [f64; 2],
    /// The pinion's `z` at the wheel's `z = 0`.
    pub wheel_start: f64,
    /// The angle at which the drive flanks close towards +Z, in the plane of action, radians.
    pub skew: f64,
    /// mm of the reference circle for each mm along the normal.
    pub per_normal: f64,
    /// The wheel's tilt and axial place.
    error: Isometry3<f64>,
    /// On the drive and the coast side: the rolls of a section at which its tooth can be the first to touch.
    engaged: [Option<[f64; 2]>; 2],
}

impl ParallelAxes {
    /// The pinion's `z` at the wheel's `z = 0`, and the stations that the two faces share.
    pub fn overlap([pinion, wheel]: [&Swept; 2], mounting: &Mounting) -> (f64, [f64; 2]) {
        let start = 0.5 * (pinion.width - wheel.width) + mounting.axial_error;
        (
            start,
            [start.max(0.0), (start + wheel.width).min(pinion.width)],
        )
    }

    /// `pressure_angle` sets the plane of action.
    pub fn new(gears: [&Swept; 2], mesh: Mesh, mounting: &Mounting, pressure_angle: f64) -> Self {
        let (motion, (wheel_start, face)) = (mesh.motion, Self::overlap(gears, mounting));
        let pitch_point = Point3::new(
            motion.scale / motion.tool.centrode.curvature,
            0.0,
            0.5 * gears[0].width,
        );
        // Either error, if positive, closes the drive flanks towards +Z.
        let across_the_plane = Vector3::new(pressure_angle.cos(), -pressure_angle.sin(), 0.0);
        let tilt =
            mounting.misalignment * across_the_plane - mounting.shaft_angle_error * Vector3::y();
        // Only a tooth on the path, or just off either end of it, can be the first to touch.
        let engaged = Flank::BOTH.map(|flank| {
            let flanks = mesh.flanks(flank);
            let waiting =
                (1.0 - flanks.path.contact_ratio() - mesh.lead.overlap_ratio.min(0.7)).max(0.0);
            let margin = (0.25 + waiting) * motion.work.pitch;
            flanks
                .working_rolls()
                .map(|[first, last]| [first - margin, last + margin])
        });
        Self {
            gears: gears.map(Swept::tabled),
            face,
            wheel_start,
            skew: mounting.misalignment + mounting.shaft_angle_error * pressure_angle.sin(),
            per_normal: 1.0 / (pressure_angle.cos() * motion.scale),
            error: Isometry3::rotation_wrt_point(UnitQuaternion::new(tilt), pitch_point)
                * Isometry3::translation(0.0, 0.0, wheel_start),
            engaged,
            mesh,
        }
    }

    /// One `piece` of the wheel's side, between two stations, against the pinion's tooth at `roll`.
    fn surfaces(
        &self,
        flank: Flank,
        piece: usize,
        roll: f64,
        [from, to]: [f64; 2],
    ) -> Surfaces<impl Parametric, impl Probe> {
        let [pinion, wheel] = &self.gears;
        let (frame, piece) = (wheel.tooth.frame, &wheel.tooth.side(flank).pieces()[piece]);
        // The tooth behind the pinion's is the one that its coast side meets.
        let placed = self.mesh.motion.placements(if flank == Flank::Drive {
            roll
        } else {
            roll - frame.pitch
        })[1];
        // A section's lead runs with `across` on an external gear, and against it otherwise.
        let lead_sign = if frame.centrode.curvature > 0.0 {
            1.0
        } else {
            -1.0
        };
        let (lead, error) = (wheel.leads_from_middle(), as_a_matrix(self.error));
        let patch = move |[u, v]: [f64; 2]| {
            let (point, z) = (piece.at(u), from + v * (to - from) - self.wheel_start);
            let across = flank.sign() * (point.across - wheel.crowning_at(z)) + lead_sign * lead(z);
            let position = placed * frame.position(across, point.height);
            error * Point3::new(position.x, position.y, z)
        };
        Surfaces {
            patch,
            probe: pinion.probe(flank, roll),
            steps: [piece.steps / 2, 4],
            size: pinion.module,
        }
    }

    /// The pieces of the wheel's working flank.
    fn pieces(&self, flank: Flank) -> impl Iterator<Item = usize> + Clone {
        let pieces = self.gears[1].tooth.side(flank).pieces().iter().enumerate();
        pieces
            .filter(|(_, piece)| piece.role == Role::Flank)
            .map(|(index, _)| index)
    }

    /// The stretches of the face on which the tooth at `roll` is among the wheel's teeth.
    fn stretches(&self, flank: Flank, roll: f64) -> impl Iterator<Item = [f64; 2]> {
        let (pinion, [start, end]) = (&self.gears[0], self.face);
        let halves = [pinion.half(), pinion.half() + pinion.gap];
        let [first, second] = halves.map(|z| {
            if pinion.herringbone {
                z.clamp(start, end)
            } else {
                end
            }
        });
        [[start, first], [second, end]]
            .into_iter()
            .filter_map(move |[from, to]| {
                let [first, last] = self.engaged[flank as usize]?;
                let [a, b] = [from, to].map(|z| flank.sign() * (roll + pinion.lead_from_middle(z)));
                if a == b {
                    return (to > from && (first..=last).contains(&a)).then_some([from, to]);
                }
                let parts =
                    extent([first, last].map(|roll| ((roll - a) / (b - a)).clamp(0.0, 1.0)))?;
                let [low, high] = parts.map(|part| from + part * (to - from));
                (high > low).then_some([low, high])
            })
    }

    fn on_piece(
        &self,
        flank: Flank,
        piece: usize,
        roll: f64,
        station: f64,
    ) -> Result<Option<Nearest>> {
        let [start, end] = self.face;
        let touch = self
            .surfaces(flank, piece, roll, self.face)
            .nearest_at((station - start) / (end - start))?;
        Ok(touch.map(|touch| Nearest {
            touch,
            piece,
            stretch: self.face,
        }))
    }

    /// The station at which the drive flanks are nearest.
    fn tightest_station(&self) -> Result<f64> {
        Ok(least(|z| self.lead_gap(z), self.face[0], self.face[1], 4, 0.0)?.0)
    }

    /// The tangent contact in 3D that a transverse one becomes, where the flanks are nearest along the face.
    pub fn in_space(&self, contact: &Contact) -> Result<Option<ContactPoint>> {
        let (pinion, [start, end], nearest) = (&self.gears[0], self.face, self.tightest_station()?);
        // A herringbone has a crease at mid-face, so its contact is taken beside that.
        let usual = start + (end - start) * if pinion.herringbone { 0.25 } else { 0.5 };
        let is_at_the_crease = pinion.herringbone
            && (nearest - 0.5 * pinion.width).abs() < 0.01 * (end - start) + 0.5 * pinion.gap;
        let z = if self.mesh.lead.point_contact || is_at_the_crease {
            usual
        } else {
            nearest
        };
        let piece = self.gears[1]
            .tooth
            .side(Flank::Drive)
            .index_at(contact.points[1].height);
        let roll = contact.roll - pinion.lead_from_middle(z);
        self.on_piece(Flank::Drive, piece, roll, z)?
            .map(|nearest| self.contact(roll, &nearest))
            .transpose()
    }
}

impl Mating for ParallelAxes {
    fn frame(&self) -> Frame {
        self.mesh.motion.tool
    }

    fn module(&self) -> f64 {
        self.gears[0].module
    }

    fn scale(&self) -> f64 {
        self.mesh.motion.scale
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn stations(&self, _: Flank) -> [f64; 2] {
        self.face
    }

    fn pitch_station(&self) -> f64 {
        0.5 * (self.face[0] + self.face[1])
    }

    fn search(&self, flank: Flank) -> Result<RollSearch> {
        let pitch = self.frame().pitch;
        // Along a helix the flanks repeat, so a pitch to either side of the tightest section holds the least gap.
        // Where the coast flanks are tightest is not known.
        let mut stations = vec![self.tightest_station()?];
        stations.extend(
            [self.face[0], self.pitch_station(), self.face[1]]
                .into_iter()
                .filter(|_| flank == Flank::Coast),
        );
        let about = |z: f64| {
            let [first, last] = self.engaged[flank as usize]?;
            extent(
                [first - pitch, last + pitch]
                    .map(|end| flank.sign() * end - self.gears[0].lead_from_middle(z)),
            )
        };
        let mut windows: Vec<[f64; 2]> = stations.into_iter().filter_map(about).collect();
        windows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        windows.dedup_by(|next, kept| {
            let overlaps = next[0] <= kept[1] + pitch;
            kept[1] = if overlaps { next[1] } else { kept[1] };
            overlaps
        });
        Ok(RollSearch {
            origin: 0.0,
            steps: PHASES,
            windows,
            parted: f64::INFINITY,
        })
    }

    fn touches(&self, flank: Flank, roll: f64) -> Result<Vec<Nearest>> {
        let patches = self
            .stretches(flank, roll)
            .flat_map(|stretch| self.pieces(flank).map(move |piece| (piece, stretch)));
        try_filter_map(patches, |(piece, stretch)| {
            Ok(self
                .surfaces(flank, piece, roll, stretch)
                .nearest()?
                .map(|touch| Nearest {
                    touch,
                    piece,
                    stretch,
                }))
        })
    }

    fn touch_at(&self, flank: Flank, roll: f64, station: f64) -> Result<Option<Nearest>> {
        let pieces = self
            .pieces(flank)
            .filter(|_| (self.face[0]..=self.face[1]).contains(&station));
        let touches = try_filter_map(pieces, |piece| self.on_piece(flank, piece, roll, station))?;
        Ok(touches
            .into_iter()
            .min_by(|a, b| a.touch.gap.total_cmp(&b.touch.gap)))
    }

    fn on_edge(&self, flank: Flank, roll: f64, nearest: &Nearest) -> Result<[bool; 2]> {
        Ok(self
            .surfaces(flank, nearest.piece, roll, nearest.stretch)
            .about(&nearest.touch)?
            .on_edge)
    }

    fn contact(
        &self,
        roll: f64,
        &Nearest {
            touch,
            piece,
            stretch,
        }: &Nearest,
    ) -> Result<ContactPoint> {
        let (about, motion) = (
            self.surfaces(Flank::Drive, piece, roll, stretch)
                .about(&touch)?,
            self.mesh.motion,
        );
        let (position, major) = (
            touch.position,
            about.major_axis * about.major_axis.z.signum(),
        );
        let (spoke, reference) = (position.xy().coords, 1.0 / motion.tool.centrode.curvature);
        let on_the_wheel = self.gears[1].tooth.side(Flank::Drive).pieces()[piece].at(touch.at[0]);
        Ok(ContactPoint {
            roll,
            gap: touch.gap,
            station: position.z,
            heights: [spoke.norm() - reference, on_the_wheel.height],
            position,
            normal: about.normal,
            lever: position.coords.cross(&about.normal).z.abs(),
            about,
            ellipse_angle: major.z.min(1.0).acos().copysign(major.xy().dot(&spoke)),
            from_the_side: [major, about.normal.cross(&major)]
                .map(|axis| Vec2::new(axis.z, axis.xy().dot(&spoke.normalize()))),
            sliding: (position.x - motion.scale * reference).hypot(position.y)
                * motion.relative_curvature(),
        })
    }

    fn locate(&self, contact: &ContactPoint) -> Result<ContactFigures> {
        Ok(ContactFigures {
            z: contact.station,
            diameter: self.frame().diameter_at(contact.heights[0]),
            ..ContactFigures::default()
        })
    }

    fn is_an_end(&self, z: f64) -> bool {
        let ([start, end], near) = (self.face, AT_AN_END * (self.face[1] - self.face[0]));
        z < start + near || z > end - near
    }

    /// First order in the errors.
    fn lead_gap(&self, z: f64) -> f64 {
        let ([pinion, wheel], own) = (&self.gears, z - self.wheel_start);
        let wheel_lead = wheel.lead_from_middle(own) * (pinion.helix * wheel.helix).signum();
        let skew = self.skew * self.per_normal * (z - 0.5 * pinion.width);
        pinion.crowning_at(z) + wheel.crowning_at(own) - skew + wheel_lead
            - pinion.lead_from_middle(z)
    }
}
