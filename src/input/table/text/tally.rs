//! What the rows of a whole file have shown, and the doubts and refusals that follow from it.

use std::collections::BTreeMap;

use super::shape::Shape;
use crate::input::bytes::encoding::IdEncodings;
use crate::input::guess::not_edge_lists::{adjacency_lists, first_two_columns};
use crate::input::table::selection::Gaps;
use crate::input::{Doubt, DoubtKind, Format, Setting};

/// A kind of row that leaves room for doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oddity {
    TextAmongIntegers,
    MarkedId,
    MarkedRow,
    NullAsId,
    FloatAmongText,
    Rounded,
    LikeTheHeader,
    Total,
    SeveralLines,
    Wider,
}

impl Oddity {
    fn doubt(self, rows: u64) -> Doubt {
        let (kind, what) = match self {
            Self::TextAmongIntegers => {
                (DoubtKind::Id, "an id that is not an integer, among integers; all ids are ordered as text")
            }
            Self::MarkedId => (DoubtKind::Comment, "a first id that starts like a comment; it was read as an id"),
            Self::MarkedRow => {
                (DoubtKind::Comment, "the fields of an edge after a comment's marker; it was read as a comment")
            }
            Self::NullAsId => {
                (DoubtKind::Id, "an id that may stand for a missing value; it counts as an id like any other")
            }
            Self::FloatAmongText => {
                (DoubtKind::Id, "an id such as `2.0` or `2e+00`, which among text ids is not the same as `2`")
            }
            Self::Rounded => (
                DoubtKind::Id,
                "an id that looks rounded, so distinct ids may have become one before the file was saved",
            ),
            Self::LikeTheHeader => (DoubtKind::Header, "the numbers of the header; it was read as an edge"),
            Self::Total => (DoubtKind::Row, "a spreadsheet's total, with no second end; it was skipped"),
            Self::SeveralLines => {
                (DoubtKind::Row, "a quote that closes on a later line; the rows between were read as one field")
            }
            Self::Wider => (DoubtKind::Row, "more fields than the others; the extra ones were ignored"),
        };
        let doubt = Doubt::new(
            kind,
            if rows == 1 {
                format!("the row has {what}")
            } else {
                format!("this row and {} more have {what}", rows - 1)
            },
        );
        match self {
            Self::MarkedId | Self::MarkedRow => either_kind_of_comment(doubt),
            _ => doubt,
        }
    }
}

/// Adds the cures for a line that may be a comment or an edge.
pub(crate) fn either_kind_of_comment(doubt: Doubt) -> Doubt {
    let doubt = doubt.cure(Setting::Comments(String::new()), "reads every line as a row");
    doubt.cure(Setting::Comments("#%".into()), "reads all lines that start so as comments")
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tally {
    /// For each kind of odd row, its first line and its count.
    oddities: BTreeMap<Oddity, (u64, u64)>,
    pub rows: u64,
    pub gaps: Gaps,
    /// The widths, but for the usual one, of rows of integers, each with its first line.
    pub other_widths: BTreeMap<usize, u64>,
    /// The width of the first row, if it is such a row.
    pub first_width: Option<usize>,
    /// The rows whose last column is missing or empty.
    pub short_rows: u64,
    /// The file's last line, if nothing ends it and it stops short at an end.
    pub cut_line: Option<u64>,
    /// The line of the last row, if nothing ends it.
    pub open_line: Option<u64>,
    /// The largest id below the first row. It is 2^31 or more unless all are small integers.
    pub largest: u32,
    pub has_integer_id: bool,
    pub encodings: IdEncodings,
}

/// The numbers in a first row that may be a line of counts.
pub(crate) struct Counts {
    pub line: u64,
    pub numbers: Vec<u64>,
    /// Whether no other row has as many fields.
    pub stands_out: bool,
    /// Whether it is like `10 9` above `9 8`, where a path that counts down seems to count its rows.
    pub starts_a_path: bool,
}

impl Tally {
    pub fn note(&mut self, oddity: Oddity, line: u64) {
        let (first, count) = self.oddities.entry(oddity).or_insert((line, 0));
        *count += u64::from(*count == 0 || *first != line);
    }

    /// Adds the tally of the next block.
    pub fn add(&mut self, next: Self) {
        for (oddity, (line, count)) in next.oddities {
            self.oddities.entry(oddity).or_insert((line, 0)).1 += count;
        }
        for (width, line) in next.other_widths {
            self.other_widths.entry(width).or_insert(line);
        }
        self.first_width = self.first_width.or(next.first_width);
        self.rows += next.rows;
        self.gaps += next.gaps;
        self.short_rows += next.short_rows;
        (self.cut_line, self.open_line) = (next.cut_line, next.open_line);
        self.largest = self.largest.max(next.largest);
        self.has_integer_id |= next.has_integer_id;
        self.encodings.add(next.encodings);
    }

    /// What the rows so far are refused for.
    pub fn refusal(&self) -> Option<Doubt> {
        if let Some(line) = self.cut_line.filter(|_| self.short_rows == 1 && self.rows > 2) {
            let cause =
                "the last line has fewer fields than all others, and no line ending, so the file seems to be cut short";
            return Some(Doubt::new(DoubtKind::Damage, cause).at(line));
        }
        let first_is_another = self.first_width.is_some_and(|width| !self.other_widths.contains_key(&width));
        let widths = self.other_widths.len() + usize::from(first_is_another);
        self.other_widths.values().copied().max().filter(|_| widths > 1).map(adjacency_lists)
    }

    /// The doubts that the whole file leaves.
    pub fn doubts(&self, shape: &Shape) -> Vec<Doubt> {
        let matters = |oddity: Oddity| oddity != Oddity::FloatAmongText || self.has_integer_id;
        let oddities = self.oddities.iter().filter(|(oddity, _)| matters(**oddity));
        let mut doubts: Vec<Doubt> = oddities.map(|(oddity, &(line, count))| oddity.doubt(count).at(line)).collect();
        if let Some((&width, &line)) = self.other_widths.first_key_value() {
            let cause = format!(
                "the rows differ in length: this has {width} fields, and most have {}; only two of each are ends",
                shape.usual_width
            );
            let doubt = Doubt::new(DoubtKind::Row, cause).at(line).cure(first_two_columns(), "keeps this reading");
            doubts.push(doubt.cure(Setting::Format(Format::AdjacencyList), "reads a vertex and then its neighbours"));
        }
        doubts
    }

    /// Whether the first row counts the vertices and the rows below it: `Err` if it surely does.
    pub fn weigh_counts(&self, counts: &Counts) -> Result<Option<Doubt>, Box<Doubt>> {
        let (below, largest) = (self.rows.saturating_sub(1), u64::from(self.largest));
        // The entries come last in Matrix Market. Contests and benchmarks may add a third number of their own.
        let (vertices, edges, is_usual) = match counts.numbers[..] {
            [edges, vertices] if edges == below && vertices != below => (vertices, edges, true),
            [vertices, edges] => (vertices, edges, true),
            [vertices, edges, other] if edges == below && other != below => (vertices, edges, false),
            [rows, columns, entries] => (rows.max(columns), entries, true),
            _ => return Ok(None),
        };
        let counts_rows = below > 1 && (edges == below || edges.saturating_mul(2) == below);
        let is_square = matches!(counts.numbers[..], [rows, columns, _] if rows == columns);
        let is_no_edge = counts.stands_out
            || (is_usual && !counts.starts_a_path && (below >= 8 || (below > 2 && (edges > vertices || is_square))));
        // A last row may be a query, or mark the end.
        let counts_all_but_one = below >= 20 && edges == below - 1 && !counts.starts_a_path;
        let doubt = |cause: &str| {
            let doubt = Doubt::new(DoubtKind::Header, cause).at(counts.line);
            let doubt = if counts.numbers.last() == Some(&below) {
                doubt.cure(Setting::Format(Format::Mtx), "takes the vertices from it, numbered from 1")
            } else {
                doubt
            };
            doubt.cure(Setting::Header(true), "skips it").cure(Setting::Header(false), "reads it as an edge")
        };
        match (counts_rows || counts_all_but_one) && largest <= vertices {
            true if counts_rows && is_no_edge && (edges == below || counts.stands_out || edges > vertices) => {
                Err(Box::new(doubt("the first row seems to count the vertices and the edges, and to be no edge")))
            }
            true if below > 2 && (is_usual || (below >= 8 && !counts.starts_a_path)) => {
                Ok(Some(doubt("the first row was read as an edge, though it could count the vertices and the edges")))
            }
            _ if counts.stands_out => {
                Ok(Some(doubt("the first row was read as an edge, though no other has its number of fields")))
            }
            _ => Ok(None),
        }
    }
}
