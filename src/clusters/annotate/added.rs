//! The columns that are added to the rows, as the rows come.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Int64Array, UInt32Array};
use arrow_schema::{DataType, Field};

use super::Only;
use super::marks::{Marks, NO_VERTEX};
use super::pass;
use super::survey::Survey;
use crate::error::Result;
use crate::ids::list::Ids;
use crate::output::arrow::IdArrays;
use crate::proof::Components;

pub(super) struct Added<'a> {
    /// That of the cluster and, if records are preferred, that of `keep`.
    pub names: Vec<String>,
    labels: &'a [u32],
    ids: &'a Ids,
    id_arrays: IdArrays<'a>,
    marks: &'a Marks<'a>,
    numbers: Option<&'a [u64]>,
    only: Option<Only>,
    /// The vertices of the rows that have not come yet.
    rest: &'a [u32],
}

/// What names a row's cluster.
pub(super) enum Cluster<'a> {
    /// The row has no id.
    Null,
    Integer(&'a str),
    Text(&'a str),
}

impl<'a> Added<'a> {
    pub fn new(
        components: &'a Components,
        marks: &'a Marks,
        names: Vec<String>,
        numbers: Option<&'a [u64]>,
        only: Option<Only>,
    ) -> Self {
        let (labels, ids, id_arrays) =
            (components.labels(), &**components.ids(), IdArrays::new(components.solved_graph()));
        Self { names, labels, ids, id_arrays, marks, numbers, only, rest: &marks.vertices }
    }

    /// The vertices of the next so many `rows`.
    pub fn take(&mut self, rows: usize, survey: &Survey) -> Result<&'a [u32]> {
        self.rest.split_off(..rows).ok_or_else(|| pass::changed(&survey.name, "it has more rows"))
    }

    pub fn require_all_taken(&self, survey: &Survey) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(pass::changed(&survey.name, "it has fewer rows")) }
    }

    #[inline]
    pub fn is_written(&self, vertex: u32) -> bool {
        self.only.is_none_or(|only| self.marks.keeps(vertex) == (only == Only::Kept))
    }

    /// Which rows of these `vertices` are written, unless all are.
    pub fn filter(&self, vertices: &[u32]) -> Option<BooleanArray> {
        self.only.map(|_| vertices.iter().map(|&vertex| self.is_written(vertex)).collect())
    }

    /// The cell of `keep`, if there is such a column.
    #[inline]
    pub fn keep(&self, vertex: u32) -> Option<bool> {
        (self.names.len() > 1).then(|| self.marks.keeps(vertex))
    }

    #[inline]
    pub fn cluster<'b>(&'b self, vertex: u32, digits: &'b mut itoa::Buffer) -> Cluster<'b> {
        match (self.labels.get(vertex as usize), self.numbers) {
            (None, _) => Cluster::Null,
            (Some(_), Some(numbers)) => Cluster::Integer(digits.format(numbers[vertex as usize])),
            (Some(&label), None) if self.id_arrays.are_integers() => Cluster::Integer(self.ids.spell(label, digits)),
            (Some(&label), None) => Cluster::Text(self.ids.spell(label, digits)),
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        let cluster = match self.numbers {
            Some(_) => Field::new(&self.names[0], DataType::Int64, true),
            None => self.id_arrays.field(&self.names[0]).with_nullable(true),
        };
        [cluster].into_iter().chain(self.names.get(1).map(|name| Field::new(name, DataType::Boolean, false))).collect()
    }

    /// The arrays of the [`fields`](Self::fields), for rows of these `vertices`.
    pub fn arrays(&self, vertices: &[u32]) -> Vec<ArrayRef> {
        let with_ids = vertices.iter().filter(|&&vertex| vertex != NO_VERTEX).map(|&vertex| vertex as usize);
        let mut clusters = match self.numbers {
            Some(numbers) => Arc::new(Int64Array::from_iter_values(with_ids.map(|vertex| numbers[vertex] as i64))),
            None => self.id_arrays.array(with_ids.map(|vertex| self.labels[vertex].into()).collect()),
        };
        if clusters.len() < vertices.len() {
            let mut next = 0..;
            let places: UInt32Array =
                vertices.iter().map(|&vertex| (vertex != NO_VERTEX).then(|| next.next())?).collect();
            clusters = arrow_select::take::take(&clusters, &places, None).expect("each place is in the array");
        }
        let kept =
            || Arc::new(vertices.iter().map(|&vertex| self.marks.keeps(vertex)).collect::<BooleanArray>()) as ArrayRef;
        [clusters].into_iter().chain((self.names.len() > 1).then(kept)).collect()
    }
}
