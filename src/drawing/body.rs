//! The notes that size those features of a body which its views only show.

use super::units::{Units, short};
use crate::part::{Flats, Lofted, Part, Pattern};

pub fn note(part: &Part, units: Units) -> Option<String> {
    let (blank, size) = (&part.blank, |mm: f64| units.short(mm));
    let mut sentences = Vec::new();
    if let (Flats::All(sides), Some(bore)) = (blank.flats, blank.bore) {
        sentences.push(format!(
            "The bore is {}, {} across the flats.",
            if sides == 4 { "square" } else { "hexagonal" },
            size(bore)
        ));
    }
    sentences.extend(blank.holes.map(|holes| {
        let place = match holes.pattern {
            Pattern::Circle(radius) if holes.turn != 0.0 => format!(
                "evenly spaced on Ø{}, the first {} anticlockwise from a tooth",
                size(2.0 * radius),
                super::units::degrees(holes.turn)
            ),
            Pattern::Circle(radius) => format!("evenly spaced on Ø{}", size(2.0 * radius)),
            Pattern::Row { first, step } => format!(
                "{} apart, {} from the back, and centred along the rack",
                size(step),
                size(first.y - blank.root + blank.rim)
            ),
        };
        format!(
            "{} × Ø{} through, {place}.",
            holes.count,
            size(2.0 * holes.radius)
        )
    }));
    sentences.extend(blank.set_screws.zip(blank.hub).map(|(screws, hub)| {
        let angles: Vec<String> = (0..screws.count).map(|index| short((screws.first + f64::from(index) * screws.apart).to_degrees() % 360.0, 1) + "°").collect();
        format!(
            "{} × Ø{} radial for set screws, {} from the hub's end, at {} {} from the top of the face view.",
            screws.count, size(2.0 * screws.radius), size(0.5 * (hub.ends[1] - hub.ends[0]).abs()), angles.join(", "), if part.lofted().is_some_and(Lofted::faces_down) { "clockwise" } else { "anticlockwise" })
    }));
    sentences.extend(
        blank
            .web
            .map(|web| format!("The web is {} thick, and centred.", size(web.thickness))),
    );
    sentences.extend(part.swept().filter(|teeth| teeth.gap > 0.0).map(|teeth| {
        format!(
            "The groove is {} wide, and {} deeper than the roots.",
            size(teeth.gap),
            size(blank.groove)
        )
    }));
    let chamfers = [
        (part.chamfer(), "the tips"),
        (blank.bore_chamfer, "the bore"),
    ]
    .into_iter()
    .filter(|chamfer| chamfer.0 > 0.0);
    sentences
        .extend(chamfers.map(|(chamfer, name)| {
            format!("Chamfer both ends of {name} {} × 45°.", size(chamfer))
        }));
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
