//! The constants that trade one cost against another for sets. None can change an answer.

// The search.

/// The most symbols whose starts are walked together. More would be quicker, but must fit the stack.
pub const LONGEST_WINDOW: usize = 1024;
/// A window also ends once it has this many starts.
pub const MOST_WALKS: usize = 512;
/// A call that may stop early first looks at this many symbols. It then doubles that, up to `LONGEST_STRIDE`.
pub const FIRST_STRIDE: usize = 32;
/// The most symbols that are searched before their matches are reported.
pub const LONGEST_STRIDE: usize = 16 << 10;
/// Fewer symbols than this are left to the automaton.
pub const SHORTEST_FILTERED: usize = 8;
/// A window walks again the string that the last one ended in, unless that is longer than this.
pub const LONGEST_REWALK: usize = 64;
/// Fewer walks than this go one after another, and not in lockstep.
pub const FEW_WALKS: usize = 8;

// The budget, in steps of a walk in lockstep.

/// What a symbol earns, which is about what the automaton would take for it.
pub const STEPS_PER_SYMBOL: usize = 6;
/// What a step of a lone walk costs, since it waits for each load.
pub const LONE_STEP: usize = 2;
/// Where the budget runs out the automaton takes over, for a stretch that doubles each time between these bounds.
pub const FLOOR_STRETCH: (usize, usize) = (4 << 10, 1 << 20);

// The filter.

/// The shuffle takes this many keys at most. The gram table takes more.
pub const MOST_SHUFFLED: usize = 64;
/// The shuffle gets a set of eight buckets for each this many keys.
pub const KEYS_PER_SET: usize = 12;
/// It gets more probes until about this share of starts is expected to pass.
pub const ENOUGH_PROBED: f32 = 1.0 / 8192.0;
/// Neighbouring bytes depend on each other, so a probe beside another passes this much more than it would alone.
pub const NEIGHBOUR_PENALTY: f32 = 1.5;
/// This many keys of under four bytes are left to a shuffle, so that the other keys get longer grams.
pub const FEW_SHORT_KEYS: usize = 24;
/// The gram table has this many entries for each key, within these bounds on their log2.
pub const ENTRIES_PER_KEY: usize = 64;
pub const GRAM_BITS: (u32, u32) = (12, 18);
/// A byte that every key holds is scanned for if its `COMMONNESS` is at most this.
pub const RARE_BYTE: u8 = 12;

// The calls.

/// The reader looks at least this many bytes ahead for text to skip.
pub const WORTHWHILE_SKIP: usize = 512;
/// The iterator's first piece of the haystack, and its longest, in bytes.
pub const FIRST_PIECE: usize = 256;
pub const LONGEST_PIECE: usize = 16 << 10;

// The builder.

/// It fills the gaps among this many of the double array's last slots.
pub const SLOT_WINDOW: usize = 1024;

/// Which filter a set gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FilterKind {
    Best,
    /// Every start is walked.
    None,
    Shuffle,
    Grams,
}

/// The choices that tests force, so that a small set reaches every path. A set keeps them in its image.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub filter: FilterKind,
    /// At least `FIRST_STRIDE / 4`.
    pub longest_stride: usize,
    pub few_walks: usize,
    /// With 0 the automaton takes over at the first start.
    pub steps_per_symbol: usize,
    /// How many bits of a base a node's word may hold.
    pub base_bits: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            filter: FilterKind::Best,
            longest_stride: LONGEST_STRIDE,
            few_walks: FEW_WALKS,
            steps_per_symbol: STEPS_PER_SYMBOL,
            base_bits: u32::BITS,
        }
    }
}
