//! What the browser needs to draw the gears in 3D: one tooth of each, and how to repeat it.

use super::svg::COLOURS;
use super::view::Row;
use crate::check::Member;
use crate::envelope::Motion;
use crate::gear::{Body, Gear};
use crate::model::Model;
use crate::numeric::spaced;
use crate::profile::Flank;
use crate::solid::Contour;
use crate::spec::Kind;
use kurbo::Point;
use minijinja::{Value, context};
use nalgebra::{Isometry3, Point3, Vector3};
use serde::Serialize;
use serde_json::json;

/// How far a tooth's surface may stray, in modules: under half a pixel at the full zoom.
const SAG: f64 = 0.006;
/// The most quads in one gear's teeth, so that a browser draws it in about a second.
const QUADS: usize = 300_000;

/// The fields are explained in `report-solid.js`.
#[derive(Serialize)]
pub struct Part {
    colour: &'static str,
    placement: [[f64; 3]; 4],
    pitch: [f64; 2],
    sense: f64,
    sheets: Vec<Sheet>,
    flats: Vec<Vec<(usize, i8)>>,
    /// Lengths are rounded to one part in this of a mm.
    #[serde(skip)]
    fineness: f64,
}

#[derive(Serialize)]
struct Sheet {
    sections: Vec<Vec<[f64; 3]>>,
    lifts: Vec<[f64; 2]>,
    copies: u32,
}

/// The first and the last row of a sheet, as loops of a flat face.
pub type Ends = [(usize, i8); 2];

impl Part {
    /// A part with no surfaces yet. `pitch` is its turn and its slide from one tooth to the next.
    pub fn new(member: Member, module: f64, pitch: [f64; 2], placement: Isometry3<f64>, sense: f64) -> Self {
        let matrix = placement.to_homogeneous();
        let placement = [0, 1, 2, 3].map(|column| [0, 1, 2].map(|row| matrix[(row, column)]));
        let fineness = 10f64.powf((4.0 - module.log10()).ceil());
        Self {
            colour: COLOURS[member.index()],
            placement,
            pitch,
            sense,
            sheets: Vec::new(),
            flats: Vec::new(),
            fineness,
        }
    }

    /// Adds a surface through `sections` of equal numbers of points, at each of the `lifts`.
    pub fn sheet(&mut self, mut sections: Vec<Vec<[f64; 3]>>, lifts: Vec<[f64; 2]>, copies: u32) -> Ends {
        sections
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|length| *length = (*length * self.fineness).round() / self.fineness);
        self.sheets.push(Sheet { sections, lifts, copies });
        [0, -1].map(|row| (self.sheets.len() - 1, row))
    }

    fn extruded(&mut self, outline: impl IntoIterator<Item = Point>, lifts: Vec<[f64; 2]>, copies: u32) -> Ends {
        self.sheet(vec![outline.into_iter().map(|point| [point.x, point.y, 0.0]).collect()], lifts, copies)
    }

    /// Adds an upright wall between two heights.
    pub fn wall(&mut self, contour: &Contour, ends: [f64; 2]) -> Ends {
        let size = contour.vertices.first().map_or(1.0, |(corner, _)| corner.to_vec2().hypot());
        let points = contour.points(3e-4 * size);
        self.extruded(points.iter().chain(points.first()).copied(), ends.map(|z| [z, 0.0]).into(), 1)
    }

    /// Adds the two flat faces at `z` inside these loops, the hole through them, and the hub on the second.
    pub fn close(&mut self, body: &Body, z: [f64; 2], mut loops: [Vec<(usize, i8)>; 2]) {
        let end = z[1] + body.hub.map_or(0.0, |[_, length]| length.copysign(z[1] - z[0]));
        let hub = body.hub.map(|[diameter, _]| self.wall(&Contour::circle(0.5 * diameter), [z[1], end]));
        let hole = Contour::hole(body).map(|hole| self.wall(&hole, [z[0], end]));
        loops[0].extend(hole.map(|ends| ends[0]));
        loops[1].extend(hub.map(|ends| ends[0]).or(hole.map(|ends| ends[1])));
        self.flats.extend(loops);
        self.flats.extend(hub.map(|hub| [hub].into_iter().chain(hole).map(|ends| ends[1]).collect()));
    }

    /// A gear, a ring or a rack at `placement`.
    pub fn cylindrical(gear: &Gear, placement: Isometry3<f64>, sense: f64) -> Self {
        let (frame, sag) = (gear.tooth.frame, SAG * gear.module);
        let (centrode, bend) = (frame.centrode, frame.centrode.curvature.abs());
        let pitch = if centrode.is_line() { [0.0, frame.pitch] } else { [frame.pitch * bend, 0.0] };
        let mut part = Self::new(gear.member, gear.module, pitch, placement, sense);
        let outline = gear.tooth.polyline(sag);
        let twist = (gear.helix.tan() * gear.width * bend).abs();
        let rows = (twist / (16.0 * sag * bend).sqrt().clamp(1e-3, 0.06)).ceil() as usize;
        let rows = rows.min(QUADS / (outline.len() * frame.teeth as usize).max(1)).clamp(1, 400);
        let rows = if gear.herringbone { rows.next_multiple_of(2) } else { rows };
        let lifts: Vec<[f64; 2]> = spaced(0.0, gear.width, rows).map(|z| [z, gear.lead_at(z) / frame.pitch]).collect();
        let teeth = part.extruded(outline.iter().copied(), lifts.clone(), frame.teeth);
        let back = gear.tooth.root_height() - gear.body.rim;
        let outside = match centrode.radius_at(back) {
            Some(radius) => centrode.is_ring().then(|| part.wall(&Contour::circle(radius), [0.0, gear.width])),
            None => {
                let roots = Row::new(frame, 0, frame.teeth as i32 - 1).repeated(&outline, None);
                roots.first().zip(roots.last()).map(|(&first, &last)| {
                    part.extruded([first, Point::new(first.x, back), Point::new(last.x, back), last], lifts, 1)
                })
            }
        };
        let loops = [0, 1].map(|end| [teeth].into_iter().chain(outside).map(|ends| ends[end]).collect());
        part.close(&gear.body, [0.0, gear.width], loops);
        part
    }
}

/// Parts, and the place in them that the zoom closes in on.
pub struct Scene {
    pub parts: Vec<Part>,
    pub focus: Point3<f64>,
    /// The first view's turn about Z and its tilt above the plane, degrees.
    pub view: [i32; 2],
}

impl Scene {
    /// The cylindrical gears of a design, their mid-faces on `z = 0`. Those that have no mesh stand apart.
    pub fn cylindrical(model: &Model) -> Self {
        let gears = model.gears.each_ref().map(Option::as_ref);
        let apart = || {
            let [pinion, wheel] = [&gears[0]?.tooth, &gears[1]?.tooth];
            Some(Motion::new(
                pinion.frame,
                wheel.frame,
                pinion.tip_height() + wheel.tip_height() + 0.2 * model.design.module,
            ))
        };
        let motion = model.mesh.as_ref().map(|mesh| mesh.motion).or_else(apart);
        let lag = model.mesh.as_ref().and_then(|mesh| mesh.flanks(Flank::Drive).working_gap()).unwrap_or(0.0);
        let part = |gear: &Gear| {
            let (own, frame) = (gear.member.index(), gear.tooth.frame);
            let placement = motion.map(|motion| motion.placements(-lag * own as f64)[own]).unwrap_or_default();
            let to_the_middle = if frame.centrode.is_line() { f64::from(frame.teeth / 2) * frame.pitch } else { 0.0 };
            let placement = placement * frame.advance(-to_the_middle - gear.lead_at(0.5 * gear.width));
            let [cos, sin, _, _, x, y] = placement.as_coeffs();
            let placement = Isometry3::new(Vector3::new(x, y, -0.5 * gear.width), Vector3::z() * sin.atan2(cos));
            Part::cylindrical(gear, placement, if own == 1 && frame.centrode.curvature > 0.0 { -1.0 } else { 1.0 })
        };
        let near_face = gears.iter().flatten().map(|gear| 0.5 * gear.width).fold(f64::MAX, f64::min);
        let at = gears.iter().flatten().next().map(|gear| gear.tooth.frame.position(0.0, 0.0)).unwrap_or_default();
        Self {
            parts: gears.into_iter().flatten().filter(|gear| gear.can_be_built()).map(part).collect(),
            focus: Point3::new(at.x, at.y, near_face),
            view: [if model.design.kind == Kind::Rack && motion.is_some() { 70 } else { -20 }, 42],
        }
    }
}

/// The 3D section of the page, if there is a part to show.
pub fn section(model: &Model, Scene { parts, focus, view: [turn, tilt] }: Scene) -> Option<Value> {
    let wanted = model.design.gears.iter().flatten().count();
    let caption = match parts.len() {
        0 => return None,
        count if count < wanted => "One gear is left out, since it cannot be built.",
        2 if model.mesh.is_none() && model.face.is_none() => {
            "The gears stand apart, since they have no flanks to mesh with."
        }
        2 => "The pair as designed, without crowning or mounting errors.",
        _ => "",
    };
    let scene = json!({ "parts": parts, "focus": [focus.x, focus.y, focus.z], "closest": 11.0 * model.design.module });
    Some(context! { scene => Value::from_safe_string(scene.to_string()), caption, turn, tilt })
}
