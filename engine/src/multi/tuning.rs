//! The constants that trade one cost against another in the search for a set.

use super::marks::Marks;

pub const CREDIT: usize = 3;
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
