//! SciPy's `connected_components`, straight from a matrix's own arrays.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use sscc::unstable::{Pairs, labels_of_pairs};
use sscc::{Device, Solver};

use crate::matrix::Matrix;
use crate::workers;

/// Two contiguous arrays of one type: the rows of the entries or the offsets of the rows, and the entries' columns.
#[derive(FromPyObject)]
pub enum IndexArrays {
    Narrow(Py<PyArray1<i32>>, Py<PyArray1<i32>>),
    Wide(Py<PyArray1<i64>>, Py<PyArray1<i64>>),
    /// Unsigned ones ask for the way of a [`sscc::Graph`].
    Rows(Matrix),
}

trait Index: numpy::Element + Copy + Sync + Into<i64> {
    /// An index that is no vertex becomes one that is out of range.
    #[inline(always)]
    fn vertex(self) -> u32 {
        u32::try_from(self.into()).unwrap_or(u32::MAX)
    }
}

impl Index for i32 {}
impl Index for i64 {}

struct Entries<'a, T> {
    vertices: usize,
    /// Whether `rows` has offsets, which rise from 0 to the number of columns.
    is_compressed: bool,
    rows: &'a [T],
    columns: &'a [T],
}

impl<T: Index> Pairs for Entries<'_, T> {
    fn vertex_count(&self) -> usize {
        self.vertices
    }

    fn edge_count(&self) -> usize {
        self.columns.len()
    }

    fn read(&self, first: usize, edges: &mut [[u32; 2]]) {
        if !self.is_compressed {
            for ((edge, row), column) in edges.iter_mut().zip(&self.rows[first..]).zip(&self.columns[first..]) {
                *edge = [row.vertex(), column.vertex()];
            }
            return;
        }
        // An entry's row is the number of rows that have ended before it. Counting those takes no branch on their lengths.
        let row_ends = &self.rows[1..];
        let mut row = row_ends.partition_point(|&end| end.into() <= first as i64);
        edges.fill([0; 2]);
        for &end in &row_ends[row..] {
            let Some([ended_here, _]) = edges.get_mut((end.into() as usize).wrapping_sub(first)) else { break };
            *ended_here += 1;
        }
        for (edge, column) in edges.iter_mut().zip(&self.columns[first..]) {
            row += edge[0] as usize;
            *edge = [row as u32, column.vertex()];
        }
    }
}

/// The number of components, and for each vertex that of its own, counted in the order of their first vertices.
#[pyfunction]
pub fn weak_components(
    py: Python<'_>,
    arrays: IndexArrays,
    vertices: usize,
    is_compressed: bool,
    size: usize,
) -> PyResult<(i32, Bound<'_, PyArray1<i32>>)> {
    let (count, numbers) = workers::run(py, Some(size), move |stop| match arrays {
        IndexArrays::Narrow(rows, columns) => number_components([rows, columns], vertices, is_compressed),
        IndexArrays::Wide(rows, columns) => number_components([rows, columns], vertices, is_compressed),
        IndexArrays::Rows(matrix) => {
            // No GPU could repay its opening within one call.
            let (graph, mut solver) = (matrix.graph()?, Solver::builder().device(Device::Cpu).build()?);
            Ok(number_labels(solver.prepare(&graph).on_progress(|_| stop.flow()).run()?.labels()))
        }
    })?;
    Ok((count, PyArray1::from_vec(py, numbers)))
}

/// Takes the GIL only to borrow the arrays, and to give them back.
fn number_components<T: Index>(
    arrays: [Py<PyArray1<T>>; 2],
    vertices: usize,
    is_compressed: bool,
) -> sscc::Result<(i32, Vec<i32>)> {
    let labels = Python::attach(move |py| {
        let borrowed: [PyReadonlyArray1<T>; 2] = arrays.each_ref().map(|array| array.bind(py).readonly());
        let [rows, columns] = borrowed.each_ref().map(|array| array.as_slice().expect("the array is contiguous"));
        py.detach(|| labels_of_pairs(&Entries { vertices, is_compressed, rows, columns }))
    })?;
    Ok(number_labels(&labels))
}

fn number_labels(labels: &[u32]) -> (i32, Vec<i32>) {
    let (mut numbers, mut count) = (vec![0; labels.len()], 0);
    for (vertex, &label) in labels.iter().enumerate() {
        // A vertex takes the next number, and keeps it only if it is its own label. Any other label
        // is a smaller vertex, which has its number already.
        numbers[vertex] = count;
        numbers[vertex] = numbers[label as usize];
        count += i32::from(label as usize == vertex);
    }
    (count, numbers)
}
