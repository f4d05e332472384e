//! One file for each subcommand.

pub mod audit;
pub mod devices;
pub mod experiment;
pub mod generate;
pub mod path;
pub mod run;
pub mod selftest;
pub mod thresholds;
pub mod update;
pub mod verify;
