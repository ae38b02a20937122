//! Turns a refusal of a default into one of the key that made the default unfit.

use super::Spec;
use crate::error::Error;

/// Keys that can leave the defaults of their neighbours no room, the likeliest first.
const OF_THE_PROFILE: [&str; 14] = [
    "radius",
    "coefficients",
    "rolling_radii",
    "convex_radius",
    "path",
    "points",
    "coast_pressure_angle",
    "pressure_angle",
    "dedendum",
    "addendum",
    "contact_ratio",
    "shape",
    "on",
    "standard",
];
const OF_A_GEAR: [&str; 6] = [
    "tip_diameter",
    "addendum",
    "thickness_allowance",
    "shift",
    "cutters",
    "teeth",
];
const OF_A_HOB: [&str; 5] = [
    "hob.protuberance.amount",
    "tip_chamfer",
    "hob.ramp.start",
    "hob.stock",
    "dedendum",
];
const OF_THE_SIZE: [&str; 8] = [
    "wheel.teeth",
    "pinion.teeth",
    "planet.teeth",
    "drive.pins",
    "module",
    "transverse_module",
    "diametral_pitch",
    "circular_pitch",
];

impl Spec {
    /// `error`, with its key changed to one that the spec has. A missing key or table is rightly blamed, and stays.
    pub(super) fn blame_what_is_given(&self, error: Error) -> Error {
        let Some(key) = error
            .key()
            .filter(|key| key.contains('.') && !self.has(key) && !error.is_of_the_keys())
            .map(str::to_owned)
        else {
            return error;
        };
        let table = key.split('.').next().unwrap_or_default();
        let is_a_gear = ["pinion", "wheel", "sun", "planet", "ring"].contains(&table);
        let neighbours: &[&str] = match table {
            "profile" => &OF_THE_PROFILE,
            _ if is_a_gear && key.ends_with("bore_fit") => &["bore"],
            _ if is_a_gear && key.ends_with("thickness_allowance") => &["thickness_fit"],
            _ if is_a_gear && (key.contains(".hob.") || key.contains(".finishing.")) => &OF_A_HOB,
            _ if is_a_gear => &OF_A_GEAR,
            _ => &[],
        };
        let neighbours = neighbours.iter().map(|name| format!("{table}.{name}"));
        let given = neighbours
            .chain(
                (table == "profile")
                    .then(|| {
                        ["pinion", "wheel"]
                            .map(|gear| OF_A_HOB.map(|name| format!("{gear}.{name}")))
                    })
                    .into_iter()
                    .flatten()
                    .flatten(),
            )
            .chain(["profile.standard".to_owned()])
            .chain(OF_THE_SIZE.map(String::from))
            .find_map(|key| Some((self.written(&key)?.to_string(), key)));
        let Some((value, cause)) = given else {
            return error;
        };
        // A list of points would fill the screen.
        let with = if value.len() < 60 {
            format!("{cause} = {value}")
        } else {
            format!("this {cause}")
        };
        let words = match key.contains(".cutters") {
            true => format!("the cutter chosen for the {table}"),
            false if cause.ends_with("bore") || cause.ends_with("_fit") => {
                format!("its {}", key.rsplit(['.', '_']).next().unwrap_or_default())
            }
            false => format!(
                "the default {}",
                key.rsplit('.').next().unwrap_or_default().replace('_', " ")
            ),
        };
        let message = error
            .message()
            .replace(&format!("{key} = "), &format!("{words} of "))
            .replace(&format!("`{key}`"), &words)
            .replace(&key, &words);
        error.blaming(cause, format!("with {with}, {message}"))
    }
}
