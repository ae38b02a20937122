//! The designs that were found: their table, and the best as a spec.

use super::climb::TriedDesign;
use super::ladder::Rung;
use crate::check::{Check, Status};
use crate::error::Result;
use crate::export::{self, write_files};
use crate::figures::{Safeties, floored};
use crate::kinds::sizing::Sizer;
use crate::spec::{Need, Spec};
use crate::summary::Summary;
use rayon::prelude::*;
use std::fmt;
use std::path::Path;

/// The best, and its runners-up.
const SHOWN: usize = 5;

#[derive(Clone, Debug)]
struct SizedDesign {
    attempt: TriedDesign,
    spec: Spec,
    summary: Summary,
    /// Of the ratio, as a fraction.
    miss: Option<f64>,
    remarks: Vec<(String, String)>,
}

/// What [`Spec::size`] found. Its `Display` form is the table of the best designs, or what binds.
#[derive(Clone, Debug)]
pub struct Sizing {
    /// The best first, and never none; or what binds.
    designs: std::result::Result<Vec<SizedDesign>, String>,
    measure: &'static str,
    has_a_module: bool,
}

pub fn teeth(rung: &Rung) -> String {
    rung.counts
        .teeth
        .iter()
        .map(|(_, teeth)| teeth.to_string())
        .collect::<Vec<_>>()
        .join(" / ")
}

impl SizedDesign {
    /// Or else the check that it fails when it is cut in full, which is `files` if one of those cannot be made.
    fn new(
        given: &Spec,
        need: &Need,
        sizer: &Sizer,
        attempt: TriedDesign,
    ) -> Result<std::result::Result<Self, Check>> {
        let spec = attempt.rung.spec(given, need, sizer, attempt.width)?;
        let build = spec.cut()?;
        let settings = attempt
            .rung
            .settings(need, sizer, attempt.width)
            .into_iter();
        let remarks = settings.map(|(key, _, why)| {
            (
                key.to_owned(),
                if why.is_empty() {
                    "found".to_owned()
                } else {
                    format!("found: {why}")
                },
            )
        });
        let failure = (build.summary().checks().iter())
            .find(|check| check.status == Status::Fail)
            .cloned()
            .or_else(|| {
                export::rehearse(&build.model, false)
                    .err()
                    .as_ref()
                    .map(Check::unwritable)
            });
        if let Some(failure) = failure {
            return Ok(Err(failure));
        }
        Ok(Ok(Self {
            miss: attempt
                .rung
                .counts
                .ratio
                .filter(|_| need.ratio.is_some())
                .map(|ratio| need.miss(ratio)),
            remarks: remarks.collect(),
            summary: build.summary().clone(),
            spec,
            attempt,
        }))
    }

    /// kg, of all its gears.
    fn mass(&self) -> Option<f64> {
        let copies = |member| {
            self.attempt
                .rung
                .proposal
                .copies
                .filter(|(own, _)| *own == member)
                .map_or(1.0, |(_, count)| count)
        };
        self.summary
            .figures()
            .parts
            .0
            .iter()
            .map(|(member, part)| Some(copies(*member) * part.mass?))
            .sum()
    }

    /// The least of any gear in any mesh.
    fn safety(&self, pick: fn(&Safeties) -> Option<f64>) -> Option<f64> {
        let rated = self
            .summary
            .figures()
            .pairs
            .iter()
            .filter_map(|pair| pair.stress.as_ref());
        rated
            .flat_map(|stress| stress.verdict.values())
            .filter_map(pick)
            .reduce(f64::min)
    }

    /// In the order of the table's headings.
    fn row(&self) -> [Option<String>; 9] {
        let TriedDesign { rung, width, .. } = &self.attempt;
        [
            Some(teeth(rung)),
            Some(rung.teeth.label()),
            rung.counts.ratio.map(|ratio| format!("{ratio:.3}")),
            self.miss.map(|miss| format!("{:+.2}", 100.0 * miss)),
            Some(format!("{:.2}", rung.proposal.size)),
            Some(format!("{width:.1}")),
            self.mass().map(|mass| {
                format!(
                    "{mass:.*}",
                    (2.0 - mass.log10().floor()).clamp(0.0, 7.0) as usize
                )
            }),
            self.safety(|safeties| safeties.contact.safety).map(floored),
            self.safety(|safeties| safeties.root.safety).map(floored),
        ]
    }
}

impl Sizing {
    pub(super) fn new(
        given: &Spec,
        need: &Need,
        sizer: &Sizer,
        found: std::result::Result<Vec<TriedDesign>, String>,
    ) -> Result<Self> {
        let designs = match found {
            Ok(found) => {
                let cut = found
                    .into_par_iter()
                    .take(SHOWN)
                    .map(|attempt| SizedDesign::new(given, need, sizer, attempt));
                let cut = cut.collect::<Result<Vec<_>>>()?;
                match cut.first() {
                    Some(Err(best)) if cut.iter().all(|design| design.is_err()) => Err(format!(
                        "the check `{}` binds, once the designs are cut in full: {}",
                        best.id, best.message
                    )),
                    _ => Ok(cut.into_iter().flatten().collect()),
                }
            }
            Err(binds) => Err(binds),
        };
        Ok(Self {
            designs,
            measure: sizer.measure,
            has_a_module: sizer.scale.is_none(),
        })
    }

    fn best(&self) -> Option<&SizedDesign> {
        self.designs.as_ref().ok()?.first()
    }

    /// The best design, as an ordinary spec; `None` if nothing fits.
    pub fn spec(&self) -> Option<&Spec> {
        self.best().map(|best| &best.spec)
    }

    /// The best design's verdict, checks and figures.
    pub fn summary(&self) -> Option<&Summary> {
        self.best().map(|best| &best.summary)
    }

    /// Writes the best spec to `path`, with remarks on what was found. Returns whether there was one.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<bool> {
        let Some(best) = self.best() else {
            return Ok(false);
        };
        let table: String = self
            .table()
            .lines()
            .map(|line| format!("# {line}\n"))
            .collect();
        let text = format!(
            "# The smallest design that `gearform size` found. It is the first of these:\n#\n{table}\n{}",
            best.spec
                .moved_to(path.as_ref())
                .with_remarks(&best.remarks)
        );
        write_files(&[(path.as_ref().to_owned(), text.as_bytes())]).map(|()| true)
    }

    fn table(&self) -> String {
        let size = format!("{}, mm", self.measure);
        let count = if self.has_a_module { "teeth" } else { "pins" };
        let headings = [
            count,
            "size",
            "ratio",
            "error, %",
            &size,
            "face, mm",
            "mass, kg",
            "pitting safety",
            "root safety",
        ];
        let mut rows: Vec<[Option<String>; 9]> = self
            .designs
            .iter()
            .flatten()
            .map(SizedDesign::row)
            .collect();
        rows.iter_mut()
            .for_each(|row| row[1] = row[1].take().filter(|_| self.has_a_module));
        crate::search::columns(headings, &rows)
    }
}

impl fmt::Display for Sizing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Err(binds) = &self.designs {
            return writeln!(f, "nothing fits: {binds}");
        }
        write!(f, "{}", self.table())?;
        let findings = self
            .summary()
            .into_iter()
            .flat_map(Summary::checks)
            .filter(|check| check.status > Status::Pass);
        findings.into_iter().try_for_each(|check| {
            writeln!(
                f,
                "the first has a warning on {}: {}",
                check.subject(),
                check.message
            )
        })
    }
}
