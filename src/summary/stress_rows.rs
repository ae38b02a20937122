//! The figures of a pair under load, as rows of what, how much, and by which method.

use super::Summary;
use crate::check::Member;
use crate::figures::{
    ByMember, ComparedStresses, Keyed, Method, Safeties, Safety, SettingsTable, StressFigures,
    TwinFigures, floored, rounded,
};

const ISO: &str = "ISO 6336:2019 method B";
const ELASTIC: &str = "elastic solution of the normal section, at nominal load";
const LOADED: &str = "loaded contact, at nominal load, before running in";
const KAIROV: &str = "Popov-Kairov";
/// A smaller figure is shown as zero, and not with three digits of its own.
const NOTHING: f64 = 1e-7;

/// A figure of the pair, or one of each gear.
struct Numbers(Vec<Option<f64>>);

impl From<Option<f64>> for Numbers {
    fn from(number: Option<f64>) -> Self {
        Self(vec![number])
    }
}

impl Numbers {
    /// `None` if there is no number. Each has three digits at least, so that a light load does not read as none.
    fn shown(&self, decimals: usize) -> Option<String> {
        let text = |number: f64| {
            let needed = if number.abs() < NOTHING {
                0.0
            } else {
                2.0 - number.abs().log10().floor()
            };
            format!("{number:.*}", decimals.max(needed as usize))
        };
        let texts: Vec<String> = self
            .0
            .iter()
            .map(|number| number.map(rounded).map_or("-".into(), text))
            .collect();
        self.0
            .iter()
            .any(Option::is_some)
            .then(|| texts.join(" / "))
    }
}

struct StressTable<'a> {
    stress: &'a StressFigures,
    members: [Member; 2],
    rows: Vec<[String; 3]>,
}

impl Summary {
    /// Rows of (what, value with unit, method), for the text summary and the report.
    pub(crate) fn stress_rows(&self) -> Vec<[String; 3]> {
        let mut rows = Vec::new();
        for (stress, members) in self
            .figures
            .pairs
            .iter()
            .filter_map(|pair| Some((pair.stress.as_ref()?, pair.members)))
        {
            if self.figures.pairs.len() > 1 {
                rows.push([
                    "MESH".into(),
                    members.map(Member::name).join(" / "),
                    "one of them, under an even share of the load".into(),
                ]);
            }
            let mut table = StressTable {
                stress,
                members,
                rows,
            };
            table.bearings();
            table.contact();
            table.roots();
            table.ratings();
            stress
                .involute_twin
                .iter()
                .for_each(|twin| table.twin(twin));
            table.methods_left_out();
            table.inputs();
            rows = table.rows;
        }
        rows
    }
}

impl StressTable<'_> {
    fn add(
        &mut self,
        label: &str,
        numbers: impl Into<Numbers>,
        decimals: usize,
        unit: &str,
        method: &str,
    ) {
        let value = numbers
            .into()
            .shown(decimals)
            .map(|numbers| format!("{numbers} {unit}").trim_end().to_owned());
        self.rows
            .extend(value.map(|value| [label.into(), value, method.into()]));
    }

    fn add_safety(&mut self, label: &str, Numbers(factors): Numbers, method: &str) {
        let shown = super::brief::each(factors.into_iter().map(|factor| factor.map(floored)));
        self.rows
            .extend(shown.map(|value| [label.into(), value, method.into()]));
    }

    fn of_each<T>(&self, table: &ByMember<T>, figure: impl Fn(&T) -> Option<f64>) -> Numbers {
        Numbers(
            self.members
                .iter()
                .map(|&member| table.get(member).and_then(&figure))
                .collect(),
        )
    }

    /// The three forces on each of two shafts that are not parallel.
    fn shafts(&mut self) {
        let (drive, coast) = (&self.stress.shaft_forces, &self.stress.reverse_shaft_forces);
        self.add(
            "  tangential",
            self.of_each(drive, |force| Some(force.tangential)),
            1,
            "N",
            "at the nominal contact",
        );
        for (forces, when) in [(drive, ""), (coast, ", in reverse")] {
            self.add(
                &format!("  radial{when}"),
                self.of_each(forces, |force| Some(force.radial)),
                1,
                "N",
                "towards each axis",
            );
            self.add(
                &format!("  axial{when}"),
                self.of_each(forces, |force| Some(force.axial)),
                1,
                "N",
                "along each gear's +Z",
            );
        }
    }

    fn bearings(&mut self) {
        let StressFigures {
            torque,
            normal_force,
            forces,
            temperature,
            ..
        } = self.stress;
        self.add(
            &format!("torque on the {}", self.members[0]),
            Some(*torque),
            2,
            "N m",
            "nominal",
        );
        self.add("normal force", Some(*normal_force), 1, "N", "nominal");
        for (label, force) in [
            ("  tangential", forces.tangential),
            ("  radial", forces.radial),
            ("  axial", forces.axial),
        ] {
            let is_on_both = !self.stress.shaft_forces.0.is_empty();
            self.add(
                label,
                (!is_on_both).then_some(force),
                1,
                "N",
                "at the working circle",
            );
        }
        self.shafts();
        let sliding = "the flanks' sliding alone";
        self.add(
            "efficiency of the mesh",
            self.stress.efficiency.map(|part| 100.0 * part),
            2,
            "%",
            sliding,
        );
        self.add("  power lost", self.stress.power_loss, 1, "W", sliding);
        self.add("  friction", self.stress.friction, 3, "", "");
        if let Some(warm) = temperature {
            self.add(
                "flank temperature",
                self.of_each(warm, |gear| Some(gear.flank)),
                0,
                "C",
                "VDI 2736",
            );
            self.add(
                "root temperature",
                self.of_each(warm, |gear| Some(gear.root)),
                0,
                "C",
                "VDI 2736",
            );
        }
    }

    fn contact(&mut self) {
        let StressFigures {
            hertz,
            popov_kairov,
            novikov,
            loaded,
            ..
        } = self.stress;
        self.add(
            "contact stress, pitch point",
            hertz.pitch,
            0,
            "MPa",
            "Hertz line, the whole force on one pair",
        );
        self.add(
            "contact stress, ellipse",
            hertz.ellipse,
            0,
            "MPa",
            "Hertz ellipse, the whole force on one point",
        );
        self.add(
            "  shared",
            hertz.ellipse_shared,
            0,
            "MPa",
            "Hertz ellipse, on the fewest points in contact",
        );
        self.add(
            "contact stress, greatest",
            hertz.max,
            0,
            "MPa",
            "Hertz along the path",
        );
        let blunted = "the mean over the middle of the contact strip";
        self.add(
            "  radius taken at the cusp",
            hertz.cusp_radius,
            3,
            "mm",
            blunted,
        );
        if let Some(patch) = popov_kairov {
            self.add(
                "contact stress, misaligned",
                Some(patch.stress),
                0,
                "MPa",
                KAIROV,
            );
            self.add("  length of the patch", Some(patch.length), 1, "mm", KAIROV);
            self.add("  its half width", Some(patch.half_width), 3, "mm", KAIROV);
            self.add(
                "  load capacity left",
                Some(patch.load_capacity),
                3,
                "",
                KAIROV,
            );
        }
        if let Some(novikov) = novikov {
            let (label, by_authors) = ("contact stress, Novikov", Some(novikov.popov_selivanovsky));
            self.add(
                label,
                by_authors,
                0,
                "MPa",
                "Popov-Selivanovsky; not in the verdict",
            );
            self.add(
                label,
                novikov.line_formula,
                0,
                "MPa",
                "line formula; not in the verdict",
            );
        }
        if let Some(loaded) = loaded {
            self.add("peak pressure", loaded.peak_pressure, 0, "MPa", LOADED);
            self.add(
                "  in service",
                self.stress.peak_in_service,
                0,
                "MPa",
                "solved under K_A, K_gamma and K_v",
            );
            self.add(
                "transmission error, loaded",
                Some(1e3 * loaded.transmission_error),
                2,
                "um",
                LOADED,
            );
            self.add(
                "mesh stiffness",
                Some(loaded.mesh_stiffness),
                1,
                "N/mm/um",
                LOADED,
            );
            self.add(
                "most load on one pair",
                Some(loaded.pair_share),
                2,
                "",
                LOADED,
            );
        }
    }

    fn roots(&mut self) {
        let roots = &self.stress.root;
        self.add(
            "root stress",
            self.of_each(roots, |root| Some(root.stress)),
            1,
            "MPa",
            ELASTIC,
        );
        self.add(
            "  at diameter",
            self.of_each(roots, |root| root.at.diameter),
            2,
            "mm",
            ELASTIC,
        );
        for (member, root) in &roots.0 {
            self.add(
                &format!("  the {member}'s at height"),
                root.at.height,
                2,
                "mm",
                ELASTIC,
            );
        }
        self.add(
            "  at radius",
            self.of_each(roots, |root| root.at.radius),
            2,
            "mm",
            ELASTIC,
        );
    }

    fn ratings(&mut self) {
        if let Some(iso) = &self.stress.iso6336 {
            let gears = &iso.gears;
            self.add("sigma_H0", Some(iso.sigma_h0), 1, "MPa", ISO);
            self.add(
                "sigma_H",
                self.of_each(gears, |gear| Some(gear.sigma_h)),
                0,
                "MPa",
                ISO,
            );
            self.add_safety("S_H", self.of_each(gears, |gear| gear.s_h), ISO);
            self.add(
                "sigma_F0",
                self.of_each(gears, |gear| Some(gear.root?.sigma_f0)),
                1,
                "MPa",
                ISO,
            );
            self.add(
                "sigma_F",
                self.of_each(gears, |gear| gear.sigma_f),
                1,
                "MPa",
                ISO,
            );
            self.add_safety("S_F", self.of_each(gears, |gear| gear.s_f), ISO);
        }
        if let Some(pair) = &self.stress.standard_pair {
            let method = format!(
                "{ISO}, on involutes of {:.1} degrees with a helix of {:.1}",
                pair.pressure_angle, pair.helix_angle
            );
            self.add(
                "standard pair's sigma_H",
                self.of_each(&pair.gears, |gear| Some(gear.sigma_h)),
                0,
                "MPa",
                &method,
            );
            self.add(
                "  this pair's over it",
                self.of_each(&pair.gears, |gear| Some(gear.contact_scale)),
                3,
                "",
                "loaded contact",
            );
            self.add(
                "standard pair's sigma_F",
                self.of_each(&pair.gears, |gear| Some(gear.sigma_f)),
                1,
                "MPa",
                "likewise",
            );
            self.add(
                "  this pair's over it",
                self.of_each(&pair.gears, |gear| Some(gear.root_scale)),
                3,
                "",
                "elastic solution",
            );
        }
        let verdict = &self.stress.verdict;
        type Damage = fn(&Safeties) -> &Safety;
        let cases: [(&str, Damage); 2] = [
            ("safety against pitting", |gear| &gear.contact),
            ("safety against breakage", |gear| &gear.root),
        ];
        for (label, case) in cases {
            let mut methods: Vec<&str> = verdict
                .values()
                .filter_map(|gear| case(gear).method)
                .collect();
            methods.dedup();
            self.add_safety(
                label,
                self.of_each(verdict, |gear| case(gear).safety),
                &methods.join(" / "),
            );
        }
    }

    fn twin(&mut self, twin: &TwinFigures) {
        let numbers = |stresses: &ComparedStresses| {
            [
                stresses.hertz_max.into(),
                stresses.peak_pressure.into(),
                self.of_each(&stresses.root, |&root| Some(root)),
            ]
        };
        let compared = numbers(&twin.stresses)
            .into_iter()
            .zip(numbers(&twin.ratio));
        for (label, (stress, ratio)) in ["greatest Hertz stress", "peak pressure", "root stress"]
            .iter()
            .zip(compared)
        {
            if let Some(ratio) = ratio.shown(2) {
                let method = format!("standard involute pair; this pair has {ratio} of it");
                self.add(&format!("twin's {label}"), stress, 0, "MPa", &method);
            }
        }
        if !twin.fails.is_empty() {
            let failed = twin.fails.join(", ").replace('_', " ");
            self.rows.push([
                "twin".into(),
                "cannot run".into(),
                format!("it fails on {failed}"),
            ]);
        }
    }

    fn methods_left_out(&mut self) {
        for (method, why) in &self.stress.not_applicable.0 {
            let label = match method {
                Method::Iso => "ISO 6336",
                Method::IsoRoot(member) => &format!("ISO 6336, the {member}'s root"),
                Method::Ellipse => "Hertz ellipse",
                Method::PopovKairov => KAIROV,
                Method::Novikov => "Novikov formulas",
                Method::Twin => "involute twin",
                Method::Loss => "efficiency",
            };
            self.rows
                .push([label.into(), "does not apply".into(), why.clone()]);
        }
    }

    fn inputs(&mut self) {
        let record = &self.stress.record;
        let materials = self
            .stress
            .material
            .0
            .iter()
            .map(|(member, material)| (*member, material.settings()));
        let materials = SettingsTable {
            pair: Keyed::default(),
            gears: Keyed(materials.collect()),
        };
        let is_not_noted = |key| !record.given.has(key) && !record.assumed.has(key);
        let lists = [
            ("material", "", self.listed(&materials, is_not_noted)),
            (
                "factors",
                "computed",
                self.listed(&record.factors, is_not_noted),
            ),
            ("factors", "given", self.listed(&record.given, |_| true)),
            (
                "factors and inputs",
                "assumed",
                self.listed(&record.assumed, |_| true),
            ),
        ];
        let lists = lists.into_iter().filter(|list| !list.2.is_empty());
        self.rows
            .extend(lists.map(|(what, how, list)| [what.into(), how.into(), list]));
    }

    /// The `wanted` entries of a table, as `name value`; the gears' own stand once, as `pinion / wheel`.
    fn listed(&self, table: &SettingsTable, wanted: impl Fn(&'static str) -> bool) -> String {
        let mut keys: Vec<&'static str> = Vec::new();
        for &(key, _) in [&table.pair]
            .into_iter()
            .chain(table.gears.values())
            .flat_map(|entries| &entries.0)
        {
            if wanted(key) && !keys.contains(&key) {
                keys.push(key);
            }
        }
        let entry = |key: &'static str| {
            let own = |member| {
                table
                    .gears
                    .get(member)
                    .and_then(|own| own.get(key))
                    .map_or("-".into(), ToString::to_string)
            };
            match (table.pair.get(key), self.members.map(own)) {
                (Some(value), _) => format!("{key} {value}"),
                (None, [pinion, wheel]) if pinion == wheel => format!("{key} {pinion}"),
                (None, [pinion, wheel]) => format!("{key} {pinion} / {wheel}"),
            }
        };
        keys.into_iter().map(entry).collect::<Vec<_>>().join(", ")
    }
}
