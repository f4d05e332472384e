//! Tables on their way in and out.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::builder::LargeStringBuilder;
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{ArrayRef, LargeListArray, PrimitiveArray, RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field, SchemaRef};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use pyo3_arrow::{PyRecordBatchReader, PyTable};

use crate::calls::Call;
use crate::errors::require_memory;
use crate::workers;

/// The most that a Python integer, or a string without its text, takes in a list.
pub const OBJECT_BYTES: usize = 96;

/// Repeats an expression for each type of integer, with `$type` standing for Arrow's.
macro_rules! for_integers {
    ($type:ident => $body:expr) => {
        for_integers!($type => $body; Int8Type Int16Type Int32Type Int64Type UInt8Type UInt16Type UInt32Type UInt64Type)
    };
    ($type:ident => $body:expr; $($each:ty)+) => {
        $({
            type $type = $each;
            $body
        })+
    };
}

/// A table that can be read once.
#[pyclass(frozen, module = "sscc._native")]
pub struct Table {
    schema: SchemaRef,
    batches: Mutex<Option<Box<dyn RecordBatchReader + Send>>>,
}

impl Table {
    fn new(batches: Box<dyn RecordBatchReader + Send>) -> Self {
        Self { schema: batches.schema(), batches: Some(batches).into() }
    }

    pub fn take(&self) -> PyResult<Box<dyn RecordBatchReader + Send>> {
        let batches = self.batches.lock().unwrap_or_else(PoisonError::into_inner).take();
        batches.ok_or_else(|| PyValueError::new_err("the table has been read already"))
    }
}

#[pymethods]
impl Table {
    /// The batches of anything with `__arrow_c_stream__`. None is pulled yet.
    #[staticmethod]
    fn of_stream(stream: &Bound<PyAny>) -> PyResult<Self> {
        let _call = Call::begin(stream.py(), Default::default())?;
        // pyarrow aborts if it finds no memory to export a stream.
        require_memory(1 << 20, "an Arrow stream")?;
        Ok(Self::new(stream.extract::<PyRecordBatchReader>()?.into_reader()?))
    }

    /// A copy of columns, each a name, a NumPy array or a list of strings or of lists of them, and which of its values are there.
    /// The `metadata` becomes the schema's.
    #[staticmethod]
    #[pyo3(signature = (columns, metadata=None))]
    fn of_columns(
        columns: Vec<(String, Bound<PyAny>, Option<PyReadonlyArray1<bool>>)>,
        metadata: Option<HashMap<String, String>>,
    ) -> PyResult<Self> {
        let mut arrays = Vec::new();
        for (name, values, present) in &columns {
            let present = present.as_ref().map(|present| present.as_slice()).transpose()?;
            require_memory(9 * values.len()?, "a copy of a column")?;
            arrays.push((name, to_array(values, present)?, true));
        }
        let mut batch =
            RecordBatch::try_from_iter_with_nullable(arrays).map_err(|why| PyValueError::new_err(why.to_string()))?;
        batch.schema_metadata_mut().extend(metadata.unwrap_or_default());
        Ok(Self::new(Box::new(RecordBatchIterator::new([Ok(batch.clone())], batch.schema()))))
    }

    /// The same table, read to its end now.
    fn held(&self, py: Python) -> PyResult<Self> {
        let batches = self.take()?;
        let held = workers::run(py, None, move |stop| {
            let mut held = Vec::new();
            // A batch's error is kept for the reader, which words it.
            for batch in batches {
                let is_last = batch.is_err() || stop.flow().is_break();
                held.push(batch);
                if is_last {
                    break;
                }
            }
            Ok(held)
        })?;
        Ok(Self::new(Box::new(RecordBatchIterator::new(held, self.schema.clone()))))
    }

    #[getter]
    fn names(&self) -> Vec<&str> {
        self.schema.fields().iter().map(|field| field.name().as_str()).collect()
    }

    /// For each column, whether it is dictionary-encoded.
    #[getter]
    fn categorical(&self) -> Vec<bool> {
        self.schema.fields().iter().map(|field| matches!(field.data_type(), DataType::Dictionary(..))).collect()
    }

    /// For each column, whether it holds `numbers`, `text` or `nothing`. Bytes and all else count as text.
    #[getter]
    fn kinds(&self) -> Vec<&'static str> {
        self.schema.fields().iter().map(|field| kind(field.data_type())).collect()
    }
}

fn kind(data_type: &DataType) -> &'static str {
    match data_type {
        DataType::Dictionary(_, values) => kind(values),
        DataType::Null => "nothing",
        number if number.is_numeric() => "numbers",
        _ => "text",
    }
}

fn to_array(values: &Bound<PyAny>, present: Option<&[bool]>) -> PyResult<ArrayRef> {
    fn numbers<T: ArrowPrimitiveType<Native: numpy::Element>>(
        values: &Bound<PyAny>,
        present: Option<&[bool]>,
    ) -> Option<ArrayRef> {
        let values = values.extract::<PyReadonlyArray1<T::Native>>().ok()?.as_slice().ok()?.to_vec();
        Some(Arc::new(PrimitiveArray::<T>::try_new(values.into(), present.map(Into::into)).ok()?))
    }
    for_integers!(T => if let Some(array) = numbers::<T>(values, present) { return Ok(array) });
    if let Some(array) = numbers::<Float64Type>(values, present).or_else(|| numbers::<Float32Type>(values, present)) {
        return Ok(array);
    }
    let values = values.cast::<PyList>()?;
    if values.iter().next().is_some_and(|first| first.is_instance_of::<PyList>()) {
        return to_lists(values);
    }
    let (mut strings, mut granted) = (LargeStringBuilder::with_capacity(values.len(), 0), 0);
    for (row, value) in values.iter().enumerate() {
        if present.is_none_or(|present| present.get(row) == Some(&true)) {
            let (text, held) = (value.cast::<PyString>()?.to_str()?, strings.values_slice().len());
            if held + text.len() > granted {
                granted = held + held / 4 + text.len();
                // The builder doubles its room when that is full.
                require_memory(2 * granted - held, "a copy of a column of text")?;
            }
            strings.append_value(text);
        } else {
            strings.append_null();
        }
        if row % (1 << 16) == 0 {
            values.py().check_signals()?;
        }
    }
    Ok(Arc::new(strings.finish()))
}

/// A column of lists of strings.
fn to_lists(values: &Bound<PyList>) -> PyResult<ArrayRef> {
    let (items, mut lengths) = (PyList::empty(values.py()), Vec::new());
    for list in values {
        lengths.push(list.len()?);
        items.call_method1("extend", (list,))?;
    }
    let item = Arc::new(Field::new_list_field(DataType::LargeUtf8, true));
    Ok(Arc::new(LargeListArray::new(item, OffsetBuffer::from_lengths(lengths), to_array(&items, None)?, None)))
}

/// A table of labels, sizes, links or changes. It has at least one batch.
#[pyclass(frozen, module = "sscc._native")]
pub struct Output(pub Vec<RecordBatch>);

#[pymethods]
impl Output {
    /// An object with `__arrow_c_stream__`.
    fn stream(&self) -> PyResult<PyTable> {
        PyTable::try_new(self.0.clone(), self.0[0].schema())
    }

    #[getter]
    fn names(&self) -> Vec<&str> {
        self.0[0].schema_ref().fields().iter().map(|field| field.name().as_str()).collect()
    }

    /// For each row, whether a column is null there.
    fn nulls<'py>(&self, py: Python<'py>, column: usize) -> Bound<'py, PyArray1<bool>> {
        let arrays = self.0.iter().map(|batch| batch.column(column));
        PyArray1::from_iter(py, arrays.flat_map(|array| (0..array.len()).map(|row| array.is_null(row))))
    }

    /// What the column holds: `integer`, `float`, `decimal`, `text`, `uuid` or `bytes`.
    fn kind(&self, column: usize) -> &'static str {
        let field = self.0[0].schema_ref().field(column);
        match field.data_type() {
            integer if integer.is_integer() => "integer",
            DataType::Decimal128(..) => "decimal",
            DataType::Utf8 => "text",
            DataType::Float64 => "float",
            _ if field.extension_type_name().is_some() => "uuid",
            _ => "bytes",
        }
    }

    /// A column as a NumPy array of numbers, or else as a list.
    fn column<'py>(&self, py: Python<'py>, column: usize) -> PyResult<Bound<'py, PyAny>> {
        let (arrays, list) = (|| self.0.iter().map(|batch| batch.column(column)), PyList::empty(py));
        for_integers!(T => if self.0[0].column(column).data_type() == &T::DATA_TYPE {
            let chunks: Vec<&[_]> = arrays().map(|array| &array.as_primitive::<T>().values()[..]).collect();
            require_memory(chunks.iter().map(|chunk| size_of_val(*chunk)).sum(), "an array of the labels")?;
            return Ok(PyArray1::from_vec(py, chunks.concat()).into_any());
        });
        if self.0[0].column(column).data_type() == &DataType::Float64 {
            let chunks: Vec<&[f64]> = arrays().map(|array| &array.as_primitive::<Float64Type>().values()[..]).collect();
            return Ok(PyArray1::from_vec(py, chunks.concat()).into_any());
        }
        for array in arrays() {
            // A character of a Python string takes up to four bytes, and a list grows by an eighth.
            let bytes = 4 * array.get_buffer_memory_size() + OBJECT_BYTES * array.len() + list.len();
            require_memory(bytes, "a list of the labels")?;
            match array.data_type() {
                DataType::Utf8 => array.as_string::<i32>().iter().try_for_each(|id| list.append(id)),
                DataType::Binary => array.as_binary::<i32>().iter().try_for_each(|id| list.append(id)),
                DataType::FixedSizeBinary(_) => array.as_fixed_size_binary().iter().try_for_each(|id| list.append(id)),
                DataType::Decimal128(..) => {
                    array.as_primitive::<Decimal128Type>().iter().try_for_each(|id| list.append(id))
                }
                other => Err(PyTypeError::new_err(format!("ids of the type {other} convert only to Arrow"))),
            }?;
            py.check_signals()?;
        }
        Ok(list.into_any())
    }
}
