//! The summary's `stress` table in words.

use serde_json::Value;

const ISO: &str = "ISO 6336:2019 method B";
const ELASTIC: &str = "elastic solution of the normal section, at nominal load";
const LOADED: &str = "loaded contact, at nominal load";
const KAIROV: &str = "Popov-Kairov";

/// Key, label, decimals, unit and method. A `*` in the key stands for the pinion and the wheel.
#[rustfmt::skip]
const ROWS: &[(&str, &str, usize, &str, &str)] = &[
    ("torque", "torque on the pinion", 2, "N m", "nominal"),
    ("normal_force", "normal force", 1, "N", "nominal"),
    ("hertz.pitch", "contact stress, pitch point", 0, "MPa", "Hertz line, the whole force on one pair"),
    ("hertz.ellipse", "contact stress, ellipse", 0, "MPa", "Hertz ellipse, the whole force on one point"),
    ("hertz.ellipse_shared", "  shared", 0, "MPa", "Hertz ellipse, on the fewest points in contact"),
    ("hertz.max", "contact stress, greatest", 0, "MPa", "Hertz along the path"),
    ("hertz.cusp_radius", "  radius taken at the cusp", 3, "mm", "the mean over the middle of the contact strip"),
    ("popov_kairov.stress", "contact stress, misaligned", 0, "MPa", KAIROV),
    ("popov_kairov.length", "  length of the patch", 1, "mm", KAIROV),
    ("popov_kairov.half_width", "  its half width", 3, "mm", KAIROV),
    ("popov_kairov.load_capacity", "  load capacity left", 3, "", KAIROV),
    ("novikov.popov_selivanovsky", "contact stress, Novikov", 0, "MPa", "Popov-Selivanovsky; not in the verdict"),
    ("novikov.line_formula", "contact stress, Novikov", 0, "MPa", "line formula; not in the verdict"),
    ("loaded.peak_pressure", "peak pressure", 0, "MPa", LOADED),
    ("loaded.transmission_error", "transmission error, loaded", 4, "mm", LOADED),
    ("loaded.mesh_stiffness", "mesh stiffness", 1, "N/mm/um", LOADED),
    ("loaded.pair_share", "most load on one pair", 2, "", LOADED),
    ("root.*", "root stress", 1, "MPa", ELASTIC),
    ("root.*_at.diameter", "  at diameter", 2, "mm", ELASTIC),
    ("root.wheel_at.height", "  the wheel's at height", 2, "mm", ELASTIC),
    ("root.*_at.radius", "  at radius", 2, "mm", ELASTIC),
    ("iso6336.sigma_h0", "sigma_H0", 1, "MPa", ISO),
    ("iso6336.*.sigma_h", "sigma_H", 0, "MPa", ISO),
    ("iso6336.*.s_h", "S_H", 2, "", ISO),
    ("iso6336.*.sigma_f0", "sigma_F0", 1, "MPa", ISO),
    ("iso6336.*.sigma_f", "sigma_F", 1, "MPa", ISO),
    ("iso6336.*.s_f", "S_F", 2, "", ISO),
    ("verdict.*.contact.safety", "safety against pitting", 2, "", "the most cautious method"),
    ("verdict.*.root.safety", "safety against breakage", 2, "", "the most cautious method"),
];

/// Key and label of what the involute twin is compared on.
const TWIN: [(&str, &str); 3] =
    [("hertz_max", "greatest Hertz stress"), ("peak_pressure", "peak pressure"), ("root.*", "root stress")];

const METHODS: [(&str, &str); 7] = [
    ("iso6336", "ISO 6336"),
    ("iso6336_pinion_root", "ISO 6336, the pinion's root"),
    ("iso6336_wheel_root", "ISO 6336, the wheel's root"),
    ("ellipse", "Hertz ellipse"),
    ("popov_kairov", KAIROV),
    ("novikov", "Novikov formulas"),
    ("involute_twin", "involute twin"),
];

/// The number at a dotted key; for a key with a `*`, the pinion's and the wheel's.
fn shown(table: &Value, key: &str, decimals: usize) -> Option<String> {
    let at = |name: &str| key.replace('*', name).split('.').try_fold(table, |value, part| value.get(part))?.as_f64();
    // Three digits at least, so that a light load does not read as none.
    let text = |number: f64| {
        let needed = if number.abs() < 1e-7 { 0.0 } else { 2.0 - number.abs().log10().floor() };
        format!("{number:.*}", decimals.max(needed as usize))
    };
    match [at("pinion"), at("wheel")].map(|number| number.map(text)) {
        [None, None] => None,
        both if key.contains('*') => Some(both.map(|text| text.unwrap_or("-".into())).join(" / ")),
        [only, _] => only,
    }
}

/// The entries of a table like `factors`, as `name value`; a gear's own stand once, as `pinion / wheel`.
fn listed(table: &Value, wanted: impl Fn(&str) -> bool) -> String {
    let text = |value: &Value| match (value.as_f64(), value.as_str()) {
        (Some(number), _) => ((number * 1e3).round() / 1e3).to_string(),
        (None, text) => text.unwrap_or("-").to_owned(),
    };
    let tables = [table, &table["pinion"], &table["wheel"]];
    let entries = tables.into_iter().filter_map(Value::as_object).flatten().filter(|(_, value)| !value.is_object());
    let mut keys: Vec<&String> = Vec::new();
    for (key, _) in entries {
        if wanted(key) && !keys.contains(&key) {
            keys.push(key);
        }
    }
    let entry = |key: &String| match tables.map(|table| text(&table[key])) {
        [pair, ..] if table.get(key).is_some() => format!("{key} {pair}"),
        [_, pinion, wheel] if pinion == wheel => format!("{key} {pinion}"),
        [_, pinion, wheel] => format!("{key} {pinion} / {wheel}"),
    };
    keys.into_iter().map(entry).collect::<Vec<_>>().join(", ")
}

/// Rows of (what, value with unit, method), for the text summary and the report.
pub fn rows(stress: &Value) -> Vec<[String; 3]> {
    let figure = |&(key, label, decimals, unit, method): &(&str, &str, usize, &str, &str)| {
        Some([label.into(), format!("{} {unit}", shown(stress, key, decimals)?).trim_end().into(), method.into()])
    };
    let mut rows: Vec<[String; 3]> = ROWS.iter().filter_map(figure).collect();

    let twin = &stress["involute_twin"];
    rows.extend(TWIN.iter().filter_map(|(key, label)| {
        let method = format!("standard involute pair; this pair has {} of it", shown(&twin["ratio"], key, 2)?);
        Some([format!("twin's {label}"), format!("{} MPa", shown(twin, key, 0)?), method])
    }));
    let failed: Vec<&str> = twin["fails"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    if !failed.is_empty() {
        rows.push(["twin".into(), "cannot run".into(), format!("it fails on {}", failed.join(", ").replace('_', " "))]);
    }

    rows.extend(METHODS.iter().filter_map(|(key, label)| {
        Some([(*label).into(), "does not apply".into(), stress["not_applicable"][key].as_str()?.into()])
    }));
    let is_noted = |key: &str| {
        let tables = ["given", "assumed"].map(|name| &stress[name]);
        tables.iter().any(|table| [table, &table["pinion"], &table["wheel"]].iter().any(|own| own.get(key).is_some()))
    };
    let lists = [
        ("material", "", listed(&stress["material"], |key| !is_noted(key))),
        ("factors", "computed", listed(&stress["factors"], |key| !is_noted(key))),
        ("factors", "given", listed(&stress["given"], |_| true)),
        ("factors and inputs", "assumed", listed(&stress["assumed"], |_| true)),
    ];
    rows.extend(
        lists.into_iter().filter(|list| !list.2.is_empty()).map(|(what, how, list)| [what.into(), how.into(), list]),
    );
    rows
}
