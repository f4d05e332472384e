//! What a second pass wants of a table, and the forms in which it gets it.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    /// The [`Shape`] of each file. JSON has none but that of its rows, so those come whole if `with_objects`.
    Shapes { with_objects: bool },
    /// The id of each row if `with_ids`, and its standing in the `preferred` columns.
    Marks { with_ids: bool, preferred: Vec<String> },
    /// The shape of each file, and then its rows as they are.
    Whole,
}

/// A file of a table, without its rows.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub file: String,
    pub form: Form,
    /// The columns that the names of its folders add.
    pub constants: Vec<(String, Option<String>)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// `header` is that line as it stands. Without one, the `names` are empty.
    Text {
        separator: u8,
        header: Option<Vec<u8>>,
        names: Vec<String>,
    },
    Json,
    #[cfg(feature = "arrow")]
    Arrow(arrow_schema::SchemaRef),
    #[cfg(feature = "arrow")]
    Parquet(ParquetFile),
}

#[cfg(feature = "arrow")]
#[derive(Clone, Debug)]
pub(crate) struct ParquetFile {
    pub bytes: crate::input::bytes::seekable::Seekable,
    pub metadata: parquet::arrow::arrow_reader::ArrowReaderMetadata,
}

/// What a block has of the table as it is.
#[derive(Clone, Debug, Default)]
pub(crate) enum Whole {
    #[default]
    Nothing,
    /// A new file starts.
    Start(Shape),
    Lines(RawLines),
    #[cfg(feature = "arrow")]
    Arrow(arrow_array::RecordBatch),
}

/// Rows of text or JSON as they stand, each with its line ending if it has one.
#[derive(Clone, Debug, Default)]
pub(crate) struct RawLines {
    bytes: Vec<u8>,
    /// Where each ends, and the number of its line.
    ends: Vec<(usize, u64)>,
}

impl RawLines {
    /// Each row, without and then with just its line ending, and the number of its line.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8], u64)> {
        let mut start = 0;
        self.ends.iter().map(move |&(end, line)| {
            let (row, ending) = split_ending(&self.bytes[std::mem::replace(&mut start, end)..end]);
            (row, ending, line)
        })
    }
}

pub(crate) fn split_ending(line: &[u8]) -> (&[u8], &[u8]) {
    line.split_at(line.iter().rposition(|byte| !matches!(byte, b'\n' | b'\r')).map_or(0, |last| last + 1))
}

impl Whole {
    /// Adds a row that is these `pieces`.
    pub fn push_line(&mut self, pieces: &[&[u8]], line: u64) {
        if !matches!(self, Self::Lines(_)) {
            *self = Self::Lines(RawLines::default());
        }
        if let Self::Lines(lines) = self {
            pieces.iter().for_each(|piece| lines.bytes.extend_from_slice(piece));
            lines.ends.push((lines.bytes.len(), line));
        }
    }
}
