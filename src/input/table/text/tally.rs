//! What the rows of a whole file have shown, and the doubts and refusals that follow from it.

use std::collections::BTreeMap;

use super::key_cells::KeyCells;
use crate::input::assumption::{Skip, Skipped};
use crate::input::bytes::encoding::IdEncodings;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::selection::Gaps;
use crate::input::{Cure, Doubt, DoubtKind, Setting};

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
            Self::NullAsId => (
                DoubtKind::Id,
                "an id that may stand for a missing value; it counts as an id like any other; put it in quotes if that is meant",
            ),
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

/// A kind of assumption about a line or a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Guess {
    /// A line that has the fields of a row was skipped.
    Skipped(Skip),
    /// A row was taken though it has more or fewer fields than the table.
    OtherWidth,
    /// The same, where the difference is only empty fields or a dictionary of attributes.
    OtherEnding,
    /// A line that starts like a comment was taken for a row.
    MarkedId,
    WordIsNull,
    KeyIsNull,
    FloatIsInteger,
}

impl Guess {
    /// Records it as an assumption about so many lines, of which this is the first.
    pub fn record(self, line: u64, lines: u64, intake: &mut Intake) -> Parsed<()> {
        let (subject, is) = if lines == 1 {
            ("the line".into(), "is")
        } else {
            (format!("this line and {} more", lines - 1), "are each")
        };
        let (kind, cause) = match self {
            Self::Skipped(skip) => {
                (DoubtKind::Row, format!("{subject} {is} {}, in spite of having the fields of a row", skip.in_words()))
            }
            Self::OtherWidth | Self::OtherEnding => (
                DoubtKind::Row,
                format!(
                    "{subject} {is} a row with its ends in place, in spite of having more or fewer fields than the table"
                ),
            ),
            Self::MarkedId => {
                (DoubtKind::Comment, format!("{subject} {is} a row, in spite of starting like a comment"))
            }
            Self::WordIsNull => {
                (DoubtKind::Id, "a word such as `NA` or `\\N` is a missing end; leave such a cell empty".into())
            }
            Self::KeyIsNull => {
                (DoubtKind::Id, "`\\N`, or an error such as `#N/A`, is a missing value; leave such a cell empty".into())
            }
            Self::FloatIsInteger => {
                (DoubtKind::Id, "an id such as `2.0` is the integer 2; export the ids as integers".into())
            }
        };
        let (doubt, no_comments) = (Doubt::new(kind, cause).at(line), Setting::Comments(String::new()));
        let doubt = match self {
            Self::Skipped(Skip::Comment) => {
                doubt.cure(Setting::Comments("#%".into()), Cure::PINS).cure(no_comments, "reads every line as a row")
            }
            Self::Skipped(_) => doubt.cure_with(vec![Setting::NoGuess, no_comments], "reads every line as a row"),
            Self::OtherWidth | Self::OtherEnding => doubt.cure(Setting::NoGuess, "refuses such rows"),
            Self::MarkedId => doubt.cure(no_comments, Cure::PINS),
            Self::WordIsNull | Self::KeyIsNull | Self::FloatIsInteger => doubt,
        };
        intake.assume(&format!("{self:?}"), doubt, matches!(self, Self::Skipped(_) | Self::OtherWidth))
    }
}

/// For each kind of line, the first and their count.
type FirstLines<Kind> = BTreeMap<Kind, (u64, u64)>;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tally {
    oddities: FirstLines<Oddity>,
    guesses: FirstLines<Guess>,
    pub skipped: Skipped,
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
    pub(super) key_cells: KeyCells,
}

impl Tally {
    pub fn note(&mut self, oddity: Oddity, line: u64) {
        count_line(&mut self.oddities, oddity, line);
    }

    pub fn assume(&mut self, guess: Guess, line: u64) {
        count_line(&mut self.guesses, guess, line);
    }

    /// Adds the tally of the next block.
    pub fn add(&mut self, next: Self) {
        for (oddity, (line, count)) in next.oddities {
            self.oddities.entry(oddity).or_insert((line, 0)).1 += count;
        }
        for (guess, (line, count)) in next.guesses {
            self.guesses.entry(guess).or_insert((line, 0)).1 += count;
        }
        self.skipped.add(next.skipped);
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
        self.key_cells.add(next.key_cells);
    }

    pub fn refuse_cut_line(&self) -> Result<(), Box<Doubt>> {
        let Some(line) = self.cut_line.filter(|_| self.short_rows == 1 && self.rows > 2) else { return Ok(()) };
        let cause =
            "the last line has fewer fields than all others, and no line ending, so the file seems to be cut short";
        Err(Box::new(Doubt::new(DoubtKind::Damage, cause).at(line)))
    }

    /// The doubts that the whole file leaves.
    pub fn doubts(&self) -> impl Iterator<Item = Doubt> {
        let matters = |oddity: Oddity| oddity != Oddity::FloatAmongText || self.has_integer_id;
        let oddities = self.oddities.iter().filter(move |(oddity, _)| matters(**oddity));
        oddities.map(|(oddity, &(line, count))| oddity.doubt(count).at(line))
    }

    /// Records each kind of guess as an assumption.
    pub fn record_guesses(&self, intake: &mut Intake) -> Parsed<()> {
        self.guesses.iter().try_for_each(|(guess, &(line, count))| guess.record(line, count, intake))
    }
}

fn count_line<K: Ord>(counts: &mut FirstLines<K>, kind: K, line: u64) {
    let (first, count) = counts.entry(kind).or_insert((line, 0));
    *count += u64::from(*count == 0 || *first != line);
}
