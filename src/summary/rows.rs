//! The summary's figures as labelled rows, for the text summary and the report.

use super::Summary;
use crate::check::Member;
use serde_json::Value;

/// Key, label and decimals.
type Row = (&'static str, &'static str, usize);

const GEAR: &[Row] = &[
    ("teeth", "teeth", 0),
    ("shift", "shift, modules", 4),
    ("hand", "hand", 0),
    ("face_width", "face width", 3),
    ("pitch_diameter", "pitch diameter", 3),
    ("tip_diameter", "tip diameter", 3),
    ("root_diameter", "root diameter", 3),
    ("form_diameter", "form diameter", 3),
    ("outside_diameter", "outside diameter", 3),
    ("length", "length", 3),
    ("addendum", "addendum", 3),
    ("dedendum", "dedendum", 3),
    ("inner_radius", "inner radius of the teeth", 3),
    ("outer_radius", "outer radius of the teeth", 3),
    ("undercut_radius", "undercut radius", 3),
    ("pointing_radius", "pointing radius", 3),
    ("tip_shortening", "tip shortened by", 3),
    ("tip_thickness", "tip thickness", 3),
    ("active_length", "active flank length", 3),
    ("min_concave_radius", "smallest concave radius", 3),
    ("span.length", "span", 4),
    ("span.teeth", "  over teeth", 0),
    ("span.min", "  least", 4),
    ("over_pins.dimension", "dimension by pins", 4),
    ("over_pins.pin_diameter", "  of diameter", 3),
    ("over_pins.min", "  least", 4),
    ("over_pins.max", "  most", 4),
    ("chordal.thickness", "chordal thickness", 4),
    ("chordal.height", "  at height", 4),
    ("largest_tool_diameter", "largest tool diameter", 3),
];

const MESH: &[Row] = &[
    ("profile.addendum", "solved addendum, modules", 4),
    ("mesh.centre_distance", "centre distance", 4),
    ("mesh.working_pressure_angle", "working pressure angle", 3),
    ("mesh.contact_ratio", "contact ratio", 4),
    ("mesh.overlap_ratio", "overlap ratio", 4),
    ("mesh.backlash", "backlash", 4),
    ("mesh.mounted.backlash", "backlash as mounted", 4),
    ("mesh.root_clearance", "root clearance", 3),
    ("mesh.transmission_error", "transmission error", 5),
    ("mesh.pressure_coefficient.pitch", "pressure coefficient, pitch", 4),
    ("mesh.pressure_coefficient.mean", "pressure coefficient, mean", 4),
    ("mesh.pressure_coefficient.max", "pressure coefficient, max", 4),
    ("mesh.specific_sliding.pinion", "specific sliding, pinion", 3),
    ("mesh.specific_sliding.wheel", "specific sliding, wheel", 3),
    ("mesh.design_contact.semi_axes.0", "contact ellipse, semi-major", 3),
    ("mesh.design_contact.semi_axes.1", "  semi-minor", 3),
];

fn shown(value: Option<&Value>, decimals: usize) -> Option<String> {
    let value = value?;
    let signed = |number: f64| if number.abs() < 0.5 * 0.1f64.powi(decimals as i32) { 0.0 } else { number };
    value.as_f64().map(|number| format!("{:.decimals$}", signed(number))).or_else(|| value.as_str().map(str::to_owned))
}

/// A label, and a cell for each gear.
type GearRow = (&'static str, Vec<Option<String>>);

impl Summary {
    /// The kind of pair in a line, if the summary is of a spec.
    pub(crate) fn subtitle(&self) -> Option<String> {
        let of = |key: &str| shown(self.get(key), 3);
        let teeth = if self.get("herringbone").is_some() { "herringbone" } else { "helix" };
        let helix = self.number("helix_angle").map_or("spur".into(), |angle| format!("{teeth} {angle} degrees"));
        Some(format!(
            "{}, {helix}, module {}, {} flank on the {}",
            of("kind")?,
            of("module")?,
            of("profile.shape")?,
            of("profile.on")?
        ))
    }

    /// The gears that there are, and each figure that one of them has.
    pub(crate) fn gear_rows(&self) -> (Vec<Member>, Vec<GearRow>) {
        let members: Vec<Member> =
            Member::BOTH.into_iter().filter(|member| self.get(member.name()).is_some()).collect();
        let cells = |key: &str, decimals: usize| {
            members.iter().map(|member| shown(self.get(&format!("{member}.{key}")), decimals)).collect::<Vec<_>>()
        };
        let rows = GEAR.iter().map(|&(key, label, decimals)| (label, cells(key, decimals)));
        let rows = rows.filter(|(_, cells)| cells.iter().any(Option::is_some)).collect();
        (members, rows)
    }

    pub(crate) fn mesh_rows(&self) -> Vec<(&'static str, String)> {
        MESH.iter().filter_map(|&(key, label, decimals)| Some((label, shown(self.get(key), decimals)?))).collect()
    }

    /// Each stage of a gear's cutting, in words.
    pub(crate) fn stage_lines(&self, member: Member) -> Vec<String> {
        let stages = self.get(&format!("{member}.stages")).and_then(Value::as_array).into_iter().flatten();
        let line = |stage: &Value| {
            let of = |key: &str, decimals: usize| shown(stage.get(key), decimals);
            let tool = match (of("tool_teeth", 0), of("rack", 0)) {
                (Some(teeth), _) => format!("{teeth}-tooth shaper"),
                (None, rack) => format!("rack {}", rack.unwrap_or_default()).trim().to_owned(),
            };
            let origin =
                ["derived", "chosen"].into_iter().find(|key| stage.get(key).is_some()).map(|how| format!(" ({how})"));
            let mut parts =
                vec![format!("{tool}{} cuts {} teeth", origin.unwrap_or_default(), of("teeth", 0).unwrap_or_default())];
            parts.extend(of("centre_distance", 3).map(|distance| format!("centre distance {distance}")));
            parts.extend(of("lost_to_undercut", 3).map(|lost| format!("undercut takes {lost}")));
            parts.extend(
                of("trimmed_from_tip", 3)
                    .filter(|lost| lost != "0.000")
                    .map(|lost| format!("{lost} trimmed from the tip")),
            );
            parts.join(", ")
        };
        stages.map(line).collect()
    }
}
