//! NetworkX's adjacency lists: on each line a vertex, and then its neighbours. `#` starts a comment.

use super::filter::Filter;
use super::named_ids::NamedIds;
use crate::printable::show;
use crate::source::intake::Intake;
use crate::source::problem::{Parsed, Problem};
use crate::source::scan::words;
use crate::source::text::{Block, Text};
use crate::table::hints::Hints;

/// NetworkX puts the time of writing in the second of three comments.
pub(super) fn recognise(head: Block) -> bool {
    let mut lines = head.lines().map(|(_, line)| line);
    [&b"#"[..], b"# GMT ", b"#"].iter().all(|start| lines.next().is_some_and(|line| line.starts_with(start)))
}

/// Ids are parted by the given separator, or else by blanks.
pub(crate) fn read(text: Text, hints: &Hints, intake: &mut Intake) -> Parsed<()> {
    Filter::new(&hints.conditions, &[])?;
    let mut ids = NamedIds::new(intake);
    text.for_each_line(|number, line| {
        let line = &line[..memchr::memchr(b'#', line).unwrap_or(line.len())];
        let row: Vec<&[u8]> = match hints.separator.filter(|&separator| separator != b' ') {
            Some(separator) => {
                line.split(|&byte| byte == separator).map(<[u8]>::trim_ascii).filter(|id| !id.is_empty()).collect()
            }
            None => words(line).collect(),
        };
        let Some((vertex, neighbours)) = row.split_first() else { return Ok(()) };
        let is_notation = |id: &&&[u8]| matches!(id, [b'{', ..] | [.., b',' | b':' | b';']);
        if let Some(id) = row.iter().find(is_notation) {
            let cause = format!(
                "{} is no plain id; these are multi-line lists, or have tuples or punctuation, so write an edge list",
                show(id)
            );
            return Err(Problem::at(number, cause));
        }
        ids.vertex(vertex, number)?;
        neighbours.iter().try_for_each(|neighbour| ids.edge([vertex, neighbour], true, number))
    })?;
    ids.finish()
}
