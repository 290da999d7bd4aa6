//! The filter changes no answer, so only its steps show that it works. A budget here is in loads for each vector of
//! haystack.

use std::ops::ControlFlow::Continue;

use super::words::{flipped, random, thue_morse, tiled};
use super::*;
use crate::single::hints::Hints;
use crate::text::{Case, Forward, Needle, Width};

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
    let haystack = random(b"hntabcd", LEN, 1);
    assert_loads(1.5, 0, || crate::count(&haystack, b"then"));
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

#[test]
fn it_probes_around_the_one_byte_that_keeps_a_needle_out_of_the_text() {
    let haystack = thue_morse(LEN);
    let needle = flipped(haystack[..256].to_vec(), 129);
    assert_loads(6.0, 0, || crate::count(&haystack, &needle));
}

#[test]
fn the_first_guess_suits_the_kind_of_needle() {
    let guess = |needle: &str| {
        let hints = Hints::guess(&Needle::<Forward>::new(needle.as_bytes(), Case::Exact, Width::One));
        Vec::from_iter(hints.rarest[..hints.probes].iter().map(|probe| probe.offset()))
    };
    assert_eq!(guess("quiz"), [0, 3], "two rare letters");
    assert_eq!(guess("then"), [1, 3, 0], "no rare letter");
    assert_eq!(guess("GATTACAGATTACA").len(), 4, "a small alphabet");
    assert_eq!(guess("пр"), [1, 3], "no lead byte");
    let cut = Needle::<Forward>::new(&"кар".as_bytes()[1..5], Case::Exact, Width::One);
    let hints = Hints::guess(&cut);
    assert_eq!((hints.probes, hints.rarest[2].offset()), (3, 3), "a lead byte that ends the needle");
    assert_eq!(guess("ж ")[..2], [1, 2], "a space before a lead byte");
    assert_eq!(guess("───────┼────")[0], 23, "the byte that breaks a pattern");
}

/// Counts a set's matches in chunks. The backends that have no shuffle are left out.
fn assert_set_steps(per_byte: f64, needles: &[&str], haystack: &[u8], chunk_len: usize, expected: usize) {
    let multi = Multi::new(needles).unwrap();
    on_each_backend(|| {
        if !matches!(Backend::current(), Backend::Portable | Backend::Sse2) {
            let (mut scanner, mut count) = (Scanner::new(&multi).unwrap(), 0);
            let mut on_match = |_| {
                count += 1;
                Continue(())
            };
            let _ = within((per_byte * haystack.len() as f64) as usize, || {
                haystack.chunks(chunk_len).try_for_each(|chunk| scanner.feed(chunk, &mut on_match))?;
                scanner.finish(&mut on_match)
            });
            assert_eq!(count, expected);
        }
    });
}

/// A set's filter sees only a needle's front. Where that is common in the text, the bound is the automaton's.
const AUTOMATON_STEPS: f64 = 2.0;

#[test]
fn needles_with_a_common_front_cost_no_more_than_the_automaton() {
    let needles = ["[1913 Webster]\n   and then one end", "[1913 Webster]\n   and then another"];
    let haystack = tiled(&[&b"[1913 Webster]\n   and then neither"[..], &[b'-'; 94]].concat(), 1 << 16);
    assert_set_steps(AUTOMATON_STEPS, &needles, &haystack, 1 << 16, 0);
}

#[test]
fn a_needle_that_begins_with_padding_costs_no_more_than_the_automaton() {
    let words = Vec::from_iter((0..200).map(|seed| random(b"abcdefghijklmnopqrstuvwxyz", 12, seed)));
    for padding in [" ", "\0", "─"] {
        let padded = padding.repeat(12 / padding.len()) + "qz";
        let needles = Vec::from_iter(words.iter().map(|word| str::from_utf8(word).unwrap()).chain([&*padded]));
        let line = |&digit: &u8| padding.repeat(40) + &char::from(digit).to_string();
        let haystack = String::from_iter(random(b"0123456789", 1 << 11, 1).iter().map(line)) + &padded;
        assert_set_steps(AUTOMATON_STEPS, &needles, haystack.as_bytes(), haystack.len(), 1);
    }
}

#[test]
fn a_needle_that_is_all_padding_lets_no_short_indent_pass() {
    let words = Vec::from_iter((0..200).map(|seed| random(b"abcdefghijklmnopqrstuvwxyz", 12, seed)));
    for padding in [" ", "\0"] {
        let run = padding.repeat(30);
        let needles = Vec::from_iter(words.iter().map(|word| str::from_utf8(word).unwrap()).chain([&*run]));
        let line = |seed| [padding.repeat(10).into_bytes(), random(b"0123456789", 50, seed)].concat();
        let haystack = Vec::from_iter((0..1 << 11).flat_map(line).chain(run.bytes()));
        assert_set_steps(0.5, &needles, &haystack, haystack.len(), 1);
    }
}

#[test]
fn a_chunk_answers_false_candidates_without_the_searcher() {
    // The two rarest bytes are the z and the q.
    let (needle, haystack) = (b"size of a quote", tiled(&[&b"size in a queue"[..], &[b'-'; 49]].concat(), 1460 * 64));
    let pattern = Flags::ALL[0].compile(needle);
    on_each_backend(|| {
        if Backend::current() != Backend::Portable {
            let budget = 6 * haystack.len() / Backend::lanes() + 64 * 300;
            assert_eq!(within(budget, || feed_all(&pattern, &haystack, &[1460], None).0), 0);
        }
    });
}
