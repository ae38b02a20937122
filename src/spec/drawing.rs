//! The `[drawing]` table.

use super::schema::Holds::Text;
use super::schema::{Key, key};
use super::section::Section;
use crate::error::Result;

pub const KEYS: &[Key] = &[key("title", Text, "Default: the spec's name.")];

#[derive(Clone, Debug)]
pub struct TitleBlock {
    pub title: Option<String>,
}

impl TitleBlock {
    pub(super) fn read(top: &Section) -> Result<Self> {
        Ok(top.within("drawing", |table| Self { title: table.text("title").map(str::to_owned) }))
    }
}
