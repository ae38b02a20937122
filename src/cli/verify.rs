//! `gearform verify`.

use super::{Failure, Outcome};

/// Check outlines drawn elsewhere
#[derive(clap::Args)]
pub struct Arguments {}

impl Arguments {
    pub(super) fn run(self) -> Outcome {
        Err(Failure::input("verify is not available yet"))
    }
}
