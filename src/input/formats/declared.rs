//! What the formats with a header of counts share.

use crate::error::Error;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::lines::words;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::limits::MAX_ARCS;

/// Adds the `vertices` from 1 that a header at this `line` declares beside so many `entries`.
pub(super) fn vertices(vertices: u64, entries: u64, line: u64, intake: &mut Intake) -> Parsed<u32> {
    intake.declare(1, vertices, Some(line))?;
    if entries > MAX_ARCS && intake.holds_edges {
        return Err(Problem::met(
            line,
            Error::too_large_to_hold(format!("{entries} entries are too many; the limit is {MAX_ARCS}")),
        ));
    }
    Ok(vertices as u32)
}

/// Refuses a last entry that nothing ends, and that stops at its second vertex where the first
/// entry went on to `usual_words`. Digits of that vertex, the word at `second_vertex`, may be lost.
pub(super) fn refuse_cut_line(
    block: Block,
    second_vertex: usize,
    usual_words: usize,
    is_entry: fn(&[u8]) -> bool,
) -> Parsed<()> {
    let Some((number, line)) = block.open_last_line().filter(|(_, line)| is_entry(line)) else { return Ok(()) };
    let stops_there = words(line).count() == second_vertex + 1 && line.last().is_some_and(u8::is_ascii_digit);
    if stops_there && usual_words > second_vertex + 1 {
        return Err(Problem::at(
            number,
            "the last line lacks its value and its line ending, so the file seems to be cut short",
        ));
    }
    Ok(())
}
