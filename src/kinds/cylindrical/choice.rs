//! Chooses a shaper for a ring whose spec names none.

use super::{ToolChain, Workpiece};
use crate::envelope::radial_overlap;
use crate::error::{Error, ErrorKind, Result};
use crate::pair::NOISE;
use crate::part::{Pass, shaper_sizes};
use crate::profile::{Frame, Tip};
use crate::spec::Cutter;

impl ToolChain<'_> {
    /// Cuts a ring with the first shaper that leaves its flank whole, down to the height `needed`
    /// by the pinion's tip; or else with the one that does least harm.
    pub(super) fn with_chosen_cutter(
        &self,
        work: &Workpiece,
        ring: Frame,
        needed: Option<f64>,
    ) -> Result<Pass> {
        let (module, mut best, mut refusal) = (self.design.module, None::<(f64, Pass)>, None);
        let harmless = NOISE * module;
        // The ring's own shift keeps the root at its depth, but may leave a small shaper pointed.
        let shifts = [-work.datum / module, 0.0];
        let shifts = &shifts[..if work.datum != 0.0 && self.design.profile.is_involute() {
            2
        } else {
            1
        }];
        let sizes = shaper_sizes(
            ring.teeth,
            self.design
                .gear(self.design.members[0])
                .map(|pinion| pinion.teeth),
        );
        for (&shift, &teeth) in shifts
            .iter()
            .flat_map(|shift| sizes.iter().map(move |teeth| (shift, teeth)))
        {
            let cutters = [Cutter {
                teeth,
                shift: Some(shift),
                ..Cutter::default()
            }];
            // A ring's tip is cut by the very foot of the shaper's flank, so that may have to be longer.
            for deeper in [0.0, 0.25, 0.5, 0.8].map(|modules| modules * module) {
                let last = match self.pass(
                    &Workpiece {
                        cutters: &cutters,
                        deeper,
                        ..*work
                    },
                    ring,
                ) {
                    Err(error) if error.kind() == ErrorKind::Input => {
                        refusal.get_or_insert(error);
                        break;
                    }
                    tried => tried?,
                };
                let (shaper, made) = (&last.tool.tooth, &last.cut.tooth);
                let trimmed = last.tip_loss(work.blank) + (work.blank - made.tip_height());
                let short = needed
                    .zip(made.form_height())
                    .map_or(0.0, |(needed, form)| (form - needed).max(0.0));
                let making = last
                    .tool
                    .made_by
                    .as_ref()
                    .filter(|making| making.cut.tooth.tip != Tip::Land);
                let pointed = making.map_or(0.0, |making| {
                    0.05 * module + making.blank - shaper.tip_height()
                });
                // Lost flank spoils the gear itself; the other two only the way that it is made.
                let harm = trimmed
                    + short
                    + 0.02 * (pointed + radial_overlap(shaper, made, &last.motion)?.max(0.0));
                if harm < 0.02 * harmless {
                    return Ok(last);
                } else if best
                    .as_ref()
                    .is_none_or(|(least, _)| harm < least - 0.02 * harmless)
                {
                    best = Some((harm, last));
                }
                if trimmed < harmless {
                    break;
                }
            }
        }
        let none_fits = || {
            Error::at(
                format!("{}.teeth", work.member),
                format!("no shaper fits in a ring of {} teeth", ring.teeth),
            )
            .with_hint("use more teeth")
        };
        best.map(|(_, pass)| pass)
            .ok_or_else(|| refusal.unwrap_or_else(none_fits))
    }
}
