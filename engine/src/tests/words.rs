//! Strings that are famously hard to search.

use std::ops::RangeInclusive;

use super::generator::Dice;

pub fn tiled(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

fn morphic(a: &[u8], b: &[u8], len: usize) -> Vec<u8> {
    let mut word = b"a".to_vec();
    while word.len() < len {
        word = word.iter().flat_map(|&letter| if letter == b'a' { a } else { b }).copied().collect();
    }
    word.truncate(len);
    word
}

pub fn fibonacci(len: usize) -> Vec<u8> {
    morphic(b"ab", b"a", len)
}

pub fn thue_morse(len: usize) -> Vec<u8> {
    morphic(b"ab", b"ba", len)
}

pub fn random(alphabet: &[u8], len: usize, mut state: u64) -> Vec<u8> {
    let next = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        alphabet[(state >> 33) as usize % alphabet.len()]
    };
    (0..len).map(next).collect()
}

/// Swaps `a` and `b`, or two other neighbouring bytes, at one place.
pub fn flipped(mut word: Vec<u8>, at: usize) -> Vec<u8> {
    word[at] ^= 3;
    word
}

/// A unit repeated, with a byte flipped after each of some gaps, in random order.
pub fn broken(unit: &[u8], len: usize, gaps: RangeInclusive<u8>) -> Vec<u8> {
    let (mut text, mut at) = (tiled(unit, len), 0);
    for gap in random(&Vec::from_iter(gaps), len, 1) {
        at += usize::from(gap);
        let Some(byte) = text.get_mut(at) else { break };
        *byte ^= 3;
    }
    text
}

/// Every string of the alphabet's first `letters`, up to a length.
pub fn every(letters: usize, max_len: u32) -> impl Iterator<Item = Vec<u8>> {
    let spell = move |len, code: usize| (0..len).map(|at| b'a' + (code / letters.pow(at) % letters) as u8).collect();
    (0..=max_len).flat_map(move |len| (0..letters.pow(len)).map(move |code| spell(len, code)))
}

/// Two needles, and a haystack that is made of their rarest parts and lacks the rest.
pub fn common_windows(len: usize) -> (Vec<Vec<u8>>, Vec<u8>) {
    let fronts = [b"#q%z&j~x{Q}Z|J`X", b"^k@v$w!y<K>V?W+Y"];
    let needles = fronts.map(|front| [&front[..], b" is not in a sentence as it is on this line"].concat());
    (needles.to_vec(), random(&[0, 1], len / 16, 1).into_iter().flat_map(|draw| *fronts[usize::from(draw)]).collect())
}

/// A haystack that repeats a unit, perhaps with noise, and a needle that nearly fits it. Both are mostly `a`.
pub fn nearly_periodic(dice: &mut Dice, len: usize) -> (Vec<u8>, Vec<u8>) {
    let letters = [&b"bbbc"[..], &vec![b'a'; 4 + dice.len(&[1, 8, 50])]].concat();
    let (unit_len, seed) = (1 + dice.len(&[2, 9, 9, 120]), dice.below(1 << 16) as u64);
    let mut haystack = tiled(&random(&letters, unit_len, seed), len);
    let mut needle = haystack[dice.below(unit_len)..][..2 + dice.len(&[10, 40, 90, 299])].to_vec();
    for _ in 0..dice.len(&[2, 5]) {
        let at = dice.below(needle.len());
        needle[at] = dice.pick(b"aab");
    }
    let gap = dice.len(&[1, needle.len(), 2 * needle.len()]);
    if gap > 0 {
        let gaps = random(&Vec::from_iter(0..=u8::MAX), len, seed)
            .into_iter()
            .map(|r| 1 + gap / 2 + gap * usize::from(r) / 256);
        for at in gaps.scan(0, |at, gap| Some(std::mem::replace(at, *at + gap))).take_while(|&at| at < len) {
            haystack[at] = if haystack[at] == b'a' { b'b' } else { b'a' };
        }
    }
    (haystack, needle)
}
