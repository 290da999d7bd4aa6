//! A guess at which of a needle's bytes are rare, for a compiled pattern to start from. A chunk of a stream is too
//! short to repay a sample. If the guess is wrong, learning corrects it.

use super::rarity;
use crate::case::Case;

/// The bytes that fill most text and binary data, the commonest first.
const COMMON: &[u8] = b" \0etaoinsr\nlhdcu_mp.,fg\xffyb\t()w01-v=\"/*;:k2<>x'[]ESTAICR";
/// Only this much of the needle is looked at, which keeps compiling quick.
const CONSIDERED: usize = 64;

/// Higher for a commoner byte.
const COMMONNESS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            // A few lead bytes begin every letter of a script in UTF-8.
            0xC2..=0xF4 => COMMON.len() as u8,
            b' '..=b'~' => 1,
            _ => 0,
        };
        byte += 1;
    }
    let mut rank = 0;
    while rank < COMMON.len() {
        table[COMMON[rank] as usize] = (COMMON.len() - rank + 1) as u8;
        rank += 1;
    }
    table
};

/// Offsets of the needle, the likeliest to be rare first. A short needle fills the rest with 0.
pub type Guess = [u8; 4];

#[inline]
pub fn guess(needle: &[u8], case: impl Case) -> Guess {
    let mut best = [u32::MAX; 4];
    // The best of each quarter: one comparison a byte, and probes that lie apart.
    let considered = needle.len().min(CONSIDERED);
    for quarter in 0..4 {
        let offsets = considered * quarter / 4..considered * (quarter + 1) / 4;
        let score = |offset: usize| rarity::score(COMMONNESS[usize::from(case.fold(needle[offset]))].into(), offset);
        rarity::enter(&mut best, offsets.map(score).min().unwrap_or(u32::MAX));
    }
    best.map(|score| if score == u32::MAX { 0 } else { score as u8 })
}
