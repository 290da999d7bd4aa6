//! The filter changes no answer, so only its steps show that it works. A budget here is in loads for each vector of
//! haystack.

use super::words::{flipped, random, tiled};
use super::*;

const LEN: usize = 1 << 18;

fn assert_loads(loads: f64, expected: usize, count: impl Fn() -> usize) {
    on_each_backend(|| {
        let vectors = LEN / Backend::current().lanes();
        assert_eq!(within((loads * vectors as f64) as usize, &count), expected);
    });
}

#[test]
fn it_learns_the_byte_that_rejects_crafted_candidates() {
    let (haystack, needle) = (tiled(b"a", LEN), flipped(tiled(b"a", 20), 7));
    assert_loads(2.5, 0, || buffer::count(&haystack, &needle, Exact, true));
}

#[test]
fn it_finds_the_rare_byte_in_a_sample() {
    let haystack = random(b"cdefghijklmnopqrstuvwxyz", LEN, 1);
    assert_loads(1.5, 0, || buffer::count(&haystack, b"the#needle", Exact, true));
}

#[test]
fn it_counts_frequent_short_matches_from_its_masks() {
    let haystack = random(b"ab", LEN, 1);
    let expected = brute_force::starts(&haystack, b"abba", false).len();
    assert_loads(4.5, expected, || buffer::count(&haystack, b"abba", Exact, true));
}

#[test]
fn it_drops_the_cover_when_the_matches_end() {
    let haystack = [tiled(b"a needle, ", 1000), tiled(b"-", LEN - 1000)].concat();
    assert_loads(2.5, 100, || buffer::count(&haystack, b"a needle,", Exact, true));
}

#[test]
fn a_long_needle_leaves_most_of_the_haystack_unread() {
    let (haystack, needle) = (random(b"acgt", LEN, 1), random(b"acgt", 1000, 2));
    assert_loads(1.0, 0, || buffer::count(&haystack, &needle, Exact, true));
    with_pattern(&needle, Flags::ALL[0], |pattern| assert_loads(0.3, 0, || pattern.find(&haystack).iter().len()));
}
