//! Checks every design on a grid of spec values.

use super::table::{Row, SweepFile, text_cell};
use crate::check::Status;
use crate::error::{Error, Result};
use crate::export::write_files;
use crate::report::chart::{Chart, Style};
use crate::spec::Spec;
use crate::summary::Summary;
use rayon::prelude::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

const MOST_DESIGNS: f64 = 1e7;
/// Of a step. A range that rounding leaves this short of its end still reaches it.
const ROUNDING: f64 = 1e-9;
/// Designs checked between two writes. It bounds the memory; much less would leave cores idle.
const BATCH: usize = 512;
/// The chart shows about this many designs at most, spread over the grid.
const CHARTED: usize = 4000;
/// What the chart shows unless it is told: the first of these that the designs have.
const USUAL_FIGURES: [&str; 6] = [
    "meshes.sun_planet.pressure_coefficient.mean",
    "disc.min_concave_radius",
    "mesh.pressure_coefficient.mean",
    "mesh.overlap_ratio",
    "pinion.tip_thickness",
    "wheel.tip_thickness",
];

#[derive(Clone, Debug)]
struct Varied {
    key: String,
    from: f64,
    step: f64,
    count: usize,
}

impl Varied {
    /// Without the noise of the multiplication: 0.3, not 0.30000000000000004.
    fn value(&self, index: usize) -> f64 {
        let scale = 10f64
            .powf((10.0 - self.step.abs().max(self.from.abs()).log10().ceil()).clamp(0.0, 20.0));
        ((self.from + self.step * index as f64) * scale).round() / scale + 0.0
    }
}

/// A grid of designs: one spec, and ranges for some of its numeric keys.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let file = folder.path().join("shifts.csv");
/// let spec = gearform::Spec::parse("module = 2\nface_width = 10\npinion.teeth = 14\nwheel.teeth = 30")?;
/// let mut sweep = gearform::Sweep::new(spec)?;
/// sweep.vary("pinion.shift", 0.0, 0.5, 0.1)?;
/// assert_eq!(sweep.designs(), 6);
/// sweep.write(&file, |_done| {})?;
/// # Ok::<(), gearform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    spec: Spec,
    axes: Vec<Varied>,
    figure: Option<String>,
}

/// One design on the chart.
struct Dot {
    index: usize,
    verdict: Status,
    /// The chosen figure, or each of the usual ones.
    figures: Vec<Option<f64>>,
}

impl Sweep {
    /// # Errors
    ///
    /// If the spec has an unknown key or a value of the wrong type.
    pub fn new(spec: Spec) -> Result<Self> {
        spec.check_keys()?;
        Ok(Self {
            spec,
            axes: Vec::new(),
            figure: None,
        })
    }

    /// Runs `key` from `from` to `to`, both included. The key that is varied last changes fastest.
    ///
    /// # Errors
    ///
    /// If the key is not a numeric one, the range is empty, or the grid passes ten million designs.
    pub fn vary(&mut self, key: &str, from: f64, to: f64, step: f64) -> Result<()> {
        let key = Spec::numeric_key(key)?;
        let steps = if from == to {
            0.0
        } else {
            ((to - from) / step + ROUNDING).floor()
        };
        let refuse = |why: String, hint: &str| {
            Err(
                Error::input(format!("cannot vary {key}={from}:{to}:{step}: {why}"))
                    .with_hint(hint),
            )
        };
        if !(steps.is_finite()
            && steps >= 0.0
            && step != 0.0
            && step.is_finite()
            && from.is_finite())
        {
            return refuse(
                "that step never gets there".into(),
                "use a step other than 0, with the sign of TO - FROM",
            );
        } else if self.axes.iter().any(|axis| axis.key == key) {
            return refuse("it is varied already".into(), "give each key once");
        } else if (steps + 1.0) * self.designs() as f64 > MOST_DESIGNS {
            return refuse(
                format!(
                    "that makes {:.3e} designs, and the limit is {MOST_DESIGNS}",
                    (steps + 1.0) * self.designs() as f64
                ),
                "use larger steps",
            );
        }
        self.axes.push(Varied {
            key,
            from,
            step,
            count: steps as usize + 1,
        });
        Ok(())
    }

    /// Charts this dotted key of the summary instead of the mean pressure coefficient.
    pub fn chart(&mut self, figure: &str) {
        self.figure = Some(figure.to_owned());
    }

    /// How many designs the grid has.
    pub fn designs(&self) -> usize {
        self.axes.iter().map(|axis| axis.count).product()
    }

    fn values(&self, mut index: usize) -> Vec<f64> {
        let mut values = vec![0.0; self.axes.len()];
        for (value, axis) in values.iter_mut().zip(&self.axes).rev() {
            (*value, index) = (axis.value(index % axis.count), index / axis.count);
        }
        values
    }

    fn spec_at(&self, index: usize) -> Result<Spec> {
        let mut spec = self.spec.clone();
        self.axes
            .iter()
            .zip(self.values(index))
            .try_for_each(|(axis, value)| spec.set_number(&axis.key, value))?;
        Ok(spec)
    }

    /// Refuses what would spoil every row alike.
    fn refuse_in_advance(&self) -> Result<()> {
        let probes = [0, self.designs() / 2, self.designs() - 1].map(|index| self.spec_at(index));
        let specs = probes.into_iter().collect::<Result<Vec<Spec>>>()?;
        let designs: Vec<_> = specs.iter().map(Spec::design).collect();
        for axis in &self.axes {
            if designs.iter().flatten().any(|design| {
                design
                    .unused
                    .iter()
                    .any(|unused| format!("{}.", axis.key).starts_with(&format!("{unused}.")))
            }) {
                return Err(Error::input(format!(
                    "cannot vary {}: it has no effect on this design",
                    axis.key
                ))
                .with_hint("check `kind` and `profile.shape`"));
            }
        }
        if let Some(Err(error)) = designs.first().filter(|_| {
            designs
                .iter()
                .all(|design| design.as_ref().is_err_and(Error::is_of_the_keys))
        }) {
            return Err(error.clone());
        }
        let Some(figure) = &self.figure else {
            return Ok(());
        };
        let builds: Vec<_> = specs.iter().filter_map(|spec| spec.cut().ok()).collect();
        if !builds.is_empty()
            && builds
                .iter()
                .all(|build| build.summary().number(figure).is_none())
        {
            return Err(Error::input(format!(
                "cannot chart `{figure}`: these designs have no such number"
            ))
            .with_hint("`gearform check --json` shows the keys"));
        }
        Ok(())
    }

    fn row(&self, index: usize) -> (Row, Dot) {
        let mut row: Row = self
            .axes
            .iter()
            .zip(self.values(index))
            .map(|(axis, value)| (axis.key.clone(), value.to_string()))
            .collect();
        let build = self.spec_at(index).and_then(|spec| spec.cut());
        let summary = build.as_ref().map(|build| build.summary());
        let verdict = summary.map_or(Status::Fail, Summary::verdict);
        let reason = match summary {
            Ok(summary) => {
                let worst = summary
                    .checks()
                    .iter()
                    .filter(|check| check.status == verdict && verdict != Status::Pass);
                worst
                    .map(|check| {
                        format!(
                            "{}{}: {}",
                            check
                                .gear
                                .map(|gear| format!("{gear} "))
                                .unwrap_or_default(),
                            check.id,
                            check.message
                        )
                    })
                    .collect::<Vec<_>>()
                    .join(" | ")
            }
            Err(error) => format!(
                "refused: {}{}",
                error.message(),
                error
                    .hint()
                    .map(|hint| format!("; {hint}"))
                    .unwrap_or_default()
            ),
        };
        row.extend([
            ("verdict".into(), verdict.to_string()),
            ("reason".into(), text_cell(&reason)),
        ]);
        if let Ok(summary) = summary {
            summary
                .serialised()
                .iter()
                .for_each(|(key, value)| flatten(&mut key.clone(), value, &mut row));
        }
        let figures = self
            .figures()
            .map(|key| summary.ok()?.number(key))
            .collect();
        (
            row,
            Dot {
                index,
                verdict,
                figures,
            },
        )
    }

    fn figures(&self) -> impl Iterator<Item = &str> {
        self.figure
            .as_deref()
            .into_iter()
            .chain(USUAL_FIGURES.into_iter().filter(|_| self.figure.is_none()))
    }

    /// Checks every design on all cores, and writes a row for each to `csv`, in the grid's order.
    /// `progress` is told how many are done. Returns the path of the chart, which is written beside it.
    ///
    /// A design that fails or is refused is a row with the verdict `fail` and its `reason`.
    ///
    /// # Errors
    ///
    /// If a varied key has no effect, a key that every design needs is missing, or a file cannot be written.
    pub fn write(&self, csv: impl AsRef<Path>, mut progress: impl FnMut(usize)) -> Result<PathBuf> {
        self.refuse_in_advance()?;
        let (mut table, total, mut dots) =
            (SweepFile::create(csv.as_ref())?, self.designs(), Vec::new());
        // A golden-ratio sequence picks the charted designs, so that no pattern of the grid is missed.
        let is_charted = |dot: &Dot| {
            (dot.index as f64 * 0.618_033_988_749_895).fract() * total as f64 <= CHARTED as f64
        };
        let mut done = 0;
        while done < total {
            let end = total.min(done + (done + 32).min(BATCH));
            let (rows, batch): (Vec<Row>, Vec<Dot>) = (done..end)
                .into_par_iter()
                .map(|index| self.row(index))
                .unzip();
            table.append(&rows)?;
            dots.extend(batch.into_iter().filter(is_charted));
            done = end;
            progress(done);
        }
        table.finish()?;
        let chart = super::chart_beside(csv.as_ref());
        write_files(&[(chart.clone(), self.chart_of(&dots).as_bytes())])?;
        Ok(chart)
    }

    /// The figure against the first key: a line for each setting of the others, or dots where those are many.
    fn chart_of(&self, dots: &[Dot]) -> String {
        let is_known =
            |(which, _): &(usize, &str)| dots.iter().any(|dot| dot.figures[*which].is_some());
        let (which, figure) = self
            .figures()
            .enumerate()
            .find(is_known)
            .unwrap_or((0, "no figure"));
        let first = self.axes.first().map_or("design", |axis| &axis.key);
        let point = |dot: &Dot| {
            (
                self.values(dot.index).first().copied().unwrap_or(0.0),
                dot.figures[which].unwrap_or(f64::NAN),
            )
        };
        let mut chart = Chart::new(
            &format!("{figure} over {} designs", self.designs()),
            first,
            figure,
        );
        let others: usize = self.axes.iter().skip(1).map(|axis| axis.count).product();
        let lines = if others <= 5 { others } else { 0 };
        for line in 0..lines {
            let settings: Vec<String> = self
                .axes
                .iter()
                .zip(self.values(line))
                .skip(1)
                .map(|(axis, value)| format!("{} = {value}", axis.key))
                .collect();
            chart = chart.series(
                Style::Line,
                &settings.join(", "),
                dots.iter()
                    .filter(|dot| dot.index % others == line)
                    .map(point),
            );
        }
        for (verdict, name) in [
            (Status::Pass, "passes"),
            (Status::Warn, "warns"),
            (Status::Fail, "fails"),
        ] {
            if (lines == 0 || verdict != Status::Pass)
                && dots.iter().any(|dot| dot.verdict == verdict)
            {
                chart = chart.series(
                    Style::Scatter,
                    name,
                    dots.iter().filter(|dot| dot.verdict == verdict).map(point),
                );
            }
        }
        chart.svg()
    }
}

/// Adds each figure under its dotted key. Tables of points along a path are left out.
fn flatten(key: &mut String, value: &Value, row: &mut Row) {
    let mut below = |name: &str, inner: &Value| {
        let length = key.len();
        *key += ".";
        *key += name;
        flatten(key, inner, row);
        key.truncate(length);
    };
    match value {
        Value::Object(table) => table
            .iter()
            .filter(|(name, _)| !name.ends_with("path"))
            .for_each(|(name, inner)| below(name, inner)),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, inner)| below(&i.to_string(), inner)),
        Value::String(text) => row.push((key.clone(), text_cell(text))),
        plain => row.push((key.clone(), plain.to_string())),
    }
}
