//! A bevel pair before the checks: what it measures in each mounting, and what mends each fault.

use super::BevelGear;
use super::clearance::{self, Strike};
use super::cones::PitchCones;
use super::figures::BevelMeshFigures;
use super::flank::BevelFlank;
use super::mating::{self, MeetingCones};
use crate::check::Member;
use crate::contact::{Action, SkewAxes, SpatialMesh};
use crate::error::Result;
use crate::figures::{Extra, Findings, MeshFigures};
use crate::mesh::Play;
use crate::pair::{
    self, Collision, ContactRatio, EdgeContact, Fault, Limits, MOST_GIVE, Pair, Running,
    TipClearance,
};
use crate::profile::Flank;
use crate::spec::{Design, Mounting};
use crate::work;
use std::sync::Arc;

const NO_CONTACT: &str = "check the teeth, the shifts and the errors of mounting";
/// The contact analysis finds the ends of a path to about this many pitches.
const PATH_NOISE: f64 = 5e-3;

/// Checks the pair as designed and as mounted.
pub fn run(design: &Design, gears: &[BevelGear; 2], findings: &mut Findings) -> Result<Pair> {
    let (members, cones, exact) = (Member::BOTH, gears[0].pass.pair, Mounting::default());
    let figures = &mut findings.figures.pair(members).mesh;
    figures.ratio = Some(f64::from(gears[1].teeth.count) / f64::from(gears[0].teeth.count));
    figures.extra = Some(Extra(Arc::new(BevelMeshFigures::new(&cones))));
    figures.shaft_angle = Some(design.shaft_angle.to_degrees());
    let mut pair = Pair {
        members,
        face: cones.stations,
        planar: None,
        spatial: None,
    };
    let (pinion, wheel) = work::join(|| working_flanks(&gears[0]), || working_flanks(&gears[1]));
    let Some(flanks) = pinion?.zip(wheel?) else {
        findings.checks.push(pair::never_touch(NO_CONTACT));
        return Ok(pair);
    };
    let flanks: [[BevelFlank; 2]; 2] = flanks.into();
    let transverse = [
        transverse_ratio(gears, &flanks, Flank::Drive)?,
        transverse_ratio(gears, &flanks, Flank::Coast)?,
    ];
    let tester = Tester {
        design,
        gears,
        cones,
        flanks,
        transverse,
    };
    let (designed, mounted) = work::join(
        || tester.measure(&exact),
        || {
            (design.mounting != exact)
                .then(|| tester.measure(&design.mounting))
                .transpose()
        },
    );
    let designed = designed?;
    let mounted = mounted?.map(|mounted| UnderTest {
        designed_paths: designed.paths(),
        ..mounted
    });

    let limits = Limits {
        module: gears[0].teeth.module,
        ..Limits::of(design, members)
    };
    let mut checks = pair::as_designed(&designed, limits)?;
    if let Some(mounted) = &mounted {
        pair::as_mounted(
            &mut checks,
            [&designed, mounted],
            (mounted.play().backlash, "shim a gear back"),
            limits,
        )?;
    }
    findings.checks.extend(checks);
    let figures = &mut findings.figures.pair(members).mesh;
    *figures = MeshFigures {
        ratio: figures.ratio,
        shaft_angle: figures.shaft_angle,
        extra: figures.extra.take(),
        ..designed.figures(mounted.as_ref())?
    };
    pair.spatial = Some(mounted.unwrap_or(designed).mesh);
    Ok(pair)
}

fn is_symmetric(gear: &BevelGear) -> bool {
    gear.teeth.samples[0].1.is_symmetric()
}

fn working_flanks(gear: &BevelGear) -> Result<Option<[BevelFlank; 2]>> {
    let Some(drive) = BevelFlank::new(gear, Flank::Drive)? else {
        return Ok(None);
    };
    let coast = if is_symmetric(gear) {
        Some(drive.mirrored())
    } else {
        BevelFlank::new(gear, Flank::Coast)?
    };
    Ok(coast.map(|coast| [drive, coast]))
}

/// The contact ratio without tip relief: of straight teeth at the heel, and of spiral teeth in the middle of the face.
///
/// The gears touch each other where both touch the crown gear. So the path is as long as the turn of the crown gear
/// over which each one's head, and the other's foot, are cut.
fn transverse_ratio(
    gears: &[BevelGear; 2],
    flanks: &[[BevelFlank; 2]; 2],
    flank: Flank,
) -> Result<f64> {
    let (cones, index) = (gears[0].pass.pair, flank as usize);
    let station = cones.reference().1;
    let foot_and_head = |own: usize| -> Result<[f64; 2]> {
        let crown = &gears[own].pass.crown;
        let (side, tool) = (&crown.sides[index], &crown.unrelieved[index]);
        let [foot, top] = crown
            .makers(tool, flank, station, flanks[own][index].heights(station))?
            .map(|made| made.tool);
        let [foot, pitch, top] = [foot, tool.at_height(0.0), top]
            .map(|point| side.turn(&side.at(&point, station)).value);
        Ok([foot - pitch, pitch - top])
    };
    let (pinion, wheel) = (foot_and_head(0)?, foot_and_head(1)?);
    Ok((pinion[0].min(wheel[1]) + pinion[1].min(wheel[0])).max(0.0) / cones.crown_pitch())
}

/// The two gears, to be run in any mounting.
struct Tester<'a> {
    design: &'a Design,
    gears: &'a [BevelGear; 2],
    cones: PitchCones,
    flanks: [[BevelFlank; 2]; 2],
    /// The transverse contact ratio of the drive and of the coast flanks.
    transverse: [f64; 2],
}

impl Tester<'_> {
    fn is_crowned(&self) -> bool {
        self.gears.iter().any(|gear| gear.pass.is_crowned())
    }

    /// The pitches by which a tooth advances from one end of the face to the other.
    fn overlap(&self) -> f64 {
        let (teeth, [toe, heel]) = (&self.gears[0].teeth, self.cones.stations);
        let advance = (teeth.slicing.twist.at(heel) - teeth.slicing.twist.at(toe)).abs();
        advance * f64::from(teeth.count) / std::f64::consts::TAU
    }

    fn measure(&self, mounting: &Mounting) -> Result<UnderTest<'_>> {
        let (cones, gears, has_errors) = (self.cones, self.gears, *mounting != Mounting::default());
        let rate = |own: usize| 1.0 / gears[own].teeth.slicing.pitch_radius(cones.mean());
        // A point that is this far inside one gear's back cone is inside the other's.
        let inset = gears
            .iter()
            .map(|gear| gear.pass.top[1].powi(2))
            .fold(0.0, f64::max)
            / cones.outer();
        let is_alike_all_along = cones.spiral.is_none() && !has_errors && !self.is_crowned();
        let mating = Arc::new(MeetingCones {
            pair: cones,
            flanks: self.flanks.clone(),
            slicing: gears[0].teeth.slicing,
            axes: SkewAxes {
                pinion: mating::pose(self.design.shaft_angle, mounting),
                slicing: gears[1].teeth.slicing,
                rates: [rate(0), -rate(1)],
            },
            designed: mating::pose(self.design.shaft_angle, &Mounting::default()),
            is_symmetric: gears.iter().all(is_symmetric) && mounting.centre_distance_error == 0.0,
            telling_section: is_alike_all_along.then(|| (1.0 - inset / cones.width()).max(0.5)),
        });
        let (mesh, strike) = work::join(
            || SpatialMesh::new(mating.clone()),
            || clearance::strike(gears, &mating),
        );
        let (roots, shaft) = (
            clearance::under_the_tips(gears, &mating),
            clearance::shaft_in_the_way(gears, &mating),
        );
        Ok(UnderTest {
            tester: self,
            mesh: mesh?,
            roots,
            strike: strike?,
            shaft,
            has_errors,
            designed_paths: None,
        })
    }
}

/// The pair in one mounting.
struct UnderTest<'a> {
    tester: &'a Tester<'a>,
    mesh: SpatialMesh,
    /// Under the pinion's tips and under the wheel's, mm.
    roots: [f64; 2],
    strike: Option<Strike>,
    /// The gear whose shaft is in the other's way.
    shaft: Option<usize>,
    has_errors: bool,
    /// With errors: the [paths](Self::paths) without them.
    designed_paths: Option<[f64; 2]>,
}

impl Running for UnderTest<'_> {
    /// Backlash is on the outer pitch circle.
    fn play(&self) -> Play {
        let cones = &self.tester.cones;
        Play {
            backlash: self
                .mesh
                .play
                .backlash
                .map(|mean| mean * cones.outer() / cones.mean()),
            ..self.mesh.play
        }
    }

    fn is_rolled_whole(&self) -> bool {
        false
    }

    fn collision(&self, limits: Limits) -> Result<Option<Collision>> {
        let of_a_shaft = self.shaft.map(|own| Collision {
            finding: format!(
                "its shaft runs on towards the apex, into the {}",
                limits.members[1 - own]
            ),
            advice: "shorten the first of shaft.lengths".into(),
            member: limits.members[own],
            height: self.tester.gears[own].teeth.root.from.y,
            grazes: false,
        });
        let of_a_tip = self.strike.filter(|strike| strike.depth > limits.noise).map(|Strike { own, depth, station, height }| Collision {
            finding: format!("the {}'s tip runs into its fillet, by {depth:.4} mm at a cone distance of {station:.3}", limits.members[1 - own]),
            advice: "use a smaller root_radius, a larger dedendum or a smaller addendum".into(),
            member: limits.members[own],
            height,
            grazes: false,
        });
        Ok(of_a_shaft.or(of_a_tip))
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
        let (action, [drive, coast]) = (self.action()?, self.ratios()?);
        let kind = if action.is_point_contact() {
            "point"
        } else {
            "line"
        };
        Some(ContactRatio {
            touches: !action.path.is_empty(),
            drive,
            coast: Some(coast).filter(|&coast| coast < drive - PATH_NOISE),
            overlap: self.working_overlap(),
            place: format!(", in {kind} contact"),
        })
    }

    fn modifications(&self, limits: Limits) -> Option<&'static str> {
        let mismatch = self
            .tester
            .cones
            .spiral
            .filter(|spiral| spiral.mismatch > 0.0)
            .map(|_| "the mismatch");
        (limits.relieved || self.tester.is_crowned())
            .then_some("the flanks' modifications")
            .or(mismatch)
    }

    fn edge_contact(&self) -> Result<Option<EdgeContact>> {
        let cones = &self.tester.cones;
        let inside = |[first, last]: [f64; 2]| {
            format!("the flank, between cone distances of {first:.3} and {last:.3}")
        };
        let on_an_end = |station: f64| {
            let place = if station < cones.mean() {
                "the toe"
            } else {
                "the heel"
            };
            let more = if cones.spiral.is_some() {
                "bevel.mismatch"
            } else {
                "crowning"
            };
            Ok((
                place.into(),
                format!("use more {more}, or mount the gears better"),
            ))
        };
        let tip_advice = "use tip relief, or mount the gears better";
        EdgeContact::of_a_point(&self.mesh, inside, tip_advice, on_an_end)
    }

    fn advice(&self, fault: Fault, _: Limits) -> String {
        let [pinion, wheel] = self.tester.gears.each_ref().map(|gear| gear.shift);
        let opposite = (pinion + wheel).abs() > 1e-9;
        match fault {
            Fault::Jam(_) | Fault::TransmissionError if opposite => {
                "give the two gears equal and opposite shifts".into()
            }
            Fault::Jam(_) => "add that to `backlash`".into(),
            Fault::LongTip { by, .. } => format!("a tip {by:.3} mm shorter"),
            Fault::NoContact => NO_CONTACT.into(),
            Fault::ShortContact => {
                "lengthen the addenda, or use more teeth or a smaller pressure angle".into()
            }
            Fault::TransmissionError if self.has_errors => {
                "the errors in [mounting] spoil the conjugate action; reduce them".into()
            }
            Fault::TransmissionError => {
                "edges carry the drive between one pair and the next; raise the contact ratio"
                    .into()
            }
        }
    }
}

impl UnderTest<'_> {
    fn action(&self) -> Option<&Action> {
        self.mesh.action.as_ref()
    }

    /// The pitches over which one pair of drive flanks, and of coast flanks, is tangent.
    fn paths(&self) -> Option<[f64; 2]> {
        self.action().map(|action| {
            [
                action.contact_ratio,
                action.coast_contact_ratio.unwrap_or(action.contact_ratio),
            ]
        })
    }

    /// The transverse contact ratio of the drive and of the coast flanks.
    fn ratios(&self) -> Option<[f64; 2]> {
        let paths = self.paths()?;
        Some([0, 1].map(|side| {
            match self.tester.transverse[side] {
                // A spiral tooth's path is not transverse, so only what the errors take off it counts.
                transverse if self.tester.cones.spiral.is_some() => {
                    transverse
                        * (paths[side]
                            / self
                                .designed_paths
                                .map_or(paths[side], |paths| paths[side])
                                .max(PATH_NOISE))
                        .min(1.0)
                }
                transverse if paths[side] < transverse - PATH_NOISE => paths[side],
                transverse => transverse,
            }
        }))
    }

    /// The overlap ratio of as much of the face as a load can bring into contact.
    fn working_overlap(&self) -> f64 {
        let (cones, give) = (&self.tester.cones, MOST_GIVE * self.mesh.mating.module());
        let reached = self
            .mesh
            .design_contacts
            .first()
            .and_then(|contact| Some((contact.station, contact.ellipse(give)?[0].x.abs())));
        // A point of contact that has no ellipse lies on an edge, and reaches nowhere.
        let is_on_an_edge = self.action().is_some_and(Action::is_point_contact)
            && self
                .mesh
                .design_contacts
                .first()
                .is_none_or(|contact| !contact.is_tangent());
        let length = reached.map_or(
            if is_on_an_edge { 0.0 } else { cones.width() },
            |(middle, half)| {
                (middle + half).min(cones.outer()) - (middle - half).max(cones.stations[0])
            },
        );
        self.tester.overlap() * length / cones.width()
    }

    fn figures(&self, mounted: Option<&Self>) -> Result<MeshFigures> {
        let (design, overlap) = (self.tester.design, self.tester.overlap());
        let rpm = design.load.as_ref().and_then(|load| load.speed);
        let mut figures = self.mesh.figures(
            mounted.map(|mounted| &mounted.mesh),
            design.output.ellipse_approach,
            rpm,
        )?;
        let ratios = self.ratios();
        figures.contact_ratio = ratios.map(|[drive, _]| drive);
        figures.coast_contact_ratio = figures
            .coast_contact_ratio
            .and(ratios)
            .map(|[_, coast]| coast);
        figures.overlap_ratio = Some(overlap);
        figures.working_overlap_ratio =
            Some(self.working_overlap()).filter(|&working| working < overlap - PATH_NOISE);
        (figures.backlash, figures.root_clearance) =
            (self.play().backlash, Some(self.roots[0].min(self.roots[1])));
        if let Some((figures, mounted)) = figures.mounted.as_mut().zip(mounted) {
            (figures.backlash, figures.root_clearance) = (
                mounted.play().backlash,
                Some(mounted.roots[0].min(mounted.roots[1])),
            );
            figures.contact_ratio = mounted.ratios().map(|[drive, _]| drive);
            figures.contact_radius = figures
                .contact_radius
                .map(|station| self.tester.gears[1].teeth.slicing.pitch_radius(station));
        }
        Ok(figures)
    }
}
