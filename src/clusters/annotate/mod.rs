//! Handing a table of records back, with each row's cluster and one record to keep of each.
//!
//! The table is never in memory. A [`pass`] over it gives each row its [`marks`], unless the first reading has.
//! Another one writes the rows: as the [`lines`] that they were, as the [columns of Parquet](parquet_copy) that they
//! were, or else [converted] to Arrow batches and on to the format that is asked for.

mod added;
mod converted;
mod json_types;
mod lines;
pub(crate) mod marks;
mod parquet_copy;
mod pass;
mod preference;
mod survey;

use std::io::Write;
use std::sync::Arc;

use added::Added;
use marks::{KnownRows, Marks};
pub use preference::Preference;
use survey::Survey;

use crate::error::{Error, Result};
use crate::input::again::TableAgain;
use crate::input::{Reading, Source};
use crate::names::named;
use crate::output::TableFormat;
use crate::proof::Components;

/// The rows of an [`Annotation`] that are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Only {
    /// Those of the one record that is kept of each cluster.
    Kept,
    /// Those of all other records.
    Dropped,
}

named!(Only, "choice of rows", { Kept => "kept", Dropped => "dropped" });

/// A table of records with a column for their clusters. [`Components::annotate`] makes it.
///
/// ```
/// use sscc::{Reader, Source};
///
/// let table = "id,email,visits\n1,a@x.org,3\n2,b@x.org,1\n3,a@x.org,8\n";
/// let source = || Source::reader("customers.csv", table.as_bytes());
/// let loaded = Reader::new().id(["id"]).key(["email"]).load(source())?;
/// let components = sscc::components(&loaded.graph)?;
///
/// let mut text = Vec::new();
/// components.annotate(&loaded.reading).prefer("visits:max".parse()?).write(source, &mut text)?;
/// assert_eq!(text, b"id,email,visits,component,keep\n1,a@x.org,3,1,false\n2,b@x.org,1,2,true\n3,a@x.org,8,1,true\n");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Annotation<'a> {
    components: &'a Components,
    reading: &'a Reading,
    preferences: Vec<Preference>,
    only: Option<Only>,
    format: Option<TableFormat>,
    component_column: String,
    keep_column: String,
    /// The number that names the cluster of each vertex. Without these, its smallest id does.
    numbers: Option<Arc<[u64]>>,
}

impl Components {
    /// Prepares to write the table of records that these components came from, as that `reading` has read it. That is
    /// the table of [vertices](Source::vertices) if there was one, and else the one whose rows keys have linked.
    pub fn annotate<'a>(&'a self, reading: &'a Reading) -> Annotation<'a> {
        Annotation {
            components: self,
            reading,
            preferences: Vec::new(),
            only: None,
            format: None,
            component_column: "component".into(),
            keep_column: "keep".into(),
            numbers: None,
        }
    }
}

impl Annotation<'_> {
    /// Adds the column `keep`, which is true for the best record of each cluster. A later preference decides where
    /// the earlier ones tie, and then the smallest id. A record is as good as its best row.
    pub fn prefer(mut self, preference: Preference) -> Self {
        self.preferences.push(preference);
        self
    }

    /// Writes only these rows. With no [preference](Self::prefer), the record with the smallest id is kept.
    pub fn only(self, rows: Only) -> Self {
        Self { only: Some(rows), ..self }
    }

    /// Writes this format, and not that of the table. It has a header in any format.
    pub fn format(self, format: TableFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Gives the column `component` another name.
    pub fn component_column(self, name: impl Into<String>) -> Self {
        Self { component_column: name.into(), ..self }
    }

    /// Gives the column `keep` another name.
    pub fn keep_column(self, name: impl Into<String>) -> Self {
        Self { keep_column: name.into(), ..self }
    }

    /// Names each cluster by its rank among all, 0 for the largest, and not by its smallest id.
    pub fn by_rank(self, by_rank: bool) -> Self {
        let numbers = by_rank.then(|| self.components.ranks().into_iter().map(u64::from).collect());
        Self { numbers, ..self }
    }

    /// Names the cluster of each vertex by its number.
    pub(crate) fn numbered(self, numbers: Arc<[u64]>) -> Self {
        Self { numbers: Some(numbers), ..self }
    }

    /// Reads the table again and writes it, with every column and row in its order. Each call of `source` must give
    /// the source that was read.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if no table of records was read, [`Error::Input`] if it has changed or has a column with the
    /// name of an added one, and [`Error::Output`] if `out` fails.
    pub fn write<'s>(&self, source: impl Fn() -> Source<'s>, mut out: impl Write + Send) -> Result<()> {
        let table = self.table()?;
        if self.reading.is_partial && table.has_keys() && (self.only.is_some() || !self.preferences.is_empty()) {
            return Err(Error::invalid(
                "the record to keep of a cluster cannot be chosen among one day's rows; replace the state with the whole table",
            ));
        }
        let survey = Survey::of(table, source(), self.format)?;
        let names = self.added_names()?;
        survey.refuse_clash(&names)?;

        let links = self.reading.links.as_ref().filter(|_| table.has_keys());
        let known = match links.filter(|links| Arc::ptr_eq(&links.ids, self.components.ids())) {
            _ if table.has_positions_for_ids() => KnownRows::Positions,
            Some(links) => links.row_vertices.as_deref().map_or(KnownRows::Not, KnownRows::Vertices),
            None => KnownRows::Not,
        };
        let marks = Marks::find(self.components, table, &source, known, &self.preferences)?;
        let mut added = Added::new(self.components, &marks, names, self.numbers.as_deref(), self.only);
        if lines::suits(&survey) {
            lines::write(table, source(), &survey, &mut added, &mut out)?;
        } else if self.only.is_none() && parquet_copy::suits(&survey) {
            parquet_copy::write(table, source(), &survey, &mut added, &mut out)?;
        } else {
            converted::write(table, source(), &survey, &mut added, &mut out)?;
        }
        added.require_all_taken(&survey)
    }

    fn table(&self) -> Result<&TableAgain> {
        let cause = "there is no table of records to annotate: link rows by keys, or give a table of vertices";
        self.reading.records.as_deref().ok_or_else(|| Error::invalid(cause))
    }

    fn added_names(&self) -> Result<Vec<String>> {
        let mut names = vec![self.component_column.clone()];
        names.extend((!self.preferences.is_empty()).then(|| self.keep_column.clone()));
        if names.iter().any(String::is_empty) || names.get(1).is_some_and(|keep| keep.eq_ignore_ascii_case(&names[0])) {
            return Err(Error::invalid("the added columns need names, and different ones"));
        }
        Ok(names)
    }
}
