//! The rack or shaper that makes a tooth whose flank did not come from one.
//!
//! The gear cuts the tool, and the tool then cuts a blank again. Whatever that leaves standing is
//! out of reach of every tool that rolls so, since none can be larger without cutting the gear.

use super::Stage;
use super::choice::shaper_sizes;
use crate::check::Check;
use crate::envelope::{Motion, cut, radial_overlap};
use crate::numeric::spaced;
use crate::profile::{Frame, Tooth};

#[derive(Clone, Debug)]
pub struct DerivedTool {
    /// The tool cutting the gear again.
    pub stage: Stage,
    /// The most metal that it leaves on, normal to the flank, mm.
    pub left_on: f64,
    /// The heights between which that is more than the tolerance.
    pub out_of_reach: Option<[f64; 2]>,
}

impl DerivedTool {
    /// A shaper of `teeth` if those are given or the gear is a ring, and otherwise a rack.
    /// `None` if no such tool has teeth of its own.
    pub fn new(gear: &Tooth, teeth: Option<u32>, mate: Option<u32>, tolerance: f64) -> Option<Self> {
        let Frame { centrode, pitch, teeth: own } = gear.frame;
        let shaper = |teeth: u32| Frame::external(pitch, teeth);
        let frames = match teeth {
            Some(teeth) => vec![shaper(teeth)],
            None if centrode.is_ring() => shaper_sizes(own, mate).into_iter().map(shaper).collect(),
            None => vec![Frame::rack(pitch, 1)],
        };
        let harm = |tool: &Self| {
            let feed =
                if centrode.is_ring() { radial_overlap(&tool.stage.tool, gear, &tool.stage.motion) } else { 0.0 };
            tool.left_on.max(tolerance) + 0.1 * feed.max(tolerance)
        };
        let tools =
            frames.into_iter().filter_map(|frame| Self::on(frame, gear, tolerance)).map(|tool| (harm(&tool), tool));
        tools.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tool)| tool)
    }

    fn on(frame: Frame, gear: &Tooth, tolerance: f64) -> Option<Self> {
        let (root, tip) = (gear.root_height(), gear.tip_height());
        let tool = cut(gear, &Motion::new(gear.frame, frame, 0.0), -root)?.tooth;
        let motion = Motion::new(frame, gear.frame, 0.0);
        let again = cut(&tool, &motion, tip)?;
        let floor = again.tooth.root_height();
        let (mut left_on, mut out_of_reach) = (0.0_f64, None::<[f64; 2]>);
        for (wanted, made) in gear.sides().zip(again.tooth.sides()) {
            for point in
                wanted.pieces().iter().flat_map(|piece| spaced(0.01, 0.99, 4 * piece.steps).map(|t| piece.at(t)))
            {
                let sideways =
                    (made.at_height(point.height).across - point.across) * gear.frame.centrode.stretch(point.height);
                let extra = (sideways * point.normal.x).abs().max(floor - point.height);
                left_on = left_on.max(extra);
                if extra > tolerance {
                    let [low, high] = out_of_reach.unwrap_or([point.height; 2]);
                    out_of_reach = Some([low.min(point.height), high.max(point.height)]);
                }
            }
        }
        let stage = Stage { tool, tool_datum: 0.0, tip_radius: 0.0, motion, blank: tip, cut: again };
        Some(Self { stage, left_on, out_of_reach })
    }

    pub fn check(&self) -> Check {
        let (tool, frame) = (self.stage.tool.frame, self.stage.motion.work);
        let name = if tool.centrode.is_line() { "rack".to_owned() } else { format!("{}-tooth shaper", tool.teeth) };
        let Some([low, high]) = self.out_of_reach else {
            return Check::pass(
                "tool_reach",
                format!("the derived {name} cuts this tooth again to within {:.2} um", 1e3 * self.left_on),
            );
        };
        let message = format!(
            "no {name} can reach all of this tooth: the derived one leaves up to {:.4} mm on, from {} to {}; \
             finish it by wire or end mill from the DXF, or name another shaper in `cutters`",
            self.left_on,
            frame.describe(low),
            frame.describe(high),
        );
        Check::warn("tool_reach", message).at_height(0.5 * (low + high))
    }
}
