//! Finding a text table's titles and header.
//!
//! A row is a header if its names are known or paired, or if it differs in kind from the columns
//! below it. A row whose fields come again as ids is an edge.

use super::names::{self, Pair};
use crate::ids::spelling::{SIDES, is_integer};
use crate::input::bytes::lines::unsigned;
use crate::input::table::given::position;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::kind::{self, Kind};
use crate::input::table::text::sample::{Row, Sample, mostly};
use crate::input::table::text::tokenizer::{BLANKS, Marker};
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

mod doubts;

/// The most rows of title above a header.
const MOST_TITLES: usize = 20;

/// What lies above a table's rows.
pub(super) struct Top<'s, 'a> {
    pub titles: &'s [Row<'a>],
    pub header: Option<&'s Row<'a>>,
    /// A comment that has a word for each column, without its marker.
    pub comment: Option<Row<'a>>,
    pub data: &'s [Row<'a>],
    pub doubts: Vec<Doubt>,
}

/// A sample, with where its ends would lie but for any names.
struct Search<'s, 'a> {
    sample: &'s Sample<'a>,
    rows: &'s [Row<'a>],
    ends: [usize; 2],
    hints: &'s Hints,
}

pub(super) fn find<'s, 'a>(sample: &'s Sample<'a>, hints: &'s Hints) -> Top<'s, 'a> {
    let mut ends = hints.end_numbers().unwrap_or_else(|| sample.first_filled_columns());
    if matches!(hints.purpose, Purpose::Vertices { .. }) {
        ends[1] = ends[0];
    }
    let search = Search { sample, rows: &sample.rows, ends, hints };
    let (comment, mut doubts) = (names_in_comment(sample), Vec::new());
    let recognised = (hints.header != Some(false)).then(|| search.recognise()).flatten();
    let titles = recognised.unwrap_or_else(|| search.titles());
    let (above, rest) = sample.rows.split_at(titles);
    let has_header = match (hints.header, rest.split_first()) {
        (_, None) | (Some(false), _) => false,
        _ if recognised.is_some() => true,
        (Some(true), Some((first, below))) => !search.is_header_in(comment.as_ref(), first, below, &mut doubts),
        (None, Some((first, below))) => {
            doubts.extend(search.doubt_about_edge(first, below));
            false
        }
    };
    if let Some(last) = above.last().filter(|_| above.iter().any(|title| search.could_be_data(title, rest))) {
        doubts.push(Doubt::new(DoubtKind::Header, "the text up to here was skipped as a title").at(last.line_number()));
    }
    let (header, data) = rest.split_at(usize::from(has_header));
    if let Some(header) = header.first().filter(|_| hints.header.is_none()) {
        doubts.extend(search.doubt_about_header(header, data));
    }
    Top { titles: above, header: header.first(), comment, data, doubts }
}

/// The last comment above the rows that has a word for each column.
fn names_in_comment<'a>(sample: &Sample<'a>) -> Option<Row<'a>> {
    let first_row = sample.rows.first().filter(|row| row.marker == Marker::None).map_or(u64::MAX, Row::line_number);
    let as_names = |row: &Row<'a>| {
        // A lone `#` may also be the name of a column of row numbers.
        let skipped = usize::from(row.fields.len() == sample.width + 1 && matches!(row.text(0), b"#" | b"%"));
        let names = Row { fields: row.fields[skipped..].to_vec(), ..row.clone() };
        let is_prose = |column| {
            matches!(names.kind(column), Some(Kind::Sign))
                || (sample.separator == BLANKS && is_integer(names.text(column)))
        };
        (names.fields.len() == sample.width && !(0..sample.width).any(is_prose)).then_some(names)
    };
    sample.comments.iter().take_while(|row| row.line_number() < first_row).filter_map(as_names).last()
}

/// Whether the first fields of several rows count up from 0 or 1.
pub(super) fn are_numbered(rows: &[Row]) -> bool {
    let first = rows.first().and_then(|row| unsigned(row.text(0))).filter(|&first| first <= 1 && rows.len() > 1);
    first.is_some_and(|first| rows.iter().zip(first..).all(|(row, number)| unsigned(row.text(0)) == Some(number)))
}

fn starts_with_column_numbers(row: &Row) -> bool {
    row.text(0) == b"0" && row.text(1) == b"1"
}

/// Whether any of these fields of `row` is in one of these columns `below`, but for repeats of `row`.
fn recurs(row: &Row, below: &[Row], columns: &[usize]) -> bool {
    let is_a_field = |text: &[u8]| !text.is_empty() && columns.iter().any(|&column| row.text(column) == text);
    values_below(row, below, columns).any(is_a_field)
}

fn values_below<'r>(row: &'r Row, below: &'r [Row], columns: &'r [usize]) -> impl Iterator<Item = &'r [u8]> {
    let others = below.iter().filter(|other| !other.texts().eq(row.texts()));
    others.flat_map(|other| columns.iter().map(|&column| other.text(column)))
}

/// Whether a word stands over a column whose values all pass `test`, and at least so many.
fn heads(row: &Row, below: &[Row], column: usize, fewest: usize, test: impl Fn(&[u8]) -> bool) -> bool {
    let columns = [column];
    let values: Vec<&[u8]> =
        values_below(row, below, &columns).filter(|text| !text.is_empty() && !kind::is_null_word(text)).collect();
    row.has_word(column) && !test(row.text(column)) && values.len() >= fewest && values.into_iter().all(test)
}

impl Search<'_, '_> {
    /// The position of the row that is a header by the user's names, by its own, or by what lies below.
    fn recognise(&self) -> Option<usize> {
        let fewest = if self.ends[0] == self.ends[1] || self.hints.end_names().len() == 1 { 1 } else { 2 };
        let candidates =
            || (0..self.rows.len().min(MOST_TITLES + 1)).filter(|&index| self.rows[index].filled() >= fewest);
        let wanted = self.hints.end_names();
        if !wanted.is_empty() {
            let has_all = |names: &[String]| wanted.iter().all(|name| position(names, name).is_some());
            if let Some(index) = candidates().find(|&index| has_all(&self.rows[index].names())) {
                return Some(index);
            }
        }
        let tests_name = |index: usize| {
            let mut tested =
                self.hints.conditions.iter().map(|test| test.column()).filter(|name| name.parse::<usize>().is_err());
            index == 0 && tested.any(|name| position(&self.rows[0].names(), name).is_some())
        };
        let by_names =
            |&index: &usize| (self.may_head(index) || self.is_below_group_names(index)) && self.has_header_names(index);
        let only_names_groups = |index: usize| {
            self.rows.len() > 1
                && self.is_below_group_names(index + 1)
                && by_names(&1)
                && names::pairs(&self.rows[0].names()).is_empty()
        };
        let by_index = |&index: &usize| self.may_head(index) && self.heads_an_index(index);
        let by_kind =
            |&index: &usize| self.may_head(index) && (self.differs_in_kind(index) || self.has_column_numbers(index));
        let by_test = || candidates().find(|&index| tests_name(index));
        candidates()
            .find(by_names)
            .map(|index| index + usize::from(only_names_groups(index)))
            .or_else(|| candidates().find(by_index))
            .or_else(|| candidates().rfind(by_kind))
            .or_else(by_test)
    }

    /// The number of title rows, where no header is known to lie below them.
    fn titles(&self) -> usize {
        let (rows, width) = (self.rows, self.sample.width);
        let stands_apart = |&index: &usize| {
            let (row, Some(below)) = (&rows[index], rows.get(index + 1)) else { return false };
            let is_set_off = below.follows_blank && (row.filled() == 1 || row.fields.len() != width);
            width > 0 && self.is_wordy(row) && (row.fields.len() == 1 || is_set_off)
        };
        let apart = (0..rows.len().min(MOST_TITLES)).take_while(stands_apart).count();
        // Above integers, a line of words that is no header is a title, whatever its length.
        let is_odd = |row: &&Row| width > 0 && self.is_wordy(row) && (row.fields.len() != width || row.filled() == 1);
        let odd = rows.iter().take(MOST_TITLES).take_while(is_odd).count();
        if self.hints.header != Some(false) && self.are_integers(&rows[odd..]) { apart.max(odd) } else { apart }
    }

    /// Rows above a header must not look like edges, unless a blank row sets them apart.
    fn may_head(&self, index: usize) -> bool {
        let is_odd = |row: &Row| {
            let is_narrow = row.filled() < 2 && self.sample.width > 0;
            is_narrow
                || row.fields.len() != self.sample.width.max(1)
                || (self.is_wordy(row) && self.are_integers(&self.rows[index + 1..]))
        };
        (self.rows[index].follows_blank && self.sample.width > 0) || self.rows[..index].iter().all(is_odd)
    }

    /// A spreadsheet may have a row of group names above the header.
    fn is_below_group_names(&self, index: usize) -> bool {
        index == 1
            && names::pairs(&self.rows[1].names())
                .first()
                .is_some_and(|pair| pair.is_sure() && pair.marker != names::SideMarker::Symbol)
    }

    /// Data frames leave their index without a name.
    fn heads_an_index(&self, index: usize) -> bool {
        self.sample.width > 2 && self.rows[index].text(0).is_empty() && are_numbered(&self.rows[index + 1..])
    }

    /// A data frame whose columns have no names is saved with their numbers: `0,1` or `0,1,weight`.
    fn has_column_numbers(&self, index: usize) -> bool {
        let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
        let is_no_number = |text: &[u8]| kind::number(text).is_none() || (text.len() > 1 && text.starts_with(b"00"));
        let names_a_column = |column: usize| {
            row.kind(column) == Some(Kind::Word)
                && (heads(row, below, column, 2, |text| !matches!(Kind::of(text), Kind::Word | Kind::Code))
                    || (names::is_attribute(&row.names()[column]) && !recurs(row, below, &[column])))
        };
        index == 0
            && starts_with_column_numbers(row)
            && below.len() > 1
            && (values_below(row, below, &[0, 1]).all(is_no_number)
                || (2..row.fields.len().min(64)).any(names_a_column))
    }

    /// Whether a row has names that headers have, and that the rows below do not use as ids.
    fn has_header_names(&self, index: usize) -> bool {
        let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
        if self.sample.separator == BLANKS && row.fields.len() > self.sample.width.max(2) + 1 {
            return false;
        }
        let names = row.names();
        let name = |column: usize| names.get(column).map_or("", String::as_str);
        let are_generic = match self.hints.purpose {
            Purpose::Labels => {
                names.iter().any(|name| names::is_label(name))
                    && names.iter().any(|name| names::is_id(name) || names::is_generic(name))
            }
            Purpose::Vertices { .. } | Purpose::Records => names::heads_vertices(name(self.ends[0])),
            Purpose::Edges => (0..2).all(|column| names::is_generic(name(column))),
        };
        let is_attribute = |column: usize| {
            let is_plain = row.kind(column) == Some(Kind::Word) && names::words(name(column)).len() == 1;
            is_plain && names::is_attribute(name(column)) && below.len() > 2 && !recurs(row, below, &[column])
        };
        let are_plain_words = || self.ends.iter().all(|&column| row.kind(column) == Some(Kind::Word));
        let heads_attributes = || are_plain_words() && (self.ends[1] + 1..names.len().min(64)).any(is_attribute);
        // With no rows to compare it with, a row of nothing but words goes by its names alone.
        let is_all_names = below.is_empty() && names.len() > 2 && (0..names.len()).all(|column| row.has_word(column));
        let is_named =
            |pair: &Pair| pair.has_noun() || (pair.has_a_word() && row.kind(pair.columns[0]) == Some(Kind::Word));
        let has_a_known_name =
            || names[2..].iter().any(|name| names::is_attribute(name)) || names::pairs(&names).iter().any(is_named);
        names::pairs(&names).iter().any(|pair| names_ends(pair, row, below))
            || (is_all_names && has_a_known_name())
            || ((are_generic || heads_attributes()) && !recurs(row, below, &self.ends))
    }

    /// Whether a row has words where the rows below have something else.
    fn differs_in_kind(&self, index: usize) -> bool {
        let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
        let fits =
            row.fields.len() + 1 >= self.sample.width && self.rows[..index].iter().all(|title| self.is_wordy(title));
        let is_index = |end: usize| end == 0 && row.text(0).is_empty();
        if !fits || !self.ends.iter().all(|&end| row.has_word(end) || is_index(end)) || recurs(row, below, &self.ends) {
            return false;
        }
        let columns = 0..row.fields.len().min(256);
        let over_numbers = |column: usize| mostly(below, &[column], |text| kind::number(text).is_some());
        let heads_weights =
            |column: usize| !self.ends.contains(&column) && row.has_word(column) && over_numbers(column);
        let has_a_form = |text: &[u8]| !matches!(Kind::of(text), Kind::Word | Kind::Code | Kind::Sign);
        let heads_a_form =
            |column: usize| row.kind(column) == Some(Kind::Word) && heads(row, below, column, 3, has_a_form);
        let is_unlike_all = |column: usize| {
            heads(row, below, column, 5, |text| text.iter().any(u8::is_ascii_digit))
                || heads(row, below, column, 5, |text| text.iter().any(u8::is_ascii_uppercase))
                || (column > 1
                    && !below.is_empty()
                    && heads(row, below, column, 5, |text| text == below[0].text(column)))
        };
        self.ends.into_iter().all(over_numbers)
            || columns.clone().any(|column| heads_weights(column) || (index == 0 && heads_a_form(column)))
            || (index == 0 && columns.clone().filter(|&column| is_unlike_all(column)).count() >= 2)
    }

    /// Whether the header that the user has announced is the `comment`, and not the `first` row.
    fn is_header_in(&self, comment: Option<&Row>, first: &Row, below: &[Row], doubts: &mut Vec<Doubt>) -> bool {
        let Some(comment) = comment else { return false };
        let names = comment.names();
        if names::pairs(&names).iter().any(|pair| pair.is_sure() || pair.columns == [0, 1]) {
            return true;
        }
        if comment.marker != Marker::Tight {
            return false;
        }
        // Between blanks, two words after a `#` may as well be prose.
        let is_an_edge = !self.is_wordy(first) || recurs(first, below, &self.ends);
        if self.sample.separator != BLANKS || is_an_edge || names.iter().take(2).all(|name| names::is_generic(name)) {
            return true;
        }
        let cause = format!("{} was taken for the header, and not the comment above it", show(first.line()));
        doubts.push(
            Doubt::new(DoubtKind::Header, cause)
                .at(first.line_number())
                .cure(Setting::Header(false), "reads it as an edge"),
        );
        false
    }

    /// Whether a title might be a vertex or an edge of the rows below it.
    fn could_be_data(&self, title: &Row, below: &[Row]) -> bool {
        !self.are_integers(below.get(1..).unwrap_or_default()) || title.filled() == self.sample.width
    }

    /// Whether a row has a word where its first end would be, or else in its first filled field.
    fn is_wordy(&self, row: &Row) -> bool {
        let mut filled =
            std::iter::once(self.ends[0]).chain(0..row.fields.len()).filter(|&column| !row.text(column).is_empty());
        filled.next().is_some_and(|column| row.has_word(column))
    }

    fn are_integers(&self, rows: &[Row]) -> bool {
        self.are_integers_in(rows, &self.ends)
    }

    fn are_integers_in(&self, rows: &[Row], columns: &[usize]) -> bool {
        mostly(rows, columns, is_integer)
    }
}

/// Whether the names of a `pair` make `row` a header.
fn names_ends(pair: &Pair, row: &Row, below: &[Row]) -> bool {
    let is_symbol = pair.marker == names::SideMarker::Symbol;
    let [source, target] = pair.columns.map(|column| row.text(column).to_ascii_lowercase());
    let has_a_word = pair.has_a_word() || (!is_symbol && source.len() > 1);
    if SIDES.iter().zip([&source, &target]).all(|(side, id)| id.starts_with(format!("{side}|").as_bytes())) {
        // These are ids of two spaces, as sscc writes them.
        return false;
    }
    if pair.is_sure() && !is_symbol && pair.columns != [0, 1] {
        // No edge would have its ends anywhere else.
        return true;
    }
    let has_numbers = || (0..row.fields.len()).any(|column| row.kind(column).is_some_and(Kind::is_number));
    let is_first_two = pair.columns[0] + pair.columns[1] == 1;
    // Joined files may have the same names in another order.
    let is_reordered = |other: &Row| {
        pair.marker == names::SideMarker::Role && row.texts().all(|name| other.texts().any(|text| text == name))
    };
    let is_used = below.split(is_reordered).any(|rows| recurs(row, rows, &pair.columns));
    if !has_a_word || is_used || (!pair.is_sure() && !is_first_two && has_numbers()) {
        return false;
    }
    // Ids such as `user7` make `user1` and `user2` ids too.
    let shared = source.iter().zip(&target).take_while(|(a, b)| a == b).count();
    let is_sibling = |id: &[u8]| match id.to_ascii_lowercase().strip_prefix(&source[..shared]) {
        Some(rest) if shared > 0 => rest.first().is_some_and(|&next| next.is_ascii_alphanumeric() && next != b'0'),
        _ => pair.stem.first().is_some_and(|stem| shared == 0 && id.to_ascii_lowercase().ends_with(stem.as_bytes())),
    };
    // With no rows below, `node1,node2` may be an edge, but `doc_id_x,doc_id_y` is none.
    let may_stand_alone = pair.has_noun() && !source.iter().any(u8::is_ascii_digit);
    !is_symbol || ((may_stand_alone || !below.is_empty()) && !values_below(row, below, &pair.columns).any(is_sibling))
}
