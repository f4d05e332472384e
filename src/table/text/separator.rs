//! Finding the separator that splits an edge list's first rows best.

use super::Hints;
use super::record::{BLANKS, Field};
use super::sample::{self, Row, usual_width};
use crate::ids::list::is_integer;
use crate::source::text::Block;

/// Of separators that split equally well, the earlier wins: the later are likelier inside a field.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];

pub(super) fn find(head: Block, hints: &Hints, notes: &mut Vec<String>) -> u8 {
    let by_blanks = sample::rows(head, BLANKS, hints);
    let by_blanks = sample::plain(&by_blanks);
    // NetworkX writes an edge's attributes as a dictionary, commas and all.
    let has_dictionary = |row: &&Row| {
        row.text(2).starts_with(b"{")
            && !row.line().iter().take_while(|&&byte| byte != b'{').any(|byte| SEPARATORS.contains(byte))
    };
    if by_blanks.last().is_some_and(has_dictionary) {
        return BLANKS;
    }
    let below_titles: Vec<_> = by_blanks.iter().copied().skip_while(|row| row.fields.len() == 1).collect();
    let blanks_are_regular =
        below_titles.len() > by_blanks.len() / 2 && usual_width(&below_titles).1 == below_titles.len();

    let mut best = (BLANKS, (0, 0));
    for separator in SEPARATORS {
        let rows = sample::rows(head, separator, hints);
        let rows = sample::plain(&rows);
        let (regular, split) = (usual_width(&rows).1, rows.iter().filter(|row| row.fields.len() > 1).count());
        // A title may have a comma where the rows below have none.
        let reaches_the_end = rows.last().is_some_and(|row| row.fields.len() > 1) || 2 * split > rows.len();
        if !reaches_the_end || 4 * split < rows.len() || cuts_a_weight(&rows, &by_blanks) {
            continue;
        }
        if blanks_are_regular && separator == b'\t' && regular < rows.len() {
            // Tabs line the columns up, or some rows have spaces.
            let gap = rows.iter().find(|row| row.line().trim_ascii().windows(2).any(|pair| pair == b"\t\t"));
            notes.extend(gap.map(|row| {
                format!(
                    "the tabs in line {} were read as one; with --separator tab they hold an empty field",
                    row.start.line
                )
            }));
            continue;
        }
        let score = (regular, integer_rows(&rows));
        if score > best.1 && !(blanks_are_regular && cuts_an_id(&rows, split)) {
            best = (separator, score);
        }
    }
    best.0
}

fn integer_rows(rows: &[&Row]) -> usize {
    rows.iter().filter(|row| (0..2).all(|column| is_integer(row.text(column)))).count()
}

/// As the comma does in `1 2 0,5`: blanks give integers, and the separator leaves some in one end.
/// Ids such as phone numbers have blanks in both ends, or a header that has none.
fn cuts_a_weight(rows: &[&Row], by_blanks: &[&Row]) -> bool {
    let has_blank = |row: &Row, column| row.text(column).iter().any(|&byte| matches!(byte, b' ' | b'\t'));
    let lopsided = |row: &&&Row| has_blank(row, 0) != has_blank(row, 1);
    let has_header = rows.first().is_some_and(|row| row.fields.len() > 1 && !has_blank(row, 0) && !has_blank(row, 1));
    !has_header && 2 * integer_rows(by_blanks).min(rows.iter().filter(lopsided).count()) > rows.len()
}

/// As the comma does in the rows `a b` and `c d,e`, or in `a "b,c"`. It has `split` so many rows.
fn cuts_an_id(rows: &[&Row], split: usize) -> bool {
    let is_whole = |row: &&Row| row.fields.len() < 2;
    let opens_quote = |Field { text, quoted }: &Field| {
        !quoted
            && text.windows(2).any(|pair| pair == b" \"")
            && text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
    };
    2 * split < rows.len()
        || rows.iter().copied().skip_while(is_whole).any(|row| is_whole(&row))
        || rows.iter().flat_map(|row| &row.fields).any(opens_quote)
}
