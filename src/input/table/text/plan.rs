//! The plan by which one file of delimited text is read.

use super::cell::is_own_header;
use super::sample::{Row, is_decoration, mostly};
use super::tally::Tally;
use super::tokenizer::{Dialect, Field, Marker};
use crate::ids::spelling::{is_integer, whole_float, without_zero_fraction};
use crate::input::assumption::Skip;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::lines::Lines;
use crate::input::problem::Parsed;
use crate::input::table::selection::Selection;
use crate::input::table::state::Table;
use crate::input::{Doubt, DoubtKind};

/// What holds for every row of the file.
#[derive(Default)]
pub(crate) struct TextPlan {
    pub separator: u8,
    /// The characters that start a comment, if they are given or fixed.
    pub comments: Option<String>,
    pub header_line: Option<u64>,
    /// Where the rows start: an offset into the file's head, and a line.
    pub start: (usize, u64),
    /// The line of the first row that surely is one.
    pub first_row: u64,
    /// The number of columns: the usual number of fields, or the header's if that is more.
    pub width: usize,
    /// The fields of a regular row.
    pub usual_width: usize,
    /// A row that starts with one of these names is irregular, as it may be a header.
    pub names: Vec<Vec<u8>>,
    /// Whether that goes for a row with such a name at an end too.
    pub seeks_names_at_the_ends: bool,
    /// Whether nearly all ids in the first rows are integers. Then `2.0` is 2, and `NA` is missing.
    pub integers: bool,
    /// Whether they are all floats such as `2.0`, which then are ids as they are spelled.
    pub floats: bool,
    /// Whether `"7.0"` is text, even among integers.
    pub quotes_mark_text: bool,
    /// Whether every id is as it is spelled, whatever it looks like.
    pub is_verbatim: bool,
    /// Whether an apostrophe before a formula is sscc's guard, and no part of the id.
    pub guarded: bool,
}

/// A plan, with the columns that it reads and the referee of its irregular lines.
pub(crate) struct Planned {
    pub plan: TextPlan,
    pub selection: Selection,
    pub referee: Box<dyn Referee>,
}

/// The line that is being read.
pub(crate) struct Line<'l, 'a> {
    pub plan: &'l TextPlan,
    pub selection: &'l Selection,
    /// The text from this line on.
    pub start: Lines<'a>,
    /// The text after its record, once it has been split.
    pub rest: &'l mut Lines<'a>,
    pub fields: &'l mut Vec<Field<'a>>,
    pub tally: &'l mut Tally,
}

/// Says what an irregular line is: a row (`None`), something to skip, or cause for a refusal.
pub(crate) trait Referee: Sync {
    /// Whether a line that starts so is a comment, so that a quote on it opens no field.
    fn is_comment(&self, marker: Marker) -> bool;

    /// Takes a line that starts like a comment or looks like decoration. If it is a row, splits it.
    fn marked_line(&self, line: &mut Line) -> Parsed<Option<Skip>>;

    /// Judges a record that has another width than the plan's, or looks like a header or a total.
    fn odd_row(&self, line: &mut Line) -> Parsed<Option<Skip>>;

    /// Weighs all the file's rows, or those so far if it has not `ended`.
    fn weigh(&self, _plan: &TextPlan, _tally: &Tally, _ended: bool) -> Result<Vec<Doubt>, Box<Doubt>> {
        Ok(Vec::new())
    }
}

impl TextPlan {
    /// A plan for rows of this `usual_width`, below a header of these `names`. It has no start yet.
    pub fn new(separator: u8, comments: Option<String>, names: Vec<Vec<u8>>, usual_width: usize) -> Self {
        Self {
            separator,
            comments,
            width: usual_width.max(names.len()).max(1),
            usual_width: usual_width.max(1),
            guarded: is_own_header(&names),
            names,
            ..Self::default()
        }
    }

    pub fn dialect(&self) -> Dialect<'_> {
        Dialect { separator: self.separator, comments: self.comments.as_deref() }
    }

    /// Splits one line, whatever follows it. False if its quotes do not allow that.
    pub fn split_line<'a>(&self, text: &'a [u8], fields: &mut Vec<Field<'a>>) -> bool {
        self.dialect().split(&mut Lines { rest: text, line: 0 }, fields).is_ok()
    }

    /// The header as it stands in the file's `head`, with its line ending.
    pub fn header<'a>(&self, head: Block<'a>) -> Option<&'a [u8]> {
        let mut lines = head.lines();
        while lines.line < self.header_line? {
            lines.next()?;
        }
        let start = lines.rest;
        self.dialect().split(&mut lines, &mut Vec::new()).ok()?;
        Some(&start[..start.len() - lines.rest.len()])
    }

    /// The lines of the `head` that lie above the rows, but for the header, and what each is.
    pub fn lines_above<'a>(&self, head: Block<'a>) -> Vec<(u64, &'a [u8], Skip)> {
        let (dialect, mut above, mut lines) = (self.dialect(), Vec::new(), head.lines());
        while lines.line < self.start.1 && !lines.rest.is_empty() {
            if Some(lines.line) == self.header_line && dialect.split(&mut lines, &mut Vec::new()).is_ok() {
                continue;
            }
            let Some((number, line)) = lines.next() else { break };
            let skip = match dialect.marker(line) {
                _ if line.iter().all(|&byte| byte.is_ascii_whitespace() || dialect.separates(byte)) => Skip::Blank,
                _ if is_decoration(line) => Skip::Decoration,
                Marker::None => Skip::Title,
                _ => Skip::Comment,
            };
            above.push((number, line, skip));
        }
        above
    }

    /// Sets whether the ids are integers or floats, by the first `rows` of the table's first part.
    pub fn find_kind_of_ids(&mut self, rows: &[Row], selection: &mut Selection, table: &mut Table) {
        let ends: Vec<usize> = selection.id_columns().collect();
        let is_whole =
            |text: &[u8]| is_integer(text) || without_zero_fraction(text).is_some() || whole_float(text).is_some();
        let has_an_integer = rows.iter().any(|row| ends.iter().any(|&end| is_integer(row.value(end))));
        let are_integers = mostly(rows, &ends, is_whole) && (has_an_integer || selection.adds_an_integer_id());
        table.saw_numbers((!rows.is_empty() && !ends.is_empty()).then_some(are_integers), selection);
        self.integers = !rows.is_empty() && selection.ids_are_numbers;

        // sscc quotes an id such as `7.0` among integers, below its own header or with tabs and none.
        let fields = || rows.iter().flat_map(|row| ends.iter().filter_map(|&end| row.fields.get(end)));
        let has_quoted_integers = fields().any(|field| field.quoted && is_integer(&field.text));
        self.quotes_mark_text =
            (self.guarded || (self.separator == b'\t' && self.names.is_empty())) && !has_quoted_integers;
        let values = || rows.iter().flat_map(|row| ends.iter().map(|&end| row.value(end))).filter(|id| !id.is_empty());
        let are_floats = values().next().is_some() && values().all(|id| without_zero_fraction(id).is_some());
        self.floats = are_floats && !self.integers && !(self.quotes_mark_text && fields().all(|field| field.quoted));
        table.has_a_part_of_floats |= self.floats;
    }
}

impl<'a> Line<'_, 'a> {
    pub fn number(&self) -> u64 {
        self.start.line
    }

    /// The line itself, without its ending.
    pub fn text(&self) -> &'a [u8] {
        self.start.clone().next().map_or(&[], |(_, text)| text)
    }

    /// Splits the record that starts here. False if its quotes do not allow that.
    pub fn split(&mut self) -> bool {
        *self.rest = self.start.clone();
        self.plan.dialect().split(self.rest, self.fields).is_ok()
    }

    /// Steps over this one line, which is skipped as `skip`.
    pub fn skip(&mut self, skip: Skip) -> Parsed<Option<Skip>> {
        *self.rest = self.start.clone();
        self.rest.next();
        Ok(Some(skip))
    }

    /// The fields that a row needs to have all its ends.
    pub fn needed(&self) -> usize {
        self.selection.linking_columns().max().map_or(0, |last| last + 1)
    }

    pub fn doubt(&self, kind: DoubtKind, cause: String) -> Doubt {
        Doubt::new(kind, cause).at(self.number()).found(&self.selection.layout)
    }
}

/// Whether a row that starts so may be a spreadsheet's sum of the rows above.
#[inline]
pub(crate) fn is_total(text: &[u8]) -> bool {
    ["total", "grand total", "sum"].iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}
