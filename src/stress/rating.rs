//! Brings the methods together: the stresses in service, beside what the materials bear.

use super::duty::Duty;
use super::factors::Factors;
use super::hertz::Elastic;
use super::loaded::{ElasticMesh, Loaded};
use super::peak::LocalPeak;
use super::rated::{Rated, Reading, Readings};
use super::strength::Service;
use super::verdict::{Case, Damage};
use super::{iso, loss, novikov, plastic, scope};
use crate::check::Check;
use crate::error::Result;
use crate::figures::{MaterialFigures, Method, StressFigures};
use crate::work;

/// Fills in the rating's figures. Returns the loaded contact at the nominal load, and the checks.
pub fn rate(duty: &Duty, figures: &mut StressFigures) -> Result<(Option<Loaded>, Vec<Check>)> {
    let (own_mesh, mut factors) = (ElasticMesh::new(duty)?, Factors::new(duty.load));
    // A thin rim has a factor of its own, so the rating's solutions are of solid gears.
    let is_thin = own_mesh.as_ref().is_some_and(ElasticMesh::has_a_thin_rim);
    let made_solid = if is_thin {
        ElasticMesh::solid(duty)?
    } else {
        None
    };
    let mesh = if is_thin { &made_solid } else { &own_mesh };
    let (nominal, rated) = work::join(
        || own_mesh.as_ref().map_or(Ok(None), |mesh| mesh.solve(1.0)),
        || Rated::new(duty, mesh.as_ref(), &mut factors),
    );
    let (nominal, rated) = (nominal?, rated?);
    let (loaded, solid) = (nominal.as_ref(), nominal.as_ref().filter(|_| !is_thin));
    let in_service = match (
        mesh,
        rated.as_ref().map(|rated| rated.iso.load_factors.service),
        solid,
    ) {
        (_, Some(1.0), Some(nominal)) => Some(nominal.clone()),
        (Some(mesh), Some(factor), _) if duty.is_crowded() => mesh.solve(factor)?,
        (Some(mesh), Some(factor), _) => mesh.solve_the_flanks(factor)?,
        _ => None,
    };
    let peak = in_service
        .as_ref()
        .zip(rated.as_ref())
        .map(|(loaded, rated)| LocalPeak::new(duty, loaded, rated));
    let readings = worst_readings(duty, mesh.as_ref(), rated.as_ref(), peak.as_ref())?;

    loss::fill_in(
        duty,
        loaded,
        rated.as_ref().map(|rated| rated.iso.contact_ratio),
        &mut factors,
        figures,
    );
    let mut checks = plastic::temperatures(duty, &mut factors, figures);
    let strengths = [0, 1].map(|own| strengths(duty, own, rated.as_ref(), &mut factors, figures));
    for damage in [Damage::Pitting, Damage::Breakage] {
        for own in 0..2 {
            let reading = readings.map(|gears| damage.pick(gears[own].contact, gears[own].root));
            let case = Case {
                duty,
                own,
                damage,
                reading,
                strength: strengths[own][damage as usize],
                loaded,
            };
            checks.push(case.check());
            case.fill_in(figures.verdict.entry(duty.member(own)));
        }
    }
    checks.extend(
        peak.as_ref()
            .and_then(|peak| peak.check(strengths.map(|[contact, _]| contact))),
    );
    let unsolved = in_service
        .iter()
        .map(|loaded| loaded.unsolved)
        .chain(rated.iter().map(|rated| rated.unsolved))
        .fold(0, usize::max);
    checks.extend(scope::checks(
        duty,
        loaded,
        rated.as_ref().map(|rated| &rated.iso),
        unsolved,
    ));

    figures.peak_in_service = peak.and_then(|peak| peak.pressure());
    figures.resonance_ratio = rated
        .as_ref()
        .and_then(|rated| Some(rated.iso.dynamics?.resonance_ratio));
    let covered = match (iso::other_shape(duty), &rated) {
        (None, Some(rated)) => rated.iso.outside.clone().map_or(Ok(&rated.iso), Err),
        (why, _) => Err(why.unwrap_or("these teeth hardly mesh".into())),
    };
    if let Some(rating) = figures.if_it_applies(Method::Iso, covered) {
        rating.fill_in(duty, strengths, figures);
    }
    figures.standard_pair = rated.and_then(|rated| rated.stand_in);
    if duty.model.design.profile.novikov().is_some() {
        figures.novikov =
            figures.if_it_applies(Method::Novikov, novikov::figures(duty, &mut factors));
    }
    figures.record = factors.record;
    Ok((nominal, checks))
}

/// An error of mounting may not be there, so a pair is never rated better with it than without. And a root is held
/// to the load that crowning or a tilt crowds onto it.
fn worst_readings<'a>(
    duty: &Duty<'a>,
    mesh: Option<&ElasticMesh<'a>>,
    rated: Option<&Rated>,
    peak: Option<&LocalPeak>,
) -> Result<Option<[Readings; 2]>> {
    let Some(mut gears) = rated.and_then(|rated| rated.gears) else {
        return Ok(None);
    };
    let raise = |known: &mut Reading, other: Reading| {
        if other.stress > known.stress {
            *known = other;
        }
    };
    if let Some(designed) = duty.as_designed() {
        let rated = Rated::new(&designed, mesh, &mut Factors::new(duty.load))?;
        for (known, other) in gears
            .iter_mut()
            .zip(rated.and_then(|rated| rated.gears).into_iter().flatten())
        {
            raise(&mut known.contact, other.contact);
            raise(&mut known.root, other.root);
        }
    }
    for (known, crowded) in gears
        .iter_mut()
        .zip(peak.and_then(|peak| peak.crowded).into_iter().flatten())
    {
        raise(&mut known.root, crowded.root);
    }
    Ok(Some(gears))
}

/// What one gear's flank and root bear, MPa.
fn strengths(
    duty: &Duty,
    own: usize,
    rated: Option<&Rated>,
    factors: &mut Factors,
    figures: &mut StressFigures,
) -> [Option<f64>; 2] {
    let service = Service::new(duty, own, factors);
    figures.material.set(
        duty.member(own),
        material(duty, own, service.cycles(), factors),
    );
    let root = match duty.material(own).is_plastic() {
        true => Some(plastic::root_strength(
            duty,
            own,
            service.cycles(),
            factors,
            figures,
        )),
        false => rated.and_then(|rated| service.bending(rated.iso.gears[own].root.notch, factors)),
    };
    [service.contact(factors), root]
}

fn material(
    duty: &Duty,
    own: usize,
    cycles: Option<f64>,
    factors: &mut Factors,
) -> MaterialFigures {
    let (material, member) = (duty.material(own), Some(duty.member(own)));
    MaterialFigures {
        preset: material.preset.map(|preset| preset.name),
        source: material.preset.map(|preset| preset.source.to_owned()),
        elastic_modulus: factors.input(
            member,
            "elastic_modulus",
            material.elastic_modulus,
            Elastic::STEEL.modulus,
        ),
        poisson: factors.input(member, "poisson", material.poisson, Elastic::STEEL.poisson),
        hardness: material.hardness,
        contact_limit: material.contact_limit,
        bending_limit: material.bending_limit,
        load_cycles: cycles.map(f64::round),
    }
}
