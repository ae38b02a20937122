//! Brings the methods together: each one's stress in service, beside what the materials bear.

use super::along_path::AlongPath;
use super::duty::{Duty, Gearing};
use super::factors::{Factors, LoadFactors};
use super::hertz::Elastic;
use super::iso::{Involutes, Rating};
use super::loaded::Loaded;
use super::novikov;
use super::popov_kairov::Patch;
use super::strength::Service;
use super::verdict::{Case, Failure, Reading, STANDARD};
use crate::check::{Findings, Member};
use crate::profile::Flank;
use serde_json::{Value, json};

/// What the methods found at the nominal load.
struct Methods<'a> {
    duty: &'a Duty<'a>,
    along: &'a AlongPath,
    loaded: Option<&'a Loaded>,
    patch: Option<Patch>,
    iso: Option<&'a Rating>,
    load_factors: LoadFactors,
}

/// The checks, and the keys under `stress` of the formula methods, the factors and the verdict.
/// `twin_factors` are those of the involute twin.
pub fn findings(
    duty: &Duty,
    along: &AlongPath,
    loaded: Option<&Loaded>,
    twin_factors: Option<LoadFactors>,
) -> Findings {
    let (mut findings, mut factors) = (Findings::default(), Factors::new(duty.load));
    let patch = Patch::new(duty);
    if let Some(patch) = &patch {
        findings.add_figures(method("popov_kairov", patch.clone().map(|patch| patch.figures())));
    }
    let iso = Involutes::new(duty).map(|pair| pair.rate(&mut factors));
    let load_factors = match &iso {
        Ok(rating) => rating.load_factors,
        Err(_) if duty.model.design.profile.novikov().is_some() => {
            let dynamic = novikov::dynamic_factor(duty, &mut factors).transpose();
            let k_v = dynamic.clone().ok().flatten();
            let used = factors.factor(None, "k_v", k_v);
            findings.add_figures(method("novikov", dynamic.and_then(|_| novikov::figures(duty, used, &mut factors))));
            factors.without_a_standard(k_v)
        }
        Err(_) => factors.without_a_standard(None),
    };
    let strengths = Member::BOTH.map(|member| {
        let service = Service::new(duty, member, &mut factors);
        findings.add_figures(material(duty, member, service.cycles(), &mut factors));
        let notch = iso.as_ref().ok().and_then(|iso| iso.gears[member.index()].notch());
        [service.contact(&mut factors), service.bending(notch, &mut factors)]
    });
    findings.add_figures(match &iso {
        Ok(rating) => rating.figures(strengths),
        Err(why) => method("iso6336", Err(why.clone())),
    });

    let methods =
        Methods { duty, along, loaded, patch: patch.and_then(Result::ok), iso: iso.as_ref().ok(), load_factors };
    for failure in [Failure::Pitting, Failure::Breakage] {
        for member in Member::BOTH {
            let own = member.index();
            let readings = if failure == Failure::Pitting { methods.contact(own) } else { methods.root(own) };
            let strength = strengths[own][failure as usize];
            let case = Case { duty, member, failure, readings, strength, load_factors, twin_factors, loaded };
            findings.add(Findings { checks: vec![case.check()], figures: case.figures() });
        }
    }
    findings.add_figures(factors.figures());
    findings
}

/// A method's figures under its name, or why it does not apply.
pub fn method(name: &str, figures: Result<Value, String>) -> Value {
    figures.map_or_else(|why| json!({ "not_applicable": { name: why } }), |figures| json!({ name: figures }))
}

fn material(duty: &Duty, member: Member, cycles: Option<f64>, factors: &mut Factors) -> Value {
    let (material, own) = (&duty.load.materials[member.index()], Some(member));
    json!({ "material": { member.name(): {
        "preset": material.preset.map(|preset| preset.name),
        "source": material.preset.map(|preset| format!("ISO 6336-5:2016 table 1 ({}; quality MQ)", preset.source)),
        "elastic_modulus": factors.input(own, "elastic_modulus", material.elastic_modulus, Elastic::STEEL.modulus),
        "poisson": factors.input(own, "poisson", material.poisson, Elastic::STEEL.poisson),
        "hardness": material.hardness,
        "contact_limit": material.contact_limit,
        "bending_limit": material.bending_limit,
        "load_cycles": cycles.map(f64::round),
    }}})
}

impl Methods<'_> {
    /// The factor on the load. The standard's factors for uneven loading stand in for what the
    /// other methods solve, so they apply to those only where the standard gives no figure.
    fn growth(&self, failure: Failure, has_iso: bool) -> f64 {
        self.load_factors.service * if has_iso { 1.0 } else { self.load_factors.uneven[failure as usize] }
    }

    fn contact(&self, own: usize) -> Vec<Reading> {
        let growth = self.growth(Failure::Pitting, self.iso.is_some());
        let at_pitch = Some(self.duty.nominal.heights[own]);
        // Relieved teeth do not share the force evenly.
        let shares_evenly = match self.duty.gearing {
            Gearing::Cylindrical { mesh, .. } => mesh.flanks(Flank::Drive).is_conjugate() || self.loaded.is_none(),
            Gearing::Face { .. } => true,
        };
        let line = self.along.line.filter(|_| shares_evenly);
        let peak = self.loaded.map(|loaded| loaded.peak).filter(|peak| peak.pressure > 0.0);
        let is_point = self.along.shared_ellipse().is_some() && self.along.line.is_none();
        let readings = [
            ("Hertz along the path", line.map(|line| line.0 * growth.sqrt()), line.map(|line| line.1[own])),
            ("the Hertz ellipse", self.along.shared_ellipse().map(|stress| stress * growth.cbrt()), at_pitch),
            ("Popov-Kairov", self.patch.map(|patch| patch.stress * growth.cbrt()), at_pitch),
            (
                "the loaded contact",
                peak.map(|peak| peak.pressure * if is_point { growth.cbrt() } else { growth.sqrt() }),
                peak.map(|peak| peak.heights[own]),
            ),
            (STANDARD, self.iso.map(|iso| iso.gears[own].sigma_h), at_pitch),
        ];
        readings.into_iter().filter_map(reading).collect()
    }

    fn root(&self, own: usize) -> Vec<Reading> {
        let (iso, peak) =
            (self.iso.and_then(|iso| iso.gears[own].sigma_f), self.loaded.and_then(|loaded| loaded.roots[own]));
        let (growth, height) = (self.growth(Failure::Breakage, iso.is_some()), peak.map(|peak| peak.height));
        let readings =
            [("the elastic solution", peak.map(|peak| peak.stress * growth), height), (STANDARD, iso, height)];
        readings.into_iter().filter_map(reading).collect()
    }
}

fn reading((method, stress, height): (&'static str, Option<f64>, Option<f64>)) -> Option<Reading> {
    Some(Reading { method, stress: stress.filter(|stress| stress.is_finite())?, height })
}
