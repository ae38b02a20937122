//! The changes that mend a set and keep it coaxial: its teeth, its planets and its shifts.

use super::Set;
use crate::check::{Check, Member};
use crate::kinds::cylindrical;
use crate::lever::{Controls, Lever};

const GEARS: [Member; 3] = [Member::Sun, Member::Planet, Member::Ring];

pub fn levers(controls: &Controls, check: &Check) -> Vec<Lever> {
    let Some(set) = Set::of(&controls.model.design) else {
        return Vec::new();
    };
    let ([zs, zp, zr], own) = (
        set.gears.map(|gear| gear.teeth),
        check.gear.unwrap_or(Member::Sun),
    );
    let with_teeth = |[sun, planet, ring]: [u32; 3]| {
        Lever::fixed(
            format!("give the sun, the planet and the ring {sun}, {planet} and {ring} teeth"),
            "sun.teeth",
            sun,
        )
        .with("planet.teeth", planet)
        .with("ring.teeth", ring)
    };
    let planets = |counts: Vec<u32>| {
        Lever::listed(
            "use {} planets",
            "planets",
            counts.into_iter().map(Into::into),
        )
        .starting_at(1.0)
    };
    let fewer = (1..set.planets).rev();
    let solved = |members: &[Member]| {
        let names: Vec<String> = members
            .iter()
            .map(|member| format!("the {member}'s"))
            .collect();
        let words = format!("have {} shift solved", names.join(" and "));
        members
            .iter()
            .map(|member| Lever::fixed(&words, format!("{member}.shift"), "auto"))
            .reduce(Lever::and)
    };
    let shift = |member: Member, by: f64| {
        let from = controls.model.part(member)?.swept()?.shift;
        let moved = Lever::even(
            format!("give the {member} a shift of {{}}, and have the others solved"),
            format!("{member}.shift"),
            [from, from + by],
            0.01_f64.copysign(by),
        );
        Some(moved.and(solved(&Vec::from_iter(
            GEARS.into_iter().filter(|&other| other != member),
        ))?))
    };
    let levers = match check.id {
        "coaxial" => {
            let ring = Lever::fixed("give the ring {} teeth", "ring.teeth", set.coaxial_ring());
            let planet = (zr > zs + 5 && (zr - zs) % 2 == 0)
                .then(|| Lever::fixed("give the planet {} teeth", "planet.teeth", (zr - zs) / 2));
            let counts = [Some(ring), planet]
                .into_iter()
                .filter(|_| zr != zs + 2 * zp);
            counts
                .chain([
                    solved(&GEARS[2..]),
                    solved(&GEARS[1..2]),
                    solved(&GEARS[1..]),
                    solved(&GEARS),
                ])
                .collect()
        }
        "assembly" if (zs + zr) % set.planets == 0 => Vec::new(),
        "assembly" => {
            let dividing = [set.planets + 1]
                .into_iter()
                .chain(fewer.filter(|&count| count > 1))
                .filter(|count| (zs + zr) % count == 0);
            set.other_teeth()
                .into_iter()
                .map(with_teeth)
                .chain(dividing.map(|count| planets(vec![count])))
                .map(Some)
                .collect()
        }
        "neighbours" => [planets(fewer.collect())]
            .into_iter()
            .chain(set.other_teeth().into_iter().map(with_teeth))
            .map(Some)
            .collect(),
        "undercut" => vec![shift(own, 1.2), Some(controls.pressure_angle(30.0))],
        "pointed_tip" | "interference" | "trimming" | "contact_ratio" => {
            vec![shift(own, 1.0), shift(own, -1.0)]
        }
        "backlash" | "transmission_error" => {
            vec![solved(&GEARS[2..]), solved(&[Member::Sun, Member::Ring])]
        }
        _ => Vec::new(),
    };
    levers
        .into_iter()
        .flatten()
        .chain(cylindrical::tool_levers(controls, check))
        .collect()
}
