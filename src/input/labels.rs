//! Reading another tool's labels.

use super::reader::Reader;
use super::reading::Reading;
use super::source::Source;
use super::table::hints::Purpose;
use super::table::id_spaces::ABSENT;
use super::table::kind::NULL_WORDS;
use crate::clusters::Labels;
use crate::error::Result;
use crate::ids::collector::Collector;

impl Reader {
    /// Reads a table of ids and their labels, for an [`Audit`](crate::Audit).
    ///
    /// Of two columns, the first is the id unless their names say otherwise. Among more, the names
    /// or the [`label_columns`](Self::label_columns) must pick them out.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn read_labels(&self, source: Source) -> Result<(Labels, Reading)> {
        let mut reader = self.clone().bipartite(false);
        (reader.hints.purpose, reader.hints.rules) = (Purpose::Labels, Default::default());
        let mut rows = Collector::new();
        let reading = reader.feed(source, &mut rows)?;
        let (values, chunks) = rows.finish()?;
        let mut chunks: Vec<_> = chunks.into_iter().map(|chunk| chunk.edges).collect();
        // Threads finish in any order, and an audit must not depend on that.
        chunks.sort();
        let (rows, mut nulls) = (chunks.concat(), Vec::from_iter(values.find(&String::from_utf8_lossy(ABSENT))));
        if reading.is_verbatim {
            // sscc's labels are ids. A word such as `NA` that is none comes from another tool, and is a null.
            let words = NULL_WORDS.iter().filter_map(|word| values.find(word));
            nulls.extend(words.filter(|&word| rows.iter().all(|&[id, _]| id != word)));
        }
        Ok((Labels { values, rows, nulls }, reading))
    }
}
