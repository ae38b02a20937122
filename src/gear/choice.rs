//! Chooses a shaper for a ring whose spec names none.

use super::{Order, Shop, Stage};
use crate::check::Member;
use crate::envelope::radial_overlap;
use crate::error::{Error, Result};
use crate::profile::{Frame, Tip};
use crate::spec::Cutter;

/// Numbers of teeth to try for a ring's shaper, the likeliest first.
pub fn shaper_sizes(ring: u32, pinion: Option<u32>) -> Vec<u32> {
    let usual = [25, 30, 40, 50, 64, 80, 100].into_iter().filter(|&teeth| 10 * teeth <= 7 * ring);
    let mut sizes: Vec<u32> = Vec::new();
    for teeth in
        usual.chain([60, 70, 50, 80, 40].map(|percent| ring * percent / 100)).chain(pinion).chain([ring * 9 / 10])
    {
        if (3..ring).contains(&teeth) && !sizes.contains(&teeth) {
            sizes.push(teeth);
        }
    }
    sizes
}

impl Shop<'_> {
    /// Cuts a ring with the first shaper that leaves its flank whole, down to the height `needed`
    /// by the pinion's tip; or else with the one that does least harm.
    pub(super) fn with_chosen_cutter(&self, order: &Order, ring: Frame, needed: Option<f64>) -> Result<Vec<Stage>> {
        let (module, mut best, mut refusal) = (self.design.module, None::<(f64, Vec<Stage>)>, None);
        let harmless = 1e-4 * module;
        // The ring's own shift keeps the root at its depth, but may leave a small shaper pointed.
        let shifts = [-order.datum / module, 0.0];
        let shifts = &shifts[..if order.datum != 0.0 && self.design.profile.is_involute() { 2 } else { 1 }];
        let sizes = shaper_sizes(ring.teeth, self.design.gear(Member::Pinion).map(|pinion| pinion.teeth));
        for (&shift, &teeth) in shifts.iter().flat_map(|shift| sizes.iter().map(move |teeth| (shift, teeth))) {
            let cutters = [Cutter { teeth, shift: Some(shift), ..Cutter::default() }];
            // A ring's tip is cut by the very foot of the shaper's flank, so that may have to be longer.
            for deeper in [0.0, 0.25, 0.5, 0.8].map(|modules| modules * module) {
                let cut = self.stages(&Order { cutters: &cutters, deeper, ..*order }, ring);
                let Ok(stages) = cut.map_err(|error| refusal.get_or_insert(error)) else { break };
                let (last, made) = (&stages[1], &stages[1].cut.tooth);
                let trimmed = last.tip_loss(order.blank) + (order.blank - made.tip_height());
                let short = needed.zip(made.form_height()).map_or(0.0, |(needed, form)| (form - needed).max(0.0));
                let pointed = if stages[0].cut.tooth.tip == Tip::Land {
                    0.0
                } else {
                    0.05 * module + stages[0].blank - last.tool.tip_height()
                };
                // Lost flank spoils the gear itself; the other two only the way that it is made.
                let harm = trimmed + short + 0.02 * (pointed + radial_overlap(&last.tool, made, &last.motion).max(0.0));
                if harm < 0.02 * harmless {
                    return Ok(stages);
                } else if best.as_ref().is_none_or(|(least, _)| harm < least - 0.02 * harmless) {
                    best = Some((harm, stages));
                }
                if trimmed < harmless {
                    break;
                }
            }
        }
        let none_fits = || {
            Error::at("wheel.teeth", format!("no shaper fits in a ring of {} teeth", ring.teeth))
                .with_hint("use more teeth")
        };
        best.map(|(_, stages)| stages).ok_or_else(|| refusal.unwrap_or_else(none_fits))
    }
}
