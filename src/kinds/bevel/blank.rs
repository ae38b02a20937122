//! The body under a bevel gear's teeth: a flat front at the toe's roots, the back cone, a flat back and a hub.

use super::cones::three_digits;
use crate::check::Member;
use crate::error::{Error, Result};
use crate::part::{Blank, Lofted, RIM};
use crate::spec::{BodySpec, GearSpec};

/// Modules of back cone that there must be under the roots.
const LEAST_RIM: f64 = 0.05;
/// The part of the heel's root radius that the back face keeps, unless `rim_thickness` says otherwise.
const LEAST_BACK: f64 = 0.7;
/// The part of the back face's radius that a hub takes by default, and the most that one may take of a default face.
const USUAL_HUB: f64 = 0.9;
const WIDEST_HUB: f64 = 0.98;

/// From the apex to the back: the hub's end, or else the back face.
pub fn mounting_distance(blank: &Blank) -> f64 {
    blank.hub.map_or(blank.faces[1], |hub| hub.ends[1])
}

/// `module` is the outer one.
pub fn under(teeth: &Lofted, spec: &GearSpec, member: Member, module: f64) -> Result<Blank> {
    let ([toe, heel], up) = ([0, 1].map(|end| teeth.root_corner(end)), teeth.slicing.up);
    let (sin, cos, least) = (-up.y, up.x, LEAST_RIM * module);
    // The length of back cone that ends at a radius.
    let down_to = |radius: f64| (heel.x - radius) / cos;
    let widest = spec
        .body
        .hub
        .map(|[diameter, _]| diameter)
        .or(spec.body.shaft.map(|(diameter, _)| diameter));
    let longest =
        down_to((LEAST_BACK * heel.x).max(0.5 * widest.unwrap_or(0.0) / WIDEST_HUB)).max(least);
    let usual = (RIM * module * sin).min(longest);

    let (key, hub) = (
        |name: &str| format!("{member}.{name}"),
        spec.body.hub.map(|[_, length]| length),
    );
    let wanted = spec
        .mounting_distance
        .map(|distance| (distance - hub.unwrap_or(0.0) - heel.y) / sin);
    let rim = match (spec.rim_thickness, wanted) {
        (Some(_), Some(_)) if hub.is_some() => {
            let message = format!(
                "{} follows from {} and the hub's length, and all three are given",
                key("mounting_distance"),
                key("rim_thickness")
            );
            return Err(Error::at(key("rim_thickness"), message).with_hint("take one of them out"));
        }
        (Some(rim), _) => rim,
        (None, Some(wanted)) if hub.is_some() || wanted <= longest => wanted.max(least),
        (None, _) => usual,
    };
    let (back, edge) = (heel.y + rim * sin, heel.x - rim * cos);
    let spare = wanted.map_or(0.0, |wanted| (wanted - rim) * sin);
    if let Some(distance) = spec.mounting_distance.filter(|_| spare < -1e-9 * module) {
        let message = format!(
            "{} = {distance} leaves no metal behind the roots",
            key("mounting_distance")
        );
        return Err(Error::at(key("mounting_distance"), message)
            .with_hint(format!("use {:.2} or more", distance - spare + 0.005)));
    } else if edge < least {
        let name = if spec.rim_thickness.is_some() {
            "rim_thickness"
        } else {
            "mounting_distance"
        };
        let message = format!("this {} carries the back cone on past the axis", key(name));
        return Err(Error::at(key(name), message).with_hint(format!(
            "take {:.2} mm off it, and use a longer hub",
            (rim - usual)
                * if spec.rim_thickness.is_some() {
                    1.0
                } else {
                    sin
                }
        )));
    }
    // A hub makes up what the back cone cannot reach.
    let filling = (spare > 1e-9 * module).then(|| {
        [
            three_digits(2.0 * USUAL_HUB * edge).max(widest.unwrap_or(0.0) / 0.99),
            spare,
        ]
    });
    Blank::on_shaft(
        &BodySpec {
            hub: spec.body.hub.or(filling),
            ..spec.body
        },
        member,
        [toe.y, back],
        [toe.x, edge],
    )
}
