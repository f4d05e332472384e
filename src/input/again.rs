//! Reading a table of records once more, for what the first pass did not keep.

use super::bytes::progress::Watch;
use super::bytes::stamp::Stamps;
use super::intake::Intake;
use super::parts::Parts;
use super::reader::{Reader, planner};
use super::source::Source;
use super::table::hints::{Hints, Purpose};
use super::table::leading_zeros::Digits;
use super::table::state::Table;
use super::table::wanted::Wanted;
use crate::error::Result;
use crate::ids::sink::Sink;
use crate::input::{Format, Layout};

/// All that went into the reading of a table, so that the same lines are rows again and have the same ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableAgain {
    hints: Hints,
    format: Option<Format>,
    member: Option<String>,
    may_guess: bool,
    has_integer_ids: Option<bool>,
    digits: Option<Digits>,
    /// The layout of the part that was read first, which was the largest, and its columns from folders.
    settled: Option<((String, Layout), usize)>,
    pub(super) stamps: Stamps,
}

impl TableAgain {
    /// For a `table` that has not been read yet.
    pub(super) fn new(table: &Table, format: Option<Format>, member: Option<String>) -> Self {
        let Table { hints, planner, has_integer_ids, digits, .. } = table;
        let (has_integer_ids, digits, may_guess) = (*has_integer_ids, *digits, planner.may_guess());
        Self { hints: hints.clone(), format, member, may_guess, has_integer_ids, digits, ..Self::default() }
    }

    /// For a typed table whose ids, on this `side`, are in these `columns`. With none, they are the rows' positions.
    pub fn with_ids(columns: Vec<String>, side: Option<usize>) -> Self {
        let purpose = if columns.is_empty() { Purpose::Records } else { Purpose::Vertices { side: side.unwrap_or(0) } };
        let hints = Hints { purpose, ends: [columns, Vec::new()], bipartite: side.is_some(), ..Hints::default() };
        Self::new(&Table::new(hints, Reader::new().planner), None, None)
    }

    /// Keeps what the first of several parts of a `table` has settled.
    pub(super) fn keep_layout_of(&mut self, table: &Table) {
        self.settled = table.settled.clone().map(|settled| (settled, table.partition_columns));
        self.has_integer_ids = table.has_integer_ids;
    }

    /// Whether the table's rows are linked by keys, and are no further vertices.
    pub fn has_keys(&self) -> bool {
        self.hints.purpose == Purpose::Records
    }

    pub fn has_positions_for_ids(&self) -> bool {
        self.has_keys() && self.hints.ends[0].is_empty()
    }

    /// Hands what is `wanted` of the rows to a `sink`. Of a source with vertices, it is those that are read.
    pub fn read(&self, mut source: Source, wanted: Wanted, sink: &mut dyn Sink) -> Result<()> {
        if !source.vertices.is_empty() {
            source = source.vertices.swap_remove(0).1;
        }
        let mut table = Table::new(Hints { wanted: Some(wanted), ..self.hints.clone() }, planner(self.may_guess));
        (table.has_integer_ids, table.digits) = (self.has_integer_ids, self.digits);
        if let Some((settled, partition_columns)) = &self.settled {
            (table.settled, table.partition_columns) = (Some(settled.clone()), *partition_columns);
        }
        // The doubts have been told, or refused, in the first pass.
        let mut intake = Intake::new(sink, Watch::new(Vec::new(), None), false);
        let read =
            Parts::new(self.format, self.member.as_deref(), table, &mut intake).read(source.expanded(true)?.items);
        self.stamps.require_unchanged().and(read)
    }
}
