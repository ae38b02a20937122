//! The figures of one pair under its load. `docs/stress.md` explains each.

use super::{ByMember, Keyed};
use crate::check::Member;
use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;
use std::fmt;

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct StressFigures {
    pub torque: f64,
    pub normal_force: f64,
    pub forces: ForceFigures,
    /// Where the axes are not parallel: with the drive flanks loaded, and with the coast flanks.
    pub shaft_forces: ByMember<ForceFigures>,
    pub reverse_shaft_forces: ByMember<ForceFigures>,
    pub loss_factor: Option<f64>,
    pub friction: Option<f64>,
    pub efficiency: Option<f64>,
    pub power_loss: Option<f64>,
    pub temperature: Option<ByMember<TemperatureFigures>>,
    pub resonance_ratio: Option<f64>,
    pub hertz: HertzFigures,
    /// Why each method that was tried gives no figure.
    pub not_applicable: Keyed<Method, String>,
    #[serde(serialize_with = "roots_and_places")]
    pub root: ByMember<RootFigures>,
    pub loaded: Option<LoadedFigures>,
    pub popov_kairov: Option<PopovKairovFigures>,
    pub novikov: Option<NovikovStressFigures>,
    pub material: ByMember<MaterialFigures>,
    pub iso6336: Option<IsoFigures>,
    pub standard_pair: Option<StandardPairFigures>,
    pub verdict: ByMember<Safeties>,
    pub peak_in_service: Option<f64>,
    #[serde(flatten)]
    pub record: FactorRecord,
    pub involute_twin: Option<TwinFigures>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Iso,
    IsoRoot(Member),
    Ellipse,
    PopovKairov,
    Novikov,
    Twin,
    Loss,
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = match self {
            Self::Iso => "iso6336",
            Self::IsoRoot(member) => {
                return serializer.collect_str(&format_args!("iso6336_{member}_root"));
            }
            Self::Ellipse => "ellipse",
            Self::PopovKairov => "popov_kairov",
            Self::Novikov => "novikov",
            Self::Twin => "involute_twin",
            Self::Loss => "efficiency",
        };
        serializer.serialize_str(name)
    }
}

impl StressFigures {
    /// What a method found; or `None`, with a note of why it does not apply.
    pub fn if_it_applies<T>(&mut self, method: Method, found: Result<T, String>) -> Option<T> {
        found
            .map_err(|why| self.not_applicable.set(method, why))
            .ok()
    }
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct HertzFigures {
    pub pitch: Option<f64>,
    pub max: Option<f64>,
    pub cusp_radius: Option<f64>,
    pub ellipse: Option<f64>,
    pub semi_axes: Option<[f64; 2]>,
    pub ellipse_shared: Option<f64>,
    pub points: Option<u32>,
}

/// N, on the pinion at its working circle.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ForceFigures {
    pub tangential: f64,
    pub radial: f64,
    pub axial: f64,
}

/// Degrees C.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct TemperatureFigures {
    pub root: f64,
    pub flank: f64,
}

/// The pair that stands in for one which ISO 6336 does not cover.
#[derive(Clone, Debug, Serialize)]
pub struct StandardPairFigures {
    pub pressure_angle: f64,
    pub helix_angle: f64,
    pub contact_ratio: f64,
    #[serde(flatten)]
    pub gears: ByMember<StandardGearFigures>,
}

/// Its stresses in service, and the rated pair's over them.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct StandardGearFigures {
    pub sigma_h: f64,
    pub sigma_f: f64,
    pub contact_scale: f64,
    pub root_scale: f64,
}

#[derive(Clone, Debug)]
pub struct RootFigures {
    pub stress: f64,
    pub at: PlaceFigures,
}

/// Each part's stress stands under its name, and the place under `<name>_at`.
fn roots_and_places<S: Serializer>(
    roots: &ByMember<RootFigures>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    use serde::ser::SerializeMap;
    let mut table = serializer.serialize_map(None)?;
    roots
        .0
        .iter()
        .try_for_each(|(member, root)| table.serialize_entry(member, &root.stress))?;
    roots
        .0
        .iter()
        .try_for_each(|(member, root)| table.serialize_entry(&format!("{member}_at"), &root.at))?;
    table.end()
}

/// A place on a flank.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct PlaceFigures {
    pub diameter: Option<f64>,
    pub height: Option<f64>,
    pub z: Option<f64>,
    pub radius: Option<f64>,
    pub cone_distance: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct LoadedFigures {
    pub peak_pressure: Option<f64>,
    pub peak_at: Option<PlaceFigures>,
    pub transmission_error: f64,
    pub mesh_stiffness: f64,
    pub single_stiffness: f64,
    pub deflection: f64,
    pub pair_share: f64,
    pub edge_share: f64,
    /// Where there are any, the peaks are only lower bounds.
    pub unsolved_phases: Option<usize>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct PopovKairovFigures {
    pub stress: f64,
    /// Across the flank and along the face, mm.
    pub half_width: f64,
    pub length: f64,
    /// The load that gives the aligned Hertz stress, over the load.
    pub load_capacity: f64,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct NovikovStressFigures {
    pub popov_selivanovsky: f64,
    pub line_formula: Option<f64>,
    pub k_beta: f64,
    pub k_epsilon: f64,
    pub k_v: f64,
    pub k_i: f64,
    pub k: f64,
    pub profile_radius: f64,
    pub lengthwise_radius: f64,
    pub head_arc: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct MaterialFigures {
    pub preset: Option<&'static str>,
    pub source: Option<String>,
    pub elastic_modulus: f64,
    pub poisson: f64,
    pub hardness: Option<f64>,
    pub contact_limit: Option<f64>,
    pub bending_limit: Option<f64>,
    pub load_cycles: Option<f64>,
}

impl MaterialFigures {
    /// Each that it has, under the key that a spec gives it by.
    pub fn settings(&self) -> Keyed<&'static str, Setting> {
        let words = [("preset", self.preset), ("source", self.source.as_deref())];
        let numbers = [
            ("elastic_modulus", Some(self.elastic_modulus)),
            ("poisson", Some(self.poisson)),
            ("hardness", self.hardness),
            ("contact_limit", self.contact_limit),
            ("bending_limit", self.bending_limit),
            ("load_cycles", self.load_cycles),
        ];
        let words = words
            .into_iter()
            .filter_map(|(key, words)| Some((key, words?.into())));
        Keyed(
            words
                .chain(
                    numbers
                        .into_iter()
                        .filter_map(|(key, number)| Some((key, number?.into()))),
                )
                .collect(),
        )
    }
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct IsoFigures {
    pub z_h: f64,
    pub z_e: f64,
    pub z_epsilon: f64,
    pub z_beta: f64,
    pub sigma_h0: f64,
    pub tangential_force: f64,
    pub c_th: f64,
    pub c_single: f64,
    pub c_gamma_alpha: f64,
    pub c_gamma_beta: f64,
    pub resonance_ratio: Option<f64>,
    #[serde(flatten)]
    pub gears: ByMember<IsoGearFigures>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct IsoGearFigures {
    #[serde(flatten)]
    pub root: Option<IsoRootFigures>,
    pub z_b: Option<f64>,
    pub z_d: Option<f64>,
    pub sigma_h: f64,
    pub sigma_f: Option<f64>,
    pub s_h: Option<f64>,
    pub s_f: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct IsoRootFigures {
    /// The critical section's chord, its fillet radius and the load's arm over it, mm.
    pub s_fn: f64,
    pub rho_f: f64,
    pub h_fe: f64,
    pub y_f: f64,
    pub y_s: f64,
    pub y_beta: f64,
    pub y_b: f64,
    pub y_dt: f64,
    pub sigma_f0: f64,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Safeties {
    pub contact: Safety,
    pub root: Safety,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct Safety {
    pub method: Option<&'static str>,
    pub stress: Option<f64>,
    pub strength: Option<f64>,
    pub safety: Option<f64>,
}

/// Every factor that was used, and which factors and inputs were given or only assumed.
#[derive(Clone, Debug, Default, Serialize)]
pub struct FactorRecord {
    pub factors: SettingsTable,
    pub given: SettingsTable,
    pub assumed: SettingsTable,
}

/// Values under their spec keys: the pair's, and each gear's own.
#[derive(Clone, Debug, Default, Serialize)]
pub struct SettingsTable {
    #[serde(flatten)]
    pub pair: Keyed<&'static str, Setting>,
    #[serde(flatten)]
    pub gears: ByMember<Keyed<&'static str, Setting>>,
}

impl SettingsTable {
    pub fn set(&mut self, member: Option<Member>, key: &'static str, value: impl Into<Setting>) {
        match member {
            Some(member) => self.gears.entry(member).set(key, value.into()),
            None => self.pair.set(key, value.into()),
        }
    }

    pub fn has(&self, key: &'static str) -> bool {
        [&self.pair]
            .into_iter()
            .chain(self.gears.values())
            .any(|table| table.get(key).is_some())
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Setting {
    Number(f64),
    Words(String),
}

impl From<f64> for Setting {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Setting {
    fn from(words: &str) -> Self {
        Self::Words(words.to_owned())
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => ((number * 1e3).round() / 1e3).fmt(f),
            Self::Words(words) => words.fmt(f),
        }
    }
}

/// The standard involute pair of the same size.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct TwinFigures {
    #[serde(flatten)]
    pub stresses: ComparedStresses,
    pub contact_ratio: Option<f64>,
    pub transmission_error: Option<f64>,
    /// The ids of the checks that it fails.
    pub fails: Vec<&'static str>,
    /// This pair's stresses over the twin's.
    pub ratio: ComparedStresses,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct ComparedStresses {
    pub hertz_max: Option<f64>,
    pub peak_pressure: Option<f64>,
    pub root: ByMember<f64>,
}
