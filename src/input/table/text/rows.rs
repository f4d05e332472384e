//! Reading a block of rows, each of which must fit the table's layout.

use super::sample::is_decoration;
use super::shape::Shape;
use super::tally::{Oddity, Tally, either_kind_of_comment};
use super::tokenizer::{BLANKS, Dialect, Field, Marker};
use super::{cell, fast};
use crate::ids::batch::Batch;
use crate::ids::spelling::{Integer, is_integer, whole_float};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::Lines;
use crate::input::guess::names;
use crate::input::guess::not_edge_lists::{self, adjacency_lists, dictionary_column, first_two_columns};
use crate::input::problem::{Parsed, Problem};
use crate::input::table::hints::Purpose;
use crate::input::table::kind::{self, is_no_value, is_null_word};
use crate::input::table::selection::{Picked, Row, Selection};
use crate::input::table::value::{EXACT_DOUBLE, Value};
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

pub(crate) struct Parser<'p> {
    shape: &'p Shape<'p>,
    selection: &'p Selection,
    /// The columns that hold ids.
    ends: Vec<usize>,
    /// The fields that a row needs to have all its ends.
    needed: usize,
    pub uses_fast_path: bool,
}

impl<'p> Parser<'p> {
    pub fn new(shape: &'p Shape<'p>, selection: &'p Selection) -> Self {
        let ends: Vec<usize> = selection.id_columns().collect();
        let comments_start_like_ids =
            shape.dialect.comments.is_some_and(|markers| markers.contains(|c: char| c.is_numeric() || c == '-'));
        let has_numeric_header =
            shape.header.as_ref().is_some_and(|header| header.iter().take(2).any(|name| is_integer(name)));
        let uses_fast_path = shape.integers
            && matches!(selection.plain_ends(), Some([0, 1] | [1, 0]))
            && shape.usual_width == shape.width
            && shape.dialect.separator != b'-'
            && !comments_start_like_ids
            && !has_numeric_header;
        Self { shape, selection, needed: ends.iter().max().map_or(0, |last| last + 1), ends, uses_fast_path }
    }

    /// The batch of a block's rows, and what they have shown.
    pub fn parse(&self, block: Block) -> Parsed<(Batch, Tally)> {
        let (mut lines, mut fields, mut tally) = (block.lines(), Vec::new(), Tally::default());
        let mut picked = Picked::with_capacity(block.bytes.len() / 12);
        // In a block of ASCII with no NUL, no id needs a look at its bytes.
        let is_ascii = !self.shape.integers && block.bytes.is_ascii() && memchr::memchr(0, block.bytes).is_none();
        let open_line = block.open_last_line().map(|(number, _)| number);
        let mut rows_up_to_the_first = 0;
        while !lines.rest.is_empty() {
            if self.uses_fast_path && lines.line > self.shape.first_row {
                tally.rows += fast::take_rows(&mut lines, self.shape.dialect, self.shape.width, &mut picked.batch);
            }
            let line = lines.line;
            if !self.next_record(&mut lines, &mut fields, &mut tally)? || !self.is_edge(&fields, line, &mut tally)? {
                continue;
            }
            tally.rows += 1;
            if fields.get(self.shape.width.max(1) - 1).is_none_or(|last| last.text.is_empty()) {
                tally.short_rows += 1;
                tally.cut_line = open_line
                    .filter(|&open| open == line && fields.len() == self.needed && self.needed < self.shape.width);
            }
            let mut row = Fields { fields: &fields, shape: self.shape, is_ascii, line, tally: &mut tally };
            self.selection.pick(&mut row, &mut picked).map_err(|cause| self.refusal(DoubtKind::Id, line, cause))?;
            if line <= self.shape.first_row {
                rows_up_to_the_first = picked.batch.len();
            }
        }
        tally.open_line = open_line;
        (tally.gaps, tally.largest) = (picked.gaps, picked.batch.largest_from(rows_up_to_the_first));
        Ok((self.selection.finish(picked)?, tally))
    }

    /// Reads the next record into `fields`. False if it is blank, a comment or decoration.
    #[inline]
    fn next_record<'a>(&self, lines: &mut Lines<'a>, fields: &mut Vec<Field<'a>>, tally: &mut Tally) -> Parsed<bool> {
        let (dialect, before) = (self.shape.dialect, lines.clone());
        if self.shape.is_verbatim {
            if dialect.split(lines, fields).is_ok() && fields.len() == self.shape.width {
                return Ok(true);
            }
            *lines = before.clone();
        }
        let marker = dialect.marker(lines.rest);
        if marker != Marker::None {
            return self.next_marked_record(marker, lines, fields, tally);
        }
        let may_be_decoration = matches!(
            dialect.line_start(lines.rest),
            [b'-', b'-' | b' ' | b'+' | b'|' | b',' | b'\t', ..] | [b':', b'-', ..] | [b'+' | b'(' | b'|', ..]
        );
        if may_be_decoration && lines.next().is_some_and(|(_, line)| is_decoration(line)) {
            return Ok(false);
        }
        *lines = before.clone();
        dialect.split(lines, fields).map_err(|why| Problem::at(before.line, why.cause()))?;
        if lines.line > before.line + 1 && self.encloses_a_row(fields) {
            tally.note(Oddity::SeveralLines, before.line);
        }
        if self.shape.integers && dialect.separator == b'\t' && fields.len() < self.needed.min(2) {
            // Between integers, a space may stand in for a tab.
            *lines = before.clone();
            Dialect { separator: BLANKS, ..dialect }
                .split(lines, fields)
                .map_err(|why| Problem::at(before.line, why.cause()))?;
        }
        Ok(fields.iter().any(|field| !field.text.is_empty()))
    }

    /// As [`next_record`](Self::next_record), for a line that starts like a comment.
    #[cold]
    fn next_marked_record<'a>(
        &self,
        marker: Marker,
        lines: &mut Lines<'a>,
        fields: &mut Vec<Field<'a>>,
        tally: &mut Tally,
    ) -> Parsed<bool> {
        let (shape, mut record) = (self.shape, lines.clone());
        let Some((line, text)) = lines.next().filter(|_| marker != Marker::Loose) else { return Ok(false) };
        if is_decoration(text) {
            return Ok(false);
        }
        let is_comment = shape.is_comment(marker) || line < shape.first_marked_id;
        if is_comment {
            record.rest = text;
        }
        if shape.dialect.split(&mut record, fields).is_err() {
            return Ok(false);
        }
        if fields.len() != shape.width {
            // Rows may lack their last fields, or end in a dictionary, so this may still be one.
            let is_prose = shape.dialect.separator == BLANKS && dictionary_column(fields).is_none();
            if !is_comment && !is_prose && fields.len() >= self.needed.max(2) {
                tally.note(Oddity::MarkedRow, line);
            }
            return Ok(false);
        }
        if !is_comment {
            tally.note(Oddity::MarkedId, line);
            *lines = record;
            return Ok(true);
        }
        if self.may_be_an_edge(fields) {
            // Above the rows, or between blanks, a few words after a marker are usual.
            if line > shape.first_row && shape.dialect.separator != BLANKS {
                let cause = format!("{} starts like a comment, but has the fields of an edge", show(text));
                return Err(either_kind_of_comment(self.doubt(DoubtKind::Comment, line, cause)).into());
            }
            tally.note(Oddity::MarkedRow, line);
        }
        Ok(false)
    }

    /// Whether a comment with a field for each column is neither their names nor an edge that was struck out.
    fn may_be_an_edge(&self, fields: &[Field]) -> bool {
        let unmarked = &fields[0].text[fields[0].text.iter().take_while(|byte| b"#%/".contains(byte)).count()..];
        if self.shape.integers {
            let is_integer_end =
                |&end: &usize| end == 0 || fields.get(end).is_some_and(|field| is_integer(&field.text));
            return kind::number(unmarked).is_none() && self.ends.len() > 1 && self.ends.iter().all(is_integer_end);
        }
        let names: Vec<_> = fields.iter().map(|field| String::from_utf8_lossy(&field.text)).collect();
        names::pairs(&names).is_empty() && !names.iter().take(2).all(|name| names::is_generic(name))
    }

    /// Whether a quoted field has a line in it that could be a row, as if its quote were a stray one.
    fn encloses_a_row(&self, fields: &[Field]) -> bool {
        let has_all_fields = |line: &[u8]| {
            line.iter().filter(|&&byte| self.shape.dialect.separates(byte)).count() + 1 >= self.shape.width
        };
        fields.iter().any(|field| field.text.split(|&byte| matches!(byte, b'\n' | b'\r')).skip(1).any(has_all_fields))
    }

    /// Whether a record is a row of the table, and not a header or a total. It must fit the layout.
    #[inline]
    fn is_edge(&self, fields: &[Field], line: u64, tally: &mut Tally) -> Parsed<bool> {
        let shape = self.shape;
        let is_in_header = |header: &Vec<Vec<u8>>| {
            header.iter().any(|name| name.len() == fields[0].text.len() && name.eq_ignore_ascii_case(&fields[0].text))
        };
        let may_be_a_header =
            shape.header.as_ref().is_some_and(is_in_header) || (shape.integers && self.has_text_ends(fields));
        if may_be_a_header && !shape.guarded && !shape.is_verbatim && self.is_the_header_again(fields, line, tally)? {
            return Ok(false);
        }
        if fields.len() != shape.usual_width || fields.len() < self.needed {
            self.check_width(fields, line, tally)?;
        }
        let is_total =
            |text: &[u8]| ["total", "grand total", "sum"].iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
        if self.needed > 1 && fields[self.needed - 1].text.is_empty() && is_total(&fields[0].text) {
            tally.note(Oddity::Total, line);
            return Ok(false);
        }
        Ok(true)
    }

    #[inline]
    fn has_text_ends(&self, fields: &[Field]) -> bool {
        self.ends
            .iter()
            .all(|&end| fields.get(end).is_some_and(|field| field.text.first().is_some_and(|&byte| byte > b'9')))
    }

    /// Files that were joined repeat their header. Another header means that their columns differ.
    #[cold]
    fn is_the_header_again(&self, fields: &[Field], line: u64, tally: &mut Tally) -> Parsed<bool> {
        let texts = || fields.iter().map(|field| &*field.text);
        let header = self.shape.header.as_deref().unwrap_or_default();
        if texts().eq(header.iter().map(Vec::as_slice)) {
            let is_numbers = header.iter().all(|name| kind::number(name).is_some());
            if is_numbers {
                tally.note(Oddity::LikeTheHeader, line);
            }
            return Ok(!is_numbers);
        }
        let names: Vec<_> = texts().map(String::from_utf8_lossy).collect();
        let is_a_name =
            |text: &[u8]| kind::number(text).is_none() && header.iter().any(|name| name.eq_ignore_ascii_case(text));
        let names_ends =
            !names::pairs(&names).iter().all(|pair| !pair.is_sure() && pair.marker == names::Marker::Symbol);
        let is_reordered = fields.len() > 1 && texts().all(is_a_name) && fields[0].text != fields[1].text;
        if is_reordered || (names_ends && (self.shape.integers || texts().filter(|text| is_a_name(text)).count() > 1)) {
            let cause = "this is a second header, and it differs from the first, so the columns below may differ too; read the parts as separate files";
            return Err(self.refusal(DoubtKind::Row, line, cause.into()));
        }
        Ok(false)
    }

    /// Refuses a row that lacks an end, or whose extra fields may have moved its ends or be more ends.
    #[cold]
    fn check_width(&self, fields: &[Field], line: u64, tally: &mut Tally) -> Parsed<()> {
        let shape = self.shape;
        if fields.len() < self.needed {
            return Err(self.too_few_fields(fields, line).into());
        }
        let filled = fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1);
        if shape.may_be_adjacency
            && filled != shape.usual_width
            && filled == fields.len()
            && fields.iter().all(|field| is_integer(&field.text))
        {
            if filled > shape.widest + 1 {
                return Err(adjacency_lists(line).into());
            }
            // A first row that stands out is weighed as a line of counts.
            if line > shape.first_row {
                tally.other_widths.entry(filled).or_insert(line);
            } else {
                tally.first_width = Some(filled);
            }
            return Ok(());
        }
        // NetworkX writes a dictionary of attributes, blanks and all. A blank in an id would have moved it.
        let is_in_place = |column| shape.integers || column <= shape.dictionary_column.unwrap_or(self.needed);
        if dictionary_column(fields).is_some_and(is_in_place) {
            return Ok(());
        }
        let extra = fields
            .get(shape.width.max(1))
            .map(|field| &*field.text)
            .filter(|text| !matches!(text, [] | [b'#' | b'%', ..]));
        let Some(extra) = extra.filter(|_| !shape.takes_any_width) else { return Ok(()) };
        let (ends_lead, is_number) = (self.needed == self.ends.len(), kind::number(extra).is_some());
        let is_weight = shape.header.is_none() && filled == shape.width + 1 && is_number;
        let is_more_text = shape.ends_in_text && !is_number;
        // A stray separator moves what follows it. Integer ends that lead the row are out of its reach.
        let ends_stay = if ends_lead { shape.integers || is_weight } else { shape.integers && is_more_text };
        if !ends_stay {
            return Err(self.too_many_fields(fields, line).into());
        }
        let is_unnamed_number = shape.header.is_some() && !shape.ends_in_text && is_number;
        if is_unnamed_number || !ends_lead {
            tally.note(Oddity::Wider, line);
        }
        Ok(())
    }

    fn too_few_fields(&self, fields: &[Field], line: u64) -> Doubt {
        let (needed, count, first) = (self.needed, fields.len(), show(&fields[0].text));
        let what = if self.selection.purpose == Purpose::Edges { "an edge" } else { "a row" };
        let cause = format!("{what} needs {needed} fields, but the row that starts with {first} has {count}");
        not_edge_lists::cure_short_row(self.doubt(DoubtKind::Row, line, cause), self.shape, fields, line)
    }

    fn too_many_fields(&self, fields: &[Field], line: u64) -> Doubt {
        let (count, width) = (fields.len(), self.shape.width);
        let holds = if self.shape.dialect.separator == BLANKS { "a blank, or write tabs" } else { "the separator" };
        let cause = format!("the row has {count} fields and the others {width}; quote a field that holds {holds}");
        let by_number = match self.ends[..] {
            [source, target] => Setting::Columns((source + 1).to_string(), (target + 1).to_string()),
            _ => first_two_columns(),
        };
        self.doubt(DoubtKind::Row, line, cause).cure(by_number, "takes these fields, whatever follows")
    }

    fn doubt(&self, kind: DoubtKind, line: u64, cause: String) -> Doubt {
        Doubt::new(kind, cause).at(line).found(&self.selection.layout)
    }

    fn refusal(&self, kind: DoubtKind, line: u64, cause: String) -> Problem {
        self.doubt(kind, line, cause).into()
    }
}

/// One row, as the selection sees it.
struct Fields<'r, 'a> {
    fields: &'r [Field<'a>],
    shape: &'r Shape<'r>,
    is_ascii: bool,
    line: u64,
    tally: &'r mut Tally,
}

impl Row for Fields<'_, '_> {
    #[inline]
    fn id(&mut self, column: usize) -> Result<Value<'_>, String> {
        let field = &self.fields[column];
        let text = &*field.text;
        if let Some(integer) = Integer::parse(text).filter(|_| !self.shape.floats) {
            self.tally.has_integer_id |= !self.shape.integers;
            return Ok(Value::Integer(integer));
        }
        let is_spelled_out = self.shape.is_verbatim || (self.shape.quotes_mark_text && field.quoted);
        let is_null_word = !field.quoted && !is_spelled_out && is_null_word(text);
        if (text.is_empty() && !(self.shape.is_verbatim && field.quoted))
            || (!field.quoted && is_no_value(text))
            || (is_null_word && self.shape.integers)
        {
            return Ok(Value::Null);
        }
        if is_null_word {
            self.tally.note(Oddity::NullAsId, self.line);
        }
        let may_be_a_number = text.len() < 26 && matches!(text.first(), Some(b'0'..=b'9' | b'-'));
        let keeps_spelling = self.shape.is_verbatim || (is_spelled_out && whole_float(text).is_some());
        if (self.shape.integers || may_be_a_number)
            && !keeps_spelling
            && let Some(integer) = self.weigh_number(text)?
        {
            return Ok(Value::Integer(integer));
        }
        let text = if self.shape.guarded { cell::unguard(text) } else { text };
        Ok(Value::Text(if self.is_ascii { text.into() } else { self.tally.encodings.decode(text, self.line)? }))
    }

    fn value(&mut self, column: usize) -> Result<Value<'_>, String> {
        let Some(field) = self.fields.get(column).filter(|field| field.quoted || !is_no_value(&field.text)) else {
            return Ok(Value::Null);
        };
        let is_utf8 = self.is_ascii || str::from_utf8(&field.text).is_ok();
        Ok(Value::Text(if is_utf8 {
            field.text[..].into()
        } else {
            to_utf8(&field.text).into_owned().into_bytes().into()
        }))
    }
}

impl Fields<'_, '_> {
    /// Looks at an id that is no plain integer. Among integers, `2.0` is 2, as a data frame writes it.
    fn weigh_number(&mut self, text: &[u8]) -> Result<Option<Integer>, String> {
        let has_exponent = text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+"));
        let scientific = has_exponent.then(|| kind::number(text)).flatten();
        match whole_float(text) {
            Some(value) if self.shape.integers => {
                return Value::float(value, EXACT_DOUBLE).into_id().map(|_| Some((value as i64).into()));
            }
            _ if self.shape.floats && is_integer(text) => {
                return Err(format!(
                    "the id {} is an integer, but those above are floats such as `2.0`; save all as integers",
                    show(text)
                ));
            }
            _ if scientific.is_some_and(|value| value.abs() >= 1e11) => self.tally.note(Oddity::Rounded, self.line),
            Some(_) => self.tally.note(Oddity::FloatAmongText, self.line),
            None if self.shape.integers && !is_integer(text) => self.tally.note(Oddity::TextAmongIntegers, self.line),
            None if scientific.is_some() => self.tally.note(Oddity::FloatAmongText, self.line),
            None => {}
        }
        Ok(None)
    }
}
