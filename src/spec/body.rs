//! The keys of a gear's table that shape its body.

use super::schema::Holds::{Count, Length, List};
use super::schema::{Key, SIZE, key};
use super::section::Section;
use crate::error::{Error, Result};

pub const KEYWAY: &[Key] = &[
    key("width", SIZE, "mm."),
    key(
        "depth",
        SIZE,
        "mm into the hub, from the bore on the keyway's centre line.",
    ),
];
pub const HUB: &[Key] = &[
    key("diameter", SIZE, "mm."),
    key("length", SIZE, "mm beyond the face."),
];
pub const SET_SCREW: &[Key] = &[
    key("diameter", SIZE, "Of the plain hole, mm."),
    key(
        "count",
        Count(1, 4),
        "Two are 90 degrees apart, and more are evenly spaced. Default: 1.",
    ),
];
pub const HOLES: &[Key] = &[
    key(
        "count",
        Count(1, 360),
        "Evenly spaced, with the first on +X.",
    ),
    key("diameter", SIZE, "mm."),
    key(
        "circle",
        SIZE,
        "The diameter through their centres, mm. Not for a rack.",
    ),
];
pub const WEB: &[Key] = &[
    key("thickness", SIZE, "mm."),
    key("inner_diameter", SIZE, "mm. Default: the hub's."),
    key("outer_diameter", SIZE, "mm: where the rim begins."),
];
pub const SHAFT: &[Key] = &[
    key("diameter", SIZE, "mm."),
    key(
        "lengths",
        List(&Length(0.0, 1e5), 2),
        "mm beyond each face: [below, above].",
    ),
];

#[derive(Clone, Copy, Debug)]
pub enum Keyway {
    Din6885,
    Ansi,
    Sized { width: f64, depth: f64 },
}

/// Which of the keys a part can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Body {
    OnAShaft,
    /// Flat, with a bore alone.
    Plate,
    Ring,
    Bar,
}

/// Lengths are mm.
#[derive(Clone, Copy, Debug, Default)]
pub struct BodySpec {
    pub bore: Option<f64>,
    /// The tolerance grade of its H fit.
    pub bore_grade: Option<u32>,
    /// From the flat to the far side.
    pub bore_flat: Option<f64>,
    /// Of a hex or square bore.
    pub bore_sides: Option<u32>,
    pub bore_chamfer: f64,
    pub keyway: Option<Keyway>,
    /// Diameter and length.
    pub hub: Option<[f64; 2]>,
    /// Count and diameter.
    pub set_screws: Option<(u32, f64)>,
    /// Count, diameter and, unless they are in a row, the diameter of their circle.
    pub holes: Option<(u32, f64, Option<f64>)>,
    /// Thickness, inner diameter and outer diameter.
    pub web: Option<[f64; 3]>,
    /// Diameter, and its lengths below and above.
    pub shaft: Option<(f64, [f64; 2])>,
    pub edge_chamfer: f64,
}

impl BodySpec {
    pub(super) fn read(table: &Section, body: Body) -> Result<Self> {
        let holes = |holes: Section| -> Result<_> {
            let circle = (body != Body::Bar)
                .then(|| holes.required("circle", "60"))
                .transpose()?;
            Ok((
                holes.required("count", "6")? as u32,
                holes.required("diameter", "6.6")?,
                circle,
            ))
        };
        let any = Self {
            holes: (body != Body::Plate)
                .then(|| table.get("holes"))
                .flatten()
                .map(holes)
                .transpose()?,
            edge_chamfer: table.number("edge_chamfer").unwrap_or(0.0),
            ..Self::default()
        };
        match body {
            Body::OnAShaft => {}
            Body::Plate => return any.with_its_bore(table),
            Body::Ring | Body::Bar => return Ok(any),
        }
        let hub = |hub: Section| -> Result<_> {
            Ok([
                hub.required("diameter", "24")?,
                hub.required("length", "8")?,
            ])
        };
        let hub = table.get("hub").map(hub).transpose()?;
        let web = |web: Section| -> Result<_> {
            let inner = web
                .number("inner_diameter")
                .or(hub.map(|[diameter, _]| diameter));
            let inner = inner.ok_or_else(|| web.missing("inner_diameter", "40"))?;
            Ok([
                web.required("thickness", "6")?,
                inner,
                web.required("outer_diameter", "100")?,
            ])
        };
        let set_screws = |screws: Section| match hub {
            Some(_) => Ok((
                screws.count("count").unwrap_or(1),
                screws.required("diameter", "4")?,
            )),
            None => Err(table.missing("hub", "{ diameter = 24, length = 8 }")),
        };
        Ok(Self {
            hub,
            web: table.get("web").map(web).transpose()?,
            shaft: table.get("shaft").map(|own| shaft(&own)).transpose()?,
            set_screws: table.get("set_screw").map(set_screws).transpose()?,
            ..any.with_its_bore(table)?
        })
    }

    fn with_its_bore(self, table: &Section) -> Result<Self> {
        let Some(bore) = table.number("bore") else {
            let needs_one = [
                "keyway",
                "bore_flat",
                "bore_shape",
                "bore_chamfer",
                "set_screw",
            ]
            .iter()
            .any(|name| table.has(name));
            return if needs_one {
                Err(table.missing("bore", "12"))
            } else {
                Ok(self)
            };
        };
        let bore_sides = match table.text("bore_shape") {
            Some("hex") => Some(6),
            Some("square") => Some(4),
            _ => None,
        };
        table.not_both("keyway", "bore_flat")?;
        if bore_sides.is_some() {
            table.not_both("bore_shape", "keyway")?;
            table.not_both("bore_shape", "bore_flat")?;
        }
        let keyway = |sizes: Section| -> Result<_> {
            Ok(match sizes.as_text() {
                Some("ansi") => Keyway::Ansi,
                Some(_) => Keyway::Din6885,
                None => Keyway::Sized {
                    width: sizes.required("width", "4")?,
                    depth: sizes.required("depth", "1.8")?,
                },
            })
        };
        Ok(Self {
            bore: Some(bore),
            bore_grade: table.text("bore_fit").and_then(|fit| fit[1..].parse().ok()),
            bore_flat: table.number("bore_flat"),
            bore_sides,
            bore_chamfer: table.number("bore_chamfer").unwrap_or(0.0),
            keyway: table.get("keyway").map(keyway).transpose()?,
            ..self
        })
    }
}

fn shaft(table: &Section) -> Result<(f64, [f64; 2])> {
    let (key, lengths) = (
        table.key("lengths"),
        table
            .numbers("lengths")
            .ok_or_else(|| table.missing("lengths", "[20, 40]"))?,
    );
    match lengths[..] {
        [below, above] if below + above > 0.0 => {
            Ok((table.required("diameter", "12")?, [below, above]))
        }
        _ => Err(Error::at(
            &key,
            format!("{key} = {lengths:?} is not two lengths, one of them over 0"),
        )
        .with_hint("give [below, above], such as [20, 40]")),
    }
}
