//! The jobs with many needles: words of a text, hunted sets, real lists and large sets.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use criterion::Criterion;
use daachorse::{DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder};

use crate::engines::PACKET;
use crate::hyperscan::{Hyperscan, Mode};
use crate::multi::{Multi, NON_OVERLAPPING, WHOLE_WORDS};
use crate::{Job, hunt, words};

type DoubleArray = DoubleArrayAhoCorasick<u32>;

const DICTIONARY: &str = "/usr/share/dict/american-english-huge";
const RULES: &str = "/usr/share/modsecurity-crs/rules";
const ENGLISH: &str = "/usr/share/dictd/gcide.dict.dz";
const FIELD: usize = 32;

fn dfa(needles: &[impl AsRef<[u8]>], kind: MatchKind) -> AhoCorasick {
    AhoCorasick::builder().kind(Some(AhoCorasickKind::DFA)).match_kind(kind).build(needles).expect("it fits")
}

fn double_array(needles: &[impl AsRef<[u8]>]) -> DoubleArray {
    DoubleArray::new(needles).expect("the needles differ")
}

fn spread<T: Copy>(all: &[T], count: usize) -> Vec<T> {
    (0..count).map(|index| all[(2 * index + 1) * all.len() / (2 * count)]).collect()
}

/// Every match in each haystack.
fn time_set(mut job: Job, haystacks: &[&[u8]], needles: &[impl AsRef<[u8]>]) {
    let (multi, dfa, array) = (Multi::new(needles, 0), dfa(needles, MatchKind::Standard), double_array(needles));
    macro_rules! total {
        ($count:expr) => {
            || haystacks.iter().copied().map($count).sum::<usize>()
        };
    }
    let ours = total!(|haystack| multi.count(haystack));
    job.time("kmpx", ours);
    job.time("aho-corasick", total!(|haystack| dfa.find_overlapping_iter(haystack).count()));
    job.time("daachorse", total!(|haystack| array.find_overlapping_iter(haystack).count()));
    if let Some(hyperscan) = Hyperscan::new(needles, Mode::Block) {
        job.time_if_right("hyperscan", ours(), total!(|haystack| hyperscan.count(haystack)));
    }
}

/// The needles are words of the text, of 8 bytes or more, chosen evenly from those that it has.
pub fn time_words_of_text(criterion: &mut Criterion, name: &str, text: &[u8]) {
    let pieces = text.split(u8::is_ascii_whitespace).flat_map(|word| word.chunks(24));
    let words = Vec::from_iter(BTreeSet::from_iter(pieces.filter(|word| word.len() >= 8)));
    for count in [4, 40, 1000].into_iter().filter(|&count| count <= words.len()) {
        time_set(Job::new(criterion, "many needles", name, count, text.len()), &[text], &spread(&words, count));
    }
}

/// The needles are pieces of the haystack, each with one byte changed.
pub fn time_hunted_set(criterion: &mut Criterion) {
    let set = |haystack: &[u8], len: usize| {
        let near = |index: usize| words::flipped(haystack[index * 3..][..len].to_vec(), index * 7 % len);
        Vec::from_iter(BTreeSet::from_iter((0..32).map(near)))
    };
    let (haystack, needle) = hunt::slowest(|haystack, needle| {
        let multi = Multi::new(&set(&haystack, needle.len()), 0);
        Some(move || multi.count(&haystack))
    });
    let job = Job::new(criterion, "hunted set", "nearly periodic", 32, haystack.len());
    time_set(job, &[&haystack], &set(&haystack, needle.len()));
}

fn time_dictionary(criterion: &mut Criterion, text: &[u8], words: &[&[u8]]) {
    for count in [2000, 30_000, words.len()] {
        time_set(Job::new(criterion, "list", "dictionary", count, text.len()), &[text], &spread(words, count));
    }

    let builder = DoubleArrayAhoCorasickBuilder::new().match_kind(daachorse::MatchKind::LeftmostLongest);
    let (multi, leftmost) = (Multi::new(words, NON_OVERLAPPING), dfa(words, MatchKind::LeftmostLongest));
    let array: DoubleArray = builder.build(words).expect("the needles differ");
    let mut job = Job::new(criterion, "list", "leftmost-longest", words.len(), text.len());
    job.time("kmpx", || multi.count(text));
    job.time("aho-corasick", || leftmost.find_iter(text).count());
    job.time("daachorse", || array.leftmost_find_iter(text).count());
    drop(job);

    // The peers have no such flag. The text is ASCII, so their callers can look at the bytes around each match.
    let is_word = |at: usize| text.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_whole = |start: usize, end| [start, end].iter().all(|&at| !(is_word(at.wrapping_sub(1)) && is_word(at)));
    let (multi, dfa, array) = (Multi::new(words, WHOLE_WORDS), dfa(words, MatchKind::Standard), double_array(words));
    let mut job = Job::new(criterion, "list", "whole words", words.len(), text.len());
    job.time("kmpx", || multi.count(text));
    job.time("aho-corasick", || dfa.find_overlapping_iter(text).filter(|m| is_whole(m.start(), m.end())).count());
    job.time("daachorse", || array.find_overlapping_iter(text).filter(|m| is_whole(m.start(), m.end())).count());
}

/// Each job ends with a short search, which shows that the set is ready.
fn time_start_up(criterion: &mut Criterion, line: &[u8], words: &[&[u8]]) {
    let bytes = words.iter().map(|word| word.len()).sum::<usize>();
    let mut job = Job::new(criterion, "start-up", "building", bytes, bytes);
    job.time("kmpx", || Multi::new(words, 0).count(line));
    job.time("aho-corasick", || AhoCorasick::new(words).expect("it fits").find_overlapping_iter(line).count());
    job.time("daachorse", || double_array(words).find_overlapping_iter(line).count());
    drop(job);

    let (saved, array) = (Multi::new(words, 0).save(), double_array(words).serialize());
    let (mut job, ours) =
        (Job::new(criterion, "start-up", "loading", bytes, bytes), || Multi::load(&saved).count(line));
    job.time("kmpx", ours);
    job.time("daachorse", || {
        DoubleArray::deserialize(&array).expect("it is whole").0.find_overlapping_iter(line).count()
    });
    if let Some(hyperscan) = Hyperscan::new(words, Mode::Block) {
        let load = hyperscan.loader();
        job.time_if_right("hyperscan", ours(), || load(line));
    }
}

fn time_rules(criterion: &mut Criterion, text: &[u8], rules: &[&[u8]]) {
    let fields = Vec::from_iter(text.chunks(FIELD));
    time_set(Job::new(criterion, "list", "firewall rules on fields", rules.len(), text.len()), &fields, rules);

    let (multi, dfa, array) = (Multi::new(rules, 0), dfa(rules, MatchKind::Standard), double_array(rules));
    let mut job = Job::new(criterion, "list", "firewall rules in packets", rules.len(), text.len());
    job.time("kmpx", || multi.count_in_chunks(text, PACKET));
    // These take the text whole.
    job.time("aho-corasick", || dfa.find_overlapping_iter(text).count());
    job.time("daachorse", || array.find_overlapping_iter(text).count());
    if let Some(hyperscan) = Hyperscan::new(rules, Mode::Stream) {
        job.time_if_right("hyperscan", multi.count(text), || hyperscan.count_in_chunks(text, PACKET));
    }
}

pub fn time_lists(criterion: &mut Criterion) {
    let output = |command: String| {
        Command::new("sh").args(["-c", &command]).output().ok().filter(|out| out.status.success()).map(|out| out.stdout)
    };
    let (Ok(dictionary), Some(rules), Some(english)) =
        (fs::read(DICTIONARY), output(format!("cat {RULES}/*.data")), output(format!("gzip -dc {ENGLISH}")))
    else {
        return println!("The real lists need Debian's wamerican-huge, modsecurity-crs and dict-gcide.");
    };
    let [mut words, mut rules] =
        [&dictionary, &rules].map(|list| Vec::from_iter(BTreeSet::from_iter(list.split(|&byte| byte == b'\n'))));
    words.retain(|word| word.len() >= 4);
    rules.retain(|rule| !rule.trim_ascii().is_empty() && !rule.starts_with(b"#"));
    let text = Vec::from_iter(english[20_000_000..].iter().copied().filter(u8::is_ascii).take(2 << 20));
    time_dictionary(criterion, &text, &words);
    time_start_up(criterion, &text[..80], &words);
    time_rules(criterion, &text, &rules);
}

/// Runs a job, and returns how far it raised the process's resident memory at its peak.
fn with_peak<T>(job: impl FnOnce() -> T) -> (T, Option<u64>) {
    let peak = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        Some(1024 * status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()?)
    };
    // Writing 5 resets the peak.
    let before = fs::write("/proc/self/clear_refs", "5").ok().and_then(|()| peak());
    (job(), peak().zip(before).map(|(after, before)| after - before))
}

/// Once each, because the largest takes too long to repeat.
pub fn report_large_sets() {
    let chosen = env::var("KMPX_WORDS").ok().filter(|count| !count.is_empty());
    for count in chosen.map_or(vec![100_000, 1_000_000], |count| vec![count.parse().expect("WORDS is a number")]) {
        let word = |seed: usize| words::random(b"abcdefghijklmnopqrstuvwxyz", 5 + seed % 9, seed as u64);
        let (words, start) = (Vec::from_iter((0..count).map(word)), Instant::now());
        let (multi, peak) = with_peak(|| Multi::new(&words, 0));
        let (building, saved, start) = (start.elapsed(), multi.save(), Instant::now());
        let (_loaded, loading) = (Multi::load(&saved), start.elapsed());
        let peak = peak.map_or("an unknown size".into(), |bytes| format!("{} MB", bytes / 1_000_000));
        println!(
            "{count} words, {} bytes: built in {building:.2?} with a peak of {peak}, keeps {} MB, loads in {loading:.1?}",
            words.iter().map(Vec::len).sum::<usize>(),
            saved.len() / 1_000_000,
        );
    }
}
