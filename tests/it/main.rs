//! The tests that use gearform as a user would. One binary, so that it links once.

mod drawings;
mod exports;
mod face_gears;
mod inspection;
mod profile_files;
mod report;
mod stress;
mod support;
mod verify;
