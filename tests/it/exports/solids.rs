//! STEP and STL files, and the truck solid.

use super::{GEAR, Involute, text, written};
use crate::support::cut;
use gearform::{Format, Member};
use std::collections::HashMap;
use tempfile::TempDir;
use truck_meshalgo::prelude::{
    CalcVolume, Faces, MeshableShape, MeshedShape, PolygonMesh, ShellCondition, StandardAttributes,
    Topology,
};
use truck_modeling::{BSplineSurface, KnotVec, ParametricSurface, Point3};

/// Points on all the B-spline faces of a STEP file.
fn surface_points(step: &str) -> Vec<[f64; 3]> {
    let step = step.replace('\n', "");
    let entities: HashMap<&str, &str> = step
        .split(';')
        .filter_map(|line| line.split_once('='))
        .collect();
    let numbers = |list: &str| -> Vec<f64> {
        list.split([',', '(', ')'])
            .filter_map(|word| word.parse().ok())
            .collect()
    };
    let mut points = Vec::new();
    for entity in entities
        .values()
        .filter(|entity| entity.starts_with("B_SPLINE_SURFACE"))
    {
        let (net, rest) = entity
            .split_once(",((")
            .unwrap()
            .1
            .split_once("))")
            .unwrap();
        let point = |id: &str| Point3::from(<[f64; 3]>::try_from(numbers(entities[id])).unwrap());
        let net = net
            .split("),(")
            .map(|row| row.split(',').map(point).collect())
            .collect();
        let lists: Vec<Vec<f64>> = rest.split('(').skip(1).map(numbers).collect();
        let knots = |i: usize| {
            let counts = lists[i].iter().map(|&count| count as usize).collect();
            KnotVec::from_single_multi(lists[i + 2].clone(), counts)
                .unwrap()
                .normalize()
                .clone()
        };
        let surface = BSplineSurface::new((knots(0), knots(1)), net);
        let grid = (0..=30)
            .flat_map(|u| (0..=10).map(move |v| (f64::from(u) / 30.0, f64::from(v) / 10.0)));
        points.extend(grid.map(|(u, v)| -> [f64; 3] { surface.subs(u, v).into() }));
    }
    points
}

/// An STL file, with only equal corners joined.
fn mesh(folder: &TempDir, name: &str) -> PolygonMesh {
    let read =
        stl_io::read_stl(&mut std::fs::File::open(folder.path().join(name)).unwrap()).unwrap();
    let positions = read
        .vertices
        .iter()
        .map(|vertex| Point3::from(vertex.0.map(f64::from)))
        .collect();
    let mesh = PolygonMesh::new(
        StandardAttributes {
            positions,
            ..Default::default()
        },
        read.faces
            .iter()
            .map(|face| face.vertices)
            .collect::<Faces>(),
    );
    assert_eq!(mesh.shell_condition(), ShellCondition::Closed);
    mesh
}

/// The corners, the middles of the sides and the centres of the triangles that are not on a flat face.
fn wall_points(mesh: &PolygonMesh) -> Vec<[f64; 3]> {
    let triangles = mesh
        .tri_faces()
        .iter()
        .map(|corners| corners.map(|corner| mesh.positions()[corner.pos]));
    let blends = [
        [6.0, 0.0, 0.0],
        [3.0, 3.0, 0.0],
        [0.0, 3.0, 3.0],
        [3.0, 0.0, 3.0],
        [2.0, 2.0, 2.0],
    ];
    let walls = triangles.filter(|[a, b, c]| a.z != b.z || a.z != c.z);
    walls
        .flat_map(|[a, b, c]| {
            blends.map(|[u, v, w]| [0, 1, 2].map(|i| (u * a[i] + v * b[i] + w * c[i]) / 6.0))
        })
        .collect()
}

#[test]
fn solids_keep_to_the_helicoid() {
    for (helix, is_double, tolerance) in [
        (0.0, false, 1e-3),
        (20.0, false, 1e-5),
        (-45.0, false, 1e-3),
        (30.0, true, 1e-4),
    ] {
        let settings = [
            format!("helix_angle={helix}"),
            format!("herringbone={is_double}"),
            format!("output.tolerance={tolerance}"),
        ];
        let folder = written(
            &settings.each_ref().map(String::as_str),
            &[Format::Step, Format::Stl],
        );
        let folded = |[x, y, z]: [f64; 3]| [x, y, if is_double { z.min(10.0 - z) } else { z }];
        let step = text(&folder, "pinion.step");
        for (points, allowed) in [
            (surface_points(&step), tolerance),
            (wall_points(&mesh(&folder, "pinion.stl")), 0.01),
        ] {
            let [low, high] = Involute(helix).range(points.into_iter().map(folded));
            assert!(
                high.max(-low) <= allowed,
                "{low} to {high} with {settings:?}"
            );
        }
        let faces = ["B_SPLINE_SURFACE", "CYLINDRICAL_SURFACE", "PLANE("]
            .map(|kind| step.matches(kind).count());
        assert_eq!(faces, if is_double { [192, 96, 2] } else { [96, 48, 2] });
    }
}

#[test]
fn crowning_and_tip_relief_are_measured_back() {
    for helix in [0.0, 20.0] {
        let flank = Involute(helix);
        let settings = [
            "pinion.crowning=0.04",
            "pinion.tip_relief={amount=0.03,length=0.8}",
            "output.mesh_tolerance=0.002",
        ];
        let folder = written(
            &[&settings[..], &[&format!("helix_angle={helix}")]].concat(),
            &[Format::Step, Format::Stl],
        );
        let (step, stl) = (
            surface_points(&text(&folder, "pinion.step")),
            wall_points(&mesh(&folder, "pinion.stl")),
        );
        for (points, allowed) in [(step, 1e-3), (stl, 2e-3)] {
            let mut deepest = [0.0_f64; 2];
            for point @ [x, y, z] in points {
                let Some(proud) = flank.proud(point) else {
                    continue;
                };
                // Both are normal to the transverse profile.
                let crown = 0.04 * (z / 5.0 - 1.0).powi(2);
                let relief =
                    0.03 * ((x.hypot(y) - flank.pitch_radius() - 1.2).max(0.0) / 0.8).powi(2);
                assert!(
                    (proud + crown + relief).abs() <= allowed,
                    "{proud} at {point:?}"
                );
                deepest = [
                    deepest[0].max(-proud - relief),
                    deepest[1].max(-proud - crown),
                ];
            }
            assert!(deepest[0] > 0.035 && deepest[1] > 0.02, "{deepest:?}");
        }
    }
}

#[test]
fn a_straight_rack_is_all_planes_and_has_its_volume() {
    for lead in [
        &[][..],
        &["helix_angle=30"],
        &["helix_angle=-30", "herringbone=true"],
    ] {
        let rack = [
            "kind=rack",
            "wheel.teeth=7",
            "wheel.rim_thickness=5",
            "profile.root_radius=0",
            "profile.addendum=1.1",
        ];
        let folder = written(&[&rack[..], lead].concat(), &[Format::Step, Format::Stl]);
        let step = text(&folder, "wheel.step");
        assert!(!step.contains("B_SPLINE") && !step.contains("CYLINDRICAL"));
        // In the normal section: 2.5 mm below the datum line to 2.2 mm above it, and half a pitch thick there.
        let tooth = 4.7 * (std::f64::consts::PI + 0.3 * 20f64.to_radians().tan());
        let length = if lead.is_empty() {
            10.0
        } else {
            10.0 / 30f64.to_radians().cos()
        };
        let volume = 7.0 * (tooth + 5.0 * std::f64::consts::TAU) * length;
        assert!((mesh(&folder, "wheel.stl").volume() / volume - 1.0).abs() < 1e-6);
    }
}

#[test]
fn bore_keyway_and_hub_have_their_volumes() {
    let volume = |settings: &[&str]| {
        mesh(
            &written(
                &[settings, &["output.mesh_tolerance=1e-4"]].concat(),
                &[Format::Stl],
            ),
            "pinion.stl",
        )
        .volume()
    };
    let pi = std::f64::consts::PI;
    let hole = 36.0 * pi + 4.0 * 7.8 - 2.0 * 32f64.sqrt() - 36.0 * (1.0_f64 / 3.0).asin();
    let change = volume(&[
        "pinion.bore=12",
        "pinion.keyway=din6885",
        "pinion.hub={diameter=24,length=8}",
    ]) - volume(&[]);
    assert!(
        (change - (144.0 * pi * 8.0 - 18.0 * hole)).abs() < 0.1,
        "{change}"
    );
}

#[test]
fn truck_tessellates_the_solid_to_the_volume_of_the_stl() {
    let body = [
        "pinion.teeth=9",
        "pinion.bore=6",
        "pinion.keyway=din6885",
        "pinion.hub={diameter=11,length=4}",
    ];
    for (member, settings) in [
        (
            Member::Pinion,
            &[&body[..], &["helix_angle=15"]].concat()[..],
        ),
        (Member::Wheel, &["kind=internal", "wheel.teeth=40"]),
        // Far from the axis, truck finds a point on a seam only by luck.
        (
            Member::Wheel,
            &["kind=internal", "wheel.teeth=41", "module=7"],
        ),
        (Member::Pinion, &["module=11", "pinion.bore=170"]),
        (Member::Wheel, &["kind=rack", "wheel.teeth=3"]),
    ] {
        let volume = cut(GEAR, settings)
            .solid(member)
            .unwrap()
            .triangulation(0.01)
            .to_polygon()
            .volume();
        let expected = mesh(&written(settings, &[Format::Stl]), &format!("{member}.stl")).volume();
        assert!(
            (volume / expected - 1.0).abs() < 3e-3,
            "{volume} against {expected} with {settings:?}"
        );
    }
    assert!(cut(GEAR, &[]).solid(Member::Wheel).is_err());
}

#[test]
fn inches_are_declared_and_used() {
    let folder = written(&["output.units=in"], &[Format::Step, Format::Stl]);
    let step = text(&folder, "pinion.step");
    assert!(step.contains("CONVERSION_BASED_UNIT('INCH'"));
    for (points, allowed) in [
        (surface_points(&step), 1e-3),
        (wall_points(&mesh(&folder, "pinion.stl")), 0.01),
    ] {
        let [low, high] = Involute(0.0).range(
            points
                .into_iter()
                .map(|point| point.map(|value| 25.4 * value)),
        );
        assert!(high.max(-low) <= allowed);
    }
}

#[test]
fn a_name_stays_text() {
    let folder = written(
        &["wheel.teeth=20", r#"name="Ж'),#1\\\n""#],
        &[Format::Step, Format::Dxf],
    );
    assert!(text(&folder, "assembly.step").contains(r"PRODUCT('\X2\0416\X0\\X\27),#1\X\5C "));
    assert!(
        text(&folder, "pinion.dxf")
            .starts_with("999\npinion of \\U+0416'),#1\\U+005C \n  0\nSECTION")
    );
}
