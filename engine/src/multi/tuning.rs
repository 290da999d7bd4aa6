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
/// The automaton then takes this many symbols, or a whole unit, and twice as many each time after.
pub const FIRST_SEAM: usize = 2;
/// Fewer walks than this go one after another, and not in lockstep.
pub const FEW_WALKS: usize = 8;

// The budget, in steps of a walk in lockstep.

/// What a symbol earns, which is about what the automaton would take for it: by its links, and by a table.
pub const STEPS_PER_SYMBOL: usize = 8;
pub const STEPS_WITH_TABLE: usize = 1;
/// What a step of a lone walk costs, since it waits for each load.
pub const LONE_STEP: usize = 2;
/// Where the budget runs out the automaton takes over, for a stretch that doubles each time between these bounds.
pub const FLOOR_STRETCH: (usize, usize) = (4 << 10, 1 << 20);

// The table.

/// A set gets one if it takes no more than this.
pub const MOST_TABLE_BYTES: usize = 768 << 10;
/// It walks this many parts of the text in turn, of this many symbols each.
pub const TABLE_PARTS: usize = 8;
pub const TABLE_PART: usize = 256;

// The filter.

/// A shuffle is tried for this many keys at most. It is used unless more than this share of starts is expected to pass.
pub const MOST_SHUFFLED: usize = 128;
pub const MOST_PASSING: f32 = 1.0 / 128.0;
/// The shuffle gets a set of eight buckets for each this many keys.
pub const KEYS_PER_SET: usize = 8;
/// It gets more probes until about this share of starts is expected to pass: with the fewest, whose loop is quicker, and
/// with more.
pub const ENOUGH_PROBED: (f32, f32) = (1.0 / 2048.0, 1.0 / 16384.0);
/// Neighbouring bytes depend on each other, so a probe beside another passes this much more than it would alone.
pub const NEIGHBOUR_PENALTY: f32 = 1.5;
/// This many keys of under four bytes are left to a shuffle, so that the other keys get longer grams.
pub const FEW_SHORT_KEYS: usize = 24;
/// The gram table has this many entries for each gram of a class.
pub const ENTRIES_PER_GRAM: usize = 64;
/// The bounds on the log2 of its entries. For up to `GRAMS_IN_CACHE` grams, it must fit the first cache.
pub const GRAM_BITS: GramBits = GramBits { least: 12, in_cache: 15, most: 18 };
pub const GRAMS_IN_CACHE: usize = 8192;
/// A step makes grams shorter and more. It is taken if they are no more than this, and no more than this share of starts
/// is expected to pass.
pub const MOST_STEPPED: (usize, f32) = (20_000, 1.0 / 128.0);

pub struct GramBits {
    pub least: u32,
    pub in_cache: u32,
    pub most: u32,
}

// The calls.

/// The reader looks at least this many bytes ahead for text to skip.
pub const WORTHWHILE_SKIP: usize = 512;
/// The rows of a column are searched as one text unless more matches than this can end at one place.
pub const FEW_ENDING: usize = 16;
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
    pub most_table_bytes: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            filter: FilterKind::Best,
            longest_stride: LONGEST_STRIDE,
            few_walks: FEW_WALKS,
            steps_per_symbol: STEPS_PER_SYMBOL,
            base_bits: u32::BITS,
            most_table_bytes: MOST_TABLE_BYTES,
        }
    }
}
