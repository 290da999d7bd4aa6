//! The constants that trade one cost against another for sets. None can change an answer. Costs are in CPU cycles.
//!
//! Those that shape an image also shape a saved set. A set that was saved with other values still loads.

use super::filter::marks::Marks;

// The automaton.

/// A set gets a table for all its nodes if that takes no more than this.
pub const FULL_TABLE_BYTES: usize = 6 << 20;
/// Otherwise its shallowest nodes get a table of this size.
pub const PART_TABLE_BYTES: usize = 2 << 20;
/// A set of more than this many nodes gets a quarter of that, because its nodes need the cache too.
pub const MANY_NODES: usize = 128 << 10;
/// The builder fills the gaps among this many of the last slots.
pub const SLOT_WINDOW: usize = 1024;

// The floor.

/// A byte in a full table, and in a double array.
pub const TABLE_COST: usize = 3;
pub const ARRAY_COST: usize = 10;
/// Each this many bytes of a full table add a cycle, in cache misses.
pub const TABLE_BYTES_PER_CYCLE: usize = 2 << 20;
/// What a byte costs on top if it must be read as UTF-8, or as part of a unit.
pub const READER_COST: usize = 3;
/// The floor's shortest stretch of haystack, and its longest.
pub const FLOOR_STRETCH: (usize, usize) = (4 << 10, 1 << 20);

// The filter.

/// One probe of the shuffle over one byte, for each set of tables and once more for loading.
pub const SHUFFLE_COST: f32 = 0.014;
/// One sample of the sampler.
pub const SAMPLE_COST: f32 = 1.5;
/// Each this many bytes of its table add as much again, in cache misses.
pub const SAMPLER_CACHE_BYTES: usize = 512 << 10;
/// What each group of windows adds to a byte of a short text.
pub const GROUP_COST: f32 = 0.1;
/// Thinning out one hit of either.
pub const HIT_COST: usize = 12;
/// Looking up a window that survives the thinning, in hits.
pub const HITS_PER_LOOKUP: usize = 4;
/// Starting a walk at a candidate, and then each byte of it as a multiple of the floor's cost.
pub const CANDIDATE_COST: usize = 40;
pub const SERIAL_FACTOR: usize = 2;
/// The filter may be in debt by what the floor takes for this many bytes.
pub const CREDIT: usize = 64;
/// A shorter text is left to the automaton.
pub const SHORTEST_FILTERED: usize = 12;

// The searcher.

/// The first block of starts that is filtered at once, in a search for one match and in any other. Blocks then double.
pub const FIRST_BLOCK_FOR_ONE: usize = 64;
pub const FIRST_BLOCK: usize = 2048;
/// The first piece that is walked from a candidate, in bytes. Pieces then double.
pub const FIRST_PIECE: usize = 8;
/// A row with more bytes than this after its first candidate gets a filter of its own.
pub const LONG_ROW: usize = 256;

const _: () = {
    assert!(FIRST_BLOCK_FOR_ONE <= FIRST_BLOCK && FIRST_BLOCK <= Marks::MAX_STARTS);
    // Blocks, pieces and stretches end where a unit of any width does.
    assert!((FIRST_BLOCK_FOR_ONE | FIRST_BLOCK | FIRST_PIECE).is_multiple_of(4));
    // The sampler reads whole words.
    assert!(SHORTEST_FILTERED >= 8);
};
