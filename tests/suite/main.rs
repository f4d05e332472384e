//! Tests of the public library and of the command, in one binary.

mod campaign;
mod certificates;
mod command;
mod edge_lists;
mod experiments;
mod formats;
mod fuzz;
mod limits;
mod outputs;
mod reference_graphs;
mod round_trips;
mod support;
