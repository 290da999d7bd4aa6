//! The jobs of `make bench`. Each is named "class|input|size", and every engine must give it the same answer.

mod engines;
#[allow(dead_code)]
#[path = "../../engine/src/tests/generator.rs"]
mod generator;
#[path = "../../engine/src/tests/hard_inputs.rs"]
mod hard_inputs;
mod hunt;
mod hyperscan;
mod multi;
mod sets;
#[allow(dead_code)]
#[path = "../../engine/src/tests/words.rs"]
mod words;

use std::ffi::CString;
use std::hint::black_box;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, io, process};

use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, measurement::WallTime};
use engines::*;
use hard_inputs::HARD_INPUTS;
use memchr::memmem::Finder;

const NEEDLE_LENS: [usize; 4] = [4, 16, 64, 256];
const NEEDLES_PER_JOB: usize = 8;
/// The size of the default text and of the hard inputs.
const HAYSTACK_LEN: usize = 512 << 10;
const HARD_NEEDLE_LEN: usize = 256;

/// The backend that `make bench BACKEND=...` names, in place of the default one.
fn chosen_backend() -> Option<String> {
    env::var("KMPX_BACKEND").ok().filter(|name| !name.is_empty())
}

struct Job<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    answer: Option<usize>,
}

impl<'a> Job<'a> {
    fn new(criterion: &'a mut Criterion, class: &str, input: &str, size: impl ToString, bytes: usize) -> Self {
        let mut group = criterion.benchmark_group([class, input, &size.to_string()].join("|"));
        group.throughput(Throughput::BytesDecimal(bytes as u64)).sampling_mode(SamplingMode::Flat);
        Self { group, answer: None }
    }

    fn time(&mut self, engine: &str, search: impl Fn() -> usize) {
        let label = match chosen_backend() {
            Some(backend) if engine == "kmpx" => format!("kmpx on {backend}"),
            _ => engine.into(),
        };
        self.group.bench_function(label, |bencher| {
            let answer = search();
            assert_eq!(answer, *self.answer.get_or_insert(answer), "{engine} disagrees with the engines before it");
            bencher.iter(|| black_box(&search)());
        });
    }

    /// Hyperscan 5.4 loses matches of some sets, where the other engines agree.
    fn time_if_right(&mut self, engine: &str, answer: usize, search: impl Fn() -> usize) {
        if search() == answer {
            self.time(engine, search);
        } else {
            eprintln!("{engine} gives another count, and is not timed");
        }
    }
}

fn time_text(criterion: &mut Criterion, name: &str, text: &[u8], needles: &[&[u8]]) {
    let (len, bytes) = (needles[0].len(), text.len() * needles.len());
    let total = |count: &dyn Fn(&[u8]) -> usize| needles.iter().map(|needle| count(needle)).sum();

    let mut job = Job::new(criterion, "memmem", name, len, bytes);
    for (engine, function) in MEMMEMS {
        job.time(engine, || total(&|needle| count_by_memmem(function, text, needle)));
    }
    drop(job);

    let lines: Vec<_> = text.split(|&byte| byte == b'\n').collect();
    let mut job = Job::new(criterion, "memmem on each line", name, len, bytes);
    for (engine, function) in MEMMEMS {
        job.time(engine, || total(&|needle| lines.iter().filter_map(|line| memmem(function, line, needle)).count()));
    }
    drop(job);

    let patterns: Vec<_> = needles.iter().map(|needle| Pattern::new(needle, false)).collect();
    let finders: Vec<_> = needles.iter().map(Finder::new).collect();
    let mut job = Job::new(criterion, "compiled count", name, len, bytes);
    job.time("kmpx", || patterns.iter().map(|pattern| pattern.count(text)).sum());
    job.time("kmpx in packets", || patterns.iter().map(|pattern| pattern.count_in_packets(text)).sum());
    job.time("memchr", || finders.iter().map(|finder| count_by_finder(finder, text)).sum());
    // These have no compiled form.
    for (engine, function) in MEMMEMS.into_iter().filter(|(engine, _)| ["libc", "stringzilla"].contains(engine)) {
        job.time(engine, || total(&|needle| count_by_memmem(function, text, needle)));
    }
    drop(job);

    let Ok(string) = CString::new(text) else { return println!("{name} holds a NUL, so it is no C string") };
    let needles: Vec<_> = needles.iter().map(|&needle| CString::new(needle).expect("it has no NUL either")).collect();
    for (class, engines) in [("strstr", STRSTRS), ("strcasestr", STRCASESTRS)] {
        let mut job = Job::new(criterion, class, name, len, bytes);
        for (engine, function) in engines {
            job.time(engine, || needles.iter().map(|needle| count_by_strstr(function, &string, needle)).sum());
        }
    }
}

fn time_hard_inputs(criterion: &mut Criterion) {
    for (name, input) in HARD_INPUTS {
        let (haystack, needle) = input(HAYSTACK_LEN, HARD_NEEDLE_LEN);
        let (pattern, caseless, finder) =
            (Pattern::new(&needle, false), Pattern::new(&needle, true), Finder::new(&needle));
        let mut job = Job::new(criterion, "hard input", name, HARD_NEEDLE_LEN, haystack.len());
        job.time("kmpx", || pattern.count(&haystack));
        job.time("kmpx ignoring case", || caseless.count(&haystack));
        job.time("kmpx in packets", || pattern.count_in_packets(&haystack));
        // With matches, a loop of calls would measure the loop.
        if pattern.count(&haystack) == 0 {
            let [haystack, needle] = [&haystack, &needle].map(|text| text.iter().rev().copied().collect::<Vec<u8>>());
            job.time("kmpx backward", || count_backward(&haystack, &needle));
        }
        job.time("memchr", || count_by_finder(&finder, &haystack));
        for (engine, function) in MEMMEMS.into_iter().filter(|(engine, _)| ["libc", "stringzilla"].contains(engine)) {
            job.time(engine, || count_by_memmem(function, &haystack, &needle));
        }
        job.time("textbook", || count_by_textbook_kmp(&haystack, &needle));
    }
}

/// Each call's slowest input that a hunt finds, with every engine on it.
fn time_hunted_inputs(criterion: &mut Criterion) {
    type Call = fn(&Pattern, &[u8], &[u8]) -> usize;
    let calls: [(&str, Call); 5] = [
        ("memmem", |_, haystack, needle| count_by_memmem(MEMMEMS[0].1, haystack, needle)),
        ("backward", |_, haystack, needle| count_backward(haystack, needle)),
        ("compiled count", |pattern, haystack, _| pattern.count(haystack)),
        ("ignoring case", |_, haystack, needle| Pattern::new(needle, true).count(haystack)),
        ("in packets", |pattern, haystack, _| pattern.count_in_packets(haystack)),
    ];
    for (name, call) in calls {
        let (haystack, needle) = hunt::slowest(|haystack, needle| {
            let pattern = Pattern::new(&needle, false);
            // With more matches, a loop of calls would measure the loop.
            (pattern.count(&haystack) <= 16).then_some(move || call(&pattern, &haystack, &needle))
        });
        let (pattern, mut job) =
            (Pattern::new(&needle, false), Job::new(criterion, "hunted", name, "any", haystack.len()));
        job.time("kmpx", || call(&pattern, &haystack, &needle));
        for (engine, function) in &MEMMEMS[1..] {
            job.time(engine, || count_by_memmem(*function, &haystack, &needle));
        }
        job.time("textbook", || count_by_textbook_kmp(&haystack, &needle));
    }
}

/// Ten times the haystack, and ten times the needle.
fn time_growth(criterion: &mut Criterion) {
    for (name, input) in HARD_INPUTS.into_iter().filter(|(name, _)| ["period two", "Fibonacci"].contains(name)) {
        for (haystack_len, needle_len) in [(1_000_000, 1000), (10_000_000, 1000), (1_000_000, 10_000)] {
            let (haystack, needle) = input(haystack_len, needle_len);
            let mut job = Job::new(criterion, "growth", name, format!("{haystack_len} by {needle_len}"), haystack_len);
            for (engine, function) in MEMMEMS {
                job.time(engine, || count_by_memmem(function, &haystack, &needle));
            }
        }
    }
}

/// Real text that every machine with a C compiler has.
fn c_headers() -> io::Result<Vec<u8>> {
    let mut paths: Vec<_> = fs::read_dir("/usr/include")?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.sort();
    Ok(paths.iter().filter_map(|path| fs::read(path).ok()).flatten().take(HAYSTACK_LEN).collect())
}

fn main() {
    let [file, needle] = ["KMPX_FILE", "KMPX_NEEDLE"].map(|name| env::var_os(name).filter(|value| !value.is_empty()));
    let (file, needle) = (file.map(PathBuf::from), needle.map(OsStringExt::into_vec));
    let name = file.as_deref().and_then(Path::file_name).map_or("C headers".into(), |name| name.to_string_lossy());
    let text = file.as_ref().map_or_else(c_headers, fs::read).and_then(|text| match text.len() {
        ..4 => Err(io::Error::other("it is too short to time")),
        _ => Ok(text),
    });
    let text = text.unwrap_or_else(|error| {
        eprintln!("{name}: {error}");
        process::exit(2)
    });

    if let Some(name) = chosen_backend() {
        set_backend(&name);
    }
    println!("kmpx backend: {}", backend());
    if file.is_none() && needle.is_none() {
        // This comes first, while the heap has no freed memory to hide a peak.
        sets::report_large_sets();
    }
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(20))
        .measurement_time(Duration::from_millis(150))
        .sample_size(10)
        .nresamples(1001)
        .configure_from_args();
    match &needle {
        Some(needle) => time_text(&mut criterion, &name, &text, &[needle]),
        None => {
            for len in NEEDLE_LENS.into_iter().filter(|&len| len <= text.len()) {
                let cut = |index| &text[(text.len() - len) * (2 * index + 1) / (2 * NEEDLES_PER_JOB)..][..len];
                time_text(&mut criterion, &name, &text, &std::array::from_fn::<_, NEEDLES_PER_JOB, _>(cut));
            }
            sets::time_words_of_text(&mut criterion, &name, &text);
        }
    }
    if file.is_none() && needle.is_none() {
        sets::time_lists(&mut criterion);
        sets::time_hunted_set(&mut criterion);
        time_hunted_inputs(&mut criterion);
        time_hard_inputs(&mut criterion);
        time_growth(&mut criterion);
    }
}
