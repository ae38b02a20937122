//! A face-gear pair before the checks: where its pinion stands, what it measures, and what mends each fault.

use super::FaceGear;
use super::clearance::Clearance;
use super::cutting::Cutting;
use super::figures::PinionFigures;
use super::mating::{CrossedAxes, PinionPlace};
use crate::check::Member;
use crate::contact::{Action, Nearest, SkewAxes, SpatialMesh};
use crate::error::Result;
use crate::figures::{Extra, Findings, MeshFigures};
use crate::kinds::pinion_on_wheel::PinionOnWheel;
use crate::kinds::working_flank::WorkingFlank;
use crate::mesh::Play;
use crate::numeric::{extent, lerp, root_within, try_filter_map, try_find_map};
use crate::pair::{
    self, Collision, ContactRatio, EdgeContact, Fault, Limits, Pair, Running, TipClearance,
};
use crate::part::Swept;
use crate::profile::Flank;
use crate::spec::{Design, Mounting};
use crate::work;
use std::sync::Arc;

const NO_CONTACT: &str = "check inner_radius, outer_radius and the shaper";
/// Multiples of the backlash that is lacking by which the pinion is lifted, in turn, until it has enough.
/// A lift gives `2 tan a` of itself, so the first serves for pressure angles from 6 degrees up.
const LIFTS: [f64; 3] = [5.0, 15.0, 45.0];
/// The part of that lift to which the height is found.
const LIFTED: f64 = 1e-4;
/// Tips that the shaper's root has relieved fit the pinion's fillet exactly, so any error of mounting makes them
/// touch it. Up to this many modules that is a graze.
const GRAZE: f64 = 5e-3;
/// A contact within this many modules of an end of the teeth is on it.
const AT_AN_END: f64 = 1e-3;
/// The part of the teeth's length over which the gap's slope is measured.
const SLOPE_STEP: f64 = 1e-3;
/// Half the last digit of a length in four decimals, which rounds the advice up.
const ROUNDED_UP: f64 = 5e-5;

/// Places the pinion, and checks the pair as designed and as mounted.
pub fn run(
    design: &Design,
    gear: &FaceGear,
    pinion: &Swept,
    findings: &mut Findings,
) -> Result<(Pair, PinionPlace)> {
    let (members, exact, mut place) = (
        Member::BOTH,
        Mounting::default(),
        nominal_place(gear, pinion),
    );
    findings.checks.push(gear.width_check(pinion));
    let Some(flanks) = working_flanks(gear)?.filter(|_| pinion.tooth.has_flanks()) else {
        findings.checks.push(pair::never_touch(NO_CONTACT));
        return Ok((
            Pair {
                members,
                face: gear.teeth.stations,
                planar: None,
                spatial: None,
            },
            place,
        ));
    };
    let bench = TestBench {
        design,
        gear,
        pinion,
        flanks,
    };
    let mut mesh = bench.mesh(place, &exact)?;
    if let Some(lifted) = bench.lifted(place, &mesh)? {
        (place, mesh) = (lifted, bench.mesh(lifted, &exact)?);
    }
    let designed = bench.measure(mesh, place, &exact)?;
    let with_errors = || {
        bench.measure(
            bench.mesh(place, &design.mounting)?,
            place,
            &design.mounting,
        )
    };
    let mounted = (design.mounting != exact).then(with_errors).transpose()?;

    let limits = Limits::of(design, members);
    let mut checks = pair::as_designed(&designed, limits)?;
    if let Some(mounted) = &mounted {
        pair::as_mounted(
            &mut checks,
            [&designed, mounted],
            (mounted.play().backlash, "shim the wheel back"),
            limits,
        )?;
    }
    findings.checks.extend(checks);
    findings.figures.pair(members).mesh = designed.figures(mounted.as_ref(), place)?;
    let active = designed
        .action()
        .and_then(|action| action.active_heights(0));
    findings
        .figures
        .parts
        .entry(Member::Pinion)
        .active
        .active_length =
        active.map(|[low, high]| pinion.tooth.side(Flank::Drive).length(low, high));

    let [inner, outer] = bench.flanks[0].ends();
    let station = |end: f64, along: f64| along + end - gear.cutting.abreast(end);
    let face = [
        inner.max(station(inner, place.start)),
        outer.min(station(outer, place.start + pinion.width)),
    ];
    Ok((
        Pair {
            members,
            face,
            planar: None,
            spatial: Some(mounted.unwrap_or(designed).mesh),
        },
        place,
    ))
}

fn nominal_place(gear: &FaceGear, pinion: &Swept) -> PinionPlace {
    let (cutting, [inner, outer]) = (
        &gear.cutting,
        gear.teeth
            .stations
            .map(|station| gear.cutting.abreast(station)),
    );
    let spare = outer - inner - pinion.width;
    // A narrow pinion is put where the contact is most likely to be.
    let start = match spare > 0.0 {
        true => (cutting.abreast(cutting.rolling_station(0.0)) - 0.5 * pinion.width)
            .clamp(inner, inner + spare),
        // In a hollow cone a wide one has room only outwards.
        false if cutting.lie.cos < 0.0 => inner,
        false => inner + 0.5 * spare,
    };
    PinionPlace {
        height: 1.0 / pinion.tooth.frame.centrode.curvature + pinion.shift * pinion.module,
        start,
    }
}

fn working_flanks(gear: &FaceGear) -> Result<Option<[WorkingFlank; 2]>> {
    let side = |flank: Flank| {
        WorkingFlank::new(Arc::new(gear.cutting.clone()), flank, gear.teeth.stations)
    };
    if gear.cutting.is_symmetric() {
        return Ok(side(Flank::Drive)?.map(|drive| [drive.clone(), drive.mirrored()]));
    }
    let (drive, coast) = work::join(|| side(Flank::Drive), || side(Flank::Coast));
    Ok(drive?.zip(coast?).map(Into::into))
}

/// The two gears, to be run in any mounting.
struct TestBench<'a> {
    design: &'a Design,
    gear: &'a FaceGear,
    pinion: &'a Swept,
    flanks: [WorkingFlank; 2],
}

impl TestBench<'_> {
    fn mesh(&self, place: PinionPlace, mounting: &Mounting) -> Result<SpatialMesh> {
        let (gear, tooth) = (self.gear, &self.pinion.tooth);
        let (cutting, [inner, outer]) = (&gear.cutting, gear.teeth.stations);
        let is_line_contact = gear.shaper.teeth() == tooth.frame.teeth && !gear.shaper.plane_flanks;
        let rates = [tooth.frame.centrode.curvature, 1.0 / cutting.pitch_radius()];
        // An error in the offset carries the gear round with it.
        let ahead = mounting.centre_distance_error
            + self
                .pinion
                .lead_from_middle(cutting.pitch_station() - place.start);
        let gears = PinionOnWheel {
            pinion: self.pinion.tabled(),
            flanks: self.flanks.clone(),
            axes: SkewAxes {
                pinion: place.pose(cutting, mounting),
                slicing: gear.teeth.slicing,
                rates,
            },
            pitch: tooth.frame.pitch,
            phase: cutting.phase + ahead * rates[1],
        };
        SpatialMesh::new(Arc::new(CrossedAxes {
            gears,
            as_tool: Cutting {
                tool: tooth.clone(),
                lift: place.height - 1.0 / rates[0],
                top: gear.top,
                ..*cutting
            },
            place,
            loaded_at: if is_line_contact {
                0.5 * (inner + outer)
            } else {
                cutting.rolling_station(0.0).clamp(inner, outer)
            },
            has_symmetric_teeth: cutting.is_symmetric(),
            plane_flanks: gear.shaper.plane_flanks,
        }))
    }

    /// A pinion that is shifted otherwise than the shaper is lifted until it has its backlash.
    /// `None` if it needs no lift; or if none will do, which the check on backlash then reports.
    fn lifted(&self, place: PinionPlace, mesh: &SpatialMesh) -> Result<Option<PinionPlace>> {
        // Teeth that do not meet have more than any backlash.
        let spare =
            |mesh: &SpatialMesh| mesh.play.backlash.unwrap_or(f64::INFINITY) - self.design.backlash;
        if self.gear.shaper.has_the_shift_of(self.pinion) || spare(mesh) >= 0.0 {
            return Ok(None);
        }
        let spare_at = |height: f64| {
            self.mesh(PinionPlace { height, ..place }, &Mounting::default())
                .map(|mesh| spare(&mesh))
        };
        let loose = try_find_map(LIFTS, |factor| {
            let height = place.height - factor * spare(mesh);
            Ok(Some((height, spare_at(height)?)).filter(|loose| loose.1 >= 0.0))
        })?;
        let height = loose
            .map(|loose| root_within(spare_at, (place.height, spare(mesh)), loose, LIFTED))
            .transpose()?;
        Ok(height.map(|height| PinionPlace { height, ..place }))
    }

    fn measure(
        &self,
        mesh: SpatialMesh,
        place: PinionPlace,
        mounting: &Mounting,
    ) -> Result<InMesh<'_>> {
        let contact = mesh.design_contacts.first().map(|contact| contact.station);
        let clearance = Clearance::new(self.gear, self.pinion, place, mounting, contact)?;
        Ok(InMesh {
            bench: self,
            mesh,
            place,
            clearance,
            has_errors: *mounting != Mounting::default(),
        })
    }
}

/// The pair in one mounting.
struct InMesh<'a> {
    bench: &'a TestBench<'a>,
    mesh: SpatialMesh,
    place: PinionPlace,
    clearance: Clearance,
    has_errors: bool,
}

impl Running for InMesh<'_> {
    fn play(&self) -> Play {
        self.mesh.play
    }

    fn is_rolled_whole(&self) -> bool {
        false
    }

    fn collision(&self, limits: Limits) -> Result<Option<Collision>> {
        if let Some(across) = self.across_the_axis() {
            return Ok(Some(across));
        }
        let Some(found) = self
            .clearance
            .intrusion
            .filter(|found| found.depth > limits.noise)
        else {
            return Ok(None);
        };
        let (TestBench { gear, pinion, .. }, grazes) = (
            self.bench,
            self.has_errors && found.depth < GRAZE * limits.module,
        );
        let (what, advice) = if grazes {
            (
                "a tip grazes its mate's fillet",
                "break the edge, or mount it better".to_owned(),
            )
        } else if found.on_pinion {
            let advice = format!(
                "cut it with a shaper of the pinion's {} teeth and shift, begin the teeth outside radius {:.3}, or use a smaller addendum",
                pinion.tooth.frame.teeth,
                gear.radius(gear.cutting.rolling_station(0.0).max(found.station)),
            );
            ("its tip runs into the pinion's fillet", advice)
        } else {
            let radius = gear.shaper.tool.tip_radius / limits.module;
            (
                "the pinion's tip runs into its fillet",
                format!(
                    "give the shaper a tip_radius under {radius:.3}, or the pinion a smaller addendum"
                ),
            )
        };
        let finding = format!(
            "{what}, by {:.4} mm at radius {:.3}, {}",
            found.depth,
            gear.radius(found.station),
            gear.level(found.height)
        );
        Ok(Some(Collision {
            finding,
            advice,
            member: Member::Wheel,
            height: found.height,
            grazes,
        }))
    }

    fn tip_clearance(&self, limits: Limits) -> TipClearance {
        let roots = self.clearance.roots;
        let own = usize::from(roots[1] < roots[0] - limits.noise);
        TipClearance {
            own,
            clearance: roots[own],
            height: None,
        }
    }

    fn contact_ratio(&self) -> Option<ContactRatio> {
        let action = self.action()?;
        let kind = if action.is_point_contact() {
            "point"
        } else {
            "line"
        };
        let radii = extent(
            action
                .by_roll()
                .flatten()
                .map(|contact| self.bench.gear.radius(contact.station)),
        );
        Some(ContactRatio {
            touches: radii.is_some(),
            drive: action.contact_ratio,
            coast: action.coast_contact_ratio,
            overlap: 0.0,
            place: radii
                .map(|[from, to]| {
                    format!(", in {kind} contact between radii {from:.3} and {to:.3}")
                })
                .unwrap_or_default(),
        })
    }

    fn modifications(&self, limits: Limits) -> Option<&'static str> {
        (limits.relieved || self.bench.pinion.crowning > 0.0)
            .then_some("the pinion's modifications")
    }

    fn edge_contact(&self) -> Result<Option<EdgeContact>> {
        let gear = self.bench.gear;
        let inside = |stations: [f64; 2]| {
            let [first, last] = stations.map(|station| gear.radius(station));
            format!("the flank, between radii {first:.3} and {last:.3}")
        };
        let on_an_end = |station: f64| {
            let ([inner, outer], near) = (
                self.mesh.mating.stations(Flank::Drive),
                AT_AN_END * self.bench.pinion.module,
            );
            let end = match station {
                station if station < inner + near => "the inner end of the teeth",
                station if station > outer - near => "the outer end of the teeth",
                _ => "an end of the pinion's face",
            };
            let advice = match self.wrong_shaper() {
                Some(advice) => advice,
                None => format!(
                    "{}lengthen the teeth at that end, try a shaper of {} teeth, or mount it better",
                    self.crowning_to_centre()?
                        .map(|crowning| format!(
                            "pinion.crowning = {crowning:.4} brings it to the middle half; or "
                        ))
                        .unwrap_or_default(),
                    gear.shaper.teeth() + 2
                ),
            };
            Ok((
                format!("{end}, at radius {:.3}", gear.radius(station)),
                advice,
            ))
        };
        let tip_advice = "use tip relief, or mount the gears better";
        EdgeContact::of_a_point(&self.mesh, inside, tip_advice, on_an_end)
    }

    fn advice(&self, fault: Fault, _: Limits) -> String {
        match fault {
            Fault::Jam(_) => {
                "add that to `backlash`, or give the shaper the pinion's teeth and profile".into()
            }
            Fault::LongTip { by, .. } => format!("a tip {by:.3} mm shorter"),
            Fault::NoContact => NO_CONTACT.into(),
            Fault::ShortContact => self.wrong_shaper().unwrap_or_else(|| self.lengthening()),
            Fault::TransmissionError => self.smoothing().into(),
        }
    }
}

impl InMesh<'_> {
    fn action(&self) -> Option<&Action> {
        self.mesh.action.as_ref()
    }

    fn is_point_contact(&self) -> bool {
        self.action().is_some_and(Action::is_point_contact)
    }

    /// Whether the pinion is so wide that its inner end meets the teeth on the far side, which move the other way.
    fn across_the_axis(&self) -> Option<Collision> {
        let TestBench { gear, pinion, .. } = self.bench;
        let tip = pinion
            .tooth
            .frame
            .centrode
            .radius_at(pinion.tooth.tip_height())?;
        // On a cone the far side falls away from its axis.
        let over_the_tips = self.place.height - gear.top
            + 2.0 * gear.radius(gear.teeth.stations[0]) * gear.cutting.lie.cos;
        // Half the width of the strip in which its tips dip below the wheel's.
        let half =
            (tip * tip - over_the_tips.powi(2)).max(0.0).sqrt() + gear.cutting.lie.offset.abs();
        let over = -self.place.start
            - (gear.teeth.stations[0].powi(2) - half * half)
                .max(0.0)
                .sqrt();
        (over > 0.0 && over_the_tips < tip).then(|| Collision {
        finding: format!("the pinion reaches across the axis, and {over:.3} mm along the teeth on the far side"),
        advice: format!("a face_width of {:.1} covers the wheel's teeth", (gear.teeth.stations[1] - gear.teeth.stations[0]).ceil()),
        member: Member::Wheel,
        height: gear.top,
        grazes: false,
    })
    }

    fn root_clearance(&self) -> f64 {
        self.clearance.roots[0].min(self.clearance.roots[1])
    }

    fn figures(&self, mounted: Option<&Self>, place: PinionPlace) -> Result<MeshFigures> {
        let TestBench {
            design,
            gear,
            pinion,
            ..
        } = self.bench;
        let rpm = design.load.as_ref().and_then(|load| load.speed);
        let mut figures = self.mesh.figures(
            mounted.map(|mounted| &mounted.mesh),
            design.output.ellipse_approach,
            rpm,
        )?;
        figures.ratio = Some(f64::from(gear.teeth.count) / f64::from(pinion.tooth.frame.teeth));
        figures.shaft_angle = Some(design.shaft_angle.to_degrees());
        let [height, start] = place.crossing(&gear.cutting);
        figures.extra = Some(Extra(Arc::new(PinionFigures {
            axis_offset: Some(design.axis_offset).filter(|&offset| offset != 0.0),
            pinion_axis_height: height,
            pinion_face: [start, start + pinion.width],
        })));
        // The contact ratio is the whole, since the lines of contact slant even on a spur pinion.
        (figures.overlap_ratio, figures.root_clearance) = (
            (design.helix == 0.0).then_some(0.0),
            Some(self.root_clearance()),
        );
        if let Some(figures) = &mut figures.mounted {
            figures.root_clearance = mounted.map(Self::root_clearance);
            figures.contact_radius = figures.contact_radius.map(|station| gear.radius(station));
        }
        Ok(figures)
    }

    /// What to change, if the gear was cut in a way that keeps the contact off the middle of the teeth.
    fn wrong_shaper(&self) -> Option<String> {
        let (
            TestBench {
                design,
                gear: FaceGear { shaper, .. },
                pinion,
                ..
            },
            teeth,
        ) = (self.bench, self.bench.pinion.tooth.frame.teeth);
        if shaper.teeth() < teeth {
            Some(format!(
                "give the shaper at least the pinion's {teeth} teeth"
            ))
        } else if !shaper.has_the_shift_of(pinion) {
            Some(format!(
                "give the shaper the pinion's shift: cutters = [{{ teeth = {}, shift = {} }}]",
                shaper.teeth(),
                pinion.shift
            ))
        } else {
            let is_fed = design
                .gear(Member::Wheel)
                .is_some_and(|spec| spec.thickness_allowance != 0.0);
            is_fed.then(|| {
                "feeding the shaper deeper thins the outer end most: use `backlash` in place of thickness_allowance"
                    .into()
            })
        }
    }

    fn lengthening(&self) -> String {
        let pitch_radius = self.bench.gear.radius(self.mesh.mating.pitch_station());
        match self.bench.gear.shaper.plane_flanks && self.is_point_contact() {
            true => format!(
                "the path runs outwards from the pitch radius, {pitch_radius:.3}, until the teeth end: set inner_radius to that, \
                 lengthen them with a smaller wheel.addendum, use more teeth on the pinion, or use a generated shaper"
            ),
            false => format!(
                "let the teeth and the pinion's face span the pitch radius, {pitch_radius:.3}, with room on both sides, \
                 or lengthen the addenda"
            ),
        }
    }

    /// Why the ratio is not kept, and how to keep it.
    fn smoothing(&self) -> &'static str {
        if self.has_errors {
            "the errors in [mounting] spoil the conjugate action; reduce them"
        } else if self
            .action()
            .is_some_and(|action| action.contact_ratio < 1.0)
        {
            "edges carry the drive between one pair and the next; raise the contact ratio"
        } else if !self.mesh.on_the_ends().is_empty() {
            "an end of the teeth carries the drive; see edge_contact"
        } else {
            "the flanks are not conjugate; use a shaper of the pinion's profile and shift, or a plane-sided one of its teeth"
        }
    }

    /// The pinion's crowning, mm, that puts the contact of the pitch point's roll in the middle half of the flank.
    fn crowning_to_centre(&self) -> Result<Option<f64>> {
        let (mating, pinion, Some(action)) = (&self.mesh.mating, self.bench.pinion, self.action())
        else {
            return Ok(None);
        };
        let [inner, outer] = mating.stations(Flank::Drive);
        let parabola =
            |nearest: Nearest| (2.0 * nearest.touch.position.z / pinion.width - 1.0).powi(2);
        // What levels the gap at each end of the middle half.
        let needed = try_filter_map([0.25, 0.75], |fraction| {
            let at = |step: f64| {
                mating.touch_at(
                    Flank::Drive,
                    action.pitch_roll,
                    lerp(inner, outer, fraction) + step * (outer - inner),
                )
            };
            let beside = at(-SLOPE_STEP)?.zip(at(SLOPE_STEP)?);
            Ok(beside.map(|(a, b)| -(b.touch.gap - a.touch.gap) / (parabola(b) - parabola(a))))
        })?;
        let more = needed
            .into_iter()
            .reduce(f64::max)
            .filter(|more| (0.0..0.05 * pinion.module).contains(more));
        Ok(more.map(|more| {
            (pinion.crowning + more) * pinion.tooth.side(Flank::Drive).at_height(0.0).normal.x
                + ROUNDED_UP
        }))
    }
}
