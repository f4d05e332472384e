//! Sparse matrices, and SciPy's numbering of components.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sscc::{Device, Graph, Solver};

use crate::workers;

/// The row offsets and the column indices of a square matrix, each contiguous.
#[derive(FromPyObject)]
pub struct Matrix(Py<PyArray1<u32>>, Py<PyArray1<u32>>);

impl Matrix {
    /// Takes the GIL only to borrow the arrays, and to give them back.
    pub fn graph(&self) -> sscc::Result<Graph> {
        Python::attach(|py| {
            let [offsets, targets] = [&self.0, &self.1].map(|array| array.bind(py).readonly());
            let [offsets, targets] =
                [&offsets, &targets].map(|array| array.as_slice().expect("the array is contiguous"));
            py.detach(|| Graph::from_csr(offsets, targets))
        })
    }
}

/// The number of components, and for each vertex that of its own, counted in the order of their first vertices.
#[pyfunction]
pub fn weak_components(py: Python<'_>, matrix: Matrix, size: usize) -> PyResult<(i32, Bound<'_, PyArray1<i32>>)> {
    let (count, numbers) = workers::run(py, Some(size), move |stop| {
        // No GPU could repay its opening within one call.
        let (graph, mut solver) = (matrix.graph()?, Solver::builder().device(Device::Cpu).build()?);
        let components = solver.prepare(&graph).on_progress(|_| stop.flow()).run()?;
        let (mut numbers, mut count) = (vec![0; graph.vertex_count()], 0);
        for (vertex, &label) in components.labels().iter().enumerate() {
            // A vertex takes the next number, and keeps it only if it is its own label. Any other label
            // is a smaller vertex, which has its number already.
            numbers[vertex] = count;
            numbers[vertex] = numbers[label as usize];
            count += i32::from(label as usize == vertex);
        }
        Ok((count, numbers))
    })?;
    Ok((count, PyArray1::from_vec(py, numbers)))
}
