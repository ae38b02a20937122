//! A worm or a crossed pair before the checks: what it measures in each mounting, and what mends each fault.

use super::clearance::{self, Foul};
use super::mating::PassingAxes;
use super::pitch_point::{Efficiency, PitchPoint};
use super::worm::ThreadInAPlane;
use crate::check::{Check, Member};
use crate::contact::{Action, SkewAxes, SpatialMesh};
use crate::error::Result;
use crate::figures::{Extra, ExtraFigures, Findings, MeshFigures};
use crate::kinds::pinion_on_wheel::PinionOnWheel;
use crate::kinds::working_flank::WorkingFlank;
use crate::mesh::Play;
use crate::pair::{
    self, Collision, ContactRatio, EdgeContact, Fault, Limits, Pair, Running, TipClearance,
};
use crate::part::{Slicing, Swept, Tool};
use crate::profile::Flank;
use crate::spec::{Design, Mounting};
use crate::work;
use kurbo::Point;
use nalgebra::{Isometry3, Vector3};
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::f64::consts::TAU;
use std::sync::Arc;

const NO_CONTACT: &str = "check the centre distance, the shifts and the errors of mounting";
/// About that of steel on oiled bronze at a moderate speed, for a spec that gives none.
const USUAL_FRICTION: f64 = 0.05;
/// More friction than even dry flanks have. A pair that would lock only above it is not said to.
const DRY: f64 = 0.5;
/// Modules of metal that an oversize hob may leave, and that running in takes off.
const RUN_IN: f64 = 5e-3;

/// The friction that a design gives or assumes.
pub fn friction(design: &Design) -> f64 {
    let of_the_load = design
        .load
        .as_ref()
        .and_then(|load| load.given("friction", Member::Pinion));
    design
        .worm
        .friction
        .or(of_the_load)
        .unwrap_or(USUAL_FRICTION)
}

/// The two gears, to be run in any mounting.
pub struct ScrewPair<'a> {
    pub design: &'a Design,
    pub pinion: &'a Swept,
    pub pitch_point: PitchPoint,
    /// The wheel's teeth, its planes, and its drive and coast flanks if it has them.
    pub teeth: u32,
    pub slicing: Slicing,
    pub flanks: Option<[WorkingFlank; 2]>,
    /// Its root and its tip, each as some `(radius, z)`.
    pub levels: [Vec<Point>; 2],
    pub wheel: ScrewWheel<'a>,
}

pub enum ScrewWheel<'a> {
    Helical(&'a Swept),
    Hobbed {
        thread: Box<ThreadInAPlane>,
        hob: &'a Tool,
        needed_length: f64,
    },
}

#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct SlidingFigures {
    efficiency: Efficiency,
    /// m/s.
    sliding_speed: Option<f64>,
    needed_length: Option<f64>,
}

impl ExtraFigures for SlidingFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("length that the worm needs", self.needed_length),
            ("sliding speed, m/s", self.sliding_speed),
            ("efficiency, forwards", Some(self.efficiency.forward)),
            ("  backwards", Some(self.efficiency.backward)),
            ("  at a friction of", Some(self.efficiency.friction)),
            (
                "friction that locks it",
                self.efficiency
                    .locking_friction
                    .filter(|&friction| friction < DRY),
            ),
        ]
    }
}

impl ScrewPair<'_> {
    fn pitch(&self) -> f64 {
        TAU * self.slicing.origin.x / f64::from(self.teeth)
    }

    /// Where the pinion is when the wheel has a tooth on +X at mid-face.
    pub fn pinion_pose(&self) -> Isometry3<f64> {
        let frame = self.pinion.tooth.frame;
        let turn = -(0.5 * frame.pitch + self.pinion.lead_at(0.5 * self.pinion.width))
            * frame.centrode.curvature;
        self.pitch_point
            .pose(self.pinion.width, &Mounting::default())
            * Isometry3::rotation(turn * Vector3::z())
    }

    /// Checks the pair as designed and as mounted. `face` is the wheel's.
    pub fn run(&self, face: [f64; 2], findings: &mut Findings) -> Result<Pair> {
        let (design, members, exact) = (self.design, Member::BOTH, Mounting::default());
        let mut pair = Pair {
            members,
            face,
            planar: None,
            spatial: None,
        };
        findings.checks.extend(self.friction_checks());
        let Some(flanks) = self
            .flanks
            .as_ref()
            .filter(|_| self.pinion.tooth.has_flanks())
        else {
            findings.checks.push(pair::never_touch(NO_CONTACT));
            findings.figures.pair(members).mesh = self.with_its_sizes(MeshFigures::default());
            return Ok(pair);
        };
        let with_errors = || {
            (design.mounting != exact)
                .then(|| self.measure(flanks, &design.mounting))
                .transpose()
        };
        let (designed, mounted) = work::join(|| self.measure(flanks, &exact), with_errors);
        let (designed, mounted) = (designed?, mounted?);
        let limits = Limits::of(design, members);
        let mut checks = pair::as_designed(&designed, limits)?;
        if let Some(mounted) = &mounted {
            pair::as_mounted(
                &mut checks,
                [&designed, mounted],
                (mounted.mesh.play.backlash, "move the axes apart"),
                limits,
            )?;
        }
        findings.checks.extend(checks);

        let rpm = design.load.as_ref().and_then(|load| load.speed);
        let mut figures = designed.mesh.figures(
            mounted.as_ref().map(|mounted| &mounted.mesh),
            design.output.ellipse_approach,
            rpm,
        )?;
        figures.root_clearance = Some(designed.roots[0].min(designed.roots[1]));
        if let Some((figures, mounted)) = figures.mounted.as_mut().zip(mounted.as_ref()) {
            (figures.root_clearance, figures.contact_radius) =
                (Some(mounted.roots[0].min(mounted.roots[1])), None);
        }
        findings.figures.pair(members).mesh = self.with_its_sizes(figures);
        pair.spatial = Some(mounted.unwrap_or(designed).mesh);
        Ok(pair)
    }

    fn with_its_sizes(&self, figures: MeshFigures) -> MeshFigures {
        let sliding = SlidingFigures {
            efficiency: self.pitch_point.efficiency(),
            sliding_speed: self
                .design
                .load
                .as_ref()
                .and_then(|load| load.speed)
                .map(|rpm| self.pitch_point.sliding_speed(rpm)),
            needed_length: if let ScrewWheel::Hobbed { needed_length, .. } = self.wheel {
                Some(needed_length)
            } else {
                None
            },
        };
        MeshFigures {
            centre_distance: Some(self.pitch_point.centre_distance()),
            ratio: Some(f64::from(self.teeth) / f64::from(self.pinion.tooth.frame.teeth)),
            shaft_angle: Some(self.pitch_point.shaft_angle().abs().to_degrees()),
            extra: Some(Extra(Arc::new(sliding))),
            ..figures
        }
    }

    fn friction_checks(&self) -> Vec<Check> {
        let Efficiency {
            friction,
            forward,
            backward,
            locking_friction,
        } = self.pitch_point.efficiency();
        let locking = locking_friction.filter(|&locking| locking < DRY).map(|locking| {
            format!(". The wheel cannot drive from a friction of {locking:.3} up; friction falls with speed and vibration, so hold a load with a brake")
        });
        let finding = format!(
            "{:.1} % forwards and {:.1} % backwards, at a friction of {friction}{}",
            100.0 * forward,
            100.0 * backward,
            locking.unwrap_or_default()
        );
        let efficiency = if forward > 0.0 {
            Check::pass("efficiency", finding)
        } else {
            Check::fail("efficiency", finding)
                .by_hand("the pinion cannot drive: lessen the friction or the wheel's helix")
        };
        let wear = self.design.load.as_ref().map(|_| {
            Check::warn(
                "wear",
                "wear and heat are not rated, and on flanks that slide so much they usually decide",
            )
            .by_hand("check both against the maker's figures for your materials and oil")
        });
        [efficiency].into_iter().chain(wear).collect()
    }

    fn measure(&self, flanks: &[WorkingFlank; 2], mounting: &Mounting) -> Result<Turning<'_>> {
        let (pitch, frame, radius) = (self.pitch(), self.pinion.tooth.frame, self.slicing.origin.x);
        let axes = SkewAxes {
            pinion: self.pitch_point.pose(self.pinion.width, mounting),
            slicing: self.slicing,
            rates: [TAU / (pitch * f64::from(frame.teeth)), -1.0 / radius],
        };
        let [root, tip] = [
            self.levels[0]
                .iter()
                .map(|place| place.x)
                .fold(f64::MAX, f64::min),
            self.levels[1]
                .iter()
                .map(|place| place.x)
                .fold(0.0, f64::max),
        ];
        let (helical, thread, left) = match &self.wheel {
            ScrewWheel::Helical(wheel) => (Some(*wheel), None, None),
            ScrewWheel::Hobbed { thread, hob, .. } => (
                None,
                Some(**thread),
                clearance::left_by_the_rounding(
                    hob,
                    self.pinion.tooth.tip_height() - mounting.centre_distance_error,
                ),
            ),
        };
        let mating = Arc::new(PassingAxes {
            gears: PinionOnWheel {
                pinion: self.pinion.tabled(),
                flanks: flanks.clone(),
                axes,
                pitch,
                phase: 0.0,
            },
            pitch_point: self.pitch_point,
            reach: radius * (root / tip).acos()
                + pitch * (1.0 + self.pitch_point.helices[1].tan().abs()),
            is_symmetric: mounting.axial_error == 0.0
                && self.pinion.tooth.is_symmetric()
                && helical.is_none_or(|wheel| wheel.tooth.is_symmetric()),
            thread,
        });
        let (mesh, foul) = work::join(
            || SpatialMesh::new(mating.clone()),
            || clearance::foul(&mating, helical),
        );
        let foul = foul?
            .into_iter()
            .chain(left)
            .max_by(|a, b| a.depth.total_cmp(&b.depth));
        Ok(Turning {
            pair: self,
            mesh: mesh?,
            roots: clearance::under_the_tips(&mating, &self.levels),
            foul,
            has_errors: *mounting != Mounting::default(),
        })
    }
}

/// The pair in one mounting.
struct Turning<'a> {
    pair: &'a ScrewPair<'a>,
    mesh: SpatialMesh,
    /// Under the pinion's tips and under the wheel's, mm.
    roots: [f64; 2],
    foul: Option<Foul>,
    has_errors: bool,
}

impl Turning<'_> {
    fn action(&self) -> Option<&Action> {
        self.mesh.action.as_ref()
    }

    fn is_hobbed(&self) -> bool {
        matches!(self.pair.wheel, ScrewWheel::Hobbed { .. })
    }

    /// The little that an oversize hob leaves in the way of a worm which is drawn without backlash, mm.
    fn left_on(&self) -> Option<f64> {
        let design = self.pair.design;
        let lacking = -self.mesh.play.backlash.filter(|_| {
            design.worm.hob_oversize > 0.0 && design.backlash == 0.0 && !self.has_errors
        })?;
        (0.0..RUN_IN * design.module)
            .contains(&lacking)
            .then_some(lacking)
    }
}

impl Running for Turning<'_> {
    fn play(&self) -> Play {
        Play {
            backlash: self.left_on().map(|_| 0.0).or(self.mesh.play.backlash),
            ..self.mesh.play
        }
    }

    fn is_rolled_whole(&self) -> bool {
        false
    }

    fn collision(&self, limits: Limits) -> Result<Option<Collision>> {
        Ok(self
            .foul
            .filter(|foul| foul.depth > limits.noise)
            .map(|Foul { own, depth, height }| Collision {
                finding: format!(
                    "the {}'s tip runs into its fillet, by {depth:.4} mm",
                    limits.members[1 - own]
                ),
                advice: "use a smaller root_radius, a larger dedendum or a smaller addendum".into(),
                member: limits.members[own],
                height,
                grazes: false,
            }))
    }

    fn tip_clearance(&self, limits: Limits) -> TipClearance {
        let own = usize::from(self.roots[1] < self.roots[0] - limits.noise);
        TipClearance {
            own,
            clearance: self.roots[own],
            height: None,
        }
    }

    fn contact_ratio(&self) -> Option<ContactRatio> {
        let action = self.action()?;
        let place = format!(
            ", in {} contact",
            if action.is_point_contact() {
                "point"
            } else {
                "line"
            }
        );
        Some(ContactRatio {
            touches: !action.path.is_empty(),
            drive: action.contact_ratio,
            coast: action.coast_contact_ratio,
            overlap: 0.0,
            place,
        })
    }

    fn modifications(&self, limits: Limits) -> Option<&'static str> {
        let is_crowned = self
            .pair
            .design
            .gears
            .iter()
            .flatten()
            .any(|gear| gear.crowning > 0.0);
        (limits.relieved || is_crowned)
            .then_some("the flanks' modifications")
            .or((self.pair.design.worm.hob_oversize > 0.0).then_some("the oversize hob"))
    }

    fn edge_contact(&self) -> Result<Option<EdgeContact>> {
        let inside = |[first, last]: [f64; 2]| {
            format!("both flanks, from z = {first:.3} to {last:.3} on the wheel")
        };
        let tip_advice = if self.is_hobbed() {
            "use form = \"ZI\", or mount the wheel better"
        } else {
            "raise the contact ratio, or use tip relief"
        };
        let on_an_end = |station: f64| {
            let is_the_wheels = self
                .mesh
                .mating
                .stations(Flank::Drive)
                .iter()
                .any(|end| (end - station).abs() < 0.01 * self.pair.pinion.module);
            let advice = match (self.is_hobbed(), is_the_wheels) {
                (true, true) => "use a larger worm.hob_oversize, or mount the wheel better",
                (true, false) => "use a longer worm",
                (false, _) => "use a wider face",
            };
            let whose = if is_the_wheels {
                "wheel's face"
            } else {
                "pinion's"
            };
            Ok((format!("an end of the {whose}"), advice.into()))
        };
        EdgeContact::of_a_point(&self.mesh, inside, tip_advice, on_an_end)
    }

    fn advice(&self, fault: Fault, _: Limits) -> String {
        match fault {
            Fault::Jam(_) => "add that to `backlash`".into(),
            Fault::LongTip { by, .. } => format!("a tip {by:.3} mm shorter"),
            Fault::NoContact => NO_CONTACT.into(),
            Fault::ShortContact => "lengthen the addenda or the faces, or use a smaller pressure angle".into(),
            Fault::TransmissionError if self.has_errors => "the errors in [mounting] spoil the conjugate action; reduce them".into(),
            Fault::TransmissionError if self.pair.design.is_involute() => "edges carry the drive between one pair and the next; raise the contact ratio".into(),
            Fault::TransmissionError => "these flanks are conjugate only with shifts that cancel, at their own centre distance".into(),
        }
    }

    fn own_checks(&self, limits: Limits) -> Result<Vec<Check>> {
        let warning = |left: f64| {
            Check::warn(
                "backlash",
                format!(
                    "none is given, and the oversize hob leaves {:.1} um in the worm's way",
                    1e3 * left
                ),
            )
            .estimating("set backlash to more than that")
        };
        Ok(Vec::from_iter(
            self.left_on()
                .filter(|&left| left > limits.noise)
                .map(warning),
        ))
    }
}
