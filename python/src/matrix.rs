//! Sparse matrices as graphs.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sscc::Graph;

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
