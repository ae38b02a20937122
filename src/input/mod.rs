//! Reads users' files.

use crate::error::{Error, Result};
use std::path::Path;

/// The text of a file.
pub fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).map_err(|error| Error::input(format!("cannot read {}: {error}", path.display())))
}
