//! The stations between which a face gear's teeth are whole: undercut inside one, and pointed outside the other.

use super::cutting::Cutting;
use crate::envelope::{Cut, Envelope, Meshing, Motion, Stretch};
use crate::error::Result;
use crate::numeric::{root_within, try_find_map, try_last_that_holds};
use crate::profile::{Flank, Tip};
use kurbo::Point;

/// The part of a step to which the station of a given top land is found.
const LOCATED: f64 = 1e-9;
/// Strides inside a limit at which its singular point is looked for.
const JUST_INSIDE: f64 = 2e-5;

/// Where one flank stops being whole, going inwards.
#[derive(Clone, Copy, Debug)]
pub struct InnerLimit {
    /// Infinite if it is whole nowhere.
    pub station: f64,
    /// The distance from the axis of the singular point there. `None` if the flank just runs out.
    pub undercut_radius: Option<f64>,
}

impl Cutting {
    /// How much further out the gear rolls on a circle of the tool that is one module larger.
    fn stride(&self) -> f64 {
        self.station(self.module() * f64::from(self.teeth) / f64::from(self.tool.frame.teeth))
    }

    /// Stations from `start`, inwards for a negative `direction`, in steps that grow.
    fn walk(&self, start: f64, direction: f64) -> impl Iterator<Item = f64> {
        let (step, least) = (
            0.25 * direction * self.stride(),
            self.station(self.least_radius()),
        );
        let stations = (1..=28).map(move |i| start + step * 10.0 * (1.1_f64.powi(i) - 1.0));
        stations.take_while(move |&station| station >= least)
    }

    /// A station at which most teeth are whole.
    pub fn likely_whole(&self) -> f64 {
        (self.rolling_station(0.0) + 0.5 * self.stride()).max(self.station(self.least_radius()))
    }

    /// The normal top land at a `station`. Past the point it is carried on below zero, along the two flanks' tangents.
    fn land(&self, station: f64) -> Result<f64> {
        let Some(Cut { tooth, .. }) = self.section(station)? else {
            return Ok(-self.module());
        };
        let top = self
            .top
            .min(self.motion(Flank::Drive, station).levels(&self.tool)[1]);
        let normals = Flank::BOTH.map(|flank| tooth.side(flank).top().normal);
        let closing: f64 = normals
            .iter()
            .map(|normal| normal.y.abs() / normal.x.max(0.05))
            .sum();
        Ok(self.squareness(station)
            * if tooth.tip == Tip::Land {
                tooth.tip_land()
            } else {
                (tooth.tip_height() - top) * closing
            })
    }

    /// The station at which the top land has narrowed to `width`; for zero, the pointing limit.
    pub fn station_of_land(&self, width: f64) -> Result<Option<f64>> {
        let spare = |station: f64| self.land(station).map(|land| land - width);
        let start = self.likely_whole();
        let mut last = (start, spare(start)?);
        // A steep helix or a large offset leaves no teeth there, and moves them outwards.
        if last.1 <= 0.0 && self.lie.has_a_hand() {
            last = try_find_map(self.walk(start, 1.0).take(16), |station| {
                Ok(Some((station, spare(station)?)).filter(|found| found.1 > 0.0))
            })?
            .unwrap_or(last);
        }
        let stations: Vec<f64> = if last.1 > 0.0 {
            self.walk(last.0, 1.0).step_by(3).collect()
        } else {
            self.walk(start, -1.0).take(8).collect()
        };
        try_find_map(stations, |station| {
            let next = (station, spare(station)?);
            let before = std::mem::replace(&mut last, next);
            ((before.1 > 0.0) != (next.1 > 0.0))
                .then(|| root_within(spare, before, next, LOCATED))
                .transpose()
        })
    }

    /// Whether a flank's envelope reaches the blank at a `station`, and the height of a singular point at its foot.
    /// Further in than that point begins, it leaves the blank, and then no flank is made at all.
    fn foot(&self, flank: Flank, station: f64) -> Result<(bool, Option<f64>)> {
        let is_of_the_foot = |cusp: &&Meshing| cusp.distance > 0.0 && cusp.work.height < self.top;
        let is_in_the_blank =
            |made: &Stretch| made.is_usual() && made.curve.start.height < self.top;
        let envelope = Envelope::of_flank(self.tool.side(flank), &self.motion(flank, station))?;
        Ok((
            envelope.stretches.iter().any(is_in_the_blank),
            envelope
                .cusps
                .iter()
                .find(is_of_the_foot)
                .map(|cusp| cusp.work.height),
        ))
    }

    /// The limit of one `flank` that is nearest to `start`. `None` if it is whole as far in as the tool can cut.
    pub fn inner_limit(&self, flank: Flank, start: f64) -> Result<Option<InnerLimit>> {
        let is_clear = |station: f64| Ok(self.foot(flank, station)? == (true, None));
        let station = if is_clear(start)? {
            let steps = [start]
                .into_iter()
                .chain(self.walk(start, -1.0))
                .zip(self.walk(start, -1.0));
            let step = try_find_map(steps, |(outer, inner)| {
                Ok((!is_clear(inner)?).then_some((outer, inner)))
            })?;
            let Some((clear, inside)) = step else {
                return Ok(None);
            };
            try_last_that_holds(is_clear, clear, inside, 20)?
        } else {
            let clear = try_find_map(self.walk(start, 1.0), |station| {
                Ok(is_clear(station)?.then_some(station))
            })?;
            let Some(clear) = clear else {
                return Ok(Some(InnerLimit {
                    station: f64::INFINITY,
                    undercut_radius: None,
                }));
            };
            try_last_that_holds(is_clear, clear, start, 24)?
        };
        let singular = self.foot(flank, station - JUST_INSIDE * self.stride())?.1;
        Ok(Some(InnerLimit {
            station,
            undercut_radius: singular
                .map(|height| self.slicing.meridian(Point::new(station, height)).x),
        }))
    }
}
