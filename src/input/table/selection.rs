//! From a row to its edge: the tests that it must pass, its ends, and their id spaces.

use std::sync::Arc;

use super::condition::{Condition, Verdict};
use super::hints::Purpose;
use super::id_spaces::{ABSENT, Spaces};
use super::index::RangeIndex;
use super::keys::Parts;
use super::value::{EXACT_DOUBLE, Value};
use super::wanted::Wanted;
use crate::graph::scored_edge::Measure;
use crate::ids::batch::{BATCH_ROWS, Batch, Handle};
use crate::ids::spelling::{SIDES, append_part, is_integer};
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;
use crate::records::block::RowBlock;
use crate::records::forms::NumberForms;
use crate::records::key::Key;

/// A row of some table.
pub(crate) trait TableRow {
    /// The cell of a column that holds ids.
    fn id(&mut self, column: usize) -> Result<Value<'_>, String>;
    /// The cell of a column that is tested.
    fn value(&mut self, column: usize) -> Result<Value<'_>, String>;
    /// Visits the cell of a key's column, or each item if it is a list.
    fn items(&mut self, column: usize, visit: impl FnMut(Value) -> Result<(), String>) -> Result<(), String>;
    /// How many rows of its file come before it. Only a table with a range index is asked.
    fn position(&self) -> u64 {
        0
    }
}

/// How the rows of one file become edges.
pub(crate) struct Selection {
    pub layout: Layout,
    pub(crate) purpose: Purpose,
    pub(crate) bipartite: bool,
    pub(crate) tests: Vec<(usize, Condition)>,
    pub(crate) keys: Vec<Key<usize>>,
    /// What a second pass wants, and the columns by which it prefers records.
    pub(crate) wanted: Option<Wanted>,
    pub(crate) preferred: Vec<usize>,
    /// The file has so many columns. Any further ones are these constants, from its folders' names.
    pub(crate) own_columns: usize,
    pub(crate) constants: Vec<Option<String>>,
    /// The column after those, if there is one.
    pub(crate) range: Option<RangeIndex>,
    /// A folder's name has no type. Beside ids that are numbers, `src=1.0` is 1.
    pub(crate) ids_are_numbers: bool,
    pub(crate) spaces: Option<Arc<Spaces>>,
}

/// The rows whose ends are not all there, or that link nothing for another reason.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Gaps {
    /// Rows that lack an end.
    pub lacking: u64,
    /// Rows that fail a test.
    pub failing: u64,
    /// Ends that are an empty string, which a typed table tells from a null.
    pub empty_ids: u64,
    /// Values of keys may fail to link because of these.
    pub number_forms: NumberForms,
}

impl std::ops::AddAssign for Gaps {
    fn add_assign(&mut self, other: Self) {
        self.lacking += other.lacking;
        self.failing += other.failing;
        self.empty_ids += other.empty_ids;
        self.number_forms = self.number_forms.with(other.number_forms);
    }
}

/// What a selection has made of some rows.
#[derive(Default)]
pub(crate) struct Picked {
    pub batch: Batch,
    pub gaps: Gaps,
    /// Each row's two ends as they stand, for the guard on id spaces.
    ends: Batch,
    pub block: RowBlock,
    pub(super) scratch: Vec<u8>,
    parts: Parts,
}

impl Picked {
    /// For about so many `rows`, from the line or row `start` on.
    pub fn new(start: u64, rows: usize) -> Self {
        let mut picked = Self { batch: Batch::with_capacity(rows), ..Self::default() };
        picked.block.place.start = start;
        picked
    }
}

impl Selection {
    /// The two columns of the ends, if a row's edge is simply their two cells.
    pub fn plain_ends(&self) -> Option<[usize; 2]> {
        self.ends_as_they_stand().filter(|_| self.tests.is_empty())
    }

    /// The same where a row's edge also has a score, with the column and the measure of that.
    pub fn plain_scored_ends(&self) -> Option<([usize; 2], usize, Measure)> {
        let [(column, scores)] = &self.tests[..] else { return None };
        Some((self.ends_as_they_stand()?, *column, scores.measure()?))
    }

    fn ends_as_they_stand(&self) -> Option<[usize; 2]> {
        let is_plain = self.purpose == Purpose::Edges && !self.bipartite && self.spaces.is_none();
        match (&self.layout.source[..], &self.layout.target[..]) {
            (&[source], &[target]) if is_plain && source.max(target) < self.own_columns => Some([source, target]),
            _ => None,
        }
    }

    /// The keys, if every row links, and each of its values is simply a cell or an item of one.
    #[cfg(feature = "arrow")]
    pub fn keys_as_they_stand(&self) -> Option<&[Key<usize>]> {
        let all_link = self.purpose == Purpose::Records && self.wanted.is_none() && self.tests.is_empty();
        (all_link && !self.keys.iter().any(Key::has_parts)).then_some(&self.keys)
    }

    /// The file's own columns that hold ids.
    pub fn id_columns(&self) -> impl Iterator<Item = usize> {
        self.layout.source.iter().chain(&self.layout.target).copied().filter(|&column| column < self.own_columns)
    }

    /// The file's own columns that hold the values of keys.
    pub fn key_columns(&self) -> impl Iterator<Item = usize> {
        self.keys.iter().flat_map(|key| &key.columns).copied().filter(|&column| column < self.own_columns)
    }

    /// The file's own columns that say what a row links.
    pub fn linking_columns(&self) -> impl Iterator<Item = usize> {
        self.id_columns().chain(self.key_columns())
    }

    /// The file's own columns whose cells are compared.
    pub fn compared_columns(&self) -> impl Iterator<Item = usize> {
        let tested = self.tests.iter().map(|&(column, _)| column);
        tested.chain(self.preferred.iter().copied()).filter(|&column| column < self.own_columns)
    }

    /// Whether a record's id is its row's position, so that even an empty row is one.
    pub fn has_positions_for_ids(&self) -> bool {
        self.purpose == Purpose::Records && self.layout.source.is_empty()
    }

    /// The file's own columns that are read, ascending.
    pub fn columns(&self) -> Vec<usize> {
        let mut columns: Vec<usize> = match &self.wanted {
            None => self.linking_columns().chain(self.compared_columns()).collect(),
            Some(Wanted::Marks { with_ids, .. }) => {
                let preferred = self.preferred.iter().copied().filter(|&column| column < self.own_columns);
                self.id_columns().filter(|_| *with_ids).chain(preferred).collect()
            }
            Some(_) => Vec::new(),
        };
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Adds a row to `picked`, or says what is wrong with it.
    #[inline]
    pub fn pick(&self, row: &mut impl TableRow, picked: &mut Picked) -> Result<(), String> {
        if let Some(wanted) = &self.wanted {
            return self.pick_again(row, wanted, picked);
        }
        let mut verdict = Verdict::from(true);
        for (column, condition) in &self.tests {
            condition.judge(&self.value(row, *column)?, &mut verdict)?;
        }
        let links = verdict.links;
        if self.purpose == Purpose::Records {
            return self.pick_record(row, links, picked);
        }
        let Picked { batch, gaps, ends: both, scratch, .. } = picked;
        let ends = [self.end(0, row, batch, gaps, scratch)?, self.end(1, row, batch, gaps, scratch)?];
        match self.purpose {
            Purpose::Edges => {
                gaps.lacking += u64::from(ends[0].is_none() || ends[1].is_none());
                gaps.failing += u64::from(!links);
                batch.row(ends, links);
                batch.score(verdict.score);
            }
            Purpose::Vertices { .. } | Purpose::Records => ends[0].into_iter().for_each(|vertex| batch.mention(vertex)),
            Purpose::Labels => link_as_they_stand(batch, ends),
        }
        if self.spaces.is_some() {
            let counted = &mut Gaps::default();
            let ends = [self.end(0, row, both, counted, scratch)?, self.end(1, row, both, counted, scratch)?];
            link_as_they_stand(both, ends);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn value<'r>(&'r self, row: &'r mut impl TableRow, column: usize) -> Result<Value<'r>, String> {
        if column < self.own_columns { row.value(column) } else { Ok(self.added(column, row.position())) }
    }

    /// Adds a row's record and, if it `links`, the values of its keys.
    #[inline]
    fn pick_record(&self, row: &mut impl TableRow, links: bool, picked: &mut Picked) -> Result<(), String> {
        const SAMPLED_ROWS: u32 = 256;
        self.pick_id(row, picked)?;
        let Picked { batch, gaps, block, parts, .. } = picked;
        if links {
            self.pick_keys(row, block.rows, &mut block.values, parts, &mut gaps.number_forms)?;
        }
        gaps.failing += u64::from(!links);
        batch.rows += 1;
        block.rows += 1;
        if block.rows == SAMPLED_ROWS {
            block.values.reserve_like(SAMPLED_ROWS as usize, batch.capacity().min(BATCH_ROWS));
        }
        Ok(())
    }

    /// Mentions the id of a row's record, unless that is its position.
    #[inline]
    pub(super) fn pick_id(&self, row: &mut impl TableRow, picked: &mut Picked) -> Result<(), String> {
        let Picked { batch, gaps, scratch, .. } = picked;
        if !self.layout.source.is_empty() {
            let id = self.end(0, row, batch, gaps, scratch)?.filter(|_| gaps.empty_ids == 0);
            batch.mention(id.ok_or_else(|| format!("the record has no id in {}", show(&self.layout.ends()[0])))?);
        }
        Ok(())
    }

    /// Puts the id at one end of a row into `batch`. There is none if any part of it is null.
    #[inline]
    pub(super) fn end(
        &self,
        end: usize,
        row: &mut impl TableRow,
        batch: &mut Batch,
        gaps: &mut Gaps,
        scratch: &mut Vec<u8>,
    ) -> Result<Option<Handle>, String> {
        let columns = if end == 0 { &self.layout.source } else { &self.layout.target };
        if let (&[column], false) = (&columns[..], self.bipartite) {
            let cell = if column < self.own_columns { row.id(column)? } else { self.added_id(column, row.position()) };
            return Ok(match cell {
                Value::Text(text) => {
                    gaps.empty_ids += u64::from(text.is_empty());
                    Some(batch.text(&text))
                }
                Value::Float { .. } if self.purpose == Purpose::Labels && end == 1 => Some(batch.text(&cell.spelled())),
                other => match other.into_id()? {
                    Value::Integer(integer) => Some(batch.integer(integer)),
                    _ => None,
                },
            });
        }
        scratch.clear();
        if self.bipartite {
            let side = if let Purpose::Vertices { side } = self.purpose { side } else { end };
            scratch.extend_from_slice(SIDES[side].as_bytes());
        }
        let mut is_whole = !columns.is_empty();
        for (index, &column) in columns.iter().enumerate() {
            let cell = if column < self.own_columns { row.id(column)? } else { self.added_id(column, row.position()) }
                .into_id()?;
            is_whole &= cell != Value::Null;
            gaps.empty_ids += u64::from(cell == Value::text(""));
            append_part(scratch, &cell.spelled(), index == 0 && !self.bipartite);
        }
        Ok(is_whole.then(|| batch.text(scratch)))
    }

    /// The cell of a column that is not in the file, in the row at this `position`.
    pub(super) fn added(&self, column: usize, position: u64) -> Value<'_> {
        match (self.constants.get(column - self.own_columns), &self.range) {
            (Some(Some(value)), _) => Value::text(value),
            (None, Some(range)) => Value::Integer(range.at(position).into()),
            _ => Value::Null,
        }
    }

    fn added_id(&self, column: usize, position: u64) -> Value<'_> {
        let text = self.constants.get(column - self.own_columns).and_then(Option::as_deref).unwrap_or_default();
        match text.parse() {
            Ok(value) if self.ids_are_numbers && (text.contains(['.', '+']) || text.eq_ignore_ascii_case("nan")) => {
                Value::float(value, EXACT_DOUBLE)
            }
            _ => self.added(column, position),
        }
    }

    /// Whether a folder's name, or a range index, gives an id that is a plain integer.
    pub fn adds_an_integer_id(&self) -> bool {
        let mut ids = self.layout.source.iter().chain(&self.layout.target);
        ids.any(|&column| column >= self.own_columns && is_integer(&self.added(column, 0).spelled()))
    }

    /// Refuses a range index that is in use, and was recorded for another number of `rows`.
    #[cfg(feature = "arrow")]
    pub fn require_whole_range(&self, rows: u64) -> Parsed<()> {
        let column = self.layout.columns.len().wrapping_sub(1);
        let is_used = [&self.layout.source, &self.layout.target].iter().any(|end| end.contains(&column))
            || self.keys.iter().any(|key| key.columns.contains(&column))
            || self.tests.iter().any(|(tested, _)| *tested == column);
        let Some(range) = self.range.as_ref().filter(|range| is_used && range.rows() != rows) else { return Ok(()) };
        let cause = format!(
            "the index {} was recorded for {} rows, but the table has {rows}; save it as a column, with `reset_index`",
            show(range.name()),
            range.rows()
        );
        Err(Doubt::new(DoubtKind::Damage, cause).found(&self.layout).into())
    }

    /// The batch of what has been `picked`, once the guard on id spaces has seen it.
    pub fn finish(&self, mut picked: Picked) -> Parsed<Batch> {
        picked.batch.block =
            (self.purpose == Purpose::Records || self.wanted.is_some()).then(|| Box::new(picked.block));
        let Some(id) = self.spaces.as_ref().map(|spaces| spaces.shared_id(picked.ends)).transpose()?.flatten() else {
            return Ok(picked.batch);
        };
        let [source, target] = [self.layout.source[0], self.layout.target[0]];
        let names = &self.layout.columns;
        let cause = format!(
            "{} and {} are two id spaces, but both have the id {}",
            show(&names[source]),
            show(&names[target]),
            show(id)
        );
        let [source, target] = self.layout.ends();
        let doubt =
            Doubt::new(DoubtKind::IdSpaces, cause).found(&self.layout).cure(Setting::Bipartite, "keeps the two apart");
        Err(doubt.cure(Setting::Columns(source, target), "takes equal ids for one vertex").into())
    }
}

/// Adds the two ends as an edge, even if one is absent.
fn link_as_they_stand(batch: &mut Batch, ends: [Option<Handle>; 2]) {
    let [a, b] = ends.map(|end| end.unwrap_or_else(|| batch.text(ABSENT)));
    batch.link(a, b);
}
