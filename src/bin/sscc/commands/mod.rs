//! One file for each subcommand.

pub mod devices;
pub mod experiment;
pub mod generate;
pub mod run;
pub mod verify;
