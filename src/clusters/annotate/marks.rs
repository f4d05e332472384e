//! The vertex of each row, and the record that is kept of each cluster.

use std::borrow::Cow;
use std::cmp::Ordering;

use rayon::prelude::*;

use super::Preference;
use super::pass::{self, Block};
use crate::error::Result;
use crate::ids::lookup::Lookup;
use crate::input::Source;
use crate::input::again::TableAgain;
use crate::input::problem::Problem;
use crate::input::table::standing::Standing;
use crate::input::table::wanted::Wanted;
use crate::memory;
use crate::printable::show;
use crate::proof::Components;

/// The vertex of a row that has no id.
pub(crate) const NO_VERTEX: u32 = u32::MAX;

/// What the first reading has kept of the rows' vertices.
#[derive(Clone, Copy)]
pub(crate) enum KnownRows<'a> {
    Not,
    Positions,
    Vertices(&'a [u32]),
}

pub(crate) struct Marks<'a> {
    /// For each row.
    pub vertices: Cow<'a, [u32]>,
    labels: &'a [u32],
    /// For each label, the best of its vertices that have rows.
    best: Vec<u32>,
}

impl<'a> Marks<'a> {
    /// Reads the table, unless its rows are `known` and there are no `preferences`.
    pub fn find<'s>(
        components: &'a Components,
        table: &TableAgain,
        source: impl FnOnce() -> Source<'s>,
        known: KnownRows<'a>,
        preferences: &[Preference],
    ) -> Result<Self> {
        let labels = components.labels();
        memory::require(16 * labels.len() as u64, || "marking the records".into())?;
        let (mut vertices, lookup) = match known {
            KnownRows::Not => (Cow::Owned(Vec::new()), Some(Lookup::new(components.ids())?)),
            KnownRows::Positions => ((0..labels.len() as u32).collect(), None),
            KnownRows::Vertices(vertices) => (vertices.into(), None),
        };
        if lookup.is_none() && preferences.is_empty() {
            // Every vertex has a row, and the smallest of a cluster is its label.
            return Ok(Self { vertices, labels, best: Vec::new() });
        }
        let (mut contest, mut rows_before) = (Contest::new(labels, preferences), 0);
        let (source, preferred) = (source(), preferences.iter().map(|one| one.column.clone()).collect());
        let name = source.name_of_records();
        pass::run(table, source, Wanted::Marks { with_ids: lookup.is_some(), preferred }, |mut blocks| {
            if let Some(lookup) = &lookup {
                let found = blocks.par_iter_mut().map(|block| look_up(block, lookup, &name));
                vertices.to_mut().extend(found.collect::<Result<Vec<_>>>()?.concat());
            }
            for Block { rows, .. } in blocks {
                let theirs = vertices.get(rows_before..rows_before + rows.rows as usize);
                let theirs = theirs.ok_or_else(|| pass::changed(&name, "it has more rows"))?;
                contest.enter(theirs, rows.standings).map_err(|cause| Problem::new(cause).in_file(&name))?;
                rows_before += theirs.len();
            }
            Ok(())
        })?;
        Ok(Self { vertices, labels, best: contest.best })
    }

    /// Whether the rows of a `vertex` are kept. One with no id is nobody's duplicate.
    #[inline]
    pub fn keeps(&self, vertex: u32) -> bool {
        let Some(&label) = self.labels.get(vertex as usize) else { return true };
        *self.best.get(label as usize).unwrap_or(&label) == vertex
    }
}

/// The vertex of each row of a `block` of this `file`.
fn look_up(block: &mut Block, lookup: &Lookup, file: &str) -> Result<Vec<u32>> {
    let mut ids = std::mem::take(&mut block.ids);
    let (count, mut vertices) = (ids.len(), Vec::with_capacity(block.rows.rows as usize));
    ids.pair_up_mentions();
    let codes = lookup.codes(ids)?;
    let (mut without_id, vertex_of) = (block.rows.without_id.iter().peekable(), lookup.reader());
    for &code in &codes.as_flattened()[..count] {
        while without_id.next_if(|&&row| row as usize == vertices.len()).is_some() {
            vertices.push(NO_VERTEX);
        }
        let unknown = || Problem::new(format!("the id {} is no vertex of the graph", show(lookup.name(code))));
        vertices.push(vertex_of(code).ok_or_else(|| unknown().in_file(file))?);
    }
    vertices.resize(block.rows.rows as usize, NO_VERTEX);
    Ok(vertices)
}

/// The best row of each cluster so far.
struct Contest<'a> {
    labels: &'a [u32],
    preferences: &'a [Preference],
    best: Vec<u32>,
    /// For each label of several vertices, where the standings of its best row start.
    places: Vec<u32>,
    standings: Vec<Standing>,
    /// The kind of values that each column has had.
    kinds: Vec<Option<&'static str>>,
}

impl<'a> Contest<'a> {
    const UNOPPOSED: u32 = u32::MAX;

    fn new(labels: &'a [u32], preferences: &'a [Preference]) -> Self {
        let (mut places, mut contested) = (vec![Self::UNOPPOSED; labels.len()], 0);
        for (&label, _) in labels.iter().zip(0..).filter(|&(&label, vertex)| label != vertex) {
            if places[label as usize] == Self::UNOPPOSED {
                places[label as usize] = contested;
                contested += 1;
            }
        }
        let (standings, kinds) =
            (vec![Standing::Empty; contested as usize * preferences.len()], vec![None; preferences.len()]);
        Self { labels, preferences, best: vec![NO_VERTEX; labels.len()], places, standings, kinds }
    }

    /// Enters rows of these `vertices`, each with a standing for each preference.
    fn enter(&mut self, vertices: &[u32], mut standings: Vec<Standing>) -> Result<(), String> {
        let width = self.preferences.len();
        for (standing, index) in standings.iter().zip((0..width).cycle()) {
            let Some(kind) = standing.kind() else { continue };
            let first = *self.kinds[index].get_or_insert(kind);
            if first != kind {
                let column = show(&self.preferences[index].column);
                return Err(format!(
                    "the column {column} has both {first} and {kind}, so no record can be preferred by it"
                ));
            }
        }
        for (row, &vertex) in vertices.iter().enumerate().filter(|&(_, &vertex)| vertex != NO_VERTEX) {
            let label = self.labels[vertex as usize] as usize;
            if self.places[label] == Self::UNOPPOSED {
                self.best[label] = vertex;
                continue;
            }
            let challenger = &mut standings[row * width..][..width];
            let holder = &mut self.standings[self.places[label] as usize * width..][..width];
            let orders = (0..width).map(|index| self.preferences[index].compare(&challenger[index], &holder[index]));
            if orders.fold(Ordering::Equal, Ordering::then).then(self.best[label].cmp(&vertex)).is_gt() {
                holder.swap_with_slice(challenger);
                self.best[label] = vertex;
            }
        }
        Ok(())
    }
}

/// For a typed `table` whose ids are in the columns `on`, or are its rows' positions: the vertex of each row, or
/// `u32::MAX` if it has no id, and whether it is kept. With two id spaces, the ids are those of one `side`.
///
/// # Errors
///
/// [`Error::Input`](crate::Error::Input) if an id is no vertex, or a column cannot be compared.
pub fn mark_rows(
    components: &Components,
    table: Source,
    on: Vec<String>,
    side: Option<usize>,
    preferences: &[Preference],
) -> Result<(Vec<u32>, Vec<bool>)> {
    let known = if on.is_empty() { KnownRows::Positions } else { KnownRows::Not };
    let marks = Marks::find(components, &TableAgain::with_ids(on, side), || table, known, preferences)?;
    let kept = marks.vertices.par_iter().map(|&vertex| marks.keeps(vertex)).collect();
    Ok((marks.vertices.into_owned(), kept))
}
