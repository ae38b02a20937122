//! `gearform check`.

use super::{Outcome, SpecFile, print};

/// Cut the gears of a spec and check them; write nothing
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    spec: SpecFile,
    /// Print what summary.json would hold
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn run(self) -> Outcome {
        let build = self.spec.open()?.cut()?;
        let summary = build.summary();
        print(if self.json { summary.to_json() } else { summary.to_string() })?;
        Ok(summary.verdict())
    }
}
