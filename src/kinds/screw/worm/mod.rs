//! A worm, and the throated wheel that a hob of its form leaves.
//!
//! Each part's axis is its Z. The thread runs from `z = 0` to the worm's length. The wheel's mid-plane is `z = 0`, where
//! a tooth is centred on +X.

mod checks;
mod figures;
mod hobbing;
mod motion;
mod thread;

pub use hobbing::ThreadInAPlane;

use super::pitch_point::PitchPoint;
use super::running::{self, ScrewPair, ScrewWheel};
use crate::check::Member;
use crate::envelope::{Cut, Motion};
use crate::error::{Error, Result, unless_refused};
use crate::figures::Findings;
use crate::kinds::working_flank::WorkingFlank;
use crate::model::Model;
use crate::numeric::{spaced, try_find_map, try_last_that_holds};
use crate::part::{
    Blank, Lofted, Part, Placing, SpatialPass, Swept, Teeth, Thread, fit_edge_chamfer,
};
use crate::profile::{self, Centrode, Flank, Frame, MovingPoint, ProfilePoint, Tip, Tooth};
use crate::spec::{Design, GearSpec, Shape, Shift};
use crate::work;
use hobbing::Hobbing;
use kurbo::Point;
use motion::HobSetting;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;
use thread::Screw;

/// Steps across the face between the sections that are kept for the checks.
const STEPS: usize = 12;
/// Degrees. A steeper thread is a helical gear's tooth.
const STEEPEST_LEAD: f64 = 45.0;
/// The most that "auto" shifts a wheel by against undercut, and the most that any may be shifted, in modules.
const MOST_AUTO_SHIFT: f64 = 1.2;
const MOST_SHIFT: f64 = 2.0;

/// A finished pair, with what its checks need to know of its making.
struct WormPair<'a> {
    design: &'a Design,
    screw: Screw,
    worm: Swept,
    wheel: Lofted,
    blanks: [Blank; 2],
    hobbing: Arc<Hobbing>,
    /// The wheel's samples and the ends of its throat, each with its `z`.
    cuts: Vec<(f64, Cut)>,
    /// The length of thread that touches the wheel, mm.
    needed_length: f64,
}

pub fn model(design: Design, findings: &mut Findings) -> Result<Model> {
    let specs = super::both_gears(&design)?;
    let (screw, hand) = (
        screw(&design, specs)?,
        if design.worm.is_left_hand { -1.0 } else { 1.0 },
    );
    let width = if specs[1].face_width_assumed {
        (10.0 * hobbing::working_width(&screw) / design.module).round() / 10.0 * design.module
    } else {
        specs[1].face_width
    };
    let hob_for = |shift: f64| Hobbing::new(&design, specs[1], &screw, hand, width, shift);
    let hobbing = Arc::new(hob_for(shift(&design, specs[1], &screw, &hob_for)?)?);
    let (cuts, drive) = work::join(
        || sections(&hobbing),
        || WorkingFlank::new(hobbing.clone(), Flank::Drive, hobbing.face),
    );
    let (cuts, drive) = (cuts?, drive?);

    let axial = axial_section(&design, specs[0], &screw)?;
    let needed_length = drive.as_ref().map_or(0.0, |flank| {
        needed_length(&hobbing, flank, axial.tip_height())
    });
    let usual = (PI * design.module * (4.5 + 0.02 * f64::from(specs[1].teeth)))
        .max(needed_length + 2.0 * specs[0].body.edge_chamfer);
    let digit = 10f64.powf(design.module.log10().floor() - 1.0);
    let worm = threaded(
        specs[0],
        &screw,
        hand,
        axial,
        design.worm.length.unwrap_or((usual / digit).ceil() * digit),
    );
    let wheel = lofted(&design, specs[1], &hobbing, &cuts)?;
    let root = wheel.slicing.meridian(wheel.root.at(0.5)).x;
    let blanks = [
        Blank::under(specs[0], Member::Pinion, &worm)?,
        Blank::on_shaft(&specs[1].body, Member::Wheel, hobbing.face, [root; 2])?,
    ];
    let mut made = WormPair {
        design: &design,
        screw,
        worm,
        wheel,
        blanks,
        hobbing,
        cuts,
        needed_length,
    };
    findings.checks.extend(made.checks(specs[1]));
    made.describe(findings)?;

    let pair = made.in_mesh(drive, hand);
    let (pairs, pose) = (
        Vec::from_iter(
            (!findings.is_lost())
                .then(|| pair.run(made.hobbing.face, findings))
                .transpose()?,
        ),
        pair.pinion_pose(),
    );
    let WormPair {
        worm,
        wheel,
        blanks,
        ..
    } = made;
    let parts = vec![
        Part {
            member: Member::Pinion,
            noun: Some("worm"),
            blank: blanks[0],
            teeth: Teeth::Swept(Box::new(worm)),
            placing: Placing { pose, sense: 1.0 },
        },
        Part {
            member: Member::Wheel,
            noun: Some("worm wheel"),
            blank: blanks[1],
            teeth: Teeth::Lofted(Box::new(wheel)),
            placing: Placing {
                sense: -1.0,
                ..Placing::alone()
            },
        },
    ];
    Ok(Model::new(design, parts, pairs))
}

fn screw(design: &Design, [worm, wheel]: [&GearSpec; 2]) -> Result<Screw> {
    let (profile, module) = (&design.profile, design.module);
    if !matches!(profile.shape, Shape::Straight)
        || profile.pressure_angles[0] != profile.pressure_angles[1]
    {
        let key = if matches!(profile.shape, Shape::Straight) {
            "profile.coast_pressure_angle"
        } else {
            "profile.shape"
        };
        return Err(Error::at(
            key,
            format!("{key} is given, but both flanks of a worm have one of its four forms"),
        )
        .with_hint("take it out, and choose worm.form"));
    }
    let of_the_distance = match (design.centre_distance, wheel.shift) {
        (Some(distance), Shift::Given(shift)) => {
            Some(2.0 * distance - module * (f64::from(wheel.teeth) + 2.0 * shift))
        }
        _ => None,
    };
    let diameter = design.worm.diameter.or(of_the_distance).ok_or_else(|| {
        Error::at("worm.diameter", "`worm.diameter` is missing")
            .with_hint(format!(
                "add a [worm] table with `diameter = {}`",
                10.0 * module
            ))
            .of_the_keys()
    })?;
    let screw = Screw {
        form: design.worm.form,
        starts: worm.teeth,
        module,
        radius: 0.5 * diameter,
        pressure_angle: profile.pressure_angles[0],
    };
    if diameter > 0.0 && screw.lead_angle() <= STEEPEST_LEAD.to_radians() {
        return Ok(screw);
    }
    let key = if design.worm.diameter.is_some() {
        "worm.diameter"
    } else {
        "centre_distance"
    };
    let message = format!(
        "this {key} gives a worm of {} starts a lead angle of over {STEEPEST_LEAD} degrees",
        worm.teeth
    );
    Err(Error::at(key, message)
        .with_hint("use a larger one or fewer starts, or kind = \"crossed\""))
}

/// The wheel's shift in modules: as it is given, or for the centre distance, or against undercut.
fn shift(
    design: &Design,
    wheel: &GearSpec,
    worm: &Screw,
    hob_for: &impl Fn(f64) -> Result<Hobbing>,
) -> Result<f64> {
    let unshifted = worm.radius + 0.5 * design.module * f64::from(wheel.teeth);
    let is_clear = |shift: f64| {
        let Some(hobbing) = unless_refused(hob_for(shift))? else {
            return Ok(false);
        };
        let undercut = try_find_map(spaced(0.0, hobbing.face[1], STEPS / 2), |z| {
            Ok(hobbing.cut(z)?.map_or(Some(0.0), |cut| cut.undercut))
        })?;
        Ok(undercut.is_none())
    };
    let (key, shift) = match (wheel.shift, design.centre_distance) {
        (Shift::Given(shift), Some(distance))
            if (unshifted + shift * design.module - distance).abs()
                > crate::pair::NOISE * design.module =>
        {
            let message = format!(
                "centre_distance = {distance}, but the wheel is hobbed for {:.4}",
                unshifted + shift * design.module
            );
            return Err(Error::at("centre_distance", message)
                .with_hint("set wheel.shift = \"auto\", or leave out this or worm.diameter"));
        }
        (Shift::Given(shift), _) => ("wheel.shift", shift),
        (Shift::Auto, Some(distance)) => {
            ("centre_distance", (distance - unshifted) / design.module)
        }
        // Where no shift avoids it the wheel is left unshifted, and its undercut is reported.
        (Shift::Auto, None) if is_clear(0.0)? || !is_clear(MOST_AUTO_SHIFT)? => return Ok(0.0),
        (Shift::Auto, None) => {
            return Ok(
                (1e3 * try_last_that_holds(is_clear, MOST_AUTO_SHIFT, 0.0, 11)?).ceil() / 1e3,
            );
        }
    };
    if shift.abs() > MOST_SHIFT {
        let message = format!("this {key} shifts the wheel by {shift:.3} modules");
        return Err(Error::at(key, message).with_hint(format!(
            "keep that within {MOST_SHIFT}; unshifted, the centre distance is {unshifted:.3}"
        )));
    }
    Ok(shift)
}

/// The worm's thread, thinned by all of the backlash.
fn axial_section(design: &Design, spec: &GearSpec, screw: &Screw) -> Result<Tooth> {
    let ([dedendum, addendum], radius, key) = hobbing::depths(design, spec, "pinion");
    let side = screw
        .side([-dedendum, addendum])?
        .thinned(0.5 * (design.backlash - spec.thickness_allowance / screw.lead_angle().cos()));
    let sharp = Tooth::new(screw.frame(), side, None, addendum)
        .filter(|tooth| tooth.tip != Tip::Severed && tooth.tip_height() > 0.0)
        .ok_or_else(|| {
            Error::at(
                "backlash",
                format!("backlash = {} leaves the worm no thread", design.backlash),
            )
            .with_hint(format!(
                "a usual backlash at this module is {:.3} mm",
                0.04 * design.module
            ))
        })?;
    Ok(sharp
        .with_root_fillets(sharp.root_height(), radius, &key, design.module)?
        .0)
}

/// The worm as the helical gear that it is.
fn threaded(spec: &GearSpec, screw: &Screw, hand: f64, axial: Tooth, length: f64) -> Swept {
    let (frame, widening) = (
        Frame::external(TAU * screw.radius / f64::from(screw.starts), screw.starts),
        screw.radius / screw.advance(),
    );
    let transverse = move |point: ProfilePoint| {
        let MovingPoint {
            across,
            height,
            normal,
        } = point.moving::<1>(Centrode::LINE);
        let stretch = (height * frame.centrode.curvature + 1.0) * widening;
        MovingPoint {
            across: across * widening,
            height,
            normal: [normal[0], normal[1] * stretch],
        }
        .point(frame.centrode, [1.0])
    };
    let straight = Swept::straight(
        axial.mapped(frame, transverse),
        screw.normal_module(),
        length,
        spec.body.edge_chamfer,
    );
    Swept {
        helix: hand * (FRAC_PI_2 - screw.lead_angle()),
        thread: Some(Thread { axial }),
        ..straight
    }
}

/// The even sections of the wheel, and then one at each end of its throat.
fn sections(hobbing: &Hobbing) -> Result<Vec<(f64, Cut)>> {
    let planes = spaced(hobbing.face[0], hobbing.face[1], STEPS)
        .chain([hobbing.throat.from.x, hobbing.throat.to.x]);
    let cut = |z: f64| {
        let refusal = || {
            Error::at(
                "face_width",
                format!("the hob leaves nothing of the wheel's teeth at z = {z:.3}"),
            )
            .with_hint("use a narrower face, or more teeth")
        };
        Ok((z, hobbing.cut(z)?.ok_or_else(refusal)?))
    };
    planes.map(cut).collect()
}

fn lofted(
    design: &Design,
    spec: &GearSpec,
    hobbing: &Arc<Hobbing>,
    cuts: &[(f64, Cut)],
) -> Result<Lofted> {
    let ([first, last], throat, module) = (hobbing.face, hobbing.throat, design.module);
    let levels = |z: f64| hobbing.motion(Flank::Drive, z).levels(&hobbing.tool.tooth);
    if levels(throat.to.x)[1] < throat.to.y {
        let message = format!(
            "the root of a hob that is worm.hob_oversize = {} larger cuts into the throat",
            design.worm.hob_oversize
        );
        return Err(Error::at("worm.hob_oversize", message)
            .with_hint("use a smaller one, or a smaller wheel.tip_diameter"));
    }
    let (end, middle) = (levels(last)[0], levels(0.0)[0]);
    // A chamfer lies on the outside, beside the throat.
    fit_edge_chamfer(
        Member::Wheel,
        spec.body.edge_chamfer,
        [throat.to.y - end, 2.0 * (last - throat.to.x)],
        module,
    )?;
    Ok(Lofted {
        slicing: hobbing.slicing,
        count: spec.teeth,
        module,
        stations: hobbing.face,
        root: profile::Arc {
            from: Point::new(first, end),
            to: Point::new(last, end),
            bulge: (end - middle) / last,
        },
        top: throat,
        chamfer: spec.body.edge_chamfer,
        thinning: 0.0,
        has_a_generated_root: hobbing.hob.swivel.0 != 0.0,
        has_straight_feet: false,
        passes: vec![hobbing.clone()],
        samples: cuts[..=STEPS]
            .iter()
            .map(|(z, cut)| (*z, cut.tooth.clone()))
            .collect(),
        tight_fillets: Vec::new(),
        undercut_limit: None,
        pointing_limit: None,
        pitch_station: 0.0,
        addendum: (throat.at(0.5).y - hobbing.tool.datum) / module,
        known: Arc::default(),
        shop: figures::for_the_shop(design),
    })
}

/// Twice the farthest from the line of centres that the hob touches the `flank`, where a thread `addendum` high does too.
fn needed_length(hobbing: &Hobbing, flank: &WorkingFlank, addendum: f64) -> f64 {
    let places = spaced(0.0, 1.0, 8).flat_map(|u| spaced(0.0, 1.0, 200).map(move |v| [u, v]));
    let along = places
        .filter(|&[_, v]| flank.origin([1.0, v]).1 < addendum)
        .map(|at| {
            let (z, height) = flank.origin(at);
            hobbing
                .motion(Flank::Drive, z)
                .in_space(&flank.tool().at_height(height.min(addendum)))
                .0
                .y
                .abs()
        });
    2.0 * along.fold(0.0, f64::max)
}

impl WormPair<'_> {
    fn in_mesh(&self, drive: Option<WorkingFlank>, hand: f64) -> ScrewPair<'_> {
        let (wheel, screw, hob) = (&self.wheel, &self.screw, self.hobbing.hob);
        let radii = [
            screw.radius + self.hobbing.tool.datum,
            wheel.slicing.origin.x,
        ];
        let lead_angle = screw.advance().atan2(radii[0]);
        let pitch_point = PitchPoint {
            radii,
            helices: [FRAC_PI_2 - lead_angle, lead_angle].map(|angle| hand * angle),
            pressure_angle: screw.pressure_angle,
            z: 0.0,
            friction: running::friction(self.design),
        };
        let as_a_hob = HobSetting {
            radius: screw.radius,
            pitch: screw.frame().pitch,
            advance: hand * screw.advance(),
            distance: pitch_point.centre_distance(),
            swivel: (0.0, 1.0),
            rolling: radii[1],
            ..hob
        };
        let along = |line: profile::Arc| {
            spaced(0.0, 1.0, 40)
                .map(|t| wheel.slicing.meridian(line.at(t)))
                .collect()
        };
        ScrewPair {
            design: self.design,
            pinion: &self.worm,
            pitch_point,
            teeth: wheel.count,
            slicing: wheel.slicing,
            flanks: drive.map(|drive| [drive.clone(), drive.turned_over()]),
            levels: [along(wheel.root), along(wheel.top)],
            wheel: ScrewWheel::Hobbed {
                thread: Box::new(ThreadInAPlane {
                    hob: as_a_hob,
                    ..self.hobbing.thread()
                }),
                hob: &self.hobbing.tool,
                needed_length: self.needed_length,
            },
        }
    }
}
