//! Both stream calls, with any chunking, capacity and starting position.

#![no_main]

use kmpx_ffi::*;
use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::{Search, brute_force};

/// Brute force is slow, and a wrong state soon spoils the later ones.
const STATES_CHECKED: usize = 30;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let mut dice = Dice(tape);
    let (chunk_lens, capacity) = (dice.chunk_lens(), dice.pick(&[1, 2, 7, 70, 1000]));
    let base = dice.pick(&[0, u64::from(u32::MAX) - 100, u64::MAX - (1 << 24)]);
    let search = Search::draw(&mut dice);
    if !search.needle.is_empty() {
        search.with_pattern(|pattern| check(&search, pattern, &chunk_lens, capacity, base));
    }
});

fn check(search: &Search, pattern: *const kmpx_pattern, chunk_lens: &[usize], capacity: usize, base: u64) {
    let [haystack, needle] =
        [&search.haystack, &search.needle].map(|text| brute_force::folded(text, search.ignores_case()));
    let expected =
        brute_force::thinned(&brute_force::starts(&haystack, &needle, false), needle.len(), search.overlaps());
    let (mut fed, mut slots) = (kmpx_stream { position: base, matched: 0 }, vec![0; capacity]);
    let (mut starts, mut states, mut at) = (Vec::new(), Vec::new(), 0);
    for chunk_len in chunk_lens.iter().cycle() {
        let chunk: Box<[u8]> = search.haystack[at..haystack.len().min(at + chunk_len)].into();
        let (mut counted, found_before, mut rest) = (fed, starts.len(), &chunk[..]);
        loop {
            let mut consumed = 0;
            // SAFETY: the pattern is live, and the rest are slices and references.
            let found = unsafe {
                kmpx_stream_feed(
                    &mut fed,
                    pattern,
                    rest.as_ptr().cast(),
                    rest.len(),
                    slots.as_mut_ptr(),
                    capacity,
                    &mut consumed,
                )
            } as usize;
            starts.extend(slots[..found].iter().map(|start| (start - base) as usize));
            let stop = if found == capacity { starts[starts.len() - 1] + needle.len() } else { at + rest.len() };
            (at, rest) = (at + consumed, &rest[consumed..]);
            assert_eq!((at, fed.position), (stop, base + stop as u64));
            states.push((at, fed.matched as usize));
            if rest.is_empty() {
                break;
            }
        }
        // SAFETY: as above.
        let count = unsafe { kmpx_stream_count(&mut counted, pattern, chunk.as_ptr().cast(), chunk.len()) };
        assert_eq!((count as usize, counted), (starts.len() - found_before, fed));
        if at == haystack.len() {
            break;
        }
    }
    assert_eq!(starts, expected);
    for &(at, matched) in states.iter().rev().step_by(1 + states.len() / STATES_CHECKED) {
        assert_eq!(matched, brute_force::matched_at(at, &haystack, &needle, &expected, search.overlaps()));
    }
}
