//! Counts work, so that tests can prove linearity without a clock. Outside tests it compiles to nothing.

#[cfg(any(test, feature = "count-steps"))]
std::thread_local! {
    /// The steps this thread may still take. Running out ends a quadratic or endless search at once.
    pub static BUDGET: core::cell::Cell<usize> = const { core::cell::Cell::new(usize::MAX) };
}

/// Records `count` steps. A step is one load, of a byte or of a vector, or one look at a table.
#[inline(always)]
pub fn take(count: usize) {
    #[cfg(any(test, feature = "count-steps"))]
    BUDGET.set(BUDGET.get().checked_sub(count).expect("the search took too many steps"));
    let _ = count;
}
