//! Finding a header by its names: the first row that has them all, under the separator that makes it so.

use super::sample::is_decoration;
use super::tokenizer::{BLANKS, Dialect, Field, Marker};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::Lines;
use crate::input::table::hints::Hints;
use crate::input::table::kind;
use crate::input::{Doubt, DoubtKind, Setting};

/// The separators that are tried. Blanks come last, as they may also stand beside any other.
const SEPARATORS: [u8; 6] = [b'\t', 0x01, b';', b',', b'|', BLANKS];
/// The lines among which a header is sought.
pub(super) const MOST_LINES: usize = 100;

/// The columns of the ends among some names, if all are there.
pub(super) type EndsAmong<'s> = dyn Fn(&[String]) -> Option<Vec<usize>> + 's;

pub(super) struct HeaderSearch<'s> {
    /// The separator, if it is given.
    pub separator: Option<u8>,
    pub hints: &'s Hints,
    pub ends_among: &'s EndsAmong<'s>,
    /// How many rows from the top may be the header.
    pub rows: usize,
}

/// A line that has the names.
pub(super) struct NamedHeader<'a> {
    pub separator: u8,
    pub line: u64,
    pub names: Vec<String>,
    pub below: Lines<'a>,
    ends: Vec<usize>,
    /// Whether it has as many fields as the row below it. One that has not may be a sentence.
    is_even: bool,
}

impl HeaderSearch<'_> {
    /// The row that has the names, or else the last such comment above the rows.
    pub fn find<'a>(&self, body: Block<'a>) -> Result<Option<NamedHeader<'a>>, Box<Doubt>> {
        let (mut rows, mut comments, mut lines) = (Vec::new(), Vec::new(), body.lines());
        while let (start, Some((_, line)), true) = (lines.clone(), lines.next(), rows.len() < self.rows) {
            if is_marked(line, self.hints) {
                comments.extend(rows.is_empty().then_some(start));
            } else if !line.trim_ascii().is_empty() {
                rows.push(start);
            }
        }
        let may_be_a_row = self.hints.header != Some(false);
        let found: Vec<NamedHeader> =
            rows.into_iter().filter(|_| may_be_a_row).filter_map(|row| self.in_line(row)).collect();
        if !found.is_empty() {
            return the_only_one(found, self.hints).map(Some);
        }
        // A comment may be a sentence with the names in it. They are sure to stand over their columns only if they lead.
        let is_no_sentence = |comment: &NamedHeader| {
            let is_prose = comment.separator == BLANKS
                || comment.names.iter().any(|name| name.trim_start_matches(['#', '%', ' ']).contains(':'));
            comment.is_even && (!is_prose || comment.ends.iter().all(|&end| end < comment.ends.len()))
        };
        Ok(comments.into_iter().rev().take(MOST_LINES).filter_map(|comment| self.in_line(comment)).find(is_no_sentence))
    }

    /// The line at the `start`, split by the first separator that gives it the names.
    fn in_line<'a>(&self, start: Lines<'a>) -> Option<NamedHeader<'a>> {
        for separator in self.separator.map_or(SEPARATORS.to_vec(), |given| vec![given]) {
            let (mut below, mut fields) = (start.clone(), Vec::new());
            if (Dialect { separator, comments: None }).split(&mut below, &mut fields).is_err() {
                continue;
            }
            let is_a_lone_marker =
                |field: &Field| separator == BLANKS && field.text.iter().all(|byte| b"#%/".contains(byte));
            let named = fields.iter().skip(fields.first().is_some_and(is_a_lone_marker).into());
            let names: Vec<String> = named.map(|field| to_utf8(&field.text).into()).collect();
            if let Some(ends) = (self.ends_among)(&names) {
                let is_even =
                    rows_from(below.clone(), separator, self.hints).next().is_none_or(|row| row.len() == names.len());
                return Some(NamedHeader { separator, line: start.line, names, below, ends, is_even });
            }
        }
        None
    }
}

/// The header among the lines that were `found` to have the names. A title may mention them too.
fn the_only_one<'a>(mut found: Vec<NamedHeader<'a>>, hints: &Hints) -> Result<NamedHeader<'a>, Box<Doubt>> {
    // Words between blanks are a sentence if another line has the names between punctuation.
    if found.iter().any(|line| line.separator != BLANKS) {
        found.retain(|line| line.separator != BLANKS);
    }
    let first = found.iter().position(|line| line.is_even).unwrap_or(0);
    let (header, later) = (found.remove(first), &found[first..]);
    // The same names again, in any order, are for the referee.
    let rival = later.iter().find(|other| other.names.iter().any(|name| !header.names.contains(name)));
    match rival.filter(|_| hints.comments.as_deref() != Some("")) {
        Some(other) => {
            let cause =
                format!("this line and line {} could both be the header; delete the one that is none", header.line);
            Err(Box::new(Doubt::new(DoubtKind::Header, cause).at(other.line)))
        }
        None => Ok(header),
    }
}

impl NamedHeader<'_> {
    /// Sorting a file, or joining two, can leave rows above the header. So a line there that has a row's
    /// fields and both its ends is a title only if it could not be one of the rows below. If the reading `is_exact`, one end
    /// is enough.
    pub fn refuse_rows_above(&self, body: Block, hints: &Hints, is_exact: bool) -> Result<(), Box<Doubt>> {
        let has_numbers = |row: &[Field]| {
            self.ends.iter().all(|&end| row.get(end).is_some_and(|id| kind::number(&id.text).is_some()))
        };
        let is_prose = |line: &[u8]| line.windows(2).any(|pair| pair == b", ");
        let rows: Vec<_> = rows_from(self.below.clone(), self.separator, hints).take(MOST_LINES).collect();
        let rows_are_numbers = !rows.is_empty() && rows.iter().all(|row| has_numbers(row));
        let rows_have_prose = self.below.clone().take(MOST_LINES).any(|(_, line)| is_prose(line));

        let above = || body.lines().take_while(|&(number, _)| number < self.line);
        let is_blank = |line: &[u8]| line.iter().all(|&byte| byte == self.separator || byte.is_ascii_whitespace());
        let last_blank = above().filter(|(_, line)| is_blank(line)).last().map_or(0, |(number, _)| number);
        for (number, line) in above().filter(|(_, line)| hints.comments.is_none() || !is_marked(line, hints)) {
            let row = first_record(Lines { rest: line, line: number }, self.separator);
            if row.len() != self.names.len() || is_decoration(line) {
                continue;
            }
            // A spreadsheet pads its title with empty cells. But among numbers, `3,` is a row that lacks an end.
            let ids = || self.ends.iter().map(|&end| &*row[end].text).filter(|id| !id.is_empty());
            let lacks_an_end = ids().count() < self.ends.len();
            let has_only_numbers = ids().next().is_some() && ids().all(|id| kind::number(id).is_some());
            if lacks_an_end && !(is_exact && rows_are_numbers && has_only_numbers) {
                continue;
            }
            let is_set_apart = number < last_blank || (is_prose(line) && !rows_have_prose);
            let is_of_another_kind = rows_are_numbers && Marker::of(line) != Marker::Tight;
            if has_only_numbers || !(is_set_apart || is_of_another_kind) {
                let cause = format!("this line lies above the header in line {}, but could be a row", self.line);
                let mut settings = vec![Setting::Header(true)];
                if let (&[source, target], false) = (&self.ends[..], hints.have_ends()) {
                    settings.insert(0, Setting::Columns(self.names[source].clone(), self.names[target].clone()));
                }
                let doubt = Doubt::new(DoubtKind::Header, cause).at(number);
                return Err(Box::new(doubt.cure_with(settings, "skips all lines above the header")));
            }
        }
        Ok(())
    }
}

pub(super) fn is_marked(line: &[u8], hints: &Hints) -> bool {
    Dialect { separator: BLANKS, comments: hints.comments.as_deref() }.marker(line) != Marker::None
}

/// The fields of the record with which the `lines` start. There are none if it cannot be split.
pub(super) fn first_record(mut lines: Lines<'_>, separator: u8) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    if (Dialect { separator, comments: None }).split(&mut lines, &mut fields).is_err() {
        fields.clear();
    }
    fields
}

/// The fields of each of the `lines` that is plainly a row.
pub(super) fn rows_from<'a>(
    mut lines: Lines<'a>,
    separator: u8,
    hints: &Hints,
) -> impl Iterator<Item = Vec<Field<'a>>> {
    let all = std::iter::from_fn(move || Some((lines.clone(), lines.next()?.1)));
    let plain = all.filter(|(_, line)| !is_marked(line, hints) && !is_decoration(line));
    plain
        .map(move |(start, _)| first_record(start, separator))
        .filter(|row| row.iter().any(|field| !field.text.is_empty()))
}
