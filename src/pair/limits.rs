//! What the checks hold a pair against.

use crate::check::Member;
use crate::spec::Design;

/// Modules of overlap or of error that are taken as none.
pub const NOISE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Whose findings they are.
    pub members: [Member; 2],
    /// The normal module, mm.
    pub module: f64,
    /// Overlaps and errors up to this size, mm, are taken as none.
    pub noise: f64,
    /// The flanks depart from conjugate on purpose, as with tip relief.
    pub relieved: bool,
    /// The helix reverses, so neither gear can slide into mesh along its axis.
    pub herringbone: bool,
    /// Much play and an uneven ratio are meant, as in a clock, whose train only ever drives one way.
    pub runs_free: bool,
}

impl Limits {
    pub fn of(design: &Design, members: [Member; 2]) -> Self {
        let relieved = members
            .iter()
            .filter_map(|&member| design.gear(member))
            .any(|gear| gear.tip_relief.is_some());
        Self {
            members,
            module: design.module,
            noise: NOISE * design.module,
            relieved,
            herringbone: design.herringbone,
            runs_free: design.profile.is_for_a_clock(),
        }
    }
}
