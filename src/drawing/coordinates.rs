//! The table of flank coordinates, for teeth that no standard describes.

use super::sheet::Align;
use super::table::Table;
use super::units::Units;
use crate::error::Result;
use crate::numeric::{lerp, spaced};
use crate::part::Lofted;
use crate::profile::{ProfilePoint, Tooth};
use std::f64::consts::PI;

const POINTS: usize = 13;
/// Modules by which a height may lie above a tip that it is meant to be on.
const ROUNDING: f64 = 1e-9;

/// Points of each side from root to tip. They are closer towards the ends, where the side lies
/// flatter, and one is at the foot of the working flank.
pub fn points(tooth: &Tooth) -> Vec<Vec<ProfilePoint>> {
    let (root, tip) = (tooth.root_height(), tooth.tip_height());
    let part = |t: f64| lerp(t, 0.5 - 0.5 * (PI * t).cos(), 0.6);
    let mut heights: Vec<f64> = spaced(0.0, 1.0, POINTS - 1)
        .map(|t| lerp(root, tip, part(t)))
        .collect();
    if let Some(form) = tooth
        .form_height()
        .filter(|&form| form > lerp(root, tip, 0.01) && form < lerp(root, tip, 0.99))
    {
        let nearest = heights[1..POINTS - 1]
            .iter_mut()
            .min_by(|a, b| (**a - form).abs().total_cmp(&(**b - form).abs()));
        nearest.into_iter().for_each(|height| *height = form);
    }
    tooth
        .sides()
        .map(|side| {
            heights
                .iter()
                .map(|&height| side.at_height(height))
                .collect()
        })
        .collect()
}

/// The [`points`] of each named tooth: x from its centre line, and y from its axis or its datum line.
pub fn table(teeth: &[(&str, &Tooth)], units: Units) -> Table {
    let mut rows: Vec<Vec<String>> = (0..=POINTS)
        .map(|i| vec![if i == 0 { "No.".into() } else { i.to_string() }])
        .collect();
    for &(name, tooth) in teeth {
        let centrode = tooth.frame.centrode;
        for (side, flank) in points(tooth).into_iter().zip(["drive", "coast"]) {
            let name = if tooth.is_symmetric() { name } else { flank };
            rows[0].extend(["x", "y"].map(|axis| format!("{name} {axis}")));
            for (row, point) in rows[1..].iter_mut().zip(side) {
                let place = point.local(centrode).0;
                row.extend(
                    [place.x, centrode.radius_at(place.y).unwrap_or(place.y)]
                        .map(|mm| units.fixed(mm)),
                );
            }
        }
    }
    let columns = [(0.42, Align::Centre)]
        .into_iter()
        .chain(vec![(1.0, Align::Right); rows[0].len() - 1])
        .collect();
    rows.insert(0, vec!["FLANK COORDINATES, from root to tip".into()]);
    Table { columns, rows }
}

/// Where a section is: its pitch diameter, or its plane. `figure` writes a length.
pub fn place(gear: &Lofted, station: f64, figure: impl Fn(f64) -> String) -> String {
    if gear.slicing.is_of_planes() {
        format!("z {}", figure(station))
    } else {
        format!("Ø{}", figure(2.0 * gear.slicing.pitch_radius(station)))
    }
}

/// The thickness of a lofted tooth, as an arc, on a grid of diameters and heights.
pub fn thicknesses(gear: &Lofted, units: Units) -> Result<Table> {
    let ([first, last], [root, top]) = (gear.stations, gear.heights());
    let sections: Vec<(f64, Option<Tooth>)> = spaced(first, last, 4)
        .map(|station| Ok((station, gear.section(station)?)))
        .collect::<Result<_>>()?;
    let diameters = sections
        .iter()
        .map(|section| place(gear, section.0, |mm| units.fixed(mm)));
    let mut rows = vec![
        vec!["TOOTH THICKNESS, as an arc".into()],
        ["h".into()].into_iter().chain(diameters).collect(),
    ];
    let step = 0.25 * gear.module * (0.4 * (top - root) / gear.module).ceil();
    let [lowest, highest] =
        [(root / step + 0.2).ceil(), (top / step - 0.2).floor()].map(|count| count as i32);
    for z in [top].into_iter().chain(
        (lowest..=highest)
            .rev()
            .map(|count| f64::from(count) * step),
    ) {
        let thicknesses = sections.iter().map(|(_, tooth)| {
            let there = tooth.as_ref().filter(|tooth| {
                tooth.root_height() < z && z <= tooth.tip_height() + ROUNDING * gear.module
            });
            there.map_or("–".into(), |tooth| units.fixed(tooth.thickness(z)))
        });
        rows.push([units.fixed(z)].into_iter().chain(thicknesses).collect());
    }
    Ok(Table {
        columns: [(0.8, Align::Right)]
            .into_iter()
            .chain([(1.0, Align::Right); 5])
            .collect(),
        rows,
    })
}
