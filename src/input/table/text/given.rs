//! The separator and the header of delimited text, as far as they are given or fixed.
//!
//! Columns that are given by name settle both: the header is the first row that has all those names,
//! and the separator is the one that makes it so. A fixed pair of names does the same.

use super::exact::ExactLines;
use super::id_checks;
use super::plan::{Planned, TextPlan};
use super::sample::{Row, Sample, is_decoration};
use super::tokenizer::{BLANKS, Dialect, Field, Marker};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::{Lines, words};
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::given::{FIXED_PAIRS, fixed_pair, position};
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::kind;
use crate::input::table::preview::Preview;
use crate::input::table::state::Table;
use crate::input::{Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;

/// The separators that are tried. Blanks come last, as they may also stand beside any other.
const SEPARATORS: [u8; 6] = [b'\t', 0x01, b';', b',', b'|', BLANKS];
/// The lines among which a header is sought.
const MOST_LINES: usize = 100;

/// The top of a table.
pub(crate) struct Settled<'a> {
    pub separator: u8,
    /// The header's line and its names.
    pub header: Option<(u64, Vec<String>)>,
    /// Whether KONECT's banner has fixed all this, with its comments and its ends.
    pub is_konect: bool,
    below: Lines<'a>,
}

impl Settled<'_> {
    /// The separator, unless it is tabs or blanks between names. Tabs may only line the columns up.
    pub fn sure_separator(&self) -> Option<u8> {
        let has_one_name = self.header.as_ref().is_some_and(|(_, names)| names.len() == 1);
        (self.separator > BLANKS || (has_one_name)).then_some(self.separator)
    }
}

/// The plan of a table that leaves nothing to guess.
pub(crate) fn plan(head: Block, partition: &Partition, table: &mut Table, intake: &mut Intake) -> Parsed<Planned> {
    let hints = table.hints.clone();
    let Settled { separator, header, is_konect, below } = settle(head, &hints, partition).map_err(|gap| *gap)?;
    let comments = hints.comments.clone().or(is_konect.then(|| "%".into()));
    let body = Block { bytes: below.rest, line: below.line, ..head };
    let sample = Sample::new(body, Dialect { separator, comments: comments.as_deref() });
    let (header_line, names) = match (header, sample.rows.first()) {
        (Some((line, names)), _) => (Some(line), names),
        (None, Some(row)) => (None, vec![String::new(); row.fields.len()]),
        (None, None) => (None, vec![String::new(); first_record(below.clone(), separator).len().max(2)]),
    };

    let cells = |column: usize| Ok(sample.rows.iter().map(|row| row.value(column).to_vec()).collect());
    let layout = Layout {
        separator: Some(separator),
        header: header_line.is_some(),
        columns: names.clone(),
        ..Layout::default()
    };
    let mut preview = Preview::new(layout, partition, &cells);
    (preview.line, preview.has_fixed_ends) = (header_line.or(sample.rows.first().map(Row::line_number)), is_konect);
    let is_first_part = table.settled.is_none();
    let mut selection = table.select(&preview, intake)?;

    let mut plan =
        TextPlan::new(separator, comments.clone(), names.iter().map(|name| Vec::from(&**name)).collect(), names.len());
    (plan.header_line, plan.start) = (header_line, (head.bytes.len() - below.rest.len(), below.line));
    plan.names.retain(|name| !name.is_empty());
    plan.find_kind_of_ids(&sample.rows, &mut selection, table);
    plan.names.extend(FIXED_PAIRS.into_iter().flatten().map(Vec::from));
    for doubt in id_checks::all(&sample.rows, &selection, is_first_part, table)? {
        intake.note(doubt)?;
    }
    let referee =
        ExactLines { takes_every_row: comments.as_deref() == Some(""), has_given_comments: comments.is_some() };
    Ok(Planned { plan, selection, referee: Box::new(referee) })
}

/// The top of the table, or what keeps it from being settled.
pub(crate) fn settle<'a>(head: Block<'a>, hints: &Hints, partition: &Partition) -> Result<Settled<'a>, Box<Doubt>> {
    let (body, declared) = without_declared_separator(head);
    let separator = hints.separator.or(declared);
    let mut wanted = hints.end_names();
    wanted.retain(|name| !partition.iter().any(|(column, _)| column == name));
    let is_the_header = |names: &[String]| match wanted[..] {
        [] => fixed_pair(names, hints.purpose).is_some(),
        _ => wanted.iter().all(|name| position(names, name).is_some()),
    };
    let may_have_names = !wanted.is_empty() || hints.header != Some(false);
    if let Some(settled) = may_have_names.then(|| find_header(body, separator, hints, is_the_header)).flatten() {
        refuse_rows_above(body, &settled, hints)?;
        return Ok(settled);
    }

    let is_konect = hints.purpose == Purpose::Edges && !hints.describe_text() && konect_kind(head).is_some();
    let cause = match (separator, hints.header) {
        _ if !wanted.is_empty() => {
            format!("no row has the names {}", wanted.iter().map(show).collect::<Vec<_>>().join(" and "))
        }
        _ if is_konect => return Ok(Settled { separator: BLANKS, header: None, is_konect, below: body.lines() }),
        (Some(separator), Some(false)) => {
            return Ok(Settled { separator, header: None, is_konect, below: body.lines() });
        }
        (Some(separator), Some(true)) => return header_on_top(body, separator, hints),
        _ if hints.have_ends() && !hints.ends_are_default => {
            "guessing is off, and columns that are given by number need the separator and the header too".into()
        }
        _ => "guessing is off, and neither a setting nor the header says which columns hold the ids".into(),
    };
    Err(Box::new(Doubt::new(DoubtKind::Setting, cause)))
}

/// The first row that `is_the_header`, or else the last such comment above the rows. One that has as
/// many fields as the row below it goes before one that has not, which may be a sentence.
fn find_header<'a>(
    body: Block<'a>,
    given: Option<u8>,
    hints: &Hints,
    is_the_header: impl Fn(&[String]) -> bool,
) -> Option<Settled<'a>> {
    let (mut rows, mut comments, mut lines) = (Vec::new(), Vec::new(), body.lines());
    while let (start, Some((_, line)), true) = (lines.clone(), lines.next(), rows.len() < MOST_LINES) {
        if is_marked(line, hints) {
            comments.extend(rows.is_empty().then_some(start));
        } else if !line.trim_ascii().is_empty() && hints.header != Some(false) {
            rows.push(start);
        } else if !line.trim_ascii().is_empty() {
            break;
        }
    }
    let mut uneven = None;
    for start in rows.into_iter().chain(comments.into_iter().rev().take(MOST_LINES)) {
        for separator in given.map_or(SEPARATORS.to_vec(), |given| vec![given]) {
            let (mut below, mut fields) = (start.clone(), Vec::new());
            if (Dialect { separator, comments: None }).split(&mut below, &mut fields).is_err() {
                continue;
            }
            let has_a_lone_marker =
                separator == BLANKS && fields.first().is_some_and(|field| matches!(&*field.text, b"#" | b"%"));
            let names: Vec<String> =
                fields.iter().skip(has_a_lone_marker.into()).map(|field| to_utf8(&field.text).into()).collect();
            if !is_the_header(&names) {
                continue;
            }
            let is_even =
                rows_below(below.clone(), separator, hints).next().is_none_or(|(_, row)| row.len() == names.len());
            let settled = Settled { separator, header: Some((start.line, names)), is_konect: false, below };
            if is_even {
                return Some(settled);
            }
            uneven.get_or_insert(settled);
        }
    }
    uneven
}

/// Sorting a file, or joining two, can leave rows above the header. So a line there that has the form
/// of the rows below is not taken for a title, unless the user has said that there is a header.
fn refuse_rows_above(body: Block, settled: &Settled, hints: &Hints) -> Result<(), Box<Doubt>> {
    let Some((header_line, names)) = settled.header.as_ref().filter(|_| hints.header.is_none()) else { return Ok(()) };
    // Whether the line holds prose, and what kind of thing each field is.
    let form = |(line, fields): &(Lines, Vec<Field>)| {
        let has_a_blank = line.clone().next().is_some_and(|(_, text)| text.trim_ascii().contains(&b' '));
        let kinds: Vec<_> =
            fields.iter().map(|field| (field.text.is_empty(), kind::number(&field.text).is_some())).collect();
        (has_a_blank, kinds)
    };
    let forms: Vec<_> =
        rows_below(settled.below.clone(), settled.separator, hints).take(MOST_LINES).map(|row| form(&row)).collect();
    for row in rows_below(body.lines(), settled.separator, hints).take_while(|(start, _)| start.line < *header_line) {
        let (has_a_blank, kinds) = form(&row);
        let is_filled = kinds.iter().all(|&(is_empty, _)| !is_empty);
        let has_a_number = kinds.iter().any(|&(_, is_number)| is_number);
        let is_plain = is_filled && !has_a_blank && (has_a_number || forms.is_empty());
        if row.1.len() == names.len() && (is_plain || forms.contains(&(has_a_blank, kinds))) {
            let cause = format!("this line lies above the header in line {header_line}, but has the form of a row");
            let doubt = Doubt::new(DoubtKind::Header, cause).at(row.0.line);
            return Err(Box::new(doubt.cure(Setting::Header(true), "skips all lines above the header")));
        }
    }
    Ok(())
}

/// The header that the user has announced is the first line that is neither blank nor a given comment.
fn header_on_top<'a>(body: Block<'a>, separator: u8, hints: &Hints) -> Result<Settled<'a>, Box<Doubt>> {
    let mut below = body.lines();
    while let Some((number, line)) = below.clone().next() {
        if is_marked(line, hints) && hints.comments.is_none() {
            let doubt =
                Doubt::new(DoubtKind::Header, format!("{} may be the header or a comment", show(line))).at(number);
            let doubt = doubt.cure(Setting::Comments("#%".into()), "skips all lines that start so");
            return Err(Box::new(doubt.cure(Setting::Comments(String::new()), "takes it for the header")));
        }
        if !is_marked(line, hints) && !line.trim_ascii().is_empty() {
            let mut fields = Vec::new();
            let split = Dialect { separator, comments: None }.split(&mut below, &mut fields);
            split.map_err(|why| Doubt::new(DoubtKind::Damage, why.cause()).at(number))?;
            let names = fields.iter().map(|field| to_utf8(&field.text).into()).collect();
            return Ok(Settled { separator, header: Some((number, names)), is_konect: false, below });
        }
        below.next();
    }
    Ok(Settled { separator, header: None, is_konect: false, below })
}

fn is_marked(line: &[u8], hints: &Hints) -> bool {
    Dialect { separator: BLANKS, comments: hints.comments.as_deref() }.marker(line) != Marker::None
}

fn first_record(mut lines: Lines<'_>, separator: u8) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    if (Dialect { separator, comments: None }).split(&mut lines, &mut fields).is_err() {
        fields.clear();
    }
    fields
}

/// The lines from here on that are plainly rows, each with its fields.
fn rows_below<'a>(
    mut lines: Lines<'a>,
    separator: u8,
    hints: &Hints,
) -> impl Iterator<Item = (Lines<'a>, Vec<Field<'a>>)> {
    let all = std::iter::from_fn(move || Some((lines.clone(), lines.next()?.1)));
    let plain = all.filter(|(_, line)| !is_marked(line, hints) && !is_decoration(line));
    let split = plain.map(move |(start, _)| (start.clone(), first_record(start, separator)));
    split.filter(|(_, fields)| fields.iter().any(|field| !field.text.is_empty()))
}

/// Excel reads and writes the separator on a first line of its own.
pub(crate) fn without_declared_separator(head: Block) -> (Block, Option<u8>) {
    let mut lines = head.lines();
    match lines.next() {
        Some((_, &[b's', b'e', b'p', b'=', separator])) => {
            (Block { bytes: lines.rest, line: lines.line, ..head }, Some(separator))
        }
        _ => (head, None),
    }
}

/// The second word of KONECT's first comment, which says what kind of graph follows, with its line.
pub(crate) fn konect_kind(head: Block<'_>) -> Option<(u64, &[u8])> {
    let comments =
        head.lines().take_while(|(_, line)| matches!(line.trim_ascii_start().first(), None | Some(b'%' | b'#')));
    comments.filter(|(_, line)| line.starts_with(b"%")).find_map(|(number, line)| {
        let mut words = words(&line[1..]);
        let kind = words.next().filter(|kind| matches!(*kind, b"sym" | b"asym" | b"bip"))?;
        (kind == b"bip" || words.count() <= 1).then_some((number, kind))
    })
}
