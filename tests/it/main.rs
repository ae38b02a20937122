//! The tests that use gearform as a user would. One binary, so that it links once.

mod bad_designs;
mod bevel_gears;
mod bodies;
mod command_line;
mod contact;
mod drawings;
mod exports;
mod face_gears;
mod in_memory;
mod inspection;
mod known_traps;
mod pairs;
mod profile_files;
mod random_specs;
mod released;
mod remedies;
mod report;
mod search;
mod stages;
mod stress;
mod structure;
mod support;
mod tolerances;
mod tools;
mod verify;
mod worm_gears;
