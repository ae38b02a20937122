//! The notes on how a gear's teeth are made: where each tool is set, and what the hob has.

use super::units::{Units, degrees, short};
use crate::figures::PartFigures;
use crate::spec::{Design, Tooling};

pub fn notes(design: &Design, tooling: &Tooling, figures: &PartFigures) -> Vec<String> {
    let (units, mut hob) = (Units::of(design), Vec::new());
    hob.extend(figures.finishing.map(|finishing| {
        format!(
            "leaves {} of stock on each flank",
            units.short(finishing.stock)
        )
    }));
    hob.extend(tooling.protuberance.map(|protuberance| {
        let angle = protuberance
            .angle
            .map(|angle| format!(" at {}", degrees(angle)));
        format!(
            "has a protuberance of {}{}",
            units.short(protuberance.amount),
            angle.unwrap_or_default()
        )
    }));
    hob.extend(
        tooling
            .ramp
            .zip(figures.ramp_start)
            .map(|((_, angle), start)| {
                format!(
                    "has a ramp of {} from {} beyond its datum line",
                    degrees(angle),
                    units.short(start * design.module)
                )
            }),
    );
    let hob = (!hob.is_empty()).then(|| format!("The hob {}.", hob.join(", and ")));

    let own = &figures.stages[figures
        .stages
        .len()
        .saturating_sub(if figures.finishing.is_some() { 2 } else { 1 })..];
    let set = own.iter().filter_map(|stage| {
        let (name, part) = (
            stage.tool,
            if stage.tool == "rack" {
                "datum line"
            } else {
                "axis"
            },
        );
        Some(format!(
            "the {}{name}'s {part} is {} from the gear's axis",
            stage
                .purpose
                .map_or(String::new(), |purpose| format!("{purpose} ")),
            units.short(stage.centre_distance?)
        ))
    });
    let set: Vec<String> = set.collect();
    let set = (!set.is_empty()).then(|| {
        format!(
            "To cut the tooth as drawn, with its backlash and any relief, {}.",
            set.join(", and ")
        )
    });
    let standard = figures.standard_hob.map(|hob| {
        let root = hob
            .root_diameter
            .map(|diameter| format!(", and leaves a root of Ø{}", units.short(diameter)));
        format!(
            "A hob of standard thickness is fed to a shift of {} instead{}.",
            short(hob.shift, 4),
            root.unwrap_or_default()
        )
    });
    let note = [hob, set, standard]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ");
    Vec::from_iter((!note.is_empty()).then_some(note))
}
