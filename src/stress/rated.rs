//! The stresses in service that a pair is rated on.
//!
//! An endurance limit belongs to the method that it was measured with, which is ISO 6336's. So every pair is rated
//! on that standard's stress: its own, or that of the nearest standard pair, scaled by the ratio of the two
//! numerical solutions. The ratio is 1 at the edge of the standard's range, so no figure jumps there.

use super::duty::Duty;
use super::factors::Factors;
use super::iso::{self, Involutes, PRESSURE_ANGLES, Rating, STEEPEST_HELIX};
use super::loaded::{ElasticMesh, Loaded};
use crate::check::Member;
use crate::error::{Result, unless_refused};
use crate::figures::{Findings, Keyed, StandardGearFigures, StandardPairFigures};
use crate::kinds;
use crate::model::Model;
use crate::numeric::root_within;
use crate::spec::load::Effort;
use crate::work;

/// A stress in service, MPa, and how it was found.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub method: &'static str,
    pub stress: f64,
}

/// One gear's.
#[derive(Clone, Copy, Debug)]
pub struct Readings {
    pub contact: Reading,
    pub root: Reading,
}

pub struct Rated {
    /// Of the pair itself, or of the one that stands in for it.
    pub iso: Rating,
    pub stand_in: Option<StandardPairFigures>,
    /// `None` if the pair needs a stand-in, and one of the two has no numerical solution.
    pub gears: Option<[Readings; 2]>,
    /// The pair under all its load factors, wherever that was needed. On parallel axes it has no crowning or tilt.
    pub even: Option<Loaded>,
    /// The most phases that are missing from that, or from the stand-in's solution.
    pub unsolved: usize,
}

pub const STANDARD: &str = "ISO 6336";
const CARRIED_ON: &str = "ISO 6336's formulas, carried past their range";
pub const SCALED: &str = "the nearest standard pair, scaled";
const PLASTIC: &str = "VDI 2736";

impl Rated {
    /// `mesh` is the pair's, on solid gears. `None` if no standard pair of this size meshes.
    pub fn new<'a>(
        duty: &Duty<'a>,
        mesh: Option<&ElasticMesh<'a>>,
        factors: &mut Factors,
    ) -> Result<Option<Self>> {
        let needs_a_stand_in = iso::other_shape(duty).is_some();
        let model = if needs_a_stand_in {
            nearest_standard(duty)?
        } else {
            None
        };
        let stand_in = model.as_ref().map(first_duty).transpose()?.flatten();
        let standard = stand_in.as_ref().or((!needs_a_stand_in).then_some(duty));
        let Some(pair) = standard.and_then(|standard| Involutes::new(standard, duty)) else {
            return Ok(None);
        };
        let iso = pair.rate(factors)?;

        // Both are solved under the load that the standard's stress is for, since a point's pressure grows more
        // slowly with the load than a line's.
        let growth = iso.load_factors.service * iso.load_factors.uneven[0];
        let even = || match mesh.filter(|_| needs_a_stand_in || duty.is_crowded()) {
            None => Ok(None),
            Some(mesh) if duty.planar().is_none() => mesh.solve(growth),
            Some(mesh) => solved(
                mesh.mounted_as(&Duty {
                    has_lead_gap: false,
                    ..*duty
                })?,
                growth,
            ),
        };
        let of_the_stand_in = || match &stand_in {
            None => Ok(None),
            Some(standard) => solved(ElasticMesh::solid(standard)?, growth),
        };
        let (standard, even) = work::join(of_the_stand_in, even);
        let (even, standard) = (even?, standard?);
        let solutions = even.iter().chain(&standard);
        let unsolved = solutions.map(|loaded| loaded.unsolved).fold(0, usize::max);
        let scales = match &stand_in {
            None => Some([[1.0; 2]; 2]),
            Some(_) => (even.as_ref().zip(standard))
                .and_then(|(own, standard)| scales([own, &standard], &iso)),
        };
        let gears = scales.map(|scales| {
            [0, 1].map(|own| readings(duty, &iso, own, scales[own], needs_a_stand_in))
        });
        let stand_in = stand_in
            .zip(scales)
            .map(|(standard, scales)| stand_in_figures(&standard, duty, &iso, scales));
        Ok(Some(Self {
            iso,
            stand_in,
            gears,
            even,
            unsolved,
        }))
    }
}

impl Loaded {
    /// For each gear: its contact stress and its root stress, over those of an `other` solution.
    pub fn over(&self, other: &Self) -> Option<[[f64; 2]; 2]> {
        let contact = self.rated_pressure()? / other.rated_pressure()?;
        let root = |own: usize| Some(self.roots[own]?.stress / other.roots[own]?.stress);
        Some([[contact, root(0)?], [contact, root(1)?]])
    }
}

/// The ratios of a pair's `own` solution to its `standard` pair's.
///
/// A standard wheel has less stress than its pinion, since it is rated away from the pinion's sharp foot. It loses that
/// advantage as far as the pair's own peak lies on the wheel's side of the pitch point too.
fn scales([own, standard]: [&Loaded; 2], iso: &Rating) -> Option<[[f64; 2]; 2]> {
    let (mut scales, worst) = (
        own.over(standard)?,
        iso.gears[0].sigma_h.max(iso.gears[1].sigma_h),
    );
    for (gear, [contact, _]) in scales.iter_mut().enumerate() {
        let less_spared =
            own.share_of_the_middle(gear) / standard.share_of_the_middle(gear).max(f64::EPSILON);
        *contact *= less_spared.min(worst / iso.gears[gear].sigma_h).max(1.0);
    }
    Some(scales)
}

fn solved(mesh: Option<ElasticMesh>, factor: f64) -> Result<Option<Loaded>> {
    mesh.map_or(Ok(None), |mesh| mesh.solve(factor))
}

pub fn first_duty(model: &Model) -> Result<Option<Duty<'_>>> {
    model
        .pairs
        .first()
        .map_or(Ok(None), |pair| Duty::new(model, pair))
}

fn readings(
    duty: &Duty,
    iso: &Rating,
    own: usize,
    [contact, root]: [f64; 2],
    is_scaled: bool,
) -> Readings {
    let gear = &iso.gears[own];
    let method = |is_covered: bool| match (is_scaled, is_covered && iso.outside.is_none()) {
        (true, _) => SCALED,
        (false, true) => STANDARD,
        (false, false) => CARRIED_ON,
    };
    // A plastic tooth gives way so far that errors of making do not count, so it takes only the factors that are given.
    let given = [
        "application_factor",
        "k_gamma",
        "k_v",
        "k_f_beta",
        "k_f_alpha",
    ]
    .map(|key| {
        duty.load
            .given(key, Member::Pinion)
            .or(duty.load.assumed(key, None))
    });
    Readings {
        contact: Reading {
            method: method(true),
            stress: contact * gear.sigma_h,
        },
        root: match duty.material(own).is_plastic() {
            true => Reading {
                method: PLASTIC,
                stress: root * gear.root.in_plastic * given.into_iter().flatten().product::<f64>(),
            },
            false => Reading {
                method: method(gear.root.outside.is_none()),
                stress: root * gear.sigma_f,
            },
        },
    }
}

/// The first of the standard pairs near this one that can be made and meshes. It has the same tangential force
/// and the same speed of its pitch line.
fn nearest_standard(duty: &Duty) -> Result<Option<Model>> {
    let (profile, [least, most]) = (
        &duty.model.design.profile,
        PRESSURE_ANGLES.map(f64::to_radians),
    );
    let angle = match profile.is_involute() {
        true => profile.pressure_angles[0],
        false => (duty.nominal.lever / (duty.radius() * duty.helix.cos()))
            .min(1.0)
            .acos(),
    };
    let helix = duty
        .helix
        .abs()
        .min(STEEPEST_HELIX.to_radians())
        .copysign(duty.helix);

    // At the distance that is designed, so that an error of it shows in the ratio alone.
    let offset = duty
        .pair
        .planar
        .as_ref()
        .map(|planar| planar.designed.motion.offset);
    for mut design in kinds::standard_pairs(duty.model, angle.clamp(least, most), helix, offset) {
        let teeth = design
            .gear(duty.member(0))
            .map_or(duty.frame.teeth, |pinion| pinion.teeth);
        let size =
            design.pitch() * f64::from(teeth) / (duty.frame.pitch * f64::from(duty.frame.teeth));
        for load in design.load.iter_mut() {
            (load.effort, load.speed) = (
                Effort::Torque(size * duty.torque),
                load.speed.map(|rpm| rpm / size),
            );
        }
        let Some(model) = unless_refused(kinds::model(design, &mut Findings::default()))? else {
            continue;
        };
        if first_duty(&model)?
            .is_some_and(|standard| Involutes::new(&standard, &standard).is_some())
        {
            return on_the_same_side_of_two(duty, model).map(Some);
        }
    }
    Ok(None)
}

/// The `standard` pair, with shorter teeth if its contact ratio is 2 or more while the pair's own is less.
///
/// ISO 6336 rates another point of the flank from a ratio of 2 up, where its stress may be half as high again. That step
/// belongs where the pair's own ratio passes 2.
fn on_the_same_side_of_two(duty: &Duty, standard: Model) -> Result<Model> {
    /// Just under 2, and the part of half a module to which the addenda are found.
    const MOST: f64 = 1.998;
    const FOUND: f64 = 3e-4;
    let excess = |model: &Model| -> Result<f64> {
        let ratio = first_duty(model)?
            .and_then(|standard| Some(Involutes::new(&standard, &standard)?.whole_contact_ratio()));
        Ok(ratio.unwrap_or(0.0) - MOST)
    };
    let too_long = excess(&standard)?;
    if too_long <= 0.0
        || duty
            .planar()
            .is_none_or(|mesh| mesh.path().contact_ratio() >= 2.0)
    {
        return Ok(standard);
    }
    let shortened = |part: f64| {
        let mut design = standard.design.clone();
        for (gear, made) in design.gears.iter_mut().flatten().zip(&standard.parts) {
            gear.addendum = Some(made.addendum(design.module) - part);
        }
        kinds::model(design, &mut Findings::default())
    };
    let short = (
        0.5,
        unless_refused(shortened(0.5))?.map_or(Ok(too_long), |model| excess(&model))?,
    );
    if short.1 >= 0.0 {
        return Ok(standard);
    }
    shortened(root_within(
        |part| excess(&shortened(part)?),
        (0.0, too_long),
        short,
        FOUND,
    )?)
}

fn stand_in_figures(
    standard: &Duty,
    duty: &Duty,
    iso: &Rating,
    scales: [[f64; 2]; 2],
) -> StandardPairFigures {
    let gear = |own: usize| {
        let ([contact_scale, root_scale], rated) = (scales[own], &iso.gears[own]);
        (
            duty.member(own),
            StandardGearFigures {
                sigma_h: rated.sigma_h,
                sigma_f: rated.sigma_f,
                contact_scale,
                root_scale,
            },
        )
    };
    StandardPairFigures {
        pressure_angle: standard.model.design.profile.pressure_angles[0].to_degrees(),
        helix_angle: standard.helix.to_degrees(),
        contact_ratio: iso.contact_ratio,
        gears: Keyed([0, 1].map(gear).into()),
    }
}
