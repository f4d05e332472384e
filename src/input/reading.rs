//! How a source was read.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::id_type::{IdColumns, IdType};
use crate::input::again::TableAgain;
use crate::input::{Assumption, Doubt, Format, Layout, Skipped};
use crate::printable::show;
use crate::proof::Components;
use crate::records::forms::NumberForms;
use crate::records::links::Links;
use crate::records::{SharedValue, Step};

/// A graph, and how its file was understood. [`Reader`](crate::Reader) has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph, with the file's own ids.
    pub graph: Graph,
    /// The format that it was read as.
    pub format: Format,
    /// Remarks for a person, wherever the file left room for doubt.
    pub notes: Vec<String>,
    /// All that is known of how it was read.
    pub reading: Reading,
}

/// How a source was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its format.
    pub format: Format,
    /// Its layout, if it is a table.
    pub layout: Option<Layout>,
    /// The rows of edges, whether they linked anything or not. In a format that is no table, they
    /// are its entries or its listed neighbours.
    pub rows: u64,
    /// The rows that lack an end, and so link nothing.
    pub rows_lacking_an_end: u64,
    /// The files that its edges came in.
    pub parts: usize,
    /// The file that was picked from a folder or an archive, if just one was. It is named as in messages.
    pub picked: Option<String>,
    /// Wherever it left room for doubt.
    pub doubts: Vec<Doubt>,
    /// The decisions that neither a setting nor the format had settled.
    pub assumed: Vec<Assumption>,
    /// The lines of its edges that were left out, if it is a table of text.
    pub skipped: Skipped,
    /// What looks like a mistake, though the reading is not in doubt. A [`strict`](crate::Reader::strict) reader lets these pass.
    pub warnings: Vec<Doubt>,
    pub(crate) id_type: Option<IdType>,
    pub(crate) id_columns: Option<IdColumns>,
    pub(crate) number_forms: NumberForms,
    pub(crate) is_verbatim: bool,
    pub(crate) links: Option<Arc<Links>>,
    /// Whether its rows were added to others, so that its links are not all that there are.
    pub(crate) is_partial: bool,
    /// The table of vertices if there is one, and else that of the records.
    pub(crate) records: Option<Arc<TableAgain>>,
}

impl Reading {
    /// The ten values that the most records have, of those that several have. There is no list unless the rows were
    /// linked by [keys](crate::Reader::key).
    pub fn shared(&self) -> Option<&[SharedValue]> {
        Some(&self.links.as_ref()?.most_shared)
    }

    /// The value that holds the largest of these `components` together, if one does, and the size of the largest piece
    /// that would be left without it. That is the cluster's most shared value, where the cluster has ten records or
    /// more and no such piece has over half of them. It is often a placeholder, to be [ignored](crate::Reader::ignore).
    pub fn chaining_value(&self, components: &Components) -> Option<(SharedValue, usize)> {
        self.links.as_ref().filter(|_| !self.is_partial)?.chaining_value(components)
    }

    /// A shortest chain of shared values between the records with these ids, or `None` if they lie in different clusters.
    ///
    /// ```
    /// let table = "id,email,phone\n1,a@x.org,\n2,a@x.org,555\n3,,555\n";
    /// let reader = sscc::Reader::new().id(["id"]).key(["email"]).key(["phone"]);
    /// let steps = reader.read("customers.csv", table.as_bytes())?.reading.steps("1", "3")?.unwrap();
    /// assert_eq!(steps.iter().map(|step| &*step.value).collect::<Vec<_>>(), ["a@x.org", "555"]);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the rows were not linked by keys, or an id is no record's.
    pub fn steps(&self, from: &str, to: &str) -> Result<Option<Vec<Step>>> {
        let links = self.links.as_ref().ok_or_else(|| Error::invalid("only records that keys link have steps"))?;
        let vertex =
            |id: &str| links.ids.find(id).ok_or_else(|| Error::invalid(format!("no record has the id {}", show(id))));
        links.steps(vertex(from)?, vertex(to)?)
    }
}
