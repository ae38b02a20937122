//! A shaper or a pinion on a face gear, seen on one cylinder about the gear's axis, unrolled.

use crate::face::{FaceContact, FaceGear, FaceMesh};
use crate::gear::Gear;
use crate::numeric::spaced;
use crate::profile::{Flank, Tooth};
use crate::report::cutting::{Tool, Work};
use crate::report::figure::Figure;
use crate::report::meshing::{PICTURE, contacts};
use crate::report::svg::{ACTION, ACTIVE, COLOURS, Svg, metal, moving, path_data};
use crate::report::view::{GAP, Row, View, flank_between};
use kurbo::{Affine, Point};

/// Unrolling bends the outline a little differently in each position, so each is a path of its own.
/// Hence there are fewer than for cylindrical gears.
const POSITIONS: usize = 25;
const FRAMES: usize = 30;

/// A spur gear whose axis crosses the face gear's.
struct Spur<'a> {
    tooth: &'a Tooth,
    /// The height of its axis above the pitch plane.
    axis: f64,
    /// Of the cylinder.
    radius: f64,
}

impl Spur<'_> {
    /// Where a point of its own plane meets the cylinder at `roll`, from the plane of the axes.
    fn at(&self, roll: f64, point: Point) -> Point {
        let Point { x: down, y: aside } = self.tooth.frame.advance(roll) * point;
        Point::new(self.radius * (aside / self.radius).clamp(-1.0, 1.0).asin(), self.axis - down)
    }

    /// How far the face gear has moved along the cylinder at `roll`.
    fn travel(&self, gear: &FaceGear, roll: f64) -> f64 {
        (roll + 0.5 * self.tooth.frame.pitch) * self.radius / gear.pitch_radius()
    }

    /// The roll at which a tooth leaves the face gear's.
    fn reach(&self, gear: &FaceGear) -> f64 {
        let radius = 1.0 / self.tooth.frame.centrode.curvature;
        radius * ((self.axis - gear.top) / (radius + self.tooth.tip_height())).clamp(0.0, 1.0).acos()
    }
}

/// The shaper at both ends of the teeth. `line` describes it.
pub fn cutting(gear: &FaceGear, line: &str) -> [Figure; 2] {
    let (tooth, [inner, _, outer], count) = (&gear.shaper.tooth, gear.sections(), gear.shaper.stages.len() + 1);
    [inner, outer].map(|(end, radius, made)| {
        let work = Work { made, blank: gear.top, rolling: None, colour: COLOURS[1] };
        let axis = gear.root + tooth.tip_height() + 1.0 / tooth.frame.centrode.curvature;
        let (shaper, view) = (Spur { tooth, axis, radius }, work.view());
        let (edge, reach) = (view.outline(tooth, &Row::new(tooth.frame, 0, 1)), 0.85 * shaper.reach(gear));
        let shape = |(i, roll): (usize, f64)| {
            let points = edge.iter().map(|&point| shaper.at(roll, point) - (shaper.travel(gear, roll), 0.0));
            format!("<path id=\"{end}{i}\" d=\"{}\"/>", path_data(view.pixels(points)))
        };
        let tool = Tool {
            shapes: spaced(reach, -reach - tooth.frame.pitch, POSITIONS - 1).enumerate().map(shape).collect(),
            attribute: "href",
            positions: (0..POSITIONS).map(|i| format!("#{end}{i}")).collect(),
            ..Tool::default()
        };
        Figure {
            title: format!("Stage {count} of {count}: a shaper cuts the wheel's {end} end"),
            caption: format!("{line}. On the cylinder of radius {radius:.3}, unrolled."),
            ..work.figure(&tool)
        }
    })
}

/// The pair turning, on the cylinder through a contact. The gear is `lag` mm of roll behind.
pub fn meshing(gear: &FaceGear, mesh: &FaceMesh, pinion: &Gear, lag: f64) -> Option<Figure> {
    let on_the_path =
        mesh.design_contact.filter(|_| mesh.is_point_contact).or(mesh.path.get(mesh.path.len() / 2).copied());
    let radius = on_the_path.map_or(0.5 * (mesh.radii[0] + mesh.radii[1]), |contact| contact.radius);
    let (section, tooth, pitch) = (gear.section(radius)?, &pinion.tooth, pinion.tooth.frame.pitch);
    let spur = Spur { tooth, axis: gear.pinion_place?[0], radius };
    let pinion_root = spur.at(0.0, tooth.frame.position(0.0, tooth.root_height())).y;
    let shown = [Point::new(-1.6 * pitch, gear.root), Point::new(1.6 * pitch, pinion_root)];
    let view = View::fitting(Affine::IDENTITY, shown, PICTURE.inflate(-40.0, -60.0));
    let rolls: Vec<f64> = spaced(mesh.pitch_roll, mesh.pitch_roll + pitch, FRAMES).collect();
    let mut svg = Svg::new(PICTURE.width(), PICTURE.height(), "The teeth in mesh");

    // Each roll of one tooth that any frame shows, with its contact if the flanks are tangent there.
    let steps = (FRAMES as f64 * (spur.reach(gear) / pitch + 1.0)) as i32;
    let slice = |step: i32| mesh.slice(mesh.pitch_roll + f64::from(step) * pitch / FRAMES as f64, radius);
    let slices: Vec<(i32, FaceContact)> =
        (-steps..=steps).filter_map(|step| Some((step, slice(step).filter(|at| !at.about.on_edge[0])?))).collect();
    let place = |at: &FaceContact| {
        spur.at(
            at.roll,
            tooth.frame.place(Flank::Drive, &tooth.side(Flank::Drive).at_height(at.pinion_height)).position,
        )
    };
    let active = |tooth: &Tooth, height: fn(&FaceContact) -> f64, steps: usize| {
        let ends = slices.iter().map(|(_, at)| [height(at); 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        ends.into_iter().flat_map(|ends| flank_between(tooth, ends)).step_by(steps).collect::<Vec<Point>>()
    };

    let reach = view.length(0.6 * PICTURE.width()) + pitch;
    let teeth = Row::reaching(tooth.frame, reach);
    let frames = |points: &[Point]| {
        let frame = |&roll: &f64| path_data(in_sight(view.pixels(points.iter().map(|&point| spur.at(roll, point)))));
        moving("d", &rolls.iter().map(frame).collect::<Vec<String>>(), 0)
    };
    let body = teeth.metal(view.outline(tooth, &teeth), -1.0 / tooth.frame.centrode.curvature);
    svg.markup(&format!("<path class=\"pinion\" {} {}/>\n", frames(&body), metal(COLOURS[0])));
    let flanks = frames(&teeth.repeated(&active(tooth, |at| at.pinion_height, 4), Some(GAP)));
    svg.markup(&format!("<path {flanks} fill=\"none\" stroke=\"{ACTIVE}\" stroke-width=\"3\"/>\n"));

    let seen = |roll: f64| view.of(Affine::translate((spur.travel(gear, roll - lag), 0.0)));
    let (start, row) = (seen(mesh.pitch_roll), Row::reaching(section.frame, reach + pitch));
    let moves: Vec<String> = rolls.iter().map(|&roll| start.transform_to(seen(roll))).collect();
    svg.markup(&format!("<g class=\"wheel\" {}>\n", moving("transform", &moves, 0)));
    svg.path(start.pixels(row.metal(view.outline(&section, &row), gear.root - reach)), &metal(COLOURS[1]));
    svg.line(start.pixels(row.repeated(&active(&section, |at| at.height, 1), Some(GAP))), ACTIVE, 3.0);
    svg.markup("</g>\n");

    svg.line(view.pixels(slices.iter().map(|(_, at)| place(at))), ACTION, 2.2);
    let tightest = slices.iter().map(|(_, at)| at.gap).fold(f64::MAX, f64::min);
    let touching = |frame: usize| {
        let now = slices
            .iter()
            .filter(|(step, at)| (step - frame as i32) % FRAMES as i32 == 0 && at.gap < tightest + 1e-3 * pitch);
        view.pixels(now.map(|(_, at)| place(at)))
    };
    contacts(&mut svg, (0..=FRAMES).map(touching));
    Some(Figure {
        svg: svg.finish(),
        caption: format!(
            "The pair on the cylinder of radius {radius:.3}, unrolled. The pinion, above, drives to the right.{}",
            if mesh.is_point_contact {
                " The contact only crosses this cylinder; the line shows where the flanks come nearest on it."
            } else {
                ""
            }
        ),
        key: vec![
            (COLOURS[0], "pinion"),
            (COLOURS[1], "wheel"),
            (ACTIVE, "active flanks"),
            (ACTION, "line of action and contacts"),
        ],
        frames: Some([FRAMES + 1, 0]),
        wide: true,
        ..Figure::default()
    })
}

/// A polyline without the points that lie, with both their neighbours, beyond one edge of the picture.
fn in_sight(pixels: Vec<Point>) -> Vec<Point> {
    let beyond = |at: &Point| [at.x < -4.0, at.y < -4.0, at.x > PICTURE.x1 + 4.0, at.y > PICTURE.y1 + 4.0];
    let mut kept: Vec<Point> = Vec::new();
    for (i, at) in pixels.iter().enumerate() {
        let run = kept.last().zip(pixels.get(i + 1)).map(|(last, next)| [last, at, next].map(beyond));
        if !run.is_some_and(|run| (0..4).any(|edge| run.iter().all(|point| point[edge]))) {
            kept.push(*at);
        }
    }
    kept
}
