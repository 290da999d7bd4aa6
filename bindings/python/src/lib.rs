//! `kmpx._native`: Python's habits over the engine. The doc comments of the exported items become their docstrings.

mod arrow;
mod call;
mod multi;
mod needle;
mod one_shot;
mod pattern;
mod search;
mod stream;
mod text;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::multi::{Scanner, Splitter, restore_multi};
    #[pymodule_export]
    use crate::one_shot::{contains, count, find, rfind, table};
    #[pymodule_export]
    use crate::{multi::Multi, pattern::Pattern, stream::Stream};

    /// The instruction set in use: "avx512", "avx2", "sse2", "neon" or "portable".
    #[pyfunction]
    fn backend() -> std::borrow::Cow<'static, str> {
        engine::internals::Backend::current().name().to_string_lossy()
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
