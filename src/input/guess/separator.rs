//! Finding the separator. Each stage narrows a list of candidates, and a tie is a refusal.

use std::collections::HashSet;

use super::column::Column;
use super::names;
use crate::ids::spelling::is_integer;
use crate::input::bytes::blocks::Block;
use crate::input::layout::separator_name;
use crate::input::table::hints::Hints;
use crate::input::table::text::sample::{Row, Sample, commonest, mostly};
use crate::input::table::text::tokenizer::{BLANKS, Dialect};
use crate::input::{Doubt, DoubtKind, Setting};

/// Of separators that split equally well, the earlier leads: the later are likelier inside a field.
const PUNCTUATION: [u8; 5] = [b'\t', 0x01, b';', b',', b'|'];

/// The sample by the separator that was found, and any doubt that remains.
pub(super) type Found<'a> = (Sample<'a>, Option<Doubt>);

pub(super) fn find<'a>(head: Block<'a>, comments: Option<&str>, extension: &str) -> Result<Found<'a>, Box<Doubt>> {
    let split_by = |separator| Sample::new(head, Dialect { separator, comments });
    let blanks = split_by(BLANKS);
    if ends_in_a_dictionary(&blanks) {
        return Ok((blanks, None));
    }
    let present = PUNCTUATION.into_iter().filter(|&separator| memchr::memchr(separator, head.bytes).is_some());
    let mut candidates: Vec<Sample> = present.map(split_by).filter(splits_the_rows).collect();
    if extension == "tsv"
        && candidates
            .first()
            .is_some_and(|first| first.separator == b'\t' && is_even(first) && !lies_between_integers(first, &blanks))
    {
        return Ok((candidates.swap_remove(0), None));
    }
    let doubt = candidates.first().filter(|first| tabs_only_align(first, &blanks)).and_then(doubt_about_doubled_tabs);
    candidates.retain(|candidate| !tabs_only_align(candidate, &blanks));
    candidates.retain(|candidate| !lies_between_integers(candidate, &blanks) && !lies_inside_ids(candidate, &blanks));
    keep_best(&mut candidates, |candidate| candidate.rows.iter().any(|row| row.filled() > 1));
    keep_best(&mut candidates, even_rows);
    keep_best(&mut candidates, |candidate| integer_rows(&candidate.rows));
    keep_best(&mut candidates, |candidate| !is_a_comma_of_prose(candidate));
    if candidates.is_empty() {
        return Ok((blanks, doubt));
    }
    let leader = candidates.remove(0);
    if leader.separator < BLANKS {
        // No one puts a tab or a control character inside a field.
        return Ok((leader, None));
    }
    candidates.extend(is_regular(&blanks).then_some(blanks));
    settle_tie(leader, candidates)
}

/// A list of vertices has one column, whatever punctuation its ids hold. Tabs then leave its lines whole.
pub(super) fn find_for_vertices<'a>(head: Block<'a>, extension: &str, hints: &Hints) -> Result<Found<'a>, Box<Doubt>> {
    let comments = hints.comments.as_deref();
    let (lines, found) = (Sample::new(head, Dialect { separator: b'\t', comments }), find(head, comments, extension));
    let is_list = match &found {
        _ if hints.ends[0].len() > 1 => false,
        Ok((split, _)) if split.width == 0 => !mostly(&split.rows, &[0], is_integer),
        Ok((split, _)) => is_split_inside_ids(split, hints),
        Err(_) => lines.rows.iter().any(|row| hints.edge_ids.has(row.line())),
    };
    if is_list { Ok((lines, None)) } else { found }
}

/// The edges' ids show whether the lines are ids or their fields are. Failing that, the first row does.
fn is_split_inside_ids(split: &Sample, hints: &Hints) -> bool {
    let (edge_ids, parted) = (&hints.edge_ids, || split.rows.iter().filter(|row| row.fields.len() > 1));
    if parted().any(|row| edge_ids.has(row.line().trim_ascii())) {
        return true;
    }
    let (first, below) = (split.rows[0].names(), &split.rows[1..]);
    let is_a_heading = |name: &String| hints.end_names().contains(&&**name) || names::heads_vertices(name);
    let is_a_header = |row: &Row| row.names().iter().any(is_a_heading);
    if first.len() == 1 && is_a_heading(&first[0]) && !below.first().is_some_and(is_a_header) {
        return true;
    }
    let has_known_field = parted().any(|row| row.texts().any(|field| edge_ids.has(field)));
    if has_known_field || (first.len() > 1 && first.iter().any(is_a_heading)) {
        return false;
    }
    let is_prose = |row: &Row| split.separator == BLANKS || row.line().windows(2).any(|pair| pair == b", ");
    let are_names = below.iter().all(is_prose) && !mostly(below, &[0], is_integer) && !hints.have_ends();
    edge_ids.holds(split.separator) || (are_names && hints.graphs_separator != Some(split.separator))
}

fn keep_best<T: Ord>(candidates: &mut Vec<Sample>, merit: impl Fn(&Sample) -> T) {
    let best = candidates.iter().map(&merit).max();
    candidates.retain(|candidate| Some(merit(candidate)) == best);
}

/// NetworkX writes an edge's attributes as a dictionary, commas and all.
fn ends_in_a_dictionary(blanks: &Sample) -> bool {
    let is_plain =
        |row: &Row| !row.line().iter().take_while(|&&byte| byte != b'{').any(|byte| PUNCTUATION.contains(byte));
    blanks.rows.last().is_some_and(|row| row.text(2).starts_with(b"{") && is_plain(row))
}

fn split_rows(sample: &Sample) -> usize {
    sample.rows.iter().filter(|row| row.fields.len() > 1).count()
}

/// Whether it splits the table, and not only a title above it.
fn splits_the_rows(sample: &Sample) -> bool {
    let (split, rows) = (split_rows(sample), sample.rows.len());
    (sample.rows.last().is_some_and(|row| row.fields.len() > 1) || 2 * split > rows) && 4 * split >= rows
}

/// The rows of the usual width, with or without any empty fields at their ends.
fn even_rows(sample: &Sample) -> usize {
    let trimmed = |row: &Row| row.fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1);
    sample.even_rows.max(commonest(sample.rows.iter().map(trimmed).filter(|&width| width > 1)).1)
}

fn is_even(sample: &Sample) -> bool {
    even_rows(sample) == sample.rows.len()
}

/// Whether all rows below any one-word titles have the same width.
fn is_regular(sample: &Sample) -> bool {
    let below_titles = sample.rows.iter().skip_while(|row| row.fields.len() == 1).count();
    below_titles > sample.rows.len() / 2 && sample.even_rows == below_titles
}

fn integer_rows(rows: &[Row]) -> usize {
    rows.iter().filter(|row| is_integer(row.text(0)) && is_integer(row.text(1))).count()
}

/// Whether tabs only line the columns up, or some rows have spaces in their place.
fn tabs_only_align(candidate: &Sample, blanks: &Sample) -> bool {
    candidate.separator == b'\t' && is_regular(blanks) && !is_even(candidate)
}

fn doubt_about_doubled_tabs(tabs: &Sample) -> Option<Doubt> {
    let row = tabs.rows.iter().find(|row| row.line().trim_ascii().windows(2).any(|pair| pair == b"\t\t"))?;
    let doubt = Doubt::new(DoubtKind::Separator, "two tabs in a row were read as one").at(row.line_number());
    Some(
        doubt
            .cure(Setting::Separator(b'\t'), "reads an empty field between them")
            .cure(Setting::Separator(BLANKS), "keeps this reading"),
    )
}

/// As the comma does in `1 2 0,5`: blanks give integers, and the candidate leaves some in one end.
/// Ids such as phone numbers have blanks in both ends, or a header that has none.
fn lies_between_integers(candidate: &Sample, blanks: &Sample) -> bool {
    let has_blank = |row: &Row, column| row.text(column).iter().any(|&byte| matches!(byte, b' ' | b'\t'));
    let lopsided = candidate.rows.iter().filter(|row| has_blank(row, 0) != has_blank(row, 1)).count();
    let has_header =
        candidate.rows.first().is_some_and(|row| row.fields.len() > 1 && !has_blank(row, 0) && !has_blank(row, 1));
    !has_header && 2 * integer_rows(&blanks.rows).min(lopsided) > candidate.rows.len()
}

/// As the comma does in the rows `a b` and `c d,e`, or in `a "b,c"`.
fn lies_inside_ids(candidate: &Sample, blanks: &Sample) -> bool {
    let is_whole = |row: &Row| row.fields.len() < 2;
    let opens_quote = |text: &[u8]| {
        text.windows(2).any(|pair| pair == b" \"") && text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
    };
    let mut unquoted = candidate.rows.iter().flat_map(|row| &row.fields).filter(|field| !field.quoted);
    is_regular(blanks)
        && (2 * split_rows(candidate) < candidate.rows.len()
            || candidate.rows.iter().skip_while(|row| is_whole(row)).any(is_whole)
            || unquoted.any(|field| opens_quote(&field.text)))
}

/// Whether it is a comma that a space always follows, as in `Lee, Ann`.
fn is_a_comma_of_prose(candidate: &Sample) -> bool {
    let is_prose = |row: &Row| row.line().windows(2).all(|pair| pair[0] != b',' || pair[1] == b' ');
    candidate.separator == b',' && candidate.rows.iter().all(is_prose)
}

/// The leader stands unless a rival that is just as even makes better ends of the first two fields.
fn settle_tie<'a>(leader: Sample<'a>, rivals: Vec<Sample<'a>>) -> Result<Found<'a>, Box<Doubt>> {
    let mut doubt = None;
    for rival in rivals {
        let is_lopsided = !is_balanced(&leader, &rival);
        if !is_lopsided || shares_ids(&leader) || !could_be_ends(&rival) {
            continue;
        }
        let is_punctuation = rival.separator != BLANKS;
        let (is_rival_balanced, rival_shares) = (is_balanced(&rival, &leader), shares_ids(&rival));
        let [ours, theirs] = [&leader, &rival].map(|sample| separator_name(sample.separator));
        let tie = |cause: String| {
            let doubt = Doubt::new(DoubtKind::Separator, cause).at(leader.rows.first().map(Row::line_number));
            doubt
                .cure(Setting::Separator(rival.separator), "splits there")
                .cure(Setting::Separator(leader.separator), "splits there")
        };
        if is_rival_balanced && rival_shares && is_punctuation {
            return Ok((rival, None));
        } else if rival_shares || (is_rival_balanced && is_punctuation) {
            return Err(Box::new(tie(format!(
                "{ours} and {theirs} split the rows equally well, and give different graphs"
            ))));
        } else if is_rival_balanced || is_punctuation {
            doubt = Some(tie(format!("the rows were split at {ours}, though {theirs} would split them as evenly")));
        }
    }
    Ok((leader, doubt))
}

/// Whether in most rows the two ends hold the `other`'s separator equally often, as ids of one kind do.
fn is_balanced(sample: &Sample, other: &Sample) -> bool {
    let dialect = Dialect { separator: other.separator, comments: None };
    let count = |row: &Row, column: usize| match row.fields.get(column) {
        Some(field) if !field.quoted => field.text.iter().filter(|&&byte| dialect.separates(byte)).count(),
        _ => 0,
    };
    2 * sample.rows.iter().filter(|row| count(row, 0) == count(row, 1)).count() > sample.rows.len()
}

fn shares_ids(sample: &Sample) -> bool {
    let sources: HashSet<&[u8]> = sample.rows.iter().map(|row| row.value(0)).collect();
    sample.rows.iter().any(|row| !row.value(1).is_empty() && sources.contains(row.value(1)))
}

fn could_be_ends(sample: &Sample) -> bool {
    (0..2).all(|column| {
        let column = Column::new(&sample.rows.iter().map(|row| row.value(column)).collect::<Vec<_>>());
        column.objection().is_none() && (column.suspicion().is_none() || column.is_running())
    })
}
