//! A file of curves, read and joined into contours.

use super::contour::DrawnContour;
use super::stroke::Stroke;
use super::text::{decode, read_bytes};
use super::{dxf, join, points, svg};
use crate::error::{Error, Result};
use crate::numeric::bounds;
use crate::units::INCH;
use kurbo::Point;
use std::path::Path;

/// The largest drawing or list of points, in MB.
const FILE_LIMIT: u64 = 64;
/// No coordinate is larger than this many mm, so that no square of one overflows or drowns a tooth.
pub(super) const FARTHEST: f64 = 1e9;
/// In the file's units. Coordinates on a step of 0.001 or finer were rounded; on a coarser one they
/// are taken for round dimensions, which are exact.
const COARSEST_ROUNDING: f64 = 1.5e-3;
/// The widest gap that is put down to rounding, as a fraction of the drawing's size.
const WIDEST_MISS: f64 = 5e-4;
/// Ends meet within this fraction of the drawing's size. Less reports an export's noise as gaps; more welds real ones.
const TOUCHING_FRACTION: f64 = 5e-5;
/// mm. The most that [`TOUCHING_FRACTION`] may come to, so that a large sheet does not weld a small gear's details.
const TOUCHING_MM: f64 = 1e-3;
/// mm: half the last digit of a place in a message. A smaller coordinate would be shown as "-0.000".
const SHOWN_AS_ZERO: f64 = 5e-4;
/// Relative. Units that differ by less are one unit, but for rounding noise.
const SAME_UNIT: f64 = 1e-9;
/// Steps by which a value may miss a whole number of them, since a decimal is not exact in binary.
const WHOLE: f64 = 1e-4;

/// The mm in a micrometre.
pub(super) const MM_PER_MICROMETRE: f64 = 1e-3;

/// The mm in a pixel of SVG.
pub(super) const MM_PER_PIXEL: f64 = INCH / 96.0;
/// The names of units of length, and the mm in each.
const UNITS: [(&str, f64); 14] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1000.0),
    ("um", MM_PER_MICROMETRE),
    ("\u{b5}m", MM_PER_MICROMETRE),
    ("\u{3bc}m", MM_PER_MICROMETRE),
    ("in", INCH),
    ("inch", INCH),
    ("inches", INCH),
    ("\"", INCH),
    ("ft", 304.8),
    ("thou", 0.0254),
    ("mil", 0.0254),
    ("px", MM_PER_PIXEL),
];

/// The mm in a unit, named in any letter case.
pub fn unit_named(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let short = match name.trim_end_matches('s') {
        "мм" | "millimetre" | "millimeter" => "mm",
        "см" | "centimetre" | "centimeter" => "cm",
        "м" | "metre" | "meter" => "m",
        "мкм" | "micron" | "micrometre" | "micrometer" => "um",
        "mil" => "mil",
        _ => &name,
    };
    UNITS.iter().find(|unit| unit.0 == short).map(|unit| unit.1)
}

/// What to read.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub layer: Option<&'a str>,
    /// The mm in one of the file's units, whatever the file says.
    pub unit: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitSource {
    Given,
    File,
    /// Nobody said, so it is mm.
    Assumed,
}

/// The curves of a file, in mm.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// The file, as messages name it.
    pub name: String,
    pub contours: Vec<DrawnContour>,
    /// Empty for a list of points.
    pub layers: Vec<String>,
    /// The mm in one of the file's units.
    pub unit: f64,
    pub unit_source: UnitSource,
    /// The step, mm, to which its coordinates seem to be rounded; zero if they are not.
    pub rounding: f64,
}

impl Drawing {
    pub fn open(source: Source) -> Result<Self> {
        Self::from_bytes(&read_bytes(source.path, FILE_LIMIT)?, source)
    }

    fn from_bytes(bytes: &[u8], source: Source) -> Result<Self> {
        let name = source.path.display().to_string();
        if bytes.starts_with(b"AC10") {
            return Err(Error::input(format!("{name} is a DWG file")).with_hint("save it as DXF"));
        }
        let is_binary = bytes.starts_with(dxf::BINARY);
        let text = if is_binary {
            String::new()
        } else {
            decode(bytes, source.path)?
        };
        let is_named = |kind: &str| {
            source
                .path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
        };
        let (strokes, layers, stated, step) =
            if !is_binary && (is_named("svg") || svg::looks_like(&text)) {
                let read = svg::read(&text, source)?;
                (read.strokes, read.layers, Some(read.unit), read.rounding)
            } else if is_binary || is_named("dxf") || dxf::looks_like(&text) {
                let read = dxf::read(
                    if is_binary {
                        dxf::Form::Binary(bytes)
                    } else {
                        dxf::Form::Text(&text)
                    },
                    source,
                )?;
                (read.strokes, read.layers, read.unit, read.rounding)
            } else if let Some(layer) = source.layer {
                return Err(Error::input(format!(
                    "{name} is a list of points, so it has no layer \"{layer}\""
                ))
                .with_hint("leave the layer out"));
            } else {
                let list = points::read(&text, &name, source.unit)?;
                (list.strokes(), Vec::new(), list.unit, list.rounding())
            };
        let (unit, unit_source) = match (source.unit, stated) {
            (Some(unit), _) => (unit, UnitSource::Given),
            (None, Some(unit)) => (unit, UnitSource::File),
            (None, None) => (1.0, UnitSource::Assumed),
        };
        Self::joined(name, strokes, layers, (unit, unit_source), step)
    }

    /// Points in mm, in order. Messages call them `name`.
    pub fn of_points(name: &str, points: &[Point]) -> Result<Self> {
        let mut list = points::List {
            points: points.to_vec(),
            unit: None,
        };
        list.points.dedup();
        if list.points.len() < 2 {
            return Err(
                Error::input(format!("{name} holds fewer than two different points"))
                    .with_hint("list the points in order along the profile"),
            );
        }
        Self::joined(
            name.to_owned(),
            list.strokes(),
            Vec::new(),
            (1.0, UnitSource::Given),
            list.rounding(),
        )
    }

    /// Scales `strokes` to mm and joins them. Their coordinates are rounded to `step` of their unit.
    fn joined(
        name: String,
        mut strokes: Vec<Stroke>,
        layers: Vec<String>,
        (unit, unit_source): (f64, UnitSource),
        step: f64,
    ) -> Result<Self> {
        for point in strokes.iter_mut().flat_map(|stroke| &mut stroke.points) {
            *point = (point.to_vec2() * unit).to_point();
            if !(point.x.abs() <= FARTHEST && point.y.abs() <= FARTHEST) {
                return Err(Error::input(format!(
                    "{name} has a point more than {FARTHEST:e} mm from the origin"
                ))
                .with_hint("check its units and scale, and delete stray entities"));
            }
        }
        let size = bounds(
            strokes
                .iter()
                .flat_map(|stroke| stroke.points.iter().copied()),
        )
        .size()
        .max_side();
        // An arc's end, worked out from its rounded centre, radius and angle, misses by a few steps.
        let from_rounding = if step <= COARSEST_ROUNDING {
            (3.0 * step * unit).min(WIDEST_MISS * size)
        } else {
            0.0
        };
        let touching = (TOUCHING_FRACTION * size)
            .min(TOUCHING_MM)
            .max(from_rounding);
        let contours = if layers.is_empty() {
            join::in_order(&strokes, touching)
        } else {
            join::by_ends(strokes, touching)
        };
        if contours.is_empty() {
            return Err(Error::input(format!("{name} holds no lines, arcs or curves"))
                .with_hint("draw the outline in the XY plane of model space, on a visible layer, in a solid line"));
        }
        Ok(Self {
            name,
            contours,
            layers,
            unit,
            unit_source,
            rounding: step * unit,
        })
    }

    /// A place in words, in the file's own units.
    pub fn place(&self, point: Point) -> String {
        let decimals = (3.0 + self.unit.log10()).round().clamp(0.0, 9.0) as usize;
        let shown = |mm: f64| {
            Some(mm)
                .filter(|mm| mm.abs() >= SHOWN_AS_ZERO)
                .unwrap_or(0.0)
                / self.unit
        };
        format!(
            "({:.decimals$}, {:.decimals$})",
            shown(point.x),
            shown(point.y)
        )
    }

    /// A gap in words.
    pub fn gap(&self, [from, to]: [Point; 2]) -> String {
        format!(
            "a gap of {:.4} mm between {} and {}",
            from.distance(to),
            self.place(from),
            self.place(to)
        )
    }

    /// The file's unit in words.
    pub fn unit_name(&self) -> String {
        let known = UNITS
            .iter()
            .find(|unit| (unit.1 / self.unit - 1.0).abs() < SAME_UNIT);
        known.map_or_else(
            || format!("{} mm", crate::numeric::to_places(self.unit, 9)),
            |unit| unit.0.to_owned(),
        )
    }

    /// A refusal of this file.
    pub fn refusal(&self, what: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {what}", self.name))
    }
}

/// The largest power of ten, up to 1, of which all the values are whole multiples; or zero.
pub(super) fn rounding(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let is_whole = |value: f64| (value - value.round()).abs() < WHOLE;
    (0..9)
        .map(|n| 10f64.powi(n))
        .find(|&per| values.clone().all(|value| is_whole(value * per)))
        .map_or(0.0, f64::recip)
}
