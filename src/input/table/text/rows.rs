//! Reading a block of rows by a plan. A line that is not plainly a row goes to the plan's referee.

use super::fast;
use super::fields::Fields;
use super::plan::{Line, Planned, is_total};
use super::sample::is_decoration;
use super::tally::{Oddity, Tally};
use super::tokenizer::{BLANKS, Field, Marker};
use crate::graph::scored_edge::Measure;
use crate::ids::batch::Batch;
use crate::ids::spelling::is_integer;
use crate::input::assumption::Skip;
use crate::input::bytes::blocks::Block;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::selection::Picked;
use crate::input::table::wanted::{Whole, split_ending};
use crate::input::{Doubt, DoubtKind};

pub(super) struct Parser<'p> {
    planned: &'p Planned,
    /// The columns that hold ids or keys.
    ends: Vec<usize>,
    /// The fields that a row needs to have all its ends.
    needed: usize,
    pub fast_path: Option<FastPath>,
}

#[derive(Clone, Copy)]
pub(super) enum FastPath {
    Integers,
    /// The same, with a score in this later column.
    ScoredIntegers(usize, Measure),
    /// The ends are in these columns.
    Words([usize; 2]),
}

/// After the path for words has taken no row, it rests for so many. Each such try splits a row in vain.
const ROWS_OF_REST: u32 = 16;

impl<'p> Parser<'p> {
    pub fn new(planned: &'p Planned) -> Self {
        let Planned { plan, selection, .. } = planned;
        let ends: Vec<usize> = selection.linking_columns().collect();
        let comments_start_like_ids =
            plan.comments.as_ref().is_some_and(|markers| markers.contains(|c: char| c.is_numeric() || c == '-'));
        let scored = selection.plain_scored_ends().filter(|&(_, column, _)| (2..plan.width).contains(&column));
        let starts_with_integers =
            matches!(selection.plain_ends().or(scored.map(|(ends, ..)| ends)), Some([0, 1] | [1, 0]))
                && plan.separator != b'-'
                && !comments_start_like_ids
                && !plan.names.iter().take(2).any(|name| is_integer(name));
        let fast_path = match selection.plain_ends() {
            _ if plan.usual_width != plan.width => None,
            _ if plan.integers => starts_with_integers.then_some(match scored {
                Some((_, column, measure)) => FastPath::ScoredIntegers(column, measure),
                None => FastPath::Integers,
            }),
            ends => ends.filter(|ends| ends.iter().all(|&end| end < plan.width)).map(FastPath::Words),
        };
        Self { planned, needed: ends.iter().max().map_or(0, |last| last + 1), ends, fast_path }
    }

    /// The batch of a block's rows, and what they have shown.
    pub fn parse(&self, block: Block) -> Parsed<(Batch, Tally)> {
        let Planned { plan, selection, .. } = self.planned;
        let (mut lines, mut fields, mut tally) = (block.lines(), Vec::new(), Tally::default());
        let mut picked = Picked::new(block.line, block.bytes.len() / 12);
        // In a block of ASCII with no NUL, no id needs a look at its bytes.
        let is_ascii = (!plan.integers || !selection.keys.is_empty())
            && block.bytes.is_ascii()
            && memchr::memchr(0, block.bytes).is_none();
        let open_line = block.open_last_line().map(|(number, _)| number);
        let (mut rows_up_to_the_first, mut resting) = (0, 0);
        while !lines.rest.is_empty() {
            tally.rows += match self.fast_path.filter(|_| lines.line > plan.first_row) {
                Some(FastPath::Integers) => fast::take_rows(&mut lines, plan.dialect(), plan.width, &mut picked.batch),
                Some(FastPath::ScoredIntegers(column, measure)) => {
                    fast::take_scored_rows(&mut lines, plan, (column, measure), &mut picked.batch)
                }
                Some(FastPath::Words(ends)) if is_ascii && resting == 0 => {
                    let rows = fast::take_rows_of_words(&mut lines, plan, ends, &mut picked.batch);
                    resting = if rows == 0 { ROWS_OF_REST } else { 0 };
                    rows
                }
                _ => {
                    resting = resting.saturating_sub(1);
                    0
                }
            };
            if lines.rest.is_empty() {
                break;
            }
            let (line, start, text) = (lines.line, lines.clone(), lines.rest);
            let mut next = Line { plan, selection, start, rest: &mut lines, fields: &mut fields, tally: &mut tally };
            if let Some(skip) = self.take_line(&mut next)? {
                tally.skipped.count(skip);
                continue;
            }
            tally.rows += 1;
            if fields.get(plan.width.max(1) - 1).is_none_or(|last| last.text.is_empty()) {
                tally.short_rows += 1;
                tally.cut_line =
                    open_line.filter(|&open| open == line && fields.len() == self.needed && self.needed < plan.width);
            }
            if selection.wants_whole_rows() {
                self.keep_whole(&text[..text.len() - lines.rest.len()], &fields, line, &mut picked.block.whole)?;
            }
            let mut row = Fields { fields: &fields, plan, is_ascii, line, tally: &mut tally };
            let refusal = |cause| Doubt::new(DoubtKind::Id, cause).at(line).found(&selection.layout);
            selection.pick(&mut row, &mut picked).map_err(refusal)?;
            if line <= plan.first_row {
                rows_up_to_the_first = picked.batch.len();
            }
        }
        tally.open_line = open_line;
        (tally.gaps, tally.largest) = (picked.gaps, picked.batch.largest_from(rows_up_to_the_first));
        Ok((selection.finish(picked)?, tally))
    }

    /// Keeps a row as it stands, but with just the table's number of fields, so that a cell after it is in its column.
    fn keep_whole(&self, text: &[u8], fields: &[Field], line: u64, whole: &mut Whole) -> Parsed<()> {
        let Planned { plan, selection, .. } = self.planned;
        let (width, (mut row, ending)) =
            (selection.layout.columns.len().min(selection.own_columns), split_ending(text));
        for field in fields.iter().skip(width).rev() {
            let bare = row.iter().rposition(|&byte| byte == plan.separator).filter(|_| field.text.is_empty());
            let cause =
                format!("the row has {} fields, and the table {width}, so no column can be added", fields.len());
            row = &row[..bare.ok_or_else(|| Doubt::new(DoubtKind::Row, cause).at(line))?];
        }
        let empty_field: &[u8] = if plan.separator == BLANKS { b" \"\"" } else { &[plan.separator] };
        whole.push_line(&[row, &empty_field.repeat(width.saturating_sub(fields.len())), ending], line);
        Ok(())
    }

    /// Splits the next record into the line's fields, or says why it is skipped.
    #[inline]
    fn take_line(&self, line: &mut Line) -> Parsed<Option<Skip>> {
        let (referee, dialect) = (&self.planned.referee, line.plan.dialect());
        let may_be_decoration = matches!(
            dialect.line_start(line.start.rest),
            [b'-', b'-' | b' ' | b'+' | b'|' | b',' | b'\t', ..] | [b':', b'-', ..] | [b'+' | b'(' | b'|', ..]
        );
        if dialect.marker(line.start.rest) != Marker::None || (may_be_decoration && is_decoration(line.text())) {
            if let Some(skip) = referee.marked_line(line)? {
                return Ok(Some(skip));
            }
        } else {
            dialect.split(line.rest, line.fields).map_err(|why| Problem::at(line.number(), why.cause()))?;
            if line.rest.line > line.number() + 1 && self.encloses_a_row(line.fields) {
                line.tally.note(Oddity::SeveralLines, line.number());
            }
            let is_empty = |field: &Field| field.text.is_empty() && !(field.quoted && line.plan.is_verbatim);
            let is_a_record = line.selection.has_positions_for_ids() && line.fields.len() == line.plan.width;
            if line.fields.iter().all(is_empty) && !is_a_record {
                return Ok(Some(Skip::Blank));
            }
        }
        if self.is_regular(line.fields) { Ok(None) } else { referee.odd_row(line) }
    }

    #[inline]
    fn is_regular(&self, fields: &[Field]) -> bool {
        let (plan, first) = (&self.planned.plan, &*fields[0].text);
        let starts_with_a_letter = |&end: &usize| fields[end].text.first().is_some_and(|&byte| byte > b'9');
        let is_a_name = |text: &[u8]| plan.names.iter().any(|name| name.eq_ignore_ascii_case(text));
        fields.len() == plan.usual_width
            && fields.len() >= self.needed
            && !is_a_name(first)
            && !(plan.seeks_names_at_the_ends && self.ends.iter().any(|&end| is_a_name(&fields[end].text)))
            && !(plan.integers && self.ends.iter().all(starts_with_a_letter))
            && !is_total(first)
    }

    /// Whether a quoted field has a line in it that could be a row, as if its quote were a stray one.
    fn encloses_a_row(&self, fields: &[Field]) -> bool {
        let plan = &self.planned.plan;
        let has_all_fields =
            |line: &[u8]| line.iter().filter(|&&byte| plan.dialect().separates(byte)).count() + 1 >= plan.width;
        let mut later_lines =
            fields.iter().flat_map(|field| field.text.split(|&byte| matches!(byte, b'\n' | b'\r')).skip(1));
        !plan.is_verbatim && later_lines.any(has_all_fields)
    }
}
