//! Two finished teeth rolled together in their transverse section. They need not be conjugate.

mod checks;
mod figures;
mod flanks;
mod limits;
mod path;
mod play;
#[cfg(test)]
mod tests;

pub use flanks::Flanks;
pub use limits::Limits;
pub use path::{Contact, Path};
pub use play::Play;

use crate::envelope::Motion;
use crate::profile::{Flank, Tooth};

/// What the mesh needs to know about the third dimension.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lead {
    /// On the reference cylinders, radians.
    pub helix: f64,
    /// The pitches that the helix advances across the shared face, or across half of a herringbone.
    pub overlap_ratio: f64,
    /// The flanks touch at points that travel along the axis, as Novikov teeth do.
    pub point_contact: bool,
}

/// A pinion and a wheel in mesh. The pinion is the motion's tool, and drives.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub motion: Motion,
    pub lead: Lead,
    pub teeth: [Tooth; 2],
    drive: Flanks,
    /// `None` where both teeth are symmetric.
    coast: Option<Flanks>,
    pub play: Play,
}

impl Mesh {
    pub fn new(pinion: &Tooth, wheel: &Tooth, motion: Motion, lead: Lead) -> Self {
        let flanks = |flank: Flank| Flanks::new(pinion.side(flank), wheel.side(flank), motion, lead);
        let drive = flanks(Flank::Drive);
        let coast = (!pinion.is_symmetric() || !wheel.is_symmetric()).then(|| flanks(Flank::Coast));
        let play = Play::new(&drive, coast.as_ref(), lead.overlap_ratio);
        Self { motion, lead, teeth: [pinion.clone(), wheel.clone()], drive, coast, play }
    }

    pub fn flanks(&self, flank: Flank) -> &Flanks {
        self.coast.as_ref().filter(|_| flank == Flank::Coast).unwrap_or(&self.drive)
    }

    /// The drive flanks' path of contact.
    pub fn path(&self) -> &Path {
        &self.drive.path
    }

    /// The gaps, mm, under the pinion's tips and under the wheel's.
    pub fn root_clearances(&self) -> [f64; 2] {
        [0, 1].map(|own| self.motion.offset - self.teeth[own].tip_height() - self.teeth[1 - own].root_height())
    }
}
