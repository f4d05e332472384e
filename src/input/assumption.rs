//! What a reading took for granted, and the lines that it left out.

use std::fmt;

use super::doubt::Doubt;

/// A decision of a reading that neither a setting nor the format had settled. A reader that may not
/// [`guess`](crate::Reader::guess) refuses the file instead.
///
/// ```
/// let table = "store,payer,payee\n7,1,2\n9,2,3\n";
/// let reading = sscc::Reader::new().read("payments.csv", table.as_bytes())?.reading;
/// let told: Vec<_> = reading.assumed.iter().filter(|assumption| assumption.is_told).collect();
/// assert!(told[0].doubt.cause.contains("`payee` could hold ids too"));
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// What was assumed, and where. Its cures are the settings that would pin the reading, or change it.
    pub doubt: Doubt,
    /// Whether it is of a kind that often gives a wrong graph, so that a person should hear of it.
    pub is_told: bool,
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.doubt.fmt(f)
    }
}

/// The lines of a text table that were neither rows nor its header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Lines with nothing on them but blanks and separators.
    pub blank: u64,
    /// Comments.
    pub comments: u64,
    /// Other lines above the header.
    pub titles: u64,
    /// Repeats of the header.
    pub headers: u64,
    /// Rules such as `---`, and counts such as `(3 rows)`.
    pub decoration: u64,
    /// A spreadsheet's totals.
    pub totals: u64,
}

/// Why a line is no row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skip {
    Blank,
    Comment,
    Title,
    Header,
    Decoration,
    Total,
}

impl Skip {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Blank => "a blank line",
            Self::Comment => "a comment",
            Self::Title => "a title",
            Self::Header => "a second header",
            Self::Decoration => "a rule or a count of rows",
            Self::Total => "a total",
        }
    }
}

impl Skipped {
    pub(crate) fn count(&mut self, skip: Skip) {
        *match skip {
            Skip::Blank => &mut self.blank,
            Skip::Comment => &mut self.comments,
            Skip::Title => &mut self.titles,
            Skip::Header => &mut self.headers,
            Skip::Decoration => &mut self.decoration,
            Skip::Total => &mut self.totals,
        } += 1;
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.blank += other.blank;
        self.comments += other.comments;
        self.titles += other.titles;
        self.headers += other.headers;
        self.decoration += other.decoration;
        self.totals += other.totals;
    }
}
