//! Both stream calls, with any chunking, capacity and starting position.

#![no_main]

use kmpx::Stream;
use kmpx::internals::{Compiled, Matches, Owned, Width, advance};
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
        let pattern = Owned::new(&search.needle, Width::One, search.options()).unwrap();
        check(&search, pattern.get(), &chunk_lens, capacity, base);
    }
});

fn check(search: &Search, pattern: &Compiled, chunk_lens: &[usize], capacity: usize, base: u64) {
    let [haystack, needle] = search.folded();
    let expected =
        brute_force::thinned(&brute_force::starts(&haystack, &needle, false), needle.len(), search.overlapping);
    let (mut fed, mut slots) = (Stream { position: base, matched: 0 }, vec![0; capacity]);
    let (mut starts, mut states, mut at) = (Vec::new(), Vec::new(), 0);
    for chunk_len in chunk_lens.iter().cycle() {
        let chunk: Box<[u8]> = search.haystack[at..haystack.len().min(at + chunk_len)].into();
        let (mut counted, found_before, mut rest) = (fed, starts.len(), &chunk[..]);
        loop {
            let mut matches = Matches::filling(&mut slots, Width::One, fed.position);
            let consumed = advance(&mut fed, pattern, rest, &mut matches).unwrap();
            let found = matches.found();
            starts.extend(slots[..found].iter().map(|start| (start - base) as usize));
            let stop = if found == capacity { starts[starts.len() - 1] + needle.len() } else { at + rest.len() };
            (at, rest) = (at + consumed, &rest[consumed..]);
            assert_eq!((at, fed.position), (stop, base + stop as u64));
            states.push((at, fed.matched as usize));
            if rest.is_empty() {
                break;
            }
        }
        let mut matches = Matches::counted();
        advance(&mut counted, pattern, &chunk, &mut matches).unwrap();
        assert_eq!((matches.found(), counted), (starts.len() - found_before, fed));
        if at == haystack.len() {
            break;
        }
    }
    assert_eq!(starts, expected);
    for &(at, matched) in states.iter().rev().step_by(1 + states.len() / STATES_CHECKED) {
        assert_eq!(matched, brute_force::matched_at(at, &haystack, &needle, &expected, search.overlapping));
    }
}
