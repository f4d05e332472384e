//! Tests of the public library and of the command, in one binary.

mod answers;
mod campaign;
mod cases;
mod certificates;
mod columnar;
mod command;
mod doubts;
mod edge_lists;
mod experiments;
mod formats;
mod fuzz;
mod limits;
mod manual;
mod networks;
mod option_pairs;
mod outputs;
mod parts;
mod read_back;
mod reference_graphs;
mod released_api;
mod released_command;
mod round_trips;
mod selections;
mod streams;
mod support;
mod tables;
