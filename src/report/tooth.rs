//! One tooth, with the place of each finding marked on it.

use super::figure::{COLUMN, Figure};
use super::svg::{ACTIVE, INK, MUTED, Svg, colour, metal};
use super::view::{ToothRow, Viewport, active_flank};
use crate::check::{Check, Member, Status};
use crate::mesh::Mesh;
use crate::profile::{Flank, Tooth};
use kurbo::{Affine, Point, Rect};

/// The pixels that the tooth may take. The marks are to its left, and the names of its circles to its right.
const AREA: Rect = Rect::new(62.0, 14.0, 322.0, 254.0);
/// The pixels from one mark to the next.
const MARK: f64 = 23.0;
/// Of the pitch: how far chords lie from the outline. It is a fraction of a pixel.
const SAG: f64 = 3e-4;

/// A finding that has a place.
#[derive(Clone, Copy)]
pub struct Mark {
    /// From 1, as in the list of findings.
    pub number: usize,
    pub status: Status,
    pub member: Member,
    pub height: f64,
    pub station: Option<f64>,
}

/// A part's tooth and, if it is in a planar mesh, that mesh and whether it is the pinion (0) or the wheel (1) there.
pub struct Subject<'a> {
    pub member: Member,
    pub tooth: &'a Tooth,
    pub in_mesh: Option<(&'a Mesh, usize)>,
}

/// The mark of each check that has one. A check on no gear of its own is marked on the first.
pub fn marks(checks: &[Check], subjects: &[Subject]) -> Vec<Option<Mark>> {
    let place = |check: &Check| {
        let &Subject {
            member,
            tooth,
            in_mesh,
        } = subjects
            .iter()
            .find(|subject| check.gear.is_none_or(|gear| gear == subject.member))?;
        // Some faults belong to a whole stretch of the tooth, and are marked in its middle.
        let of_its_kind = || match check.id {
            _ if check.status == Status::Pass => None,
            "rim" => Some(tooth.root_height()),
            "backlash" | "interference" => {
                in_mesh.map(|(mesh, own)| mesh.motion.pitch_heights[own])
            }
            "contact_ratio" | "transmission_error" | "edge_contact" => in_mesh
                .and_then(|(mesh, own)| mesh.path().active_heights(own))
                .map(|[a, b]| 0.5 * (a + b)),
            _ => None,
        };
        Some((
            member,
            check
                .height
                .filter(|height| height.is_finite())
                .or_else(of_its_kind)?,
        ))
    };
    let mut number = 0;
    let numbered = |check: &Check| {
        let (member, height) = place(check)?;
        number += 1;
        Some(Mark {
            number,
            status: check.status,
            member,
            height,
            station: check.station,
        })
    };
    checks.iter().map(numbered).collect()
}

/// What there is to draw of a tooth, in any one plane.
pub struct Portrait {
    /// Stands the tooth up, its drive flank on the left.
    pub turn: Affine,
    pub metal: Vec<Point>,
    pub active: Vec<Point>,
    /// Named lines across the tooth, from its tip down.
    pub levels: Vec<(String, Vec<Point>)>,
    pub marks: Vec<(Mark, Point)>,
}

impl Portrait {
    /// `circle` is what the tooth's centrode is called.
    pub fn of(&Subject { tooth, in_mesh, .. }: &Subject, circle: &str, marks: &[Mark]) -> Self {
        let (frame, row) = (tooth.frame, ToothRow::new(tooth.frame, 0, 0));
        let (root, tip) = (tooth.root_height(), tooth.tip_height());
        let mut heights = vec![("tip", tip), ("root", root)];
        heights.extend((root < 0.0 && tip > 0.0).then_some((circle, 0.0)));
        heights.extend(tooth.form_height().map(|form| ("form", form)));
        heights.sort_by(|a, b| b.1.total_cmp(&a.1));
        let named = |(name, height): (&str, f64)| {
            let size = frame
                .diameter_at(height)
                .map_or_else(|| format!("{height:.3}"), |d| format!("⌀ {d:.3}"));
            (format!("{name} {size}"), row.level(height))
        };

        let on_the_flank = |height: f64| {
            frame
                .place(Flank::Drive, &tooth.side(Flank::Drive).at_height(height))
                .position
        };
        Self {
            turn: frame.upright(),
            metal: row.metal(
                tooth.polyline(SAG * frame.pitch),
                root - 0.18 * (tip - root),
            ),
            active: in_mesh.map_or_else(Vec::new, |(mesh, own)| active_flank(mesh, own)),
            levels: heights.into_iter().map(named).collect(),
            marks: marks
                .iter()
                .map(|mark| (*mark, on_the_flank(mark.height)))
                .collect(),
        }
    }

    pub fn figure(self, &Subject { member, tooth, .. }: &Subject) -> Figure {
        let title = format!("{member}, {} teeth", tooth.frame.teeth);
        let shown = || {
            self.metal
                .iter()
                .chain(self.levels.iter().flat_map(|(_, line)| line))
                .copied()
        };
        let lowest = Viewport::fitting(self.turn, shown(), AREA)
            .pixels(shown())
            .iter()
            .fold(0.0, |y, at| at.y.max(y));
        let needed = (2.0 * (lowest - AREA.center().y)).max(MARK * self.marks.len().max(3) as f64);
        let (view, height) = (
            Viewport::fitting(self.turn, shown(), AREA.with_size((AREA.width(), needed))),
            needed + 2.0 * AREA.y0,
        );
        let mut svg = Svg::new(
            COLUMN,
            height,
            &format!("A tooth of the {member}, with the findings marked"),
        );
        svg.path(view.pixels(self.metal), &metal(colour(member)));
        let key = Vec::from_iter((!self.active.is_empty()).then_some((ACTIVE, "active flank")));
        svg.line(view.pixels(self.active), ACTIVE, 3.5);

        let lines: Vec<Vec<Point>> = self
            .levels
            .iter()
            .map(|(_, line)| view.pixels(line.iter().copied()))
            .collect();
        let right_end = |line: &Vec<Point>| {
            line.iter()
                .copied()
                .max_by(|a, b| a.x.total_cmp(&b.x))
                .unwrap_or_default()
        };
        let rows = spread(
            lines.iter().map(|line| right_end(line).y).collect(),
            16.0,
            height,
        );
        for (((name, _), line), y) in self.levels.iter().zip(&lines).zip(rows) {
            svg.dashed(line.iter().copied(), MUTED, 0.7);
            svg.line(
                [right_end(line), Point::new(AREA.x1 + 14.0, y)],
                "#aab3bd",
                0.7,
            );
            svg.text(Point::new(AREA.x1 + 18.0, y), "start", name, "");
        }

        let mut marks: Vec<(Mark, Point)> = self
            .marks
            .into_iter()
            .map(|(mark, at)| (mark, view.map * at))
            .collect();
        marks.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
        let rows = spread(marks.iter().map(|(_, at)| at.y).collect(), MARK, height);
        for ((mark, at), y) in marks.into_iter().zip(rows) {
            let (badge, colour) = (
                Point::new(24.0, y),
                ["#5b6775", "#a86400", "#bb2d26"][mark.status as usize],
            );
            svg.line([badge, at], colour, 1.1);
            svg.dot(
                at,
                4.0,
                &format!(
                    "class=\"place\" data-finding=\"{}\" fill=\"#fff\" stroke=\"{INK}\" stroke-width=\"1.6\"",
                    mark.number
                ),
            );
            svg.dot(badge, 10.0, &format!("fill=\"{colour}\""));
            svg.text(
                badge,
                "middle",
                &mark.number.to_string(),
                "fill=\"#fff\" font-weight=\"600\"",
            );
        }
        Figure {
            title,
            svg: svg.finish(),
            key,
            ..Figure::default()
        }
    }
}

/// Rows of pixels, from the top down, moved until they are `gap` apart and inside the picture.
fn spread(mut rows: Vec<f64>, gap: f64, height: f64) -> Vec<f64> {
    let mut limit = 12.0;
    for row in &mut rows {
        *row = row.max(limit);
        limit = *row + gap;
    }
    limit = height - 12.0;
    for row in rows.iter_mut().rev() {
        *row = row.min(limit);
        limit = *row - gap;
    }
    rows
}
