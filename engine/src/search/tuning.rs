//! Every constant that trades one cost against another in a search. None can change an answer.
//!
//! Costs are in the time that one probe takes over one vector. They were measured on AMD's Zen 3 and Zen 5.

use crate::filter::marks::Marks;

/// The fast path looks at this many starts. Beyond them, the searcher's set-up costs less than it gains.
pub const FAST_PATH_STARTS: usize = 4096;
/// It has less to gain on a probe for each byte, and next to nothing on two probes.
pub const FULLY_PROBED_STARTS: usize = 32 << 10;
pub const TWO_PROBE_STARTS: usize = 512 << 10;
/// It has most to gain with q-grams, which beat two probes from this length of needle.
pub const GRAMS_FROM: usize = 96;
pub const STARTS_BEFORE_GRAMS: usize = 256;
/// A haystack with up to this many starts is taken for a record that is searched once, and not for dense matches.
pub const RECORD_STARTS: usize = 1024;
/// A search for all matches stays on the fast path while they are this far apart.
pub const BYTES_PER_MATCH: usize = 512;
/// The searcher reports a short needle's matches without its loop while they are this far apart.
pub const BYTES_PER_SHORT_MATCH: usize = 96;

/// The fast path tries this many more candidates after a false one.
pub const FAST_PATH_RETRIES: usize = 4;
/// In a C string it scans this many starts from wherever that begins, and then aligned vectors.
pub const UNALIGNED_STARTS: usize = 512;
/// Those allow one more false candidate for each this many bytes. Two probes give way to three sooner.
pub const BYTES_PER_RETRY: usize = 512;
pub const BYTES_PER_RETRY_OF_TWO: usize = 2048;
/// A C string is first measured this far.
pub const FIRST_WINDOW: usize = 768;

/// A candidate: a mispredicted branch and a comparison.
pub const CANDIDATE_COST: usize = 42;
/// What the filter is charged for one. Real text is searched quicker with this higher figure.
pub const FALSE_HIT_COST: usize = 72;
/// A search for one match must also start the scan again for each candidate.
pub const RESTART_COST: usize = 26;
/// Candidates come in bursts. The account may be overdrawn by this many for each new probe, and save up for more.
pub const CREDIT: usize = 3;
pub const SAVINGS: usize = 32;
/// A new probe is tried on this many of the last candidates.
pub const RECENT: usize = 4;
/// Enough to pick one start in 65,536 out of two-letter text. If they are not enough, the floor takes over.
pub const MAX_PROBES: usize = 16;
/// The floor of a longer needle, which tests its `Front`.
pub const FRONT_COST: usize = 16;
/// The floor's first stretch of haystack, and its longest. It doubles while the filter keeps failing.
pub const FLOOR_STRETCH: (usize, usize) = (4 << 10, 1 << 20);

/// A periodic run in which the needle keeps failing goes back to the filter after this many bytes.
pub const FAILING_RUN: usize = 512;
/// After a run that is too short for the needle, this many more are skipped before the filter tries again.
pub const SHORT_RUNS_SKIPPED: usize = 32;

/// Probes are chosen from a sample once the first ones have tested this many bytes between them, which a shorter
/// search would not repay; and then at this interval, which follows text that changes.
pub const SAMPLE_AFTER: (usize, usize) = (32 << 10, 512 << 10);
/// The last probe is dropped after this many bytes, to see whether it is still needed.
pub const DROP_AFTER: usize = 16 << 10;

/// A needle this long is compiled with q-grams. A shorter one gets them only in a search that repays them.
pub const COMPILED_GRAMS_FROM: usize = 128;
/// Looking up a q-gram, or adding one to the set.
pub const GRAM_COST: usize = 4;
/// The most starts that are scanned after a q-gram has hit. Looking again this seldom costs next to nothing.
pub const MAX_AFTER_HIT: usize = 64 << 10;

/// In a stream's seam, one round of filter, compare and shift costs as much as this many textbook steps.
pub const SEAM_ROUND_STEPS: usize = 12;
/// In a chunk, the fast path bears about this many false candidates before it takes all its probes, and then this many.
pub const CHUNK_MISSES: (usize, usize) = (4, 9);
/// It reports this many matches, and one more for each this many bytes. The searcher is quicker where there are more.
pub const CHUNK_MATCHES: usize = 16;
pub const BYTES_PER_CHUNK_MATCH: usize = 128;
/// The fast path compares this many candidates at a chunk's end. An indent gives one for each space.
pub const TAIL_CANDIDATES: usize = 16;

// For many needles, costs are in CPU cycles.

/// One offset of the shuffle over one byte, for each set of tables and once more for loading.
pub const SHUFFLE_COST: f32 = 0.014;
/// One sample of the sampler.
pub const SAMPLE_COST: f32 = 1.5;
/// Thinning out one hit of either, when the tables are in the cache.
pub const THINNING_COST: f32 = 12.0;
/// What the filter is charged for a hit, and for its scan as a multiple of the above. Where it nearly ties with the
/// floor, its tables are large and its branches mispredicted.
pub const MULTI_HIT_COST: usize = 14;
pub const SCAN_SURCHARGE: f32 = 1.6;
/// One round of compare and shift.
pub const MULTI_ROUND_COST: usize = 120;
/// Looking up a window that survives the thinning.
pub const WINDOW_COST: f32 = 50.0;
/// One byte of the floor in the trie, and one lookup in a dense table that is in the cache.
pub const TRIE_COST: usize = 40;
pub const DENSE_COST: usize = 3;
/// Each this many bytes of a dense table add a cycle, in cache misses.
pub const DENSE_BYTES_PER_CYCLE: usize = 768 << 10;
/// The floor first preloads its table, if that has at most this many bytes for each that is left of the text.
pub const PRELOAD_PER_BYTE: usize = 16;
/// The account may be overdrawn by what the floor takes for this many bytes.
pub const MULTI_CREDIT: usize = 512;
/// The first block of starts that is filtered at once, and the longest.
pub const MULTI_BLOCK: (usize, usize) = (256, Marks::MAX_STARTS);
/// Where their windows fail, this many needles are searched one by one, for this many blocks. That is not done in a
/// small alphabet.
pub const MAX_ALONE: usize = 12;
pub const BLOCKS_ALONE: usize = 4;
/// A lone needle in Unicode case gets one more probe if a candidate fails more often than once in this many bytes.
pub const BYTES_PER_UNICODE_MISS: usize = 1024;
/// The first bytes of more needles than this are too common to filter the end of a chunk by.
pub const MAX_PREFIXES: usize = 16;
/// A shorter text is left to the floor.
pub const MULTI_SHORTEST_FILTERED: usize = 24;
