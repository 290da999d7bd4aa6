//! Tests of the engine itself. The C ABI is tested from C, in c_tests/.

mod brute_force;
mod generator;
mod linearity;
mod properties;
mod tables;
mod words;

use std::mem::MaybeUninit;
use std::sync::Mutex;

use crate::case::{Exact, Locale};
use crate::matches::Matches;
use crate::pattern::{GRAMS_FROM_LEN, LargeGrams, Pattern};
use crate::{Backend, buffer, cstr, steps, stream, with_case};

/// The most steps that any search may take for each byte of haystack and needle, whatever their lengths.
const STEPS_PER_BYTE: usize = 12;
/// And for each call, however short its input.
const STEPS_PER_CALL: usize = 100;

/// Runs `test` on every backend that this CPU has. The choice is global, so tests take turns.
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

/// Checks the C-string searches. Neither text may hold a NUL. `shift` moves the strings within their pages.
#[allow(unsafe_code)]
fn check_strings(haystack: &[u8], needle: &[u8], ignore_case: bool, shift: usize, first: Option<usize>) {
    const PAGE: usize = 4096;
    // A copy of the needle follows each NUL, for a search that runs past it to find.
    let place = |text: &[u8], offset: usize| {
        let mut block = Vec::with_capacity(PAGE + text.len() + 1 + needle.len());
        let start = offset.wrapping_sub((block.as_ptr() as *const u8).addr()) % PAGE;
        block.resize(start, b'a');
        block.extend(text.iter().chain(&[0]).chain(needle));
        (block, start)
    };
    let ((haystack_block, at), (needle_block, needle_at)) = (place(haystack, shift), place(needle, shift * 7));
    let (string, needle_string) = (haystack_block[at..].as_ptr().cast(), needle_block[needle_at..].as_ptr().cast());
    let offset = |found: *const std::ffi::c_char| {
        (!found.is_null()).then(|| found.addr() - haystack_block[at..].as_ptr().addr())
    };
    // An early match must not pay for the rest of the string, beyond one window.
    let seen = first.map_or(haystack.len(), |start| start + needle.len() + (16 << 10)).min(haystack.len());
    let budget = STEPS_PER_BYTE * (seen + needle.len()) + STEPS_PER_CALL;
    // SAFETY: both are C strings.
    unsafe {
        let found = with_case!(ignore_case, |case| within(budget, || cstr::find(string, needle_string, case)));
        assert_eq!(offset(found), first, "strstr");
        let table =
            std::array::from_fn(
                |byte| if ignore_case { (byte as u8).to_ascii_lowercase().into() } else { byte as i32 },
            );
        let found = within(budget, || cstr::find_in_locale(string, needle_string, Locale(&table)));
        assert_eq!(offset(found), first, "strcasestr in a locale");
        if !ignore_case {
            let end = first.map_or(haystack.len(), |start| start + needle.len());
            for limit in [end.saturating_sub(1), end, usize::MAX] {
                let found = within(budget, || cstr::find_within(string, needle_string, limit));
                assert_eq!(offset(found), first.filter(|_| limit >= end), "strnstr within {limit}");
            }
            let found = cstr::memmem(string.cast(), haystack.len(), needle_string.cast(), needle.len());
            assert_eq!(offset(found.cast()), buffer::find(haystack, needle, Exact), "memmem");
        }
    }
}
