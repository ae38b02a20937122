//! The summary at a glance: the main figures, what warns or fails, and the verdict.

use super::Summary;
use super::text::{findings, wrapped};
use crate::check::Status;
use crate::figures::{PairFigures, PartFigures, Safeties, floored};
use crate::units::INCH;
use std::fmt::{self, Write};

impl Summary {
    /// What the command line prints: the main figures, each check that warns or fails, the others on one line, and
    /// last the verdict. With `verbose` it is all of `summary.txt`, and then the verdict.
    pub fn at_a_glance(&self, verbose: bool) -> String {
        fmt::from_fn(|f| {
            if verbose {
                write!(f, "{self}")
            } else {
                self.main_parts(f)
            }?;
            let count = |status: Status, noun: &str| match self
                .checks
                .iter()
                .filter(|check| check.status == status)
                .count()
            {
                0 => None,
                count => Some(format!(
                    "{count} {noun}{}",
                    if count == 1 { "" } else { "s" }
                )),
            };
            let counts: Vec<String> = count(Status::Fail, "failure")
                .into_iter()
                .chain(count(Status::Warn, "warning"))
                .collect();
            let counts = if counts.is_empty() {
                String::new()
            } else {
                format!(" ({})", counts.join(", "))
            };
            writeln!(f, "\n{}: {}{counts}", self.title(), self.verdict_in_words())
        })
        .to_string()
    }

    fn main_parts(&self, f: &mut impl Write) -> fmt::Result {
        writeln!(
            f,
            "{}{}\n",
            self.title(),
            self.subtitle()
                .map(|line| format!(": {line}"))
                .unwrap_or_default()
        )?;
        self.main_figures()
            .iter()
            .try_for_each(|(label, value)| writeln!(f, "{label:<29}{value}"))?;
        writeln!(f)?;
        let (open, passed) = self.checks.split_at(
            self.checks
                .partition_point(|check| check.status > Status::Pass),
        );
        findings(f, open)?;
        match passed.len() {
            0 => Ok(()),
            count => wrapped(
                f,
                &format!("{:<5}", "ok"),
                &format!("{count} checks pass; --verbose lists them, with every figure"),
            ),
        }
    }

    /// The figures that a designer looks at first, each with its unit. A figure of both gears reads `pinion / wheel`.
    pub(crate) fn main_figures(&self) -> Vec<(&'static str, String)> {
        let of_each = |figure: &dyn Fn(&PartFigures) -> Option<String>| {
            each(self.figures.parts.values().map(figure))
        };
        let in_inches = self.figures.length_units.is_some();
        let in_mm = |figure: fn(&PartFigures) -> Option<f64>| {
            lengths(
                &self.figures.parts.values().map(figure).collect::<Vec<_>>(),
                3,
                in_inches,
            )
        };
        let mut rows = vec![
            ("teeth", of_each(&|part| Some(part.teeth.to_string()))),
            ("tip diameter", in_mm(|part| part.tip_diameter)),
            ("face width", in_mm(|part| part.face_width)),
        ];
        let set = self.figures.set.as_ref();
        rows.push(("ratio", set.map(|set| super::rows::fixed(set.ratio, 3))));
        let pairs: Vec<_> = self
            .figures
            .pairs
            .iter()
            .map(|pair| of_a_pair(pair, in_inches))
            .collect();
        rows.push(("meshes", self.names_of_the_meshes()));
        rows.extend(
            super::rows::side_by_side(pairs).filter(|row| set.is_none() || row.0 != "ratio"),
        );
        rows.into_iter()
            .filter_map(|(label, value)| Some((label, value?)))
            .collect()
    }
}

/// In mm, and after that in inches too if those are wanted.
fn lengths(figures: &[Option<f64>], decimals: usize, in_inches: bool) -> Option<String> {
    let in_unit = |size: f64, decimals: usize| {
        each(
            figures
                .iter()
                .map(|length| length.map(|length| super::rows::fixed(length / size, decimals))),
        )
    };
    let inches = in_unit(INCH, decimals + 1)
        .filter(|_| in_inches)
        .map(|inches| format!(" ({inches} in)"));
    Some(format!(
        "{} mm{}",
        in_unit(1.0, decimals)?,
        inches.unwrap_or_default()
    ))
}

/// `None` if no gear has the figure.
pub(super) fn each(figures: impl Iterator<Item = Option<String>>) -> Option<String> {
    let figures: Vec<Option<String>> = figures.collect();
    let shown: Vec<&str> = figures
        .iter()
        .map(|figure| figure.as_deref().unwrap_or("-"))
        .collect();
    figures
        .iter()
        .any(Option::is_some)
        .then(|| shown.join(" / "))
}

fn of_a_pair(
    PairFigures { mesh, stress, .. }: &PairFigures,
    in_inches: bool,
) -> Vec<(&'static str, Option<String>)> {
    let shown = |figure: Option<f64>, decimals: usize, unit: &str| {
        figure.map(|figure| super::rows::fixed(figure, decimals) + unit)
    };
    let stress = stress.as_ref();
    let safety = |figure: fn(&Safeties) -> Option<f64>| {
        stress.map(|stress| {
            each(
                stress
                    .verdict
                    .values()
                    .map(|gear| figure(gear).map(floored)),
            )
            .unwrap_or("not rated".into())
        })
    };
    vec![
        ("ratio", shown(mesh.ratio, 3, "")),
        (
            "centre distance",
            lengths(&[mesh.centre_distance], 3, in_inches),
        ),
        (
            mesh.name_of_the_contact_ratio(),
            shown(mesh.contact_ratio.filter(|_| mesh.novikov.is_none()), 3, ""),
        ),
        (
            "overlap ratio",
            shown(mesh.overlap_ratio.filter(|&overlap| overlap > 0.0), 3, ""),
        ),
        (
            "backlash, transverse",
            lengths(&[mesh.backlash], 4, in_inches),
        ),
        (
            "  least / most, by tolerance",
            mesh.backlash_range
                .and_then(|range| lengths(&range.map(Some), 4, in_inches)),
        ),
        ("safety against pitting", safety(|gear| gear.contact.safety)),
        ("safety against breakage", safety(|gear| gear.root.safety)),
        (
            "efficiency of the mesh",
            shown(
                stress.and_then(|stress| Some(100.0 * stress.efficiency?)),
                2,
                " %",
            ),
        ),
    ]
}
