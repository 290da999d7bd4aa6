//! Many needles, with every flag and unit: in a buffer, in rows, and through a scanner and a splitter with any chunking.

#![no_main]

use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::multi_oracle::Set;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let mut dice = Dice(tape);
    kmpx_fuzz::switch_backend(&mut dice);
    let (chunk_lens, scale) = (dice.chunk_lens(), dice.pick(&[100, 100, 100, 300, 300, 300, 1000, 5000]));
    let has_long_runs = dice.below(4) == 3;
    let (set, haystack) = Set::draw(&mut dice, scale, has_long_runs);
    if has_long_runs {
        kmpx_fuzz::multi_checks::check_agreement(&set.compile(), &haystack, &chunk_lens);
    } else {
        set.answers(&haystack).check(&chunk_lens, |check| check());
    }
});
