//! The fitted solid and the triangles against the exact sections, over many designs.

use crate::kinds::tests::least_distance_from_the_tool;
use crate::numeric::{involute, spaced};
use crate::part::Part;
use crate::profile::Flank;
use crate::solid::lofted::tests::{check_solid, check_triangles};
use crate::{Member, Spec};

fn face_gear(spec: &str) -> Part {
    Spec::parse(spec)
        .unwrap()
        .cut()
        .unwrap()
        .model
        .part(Member::Wheel)
        .unwrap()
        .clone()
}

/// A seeded design, with radii that reach from deep in the undercut to far into the pointed end.
fn random_design(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let (pinion, module) = (random.u32(10..45), [0.3, 1.0, 2.5, 8.0][random.usize(..4)]);
    let teeth = (f64::from(pinion) * (1.8 + 8.0 * random.f64().powi(2))) as u32;
    let (pitch_radius, stride) = (
        0.5 * module * f64::from(teeth),
        module * f64::from(teeth) / f64::from(pinion),
    );
    let profiles = [
        "",
        "",
        "pressure_angle = 25",
        "pressure_angle = 14.5",
        "coast_pressure_angle = 27",
        "shape = 's-arc', radius = 6",
        "shape = 'arc', radius = -12",
        "shape = 'sine'",
        "shape = 'cycloid', rolling_radii = 3",
        "on = 'pinion'",
        "on = 'pinion', shape = 'arc', radius = 5",
    ];
    let cutters = [
        "",
        "",
        ", tip_radius = 0",
        ", flank = 'plane'",
        ", flank = 'plane', tip_radius = 0",
    ];
    let mut text = format!(
        "kind = 'face'\nmodule = {module}\nface_width = {}\nbacklash = {}\nprofile = {{ {} }}\npinion.teeth = {pinion}\n\
         [wheel]\nteeth = {teeth}\ncutters = [{{ teeth = {}{} }}]\n",
        4.0 * stride,
        [0.0, 0.05 * module][random.usize(..2)],
        profiles[random.usize(..profiles.len())],
        pinion + random.u32(..3),
        cutters[random.usize(..cutters.len())],
    );
    // The even seeds from 100 on are angled, helical or offset, and end where they do by default.
    if seed >= 100 && seed.is_multiple_of(2) {
        let offset = 0.2 * pitch_radius * (random.f64() - 0.5);
        return format!(
            "shaft_angle = {}\nhelix_angle = {}\naxis_offset = {offset}\n{text}",
            random.u32(50..120),
            random.i32(-25..25)
        );
    }
    if random.bool() {
        text += &format!(
            "inner_radius = {}\n",
            pitch_radius + stride * (0.2 - 1.8 * random.f64())
        );
    }
    if random.bool() {
        text += &format!(
            "outer_radius = {}\n",
            pitch_radius + stride * (1.2 + 2.5 * random.f64())
        );
    }
    text
}

/// `GEARFORM_FACE_SEEDS=300` tries more designs.
#[test]
fn solids_and_triangles_keep_to_the_exact_sections() {
    let (mut built, mut faults) = (0, Vec::new());
    let seeds = std::env::var("GEARFORM_FACE_SEEDS").map_or(7, |seeds| seeds.parse().unwrap());
    // The first three of the others have staggered faces, and faces that run out on both sides at once.
    for seed in (0..seeds).chain([50, 59, 64]).chain([100, 102, 104]) {
        let (text, mut random) = (random_design(seed), fastrand::Rng::with_seed(seed));
        let checked = Spec::parse(&text)
            .and_then(|spec| spec.cut())
            .map_err(|error| error.to_string())
            .and_then(|build| {
                let Some(gear) = build
                    .model
                    .part(Member::Wheel)
                    .filter(|gear| gear.can_be_built())
                else {
                    return Ok(());
                };
                let output = &build.model.design.output;
                built += 1;
                check_solid(gear, output.tolerance, &mut random)?;
                check_triangles(gear, output.mesh_tolerance, &mut random)
            });
        faults.extend(
            checked
                .err()
                .map(|fault| format!("seed {seed}: {fault}\n{text}")),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(built * 4 > seeds * 3, "only {built} designs were built");
}

#[test]
fn the_finest_tolerance_is_met_from_the_undercut_to_the_pointed_end() {
    let text = "kind = 'face'\nmodule = 1\nwheel = { teeth = 50, cutters = [25], inner_radius = 23.2, outer_radius = 29.5 }";
    check_solid(&face_gear(text), 1e-5, &mut fastrand::Rng::with_seed(1)).unwrap();
}

#[test]
fn flank_normals_are_square_to_the_flank() {
    let text = "kind = 'face'\nmodule = 1\nprofile.coast_pressure_angle = 25\nwheel = { teeth = 60, cutters = [20], inner_radius = 31 }";
    let points = face_gear(text)
        .lofted()
        .unwrap()
        .flank_points(21, 40)
        .unwrap();
    assert_eq!(points.len(), 2 * 21 * 41);
    for (here, step) in (0..points.len())
        .flat_map(|here| [(here, 1), (here, 41)])
        .filter(|(here, _)| here % 41 < 40 && here / 41 % 21 < 20)
    {
        let [(flank, from, normal), (_, to, next)] =
            [here, here + step].map(|i| (points[i].flank, points[i].position, points[i].normal));
        assert!(
            (normal + next).dot(&(to - from).normalize()).abs() < 1e-3,
            "{flank:?} at {from}"
        );
        assert!(normal.y * flank.sign() < 0.0);
    }
}

fn general([shaft, helix, offset]: [f64; 3], [shaper, teeth]: [u32; 2], more: &str) -> Part {
    face_gear(&format!(
        "kind = 'face'\nmodule = 2\nshaft_angle = {shaft}\nhelix_angle = {helix}\naxis_offset = {offset}\n\
         wheel = {{ teeth = {teeth}, cutters = [{{ teeth = {shaper}, tip_radius = 0 }}]{more} }}"
    ))
}

#[test]
fn angled_helical_and_offset_teeth_are_as_thick_as_tabled() {
    let table = [
        ([90.0, 0.0, 0.0], 80.0, 3.12568),
        ([60.0, 0.0, 0.0], 107.0, 3.14831),
        ([120.0, 0.0, 0.0], 76.0, 3.15388),
        ([90.0, 20.0, 0.0], 85.0, 3.33269),
        ([90.0, 0.0, 15.0], 80.0, 3.22355),
        ([75.0, -15.0, 10.0], 93.0, 3.55868),
    ];
    for (lie, from_the_crossing, expected) in table {
        let apex = 25.0 / f64::to_radians(lie[1]).cos() / f64::to_radians(lie[0]).tan();
        let found = general(lie, [25, 75], "")
            .lofted()
            .unwrap()
            .section(from_the_crossing - apex)
            .unwrap()
            .unwrap()
            .thickness(0.0);
        assert!((found - expected).abs() < 1e-5, "{lie:?}: {found}");
    }
}

/// `GEARFORM_FACE_SEEDS=300` tries more designs.
#[test]
fn random_teeth_are_what_a_shaper_leaves_when_it_is_moved_by_brute_force() {
    for seed in 0..std::env::var("GEARFORM_FACE_SEEDS").map_or(12, |seeds| seeds.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let shaper = random.u32(22..35);
        let teeth = random.u32(3 * shaper..5 * shaper);
        let lie = [
            45.0 + 80.0 * random.f64(),
            60.0 * (random.f64() - 0.5),
            0.4 * f64::from(teeth) * (random.f64() - 0.5),
        ];
        let whole = general(lie, [shaper, teeth], "");
        // Every other one reaches into the undercut.
        let inner = whole.lofted().unwrap().named_sections()[0].1 * lie[0].to_radians().sin()
            - 1.5 * (seed % 2) as f64;
        let part = general(lie, [shaper, teeth], &format!(", inner_radius = {inner}"));
        let (lofted, (sin, cos), helix) = (
            part.lofted().unwrap(),
            lie[0].to_radians().sin_cos(),
            lie[1].to_radians(),
        );
        let [radius, pitch_radius] = [shaper, teeth].map(|count| f64::from(count) / helix.cos());
        let (angle, pitch) = (
            (20f64.to_radians().tan() / helix.cos()).atan(),
            std::f64::consts::TAU / f64::from(shaper),
        );
        let distance = |phase: f64, point: &nalgebra::Point3<f64>, turn: f64| {
            let turned = nalgebra::Rotation2::new(turn) * point.xy();
            let (outwards, aside) = (turned.x - pitch_radius, turned.y - lie[2]);
            let (down, along) = (
                radius - outwards * cos - point.z * sin,
                outwards * sin - point.z * cos,
            );
            let (from_the_axis, spin) = (
                down.hypot(aside),
                (turn - phase) * pitch_radius / radius + along * helix.tan() / radius,
            );
            let from_a_space =
                ((aside.atan2(down) - spin + 0.5 * pitch).rem_euclid(pitch) - 0.5 * pitch).abs();
            let half_space = 0.25 * pitch - involute(angle)
                + involute((radius * angle.cos() / from_the_axis).min(1.0).acos());
            (radius * (half_space - from_a_space)).max(from_the_axis - radius - 2.5)
        };
        // The gear has been turned to centre a tooth. The middle of one flank tells by how much.
        let (_, station, tooth) = lofted.named_sections()[1];
        let point = lofted.slicing.position(
            Flank::Drive,
            station,
            (tooth.sides().next().unwrap().at_height(0.0).across, 0.0).into(),
        );
        let natural = (lie[2] / lofted.slicing.pitch_radius(station)).asin()
            + (station - lofted.pitch_station) * helix.tan() / pitch_radius;
        let miss = |phase: f64| {
            crate::numeric::least(|turn| distance(phase, &point, turn), -1.0, 1.0, 2000, 0.0)
                .unwrap()
                .1
        };
        let [low, high] = [-0.2, 0.2]
            .map(|part| natural + part * pitch * radius / pitch_radius)
            .map(|phase| (phase, miss(phase)));
        let phase = crate::numeric::root_within(miss, low, high, 1e-11).unwrap();
        let worst =
            least_distance_from_the_tool(lofted, 1.0, |point, turn| distance(phase, point, turn));
        assert!(
            worst < 1e-6,
            "{shaper} / {teeth} at {lie:?} from {inner} is {worst} off"
        );
    }
}

#[test]
fn a_ball_at_the_stated_place_touches_both_flanks() {
    for lie in [[90.0, 0.0, 0.0], [75.0, -15.0, 10.0], [115.0, 20.0, -8.0]] {
        let part = general(lie, [25, 75], "");
        let teeth = part.lofted().unwrap();
        let ball = crate::inspection::Ball::new(teeth, &part.blank, None, Some(0.05), 1.0)
            .unwrap()
            .0
            .unwrap();
        let z = part.blank.faces[1] + ball.dimension.drawn - 0.5 * ball.diameter;
        let points = teeth.flank_points(300, 200).unwrap();
        // The azimuth at which the ball, carried round the axis towards a flank, meets its first point.
        let [drive, coast] = Flank::BOTH.map(|flank| {
            let azimuths = points
                .iter()
                .filter(|point| point.flank == flank)
                .filter_map(|point| {
                    let (radius, centre) = (point.position.xy().coords.norm(), 0.5 * ball.circle);
                    let cosine =
                        (radius * radius + centre * centre + (point.position.z - z).powi(2)
                            - 0.25 * ball.diameter.powi(2))
                            / (2.0 * radius * centre);
                    (cosine < 1.0).then(|| {
                        cosine.acos() - flank.sign() * point.position.y.atan2(point.position.x)
                    })
                });
            azimuths.fold(f64::MIN, f64::max)
        });
        let spare = 0.5 * ball.circle * (std::f64::consts::TAU / 75.0 - drive - coast);
        assert!(
            spare.abs() < 5e-4 && ball.dimension.thinnest < Some(ball.dimension.drawn - 0.03),
            "{lie:?}: {spare}"
        );
    }
}

#[test]
fn interference_on_an_offset_helical_pair_is_as_deep_as_the_pinions_tip_goes() {
    let text = "kind = 'face'\nmodule = 2\nface_width = 16\nshaft_angle = 80\nhelix_angle = 12\naxis_offset = 15\n\
                pinion = { teeth = 23, addendum = 1.2 }\nwheel = { teeth = 75, cutters = [{ teeth = 23, tip_radius = 0.36 }] }";
    let build = Spec::parse(text).unwrap().cut().unwrap();
    let (pinion, teeth) = (
        &build.model.parts[0],
        build.model.parts[1].lofted().unwrap(),
    );
    let (swept, mut deepest) = (pinion.swept().unwrap(), (0.0, 0.0));
    let (tooth, radius) = (&swept.tooth, 1.0 / swept.tooth.frame.centrode.curvature);
    for (flank, z) in Flank::BOTH
        .into_iter()
        .flat_map(|flank| spaced(0.0, 16.0, 32).map(move |z| (flank, z)))
    {
        let depth = |roll: f64| {
            // The two have turned from where the assembly has them.
            let corner = tooth.frame.position(
                flank.sign() * tooth.side(flank).top().across + swept.lead_at(z) + roll,
                tooth.tip_height(),
            );
            let placed = pinion.placing.pose * nalgebra::Point3::new(corner.x, corner.y, z);
            let turned = nalgebra::UnitQuaternion::new(
                -roll / radius * 23.0 / 75.0 * nalgebra::Vector3::z(),
            ) * placed;
            let (station, point) = teeth.slicing.locate(flank, &turned);
            let is_in_a_fillet =
                (teeth.stations[0]..teeth.stations[1]).contains(&station) && point.y < -1.5;
            let section = is_in_a_fillet.then(|| teeth.section(station).unwrap())??;
            let wall = section.side(flank).at_height(point.y);
            let overlap = (wall.across - point.x + 0.5 * section.frame.pitch)
                .rem_euclid(section.frame.pitch)
                - 0.5 * section.frame.pitch;
            Some((overlap, overlap * wall.normal.x))
        };
        deepest = spaced(-30.0, 30.0, 400)
            .filter_map(depth)
            .fold(deepest, |most, next| if next > most { next } else { most });
    }
    // Square to the fillet, where the overlap round the axis is greatest.
    let deepest = deepest.1;
    let found = &build
        .summary()
        .checks()
        .iter()
        .find(|check| check.id == "interference")
        .unwrap()
        .message;
    let depth: f64 = found.split_once("by ").unwrap().1[..6].parse().unwrap();
    assert!(
        deepest > 0.03 && (depth / deepest - 1.0).abs() < 0.05,
        "{deepest}: {found}"
    );
}
