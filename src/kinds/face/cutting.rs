//! A cylindrical tool rolling on a face gear's blank: the section at any station, its flank points, and its picture.

use super::motion::{Lie, SPAN, ThroughSection};
use crate::envelope::{Cut, Envelope, Meshing, cut, cut_each_side};
use crate::error::Result;
use crate::kinds::working_flank::{FlankMaker, makers_in};
use crate::part::{Crossing, FlankSample, Slicing, SpatialPass, Tool, Twist};
use crate::profile::{Flank, ProfilePoint, Side, Tooth};
use kurbo::{Point, Vec2};
use nalgebra::{Point3, UnitQuaternion, Vector3};

/// The most that a section bends away from flat, over how far to the side it is followed.
const MOST_SAG: f64 = 0.54;

#[derive(Clone, Debug)]
pub struct Cutting {
    pub tool: Tooth,
    pub lie: Lie,
    /// The gear's.
    pub teeth: u32,
    pub slicing: Slicing,
    /// The radians by which the gear has been turned back, to centre a tooth on +X. Without that, a tooth of the gear
    /// is on +X when a space of the tool is straight down at the pitch point.
    pub phase: f64,
    /// The height of the tool's reference circle over the pitch surface, mm.
    pub lift: f64,
    /// The height of the blank.
    pub top: f64,
}

impl Cutting {
    pub fn new(tool: Tooth, lie: Lie, teeth: u32, lift: f64, top: f64) -> Self {
        let mut cutting = Self {
            tool: tool.tabled(),
            lie,
            teeth,
            slicing: Slicing::CYLINDERS,
            phase: 0.0,
            lift,
            top,
        };
        if lie.cos != 0.0 {
            cutting.slicing = Slicing::back_cones(
                cutting.pitch_station() * lie.cos,
                Vec2::new(lie.sin, -lie.cos),
                Vec2::new(lie.cos, lie.sin),
            );
        }
        cutting
    }

    /// The same with its sections measured from the middle of the tooth, for teeth between these `stations`.
    pub fn centred(self, stations: [f64; 2]) -> Result<Self> {
        let middle = 0.5 * (stations[0] + stations[1]);
        let Some(Cut { tooth, .. }) = self
            .lie
            .has_a_hand()
            .then(|| self.section(middle))
            .transpose()?
            .flatten()
        else {
            return Ok(self);
        };
        let [drive, coast] = Flank::BOTH.map(|flank| tooth.side(flank).at_height(0.0).across);
        let twist = Twist::of(stations, |station| {
            self.under_the_axis(station) - self.under_the_axis(middle)
        });
        Ok(Self {
            phase: 0.5 * (coast - drive) / self.slicing.pitch_radius(middle),
            slicing: Slicing {
                twist,
                ..self.slicing
            },
            ..self
        })
    }

    /// The transverse module.
    pub fn module(&self) -> f64 {
        self.tool.frame.pitch / std::f64::consts::PI
    }

    pub fn tool_radius(&self) -> f64 {
        1.0 / self.tool.frame.centrode.curvature
    }

    /// Where the gear's pitch is the tool's.
    pub fn pitch_radius(&self) -> f64 {
        0.5 * self.module() * f64::from(self.teeth)
    }

    /// The station that has a `radius` on the pitch surface.
    pub fn station(&self, radius: f64) -> f64 {
        radius / self.lie.sin
    }

    pub fn pitch_station(&self) -> f64 {
        self.station(self.pitch_radius())
    }

    /// The station at which the gear rolls on the tool's circle of this `height`, if the tool is not lifted.
    pub fn rolling_station(&self, height: f64) -> f64 {
        let (
            Lie {
                sin,
                cos,
                offset,
                helix,
            },
            stretch,
        ) = (self.lie, self.tool.frame.centrode.stretch(height));
        let flat = stretch * (self.pitch_radius() - offset * sin * helix) + height * cos;
        let radius = (0..3).fold(flat, |radius, _| {
            flat + sin * sin * self.lie.sag_under_the_axis(radius.max(self.least_radius()))
        });
        self.station(radius)
    }

    /// Where along the tool's axis a `station` is. At the pitch point, without an offset, the two are the same.
    pub fn abreast(&self, station: f64) -> f64 {
        station
            - self.lie.sin
                * self
                    .lie
                    .sag_under_the_axis(self.slicing.pitch_radius(station))
    }

    /// The azimuth of the tooth that a space of the tool makes as it passes under its axis, before the `phase`.
    fn under_the_axis(&self, station: f64) -> f64 {
        let azimuth = self
            .motion(Flank::Drive, station)
            .seen(Point::new(self.tool_radius() + self.lift, 0.0))[0];
        azimuth
            + (self.abreast(station) - self.pitch_station()) * self.lie.helix / self.pitch_radius()
    }

    /// The cosine of the angle at which the teeth cross the section at a `station`.
    pub fn squareness(&self, station: f64) -> f64 {
        let step = 1e-3 * self.module();
        let slope = (self.under_the_axis(station + step) - self.under_the_axis(station - step))
            / (2.0 * step);
        (slope * self.slicing.pitch_radius(station))
            .hypot(1.0)
            .recip()
    }

    /// How far to the side of its own axis the tool leaves the blank, and how far over the pitch surface it then is.
    fn span(&self) -> [f64; 2] {
        let (axis, tip) = (
            self.tool_radius() + self.lift,
            self.tool_radius() + self.tool.tip_height(),
        );
        let at = |level: f64| {
            [
                (tip * tip - (axis - level).max(0.0).powi(2))
                    .max(0.0)
                    .sqrt(),
                level,
            ]
        };
        // A hollow cone rises round the tool.
        let rise = |span: f64| (-self.lie.cos).max(0.0) * MOST_SAG * (span + self.lie.offset.abs());
        (0..6).fold(at(self.top), |[span, _], _| at(self.top + rise(span)))
    }

    /// The roll at which a section of the tool's tooth leaves the blank.
    pub fn reach(&self) -> f64 {
        self.tool_radius()
            * (self.span()[0] / (self.tool_radius() + self.tool.tip_height()))
                .min(1.0)
                .asin()
    }

    /// On the pitch surface. Nearer to the axis the tool cuts across the teeth as much as along them.
    pub fn least_radius(&self) -> f64 {
        let [span, level] = self.span();
        let narrowing = (level * self.lie.cos)
            .min((self.lift - self.tool.tip_height()) * self.lie.cos)
            .min(0.0);
        ((span + self.lie.offset.abs()) / SPAN - narrowing).max(0.2 * self.pitch_radius())
    }

    pub fn motion(&self, flank: Flank, station: f64) -> ThroughSection {
        ThroughSection {
            lie: self.lie.for_the(flank),
            tool: self.tool.frame,
            work: self.slicing.frame(station, self.teeth),
            radius: self.slicing.pitch_radius(station),
            pitch_radius: self.pitch_radius(),
            axis: self.tool_radius() + self.lift,
            middle: flank.sign() * (self.slicing.twist.at(station) + self.phase),
        }
    }

    pub fn is_symmetric(&self) -> bool {
        self.tool.is_symmetric() && !self.lie.has_a_hand()
    }

    /// What is left at a `station`, laid flat.
    pub fn section(&self, station: f64) -> Result<Option<Cut>> {
        let motions = Flank::BOTH.map(|flank| self.motion(flank, station));
        match self.lie.has_a_hand() {
            _ if station < self.station(self.least_radius()) => Ok(None),
            true => cut_each_side(&self.tool, motions, self.top),
            false => cut(&self.tool, &motions[0], self.top),
        }
    }

    /// Where a `meshing` takes place while the tool's axis stands still, and the unit normal out of the tool there.
    pub fn in_space(
        &self,
        flank: Flank,
        station: f64,
        meshing: &Meshing,
    ) -> (Point3<f64>, Vector3<f64>) {
        let (position, normal) = self
            .motion(flank, station)
            .in_space(&meshing.tool, meshing.direction);
        let mirror = Vector3::new(1.0, flank.sign(), 1.0);
        (
            position.coords.component_mul(&mirror).into(),
            normal.component_mul(&mirror),
        )
    }
}

impl FlankMaker for Cutting {
    fn slicing(&self) -> &Slicing {
        &self.slicing
    }

    fn size(&self) -> f64 {
        self.module()
    }

    fn profile(&self, flank: Flank) -> &Side {
        self.tool.side(flank)
    }

    fn makers(&self, flank: Flank, station: f64) -> Result<Option<[f64; 2]>> {
        let Some(section) = self.section(station)? else {
            return Ok(None);
        };
        Ok(makers_in(
            section,
            flank,
            Envelope::of_flank(self.tool.side(flank), &self.motion(flank, station))?,
        ))
    }

    fn place(&self, flank: Flank, station: f64, point: &ProfilePoint) -> Point {
        self.motion(flank, station).place(point)
    }
}

/// The shaper's pass. It cuts as a thicker tool does, since side cuts give the gear its backlash.
#[derive(Debug)]
pub struct Shaping {
    pub shaper: Tool,
    pub cutting: Cutting,
}

impl SpatialPass for Shaping {
    fn tool(&self) -> &Tool {
        &self.shaper
    }

    fn cut(&self, station: f64) -> Result<Option<Cut>> {
        self.cutting.section(station)
    }

    fn flank_points(
        &self,
        flank: Flank,
        station: f64,
        heights: &[f64],
    ) -> Result<Vec<FlankSample>> {
        let envelope = Envelope::of_flank(
            self.cutting.tool.side(flank),
            &self.cutting.motion(flank, station),
        )?;
        let sample = |made: Meshing| {
            let position = self.cutting.slicing.position(
                flank,
                station,
                Point::new(made.work.across, made.work.height),
            );
            let (cut_at, normal) = self.cutting.in_space(flank, station, &made);
            let turned = position.y.atan2(position.x) - cut_at.y.atan2(cut_at.x);
            FlankSample {
                flank,
                position,
                normal: UnitQuaternion::new(turned * Vector3::z()) * -normal,
            }
        };
        Ok(heights
            .iter()
            .filter_map(|&height| envelope.meshing_at(height))
            .map(sample)
            .collect())
    }

    fn crossing(&self, station: f64) -> Box<dyn Crossing> {
        Box::new(SeenOnASection::new(&self.cutting, station, 0.0))
    }
}

/// A shaper or a pinion, seen on the section at one station.
pub struct SeenOnASection {
    motion: ThroughSection,
    /// How far its own section there is ahead of the roll.
    lead: f64,
    /// The azimuth and the sag right under its axis, and the azimuth of the tooth that it makes there.
    middle: f64,
    sag: f64,
    tooth: f64,
    reach: f64,
}

impl SeenOnASection {
    pub fn new(cutting: &Cutting, station: f64, lead: f64) -> Self {
        let motion = cutting.motion(Flank::Drive, station);
        let under_the_axis = Point::new(motion.axis, 0.0);
        Self {
            motion,
            lead,
            middle: motion.seen(under_the_axis)[0],
            sag: motion.sag_at(under_the_axis),
            tooth: cutting.under_the_axis(station),
            reach: cutting.reach(),
        }
    }
}

impl Crossing for SeenOnASection {
    fn at(&self, roll: f64, point: Point) -> Point {
        let (motion, Lie { sin, helix, .. }) = (&self.motion, self.motion.lie);
        let turned = |roll: f64| motion.tool.advance(roll + self.lead) * point;
        let mut point = turned(roll);
        // To the side the section bends away along the tool, and so round its helix.
        if helix != 0.0 {
            point = turned(roll - (motion.sag_at(point) - self.sag) * sin * helix);
        }
        let [azimuth, height] = motion.seen(point);
        let across = motion.radius * (azimuth - self.middle);
        motion.work.centrode.locate(across, height).0
    }

    fn travel(&self, roll: f64) -> f64 {
        let motion = &self.motion;
        motion.radius
            * ((roll + self.lead + 0.5 * motion.tool.pitch) / motion.pitch_radius + motion.middle
                - self.tooth)
    }

    fn reach(&self) -> f64 {
        self.reach
    }
}
