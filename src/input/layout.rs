//! How a table is laid out.

use std::fmt;

/// How a table was read: where its fields part, and which columns hold the ends of an edge.
///
/// ```
/// let table = "score,id_l,id_r\n0.9,17,4\n";
/// let layout = sscc::Reader::new().read("pairs.csv", table.as_bytes())?.reading.layout.unwrap();
/// assert_eq!((layout.separator, layout.header), (Some(b','), true));
/// assert_eq!(layout.ends(), ["id_l", "id_r"]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The character between fields, if the table is delimited text. A space is any run of blanks.
    pub separator: Option<u8>,
    /// Whether the file names its columns.
    pub header: bool,
    /// Each column's name, which is empty where it has none.
    pub columns: Vec<String>,
    /// The columns of the first end, counted from 0. There are several if an id spans them.
    pub source: Vec<usize>,
    /// The columns of the second end.
    pub target: Vec<usize>,
}

impl Layout {
    /// The two ends as [`Reader::columns`](crate::Reader::columns) takes them: by name where that
    /// is clear, else by number from 1. Commas join the columns of an id that spans several.
    pub fn ends(&self) -> [String; 2] {
        [&self.source, &self.target].map(|end| end.iter().map(|&at| self.reference(at)).collect::<Vec<_>>().join(","))
    }

    /// The name that picks out a column, or else its number from 1.
    pub(crate) fn reference(&self, column: usize) -> String {
        let name = self.columns.get(column).map_or("", String::as_str);
        let is_clear = !name.is_empty()
            && name.trim() == name
            && name.parse::<usize>().is_err()
            && !name.contains(|c: char| c.is_control() || matches!(c, ',' | '"'))
            && self.columns.iter().filter(|&other| other == name).count() == 1;
        if is_clear { name.to_owned() } else { (column + 1).to_string() }
    }
}

/// A separator in words.
pub(crate) fn separator_name(separator: u8) -> String {
    match separator {
        b' ' => "blanks".into(),
        b'\t' => "tabs".into(),
        other => format!("`{}`", other.escape_ascii()),
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if let Some(separator) = self.separator {
            parts.push(format!("split at {}", separator_name(separator)));
            parts.push(if self.header { "a header" } else { "no header" }.into());
        }
        let [source, target] = self.ends();
        if !target.is_empty() {
            parts.push(format!("ends in columns {source} and {target}"));
        } else if !source.is_empty() {
            parts.push(format!("ids in column {source}"));
        }
        f.write_str(&parts.join(", "))
    }
}
