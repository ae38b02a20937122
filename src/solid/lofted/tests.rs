//! Solids and triangles against their exact sections: checks for any lofted part, and lofts on planes and cones.

use crate::envelope::Cut;
use crate::error::Result;
use crate::numeric::{least, spaced};
use crate::part::{
    Blank, Crossing, FlankSample, Lofted, Part, Placing, ShopData, Slicing, SpatialPass, Teeth,
    Tool,
};
use crate::profile::{Arc, Flank, Piece, Role};
use crate::solid::Surface;
use crate::{Member, Spec};
use kurbo::{Point, Vec2};
use std::f64::consts::{PI, TAU};
use truck_modeling::{EuclideanSpace, InnerSpace, ParametricSurface, Point3};

/// How far a point is from the sides of the exact section through it, in that section.
fn miss(teeth: &Lofted, point: Point3) -> f64 {
    let (slicing, meridian) = (teeth.slicing, Point::new(point.x.hypot(point.y), point.z));
    let station = (meridian - slicing.origin)
        .dot(slicing.along)
        .clamp(teeth.stations[0], teeth.stations[1]);
    let tooth = teeth.turned_section(station).unwrap().unwrap();
    let away = |flank: Flank, piece: &Piece| {
        let squared = |t: f64| {
            let exact = slicing.position(
                flank,
                station,
                Point::new(piece.at(t).across, piece.at(t).height),
            );
            (exact - nalgebra::Point3::new(point.x, point.y, point.z)).norm_squared()
        };
        least(squared, 0.0, 1.0, 6, 0.0).unwrap().1.sqrt()
    };
    let land = |flank: Flank| {
        let foot = tooth.side(flank).bottom();
        teeth.has_a_generated_root.then(|| {
            Piece::land(
                tooth.frame.centrode,
                Role::Fillet,
                foot.height,
                foot.across + 0.3 * tooth.frame.pitch,
                foot.across,
            )
        })
    };
    let pieces = Flank::BOTH.into_iter().flat_map(|flank| {
        tooth
            .side(flank)
            .pieces()
            .iter()
            .cloned()
            .chain(land(flank))
            .map(move |piece| (flank, piece))
    });
    pieces
        .map(|(flank, piece)| away(flank, &piece))
        .fold(f64::MAX, f64::min)
}

/// The volume of a part without a bore or a hub: its exact sections by Simpson's rule, on a body of revolution.
fn volume(teeth: &Lofted, blank: &Blank) -> f64 {
    let (slicing, [first, last]) = (teeth.slicing, teeth.stations);
    let area = |station: f64| {
        let tooth = teeth.section(station).unwrap().unwrap();
        let [root, tip] = [tooth.root_height(), tooth.tip_height()];
        let slice = |i: i32| {
            let height = root + (tip - root) * (f64::from(i) + 0.5) / 400.0;
            let across: f64 = Flank::BOTH
                .iter()
                .map(|&flank| tooth.side(flank).at_height(height).across)
                .sum();
            across * slicing.meridian(Point::new(station, height)).x / slicing.pitch_radius(station)
        };
        (0..400).map(slice).sum::<f64>() * (tip - root) / 400.0
    };
    let weighted = spaced(first, last, 12)
        .enumerate()
        .map(|(i, station)| area(station) * if i % 12 == 0 { 1.0 } else { [2.0, 4.0][i % 2] });
    let root = spaced(0.0, 1.0, 200).map(|t| slicing.meridian(teeth.root.at(t)));
    let outline: Vec<Point> = teeth
        .skirt(blank, 0)
        .into_iter()
        .chain(root)
        .chain(teeth.skirt(blank, 1))
        .collect();
    let frustum = |ends: &[Point]| {
        PI / 3.0
            * (ends[1].y - ends[0].y)
            * (ends[0].x.powi(2) + ends[0].x * ends[1].x + ends[1].x.powi(2))
    };
    f64::from(teeth.count) * weighted.sum::<f64>() * (last - first) / 36.0
        + outline.windows(2).map(frustum).sum::<f64>().abs()
}

pub fn check_solid(
    part: &Part,
    tolerance: f64,
    random: &mut fastrand::Rng,
) -> std::result::Result<(), String> {
    let teeth = part.lofted().unwrap();
    let brep = part
        .brep(tolerance)
        .and_then(|brep| brep.check().map(|()| brep))
        .map_err(|error| error.to_string())?;
    for face in &brep.faces {
        let Surface::Spline(surface) = &face.value.surface else {
            continue;
        };
        for _ in 0..6 {
            // Crowded towards the edges, where the singular points are.
            let [u, v] = [(); 2].map(|()| 50.0 - 50.0 * (PI * random.f64()).cos());
            let off = miss(teeth, surface.subs(u, v));
            if off > tolerance {
                return Err(format!(
                    "the solid is {off} off at {:?}",
                    surface.subs(u, v)
                ));
            }
        }
    }
    Ok(())
}

pub fn check_triangles(
    part: &Part,
    tolerance: f64,
    random: &mut fastrand::Rng,
) -> std::result::Result<(), String> {
    let teeth = part.lofted().unwrap();
    let mesh = part
        .triangles(tolerance)
        .map_err(|error| error.to_string())?;
    let triangles: Vec<[usize; 3]> = mesh.all().collect();
    let sides = |flip: bool| {
        let all = triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut sides: Vec<usize> = all
            .map(|ends| ends[usize::from(flip)] * mesh.points.len() + ends[usize::from(!flip)])
            .collect();
        sides.sort_unstable();
        sides
    };
    let forwards = sides(false);
    if forwards != sides(true) || forwards.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err("the triangles are not closed".into());
    }
    let corners = |triangle: &[usize; 3]| triangle.map(|index| mesh.points[index].to_vec());
    let enclosed: f64 = triangles
        .iter()
        .map(corners)
        .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
        .sum();
    let around = TAU
        * teeth.root_corner(1).x
        * (teeth.stations[1] - teeth.stations[0] + teeth.heights()[1] - teeth.heights()[0]
            + teeth.backing(&part.blank));
    if (enclosed - volume(teeth, &part.blank)).abs() > tolerance * around {
        return Err(format!(
            "the triangles hold {enclosed}, and the sections {}",
            volume(teeth, &part.blank)
        ));
    }
    let first_tooth = &triangles[..triangles.len() / teeth.count as usize / 2];
    for [a, b, c] in (0..20).map(|_| corners(&first_tooth[random.usize(..first_tooth.len())])) {
        let (middle, normal) = (
            Point3::from_vec((a + b + c) / 3.0),
            (b - a).cross(c - a).normalize(),
        );
        let is_flank =
            (middle.x * normal.y - middle.y * normal.x).abs() > 0.3 * middle.x.hypot(middle.y);
        if is_flank && miss(teeth, middle) > tolerance {
            return Err(format!(
                "a triangle is {} off at {middle:?}",
                miss(teeth, middle)
            ));
        }
    }
    Ok(())
}

const COUNT: u32 = 14;

/// Spur gears' sections, of the module that fits each station, and shifted so that their roots follow a line.
#[derive(Debug)]
struct SpurSections {
    slicing: Slicing,
    shift: fn(f64) -> f64,
    tool: Tool,
}

fn spur_section(module: f64, shift: f64) -> crate::part::Pass {
    let spec = format!("module = {module}\npinion = {{ teeth = {COUNT}, shift = {shift} }}");
    Spec::parse(&spec).unwrap().cut().unwrap().model.parts[0]
        .swept()
        .unwrap()
        .passes[0]
        .clone()
}

impl SpatialPass for SpurSections {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn cut(&self, station: f64) -> Result<Option<Cut>> {
        let module = 2.0 * self.slicing.pitch_radius(station) / f64::from(COUNT);
        Ok(Some(spur_section(module, (self.shift)(station)).cut))
    }

    fn flank_points(&self, _: Flank, _: f64, _: &[f64]) -> Result<Vec<FlankSample>> {
        unreachable!("a solid is made from sections alone")
    }

    fn crossing(&self, _: f64) -> Box<dyn Crossing> {
        unreachable!("a solid is made from sections alone")
    }
}

/// A part whose pitch surface leans by `cone` from the axis. Its root and top are arcs of `bulge`.
fn loft(cone: f64, shift: fn(f64) -> f64, bulge: f64, faces: [f64; 2]) -> Part {
    let (along, stations) = (Vec2::new(cone.sin(), cone.cos()), [0.0, 6.0]);
    let slicing = Slicing {
        origin: Point::new(7.0, 0.0),
        along,
        up: -along.turn_90(),
        ..Slicing::CYLINDERS
    };
    let pass = SpurSections {
        slicing,
        shift,
        tool: spur_section(1.0, 0.0).tool,
    };
    let samples: Vec<_> = spaced(0.0, 6.0, 8)
        .map(|at| (at, pass.cut(at).unwrap().unwrap().tooth))
        .collect();
    let line = |height: fn(&crate::profile::Tooth) -> f64| {
        let [from, to] =
            [&samples[0], &samples[8]].map(|(station, tooth)| Point::new(*station, height(tooth)));
        Arc { from, to, bulge }
    };
    let teeth = Lofted {
        known: Default::default(),
        slicing,
        count: COUNT,
        module: 1.0,
        stations,
        root: line(|tooth| tooth.root_height()),
        top: line(|tooth| tooth.tip_height()),
        chamfer: 0.0,
        thinning: 0.0,
        has_straight_feet: false,
        passes: vec![std::sync::Arc::new(pass)],
        samples,
        tight_fillets: Vec::new(),
        undercut_limit: None,
        pointing_limit: None,
        pitch_station: 0.0,
        addendum: 1.0,
        has_a_generated_root: false,
        shop: ShopData {
            tool: "Rack",
            tool_form: None,
            module: ["Module", "m"],
            rows: Vec::new(),
            note: None,
            tool_section: "normal",
            gauged: 1,
            takes_a_ball: false,
        },
    };
    let blank = Blank {
        faces,
        rim: 1.0,
        ..Blank::default()
    };
    Part {
        member: Member::Pinion,
        noun: None,
        blank,
        teeth: Teeth::Lofted(Box::new(teeth)),
        placing: Placing::alone(),
    }
}

#[test]
fn lofts_on_planes_cones_and_a_throat_keep_to_their_sections() {
    // An arc of radius 15 through both ends of the face, with its hollow outwards.
    let throat = |z: f64| 15.3 - (225.0 - (z - 3.0).powi(2)).sqrt();
    let parts = [
        ("spur", loft(0.0, |_| 0.3, 0.0, [0.0, 6.0])),
        ("beveloid", loft(0.0, |z| 0.5 - 0.1 * z, 0.0, [0.0, 6.0])),
        ("bevel", loft(0.6, |_| 0.3, 0.0, [1.2, 6.5])),
        (
            "throated",
            loft(0.0, throat, (0.5 * 0.2f64.asin()).tan(), [0.0, 6.0]),
        ),
    ];
    for (name, part) in parts {
        let mut random = fastrand::Rng::with_seed(1);
        assert_eq!(check_solid(&part, 1e-3, &mut random), Ok(()), "{name}");
        assert_eq!(check_triangles(&part, 5e-3, &mut random), Ok(()), "{name}");
    }
}

fn distance_to_triangle(point: Point3, corners: [Point3; 3]) -> f64 {
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    let sides = [0, 1, 2].map(|i| (point - corners[i], corners[(i + 1) % 3] - corners[i]));
    if sides
        .iter()
        .all(|(off, along)| along.cross(*off).dot(normal) > 0.0)
    {
        return sides[0].0.dot(normal.normalize()).abs();
    }
    let to_the_sides = sides.map(|(off, along)| {
        (off - along * (off.dot(along) / along.magnitude2()).clamp(0.0, 1.0)).magnitude()
    });
    to_the_sides.into_iter().fold(f64::MAX, f64::min)
}

#[test]
fn every_point_of_a_lofted_side_is_within_the_tolerance_of_its_triangles() {
    let seeds = std::env::var("GEARFORM_MESH_SEEDS").map_or(0, |count| count.parse().unwrap());
    // The first has a cell whose diagonal is a tie, and the second an S-bend in the middle of a cell.
    [7, 54]
        .into_iter()
        .chain(100..100 + seeds)
        .for_each(sides_are_within_the_tolerance_of_their_triangles);
}

fn sides_are_within_the_tolerance_of_their_triangles(seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut specs = vec![
        include_str!("../../../samples/face-point-contact.toml").to_owned(),
        include_str!("../../../samples/face-helical-offset.toml").to_owned(),
        include_str!("../../../samples/bevel-spiral.toml").to_owned(),
        include_str!("../../../samples/worm.toml").to_owned(),
    ];
    // A cycloid has an S-bend at its pitch point, which may fall anywhere in a cell.
    specs.extend((0..8).map(|i| {
        let [head, foot] = [(); 2].map(|()| 2.5 + 2.5 * random.f64());
        let lengthwise = ["", "bevel.spiral_angle = 0"][i % 2];
        format!("kind = 'bevel'\nmodule = 12\nface_width = 41\npinion.teeth = 28\nwheel.teeth = 42\n{lengthwise}\nprofile = {{ shape = 'cycloid', rolling_radii = [{head}, {foot}] }}")
    }));
    for spec in specs {
        let model = Spec::parse(&format!("{spec}\n"))
            .unwrap()
            .cut()
            .unwrap()
            .model;
        for (part, teeth) in model
            .parts
            .iter()
            .filter_map(|part| Some((part, part.lofted()?)))
        {
            let tolerance = teeth.module * 0.002 * 5f64.powf(random.f64());
            let mesh = part.triangles(tolerance).unwrap();
            let all: Vec<[usize; 3]> = mesh.all().collect();
            let first_tooth = &all[..all.len() / teeth.count as usize];
            let triangles: Vec<[Point3; 3]> = first_tooth
                .iter()
                .map(|corners| corners.map(|index| mesh.points[index]))
                .collect();
            for station in spaced(teeth.stations[0], teeth.stations[1], 37) {
                let tooth = teeth.turned_section(station).unwrap().unwrap();
                let at = |corner: &Point3| {
                    teeth.slicing.place_of(corner.x, corner.y, corner.z).x - station
                };
                let near = |corners: &&[Point3; 3]| {
                    corners.iter().any(|corner| at(corner) < tolerance)
                        && corners.iter().any(|corner| at(corner) > -tolerance)
                };
                let near: Vec<&[Point3; 3]> = triangles.iter().filter(near).collect();
                for flank in Flank::BOTH {
                    for exact in tooth
                        .side(flank)
                        .pieces()
                        .iter()
                        .flat_map(|piece| spaced(0.01, 0.99, 40).map(|t| piece.at(t)))
                    {
                        let point = teeth.slicing.position(
                            flank,
                            station,
                            Point::new(exact.across, exact.height),
                        );
                        let off = near
                            .iter()
                            .map(|&&corners| {
                                distance_to_triangle(
                                    Point3::new(point.x, point.y, point.z),
                                    corners,
                                )
                            })
                            .fold(f64::MAX, f64::min);
                        assert!(
                            off <= tolerance,
                            "{} tolerances at {point} of the {} of\n{spec}",
                            off / tolerance,
                            part.member
                        );
                    }
                }
            }
        }
    }
}
