//! Delimited text, from SNAP's plain integers to what a spreadsheet saves.
//!
//! A layout is proposed from a [`sample`] of the first rows, in stages: the [`separator`], the
//! [`header`], and then the ends as for any table. It is refused if it shows known [`damage`] or
//! fails the [`id_checks`], and held for the whole file by [`rows`]. The [`tokenizer`] alone defines quoting.

pub(crate) mod cell;
mod damage;
mod fast;
mod header;
mod id_checks;
pub(crate) mod own;
mod read;
mod rows;
mod sample;
mod separator;
mod shape;
mod short_header;
mod tally;
#[cfg(test)]
mod tests;
mod tokenizer;

pub(crate) use read::read;
