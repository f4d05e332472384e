//! The pages of one row group of a Parquet file, each looked at before the library decodes it.

use std::sync::Arc;

use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::source::codec::{FREE_EXPANSION, MOST_RATIO};
use crate::source::seekable::Seekable;

/// Refuses a page that declares more content than a compressed file of its size may have. The library
/// would fill that much memory first.
pub(super) fn check_expansion(mut header: &[u8]) -> Result<()> {
    let [_kind, content, stored] = [(); 3].map(|()| next_count(&mut header));
    match content.zip(stored) {
        Some((content, stored)) if content > FREE_EXPANSION + MOST_RATIO * stored => {
            Err(ParquetError::General(format!("a page of {stored} bytes declares {content}")))
        }
        _ => Ok(()),
    }
}

/// Takes the next field of a header in Thrift's compact form, if it is an integer that is not negative.
fn next_count(header: &mut &[u8]) -> Option<u64> {
    const NEXT_FIELD_IS_AN_INTEGER: u8 = 0x15;
    let field = header.strip_prefix(&[NEXT_FIELD_IS_AN_INTEGER])?;
    // Seven bits a byte, the lowest first. The very lowest is the sign.
    let length = 1 + field.iter().take(5).position(|byte| byte & 0x80 == 0)?;
    let bits = field[..length].iter().rev().fold(0, |bits, &byte| bits << 7 | u64::from(byte & 0x7f));
    *header = &field[length..];
    (bits & 1 == 0).then_some(bits >> 1)
}

pub(super) struct RowGroup<'a> {
    pub bytes: &'a Seekable,
    pub metadata: &'a ParquetMetaData,
    pub index: usize,
}

impl RowGroups for RowGroup<'_> {
    fn num_rows(&self) -> usize {
        self.metadata.row_group(self.index).num_rows() as usize
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        let (bytes, chunk) = (Arc::new(self.bytes.clone()), self.metadata.row_group(self.index).column(column));
        let pages = SerializedPageReader::new(bytes, chunk, self.num_rows(), None)?;
        Ok(Box::new(OneChunk(Some(Pages(pages)))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(std::iter::once(self.metadata.row_group(self.index)))
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.metadata
    }
}

struct OneChunk(Option<Pages>);

impl PageIterator for OneChunk {}

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(Ok(Box::new(self.0.take()?)))
    }
}

struct Pages(SerializedPageReader<Seekable>);

impl PageReader for Pages {
    /// The library makes room for a dictionary's declared values, which one damaged byte can make billions.
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.0.get_next_page()? {
            Some(Page::DictionaryPage { buf, num_values, .. }) if num_values as usize / 8 > buf.len() => {
                Err(ParquetError::General("a dictionary declares more values than it holds".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.0.at_record_boundary()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
