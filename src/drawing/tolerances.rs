//! The table of what a shop must hold: fits, run-out, the class's tolerances and the finish.

use super::table::Table;
use super::units::{Units, short};
use crate::part::Part;
use crate::spec::Design;
use crate::standards::iso286;
use crate::summary::Summary;
use crate::units::{INCH, MICRON};

/// The tolerance grade of a keyway's width and of the tip diameter.
const USUAL_GRADE: u32 = 9;
const BORE_GRADE: u32 = 7;
/// Ra, um: of a flank whose material gives none, which is what the rating then assumes; and of other faces.
const FLANK_ROUGHNESS: f64 = 1.0;
const ROUGHNESS: f64 = 3.2;

/// The feature that the others are measured from, if the part has one.
fn datum(part: &Part) -> Option<&'static str> {
    match part.blank.bore {
        _ if part.blank.shaft.is_some() => Some("the shaft"),
        Some(_) => Some("the bore"),
        None if part.blank.outside.is_some() => Some("the outside"),
        None => part
            .swept()
            .filter(|teeth| teeth.tooth.frame.centrode.is_line())
            .map(|_| "the back"),
    }
}

pub fn table(design: &Design, part: &Part, summary: &Summary) -> Table {
    let (units, member, figures) = (
        Units::of(design),
        part.member,
        summary.figures().parts.get(part.member),
    );
    let mut rows = vec![vec!["TOLERANCES".to_owned()]];
    let mut row = |label: &str, symbol: &str, value: Option<String>| {
        rows.extend(value.map(|value| vec![label.into(), symbol.into(), value]))
    };
    // Over 500 mm a fit is only named.
    let fit = |name: String, width: Option<f64>, limits: &dyn Fn(f64) -> String| {
        width.map_or(name.clone(), |width| format!("{name} ({})", limits(width)))
    };
    let hole = |grade: u32, size: f64| {
        fit(format!("H{grade}"), iso286::width(grade, size), &|width| {
            format!("+{} / 0", units.short(width))
        })
    };

    row("Datum", "A", Some(datum(part).unwrap_or("the axis").into()));
    row(
        "Bore",
        "",
        part.blank
            .bore
            .zip(design.gear(member))
            .map(|(bore, spec)| hole(spec.body.bore_grade.unwrap_or(BORE_GRADE), bore)),
    );
    if let Some([width, _]) = part.blank.keyway {
        let deeper = [6.0, 32.0].into_iter().filter(|&most| width > most).count() + 1;
        row(
            "Keyway width",
            "",
            Some(fit(
                format!("JS{USUAL_GRADE}"),
                iso286::width(USUAL_GRADE, width),
                &|width| format!("±{}", units.exact(0.5 * width)),
            )),
        );
        row(
            "Across the bore and keyway",
            "",
            Some(format!("+{} / 0", units.short(0.1 * deeper as f64))),
        );
    }
    // The tolerance of the tips takes metal off them.
    let tips = |diameter: f64| match part.blank.outside {
        Some(_) => hole(USUAL_GRADE, diameter),
        None => fit(
            format!("h{USUAL_GRADE}"),
            iso286::width(USUAL_GRADE, diameter),
            &|width| format!("0 / −{}", units.short(width)),
        ),
    };
    row(
        "Tip diameter",
        "da",
        figures.and_then(|figures| figures.tip_diameter).map(tips),
    );
    if let Some(class) = figures.and_then(|figures| figures.tolerances) {
        let length = |microns: f64| short(MICRON * microns / units.size, units.decimals + 1);
        let both = |one: f64, other: f64| Some(format!("{} / {}", length(one), length(other)));
        row(
            "Run-out of the teeth to A",
            "Fr",
            Some(length(class.runout)),
        );
        row(
            "Pitch, single / total",
            "fp, Fp",
            both(class.single_pitch, class.total_pitch),
        );
        row(
            "Profile / helix, total",
            "Fα, Fβ",
            both(class.profile, class.helix),
        );
    }
    let flank = design
        .load
        .as_ref()
        .and_then(|load| load.material(member).flank_roughness)
        .unwrap_or(FLANK_ROUGHNESS);
    let [flank, rest] = [flank, ROUGHNESS].map(|microns| {
        if design.output.inches {
            format!("{:.0}", (1e3 * microns / INCH).floor())
        } else {
            short(microns, 2)
        }
    });
    row(
        "Roughness, flanks / the rest",
        "Ra",
        Some(format!(
            "{flank} / {rest} {}",
            if design.output.inches { "µin" } else { "µm" }
        )),
    );
    row(
        "General tolerance",
        "",
        Some(
            design
                .title_block
                .field("general_tolerance", member)
                .unwrap_or("ISO 2768-m")
                .into(),
        ),
    );
    Table {
        columns: super::data::COLUMNS.into(),
        rows,
    }
}
