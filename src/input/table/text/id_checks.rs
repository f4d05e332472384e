//! Cells of the ends that seem not to be the ids as they stand, as far as the first rows show.

use std::collections::HashSet;

use super::sample::{Row, mostly};
use crate::ids::spelling::is_integer;
use crate::input::problem::Parsed;
use crate::input::table::hints::Purpose;
use crate::input::table::leading_zeros::Digits;
use crate::input::table::selection::Selection;
use crate::input::table::state::Table;
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// The doubts about the ids in the first rows, or a refusal. They never change how a row is read.
pub(crate) fn all(data: &[Row], selection: &Selection, is_first_part: bool, table: &mut Table) -> Parsed<Vec<Doubt>> {
    let (ends, layout, mut doubts) = (selection.id_columns().collect::<Vec<_>>(), &selection.layout, Vec::new());
    if let (&[source, target], Purpose::Edges) = (&ends[..], table.hints.purpose) {
        if let (None, Some(separator), Some(refusal)) =
            (table.hints.separator, layout.separator, punctuation(data, [source, target]))
        {
            return Err(refusal.found(layout).cure(Setting::Separator(separator), "takes the ids as they are").into());
        }
        if !table.hints.have_ends() {
            let about_lists = lists(data, [source, target]).map_err(|refusal| refusal.found(layout))?;
            doubts.extend(about_lists.or_else(|| minus_one(data, [source, target])));
        }
    }
    if is_first_part && !table.hints.bipartite {
        doubts.extend(padding(data, &ends, table));
    }
    Ok(doubts)
}

/// Ends that still have the punctuation of some other notation on them.
fn punctuation(data: &[Row], ends: [usize; 2]) -> Option<Doubt> {
    let is_usual = |column: usize, test: &dyn Fn(&[u8]) -> bool| {
        let passes = |row: &&Row| row.fields.get(column).is_some_and(|field| !field.quoted && test(&field.text));
        4 * data.iter().filter(passes).count() >= 3 * data.len()
    };
    // An interval such as `(28, 29]` is closed by another bracket than the one that opens it.
    let is_unbalanced = |text: &[u8]| {
        let (opens, closes) = (|byte: &u8| b"([{".contains(byte), |byte: &u8| b")]}".contains(byte));
        (text.first().is_some_and(opens) && !text.iter().any(closes))
            || (text.last().is_some_and(closes) && !text.iter().any(opens))
    };
    // The mark is a part of ids such as `2001:db8::`, which have it inside too.
    let is_punctuated = |text: &[u8]| match text {
        [_, .., mark @ (b';' | b',' | b':')] => {
            !text.iter().rev().skip_while(|&byte| byte == mark).any(|byte| byte == mark)
        }
        _ => false,
    };
    let first = data.first()?;
    let (column, what) = if let Some(&column) = ends.iter().find(|&&column| is_usual(column, &is_unbalanced)) {
        (column, "a bracket")
    } else {
        match ends.map(|column| is_usual(column, &is_punctuated)) {
            [true, false] => (ends[0], "punctuation"),
            [false, true] => (ends[1], "punctuation"),
            _ => return None,
        }
    };
    let cause = format!(
        "ids such as {} have {what} on them, so these rows are no plain table of ids; remove it",
        show(first.text(column))
    );
    Some(Doubt::new(DoubtKind::Id, cause).at(first.line_number()))
}

/// One end that lists several ids in a cell, as a `groupby` leaves them. `Err` if it surely does.
fn lists(data: &[Row], [source, target]: [usize; 2]) -> Result<Option<Doubt>, Box<Doubt>> {
    let is_list = |row: &Row, column: usize| items(row.text(column)).nth(1).is_some();
    for (plain, listing) in [(source, target), (target, source)] {
        let lists: Vec<&Row> = data.iter().filter(|row| is_list(row, listing)).collect();
        if lists.is_empty() || data.iter().any(|row| is_list(row, plain)) {
            continue;
        }
        let mut ids: HashSet<&[u8]> = data.iter().map(|row| row.text(plain)).collect();
        ids.extend(data.iter().filter(|row| !is_list(row, listing)).map(|row| row.text(listing)));
        // `"Paris, France",France` names its own other end, and is no list.
        let has_known_id =
            |row: &Row| items(row.text(listing)).any(|item| item != row.text(plain) && ids.contains(item));
        let is_bracketed = data.iter().all(|row| matches!(row.text(listing), [] | [b'[' | b'{', .., b']' | b'}']));
        let are_integers =
            mostly(data, &[plain], is_integer) && data.iter().all(|row| items(row.text(listing)).all(is_integer));

        let cause =
            format!("cells such as {} seem to list several ids; give each pair a row", show(lists[0].text(listing)));
        let as_they_are = Setting::Columns((source + 1).to_string(), (target + 1).to_string());
        let doubt = Doubt::new(DoubtKind::Id, cause).at(lists[0].line_number());
        let doubt = doubt.cure(as_they_are, "takes each cell for one id");
        let known = lists.iter().filter(|row| has_known_id(row)).count();
        // Cells of one length may be ids of several parts, such as a point's coordinates.
        let length = |row: &Row| items(row.text(listing)).count();
        let differ_in_length = data.iter().any(|row| length(row) != length(lists[0]));
        if known > 1 && differ_in_length && (is_bracketed || are_integers) {
            return Err(Box::new(doubt));
        } else if is_bracketed || are_integers || (known > 1 && 10 * known >= lists.len()) {
            return Ok(Some(doubt));
        }
    }
    Ok(None)
}

/// What a cell would list, if it were a list.
fn items(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(|byte| b",;|[]{}'\"".contains(byte)).map(<[u8]>::trim_ascii).filter(|item| !item.is_empty())
}

/// A -1 among ids that are otherwise not negative, as for "no match", or in a row that marks the end.
fn minus_one(data: &[Row], [source, target]: [usize; 2]) -> Option<Doubt> {
    let is_natural = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
    let is_marked = |row: &Row| row.text(target) == b"-1";
    let is_plain = |row: &Row| is_natural(row.text(source)) && (is_marked(row) || is_natural(row.text(target)));
    let (last, above) = data.split_last()?;
    let marks_the_end = above.len() > 2 && is_marked(last) && last.text(source) == b"-1";
    let is_often = data.iter().filter(|row| is_marked(row)).count() > 1 && is_plain(last);
    let first = data.iter().find(|row| is_marked(row))?;
    let cause = "the id -1 may stand for a missing value; it counts as an id like any other";
    ((marks_the_end || is_often) && above.iter().all(is_plain))
        .then(|| Doubt::new(DoubtKind::Id, cause).at(first.line_number()))
}

/// Ids that have lost their leading zeros in one place: at one of the `ends`, or in the edges or the vertices.
fn padding(data: &[Row], ends: &[usize], table: &mut Table) -> Option<Doubt> {
    let digits = |column: usize| Digits::of(&data.iter().map(|row| row.value(column)).collect::<Vec<_>>());
    let places = match (table.hints.purpose, ends) {
        (Purpose::Edges, &[source, target]) => {
            table.digits = digits(source);
            let value = |row: &Row, end: usize| str::from_utf8(row.text(end)).ok()?.parse::<u64>().ok();
            let sources: HashSet<u64> = data.iter().filter_map(|row| value(row, source)).collect();
            let share_a_number = data.iter().filter_map(|row| value(row, target)).any(|id| sources.contains(&id));
            (share_a_number && table.digits?.contradicts(digits(target)?)).then_some("the two ends")?
        }
        (Purpose::Vertices { .. }, &[column]) => {
            table.digits?.contradicts(digits(column)?).then_some("the vertices and the edges")?
        }
        _ => return None,
    };
    let cause = format!("of {places}, only one has zeros in front of its ids, and `007` is not the same id as `7`");
    Some(Doubt::new(DoubtKind::Id, cause).at(data[0].line_number()))
}
