//! Tests of the engine itself. The C ABI is tested from C, in c_tests/.

mod adaptation;
mod brute_force;
mod generator;
mod hard_inputs;
mod linearity;
mod properties;
mod strings;
mod tables;
mod words;

use std::mem::MaybeUninit;
use std::sync::Mutex;

use strings::check_strings;

use crate::case::Exact;
use crate::matches::Matches;
use crate::pattern::{GRAMS_FROM_LEN, LargeGrams, Pattern};
use crate::{Backend, buffer, steps, stream, with_case};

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
}

fn with_pattern<T>(needle: &[u8], flags: Flags, test: impl FnOnce(&Pattern) -> T) -> T {
    let mut table = vec![0; needle.len()];
    let mut grams = (needle.len() >= GRAMS_FROM_LEN).then(|| Box::new(LargeGrams::EMPTY));
    let (table, grams) = (&mut table[..], grams.as_deref_mut());
    test(&within(STEPS_PER_BYTE * needle.len(), move || {
        Pattern::new(needle, table, grams, flags.ignore_case, flags.overlapping)
    }))
}

#[allow(unsafe_code)]
fn written<T: Copy>(slots: &[MaybeUninit<T>]) -> impl Iterator<Item = T> {
    // SAFETY: every caller fills the slots before it lends them.
    slots.iter().map(|slot| unsafe { slot.assume_init() })
}

/// Feeds `haystack` in chunks of the given lengths, in a cycle. With no `capacity` it only counts. Returns the count,
/// the starts, and after each call the position and `matched`.
fn feed_all(
    pattern: &Pattern,
    haystack: &[u8],
    chunk_lens: &[usize],
    capacity: Option<usize>,
) -> (usize, Vec<usize>, Vec<(usize, usize)>) {
    let (mut count, mut starts, mut states) = (0, Vec::new(), Vec::new());
    let mut slots = vec![MaybeUninit::new(u64::MAX); capacity.unwrap_or(0)];
    let (mut position, mut matched) = (0, 0);
    for chunk_len in chunk_lens.iter().cycle() {
        let end = haystack.len().min(position + chunk_len);
        loop {
            let chunk = &haystack[position..end];
            let mut matches =
                if capacity.is_some() { Matches::positioned(&mut slots, position as u64) } else { Matches::counted() };
            let consumed;
            (consumed, matched) = stream::feed(pattern, matched, chunk, &mut matches);
            let found = matches.found();
            (count, position) = (count + found, position + consumed);
            starts.extend(written(&slots).take(found).map(|start| start as usize));
            states.push((position, matched));
            if Some(found) == capacity {
                assert_eq!(position, starts.last().unwrap() + pattern.needle().len(), "it stops after the last match");
            } else {
                assert_eq!(position, end, "it consumes the whole chunk");
            }
            if position == end {
                break;
            }
        }
        if position == haystack.len() {
            break;
        }
    }
    (count, starts, states)
}

/// Checks every search of a whole buffer against `expected` starts, each within the linear budget.
fn check_buffer(haystack: &[u8], needle: &[u8], flags: Flags, overlapping_starts: &[usize]) {
    let budget = STEPS_PER_BYTE * (haystack.len() + needle.len()) + STEPS_PER_CALL;
    let (first, last) = (overlapping_starts.first().copied(), overlapping_starts.last().copied());
    let expected = brute_force::thinned(overlapping_starts, needle.len(), flags.overlapping);
    with_case!(flags.ignore_case, |case| {
        assert_eq!(within(budget, || buffer::find(haystack, needle, case)), first, "find");
        assert_eq!(within(budget, || buffer::rfind(haystack, needle, case)), last, "rfind");
        assert_eq!(
            within(budget, || buffer::count(haystack, needle, case, flags.overlapping)),
            expected.len(),
            "count"
        );
    });
    with_pattern(needle, flags, |pattern| {
        assert_eq!(within(budget, || pattern.find(haystack)), first, "pattern find");
        assert_eq!(within(budget, || pattern.rfind(haystack)), last, "pattern rfind");
        for capacity in [0, expected.len() / 2, expected.len() + 1] {
            let mut slots = vec![MaybeUninit::new(usize::MAX); capacity];
            let mut matches = Matches::listed(&mut slots);
            within(budget, || pattern.find_all(haystack, &mut matches));
            assert_eq!(matches.found(), expected.len(), "find_all's count, with room for {capacity}");
            assert!(written(&slots).eq(expected.iter().copied().chain([usize::MAX]).take(capacity)), "find_all");
        }
    });
}
