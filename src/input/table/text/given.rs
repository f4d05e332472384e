//! The separator and the header of delimited text, as far as they are given or fixed.
//!
//! Columns that are given by name settle both: the header is the first row that has all those names,
//! and the separator is the one that makes it so. A fixed pair of names does the same.

use super::exact::ExactLines;
use super::id_checks;
use super::named_header::{EndsAmong, HeaderSearch, MOST_LINES, NamedHeader, first_record, is_marked, rows_from};
use super::plan::{Planned, TextPlan};
use super::sample::{Row, Sample};
use super::tokenizer::{BLANKS, Dialect};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::{Lines, words};
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::given::{FIXED_PAIRS, fixed_pair, position};
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::preview::{Preview, SAMPLE_ROWS};
use crate::input::table::state::Table;
use crate::input::{Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;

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
    /// The separator, unless it is blanks, or tabs that may only line the columns up.
    pub fn sure_separator(&self, hints: &Hints) -> Option<u8> {
        let width = self.header.as_ref().map_or(0, |(_, names)| names.len());
        let is_even =
            || rows_from(self.below.clone(), self.separator, hints).take(SAMPLE_ROWS).all(|row| row.len() == width);
        (self.separator > BLANKS || (self.separator != BLANKS && is_even())).then_some(self.separator)
    }
}

/// The plan of a table that leaves nothing to guess.
pub(crate) fn plan(head: Block, partition: &Partition, table: &mut Table, intake: &mut Intake) -> Parsed<Planned> {
    let hints = table.hints.clone();
    let Settled { separator, header, is_konect, below } = settle(head, &hints, partition, true).map_err(|gap| *gap)?;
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
    plan.seeks_names_at_the_ends = true;
    if hints.purpose != Purpose::Records {
        plan.names.extend(FIXED_PAIRS.into_iter().flatten().map(Vec::from));
    }
    for doubt in id_checks::all(&sample.rows, &selection, is_first_part, table)? {
        intake.note(doubt)?;
    }
    let referee =
        ExactLines { takes_every_row: comments.as_deref() == Some(""), has_given_comments: comments.is_some() };
    Ok(Planned { plan, selection, referee: Box::new(referee) })
}

/// The top of the table, or what keeps it from being settled. It `is_exact` unless a guess may follow.
pub(crate) fn settle<'a>(
    head: Block<'a>,
    hints: &Hints,
    partition: &Partition,
    is_exact: bool,
) -> Result<Settled<'a>, Box<Doubt>> {
    let (body, declared) = without_declared_separator(head);
    let separator = hints.separator.or(declared);
    let mut wanted = hints.end_names();
    wanted.retain(|name| !partition.iter().any(|(column, _)| column == name));
    let ends_among = |names: &[String]| match wanted[..] {
        [] => fixed_pair(names, hints.purpose).map(Vec::from),
        _ => wanted.iter().map(|name| position(names, name)).collect(),
    };
    // Columns that are given by number say nothing of titles, so the header can then only be the first row.
    let are_numbered = wanted.is_empty() && hints.have_ends() && !hints.ends_are_default;
    let search =
        HeaderSearch { separator, hints, ends_among: &ends_among, rows: if are_numbered { 1 } else { MOST_LINES } };
    let is_said = hints.header == Some(false) || (are_numbered && hints.header.is_some() && separator.is_some());
    if let Some(header) = if wanted.is_empty() && is_said { None } else { search.find(body)? } {
        if wanted.is_empty() || hints.header != Some(true) {
            header.refuse_rows_above(body, hints, is_exact)?;
        }
        let NamedHeader { separator, line, names, below, .. } = header;
        return Ok(Settled { separator, header: Some((line, names)), is_konect: false, below });
    }

    let is_konect = hints.purpose == Purpose::Edges && !hints.describe_text() && konect_kind(head).is_some();
    let cause = match (separator, hints.header) {
        _ if !wanted.is_empty() => {
            if let Some(refusal) = unknown_column(body, &wanted, &search).filter(|_| hints.purpose == Purpose::Records)
            {
                return Err(Box::new(refusal));
            }
            format!("no row has the names {}", wanted.iter().map(show).collect::<Vec<_>>().join(" and "))
        }
        _ if is_konect => return Ok(Settled { separator: BLANKS, header: None, is_konect, below: body.lines() }),
        (Some(separator), Some(false)) => {
            return Ok(Settled { separator, header: None, is_konect, below: body.lines() });
        }
        (Some(separator), Some(true)) => return header_on_top(body, separator, hints),
        _ if hints.purpose == Purpose::Records => {
            "keys that are given by number need the separator and the header too".into()
        }
        _ if hints.have_ends() && !hints.ends_are_default => {
            "guessing is off, and columns that are given by number need the separator and the header too".into()
        }
        _ => "guessing is off, and neither a setting nor the header says which columns hold the ids".into(),
    };
    Err(Box::new(Doubt::new(DoubtKind::Setting, cause)))
}

/// The refusal that lists the columns, where no row has all `wanted` names. The header is then taken to be the first
/// row that has any, or else the first that has several fields.
fn unknown_column(body: Block, wanted: &[&str], search: &HeaderSearch) -> Option<Doubt> {
    let has_any = |names: &[String]| wanted.iter().find_map(|name| position(names, name)).map(|column| vec![column]);
    let is_split = |names: &[String]| (names.len() > 1).then(Vec::new);
    let find = |ends_among: &EndsAmong, rows| HeaderSearch { ends_among, rows, ..*search }.find(body).ok().flatten();
    let header =
        find(&has_any, MOST_LINES).or_else(|| find(&is_split, 1)).or_else(|| find(&|_| Some(Vec::new()), 1))?;
    let unknown = wanted.iter().find(|name| position(&header.names, name).is_none())?;
    let layout = Layout { separator: Some(header.separator), header: true, columns: header.names, ..Layout::default() };
    Some(Doubt::new(DoubtKind::Setting, format!("no column is named {}", show(unknown))).at(header.line).found(&layout))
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
