//! The summary as a page of text.

use super::Summary;
use crate::check::{Member, Status};
use serde_json::Value;
use std::fmt::{self, Write};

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
    ("over_pins.dimension", "dimension by pins", 4),
    ("over_pins.pin_diameter", "  of diameter", 3),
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
    ("mesh.pressure_coefficient.mean", "  mean", 4),
    ("mesh.pressure_coefficient.max", "  max", 4),
    ("mesh.specific_sliding.pinion", "specific sliding, pinion", 3),
    ("mesh.specific_sliding.wheel", "  wheel", 3),
    ("mesh.design_contact.semi_axes.0", "contact ellipse, semi-major", 3),
    ("mesh.design_contact.semi_axes.1", "  semi-minor", 3),
];

const WIDTH: usize = 100;

fn shown(value: Option<&Value>, decimals: usize) -> Option<String> {
    let value = value?;
    value.as_f64().map(|number| format!("{number:.decimals$}")).or_else(|| value.as_str().map(str::to_owned))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of = |key: &str, decimals: usize| shown(self.get(key), decimals).unwrap_or_default();
        let verdict = match self.verdict() {
            Status::Pass => "PASS",
            Status::Warn => "PASS, WITH WARNINGS",
            Status::Fail => "FAIL",
        };
        writeln!(f, "{}: {verdict}", of("name", 0).replace(char::is_control, " "))?;
        if self.get("module").is_some() {
            let helix = self.number("helix_angle").map_or("spur".into(), |angle| format!("helix {angle} degrees"));
            writeln!(
                f,
                "{}, {helix}, module {}, {} flank on the {}",
                of("kind", 0),
                of("module", 3),
                of("profile.shape", 0),
                of("profile.on", 0)
            )?;
        }
        writeln!(f)?;
        for check in &self.checks {
            let subject =
                check.gear.map_or(check.id.to_owned(), |gear| format!("{gear} {}", check.id)).replace('_', " ");
            let status =
                if check.status == Status::Pass { "ok".to_owned() } else { check.status.to_string().to_uppercase() };
            wrapped(f, &format!("{status:<5} {subject:<22}"), &check.message)?;
        }
        let members: Vec<Member> =
            Member::BOTH.into_iter().filter(|member| self.get(member.name()).is_some()).collect();
        writeln!(
            f,
            "\n{:<28}{}",
            "mm, degrees",
            members.iter().fold(String::new(), |line, member| format!("{line}{member:>13}"))
        )?;
        for (key, label, decimals) in GEAR {
            let cells: Vec<Option<String>> =
                members.iter().map(|member| shown(self.get(&format!("{member}.{key}")), *decimals)).collect();
            if cells.iter().any(Option::is_some) {
                writeln!(
                    f,
                    "{label:<28}{}",
                    cells
                        .iter()
                        .fold(String::new(), |line, cell| format!("{line}{:>13}", cell.as_deref().unwrap_or("-")))
                )?;
            }
        }
        let mesh = MESH.iter().filter_map(|(key, label, decimals)| {
            Some(format!("{label:<28}{:>13}\n", shown(self.get(key), *decimals)?))
        });
        section(f, mesh.collect())?;
        section(f, members.iter().map(|&member| self.stages(member)).collect::<Result<_, _>>()?)?;
        let stresses = self.get("stress").map(crate::stress::rows).unwrap_or_default();
        let widest = |column: usize| stresses.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let (label_width, value_width) = (widest(0), widest(1));
        let mut table = String::new();
        for [what, value, method] in &stresses {
            wrapped(&mut table, &format!("{what:<label_width$}  {value:>value_width$} "), method)?;
        }
        section(f, table)
    }
}

fn section(f: &mut impl Write, lines: String) -> fmt::Result {
    if lines.is_empty() { Ok(()) } else { write!(f, "\n{lines}") }
}

impl Summary {
    fn stages(&self, member: Member) -> Result<String, fmt::Error> {
        let mut lines = String::new();
        for (i, stage) in
            self.get(&format!("{member}.stages")).and_then(Value::as_array).into_iter().flatten().enumerate()
        {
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
            wrapped(&mut lines, &format!("{:<16}", format!("{member} stage {}", i + 1)), &parts.join(", "))?;
        }
        Ok(lines)
    }
}

/// `lead`, then `text` broken at spaces and hung under its own start.
fn wrapped(f: &mut impl Write, lead: &str, text: &str) -> fmt::Result {
    let (indent, mut line) = (lead.chars().count(), lead.to_owned());
    for word in text.split_whitespace() {
        if line.chars().count() > indent && line.chars().count() + word.len() >= WIDTH.max(indent + 40) {
            writeln!(f, "{line}")?;
            line = " ".repeat(indent);
        }
        line = format!("{line} {word}");
    }
    writeln!(f, "{}", line.trim_end())
}
