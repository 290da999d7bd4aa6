//! Hunts for kmpx's slowest inputs: it draws haystacks and needles that nearly fit, keeps the slowest, and changes the
//! draw while that makes it slower. So the result follows the library, where a fixed list could be tuned for.

use std::time::Instant;

use crate::generator::Dice;
use crate::words;

const DRAWS: u64 = 600;
const CHANGES: u64 = 300;
const TAPE: usize = 24;
const HAYSTACK_LEN: usize = 128 << 10;

/// The haystack and needle for which `prepare`'s search is slowest. That may decline an input.
pub fn slowest<Search: Fn() -> usize>(prepare: impl Fn(Vec<u8>, Vec<u8>) -> Option<Search>) -> (Vec<u8>, Vec<u8>) {
    let every_byte = Vec::from_iter(0..=u8::MAX);
    let input = |tape: &[u8]| words::nearly_periodic(&mut Dice(tape), HAYSTACK_LEN);
    let timed = |tape: Vec<u8>| {
        let (haystack, needle) = input(&tape);
        let time = |search: &Search| {
            let start = Instant::now();
            std::hint::black_box(search());
            start.elapsed()
        };
        (prepare(haystack, needle).and_then(|search| (0..3).map(|_| time(&search)).min()), tape)
    };
    let mut slowest = (0..DRAWS).map(|seed| timed(words::random(&every_byte, TAPE, seed))).max().unwrap_or_default();
    for seed in DRAWS..DRAWS + CHANGES {
        let (mut tape, change) = (slowest.1.clone(), words::random(&every_byte, 2, seed));
        tape[usize::from(change[0]) % TAPE] = change[1];
        slowest = slowest.max(timed(tape));
    }
    input(&slowest.1)
}
