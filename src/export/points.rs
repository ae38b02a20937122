//! Points on the flanks of one tooth, with their normals, for a measuring machine.

use super::text::Text;
use crate::error::Result;
use crate::gear::Gear;
use crate::numeric::spaced;
use crate::profile::Flank;
use nalgebra::{Point3, Vector3};

/// The sections across the face. They lie in the middles of equal slices, so that none is on an
/// edge of the face or on a herringbone's apex.
pub const SECTIONS: usize = 10;
/// The steps up each working flank.
pub const STEPS: usize = 20;

/// The side, the place in mm, and the unit normal out of the metal.
pub type FlankPoint = (Flank, Point3<f64>, Vector3<f64>);

/// The working flanks of the tooth on +X (a rack's on +Y), from root to tip in each section.
pub fn of_gear(gear: &Gear) -> Vec<FlankPoint> {
    let (frame, step) = (gear.tooth.frame, gear.width / SECTIONS as f64);
    let mut points = Vec::new();
    for flank in Flank::BOTH {
        let (side, lean) = (gear.tooth.side(flank), frame.lean(flank));
        let Some([bottom, top]) = side.flank() else { continue };
        let Some(working) = side.between(bottom.height, top.height) else { continue };
        let profile: Vec<_> = spaced(bottom.height, top.height, STEPS)
            .map(|height| frame.place(flank, &working.at_height(height)))
            .collect();
        for z in spaced(0.5 * step, gear.width - 0.5 * step, SECTIONS - 1) {
            // The advance is a parabola within each slice, so a difference gives its exact slope.
            let advance = |z: f64| gear.lead_at(z) + lean * gear.crown_at(z);
            let slope = (advance(z + 0.5 * step) - advance(z - 0.5 * step)) / step;
            let section = gear.leaning_section_at(z, lean);
            for point in &profile {
                let (place, normal) =
                    (section * point.position, section.with_translation((0.0, 0.0).into()) * point.normal.to_point());
                let along = match frame.centrode.is_line() {
                    true => normal.x,
                    false => frame.centrode.curvature.abs() * place.to_vec2().cross(normal.to_vec2()),
                };
                points.push((
                    flank,
                    Point3::new(place.x, place.y, z),
                    Vector3::new(normal.x, normal.y, -slope * along).normalize(),
                ));
            }
        }
    }
    points
}

pub fn csv(points: &[FlankPoint], inches: bool) -> Result<Vec<u8>> {
    let (unit, scale) = (if inches { "in" } else { "mm" }, super::scale(inches));
    let mut text = Text::default();
    text.put(format!("flank,x_{unit},y_{unit},z_{unit},nx,ny,nz\n"));
    for (flank, place, normal) in points {
        text.put(if *flank == Flank::Drive { "drive" } else { "coast" });
        for &value in (scale * place.coords).iter().chain(normal) {
            text.put(",").real::<8>(value);
        }
        text.put("\n");
    }
    text.finish()
}
