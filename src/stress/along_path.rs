//! Hertz's stress along the path of contact, with rigid teeth that share the force evenly.

use super::duty::{Duty, Gearing};
use super::hertz::Ellipse;
use crate::face::{FaceContact, FaceMesh};
use crate::mesh::{Contact, Mesh};
use crate::model::Model;
use crate::numeric::{lerp, spaced};
use crate::spec::load::Effort;
use serde_json::{Value, json};

/// Steps along the path.
const STEPS: usize = 64;
/// Phases in a pitch at which a helical pair's contact lines are added up.
const PHASES: usize = 512;
/// An ellipse longer than this many faces would give less than a line across the whole face does.
const LONGEST_ELLIPSE: f64 = 1.5;

/// Stresses are in MPa.
#[derive(Clone, Debug, Default)]
pub struct AlongPath {
    /// `(roll, stress)`.
    pub stresses: Vec<(f64, f64)>,
    /// For line contact: the whole force on one pair at the nominal contact.
    pub pitch: Option<f64>,
    /// For line contact: the greatest along the path, and its heights on pinion and wheel.
    pub line: Option<(f64, [f64; 2])>,
    /// For point contact: the whole force on one point; or why there is no such figure.
    pub ellipse: Option<Result<Ellipse, String>>,
    /// The fewest points that share the force.
    pub points: u32,
    /// As in [`Duty`].
    cusp: Option<f64>,
}

impl AlongPath {
    pub fn new(duty: &Duty) -> Self {
        let mut found = Self { points: 1, ..Self::default() };
        let mut curvatures = Vec::new();
        match duty.gearing {
            Gearing::Cylindrical { mesh, .. } => {
                match unrelieved(duty).as_ref().and_then(Duty::new) {
                    Some(plain @ Duty { gearing: Gearing::Cylindrical { mesh, .. }, .. }) => {
                        found.along_lines(&plain, mesh)
                    }
                    _ => found.along_lines(duty, mesh),
                }
                if let Some(mounted) = &duty.model.mounted {
                    let halves = 1 + u32::from(duty.pinion.herringbone);
                    found.points = mounted.novikov.as_ref().map_or(1, |lines| halves * lines.points[0]).max(1);
                    curvatures.extend(mounted.design_contacts.iter().map(|contact| contact.about.curvatures));
                }
            }
            Gearing::Face { mesh, .. } if mesh.is_point_contact => {
                curvatures.extend(mesh.design_contact.map(|contact| contact.about.curvatures));
                let stress = |contact: &FaceContact| {
                    let ellipse = ellipse(duty, duty.torque / contact.lever, contact.about.curvatures).ok()?;
                    (contact.about.on_edge == [false; 2]).then_some((contact.roll, ellipse.pressure))
                };
                found.stresses = mesh.path.iter().filter_map(stress).collect();
            }
            Gearing::Face { mesh, .. } => found.along_face_lines(duty, mesh),
        }
        let pressure = |ellipse: &Result<Ellipse, String>| ellipse.as_ref().map_or(0.0, |ellipse| ellipse.pressure);
        let ellipses = curvatures.into_iter().map(|curvatures| ellipse(duty, duty.force(), curvatures));
        found.ellipse = ellipses.max_by(|a, b| pressure(a).total_cmp(&pressure(b)));
        // A point that spreads over the whole face is a line.
        if found.line.is_none() && found.ellipse.as_ref().is_none_or(Result::is_err) {
            let load = duty.force() * duty.pinion.helix.cos() / (duty.width() * f64::from(found.points));
            let stress = duty.hertz.pressure(load, duty.nominal.curvature);
            (found.pitch, found.line) = (Some(stress), Some((stress, duty.nominal.heights)));
        }
        found
    }

    fn record(&mut self, roll: f64, stress: f64, heights: [f64; 2]) {
        self.stresses.push((roll, stress));
        self.line = self.line.filter(|line| line.0 >= stress).or(Some((stress, heights)));
    }

    fn along_lines(&mut self, duty: &Duty, mesh: &Mesh) {
        let (path, pitch) = (mesh.path(), mesh.motion.work.pitch);
        let Some([start, end]) = path.rolls() else { return };
        self.cusp = duty.cusp;
        // The torque that 1 N/mm carries on each mm of face.
        let carries = |contact: &Contact| contact.lever * contact.line_length.min(5.0);
        let even: Vec<Option<Contact>> = spaced(start, end, STEPS).map(|roll| path.at(roll)).collect();
        let of_one = |roll: f64| {
            let place = ((roll - start) / (end - start) * STEPS as f64).max(0.0);
            let before = (place as usize).min(STEPS - 1);
            let [a, b] = [before, before + 1].map(|i| even[i].as_ref().map_or(0.0, carries));
            lerp(a, b, place - before as f64)
        };
        let of_all = |roll: f64| {
            let first = start + (roll - start).rem_euclid(pitch);
            let rolls = (0..mesh.motion.tool.teeth).map(|tooth| first + f64::from(tooth) * pitch);
            rolls.take_while(|&roll| roll <= end).map(of_one).sum::<f64>()
        };
        // A helix adds up a window of sections, and each section lies in every window that holds it.
        let (step, window) = (pitch / PHASES as f64, (mesh.lead.overlap_ratio * PHASES as f64).round() as usize);
        let sections: Vec<f64> =
            (0..if window > 0 { PHASES } else { 0 }).map(|i| of_all(start + (i as f64 + 0.5) * step)).collect();
        let whole = (window / PHASES) as f64 * sections.iter().sum::<f64>();
        let mean =
            |i: usize| (whole + (i..i + window % PHASES).map(|i| sections[i % PHASES]).sum::<f64>()) / window as f64;
        let windows: Vec<f64> = (0..sections.len()).map(mean).collect();
        let least = |roll: f64| {
            let own = ((roll - start).max(0.0) / step) as usize + PHASES;
            (0..window.min(PHASES)).map(|back| windows[(own - back) % PHASES]).reduce(f64::min).unwrap_or(of_all(roll))
        };

        let handovers = (1..4).flat_map(|teeth| [start + f64::from(teeth) * pitch, end - f64::from(teeth) * pitch]);
        let beside = handovers.flat_map(|roll| [roll - 1e-7 * pitch, roll + 1e-7 * pitch]);
        let at_pitch = path.at_pitch_point();
        let mut contacts: Vec<Contact> = beside.filter_map(|roll| path.at(roll)).collect();
        contacts.extend(even.iter().flatten().chain(&at_pitch).chain(&path.greatest(|contact| contact.curvature)));
        contacts.sort_by(|a, b| a.roll.total_cmp(&b.roll));
        for contact in contacts {
            let inside = contact.roll.max(start + 1e-9 * pitch).min(end - 1e-9 * pitch);
            // Teeth that lose contact for a while would have lines of no length.
            let shared = least(inside).max(0.25 * carries(&contact));
            let stress = duty.hertz.pressure(duty.torque / (shared * duty.width()), duty.bounded(contact.curvature));
            self.record(contact.roll, stress, contact.points.map(|point| point.height));
        }
        self.pitch = at_pitch.map(|contact| {
            duty.hertz.pressure(duty.torque / (carries(&contact) * duty.width()), duty.bounded(contact.curvature))
        });
    }

    fn along_face_lines(&mut self, duty: &Duty, mesh: &FaceMesh) {
        let pitch = duty.pinion.tooth.frame.pitch;
        let lines = mesh.lines.iter().filter_map(|line| {
            let ends = line.iter().zip(line.iter().skip(1));
            let carried: f64 = ends.map(|(a, b)| (b.position - a.position).norm() * a.lever).sum();
            let sharpest = line.iter().max_by(|a, b| a.about.curvatures[1].total_cmp(&b.about.curvatures[1]))?;
            // Each point stands for one step of the line, so the line runs on half a step at each end.
            let spanned = line.last()?.radius - line.first()?.radius;
            let whole = (spanned * line.len() as f64 / (line.len() - 1) as f64).min(duty.width());
            (carried > 0.0).then(|| (sharpest, carried * whole / spanned))
        });
        let lines: Vec<(&FaceContact, f64)> = lines.collect();
        for &(sharpest, own) in &lines {
            let pitches = |other: &FaceContact| (other.roll - sharpest.roll) / pitch;
            let in_phase = lines.iter().filter(|line| (pitches(line.0) - pitches(line.0).round()).abs() < 1e-6);
            let shared: f64 = in_phase.map(|line| line.1).sum();
            // The first and the last line are off the even rolls, so their partners are not known.
            if shared > own || mesh.rolls.is_some_and(|ends| !ends.contains(&sharpest.roll)) {
                let stress = duty.hertz.pressure(duty.torque / shared, duty.bounded(sharpest.about.curvatures[1]));
                self.record(sharpest.roll, stress, [sharpest.pinion_height, sharpest.height]);
            }
            if sharpest.roll == mesh.pitch_roll {
                self.pitch = Some(duty.hertz.pressure(duty.torque / own, duty.nominal.curvature));
            }
        }
    }

    /// The ellipse's pressure with the force shared by the fewest points in contact.
    pub fn shared_ellipse(&self) -> Option<f64> {
        Some(self.ellipse.as_ref()?.as_ref().ok()?.pressure / f64::from(self.points).cbrt())
    }

    /// The greatest of all its figures along the path.
    pub fn max(&self) -> Option<f64> {
        let ellipse = self.ellipse.iter().flatten().map(|ellipse| ellipse.pressure);
        self.stresses.iter().map(|point| point.1).chain(self.line.map(|line| line.0)).chain(ellipse).reduce(f64::max)
    }

    /// The keys under `stress`.
    pub fn figures(&self) -> Value {
        let ellipse = self.ellipse.iter().flatten().next();
        json!({
            "hertz": {
                "pitch": self.pitch,
                "max": self.max(),
                "cusp_radius": self.cusp.map(f64::recip),
                "ellipse": ellipse.map(|ellipse| ellipse.pressure),
                "semi_axes": ellipse.map(|ellipse| ellipse.semi_axes),
                "ellipse_shared": self.shared_ellipse().filter(|_| self.points > 1),
                "points": (self.points > 1).then_some(self.points),
            },
            "not_applicable": { "ellipse": self.ellipse.as_ref().and_then(|ellipse| ellipse.as_ref().err()) },
        })
    }
}

/// The pair without its tip relief, if it has any: rigid teeth would never touch on a relief.
fn unrelieved(duty: &Duty) -> Option<Model> {
    duty.model.design.gears.iter().flatten().find_map(|gear| gear.tip_relief)?;
    let mut design = duty.model.design.clone();
    for gear in design.gears.iter_mut().flatten() {
        (gear.tip_relief, gear.crowning) = (None, 0.0);
    }
    (design.mounting.misalignment, design.mounting.shaft_angle_error) = (0.0, 0.0);
    design.load.as_mut()?.effort = Effort::Torque(duty.torque);
    Some(Model::new(design).ok()?.0)
}

fn ellipse(duty: &Duty, force: f64, [least, greatest]: [f64; 2]) -> Result<Ellipse, String> {
    let ellipse = duty.hertz.ellipse(force, [least, duty.bounded(greatest)]);
    let ellipse = ellipse.ok_or("the flanks do not part along the teeth, so there is no ellipse")?;
    let (length, tooth) = (2.0 * ellipse.semi_axes[0], duty.width() / duty.pinion.helix.cos());
    match length <= LONGEST_ELLIPSE * tooth {
        true => Ok(ellipse),
        false => Err(format!("at this load it would be {length:.1} mm long, on teeth of {tooth:.1} mm")),
    }
}
