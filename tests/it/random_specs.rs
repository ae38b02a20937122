//! Seeded specs from all over the parameter space. Each must end in whole files or a refusal.
//!
//! `GEARFORM_RANDOM_SPECS=FROM..TO` runs other seeds, as does the variable that each of the other tests names.
//! `GEARFORM_KEEP_SPECS=FOLDER` saves the specs that do not fail, for `.ci/reread`.

use fastrand::Rng;
use gearform::{Format, Spec, Status};

struct Dice {
    random: Rng,
    /// How often a value comes from far outside its usual range.
    wildness: f64,
}

impl Dice {
    fn chance(&mut self, of: f64) -> bool {
        self.random.f64() < of
    }

    fn within(&mut self, low: f64, high: f64) -> f64 {
        let value = match self.chance(self.wildness) {
            true => {
                [0.0, low / 10.0, high * 3.0, -high, high * 100.0, 1e-5][self.random.usize(0..6)]
            }
            false => low + (high - low) * self.random.f64(),
        };
        format!("{value:.3e}").parse().unwrap()
    }

    /// `key = value` and a comma, or nothing.
    fn maybe(&mut self, chance: f64, key: &str, low: f64, high: f64) -> String {
        if self.chance(chance) {
            format!("{key} = {}, ", self.within(low, high))
        } else {
            String::new()
        }
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(0..options.len())]
    }

    fn profile(&mut self, kind: &str) -> String {
        let angle = self.maybe(0.6, "pressure_angle", 14.5, 28.0);
        let heights = self.maybe(0.2, "addendum", 0.7, 1.1)
            + &self.maybe(0.2, "dedendum", 1.15, 1.4)
            + &self.maybe(0.25, "root_radius", 0.0, 0.3);
        let sign = self.pick(&["", "-"]);
        match self.random.u32(0..14) {
            0 => format!(
                "{angle}{heights}{}",
                self.maybe(1.0, "coast_pressure_angle", 15.0, 28.0)
            ),
            1 => format!(
                "{angle}{heights}shape = 'arc', radius = {sign}{}",
                self.within(5.0, 30.0).abs()
            ),
            2 => format!(
                "{angle}{heights}shape = 's-arc', {}",
                self.maybe(1.0, "radius", 6.0, 20.0)
            ),
            3 => "shape = 'sine'".into(),
            4 => format!(
                "{heights}shape = 'polynomial', coefficients = [{}, {}, {}]",
                self.within(0.25, 0.42),
                self.within(-0.04, 0.04),
                self.within(0.0, 0.07)
            ),
            5 => format!(
                "{heights}shape = 'cycloid', rolling_radii = [{}, {}]",
                self.within(2.0, 6.0),
                self.within(2.0, 6.0)
            ),
            6 | 7 if kind != "face" => {
                let (convex, shape) = (
                    self.within(0.7, 1.4),
                    self.pick(&["novikov", "novikov-double"]),
                );
                format!(
                    "shape = '{shape}', convex_radius = {convex}, concave_radius = {}, pressure_angle = {}",
                    convex + self.within(0.08, 0.25),
                    self.within(24.0, 32.0)
                )
            }
            8 if kind == "internal" => format!(
                "on = 'wheel', shape = 'arc', radius = {}, pressure_angle = 25, addendum = 0.25, dedendum = 0.35",
                self.within(0.6, 1.0)
            ),
            9 => format!(
                "{angle}on = '{}', shape = 'arc', radius = {}",
                self.pick(&["pinion", "pinion", "wheel"]),
                self.within(3.0, 9.0)
            ),
            _ => angle + &heights + &self.maybe(0.05, "contact_ratio", 1.2, 1.6),
        }
    }

    fn gear(&mut self, teeth: u32, module: f64, has_shaft: bool) -> String {
        let mut keys = format!("teeth = {teeth}, ")
            + &if self.chance(0.1) {
                "shift = 'auto', ".into()
            } else {
                self.maybe(0.25, "shift", -0.3, 0.6)
            };
        keys += &self.maybe(0.1, "face_width", 3.0 * module, 12.0 * module);
        keys += &self.maybe(0.1, "thickness_allowance", -0.04 * module, 0.0);
        keys += &self.maybe(0.1, "crowning", 0.001 * module, 0.01 * module);
        keys += &self.maybe(0.05, "addendum", 0.6, 1.1);
        if self.chance(0.1) {
            keys += &format!(
                "tip_relief = {{ amount = {}, length = {} }}, ",
                self.within(0.002, 0.01) * module,
                self.within(0.1, 0.4) * module
            );
        }
        if self.chance(0.2) {
            keys += &format!(
                "cutters = {:?}, ",
                (0..self.random.usize(1..4))
                    .map(|_| self.random.u32(12..50))
                    .collect::<Vec<_>>()
            );
        }
        if has_shaft && self.chance(0.5) {
            let bore = self.within(0.15, 0.4) * module * f64::from(teeth);
            keys += &format!("bore = {bore}, ");
            if self.chance(0.4) {
                keys += &format!(
                    "keyway = {{ width = {}, depth = {} }}, ",
                    0.3 * bore,
                    0.12 * bore
                );
            }
            if self.chance(0.3) {
                keys += &format!(
                    "hub = {{ diameter = {}, length = {} }}, ",
                    1.5 * bore,
                    self.within(1.0, 6.0) * module
                );
            }
        }
        keys
    }

    fn spec(&mut self) -> String {
        let kind = self.pick(&[
            "external", "external", "external", "internal", "internal", "rack", "face",
        ]);
        let module = [0.05, 0.3, 1.0, 2.0, 2.5, 5.0, 12.0, 50.0][self.random.usize(0..8)];
        let pinion = if self.wildness > 0.0 && self.chance(0.3) {
            self.random.u32(3..12)
        } else {
            self.random.u32(10..36)
        };
        let wheel = match kind {
            "internal" => pinion + self.random.u32(1..60),
            "face" => pinion * self.random.u32(2..5) + self.random.u32(0..5),
            _ => self.random.u32(8..50),
        };
        let profile = self.profile(kind);
        let is_helical = kind != "face"
            && self.chance(if profile.contains("novikov") {
                0.95
            } else {
                0.4
            });
        let mut top = format!("kind = '{kind}', module = {module}, ")
            + &self.maybe(1.0, "face_width", 4.0 * module, 14.0 * module);
        top += &self.maybe(0.4, "backlash", 0.0, 0.08 * module);
        if is_helical {
            top += &format!(
                "helix_angle = {}{}, herringbone = {}, ",
                self.pick(&["", "-"]),
                self.within(8.0, 45.0).abs(),
                self.chance(0.2)
            );
        }
        let mut tables = vec![
            ("profile", profile),
            ("pinion", self.gear(pinion, module, true)),
            (
                "wheel",
                self.gear(wheel, module, kind == "external" || kind == "face"),
            ),
        ];
        if self.chance(0.08) {
            tables.remove(self.random.usize(1..3));
        }
        if self.chance(0.15) {
            tables.push((
                "load",
                self.maybe(1.0, "torque", module.powi(3), 8.0 * module.powi(3))
                    + &self.maybe(0.8, "speed", 10.0, 3000.0),
            ));
        }
        if self.chance(0.15) {
            let errors = self.maybe(0.5, "misalignment", -0.001, 0.001)
                + &self.maybe(0.4, "centre_distance_error", 0.0, 0.03 * module);
            tables.push((
                "mounting",
                errors
                    + &self.maybe(0.3, "axial_error", -0.02 * module, 0.02 * module)
                    + &self.maybe(0.3, "shaft_angle_error", -0.05, 0.05),
            ));
        }
        let style = format!(
            "dxf = '{}', ",
            self.pick(&["arcs", "arcs", "arcs", "lines", "spline"])
        );
        tables.push((
            "output",
            style + &self.maybe(0.1, "tolerance", 5e-5, 1e-3 * module.min(1.0)),
        ));
        written(&top, &tables)
    }

    /// A bevel pair, or a face-gear pair with any shaft angle, helix and offset.
    fn spec_on_skew_axes(&mut self) -> String {
        let (is_bevel, module) = (
            self.chance(0.6),
            [0.3, 1.0, 2.0, 2.5, 5.0, 12.0][self.random.usize(0..6)],
        );
        let pinion = self.random.u32(if is_bevel { 9..30 } else { 15..28 });
        let wheel = if is_bevel {
            self.random.u32(12..50)
        } else {
            self.random.u32(3 * pinion..4 * pinion)
        };
        let size = 0.5 * module * f64::from(pinion).hypot(f64::from(wheel));
        let mut top = format!(
            "kind = '{}', module = {module}, ",
            if is_bevel { "bevel" } else { "face" }
        );
        top += &(self.maybe(0.6, "shaft_angle", 40.0, 115.0)
            + &self.maybe(0.6, "backlash", 0.0, 0.06 * module));
        let profile = if self.chance(0.5) {
            self.maybe(0.5, "pressure_angle", 17.0, 25.0)
        } else {
            self.profile("face")
        };
        let (mut tables, mut gears) = (
            vec![("profile", profile)],
            [pinion, wheel].map(|teeth| format!("teeth = {teeth}, ")),
        );
        if is_bevel {
            top += &self.maybe(1.0, "face_width", 0.12 * size, 0.3 * size);
            let mut bevel = format!("system = '{}', ", self.pick(&["standard", "gleason"]));
            bevel += &match self.random.u32(0..6) {
                0 => "flank = 'involute', ".into(),
                1 => format!("clearance = '{}', ", self.pick(&["tapered", "uniform"])),
                2 => "spiral_angle = 0, ".into(),
                3 | 4 => {
                    self.maybe(1.0, "spiral_angle", -45.0, 45.0)
                        + &self.maybe(0.5, "cutter_radius", 0.6 * size, 1.5 * size)
                        + &self.maybe(0.4, "mismatch", 0.0, 0.1 * size)
                }
                _ => String::new(),
            };
            tables.push(("bevel", bevel));
            gears[1] += "shift = 'auto', ";
        } else {
            top += &self.maybe(1.0, "face_width", 4.0 * module, 9.0 * module);
            top += &(self.maybe(0.6, "helix_angle", -30.0, 30.0)
                + &self.maybe(0.6, "axis_offset", -0.2 * size, 0.2 * size));
            if self.chance(0.5) {
                gears[1] += &format!(
                    "cutters = [{{ teeth = {}, {} }}], ",
                    pinion + self.random.u32(0..3),
                    self.pick(&["tip_radius = 0", "tip_radius = 0.15"])
                );
            }
            gears[1] += &self.maybe(
                0.15,
                "inner_radius",
                0.48 * module * f64::from(wheel),
                0.52 * module * f64::from(wheel),
            );
        }
        gears[0] += &self.maybe(0.3, "shift", -0.1, 0.5);
        self.finished(top, tables, gears, [pinion, wheel].map(f64::from), module)
    }

    /// A worm pair or crossed helical gears.
    fn spec_on_passing_axes(&mut self) -> String {
        let (is_worm, module) = (
            self.chance(0.75),
            [0.3, 1.0, 2.0, 2.5, 5.0, 12.0][self.random.usize(0..6)],
        );
        let pinion = if is_worm {
            [1, 1, 2, 2, 3, 4, 6][self.random.usize(0..7)]
        } else {
            self.random.u32(8..30)
        };
        let wheel = self.random.u32(15..50);
        let mut top = format!(
            "kind = '{}', module = {module}, ",
            if is_worm { "worm" } else { "crossed" }
        );
        top += &self.maybe(0.8, "backlash", 0.01 * module, 0.06 * module);
        let profile = self.maybe(0.5, "pressure_angle", 15.0, 25.0)
            + &self.maybe(0.4, "root_radius", 0.0, 0.3);
        let (mut tables, mut gears) = (
            vec![("profile", profile)],
            [pinion, wheel].map(|teeth| format!("teeth = {teeth}, ")),
        );
        gears[1] += &if self.chance(0.2) {
            "shift = 'auto', ".into()
        } else {
            self.maybe(0.5, "shift", -0.5, 0.7)
        };
        let mut size = f64::from(pinion);
        if is_worm {
            size = self.within(8.0, 18.0);
            top += &self.maybe(0.7, "face_width", 0.4 * size * module, 0.75 * size * module);
            let mut worm = format!(
                "diameter = {}, form = '{}', hand = '{}', ",
                size * module,
                self.pick(&["ZA", "ZN", "ZI", "ZK"]),
                self.pick(&["right", "left"])
            );
            worm += &(self.maybe(0.4, "hob_oversize", 0.0, 0.15 * size * module)
                + &self.maybe(0.3, "length", 8.0 * module, 22.0 * module));
            tables.push(("worm", worm));
            gears[0] += &self.maybe(0.4, "edge_chamfer", 0.3 * module, 1.8 * module);
        } else {
            top += &(self.maybe(1.0, "face_width", 5.0 * module, 12.0 * module)
                + &self.maybe(1.0, "helix_angle", -60.0, 60.0));
            match self.chance(0.5) {
                true => top += &self.maybe(0.8, "shaft_angle", 5.0, 100.0),
                false => gears[1] += &self.maybe(1.0, "helix_angle", -60.0, 60.0),
            }
            gears[0] += &self.maybe(0.4, "shift", -0.2, 0.6);
        }
        self.finished(top, tables, gears, [size, f64::from(wheel)], module)
    }

    /// A planetary set, a cycloid drive or a pair for a clock.
    fn spec_of_a_set(&mut self) -> String {
        let module: f64 = [0.3, 1.0, 2.0, 2.5, 5.0, 12.0][self.random.usize(0..6)];
        let mut top = self.maybe(1.0, "face_width", 2.0 * module, 14.0 * module);
        let mut tables = Vec::new();
        match self.random.u32(0..7) {
            0 => {
                let gears = [self.random.u32(6..17), self.random.u32(8..130)]
                    .map(|teeth| format!("teeth = {teeth}, "));
                top += &(format!("module = {module}, ")
                    + &self.maybe(0.2, "backlash", 0.0, 0.2 * module));
                let profile = "shape = 'clock', ".to_owned()
                    + self.pick(&["", "", "head = 'A', ", "head = 'C', "])
                    + &self.maybe(0.3, "root_radius", 0.0, 0.3);
                return self.finished(top, vec![("profile", profile)], gears, [6.0, 8.0], module);
            }
            1..=3 => {
                let pins = self.random.u32(5..45);
                let circle = module * f64::from(pins);
                top += "kind = 'cycloid-drive', ";
                let mut drive = format!(
                    "pins = {pins}, pin_circle = {circle}, discs = {}, ring = '{}', ",
                    self.random.u32(1..3),
                    self.pick(&["lobes", "seats"])
                );
                drive += &(self.maybe(1.0, "pin_diameter", 0.7 * module, 2.4 * module)
                    + &self.maybe(1.0, "eccentricity", 0.1 * module, 0.48 * module));
                drive += &self.maybe(0.7, "clearance", 0.0, 0.04 * module);
                if self.chance(0.6) {
                    let sizes = self.maybe(1.0, "diameter", 0.03 * circle, 0.09 * circle)
                        + &self.maybe(1.0, "circle", 0.45 * circle, 0.6 * circle);
                    drive += &format!(
                        "output_pins = {{ {sizes}count = {} }}, ",
                        self.random.u32(3..9)
                    );
                }
                let disc = self.maybe(0.7, "bore", 0.1 * circle, 0.25 * circle)
                    + &self.maybe(0.2, "edge_chamfer", 0.02 * module, 0.15 * module);
                tables.extend([
                    ("drive", drive),
                    ("disc", disc),
                    (
                        "ring",
                        self.maybe(0.2, "edge_chamfer", 0.02 * module, 0.15 * module),
                    ),
                ]);
            }
            _ => {
                let ([sun, planet], profile) = (
                    [(); 2].map(|()| self.random.u32(13..36)),
                    if self.chance(0.6) {
                        String::new()
                    } else {
                        self.profile("face")
                    },
                );
                let ring = (sun + 2 * planet).saturating_add_signed(if profile.is_empty() {
                    self.random.i32(-2..2)
                } else {
                    0
                });
                top += &format!(
                    "kind = 'planetary', module = {module}, planets = {}, held = '{}', ",
                    self.random.u32(1..6),
                    self.pick(&["ring", "sun", "carrier"])
                );
                top += &self.maybe(0.7, "backlash", 0.0, 0.06 * module);
                if self.chance(0.4) {
                    top += &(self.maybe(1.0, "helix_angle", -35.0, 35.0)
                        + self.pick(&["", "herringbone = true, "]));
                }
                for (name, teeth) in [("sun", sun), ("planet", planet), ("ring", ring)] {
                    let mut keys = format!("teeth = {teeth}, ")
                        + &if name == "ring" || self.chance(0.3) {
                            "shift = 'auto', ".into()
                        } else {
                            self.maybe(0.3, "shift", -0.2, 0.4)
                        };
                    keys += &(self.maybe(0.2, "face_width", 5.0 * module, 14.0 * module)
                        + &self.maybe(0.1, "crowning", 0.001 * module, 0.01 * module));
                    keys += &self.maybe(
                        if name == "ring" { 0.0 } else { 0.5 },
                        "bore",
                        2.0 * module,
                        6.0 * module,
                    );
                    tables.push((name, keys));
                }
                tables.push(("profile", profile));
            }
        }
        if self.chance(0.3) {
            tables.push((
                "load",
                self.maybe(1.0, "torque", 0.1 * module.powi(3), 2.0 * module.powi(3))
                    + "speed = 500",
            ));
        }
        written(&top, &tables)
    }

    /// Gives the `gears`, which are of these `sizes` in modules, their bodies; and the pair a load and errors of mounting.
    fn finished(
        &mut self,
        top: String,
        mut tables: Vec<(&str, String)>,
        mut gears: [String; 2],
        sizes: [f64; 2],
        module: f64,
    ) -> String {
        for (keys, size) in gears.iter_mut().zip(sizes) {
            let bore = self.within(0.12, 0.25) * module * size;
            *keys += &self.maybe(0.15, "crowning", 0.001 * module, 0.01 * module);
            if !keys.contains("edge_chamfer") {
                *keys += &self.maybe(0.1, "edge_chamfer", 0.05 * module, 0.3 * module);
            }
            *keys += &match self.random.u32(0..8) {
                0 | 1 => format!("bore = {bore}, "),
                2 => format!(
                    "bore = {bore}, keyway = {{ width = {}, depth = {} }}, hub = {{ diameter = {}, length = {bore} }}, ",
                    0.3 * bore,
                    0.12 * bore,
                    2.0 * bore
                ),
                3 => format!(
                    "shaft = {{ diameter = {}, lengths = [0, {bore}] }}, ",
                    1.5 * bore
                ),
                4 => format!(
                    "tip_relief = {{ amount = {}, length = {} }}, ",
                    self.within(0.002, 0.01) * module,
                    self.within(0.2, 0.5) * module
                ),
                _ => String::new(),
            };
        }
        tables.extend(["pinion", "wheel"].into_iter().zip(gears));
        if self.chance(0.15) {
            tables.push((
                "load",
                self.maybe(1.0, "torque", module.powi(3), 4.0 * module.powi(3)) + "speed = 500",
            ));
        }
        if self.chance(0.2) {
            let errors = ["axial_error", "centre_distance_error"]
                .map(|key| self.maybe(0.5, key, -0.01 * module, 0.01 * module));
            tables.push((
                "mounting",
                errors.concat() + &self.maybe(0.4, "shaft_angle_error", -0.05, 0.05),
            ));
        }
        written(&top, &tables)
    }
}

/// The keys of the `top` and of each table end in commas.
fn written(top: &str, tables: &[(&str, String)]) -> String {
    let lines = tables
        .iter()
        .map(|(name, keys)| format!("{name} = {{ {} }}\n", keys.trim_end_matches(", ")));
    top.replace(", ", "\n") + &lines.collect::<String>()
}

/// The spec of a seed. Every third is wild.
pub fn seeded(seed: u64) -> String {
    dice(seed).spec()
}

fn dice(seed: u64) -> Dice {
    Dice {
        random: Rng::with_seed(seed),
        wildness: if seed % 3 == 2 { 0.15 } else { 0.0 },
    }
}

#[test]
fn a_refusal_blames_a_key_that_is_given_or_is_said_to_be_missing() {
    let (mut refused, mut faults) = (0, Vec::new());
    for text in (0..120).map(|seed| seeded(3 * seed + 2)) {
        let Err(error) = Spec::parse(&text).unwrap().cut() else {
            continue;
        };
        let document: toml_edit::DocumentMut = text.parse().unwrap();
        let is_given = |key: &str| {
            key.split('.')
                .try_fold(document.as_item(), |item, part| {
                    part.parse::<usize>()
                        .map_or(item.get(part), |index| item.get(index))
                })
                .is_some()
        };
        refused += 1;
        if error.key().is_some_and(|key| !is_given(key)) && !error.message().contains("missing") {
            faults.push(format!("{error}\n{text}"));
        }
    }
    assert!(
        refused > 40 && faults.is_empty(),
        "{refused}\n{}",
        faults.join("\n")
    );
}

/// The verdict, or `None` for a refusal.
fn outcome(text: &str) -> Result<Option<Status>, String> {
    let build = match Spec::parse(text).map_err(|error| error.to_string())?.cut() {
        Ok(build) => build,
        Err(error) if error.kind() == gearform::ErrorKind::Unsolved => {
            return Err(error.to_string());
        }
        Err(error) if error.hint().is_some() && !error.to_string().contains("NaN") => {
            return Ok(None);
        }
        Err(error) => return Err(format!("a poor refusal: {error}")),
    };
    let (folder, verdict) = (tempfile::tempdir().unwrap(), build.summary().verdict());
    let files = match build.write(folder.path(), Format::ALL) {
        Err(error) if error.message().contains("limit") => return Ok(None),
        written => written.map_err(|error| format!("with the verdict {verdict}: {error}"))?,
    };
    for file in files.iter().filter(|file| {
        !matches!(
            file.extension().and_then(|e| e.to_str()),
            Some("stl" | "pdf" | "html")
        )
    }) {
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        if ["NaN", " inf", "-inf", "\ninf", "(inf", ",inf"]
            .iter()
            .any(|word| {
                text.split(word)
                    .skip(1)
                    .any(|rest| !rest.starts_with(char::is_alphabetic))
            })
        {
            return Err(format!("{} holds a number that is none", file.display()));
        }
    }
    match verdict != Status::Fail
        && !files.iter().any(|file| {
            ["pinion.step", "wheel.step", "ring.step"]
                .iter()
                .any(|name| file.ends_with(name))
        }) {
        true => Err("it does not fail, yet has no solid".into()),
        false => Ok(Some(verdict)),
    }
}

#[test]
fn each_ends_in_whole_files_or_a_refusal() {
    all_end_well(
        crate::support::seeds("GEARFORM_RANDOM_SPECS", 0..60),
        "random",
        seeded,
    );
}

#[test]
fn each_pair_on_skew_axes_ends_in_whole_files_or_a_refusal() {
    all_end_well(
        crate::support::seeds("GEARFORM_SKEW_SPECS", 0..15),
        "skew",
        |seed| dice(seed).spec_on_skew_axes(),
    );
}

#[test]
fn each_pair_on_passing_axes_ends_in_whole_files_or_a_refusal() {
    all_end_well(
        crate::support::seeds("GEARFORM_SCREW_SPECS", 0..15),
        "screw",
        |seed| dice(seed).spec_on_passing_axes(),
    );
}

#[test]
fn each_set_ends_in_whole_files_or_a_refusal() {
    all_end_well(
        crate::support::seeds("GEARFORM_SET_SPECS", 0..20),
        "set",
        |seed| dice(seed).spec_of_a_set(),
    );
}

#[test]
fn designs_that_once_hung_or_lost_their_files_end_well() {
    // One of these has a flat face on which a triangulation in bulk does not end.
    all_end_well(5156..5162, "rim", |seed| dice(seed).spec_on_passing_axes());
    let land_that_closes = "kind = 'bevel'\nmodule = 12\nface_width = 66\nprofile = { pressure_angle = 25.78, addendum = 0.7338 }\nbevel.system = 'gleason'\npinion.teeth = 28\nwheel = { teeth = 42, crowning = 0.117 }";
    let level_in_one_plane = "kind = 'worm'\nmodule = 2.5\nface_width = 14.07\nworm = { diameter = 21.93, form = 'ZN' }\npinion.teeth = 6\nwheel = { teeth = 36, shift = -0.05 }";
    let loop_in_the_flank = "kind = 'face'\nmodule = 2.5\nshaft_angle = 111.9\nface_width = 10.35\nprofile = { shape = 'cycloid', rolling_radii = [2.999, 4.435] }\npinion.teeth = 20\nwheel.teeth = 66";
    for text in [land_that_closes, level_in_one_plane, loop_in_the_flank] {
        assert!(outcome(text).unwrap().is_some(), "{text}");
    }
}

/// Those that are kept have this `name`.
fn all_end_well(seeds: std::ops::Range<u64>, name: &str, spec: fn(u64) -> String) {
    let (mut faults, mut sound) = (Vec::new(), 0);
    for seed in seeds.clone() {
        let text = spec(seed);
        match std::panic::catch_unwind(|| outcome(&text)).unwrap_or(Err("a panic".into())) {
            Err(fault) => faults.push(format!("seed {seed}: {fault}\n{text}")),
            Ok(Some(Status::Pass | Status::Warn)) => {
                sound += 1;
                if let Some(folder) = std::env::var_os("GEARFORM_KEEP_SPECS") {
                    std::fs::write(
                        std::path::Path::new(&folder).join(format!("{name}-{seed}.toml")),
                        text,
                    )
                    .unwrap();
                }
            }
            Ok(_) => {}
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(4 * sound > seeds.count(), "only {sound} designs are sound");
}

#[test]
fn a_mangled_spec_is_read_or_refused_with_a_message() {
    let scraps = [
        "=",
        "\"",
        "'",
        "[",
        "]",
        "{",
        "}",
        ",",
        ".",
        "\n",
        "\r",
        "#",
        "-",
        "e9",
        "nan",
        "\u{e9}",
        "\u{1f600}",
        "\\",
        " in",
        "\0",
        "1/0",
    ];
    let mut refused = 0;
    for seed in 0..1500 {
        let mut dice = Dice {
            random: Rng::with_seed(seed),
            wildness: 0.0,
        };
        let mut text: Vec<String> = dice.spec().chars().map(String::from).collect();
        for _ in 0..dice.random.usize(1..4) {
            let at = dice.random.usize(0..text.len());
            text[at] = if dice.chance(0.3) {
                String::new()
            } else {
                dice.pick(&scraps).to_owned()
            };
        }
        // A sweep checks the keys and their values, and cuts nothing yet.
        if let Err(error) = Spec::parse(&text.concat()).and_then(gearform::Sweep::new) {
            assert!(
                error.hint().is_some() && error.to_string().contains("--> spec:"),
                "seed {seed}: {error}"
            );
            refused += 1;
        }
    }
    assert!(refused > 1000);
}
