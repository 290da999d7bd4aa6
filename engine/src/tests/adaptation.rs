//! The filter changes no answer, so only its steps show that it works. A budget here is in loads for each vector of
//! haystack.

use super::words::{flipped, random, tiled};
use super::*;

const LEN: usize = 1 << 21;

fn assert_loads(loads: f64, expected: usize, count: impl Fn() -> usize) {
    on_each_backend(|| {
        let vectors = LEN / Backend::lanes();
        assert_eq!(within((loads * vectors as f64) as usize, &count), expected);
    });
}

#[test]
fn it_learns_the_byte_that_rejects_crafted_candidates() {
    let (haystack, needle) = (tiled(b"a", LEN), flipped(tiled(b"a", 20), 7));
    assert_loads(2.5, 0, || crate::count(&haystack, &needle));
}

#[test]
fn it_finds_the_rare_byte_in_a_sample() {
    let haystack = random(b"cdefghijklmnopqrstuvwxyz", LEN, 1);
    assert_loads(1.5, 0, || crate::count(&haystack, b"the#needle"));
}

#[test]
fn it_counts_frequent_short_matches_from_its_masks() {
    let haystack = random(b"ab", LEN, 1);
    let expected = brute_force::starts(&haystack, b"abba", false).len();
    assert_loads(4.5, expected, || crate::count(&haystack, b"abba"));
}

#[test]
fn a_long_needle_leaves_most_of_the_haystack_unread() {
    let (haystack, needle) = (random(b"acgt", LEN, 1), random(b"acgt", 1000, 2));
    assert_loads(1.0, 0, || crate::count(&haystack, &needle));
    let pattern = Flags::ALL[0].compile(&needle);
    assert_loads(0.3, 0, || pattern.find(&haystack).iter().len());
}

#[test]
fn an_iterator_keeps_what_it_has_learned() {
    let needle = flipped(tiled(b"a", 20), 7);
    let (haystack, pattern) =
        (tiled(&[tiled(b"a", 8172), needle.clone()].concat(), LEN), Flags::ALL[0].compile(&needle));
    assert_loads(3.5, LEN / 8192, || pattern.find_iter(&haystack).count());
    assert_loads(3.5, LEN / 8192, || pattern.rfind_iter(&haystack).count());
}

#[test]
fn it_drops_probes_once_the_text_that_needed_them_is_over() {
    let needle = random(b"ab", 14, 2);
    let haystack = [random(b"ab", LEN / 64, 1), random(b"cdefgh", LEN / 4 - LEN / 64, 3)].concat();
    let expected = brute_force::starts(&haystack, &needle, false).len();
    // Two-letter text takes about ten probes. The haystack ends before a second sample is due.
    assert_loads(1.5, expected, || crate::count(&haystack, &needle));
}

#[test]
fn a_chance_hit_of_a_q_gram_costs_no_scan() {
    let (mut haystack, needle) = (random(b"acgt", LEN, 1), random(b"acgt", 1000, 2));
    // A tenth of the text is a piece of the needle.
    for (chunk, draw) in haystack.chunks_exact_mut(100).zip(random(b"0123456789", LEN / 100, 3)) {
        if draw == b'0' {
            chunk.copy_from_slice(&needle[300..400]);
        }
    }
    let pattern = Flags::ALL[0].compile(&needle);
    assert_loads(0.7, 0, || pattern.find(&haystack).iter().len());
}
