//! Cylindrical gears, rings and racks: cut stage by stage, finished, and given a body.

mod body;
mod chain;
mod checks;
mod choice;
mod derived;
mod figures;
mod layout;
mod pair;
#[cfg(test)]
pub mod tests;

pub use body::Body;
pub use chain::{Order, Shop, Stage, TIP_RADIUS, rounded};
pub use checks::THIN_TIP;
pub use derived::DerivedTool;
pub use figures::tip_thickness;
pub use layout::Layout;
pub use pair::Maker;

use crate::check::Member;
use crate::profile::{Tip, Tooth};
use kurbo::Affine;

/// A finished gear, ring or rack. Its axis is Z, and its teeth run from `z = 0` to `width`.
#[derive(Clone, Debug)]
pub struct Gear {
    pub member: Member,
    /// The transverse section, with backlash and tip relief but without crowning.
    pub tooth: Tooth,
    /// The normal module, mm.
    pub module: f64,
    /// Modules, as the spec gives it or as it was solved.
    pub shift: f64,
    /// The height of the generating rack's datum line, mm: the shift, and the feed for the allowance.
    pub datum: f64,
    /// mm of the reference circle that backlash took off each side.
    pub thinning: f64,
    /// On the reference cylinder, radians; positive is right-hand.
    pub helix: f64,
    pub herringbone: bool,
    pub width: f64,
    /// mm of the reference circle that crowning takes off each side at the ends of the face.
    pub crowning: f64,
    pub body: Body,
    /// The height of the tip before it was shortened, and the height that it was turned to, mm.
    pub blank: [f64; 2],
    /// If the foot of the flank was cut away: the height that it had reached down to.
    pub undercut: Option<f64>,
    /// In cutting order; the last one makes this gear. None for a gear whose own flank is given.
    pub stages: Vec<Stage>,
    /// Where the flank does not come from a rack: the tool worked out to make it.
    pub derived: Option<DerivedTool>,
}

impl Gear {
    /// Whether there is one whole part to write: no severed teeth, and no hole through the roots.
    pub fn can_be_built(&self) -> bool {
        self.tooth.tip != Tip::Severed && self.body.rim > 0.0
    }

    /// How far the section at `z` has advanced from the one at 0, in mm of the reference circle.
    pub fn lead_at(&self, z: f64) -> f64 {
        self.helix.tan() * if self.herringbone { z.min(self.width - z) } else { z }
    }

    /// Moves the section at 0 to the one at `z`, in the gear's own plane.
    pub fn section_at(&self, z: f64) -> Affine {
        self.tooth.frame.advance(self.lead_at(z))
    }

    /// What crowning takes off the `across` of each whole side, fillet included, at `z`.
    pub fn crown_at(&self, z: f64) -> f64 {
        self.crowning * (2.0 * z / self.width - 1.0).powi(2)
    }

    /// The tooth's thickness at `height`, across the helix, where crowning leaves least of it; mm.
    pub fn normal_thickness(&self, height: f64) -> f64 {
        let stretch = self.tooth.frame.centrode.stretch(height);
        (self.tooth.thickness(height) - 2.0 * self.crowning * stretch) / (self.helix.tan() * stretch).hypot(1.0)
    }

    /// The stages that real tools would run: the derived tool's where there is one.
    pub fn made_with(&self) -> &[Stage] {
        self.derived.as_ref().map_or(&self.stages, |derived| std::slice::from_ref(&derived.stage))
    }

    /// The tools that make it, in cutting order, as a toolmaker needs them: a rack in its normal section.
    pub fn tools(&self) -> Vec<Tooth> {
        let shown = |tool: &Tooth| tool.stretched(if tool.frame.centrode.is_line() { self.helix.cos() } else { 1.0 });
        self.made_with().iter().map(|stage| shown(&stage.tool)).collect()
    }
}
