//! No call costs more for more needles, and stopping early saves the rest. The filter's steps are counted too.

use std::ops::ControlFlow::{Break, Continue};

use super::words::{random, tiled};
use super::*;

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
const CASELESS: MultiOptions = MultiOptions::new().ignore_ascii_case(true);
/// For each byte: the walks' budget of 8, the automaton's 2 if that runs out, and the filter's share.
const MOST_STEPS: usize = 11;
const UNICODE: MultiOptions = MultiOptions::new().ignore_unicode_case(true);

/// Builds in linear time.
fn compile(needles: &[Vec<u8>], options: MultiOptions) -> Multi {
    within(20 * needles.iter().map(Vec::len).sum::<usize>() + 50_000, || Multi::with_options(needles, options).unwrap())
}

fn words(count: u64, shortest: usize) -> Vec<Vec<u8>> {
    (0..count).map(|seed| random(LETTERS, shortest + seed as usize % 7, seed + 2)).collect()
}

#[test]
fn copies_of_a_needle_cost_nothing() {
    let line = b"user=root password=hunter2 host=example";
    let [one, many] = [1, 100_000].map(|copies| {
        compile(&[vec![b"password".to_vec(); copies], vec![b"secretkey".to_vec()]].concat(), MultiOptions::new())
    });
    on_each_backend(|| assert_eq!(steps_of(|| many.count(line)), steps_of(|| one.count(line))));
}

#[test]
fn needles_that_the_filter_cannot_tell_apart_cost_no_more_than_a_few() {
    let brackets = |index: usize| Vec::from_iter((0..20).map(|bit| b"[{"[index >> bit & 1]));
    let prefixed = |index: usize| [tiled(b"prefix: ", 1040), index.to_string().into_bytes()].concat();
    let ending = |index: usize| format!("the same rare window: {index:025}").into_bytes();
    let cases: [(&dyn Fn(usize) -> Vec<u8>, _, _); 3] = [
        (&brackets, 100_000, random(b"[{", 64, 1)),
        (&prefixed, 10_000, tiled(b"prefix: ", 64)),
        (&ending, 100_000, tiled(b"the same rare window: 00000", 64)),
    ];
    for (needle, count, record) in cases {
        let multi = compile(&Vec::from_iter((0..count).map(needle)), CASELESS);
        on_each_backend(|| _ = within(MOST_STEPS * record.len(), || multi.count(&record)));
    }
}

#[test]
fn a_needle_of_one_byte_does_not_turn_the_filter_off() {
    let keywords = "select insert update delete union where exec script alert onload passwd $";
    let multi = Multi::with_options(keywords.split(' '), CASELESS).unwrap();
    let line = "Call me at home, or leave a note with the man at the door by noon on any weekday";
    on_each_backend(|| {
        if !matches!(Backend::current(), Backend::Portable | Backend::Sse2) {
            assert_eq!(within(line.len() / 2, || multi.count(line)), 0);
        }
    });
}

#[test]
fn a_call_that_stops_at_an_early_match_leaves_the_rest() {
    let mut haystack = random(LETTERS, 1 << 22, 1);
    haystack[9..18].copy_from_slice(b" hunter2 ");
    for count in [0, 50, 5000] {
        let needles = [words(count, 9), vec![b"hunter2".to_vec()]].concat();
        for flags in 0..16 {
            let multi = compile(&needles, MultiOptions::from_flags(flags).unwrap());
            on_each_backend(|| {
                assert_eq!(within(500, || multi.find(&haystack)).unwrap().start, 10);
                assert!(within(500, || multi.contains(&haystack) && multi.find_iter(&haystack).next().is_some()));
                let (mut scanner, mut splitter) = (Scanner::new(&multi).unwrap(), Splitter::new(&multi).unwrap());
                assert!(within(5000, || multi.scan(&haystack, Break)).is_break());
                assert!(within(5000, || scanner.feed(&haystack, |_| Break(()))).is_break());
                assert!(
                    within(5000, || splitter.feed(&haystack, |piece| piece.needle.map_or(Continue(()), |_| Break(()))))
                        .is_break()
                );
            });
        }
    }
}

#[test]
fn a_loop_of_find_costs_a_few_times_what_count_does() {
    let (haystack, multi) = (random(LETTERS, 1 << 16, 1), compile(&words(100_000, 3), CASELESS.overlapping(false)));
    on_each_backend(|| {
        let next = |rest: &&[u8]| multi.find(*rest).map(|found| found.end as usize);
        let budget = 4 * steps_of(|| multi.count(&haystack));
        let found =
            within(budget, || std::iter::successors(Some(&haystack[..]), |rest| Some(&rest[next(rest)?..])).count());
        assert_eq!(found as u64 - 1, multi.count(&haystack));
    });
}

#[test]
fn one_long_needle_does_not_keep_chunks_from_being_filtered() {
    let needles = [words(6000, 12), vec![random(LETTERS, 2188, 1)]].concat();
    let (multi, haystack) = (compile(&needles, CASELESS), random(b"0123456789+/ABCXYZabcxyz", 1460 * 50, 1));
    on_each_backend(|| {
        let (mut scanner, budget) = (Scanner::new(&multi).unwrap(), 3 * steps_of(|| multi.count(&haystack)) / 2);
        let flow = within(budget, || haystack.chunks(1460).try_for_each(|chunk| scanner.feed(chunk, |_| Break(()))));
        assert!(flow.is_continue() && budget < haystack.len());
    });
}

#[test]
fn more_needles_take_no_more_steps() {
    let haystack = random(LETTERS, 1 << 16, 1);
    for count in [3000, 6000, 12_000, 14_000, 28_000, 100_000] {
        let multi = compile(&words(count, 3), MultiOptions::new());
        on_each_backend(|| _ = within(MOST_STEPS * haystack.len(), || multi.count(&haystack)));
    }
}

#[test]
fn reporting_a_match_in_unicode_case_does_not_cost_its_length() {
    for (letter, spelt) in [("я", "Я"), ("k", "\u{212A}"), ("kя", "\u{212A}я")] {
        let needles = [10_000, 7000, 300, 1].map(|count| letter.repeat(count).into_bytes());
        let (multi, haystack) = (compile(&needles, UNICODE), spelt.repeat(50_000));
        let lens = [10_000, 7000, 300, 1].map(|count| count * spelt.len());
        let (mut scanner, mut found) = (Scanner::new(&multi).unwrap(), 0);
        let mut on_match = |m: Match| {
            assert_eq!(m.range().len(), lens[m.needle]);
            found += 1;
            Continue(())
        };
        let budget = 20 * haystack.len();
        assert!(within(budget, || multi.scan(&haystack, &mut on_match)).is_continue());
        for len in [1, 1460] {
            let flow = within(budget, || {
                haystack.as_bytes().chunks(len).try_for_each(|chunk| scanner.feed(chunk, &mut on_match))
            });
            assert!(flow.is_continue() && scanner.finish(&mut on_match).is_continue());
        }
        assert_eq!(found, 3 * (4 * 50_001 - 17_301));
    }
}

#[test]
fn counting_whole_words_is_linear() {
    let needles = Vec::from_iter((1..=2000).map(|words| tiled(b"a ", 2 * words - 1)));
    let (multi, haystack) = (compile(&needles, MultiOptions::new().whole_words(true)), tiled(b"a ", 10 << 20));
    assert_eq!(within(8 * haystack.len(), || multi.count(&haystack)), 2000 * (5 << 20) - 1999 * 1000);
}

#[test]
fn whole_words_and_wide_units_keep_the_filter() {
    let (needles, haystack) = (words(40, 8), random(b"abcdefghijklmnopqrstuvwxyz    ", 1 << 16, 1));
    let widen = |bytes: &Vec<u8>| Vec::from_iter(bytes.iter().map(|&byte| u16::from(byte) * 251));
    let (multi, wide) =
        (compile(&needles, UNICODE.whole_words(true)), Multi::of_units(needles.iter().map(widen), CASELESS).unwrap());
    on_each_backend(|| {
        // The automaton alone takes a step for each byte, and the reader more.
        assert_eq!(within(haystack.len(), || multi.count(&haystack)), 0);
        if cfg!(target_endian = "little") {
            assert_eq!(within(haystack.len(), || wide.count(&widen(&haystack))), 0);
        }
    });
}

#[test]
fn replacing_is_linear_however_many_matches_wait() {
    let needles = [b"a".to_vec(), [tiled(b"a", 100_000), b"b".to_vec()].concat()];
    let (multi, haystack) = (compile(&needles, MultiOptions::new()), tiled(b"a", 400_000));
    assert_eq!(within(25 * haystack.len(), || multi.replace(&haystack, &["*"])).unwrap(), tiled(b"*", 400_000));
}

#[test]
fn rows_cost_no_more_than_their_text() {
    let (multi, data) = (compile(&words(100, 8), MultiOptions::new()), random(LETTERS, 1 << 18, 1));
    let offsets = Vec::from_iter((0..=data.len() as i64).step_by(32));
    on_each_backend(|| {
        assert!(!within(data.len() * 4 / 5, || multi.contains_rows(&data, &offsets)).unwrap().contains(&true))
    });
}

#[test]
fn a_set_keeps_to_its_memory() {
    let all = Vec::from_iter(0..=u8::MAX);
    let greek = "αλφάβητο θάλασσα ψυχολογία δημοκρατία φιλοσοφία γεωμετρία ξενοδοχείο ζωγραφική οικογένεια βιβλιοθήκη";
    assert!(Multi::with_options(greek.split(' '), UNICODE.whole_words(true)).unwrap().memory() <= 64 << 10);
    let periodic = |period: usize| vec![tiled(&random(&all, period, 1), 1 << 20)];
    let combs = Vec::from_iter((1..1500).map(|len| [tiled(b"\x00", len), vec![0xFF]].concat()).chain([all.clone()]));
    let sets = [
        vec![b"a".to_vec(); 1 << 20],
        Vec::from_iter((0..400_000).map(|seed| random(&all, 3, seed))),
        Vec::from_iter((0..100_000).map(|seed| random(&all, 10, seed))),
        vec![random(&all, 1 << 20, 1), b"\x07".to_vec()],
        [vec![random(b"ab", 1 << 20, 1)], Vec::from_iter(words::every(2, 2).skip(1))].concat(),
        periodic(2),
        periodic(97),
        periodic(700),
        combs,
        vec![tiled(b"a-", 1 << 20), b"a".to_vec(), b"-".to_vec()],
    ];
    for (index, needles) in sets.iter().enumerate() {
        let bytes: usize = needles.iter().map(Vec::len).sum();
        for flags in [0, 2, 8, 10] {
            if let Ok(multi) = Multi::with_options(needles, MultiOptions::from_flags(flags).unwrap()) {
                assert!(multi.memory() <= 26 * bytes + (7 << 20), "set {index} with flags {flags}");
            }
        }
    }
}

/// The worst sets that were found. Each byte has a node and a failure pop, and with whole words another node.
#[test]
fn a_needle_made_of_short_ones_keeps_to_its_memory() {
    for (pieces, flags, limit) in [(["a.", "."], 2, 28), (["a.", "b."], 10, 42)] {
        let long = random(&[0, 1], 4 << 20, 1).into_iter().flat_map(|piece| pieces[usize::from(piece)].bytes());
        let needles = [b"a".to_vec(), b"b".to_vec(), b".".to_vec(), long.take((4 << 20) - 3).collect()];
        let multi = Multi::with_options(needles, MultiOptions::from_flags(flags).unwrap()).unwrap();
        assert!(multi.memory() <= limit * (4 << 20) + (7 << 20), "flags {flags}");
    }
}

#[test]
fn a_long_periodic_needle_costs_what_a_short_one_does() {
    let haystack = tiled(b"abcdefg", 4 << 20);
    for (others, len) in [(0, 2 << 20), (5000, 100_000)] {
        let needles = [words(others, 5), vec![super::words::flipped(tiled(b"abcdefg", len), len - 1)]].concat();
        let multi = compile(&needles, MultiOptions::new());
        assert!(!within(3 * haystack.len(), || multi.contains(&haystack)));
        let mut splitter = Splitter::new(&multi).unwrap();
        within(4 * haystack.len(), || haystack.chunks(61).for_each(|chunk| _ = splitter.feed(chunk, |_| Continue(()))));
    }
}

#[test]
fn a_scan_that_stops_costs_at_most_five_finds() {
    let mut haystack = random(LETTERS, 1 << 20, 1);
    haystack[..11].copy_from_slice(b"------ abcd");
    for (count, shortest) in [(97, 3), (100_000, 4)] {
        let multi = compile(&[words(count, shortest), vec![b"abcd".to_vec()]].concat(), MultiOptions::new());
        let budget = 5 * steps_of(|| multi.find(&haystack)).max(32);
        assert!(within(budget, || multi.scan(&haystack, Break)).is_break());
    }
}

#[test]
fn a_prefix_reads_no_further_than_a_needle_could_match() {
    let haystack = [&b"ab c"[..], &tiled(b"d", 1 << 20)].concat();
    for flags in [0, 1, 4, 8, 127] {
        let multi = compile(&[b"ab".to_vec(), tiled(b"d", 5000)], MultiOptions::from_flags(flags).unwrap());
        assert_eq!(within(50, || multi.prefix(&haystack)).unwrap().end, 2);
    }
}

#[test]
fn five_hundred_rules_keep_under_a_megabyte() {
    let rules = Vec::from_iter((0..500).map(|seed| random(&Vec::from_iter(b' '..=b'~'), 20, seed)));
    assert!(compile(&rules, CASELESS).memory() < 200_000);
}

#[test]
fn matches_past_a_limit_are_counted_in_the_same_pass() {
    let nested = Vec::from_iter((200..300).map(|len| tiled(b"a", len)));
    let near_misses = tiled(&[tiled(b"a", 199), b"b".to_vec()].concat(), 200_000);
    let haystack = [near_misses, tiled(b"a", 20_000)].concat();
    let matches = nested.iter().map(|needle| 20_001 - needle.len() as u64).sum();
    for options in [MultiOptions::new(), MultiOptions::new().merge_spaces(true)] {
        let set = crate::multi::Set::load(compile(&nested, options).save().to_vec()).unwrap();
        on_each_backend(|| {
            let budget = steps_of(|| set.count(&haystack)) * 5 / 4;
            assert_eq!(within(budget, || set.find_all(&haystack, 1000, |_, _| ())), Ok(matches));
        });
    }
}

/// Runs `test` on the backends that have a shuffle.
fn with_shuffles(test: impl Fn()) {
    on_each_backend(|| {
        if Backend::current().has_shuffles() {
            test();
        }
    });
}

#[test]
fn the_end_of_a_chunk_is_filtered_too() {
    let (multi, haystack) = (compile(&words(12, 12), MultiOptions::new()), random(b"0123456789", 1 << 16, 1));
    with_shuffles(|| {
        let mut scanner = Scanner::new(&multi).unwrap();
        within(haystack.len() / 4, || haystack.chunks(32).for_each(|chunk| _ = scanner.feed(chunk, |_| Continue(()))));
    });
}

#[test]
fn text_is_skipped_although_a_needle_has_always_begun() {
    let multi = compile(&["яма".into(), "ящерица".into()], UNICODE);
    let haystack = ["Яма", &"Я".repeat(1 << 17)].concat();
    with_shuffles(|| assert_eq!(within(haystack.len() / 64, || multi.count(&haystack)), 1));
}

#[test]
fn words_that_differ_only_in_their_endings_are_not_walked() {
    let inflect = |ending: &[u8]| Vec::from_iter(words(2000, 9).into_iter().map(|stem| [&stem, ending].concat()));
    let multi = compile(&inflect(b"ing"), MultiOptions::new().whole_words(true));
    let haystack = inflect(b"ed").join(&b' ');
    on_each_backend(|| assert_eq!(within(haystack.len() / 2, || multi.count(&haystack)), 0));
}

#[test]
fn many_needles_of_two_letters_get_a_table() {
    let multi = compile(&Vec::from_iter((0..2000).map(|seed| random(b"ab", 32, seed + 2))), MultiOptions::new());
    let haystack = random(b"ab", 1 << 17, 1);
    on_each_backend(|| _ = within(haystack.len() * 3 / 2, || multi.count(&haystack)));
}
