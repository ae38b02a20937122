//! Where backlash, root clearance and contact ratio pass, warn and fail, for every kind of pair.
//!
//! Each rule takes its `remedy` from the caller, which knows what can be changed on that kind.

use crate::check::{Check, Member, Status};
use crate::spec::Design;

/// What the checks hold a mesh against. All in mm.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The normal module.
    pub module: f64,
    /// Overlaps and errors up to this size are taken as none.
    pub noise: f64,
    /// The flanks depart from conjugate on purpose, as with tip relief.
    pub relieved: bool,
}

impl Limits {
    pub fn of(design: &Design) -> Self {
        let relieved = design.gears.iter().flatten().any(|gear| gear.tip_relief.is_some());
        Self { module: design.module, noise: 1e-4 * design.module, relieved }
    }

    /// `remedy` is for a pair that jams.
    pub fn backlash(self, backlash: f64, remedy: impl FnOnce() -> String) -> Check {
        let usual = 0.04 * self.module;
        if backlash < -self.noise {
            Check::fail("backlash", format!("{backlash:.4} mm: the pair jams; {}", remedy()))
        } else if backlash <= self.noise {
            Check::pass("backlash", format!("none; real gears need some, such as backlash = {usual:.3}"))
        } else if backlash > 0.5 * self.module {
            let advice = "check `backlash`, the shifts and any centre distance";
            Check::warn("backlash", format!("{backlash:.4} mm is very loose, where {usual:.3} is usual; {advice}"))
        } else {
            Check::pass("backlash", format!("{backlash:.4} mm"))
        }
    }

    /// The backlash that errors of mounting have `left` of the `designed` one.
    pub fn backlash_left(self, designed: Option<f64>, left: f64, remedy: &str) -> Check {
        if left >= -self.noise {
            Check::pass("backlash", format!("{:.4} mm is left", left.max(0.0)))
        } else if designed.is_some_and(|backlash| backlash.abs() <= self.noise) {
            // A pair drawn without backlash gets some in the making, so how much is needed is a warning.
            Check::warn(
                "backlash",
                format!("none is given, and the errors take {:.4} mm; set backlash to more than that", -left),
            )
        } else {
            Check::fail(
                "backlash",
                format!("the pair jams by {:.4} mm; add {:.4} to `backlash`, or {remedy}", -left, -1.05 * left),
            )
        }
    }

    /// The `clearance` under `member`'s tips. `shorter_tip` puts a tip that is so many mm shorter into words.
    pub fn root_clearance(self, member: Member, clearance: f64, shorter_tip: impl FnOnce(f64) -> String) -> Check {
        let wanted = 0.1 * self.module;
        let (status, found) = if clearance < -self.noise {
            (Status::Fail, format!("its tip runs {:.3} mm into the {}'s root", -clearance, member.mate()))
        } else if clearance < wanted - self.noise {
            (Status::Warn, format!("only {:.3} mm under its tip", clearance.max(0.0)))
        } else {
            return Check::pass("root_clearance", format!("{clearance:.3} mm"));
        };
        let remedy = shorter_tip(1.01 * wanted - clearance);
        Check::new("root_clearance", status, format!("{found}; {remedy} leaves 0.1 module")).on(member)
    }

    /// A `total` contact ratio, which `figure` puts into words.
    pub fn contact_ratio(total: f64, figure: String, remedy: impl FnOnce() -> String) -> Check {
        if total < 1.0 {
            Check::fail("contact_ratio", format!("{figure}: one pair lets go before the next takes over; {}", remedy()))
        } else if total < 1.1 {
            Check::warn("contact_ratio", format!("only {figure}; {}", remedy()))
        } else {
            Check::pass("contact_ratio", figure)
        }
    }
}
