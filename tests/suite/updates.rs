//! Clusters that keep their numbers from day to day.

mod command;
mod days;
mod states;
