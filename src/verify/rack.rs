//! Whether a rack can generate a drawn tooth; for a ring, a shaper.

use super::outline::on_circle;
use crate::check::{Check, Findings};
use crate::gear::DerivedTool;
use crate::numeric::{minimum, spaced};
use crate::profile::Tooth;
use serde_json::json;
use std::f64::consts::PI;

/// The findings, and the tool. With `may_move`, other rolling circles are tried if the tooth's own fails.
pub fn recovered(tooth: &Tooth, tolerance: f64, may_move: bool) -> (Findings, Option<Tooth>) {
    let (frame, is_ring) = (tooth.frame, tooth.frame.centrode.is_ring());
    let rolling_at =
        |height: f64| DerivedTool::new(&on_circle(tooth, frame.centrode.radius_at(height)?)?, None, None, tolerance);
    let mut derived = DerivedTool::new(tooth, None, None, tolerance);
    if may_move && !is_ring && derived.as_ref().is_none_or(|derived| derived.out_of_reach.is_some()) {
        let left_on = |height: f64| rolling_at(height).map_or(f64::INFINITY, |derived| derived.left_on);
        let (low, high) = (tooth.root_height(), tooth.tip_height());
        let tried = spaced(low, high, 8).map(|height| (height, left_on(height))).min_by(|a, b| a.1.total_cmp(&b.1));
        let near =
            |(height, _): (f64, f64)| minimum(left_on, height - (high - low) / 8.0, height + (high - low) / 8.0, 0.01);
        let best = tried.into_iter().chain(tried.map(near)).find(|best| best.1 <= tolerance);
        derived = best.and_then(|(height, _)| rolling_at(height)).or(derived);
    }
    let Some(derived) = derived else {
        let what = if is_ring { "shaper" } else { "rack" };
        let check =
            Check::warn("rack", format!("no {what} can generate this tooth; cut it by wire, laser or end mill"));
        return (Findings { checks: vec![check], figures: json!({ "rack": { "generates": false } }) }, None);
    };
    let (tool, work) = (derived.stage.tool.frame, derived.stage.motion.work);
    let name = match is_ring {
        true => format!("no rack cuts a ring, but a {}-tooth shaper", tool.teeth),
        false => format!("a rack of module {:.4}", tool.pitch / PI),
    };
    let spares_the_flank =
        |[_, high]: [f64; 2]| tooth.form_height().is_some_and(|form| high < form + 0.03 * frame.pitch);
    let check = match derived.out_of_reach {
        None => Check::pass("rack", format!("{name} generates the whole tooth within {:.4} mm", derived.left_on)),
        Some(heights) => {
            let [low, high] = heights.map(|height| work.describe(height));
            let part = if spares_the_flank(heights) {
                "the working flank, but not the root"
            } else {
                "only part of the tooth"
            };
            let message = format!(
                "{name} generates {part}: it leaves up to {:.4} mm on, from {low} to {high}; cut that by wire, laser or end mill",
                derived.left_on
            );
            Check::warn("rack", message).at_height(0.5 * (heights[0] + heights[1]))
        }
    };
    let figures = json!({ "rack": {
        "generates": !is_ring && derived.out_of_reach.is_none(),
        "generates_flank": !is_ring && derived.out_of_reach.is_none_or(spares_the_flank),
        "module": tool.pitch / PI,
        "shaper_teeth": is_ring.then_some(tool.teeth),
        "left_on": derived.left_on,
    }});
    (Findings { checks: vec![check], figures }, Some(derived.stage.tool))
}
