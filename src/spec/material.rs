//! The `[material]` tables and their presets.

use super::schema::Holds::{Choice, Number};
use super::schema::{Key, key};
use super::section::Section;
use crate::check::Member;
use crate::error::{Error, Result};

/// kg/m3.
const STEEL_DENSITY: f64 = 7830.0;
const IRON_DENSITY: f64 = 7200.0;
const POM_DENSITY: f64 = 1415.0;
/// Brinell over Vickers hardness, for steels of 200 to 400 HV.
const BRINELL: f64 = 0.95;

pub const KEYS: &[Key] = &[
    key(
        "preset",
        Choice(&[
            "case-hardened",
            "nitrided",
            "through-hardened",
            "normalised",
            "nodular-iron",
            "grey-iron",
            "pom",
        ]),
        "A metal of ISO 6336-5, quality MQ, or the plastic POM. It fills in the keys that are not given.",
    ),
    key("elastic_modulus", Number(1.0, 2e6), "MPa. Assumed: 206000."),
    key("poisson", Number(0.0, 0.499), "Assumed: 0.3."),
    key(
        "contact_limit",
        Number(0.1, 1e5),
        "MPa: the endurance limit for contact stress, ISO's sigma_Hlim.",
    ),
    key(
        "bending_limit",
        Number(0.1, 1e5),
        "MPa: ISO's sigma_Flim. The root itself is taken to bear twice this.",
    ),
    key(
        "density",
        Number(1.0, 3e4),
        "kg/m3. Assumed: 7830 for steel, 7200 for cast iron and 1415 for POM.",
    ),
    key("hardness", Number(1.0, 1000.0), "Of the flank, HB."),
    key("flank_roughness", Number(0.01, 25.0), "Ra, um. Assumed: 1."),
    key("root_roughness", Number(0.01, 6.6), "Ra, um. Assumed: 3."),
];

/// The groups of materials that the ratings tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    CaseHardened,
    Nitrided,
    ThroughHardened,
    Normalised,
    GreyIron,
    Plastic,
}

#[derive(Debug)]
pub struct Preset {
    pub name: &'static str,
    /// Where its figures are from.
    pub source: &'static str,
    pub treatment: Treatment,
    /// MPa.
    elastic_modulus: f64,
    poisson: f64,
    /// A plastic's strength follows from its temperature instead.
    endurance: Option<Endurance>,
}

/// A row of ISO 6336-5:2016 table 1, quality MQ.
#[derive(Clone, Copy, Debug)]
struct Endurance {
    /// The least, the default and the greatest, HB.
    hardness: [f64; 3],
    /// HB for each unit of the row's own scale of hardness, in which it ends at the same greatest figure.
    scale: f64,
    /// The contact and the bending limit, each as `[a, b]` of `a * hardness + b`.
    limits: [[f64; 2]; 2],
}

macro_rules! metal {
    ($name:literal, $row:literal, $treatment:ident, $modulus:expr, $hardness:expr, $scale:expr, $limits:expr) => {
        Preset {
            name: $name,
            source: concat!("ISO 6336-5:2016 table 1 (", $row, "; quality MQ)"),
            treatment: Treatment::$treatment,
            elastic_modulus: $modulus,
            poisson: 0.3,
            endurance: Some(Endurance {
                hardness: $hardness,
                scale: $scale,
                limits: $limits,
            }),
        }
    };
}

#[rustfmt::skip]
const PRESETS: [Preset; 7] = [
    metal!("case-hardened", "Eh, case-hardened wrought steel with the softest core", CaseHardened,
        206e3, [550.0, 650.0, 800.0], 1.0, [[0.0, 1500.0], [0.0, 425.0]]),
    metal!("nitrided", "NT, gas-nitrided nitriding steel", Nitrided,
        206e3, [550.0, 650.0, 900.0], 1.0, [[0.0, 1250.0], [0.0, 420.0]]),
    metal!("through-hardened", "V, through-hardened wrought alloy steel", ThroughHardened,
        206e3, [190.0, 266.0, 360.0], BRINELL, [[1.313, 373.0], [0.425, 187.0]]),
    metal!("normalised", "St, normalised low-carbon wrought steel", Normalised,
        206e3, [110.0, 150.0, 210.0], 1.0, [[1.0, 190.0], [0.455, 69.0]]),
    metal!("nodular-iron", "GGG, pearlitic nodular cast iron", ThroughHardened,
        173e3, [175.0, 230.0, 300.0], 1.0, [[1.434, 211.0], [0.35, 119.0]]),
    metal!("grey-iron", "GG, grey cast iron", GreyIron,
        118e3, [150.0, 190.0, 240.0], 1.0, [[1.033, 132.0], [0.256, 8.0]]),
    Preset { name: "pom", source: "VDI 2736 part 2, as GEARpie implements it", treatment: Treatment::Plastic,
        elastic_modulus: 3200.0, poisson: 0.35, endurance: None },
];

/// What the spec or its preset says of one gear's material. Stresses are in MPa.
#[derive(Clone, Debug)]
pub struct Material {
    pub preset: Option<&'static Preset>,
    pub elastic_modulus: Option<f64>,
    pub poisson: Option<f64>,
    /// kg/m3.
    pub density: f64,
    pub contact_limit: Option<f64>,
    pub bending_limit: Option<f64>,
    /// HB.
    pub hardness: Option<f64>,
    /// Ra, um.
    pub flank_roughness: Option<f64>,
    pub root_roughness: Option<f64>,
}

impl Material {
    pub fn is_plastic(&self) -> bool {
        self.preset
            .is_some_and(|preset| preset.treatment == Treatment::Plastic)
    }

    pub(super) fn read(top: &Section, member: Member, has_speed: bool) -> Result<Self> {
        let tables = tables(top, member);
        let table_of = |name: &str| tables.iter().find(|table| table.has(name));
        let number = |name: &str| table_of(name)?.number(name);
        let name = table_of("preset").and_then(|table| table.text("preset"));
        let preset = PRESETS.iter().find(|preset| Some(preset.name) == name);
        let endurance = preset.and_then(|preset| preset.endurance);
        let hardness = number("hardness").or(endurance.map(|row| row.hardness[1]));
        let limit =
            |name: &str, index: usize| match (number(name), preset.zip(endurance).zip(hardness)) {
                (None, Some(((preset, row), hardness))) => {
                    let ([least, _, most], [slope, base]) = (row.hardness, row.limits[index]);
                    (least..=most)
                        .contains(&hardness)
                        .then_some(Some(slope * (hardness / row.scale).min(most) + base))
                        .ok_or_else(|| {
                            let key = table_of("hardness")
                                .map(|table| table.key("hardness"))
                                .unwrap_or_default();
                            Error::at(
                                &key,
                                format!(
                                    "{key} = {hardness} is outside the preset \"{}\"",
                                    preset.name
                                ),
                            )
                            .with_hint(format!(
                                "use {least} to {most} HB, or give contact_limit and bending_limit"
                            ))
                        })
                }
                (given, _) => Ok(given),
            };
        let (contact_limit, bending_limit) =
            (limit("contact_limit", 0)?, limit("bending_limit", 1)?);
        Ok(Self {
            preset,
            density: density(top, member),
            elastic_modulus: number("elastic_modulus")
                .or(preset.map(|preset| preset.elastic_modulus)),
            poisson: number("poisson").or(preset.map(|preset| preset.poisson)),
            contact_limit,
            bending_limit,
            hardness,
            flank_roughness: (has_speed || contact_limit.is_some())
                .then(|| number("flank_roughness"))
                .flatten(),
            root_roughness: bending_limit.and_then(|_| number("root_roughness")),
        })
    }
}

/// A gear's own table comes first. Unless it names a preset, `[material]` fills in the rest.
fn tables<'a>(top: &Section<'a>, member: Member) -> Vec<Section<'a>> {
    let gear = top.get(member.name());
    let own = gear.as_ref().and_then(|gear| gear.get("material"));
    let shares = own.as_ref().is_none_or(|own| !own.has("preset"));
    own.into_iter()
        .chain(shares.then(|| top.get("material")).flatten())
        .collect()
}

/// The name of one gear's preset.
pub(super) fn preset(top: &Section, member: Member) -> Option<&'static str> {
    let name = tables(top, member)
        .iter()
        .find_map(|table| table.text("preset"))?;
    PRESETS
        .iter()
        .map(|preset| preset.name)
        .find(|&known| known == name)
}

/// Of one gear, kg/m3: as given, or its preset's, or else steel's.
pub(super) fn density(top: &Section, member: Member) -> f64 {
    let tables = tables(top, member);
    let usual = || match preset(top, member) {
        Some("pom") => POM_DENSITY,
        Some("nodular-iron" | "grey-iron") => IRON_DENSITY,
        _ => STEEL_DENSITY,
    };
    tables
        .iter()
        .find_map(|table| table.number("density"))
        .unwrap_or_else(usual)
}
