//! `kmpx._native`: Python's habits over the C ABI. The doc comments of the exported items become their docstrings.

mod buffer;
mod call;
mod one_shot;
mod pattern;
mod stream;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::one_shot::{contains, count, find, rfind, table};
    #[pymodule_export]
    use crate::{pattern::Pattern, stream::Stream};

    /// The instruction set in use: "avx512", "avx2", "sse2", "neon" or "portable".
    #[pyfunction]
    fn backend() -> &'static str {
        // SAFETY: the text is static.
        unsafe { crate::call::text(kmpx_ffi::kmpx_backend()) }
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // SAFETY: the text is static.
        module.add("__version__", unsafe { crate::call::text(kmpx_ffi::kmpx_version()) })
    }
}
