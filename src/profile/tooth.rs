//! A whole tooth in its transverse section, and where it lies in the gear's own plane.

use super::{Centrode, Piece, ProfilePoint, Role, Side};
use crate::error::Result;
use crate::numeric::{least, root, spaced, try_filter_map, try_find_map};
use kurbo::{Affine, Point, Vec2};
use std::f64::consts::{FRAC_PI_2, TAU};

/// A thickness this part of the pitch below zero is zero.
const NOISE: f64 = 1e-9;
/// A head thicker than this part of the pitch, above where the sides meet, is one that falls off.
const LEAST_HEAD: f64 = 1e-6;
/// Points of a polyline this part of the pitch apart are one.
const SAME_POINT: f64 = 1e-6;

/// One of a tooth's two sides. Like sides of a pair touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flank {
    /// Loaded when the pinion drives anticlockwise: on +Y for an external tooth on +X, on -Y for a ring's.
    Drive,
    Coast,
}

impl Flank {
    pub const BOTH: [Self; 2] = [Self::Drive, Self::Coast];

    /// What the side's stored `across` is multiplied by to place it on the tooth.
    pub fn sign(self) -> f64 {
        if self == Self::Drive { 1.0 } else { -1.0 }
    }
}

/// What the teeth stand on.
///
/// In the gear's own plane the axis is the origin and a tooth is centred on +X. A rack's datum
/// line is the X axis, and a tooth is centred on +Y.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub centrode: Centrode,
    /// The transverse pitch on the centrode, mm.
    pub pitch: f64,
    pub teeth: u32,
}

/// A profile point in the gear's own plane.
#[derive(Clone, Copy, Debug)]
pub struct PlanePoint {
    pub position: Point,
    /// The unit normal out of the metal.
    pub normal: Vec2,
    /// The unit tangent, from root to tip.
    pub tangent: Vec2,
}

impl Frame {
    pub fn external(pitch: f64, teeth: u32) -> Self {
        Self {
            centrode: Centrode {
                curvature: TAU / (pitch * f64::from(teeth)),
            },
            pitch,
            teeth,
        }
    }

    pub fn ring(pitch: f64, teeth: u32) -> Self {
        Self {
            centrode: Centrode {
                curvature: -TAU / (pitch * f64::from(teeth)),
            },
            pitch,
            teeth,
        }
    }

    pub fn rack(pitch: f64, teeth: u32) -> Self {
        Self {
            centrode: Centrode::LINE,
            pitch,
            teeth,
        }
    }

    /// Whether its teeth go once round its circle. Those of a cone that is laid flat do not.
    pub fn is_closed(&self) -> bool {
        ((self.pitch * f64::from(self.teeth) * self.centrode.curvature).abs() - TAU).abs() < NOISE
    }

    /// The diameter at `height`. A rack has none, and neither has a section that is laid flat.
    pub fn diameter_at(&self, height: f64) -> Option<f64> {
        self.centrode
            .radius_at(height)
            .filter(|_| self.is_closed())
            .map(|radius| 2.0 * radius)
    }

    /// The speed of the centrode, m/s, at so many turns a minute.
    pub fn line_speed(&self, rpm: f64) -> f64 {
        rpm * self.pitch * f64::from(self.teeth) / 60e3
    }

    /// A height in words: "diameter 38.120", or "height -0.940" on a rack.
    pub fn describe(&self, height: f64) -> String {
        self.diameter_at(height).map_or_else(
            || format!("height {height:.3}"),
            |d| format!("diameter {d:.3}"),
        )
    }

    /// From the centrode's local plane to the gear's own. It mirrors.
    pub fn local_to_plane(&self) -> Affine {
        let side = self.centrode.curvature.signum();
        match self.centrode.radius_at(0.0) {
            Some(radius) => Affine::new([0.0, side, side, 0.0, radius, 0.0]),
            None => Affine::FLIP_X,
        }
    }

    /// The place of a signed `across` (negative on the coast side) and a height.
    pub fn position(&self, across: f64, height: f64) -> Point {
        self.local_to_plane() * self.centrode.locate(across, height).0
    }

    pub fn place(&self, flank: Flank, point: &ProfilePoint) -> PlanePoint {
        let (position, normal) = point.local(self.centrode);
        let map = self.local_to_plane() * Affine::scale_non_uniform(flank.sign(), 1.0);
        let turned = |v: Vec2| (map.with_translation(Vec2::ZERO) * v.to_point()).to_vec2();
        PlanePoint {
            position: map * position,
            normal: turned(normal),
            tangent: turned(normal.turn_90()),
        }
    }

    /// Moves the plane so that a tooth stands up from the origin, its drive flank on the left.
    pub fn upright(&self) -> Affine {
        let foot = self.position(0.0, 0.0);
        let up = self.position(0.0, 0.01 * self.pitch) - foot;
        Affine::rotate(FRAC_PI_2 - up.atan2()) * Affine::translate(-foot.to_vec2())
    }

    /// The same, once the teeth have moved `travel` mm of the centrode to the right.
    pub fn passing(&self, travel: f64) -> Affine {
        self.upright()
            * self.advance(if self.centrode.curvature > 0.0 {
                -travel
            } else {
                travel
            })
    }

    /// Moves the plane by `distance` mm of the centrode: anticlockwise, or along +X for a rack.
    pub fn advance(&self, distance: f64) -> Affine {
        match self.centrode.is_line() {
            true => Affine::translate((distance, 0.0)),
            false => Affine::rotate(distance * self.centrode.curvature.abs()),
        }
    }
}

/// How a tooth ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tip {
    /// At the blank's height. The land may have no width, as on a fully rounded tool.
    Land,
    /// The sides meet below the blank's height.
    Pointed,
    /// The sides meet in the undercut, and what was above falls off. The tooth is the stump.
    Severed,
}

/// Two sides between a root land and a tip land.
#[derive(Clone, Debug)]
pub struct Tooth {
    pub frame: Frame,
    drive: Side,
    /// `None` on a symmetric tooth.
    coast: Option<Side>,
    pub tip: Tip,
}

impl Tooth {
    /// See [`Piece::tabled`].
    pub fn tabled(&self) -> Self {
        Self {
            drive: self.drive.tabled(),
            coast: self.coast.as_ref().map(Side::tabled),
            ..self.clone()
        }
    }

    /// As [`left_of`](Self::left_of), for sides that are given by formulas. One that has no value somewhere is no tooth.
    pub fn new(frame: Frame, drive: Side, coast: Option<Side>, height: f64) -> Option<Self> {
        Self::left_of(frame, drive, coast, height).ok()?
    }

    /// The tooth that two sides leave of a blank `height` high; `None` if they leave nothing.
    /// Both sides must start at one height.
    pub fn left_of(
        frame: Frame,
        drive: Side,
        coast: Option<Side>,
        height: f64,
    ) -> Result<Option<Self>> {
        let whole = Self {
            frame,
            drive,
            coast,
            tip: Tip::Land,
        };
        let lowest_top = whole
            .sides()
            .map(|side| side.top().height)
            .fold(height, f64::min);
        let Some(whole) = whole.clipped(lowest_top) else {
            return Ok(None);
        };
        let Some(meeting) = whole.sides_meet()? else {
            return Ok(Some(whole));
        };
        let thickest = -least(
            |h| -whole.thickness(h),
            meeting,
            whole.tip_height(),
            Piece::STEPS,
            0.0,
        )?
        .1;
        let tip = if thickest > LEAST_HEAD * frame.pitch {
            Tip::Severed
        } else {
            Tip::Pointed
        };
        Ok(whole.clipped(meeting).map(|stump| Self { tip, ..stump }))
    }

    /// A tooth of this frame whose sides are `change`d ones of this, the drive side first.
    pub fn rebuilt(&self, height: f64, change: impl FnMut(&Side) -> Option<Side>) -> Option<Self> {
        let (drive, coast) = Side::pair(self.sides().map(change))?;
        let tooth = Self::new(self.frame, drive, coast, height)?;
        let keeps_its_top = height >= self.tip_height();
        Some(Self {
            tip: if keeps_its_top {
                tooth.tip.max(self.tip)
            } else {
                tooth.tip
            },
            ..tooth
        })
    }

    /// A rack's tooth with its lengths along the datum line multiplied by `factor`.
    pub fn stretched(&self, factor: f64) -> Self {
        let frame = Frame {
            pitch: self.frame.pitch * factor,
            ..self.frame
        };
        Self {
            frame,
            drive: self.drive.stretched(factor),
            coast: self.coast.as_ref().map(|side| side.stretched(factor)),
            tip: self.tip,
        }
    }

    /// With its two sides exchanged.
    pub fn mirrored(&self) -> Self {
        Self {
            drive: self.side(Flank::Coast).clone(),
            coast: self.coast.as_ref().map(|_| self.drive.clone()),
            ..*self
        }
    }

    /// The same shape, `factor` times as large.
    pub fn scaled(&self, factor: f64) -> Self {
        let centrode = Centrode {
            curvature: self.frame.centrode.curvature / factor,
        };
        self.mapped(
            Frame {
                centrode,
                pitch: factor * self.frame.pitch,
                ..self.frame
            },
            move |point| ProfilePoint {
                across: factor * point.across,
                height: factor * point.height,
                speed: factor * point.speed,
                ..point
            },
        )
    }

    /// The tooth on another `frame`, by a `change` of each point that keeps levels level and the two sides apart.
    pub fn mapped(
        &self,
        frame: Frame,
        change: impl Fn(ProfilePoint) -> ProfilePoint + Copy + Send + Sync + 'static,
    ) -> Self {
        Self {
            frame,
            drive: self.drive.map(change),
            coast: self.coast.as_ref().map(|side| side.map(change)),
            tip: self.tip,
        }
    }

    /// The tooth turned down to `height`, if it is higher.
    pub fn topped(&self, height: f64) -> Option<Self> {
        if height < self.tip_height() {
            self.rebuilt(height, |side| Some(side.clone()))
        } else {
            Some(self.clone())
        }
    }

    fn clipped(&self, height: f64) -> Option<Self> {
        let (drive, coast) = Side::pair(
            self.sides()
                .map(|side| side.between(f64::NEG_INFINITY, height)),
        )?;
        Some(Self {
            drive,
            coast,
            ..*self
        })
    }

    /// The lowest height at which the thickness goes below zero.
    fn sides_meet(&self) -> Result<Option<f64>> {
        /// Of the pitch. No side dips by nearly so much between two samples.
        const WELL_APART: f64 = 0.04;
        let least_across =
            |piece: &Piece| piece.across_within(piece.start.height, piece.end.height)[0];
        let surely_beyond = |side: &Side| {
            side.pieces()
                .iter()
                .map(least_across)
                .fold(f64::INFINITY, f64::min)
        };
        if self.sides().map(surely_beyond).sum::<f64>() > 0.0 {
            return Ok(None);
        }
        // Unlike sides must be searched for each other's heights, which is slow. Most never come near.
        let innermost = |side: &Side| {
            side.pieces()
                .iter()
                .flat_map(|piece| spaced(0.0, 1.0, piece.steps).map(|t| piece.at(t).across))
                .reduce(|a, b| if a < b || a.is_nan() { a } else { b })
        };
        if self.coast.is_some()
            && self.sides().filter_map(innermost).sum::<f64>() > WELL_APART * self.frame.pitch
        {
            return Ok(None);
        }
        let noise = NOISE * self.frame.pitch;
        try_find_map(self.drive.pieces(), |piece| {
            if self.coast.is_none() && least_across(piece) > 0.0 {
                return Ok(None);
            }
            let thickness = |t: f64| {
                let point = piece.at(t);
                point.across
                    + self
                        .coast
                        .as_ref()
                        .map_or(point.across, |side| side.at_height(point.height).across)
            };
            let (neck, thinnest) = least(thickness, 0.0, 1.0, piece.steps, noise)?;
            if thinnest >= -noise {
                return Ok(None);
            }
            let samples: Vec<(f64, f64)> = spaced(0.0, neck, piece.steps)
                .map(|t| (t, thickness(t)))
                .collect();
            let first = samples
                .iter()
                .position(|sample| sample.1 < 0.0)
                .unwrap_or(piece.steps);
            let t = if first == 0 {
                0.0
            } else {
                root(thickness, samples[first - 1], samples[first])?
            };
            Ok(Some(piece.at(t).height))
        })
    }

    pub fn side(&self, flank: Flank) -> &Side {
        self.coast
            .as_ref()
            .filter(|_| flank == Flank::Coast)
            .unwrap_or(&self.drive)
    }

    /// The one side of a symmetric tooth, or the drive and the coast side.
    pub fn sides(&self) -> impl Iterator<Item = &Side> {
        [&self.drive].into_iter().chain(&self.coast)
    }

    pub fn is_symmetric(&self) -> bool {
        self.coast.is_none()
    }

    pub fn root_height(&self) -> f64 {
        self.drive.bottom().height
    }

    pub fn tip_height(&self) -> f64 {
        self.drive.top().height
    }

    /// Where the working flank starts, on the side where that is highest; `None` if it has none.
    pub fn form_height(&self) -> Option<f64> {
        self.sides().try_fold(f64::MIN, |highest, side| {
            Some(highest.max(side.flank()?[0].height))
        })
    }

    /// The transverse thickness at `height`, as an arc at that height, mm.
    pub fn thickness(&self, height: f64) -> f64 {
        let across: f64 = Flank::BOTH
            .iter()
            .map(|&flank| self.side(flank).at_height(height).across)
            .sum();
        across * self.frame.centrode.stretch(height)
    }

    /// `(radius, height)` where the outline is most tightly concave.
    pub fn tightest_hollow(&self) -> Result<Option<(f64, f64)>> {
        Ok(try_filter_map(self.sides(), Side::tightest_hollow)?
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0)))
    }

    /// The transverse width of the tip land, mm.
    pub fn tip_land(&self) -> f64 {
        if self.tip == Tip::Land {
            self.thickness(self.tip_height()).max(0.0)
        } else {
            0.0
        }
    }

    /// Whether it stands whole, with a working flank on each side.
    pub fn has_flanks(&self) -> bool {
        self.tip != Tip::Severed && self.form_height().is_some()
    }

    /// One pitch of the outline as a polyline within `sag` mm of it, in the gear's own plane.
    ///
    /// It runs from the middle of one root land to the middle of the next, in the direction of
    /// [`Frame::advance`]. For pictures and meshes; files for CAD fit the exact pieces.
    pub fn polyline(&self, sag: f64) -> Vec<Point> {
        let (centrode, [drive, coast]) = (
            self.frame.centrode,
            Flank::BOTH.map(|flank| self.side(flank)),
        );
        let space = self.frame.pitch - drive.bottom().across - coast.bottom().across;
        let middle = 0.5 * (drive.top().across - coast.top().across);
        let half = |flank: Flank| {
            let (side, mut points) = (self.side(flank), Vec::new());
            let (bottom, top) = (side.bottom(), side.top());
            let root = Piece::land(
                centrode,
                Role::Fillet,
                bottom.height,
                bottom.across + 0.5 * space,
                bottom.across,
            );
            let tip = Piece::land(
                centrode,
                Role::Trim,
                top.height,
                top.across,
                flank.sign() * middle,
            );
            points.push(self.frame.place(flank, &root.start).position);
            for piece in [&root].into_iter().chain(side.pieces()).chain([&tip]) {
                let position = |point: ProfilePoint| {
                    self.frame
                        .position(flank.sign() * point.across, point.height)
                };
                let ends = [(0.0, position(piece.start)), (1.0, position(piece.end))];
                flatten(&|t| position(piece.at(t)), ends, sag, 0, &mut points);
            }
            points
        };
        let mut points = half(Flank::Coast);
        points.extend(half(Flank::Drive).into_iter().rev());
        points.dedup_by(|a, b| a.distance(*b) < SAME_POINT * self.frame.pitch);
        if self.frame.centrode.curvature <= 0.0 {
            points.reverse();
        }
        points
    }
}

/// Appends points of `curve` after the first of two, each with its parameter, halving until the chords keep within `sag`.
fn flatten(
    curve: &dyn Fn(f64) -> Point,
    [(from, a), (to, b)]: [(f64, Point); 2],
    sag: f64,
    depth: u32,
    points: &mut Vec<Point>,
) {
    let middle = (0.5 * (from + to), curve(0.5 * (from + to)));
    let is_off = |point: Point| (point - a).cross(b - a).abs() > sag * a.distance(b);
    if depth < 14
        && (is_off(middle.1)
            || [0.2, 0.8]
                .into_iter()
                .any(|t| is_off(curve(from + t * (to - from)))))
    {
        flatten(curve, [(from, a), middle], sag, depth + 1, points);
        flatten(curve, [middle, (to, b)], sag, depth + 1, points);
    } else {
        points.push(b);
    }
}
