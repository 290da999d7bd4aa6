//! The jobs with many needles: words of a text, hunted sets, real lists and large sets.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use criterion::Criterion;
use daachorse::{DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder};
use hashbrown::HashSet;

use crate::engines::PACKET;
use crate::hyperscan::{Hyperscan, Mode};
use crate::multi::{Multi, NON_OVERLAPPING, WHOLE_WORDS};
use crate::{Job, chosen_backend, hunt, words};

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
}

/// The peers have no such flag. The text is ASCII, so their callers can look at the bytes around each match.
fn time_whole_words(criterion: &mut Criterion, text: &[u8], words: &[&[u8]]) {
    let is_word_byte = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    // A hash set can only hold needles that are one word.
    let words = &Vec::from_iter(words.iter().copied().filter(|word| word.iter().all(is_word_byte)));
    let hash_set = HashSet::<&[u8]>::from_iter(words.iter().copied());
    let is_word = |at: usize| text.get(at).is_some_and(is_word_byte);
    let is_whole = |start: usize, end| [start, end].iter().all(|&at| !(is_word(at.wrapping_sub(1)) && is_word(at)));
    let (multi, dfa, array) = (Multi::new(words, WHOLE_WORDS), dfa(words, MatchKind::Standard), double_array(words));
    let mut job = Job::new(criterion, "list", "whole words", words.len(), text.len());
    job.time("kmpx", || multi.count(text));
    job.time("aho-corasick", || dfa.find_overlapping_iter(text).filter(|m| is_whole(m.start(), m.end())).count());
    job.time("daachorse", || array.find_overlapping_iter(text).filter(|m| is_whole(m.start(), m.end())).count());
    job.time("hash set", || text.split(|byte| !is_word_byte(byte)).filter(|word| hash_set.contains(word)).count());
}

/// Made-up mail addresses, of which one follows each 4 KiB of the text.
fn time_addresses(criterion: &mut Criterion, text: &[u8], words: &[&[u8]]) {
    let names = spread(words, 50_000);
    let address = |index: usize| [names[index], b".", names[index * 7 % names.len()], b"@example.org"].concat();
    let addresses = Vec::from_iter((0..names.len()).map(address));
    let parts = text.chunks(4096).zip(addresses.iter().step_by(97));
    let text = Vec::from_iter(parts.flat_map(|(part, address)| [part, address].concat()));
    time_set(Job::new(criterion, "list", "mail addresses", addresses.len(), text.len()), &[&text], &addresses);
}

/// The Rust crate's iterator, which is made anew for each line.
fn time_lines(criterion: &mut Criterion, text: &[u8], words: &[&[u8]]) {
    let lines = Vec::from_iter(text.split(|&byte| byte == b'\n'));
    let options = kmpx::MultiOptions::new().overlapping(false);
    for count in [5, 1000, 60_000] {
        let needles = spread(words, count);
        let multi = kmpx::Multi::with_options(&needles, options).expect("it fits");
        let dfa = dfa(&needles, MatchKind::LeftmostLongest);
        let mut job = Job::new(criterion, "list", "each line, from Rust", count, text.len());
        job.time("kmpx", || lines.iter().map(|line| multi.find_iter(line).count()).sum());
        job.time("aho-corasick", || lines.iter().map(|line| dfa.find_iter(line).count()).sum());
    }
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
    time_whole_words(criterion, &text, &words);
    time_addresses(criterion, &text, &words);
    // The crate has a backend of its own, which cannot be chosen.
    if chosen_backend().is_none() {
        time_lines(criterion, &text, &words);
    }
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

/// Prints a table, as CSV. Each set is built once, because the largest takes too long to repeat.
pub fn report_large_sets() {
    println!("Words,Their MB,Seconds to build,MB at the peak,MB kept,Milliseconds to load");
    let chosen = env::var("KMPX_WORDS").ok().filter(|count| !count.is_empty());
    let number = |count: &str| count.parse::<usize>().expect("WORDS holds numbers, between commas");
    for count in chosen.map_or(vec![100_000, 1_000_000], |counts| counts.split(',').map(number).collect()) {
        let word = |seed: usize| words::random(b"abcdefghijklmnopqrstuvwxyz", 5 + seed % 9, seed as u64);
        let (words, start) = (Vec::from_iter((0..count).map(word)), Instant::now());
        let (multi, peak) = with_peak(|| Multi::new(&words, 0));
        let (building, saved, start) = (start.elapsed(), multi.save(), Instant::now());
        let (_loaded, loading) = (Multi::load(&saved), start.elapsed());
        let peak = peak.map_or(String::new(), |bytes| (bytes / 1_000_000).to_string());
        println!(
            "{count},{:.1},{:.2},{peak},{:.0},{:.1}",
            words.iter().map(Vec::len).sum::<usize>() as f64 / 1e6,
            building.as_secs_f64(),
            saved.len() as f64 / 1e6,
            loading.as_secs_f64() * 1e3,
        );
    }
}
