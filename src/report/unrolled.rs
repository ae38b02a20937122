//! A tool or a pinion on lofted teeth, seen on the surface of one section, unrolled.

use super::cutting::{ToolSvg, Work, chain};
use super::figure::Figure;
use super::meshing::{A_LINE, PICTURE, contacts};
use super::svg::{self, ACTION, ACTIVE, COLOURS, Svg, metal, moving, path_data};
use super::view::{GAP, ToothRow, Viewport, flank_between};
use crate::check::Member;
use crate::contact::{Action, ContactPoint, SpatialMesh};
use crate::error::Result;
use crate::numeric::{extent, spaced, try_filter_map};
use crate::part::{Crossing, Lofted, Part, Teeth};
use crate::profile::{Flank, Tooth};
use crate::work;
use kurbo::{Affine, Point};

/// Unrolling bends the outline a little differently in each position, so each is a path of its own.
/// Hence there are fewer than for cylindrical gears.
const POSITIONS: usize = 25;
const FRAMES: usize = 30;

/// For each pass: the stages that make its tool, and that tool at both ends of the teeth. `lines` describe them in turn.
pub fn cutting(member: Member, teeth: &Lofted, lines: &[String]) -> Vec<Figure> {
    let (mut figures, mut before, [first, middle, last]) = (Vec::new(), 0, teeth.named_sections());
    // The two ends of a throated wheel are alike.
    let shown = if teeth.slicing.is_of_planes() {
        [("middle", middle), ("end", last)]
    } else {
        [("inner end", first), ("outer end", last)]
    };
    for pass in &teeth.passes {
        let (stages, tool) = (pass.tool().stages(), &pass.tool().tooth);
        let (count, lines) = (stages.len() + 1, lines.get(before..).unwrap_or_default());
        figures.extend(chain(member, &stages, count, lines));
        for (place, (end, station, made)) in shown {
            let work = Work {
                made,
                blank: teeth.top.height_over(station),
                rolling: None,
                colour: svg::colour(member),
            };
            let (crossing, view, id) = (
                pass.crossing(station),
                work.view(),
                format!("{member}{before}{end}"),
            );
            let (edge, reach) = (
                view.outline(tool, &two_teeth(tool)),
                0.85 * crossing.reach(),
            );
            let shape = |(i, roll): (usize, f64)| {
                let onto_the_work = made.frame.passing(crossing.travel(roll)).inverse();
                let points = edge
                    .iter()
                    .map(|&point| onto_the_work * crossing.at(roll, point));
                format!(
                    "<path id=\"{id}{i}\" d=\"{}\"/>",
                    path_data(view.pixels(points))
                )
            };
            let drawn = ToolSvg {
                shapes: spaced(reach, -reach - tool.frame.pitch, POSITIONS - 1)
                    .enumerate()
                    .map(shape)
                    .collect(),
                attribute: "href",
                positions: (0..POSITIONS).map(|i| format!("#{id}{i}")).collect(),
                ..ToolSvg::default()
            };
            figures.push(Figure {
                title: format!(
                    "Stage {count} of {count}: a {} cuts the {member}'s {place}",
                    teeth.shop.tool.to_lowercase()
                ),
                caption: format!(
                    "{}. On {}.",
                    lines.get(count - 1).map_or("", String::as_str),
                    surface(teeth, station)
                ),
                ..work.figure(&drawn)
            });
        }
        before += count;
    }
    figures
}

/// The one that is centred, and the next on its drive side.
fn two_teeth(tool: &Tooth) -> ToothRow {
    let first = if tool.frame.centrode.is_line() { -1 } else { 0 };
    ToothRow::new(tool.frame, first, first + 1)
}

fn surface(teeth: &Lofted, station: f64) -> String {
    let names = teeth.slicing.names;
    match teeth.slicing.is_of_planes() {
        true => format!("the plane z = {station:.3}"),
        false => format!(
            "the {} of {} {station:.3}, unrolled",
            names.section, names.station
        ),
    }
}

/// A pair in the section through a contact.
pub struct PairInSection<'a> {
    gear: &'a Lofted,
    mesh: &'a SpatialMesh,
    action: &'a Action,
    station: f64,
    /// The pinion's and the wheel's.
    teeth: [Tooth; 2],
    spur: Box<dyn Crossing>,
    /// The roll at which the pinion's section passes the pitch point.
    passing: f64,
    /// Each roll of one tooth that any frame shows, in frames from there, with its contact if the flanks are tangent.
    slices: Vec<(i32, ContactPoint)>,
}

impl<'a> PairInSection<'a> {
    /// `None` if either gear has no tooth there.
    pub fn new(
        pinion: &Part,
        gear: &'a Lofted,
        mesh: &'a SpatialMesh,
        action: &'a Action,
    ) -> Result<Option<Self>> {
        let on_the_path = mesh
            .design_contacts
            .first()
            .copied()
            .filter(|_| action.is_point_contact())
            .or(action.middle());
        let [first, last] = mesh.mating.stations(Flank::Drive);
        let station = on_the_path.map_or(0.5 * (first + last), |contact| contact.station);
        let Some((section, spur)) = gear.section(station)?.zip(mesh.mating.crossing(station))
        else {
            return Ok(None);
        };
        let tooth = match &pinion.teeth {
            Teeth::Swept(teeth) => Some(teeth.shown().clone()),
            Teeth::Lofted(teeth) => teeth.section(station)?,
        };
        let Some(tooth) = tooth else { return Ok(None) };
        let pitch = mesh.mating.frame().pitch;
        let passing = action.pitch_roll + mesh.mating.lead(mesh.mating.pitch_station())
            - mesh.mating.lead(station);
        let steps = (FRAMES as f64 * (spur.reach() / pitch + 1.0)) as i32;
        let slice =
            |step: i32| mesh.slice(passing + f64::from(step) * pitch / FRAMES as f64, station);
        let tangent = |&step: &i32| {
            Ok(slice(step)?
                .filter(|at| !at.about.on_edge[0])
                .map(|at| (step, at)))
        };
        let slices = try_filter_map(
            work::each(&Vec::from_iter(-steps..=steps), tangent),
            |found| found,
        )?;
        Ok(Some(Self {
            gear,
            mesh,
            action,
            station,
            teeth: [tooth, section],
            spur,
            passing,
            slices,
        }))
    }
}

/// That pair turning.
pub fn meshing(pair: PairInSection) -> Figure {
    let PairInSection {
        gear,
        mesh,
        action,
        station,
        teeth: [ref tooth, section],
        spur,
        passing,
        slices,
    } = pair;
    let (pitch, root) = (mesh.mating.frame().pitch, section.root_height());
    // The wheel is behind by half its backlash when the drive flanks touch.
    let lag = 0.5 * mesh.play.backlash.unwrap_or(0.0).max(0.0);
    let pinion_root = spur
        .at(
            -mesh.mating.lead(station),
            tooth.frame.position(0.0, tooth.root_height()),
        )
        .y;
    let shown = [
        Point::new(-1.6 * pitch, root),
        Point::new(1.6 * pitch, pinion_root),
    ];
    let view = Viewport::fitting(Affine::IDENTITY, shown, PICTURE.inflate(-40.0, -60.0));
    let rolls: Vec<f64> = spaced(passing, passing + pitch, FRAMES).collect();
    let mut svg = Svg::new(PICTURE.width(), PICTURE.height(), "The teeth in mesh");

    let place = |at: &ContactPoint| {
        spur.at(
            at.roll,
            tooth
                .frame
                .place(
                    Flank::Drive,
                    &tooth.side(Flank::Drive).at_height(at.heights[0]),
                )
                .position,
        )
    };
    let active = |tooth: &Tooth, height: fn(&ContactPoint) -> f64, steps: usize| {
        let ends = extent(slices.iter().map(|(_, at)| height(at)));
        ends.into_iter()
            .flat_map(|ends| flank_between(tooth, ends))
            .step_by(steps)
            .collect::<Vec<Point>>()
    };

    let reach = view.length(0.6 * PICTURE.width()) + pitch;
    let teeth = ToothRow::reaching(tooth.frame, reach);
    let frames = |points: &[Point]| {
        let frame = |&roll: &f64| {
            path_data(in_sight(
                view.pixels(points.iter().map(|&point| spur.at(roll, point))),
            ))
        };
        moving("d", &work::each(&rolls, frame), 0)
    };
    let body = teeth.metal(
        view.outline(tooth, &teeth),
        tooth.root_height() - 4.0 * reach,
    );
    svg.markup(&format!(
        "<path class=\"pinion\" {} {}/>\n",
        frames(&body),
        metal(COLOURS[0])
    ));
    let flanks = frames(&teeth.repeated(&active(tooth, |at| at.heights[0], 4), Some(GAP)));
    svg.markup(&format!(
        "<path {flanks} fill=\"none\" stroke=\"{ACTIVE}\" stroke-width=\"3\"/>\n"
    ));

    let seen = |roll: f64| view.of(section.frame.passing(spur.travel(roll - lag)));
    let (start, row) = (
        seen(passing),
        ToothRow::reaching(section.frame, reach + pitch),
    );
    let moves: Vec<String> = rolls
        .iter()
        .map(|&roll| start.transform_to(seen(roll)))
        .collect();
    svg.markup(&format!(
        "<g class=\"wheel\" {}>\n",
        moving("transform", &moves, 0)
    ));
    svg.path(
        start.pixels(row.metal(view.outline(&section, &row), root - reach)),
        &metal(COLOURS[1]),
    );
    svg.line(
        start.pixels(row.repeated(&active(&section, |at| at.heights[1], 1), Some(GAP))),
        ACTIVE,
        3.0,
    );
    svg.markup("</g>\n");

    svg.line(
        view.pixels(slices.iter().map(|(_, at)| place(at))),
        ACTION,
        2.2,
    );
    let tightest = slices.iter().map(|(_, at)| at.gap).fold(f64::MAX, f64::min);
    let touching = |frame: usize| {
        let now = slices.iter().filter(|(step, at)| {
            (step - frame as i32) % FRAMES as i32 == 0 && at.gap < tightest + A_LINE * pitch
        });
        view.pixels(now.map(|(_, at)| place(at)))
    };
    contacts(&mut svg, (0..=FRAMES).map(touching));
    Figure {
        svg: svg.finish(),
        caption: format!(
            "The pair on {}. The pinion, above, drives to the right.{}",
            surface(gear, station),
            if action.is_point_contact() {
                " The contact only crosses this surface; the line shows where the flanks come nearest on it."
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
    }
}

/// A polyline without the points that lie, with both their neighbours, beyond one edge of the picture.
fn in_sight(pixels: Vec<Point>) -> Vec<Point> {
    let beyond = |at: &Point| {
        [
            at.x < -4.0,
            at.y < -4.0,
            at.x > PICTURE.x1 + 4.0,
            at.y > PICTURE.y1 + 4.0,
        ]
    };
    let mut kept: Vec<Point> = Vec::new();
    for (i, at) in pixels.iter().enumerate() {
        let run = kept
            .last()
            .zip(pixels.get(i + 1))
            .map(|(last, next)| [last, at, next].map(beyond));
        if !run.is_some_and(|run| (0..4).any(|edge| run.iter().all(|point| point[edge]))) {
            kept.push(*at);
        }
    }
    kept
}
