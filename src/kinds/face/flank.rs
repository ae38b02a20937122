//! The working flank that survives the trimming, as one patch for the contact solver.

use super::cutting::Cutting;
use crate::envelope::Envelope;
use crate::error::Result;
use crate::numeric::{lerp, spaced};
use crate::profile::{Flank, ProfilePoint, Side};
use nalgebra::Point3;

/// Modules by which the patch's edges may lie off the true ones. Its points are exact.
const EDGE: f64 = 1e-3;
/// Stations along the tooth to begin with, and how often a step between two may be halved.
const STATIONS: usize = 4;
const HALVINGS: u32 = 7;

#[derive(Clone, Copy, Debug)]
struct FlankStation {
    station: f64,
    /// The heights on the tool that make the flank's foot and its top.
    tool: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct WorkingFlank {
    cutting: Cutting,
    flank: Flank,
    /// The tool's flank alone: at an edge, the piece beside it would make a point far away.
    tool: Side,
    /// Two or more, outwards.
    stations: Vec<FlankStation>,
}

impl WorkingFlank {
    /// The longest stretch between two stations on which there is a flank.
    pub fn new(cutting: &Cutting, flank: Flank, [inner, outer]: [f64; 2]) -> Result<Option<Self>> {
        let side = cutting.tool.side(flank);
        let probed = |station: f64| -> Result<Probed> {
            let ends = cutting
                .section(station)?
                .and_then(|cut| cut.tooth.side(flank).flank());
            let Some(ends) = ends else {
                return Ok((station, None));
            };
            let mut envelope = Envelope::of_flank(side, &cutting.motion(flank, station))?;
            envelope.stretches.retain(|stretch| stretch.is_usual());
            let [foot, top] =
                ends.map(|end| envelope.meshing_at(end.height).map(|made| made.tool.height));
            Ok((station, foot.zip(top).map(Into::into)))
        };
        let Some(tool) = side
            .flank()
            .and_then(|[foot, top]| side.between(foot.height, top.height))
        else {
            return Ok(None);
        };
        // The middle of a step that is fine is kept, which quarters the error.
        let is_near = |station: f64, heights: [f64; 2]| {
            let [a, b] = heights.map(|height| {
                cutting
                    .motion(flank, station)
                    .place(&tool.at_height(height))
                    .y
            });
            (a - b).abs() < 4.0 * EDGE * cutting.module()
        };
        let coarse: Vec<Probed> = spaced(inner, outer, STATIONS)
            .map(probed)
            .collect::<Result<_>>()?;
        let mut found = vec![coarse[0]];
        for pair in coarse.windows(2) {
            refine(
                (&probed, &is_near),
                [pair[0], pair[1]],
                HALVINGS,
                &mut found,
            )?;
        }
        let runs = found
            .split(|(_, tool)| tool.is_none())
            .filter(|run| run.len() > 1);
        let length = |run: &[Probed]| run[run.len() - 1].0 - run[0].0;
        let Some(longest) = runs.max_by(|a, b| length(a).total_cmp(&length(b))) else {
            return Ok(None);
        };
        let stations = longest
            .iter()
            .filter_map(|&(station, tool)| {
                Some(FlankStation {
                    station,
                    tool: tool?,
                })
            })
            .collect();
        Ok(Some(Self {
            cutting: cutting.clone(),
            flank,
            tool,
            stations,
        }))
    }

    /// The other side of a symmetric tooth.
    pub fn mirrored(&self) -> Self {
        Self {
            flank: Flank::Coast,
            ..self.clone()
        }
    }

    pub fn ends(&self) -> [f64; 2] {
        [
            self.stations[0].station,
            self.stations[self.stations.len() - 1].station,
        ]
    }

    pub fn tool(&self) -> &Side {
        &self.tool
    }

    /// The station, and the height on the tool, at `u` from the foot to the top and `v` outwards.
    pub fn origin(&self, [u, v]: [f64; 2]) -> (f64, f64) {
        let station = lerp(self.ends()[0], self.ends()[1], v);
        let next = self
            .stations
            .partition_point(|known| known.station < station)
            .clamp(1, self.stations.len() - 1);
        let (a, b) = (self.stations[next - 1], self.stations[next]);
        let [foot, top] = [0, 1].map(|end| {
            lerp(
                a.tool[end],
                b.tool[end],
                (station - a.station) / (b.station - a.station),
            )
        });
        // Towards its base circle a little of the tool makes much of the gear.
        (station, lerp(foot, top, u * (1.7 - 0.7 * u)))
    }

    /// The point at `[u, v]`, on the tooth that is centred on +X.
    pub fn at(&self, at: [f64; 2]) -> Point3<f64> {
        let (station, height) = self.origin(at);
        self.made_by(station, self.tool().at_height(height))
    }

    /// The point that a point of the tool makes at `station`, whether it survives or not.
    pub fn made_by(&self, station: f64, tool: ProfilePoint) -> Point3<f64> {
        self.cutting.position(self.flank, station, &tool)
    }
}

/// A station and, if there is a flank there, the heights on the tool that make its foot and its top.
type Probed = (f64, Option<[f64; 2]>);

/// Appends samples after the first of two, until straight lines between them give tool heights that are near the true ones.
fn refine(
    (sample, is_near): (
        &impl Fn(f64) -> Result<Probed>,
        &impl Fn(f64, [f64; 2]) -> bool,
    ),
    [a, b]: [Probed; 2],
    halvings: u32,
    found: &mut Vec<Probed>,
) -> Result<()> {
    let middle = sample(0.5 * (a.0 + b.0))?;
    let is_fine = match (a.1, middle.1, b.1) {
        (Some(a), Some(exact), Some(b)) => {
            (0..2).all(|i| is_near(middle.0, [0.5 * (a[i] + b[i]), exact[i]]))
        }
        (None, None, None) => true,
        _ => false,
    };
    if is_fine || halvings == 0 {
        found.extend([middle, b]);
    } else {
        refine((sample, is_near), [a, middle], halvings - 1, found)?;
        refine((sample, is_near), [middle, b], halvings - 1, found)?;
    }
    Ok(())
}
