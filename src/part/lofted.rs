//! Teeth whose section changes along the face: a family of sections, each cut by the generator.

use super::{Blank, FlankSample, Slicing, Tool, left_by};
use crate::envelope::Cut;
use crate::error::Result;
use crate::numeric::{spaced, try_filter_map};
use crate::profile::{Arc as Meridian, Flank, Tooth};
use crate::work::Memo;
use kurbo::Point;
use std::fmt::Debug;
use std::sync::Arc;

/// One tool's pass over a blank, with a motion of its own in each section.
pub trait SpatialPass: Debug + Send + Sync {
    fn tool(&self) -> &Tool;

    /// What it leaves in the section at `station`; `None` if that is nothing.
    fn cut(&self, station: f64) -> Result<Option<Cut>>;

    /// The points that its flank makes at some `heights` of one section, on the tooth on +X.
    fn flank_points(&self, flank: Flank, station: f64, heights: &[f64])
    -> Result<Vec<FlankSample>>;

    /// How its tool goes through the section at `station`.
    fn crossing(&self, station: f64) -> Box<dyn Crossing>;
}

/// A tool or a mate as it goes through one section of lofted teeth, for a picture of it.
///
/// The section is laid flat, and does not move. The teeth mesh at the origin, point to +Y and travel towards +X.
pub trait Crossing: Sync {
    /// Where a point of the tool's own plane is at `roll`.
    fn at(&self, roll: f64, point: Point) -> Point;

    /// How far the section's teeth have moved at `roll`.
    fn travel(&self, roll: f64) -> f64;

    /// The roll at which a tooth of the tool leaves them.
    fn reach(&self) -> f64;
}

/// Lengths are mm.
#[derive(Clone, Debug)]
pub struct Lofted {
    pub slicing: Slicing,
    pub count: u32,
    pub module: f64,
    /// Where the teeth begin and end.
    pub stations: [f64; 2],
    /// The root and the top of the blank, from the first station to the last, as `(station, height)`.
    /// The top may end short of them, as a throat does, and the blank is then level from there on.
    pub root: Meridian,
    pub top: Meridian,
    /// Turned on a straight top at both ends, at 45 degrees. Only the solid and its pictures show it.
    pub chamfer: f64,
    /// What each side of its tools is widened by for the backlash, in mm of their reference circles.
    pub thinning: f64,
    /// The tool's tip leaves a root land that is no cone or torus, and `root` is only near it.
    pub has_a_generated_root: bool,
    /// Each foot of a tooth runs in a straight line.
    pub has_straight_feet: bool,
    /// In cutting order.
    pub passes: Vec<Arc<dyn SpatialPass>>,
    /// An odd number of even sections, from the first station to the last, each with its station.
    pub samples: Vec<(f64, Tooth)>,
    /// Stations at which the fillet is at its tightest, and may shrink to nothing between two samples.
    pub tight_fillets: Vec<f64>,
    /// Before this station the foot of the flank is cut away.
    pub undercut_limit: Option<f64>,
    /// Past this station the teeth have no top land.
    pub pointing_limit: Option<f64>,
    /// The station at which the pitch is the tool's.
    pub pitch_station: f64,
    /// What `addendum` would be to leave the tips as they are, in modules.
    pub addendum: f64,
    pub shop: ShopData,
    /// The sections that have been cut, by the bits of their stations. The solids and the pictures ask for many of the same.
    pub known: Arc<Memo<u64, Result<Option<Tooth>>>>,
}

/// What a drawing says of lofted teeth, beyond their shape.
#[derive(Clone, Debug)]
pub struct ShopData {
    /// What cuts the flanks.
    pub tool: &'static str,
    /// Its flank in words, where that is not just the spec's profile.
    pub tool_form: Option<&'static str>,
    /// The section in which its profile is given.
    pub tool_section: &'static str,
    /// The label and the symbol of the spec's module.
    pub module: [&'static str; 2],
    /// The table's rows on the blank and its place.
    pub rows: Vec<DataRow>,
    pub note: Option<&'static str>,
    /// Which of the [named sections](Lofted::named_sections) the thickness is measured in.
    pub gauged: usize,
    /// It is measured over a ball too, from the back face.
    pub takes_a_ball: bool,
}

/// A label, a symbol and a value.
#[derive(Clone, Copy, Debug)]
pub enum DataRow {
    /// mm.
    Length(&'static str, &'static str, f64),
    /// Radians.
    Angle(&'static str, &'static str, f64),
    Number(&'static str, &'static str, f64),
    Words(&'static str, &'static str),
}

/// Curves on the drive flank, as `(station, height)`, from the first station on.
#[derive(Clone, Debug, Default)]
pub struct FlankEdges {
    pub tip: Vec<Point>,
    /// The foot of the working flank.
    pub form: Vec<Point>,
    /// The part of that foot which is the edge of the undercut.
    pub undercut: Vec<Point>,
}

impl Lofted {
    /// What the passes leave at `station`, laid flat; `None` if that is nothing.
    pub fn section(&self, station: f64) -> Result<Option<Tooth>> {
        self.known.get_or_make(station.to_bits(), || {
            let cuts: Option<Vec<Cut>> = self
                .passes
                .iter()
                .map(|pass| pass.cut(station))
                .collect::<Result<_>>()?;
            Ok(cuts
                .map(left_by)
                .transpose()?
                .flatten()
                .map(|cut| cut.tooth))
        })
    }

    /// The stations that the chamfer covers at each end, if there is one.
    pub fn chamfers(&self) -> Option<[[f64; 2]; 2]> {
        let [first, last] = self.stations;
        (self.chamfer > 0.0).then_some([[first, first + self.chamfer], [last - self.chamfer, last]])
    }

    /// The top of the turned blank from the first station to the last: `top`, its level ends, and the chamfers.
    pub fn tops(&self) -> Vec<Meridian> {
        let ([first, last], chamfer) = (self.stations, self.chamfer);
        let at =
            |station: f64, lower: f64| Point::new(station, self.top.height_over(station) - lower);
        let [from, to] = [
            self.top.from.x.max(first + chamfer),
            self.top.to.x.min(last - chamfer),
        ]
        .map(|station| at(station, 0.0));
        let ([inner, outer], main) = (
            [first + chamfer, last - chamfer].map(|station| at(station, 0.0)),
            Meridian {
                from,
                to,
                ..self.top
            },
        );
        let tops = [
            Meridian::line(at(first, chamfer), inner),
            Meridian::line(inner, from),
            main,
            Meridian::line(to, outer),
            Meridian::line(outer, at(last, chamfer)),
        ];
        tops.into_iter()
            .filter(|top| top.to.x > top.from.x)
            .collect()
    }

    /// The stations at which one of those ends and the next begins.
    pub fn top_edges(&self) -> Vec<f64> {
        self.tops()[1..].iter().map(|top| top.from.x).collect()
    }

    /// Which of them is over a `station`.
    pub fn top_over(&self, station: f64) -> usize {
        self.top_edges().partition_point(|&edge| edge < station)
    }

    /// What the chamfers leave of the `tooth` at a `station`.
    pub fn turned(&self, station: f64, tooth: Tooth) -> Option<Tooth> {
        if (self.stations[0] + self.chamfer..=self.stations[1] - self.chamfer).contains(&station)
            || self.chamfer == 0.0
        {
            return Some(tooth);
        }
        tooth.topped(self.tops()[self.top_over(station)].height_over(station))
    }

    /// The section of the finished part.
    pub fn turned_section(&self, station: f64) -> Result<Option<Tooth>> {
        Ok(self
            .section(station)?
            .and_then(|tooth| self.turned(station, tooth)))
    }

    /// Even `steps` along the teeth, and the edges of the top.
    pub fn stations_with_edges(&self, steps: usize) -> Vec<f64> {
        let mut stations: Vec<f64> = spaced(self.stations[0], self.stations[1], steps)
            .chain(self.top_edges())
            .collect();
        stations.sort_by(f64::total_cmp);
        stations
    }

    /// The name, the station and the tooth of the first, the middle and the last section.
    pub fn named_sections(&self) -> [(&'static str, f64, &Tooth); 3] {
        let last = self.samples.len() - 1;
        [("inner", 0), ("middle", last / 2), ("outer", last)]
            .map(|(name, index)| (name, self.samples[index].0, &self.samples[index].1))
    }

    /// The tool that leaves the working flank.
    pub fn flank_tool(&self) -> Option<&Tool> {
        self.passes.last().map(|pass| pass.tool())
    }

    pub(super) fn tools(&self) -> Result<Vec<Tooth>> {
        let chains = self
            .passes
            .iter()
            .map(|pass| pass.tool().as_made(self.thinning));
        Ok(chains.collect::<Result<Vec<_>>>()?.concat())
    }

    /// The heights of the lowest root and of the highest top.
    pub fn heights(&self) -> [f64; 2] {
        let along = |line: Meridian| [line.from.y, line.at(0.5).y, line.to.y];
        [
            along(self.root).into_iter().fold(f64::MAX, f64::min),
            along(self.top).into_iter().fold(f64::MIN, f64::max),
        ]
    }

    /// The metal under the root in the middle section, down to the blank's second face or its hole.
    pub fn backing(&self, blank: &Blank) -> f64 {
        let (root, up) = (self.slicing.meridian(self.root.at(0.5)), self.slicing.up);
        let to_the_hole = if up.x > 0.0 {
            (root.x - blank.hole_radius()) / up.x
        } else {
            f64::INFINITY
        };
        ((root.y - blank.faces[1]) / up.y).abs().min(to_the_hole)
    }

    /// The top land of a `tooth` at its `station`, square to the teeth.
    pub fn normal_land(&self, station: f64, tooth: &Tooth) -> f64 {
        let stretch = tooth.frame.centrode.stretch(tooth.tip_height());
        tooth.tip_land() / (stretch * self.slicing.slant(station).tan()).hypot(1.0)
    }

    /// Whether the tips point towards -Z.
    pub fn faces_down(&self) -> bool {
        self.slicing.up.y < 0.0
    }

    pub fn is_undercut(&self) -> bool {
        self.undercut_limit
            .is_some_and(|limit| self.stations[0] < limit)
    }

    /// The radius of the tightest hollow in any section.
    pub fn smallest_concave_radius(&self) -> Result<Option<f64>> {
        Ok(self.tightest_hollow()?.map(|(radius, _)| radius))
    }

    /// That radius, and its height.
    pub fn tightest_hollow(&self) -> Result<Option<(f64, f64)>> {
        let [first, last] = self.stations;
        let tight = try_filter_map(&self.tight_fillets, |station| {
            self.section(station.clamp(first, last))
        })?;
        let hollows = try_filter_map(
            self.samples.iter().map(|(_, tooth)| tooth).chain(&tight),
            Tooth::tightest_hollow,
        )?;
        Ok(hollows.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)))
    }

    /// The tip, the foot of the flank and the edge of the undercut, in `steps` along the tooth.
    pub fn flank_edges(&self, steps: usize) -> Result<FlankEdges> {
        let ([first, last], mut edges) = (self.stations, FlankEdges::default());
        let limits = self.undercut_limit.into_iter().chain(self.pointing_limit);
        let mut stations: Vec<f64> = spaced(first, last, steps)
            .chain(self.top_edges())
            .chain(limits.filter(|&limit| first < limit && limit < last))
            .collect();
        stations.sort_by(f64::total_cmp);
        for station in stations {
            let Some(tooth) = self.section(station)? else {
                continue;
            };
            let foot = tooth
                .side(Flank::Drive)
                .flank()
                .map(|[foot, _]| Point::new(station, foot.height));
            edges.tip.push(Point::new(station, tooth.tip_height()));
            edges.form.extend(foot);
            edges.undercut.extend(
                foot.filter(|_| self.is_undercut() && self.undercut_limit >= Some(station)),
            );
        }
        Ok(edges)
    }

    pub fn flank_points(&self, sections: usize, steps: usize) -> Result<Vec<FlankSample>> {
        let mut points = Vec::new();
        for flank in Flank::BOTH {
            for station in spaced(self.stations[0], self.stations[1], sections - 1) {
                let ends = self
                    .turned_section(station)?
                    .and_then(|tooth| tooth.side(flank).flank());
                let (Some([foot, top]), Some(pass)) = (ends, self.passes.last()) else {
                    continue;
                };
                let heights: Vec<f64> = spaced(foot.height, top.height, steps).collect();
                points.extend(pass.flank_points(flank, station, &heights)?);
            }
        }
        Ok(points)
    }
}
