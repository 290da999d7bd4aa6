//! Inputs that are made to defeat the filter, the shifts or a stream's seams. The benchmark uses them too.

use super::words::{fibonacci, flipped, random, thue_morse, tiled};

/// Makes a haystack and a needle of lower-case letters, given their lengths.
pub type Input = fn(usize, usize) -> (Vec<u8>, Vec<u8>);

pub const HARD_INPUTS: [(&str, Input); 16] = [
    ("odd last byte", |n, m| (tiled(b"a", n), flipped(tiled(b"a", m), m - 1))),
    ("odd inner byte", |n, m| (tiled(b"a", n), flipped(tiled(b"a", m), m / 3))),
    ("runs one byte too short", |n, m| (tiled(&flipped(tiled(b"a", m), m - 1), n), tiled(b"a", m))),
    ("runs of changing length", runs_of_changing_length),
    ("two matches a run", |n, m| (tiled(&flipped(tiled(b"a", m + 2), 0), n), tiled(b"a", m))),
    ("a match at every byte", |n, m| (tiled(b"a", n), tiled(b"a", m))),
    ("a match at every period", |n, m| (tiled(b"abaab", n), tiled(b"abaab", m))),
    ("period two", |n, m| (tiled(b"ab", n), flipped(tiled(b"ab", m), 2 * m / 3))),
    ("a long period", a_long_period),
    ("a period that keeps breaking", |n, m| (tiled(&[&tiled(b"ab", m - 2)[..], b"c"].concat(), n), tiled(b"ab", m))),
    ("Fibonacci", |n, m| (fibonacci(n), flipped(fibonacci(m), m - 3))),
    ("Fibonacci with matches", |n, m| (fibonacci(n), fibonacci(m))),
    ("Thue-Morse", |n, m| (thue_morse(n), flipped(thue_morse(m), m / 2 + 1))),
    ("near-copies", near_copies),
    ("a misleading sample", a_misleading_sample),
    ("a change halfway", |n, m| ([random(b"cdefgh", n / 2, 1), random(b"ab", n / 2, 2)].concat(), random(b"ab", m, 3))),
];

/// Almost every start is a candidate, whatever the probes.
fn runs_of_changing_length(n: usize, m: usize) -> (Vec<u8>, Vec<u8>) {
    let runs = (0..).flat_map(|run| flipped(tiled(b"a", m - run * 37 % (m / 2)), 0));
    (runs.take(n).collect(), tiled(b"a", m))
}

fn a_long_period(n: usize, m: usize) -> (Vec<u8>, Vec<u8>) {
    let unit = random(b"ab", m.isqrt(), 1);
    (tiled(&unit, n), flipped(tiled(&unit, m), m - 2))
}

/// Each copy fails at another byte, so the filter learns without end.
fn near_copies(n: usize, m: usize) -> (Vec<u8>, Vec<u8>) {
    let needle = random(b"abefijmn", m, 1);
    ((0..n / m).flat_map(|copy| flipped(needle.clone(), (copy * 7919 + m / 3) % m)).collect(), needle)
}

/// The sample shows only `z`, so that `a` looks rare, and then the text is all `a`.
fn a_misleading_sample(n: usize, m: usize) -> (Vec<u8>, Vec<u8>) {
    let text = (0..n).map(|at| if (5000..=22 << 10).contains(&(at % (24 << 10))) { b'a' } else { b'z' });
    (text.collect(), [tiled(b"a", m / 2), tiled(b"z", 1), tiled(b"a", m / 2 - 1)].concat())
}
