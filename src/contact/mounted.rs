//! A cylindrical pair through a mesh cycle, with its crowning, its relief and its mounting errors.

use super::cylindrical::Assembly;
use super::novikov::Lines;
use super::{Neighbourhood, Touch};
use crate::check::{Check, Findings};
use crate::envelope::Motion;
use crate::gear::Gear;
use crate::mesh::{Contact, Limits, Mesh, Play};
use crate::numeric::{least, spaced};
use crate::profile::{Flank, Piece, Role};
use crate::spec::{Design, Mounting};

/// Rolls in one pitch at which the contact is solved. Extremes between them are refined.
const PHASES: usize = 24;
/// Teeth whose gaps differ by less than this fraction of the pitch touch together.
const TIED: f64 = 5e-7;

/// Two flanks touching at a point.
#[derive(Clone, Copy, Debug)]
pub struct PointContact {
    /// Of the tooth's section at mid-face.
    pub roll: f64,
    /// Along the pinion's face, from its `z = 0`.
    pub z: f64,
    /// On the pinion's flank, above its reference circle.
    pub height: f64,
    /// The lever of the normal force about the pinion's axis, mm.
    pub lever: f64,
    /// In the pinion's frame.
    pub about: Neighbourhood,
    /// Radians from the pinion's axis to the ellipse's major axis, positive where that rises towards the tip with `z`.
    pub ellipse_angle: f64,
}

/// The contact in 3D of Novikov, crowned, relieved or badly mounted teeth.
#[derive(Clone, Debug)]
pub struct Mounted {
    /// The transverse mesh with the centre distance's error in it.
    pub mesh: Mesh,
    /// The part of the pinion's face that the wheel's shares.
    pub face: [f64; 2],
    /// The angle at which the drive flanks close towards +Z, in the plane of action, radians.
    pub skew: f64,
    /// Where tangent flanks touch at a point: at the pitch point of a crowned pair, or on each
    /// line of action of a Novikov pair, the pinion's head first. Empty for line contact.
    pub design_contacts: Vec<PointContact>,
    /// The points that touch without load, at even rolls. Empty unless the gap varies along the face.
    pub path: Vec<PointContact>,
    /// `(roll, lag)` through a pitch: the unloaded transmission error, mm along the working pitch circle.
    pub errors: Vec<(f64, f64)>,
    pub play: Play,
    pub novikov: Option<Lines>,
    pub(super) gears: [Gear; 2],
    pub(super) wheel_start: f64,
    /// mm of the reference circle for each mm along the normal.
    pub(super) per_normal: f64,
}

impl Mounted {
    /// `None` for teeth that the transverse `mesh` says everything about.
    pub fn new(design: &Design, gears: [&Gear; 2], mesh: &Mesh, limits: Limits) -> Option<(Self, Findings)> {
        let mounting = &design.mounting;
        let is_crowned = gears.iter().any(|gear| gear.crowning > 0.0);
        if !is_crowned && !mesh.lead.point_contact && *mounting == Mounting::default() {
            return None;
        }
        let mut findings = Findings::default();
        let designed = contacts_of(mesh);
        let reference = *designed.first()?;
        let outwards = if mesh.motion.work.centrode.is_ring() { -1.0 } else { 1.0 };
        let offset = mesh.motion.offset + outwards * mounting.centre_distance_error;
        let motion = Motion::new(mesh.motion.tool, mesh.motion.work, offset);
        let assembly = Assembly::new(gears, motion, mounting, reference.pressure_angle);
        let shared = assembly.face[1] - assembly.face[0];
        let mut lead = mesh.lead;
        lead.overlap_ratio *= shared.max(0.0) / gears[0].width.min(gears[1].width);
        let moved =
            (0.25..4.0).contains(&motion.scale).then(|| Mesh::new(&mesh.teeth[0], &mesh.teeth[1], motion, lead));
        let moved = moved.filter(|moved| shared > 0.0 && !contacts_of(moved).is_empty()).unwrap_or_else(|| {
            findings.checks.push(out_of_mesh());
            mesh.clone()
        });
        let mut mounted = Self {
            face: if findings.checks.is_empty() { assembly.face } else { [0.0, gears[0].width] },
            skew: mounting.misalignment + mounting.shaft_angle_error * reference.pressure_angle.sin(),
            design_contacts: Vec::new(),
            path: Vec::new(),
            errors: Vec::new(),
            play: moved.play,
            novikov: None,
            gears: gears.map(Gear::clone),
            wheel_start: assembly.wheel_start,
            per_normal: 1.0 / (reference.pressure_angle.cos() * motion.scale),
            mesh: moved,
        };
        if !findings.checks.is_empty() {
            return Some((mounted, findings));
        }
        let is_tilted = mounting.misalignment != 0.0 || mounting.shaft_angle_error != 0.0;
        let varies = is_crowned || is_tilted || (design.herringbone && mounting.axial_error != 0.0);
        if varies {
            mounted.roll_through(&assembly);
            let loses_touch = mounted.errors.len() < PHASES && mounted.mesh.play.transmission_error.is_some();
            findings.checks.extend(loses_touch.then(out_of_mesh));
        } else {
            mounted.errors = mounted.mesh.errors(PHASES);
        }
        if is_crowned || mesh.lead.point_contact {
            mounted.design_contacts =
                contacts_of(&mounted.mesh).iter().filter_map(|contact| mounted.in_3d(&assembly, contact)).collect();
        }
        findings.add_figures(mounted.figures(design));
        findings.checks.extend(varies.then(|| mounted.edge_check(design)));
        if *mounting != Mounting::default() {
            findings.checks.extend(mounted.mounting_checks(mesh, limits));
        }
        if mesh.lead.point_contact {
            let (lines, found) = Lines::new(design, mesh, &mounted.mesh, shared);
            mounted.novikov = Some(lines);
            findings.add(found);
        }
        Some((mounted, findings))
    }

    /// What the slice at the pinion's `z` adds to the roll at mid-face.
    pub fn roll_offset(&self, z: f64) -> f64 {
        self.gears[0].lead_from_middle(z)
    }

    /// What crowning and mounting errors add to the drive flanks' gap in the slice at `z`, in mm
    /// of the reference circles. First order in the errors.
    pub fn lead_gap(&self, z: f64) -> f64 {
        let ([pinion, wheel], own) = (&self.gears, z - self.wheel_start);
        let wheel_lead = wheel.lead_from_middle(own) * (pinion.helix * wheel.helix).signum();
        let skew = self.skew * self.per_normal * (z - 0.5 * pinion.width);
        pinion.crown_at(z) + wheel.crown_at(own) - skew + wheel_lead - pinion.lead_from_middle(z)
    }

    /// The tangent contact in 3D that a transverse one becomes, where the flanks are nearest along the face.
    fn in_3d(&self, assembly: &Assembly, contact: &Contact) -> Option<PointContact> {
        let [start, end] = self.face;
        // A herringbone has a crease at mid-face, so its contact is taken beside that.
        let usual = start + (end - start) * if self.gears[0].herringbone { 0.25 } else { 0.5 };
        let nearest = least(|z| self.lead_gap(z), start, end, 4, 0.0).0;
        let at_the_crease =
            self.gears[0].herringbone && (nearest - 0.5 * self.gears[0].width).abs() < 0.01 * (end - start);
        let z = if self.mesh.lead.point_contact || at_the_crease { usual } else { nearest };
        let side = self.gears[1].tooth.side(Flank::Drive);
        let piece = &side.pieces()[side.index_at(contact.points[1].height)];
        let roll = contact.roll - self.roll_offset(z);
        let surfaces = assembly.surfaces(Flank::Drive, piece, roll, self.face);
        let touch = surfaces.nearest_at((z - start) / (end - start))?;
        Some(self.point_contact(roll, &touch, surfaces.about(&touch)))
    }

    fn point_contact(&self, roll: f64, touch: &Touch, about: Neighbourhood) -> PointContact {
        let (position, axis) = (touch.position, about.major_axis * about.major_axis.z.signum());
        let radius = position.xy().coords.norm();
        PointContact {
            roll,
            z: position.z,
            height: radius - 1.0 / self.mesh.motion.tool.centrode.curvature,
            lever: position.coords.cross(&about.normal).z.abs(),
            about,
            ellipse_angle: axis.z.min(1.0).acos().copysign(axis.xy().dot(&position.xy().coords)),
        }
    }

    /// The stretches of the face on which the tooth at `roll` is among the wheel's teeth.
    fn engaged(&self, flank: Flank, roll: f64, [first, last]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let (pinion, [start, end]) = (&self.gears[0], self.face);
        let crease = if pinion.herringbone { (0.5 * pinion.width).clamp(start, end) } else { end };
        [[start, crease], [crease, end]].into_iter().filter_map(move |[from, to]| {
            let [a, b] = [from, to].map(|z| flank.sign() * (roll + self.roll_offset(z)));
            let parts = if a == b {
                [0.0, f64::from(u8::from((first..=last).contains(&a)))]
            } else {
                [first, last].map(|r| ((r - a) / (b - a)).clamp(0.0, 1.0))
            };
            let [low, high] = [parts[0].min(parts[1]), parts[0].max(parts[1])].map(|part| from + part * (to - from));
            (high > low).then_some([low, high])
        })
    }

    /// At one phase, for each tooth that may touch first: its roll, the piece, the stretch of face and the touch.
    fn touches<'a>(&self, assembly: &Assembly<'a>, flank: Flank, phase: f64) -> Vec<(f64, &'a Piece, [f64; 2], Touch)> {
        let (pitch, flanks) = (self.mesh.motion.work.pitch, self.mesh.flanks(flank));
        // Only a tooth on the path, or just off either end of it, can be the first to touch.
        let margin =
            (0.25 + (1.0 - flanks.path.contact_ratio() - self.mesh.lead.overlap_ratio.min(0.7)).max(0.0)) * pitch;
        let points = || {
            flanks.touches(0.0).iter().map(|contact| [contact.roll; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        };
        let Some([first, last]) =
            flanks.path.rolls().or_else(points).map(|[first, last]| [first - margin, last + margin])
        else {
            return Vec::new();
        };
        // Along a helix the flanks repeat, so two pitches to either side of the nearest slice hold the least gap.
        let best = least(|z| self.lead_gap(z), self.face[0], self.face[1], 4, 0.0).0;
        let centres = if flank == Flank::Drive {
            vec![best]
        } else {
            vec![best, self.face[0], self.face[1], 0.5 * (self.face[0] + self.face[1])]
        };
        let mut teeth: Vec<i64> = Vec::new();
        for offset in centres.into_iter().map(|z| phase + self.roll_offset(z)) {
            let [a, b] = [first - pitch, last + pitch].map(|roll| (flank.sign() * roll - offset) / pitch);
            teeth.extend(a.min(b).ceil() as i64..=a.max(b).floor() as i64);
        }
        teeth.sort_unstable();
        teeth.dedup();
        let pieces = assembly.gears[1].tooth.side(flank).pieces().iter().filter(|piece| piece.role == Role::Flank);
        let stretches = teeth
            .into_iter()
            .map(|tooth| phase + tooth as f64 * pitch)
            .flat_map(|roll| self.engaged(flank, roll, [first, last]).map(move |z| (roll, z)));
        let touches = stretches.flat_map(|(roll, z)| {
            pieces
                .clone()
                .filter_map(move |piece| Some((roll, piece, z, assembly.surfaces(flank, piece, roll, z).nearest()?)))
        });
        touches.collect()
    }

    fn roll_through(&mut self, assembly: &Assembly) {
        let Motion { scale, work, .. } = self.mesh.motion;
        let phases = spaced(0.0, work.pitch, PHASES).take(PHASES);
        let least_of = |touches: &[(f64, &Piece, [f64; 2], Touch)]| {
            touches.iter().map(|found| found.3.gap).fold(f64::INFINITY, f64::min)
        };
        let gap = |flank: Flank, phase: f64| least_of(&self.touches(assembly, flank, phase));
        let (mut drive, mut path) = (Vec::new(), Vec::new());
        for touches in phases.clone().map(|phase| self.touches(assembly, Flank::Drive, phase)) {
            let level = least_of(&touches);
            drive.push(level);
            for (roll, piece, z, touch) in touches.into_iter().filter(|found| found.3.gap - level < TIED * work.pitch) {
                path.push(self.point_contact(
                    roll,
                    &touch,
                    assembly.surfaces(Flank::Drive, piece, roll, z).about(&touch),
                ));
            }
        }
        path.sort_by(|a, b| a.roll.total_cmp(&b.roll));
        let coast: Vec<f64> = phases.clone().map(|phase| gap(Flank::Coast, phase)).collect();
        let play = Play::over_a_cycle(
            work.pitch,
            scale,
            (&drive, &|phase| gap(Flank::Drive, phase)),
            (&coast, &|phase| gap(Flank::Coast, phase)),
        );
        let tightest = drive.iter().copied().fold(f64::INFINITY, f64::min);
        self.errors = phases
            .zip(&drive)
            .filter(|(_, gap)| gap.is_finite())
            .map(|(phase, gap)| (phase, (gap - tightest) * scale))
            .collect();
        (self.path, self.play) = (path, play);
    }
}

fn out_of_mesh() -> Check {
    Check::fail(
        "contact_ratio",
        "as mounted the flanks do not meet at every roll; the errors in [mounting] are far too large",
    )
}

/// The contacts that stand for a mesh: Novikov's points, the pinion's head first, or else the pitch point.
pub(super) fn contacts_of(mesh: &Mesh) -> Vec<Contact> {
    if mesh.lead.point_contact {
        return mesh.flanks(Flank::Drive).touches(mesh.lead.helix);
    }
    let middle =
        || mesh.path().rolls().and_then(|[start, end]| mesh.path().at(0.5 * (start + end)).or(mesh.path().at(start)));
    mesh.path().at_pitch_point().filter(|contact| contact.pressure_angle > 0.02).or_else(middle).into_iter().collect()
}
