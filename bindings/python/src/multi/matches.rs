//! The iterator that `Multi.finditer` returns.

use std::ops::Range;

use engine::Match;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::scan::Scan;
use super::{Compiled, Multi, Rest, match_tuple};
use crate::text::Text;

/// A search through a long text.
struct Search {
    multi: Py<Multi>,
    text: Text,
    rest: Rest,
    /// Each piece goes to the spare, which takes the scanner's place only if nothing fails.
    scan: Scan,
    spare: Scan,
}

#[pyclass(module = "kmpx._native")]
pub struct MultiMatches {
    /// Let go at the end, so that the haystack can be closed.
    search: Option<Box<Search>>,
    /// The last piece's matches.
    found: Vec<Match>,
    taken: usize,
}

impl MultiMatches {
    #[inline]
    pub fn new(multi: &Bound<Multi>, text: Text, items: Range<usize>) -> PyResult<Self> {
        let compiled = &multi.get().0;
        if Compiled::is_short(&text, &items) {
            return Ok(Self { search: None, found: compiled.find_all(multi.py(), &text)?, taken: 0 });
        }
        let (scan, spare) = (Scan::within(compiled, &text, &items)?, Scan::within(compiled, &text, &items)?);
        let search = Search { multi: multi.clone().unbind(), text, rest: Rest::new(items), scan, spare };
        Ok(Self { search: Some(Box::new(search)), found: Vec::new(), taken: 0 })
    }

    fn refill(&mut self, py: Python) -> PyResult<()> {
        let Some(search) = self.search.as_deref_mut() else { return Ok(()) };
        py.check_signals()?;
        let compiled = &search.multi.get().0;
        let (mut rest, mut room, mut found) = (search.rest.clone(), Vec::new(), std::mem::take(&mut self.found));
        let units = rest.next().map(|items| compiled.units(&search.text, items, &mut room)).transpose()?;
        let is_over = units.is_none();
        found.clear();
        search.spare.copy_from(&search.scan)?;
        search.spare.feed(py, compiled, units.unwrap_or_default(), is_over, &mut found)?;

        std::mem::swap(&mut search.scan, &mut search.spare);
        search.rest = rest;
        self.found = found;
        self.taken = 0;
        self.search.take_if(|_| is_over);
        Ok(())
    }
}

#[pymethods]
impl MultiMatches {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        while self.taken >= self.found.len() && self.search.is_some() {
            self.refill(py)?;
        }
        self.found.get(self.taken).map(|&found| match_tuple(py, found).inspect(|_| self.taken += 1)).transpose()
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.search.iter().try_for_each(|search| visit.call(&search.multi).and_then(|()| search.text.traverse(&visit)))
    }

    fn __clear__(&mut self) {
        self.search = None;
    }
}
