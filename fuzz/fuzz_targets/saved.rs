//! Edits a saved set, mends its checksum, loads it and makes every call on it.

#![no_main]

use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::multi_edits::{mend, saved, search_edited};
use kmpx_fuzz::multi_oracle::Set;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let (edits, tape) = tape.split_at(tape.len().min(40));
    let mut dice = Dice(tape);
    kmpx_fuzz::switch_backend(&mut dice);
    let (unit, most, scale) = (dice.pick(&[1, 1, 2, 4]), dice.pick(&[0, 2, 5, 5, 300]), dice.pick(&[100, 300, 3000]));
    let (mut set, haystack) = Set::draw(&mut dice, scale, true);
    set.needles.truncate(most);
    let mut bytes = saved(&set, unit);
    for &[kind, high, low, value] in edits.as_chunks().0 {
        // The filter lies near the front, and the nodes near the end.
        let (distance, len) = (usize::from(u16::from_be_bytes([high, low])) >> (kind / 4 % 8), bytes.len() - 16);
        match kind % 4 {
            0 => bytes[16 + distance % len] = value,
            1 => bytes[16 + len - 1 - distance % len] = value,
            _ => (),
        }
    }
    mend(&mut bytes);
    search_edited(&bytes, &haystack);
});
