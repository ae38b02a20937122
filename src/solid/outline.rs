//! A tooth's outline as faces and lands that share their vertices, and the section that repeats it.

use super::{Arc, Contour, Trace};
use crate::error::{Error, Result};
use crate::numeric::least;
use crate::profile::{Flank, Frame, Piece, Side, Tooth};
use kurbo::{Affine, Point};
use truck_modeling::{BSplineCurve, Point2};

/// Of the pitch. A longer land is kept as a face, however coarse the tolerance.
const LONGEST_SLIVER: f64 = 1e-4;

/// A fitted stretch of an outline.
#[derive(Clone, Debug)]
pub struct Segment {
    /// Its ends, and its shape unless it has a `spline`.
    pub arc: Arc,
    pub spline: Option<BSplineCurve<Point2>>,
    /// Whether it is a tip or root land, and so lies on a cylinder about the axis or a level plane.
    pub is_land: bool,
    /// The way that crowning moves each end: 1 along [`Frame::advance`], -1 against it.
    pub lean: [f64; 2],
}

impl From<Arc> for Segment {
    fn from(arc: Arc) -> Self {
        Self {
            arc,
            spline: None,
            is_land: false,
            lean: [0.0; 2],
        }
    }
}

impl Segment {
    /// The face `trace` as one spline.
    pub fn spline(trace: &Trace) -> Result<Self> {
        Ok(Self {
            spline: Some(trace.spline()?),
            ..Arc::line(trace.ends[0], trace.ends[1]).into()
        })
    }

    pub fn mapped(&self, map: Affine) -> Self {
        let Arc { from, to, bulge } = self.arc;
        let arc = Arc {
            from: map * from,
            to: map * to,
            bulge: bulge * map.determinant().signum(),
        };
        let mut mapped = Self {
            arc,
            ..self.clone()
        };
        for point in mapped
            .spline
            .iter_mut()
            .flat_map(BSplineCurve::control_points_mut)
        {
            (point.x, point.y) = (map * Point::new(point.x, point.y)).into();
        }
        mapped
    }

    fn reversed(mut self) -> Self {
        self.arc = Arc {
            from: self.arc.to,
            to: self.arc.from,
            bulge: -self.arc.bulge,
        };
        self.spline.as_mut().map(BSplineCurve::invert);
        self.lean.reverse();
        self
    }
}

/// One pitch of a tooth's outline, ready to be fitted.
pub struct Outline {
    frame: Frame,
    /// The faces of the drive side and, if it differs, of the coast side, from root to tip.
    sides: Vec<Vec<Trace>>,
    /// The widths of the root land and the tip land in mm of the centrode; zero where there is none.
    lands: [f64; 2],
    root_height: f64,
    /// As asked for, or finer where the tooth has a thin neck.
    pub tolerance: f64,
}

/// The closed outline of a gear, a ring's teeth or a rack, anticlockwise.
pub struct CrossSection {
    pub segments: Vec<Segment>,
    /// The segments are one of this many sectors: one pitch of a gear, or the whole of a rack.
    pub sectors: u32,
}

impl Outline {
    /// The most vertices in one outline of a DXF file: about 300 MB of it.
    pub const MOST_VERTICES: usize = 5_000_000;

    pub fn new(tooth: &Tooth, tolerance: f64) -> Result<Self> {
        Self::with(tooth, tolerance, 0.0, false)
    }

    /// As [`new`](Self::new), with no face shorter than `shortest`. Crowning opens a root land where the
    /// fillets had met, so an outline that `is_crowned` always has one: a shaving of the fillets.
    pub fn with(tooth: &Tooth, tolerance: f64, shortest: f64, is_crowned: bool) -> Result<Self> {
        let (frame, [root, tip]) = (tooth.frame, [tooth.root_height(), tooth.tip_height()]);
        // Any coarser, and the fits of the two sides could cross.
        let tolerance = tolerance.min(0.01 * frame.pitch).min(0.25 * tooth.neck()?);
        // A face this short is a nuisance to CAD, and leaving it out uses little of the tolerance.
        let sliver = (0.1 * tolerance)
            .min(LONGEST_SLIVER * frame.pitch)
            .max(shortest);
        let has_root_land =
            (frame.pitch * frame.centrode.stretch(root) - tooth.thickness(root)) >= sliver;
        let shaving = if is_crowned && !has_root_land {
            0.1 * tolerance
        } else {
            0.0
        };
        let sides = tooth.sides().map(|side| side.between(root + shaving, tip));
        let sides = sides.collect::<Option<Vec<Side>>>().ok_or_else(too_small)?;

        let both = |across: fn(&Side) -> f64| across(&sides[0]) + across(&sides[sides.len() - 1]);
        let widths = [
            frame.pitch - both(|side| side.bottom().across),
            both(|side| side.top().across),
        ];
        let is_kept = [
            has_root_land || is_crowned,
            widths[1] * frame.centrode.stretch(tip) >= sliver,
        ];
        let lands = [0, 1].map(|i| if is_kept[i] { widths[i] } else { 0.0 });
        let traces = |side: &Side| {
            let bottom = frame.position(
                side.bottom().across + 0.5 * (widths[0] - lands[0]),
                root + shaving,
            );
            let top = frame.position(side.top().across - 0.5 * (widths[1] - lands[1]), tip);
            faces(frame, side, [bottom, top], tolerance - shaving, sliver)
        };
        let sides = sides.iter().map(traces).collect::<Result<_>>()?;
        Ok(Self {
            frame,
            sides,
            lands,
            root_height: root + shaving,
            tolerance,
        })
    }

    /// One pitch along [`Frame::advance`]: up one side, over the tip, down the other, and along the root.
    pub fn pitch(&self, fit: impl Fn(&Trace) -> Result<Vec<Segment>>) -> Result<Vec<Segment>> {
        let frame = self.frame;
        let fitted =
            |side: &Vec<Trace>| Ok(side.iter().map(&fit).collect::<Result<Vec<_>>>()?.concat());
        let sides = self.sides.iter().map(fitted).collect::<Result<Vec<_>>>()?;
        let mirror = if frame.centrode.is_line() {
            Affine::FLIP_X
        } else {
            Affine::FLIP_Y
        };
        let (drive, coast) = (
            sides[0].clone(),
            sides[sides.len() - 1]
                .iter()
                .map(|s| s.mapped(mirror))
                .collect(),
        );
        let (rising, falling): (Vec<_>, Vec<_>) = if frame.lean(Flank::Drive) > 0.0 {
            (drive, coast)
        } else {
            (coast, drive)
        };
        let land = |from: Point, to: Point, width: f64, lean: [f64; 2]| {
            let arc = Arc {
                from,
                to,
                bulge: (0.25 * width * frame.centrode.curvature.abs()).tan(),
            };
            (width > 0.0).then_some(Segment {
                is_land: true,
                lean,
                ..arc.into()
            })
        };
        let tip = land(
            rising[rising.len() - 1].arc.to,
            falling[falling.len() - 1].arc.to,
            self.lands[1],
            [1.0, -1.0],
        );
        let root = land(
            falling[0].arc.from,
            frame.advance(frame.pitch) * rising[0].arc.from,
            self.lands[0],
            [-1.0, 1.0],
        );
        let rising = rising.into_iter().map(|segment| Segment {
            lean: [1.0; 2],
            ..segment
        });
        let falling = falling.into_iter().rev().map(|segment| Segment {
            lean: [-1.0; 2],
            ..segment.reversed()
        });
        Ok(rising.chain(tip).chain(falling).chain(root).collect())
    }

    /// The section made of a [`pitch`](Self::pitch). A rack ends in the middle of a space. Its back, and
    /// that of teeth which do not go right round, is `rim` below the roots.
    pub fn section(&self, pitch: Vec<Segment>, rim: f64) -> Result<CrossSection> {
        let frame = self.frame;
        let count = pitch
            .iter()
            .map(|s| {
                s.spline
                    .as_ref()
                    .map_or(1, |curve| curve.control_points().len())
            })
            .sum::<usize>();
        if count * frame.teeth as usize > Self::MOST_VERTICES {
            let message = format!(
                "output.tolerance = {} needs {} vertices for one outline, and the limit is {}",
                self.tolerance,
                count * frame.teeth as usize,
                Self::MOST_VERTICES
            );
            return Err(Error::at("output.tolerance", message)
                .with_hint("use a larger tolerance, and dxf = \"arcs\""));
        }
        if frame.is_closed() {
            return Ok(CrossSection {
                segments: pitch,
                sectors: frame.teeth,
            });
        }
        let moved = |tooth: u32| {
            frame.advance((f64::from(tooth) - f64::from(frame.teeth / 2)) * frame.pitch)
        };
        let mut segments: Vec<Segment> = (0..frame.teeth)
            .flat_map(|tooth| {
                pitch
                    .iter()
                    .map(move |segment| segment.mapped(moved(tooth)))
            })
            .collect();
        if !frame.centrode.is_line() {
            return Ok(self.on_a_segment(segments, rim));
        }
        if let Some(root) = segments.pop_if(|_| self.lands[0] > 0.0) {
            let (middle, start) = (root.arc.at(0.5), segments[0].arc.from);
            let before = Arc::line(start - (middle - root.arc.from), start);
            segments.insert(
                0,
                Segment {
                    arc: before,
                    lean: [0.0, 1.0],
                    ..root.clone()
                },
            );
            segments.push(Segment {
                arc: Arc::line(root.arc.from, middle),
                lean: [-1.0, 0.0],
                ..root
            });
        }
        let (start, end, back) = (
            segments[0].arc.from,
            segments[segments.len() - 1].arc.to,
            self.root_height - rim,
        );
        let corners = [
            end,
            Point::new(end.x, back),
            Point::new(start.x, back),
            start,
        ];
        segments.extend(
            corners
                .windows(2)
                .map(|ends| Segment::from(Arc::line(ends[0], ends[1]))),
        );
        Ok(CrossSection {
            segments: segments.into_iter().rev().map(Segment::reversed).collect(),
            sectors: 1,
        })
    }

    /// Closes a few teeth that stand on a part of a circle, `rim` below their roots and short of its centre.
    fn on_a_segment(&self, mut segments: Vec<Segment>, rim: f64) -> CrossSection {
        let centrode = self.frame.centrode;
        let scale = (centrode.stretch(self.root_height - rim) / centrode.stretch(self.root_height))
            .max(0.1);
        let (start, end) = (segments[0].arc.from, segments[segments.len() - 1].arc.to);
        let [from, to] = [end, start].map(|point| (scale * point.to_vec2()).to_point());
        let sweep =
            (end.to_vec2().atan2() - start.to_vec2().atan2()).rem_euclid(std::f64::consts::TAU);
        segments.extend(
            [
                Arc::line(end, from),
                Arc {
                    from,
                    to,
                    bulge: -(0.25 * sweep).tan(),
                },
                Arc::line(to, start),
            ]
            .map(Segment::from),
        );
        if centrode.is_ring() {
            segments = segments.into_iter().rev().map(Segment::reversed).collect();
        }
        CrossSection {
            segments,
            sectors: 1,
        }
    }

    /// One pitch as the fewest tangent arcs and lines.
    pub fn arcs(&self) -> Result<Vec<Segment>> {
        self.pitch(|trace| Ok(trace.arcs()?.into_iter().map(Segment::from).collect()))
    }

    /// One pitch as lines. `widening` is what crowning adds to the root land, in mm.
    pub fn lines(&self, widening: f64) -> Result<Vec<Segment>> {
        let chords = |segment: Segment| {
            let Segment {
                arc,
                lean: [from, to],
                ..
            } = segment;
            let growth = 1.0 + widening / arc.from.distance(arc.to);
            let count = arc.chords(0.85 * self.tolerance / (growth * growth));
            (0..count).map(move |i| {
                let ends = [i, i + 1].map(|i| i as f64 / count as f64);
                let chord = Arc::line(arc.at(ends[0]), arc.at(ends[1]));
                Segment {
                    arc: chord,
                    lean: ends.map(|t| from + t * (to - from)),
                    ..segment.clone()
                }
            })
        };
        let pitch =
            self.pitch(|trace| Ok(trace.lines()?.into_iter().map(Segment::from).collect()))?;
        Ok(pitch.into_iter().flat_map(chords).collect())
    }
}

impl CrossSection {
    /// The corners of a rack's section that lie under the floor of its groove, once that has [split](Self::split_at) it.
    pub const UNDER_THE_FLOOR: std::ops::RangeInclusive<usize> = 1..=4;

    /// Gives a rack's two ends a corner each at the height of a `floor`.
    pub fn split_at(&mut self, floor: f64) {
        for index in [2, 0] {
            let Arc { from, to, .. } = self.segments[index].arc;
            let corner = Point::new(from.x, floor);
            self.segments.splice(
                index..=index,
                [Arc::line(from, corner).into(), Arc::line(corner, to).into()],
            );
        }
    }

    /// The segments of all the sectors.
    pub fn all(&self) -> impl Iterator<Item = Segment> {
        let turn = |sector: u32| {
            Affine::rotate(std::f64::consts::TAU * f64::from(sector) / f64::from(self.sectors))
        };
        (0..self.sectors).map(turn).flat_map(|turn| {
            self.segments
                .iter()
                .map(move |segment| segment.mapped(turn))
        })
    }

    /// Of a section that has no splines.
    pub fn contour(&self) -> Contour {
        Contour {
            vertices: self
                .all()
                .map(|segment| (segment.arc.from, segment.arc.bulge))
                .collect(),
        }
    }
}

impl Tooth {
    /// The least thickness below the top fifth of the tooth, mm.
    pub fn neck(&self) -> Result<f64> {
        let top = self.tip_height() - 0.2 * (self.tip_height() - self.root_height());
        Ok(least(
            |height| self.thickness(height),
            self.root_height(),
            top,
            Piece::STEPS,
            0.0,
        )?
        .1)
    }
}

/// The faces of `side` between its two end vertices, without those shorter than `sliver`.
fn faces(
    frame: Frame,
    side: &Side,
    [bottom, top]: [Point; 2],
    tolerance: f64,
    sliver: f64,
) -> Result<Vec<Trace>> {
    let mut traces: Vec<Trace> = Vec::new();
    for pieces in side.faces() {
        let (from, end) = (
            traces.last().map_or(bottom, |trace| trace.ends[1]),
            pieces[pieces.len() - 1].end,
        );
        let to = frame.position(end.across, end.height);
        if from.distance(to) >= sliver {
            if let Some(below) = traces.last_mut() {
                let normal = below.pieces[below.pieces.len() - 1].end.normal;
                below.ends_sharply = Side::kink(normal, pieces[0].start.normal).abs() > 0.1;
            }
            // Against the tip land, or against the other side of a pointed tooth.
            let ends_sharply = end.normal.x > 0.1 && end.normal.y > 0.05;
            traces.push(Trace {
                frame,
                pieces: pieces.to_vec(),
                ends: [from, to],
                tolerance,
                ends_sharply,
            });
        }
    }
    traces.last_mut().ok_or_else(too_small)?.ends[1] = top;
    Ok(traces)
}

fn too_small() -> Error {
    Error::at(
        "output.tolerance",
        "the teeth are too shallow to be written at this output.tolerance",
    )
    .with_hint("use a smaller one, or deeper teeth")
}
