//! What the targets share: turning the fuzzer's bytes into a search.

#[path = "../../engine/src/tests/brute_force.rs"]
pub mod brute_force;
#[path = "../../engine/src/tests/generator.rs"]
pub mod generator;
#[path = "../../engine/src/tests/multi_checks.rs"]
pub mod multi_checks;
#[path = "../../engine/src/tests/multi_draws.rs"]
pub mod multi_draws;
#[path = "../../engine/src/tests/multi_edits.rs"]
pub mod multi_edits;
#[path = "../../engine/src/tests/multi_oracle.rs"]
pub mod multi_oracle;
#[path = "../../engine/src/tests/text_oracle.rs"]
pub mod text_oracle;

use generator::Dice;
use kmpx::internals::{BUDGET, Backend, FilterKind, Tuning};
use kmpx::{Match, Multi, MultiBuilder, MultiOptions, Options, Piece, Scanner, Splitter, Unit};

/// Each text fills its heap block, so that AddressSanitizer sees a stray load.
pub struct Search {
    pub haystack: Box<[u8]>,
    pub needle: Box<[u8]>,
    pub ignore_case: bool,
    pub overlapping: bool,
}

/// Runs `search`, which panics once it takes more than `budget` steps.
fn within<T>(budget: usize, search: impl FnOnce() -> T) -> T {
    BUDGET.set(budget);
    let result = search();
    BUDGET.set(usize::MAX);
    result
}

pub fn switch_backend(dice: &mut Dice) {
    assert!(dice.pick(&Backend::ALL).select() || Backend::best().select());
}

impl Search {
    /// Also switches to a backend. Most searches come from the generator, which favours periodic input; the others
    /// are the fuzzer's own bytes.
    pub fn draw(dice: &mut Dice) -> Self {
        switch_backend(dice);
        let (ignore_case, overlapping) = (dice.pick(&[false, true]), dice.pick(&[true, false]));
        let (haystack, needle) = match dice.pick(&[0, 300, 300, 300, 1500, 1500, 6000, 50_000]) {
            0 => {
                let needle_len = dice.len(&[6, 80]);
                let (needle, haystack) = dice.0.split_at(needle_len.min(dice.0.len()));
                (haystack.to_vec(), needle.to_vec())
            }
            scale => dice.search(scale),
        };
        Self { haystack: haystack.into(), needle: needle.into(), ignore_case, overlapping }
    }

    pub fn options(&self) -> Options {
        Options::new().ignore_ascii_case(self.ignore_case).overlapping(self.overlapping)
    }

    /// The haystack and the needle, folded.
    pub fn folded(&self) -> [Vec<u8>; 2] {
        [&self.haystack, &self.needle].map(|text| brute_force::folded(text, self.ignore_case))
    }
}

/// Where a libc-shaped call found its match.
pub fn offset<T>(haystack: &[u8], found: *const T) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}
