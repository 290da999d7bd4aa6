//! Tests of the engine itself. The C ABI is tested from C, in c_tests/.

mod adaptation;
mod brute_force;
mod floor;
mod front;
mod generator;
mod hard_inputs;
mod linearity;
mod multi;
mod multi_cases;
mod multi_checks;
mod multi_costs;
mod multi_draws;
mod multi_edits;
mod multi_hunt;
mod multi_linearity;
mod multi_oracle;
mod multi_saved;
mod properties;
mod seams;
mod small_cases;
#[cfg(feature = "internals")]
mod strings;
mod tables;
mod text_oracle;
mod typed;
mod unicode;
mod unicode_tables;
mod wide;
mod words;

use std::sync::Mutex;

#[cfg(feature = "internals")]
use strings::check_strings;

use crate::arch::Backend;
use crate::multi::{FilterKind, Tuning};
use crate::single::floor::FLOOR_LEN;
use crate::single::matches::Matches;
use crate::text::{Unit, bytes_of};
use crate::{
    Match, Multi, MultiBuilder, MultiOptions, Options, Pattern, Piece, Scanner, Splitter, Stream, steps, stream,
};

#[cfg(not(feature = "internals"))]
fn check_strings(_: &[u8], _: &[u8], _: bool, _: usize, _: Option<usize>) {}

/// The most steps that any search may take for each byte of haystack and needle, whatever their lengths.
const STEPS_PER_BYTE: usize = 12;
/// And for each call, however short its input.
const STEPS_PER_CALL: usize = 100;

/// Runs `test` on every backend that this CPU has or simulates. The choice is global, so tests take turns.
fn on_each_backend(mut test: impl FnMut()) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let mut tested = Vec::new();
    for backend in Backend::ALL.into_iter().filter(|backend| backend.select()) {
        tested.push(Backend::current());
        assert_eq!(tested.last(), Some(&backend));
        test();
    }
    assert!(tested.contains(&Backend::Portable) && tested.contains(&Backend::best()));
}

/// Runs `search`, which panics once it takes more than `budget` steps.
fn within<T>(budget: usize, search: impl FnOnce() -> T) -> T {
    steps::BUDGET.set(budget);
    let result = search();
    steps::BUDGET.set(usize::MAX);
    result
}

fn steps_of<T>(search: impl FnOnce() -> T) -> usize {
    steps::BUDGET.set(usize::MAX);
    search();
    usize::MAX - steps::BUDGET.replace(usize::MAX)
}

#[derive(Clone, Copy, Debug)]
struct Flags {
    ignore_case: bool,
    overlapping: bool,
}

impl Flags {
    const ALL: [Self; 4] = [
        Self { ignore_case: false, overlapping: true },
        Self { ignore_case: false, overlapping: false },
        Self { ignore_case: true, overlapping: true },
        Self { ignore_case: true, overlapping: false },
    ];

    fn options(self) -> Options {
        Options::new().ignore_ascii_case(self.ignore_case).overlapping(self.overlapping)
    }

    fn compile<U: Unit>(self, needle: &[U]) -> Pattern<U> {
        let budget = STEPS_PER_BYTE * size_of_val(needle);
        within(budget, || Pattern::with_options(needle, self.options())).unwrap()
    }
}

/// Feeds `haystack` in chunks of the given lengths, in a cycle. With no `capacity` it only counts. Returns the count,
/// the starts, and after each call the position and `matched`.
fn feed_all<U: Unit>(
    pattern: &Pattern<U>,
    haystack: &[U],
    chunk_lens: &[usize],
    capacity: Option<usize>,
) -> (usize, Vec<usize>, Vec<(usize, usize)>) {
    let (mut count, mut starts, mut states) = (0, Vec::new(), Vec::new());
    let (mut state, mut slots) = (Stream::default(), vec![u64::MAX; capacity.unwrap_or(0)]);
    for chunk_len in chunk_lens.iter().cycle() {
        let end = haystack.len().min(state.position as usize + chunk_len);
        loop {
            let before = state.position;
            let mut matches =
                if capacity.is_some() { Matches::filling(&mut slots, U::WIDTH, before) } else { Matches::counted() };
            let chunk = bytes_of(&haystack[before as usize..end]);
            let consumed = stream::advance(&mut state, pattern.compiled(), chunk, &mut matches).unwrap();
            let (position, found) = (state.position as usize, matches.found());
            assert_eq!(position, before as usize + U::WIDTH.units(consumed));
            count += found;
            starts.extend(slots.iter().take(found).map(|&start| start as usize));
            states.push((position, state.matched as usize));
            if Some(found) == capacity {
                assert_eq!(position, starts.last().unwrap() + pattern.len(), "it stops after the last match");
            } else {
                assert_eq!(position, end, "it consumes the whole chunk");
            }
            if position == end {
                break;
            }
        }
        if end == haystack.len() {
            break;
        }
    }
    (count, starts, states)
}

/// Checks every search of a whole buffer against all the starts at which the needle occurs, each within the linear
/// budget.
#[allow(unsafe_code)]
fn check_buffer<U: Unit>(haystack: &[U], needle: &[U], flags: Flags, all_starts: &[usize]) {
    let budget = STEPS_PER_BYTE * (size_of_val(haystack) + size_of_val(needle)) + STEPS_PER_CALL;
    let budget = budget + budget.min(LEARNING);
    let (first, last, options) = (all_starts.first().copied(), all_starts.last().copied(), flags.options());
    let expected = brute_force::thinned(all_starts, needle.len(), flags.overlapping);
    assert_eq!(within(budget, || options.find(haystack, needle)), first, "find");
    assert_eq!(within(budget, || options.rfind(haystack, needle)), last, "rfind");
    assert_eq!(within(budget, || options.count(haystack, needle)), expected.len(), "count");

    let pattern = flags.compile(needle);
    assert_eq!(within(budget, || pattern.find(haystack)), first, "pattern find");
    assert_eq!(within(budget, || pattern.rfind(haystack)), last, "pattern rfind");
    assert_eq!(within(budget, || pattern.count(haystack)), expected.len(), "pattern count");
    for capacity in [expected.len() / 2, expected.len() + 1] {
        let mut slots = vec![usize::MAX; capacity];
        // SAFETY: the vector has that many slots.
        let mut matches = unsafe { Matches::listed(slots.as_mut_ptr(), capacity, U::WIDTH) };
        within(budget + expected.len(), || pattern.compiled().find_all(bytes_of(haystack), &mut matches));
        assert_eq!(matches.found(), expected.len(), "find_all's count, with room for {capacity}");
        assert!(slots.into_iter().eq(expected.iter().copied().chain([usize::MAX]).take(capacity)), "find_all");
    }

    // Each item of an iterator is a call, which may compare a short needle again.
    let budget = budget + (STEPS_PER_CALL + 2 * FLOOR_LEN) * all_starts.len();
    assert!(within(budget, || pattern.find_iter(haystack).eq(expected)), "find_iter");
    let mirror = |start: &usize| haystack.len() - needle.len() - start;
    let mirrored: Vec<_> = all_starts.iter().rev().map(mirror).collect();
    let expected = brute_force::thinned(&mirrored, needle.len(), flags.overlapping);
    assert!(within(budget, || pattern.rfind_iter(haystack).eq(expected.iter().map(mirror))), "rfind_iter");
}

/// What a search may spend on candidates before it first turns to the floor.
const LEARNING: usize = 4000;

/// Checks a stream's matches, and its state after some of the calls. The texts are given folded as well.
fn check_stream<U: Unit>(
    [haystack, needle]: [&[U]; 2],
    [text, word]: [&[U]; 2],
    flags: Flags,
    all_starts: &[usize],
    chunk_lens: &[usize],
    capacity: usize,
) {
    let (expected, pattern) =
        (brute_force::thinned(all_starts, needle.len(), flags.overlapping), flags.compile(needle));
    for capacity in [None, Some(capacity)] {
        let (count, starts, states) = feed_all(&pattern, haystack, chunk_lens, capacity);
        assert_eq!(count, expected.len());
        assert!(capacity.is_none() || starts == expected);
        // Brute force is slow, and a wrong state soon spoils the later ones.
        for &(position, matched) in states.iter().rev().step_by(1 + states.len() / 40) {
            assert_eq!(matched, brute_force::matched_at(position, text, word, &expected, flags.overlapping));
        }
    }
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}
