//! The tool files are read back and rolled past the exported outline. They must touch it everywhere, and enter it nowhere.

use crate::support::{cut, figure, in_project};
use dxf::entities::EntityType;
use gearform::{Build, Format, Spec};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The ends and the bulge of each arc of a file's teeth. The metal is on their left.
fn arcs(build: &Build, name: &str) -> Vec<(Point, Point, f64)> {
    let drawing = dxf::Drawing::load(&mut &build.file(name).unwrap()[..]).unwrap();
    let EntityType::LwPolyline(line) = &drawing.entities().next().unwrap().specific else {
        panic!("{name} has no polyline")
    };
    let ends = line
        .vertices
        .iter()
        .zip(line.vertices.iter().cycle().skip(1));
    ends.map(|(from, to)| {
        (
            Point::new(from.x, from.y),
            Point::new(to.x, to.y),
            from.bulge,
        )
    })
    .collect()
}

/// How far a point is outside the metal.
fn outside(arcs: &[(Point, Point, f64)], point: Point) -> f64 {
    let of_an_arc = |&(from, to, bulge): &(Point, Point, f64)| {
        let (chord, turn) = (to - from, 2.0 * bulge.atan());
        let [leaves, arrives] = [-turn, turn].map(|turn| Vec2::from_angle(chord.atan2() + turn));
        match (
            leaves.dot(point - from) < 0.0,
            arrives.dot(point - to) > 0.0,
        ) {
            (true, _) => (point.distance(from), (point - from).cross(leaves)),
            (_, true) => (point.distance(to), (point - to).cross(arrives)),
            _ => {
                let (curvature, away) = (2.0 * turn.sin() / chord.hypot(), point - from);
                let beside = away.cross(leaves) + 0.5 * curvature * away.hypot2();
                let signed = 2.0 * beside / (1.0 + (1.0 + 2.0 * curvature * beside).sqrt());
                (signed.abs(), signed)
            }
        }
    };
    // At a corner, the arc that the point is more squarely beside tells the side.
    let (distance, side) = arcs
        .iter()
        .map(of_an_arc)
        .min_by(|a, b| (a.0 - 1e-7 * a.1.abs()).total_cmp(&(b.0 - 1e-7 * b.1.abs())))
        .unwrap();
    distance.copysign(side)
}

/// One tool, as its file and the summary give it. A rack lies with its teeth down, and a shaper about the origin.
struct Tool {
    arcs: Vec<(Point, Point, f64)>,
    /// None for a rack.
    teeth: Option<f64>,
    pitch: f64,
    /// Normal lengths over transverse ones.
    narrower: f64,
}

impl Tool {
    fn new(build: &Build, part: &str, stage: usize) -> Self {
        let (summary, mut arcs) = (
            build.summary(),
            arcs(build, &format!("tools/{part}-{}.dxf", stage + 1)),
        );
        let (teeth, narrower) = (
            summary.number(&format!("{part}.stages.{stage}.tool_teeth")),
            summary
                .number(&format!("{part}.helix_angle"))
                .or(summary.number("helix_angle"))
                .unwrap_or(0.0)
                .to_radians()
                .cos(),
        );
        let pitch = PI * figure(summary, "module");
        let is_near = |point: Point| {
            teeth.map_or(point.x.abs() < 0.8 * pitch, |teeth| {
                point.to_vec2().atan2().abs() < 0.8 * TAU / teeth
            })
        };
        arcs.retain(|&(from, to, _)| is_near(from) || is_near(to));
        Self {
            arcs,
            teeth,
            pitch: pitch / narrower,
            narrower,
        }
    }

    /// How far a point is from it after a `roll`, in pitches. The point is from the rack's datum line or the shaper's
    /// axis, with the teeth pointing down. At no roll a space is on the Y axis.
    fn outside(&self, point: Point, roll: f64) -> f64 {
        match self.teeth {
            None => {
                let pitches = point.x / self.pitch - roll;
                outside(
                    &self.arcs,
                    Point::new(
                        (pitches - pitches.round()) * self.pitch * self.narrower,
                        point.y,
                    ),
                )
            }
            Some(teeth) => {
                let pitches = (point.to_vec2().atan2() + FRAC_PI_2) * teeth / TAU - roll + 0.5;
                outside(
                    &self.arcs,
                    (point.to_vec2().hypot()
                        * Vec2::from_angle((pitches - pitches.round()) * TAU / teeth))
                    .to_point(),
                )
            }
        }
    }
}

/// The least of a gap over some pitches of roll to either side: each dip of a scan is narrowed down.
fn least(gap: impl Fn(f64) -> f64, reach: f64) -> f64 {
    let scan: Vec<(f64, f64)> = (-90..=90)
        .map(|step| reach * f64::from(step) / 90.0)
        .map(|roll| (roll, gap(roll)))
        .collect();
    let narrowed = |three: &[(f64, f64)]| {
        let (mut low, mut high) = (three[0].0, three[2].0);
        for _ in 0..4 {
            let step = (high - low) / 8.0;
            let best = (0..=8)
                .map(|i| low + step * f64::from(i))
                .min_by(|a, b| gap(*a).total_cmp(&gap(*b)))
                .unwrap();
            (low, high) = (best - step, best + step);
        }
        (0..=16)
            .map(|i| gap(low + (high - low) * f64::from(i) / 16.0))
            .fold(f64::MAX, f64::min)
    };
    scan.windows(3)
        .filter(|three| three[1].1 <= three[0].1 && three[1].1 <= three[2].1)
        .map(narrowed)
        .fold(f64::MAX, f64::min)
}

/// Each corner of one tooth of an outline, from the reference circle with the tooth on +Y, and whether it is on the tips.
fn corners(build: &Build, part: &str, file: &str) -> Vec<(Point, bool)> {
    let number = |key: &str| build.summary().number(&format!("{part}.{key}"));
    let (teeth, module) = (number("teeth").unwrap(), figure(build.summary(), "module"));
    let all = arcs(build, file).into_iter().flat_map(|(from, to, bulge)| {
        [
            from,
            from.midpoint(to) - 0.5 * bulge * (to - from).turn_90(),
        ]
    });
    let Some(tip) = number("tip_diameter") else {
        let [root, tip] = [-number("dedendum").unwrap(), number("addendum").unwrap()];
        return all
            .filter(|point| point.x.abs() < 1.7 * module && point.y > root - 1e-6)
            .map(|point| (point, point.y > tip - 1e-3 * module))
            .collect();
    };
    let one = all.filter(|point| point.to_vec2().atan2().abs() < PI / teeth);
    one.map(|point| {
        (
            Affine::rotate(FRAC_PI_2) * point,
            (2.0 * point.to_vec2().hypot() - tip).abs() < 1e-3 * module,
        )
    })
    .collect()
}

/// The most that the tools of some `stages` cut into an outline, and the most that they leave on it.
fn misses(build: &Build, part: &str, file: &str, stages: std::ops::Range<usize>) -> [f64; 2] {
    let number = |key: &str| build.summary().number(&format!("{part}.{key}"));
    let (teeth, is_ring) = (
        number("teeth").unwrap(),
        number("outside_diameter").is_some(),
    );
    let tools: Vec<(Tool, f64)> = stages
        .map(|stage| {
            (
                Tool::new(build, part, stage),
                number(&format!("stages.{stage}.centre_distance")).unwrap_or(0.0),
            )
        })
        .collect();
    let gap = |point: Point, (tool, distance): &(Tool, f64), roll: f64| match number("tip_diameter")
    {
        None => tool.outside(point, 0.0),
        // Turned over, a ring has its shaper above it too.
        _ if is_ring => tool.outside(
            Affine::scale(-1.0)
                * (Affine::rotate(roll * TAU / teeth) * point - Vec2::new(0.0, *distance)),
            roll,
        ),
        _ => tool.outside(
            Affine::rotate(-roll * TAU / teeth) * point - Vec2::new(0.0, *distance),
            roll,
        ),
    };
    let reach = (0.2 * teeth).min(1.0 + 0.3 * teeth.sqrt());
    corners(build, part, file).into_iter().fold(
        [0.0_f64; 2],
        |[into, left], (point, is_on_the_tips)| {
            let nearest = |tool| {
                if number("tip_diameter").is_some() {
                    least(|roll| gap(point, tool, roll), reach)
                } else {
                    gap(point, tool, 0.0)
                }
            };
            let gap = tools.iter().map(nearest).fold(f64::MAX, f64::min);
            [
                into.max(-gap),
                if is_on_the_tips { left } else { left.max(gap) },
            ]
        },
    )
}

/// The same for the middle section of a face gear.
fn misses_on_a_face_gear(build: &Build, stage: usize) -> [f64; 2] {
    let number = |key: &str| figure(build.summary(), &format!("wheel.{key}"));
    let (tool, height, teeth) = (
        Tool::new(build, "wheel", stage),
        number(&format!("stages.{stage}.axis_height")),
        number("teeth"),
    );
    let (radius, section) = (
        number("inner_radius").midpoint(number("outer_radius")),
        arcs(build, "wheel-middle.dxf"),
    );
    let (one, tip) = (
        section
            .iter()
            .map(|arc| arc.0)
            .filter(|point| point.x.abs() < PI * radius / teeth),
        number("addendum"),
    );
    one.fold([0.0_f64; 2], |[into, left], point| {
        let gap = least(
            |roll| {
                tool.outside(
                    Point::new(
                        radius * (point.x / radius + roll * TAU / teeth).sin(),
                        point.y - height,
                    ),
                    roll,
                )
            },
            2.5,
        );
        [
            into.max(-gap),
            if point.y > tip - 1e-3 {
                left
            } else {
                left.max(gap)
            },
        ]
    })
}

#[track_caller]
fn assert_the_tools_cut_the_teeth(build: &Build, told: &str) {
    let summary = build.summary();
    // The outline and the tool are each within the tolerance.
    let within = 2.0 * figure(summary, "output.tolerance");
    for part in build
        .members()
        .into_iter()
        .map(gearform::Member::name)
        .filter(|part| summary.number(&format!("{part}.stages.0.teeth")).is_some())
    {
        let number = |key: &str| summary.number(&format!("{part}.{key}"));
        let stages = (0..)
            .take_while(|stage| number(&format!("stages.{stage}.teeth")).is_some())
            .count();
        let is_ground = number("finishing.depth").is_some();
        let mut found = vec![match number("inner_radius") {
            Some(_) => misses_on_a_face_gear(build, stages - 1),
            None => misses(
                build,
                part,
                &format!("{part}.dxf"),
                stages - 1 - usize::from(is_ground)..stages,
            ),
        }];
        found.extend(is_ground.then(|| misses(build, part, &format!("{part}-roughed.dxf"), 0..1)));
        // A derived tool says what it cannot reach.
        let unreached = number("stages.0.left_on").unwrap_or(0.0);
        assert!(
            found
                .iter()
                .all(|&[into, left]| into <= within && left <= within + unreached),
            "{part}: {found:?}\n{told}"
        );
    }
}

#[test]
fn each_samples_tool_files_cut_its_outlines() {
    let paths = std::fs::read_dir(in_project("samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| {
        path.extension()
            .is_some_and(|extension| extension == "toml")
    }) {
        let mut spec = Spec::open(&path).unwrap();
        spec.set("output.dxf", "arcs").unwrap();
        let build = spec.cut().unwrap();
        // Teeth on cones and worm wheels are held against their tools in space, beside their kinds.
        if ["mesh.path.0.cone_distance", "wheel.throat_diameter"]
            .iter()
            .all(|key| build.summary().number(key).is_none())
        {
            assert_the_tools_cut_the_teeth(&build, &path.display().to_string());
        }
    }
}

#[test]
fn shapers_and_racks_cut_the_backlash_and_the_relief() {
    let relief = "tip_relief = { amount = 0.03, length = 0.8 }";
    let pair = format!(
        "module = 2\nface_width = 20\nbacklash = 0.2\npinion = {{ teeth = 21, {relief} }}\nwheel = {{ teeth = 58, {relief} }}"
    );
    for settings in [
        &["kind=internal"][..],
        &["kind=rack", "helix_angle=20"],
        &["wheel.cutters=[25]", "profile.coast_pressure_angle=25"],
    ] {
        assert_the_tools_cut_the_teeth(&cut(&pair, settings), &format!("{settings:?}"));
    }
}

#[test]
fn the_hob_alone_is_seen_to_leave_its_stock() {
    let build = cut(
        "module = 2\nbacklash = 0.2\npinion = { teeth = 25, hob.stock = 0.05 }",
        &[],
    );
    let [into, left] = misses(&build, "pinion", "pinion.dxf", 0..1);
    assert!(into < 2e-3 && left > 0.049, "{into}, {left}");
}

/// A gear with a random hob and, most often, a random finisher.
fn random_tools(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let shapes = [
        "",
        "",
        "",
        "pressure_angle = 17.5",
        "coast_pressure_angle = 23",
        "shape = 's-arc', radius = 12",
        "shape = 'arc', radius = -15",
        "shape = 'cycloid', rolling_radii = 3",
        "shape = 'sine'",
    ];
    let (shape, module) = (shapes[between(0.0, 9.0) as usize], between(1.0, 6.0));
    let (stock, depth) = (
        module * between(-0.015, 0.05).max(0.0),
        if shape.contains("sine") {
            1.15
        } else {
            between(1.2, 1.4)
        },
    );
    let mut text = format!(
        "module = {module}\nface_width = 30\nhelix_angle = {}\nbacklash = {}\nprofile = {{ {shape} }}\n[pinion]\nteeth = {}\nshift = {}\ndedendum = {depth}\nroot_radius = {}\nhob.stock = {stock}\n",
        between(-30.0, 30.0).max(0.0),
        module * between(-0.03, 0.06).max(0.0),
        between(12.0, 70.0) as u32,
        between(-0.2, 0.5),
        between(-0.03, 0.22).max(0.0),
    );
    let options = [
        (
            0.7,
            format!(
                "hob.protuberance = {{ amount = {}, angle = {} }}",
                stock + module * between(0.0, 0.02) + 0.006 * module,
                between(6.0, 12.0)
            ),
        ),
        (
            0.6,
            if between(0.0, 1.0) < 0.5 {
                format!("tip_chamfer = {}", module * between(0.02, 0.2))
            } else {
                format!(
                    "hob.ramp = {{ start = {}, angle = {} }}",
                    between(0.65, 1.0),
                    between(40.0, 55.0)
                )
            },
        ),
        (
            0.4,
            format!(
                "tip_relief = {{ amount = {}, length = {} }}",
                0.006 * module,
                0.4 * module
            ),
        ),
        (
            if stock > 0.0 { 0.5 } else { 0.0 },
            format!(
                "finishing = {{ depth = {}, tip_radius = {} }}",
                depth * between(0.75, 1.03),
                between(-0.03, 0.2).max(0.0)
            ),
        ),
    ];
    options
        .iter()
        .filter(|option| between(0.0, 1.0) < option.0)
        .for_each(|option| text += &format!("{}\n", option.1));
    text
}

#[test]
fn random_hobs_and_finishers_leave_what_a_stamped_cut_does() {
    let (seeds, mut made) = (crate::support::seeds("GEARFORM_RANDOM_TOOLS", 0..40), 0);
    let mut faults = Vec::new();
    for (seed, text) in seeds.clone().map(|seed| (seed, random_tools(seed))) {
        let build = match Spec::parse(&text).unwrap().cut() {
            Err(error) if error.kind() == gearform::ErrorKind::Input && error.hint().is_some() => {
                continue;
            }
            build => build.unwrap_or_else(|error| panic!("{error}\n{text}")),
        };
        let tried = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            build
                .files(Format::ALL)
                .unwrap_or_else(|error| panic!("{error}\n{text}"));
            // On a shifted cycloid the relief runs over an edge, which no tool generates; the summary must say so.
            let is_disowned = build
                .summary()
                .checks()
                .iter()
                .any(|check| check.message.contains("cannot generate this tip relief"));
            assert!(!is_disowned || text.contains("cycloid"), "{text}");
            if !is_disowned {
                assert_the_tools_cut_the_teeth(&build, &text);
            }
        }));
        faults.extend(tried.is_err().then_some(seed));
        made += 1;
        if let Some(folder) = std::env::var_os("GEARFORM_KEEP_SPECS").filter(|_| seed % 4 == 0) {
            std::fs::write(
                std::path::Path::new(&folder).join(format!("tools-{seed}.toml")),
                &text,
            )
            .unwrap();
        }
    }
    assert!(
        faults.is_empty() && 4 * made > 3 * seeds.count(),
        "{made} were made; faults in {faults:?}"
    );
}

#[test]
fn a_form_cutter_fills_the_space() {
    let build = cut(
        "module = 2\nbacklash = 0.1\nprofile.coast_pressure_angle = 25\npinion.teeth = 30",
        &[],
    );
    let (cutter, into_the_space) = (
        arcs(&build, "tools/pinion-form.dxf"),
        Affine::translate((0.0, -30.0)) * Affine::rotate(FRAC_PI_2 - PI / 30.0),
    );
    let space = arcs(&build, "pinion.dxf")
        .into_iter()
        .map(|arc| arc.0)
        .filter(|point| (0.0..TAU / 30.0).contains(&point.to_vec2().atan2()));
    let off: Vec<f64> = space
        .map(|point| outside(&cutter, into_the_space * point).abs())
        .collect();
    assert!(
        off.len() > 10 && off.iter().all(|&off| off < 1e-6),
        "{off:?}"
    );
}
