//! The fitted solid and the triangles against the exact sections, over many designs.

use super::FaceGear;
use crate::Spec;
use crate::numeric::{least, spaced};
use crate::profile::{Flank, Piece};
use crate::solid::Surface;
use truck_modeling::{EuclideanSpace, InnerSpace, ParametricSurface, Point3};

/// A seeded design, with radii that reach from deep in the undercut to far into the pointed end.
fn random_design(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let (pinion, module) = (random.u32(10..45), [0.3, 1.0, 2.5, 8.0][random.usize(..4)]);
    let teeth = (f64::from(pinion) * (1.8 + 8.0 * random.f64().powi(2))) as u32;
    let (pitch_radius, stride) = (0.5 * module * f64::from(teeth), module * f64::from(teeth) / f64::from(pinion));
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
    let cutters = ["", "", ", tip_radius = 0", ", flank = 'plane'", ", flank = 'plane', tip_radius = 0"];
    let mut text = format!(
        "kind = 'face'\nmodule = {module}\nface_width = {}\nbacklash = {}\nprofile = {{ {} }}\npinion.teeth = {pinion}\n\
         [wheel]\nteeth = {teeth}\ncutters = [{{ teeth = {}{} }}]\n",
        4.0 * stride,
        [0.0, 0.05 * module][random.usize(..2)],
        profiles[random.usize(..profiles.len())],
        pinion + random.u32(..3),
        cutters[random.usize(..cutters.len())],
    );
    if random.bool() {
        text += &format!("inner_radius = {}\n", pitch_radius + stride * (0.2 - 1.8 * random.f64()));
    }
    if random.bool() {
        text += &format!("outer_radius = {}\n", pitch_radius + stride * (1.2 + 2.5 * random.f64()));
    }
    text
}

/// How far a point is from the sides of the exact section through it, in that section.
fn miss(gear: &FaceGear, point: Point3) -> f64 {
    let radius = point.x.hypot(point.y).clamp(gear.radii[0], gear.radii[1]);
    let (tooth, along) = (gear.section(radius).unwrap(), radius * point.y.atan2(point.x));
    let away = |flank: Flank, piece: &Piece| {
        let squared =
            |t: f64| (-flank.sign() * piece.at(t).across - along).powi(2) + (piece.at(t).height - point.z).powi(2);
        least(squared, 0.0, 1.0, 6, 0.0).1.sqrt()
    };
    let pieces =
        Flank::BOTH.into_iter().flat_map(|flank| tooth.side(flank).pieces().iter().map(move |piece| (flank, piece)));
    pieces.map(|(flank, piece)| away(flank, piece)).fold(f64::MAX, f64::min)
}

/// The volume from the exact sections, by Simpson's rule.
fn volume(gear: &FaceGear) -> f64 {
    let area = |radius: f64| {
        let points = gear.section(radius).unwrap().polyline(1e-5 * gear.module);
        points.windows(2).map(|pair| (pair[1].x - pair[0].x) * (0.5 * (pair[0].y + pair[1].y) - gear.root)).sum::<f64>()
    };
    let [inner, outer] = gear.radii;
    let weighted = spaced(inner, outer, 12)
        .enumerate()
        .map(|(i, radius)| area(radius) * if i % 12 == 0 { 1.0 } else { [2.0, 4.0][i % 2] });
    f64::from(gear.teeth) * weighted.sum::<f64>() * (outer - inner) / 36.0
        + std::f64::consts::PI * outer * outer * (gear.root - gear.back)
}

fn check_solid(gear: &FaceGear, tolerance: f64, random: &mut fastrand::Rng) -> Result<(), String> {
    let brep = gear.brep(tolerance).and_then(|brep| brep.check().map(|()| brep)).map_err(|error| error.to_string())?;
    for face in &brep.faces {
        let Surface::Spline(surface) = &face.value.surface else { continue };
        for _ in 0..6 {
            // Crowded towards the edges, where the singular points are.
            let [u, v] = [(); 2].map(|()| 50.0 - 50.0 * (std::f64::consts::PI * random.f64()).cos());
            let off = miss(gear, surface.subs(u, v));
            if off > tolerance {
                return Err(format!("the solid is {off} off at {:?}", surface.subs(u, v)));
            }
        }
    }
    Ok(())
}

fn check_triangles(gear: &FaceGear, tolerance: f64, random: &mut fastrand::Rng) -> Result<(), String> {
    let mesh = gear.triangles(tolerance).map_err(|error| error.to_string())?;
    let sides = |flip: bool| {
        let all = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut sides: Vec<usize> =
            all.map(|ends| ends[usize::from(flip)] * mesh.points.len() + ends[usize::from(!flip)]).collect();
        sides.sort_unstable();
        sides
    };
    let forwards = sides(false);
    if forwards != sides(true) || forwards.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err("the triangles are not closed".into());
    }
    let corners = |triangle: &[usize; 3]| triangle.map(|index| mesh.points[index].to_vec());
    let enclosed: f64 = mesh.triangles.iter().map(corners).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    let around = 2.0 * std::f64::consts::PI * gear.radii[1] * (gear.radii[1] - gear.radii[0] + gear.top - gear.back);
    if (enclosed - volume(gear)).abs() > tolerance * around {
        return Err(format!("the triangles hold {enclosed}, and the sections {}", volume(gear)));
    }
    let first_tooth = &mesh.triangles[..mesh.triangles.len() / gear.teeth as usize / 2];
    for [a, b, c] in (0..20).map(|_| corners(&first_tooth[random.usize(..first_tooth.len())])) {
        let (middle, normal) = (Point3::from_vec((a + b + c) / 3.0), (b - a).cross(c - a).normalize());
        let is_flank = normal.y.abs() > 0.3;
        if is_flank && miss(gear, middle) > tolerance {
            return Err(format!("a triangle is {} off at {middle:?}", miss(gear, middle)));
        }
    }
    Ok(())
}

/// `GEARFORM_FACE_SEEDS=300` tries more designs.
#[test]
fn solids_and_triangles_keep_to_the_exact_sections() {
    let (mut built, mut faults) = (0, Vec::new());
    let seeds = std::env::var("GEARFORM_FACE_SEEDS").map_or(7, |seeds| seeds.parse().unwrap());
    // The last three have staggered faces, and faces that run out on both sides at once.
    for seed in (0..seeds).chain([50, 59, 64]) {
        let (text, mut random) = (random_design(seed), fastrand::Rng::with_seed(seed));
        let checked =
            Spec::parse(&text).and_then(|spec| spec.cut()).map_err(|error| error.to_string()).and_then(|build| {
                let Some(gear) = build.model.face.as_ref().filter(|gear| gear.can_be_built()) else { return Ok(()) };
                let output = &build.model.design.output;
                built += 1;
                check_solid(gear, output.tolerance, &mut random)?;
                check_triangles(gear, output.mesh_tolerance, &mut random)
            });
        faults.extend(checked.err().map(|fault| format!("seed {seed}: {fault}\n{text}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(built * 4 > seeds * 3, "only {built} designs were built");
}

#[test]
fn the_finest_tolerance_is_met_from_the_undercut_to_the_pointed_end() {
    let text =
        "kind = 'face'\nmodule = 1\nwheel = { teeth = 50, cutters = [25], inner_radius = 23.2, outer_radius = 29.5 }";
    let build = Spec::parse(text).unwrap().cut().unwrap();
    check_solid(build.model.face.as_ref().unwrap(), 1e-5, &mut fastrand::Rng::with_seed(1)).unwrap();
}

#[test]
fn flank_normals_are_square_to_the_flank() {
    let text = "kind = 'face'\nmodule = 1\nprofile.coast_pressure_angle = 25\nwheel = { teeth = 60, cutters = [20], inner_radius = 31 }";
    let points = Spec::parse(text).unwrap().cut().unwrap().model.face.unwrap().flank_points([20, 40]);
    assert_eq!(points.len(), 2 * 21 * 41);
    for (here, step) in (0..points.len())
        .flat_map(|here| [(here, 1), (here, 41)])
        .filter(|(here, _)| here % 41 < 40 && here / 41 % 21 < 20)
    {
        let [(flank, from, normal), (_, to, next)] = [points[here], points[here + step]];
        assert!((normal + next).dot(&(to - from).normalize()).abs() < 1e-3, "{flank:?} at {from}");
        assert!(normal.y * flank.sign() < 0.0);
    }
}
