//! Takes and gives columns through Arrow's PyCapsule interface.

use std::ffi::CStr;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type, to_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const SCHEMA: &CStr = c"arrow_schema";
const ARRAY: &CStr = c"arrow_array";
const STREAM: &CStr = c"arrow_array_stream";

type Capsule<'py> = Bound<'py, PyCapsule>;

pub fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn is_column(object: &Bound<PyAny>) -> PyResult<bool> {
    let py = object.py();
    Ok(object.hasattr(intern!(py, "__arrow_c_stream__"))? || object.hasattr(intern!(py, "__arrow_c_array__"))?)
}

pub enum Chunk {
    Values(ArrayData),
    /// This many rows, all null. Their type says nothing, since packages guess one where they have no value.
    Missing(usize),
}

/// A column that another package has lent.
pub struct Column {
    pub data_type: DataType,
    pub chunks: Vec<Chunk>,
}

impl Column {
    pub fn import(object: &Bound<PyAny>) -> PyResult<Self> {
        if object.hasattr("__arrow_c_array__")? {
            let (schema, array) = object.call_method0("__arrow_c_array__")?.extract()?;
            return Self::of_array(&schema, &array);
        }
        Self::of_stream(&object.call_method0("__arrow_c_stream__")?.cast_into()?)
    }

    fn of_array(schema: &Capsule, array: &Capsule) -> PyResult<Self> {
        // SAFETY: a capsule of this name holds a schema, for as long as it lives.
        let mut column = Self::new(unsafe { schema.pointer_checked(Some(SCHEMA))?.cast().as_ref() })?;
        // SAFETY: a capsule of this name holds an array, which its consumer may take.
        column.push(unsafe { FFI_ArrowArray::from_raw(array.pointer_checked(Some(ARRAY))?.cast().as_ptr()) })?;
        Ok(column)
    }

    fn of_stream(stream: &Capsule) -> PyResult<Self> {
        // SAFETY: a capsule of this name holds a stream, which its consumer may take.
        let mut stream =
            unsafe { FFI_ArrowArrayStream::from_raw(stream.pointer_checked(Some(STREAM))?.cast().as_ptr()) };
        let unreadable = |code| PyValueError::new_err(format!("the column's stream failed, with error {code}"));
        let check = |code: i32| if code == 0 { Ok(()) } else { Err(unreadable(code)) };

        let (Some(_), Some(get_schema), Some(get_next)) = (stream.release(), stream.get_schema(), stream.get_next())
        else {
            return Err(PyValueError::new_err("the column's stream has been consumed"));
        };

        let mut schema = FFI_ArrowSchema::empty();
        // SAFETY: the stream is live, and the call fills the empty schema.
        check(unsafe { get_schema(&raw mut stream, &raw mut schema) })?;
        let mut column = Self::new(&schema)?;
        loop {
            let mut array = FFI_ArrowArray::empty();
            // SAFETY: the stream is live, and the call fills the empty array.
            check(unsafe { get_next(&raw mut stream, &raw mut array) })?;
            if array.is_released() {
                return Ok(column);
            }
            column.push(array)?;
        }
    }

    fn new(schema: &FFI_ArrowSchema) -> PyResult<Self> {
        Ok(Self { data_type: DataType::try_from(schema).map_err(arrow_error)?, chunks: Vec::new() })
    }

    fn push(&mut self, array: FFI_ArrowArray) -> PyResult<()> {
        let chunk = if self.data_type.is_null() || array.null_count_opt() == Some(array.len()) {
            Chunk::Missing(array.len())
        } else {
            // SAFETY: the array's producer has said that it has this type.
            Chunk::Values(unsafe { from_ffi_and_data_type(array, self.data_type.clone()) }.map_err(arrow_error)?)
        };
        self.chunks.push(chunk);
        Ok(())
    }
}

/// A result, for any package that reads Arrow's arrays.
#[pyclass(module = "kmpx._native", frozen)]
pub struct ArrowArray(pub ArrayData);

#[pymethods]
impl ArrowArray {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        // The interface lets a producer keep its own type.
        drop(requested_schema);
        let (array, schema) = to_ffi(&self.0).map_err(arrow_error)?;
        Ok((PyCapsule::new_with_value(py, schema, SCHEMA)?, PyCapsule::new_with_value(py, array, ARRAY)?))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}
