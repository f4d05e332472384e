//! What holds for every row of a text table.

use super::tokenizer::{Dialect, Marker};

#[derive(Default)]
pub(crate) struct Shape<'h> {
    pub dialect: Dialect<'h>,
    /// The number of columns: the usual number of fields, or the header's if that is more.
    pub width: usize,
    pub usual_width: usize,
    /// The most fields of any of the first rows.
    pub widest: usize,
    /// Whether those rows have one width, but for any at the very top.
    pub is_even_below: bool,
    /// Whether nearly all ids in the first rows are integers.
    pub integers: bool,
    /// Whether they are all floats such as `2.0`, which then are ids as they are spelled.
    pub floats: bool,
    /// Whether the table has no header and nothing but integers, as adjacency lists do too.
    pub may_be_adjacency: bool,
    /// Whether the user has given the ends by number, and so vouches for rows of any width.
    pub takes_any_width: bool,
    /// Whether the last column is free text, and no end.
    pub ends_in_text: bool,
    /// Whether ids start with a doubled comment marker, as word pieces do.
    pub has_doubled_ids: bool,
    /// Where a dictionary of attributes starts, in the first row that has one.
    pub dictionary_column: Option<usize>,
    pub header: Option<Vec<Vec<u8>>>,
    /// Whether sscc wrote the file, with apostrophes before formulas.
    pub guarded: bool,
    /// Whether every line with a row's fields is one, and every id is as it is spelled.
    pub is_verbatim: bool,
    /// Whether `"7.0"` is text, even among integers.
    pub quotes_mark_text: bool,
    /// The line of the first row that surely is one.
    pub first_row: u64,
    /// A line above this that starts like a comment is one.
    pub first_marked_id: u64,
}

impl Shape<'_> {
    /// Whether a line that starts so is a comment, whatever follows.
    pub fn is_comment(&self, marker: Marker) -> bool {
        match marker {
            Marker::None => false,
            Marker::Tight => self.integers && !self.is_verbatim,
            Marker::Doubled => !self.has_doubled_ids,
            Marker::Loose => true,
        }
    }
}
