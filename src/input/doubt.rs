//! Why input was refused, or why its reading may be wrong, with the settings that would settle it.

use std::fmt;

use super::format::Format;
use super::layout::Layout;

/// Something wrong or unclear in the input. It is a refusal in [`Error::Input`](crate::Error::Input),
/// and a note in [`Reading::doubts`](crate::Reading::doubts).
///
/// ```
/// use sscc::{DoubtKind, Error, Reader, Setting};
///
/// let Err(Error::Input { doubt, .. }) = Reader::new().read_path("graphs/rivers.csv") else { panic!() };
/// assert_eq!(doubt.kind, DoubtKind::Ends);
/// assert_eq!(doubt.cures[0].settings, [Setting::Columns("tributary".into(), "river".into())]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What it concerns.
    pub kind: DoubtKind,
    /// The file's name.
    pub file: String,
    /// The line, counted from 1, if there is one.
    pub line: Option<u64>,
    /// What was seen.
    pub cause: String,
    /// As much of a table's layout as had been found.
    pub found: Option<Layout>,
    /// The ways to settle it, the likeliest first. There are none if the file itself must change.
    pub cures: Vec<Cure>,
}

/// What a [`Doubt`] concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DoubtKind {
    /// The file cannot be read, is cut short, or breaks the rules of its format.
    Damage,
    /// Which format the file has, or that sscc does not read it.
    Format,
    /// Where the fields part.
    Separator,
    /// Whether a first row is a header, a title, a line of counts or an edge.
    Header,
    /// Which columns hold the ends.
    Ends,
    /// Whether a line is a comment.
    Comment,
    /// A row that does not fit the table's layout.
    Row,
    /// What an id means.
    Id,
    /// Whether equal ids at the two ends are one vertex.
    IdSpaces,
    /// Which files of a folder or an archive hold the graph, or that they disagree.
    Parts,
    /// A setting that does not fit the file.
    Setting,
}

/// One way to settle a [`Doubt`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cure {
    /// What to set on the [`Reader`](crate::Reader).
    pub settings: Vec<Setting>,
    /// What that does, as in "reads it as an edge".
    pub effect: String,
}

impl Cure {
    /// The effect of settings that only confirm the reading.
    pub(crate) const PINS: &str = "pins this";
}

/// A setting of a [`Reader`](crate::Reader) or of an annotation or an update, whose method has the same name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is documented at its method")]
pub enum Setting {
    Format(Format),
    Columns(String, String),
    Ends(Vec<String>, Vec<String>),
    Header(bool),
    Separator(u8),
    Comments(String),
    Bipartite,
    Member(String),
    LabelColumns(String, String),
    VertexColumns(Vec<String>),
    VertexHeader(bool),
    VertexSeparator(u8),
    Id(Vec<String>),
    Key(Vec<String>),
    Ignore(String),
    ComponentColumn(String),
    KeepColumn(String),
    Replace,
    DropMost,
    NewRules,
    /// `guess(false)`.
    NoGuess,
}

impl Doubt {
    pub(crate) fn new(kind: DoubtKind, cause: impl Into<String>) -> Self {
        Self { kind, file: String::new(), line: None, cause: cause.into(), found: None, cures: Vec::new() }
    }

    pub(crate) fn at(self, line: impl Into<Option<u64>>) -> Self {
        Self { line: line.into(), ..self }
    }

    pub(crate) fn found(self, layout: &Layout) -> Self {
        Self { found: Some(layout.clone()), ..self }
    }

    pub(crate) fn cure(self, setting: Setting, effect: &str) -> Self {
        self.cure_with(vec![setting], effect)
    }

    pub(crate) fn cure_with(mut self, settings: Vec<Setting>, effect: &str) -> Self {
        self.cures.extend((!settings.is_empty()).then(|| Cure { settings, effect: effect.into() }));
        self
    }

    /// Turns the cures into those for a table of vertices, which has fewer settings.
    pub(crate) fn concern_vertices(&mut self) {
        let for_vertices = |setting: &Setting| match setting {
            Setting::Header(header) => Some(Setting::VertexHeader(*header)),
            Setting::Separator(separator) => Some(Setting::VertexSeparator(*separator)),
            Setting::Columns(column, _) => Some(Setting::VertexColumns(vec![column.clone()])),
            Setting::Ends(columns, _) => Some(Setting::VertexColumns(columns.clone())),
            Setting::NoGuess => Some(Setting::NoGuess),
            _ => None,
        };
        for cure in &mut self.cures {
            cure.settings = cure.settings.iter().map(for_vertices).collect::<Option<_>>().unwrap_or_default();
        }
        self.cures.retain(|cure| !cure.settings.is_empty());
    }

    /// The line and the cause, without the file.
    pub(crate) fn remark(&self) -> String {
        self.line.map_or_else(|| self.cause.clone(), |line| format!("line {line}: {}", self.cause))
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {}", self.file, if self.line.is_some() { "," } else { ":" }, self.remark())
    }
}
