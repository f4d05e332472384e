//! NetworkX's adjacency lists: on each line a vertex, and then its neighbours. A `#` starts a comment,
//! unless it is within a word such as `C#`.

use super::filter::Filter;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::words;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::hints::Hints;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::printable::show;

/// NetworkX puts the time of writing in the second of three comments.
pub(crate) fn recognise(head: Block) -> bool {
    let mut lines = head.lines().map(|(_, line)| line);
    [&b"#"[..], b"# GMT ", b"#"].iter().all(|start| lines.next().is_some_and(|line| line.starts_with(start)))
}

/// Refuses lists that blanks would split in the wrong places, or not at all.
fn refuse_other_separators(head: Block) -> Parsed<()> {
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    let rows: Vec<(u64, &[u8])> = head.lines().map(|(number, line)| (number, uncommented(line))).collect();
    let has_blanks = rows.iter().any(|(_, row)| words(row).count() > 1);
    // Ids such as `gi|17` all have the separator. In `Ann Lee,Bob Ray` only some words do.
    let is_in_some_words = |separator: u8| {
        let is_mixed = |row: &[u8]| row.contains(&separator) && !words(row).all(|word| word.contains(&separator));
        let longer = rows.iter().filter(|(_, row)| words(row).count() > 2);
        2 * longer.clone().filter(|(_, row)| is_mixed(row)).count() > longer.count()
    };
    let in_some_words: Vec<u8> = b",;|".iter().copied().filter(|&separator| is_in_some_words(separator)).collect();
    for &(number, row) in &rows {
        let has_blanks_in_ids = row.contains(&b'\t') && row.contains(&b' ') && !words(row).all(is_number);
        let separates = |&separator: &u8| {
            let joins_numbers = |word: &[u8]| {
                word.contains(&separator)
                    && word.split(|&byte| byte == separator).all(|id| !id.is_empty() && is_number(id))
            };
            let is_in_some = row.contains(&separator) && in_some_words.contains(&separator);
            if has_blanks { is_in_some || words(row).any(joins_numbers) } else { row.contains(&separator) }
        };
        let Some(separator) = has_blanks_in_ids.then_some(b'\t').or(b",;|".iter().copied().find(separates)) else {
            continue;
        };
        let split_at = |separator| vec![Setting::Format(Format::AdjacencyList), Setting::Separator(separator)];
        let doubt = Doubt::new(DoubtKind::Separator, format!("the separator is unclear in {}", show(row)));
        let doubt = doubt.at(number).cure_with(split_at(separator), "splits there alone");
        return Err(doubt.cure_with(split_at(b' '), "splits at blanks alone").into());
    }
    Ok(())
}

fn uncommented(line: &[u8]) -> &[u8] {
    let follows_no_text = |&at: &usize| {
        let mut word = line[..at].iter().rev().take_while(|byte| !byte.is_ascii_whitespace());
        word.all(u8::is_ascii_digit)
    };
    let comment = memchr::memchr_iter(b'#', line).find(follows_no_text);
    line[..comment.unwrap_or(line.len())].trim_ascii()
}

/// Ids are parted by the given separator, or else by blanks.
pub(crate) fn read(mut text: Text, hints: &Hints, intake: &mut Intake) -> Parsed<()> {
    Filter::new(&hints.conditions, &[])?;
    if hints.separator.is_none() {
        refuse_other_separators(text.head()?)?;
    }
    let (mut ids, mut has_rows, mut first_unclear) = (NamedIds::new(intake), false, None);
    text.for_each_line(|number, whole| {
        let line = uncommented(whole);
        has_rows |= !line.is_empty();
        let is_like_a_tag = |word: &[u8]| matches!(word, [b'#', next, ..] if *next != b'#');
        if has_rows && (line.contains(&b'#') || words(whole).find(|word| word[0] == b'#').is_some_and(is_like_a_tag)) {
            first_unclear.get_or_insert(number);
        }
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
    if let Some(line) = first_unclear {
        let cause = "a `#` was read as part of an id within a word, and as a comment at the start of one";
        ids.note(Doubt::new(DoubtKind::Comment, cause).at(line))?;
    }
    ids.finish()
}
