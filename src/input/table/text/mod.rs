//! Delimited text, from SNAP's plain integers to what a spreadsheet saves.

pub(crate) mod cell;
pub(crate) mod fast;
pub(crate) mod own;
pub(crate) mod read;
pub(crate) mod rows;
pub(crate) mod sample;
pub(crate) mod shape;
pub(crate) mod tally;
#[cfg(test)]
mod tests;
pub(crate) mod tokenizer;

pub(crate) use read::read;
