//! Strings that are famously hard to search.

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

/// Every string of `a` and `b` up to a length.
pub fn two_letter(max_len: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..=max_len)
        .flat_map(|len| (0..1 << len).map(move |bits| (0..len).map(|i| b'a' + (bits >> i & 1) as u8).collect()))
}
