//! A part: a blank, and the teeth that a list of passes leaves on it.
//!
//! What a part can do follows from its [`Teeth`]: they are one section swept along the face, or a
//! loft through a family of sections. Nothing here says which kind of gear it is.

mod blank;
mod derived;
mod lofted;
mod pass;
mod slicing;
mod swept;
mod tools;

pub use blank::{Backing, Blank, Drilling, Flats, Pattern, RIM, fit_edge_chamfer};
pub use derived::{DerivedTool, shaper_sizes};
pub use lofted::{Crossing, DataRow, FlankEdges, Lofted, ShopData, SpatialPass};
pub use pass::{Pass, Tool, left_by};
pub use slicing::{Slicing, Twist};
pub use swept::{GrindingNotch, Swept, Thread};

use crate::check::Member;
use crate::error::Result;
use crate::profile::{Flank, Tip, Tooth};
use nalgebra::{Isometry3, Point3, Vector3};

/// A normal tip land narrower than this, in modules, chips or hardens through.
pub const THIN_TIP: f64 = 0.2;
/// One narrower than this is an edge.
pub const NO_TIP: f64 = 1e-3;
/// A tip whose normal leans less than this (radians) from the land's is rounded right over.
pub const ROUND_TIP: f64 = 1e-3;
/// The sections along the face, and the steps up each working flank, at which flank points are given.
const FLANK_SECTIONS: usize = 10;
const FLANK_STEPS: usize = 20;

/// One piece of metal. Its axis is Z.
#[derive(Clone, Debug)]
pub struct Part {
    pub member: Member,
    /// What a drawing calls it, if that is more than "gear".
    pub noun: Option<&'static str>,
    pub blank: Blank,
    pub teeth: Teeth,
    pub placing: Placing,
}

#[derive(Clone, Debug)]
pub enum Teeth {
    Swept(Box<Swept>),
    Lofted(Box<Lofted>),
}

/// Where a part is in the assembly.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    /// From the part's own frame, mm.
    pub pose: Isometry3<f64>,
    /// 1 if it turns anticlockwise about its own Z, or slides along its +X, as the driver turns anticlockwise; else -1.
    pub sense: f64,
}

impl Placing {
    /// Of a part on its own.
    pub fn alone() -> Self {
        Self {
            pose: Isometry3::identity(),
            sense: 1.0,
        }
    }
}

/// A point of a working flank, mm, with its unit normal out of the metal.
#[derive(Clone, Copy, Debug)]
pub struct FlankSample {
    pub flank: Flank,
    pub position: Point3<f64>,
    pub normal: Vector3<f64>,
}

impl Part {
    /// Its teeth, if they are one section swept.
    pub fn swept(&self) -> Option<&Swept> {
        if let Teeth::Swept(swept) = &self.teeth {
            Some(swept)
        } else {
            None
        }
    }

    /// Its teeth, if they are a loft.
    pub fn lofted(&self) -> Option<&Lofted> {
        if let Teeth::Lofted(lofted) = &self.teeth {
            Some(lofted)
        } else {
            None
        }
    }

    /// The part as its hob leaves it, if a finishing pass follows.
    pub fn roughed(&self) -> Option<Self> {
        let teeth = self.swept()?;
        let rough = Swept {
            tooth: teeth.roughed.clone()?,
            passes: teeth.passes[..1].to_vec(),
            crowning: 0.0,
            relief_start: None,
            roughed: None,
            notch: None,
            ..teeth.clone()
        };
        let deeper = rough.tooth.root_height() - teeth.tooth.root_height();
        Some(Self {
            teeth: Teeth::Swept(Box::new(rough)),
            blank: self.blank.with_its_roots_raised(deeper),
            ..self.clone()
        })
    }

    /// What is turned off the ends of its tips, mm.
    pub fn chamfer(&self) -> f64 {
        match &self.teeth {
            Teeth::Swept(teeth) => teeth.chamfer,
            Teeth::Lofted(teeth) => teeth.chamfer,
        }
    }

    /// The section in the middle of the face.
    pub fn middle_section(&self) -> &Tooth {
        match &self.teeth {
            Teeth::Swept(swept) => &swept.tooth,
            Teeth::Lofted(lofted) => lofted.named_sections()[1].2,
        }
    }

    /// How far its tips stand beyond its shifted datum, in modules: what `addendum` would be to leave them so.
    pub fn addendum(&self, module: f64) -> f64 {
        match &self.teeth {
            Teeth::Swept(teeth) => {
                let outwards = if teeth.tooth.frame.centrode.is_ring() {
                    -1.0
                } else {
                    1.0
                };
                teeth.tooth.tip_height() / module - outwards * teeth.shift
            }
            Teeth::Lofted(teeth) => teeth.addendum,
        }
    }

    /// Whether there is one whole part to write: no severed teeth, and no hole that breaks out.
    pub fn can_be_built(&self) -> bool {
        let stands = |tooth: &Tooth| tooth.tip != Tip::Severed;
        self.blank.is_whole()
            && match &self.teeth {
                Teeth::Swept(swept) => stands(&swept.tooth),
                Teeth::Lofted(lofted) => lofted.samples.iter().all(|(_, tooth)| stands(tooth)),
            }
    }

    /// The tools that make it, those that make its cutters included, in cutting order and as a toolmaker needs them.
    pub fn tools(&self) -> Result<Vec<Tooth>> {
        match &self.teeth {
            Teeth::Swept(swept) => swept.tools(),
            Teeth::Lofted(lofted) => lofted.tools(),
        }
    }

    /// A grid on both working flanks of the tooth on +X (a rack's on +Y), from root to tip in each section.
    pub fn flank_points(&self) -> Result<Vec<FlankSample>> {
        match &self.teeth {
            Teeth::Swept(swept) => Ok(swept.flank_points(FLANK_SECTIONS, FLANK_STEPS)),
            Teeth::Lofted(lofted) => lofted.flank_points(FLANK_SECTIONS, FLANK_STEPS),
        }
    }
}
