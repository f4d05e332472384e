//! The reader's settings.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::bytes::progress::{Listener, LoadProgress};
use super::guess::Guesser;
use super::no_guess::NoGuess;
use super::table::condition::Condition;
use super::table::hints::Hints;
use super::table::state::Planner;
use crate::error::{Error, Result};
use crate::graph::scored_edge::Measure;
use crate::input::Format;
use crate::records::key::Key;
use crate::records::linker::Rules;

/// Reads graphs from files, folders and archives, plain or compressed with gzip, bzip2, zstd or xz.
///
/// The format, the encoding and a table's layout are found from the content and the name. Where
/// they are unclear the file is refused with a [`Doubt`](crate::Doubt), and the settings settle it.
///
/// ```
/// use sscc::{Format, Reader};
///
/// let table = "year;teacher;pupil\n1908;Hilbert;Weyl\n1910;Hilbert;Courant\n";
/// let loaded = Reader::new().columns("teacher", "pupil").read("pupils.csv", table.as_bytes())?;
/// assert_eq!(loaded.format, Format::Edges);
///
/// let graph = loaded.graph;
/// let weyl = graph.vertex("Weyl").unwrap();
/// let label = sscc::components(&graph)?.labels()[weyl as usize];
/// assert_eq!(graph.id(label), "Courant");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Reader {
    pub(super) format: Option<Format>,
    pub(super) hints: Hints,
    pub(super) id: Vec<String>,
    pub(super) member: Option<String>,
    pub(super) vertex_columns: Vec<String>,
    pub(super) vertex_header: Option<bool>,
    pub(super) vertex_separator: Option<u8>,
    pub(super) strict: bool,
    pub(super) planner: &'static dyn Planner,
    /// Those of `on_progress`, of `on_load`, and of a solver.
    pub(super) listeners: [Option<Listener>; 3],
}

/// The planner that may guess, or the one that may not.
pub(super) fn planner(may_guess: bool) -> &'static dyn Planner {
    if may_guess { &Guesser } else { &NoGuess { critic: &Guesser } }
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            format: None,
            hints: Hints::default(),
            id: Vec::new(),
            member: None,
            vertex_columns: Vec::new(),
            vertex_header: None,
            vertex_separator: None,
            strict: false,
            planner: planner(true),
            listeners: Default::default(),
        }
    }
}

fn strings(items: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    items.into_iter().map(Into::into).collect()
}

impl Reader {
    /// A reader that finds everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content and the name suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Takes a table's ends from these columns, each given by name or by number from 1.
    pub fn columns(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        self.ends([source], [target])
    }

    /// As [`columns`](Self::columns), where an id spans several columns. Its parts are joined by
    /// `|`, and a `|` or `\` within one gets a `\` before it. An id with a null part is null.
    pub fn ends(
        mut self,
        source: impl IntoIterator<Item = impl Into<String>>,
        target: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.hints.ends = [strings(source), strings(target)];
        self
    }

    /// Reads each row as a record, which is linked to all others that have the same value in these columns. Each call
    /// adds a key, and a match in any one key links. Null and empty values link nothing, and a list links by each item.
    ///
    /// ```
    /// let table = "id,email,phone\n1,a@x.org,555\n2,a@x.org,\n3,,555\n4,,\n";
    /// let reader = sscc::Reader::new().id(["id"]).key(["email"]).key(["phone"]);
    /// let graph = reader.read("customers.csv", table.as_bytes())?.graph;
    /// assert_eq!(sscc::components(&graph)?.labels(), [0, 0, 0, 3]);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn key(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.hints.rules.add_key(Key { columns: strings(columns), is_pool: false });
        self
    }

    /// Adds a [`key`](Self::key) whose value may stand in any of these columns, as a home and a work phone do.
    pub fn pool(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.hints.rules.add_key(Key { columns: strings(columns), is_pool: true });
        self
    }

    /// Takes a record's id from these columns. Rows with one id are one record. Without this, a record's id is the
    /// position of its row, from 0.
    pub fn id(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.id = strings(columns);
        self
    }

    /// Lets `value` link nothing, in any key or as an end. It is then as good as a null.
    pub fn ignore(mut self, value: impl Into<String>) -> Self {
        self.hints.rules.ignored.push(value.into());
        self
    }

    /// Lets a key's value link nothing if more than so many distinct `records` have it.
    pub fn max_share(mut self, records: u64) -> Self {
        self.hints.rules.max_share = Some(records);
        self
    }

    /// For [`read_labels`](Self::read_labels): takes the id from these columns, and the label from
    /// that one. Any that is not given is found by its name or its place.
    pub fn label_columns(self, id: impl IntoIterator<Item = impl Into<String>>, label: Option<&str>) -> Self {
        self.ends(id, label)
    }

    /// Says whether a text table has a header row.
    pub fn header(mut self, header: bool) -> Self {
        self.hints.header = Some(header);
        self
    }

    /// Sets the ASCII character between a text table's fields. A space stands for any run of blanks.
    pub fn separator(mut self, separator: u8) -> Self {
        self.hints.separator = Some(separator);
        self
    }

    /// Sets the ASCII characters that start a comment line of a text table. There may be none.
    pub fn comments(mut self, markers: impl Into<String>) -> Self {
        self.hints.comments = Some(markers.into());
        self
    }

    /// Makes the two ends separate id spaces, so that a rectangular matrix is a graph too.
    /// The ids then start with `source|` and `target|`.
    pub fn bipartite(mut self, bipartite: bool) -> Self {
        self.hints.bipartite = bipartite;
        self
    }

    /// Lets only rows that pass this test, and any given before, link their ends. The ends of the
    /// others are still vertices.
    pub fn filter(mut self, condition: Condition) -> Self {
        self.hints.conditions.push(condition);
        self
    }

    /// Takes each edge's score from this column, where a higher one is stronger. It is read as a [`filter`](Self::filter)
    /// reads it, and a row with an empty or NaN score links nothing. In a matrix the column is `value`, and in GraphML
    /// and GML it is an attribute of the edges. Only [`load_scored`](Self::load_scored) keeps the scores.
    pub fn score(self, column: impl Into<String>) -> Self {
        self.measured(column.into(), Measure::Score)
    }

    /// As [`score`](Self::score), where a lower number is stronger.
    pub fn distance(self, column: impl Into<String>) -> Self {
        self.measured(column.into(), Measure::Distance)
    }

    fn measured(mut self, column: String, measure: Measure) -> Self {
        self.hints.conditions.retain(|test| test.measure().is_none());
        self.filter(Condition::of_scores(column, measure))
    }

    /// The rules by which its values link, whether it has two id spaces, and the columns that are given for an id on each side.
    pub(crate) fn rules_and_id_shape(&mut self) -> (&mut Rules, bool, [usize; 2]) {
        let Hints { rules, bipartite, ends, .. } = &mut self.hints;
        let columns = if rules.keys.is_empty() { ends.each_ref().map(Vec::len) } else { [self.id.len(), 0] };
        (rules, *bipartite, columns)
    }

    /// Whether a table with a header and no rows is no cause for doubt.
    pub(crate) fn may_find_nothing(mut self, may_be_empty: bool) -> Self {
        self.hints.may_be_empty = may_be_empty;
        self
    }

    /// What its column of scores measures.
    pub(crate) fn measure(&self) -> Result<Measure> {
        self.hints.measure().ok_or_else(|| Error::invalid("thresholds need a column of scores or of distances"))
    }

    /// Reads this member of a zip or tar archive.
    pub fn member(mut self, name: impl Into<String>) -> Self {
        self.member = Some(name.into());
        self
    }

    /// Takes the ids of a table of [vertices](crate::Source::vertices) from these columns.
    pub fn vertex_columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.vertex_columns = strings(columns);
        self
    }

    /// Says whether a text table of [vertices](crate::Source::vertices) has a header row.
    pub fn vertex_header(mut self, header: bool) -> Self {
        self.vertex_header = Some(header);
        self
    }

    /// Sets the character between the fields of a text table of [vertices](crate::Source::vertices).
    pub fn vertex_separator(mut self, separator: u8) -> Self {
        self.vertex_separator = Some(separator);
        self
    }

    /// With `false`, reads only what the settings give or the format fixes, and refuses a file for
    /// whatever would be an [`Assumption`](crate::Assumption) or a note of doubt. Naming a table's
    /// [`columns`](Self::columns) is enough.
    ///
    /// ```
    /// let (table, reader) = ("store,payer,payee\n7,1,2\n", sscc::Reader::new().guess(false));
    /// assert!(reader.read("payments.csv", table.as_bytes()).is_err());
    /// let loaded = reader.columns("payer", "payee").read("payments.csv", table.as_bytes())?;
    /// assert!(loaded.reading.assumed.is_empty());
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn guess(mut self, guess: bool) -> Self {
        self.planner = planner(guess);
        self
    }

    /// Refuses a file for whatever would otherwise be a note of doubt.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Calls `callback` from time to time with the bytes of the file that have been read.
    pub fn on_progress(mut self, callback: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.listeners[0] = Some(Arc::new(move |progress| {
            callback(progress.bytes);
            ControlFlow::Continue(())
        }));
        self
    }

    /// Calls `callback` from time to time, on any thread, with the bytes and the rows that have been
    /// read. If it breaks, the load ends with [`Error::Cancelled`](crate::Error::Cancelled).
    ///
    /// ```
    /// let reader = sscc::Reader::new().on_load(|_| std::ops::ControlFlow::Break(()));
    /// assert!(matches!(reader.read_path("graphs/islands.mtx"), Err(sscc::Error::Cancelled)));
    /// ```
    pub fn on_load(mut self, callback: impl Fn(&LoadProgress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        self.listeners[1] = Some(Arc::new(callback));
        self
    }

    pub(crate) fn also_telling(mut self, callback: impl Fn(&LoadProgress) + Send + Sync + 'static) -> Self {
        self.listeners[2] = Some(Arc::new(move |progress| {
            callback(progress);
            ControlFlow::Continue(())
        }));
        self
    }
}

/// The `reader`, whose last key goes by these `names` in what is reported and stored.
pub fn naming_last_key(mut reader: Reader, names: Vec<String>) -> Reader {
    if let Some(key) = reader.hints.rules.named_keys.last_mut() {
        key.columns = names;
    }
    reader
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).field("hints", &self.hints).finish_non_exhaustive()
    }
}
