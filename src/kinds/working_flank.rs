//! The working flank that survives the trimming, as one patch for the contact solver.

use crate::envelope::{Cut, Envelope};
use crate::error::Result;
use crate::numeric::{lerp, spaced};
use crate::part::Slicing;
use crate::profile::{Flank, Piece, ProfilePoint, Role, Side};
use crate::work;
use kurbo::Point;
use nalgebra::Point3;
use std::f64::consts::PI;
use std::fmt::Debug;
use std::sync::Arc;

/// Modules by which the patch's foot and its top may lie off the true ones. Its points are exact. The foot is finer,
/// since at the small pressure angles of an undercut a little height is much of the contact ratio.
const EDGES: [f64; 2] = [1e-4, 1e-3];
/// The same on the tool. Beside a cusp much of the tool makes little of the flank, and what lies past it is cut away.
const ON_THE_TOOL: f64 = 1e-2;
/// Radians. A blunter edge hides less metal under it than the rounding noise of a backlash.
const PLAIN_EDGE: f64 = 0.02;
/// Modules of the tool. An edge that moves by more in the shortest step has jumped, as where a loop opens in the flank.
const JUMP: f64 = 0.1;
/// Stations along the tooth to begin with, and how often a step between two may be halved.
const STATIONS: usize = 4;
const HALVINGS: u32 = 10;

/// What makes a flank: one profile, each of whose points leaves one point in each section.
pub trait FlankMaker: Debug + Send + Sync {
    fn slicing(&self) -> &Slicing;
    /// The size of the teeth, mm.
    fn size(&self) -> f64;
    /// That profile.
    fn profile(&self, flank: Flank) -> &Side;
    /// The heights on it that make the flank's foot and its top at a `station`, if there is a flank there.
    fn makers(&self, flank: Flank, station: f64) -> Result<Option<[f64; 2]>>;
    /// The `(across, height)` that one of its points leaves.
    fn place(&self, flank: Flank, station: f64, point: &ProfilePoint) -> Point;
}

/// [`FlankMaker::makers`] for a tool, from the `section` that it leaves and the `envelope` of its flank.
pub fn makers_in(section: Cut, flank: Flank, mut envelope: Envelope) -> Option<[f64; 2]> {
    envelope.stretches.retain(|stretch| stretch.is_usual());
    let pieces = section.tooth.side(flank).pieces();
    let is_working = |piece: &Piece| piece.role == Role::Flank;
    let (first, last) = (
        pieces.iter().position(is_working)?,
        pieces.iter().rposition(is_working)?,
    );
    let (lowest, highest) = (&pieces[first], &pieces[last]);
    // Under an undercut's edge the patch would be metal that is gone, and would seem to jam. So it keeps clear of one.
    let undercut = pieces[..first].last().map_or(0.0, |below| {
        Side::kink(below.end.normal, lowest.start.normal).clamp(0.0, PLAIN_EDGE) / PLAIN_EDGE
    });
    let clear = 2.0 * undercut * EDGES[0] * section.tooth.frame.pitch / PI;
    let maker =
        |piece: &Piece, height: f64| Some(envelope.source_of(piece)?.at_height(height).tool.height);
    Some([
        maker(lowest, (lowest.start.height + clear).min(lowest.end.height))?,
        maker(highest, highest.end.height)?,
    ])
}

#[derive(Clone, Copy, Debug)]
struct FlankStation {
    station: f64,
    /// The heights on the tool that make the flank's foot and its top.
    tool: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct WorkingFlank {
    maker: Arc<dyn FlankMaker>,
    flank: Flank,
    /// The tool's flank alone: at an edge, the piece beside it would make a point far away.
    tool: Side,
    /// Two or more, outwards. Two at one station are a step in an edge.
    stations: Vec<FlankStation>,
}

impl WorkingFlank {
    /// The longest stretch between two stations on which there is a flank.
    pub fn new(
        maker: Arc<dyn FlankMaker>,
        flank: Flank,
        [inner, outer]: [f64; 2],
    ) -> Result<Option<Self>> {
        let side = maker.profile(flank).tabled();
        let probed =
            |station: f64| -> Result<Probed> { Ok((station, maker.makers(flank, station)?)) };
        let Some(tool) = side
            .flank()
            .and_then(|[foot, top]| side.between(foot.height, top.height))
        else {
            return Ok(None);
        };
        // The middle of a step that is fine is kept, which quarters the error.
        let is_straight = |station: f64, [first, exact, last]: [[f64; 2]; 3]| {
            let is_near = |edge: usize| {
                let heights = [0.5 * (first[edge] + last[edge]), exact[edge]];
                let [a, b] =
                    heights.map(|height| maker.place(flank, station, &tool.at_height(height)).y);
                (a - b).abs() < 4.0 * EDGES[edge] * maker.size()
                    && (heights[0] - heights[1]).abs() < ON_THE_TOOL * maker.size()
            };
            // Across a jump, the middle may lie on the line by chance.
            (first[0] - last[0]).abs() < 2.0 * JUMP * maker.size() && (0..2).all(is_near)
        };
        let coarse = work::each(
            &Vec::from_iter(spaced(inner, outer, STATIONS)),
            |&station| probed(station),
        );
        let coarse: Vec<Probed> = coarse.into_iter().collect::<Result<_>>()?;
        let mut found = vec![coarse[0]];
        let refined = |pair: &&[Probed]| {
            let mut found = Vec::new();
            refine(
                (&probed, &is_straight),
                [pair[0], pair[1]],
                HALVINGS,
                &mut found,
            )
            .map(|()| found)
        };
        for more in work::each(&Vec::from_iter(coarse.windows(2)), refined) {
            found.extend(more?);
        }
        let found = with_steps_at_jumps(&found, (outer - inner).abs(), maker.size());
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
            maker,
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

    /// The other side of a tooth that is the same when it is turned end for end about station 0.
    pub fn turned_over(&self) -> Self {
        let stations = self
            .stations
            .iter()
            .rev()
            .map(|&known| FlankStation {
                station: -known.station,
                ..known
            })
            .collect();
        Self {
            stations,
            ..self.mirrored()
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
        let part = match b.station > a.station {
            true => (station - a.station) / (b.station - a.station),
            false => 0.0,
        };
        let [foot, top] = [0, 1].map(|end| lerp(a.tool[end], b.tool[end], part));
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
        self.maker.slicing().position(
            self.flank,
            station,
            self.maker.place(self.flank, station, &tool),
        )
    }
}

/// A station and, if there is a flank there, the heights on the tool that make its foot and its top.
type Probed = (f64, Option<[f64; 2]>);

/// Appends samples after the first of two, until straight lines between them give tool heights that are near the true ones.
fn refine(
    (sample, is_straight): (
        &impl Fn(f64) -> Result<Probed>,
        &impl Fn(f64, [[f64; 2]; 3]) -> bool,
    ),
    [a, b]: [Probed; 2],
    halvings: u32,
    found: &mut Vec<Probed>,
) -> Result<()> {
    let middle = sample(0.5 * (a.0 + b.0))?;
    let is_fine = match (a.1, middle.1, b.1) {
        (Some(a), Some(exact), Some(b)) => is_straight(middle.0, [a, exact, b]),
        (None, None, None) => true,
        _ => false,
    };
    if is_fine || halvings == 0 {
        found.extend([middle, b]);
    } else {
        refine((sample, is_straight), [a, middle], halvings - 1, found)?;
        refine((sample, is_straight), [middle, b], halvings - 1, found)?;
    }
    Ok(())
}

/// The samples along a tooth of this `length`, with a step to the inside wherever an edge jumps between two of them.
/// A straight line across the jump would take in what is cut away.
fn with_steps_at_jumps(found: &[Probed], length: f64, size: f64) -> Vec<Probed> {
    let shortest = length / (STATIONS << (HALVINGS + 1)) as f64;
    let mut all = vec![found[0]];
    for pair in found.windows(2) {
        if let [(from, Some(a)), (to, Some(b))] = *pair
            && to - from < 1.5 * shortest
            && (0..2).any(|i| (a[i] - b[i]).abs() > JUMP * size)
        {
            // The tool's tip makes the foot.
            let common = Some([a[0].min(b[0]), a[1].max(b[1])]).filter(|[foot, top]| foot > top);
            all.extend([(from, common), (to, common)]);
        }
        all.push(pair[1]);
    }
    all
}
